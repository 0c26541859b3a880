// That the fasteners go in, as a chain: the room that is left on their diameter, which must not be negative.
#pragma once

#include "chain/dimensioning.hpp"
#include "pattern/hole_pattern.hpp"

namespace tolsmith::inline chains {

// Between the first two layers, with a rival for each other pair that could bind. Its dimensions are entered in the
// catalogue. Throws Error "no-datum".
Chain pattern_chain(const PatternSearch& search, const Patterns& patterns, const HolePattern& pattern,
                    const Fastener& fastener, DimensionCatalogue& catalogue);

// What the chain leaves out or guesses. Each message follows the requirement's name.
std::vector<Warning> pattern_warnings(const PatternSearch& search, const HolePattern& pattern,
                                      const Fastener& fastener);

}  // namespace tolsmith::inline chains
