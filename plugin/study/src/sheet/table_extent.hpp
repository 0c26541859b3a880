// Where the table lies in a sheet, among titles, notes and summaries.
#pragma once

#include "sheet/grid.hpp"
#include "sheet/headings.hpp"
#include "tolsmith/study/tables.hpp"

namespace tolsmith {

struct HeaderRow {
  std::size_t row = 0;    // index in Grid::rows
  std::size_t score = 0;  // how many meanings it names; 0 if it has no column of sizes
  bool toleranced = false;
};

HeaderRow find_header(const Grid& grid, const TableOptions& options);

// Turned, if its stack runs across it and none runs down.
Grid upright(Grid grid, const TableOptions& options);

// What --column says of a column, by its heading or its letter.
std::optional<Meaning> stated_meaning(const TableOptions& options, const Cell& heading, std::size_t index);

struct TableExtent {
  GridRow header;             // with any second row of headings merged in
  GridRow units;              // the row of units over or under it, if there is one
  std::vector<GridRow> rows;  // without what stands beside them
  StatedUnits stated;         // in titles and notes
  std::vector<std::string> left_out;
};

// An Error "bad-study". `divider` is what parts it from the first, such as "this header".
Error second_stack(const Origin& origin, std::string_view divider);

// Throws Error "bad-study" if the sheet has two stacks, or a CSV row has slipped.
TableExtent table_extent(const Grid& grid, std::size_t header, const TableOptions& options);

}  // namespace tolsmith
