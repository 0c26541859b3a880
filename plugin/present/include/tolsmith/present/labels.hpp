// What people read in place of face numbers and catalogue text. docs/results.md gives the rules and examples.
#pragma once

#include <map>

#include "tolsmith/study/result.hpp"

namespace tolsmith {

// Such as "bore depth"; or "bore depth #2" if one before it in `all` has the same part, size and words.
std::string dimension_label(const Assembly& assembly, const PartDimension& own, std::span<const PartDimension> all);

// The share of a clearance that is left for tapped holes which are not modelled. It is a zone that can have no frame.
bool is_unseen_position(const PartDimension& own);

// From full names to short ones, which differ too. The order puts "Plate #2" before "Plate".
using ShortNames = std::map<std::string, std::string, std::greater<>>;
ShortNames short_names(const Result& result);
std::string with_short_names(std::string text, const ShortNames& names);

}  // namespace tolsmith
