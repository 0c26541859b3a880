// Whether given limits meet a requirement. Allocation and review both ask here.
#pragma once

#include "resolve/table.hpp"

namespace tolsmith {

struct Verdict {
  double stack_up = 0;  // ±, to set against the requirement's tolerance
  // That of `stack_up`. A statistical requirement also passes if its worst case fits.
  Stack stack = Stack::statistical;
  bool stack_fits = false;
  double overshoot = 0;               // see worst_case_overshoot()
  std::optional<std::size_t> jammed;  // a fit that must assemble, and may not

  bool met() const { return stack_fits && overshoot == 0 && !jammed; }
};

// ±: the inflated root sum of squares, or 3σ times the Cpk that the requirement is to reach.
double statistical_stack(const Table& table, const Requirement& asked, const Analysis& linear);

// Whether a statistical requirement may be met in the worst case instead. One with a Cpk to reach may not, and nor may
// one whose processes make parts outside their tolerances.
bool may_stack_worst_case(const Table& table, const ResolvedRequirement& requirement);

// `limits` has one entry for each contributor, as Table::limits() gives them.
Verdict judge(const Table& table, const ResolvedRequirement& requirement, std::span<const Deviations> limits);

// The requirement as a budget on the contributors' tolerances, in which a play grows with its free diameters.
Budget budget_of(const Table& table, const ResolvedRequirement& requirement, Stack stack);

// "Peg/diameter 10 (face 1) can be 0.02 mm too large for Base/diameter 10.2 (face 7)"
std::string jam_text(const Table& table, const Fit& fit, std::span<const Deviations> limits);

}  // namespace tolsmith
