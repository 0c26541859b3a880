// The one place that decides each dimension's limits, its bounds and who set them.
#pragma once

#include <map>
#include <set>
#include <string>

#include "resolve/model_claims.hpp"

namespace tolsmith {

// Everything that a table is made from. It is only read.
struct Sources {
  const Study& study;
  const Stackups& stackups;
  const ModelClaims& claims;
};

// Where a table is to differ from what its sources say. The texts are ids of dimensions.
struct Departures {
  std::string direct;                    // kept, although the model gives it only through others
  std::set<std::string> tightened;       // allocated, although they have assumed tolerances
  std::set<RivalId> near;                // toleranced, although they miss
  std::map<std::string, int> fit_steps;  // of diameters whose classes are to be finer; see FitQuery
};

// The table refers to the study. Throws Error "bad-study", "unknown-part" or "no-dimensions".
Table resolve(const Sources& sources, Purpose purpose, const Departures& departures = {});

}  // namespace tolsmith
