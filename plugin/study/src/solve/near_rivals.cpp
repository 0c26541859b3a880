#include "solve/near_rivals.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "solve/verdict.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/present/figures.hpp"
#include "tolsmith/present/phrases.hpp"

namespace tolsmith {
namespace {

using Piece = OutsideSize::Piece;

// The share of its room that the rival's stack takes, with only the pieces that count.
double share_of_room(const Table& table, const NearRival& rival, std::span<const Deviations> limits,
                     const std::function<bool(const Piece&)>& counts) {
  const ResolvedRequirement& main = table.requirements[rival.id.first];
  std::vector<Scatter> inputs;
  double mean = rival.stackup->nominal, growth = 0;
  for (std::size_t i = 0; i < rival.sizes.size(); ++i) {
    growth += rival.stackup->slopes[i].value * rival.sizes[i].growth;
    const std::vector<Scatter> pieces = scatter_of(rival.sizes[i], limits);
    for (std::size_t k = 0; k < pieces.size(); ++k) {
      if (!counts(rival.sizes[i].pieces[k])) continue;
      Scatter& input = inputs.emplace_back(pieces[k]);
      input.sensitivity *= rival.stackup->slopes[i].value;
      mean += input.sensitivity * input.mean;
    }
  }
  const TemperatureRange range = table.study->temperature.value_or(TemperatureRange());
  const auto [down, up] = std::minmax(
      {growth * (range.min - TemperatureRange::reference), growth * (range.max - TemperatureRange::reference)});
  const Limits own =
      Thermal{.limits = limits_on(rival.stackup->side, main.stated_limits()), .shifts = {down, up}}.narrowed();
  const Analysis linear = analyse(inputs, mean, own);
  double stack =
      main.asked->stacking() == Stack::worst_case ? linear.worst_case : statistical_stack(table, *main.asked, linear);
  if (may_stack_worst_case(table, main)) stack = std::min(stack, linear.worst_case);
  return own.margin(mean) > 0 ? stack / own.margin(mean) : INFINITY;
}

// In a review: the model has suggestions that are there for its sake, and nothing in it is a guess.
bool was_allocated(const NearRival& rival) {
  bool suggested = false;
  for (const OutsideSize& size : rival.sizes) {
    for (const Piece& piece : size.pieces) {
      if (piece.general || piece.assumed) return false;
      suggested = suggested || piece.suggested;
    }
  }
  return suggested;
}

bool binds(const Table& table, const NearRival& rival, std::span<const Deviations> limits) {
  return share_of_room(table, rival, limits, [](const Piece&) { return true; }) > 1 + 1e-9;
}

}  // namespace

std::vector<Scatter> scatter_of(const OutsideSize& size, std::span<const Deviations> limits) {
  return mapped(size.pieces, [&](const Piece& piece) {
    const Deviations& own = piece.contributor && !piece.general ? limits[*piece.contributor] : piece.deviations;
    return Scatter{own.middle(), own.half_width(), piece.sign, piece.distribution, false, piece.cpk};
  });
}

std::vector<RivalId> rivals_to_tolerance(const Table& table, std::span<const Deviations> limits) {
  const std::vector<Deviations> given = table.limits();
  const auto is_stated = [](const Piece& piece) { return !piece.general && !piece.assumed; };
  const auto is_fixed = [](const Piece& piece) { return !piece.general; };
  std::vector<RivalId> found;
  for (const NearRival& rival : table.near_rivals) {
    if (was_allocated(rival)) found.push_back(rival.id);
    if (was_allocated(rival) || !binds(table, rival, limits)) continue;
    const double stated = share_of_room(table, rival, given, is_stated),
                 fixed = share_of_room(table, rival, given, is_fixed);
    if (stated > 1 + 1e-9 || (table.purpose != Purpose::review && (fixed < 0.8 || fixed == stated)))
      found.push_back(rival.id);
  }
  return found;
}

std::vector<RivalId> binding_rivals(const Table& table) {
  const std::vector<Deviations> limits = table.limits();
  std::vector<RivalId> found;
  for (const NearRival& rival : table.near_rivals) {
    if (binds(table, rival, limits)) found.push_back(rival.id);
  }
  return found;
}

std::vector<Warning> may_bind_warnings(const Table& table, std::span<const Deviations> limits) {
  std::map<std::size_t, std::vector<const NearRival*>> binding;
  for (const NearRival& rival : table.near_rivals) {
    if (binds(table, rival, limits)) binding[rival.id.first].push_back(&rival);
  }
  std::vector<Warning> warnings;
  for (const auto& [index, rivals] : binding) {
    std::vector<std::string> loose;
    for (const NearRival* rival : rivals) {
      for (const OutsideSize& size : rival->sizes) {
        for (const Piece& piece : size.pieces) {
          if (piece.general || piece.assumed)
            add_once(loose, fmt::format("{} {}", piece.id, deviations_text(piece.deviations)));
        }
      }
    }
    const Stackup& nearest = *rivals[0]->stackup;
    warnings.push_back(
        {"may-bind", fmt::format("\"{}\": {} misses by only {}{}, and could take the load and the value out of its "
                                 "limits. Widen that gap, or give closer tolerances than the general or usual ones{}.",
                                 table.requirements[index].asked->name, path_text(nearest.route->instance_names),
                                 with_unit(figure(nearest.miss), nearest.unit),
                                 rivals.size() > 1 ? fmt::format(" (it is the nearest of {})", rivals.size()) : "",
                                 loose.empty() ? "" : ": " + listed(loose))});
  }
  return warnings;
}

}  // namespace tolsmith
