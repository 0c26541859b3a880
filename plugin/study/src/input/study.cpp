// What makes a study sound, wherever it came from.
#include "tolsmith/study/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "input/checks.hpp"
#include "tolsmith/core/encoding.hpp"

namespace tolsmith {
namespace {

void check_pick(const Pick& pick, const Origin& owner) {
  const Origin origin = pick.where.empty() ? owner : Origin{pick.where};
  if (pick.at.has_value() == pick.face.has_value()) {
    throw origin.error({}, "name a face either by a point, at = [x, y, z], or by part and face.");
  }
  if (pick.face && pick.part.empty()) throw origin.error({}, "a face number needs its part. Add part = \"name\".");
  if (pick.contact && !pick.at) throw origin.error({}, "contact = true needs a point. Give at = [x, y, z].");
}

void check_magnitude(std::optional<double> value, const Origin& origin, std::string_view key) {
  if (std::abs(value.value_or(0)) <= 1e12) return;
  throw origin.error(key, fmt::format("{} has the value {}, but must be between -1e12 and 1e12.", key, *value));
}

void check_deviations(const Deviations& deviations, const Origin& origin) {
  check_magnitude(deviations.lower, origin, "tolerance");
  check_magnitude(deviations.upper, origin, "tolerance");
  if (deviations.middle() == 0) check_positive(deviations.upper, origin, "tolerance");
  if (deviations.half_width() >= 1e-12) return;
  throw origin.error(
      "tolerance",
      fmt::format("the tolerance's lower deviation, {}, must be below its upper one, {}. Swap or correct them.",
                  deviations.lower, deviations.upper));
}

void check_fixed_tolerance(const FixedTolerance& tolerance, const Origin& origin) {
  if (tolerance.geometric) {
    const GeometricTolerance& given = tolerance.specification;
    if (given.size < 0 || given.zone < 0)
      throw origin.error("tolerance", "a size or zone cannot be negative. Drop the sign.");
    check_positive(equivalent_tolerance(*tolerance.geometric, given), origin, "tolerance");
  } else if (tolerance.iso_class.empty()) {
    check_deviations(tolerance.deviations, origin);
  }
}

void check_between(std::optional<double> value, double least, double most, const Origin& origin, std::string_view key,
                   std::string_view hint) {
  if (!value || (*value >= least && *value <= most)) return;
  throw origin.error(key, fmt::format("{} is {}, but must be from {} to {}. {}", key, *value, least, most, hint));
}

void check_cpk(std::optional<double> value, const Origin& origin) {
  check_between(value, 0.1, 10, origin, "cpk", "1.33 is common.");
}

void check_expansion(std::optional<double> value, const Origin& origin) {
  check_between(value, -100, 1000, origin, "expansion", "It is in 10⁻⁶/K, so steel has 11.7.");
  if (!value || *value == 0 || std::abs(*value) >= 1e-3) return;
  throw origin.error("expansion", fmt::format("expansion is in 10⁻⁶/K. Write {:.6g} for {}.", 1e6 * *value, *value));
}

void check_temperature(const Study& study) {
  for (const auto& entry : study.expansions) check_expansion(entry.second, study.origin);
  if (!study.temperature) return;
  for (const double end : {study.temperature->min, study.temperature->max})
    check_between(end, -273.15, 1500, study.origin, "temperature", "It is in °C.");
  if (study.temperature->min > study.temperature->max)
    throw study.origin.error("temperature", "the temperature's min is above its max. Swap or correct them.");
}

// `may_be_exact`: a tolerance may be 0.
void check_settings(const Settings& settings, const Origin& origin, bool may_be_exact = false) {
  const bool exact = may_be_exact && settings.tolerance && settings.tolerance->deviations.half_width() == 0;
  if (settings.tolerance && !exact) check_fixed_tolerance(*settings.tolerance, origin);
  if (exact) check_magnitude(settings.tolerance->deviations.upper, origin, "tolerance");
  check_cpk(settings.cpk, origin);
  check_expansion(settings.expansion, origin);
  if (settings.min_tolerance != 0) check_positive(settings.min_tolerance, origin, "min_tolerance");
  check_positive(settings.max_tolerance, origin, "max_tolerance");
  if (settings.tolerance && (settings.min_tolerance || settings.max_tolerance)) {
    throw origin.error("tolerance", "a fixed tolerance is not allocated, so it takes no bounds. Remove it, or them.");
  }
  check_bounds(settings, origin);
}

void check_dimension(const StudyDimension& dimension, const Study& study) {
  const Origin& origin = dimension.origin;
  if (dimension.name.empty()) throw origin.error({}, "this dimension has no name. Give it one.");
  if (!dimension.leg && !(study.from_table && dimension.nominal == 0))
    check_positive(dimension.nominal, origin, "nominal");
  check_magnitude(dimension.nominal, origin, "nominal");
  check_positive(dimension.area, origin, "area");
  check_positive(dimension.leg, origin, "leg");
  check_settings(dimension.settings, origin, study.from_table);
  if (const double share = dimension.geometric_share.value_or(0); !(share >= 0 && share <= 1)) {
    throw origin.error("geometric_share",
                       "geometric_share is the zone's part of the tolerance. Give a value from 0 to 1.");
  }
  if (dimension.to && !dimension.from) throw origin.error("to", "to needs a from. For a diameter, give from alone.");
  if (dimension.from && study.model.empty())
    throw origin.error("from", "faces need a model. Add model = \"FILE.step\" at the top.");
  if (dimension.from) check_pick(*dimension.from, origin);
  if (dimension.to) check_pick(*dimension.to, origin);
  if (dimension.leg && (dimension.from || dimension.geometric || !dimension.nominal)) {
    throw origin.error("leg", "an angle is typed in: give its nominal in degrees, and no from or geometric.");
  }
  if (!dimension.nominal && study.model.empty()) {
    throw origin.error({}, fmt::format("dimension \"{}\" has no nominal. Add one.", dimension.name));
  }
}

void check_limits(const Requirement& requirement, LimitsAre limits_are) {
  const Origin& origin = requirement.origin;
  const Limits& limits = requirement.limits;
  const int forms =
      (requirement.tolerance ? 1 : 0) + (requirement.deviations ? 1 : 0) + (limits.min || limits.max ? 1 : 0);
  if ((forms > 1 || (forms == 0 && limits_are == LimitsAre::required)) &&
      requirement.kind != RequirementKind::pattern) {
    throw origin.error("tolerance", fmt::format("give \"{}\" either a tolerance (±), or min and max{}.",
                                                requirement.name, forms > 1 ? ", not both" : ""));
  }
  check_magnitude(limits.min, origin, "min");
  check_magnitude(limits.max, origin, "max");
  check_positive(requirement.tolerance, origin, "tolerance");
  if (requirement.deviations) check_deviations(*requirement.deviations, origin);
  if (!(limits.min.value_or(-INFINITY) < limits.max.value_or(INFINITY))) {
    throw origin.error("min", fmt::format("min, {}, must be below max, {}. Swap or correct them.",
                                          limits.min.value_or(NAN), limits.max.value_or(NAN)));
  }
}

void check_requirement(const Requirement& requirement, const Study& study) {
  const Origin& origin = requirement.origin;
  const std::string_view kind = name_in(requirement_kind_names, requirement.kind);
  const auto need = [&](std::string_view key, bool given, bool wanted) {
    if (given == wanted) return;
    throw origin.error(
        key, wanted ? fmt::format("\"{}\" is of kind {}, which needs {}. Add it.", requirement.name, kind, key)
                    : fmt::format("\"{}\" is of kind {}, which takes no {}. Remove it, or change the kind.",
                                  requirement.name, kind, key));
  };
  need("formula", !requirement.formula.empty(), requirement.kind == RequirementKind::formula);
  need("sensitivities", !requirement.sensitivities.empty(), requirement.kind == RequirementKind::linear);
  need("from", requirement.from.has_value(), requirement.on_model());
  need("to", requirement.to.has_value(), requirement.on_model());
  need("fastener", requirement.fastener && requirement.kind != RequirementKind::pattern, false);
  check_positive(requirement.fastener, origin, "fastener");
  need("constant", requirement.constant != 0 && requirement.kind != RequirementKind::linear, false);
  check_magnitude(requirement.constant, origin, "constant");
  check_cpk(requirement.cpk, origin);
  check_limits(requirement, study.limits_are);
  if (!requirement.on_model()) return;
  need("unit", !requirement.unit.empty(), false);
  if (study.model.empty()) {
    throw origin.error({},
                       fmt::format("\"{}\" needs a model. Add model = \"FILE.step\" at the top.", requirement.name));
  }
  check_pick(*requirement.from, origin);
  check_pick(*requirement.to, origin);
}

template <class Entry>
void check_names(const std::vector<Entry>& entries, std::string_view kind) {
  std::set<std::string_view> seen;
  for (const Entry& entry : entries) {
    if (seen.insert(entry.name).second) continue;
    throw entry.origin.error("name", fmt::format("there is already a {} named \"{}\". Rename one.", kind, entry.name));
  }
}

}  // namespace

std::string Origin::at(std::string_view key) const {
  const auto found = key_lines.find(key);
  const std::size_t number = found == key_lines.end() ? line : found->second;
  const std::string name = file.empty() ? "study" : file;
  return number == 0 ? name : fmt::format("{}:{}", name, number);
}

Error Origin::error(std::string_view key, std::string_view message) const {
  return Error(Fault::input, "bad-study", std::string(message)).at(at(key));
}

void check_positive(std::optional<double> value, const Origin& origin, std::string_view key) {
  if (!value || (*value >= 1e-12 && *value <= 1e12)) return;
  throw origin.error(key, fmt::format("{} is {}, but must be {}.", key, *value + 0.0,
                                      *value > 0 ? "between 1e-12 and 1e12" : "positive"));
}

void check_bounds(const Settings& settings, const Origin& origin) {
  if (settings.min_tolerance.value_or(0) <= settings.max_tolerance.value_or(INFINITY)) return;
  throw origin.error("min_tolerance",
                     fmt::format("min_tolerance, {}, is above max_tolerance, {}. Swap or correct them.",
                                 *settings.min_tolerance, *settings.max_tolerance));
}

std::filesystem::path Study::locate(const std::filesystem::path& path) const {
  std::filesystem::path found = source.parent_path() / path;
  std::string slashes = path.string();
  std::replace(slashes.begin(), slashes.end(), '\\', '/');  // as written on Windows
  std::error_code ignored;
  if (std::filesystem::exists(found, ignored)) return found;
  const Converted bytes = converted(path.string(), "UTF-8", "ISO-8859-1");  // see path_in_study()
  if (bytes.complete && std::filesystem::exists(source.parent_path() / bytes.text, ignored))
    return source.parent_path() / bytes.text;
  return source.parent_path() / slashes;
}

std::filesystem::path path_in_study(const std::filesystem::path& file, const std::filesystem::path& folder) {
  namespace fs = std::filesystem;
  std::error_code ignored;  // a link among the folders is followed, since ".." leads on from where it points
  fs::path path = fs::weakly_canonical(fs::absolute(file).parent_path(), ignored) / file.filename();
  const fs::path base = folder.empty() ? fs::path() : fs::weakly_canonical(fs::absolute(folder), ignored);
  if (base.has_relative_path() && *base.relative_path().begin() == *path.relative_path().begin())
    path = path.lexically_relative(base);
  // A study is UTF-8, so it spells a path that is not with a letter of Latin-1 for each byte.
  return converted(path.string(), "UTF-8").complete ? path.string() : converted(path.string(), "ISO-8859-1").text;
}

void overrule(Requirement& requirement, const Requirement& asked) {
  if (asked.stack == Stack::worst_case) requirement.stack = asked.stack;
  if (asked.cpk) requirement.cpk = asked.cpk;
  if (!asked.has_limits()) return;
  requirement.tolerance = asked.tolerance;
  requirement.deviations = asked.deviations;
  requirement.limits = asked.limits;
  requirement.assumed = false;
}

void check_study(const Study& study) {
  const auto is_costed = [](const StudyDimension& each) { return each.recorded.unit_cost.has_value(); };
  if (!study.cost_model.empty() && std::ranges::any_of(study.dimensions, is_costed))
    throw study.origin.error({}, "Tolsmith wrote this workbook, which has its own costs. Remove --cost-model.");
  if (!(study.inflation >= 1 && study.inflation <= 100)) {
    throw study.origin.error(
        "inflation",
        fmt::format("inflation is {}, but must be from 1 to 100. The usual value is 1.2.", study.inflation));
  }
  check_positive(study.shop_rate, study.origin, "shop_rate");
  check_positive(study.volume, study.origin, "volume");
  check_positive(study.contact_tolerance, study.origin, "contact_tolerance");
  check_temperature(study);
  for (const StudyPart& part : study.parts) {
    check_settings(part.settings, part.origin);
    if (part.process && part.role.value_or(Role::made) != Role::made)
      throw part.origin.error("process", "only a made part has a process. Remove it, or the role.");
    if (part.diameter_tolerance)
      check_fixed_tolerance(*part.diameter_tolerance, {part.origin.at("diameter_tolerance")});
  }
  for (const StudyDimension& dimension : study.dimensions) check_dimension(dimension, study);
  for (const Requirement& requirement : study.requirements) check_requirement(requirement, study);
  for (const Joint& joint : study.joints) {
    const Origin origin{joint.where};
    if (study.model.empty()) throw origin.error({}, "a joint needs a model. Add model = \"FILE.step\" at the top.");
    check_positive(joint.tolerance, origin, "tolerance");
    if (joint.tolerance && joint.kind != JointKind::fixed)
      throw origin.error({}, "only a fixed joint has a tolerance. Remove it, or change the kind.");
    check_pick(joint.from, origin);
    check_pick(joint.to, origin);
  }
  check_names(study.dimensions, "dimension");
  check_names(study.requirements, "requirement");
}

}  // namespace tolsmith
