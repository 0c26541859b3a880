#include "sketch.hpp"

#include <Font_FTFont.hxx>
#include <Graphic3d_ArrayOfSegments.hxx>
#include <Graphic3d_AspectFillArea3d.hxx>
#include <Graphic3d_AspectLine3d.hxx>
#include <Graphic3d_AspectText3d.hxx>
#include <Graphic3d_Text.hxx>
#include <map>

#include "tolsmith/geometry/occt.hpp"

namespace tolsmith::viewer {
namespace {

constexpr const char* font_name = "DejaVu Sans";  // Open CASCADE falls back on another where this is missing

Font_FontAspect aspect_of(const Lettering& type) { return type.bold ? Font_FontAspect_Bold : Font_FontAspect_Regular; }

Handle(Graphic3d_AspectFillArea3d) solid_fill(const Colour& colour) {
  Handle(Graphic3d_AspectFillArea3d) aspects = new Graphic3d_AspectFillArea3d();
  aspects->SetInteriorStyle(Aspect_IS_SOLID);
  aspects->SetInteriorColor(to_colour(colour));
  aspects->SetFrontMaterial(matt(colour));
  aspects->SetFaceCulling(Graphic3d_TypeOfBackfacingModel_DoubleSided);
  return aspects;
}

}  // namespace

Quantity_Color to_colour(const Colour& colour) { return {colour.red, colour.green, colour.blue, Quantity_TOC_sRGB}; }

Graphic3d_MaterialAspect matt(const Colour& colour) {
  Graphic3d_MaterialAspect material(Graphic3d_NameOfMaterial_UserDefined);
  const auto dimmed = [&](float factor) { return Quantity_Color(to_colour(colour).Rgb() * factor); };
  material.SetColor(to_colour(colour));
  material.SetAmbientColor(dimmed(0.45F));
  material.SetDiffuseColor(dimmed(0.6F));
  material.SetSpecularColor(Quantity_NOC_BLACK);
  return material;
}

double text_width(const std::string& text, const Lettering& type) {
  static std::map<std::pair<double, bool>, Handle(Font_FTFont)> fonts;
  Handle(Font_FTFont)& font = fonts[{type.height, type.bold}];
  if (!font) font = Font_FTFont::FindAndCreate(font_name, aspect_of(type), {static_cast<unsigned>(type.height), 72});
  if (!font) return 0.6 * type.height * text.size();
  return font->BoundingBox(text.c_str(), Graphic3d_HTA_LEFT, Graphic3d_VTA_BOTTOM).Width();
}

Sketch::Sketch(Graphic3d_ZLayerId layer) { myDrawer->SetZLayer(layer); }

void Sketch::add(const Handle(Graphic3d_Aspects) & aspects, const Handle(Graphic3d_ArrayOfPrimitives) & primitives) {
  groups_.emplace_back([=](Graphic3d_Group& group) {
    group.SetGroupPrimitivesAspect(aspects);
    group.AddPrimitiveArray(primitives);
  });
}

void Sketch::add_surface(const Handle(Graphic3d_ArrayOfTriangles) & triangles, const Colour& colour) {
  if (triangles) add(solid_fill(colour), triangles);
}

void Sketch::add_lines(const std::vector<Polyline>& lines, const Colour& colour, double width) {
  int count = 0;
  for (const Polyline& line : lines) count += 2 * static_cast<int>(line.size());
  if (count == 0) return;
  const Handle(Graphic3d_ArrayOfSegments) segments = new Graphic3d_ArrayOfSegments(count);
  for (const Polyline& line : lines) {
    for (std::size_t i = 1; i < line.size(); ++i) {
      segments->AddVertex(to_point(line[i - 1]));
      segments->AddVertex(to_point(line[i]));
    }
  }
  add(new Graphic3d_AspectLine3d(to_colour(colour), Aspect_TOL_SOLID, width), segments);
}

void Sketch::add_plate(const Rectangle& box, const Colour& colour) {
  const Handle(Graphic3d_ArrayOfTriangles) quad = new Graphic3d_ArrayOfTriangles(4, 6);
  for (const Pixel& corner : {box.low, Pixel{box.high.x, box.low.y}, box.high, Pixel{box.low.x, box.high.y}})
    quad->AddVertex(corner.x, corner.y, 0.0);
  quad->AddQuadTriangleEdges(1, 2, 3, 4);
  const Handle(Graphic3d_AspectFillArea3d) aspects = solid_fill(colour);
  aspects->SetShadingModel(Graphic3d_TOSM_UNLIT);
  add(aspects, quad);
}

void Sketch::add_text(const std::string& text, const Pixel& baseline, const Lettering& type, const Colour& colour) {
  const Handle(Graphic3d_AspectText3d) aspects = new Graphic3d_AspectText3d(to_colour(colour), font_name, 1, 0);
  aspects->SetTextFontAspect(aspect_of(type));
  const Handle(Graphic3d_Text) drawn = new Graphic3d_Text(static_cast<float>(type.height));
  drawn->SetText(text.c_str());
  drawn->SetPosition({baseline.x, baseline.y, 0});
  drawn->SetVerticalAlignment(Graphic3d_VTA_TOPFIRSTLINE);
  groups_.emplace_back([=](Graphic3d_Group& group) {
    group.SetGroupPrimitivesAspect(aspects);
    group.AddText(drawn);
  });
}

void Sketch::Compute(const Handle(PrsMgr_PresentationManager) &, const Handle(Prs3d_Presentation) & presentation, int) {
  for (const auto& fill : groups_) fill(*presentation->NewGroup());
}

void Sketches::display(const Handle(Sketch) & sketch, int priority) {
  shown_.push_back(sketch);
  context_->Display(sketch, 0, -1, false);
  context_->SetDisplayPriority(sketch, static_cast<decltype(context_->DisplayPriority(sketch))>(priority));
}

void Sketches::clear() {
  for (const Handle(Sketch) & sketch : shown_) context_->Remove(sketch, false);
  shown_.clear();
}

}  // namespace tolsmith::viewer
