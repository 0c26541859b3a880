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

class LimitReader {
 public:
  LimitReader(const SheetTable& table, Units units) : table_(table), units_(units) {
    const std::vector<GridRow>& rows = table.grid->rows;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const bool followed = i + 1 < rows.size() && rows[i + 1].line == rows[i].line + 1;
      read_labels(rows[i], followed ? rows[i + 1] : GridRow());
    }
    for (const GridRow& row : table.rows) read_row(row);
  }

  std::set<double> least, most;

 private:
  void add(Side side, const Cell& cell, std::string unit) {
    const CellFigure written = split_figure(cell);
    if (!written.unit.empty()) unit = written.unit;
    const double millimetres = millimetres_in(unit.empty() ? table_.unit : unit);
    const double value =
        parse_number(written.text, table_.grid->file + ": a limit", cell.number ? DecimalMark::point : table_.mark);
    (side == Side::lower ? least : most)
        .insert(millimetres > 0 ? value * millimetres / millimetres_per(units_) : value);
  }

  // The figure stands right of its label, or else under it. A row of headings may have its subject first.
  void read_labels(const GridRow& row, const GridRow& under) {
    const auto is_column = [&](std::size_t i) {
      return row.line <= table_.header_line + 1 && row.line >= table_.header_line &&
             std::ranges::any_of(table_.columns, [&](const auto& column) { return column.second.index >= i; });
    };
    const auto is_number = [](const Cell& cell) {
      return figure_in(cell) && split_figure(cell, true).tolerance.empty();
    };
    const std::string subject = names_a_requirement(row[0].text) ? row[0].text + " " : "";
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
      const std::optional<Side> side = row[i].text.empty() ? std::nullopt : limit_named(subject + row[i].text);
      if (!side || is_column(i)) continue;
      const auto right = std::find_if(row.cells.begin() + static_cast<std::ptrdiff_t>(i) + 1, row.cells.end(),
                                      [](const Cell& cell) { return !cell.text.empty(); });
      const std::string unit = heading_meaning(row[i].text).unit;
      if (right != row.cells.end() && is_number(*right)) {
        add(*side, *right, unit.empty() && right + 1 != row.cells.end() ? sheet_unit((right + 1)->text) : unit);
      } else if (is_number(under[i])) {
        add(*side, under[i], unit);
      }
    }
  }

  // One that is written as the sizes are.
  void read_row(const GridRow& row) {
    if (!names_a_requirement(table_.cell(row, Meaning::name).text) || has_direction(table_, row) ||
        !is_figure(table_.cell(row, size_column(table_, row))))
      return;
    try {
      const SheetTerm term = term_of(table_, row, units_);
      if (!(term.limits().half_width() > 0)) return;
      const auto [low, high] = std::minmax({term.sensitivity * (*term.dimension.nominal + term.limits().lower),
                                            term.sensitivity * (*term.dimension.nominal + term.limits().upper)});
      least.insert(low);
      most.insert(high);
    } catch (const Error&) {
      return;  // it is a note, whose cells may hold anything
    }
  }

  const SheetTable& table_;
  Units units_;
};

}  // namespace

void take_stated_limits(const SheetTable& table, Requirement& requirement, Study& study) {
  if (requirement.has_limits()) return;
  const LimitReader found(table, study.units);
  if (found.least.empty() && found.most.empty()) return;
  const auto only = [](const std::set<double>& values) {
    return values.empty() ? std::nullopt : std::optional(*values.begin());
  };
  const auto agree = [](const std::set<double>& values) {
    return values.empty() || *values.rbegin() - *values.begin() < 1e-9;
  };
  const Limits limits{only(found.least), only(found.most)};
  if (!agree(found.least) || !agree(found.most) || (limits.min && limits.max && *limits.min >= *limits.max)) {
    study.warnings.push_back({"limits-in-doubt", fmt::format("{}: the limits in the sheet disagree, so none is used. "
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
