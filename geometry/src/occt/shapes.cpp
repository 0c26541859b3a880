#include "tolsmith/geometry/shapes.hpp"

#include <BRepBuilderAPI_MakeVertex.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <BRepExtrema_DistShapeShape.hxx>
#include <BRepGProp_Face.hxx>
#include <BRep_Tool.hxx>
#include <ShapeAnalysis_Surface.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include "occt/healing.hpp"
#include "tolsmith/core/parallel.hpp"
#include "tolsmith/geometry/occt.hpp"

namespace tolsmith {
namespace {

TopoDS_Shape own_face(const Shapes& shapes, const Shapes::PlacedFace& face) {
  return shapes.source(face.part).healed_face(face.face);
}

// A location cannot mirror, so such a pose makes a copy. Open CASCADE may turn that copy inside out.
TopoDS_Shape placed_face(const Shapes& shapes, const Shapes::PlacedFace& face) {
  return BRepBuilderAPI_Transform(own_face(shapes, face), to_transform(face.pose)).Shape();
}

Vec3 outward_normal(const Shapes& shapes, const Shapes::PlacedFace& placed, const gp_Pnt& point) {
  const TopExp_Explorer pieces(own_face(shapes, placed), TopAbs_FACE);
  if (!pieces.More()) return {};
  const TopoDS_Face face = TopoDS::Face(pieces.Current());
  const gp_Pnt local = to_point(placed.pose.inverse().point(to_vec(point)));
  const gp_Pnt2d uv = ShapeAnalysis_Surface(BRep_Tool::Surface(face)).ValueOfUV(local, 1e-6);
  gp_Pnt on_face;
  gp_Vec normal;
  BRepGProp_Face(face).Normal(uv.X(), uv.Y(), on_face, normal);
  return normal.Magnitude() > 0 ? placed.pose.direction(unit(to_vec(normal.XYZ()))) : Vec3{};
}

}  // namespace

Shapes::Shapes(const std::vector<std::shared_ptr<const TopoDS_Shape>>& solids) {
  for (const auto& solid : solids) solids_.push_back(std::make_shared<const LazySolid>(*solid));
}

Shapes Shapes::of(std::vector<std::shared_ptr<const LazySolid>> solids) {
  Shapes shapes(std::vector<std::shared_ptr<const TopoDS_Shape>>{});
  shapes.solids_ = std::move(solids);
  return shapes;
}

const TopoDS_Shape& Shapes::solid(std::size_t part) const { return solids_[part]->healed(); }

void Shapes::heal_all() const {
  in_parallel(solids_.size(), [&](std::size_t part) { solid(part); });
}

double Shapes::distance(const PlacedFace& face, const Vec3& point) const {
  try {
    const BRepExtrema_DistShapeShape nearest(BRepBuilderAPI_MakeVertex(to_point(point)), placed_face(*this, face));
    return nearest.IsDone() ? nearest.Value() : Box::far;
  } catch (const Standard_Failure&) {
    return Box::far;
  }
}

std::optional<Shapes::Touch> Shapes::touch(const PlacedFace& a, const PlacedFace& b, double tolerance) const {
  try {
    const BRepExtrema_DistShapeShape nearest(placed_face(*this, a), placed_face(*this, b));
    for (int i = 1; nearest.IsDone() && nearest.Value() <= tolerance && i <= nearest.NbSolution(); ++i) {
      const Vec3 normal = outward_normal(*this, a, nearest.PointOnShape1(i));
      if (dot(normal, outward_normal(*this, b, nearest.PointOnShape2(i))) < -0.999) {
        return Touch{to_vec(nearest.PointOnShape1(i)), normal};
      }
    }
    return std::nullopt;
  } catch (const Standard_Failure&) {
    return std::nullopt;
  }
}

}  // namespace tolsmith
