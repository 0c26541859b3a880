#pragma once

#include <vector>

#include "tolsmith/geometry/scan.hpp"

namespace tolsmith {

struct ScannedTerm {
  const PartDimension* dimension = nullptr;
  double sensitivity = 0;  // over its uses, the root sum of squares with the sign of their sum
};

// Each dimension of a finding's chain once, in order.
std::vector<ScannedTerm> terms_of(const Scan& scan, const ScanFinding& finding);

// Findings are counted by place, before merging.
struct ScanCounts {
  std::size_t determined = 0, ambiguous = 0, undetermined = 0, fits = 0;
  std::size_t others = 0;  // steps, protrusions, closed loops, centre distances and patterns that are determined
};
ScanCounts count_findings(const Scan& scan);

}  // namespace tolsmith
