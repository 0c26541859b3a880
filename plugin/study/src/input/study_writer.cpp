#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tolsmith/core/text.hpp"
#include "tolsmith/study/study.hpp"

namespace tolsmith {
namespace {

// The `key = value` pairs of one table. Values that are absent, empty or false are left out.
class TomlPairs {
 public:
  TomlPairs& raw(std::string_view key, std::string_view value) {
    pairs_.push_back(fmt::format("{} = {}", key, value));
    return *this;
  }
  TomlPairs& number(std::string_view key, std::optional<double> value) {
    return value ? raw(key, fmt::format("{}", *value)) : *this;
  }
  TomlPairs& text(std::string_view key, std::string_view value) {
    return value.empty() ? *this : raw(key, toml_string(value));
  }
  TomlPairs& flag(std::string_view key, bool value) { return value ? raw(key, "true") : *this; }

  template <class Enum, std::size_t Count>
  TomlPairs& keyword(std::string_view key, const std::array<std::string_view, Count>& names,
                     std::optional<Enum> value) {
    return value ? text(key, name_in(names, *value)) : *this;
  }

  TomlPairs& pick(std::string_view key, const std::optional<Pick>& value) {
    if (!value) return *this;
    TomlPairs pairs;
    if (value->at) pairs.raw("at", fmt::format("[{}, {}, {}]", value->at->x, value->at->y, value->at->z));
    pairs.text("part", value->part)
        .number("face", value->face)
        .flag("contact", value->contact)
        .flag("surface", value->surface);
    return raw(key, pairs.inline_table());
  }

  TomlPairs& deviations(std::string_view key, const Deviations& value) {
    return raw(key, TomlPairs().number("lower", value.lower).number("upper", value.upper).inline_table());
  }

  TomlPairs& tolerance(std::string_view key, const FixedTolerance& value) {
    if (!value.iso_class.empty()) return text(key, value.iso_class);
    if (!value.geometric)
      return value.deviations.middle() == 0 ? number(key, value.deviations.upper) : deviations(key, value.deviations);
    TomlPairs pairs;
    if (value.geometric != Geometric::location) pairs.number("size", value.specification.size);
    return raw(key, pairs.number(name_in(geometric_names, *value.geometric), value.specification.zone).inline_table());
  }

  TomlPairs& settings(const Settings& value) {
    text("material", value.material);
    if (value.tolerance) tolerance("tolerance", *value.tolerance);
    number("min_tolerance", value.min_tolerance).number("max_tolerance", value.max_tolerance);
    if (value.release) raw("release", *value.release ? "true" : "false");
    number("cpk", value.cpk).number("expansion", value.expansion);
    return keyword("distribution", distribution_names, value.distribution);
  }

  std::string inline_table() const { return "{ " + joined(", ") + " }"; }
  std::string lines() const { return pairs_.empty() ? "" : joined("\n") + "\n"; }

 private:
  std::string joined(std::string_view separator) const {
    std::string result;
    for (const std::string& pair : pairs_) result.append(result.empty() ? "" : separator).append(pair);
    return result;
  }

  std::vector<std::string> pairs_;
};

template <class Value>
std::optional<Value> unless_default(const Value& value, const Value& standard) {
  return value == standard ? std::nullopt : std::optional(value);
}

}  // namespace

std::string to_toml(const StudyPart& part) {
  TomlPairs pairs;
  pairs.settings(part.settings);
  if (part.diameter_tolerance) pairs.tolerance("diameter_tolerance", *part.diameter_tolerance);
  pairs.flag("batch", part.batch).flag("assumed", part.assumed);
  pairs.keyword("role", role_names, part.role).keyword("process", process_names, part.process);
  return fmt::format("[part.{}]\n{}", toml_string(part.name), pairs.lines());
}

std::string to_toml(const StudyDimension& dimension) {
  TomlPairs pairs;
  pairs.text("name", dimension.name).text("part", dimension.part).pick("from", dimension.from).pick("to", dimension.to);
  pairs.number("nominal", dimension.nominal).number("leg", dimension.leg).number("area", dimension.area);
  pairs.keyword("feature", feature_class_names, dimension.feature).settings(dimension.settings);
  pairs.keyword("geometric", geometric_names, dimension.geometric).number("geometric_share", dimension.geometric_share);
  return "[[dimension]]\n" + pairs.lines();
}

std::string to_toml(const Requirement& requirement) {
  TomlPairs pairs, terms;
  pairs.text("name", requirement.name).text("kind", name_in(requirement_kind_names, requirement.kind));
  pairs.pick("from", requirement.from).pick("to", requirement.to).text("formula", requirement.formula);
  for (const auto& [name, sensitivity] : requirement.sensitivities) {
    const auto more = requirement.further_uses.find(name);
    terms.raw(toml_string(name), more == requirement.further_uses.end()
                                     ? fmt::format("{}", sensitivity)
                                     : fmt::format("[{}, {}]", sensitivity, fmt::join(more->second, ", ")));
  }
  if (!requirement.sensitivities.empty()) pairs.raw("sensitivities", terms.inline_table());
  pairs.text("unit", requirement.unit).number("tolerance", requirement.tolerance);
  if (requirement.deviations) pairs.deviations("tolerance", *requirement.deviations);
  pairs.number("min", requirement.limits.min).number("max", requirement.limits.max);
  pairs.keyword("stack", stack_names, unless_default(requirement.stack, Stack::statistical));
  if (requirement.zones) pairs.raw("zones", *requirement.zones ? "true" : "false");
  pairs.number("fastener", requirement.fastener).number("cpk", requirement.cpk);
  pairs.number("constant", unless_default(requirement.constant, 0.0));
  return "[[requirement]]\n" +
         pairs.flag("overhang", requirement.overhang).flag("assumed", requirement.assumed).lines();
}

std::string to_toml(const Joint& joint) {
  TomlPairs pairs;
  pairs.text("kind", name_in(joint_kind_names, joint.kind)).pick("from", joint.from).pick("to", joint.to);
  return "[[joint]]\n" + pairs.number("tolerance", joint.tolerance).lines();
}

std::string to_toml(const Study& study) {
  const Study standard;
  TomlPairs pairs;
  pairs.number("format", 1).text("model", study.model.string()).text("units", name_in(units_names, study.units));
  pairs.text("material", study.material).text("cost_model", study.cost_model.string());
  pairs.number("inflation", unless_default(study.inflation, standard.inflation));
  pairs.number("shop_rate", unless_default(study.shop_rate, standard.shop_rate));
  pairs.number("volume", unless_default(study.volume, standard.volume));
  pairs.number("contact_tolerance", study.contact_tolerance).flag("standard_grades", study.standard_grades);
  pairs.keyword("general_tolerance", general_class_names,
                unless_default(study.general_tolerance, standard.general_tolerance));
  if (const std::optional<TemperatureRange>& range = study.temperature)
    pairs.raw("temperature", TomlPairs().number("min", range->min).number("max", range->max).inline_table());
  TomlPairs expansions;
  for (const auto& [material, expansion] : study.expansions) expansions.number(toml_string(material), expansion);
  if (!study.expansions.empty()) pairs.raw("expansion", expansions.inline_table());
  std::string text = pairs.flag("release", study.release).flag("zones", study.zones).lines();
  const auto append = [&](const auto& entries) {
    for (const auto& entry : entries) text += "\n" + to_toml(entry);
  };
  append(study.parts);
  append(study.dimensions);
  append(study.requirements);
  append(study.joints);
  return text;
}

}  // namespace tolsmith
