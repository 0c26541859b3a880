#include "sheet/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "sheet/column_doubts.hpp"
#include "sheet/figures.hpp"
#include "sheet/row_names.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith {
namespace {

class ColumnReader {
 public:
  ColumnReader(const Grid& grid, TableExtent extent, const TableOptions& options)
      : grid_(grid),
        header_(std::move(extent.header)),
        options_(options),
        tolerance_unit_(extent.stated.tolerances),
        table_{.grid = &grid,
               .rows = std::move(extent.rows),
               .unit = extent.stated.sizes,
               .left_out = std::move(extent.left_out),
               .header_line = header_.line} {
    take_headings(extent.units);
  }

  SheetTable run() {
    find_body();
    for (std::size_t i = 0; i < found_.size(); ++i) settle_by_cells(i);
    choose_names();
    for (std::size_t i = 0; i < found_.size(); ++i) enter(i);
    settle_sides();
    settle_units();
    find_mark();
    word_it();
    return std::move(table_);
  }

 private:
  void take_headings(const GridRow& units) {
    std::size_t width = header_.cells.size();
    for (const GridRow& row : table_.rows) width = std::max(width, grid_.delimiter == 0 ? row.cells.size() : 0);
    for (std::size_t i = 0; i < width; ++i) {
      ColumnHeading& heading = found_.emplace_back(heading_meaning(header_[i].text));
      if (!sheet_unit(units[i].text).empty()) heading.unit = sheet_unit(units[i].text);
      const std::optional<Meaning> stated = stated_meaning(options_, header_[i], i);
      if (stated) heading = {stated, false, heading.unit};
      if (stated) stated_.insert(i);
    }
    if (stated_.size() < options_.columns.size())
      throw grid_.origin(header_).error({},
                                        "a --column names no column of this header. Give its heading or its letter.");
  }

  // The rows by which the columns are judged: those with a size that are no total.
  void find_body() {
    for (const GridRow& row : table_.rows) {
      bool sized = false, summary = false;
      for (std::size_t i = 0; i < found_.size(); ++i) {
        const Meaning meaning = found_[i].meaning.value_or(Meaning::name);
        sized = sized || (holds_sizes(meaning) && is_figure(row[i]));
        summary = summary || (meaning <= Meaning::part && found_[i].meaning && row_kind(row[i].text) >= RowKind::total);
      }
      if (sized && !summary) body_.push_back(&row);
    }
  }

  std::vector<Cell> cells_of(std::size_t i) const {
    std::vector<Cell> cells = mapped(body_, [&](const GridRow* row) { return (*row)[i]; });
    std::erase_if(cells, [](const Cell& cell) { return cell.text.empty() && !cell.error; });
    return cells;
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

  // Whole numbers that rise from row to row.
  bool counts_rows(std::size_t i) const {
    double last = -1;
    return all_cells(i, [&](const Cell& cell) {
      const double number = figure_in(cell).value_or(-1);
      return number == std::floor(number) && std::exchange(last, number) < number;
    });
  }

  // "No." numbers the rows, unless it follows their names and skips some, as a quantity may.
  bool numbers_rows(std::size_t i) const {
    if (!counts_rows(i)) return false;
    const std::vector<Cell> cells = cells_of(i);
    return i == 0 || !Words(header_[i].text).only("# no nr num number") ||
           found_[i - 1].meaning.value_or(Meaning::name) > Meaning::part ||
           *figure_in(cells.back()) - *figure_in(cells.front()) + 1 == static_cast<double>(cells.size());
  }

  // The same cells again, or the same sizes in another unit.
  bool repeats(std::size_t i, std::size_t first) const {
    const double own = millimetres_in(found_[i].unit), other = millimetres_in(found_[first].unit);
    return std::ranges::all_of(body_, [&](const GridRow* row) {
      const std::optional<double> a = figure_in((*row)[i]), b = figure_in((*row)[first]);
      return own == other ? (*row)[i].text == (*row)[first].text
                          : a && b && std::abs(*a * own - *b * other) <= std::min(0.1 * std::abs(*a * own), 0.013);
    });
  }

  bool is_among_found(std::initializer_list<Meaning> meanings) const {
    return std::ranges::any_of(
        found_, [&](const ColumnHeading& each) { return each.meaning && contains(meanings, *each.meaning); });
  }

  bool has_firm(Meaning meaning) const {
    return std::ranges::any_of(found_,
                               [&](const ColumnHeading& each) { return each.meaning == meaning && !each.vague; });
  }

  void settle_by_cells(std::size_t i) {
    using enum Meaning;
    ColumnHeading& heading = found_[i];
    if (stated_.contains(i)) return;
    if (names_stacks(header_[i].text, cells_of(i)))
      ask_about(i, "names several stacks. Put each on a sheet or in a file of its own", "ignore if they are one");
    const auto is_sign = [](const Cell& cell) {
      return direction_word(cell.text) || cell.text == "±" || std::abs(figure_in(cell).value_or(0)) == 1;
    };
    const auto is_plain_sign = [](const Cell& cell) {
      return direction_word(cell.text) && !Words(cell.text).has("left right up down l r");
    };
    const auto has_cell = [&](const auto& test) {
      return std::ranges::any_of(body_, [&](const GridRow* row) { return test((*row)[i]); });
    };
    const bool signs =
        (all_cells(i, is_plain_sign) && has_cell([](const Cell& cell) { return direction_word(cell.text) == 1; })) ||
        (Words(header_[i].text).has("contribution effect") && all_cells(i, is_sign) &&
         has_cell([](const Cell& cell) { return figure_in(cell) == -1; }));
    if (heading.meaning == direction && has_figures(i) && !all_cells(i, is_sign)) heading.meaning = sensitivity;
    if (heading.meaning.value_or(ignore) == ignore && signs && !is_among_found({direction, sensitivity}))
      heading.meaning = direction;
    if (!heading.meaning && i == 0 && body_.size() > 2 && counts_rows(i) && figure_in((*body_[0])[i]) == 1)
      heading.meaning = ignore;
    const bool toleranced = is_among_found({tolerance, plus, upper, max});
    if (heading.meaning == ignore && !toleranced && Words(header_[i].text).has("tol tolerance") && has_figures(i))
      heading.meaning.reset();
    if (!heading.vague) return;
    if (heading.meaning == ignore && has_figures(i) && !numbers_rows(i)) heading.meaning.reset();
    const auto is_class = [](const Cell& cell) { return is_tolerance_class(cell.text); };
    if (heading.meaning == band && toleranced) heading.meaning = ignore;  // worked out from that
    if (heading.meaning == tolerance && Words(header_[i].text).has("fit")) {
      const bool others =
          is_among_found({plus, upper, max}) || std::ranges::count(found_, tolerance, &ColumnHeading::meaning) > 1;
      if (others || !all_cells(i, is_class))
        heading.meaning = is_among_found({plus, upper, max}) ? std::optional(ignore) : std::nullopt;
    }
    if (heading.meaning == tolerance && all_cells(i, is_sign)) heading.meaning = direction;
    // Bounds on an allocation come with a column for the tolerances themselves, or with the areas.
    if ((heading.meaning == min_tolerance || heading.meaning == max_tolerance) &&
        !is_among_found({tolerance, plus, max, area}))
      heading = {heading.meaning == max_tolerance ? upper : lower, false, heading.unit};
    if (heading.meaning == nominal) settle_size(i);
    const bool classes =
        has_cell([](const Cell& cell) { return contains(feature_class_names, plain_word(cell.text)); });
    if (heading.meaning == feature && !classes && !(is_among_found({name}) && has_firm(area))) heading.meaning = name;
  }

  // "Dimension" may name the rows, and a mean or a signed size may be worked out from other columns.
  void settle_size(std::size_t i) {
    using enum Meaning;
    const Words words(header_[i].text);
    const bool second = std::ranges::count(found_, nominal, &ColumnHeading::meaning) > 1;
    if (!has_figures(i) || (second && counts_rows(i) && words.only("dim dimension"))) {
      found_[i].meaning = name;
    } else if (second && ((words.has("mean mid") && is_among_found({plus, upper, max})) ||
                          (words.has("signed") && is_among_found({direction, sensitivity})))) {
      found_[i].meaning = ignore;
    }
  }

  // Of several columns that name the rows, the one that says most; with none, the part's.
  void choose_names() {
    std::optional<std::pair<std::tuple<bool, bool, bool, std::size_t>, std::size_t>> best;
    for (std::size_t i = 0; i < found_.size(); ++i) {
      const std::optional<Meaning> meaning = found_[i].meaning;
      if (meaning != Meaning::name && meaning != Meaning::part && (meaning || i > 1 || has_figures(i))) continue;
      const bool firm = meaning == Meaning::name && !found_[i].vague;
      const bool signs = all_cells(i, [](const Cell& cell) { return direction_word(cell.text); });
      if (!firm && meaning == Meaning::name && (signs || (has_figures(i) && !counts_rows(i))))
        found_[i].meaning.reset();
      if (!firm && (signs || (meaning && !found_[i].meaning))) continue;
      std::size_t letters = 0;
      for (const GridRow* row : body_) letters += (*row)[i].text.size();
      const std::pair rank(std::tuple(firm, !has_figures(i) && meaning, meaning == Meaning::name, letters), i);
      if (letters > 0) best = std::max(best.value_or(rank), rank);
      if (meaning == Meaning::name) found_[i].meaning = Meaning::ignore;
    }
    if (best) found_[best->second].meaning = Meaning::name;
  }

  std::string title_of(std::size_t i) const {
    return header_[i].text.empty() ? (grid_.turned ? fmt::format("row {}", i + 1) : "column " + column_letters(i))
                                   : fmt::format("\"{}\"", header_[i].text);
  }

  [[noreturn]] void ask_about(std::size_t i, std::string_view trouble, std::string_view choices) const {
    throw grid_.origin(header_, i)
        .error({}, fmt::format("{}{} {}. Say what it is with --column {}=MEANING, which is {}.",
                               header_[i].text.empty() ? ""
                               : grid_.turned          ? "the row "
                                                       : "the column ",
                               title_of(i), trouble, column_letters(i), choices));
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
    if (fresh) return;
    if (!repeats(i, entry->second.index))
      ask_about(i, fmt::format("means the same as {}", title_of(entry->second.index)), "ignore for one of the two");
    found_[i].meaning = Meaning::ignore;
  }

  void set_aside(std::size_t i) {
    using enum Meaning;
    std::optional<Meaning> meant = misspelt_meaning(header_[i].text);
    if (meant && is_among_found({*meant})) meant.reset();
    if (meant || may_act(cells_of(i), {is_among_found({plus, upper, max}), is_among_found({sensitivity})})) {
      ask_about(i,
                "is not understood, and could change the answer" +
                    (meant ? fmt::format(" (did you mean \"{}\"?)", name_in(meaning_names, *meant)) : ""),
                "one of " + listed({meaning_names.begin(), meaning_names.end()}));
    }
    if (!header_[i].text.empty())
      table_.warnings.push_back({"ignored-column", fmt::format("{}: the column {} was ignored.",
                                                               grid_.origin(header_, i).at(), title_of(i))});
  }

  // In the unit of the nominals, and with the size of the nominal last.
  std::vector<std::array<double, 3>> sides_beside_nominals(Meaning high, Meaning low) const {
    const auto millimetres = [&](Meaning meaning) {
      return table_.has(meaning) ? millimetres_in(table_.columns.at(meaning).unit) : 0;
    };
    const double scale = millimetres(high) == 0
                             ? 1
                             : millimetres(high) / (millimetres(Meaning::nominal) > 0 ? millimetres(Meaning::nominal)
                                                    : millimetres(high) < 0.1         ? 1
                                                                                      : millimetres(high));
    std::vector<std::array<double, 3>> all;
    for (const GridRow* row : body_) {
      const auto a = figure_in(table_.cell(*row, high)), b = figure_in(table_.cell(*row, low));
      if (a && b)
        all.push_back({scale * *a, scale * *b, std::abs(figure_in(table_.cell(*row, Meaning::nominal)).value_or(0))});
    }
    return all;
  }

  // Told by the largest size, beside which a deviation is smallest. Unset if there is none to tell by.
  std::optional<bool> are_limits(Meaning high, Meaning low) const {
    const auto sides = sides_beside_nominals(high, low);
    if (sides.empty() || !found_[table_.columns.at(high).index].vague || stated_.contains(table_.columns.at(low).index))
      return std::nullopt;
    if (!table_.has(Meaning::nominal) && !table_.has(Meaning::adding)) return true;
    const auto& [a, b, size] = *std::ranges::max_element(sides, {}, [](const auto& each) { return each[2]; });
    return size > 0 ? std::optional(std::abs(std::abs(a + b) / 2 - size) < size / 4) : std::nullopt;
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
    if (!table_.has(nominal) && !table_.has(max) && !table_.has(adding) && table_.has(tolerance)) {
      rename(plus, adding);
      rename(minus, subtracting);
    }
    if (table_.has(upper) && table_.has(minus)) rename(upper, plus);
    if (table_.has(plus) && table_.has(lower)) rename(plus, upper);
    if (are_limits(upper, lower) == true) {
      rename(upper, max);
      rename(lower, min);
    } else if (are_limits(max, min) == false) {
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
    for (const auto& [high, low] :
         {std::pair(plus, minus), std::pair(upper, lower), std::pair(max, min), std::pair(adding, subtracting)}) {
      if (table_.has(high) != table_.has(low))
        ask_about(table_.columns[table_.has(high) ? high : low].index, "has no column for the other side",
                  "tolerance or ignore; or add that column");
    }
    if (table_.has(nominal) && table_.has(adding))
      ask_about(table_.columns[adding].index, "may hold sizes or tolerances", "plus; or ignore the nominals");
    if (!table_.has(nominal) && !table_.has(max) && !table_.has(adding))
      throw grid_.origin(header_).error(
          {}, "the column \"nominal\" is missing. Add it, or min and max; or name it with --column.");
  }

  // A unit over one column of a pair is that of both.
  void settle_units() {
    using enum Meaning;
    for (const auto& [high, low] :
         {std::pair(plus, minus), std::pair(upper, lower), std::pair(max, min), std::pair(adding, subtracting)}) {
      if (!table_.has(high)) continue;
      std::string &one = table_.columns[high].unit, &other = table_.columns[low].unit;
      (one.empty() ? one : other) = one.empty() || !other.empty() ? other : one;
    }
    for (auto& [meaning, column] : table_.columns) {
      if (meaning >= tolerance && meaning <= lower && column.unit.empty()) column.unit = tolerance_unit_;
      found_[column.index].unit = column.unit;
    }
    for (const Meaning sizes : {max, adding, nominal}) {
      if (table_.has(sizes) && !table_.columns[sizes].unit.empty()) table_.unit = table_.columns[sizes].unit;
    }
  }

  // Spreadsheets write semicolons because their decimal mark is the comma, but people write them with points too.
  void find_mark() {
    std::set<DecimalMark> seen;
    for (const GridRow& row : table_.rows) {
      for (const auto& [meaning, column] : table_.columns) {
        if (meaning > Meaning::part && !row[column.index].number)
          seen.insert(evident_mark(split_figure(row[column.index], meaning == Meaning::nominal).text));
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
    table_.reading = fmt::format("The {}{} are read so: {}.{}", grid_.turned ? "rows" : "columns",
                                 grid_.name.empty() ? "" : fmt::format(" of the sheet \"{}\"", grid_.name),
                                 listed(used), others.empty() ? "" : " Not used: " + listed(others) + ".");
  }

  const Grid& grid_;
  GridRow header_;
  const TableOptions& options_;
  std::string tolerance_unit_;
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

SheetTable table_in(const Grid& grid, std::size_t header, const TableOptions& options) {
  return ColumnReader(grid, table_extent(grid, header, options), options).run();
}

}  // namespace tolsmith
