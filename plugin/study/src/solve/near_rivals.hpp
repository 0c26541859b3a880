// Whether a support that misses could still take the load, at the tolerances that its parts have.
#pragma once

#include "resolve/table.hpp"

namespace tolsmith {

// The scatter of each piece of a size about 0, with the contributors at `limits`.
std::vector<Scatter> scatter_of(const OutsideSize& size, std::span<const Deviations> limits);

// Those that would take their requirement out of its limits, and that tolerances can cure: not those that only guessed
// ones make bind. In a review, those that the tolerances which are there make bind, or that were allocated.
std::vector<RivalId> rivals_to_tolerance(const Table& table, std::span<const Deviations> limits);

// "may-bind", for each requirement that has one which would.
std::vector<Warning> may_bind_warnings(const Table& table, std::span<const Deviations> limits);

// Those that could take the load at the given tolerances, in order.
std::vector<RivalId> binding_rivals(const Table& table);

}  // namespace tolsmith
