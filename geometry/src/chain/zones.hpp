// From the loads on each part of a chain to the geometric tolerances that they call for. docs/zones.md has the rules.
#pragma once

#include "chain/terms.hpp"

namespace tolsmith::inline chains {

// A completed zone on those features.
PartDimension zone_on(const Assembly& assembly, std::size_t part, DimensionKind kind,
                      const std::vector<std::size_t>& features, Zone zone);

// Finds the chain's zones, and returns them all. With `asked` they become terms, and each pin tilts in its play.
// Otherwise only those become terms on whose features the model's PMI has a geometric tolerance. A chain between two
// stops has none. With `asked`, throws Error "no-datum".
std::vector<ChainZone> add_zones(const ContactGraph& graph, const Wording& say, const Patterns& patterns, bool asked,
                                 TracedChain& chain);

// Says where a distance is taken, which matters once its faces tilt, and warns if its two picks are far apart.
void note_measured_point(const Wording& say, const Question& question, TracedChain& chain);

}  // namespace tolsmith::inline chains
