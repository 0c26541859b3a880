#include <fmt/format.h>

#include <cmath>

#include "input/toml_table.hpp"
#include "tolsmith/study/input.hpp"
#include "tolsmith/study/study.hpp"

namespace tolsmith {
namespace {

std::optional<Pick> read_pick(const TomlTable& owner, std::string_view key) {
  if (!owner.has(key)) return std::nullopt;
  if (!owner.is_table(key)) {
    throw owner.origin().error(
        key, fmt::format("write {0} = {{ at = [x, y, z] }} or {0} = {{ part = \"name\", face = 1 }}.", key));
  }
  TomlTable table = *owner.table(key);
  table.expect({"at", "part", "face", "contact", "surface"}, key);
  Pick pick{.at = table.point("at"),
            .part = table.text("part").value_or(""),
            .contact = table.flag("contact"),
            .surface = table.flag("surface"),
            .where = owner.origin().at(key)};
  if (const std::optional<double> face = table.number("face")) {
    if (*face < 1 || *face > 1e9 || *face != std::floor(*face)) {
      throw table.origin().error("face", "face must be a whole number, counted from 1.");
    }
    pick.face = static_cast<std::size_t>(*face);
  }
  return pick;
}

Deviations read_deviations(const TomlTable& table) {
  if (!table.has("lower") || !table.has("upper") || table.keys().size() != 2) {
    throw table.origin().error(
        {}, "give the tolerance both deviations and nothing else, like { lower = -0.12, upper = 0 }.");
  }
  return {*table.number("lower"), *table.number("upper")};
}

FixedTolerance read_tolerance_table(TomlTable table) {
  table.expect({"lower", "upper", "size", "location", "straightness", "orientation"}, "tolerance");
  for (const Geometric kind : {Geometric::location, Geometric::straightness, Geometric::orientation}) {
    const std::optional<double> zone = table.number(name_in(geometric_names, kind));
    if (!zone) continue;
    const bool sized = kind != Geometric::location;
    if (table.has("size") != sized || table.keys().size() != (sized ? 2 : 1)) {
      throw table.origin().error({},
                                 "write a geometric tolerance as { location = t }, { size = T, straightness = t } or "
                                 "{ size = T, orientation = t }.");
    }
    return {.geometric = kind, .specification = {table.number("size").value_or(0), *zone}};
  }
  return {read_deviations(table)};
}

std::optional<FixedTolerance> read_fixed_tolerance(const TomlTable& table, std::string_view key) {
  if (table.is_table(key)) return read_tolerance_table(*table.table(key));
  if (table.is_text(key)) return parse_tolerance(*table.text(key), table.what(key));
  const std::optional<double> half_width = table.number(key);
  return half_width ? std::optional(FixedTolerance{{-*half_width, *half_width}}) : std::nullopt;
}

std::optional<double> read_bound(const TomlTable& table, std::string_view key) {
  if (!table.is_text(key)) return table.number(key);
  const FixedTolerance bound = parse_tolerance(*table.text(key), table.what(key));
  if (bound.iso_class.empty() && bound.deviations.middle() == 0) return bound.deviations.upper;
  throw table.origin().error(key, fmt::format("{} is a half-width. Write it like 0.05.", key));
}

Settings read_settings(TomlTable& table, std::vector<std::string_view> other_keys, std::string_view subject) {
  other_keys.insert(other_keys.end(), {"material", "tolerance", "min_tolerance", "max_tolerance", "distribution",
                                       "release", "cpk", "expansion"});
  table.expect(std::move(other_keys), subject);
  return {table.text("material").value_or(""),
          read_fixed_tolerance(table, "tolerance"),
          read_bound(table, "min_tolerance"),
          read_bound(table, "max_tolerance"),
          table.keyword<Distribution>("distribution", distribution_names),
          table.has("release") ? std::optional(table.flag("release")) : std::nullopt,
          table.number("cpk"),
          table.number("expansion")};
}

std::vector<StudyPart> read_parts(const TomlTable& study) {
  const auto misspelt = [&] {
    return study.origin().error("part", "start each part with a line like [part.\"Cover\"].");
  };
  if (!study.has("part")) return {};
  if (!study.is_table("part")) throw misspelt();
  const TomlTable all = *study.table("part");
  std::vector<StudyPart> parts;
  for (const std::string& name : all.keys()) {
    if (!all.is_table(name)) throw misspelt();
    TomlTable table = *all.table(name);
    const Settings settings =
        read_settings(table, {"batch", "diameter_tolerance", "assumed", "role", "process"}, "a [part]");
    parts.push_back({name, settings, table.flag("batch"), table.origin(),
                     read_fixed_tolerance(table, "diameter_tolerance"), table.flag("assumed"),
                     table.keyword<Role>("role", role_names), table.keyword<Process>("process", process_names)});
  }
  return parts;
}

StudyDimension read_dimension(TomlTable table) {
  const Settings settings = read_settings(
      table, {"name", "part", "nominal", "area", "feature", "leg", "from", "to", "geometric", "geometric_share"},
      "a [[dimension]]");
  return {.name = table.text("name").value_or(""),
          .part = table.text("part").value_or(""),
          .nominal = table.number("nominal"),
          .area = table.number("area"),
          .feature = table.keyword<FeatureClass>("feature", feature_class_names),
          .leg = table.number("leg"),
          .from = read_pick(table, "from"),
          .to = read_pick(table, "to"),
          .settings = settings,
          .geometric = table.keyword<Geometric>("geometric", geometric_names),
          .geometric_share = table.number("geometric_share"),
          .origin = table.origin()};
}

Requirement read_requirement(TomlTable table, std::size_t number) {
  table.expect({"name", "kind", "from", "to", "formula", "sensitivities", "unit", "tolerance", "min", "max", "stack",
                "assumed", "overhang", "zones", "fastener", "cpk", "constant"},
               "a [[requirement]]");
  const RequirementKind implied = table.has("formula")         ? RequirementKind::formula
                                  : table.has("sensitivities") ? RequirementKind::linear
                                                               : RequirementKind::distance;
  Requirement requirement{.name = table.text("name").value_or(fmt::format("requirement {}", number)),
                          .kind = table.keyword<RequirementKind>("kind", requirement_kind_names).value_or(implied),
                          .from = read_pick(table, "from"),
                          .to = read_pick(table, "to"),
                          .formula = table.text("formula").value_or(""),
                          .unit = table.text("unit").value_or(""),
                          .limits = {table.number("min"), table.number("max")},
                          .stack = table.keyword<Stack>("stack", stack_names).value_or(Stack::statistical),
                          .assumed = table.flag("assumed"),
                          .origin = table.origin(),
                          .overhang = table.flag("overhang"),
                          .zones = table.has("zones") ? std::optional(table.flag("zones")) : std::nullopt,
                          .fastener = table.number("fastener"),
                          .cpk = table.number("cpk"),
                          .constant = table.number("constant").value_or(0)};
  if (const std::optional<TomlTable> terms = table.table("sensitivities")) {
    for (const std::string& name : terms->keys()) {
      const std::vector<double> uses = terms->numbers(name);
      requirement.sensitivities[name] = uses[0];
      if (uses.size() > 1) requirement.further_uses[name].assign(uses.begin() + 1, uses.end());
    }
  }
  if (table.is_table("tolerance")) {
    requirement.deviations = read_deviations(table.table("tolerance")->expect({"lower", "upper"}, "tolerance"));
  } else if (table.is_text("tolerance")) {
    set_tolerance(requirement, *table.text("tolerance"), table.what("tolerance"));
  } else {
    requirement.tolerance = table.number("tolerance");
  }
  return requirement;
}

Joint read_joint(TomlTable table) {
  table.expect({"kind", "from", "to", "tolerance"}, "a [[joint]]");
  if (!table.has("kind") || !table.has("from") || !table.has("to"))
    throw table.origin().error({}, "a [[joint]] needs kind, from and to. Add what it lacks.");
  return {*table.keyword<JointKind>("kind", joint_kind_names), *read_pick(table, "from"), *read_pick(table, "to"),
          table.origin().at(), read_bound(table, "tolerance")};
}

void read_temperature(const TomlTable& table, Study& study) {
  if (const std::optional<TomlTable> materials = table.table("expansion")) {
    for (const std::string& name : materials->keys()) study.expansions[name] = *materials->number(name);
  }
  if (!table.has("temperature")) return;
  std::optional<TomlTable> range = table.is_table("temperature") ? table.table("temperature") : std::nullopt;
  if (!range || !range->expect({"min", "max"}, "temperature").has("min") || !range->has("max"))
    throw table.origin().error("temperature", "give both ends in °C, like temperature = { min = -20, max = 80 }.");
  study.temperature = {*range->number("min"), *range->number("max")};
}

}  // namespace

Study parse_study(std::string_view text, const std::filesystem::path& source) {
  return parse_study(text, source, LimitsAre::required);
}

Study parse_study(std::string_view text, const std::filesystem::path& source, LimitsAre limits_are) {
  TomlTable table = TomlTable::parse(text, source.string());
  table.expect({"format", "model", "units", "material", "inflation", "shop_rate", "volume", "cost_model",
                "contact_tolerance", "standard_grades", "general_tolerance", "release", "zones", "temperature",
                "expansion", "part", "dimension", "requirement", "joint"},
               "the study");
  check_format(table);
  Study study{.source = source,
              .model = table.text("model").value_or(""),
              .cost_model = table.text("cost_model").value_or(""),
              .contact_tolerance = table.number("contact_tolerance"),
              .standard_grades = table.flag("standard_grades"),
              .release = table.flag("release"),
              .parts = read_parts(table),
              .origin = table.origin(),
              .zones = table.flag("zones"),
              .limits_are = limits_are};
  read_temperature(table, study);
  if (table.has("units")) study.units = parse_units(*table.text("units"), table.what("units"));
  study.material = table.text("material").value_or(study.material);
  study.inflation = table.number("inflation").value_or(study.inflation);
  study.shop_rate = table.number("shop_rate").value_or(study.shop_rate);
  study.volume = table.number("volume").value_or(study.volume);
  study.general_tolerance =
      table.keyword<GeneralClass>("general_tolerance", general_class_names).value_or(study.general_tolerance);
  for (TomlTable& entry : table.tables("dimension")) study.dimensions.push_back(read_dimension(std::move(entry)));
  for (TomlTable& entry : table.tables("requirement")) {
    study.requirements.push_back(read_requirement(std::move(entry), study.requirements.size() + 1));
  }
  for (TomlTable& entry : table.tables("joint")) study.joints.push_back(read_joint(std::move(entry)));
  check_study(study);
  return study;
}

Study read_study(const std::filesystem::path& path, const std::string& encoding) {
  return read_study(path, encoding, LimitsAre::required);
}

Study read_study(const std::filesystem::path& path, const std::string& encoding, LimitsAre limits_are) {
  const DecodedText file = read_text_file(path, encoding);
  Study study = parse_study(file.text, path, limits_are);
  study.warnings = file.warnings;
  return study;
}

}  // namespace tolsmith
