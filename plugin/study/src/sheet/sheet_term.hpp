// One row of a stack-up sheet as a term of its stack.
#pragma once

#include "sheet/columns.hpp"

namespace tolsmith {

// In the study's units.
struct SheetTerm {
  StudyDimension dimension;
  double sensitivity = 1;
  std::size_t quantity = 1;
  bool directed = false;  // its direction is written
  bool needs_direction = true;

  Deviations limits() const {
    if (!dimension.settings.tolerance) return {};
    const FixedTolerance& own = *dimension.settings.tolerance;
    return own.iso_class.empty() ? own.deviations
                                 : class_deviations(own.iso_class, *dimension.nominal).value_or(Deviations());
  }
};

// The column that has the row's size: its nominal, in either direction's column, or its max.
Meaning size_column(const SheetTable& table, const GridRow& row);

// Whether the row's own cells say which way it points, apart from the sign of its size.
bool has_direction(const SheetTable& table, const GridRow& row);

// Throws Error "bad-study", with the cell.
SheetTerm term_of(const SheetTable& table, const GridRow& row, Units units);

// Nothing if it has no tolerance, or is a note whose cells hold something else.
std::optional<SheetTerm> toleranced_term(const SheetTable& table, const GridRow& row, Units units);

// An Error "bad-study" that the row lacks that cell.
Error lacking(const SheetTable& table, const GridRow& row, Meaning meaning);

}  // namespace tolsmith
