// What an item of PMI measures on its part, checked against the part's geometry.
#pragma once

#include <set>
#include <vector>

#include "tolsmith/geometry/pmi.hpp"

namespace tolsmith {

// The distance between two features along a direction.
struct PmiSpan {
  std::size_t from = 0, to = 0;  // features
  Vec3 along;                    // a unit vector from one to the other
  double length = 0;
};

std::set<std::size_t> features_of(const Part& part, const PmiFaces& faces);

// Whether the item states that size, allowing for the rounding of its nominal and for a model drawn within its limits.
bool states_size(const PmiItem& item, double size);

// The cylinders or spheres whose diameter the item gives. A radius gives half of it.
std::set<std::size_t> diameters_of(const Part& part, const PmiItem& item);

// The distances that a location or a size between flats gives.
std::vector<PmiSpan> spans_of(const Part& part, const PmiItem& item);

// The distances from its datums that a position or profile tolerance holds along `along`, to half its zone and bonus.
std::vector<PmiSpan> zone_spans_of(const Part& part, const PmiItem& item, const Vec3& along);

}  // namespace tolsmith
