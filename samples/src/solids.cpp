#include "tolsmith/samples/solids.hpp"

#include <BRepAlgoAPI_Common.hxx>
#include <BRepAlgoAPI_Cut.hxx>
#include <BRepAlgoAPI_Fuse.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakePolygon.hxx>
#include <BRepBuilderAPI_NurbsConvert.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <BRepExtrema_DistShapeShape.hxx>
#include <BRepGProp.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCone.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <BRepPrimAPI_MakeTorus.hxx>
#include <BRep_Builder.hxx>
#include <GProp_GProps.hxx>
#include <Interface_Static.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <STEPCAFControl_Controller.hxx>
#include <STEPCAFControl_Writer.hxx>
#include <ShapeUpgrade_UnifySameDomain.hxx>
#include <StepData_StepModel.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TopoDS_Iterator.hxx>
#include <UnitsMethods.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <stdexcept>

#include "tolsmith/geometry/occt.hpp"

namespace tolsmith::samples {
namespace {

Solid wrap(const TopoDS_Shape& shape) { return {std::make_shared<const TopoDS_Shape>(shape)}; }

gp_Ax2 frame(const Vec3& origin, const Vec3& axis) { return {to_point(origin), gp_Dir(to_point(axis).XYZ())}; }

// A Boolean gives a compound, even of one solid.
Solid unwrapped(const TopoDS_Shape& shape) {
  return wrap(shape.ShapeType() == TopAbs_COMPOUND && shape.NbChildren() == 1 ? TopoDS_Iterator(shape).Value() : shape);
}

void set_name(const TDF_Label& label, const std::string& name) {
  TDataStd_Name::Set(label, TCollection_ExtendedString(name.c_str(), true));
}

TDF_Label add_product(XCAFDoc_ShapeTool& tool, const Design& design) {
  const TDF_Label label = design.solid.shape ? tool.AddShape(*design.solid.shape, false) : tool.NewShape();
  set_name(label, design.name);
  for (const Design& component : design.components) {
    const TDF_Label product = add_product(tool, component);
    for (std::size_t i = 0; i < component.places.size(); ++i) {
      set_name(tool.AddComponent(label, product, to_transform(component.places[i])),
               component.name + "-" + std::to_string(i + 1));
    }
  }
  return label;
}

}  // namespace

Solid block(const Vec3& low, const Vec3& high) {
  return wrap(BRepPrimAPI_MakeBox(to_point(low), to_point(high)).Shape());
}

Solid rod(const Vec3& base, const Vec3& axis, double diameter, double length) {
  return wrap(BRepPrimAPI_MakeCylinder(frame(base, axis), diameter / 2, length).Shape());
}

Solid tube(const Vec3& base, const Vec3& axis, double outside, double bore, double length) {
  return rod(base, axis, outside, length) - rod(base - axis, axis, bore, length + 2);
}

Solid taper(const Vec3& base, const Vec3& axis, double base_diameter, double top_diameter, double length) {
  return wrap(BRepPrimAPI_MakeCone(frame(base, axis), base_diameter / 2, top_diameter / 2, length).Shape());
}

Solid ball(const Vec3& centre, double diameter) {
  return wrap(BRepPrimAPI_MakeSphere(to_point(centre), diameter / 2).Shape());
}

Solid torus(const Vec3& centre, const Vec3& axis, double pitch_diameter, double section_diameter) {
  return wrap(BRepPrimAPI_MakeTorus(frame(centre, axis), pitch_diameter / 2, section_diameter / 2).Shape());
}

Solid prism(const std::vector<Vec3>& corners, const Vec3& sweep) {
  BRepBuilderAPI_MakePolygon polygon;
  for (const Vec3& corner : corners) polygon.Add(to_point(corner));
  polygon.Close();
  return wrap(BRepPrimAPI_MakePrism(BRepBuilderAPI_MakeFace(polygon.Wire()), gp_Vec(to_point(sweep).XYZ())).Shape());
}

Solid operator+(const Solid& a, const Solid& b) {
  ShapeUpgrade_UnifySameDomain whole_faces(BRepAlgoAPI_Fuse(*a.shape, *b.shape).Shape());
  whole_faces.Build();
  return unwrapped(whole_faces.Shape());
}
Solid operator-(const Solid& a, const Solid& b) { return unwrapped(BRepAlgoAPI_Cut(*a.shape, *b.shape).Shape()); }
Solid operator&(const Solid& a, const Solid& b) { return unwrapped(BRepAlgoAPI_Common(*a.shape, *b.shape).Shape()); }

Solid bodies(const std::vector<Solid>& solids) {
  const BRep_Builder builder;
  TopoDS_Compound compound;
  builder.MakeCompound(compound);
  for (const Solid& solid : solids) builder.Add(compound, *solid.shape);
  return wrap(compound);
}

Solid transformed(const Solid& solid, const Pose& pose) {
  return wrap(BRepBuilderAPI_Transform(*solid.shape, to_transform(pose), true).Shape());
}

Solid as_splines(const Solid& solid) { return wrap(BRepBuilderAPI_NurbsConvert(*solid.shape, true).Shape()); }

double distance(const Solid& a, const Solid& b) { return BRepExtrema_DistShapeShape(*a.shape, *b.shape).Value(); }

double shared_volume(const Solid& a, const Solid& b) {
  GProp_GProps properties;
  BRepGProp::VolumeProperties(BRepAlgoAPI_Common(*a.shape, *b.shape).Shape(), properties);
  return properties.Mass();
}

void write_step(const Design& design, const std::filesystem::path& path, const StepOptions& options) {
  Message::DefaultMessenger()->ChangePrinters().Clear();  // the writer prints statistics
  STEPCAFControl_Controller::Init();
  Interface_Static::SetCVal("write.step.unit", options.unit.c_str());
  Interface_Static::SetCVal("write.step.schema", options.schema.c_str());
  const Handle(TDocStd_Document) document = new TDocStd_Document("XmlXCAF");
  const Handle(XCAFDoc_ShapeTool) tool = XCAFDoc_DocumentTool::ShapeTool(document->Main());
  add_product(*tool, design);
  tool->UpdateAssemblies();
  STEPCAFControl_Writer writer;
  // Open CASCADE 7.8 would name the unit, and leave the numbers in millimetres.
  writer.ChangeWriter().Model()->SetWriteLengthUnit(
      UnitsMethods::GetLengthFactorValue(Interface_Static::IVal("write.step.unit")));
  if (!writer.Transfer(document, STEPControl_AsIs, options.external_parts ? "" : nullptr) ||
      writer.Write(path.string().c_str()) != IFSelect_RetDone) {
    throw std::runtime_error("cannot write " + path.string());
  }
}

}  // namespace tolsmith::samples
