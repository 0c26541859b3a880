// What a pin does in a hole of its own size. docs/fits.md gives the rules.
#pragma once

#include "statics/graph.hpp"
#include "tolsmith/geometry/measurement.hpp"

namespace tolsmith::inline chains {

// `graph` holds the parts by their roles.
FitDuty duty_of(const ContactGraph& graph, const Roles& roles, FeatureRef hole, FeatureRef pin);

}  // namespace tolsmith::inline chains
