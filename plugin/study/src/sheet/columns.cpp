#include "sheet/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith {
namespace {

std::optional<double> figure_in(const Cell& cell) {
  const std::string text = split_unit(cell).first;
  if (text.find_first_of("0123456789") == std::string::npos) return std::nullopt;
  for (const DecimalMark mark : {DecimalMark::point, DecimalMark::comma}) {
    try {
      return parse_number(text, {}, mark);
    } catch (const Error&) {
      continue;
    }
  }
  return std::nullopt;
}

// What --column says of it, by its heading or its letter.
std::optional<Meaning> stated_meaning(const TableOptions& options, const Cell& heading, std::size_t index) {
  for (const auto& [column, meaning] : options.columns) {
    if (lower_case(trimmed(column)) == lower_case(heading.text) || column == column_letters(index))
      return static_cast<Meaning>(parse_keyword(meaning, meaning_names, "--column " + column));
  }
  return std::nullopt;
}

bool holds_sizes(Meaning meaning) { return meaning >= Meaning::nominal && meaning <= Meaning::min; }

class ColumnReader {
 public:
  ColumnReader(const Grid& grid, std::size_t header, const TableOptions& options)
      : grid_(grid),
        header_(grid.rows[header]),
        options_(options),
        table_{&grid, std::span(grid.rows).subspan(header + 1)} {
    for (const GridRow& title : std::span(grid.rows).first(header)) read_title(title);
  }

  SheetTable run() {
    take_headings();
    for (const GridRow& row : table_.rows) {
      if (std::ranges::count_if(row.cells, is_figure) > 0 && row.cells.size() > 1 &&
          (body_.empty() || is_like(*body_[0], row)))
        body_.push_back(&row);
    }
    for (std::size_t i = 0; i < found_.size(); ++i) settle_by_cells(i);
    choose_names();
    for (std::size_t i = 0; i < found_.size(); ++i) enter(i);
    settle_sides();
    find_mark();
    if (table_.has(Meaning::nominal) && !table_.columns[Meaning::nominal].unit.empty())
      table_.unit = table_.columns[Meaning::nominal].unit;
    word_it();
    return std::move(table_);
  }

 private:
  // The rows of the stack have figures in the same first column. Totals and notes need not.
  static bool is_like(const GridRow& first, const GridRow& row) {
    return is_figure(row[std::ranges::find_if(first.cells, is_figure) - first.cells.begin()]);
  }

  void read_title(const GridRow& title) {
    for (const Cell& cell : title.cells) {
      const std::string text = lower_case(cell.text);
      const bool inches = text.find("inches") != std::string::npos || text.find("(in)") != std::string::npos ||
                          text.ends_with(": in") || text.ends_with(": inch") || sheet_unit(text) == "inch";
      if (inches && text.find("mm") == std::string::npos) table_.unit = "inch";
    }
  }

  // A row of units under the header is part of it.
  void take_headings() {
    std::size_t width = header_.cells.size();
    for (const GridRow& row : grid_.delimiter == 0 ? table_.rows : std::span<const GridRow>())
      width = std::max(width, row.cells.size());
    const GridRow* units = table_.rows.empty() ? nullptr : table_.rows.data();
    const auto is_unit = [](const Cell& cell) { return !sheet_unit(cell.text).empty(); };
    if (units != nullptr &&
        (std::ranges::any_of(units->cells, is_figure) || std::ranges::none_of(units->cells, is_unit)))
      units = nullptr;
    for (std::size_t i = 0; i < width; ++i) {
      ColumnHeading& heading = found_.emplace_back(heading_meaning(header_[i].text));
      if (units != nullptr && is_unit((*units)[i])) heading.unit = sheet_unit((*units)[i].text);
      const std::optional<Meaning> stated = stated_meaning(options_, header_[i], i);
      if (stated) heading = {stated, false, heading.unit};
      if (stated) stated_.insert(i);
    }
    if (units != nullptr) table_.rows = table_.rows.subspan(1);
    if (stated_.size() < options_.columns.size())
      throw grid_.origin(header_).error({},
                                        "a --column names no column of this header. Give its heading or its letter.");
  }

  template <class Test>
  bool all_cells(std::size_t i, const Test& test) const {
    const auto filled = [&](const GridRow* row) { return !(*row)[i].text.empty(); };
    return std::ranges::any_of(body_, filled) &&
           std::ranges::all_of(body_, [&](const GridRow* row) { return !filled(row) || test((*row)[i]); });
  }

  bool has_figures(std::size_t i) const {
    return 2 * std::ranges::count_if(body_, [&](const GridRow* row) { return is_figure((*row)[i]); }) >
           std::ranges::count_if(body_, [&](const GridRow* row) { return !(*row)[i].text.empty(); });
  }

  bool counts_rows(std::size_t i) const {
    double next = 1;
    return body_.size() > 2 && all_cells(i, [&](const Cell& cell) { return figure_in(cell) == next++; });
  }

  bool has_firm(Meaning meaning) const {
    return std::ranges::any_of(found_,
                               [&](const ColumnHeading& each) { return each.meaning == meaning && !each.vague; });
  }

  void settle_by_cells(std::size_t i) {
    ColumnHeading& heading = found_[i];
    const auto is_sign = [](const Cell& cell) {
      return direction_word(cell.text) || std::abs(figure_in(cell).value_or(0)) == 1;
    };
    const auto is_class = [](const Cell& cell) { return contains(feature_class_names, plain_word(cell.text)); };
    if (heading.meaning == Meaning::direction && !stated_.contains(i) && has_figures(i) && !all_cells(i, is_sign))
      heading.meaning = Meaning::sensitivity;
    if (!heading.meaning && (counts_rows(i) && i < 2)) heading.meaning = Meaning::ignore;
    if (!heading.vague) return;
    if (heading.meaning == Meaning::tolerance && all_cells(i, is_sign)) heading.meaning = Meaning::direction;
    if (heading.meaning == Meaning::nominal && (!has_figures(i) || (counts_rows(i) && has_firm(Meaning::nominal))))
      heading.meaning = Meaning::name;
    if (heading.meaning == Meaning::nominal && has_firm(Meaning::nominal) &&
        plain_word(header_[i].text).starts_with('m'))
      heading.meaning = Meaning::ignore;  // the mean of its limits
    const bool named = std::ranges::count(found_, Meaning::name, &ColumnHeading::meaning) > 0;
    const bool classes = std::ranges::any_of(body_, [&](const GridRow* row) { return is_class((*row)[i]); });
    if (heading.meaning == Meaning::feature && !classes && !(named && has_firm(Meaning::area)))
      heading.meaning = Meaning::name;
  }

  // Of several columns that name the rows, the one that says most; with none, the part's.
  void choose_names() {
    std::optional<std::pair<std::tuple<bool, bool, bool, std::size_t>, std::size_t>> best;
    for (std::size_t i = 0; i < found_.size(); ++i) {
      const std::optional<Meaning> meaning = found_[i].meaning;
      if (meaning != Meaning::name && meaning != Meaning::part && (meaning || i > 1 || has_figures(i))) continue;
      std::size_t letters = 0;
      for (const GridRow* row : body_) letters += (*row)[i].text.size();
      const std::pair rank(std::tuple(meaning == Meaning::name && !found_[i].vague, !has_figures(i) && meaning,
                                      meaning == Meaning::name, letters),
                           i);
      if (letters > 0 && !all_cells(i, [](const Cell& cell) { return direction_word(cell.text); }))
        best = std::max(best.value_or(rank), rank);
      if (meaning == Meaning::name) found_[i].meaning = Meaning::ignore;
    }
    if (best) found_[best->second].meaning = Meaning::name;
  }

  std::string title_of(std::size_t i) const {
    return header_[i].text.empty() ? "column " + column_letters(i) : fmt::format("\"{}\"", header_[i].text);
  }

  [[noreturn]] void ask_about(std::size_t i, std::string_view trouble, std::string_view choices) const {
    throw grid_.origin(header_, i)
        .error({}, fmt::format("{}{} {}. Say what it is with --column {}=MEANING, which is {}.",
                               header_[i].text.empty() ? "" : "the column ", title_of(i), trouble, column_letters(i),
                               choices));
  }

  void enter(std::size_t i) {
    const ColumnHeading& heading = found_[i];
    if (!heading.meaning) return set_aside(i);
    if (heading.meaning == Meaning::ignore) return;
    const bool length = holds_sizes(*heading.meaning) || heading.meaning == Meaning::min_tolerance ||
                        heading.meaning == Meaning::max_tolerance;
    if (length && !heading.unit.empty() && heading.unit != "deg" && millimetres_in(heading.unit) == 0)
      throw grid_.origin(header_, i)
          .error({}, fmt::format("the column {} must be a length. Correct its unit.", title_of(i)));
    const auto [entry, fresh] =
        table_.columns.try_emplace(*heading.meaning, SheetColumn{i, header_[i].text, heading.unit});
    if (!fresh)
      ask_about(i, fmt::format("means the same as {}", title_of(entry->second.index)), "ignore for one of the two");
  }

  // Words of the user's own change no figure, but numbers, signs, units and switches might.
  void set_aside(std::size_t i) {
    const auto acts = [](const Cell& cell) {
      return direction_word(cell.text) || yes_or_no(cell.text) || !sheet_unit(cell.text).empty() ||
             is_tolerance_class(cell.text);
    };
    const auto has_digits = [&](const GridRow* row) { return is_figure((*row)[i]) || (*row)[i].text.starts_with("±"); };
    const std::vector<std::string> names(meaning_names.begin(), meaning_names.end());
    const std::string word = plain_word(header_[i].text);
    const std::optional<std::string> nearest = word.size() > 4 ? nearest_word(word, names) : std::nullopt;
    const bool misspelt =
        nearest && std::ranges::count(found_, named<Meaning>(meaning_names, *nearest), &ColumnHeading::meaning) == 0;
    if (misspelt || std::ranges::any_of(body_, has_digits) || all_cells(i, acts)) {
      ask_about(i,
                "is not understood, and could change the answer" +
                    (misspelt ? fmt::format(". Did you mean \"{}\"? If not", *nearest) : ""),
                "one of " + listed(names));
    }
    if (!header_[i].text.empty())
      table_.warnings.push_back({"ignored-column", fmt::format("{}: the column {} was ignored.",
                                                               grid_.origin(header_, i).at(), title_of(i))});
  }

  std::vector<std::array<double, 3>> sides_beside_nominals(Meaning high, Meaning low) const {
    std::vector<std::array<double, 3>> all;
    for (const GridRow* row : body_) {
      const auto a = figure_in(table_.cell(*row, high)), b = figure_in(table_.cell(*row, low));
      if (a && b) all.push_back({*a, *b, std::abs(figure_in(table_.cell(*row, Meaning::nominal)).value_or(*a))});
    }
    return all;
  }

  void rename(Meaning from, Meaning to) {
    if (!table_.has(from)) return;
    if (table_.has(to)) ask_about(table_.columns[from].index, "means the same as another", "ignore for one of the two");
    found_[table_.columns[from].index].meaning = to;
    table_.columns[to] = table_.columns.extract(from).mapped();
  }

  bool is_stated(Meaning meaning) { return table_.has(meaning) && stated_.contains(table_.columns[meaning].index); }

  // "Upper" and "lower" may be limits or deviations, and a lower deviation may be written without its sign.
  void settle_sides() {
    using enum Meaning;
    const auto are_limits = [&](Meaning high, Meaning low) {
      double off = 0;
      for (const auto& [a, b, size] : sides_beside_nominals(high, low))
        off += std::abs(std::abs(a) - size) - std::abs(a);
      return off < 0;
    };
    if (table_.has(upper) && table_.has(minus)) rename(upper, plus);
    if (table_.has(plus) && table_.has(lower)) rename(plus, upper);
    if (table_.has(upper) && !is_stated(upper) && !is_stated(lower) && are_limits(upper, lower)) {
      rename(upper, max);
      rename(lower, min);
    } else if (table_.has(max) && table_.has(nominal) && !is_stated(max) && !sides_beside_nominals(max, min).empty() &&
               !are_limits(max, min)) {
      rename(max, upper);
      rename(min, lower);
    }
    const auto sides = sides_beside_nominals(upper, lower);
    const auto has_sign = [&](const GridRow* row) { return table_.cell(*row, lower).text.starts_with('+'); };
    const bool unsigned_lower = !is_stated(lower) && std::ranges::none_of(body_, has_sign) &&
                                std::ranges::none_of(sides, [](const auto& each) { return each[1] < 0; }) &&
                                std::ranges::any_of(sides, [](const auto& each) { return each[1] > 0; });
    if (unsigned_lower &&
        std::ranges::none_of(sides, [](const auto& each) { return each[1] > 0 && each[1] >= each[0]; }))
      ask_about(table_.columns[lower].index, "has no signs, so its figures may lie above the nominal or below it",
                "minus for below, or lower for above");
    if (unsigned_lower) {
      rename(upper, plus);
      rename(lower, minus);
    }
    for (const auto& [high, low] : {std::pair(plus, minus), std::pair(upper, lower), std::pair(max, min)}) {
      if (table_.has(high) != table_.has(low))
        ask_about(table_.columns[table_.has(high) ? high : low].index, "has no column for the other side",
                  "tolerance or ignore; or add that column");
    }
    if (!table_.has(nominal) && !table_.has(max))
      throw grid_.origin(header_).error(
          {}, "the column \"nominal\" is missing. Add it, or min and max; or name it with --column.");
  }

  // Spreadsheets write semicolons because their decimal mark is the comma, but people write them with points too.
  void find_mark() {
    std::set<DecimalMark> seen;
    for (const GridRow& row : table_.rows) {
      for (const auto& [meaning, column] : table_.columns) {
        if (meaning > Meaning::part && !row[column.index].number)
          seen.insert(evident_mark(split_unit(row[column.index]).first));
      }
    }
    seen.erase(DecimalMark::unknown);
    table_.mark = seen.size() == 1                          ? *seen.begin()
                  : !seen.empty() || grid_.delimiter == ';' ? DecimalMark::unknown
                                                            : DecimalMark::point;
  }

  void word_it() {
    std::vector<std::string> used, others;
    for (std::size_t i = 0; i < found_.size(); ++i) {
      const ColumnHeading& each = found_[i];
      if (each.meaning.value_or(Meaning::ignore) != Meaning::ignore) {
        used.push_back(fmt::format("{} as {}{}", title_of(i), name_in(meaning_names, *each.meaning),
                                   each.unit.empty() ? "" : " in " + each.unit));
      } else if (!header_[i].text.empty()) {
        others.push_back(title_of(i));
      }
    }
    table_.reading = fmt::format("The columns{} are read so: {}.{}",
                                 grid_.name.empty() ? "" : fmt::format(" of the sheet \"{}\"", grid_.name),
                                 listed(used), others.empty() ? "" : " Not used: " + listed(others) + ".");
  }

  const Grid& grid_;
  const GridRow& header_;
  const TableOptions& options_;
  SheetTable table_;
  std::vector<ColumnHeading> found_;
  std::set<std::size_t> stated_;
  std::vector<const GridRow*> body_;
};

}  // namespace

const Cell& SheetTable::cell(const GridRow& row, Meaning meaning) const {
  return row[has(meaning) ? columns.at(meaning).index : SIZE_MAX];
}

Origin SheetTable::origin(const GridRow& row, Meaning meaning) const {
  return grid->origin(row, has(meaning) ? columns.at(meaning).index : 0);
}

std::pair<std::string, std::string> split_unit(const Cell& cell) {
  std::string text = plain_signs(cell.text);
  const std::size_t end = text.find_last_of("0123456789") + 1;
  const std::string unit = end > 0 ? sheet_unit(text.substr(end)) : "";
  if (!unit.empty()) text.resize(end);
  for (const std::string_view sign : {"⌀", "Ø", "ø"}) {
    if (text.starts_with(sign)) text.erase(0, sign.size());
  }
  if (text.size() > 2 && text.front() == '(' && text.back() == ')') text = "-" + text.substr(1, text.size() - 2);
  return {text, unit};
}

bool is_figure(const Cell& cell) { return cell.number || figure_in(cell).has_value(); }

HeaderRow find_header(const Grid& grid, const TableOptions& options) {
  constexpr std::size_t most_title_rows = 50, most_columns = 200;
  HeaderRow best;
  for (std::size_t row = 0; row < std::min(grid.rows.size(), most_title_rows); ++row) {
    std::set<Meaning> meanings;
    for (std::size_t i = 0; i < std::min(grid.rows[row].cells.size(), most_columns); ++i) {
      const Cell& cell = grid.rows[row][i];
      const std::optional<Meaning> stated =
          is_figure(cell) || cell.text.empty() ? std::nullopt : stated_meaning(options, cell, i);
      meanings.insert(stated ? *stated : heading_meaning(cell.text).meaning.value_or(Meaning::ignore));
    }
    meanings.erase(Meaning::ignore);
    const bool heads =
        std::ranges::any_of(meanings, holds_sizes) && std::ranges::none_of(grid.rows[row].cells, is_figure);
    if (heads && meanings.size() > std::max<std::size_t>(best.score, 1)) best = {row, meanings.size()};
  }
  return best;
}

SheetTable table_in(const Grid& grid, std::size_t header, const TableOptions& options) {
  return ColumnReader(grid, header, options).run();
}

}  // namespace tolsmith
