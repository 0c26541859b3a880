#include "occt/healing.hpp"

#include <BRepBuilderAPI_Copy.hxx>
#include <BRepLib.hxx>
#include <BRep_Builder.hxx>
#include <ShapeBuild_ReShape.hxx>
#include <ShapeFix_Face.hxx>
#include <ShapeFix_Shape.hxx>
#include <ShapeFix_Shell.hxx>
#include <ShapeFix_Solid.hxx>
#include <ShapeFix_Wire.hxx>
#include <Standard_ErrorHandler.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopTools_MapOfOrientedShape.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Compound.hxx>

namespace tolsmith {
namespace {

void leave_out_what_no_mesh_needs(ShapeFix_Shape& fixer) {
  fixer.FixSameParameterMode() = 0;
  fixer.FixVertexTolMode() = 0;
  fixer.FixSolidTool()->FixShellOrientationMode() = 0;
  fixer.FixShellTool()->FixOrientationMode() = 0;
  fixer.FixFaceTool()->FixIntersectingWiresMode() = 0;
  fixer.FixFaceTool()->FixLoopWiresMode() = 0;
  fixer.FixWireTool()->FixSelfIntersectionMode() = 0;
  fixer.FixWireTool()->FixNotchedEdgesMode() = 0;
  fixer.FixWireTool()->FixVertexToleranceMode() = 0;
}

bool runs_backwards(const TopoDS_Shape& before, const ShapeFix_Shape& fixer) {
  TopTools_MapOfOrientedShape now;
  for (TopExp_Explorer edge(fixer.Shape(), TopAbs_EDGE); edge.More(); edge.Next()) now.Add(edge.Current());
  for (TopExp_Explorer edge(before, TopAbs_EDGE); edge.More(); edge.Next()) {
    for (TopExp_Explorer piece(fixer.Context()->Apply(edge.Current()), TopAbs_EDGE); piece.More(); piece.Next()) {
      if (!now.Contains(piece.Current()) && now.Contains(piece.Current().Reversed())) return true;
    }
  }
  return false;
}

// With a null fixer, the faces as they are.
Healed outcome_of(const TopoDS_Shape& before, const Handle(ShapeFix_Shape) & fixer) {
  Healed healed{fixer && !fixer->Shape().IsNull() ? fixer->Shape() : before};
  healed.turned = fixer && before.ShapeType() == TopAbs_FACE && runs_backwards(before, *fixer);
  TopTools_IndexedMapOfShape old_faces, new_faces;
  TopExp::MapShapes(before, TopAbs_FACE, old_faces);
  TopExp::MapShapes(healed.shape, TopAbs_FACE, new_faces);
  for (int i = 1; i <= old_faces.Extent(); ++i) {
    std::vector<TopoDS_Face>& own = healed.faces.emplace_back();
    const TopoDS_Shape now = before.ShapeType() == TopAbs_FACE ? healed.shape
                             : fixer                           ? fixer->Context()->Apply(old_faces(i))
                                                               : old_faces(i);
    for (TopExp_Explorer each(now, TopAbs_FACE); each.More(); each.Next()) {
      if (const int index = new_faces.FindIndex(each.Current())) own.push_back(TopoDS::Face(new_faces(index)));
    }
  }
  return healed;
}

// `prepare` may set the fixer up further, and use it on the copy.
template <class Prepare>
Healed healed_copy(const TopoDS_Shape& shape, const HealingTolerances& tolerances, const Prepare& prepare) {
  const TopoDS_Shape copy = BRepBuilderAPI_Copy(shape).Shape();
  try {
    OCC_CATCH_SIGNALS
    const Handle(ShapeFix_Shape) fixer = new ShapeFix_Shape(copy);
    fixer->SetPrecision(tolerances.precision);
    fixer->SetMaxTolerance(tolerances.most);
    fixer->FixWireTool()->FixSameParameterMode() = 0;
    fixer->FixSolidTool()->CreateOpenSolidMode() = false;
    fixer->FixFaceTool()->FixSmallAreaWireMode() = 0;  // a face alone is healed as it is in its solid
    prepare(*fixer, copy);
    fixer->Perform();
    return outcome_of(copy, fixer);
  } catch (const Standard_Failure&) {
    return outcome_of(copy, nullptr);
  }
}

}  // namespace

Healed heal(const TopoDS_Shape& shape, const HealingTolerances& tolerances, Mending mending) {
  return healed_copy(shape, tolerances, [&](ShapeFix_Shape& fixer, const TopoDS_Shape&) {
    if (mending == Mending::for_display) leave_out_what_no_mesh_needs(fixer);
  });
}

Healed heal_faces(const TopoDS_Shape& solid, const std::vector<std::size_t>& faces,
                  const HealingTolerances& tolerances) {
  return healed_copy(solid, tolerances, [&](ShapeFix_Shape& fixer, const TopoDS_Shape& copy) {
    TopTools_IndexedMapOfShape all;
    TopExp::MapShapes(copy, TopAbs_FACE, all);
    fixer.FixFaceTool()->SetContext(fixer.Context());
    for (const std::size_t index : faces) {
      fixer.FixFaceTool()->Init(TopoDS::Face(fixer.Context()->Apply(all(static_cast<int>(index) + 1))));
      fixer.FixFaceTool()->Perform();
    }
    fixer.FixShellTool()->FixFaceMode() = 0;
    fixer.FixSolidTool()->FixShellOrientationMode() = 0;
    fixer.FixSameParameterMode() = 0;
    fixer.FixVertexTolMode() = 0;
  });
}

LazySolid::LazySolid(const TopoDS_Shape& healed) : shape_(healed) {}

LazySolid::LazySolid(const TopoDS_Shape& unhealed, const HealingTolerances& tolerances)
    : shape_(unhealed), pending_(tolerances) {}

// The faces are numbered already. If healing splits or drops one after all, the result is only a heap of them.
const TopoDS_Shape& LazySolid::healed() const {
  const std::lock_guard lock(mutex_);
  if (!healed_.IsNull()) return healed_;
  const Healed healed =
      pending_ ? heal(shape_, *pending_) : outcome_of(BRepBuilderAPI_Copy(shape_, false).Shape(), nullptr);
  BRepLib::EncodeRegularity(healed.shape, 0.01);  // so that a viewer can leave out the edges between tangent faces
  TopTools_IndexedMapOfShape old_faces, new_faces;
  TopExp::MapShapes(shape_, TopAbs_FACE, old_faces);
  TopExp::MapShapes(healed.shape, TopAbs_FACE, new_faces);
  bool same = old_faces.Extent() == new_faces.Extent();
  TopoDS_Compound heap;
  BRep_Builder().MakeCompound(heap);
  for (int i = 1; i <= old_faces.Extent(); ++i) {
    const std::vector<TopoDS_Face>& own = healed.faces[i - 1];
    same = same && own.size() == 1 && own[0].IsSame(new_faces(i));
    BRep_Builder().Add(heap, own.empty() ? BRepBuilderAPI_Copy(old_faces(i)).Shape() : own[0]);
  }
  return healed_ = same ? healed.shape : heap;
}

TopoDS_Shape LazySolid::healed_face(std::size_t index) const {
  const std::lock_guard lock(mutex_);
  TopoDS_Shape& known = faces_[index];
  if (!known.IsNull()) return known;
  TopTools_IndexedMapOfShape faces;
  TopExp::MapShapes(shape_, TopAbs_FACE, faces);
  const TopoDS_Shape& face = faces(static_cast<int>(index) + 1);
  return known = pending_ ? heal(face, *pending_).shape : face;
}

// A face that is put into a compound is marked as used, so that is done under the lock.
Healed LazySolid::for_display(const std::vector<TopoDS_Shape>& some) const {
  TopoDS_Compound faces;
  BRep_Builder().MakeCompound(faces);
  {
    const std::lock_guard lock(mutex_);
    for (const TopoDS_Shape& face : some) BRep_Builder().Add(faces, face);
  }
  return pending_ ? heal(faces, *pending_, Mending::for_display)
                  : outcome_of(BRepBuilderAPI_Copy(faces, false).Shape(), nullptr);
}

}  // namespace tolsmith
