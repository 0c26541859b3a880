// What follows from the contributors' limits: the plays, and where each requirement's mean and limits lie.
#pragma once

#include "resolve/table.hpp"

namespace tolsmith {

// A size may have no slope at its nominal and still matter, as the larger one in min(a, b) does. If it would at its
// general tolerance, it gets the slope of that chord, and so a tolerance. `all` has the stackup's dimensions.
void reveal_hidden_sizes(const Requirement& asked, Stackup& stackup, std::span<const Contributor> all,
                         GeneralClass general);

// Sets each play, the bounds that let a pin go in, and each requirement's limits and its mean, which one-sided
// tolerances move. This is the only place where those are worked out.
void set_limits(Table& table);

// Only the last of those, again, once a given tolerance has been moved.
void settle_means(Table& table);

}  // namespace tolsmith
