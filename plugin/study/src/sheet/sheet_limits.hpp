// The limits that a sheet states for its stack, as "LSL 0.2" or "Requirement 0.5 ±0.1" do.
#pragma once

#include "sheet/columns.hpp"

namespace tolsmith {

// Gives them to a requirement that has none, and says so in the study. "Max gap" and the like are results, not limits.
void take_stated_limits(const SheetTable& table, Requirement& requirement, Study& study);

}  // namespace tolsmith
