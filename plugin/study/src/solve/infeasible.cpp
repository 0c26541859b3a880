#include "solve/infeasible.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "solve/verdict.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/present/figures.hpp"

namespace tolsmith {
namespace {

std::string lost_to_temperature(const ResolvedRequirement& requirement) {
  const Thermal& thermal = *requirement.thermal;
  const auto at = [&](double shift, double temperature) {
    return fmt::format("{} at {} °C", with_unit(figure(requirement.mean + shift, 5), requirement.stackup.unit),
                       decimal(temperature));
  };
  return fmt::format(
      "its mean is {} and {}, which leaves no room within its limits. Change a nominal size, a material or those "
      "limits.",
      at(thermal.cold_shift, thermal.range.min), at(thermal.hot_shift, thermal.range.max));
}

std::string mean_outside(const ResolvedRequirement& requirement) {
  if (requirement.thermal) return lost_to_temperature(requirement);
  const bool low = requirement.limits.min && requirement.mean <= *requirement.limits.min;
  const Stackup& stackup = requirement.stackup;
  return fmt::format("its mean, {}{}, is not {} of {}. Change a nominal size, or that limit.",
                     with_unit(figure(requirement.mean, 6), stackup.unit),
                     requirement.mean == stackup.nominal
                         ? ""
                         : fmt::format(" (nominal {}, shifted by one-sided tolerances)", figure(stackup.nominal, 6)),
                     low ? "above its min" : "below its max",
                     figure(low ? *requirement.limits.min : *requirement.limits.max, 6));
}

std::string used_up(const Table& table, const ResolvedRequirement& requirement, const Budget& budget,
                    const std::vector<double>& least, std::string_view bound_name) {
  std::vector<Term> terms = budget.all_terms();
  std::ranges::stable_sort(
      terms, [&](const Term& a, const Term& b) { return a.weight * least[a.variable] > b.weight * least[b.variable]; });
  std::vector<std::string> culprits;
  for (const Term& term : terms) {
    const Contributor& own = table.contributors[term.variable];
    if (least[term.variable] == 0) continue;
    culprits.push_back(fmt::format("{} (±{}, {})", own.dimension.id, figure(least[term.variable]),
                                   own.dimension.is_play() ? "play"
                                   : own.given             ? "fixed"
                                                           : bound_name));
  }
  const std::string needed = figure(stack_up(budget, least), 4);
  const bool inflated = budget.stack == Stack::statistical && budget.inflation > 1;
  const Limits& limits = requirement.limits;
  const bool off_centre = limits.min && limits.max && (*limits.max - *limits.min) / 2 > requirement.tolerance * 1.001;
  return fmt::format(
      "it allows ±{}{}, but {} already stack{} up to ±{}{}. Allow more than ±{}, {}or tighten {}.",
      with_unit(figure(requirement.tolerance, 4), requirement.stackup.unit),
      (off_centre ? fmt::format(" about its mean of {}", figure(requirement.mean, 6)) : "") +
          (requirement.thermal ? " over the range of temperature" : ""),
      some_of(culprits), culprits.size() == 1 ? "s" : "", needed,
      inflated ? fmt::format(" {} of {}", requirement.asked->cpk ? "at a Cpk" : "with the inflation", budget.inflation)
               : "",
      needed, off_centre ? "centre the mean between the limits, " : "",
      culprits.size() == 1 ? "that tolerance" : "those tolerances");
}

std::string pattern_jam(const Table& table, const ResolvedRequirement& requirement, const std::vector<double>& least) {
  double room = requirement.tolerance;
  std::vector<std::string> zones;
  for (const Link& link : requirement.chain(Stack::worst_case)) {
    const StackupDimension& dimension = table.contributors[link.dimension].dimension;
    if (dimension.nominal != 0) room -= std::abs(link.sensitivity) * least[link.dimension];
    if (dimension.nominal == 0 && least[link.dimension] > 0)
      zones.push_back(fmt::format("{} takes {}", dimension.id, figure(least[link.dimension])));
  }
  if (room < 1e-9)
    return "at maximum material the holes leave their fasteners no room. Open them up, or change their tolerances.";
  return fmt::format(
      "at maximum material the holes leave {} for two zones, but {}. Open the holes up, or tighten that.",
      with_unit(figure(room), requirement.stackup.unit), listed(zones));
}

// Empty if each of the requirement's pins goes into its hole, with room for the tolerances that are yet to be chosen.
std::string jam_in(const Table& table, const ResolvedRequirement& requirement, const std::vector<double>& least) {
  if (requirement.fits.empty()) return {};
  const std::vector<Deviations> limits = table.limits(least);
  for (const std::size_t index : requirement.fits) {
    const Fit& fit = table.fits[index];
    const auto open = [&](std::size_t side) { return !table.contributors[side].given && least[side] == 0; };
    if (!fit.must_assemble || fit.least_clearance(limits) >= (open(fit.hole) || open(fit.pin) ? 1e-9 : -1e-12))
      continue;
    return jam_text(table, fit, limits) +
           ", so they may not assemble. Change a size or a tolerance; or if the fit is meant to grip, add a coaxial "
           "joint.";
  }
  return {};
}

}  // namespace

void require_feasible(const Table& table, const AllocationProblem& problem, std::string_view bound_name) {
  constexpr std::size_t most_named = 20;
  const std::vector<std::size_t> overdrawn = conflicts(problem);
  const std::vector<double> least = mapped(problem.variables, &Variable::least);

  std::string where, message;
  std::size_t count = 0;
  std::vector<std::size_t> named;  // each requirement once, however many of its rivals fail
  std::set<std::string> drawn;
  std::vector<std::string> floating;
  for (std::size_t j = 0; j < table.requirements.size(); ++j) {
    const ResolvedRequirement& requirement = table.requirements[j];
    if (requirement.rival && contains(named, requirement.rival->first)) continue;
    std::string why = jam_in(table, requirement, least);
    if (why.empty() && std::binary_search(overdrawn.begin(), overdrawn.end(), j)) {
      why = requirement.asked->kind == RequirementKind::pattern ? pattern_jam(table, requirement, least)
            : requirement.tolerance <= 0                        ? mean_outside(requirement)
                                         : used_up(table, requirement, problem.budgets[j], least, bound_name);
    }
    if (!why.empty()) named.push_back(requirement.rival ? requirement.rival->first : j);
    if (why.empty() || ++count > most_named) continue;
    const std::string place = requirement.asked->origin.at("tolerance");
    if (count == 1) where = place;
    message += fmt::format("{}{} cannot be met: {}", count == 1 ? "" : "\n" + place + ": ", requirement.title(), why);
    for (const Link& link : requirement.chain(Stack::worst_case)) {
      const Contributor& own = table.contributors[link.dimension];
      if (own.given && own.given->source == ToleranceSource::model) drawn.insert(own.dimension.id);
      if (own.dimension.is_play() && own.dimension.placement->dimension.tolerance)
        floating.push_back(own.dimension.placement->instance_name);
    }
  }
  if (count == 0) return;
  if (count > most_named) message += fmt::format("\n{} more requirements cannot be met.", count - most_named);
  if (!drawn.empty()) {
    message += fmt::format(
        "\nThe model's own PMI fixes {}. To allocate {} anew, put release = true at the top of the "
        "study, or in a [part] or [[dimension]].",
        some_of({drawn.begin(), drawn.end()}), drawn.size() == 1 ? "it" : "them");
  }
  throw Error(Fault::requirement, "infeasible", message, floating).at(where);
}

void refuse_unmet(const ResolvedRequirement& requirement, const RequirementResult& outcome) {
  if (outcome.overshoot == 0)
    throw Error(Fault::system, "internal",
                fmt::format("The allocation misses \"{}\". Please report this.", outcome.name));
  throw Error(
      Fault::requirement, "infeasible",
      fmt::format("\"{}\" cannot be met: it is curved, and with its fixed tolerances and bounds at their limits it {}.",
                  outcome.name,
                  std::isinf(outcome.overshoot)
                      ? "is undefined, so the parts would not fit together. Tighten those, or change a size"
                      : fmt::format("passes its own by {}. Widen it, or tighten those",
                                    with_unit(figure(outcome.overshoot), outcome.unit))))
      .at(requirement.asked->origin.at());
}

}  // namespace tolsmith
