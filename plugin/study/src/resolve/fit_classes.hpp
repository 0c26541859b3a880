// Gives ISO 286 classes to pairs that are drawn to one size, and to the holes of patterns. docs/fits.md has the rules.
#pragma once

#include <span>

#include "resolve/resolve.hpp"

namespace tolsmith {

// A requirement's chain, or one of its rivals.
struct AskedChain {
  const Requirement* asked = nullptr;
  const Stackup* stackup = nullptr;
};

// `all` has the stack-ups' dimensions, with the tolerances that the study and the model give. A review assumes a class
// only for a bought part. What is assumed is stated in the table.
void assume_fit_classes(Table& table, std::span<const AskedChain> chains, const Roles& roles,
                        const Departures& departures, std::span<Contributor> all);

}  // namespace tolsmith
