// From a route to the dimensions that it depends on.
#pragma once

#include <set>

#include "chain/dimensioning.hpp"

namespace tolsmith::inline chains {

// What one end of a stage's constraints belongs to.
struct ChainEnd {
  FeatureRef feature;
  std::size_t stage = 0;
  std::optional<std::size_t> contact;  // unset for the gauge and its hold
};

struct TracedChain {
  ContactPath route;  // of all the stages together
  std::vector<Stage> stages;
  Scheme scheme;  // one term for each argument of the response
  std::vector<ChainEnd> ends;
  std::map<std::size_t, double> openings;  // ∂y/∂gap, for each loaded contact that only pushes
  bool held_parallel = false;              // the measured faces are, which its contacts alone would let tilt

  double value() const;
  // Its contacts that only push and that `other` lacks: those that are open where that one carries the load.
  std::vector<std::size_t> opened_by(const ContactPath& other) const;
};

struct TraceOptions {
  const Patterns& patterns;
  const Roles& roles;
  std::vector<std::size_t> batch_parts;
  std::set<std::size_t> direct_parts;  // dimensioned from an axis to a flat, even one with a mirror twin
  std::vector<std::string> named;      // see MeasureRequest
  bool tilts = false;                  // a pin's play counts even where it takes only a couple
};

// Throws Error "unsupported-pairing" or "undetermined", with a message that follows the requirement's name.
TracedChain trace(const ContactGraph& graph, const Wording& say, const Question& question, const ContactPath& route,
                  const TraceOptions& options);

// The travel from the stop where the value is least to the one where it is greatest. Throws the same.
TracedChain trace_float(const ContactGraph& graph, const Wording& say, const Question& question,
                        const ContactPath& lower, const ContactPath& upper, const TraceOptions& options);

// The value midway between those stops, with half of the travel as a play. Throws the same.
TracedChain trace_midway(const ContactGraph& graph, const Wording& say, const Question& question,
                         const ContactPath& lower, const ContactPath& upper, const TraceOptions& options);

}  // namespace tolsmith::inline chains
