#include "pmi/entities.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "step/structure.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith {
namespace {

// A change of unit leaves 0.05 as 0.050000000000054.
double to_ten_digits(double value) {
  const std::string text = fmt::format("{:.10g}", value);
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value + 0.0;
}

bool looks_like_pmi(std::string_view type) {
  constexpr std::array<std::string_view, 7> words{"TOLERANCE", "DIMENSIONAL_", "DATUM",  "LIMITS_AND_FITS",
                                                  "ZONE_DEF",  "ANGULAR_",     "TEXTURE"};
  // Units, and the datums' features, which are only ever faces.
  if (type == "DIMENSIONAL_EXPONENTS" || type == "DATUM_FEATURE" || type == "DATUM") return false;
  return std::ranges::any_of(words, [&](auto word) { return type.find(word) != std::string_view::npos; });
}

}  // namespace

Referrers::Referrers(const StepFile& file, std::initializer_list<std::string_view> types, std::size_t attribute) {
  for (const EntityId id : entities_of(file, types)) {
    const StepValue entity = file.entity(id);
    for (const EntityId target : attributes_from(entity, *types.begin())[attribute].references()) {
      referrers_[target].push_back(id);
    }
  }
}

const std::vector<EntityId>& Referrers::of(EntityId id) const {
  static const std::vector<EntityId> none;
  const auto found = referrers_.find(id);
  return found == referrers_.end() ? none : found->second;
}

StepValue PmiEntities::take(EntityId id) {
  taken_.insert(id);
  return file_.entity(id);
}

std::string PmiEntities::word(const StepValue& value) const { return lower_case(file_.decode(value)); }

std::optional<double> PmiEntities::measure(EntityId id, bool angle) const {
  const StepValue entity = file_.entity(id);
  const StepValue& record = attributes_from(entity, "MEASURE_WITH_UNIT");
  const std::size_t first = record.text == "MEASURE_REPRESENTATION_ITEM" ? 1 : 0;  // after its name
  const StepValue& amount = record[first].kind == StepValue::Kind::record ? record[first][0] : record[first];
  const EntityId unit = record[first + 1].id;
  const std::optional<double> size = unit_size(file_, unit);
  if (amount.kind != StepValue::Kind::number || !size || !(std::abs(amount.number * *size) < 1e9) ||
      static_cast<bool>(file_.entity(unit).as("PLANE_ANGLE_UNIT")) != angle) {
    return std::nullopt;
  }
  const bool degrees = angle && std::abs(*size - 1) < 1e-5;  // files give π/180 to a few digits
  return to_ten_digits(amount.number * (degrees ? 1 : *size));
}

void PmiEntities::count_unread(std::map<std::string, std::size_t>& counts) const {
  for (const std::string& type : file_.types()) {
    if (!looks_like_pmi(type)) continue;
    for (const EntityId id : file_.of_type(type)) {
      if (!taken_.contains(id)) ++counts[type];
    }
  }
  for (const EntityId id : file_.of_type("PROPERTY_DEFINITION")) {
    const std::string name = word(file_.entity(id)[0]);
    if (name == "semantic text" || name.starts_with("surface texture") || name == "default tolerances") ++counts[name];
  }
  count_graphics(counts);
}

void PmiEntities::count_graphics(std::map<std::string, std::size_t>& counts) const {
  std::set<EntityId> graphics = entities_of(
      file_, {"DRAUGHTING_CALLOUT", "ANNOTATION_OCCURRENCE", "ANNOTATION_CURVE_OCCURRENCE",
              "ANNOTATION_TEXT_OCCURRENCE", "DRAUGHTING_ANNOTATION_OCCURRENCE", "TESSELLATED_ANNOTATION_OCCURRENCE"});
  const auto contents = [&](EntityId id) { return file_.entity(id).as("DRAUGHTING_CALLOUT").references(); };
  for (const EntityId callout : file_.of_type("DRAUGHTING_CALLOUT")) {
    for (const EntityId occurrence : contents(callout)) graphics.erase(occurrence);
  }
  const Referrers links(file_,
                        {"DRAUGHTING_MODEL_ITEM_ASSOCIATION", "DRAUGHTING_MODEL_ITEM_ASSOCIATION_WITH_PLACEHOLDER"}, 4);
  const std::set<EntityId> datums =
      entities_of(file_, {"DATUM", "DATUM_FEATURE", "DATUM_TARGET", "PLACED_DATUM_TARGET_FEATURE"});
  const auto presents_something = [&](EntityId link) {
    const EntityId presented = file_.entity(link)[2].id;
    return taken_.contains(presented) || datums.contains(presented);
  };
  const auto is_linked = [&](EntityId piece) { return std::ranges::any_of(links.of(piece), presents_something); };
  for (const EntityId graphic : graphics) {
    std::vector<EntityId> pieces = contents(graphic);
    pieces.push_back(graphic);
    if (std::ranges::any_of(pieces, is_linked)) continue;
    // The set of curves is named for the kind of annotation.
    const StepValue occurrence = file_.entity(pieces.front());
    const std::vector<EntityId> styled = attributes_from(occurrence, "STYLED_ITEM").references();
    const StepValue curves = file_.entity(styled.empty() ? 0 : styled.back());
    const std::string kind = word(attributes_from(curves, "REPRESENTATION_ITEM")[0]);
    ++counts["graphic only: " + (kind.empty() ? "annotation" : kind)];
  }
}

}  // namespace tolsmith
