// The cells of a CSV file or of a workbook's sheets, before anything is made of them.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "tolsmith/study/study.hpp"

namespace tolsmith {

struct Cell {
  std::string text;                   // trimmed; for a formula, its last result
  bool number = false;                // a workbook holds it as one, so its decimal mark is the point
  std::string formula;                // as the file spells it; empty for a value
  bool error = false;                 // such as #REF!
  bool shows_plus = false;            // its number format puts a + before it
  bool struck = false;                // through
  std::size_t width = 1, height = 1;  // of the cells that are merged into it
};

struct GridRow {
  std::size_t line = 0;
  std::vector<Cell> cells;

  // An empty one beyond its end.
  const Cell& operator[](std::size_t column) const;
};

struct Grid {
  std::string file, name;     // a CSV file's has no name
  std::vector<GridRow> rows;  // without the empty ones
  char delimiter = 0;
  bool turned = false;  // its rows are the file's columns

  // "stack.csv:7", or "stack.xlsx:Sheet1!B7".
  Origin origin(const GridRow& row, std::size_t column = 0) const;
};

// "A" for 0, and "AA" for 26.
std::string column_letters(std::size_t column);

// With its rows for columns, but for titles, which come first. Nothing if it is too large to be a stack that runs
// across.
std::optional<Grid> turned_grid(const Grid& grid);

bool is_workbook(const std::filesystem::path& path);

// Of an .xlsx or .ods file. Throws Error "bad-study".
std::vector<Grid> read_workbook(const std::filesystem::path& path);

}  // namespace tolsmith
