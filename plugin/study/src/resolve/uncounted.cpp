#include "resolve/uncounted.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tolsmith/present/figures.hpp"

namespace tolsmith {
namespace {

void note_doubts(const Table& table, const ModelClaims& claims, ResolvedRequirement& requirement) {
  for (std::size_t i = 0; i < requirement.contributors.size(); ++i) {
    const std::size_t input = requirement.stackup.inputs[i];
    const Contributor* own = requirement.contributors[i] ? &table.contributors[*requirement.contributors[i]] : nullptr;
    const bool limited = own != nullptr && own->given;
    if (!limited && !claims.dimensions[input].is_zone()) continue;
    const double width = limited ? 2 * own->given->deviations.half_width() * own->dimension.millimetres : 0;
    for (const ClaimDoubt& doubt : claims.entries[input].doubts) {
      if (width < doubt.harmless_within * (1 - 1e-9)) add_once(requirement.doubts, doubt.text);
    }
  }
}

void warn_of_zones(Table& table, const ResolvedRequirement& requirement) {
  std::vector<std::string> missing;
  for (const ChainZone& zone : requirement.stackup.zones) {
    const auto is_it = [&](const Contributor& own) { return own.dimension.id == zone.id; };
    if (zone.matters && std::ranges::any_of(table.contributors, is_it) == zone.of_play)
      add_once(missing, fmt::format("{} times {}{}", figure(zone.sensitivity, 2), zone.id,
                                    zone.of_play ? ", as its pin tilts" : ""));
  }
  if (missing.empty()) return;
  table.warnings.push_back(
      {"zones-not-counted", fmt::format("{}: tilt and eccentricity are not counted, but would add {}. To count and "
                                        "allocate them, switch zones on (zones = true).",
                                        requirement.title(), some_of(missing))});
}

// The zones that hold a pattern's holes only to each other, each with the frame that the model has it in.
struct FloatingZone {
  ResolvedRequirement* requirement = nullptr;
  const Contributor* zone = nullptr;
  std::string frame;
};

std::vector<FloatingZone> floating_zones(Table& table, const ModelClaims& claims) {
  std::vector<FloatingZone> found;
  for (ResolvedRequirement& requirement : table.requirements) {
    for (std::size_t i = 0; i < requirement.contributors.size(); ++i) {
      const Contributor* own =
          requirement.contributors[i] ? &table.contributors[*requirement.contributors[i]] : nullptr;
      if (own == nullptr || !own->given || !own->dimension.is_zone()) continue;
      const Zone& zone = own->dimension.placement->dimension.zone;
      const DrawnEntry& entry = claims.entries[requirement.stackup.inputs[i]];
      const auto& drawn = own->given->source == ToleranceSource::model ? entry.designers : entry.suggested;
      if (zone.of_pattern && zone.datums.size() == 1 && drawn) found.push_back({&requirement, own, drawn->frame});
    }
  }
  return found;
}

// Two patterns that join the same parts must go together at one shift of those parts.
void note_separate_patterns(Table& table, const ModelClaims& claims) {
  const auto plates = [](const FloatingZone& each) {
    const std::vector<std::size_t>& instances = each.requirement->stackup.route->instances;
    return std::minmax({instances.front(), instances.back()});
  };
  const std::vector<FloatingZone> zones = floating_zones(table, claims);
  for (const FloatingZone& one : zones) {
    for (const FloatingZone& other : zones) {
      const StackupDimension &first = one.zone->dimension, &second = other.zone->dimension;
      if (one.frame == other.frame || plates(one) != plates(other) ||
          first.placement->dimension.part != second.placement->dimension.part)
        continue;
      add_once(one.requirement->doubts,
               fmt::format("On {}, {} and {} are not gauged together, though they join the same parts. Give both the "
                           "same datums, and no separate requirement.",
                           first.part, one.zone->given->drawn, other.zone->given->drawn));
    }
  }
}

}  // namespace

void note_uncounted(Table& table, const ModelClaims& claims) {
  note_separate_patterns(table, claims);
  for (ResolvedRequirement& requirement : table.requirements) {
    note_doubts(table, claims, requirement);
    warn_of_zones(table, requirement);
  }
}

}  // namespace tolsmith
