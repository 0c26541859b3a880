#include "sheet/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "sheet/column_doubts.hpp"
#include "sheet/column_sides.hpp"
#include "sheet/figures.hpp"
#include "sheet/row_names.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith {
namespace {

bool has_unit(const ColumnHeading& heading) {
  const Meaning meaning = heading.meaning.value_or(Meaning::ignore);
  return holds_sizes(meaning) || meaning == Meaning::area || meaning == Meaning::expansion;
}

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
    settle_sides(
        table_, found_, stated_, body_,
        [&](std::size_t i, std::string_view trouble, std::string_view choices) { ask_about(i, trouble, choices); });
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
      if (!sheet_unit(units[i].text).empty()) {
        heading.unit = sheet_unit(units[i].text);
      } else if (has_unit(heading) && !Words(units[i].text).only("- + plusminus") && !units[i].text.empty()) {
        header_.cells[i].text += " " + units[i].text;  // one that is not known leaves the column in doubt
        heading = heading_meaning(header_[i].text);
      }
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
    if (heading.meaning == band && toleranced && Words(header_[i].text).has("total"))
      heading.meaning = ignore;  // times a quantity
    if (heading.meaning == band && Words(header_[i].text).has("delta") && !is_among_found({max}))
      heading.meaning.reset();
    if (heading.meaning == tolerance && Words(header_[i].text).has("fit")) settle_fit(i);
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

  // Classes are the rows' tolerances, or are checked against the deviations that stand beside them.
  void settle_fit(std::size_t i) {
    using enum Meaning;
    const auto is_spelt_out = [&](const GridRow* row) {
      for (std::size_t k = 0; k < found_.size(); ++k) {
        if (found_[k].meaning >= plus && found_[k].meaning <= min && figure_in((*row)[k]).value_or(0) != 0) return true;
      }
      return (*row)[i].text.empty();
    };
    const bool beside = is_among_found({plus, upper, max});
    if (beside && !std::ranges::all_of(body_, is_spelt_out)) {
      found_[i].meaning.reset();
    } else if (std::ranges::count(found_, tolerance, &ColumnHeading::meaning) > 1 ||
               !all_cells(i, [](const Cell& cell) { return is_tolerance_class(cell.text); })) {
      found_[i].meaning = beside ? std::optional(ignore) : std::nullopt;
    }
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
