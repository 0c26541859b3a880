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
    if (zone.matters && std::ranges::none_of(table.contributors, is_it))
      add_once(missing, fmt::format("{} times {}", figure(zone.sensitivity, 2), zone.id));
  }
  if (missing.empty()) return;
  table.warnings.push_back(
      {"zones-not-counted", fmt::format("{}: tilt and eccentricity are not counted, but would add {}. To count and "
                                        "allocate them, switch zones on (zones = true).",
                                        requirement.title(), some_of(missing))});
}

}  // namespace

void note_uncounted(Table& table, const ModelClaims& claims) {
  for (ResolvedRequirement& requirement : table.requirements) {
    note_doubts(table, claims, requirement);
    warn_of_zones(table, requirement);
  }
}

}  // namespace tolsmith
