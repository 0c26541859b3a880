// The assumptions and warnings that a result calls for.
#pragma once

#include "resolve/table.hpp"

namespace tolsmith {

inline constexpr int finest_machined_grade = 5;

// Those that concern the requirements, whoever chose the tolerances.
void add_stack_remarks(const Table& table, Result& result);

// The verdict on optimising, and those that concern the suggested tolerances.
void add_allocation_remarks(const Study& study, Result& result);

// Whether one-sided tolerances are there to move its mean, as those of a fit that is drawn line to line are.
bool is_meant_off_nominal(const RequirementResult& requirement);

// Whether a simulation rejects far more than the linear stack predicts.
bool rejects_more(const Simulation& run, const RequirementResult& requirement);

}  // namespace tolsmith
