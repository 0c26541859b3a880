#include "sheet/grid.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace tolsmith {

const Cell& GridRow::operator[](std::size_t column) const {
  static const Cell empty;
  return column < cells.size() ? cells[column] : empty;
}

Origin Grid::origin(const GridRow& row, std::size_t column) const {
  const std::size_t line = turned ? column + 1 : row.line;
  if (name.empty()) return {file, line};
  return {fmt::format("{}:{}!{}{}", file, name,
                      column_letters(turned ? std::max<std::size_t>(row.line, 1) - 1 : column), line)};
}

std::string column_letters(std::size_t column) {
  return (column < 26 ? "" : column_letters(column / 26 - 1)) + static_cast<char>('A' + column % 26);
}

std::optional<Grid> turned_grid(const Grid& grid) {
  constexpr std::size_t most_lines = 200, most_columns = 1000;
  Grid turned{.file = grid.file, .name = grid.name, .delimiter = grid.delimiter, .turned = true};
  std::vector<GridRow> columns;
  for (const GridRow& row : grid.rows) {
    if (row.line > most_lines || row.cells.size() > most_columns) return std::nullopt;
    if (std::ranges::count_if(row.cells, [](const Cell& cell) { return !cell.text.empty(); }) == 1 &&
        !row[0].text.empty()) {
      turned.rows.push_back({0, {row[0]}});
      continue;
    }
    while (columns.size() < row.cells.size()) columns.push_back({columns.size() + 1});
    for (std::size_t i = 0; i < row.cells.size() && row.line > 0; ++i) {
      if (row[i].text.empty() && !row[i].error) continue;
      columns[i].cells.resize(std::max(row.line, columns[i].cells.size()));
      Cell& cell = columns[i].cells[row.line - 1] = row[i];
      std::swap(cell.width, cell.height);
    }
  }
  for (GridRow& column : columns) {
    if (!column.cells.empty()) turned.rows.push_back(std::move(column));
  }
  return turned;
}

}  // namespace tolsmith
