#include "solids.hpp"

#include <BRepBuilderAPI_Copy.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <Prs3d_LineAspect.hxx>
#include <Prs3d_ShadingAspect.hxx>
#include <StdPrs_ShadedShape.hxx>
#include <StdSelect_BRepOwner.hxx>
#include <TopExp.hxx>
#include <algorithm>
#include <utility>

#include "sketch.hpp"
#include "tolsmith/geometry/occt.hpp"
#include "tolsmith/geometry/shapes.hpp"

namespace tolsmith::viewer {
namespace {

constexpr double angular_deflection = 0.8;  // radians

// In mm: a third of a pixel or so when the whole assembly is in view, so that screws do not take most of the triangles.
double deflection_of(const Part& part, const Box& assembly) {
  const double size = std::max(part.box.diagonal(), 0.01);
  return std::clamp(3e-4 * assembly.diagonal(), 5e-4 * size, 4e-3 * size);
}

// In the order of Look.
constexpr std::array<Finish, 4> finishes{{{{0.80, 0.82, 0.85}, {0.25, 0.27, 0.31}, 0},
                                          {{0.62, 0.67, 0.74}, {0.42, 0.46, 0.52}, 0.88},
                                          {{0.75, 0.77, 0.80}, {0.80, 0.82, 0.85}, 0.93},
                                          {fault_colour, {0.35, 0.04, 0.05}, 0}}};

constexpr Finish ghost_on_dark{{0.75, 0.77, 0.80}, {0.33, 0.35, 0.39}, 0.95};

// A highlight that shows from behind too.
Handle(Prs3d_Drawer) glow(const Handle(Prs3d_Drawer) & base, const Colour& colour) {
  Handle(Prs3d_Drawer) style = new Prs3d_Drawer();
  style->SetLink(base);
  style->SetShadingAspect(new Prs3d_ShadingAspect());
  style->ShadingAspect()->SetMaterial(matt(colour));
  style->ShadingAspect()->Aspect()->SetFaceCulling(Graphic3d_TypeOfBackfacingModel_DoubleSided);
  style->SetColor(to_colour(colour));
  style->SetTransparency(0.55F);
  style->SetDisplayMode(AIS_Shaded);
  style->SetZLayer(Graphic3d_ZLayerId_Topmost);
  return style;
}

// With aspects of its own, since those that it would inherit are the host's.
Handle(AIS_Shape) shaded_object(const TopoDS_Shape& solid, const Pose& pose) {
  Handle(AIS_Shape) object = new AIS_Shape(solid);
  object->SetLocalTransformation(to_transform(pose));
  object->SetDisplayMode(AIS_Shaded);
  const Handle(Prs3d_Drawer)& drawer = object->Attributes();
  drawer->SetAutoTriangulation(false);
  drawer->SetShadingAspect(new Prs3d_ShadingAspect());
  drawer->ShadingAspect()->Aspect()->SetFaceCulling(Graphic3d_TypeOfBackfacingModel_BackCulled);
  drawer->SetFaceBoundaryDraw(true);
  drawer->SetFaceBoundaryUpperContinuity(GeomAbs_G2);  // no seams
  drawer->SetFaceBoundaryAspect(new Prs3d_LineAspect(Quantity_NOC_BLACK, Aspect_TOL_SOLID, 1));
  object->SetHilightAttributes(glow(drawer, selection_colour));
  object->SetDynamicHilightAttributes(glow(drawer, {0.35, 0.80, 0.95}));
  return object;
}

void apply_finish(AIS_Shape& object, const Finish& finish) {
  const Handle(Prs3d_Drawer)& drawer = object.Attributes();
  drawer->ShadingAspect()->SetMaterial(matt(finish.surface));
  drawer->ShadingAspect()->SetTransparency(finish.transparency);
  drawer->FaceBoundaryAspect()->SetColor(to_colour(finish.edges));
  object.SynchronizeAspects();
}

}  // namespace

std::vector<MeshedPart> meshed_parts(const Model& model) {
  model.shapes().heal_all();
  std::vector<MeshedPart> parts(model.assembly().parts.size());
  Box whole;
  for (const Instance& instance : model.assembly().instances)
    whole.add(model.assembly().parts[instance.part].box.placed(instance.pose));
  for (std::size_t i = 0; i < parts.size(); ++i) {
    MeshedPart& part = parts[i];
    // Meshing writes into a shape, and the model's own is shared with the measurements.
    part.solid = BRepBuilderAPI_Copy(model.shapes().solid(i), false).Shape();
    part.deflection = deflection_of(model.assembly().parts[i], whole);
    const BRepMesh_IncrementalMesh mesh(part.solid, part.deflection, false, angular_deflection, true);
    TopExp::MapShapes(part.solid, TopAbs_FACE, part.faces);
  }
  return parts;
}

Solids::Solids(const Handle(AIS_InteractiveContext) & context, const Model& model, std::vector<MeshedPart> parts)
    : context_(context), model_(model), parts_(std::move(parts)) {
  for (const Instance& instance : model.assembly().instances)
    objects_.push_back(shaded_object(parts_[instance.part].solid, instance.pose));
  finishes_.resize(objects_.size());
}

Solids::~Solids() {
  for (const Handle(AIS_Shape) & object : objects_) context_->Remove(object, false);
}

void Solids::display(const std::vector<Look>& looks, const std::vector<bool>& passed, bool dark) {
  const int by_faces = AIS_Shape::SelectionMode(TopAbs_FACE);
  for (std::size_t i = 0; i < objects_.size(); ++i) {
    const Look look = passed[i] && looks[i] != Look::at_fault ? Look::ghost : looks[i];
    const Finish* finish = dark && look == Look::ghost ? &ghost_on_dark : &finishes[static_cast<std::size_t>(look)];
    if (std::exchange(finishes_[i], finish) != finish) apply_finish(*objects_[i], *finish);
    if (!context_->IsDisplayed(objects_[i])) context_->Display(objects_[i], AIS_Shaded, by_faces, false);
    context_->SetSelectionModeActive(objects_[i], by_faces, !passed[i], AIS_SelectionModesConcurrency_Single);
  }
}

Handle(Graphic3d_ArrayOfTriangles) Solids::triangles(const InstanceFace& face) const {
  const Instance& instance = model_.assembly().instances.at(face.instance);
  const MeshedPart& part = parts_[instance.part];
  Handle(Graphic3d_ArrayOfTriangles) triangles =
      StdPrs_ShadedShape::FillTriangles(part.faces(static_cast<int>(face.face) + 1));
  for (int i = 1; triangles && i <= triangles->VertexNumber(); ++i) {
    const Vec3 normal = to_vec(triangles->VertexNormal(i)), turned = instance.pose.direction(normal);
    triangles->SetVertice(
        i, to_point(instance.pose.point(to_vec(triangles->Vertice(i)) - 1.2 * part.deflection * normal)));
    triangles->SetVertexNormal(i, turned.x, turned.y, turned.z);
  }
  if (triangles && to_transform(instance.pose).IsNegative()) {  // or else a mirrored face is lit from behind
    for (int i = 0; i < triangles->EdgeNumber(); i += 3) {
      Graphic3d_IndexBuffer& corners = *triangles->Indices();
      const int first = corners.Index(i);
      corners.SetIndex(i, corners.Index(i + 1));
      corners.SetIndex(i + 1, first);
    }
  }
  return triangles;
}

std::vector<InstanceFace> Solids::selected() const {
  std::vector<InstanceFace> faces;
  for (const Handle(SelectMgr_EntityOwner) & each : context_->Selection()->Objects()) {
    const Handle(StdSelect_BRepOwner) owner = Handle(StdSelect_BRepOwner)::DownCast(each);
    if (!owner) continue;
    const std::size_t instance = std::find(objects_.begin(), objects_.end(), owner->Selectable()) - objects_.begin();
    if (instance == objects_.size()) continue;
    const int number = parts_[model_.assembly().instances[instance].part].faces.FindIndex(owner->Shape());
    if (number > 0) faces.push_back({instance, static_cast<std::size_t>(number) - 1});
  }
  return faces;
}

void Solids::select(const std::vector<InstanceFace>& faces) {
  context_->ClearSelected(false);
  for (const InstanceFace& face : faces) {
    const MeshedPart& part = parts_[model_.assembly().instances.at(face.instance).part];
    opencascade::handle<NCollection_Shared<NCollection_IndexedMap<Handle(SelectMgr_EntityOwner)>>> owners;
    context_->EntityOwners(owners, objects_[face.instance], AIS_Shape::SelectionMode(TopAbs_FACE));
    for (int i = 1; owners && i <= owners->Extent(); ++i) {
      const Handle(StdSelect_BRepOwner) owner = Handle(StdSelect_BRepOwner)::DownCast(owners->FindKey(i));
      const bool wanted = owner && part.faces.FindIndex(owner->Shape()) == static_cast<int>(face.face) + 1;
      if (wanted && !owner->IsSelected()) context_->AddOrRemoveSelected(owner, false);
    }
  }
}

}  // namespace tolsmith::viewer
