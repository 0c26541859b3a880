#include "sheet/table_extent.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <span>

#include "sheet/figures.hpp"
#include "sheet/row_names.hpp"
#include "tolsmith/study/input.hpp"

namespace tolsmith {
namespace {

bool is_row_of_units(const GridRow& row) {
  const auto is_unit = [](const Cell& cell) { return !sheet_unit(cell.text).empty(); };
  return !has_figures(row) && std::ranges::any_of(row.cells, is_unit) &&
         !(heading_meaning(row[0].text).meaning == Meaning::unit && row.cells.size() == 2);
}

bool heads_sizes(const Cell& heading) {
  return holds_sizes(heading_meaning(heading.text).meaning.value_or(Meaning::ignore));
}

HeaderRow as_whole_header(const GridRow& row, const TableOptions& options) {
  constexpr std::size_t most_columns = 200;
  const auto is_sign = [](const Cell& cell) { return cell.text.empty() || direction_word(cell.text); };
  if (has_figures(row) || (row.cells.size() > 1 && std::ranges::all_of(std::span(row.cells).subspan(1), is_sign)))
    return {};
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

// Results or limits may start on the header's row, past an empty cell.
GridRow without_summary(const GridRow& row, const TableOptions& options) {
  std::size_t width = row.cells.size();
  for (std::size_t i = width; i-- > 0;) {
    if (row[i].text.empty() && i > 0 && !row[i - 1].text.empty()) width = i;
    if (!row[i].text.empty() && !is_figure(row[i]) && row_kind(row[i].text) < RowKind::gap) break;
    if (heading_meaning(row[i].text).meaning == Meaning::cpk || heading_meaning(row[i].text).meaning == Meaning::sigmas)
      break;
  }
  const GridRow cut{row.line, {row.cells.begin(), row.cells.begin() + static_cast<std::ptrdiff_t>(width)}};
  const bool more =
      std::ranges::any_of(std::span(row.cells).subspan(width), [](const Cell& cell) { return !cell.text.empty(); });
  return more && as_whole_header(cut, options).toleranced ? cut : row;
}

HeaderRow as_header(const GridRow& row, const TableOptions& options) {
  return as_whole_header(without_summary(row, options), options);
}

// "Part" and "Dir" may stand a row higher than "Nominal" and "Tol", which have their units over them.
bool lower_headings(const GridRow& over, TableExtent& extent) {
  GridRow header = extent.header, units;
  header.cells.resize(std::max(header.cells.size(), over.cells.size()));
  units.cells.resize(header.cells.size());
  for (std::size_t i = 0; i < over.cells.size(); ++i) {
    if (header[i].text.empty() && heading_meaning(over[i].text).meaning) {
      header.cells[i] = over[i];
    } else if (!sheet_unit(over[i].text).empty() && (i > 0 || heads_sizes(header[i]))) {
      for (std::size_t k = i; k < std::min(i + over[i].width, units.cells.size()); ++k) units.cells[k] = over[i];
    } else if (i == 0 && !over[i].text.empty()) {
      return false;  // a title
    }
  }
  if (over.line + 1 != header.line || has_figures(over)) return false;
  while (header.cells.size() > extent.header.cells.size() && header.cells.back().text.empty()) header.cells.pop_back();
  extent.header = std::move(header);
  if (extent.units.cells.empty()) extent.units = std::move(units);
  return true;
}

// Gives each row what is merged down into it. Where a row has nothing more than a lower deviation under the upper one,
// the two are one tolerance.
void unmerge(TableExtent& extent) {
  std::vector<GridRow> rows;
  for (GridRow& row : extent.rows) {
    const GridRow above = rows.empty() ? GridRow() : rows.back();
    const auto reaches = [&](std::size_t i) { return row[i].text.empty() && above.line + above[i].height > row.line; };
    const auto heads = [&](std::size_t i, Meaning meaning) {
      return heading_meaning(extent.header[i].text).meaning == meaning;
    };
    const std::size_t last = row.cells.size() - 1;
    const auto filled = std::ranges::count_if(row.cells, [](const Cell& cell) { return !cell.text.empty(); });
    bool same_size = false;
    for (std::size_t i = 0; i < above.cells.size(); ++i)
      same_size = same_size || (reaches(i) && (heads(i, Meaning::nominal) || heads(i, Meaning::max) ||
                                               heads(i, Meaning::adding) || heads(i, Meaning::subtracting)));
    if (same_size && heads(last, Meaning::tolerance) && figure_in(row[last]) &&
        figure_in(row[last]) < figure_in(above[last]) &&
        (figure_in(row[last]) <= 0 || row[last].text.starts_with('+')) && filled == 1) {
      rows.back().cells[last].text += "/" + row[last].text;
      rows.back().line = row.line;
      for (Cell& cell : rows.back().cells) cell.height = cell.height > 1 ? cell.height - 1 : 1;
      continue;
    }
    const bool is_own_size = !same_size && has_figures(row) && filled > 1;
    for (std::size_t i = 0; i < above.cells.size() && is_own_size; ++i) {
      if (!reaches(i)) continue;
      row.cells.resize(std::max(row.cells.size(), i + 1));
      row.cells[i] = above[i];
      row.cells[i].height -= row.line - above.line;
    }
    rows.push_back(std::move(row));
  }
  extent.rows = std::move(rows);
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
    sides += heads_sizes(merged[i]) ? 1 : 0;
  }
  if (sides < 2 || has_figures(under) || under[0].text == "#" || under[0].text.starts_with("--")) return false;
  header = std::move(merged);
  return true;
}

bool same_words(const GridRow& one, const GridRow& other) {
  return std::ranges::equal(one.cells, other.cells, {}, &Cell::text, &Cell::text);
}

// Whether two headers have their sizes and tolerances in the same columns.
bool same_sizes(const GridRow& one, const GridRow& other) {
  for (std::size_t i = 1; i < std::max(one.cells.size(), other.cells.size()); ++i) {
    if ((heads_sizes(one[i]) || heads_sizes(other[i])) &&
        heading_meaning(one[i].text).meaning != heading_meaning(other[i].text).meaning)
      return false;
  }
  return true;
}

bool names_a_result(const GridRow& row) {
  const auto label = std::ranges::find_if(row.cells, [](const Cell& cell) { return !cell.text.empty(); });
  return label != row.cells.end() && !heads_sizes(*label) &&
         (row_kind(label->text) >= RowKind::gap || Words(label->text).only("method analysis summary"));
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
    if (!apart && grid.delimiter != 0 && !grid.turned &&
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

Grid upright(Grid grid, const TableOptions& options) {
  const auto has_stack = [&](const Grid& each) {
    const HeaderRow header = find_header(each, options);
    return header.score > 0 && std::ranges::any_of(std::span(each.rows).subspan(header.row), has_figures);
  };
  std::optional<Grid> turned = has_stack(grid) ? std::nullopt : turned_grid(grid);
  return turned && find_header(*turned, options).toleranced && has_stack(*turned) ? std::move(*turned)
                                                                                  : std::move(grid);
}

Error second_stack(const Origin& origin, std::string_view divider) {
  return origin.error(
      {},
      fmt::format(
          "a second stack starts here. Put it on a sheet or in a file of its own, or remove {} if the first goes on.",
          divider));
}

TableExtent table_extent(const Grid& grid, std::size_t header, const TableOptions& options) {
  TableExtent extent{without_summary(grid.rows[header], options)};
  if (header + 1 < grid.rows.size() && !grid.rows[header + 1][extent.header.cells.size()].text.empty())
    extent.header = grid.rows[header];  // the empty cell is the second of a heading over two
  std::size_t next = header + 1, titles = header;
  const auto follows = [&] { return next < grid.rows.size(); };
  if (follows() && !same_words(grid.rows[next], extent.header) && !is_row_of_units(grid.rows[next]) &&
      merge_headings(extent.header, grid.rows[next]))
    ++next;
  if (follows() && is_row_of_units(grid.rows[next])) extent.units = grid.rows[next++];
  if (header > 0 && lower_headings(grid.rows[header - 1], extent) && is_row_of_units(extent.units)) --titles;
  for (const GridRow& title : std::span(grid.rows).first(titles)) note_units(title, extent.stated);
  for (; follows(); ++next) {
    const GridRow &row = grid.rows[next], &before = grid.rows[next - 1];
    if (same_words(row, grid.rows[header])) {
      if (extent.rows.empty() || (has_figures(before) && before.line + 1 == row.line)) continue;  // a new page
      throw second_stack(grid.origin(row), "this header");
    }
    if (!extent.rows.empty() && as_header(row, {}).score > 0) {
      if (same_sizes(row, grid.rows[header]) && next + 1 < grid.rows.size() && !names_a_result(row) &&
          !names_a_result(grid.rows[next + 1]))
        throw second_stack(grid.origin(row), "this header");
      extent.left_out.push_back(fmt::format("the table from row {} on", row.line));
      break;
    }
    extent.rows.push_back(row);
  }
  for (const GridRow& row : std::span(grid.rows).subspan(header + 1)) {
    if (!has_figures(row) && !is_row_of_units(row)) note_units(row, extent.stated);
  }
  cut_beside(grid, extent);
  unmerge(extent);
  return extent;
}

}  // namespace tolsmith
