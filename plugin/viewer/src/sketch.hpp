// Triangles, lines and text in a viewer, drawn in the order of their adding. Nothing in a sketch can be selected.
#pragma once

#include <AIS_InteractiveContext.hxx>
#include <AIS_InteractiveObject.hxx>
#include <Graphic3d_ArrayOfTriangles.hxx>
#include <functional>
#include <string>
#include <vector>

#include "label_layout.hpp"
#include "picture.hpp"

namespace tolsmith::viewer {

Quantity_Color to_colour(const Colour& colour);

// A dull surface of that colour, whatever the host's default material.
Graphic3d_MaterialAspect matt(const Colour& colour);

struct Lettering {
  double height = 0;  // in pixels, at 72 dots to the inch
  bool bold = false;
};

// In pixels.
double text_width(const std::string& text, const Lettering& type);

class Sketch : public AIS_InteractiveObject {
 public:
  explicit Sketch(Graphic3d_ZLayerId layer);

  void add_surface(const Handle(Graphic3d_ArrayOfTriangles) & triangles, const Colour& colour);
  void add_lines(const std::vector<Polyline>& lines, const Colour& colour, double width);

  // For a sketch whose unit is the pixel.
  void add_plate(const Rectangle& box, const Colour& colour);
  void add_text(const std::string& text, const Pixel& baseline, const Lettering& type, const Colour& colour);

 private:
  void Compute(const Handle(PrsMgr_PresentationManager) & manager, const Handle(Prs3d_Presentation) & presentation,
               int mode) override;
  void ComputeSelection(const Handle(SelectMgr_Selection) &, int) override {}
  void add(const Handle(Graphic3d_Aspects) & aspects, const Handle(Graphic3d_ArrayOfPrimitives) & primitives);

  std::vector<std::function<void(Graphic3d_Group&)>> groups_;
};

// Sketches that stay in a context until they are cleared, or this is destroyed.
class Sketches {
 public:
  explicit Sketches(const Handle(AIS_InteractiveContext) & context) : context_(context) {}
  ~Sketches() { clear(); }
  Sketches(const Sketches&) = delete;
  Sketches& operator=(const Sketches&) = delete;

  // In a layer with no depth test, a higher priority (0 to 10) is drawn on top.
  void display(const Handle(Sketch) & sketch, int priority = 5);
  void clear();

 private:
  Handle(AIS_InteractiveContext) context_;
  std::vector<Handle(Sketch)> shown_;
};

}  // namespace tolsmith::viewer
