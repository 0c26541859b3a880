// Finds what a model's geometric tolerances make of a zone that a chain needs. docs/review.md gives the rules.
#pragma once

#include <optional>
#include <set>
#include <vector>

#include "tolsmith/geometry/drawn.hpp"

namespace tolsmith {

// The zone with the bonus that its modifiers give, for a feature at any size. `items` are those that may count on its
// part. Nothing if a modifier is not understood, or a size that it refers to has no tolerance.
std::optional<double> zone_with_bonus(const Part& part, const PmiItem& item, const std::vector<const PmiItem*>& items);

struct ZoneMatch {
  double zone = 0;
  std::vector<const PmiItem*> items;    // those that give it
  std::vector<const PmiItem*> fitting;  // all that bear on it and are understood, the looser ones too
};

// Of `items`, only the suggested ones or only the designer's give the zone.
std::optional<ZoneMatch> match_zone(const Part& part, const PartDimension& zone,
                                    const std::vector<const PmiItem*>& items, bool suggested);

}  // namespace tolsmith
