#include "sheet/table_extent.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <span>

#include "sheet/figures.hpp"
#include "tolsmith/study/input.hpp"

namespace tolsmith {
namespace {

bool is_row_of_units(const GridRow& row) {
  const auto is_unit = [](const Cell& cell) { return !sheet_unit(cell.text).empty(); };
  return !has_figures(row) && std::ranges::any_of(row.cells, is_unit) &&
         !(heading_meaning(row[0].text).meaning == Meaning::unit && row.cells.size() == 2);
}

HeaderRow as_header(const GridRow& row, const TableOptions& options) {
  constexpr std::size_t most_columns = 200;
  if (has_figures(row)) return {};
  std::set<Meaning> meanings;
  for (std::size_t i = 0; i < std::min(row.cells.size(), most_columns); ++i) {
    const std::optional<Meaning> stated = row[i].text.empty() ? std::nullopt : stated_meaning(options, row[i], i);
    meanings.insert(stated ? *stated : heading_meaning(row[i].text).meaning.value_or(Meaning::ignore));
  }
  meanings.erase(Meaning::ignore);
  if (meanings.size() < 2 || std::ranges::none_of(meanings, holds_sizes)) return {};
  return {0, meanings.size(), std::ranges::any_of(meanings, [](Meaning each) {
            return each >= Meaning::tolerance && each <= Meaning::min;
          })};
}

// "Tolerance" over "Upper" and "Lower". False if the row is no such thing.
bool merge_headings(GridRow& header, const GridRow& under) {
  GridRow merged = header;
  merged.cells.resize(std::max(header.cells.size(), under.cells.size()));
  std::size_t sides = 0;
  for (std::size_t i = 0; i < under.cells.size(); ++i) {
    if (under[i].text.empty()) continue;
    const std::string& over =
        header[i].text.empty() && i > 0 && !under[i - 1].text.empty() ? header[i - 1].text : header[i].text;
    const std::size_t unit = std::min(over.find_first_of("(["), over.size());
    const std::string both(trimmed(over.substr(0, unit) + " " + under[i].text + " " + over.substr(unit)));
    merged.cells[i].text =
        heading_meaning(both).meaning || !heading_meaning(under[i].text).meaning ? both : under[i].text;
    sides += holds_sizes(heading_meaning(merged[i].text).meaning.value_or(Meaning::ignore)) ? 1 : 0;
  }
  if (sides < 2 || has_figures(under) || under[0].text == "#") return false;
  header = std::move(merged);
  return true;
}

bool same_words(const GridRow& one, const GridRow& other) {
  return std::ranges::equal(one.cells, other.cells, {}, &Cell::text, &Cell::text);
}

void note_units(const GridRow& row, StatedUnits& stated) {
  std::string text;
  for (const Cell& cell : row.cells) text += cell.text + " ";
  const StatedUnits own = units_stated(trimmed(text));
  if (stated.sizes.empty()) stated.sizes = own.sizes;
  if (stated.tolerances.empty()) stated.tolerances = own.tolerances;
}

// What stands past the last heading and an empty column is no part of the table.
void cut_beside(const Grid& grid, TableExtent& extent) {
  const std::size_t width = extent.header.cells.size();
  const bool apart = std::ranges::all_of(extent.rows, [&](const GridRow& row) { return row[width].text.empty(); });
  for (GridRow& row : extent.rows) {
    if (row.cells.size() <= width) continue;
    if (!apart && grid.delimiter != 0 &&
        has_figures(row)) {  // a comma in a name or a number has moved every later cell
      throw grid.origin(row).error(
          {}, fmt::format("this row has {} cells, but the header has {}. Put quotes around any cell that holds a '{}', "
                          "or give each column a heading.",
                          row.cells.size(), width, grid.delimiter));
    }
    if (!apart) continue;
    row.cells.resize(width);
    if (extent.left_out.empty() || !extent.left_out.back().starts_with("what"))
      extent.left_out.push_back("what stands right of column " + column_letters(width));
  }
}

}  // namespace

std::optional<Meaning> stated_meaning(const TableOptions& options, const Cell& heading, std::size_t index) {
  for (const auto& [column, meaning] : options.columns) {
    if (lower_case(trimmed(column)) == lower_case(heading.text) || column == column_letters(index))
      return static_cast<Meaning>(parse_keyword(meaning, meaning_names, "--column " + column));
  }
  return std::nullopt;
}

HeaderRow find_header(const Grid& grid, const TableOptions& options) {
  constexpr std::size_t most_title_rows = 50;
  HeaderRow best;
  for (std::size_t row = 0; row < std::min(grid.rows.size(), most_title_rows); ++row) {
    const HeaderRow own = as_header(grid.rows[row], options);
    if (own.score > best.score) best = {row, own.score, own.toleranced};
  }
  return best;
}

TableExtent table_extent(const Grid& grid, std::size_t header) {
  TableExtent extent{grid.rows[header]};
  std::size_t next = header + 1, titles = header;
  const auto follows = [&] { return next < grid.rows.size(); };
  if (follows() && !same_words(grid.rows[next], extent.header) && !is_row_of_units(grid.rows[next]) &&
      merge_headings(extent.header, grid.rows[next]))
    ++next;
  if (follows() && is_row_of_units(grid.rows[next])) {
    extent.units = grid.rows[next++];
  } else if (header > 0 && is_row_of_units(grid.rows[header - 1]) && grid.rows[header - 1].cells.size() > 1 &&
             grid.rows[header - 1][0].text.empty()) {
    extent.units = grid.rows[--titles];
  }
  for (const GridRow& title : std::span(grid.rows).first(titles)) note_units(title, extent.stated);
  for (; follows(); ++next) {
    const GridRow &row = grid.rows[next], &before = grid.rows[next - 1];
    if (same_words(row, grid.rows[header])) {
      if (extent.rows.empty() || (has_figures(before) && before.line + 1 == row.line)) continue;  // a new page
      throw grid.origin(row).error({},
                                   "a second stack starts here. Put it on a sheet or in a file of its own, or remove "
                                   "this header if the first goes on.");
    }
    if (!extent.rows.empty() && as_header(row, {}).score > 0) {
      extent.left_out.push_back(fmt::format("the table from row {} on", row.line));
      break;
    }
    extent.rows.push_back(row);
  }
  for (const GridRow& row : std::span(grid.rows).subspan(header + 1)) {
    if (!has_figures(row) && !is_row_of_units(row)) note_units(row, extent.stated);
  }
  cut_beside(grid, extent);
  return extent;
}

}  // namespace tolsmith
