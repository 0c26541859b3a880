#include "tolsmith/present/phrases.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/present/figures.hpp"
#include "tolsmith/present/labels.hpp"

namespace tolsmith {
namespace {

bool only_sets_play(const Link& link, const Result& result) {
  const DimensionResult& dimension = result.dimensions[link.dimension];
  return link.sensitivity == 0 && dimension.placement && dimension.typed_kind() == DimensionKind::diameter;
}

bool has_no_frame(const DimensionResult& dimension) {
  return dimension.placement && is_unseen_position(dimension.placement->dimension);
}

}  // namespace

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string minutes(double value) { return fmt::format("{:.3f}", value); }

std::string rate(double fraction) {
  if (fraction >= 0.01) return figure(100 * fraction) + " %";
  return fraction > 0 && fraction < 1e-8 ? "under 0.01 ppm" : figure(1e6 * fraction, fraction < 1e-4 ? 2 : 3) + " ppm";
}

std::string value_of(double value, const RequirementResult& requirement) {
  const double room = std::isinf(requirement.tolerance) ? requirement.stack_up : std::abs(requirement.tolerance);
  const double scale = room > 0 ? room : 0.1;
  return decimal(value, std::clamp(3 - static_cast<int>(std::floor(std::log10(scale))), 0, 14));
}

std::string label_of(const DimensionResult& dimension, bool with_faces) {
  return with_faces && dimension.placement ? dimension.label + " (" + dimension.description + ")" : dimension.label;
}

std::string nominal_of(const DimensionResult& dimension) {
  if (dimension.is_zone() || has_no_frame(dimension)) return "";
  const int measured = dimension.typed_unit() == Unit::inch ? 4 : 3;
  const std::string value = decimal(dimension.nominal, dimension.placement ? measured : 6);
  return dimension.typed_kind() == DimensionKind::diameter ? "Ø" + value : dimension.is_angle() ? value + "°" : value;
}

std::string tolerance_of(const DimensionResult& dimension) {
  if (dimension.source == ToleranceSource::none) return "no tolerance";
  if (dimension.is_zone()) return frame_words(dimension);
  if (has_no_frame(dimension)) return fmt::format("Ø{} (P)", figure(dimension.deviations.upper, 4));
  const bool rounded = !dimension.fixed && round_down(dimension.suggested) == dimension.suggested;
  std::string text =
      rounded ? fmt::format("±{}", padded_figure(dimension.suggested, 2)) : deviations_text(dimension.deviations);
  if (dimension.is_angle()) text += "°";
  return dimension.iso_class.empty() ? text : dimension.iso_class + " " + text;
}

std::string limits_text(const DimensionResult& dimension, std::optional<Deviations> deviations) {
  const Deviations own = deviations.value_or(dimension.deviations);
  return dimension.is_zone() || has_no_frame(dimension) ? figure(own.upper, 4) : deviations_text(own);
}

std::string limits_of(const RequirementResult& requirement) {
  if (requirement.kind == RequirementKind::pattern) {
    const double spare = requirement.stated_limits().min.value_or(0);
    return "the fasteners go in" +
           (spare == 0 ? "" : " with " + with_unit(figure(spare), requirement.unit) + " to spare");
  }
  const auto shown = [&](double value) { return value_of(value, requirement); };
  const auto last = [&](double value) { return with_unit(shown(value), requirement.unit); };
  const Limits& limits = requirement.stated_limits();
  const bool centred =
      !requirement.thermal && limits.min && limits.max && *limits.max - *limits.min < 2.000001 * requirement.tolerance;
  const std::string nominal = requirement.mean == requirement.nominal ? "" : ", nominal " + shown(requirement.nominal);
  if (!limits.min && !limits.max) return fmt::format("no limits{}, mean {}", nominal, last(requirement.mean));
  if (centred) {
    const std::string text = fmt::format("{} ±{}", shown(requirement.mean), last(requirement.tolerance));
    return nominal.empty() ? text
                           : fmt::format("mean {} ({} to {}){}", text, shown(*limits.min), shown(*limits.max), nominal);
  }
  const std::string range = !limits.max   ? "at least " + last(*limits.min)
                            : !limits.min ? "at most " + last(*limits.max)
                                          : shown(*limits.min) + " to " + last(*limits.max);
  const std::string span = requirement.thermal
                               ? fmt::format(" from {} to {} °C", decimal(requirement.thermal->range.min),
                                             decimal(requirement.thermal->range.max))
                               : "";
  return fmt::format("{}{}{}, mean {}{}, which leaves {}", range, span, nominal, shown(requirement.mean),
                     requirement.thermal ? " at 20 °C" : "",
                     requirement.tolerance < 0 ? "no room" : "±" + shown(requirement.tolerance));
}

std::string callout_of(const DimensionResult& dimension, std::string_view gap) {
  if (dimension.is_play()) return "play " + tolerance_of(dimension);
  const std::string name = dimension.is_zone()       ? dimension.kind
                           : has_no_frame(dimension) ? "position"
                                                     : nominal_of(dimension);
  if (dimension.source == ToleranceSource::none) return name + ", no tolerance";
  const std::size_t count = dimension.placement ? dimension.placement->dimension.count : 1;
  return fmt::format("{}{}{}{}{}", count > 1 ? fmt::format("{}X ", count) : "", name, gap, tolerance_of(dimension),
                     dimension.typed_kind() == DimensionKind::over_pin ? " over pin" : "");
}

std::string cost_of(const DimensionResult& dimension) {
  if (dimension.source == ToleranceSource::none) return "unknown";
  if (!dimension.fixed) return minutes(dimension.suggested_cost);
  if (dimension.is_play()) return "play";
  if (dimension.source == ToleranceSource::fit && !dimension.assumed) return "standard";
  return dimension.source == ToleranceSource::model ? "in model" : dimension.assumed ? "ASSUMED" : "fixed";
}

std::string sensitivity_of(const Link& link, const Result& result) {
  return only_sets_play(link, result) ? "sets play" : signed_figure(link.sensitivity);
}

std::string share_of(const Link& link, const Result& result) {
  if (result.dimensions[link.dimension].source == ToleranceSource::none) return "unknown";
  if (link.in_rival) return "rival";
  return only_sets_play(link, result) ? "in play" : fmt::format("{:.0f} %", 100 * link.share);
}

std::string uses_of(const Link& link) { return link.uses > 1 ? fmt::format(" ×{}", link.uses) : ""; }

std::string stack_of(const RequirementResult& requirement) {
  if (requirement.kind == RequirementKind::pattern) return requirement.met ? "goes together" : "may not go together";
  return with_unit(value_of(requirement.mean, requirement) + " ±" + figure(requirement.stack_up), requirement.unit);
}

std::size_t free_count(const Result& result) {
  return std::ranges::count_if(result.dimensions, [](const DimensionResult& dimension) { return !dimension.fixed; });
}

std::string summary_of(const Result& result) {
  const std::size_t count = result.requirements.size(), free = free_count(result);
  const std::string met = count == 1   ? "The requirement is met"
                          : count == 2 ? "Both requirements are met"
                                       : fmt::format("All {} requirements are met", count);
  const bool fitted = std::ranges::count(result.dimensions, ToleranceSource::fit, &DimensionResult::source) > 0;
  if (free == 0) return met + (fitted ? " by standard fits." : " by the tolerances given.");
  return fmt::format("{} by {}{}, for {} minutes of machining per assembly.", met, counted(free, "tolerance"),
                     result.grades ? " in standard grades" : "", padded_figure(result.suggested_cost, 3));
}

std::string money_of(double minutes_each, const Result& result) {
  const double money = result.money(minutes_each);
  return result.money(result.methods[0].cost) < 100 ? fmt::format("{:.2f}", money) : whole(money);
}

std::string geometric_of(const DimensionResult& dimension) {
  const GeometricTolerance split =
      split_tolerance(*dimension.geometric, dimension.suggested, dimension.geometric_share);
  const auto safe = [](double value) { return value > 0 ? figure(round_down(value)) : "0"; };
  if (dimension.geometric == Geometric::location)
    return fmt::format("a basic dimension with a location zone of {}", figure(split.zone, 4));
  return fmt::format("size ±{} with {} {} {}", safe(split.size), name_in(geometric_names, *dimension.geometric),
                     safe(split.zone),
                     dimension.geometric == Geometric::straightness ? "at maximum material" : "regardless of size");
}

std::vector<std::string> all_assumptions(const Result& result, std::span<const RequirementResult> requirements) {
  std::vector<std::string> lines = result.assumptions;
  for (const RequirementResult& requirement : requirements) {
    for (const std::string& line : requirement.assumptions) add_once(lines, line);
  }
  return lines;
}

}  // namespace tolsmith
