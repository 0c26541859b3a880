#include "resolve/outside.hpp"

#include <algorithm>

#include "resolve/temperature.hpp"
#include "tolsmith/core/lists.hpp"

namespace tolsmith {
namespace {

struct OutsideSizes {
  Table& table;
  const ModelClaims& claims;
  std::span<const Contributor> all;
  std::span<const std::optional<std::size_t>> places;

  OutsideSize::Piece piece(std::size_t index, double sign) const {
    const Contributor& own = all[index];
    const DrawnEntry& drawn = claims.entries[index];
    OutsideSize::Piece found{own.dimension.id, sign, places[index], {}, own.distribution};
    found.cpk = own.cpk;
    const Claim* claim = own.given ? &*own.given : nullptr;
    if (!places[index] && (claim == nullptr || claim->assumed)) {
      if (drawn.suggested && table.purpose == Purpose::review) claim = &drawn.suggested->claim;
      if (drawn.designers) claim = &drawn.designers->claim;
    }
    if (claim != nullptr) {
      found.deviations = claim->deviations;
      found.assumed = claim->assumed;
      found.suggested = !places[index] && claim->source == ToleranceSource::suggestion;
    } else {
      // ISO 2768-1 starts at 0.5 mm, and its classes end between 2 and 4 m.
      const double size = std::clamp(own.dimension.size, 0.5, 2000.0);
      const double general = general_tolerance(table.study->general_tolerance, size).value_or(0.5);
      const double half =
          (own.dimension.is_play() ? own.dimension.placement->dimension.play : general) / own.dimension.millimetres;
      found.deviations = {-std::max(half, own.least.value_or(0)), std::max(half, own.least.value_or(0))};
      found.general = !places[index] || table.purpose == Purpose::review;
    }
    if (own.entry != nullptr) add_once(table.outside_entries, own.entry);
    for (const StudyPart* part : own.stated != nullptr || own.least ? own.parts : std::vector<const StudyPart*>())
      add_once(table.outside_parts, part);
    return found;
  }

  std::vector<OutsideSize> of(const std::vector<std::size_t>& inputs, bool with_growth) const {
    return mapped(inputs, [&](std::size_t index) {
      const StackupDimension& dimension = claims.dimensions[index];
      OutsideSize size{dimension.nominal, dimension.is_angle() ? 1 : dimension.millimetres};
      const bool direct = places[index] || claims.entries[index].path.empty();
      for (const DrawnTerm& term : direct ? std::vector<DrawnTerm>{{index}} : claims.entries[index].path)
        size.pieces.push_back(piece(term.dimension, term.sign));
      if (with_growth) size.growth = growth_of(table, all[index]);
      return size;
    });
  }
};

}  // namespace

bool answers_for_a_limit(const Requirement& asked, const Stackup& rival) {
  const Limits limits = limits_on(rival.side, asked.limits);
  return !asked.has_limits() || asked.kind == RequirementKind::pattern || asked.tolerance || asked.deviations ||
         limits.min || limits.max;
}

void add_outside_sizes(Table& table, const Sources& sources, std::span<const Contributor> all,
                       std::span<const std::optional<std::size_t>> places) {
  const OutsideSizes sizes{table, sources.claims, all, places};
  for (std::size_t j = 0; j < sources.stackups.requirements.size(); ++j) {
    const Stackup& main = sources.stackups.requirements[j];
    if (main.neighbourhood) table.requirements[j].neighbours = sizes.of(main.neighbourhood->inputs(), false);
    for (std::size_t i = 0; i < main.rivals.size(); ++i) {
      const RivalId id{j, i};
      const auto is_it = [&](const ResolvedRequirement& each) { return each.rival == id; };
      if (main.rivals[i].miss > 0 && answers_for_a_limit(sources.study.requirements[j], main.rivals[i]) &&
          std::ranges::none_of(table.requirements, is_it))
        table.near_rivals.push_back({id, &main.rivals[i], sizes.of(main.rivals[i].inputs, true)});
    }
  }
}

}  // namespace tolsmith
