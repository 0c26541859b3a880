#include "sheet/sheet_limits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <span>

#include "sheet/figures.hpp"
#include "sheet/row_names.hpp"
#include "sheet/sheet_term.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith {
namespace {

// "0.3 - 1" and "≥ 0.4", but not "DS-1042".
bool starts_with_figure(const std::string& text) {
  const std::size_t digit = text.find_first_of("0123456789");
  return digit != std::string::npos &&
         std::ranges::none_of(text.substr(0, digit), [](char c) { return c >= 'A' && c <= 'Z'; });
}

class LimitReader {
 public:
  LimitReader(const SheetTable& table, Units units) : table_(table), units_(units) {
    for (std::size_t i = 0; i < table.grid->rows.size(); ++i) read_labels(i);
    for (const GridRow& row : table.rows) read_row(row);
    for (const GridRow& row : table.grid->rows) note_unread(row);
  }

  std::set<double> least, most;
  bool unclear = false;        // one may be a deviation from a nominal, or is no plain number
  bool loosely_named = false;  // "Upper limit" may be a limit or a result
  std::string unread;          // the label of a further demand
  bool asks_cpk = false, asks_worst_case = false;

 private:
  // The row that is that many lines further down.
  GridRow under(std::size_t index, std::size_t lines) const {
    const std::vector<GridRow>& rows = table_.grid->rows;
    return index + lines < rows.size() && rows[index + lines].line == rows[index].line + lines ? rows[index + lines]
                                                                                               : GridRow();
  }

  // A table of results may give the rejects beyond each limit.
  bool counts_rejects(std::size_t index, std::size_t column) const {
    const std::vector<GridRow>& rows = table_.grid->rows;
    while (index > 0 && is_figure(rows[index][column]) && rows[index - 1].line + 1 == rows[index].line) --index;
    return Words(rows[index][column].text).has("ppm dpmo % reject rejects z sigma cpk");
  }

  // In the unit of its cell, its label, its row or the sheet.
  void add(Side side, const GridRow& row, const Cell& cell, const std::string& of_label) {
    read_.insert(row.line);
    const CellFigure written = split_figure(cell, true);
    std::string unit = written.unit.empty() ? of_label : written.unit;
    for (const Cell& other : row.cells) unit = unit.empty() && &other > &cell ? sheet_unit(other.text) : unit;
    if (unit.empty()) unit = sheet_unit(table_.cell(row, Meaning::unit).text);
    const double millimetres = millimetres_in(unit.empty() ? table_.unit : unit);
    unclear = unclear || cell.text.starts_with('+') || cell.shows_plus || cell.struck;
    try {
      const double value = parse_number(written.text, {}, cell.number ? DecimalMark::point : table_.mark);
      (side == Side::lower ? least : most)
          .insert(millimetres > 0 ? value * millimetres / millimetres_per(units_) : value);
    } catch (const Error&) {
      unclear = true;
    }
  }

  // The figure stands right of its label, or else alone under it. A row of headings may have its subject first.
  void read_labels(std::size_t index) {
    const GridRow& row = table_.grid->rows[index];
    const auto is_column = [&](std::size_t i) {
      return row.line <= table_.header_line + 1 && row.line >= table_.header_line &&
             std::ranges::any_of(table_.columns, [&](const auto& column) { return column.second.index >= i; });
    };
    const auto is_number = [](const Cell& cell) {
      return figure_in(cell) && split_figure(cell, true).tolerance.empty();
    };
    const auto is_nominal = [](const Cell& cell) { return Words(cell.text).only("nominal nom"); };
    const std::string subject = names_a_requirement(row[0].text) ? row[0].text + " " : "";
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
      const Side which = row[i].text.empty() ? Side::both : limit_named(subject + row[i].text).value_or(Side::both);
      if (const Words words(row[i].text); words.has("limit") && words.only("upper lower limit")) loosely_named = true;
      if (which == Side::both || is_column(i)) continue;
      const auto right = std::find_if(row.cells.begin() + static_cast<std::ptrdiff_t>(i) + 1, row.cells.end(),
                                      [](const Cell& cell) { return !cell.text.empty(); });
      const std::string unit = heading_meaning(row[i].text).unit;
      if (right != row.cells.end() && is_number(*right)) {
        read_.insert(row.line);
        if (!counts_rejects(index, right - row.cells.begin())) add(which, row, *right, unit);
      } else if (const GridRow next = under(index, 1); is_number(next[i]) && !is_number(under(index, 2)[i])) {
        add(which, next, next[i], unit);
        unclear = unclear || (row.line != table_.header_line && figure_in(next[i]) <= 0 &&
                              std::ranges::any_of(row.cells, is_nominal));
      }
    }
  }

  // One that is written as the sizes are.
  void read_row(const GridRow& row) {
    if (!names_a_requirement(table_.cell(row, Meaning::name).text) || has_direction(table_, row) ||
        !is_figure(table_.cell(row, size_column(table_, row))))
      return;
    const std::optional<SheetTerm> term = toleranced_term(table_, row, units_);
    if (!term) return;
    const double size = *term->dimension.nominal;
    const auto [low, high] = std::minmax(
        {term->sensitivity * (size + term->limits().lower), term->sensitivity * (size + term->limits().upper)});
    least.insert(low);
    most.insert(high);
    read_.insert(row.line);
    // Two plain figures may as well be the two limits.
    unclear = unclear ||
              (figure_in(table_.cell(row, Meaning::tolerance)) &&
               (Words(term->dimension.name).has("limits range") || (size > 0 && term->limits().half_width() > size)));
  }

  // What else the sheet asks for, beside a label.
  void note_unread(const GridRow& row) {
    const auto filled = [](const Cell& cell) { return !cell.text.empty(); };
    const bool is_size = row.line > table_.header_line && has_direction(table_, row) &&
                         is_figure(table_.cell(row, size_column(table_, row)));
    for (auto label = row.cells.begin(); label != row.cells.end() && row.line != table_.header_line; ++label) {
      const auto right = std::find_if(label + 1, row.cells.end(), filled);
      if (right == row.cells.end()) return;
      const Words words(label->text), value(right->text);
      if (words.only("method analysis stack stackup type") && value.only("worst case wc")) asks_worst_case = true;
      if (!names_a_demand(label->text) || !starts_with_figure(right->text)) continue;
      if (words.has("cp cpk ppk")) {
        asks_cpk = true;
      } else if (!read_.contains(row.line) && !is_size) {
        unread = label->text;
      }
    }
  }

  const SheetTable& table_;
  Units units_;
  std::set<std::size_t> read_;  // the lines that gave a limit
};

}  // namespace

void take_stated_limits(const SheetTable& table, Requirement& requirement, Study& study) {
  const LimitReader found(table, study.units);
  const auto not_used = [&](std::string_view what, std::string_view flag) {
    study.warnings.push_back({"limits-in-doubt", fmt::format("{}: the sheet asks for {}, which is not used. Give {}.",
                                                             table.grid->file, what, flag)});
  };
  if (found.asks_cpk && !requirement.cpk) not_used("a Cpk", "--cpk");
  if (found.asks_worst_case && requirement.stack != Stack::worst_case) not_used("the worst case", "--worst-case");
  if (!found.unread.empty() && !requirement.has_limits() && (found.least.empty() || found.most.empty()))
    not_used(fmt::format("\"{}\"", found.unread), "--min and --max");
  if (requirement.has_limits() || (found.least.empty() && found.most.empty() && !found.unclear)) return;
  const auto only = [](const std::set<double>& values) {
    return values.empty() ? std::nullopt : std::optional(*values.begin());
  };
  const auto agree = [](const std::set<double>& values) {
    return values.empty() || *values.rbegin() - *values.begin() < 1e-9;
  };
  const Limits limits{only(found.least), only(found.most)};
  if (found.unclear || (found.loosely_named && !(limits.min && limits.max)) || !agree(found.least) ||
      !agree(found.most) || (limits.min && limits.max && *limits.min >= *limits.max)) {
    study.warnings.push_back(
        {"limits-in-doubt", fmt::format("{}: the limits in the sheet disagree or are unclear, so none is used. "
                                        "Give --min and --max.",
                                        table.grid->file)});
    return;
  }
  requirement.limits = limits;
  std::vector<std::string> said;
  if (limits.min) said.push_back("min " + decimal(*limits.min, 6));
  if (limits.max) said.push_back("max " + decimal(*limits.max, 6));
  study.notes.push_back(fmt::format("The limits are the sheet's own: {}. --min and --max replace them.", listed(said)));
}

}  // namespace tolsmith
