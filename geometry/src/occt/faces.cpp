#include "occt/faces.hpp"

#include <BRepAdaptor_Surface.hxx>
#include <BRepGProp.hxx>
#include <BRepTools.hxx>
#include <BRepTopAdaptor_FClass2d.hxx>
#include <BRep_Tool.hxx>
#include <BndLib_AddSurface.hxx>
#include <Bnd_Box.hxx>
#include <GProp_GProps.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Iterator.hxx>
#include <TopoDS_Vertex.hxx>
#include <algorithm>
#include <iterator>
#include <unordered_map>

#include "occt/face_range.hpp"
#include "parts/surface_fit.hpp"
#include "statics/disjoint_sets.hpp"
#include "tolsmith/core/parallel.hpp"
#include "tolsmith/geometry/occt.hpp"

namespace tolsmith {
namespace {

// The middles of a grid of cells over the face's parameter range.
std::vector<gp_Pnt2d> parameter_grid(const FaceRange& range, int cells) {
  std::vector<gp_Pnt2d> grid;
  for (int i = 0; i < cells; ++i) {
    for (int j = 0; j < cells; ++j) {
      grid.emplace_back(std::lerp(range.u1, range.u2, (i + 0.5) / cells),
                        std::lerp(range.v1, range.v2, (j + 0.5) / cells));
    }
  }
  return grid;
}

std::vector<SurfaceSample> sample_surface(const BRepAdaptor_Surface& surface, const FaceRange& range, int cells) {
  const double outward = surface.Face().Orientation() == TopAbs_REVERSED ? -1 : 1;
  std::vector<SurfaceSample> samples;
  for (const gp_Pnt2d& uv : parameter_grid(range, cells)) {
    gp_Pnt point;
    gp_Vec du, dv;
    surface.D1(uv.X(), uv.Y(), point, du, dv);
    const Vec3 normal = to_vec(du.Crossed(dv).XYZ());
    if (norm(normal) > 0) samples.push_back({to_vec(point), outward * unit(normal)});
  }
  return samples;
}

Surface stored_surface(const BRepAdaptor_Surface& surface) {
  switch (surface.GetType()) {
    case GeomAbs_Plane:
      return {SurfaceKind::plane, to_vec(surface.Plane().Location()), to_vec(surface.Plane().Axis().Direction())};
    case GeomAbs_Cylinder: {
      const gp_Cylinder cylinder = surface.Cylinder();
      return {SurfaceKind::cylinder, to_vec(cylinder.Location()), to_vec(cylinder.Axis().Direction()),
              cylinder.Radius()};
    }
    case GeomAbs_Sphere:
      return {SurfaceKind::sphere, to_vec(surface.Sphere().Location()), {0, 0, 1}, surface.Sphere().Radius()};
    case GeomAbs_Cone: {
      const gp_Cone cone = surface.Cone();
      return {SurfaceKind::cone, to_vec(cone.Apex()), to_vec(cone.Axis().Direction()), 0, std::abs(cone.SemiAngle())};
    }
    default:
      return {};
  }
}

Surface surface_of(const BRepAdaptor_Surface& surface, const FaceRange& range) {
  if (surface.GetType() == GeomAbs_Torus) return {};
  const Surface stored = stored_surface(surface);
  if (stored.kind == SurfaceKind::other) return fit_surface(sample_surface(surface, range, 9));
  const std::vector<SurfaceSample> middle = sample_surface(surface, range, 1);
  return middle.empty() ? Surface{} : oriented(stored, middle[0]);
}

// The edges that bound the face. A seam is used twice, and bounds nothing.
std::vector<TopoDS_Edge> boundary_edges(const TopoDS_Face& face) {
  std::vector<TopoDS_Edge> edges;
  std::vector<const TopoDS_TShape*> uses;
  for (TopExp_Explorer each(face, TopAbs_EDGE); each.More(); each.Next()) {
    const TopoDS_Edge& edge = TopoDS::Edge(each.Current());
    const bool bounding = edge.Orientation() == TopAbs_FORWARD || edge.Orientation() == TopAbs_REVERSED;
    if (bounding && !BRep_Tool::Degenerated(edge)) uses.push_back(edges.emplace_back(edge).TShape().get());
  }
  std::ranges::sort(uses);
  std::erase_if(edges, [&](const TopoDS_Edge& edge) {
    const auto [first, last] = std::equal_range(uses.begin(), uses.end(), edge.TShape().get());
    return (last - first) % 2 == 0;
  });
  return edges;
}

Vec3 point_inside(const BRepAdaptor_Surface& surface, const FaceRange& range) {
  const BRepTopAdaptor_FClass2d classifier(surface.Face(), 1e-7);
  for (const int cells : {1, 4, 15, 60}) {
    for (const gp_Pnt2d& uv : parameter_grid(range, cells)) {
      if (classifier.Perform(uv) == TopAbs_IN) return to_vec(surface.Value(uv.X(), uv.Y()));
    }
  }
  return to_vec(surface.Value(range.u1, range.v1));
}

// Open CASCADE's box jumps where a range passes a knot, or an eighth of a torus's tube. Round-off must not decide that.
FaceRange drawn_in(const BRepAdaptor_Surface& surface, FaceRange range) {
  const bool spline = surface.GetType() == GeomAbs_BSplineSurface;
  const double u = spline ? 1e-4 * (range.u2 - range.u1) : 0,
               v = spline || surface.GetType() == GeomAbs_Torus ? 1e-4 * (range.v2 - range.v1) : 0;
  const double turns =
      surface.GetType() == GeomAbs_Torus ? surface.VPeriod() * std::floor((range.v1 + v) / surface.VPeriod()) : 0;
  return {range.u1 + u, range.u2 - u, range.v1 + v - turns, range.v2 - v - turns};
}

// Ruled faces reach no further than their edges and vertices; others bulge.
Box box_of(const BRepAdaptor_Surface& surface, const FaceRange& range, const Face& face) {
  const TopoDS_Face& shape = surface.Face();
  Box box;
  if (face.surface.kind == SurfaceKind::sphere || face.surface.kind == SurfaceKind::other) {
    Bnd_Box bound;
    const FaceRange own = drawn_in(surface, range);
    BndLib_AddSurface::Add(surface, own.u1, own.u2, own.v1, own.v2, BRep_Tool::Tolerance(shape), bound);
    if (!bound.IsVoid()) box = {to_vec(bound.CornerMin()), to_vec(bound.CornerMax())};
    return box;
  }
  for (const std::vector<Vec3>& polyline : face.outline) {
    for (const Vec3& point : polyline) box.add(point);
  }
  for (TopExp_Explorer each(shape, TopAbs_VERTEX); each.More(); each.Next()) {
    box.add(to_vec(BRep_Tool::Pnt(TopoDS::Vertex(each.Current()))));
  }
  if (range.has_apex) box.add(face.surface.origin);
  return box.grown(outline_deflection);
}

double integrated_area(const TopoDS_Face& face) {
  GProp_GProps properties;
  BRepGProp::SurfaceProperties(face, properties, 1e-6);
  return std::abs(properties.Mass());
}

FaceRange healed_range(const TopoDS_Face& face) {
  FaceRange range;
  BRepTools::UVBounds(face, range.u1, range.u2, range.v1, range.v2);
  return range;
}

// All but what a sphere needs.
Face described(const TopoDS_Face& shape, const FaceRange& range, SampledEdges& edges) {
  const BRepAdaptor_Surface surface(shape, false);
  Face face{surface_of(surface, range)};
  for (const TopoDS_Edge& edge : boundary_edges(shape)) {
    const SampledEdge& sampled = edges.of(edge);
    face.outline.push_back(sampled.polyline);
    if (face.surface.kind != SurfaceKind::other)
      face.area += (edge.Orientation() == TopAbs_REVERSED ? -1 : 1) * sampled.area_swept(face.surface);
  }
  face.area = std::abs(face.area);
  face.box = box_of(surface, range, face);
  return face;
}

Face described_when_healed(const TopoDS_Face& shape, SampledEdges& edges) {
  const FaceRange range = healed_range(shape);
  Face face = described(shape, range, edges);
  if (face.surface.kind == SurfaceKind::sphere) {
    face.inside = point_inside(BRepAdaptor_Surface(shape, false), range);
    face.area = integrated_area(shape);
  }
  return face;
}

// In one piece, and every edge has a curve and is run along once each way.
bool is_closed(const TopoDS_Shape& shell, const TopTools_IndexedMapOfShape& faces) {
  struct Uses {
    std::size_t face = 0;
    int forward = 0, reversed = 0;
  };
  std::unordered_map<const TopoDS_TShape*, Uses> edges;
  DisjointSets pieces(faces.Extent());
  for (int i = 0; i < faces.Extent(); ++i) {
    for (TopExp_Explorer each(faces(i + 1), TopAbs_EDGE); each.More(); each.Next()) {
      const TopoDS_Edge& edge = TopoDS::Edge(each.Current());
      if (BRep_Tool::Degenerated(edge)) continue;
      double first = 0, last = 0;
      if (!BRep_Tool::Curve(edge, first, last) || !(first < last)) return false;
      Uses& uses = edges.try_emplace(edge.TShape().get(), Uses{static_cast<std::size_t>(i)}).first->second;
      ++(edge.Orientation() == TopAbs_FORWARD ? uses.forward : uses.reversed);
      pieces.join(uses.face, i);
    }
  }
  for (int i = 1; i < faces.Extent(); ++i) {
    if (pieces.find(i) != pieces.find(0)) return false;
  }
  return shell.NbChildren() == faces.Extent() && !faces.IsEmpty() && std::ranges::all_of(edges, [](const auto& edge) {
           return edge.second.forward == 1 && edge.second.reversed == 1;
         });
}

// ∫ (p - origin)·n dA, which over a whole shell is three times its volume. On a face of kind `other` it is an estimate.
double flux_through(const TopoDS_Face& shape, const Face& face, const FaceRange& range, const Vec3& origin,
                    SampledEdges& edges) {
  const Surface& own = face.surface;
  const Vec3 centre = own.kind == SurfaceKind::other ? face.box.centre() : own.origin;
  double flux = (own.hollow ? -1 : 1) * own.radius * face.area;
  for (const TopoDS_Edge& edge : boundary_edges(shape))
    flux += (edge.Orientation() == TopAbs_REVERSED ? -1 : 1) *
            dot(centre - origin, edges.of(edge).vector_area(face.box.centre()));
  if (own.kind != SurfaceKind::other) return flux;
  constexpr int cells = 4;
  const BRepAdaptor_Surface surface(shape, false);
  const double cell = (shape.Orientation() == TopAbs_REVERSED ? -1 : 1) * (range.u2 - range.u1) *
                      (range.v2 - range.v1) / (cells * cells);
  for (const gp_Pnt2d& uv : parameter_grid(range, cells)) {
    gp_Pnt point;
    gp_Vec du, dv;
    surface.D1(uv.X(), uv.Y(), point, du, dv);
    flux += cell * dot(to_vec(point) - centre, to_vec(du.Crossed(dv).XYZ()));
  }
  return flux;
}

class UnhealedShell {
 public:
  // A face that its edges do not make plain is healed by itself. Those are slow, so they are shared among the cores.
  UnhealedShell(const TopTools_IndexedMapOfShape& shapes, const HealingTolerances& tolerances)
      : shapes_(shapes), faces_(shapes.Extent()), ranges_(shapes.Extent()) {
    std::vector<std::size_t> doubtful;
    for (std::size_t i = 0; i < faces_.size(); ++i) {
      if (!describe(i)) doubtful.push_back(i);
    }
    std::vector<char> kept(doubtful.size());
    in_parallel(doubtful.size(), [&](std::size_t k) { kept[k] = describe_healed(doubtful[k], tolerances) ? 1 : 0; });
    for (std::size_t k = 0; k < doubtful.size(); ++k) {
      if (kept[k] == 0) changed_.push_back(doubtful[k]);
    }
  }

  std::vector<Face>& faces() { return faces_; }
  const std::vector<std::size_t>& changed() const { return changed_; }

  Box box() const {
    Box all;
    for (const Face& face : faces_) all.add(face.box);
    return all;
  }

  // Positive if it faces outwards.
  double flux() {
    const Vec3 origin = box().centre();
    double sum = 0;
    for (std::size_t i = 0; i < faces_.size(); ++i)
      sum += flux_through(shape(i), faces_[i], ranges_[i], origin, edges_);
    return sum;
  }

 private:
  const TopoDS_Face& shape(std::size_t index) const { return TopoDS::Face(shapes_(static_cast<int>(index) + 1)); }

  bool describe(std::size_t i) {
    std::optional<FaceRange> range = untrimmed_range(shape(i), edges_);
    if (range) faces_[i] = described(shape(i), *range, edges_);
    if (!range || (faces_[i].surface.kind != SurfaceKind::other && faces_[i].surface.kind != SurfaceKind::sphere)) {
      range = traced_range(shape(i), edges_);
      if (range) faces_[i] = described(shape(i), *range, edges_);
    }
    ranges_[i] = range.value_or(FaceRange());
    return range && faces_[i].surface.kind != SurfaceKind::sphere;
  }

  // False if healing makes another face of it.
  bool describe_healed(std::size_t i, const HealingTolerances& tolerances) {
    const Healed healed = heal(shape(i), tolerances);
    if (healed.shape.ShapeType() != TopAbs_FACE || healed.turned ||
        healed.shape.Orientation() != shape(i).Orientation())
      return false;
    SampledEdges own;
    faces_[i] = described_when_healed(TopoDS::Face(healed.shape), own);
    ranges_[i] = healed_range(TopoDS::Face(healed.shape));
    return true;
  }

  const TopTools_IndexedMapOfShape& shapes_;
  SampledEdges edges_;
  std::vector<Face> faces_;
  std::vector<FaceRange> ranges_;
  std::vector<std::size_t> changed_;
};

}  // namespace

std::vector<Face> describe_faces(const TopoDS_Shape& solid) {
  TopTools_IndexedMapOfShape faces;
  TopExp::MapShapes(solid, TopAbs_FACE, faces);
  SampledEdges edges;
  std::vector<Face> all;
  for (int i = 1; i <= faces.Extent(); ++i) all.push_back(described_when_healed(TopoDS::Face(faces(i)), edges));
  return all;
}

// The first shell must face outwards, and any other must be a void within it.
UnhealedFaces describe_unhealed(const TopoDS_Shape& solid, const HealingTolerances& tolerances) {
  std::vector<Face> all;
  std::vector<Box> boxes;
  try {
    for (TopoDS_Iterator each(solid); each.More(); each.Next()) {
      TopTools_IndexedMapOfShape faces;
      TopExp::MapShapes(each.Value(), TopAbs_FACE, faces);
      if (!is_closed(each.Value(), faces)) return {};
      UnhealedShell shell(faces, tolerances);
      if (!shell.changed().empty()) return {{}, solid.NbChildren() == 1 ? shell.changed() : std::vector<std::size_t>()};
      const Box box = shell.box();
      const double flux = shell.flux();
      const auto is_analytic = [](const Face& face) { return face.surface.kind != SurfaceKind::other; };
      if (flux < 0 && solid.NbChildren() == 1) return {.inside_out = std::ranges::all_of(shell.faces(), is_analytic)};
      const auto encloses = [&](const Box& other) { return other.holds(box.low) && other.holds(box.high); };
      const auto nests = [&](const Box& other) {
        return encloses(other) || (box.holds(other.low) && box.holds(other.high));
      };
      const bool is_void = !boxes.empty() && encloses(boxes[0]) && std::none_of(boxes.begin() + 1, boxes.end(), nests);
      if (boxes.empty() ? !(flux > 0) : !(is_void && flux < 0)) return {};
      boxes.push_back(box);
      std::ranges::move(shell.faces(), std::back_inserter(all));
    }
  } catch (const Standard_Failure&) {
    return {};
  }
  return {std::move(all)};
}

}  // namespace tolsmith
