// What a model says of a study's dimensions: the designer's PMI, and what an earlier allocation suggested.
#pragma once

#include <string>
#include <vector>

#include "input/carried.hpp"
#include "resolve/table.hpp"
#include "tolsmith/geometry/drawn.hpp"

namespace tolsmith {

// A claim, and what has to be said if it counts.
struct DrawnClaim {
  Claim claim;
  std::vector<std::string> assumptions;
  std::vector<Warning> warnings;
  std::string frame;  // alike for geometric tolerances that are gauged together
};

// As DrawnDoubt, in words.
struct ClaimDoubt {
  std::string text;
  double harmless_within = 0;  // mm
};

struct DrawnEntry {
  std::optional<DrawnClaim> designers, suggested;
  std::vector<DrawnTerm> path;  // where the PMI gives it only as a sum of other dimensions
  std::vector<ClaimDoubt> doubts;
};

struct ModelClaims {
  std::vector<StackupDimension> dimensions;  // those of the stackups, then those that paths add
  std::vector<DrawnEntry> entries;           // one for each
  std::vector<Warning> warnings;             // of PMI that no dimension takes
  bool has_designers = false;
  DatumLetters letters;
};

// `earlier`: the model's record of its last allocation, if suggestions are to be read too. Without a model, or with no
// PMI, the answer has the stackups' dimensions and says nothing of them.
ModelClaims read_model_claims(const Study& study, const Stackups& stackups, const Pmi& pmi,
                              const AllocatedTolerances* earlier);

// What is broken or not understood, as warnings. With `broken` false, only the latter.
std::vector<Warning> pmi_warnings(const Pmi& pmi, bool broken);

}  // namespace tolsmith
