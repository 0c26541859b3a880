// Callouts as polylines. The first edition of AP242 allows no tessellated curve in a draughting model.
#include <fmt/format.h>

#include "annotation/part_file.hpp"
#include "pmi/suggestions.hpp"
#include "tolsmith/core/lists.hpp"

namespace tolsmith {
namespace {

class GraphicWriter {
 public:
  explicit GraphicWriter(const PartFile& file) : file_(file), out_(file.out) {
    const EntityId font = out_.add("DRAUGHTING_PRE_DEFINED_CURVE_FONT('continuous')");
    const EntityId colour = out_.add("COLOUR_RGB('',0.,0.25,0.75)");
    const EntityId curve = out_.add(
        fmt::format("CURVE_STYLE('',#{},POSITIVE_LENGTH_MEASURE({}),#{})", font, step_real(0.25 * file.scale), colour));
    line_style_ = out_.add(fmt::format("PRESENTATION_STYLE_ASSIGNMENT((#{}))", curve));
    const EntityId fill = out_.add(fmt::format("FILL_AREA_STYLE_COLOUR('',#{})", colour));
    const EntityId area = out_.add(fmt::format("FILL_AREA_STYLE('',(#{}))", fill));
    plane_style_ = out_.add(fmt::format("PRESENTATION_STYLE_ASSIGNMENT((#{}))", area));
  }

  void add(const Callout& callout, const DrawnCallout& drawn) {
    const std::string name = step_string(!callout.letter.empty()  ? "Datum " + callout.letter
                                         : callout.remark.empty() ? callout.dimension.id
                                                                  : callout.dimension.id + " " + callout.remark);
    std::vector<EntityId> curves;
    for (const std::vector<Polyline>* polylines : {&drawn.lines, &drawn.letters}) {
      for (const Polyline& polyline : *polylines) {
        const std::vector<EntityId> points =
            mapped(polyline, [&](const Vec3& point) { return file_.add_point(point); });
        curves.push_back(out_.add(fmt::format("POLYLINE('',{})", step_list(points))));
        extend(points_, polyline);
      }
    }
    const EntityId set = out_.add(fmt::format("GEOMETRIC_CURVE_SET('{}',{})", type_of(callout), step_list(curves)));
    const EntityId occurrence =
        out_.add(fmt::format("ANNOTATION_CURVE_OCCURRENCE({},(#{}),#{})", name, line_style_, set));
    callouts_.push_back(out_.add(fmt::format("DRAUGHTING_CALLOUT({},(#{}))", name, occurrence)));
    const EntityId placement = file_.add_placement("''", drawn.text_centre, cross(drawn.right, drawn.up), drawn.right);
    const EntityId plane = out_.add(fmt::format("PLANE('',#{})", placement));
    planes_.push_back(
        out_.add(fmt::format("ANNOTATION_PLANE({},(#{}),#{},(#{}))", name, plane_style_, plane, callouts_.back())));
  }

  void finish(const Presented& presented, const Pose& view) {
    const EntityId origin = file_.add_placement("''", {}, {0, 0, 1}, {1, 0, 0});
    const EntityId map = out_.add(fmt::format("REPRESENTATION_MAP(#{},#{})", origin, file_.owner.representation));
    const EntityId shape = out_.add(fmt::format("MAPPED_ITEM('',#{},#{})", map, origin));
    planes_.push_back(shape);
    const EntityId model = add_model("", planes_);
    for (std::size_t i = 0; i < presented.size(); ++i) {
      for (const EntityId shown : presented[i]) {
        out_.add(
            fmt::format("DRAUGHTING_MODEL_ITEM_ASSOCIATION('PMI representation to presentation link','',#{},#{},#{})",
                        shown, model, callouts_[i]));
      }
    }
    extend(callouts_, std::array{shape, add_camera(view)});
    // Only the view gets such a link. With one from the model to the shape, Open CASCADE 7.9 reads the solid twice.
    const EntityId saved = add_model("view of ", callouts_);
    out_.add(fmt::format("MECHANICAL_DESIGN_AND_DRAUGHTING_RELATIONSHIP('','',#{},#{})", saved, model));
  }

 private:
  static std::string_view type_of(const Callout& callout) {
    const DimensionKind kind = callout.dimension.kind;
    if (!callout.letter.empty()) return "datum";
    if (callout.dimension.is_zone()) return kind == DimensionKind::runout ? "circular runout" : name_of(kind);
    return kind == DimensionKind::diameter ? "diameter dimension" : "linear dimension";
  }

  EntityId add_model(std::string_view what, const std::vector<EntityId>& items) {
    const std::string name = step_string(fmt::format("{}: {}{}", own_mark, what, file_.part.name));
    return out_.add(fmt::format("DRAUGHTING_MODEL({},{},#{})", name, step_list(items), file_.owner.context));
  }

  // It looks along its own z, and its window takes in the part and the callouts.
  EntityId add_camera(const Pose& view) {
    Box seen = file_.part.box.placed(view.inverse());
    for (const Vec3& point : points_) seen.add(view.inverse().point(point));
    const double width = 1.1 * (seen.high.x - seen.low.x), height = 1.1 * (seen.high.y - seen.low.y);
    const double distance = seen.diagonal();
    const EntityId eye = file_.add_placement("''", view.point(seen.centre()) + distance * view.z, -view.z, -view.x);
    const EntityId corner = file_.add_placement("''", {-width / 2, -height / 2, distance}, {0, 0, 1}, {1, 0, 0});
    const auto real = [&](double mm) { return step_real(mm * file_.scale); };
    const EntityId window = out_.add(fmt::format("PLANAR_BOX('',{},{},#{})", real(width), real(height), corner));
    const EntityId point = file_.add_point({});
    const EntityId volume =
        out_.add(fmt::format("VIEW_VOLUME(.PARALLEL.,#{},{},0.,.F.,0.,.F.,.F.,#{})", point, real(distance), window));
    return out_.add(fmt::format("CAMERA_MODEL_D3({},#{},#{})", step_string(file_.part.name), eye, volume));
  }

  const PartFile& file_;
  StepAppender& out_;
  EntityId line_style_ = 0, plane_style_ = 0;
  std::vector<EntityId> callouts_, planes_;
  std::vector<Vec3> points_;
};

}  // namespace

void add_graphic_pmi(const PartFile& file, const std::vector<Callout>& callouts, const std::vector<DrawnCallout>& drawn,
                     const Presented& presented, const Pose& view) {
  GraphicWriter writer(file);
  for (std::size_t i = 0; i < callouts.size(); ++i) writer.add(callouts[i], drawn[i]);
  writer.finish(presented, view);
}

}  // namespace tolsmith
