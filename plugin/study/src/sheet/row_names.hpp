// What the words in a row of a stack-up sheet say of it.
#pragma once

#include <string>
#include <string_view>

namespace tolsmith {

enum class RowKind {
  size,
  maybe_sum,  // "Total rotor" and "Bolt clearance", which only their figures can tell
  gap,        // "Gap" and "End play"
  total,
  figure,  // "Worst case", "Max gap" and "Target"
};

RowKind row_kind(std::string_view name);

// A runout or a float, which needs no nominal.
bool names_a_variation(std::string_view name);

bool names_a_bought_part(std::string_view name);

// The cost model's name for a grade such as "Al 6061-T6", or else the text as it is.
std::string material_family(const std::string& text);

}  // namespace tolsmith
