#include "drafter.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tolsmith/geometry/step_file.hpp"

namespace tolsmith::test {
namespace {

Model saved(const Design& design, const StepOptions& options, const Scratch& folder) {
  write_step(design, folder.path() / "plain.step", options);
  return read_model(folder.path() / "plain.step");
}

std::string references(const std::vector<EntityId>& ids) {
  std::string text;
  for (const EntityId id : ids) text += fmt::format("{}#{}", text.empty() ? "" : ",", id);
  return "(" + text + ")";
}

// The first of that type; the reader goes by faces, so any product shape or context will do.
EntityId any_of_type(const Model& model, std::string_view type) { return model.files()[0]->of_type(type).at(0); }

}  // namespace

Design steps() {
  Design design{"steps"};
  design.add(
      "Block",
      prism({{0, 0, -20}, {80, 0, -20}, {80, 0, 0}, {50, 0, 0}, {50, 0, 20}, {20, 0, 20}, {20, 0, 40}, {0, 0, 40}},
            40 * y_axis));
  return design.add("Spacer", block({20, 5, 25}, {45, 35, 35}));
}

Drafter::Drafter(const Design& design, const StepOptions& options)
    : plain_(saved(design, options, folder)), next_(plain_.files()[0]->highest_id() + 1) {
  unit = millimetre = add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))");
  const EntityId exponents = add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)");
  inch = add(fmt::format("(CONVERSION_BASED_UNIT('INCH',#{})LENGTH_UNIT()NAMED_UNIT(#{}))", length(25.4), exponents));
}

EntityId Drafter::add(const std::string& body) {
  added_ += fmt::format("#{} = {};\n", next_, body);
  return next_++;
}

EntityId Drafter::aspect(std::string_view part, const std::vector<Vec3>& points, std::string_view type) {
  const EntityId aspect = add(fmt::format("{}('','',#{},.T.)", type, any_of_type(plain_, "PRODUCT_DEFINITION_SHAPE")));
  for (const Face& face : plain_.assembly().parts[find_parts(plain_.assembly(), part, "test").at(0)].faces) {
    const auto on_it = [&](const Vec3& point) {
      return std::abs(face.surface.height(point)) < 1e-6 && face.box.grown(0.01).holds(point);
    };
    if (std::none_of(points.begin(), points.end(), on_it)) continue;
    add(fmt::format("GEOMETRIC_ITEM_SPECIFIC_USAGE('','',#{},#{},#{})", aspect,
                    any_of_type(plain_, "ADVANCED_BREP_SHAPE_REPRESENTATION"), face.entity));
  }
  return aspect;
}

EntityId Drafter::length(double value, std::string_view name) {
  const std::string measure = fmt::format("LENGTH_MEASURE({:.12f}),#{}", value, unit);
  if (name.empty()) return add(fmt::format("LENGTH_MEASURE_WITH_UNIT({})", measure));
  return add(fmt::format(
      "(LENGTH_MEASURE_WITH_UNIT()MEASURE_REPRESENTATION_ITEM()MEASURE_WITH_UNIT({})REPRESENTATION_ITEM('{}'))",
      measure, name));
}

EntityId Drafter::note(std::string_view text) {
  return add(fmt::format("DESCRIPTIVE_REPRESENTATION_ITEM('dimensional note','{}')", text));
}

EntityId Drafter::with_values(EntityId dimension, const std::vector<EntityId>& values) {
  const EntityId shown = add(fmt::format("SHAPE_DIMENSION_REPRESENTATION('',{},#{})", references(values),
                                         any_of_type(plain_, "GEOMETRIC_REPRESENTATION_CONTEXT")));
  add(fmt::format("DIMENSIONAL_CHARACTERISTIC_REPRESENTATION(#{},#{})", dimension, shown));
  return dimension;
}

EntityId Drafter::distance(std::string_view part, const Vec3& from, const Vec3& to,
                           const std::vector<EntityId>& values) {
  const EntityId first = aspect(part, {from}), second = aspect(part, {to});
  return with_values(add(fmt::format("DIMENSIONAL_LOCATION('linear distance',$,#{},#{})", first, second)), values);
}

EntityId Drafter::size(std::string_view part, const std::vector<Vec3>& points, std::string_view kind,
                       const std::vector<EntityId>& values) {
  return with_values(add(fmt::format("DIMENSIONAL_SIZE(#{},'{}')", aspect(part, points), kind)), values);
}

void Drafter::deviations(EntityId dimension, double lower, double upper) {
  const EntityId first = length(lower), second = length(upper);
  add(fmt::format("PLUS_MINUS_TOLERANCE(#{},#{})", add(fmt::format("TOLERANCE_VALUE(#{},#{})", first, second)),
                  dimension));
}

void Drafter::fit(EntityId dimension, std::string_view attributes) {
  add(fmt::format("PLUS_MINUS_TOLERANCE(#{},#{})", add(fmt::format("LIMITS_AND_FITS({})", attributes)), dimension));
}

EntityId Drafter::datum(std::string_view part, const Vec3& point, std::string_view label) {
  const EntityId datum =
      add(fmt::format("DATUM('',$,#{},.F.,'{}')", any_of_type(plain_, "PRODUCT_DEFINITION_SHAPE"), label));
  add(fmt::format("SHAPE_ASPECT_RELATIONSHIP('',$,#{},#{})", aspect(part, {point}, "DATUM_FEATURE"), datum));
  return datum;
}

EntityId Drafter::zone(std::string_view type, double width, EntityId feature, const std::vector<EntityId>& datums,
                       std::string_view modifier) {
  const EntityId shape = any_of_type(plain_, "PRODUCT_DEFINITION_SHAPE");
  std::string records = fmt::format("GEOMETRIC_TOLERANCE('','',#{},#{})", length(width), feature);
  std::vector<EntityId> frame;
  frame.reserve(datums.size());
  for (const EntityId datum : datums)
    frame.push_back(add(fmt::format("DATUM_REFERENCE_COMPARTMENT('',$,#{},.F.,#{},$)", shape, datum)));
  if (!frame.empty()) {
    records += fmt::format("GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE((#{}))",
                           add(fmt::format("DATUM_SYSTEM('',$,#{},.F.,{})", shape, references(frame))));
  }
  if (!modifier.empty()) records += fmt::format("GEOMETRIC_TOLERANCE_WITH_MODIFIERS((.{}.))", modifier);
  return add(fmt::format("({}{}_TOLERANCE())", records, type));
}

void Drafter::make_round(EntityId tolerance) {
  add(fmt::format("TOLERANCE_ZONE('',$,#{},.F.,(#{}),#{})", any_of_type(plain_, "PRODUCT_DEFINITION_SHAPE"), tolerance,
                  add("TOLERANCE_ZONE_FORM('cylindrical or circular')")));
}

std::string Drafter::text() const {
  return std::string(plain_.files()[0]->text()).insert(plain_.files()[0]->data_end(), added_);
}

Model Drafter::model() const { return read_model(folder.write("drawn.step", text())); }

Study Drafter::study(std::string_view toml) const {
  return parse_study("model = \"drawn.step\"\n" + std::string(toml), folder.path() / "study.toml");
}

Result Drafter::allocate(std::string_view toml) const {
  return tolsmith::allocate(study(toml), measure_stackups(study(toml), model()));
}

Review Drafter::review(std::string_view toml) const { return tolsmith::review(model(), study(toml)); }

Model annotated(const Result& result, const Model& model, const std::filesystem::path& folder) {
  write_outputs(folder, output_files(result, model), {});
  return read_model(folder / "annotated.step");
}

const DimensionResult& sized(const Result& result, double nominal) {
  const auto found = std::find_if(result.dimensions.begin(), result.dimensions.end(),
                                  [&](const DimensionResult& d) { return std::abs(d.nominal - nominal) < 1e-6; });
  BOOST_REQUIRE_MESSAGE(found != result.dimensions.end(), "no dimension of " << nominal);
  return *found;
}

std::string warned(const std::vector<Warning>& warnings, std::string_view code) {
  std::string text;
  for (const Warning& warning : warnings) text += warning.code == code ? warning.message + '\n' : "";
  return text;
}

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  BOOST_REQUIRE_MESSAGE(says(text, from), "the text has no " << from);
  return text.replace(text.find(from), from.size(), to);
}

Error refusal_of(const std::function<void()>& job) {
  try {
    job();
  } catch (const Error& error) {
    return error;
  }
  return {Fault::system, "none", ""};
}

}  // namespace tolsmith::test
