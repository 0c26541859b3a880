// Whether a column that no figure is taken from could still change the answer.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "sheet/grid.hpp"
#include "sheet/headings.hpp"

namespace tolsmith {

// Each takes the column's cells in the rows that have a size, without the empty ones.

// It has numbers, signs, units or switches; or words such as "plus only" and "radius", unless `worked_in`, since other
// columns then hold what those words say.
struct WorkedIn {
  bool sides = false, factors = false;
};
bool may_act(std::span<const Cell> cells, WorkedIn worked_in);

// It says which of several stacks each row belongs to.
bool names_stacks(const std::string& heading, std::span<const Cell> cells);

// The meaning that a heading is a slip of the keys for.
std::optional<Meaning> misspelt_meaning(const std::string& heading);

}  // namespace tolsmith
