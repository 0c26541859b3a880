// Whether a row of a stack-up sheet repeats the sum of others.
#pragma once

#include <span>

#include "sheet/sheet_term.hpp"

namespace tolsmith {

struct Likeness {
  bool size = false;       // it is their sum, to the digits that it is written with
  bool tolerance = false;  // it has their worst case or root sum of squares
  bool other = false;      // it has a tolerance that is neither
  bool opposed = false;    // it points against that sum, as a part does that they fill
  bool zero = false;       // its size is 0, as the sum of any offsets is
  bool varies = false;     // and it is named as a runout or a play

  bool repeats() const { return size && !(varies && other); }
  // As a note may, which gives their sum or only their tolerance.
  bool restates() const { return zero ? tolerance : size; }
};

// `others` may include the row itself.
Likeness likeness(const SheetTerm& row, std::span<const SheetTerm> others);

// To the last few of the rows above it, if it is their sum; a size of 0 never is.
Likeness likeness_to_last(const SheetTerm& row, std::span<const SheetTerm> above);

}  // namespace tolsmith
