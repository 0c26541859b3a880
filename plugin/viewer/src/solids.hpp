// A model's parts in a context: one shaded object for each instance.
#pragma once

#include <AIS_InteractiveContext.hxx>
#include <AIS_Shape.hxx>
#include <Graphic3d_ArrayOfTriangles.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <vector>

#include "picture.hpp"

namespace tolsmith::viewer {

struct Finish {
  Colour surface, edges;
  double transparency = 0;
};

struct MeshedPart {
  TopoDS_Shape solid;
  TopTools_IndexedMapOfShape faces;
  double deflection = 0;  // mm
};

std::vector<MeshedPart> meshed_parts(const Model& model);

class Solids {
 public:
  Solids(const Handle(AIS_InteractiveContext) & context, const Model& model, std::vector<MeshedPart> parts);
  ~Solids();
  Solids(const Solids&) = delete;
  Solids& operator=(const Solids&) = delete;

  // Displays every instance, also one that the host has erased meanwhile. Clicks pass through those in `passed`.
  // `dark` is whether the background is.
  void display(const std::vector<Look>& looks, const std::vector<bool>& passed, bool dark);

  // Sunk a little into its material, so that two faces in contact do not flicker through each other. Null if the face
  // could not be meshed.
  Handle(Graphic3d_ArrayOfTriangles) triangles(const InstanceFace& face) const;

  std::vector<InstanceFace> selected() const;
  void select(const std::vector<InstanceFace>& faces);

 private:
  Handle(AIS_InteractiveContext) context_;
  Model model_;
  std::vector<MeshedPart> parts_;
  std::vector<Handle(AIS_Shape)> objects_;
  std::vector<const Finish*> finishes_;
};

}  // namespace tolsmith::viewer
