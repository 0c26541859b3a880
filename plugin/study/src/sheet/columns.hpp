// Finds the table in a sheet, and decides what each of its columns is.
#pragma once

#include <map>
#include <span>

#include "sheet/grid.hpp"
#include "sheet/headings.hpp"
#include "tolsmith/study/input.hpp"
#include "tolsmith/study/tables.hpp"

namespace tolsmith {

struct SheetColumn {
  std::size_t index = 0;
  std::string heading, unit;
};

struct SheetTable {
  const Grid* grid = nullptr;
  std::span<const GridRow> rows;  // those under the header and its units
  std::map<Meaning, SheetColumn> columns;
  std::string unit;  // that a title or the nominals' heading gives; may be empty
  DecimalMark mark = DecimalMark::point;
  std::string reading;  // how each column was understood
  std::vector<Warning> warnings;

  bool has(Meaning meaning) const { return columns.contains(meaning); }
  // Empty if there is no such column.
  const Cell& cell(const GridRow& row, Meaning meaning) const;
  Origin origin(const GridRow& row, Meaning meaning) const;
};

struct HeaderRow {
  std::size_t row = 0;    // index in Grid::rows
  std::size_t score = 0;  // how many meanings it names; 0 if it has no column of sizes
};

HeaderRow find_header(const Grid& grid, const TableOptions& options);

// A number as a sheet may have it: "(1)" for −1, and with a unit after it, which is returned too.
std::pair<std::string, std::string> split_unit(const Cell& cell);
bool is_figure(const Cell& cell);

// Throws Error "bad-study" for a column that could change the answer and is not understood.
SheetTable table_in(const Grid& grid, std::size_t header, const TableOptions& options);

}  // namespace tolsmith
