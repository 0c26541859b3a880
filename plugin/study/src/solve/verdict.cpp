#include "solve/verdict.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "tolsmith/present/figures.hpp"

namespace tolsmith {

double statistical_stack(const Table& table, const Requirement& asked, const Analysis& linear) {
  return asked.cpk ? 3 * *asked.cpk * linear.sigma : table.study->inflation * linear.rss;
}

bool may_stack_worst_case(const Table& table, const ResolvedRequirement& requirement) {
  return !requirement.asked->cpk &&
         std::ranges::none_of(requirement.contributors, [&](const std::optional<std::size_t>& own) {
           return own && table.contributors[*own].weight(*requirement.asked, Stack::statistical) > 1;
         });
}

Verdict judge(const Table& table, const ResolvedRequirement& requirement, std::span<const Deviations> limits) {
  const std::vector<Scatter> inputs = requirement.scatter(table.contributors, limits);
  const Analysis linear = analyse(inputs, requirement.mean, requirement.limits);
  const auto fits = [&](double stack) { return stack <= requirement.tolerance * (1 + 1e-9); };

  Verdict verdict{statistical_stack(table, *requirement.asked, linear)};
  if (requirement.asked->stacking() == Stack::worst_case ||
      (!fits(verdict.stack_up) && fits(linear.worst_case) && may_stack_worst_case(table, requirement))) {
    verdict = {linear.worst_case, Stack::worst_case};
    verdict.overshoot = worst_case_overshoot(*requirement.stackup.response, inputs, requirement.limits);
  }
  if (!requirement.defined) verdict.overshoot = INFINITY;
  verdict.stack_fits = fits(verdict.stack_up);
  for (const std::size_t index : requirement.fits) {
    const Fit& fit = table.fits[index];
    if (fit.must_assemble && fit.least_clearance(limits) < -1e-9) verdict.jammed = index;
  }
  return verdict;
}

Budget budget_of(const Table& table, const ResolvedRequirement& requirement, Stack stack) {
  Budget budget{{}, requirement.tolerance, stack, requirement.asked->cpk.value_or(table.study->inflation)};
  for (const Link& link : requirement.chain(stack)) {
    TermSum sum{std::abs(link.sensitivity) * table.contributors[link.dimension].weight(*requirement.asked, stack),
                {{link.dimension, 1}}};
    const auto fit = std::ranges::find(table.fits, std::optional(link.dimension), &Fit::play);
    if (fit != table.fits.end()) {
      for (const std::size_t side : {fit->hole, fit->pin}) {
        if (!table.contributors[side].given) sum.terms.push_back({side, 0.5});
      }
    }
    if (sum.terms.size() > 1) {
      budget.sums.push_back(std::move(sum));
    } else if (sum.weight > 0) {
      budget.terms.push_back({link.dimension, sum.weight});
    }
  }
  return budget;
}

std::string jam_text(const Table& table, const Fit& fit, std::span<const Deviations> limits) {
  const StackupDimension &pin = table.contributors[fit.pin].dimension, &hole = table.contributors[fit.hole].dimension;
  const double excess = -fit.least_clearance(limits);
  return (excess > 1e-9
              ? fmt::format("{} can be {} too large for {}", pin.id, with_unit(figure(excess), pin.unit), hole.id)
              : fmt::format("{} has no clearance to spare in {}", pin.id, hole.id)) +
         (fit.growth.lower < 0 ? " over the range of temperature" : "");
}

}  // namespace tolsmith
