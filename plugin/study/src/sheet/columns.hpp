// Decides what each column of a sheet's table is.
#pragma once

#include <map>

#include "sheet/table_extent.hpp"
#include "tolsmith/study/input.hpp"
#include "tolsmith/study/tables.hpp"

namespace tolsmith {

struct SheetColumn {
  std::size_t index = 0;
  std::string heading, unit;
};

struct SheetTable {
  const Grid* grid = nullptr;
  std::vector<GridRow> rows;
  std::map<Meaning, SheetColumn> columns;
  std::string unit;  // that a title or the nominals' heading gives; may be empty
  DecimalMark mark = DecimalMark::point;
  std::string reading;  // how each column was understood
  std::vector<std::string> left_out;
  std::vector<Warning> warnings;
  std::size_t header_line = 0;

  bool has(Meaning meaning) const { return columns.contains(meaning); }
  // Empty if there is no such column.
  const Cell& cell(const GridRow& row, Meaning meaning) const;
  Origin origin(const GridRow& row, Meaning meaning) const;
};

// Throws Error "bad-study" for a column that could change the answer and is not understood.
SheetTable table_in(const Grid& grid, std::size_t header, const TableOptions& options);

}  // namespace tolsmith
