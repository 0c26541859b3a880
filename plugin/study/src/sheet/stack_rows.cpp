#include "sheet/stack_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "sheet/figures.hpp"
#include "sheet/row_names.hpp"
#include "sheet/row_sums.hpp"
#include "sheet/sheet_limits.hpp"
#include "sheet/sheet_term.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/present/figures.hpp"

namespace tolsmith {
namespace {

class StackBuilder {
 public:
  StackBuilder(const SheetTable& table, const TableOptions& options)
      : table_(table),
        options_(options),
        study_{.units = units_of(table, options), .origin = {table.grid->file}, .warnings = table.warnings} {
    study_.from_table = true;
    study_.notes = {table.reading};
    skipped_ = table.left_out;
  }

  Study run(Requirement requirement) {
    in_sections_ = has_sections();
    for (const GridRow& row : table_.rows) read(row);
    if (terms_.empty()) throw Origin{table_.grid->file}.error({}, "there are no rows under the header. Add some.");
    drop_results();
    doubt_sums();
    if (!options_.all_add && terms_.size() > 1 && std::ranges::none_of(terms_, &SheetTerm::directed) &&
        std::ranges::any_of(terms_, &SheetTerm::needs_direction)) {
      throw terms_[0].dimension.origin.error(
          {},
          "no row says whether it adds or subtracts. Add a column \"direction\" with + and -, or put a minus "
          "before the nominals that subtract. If they all add, give --all-add.");
    }
    const auto is_length = [](const SheetTerm& term) { return !term.dimension.leg && std::abs(term.sensitivity) == 1; };
    if (requirement.unit.empty() && std::ranges::all_of(terms_, is_length))
      requirement.unit = name_in(units_names, study_.units);
    for (SheetTerm& term : terms_) enter(std::move(term), requirement);
    std::vector<std::string> bought;
    for (const StudyDimension& row : study_.dimensions) {
      if (row.settings.release == false && !table_.has(Meaning::fixed)) bought.push_back(row.name);
    }
    if (!bought.empty())
      study_.notes.push_back(fmt::format(
          "Taken as bought by name, and so neither costed nor changed: {}. A column \"fixed\" says otherwise.",
          some_of(bought)));
    if (!skipped_.empty()) study_.notes.push_back("Not in the stack: " + some_of(skipped_) + ".");
    if (study_.units != options_.units)
      study_.notes.emplace_back("The sheet is in inches, and so are the limits and the results.");
    take_stated_limits(table_, requirement, study_);
    study_.requirements.push_back(std::move(requirement));
    return std::move(study_);
  }

 private:
  static Units units_of(const SheetTable& table, const TableOptions& options) {
    bool inches = table.unit == "inch", others = table.unit == "mm";
    for (const GridRow& row : table.rows) {
      const std::string unit =
          sheet_unit(table.cell(row, Meaning::unit).text) + split_figure(table.cell(row, size_column(table, row))).unit;
      inches = inches || unit == "inch";
      others = others || unit == "mm";
    }
    return inches && !others && !options.units_given ? Units::inch : options.units;
  }

  void set_aside(const std::string& name, std::string_view what) {
    skipped_.push_back(fmt::format("\"{}\" ({})", name, what));
  }

  bool by_column() const { return table_.has(Meaning::direction) || table_.has(Meaning::sensitivity); }

  std::string name_of(const GridRow& row) const {
    const auto label = std::ranges::find_if(row.cells, [](const Cell& cell) {
      return !cell.text.empty() && !is_figure(cell) && !direction_word(cell.text);
    });
    const std::string& own = table_.cell(row, Meaning::name).text;
    return !own.empty() ? own : label == row.cells.end() ? "" : label->text;
  }

  bool has_sizes(const GridRow& row) const {
    return std::ranges::any_of(table_.columns, [&](const auto& column) {
      return holds_sizes(column.first) && (is_figure(row[column.second.index]) || row[column.second.index].error);
    });
  }

  // A note, unless it stands among the sizes with something where its own should be.
  bool is_remark(const GridRow& row, const std::string& name, bool apart) const {
    if (has_sizes(row)) return false;
    const auto is_rule = [](const Cell& cell) { return cell.text.find_first_not_of("-=_") == std::string::npos; };
    if (std::ranges::all_of(row.cells, is_rule)) return true;
    const bool attempted = !table_.cell(row, size_column(table_, row)).text.empty() || has_direction(table_, row);
    return !attempted || table_.cell(row, Meaning::name).text.empty() || row_kind(name) >= RowKind::gap ||
           row[0].text.starts_with('#') || ((apart || closed_) && !has_direction(table_, row));
  }

  // A form's row that has no name, and at most the zeros that its formulas give.
  bool is_spare(const GridRow& row, const std::string& name) const {
    return name.empty() && std::ranges::all_of(table_.columns, [&](const auto& column) {
             const Cell& cell = row[column.second.index];
             return !holds_sizes(column.first) || (cell.text.empty() && !cell.error) || figure_in(cell) == 0;
           });
  }

  bool has_both_directions() const {
    const auto points = [&](double way) {
      return std::ranges::any_of(
          terms_, [&](const SheetTerm& term) { return way * term.sensitivity * *term.dimension.nominal > 0; });
    };
    return points(1) && points(-1);
  }

  void doubt(const Origin& origin, const std::string& name, std::string_view why) {
    study_.warnings.push_back({"row-in-doubt", fmt::format("{}: \"{}\" {}.", origin.at(), name, why)});
  }
  void doubt(const SheetTerm& term, std::string_view why) { doubt(term.dimension.origin, term.dimension.name, why); }

  // A remark that is a title or a tolerance may show that the rows are not one whole stack.
  void read_remark(const GridRow& row, const std::string& name) {
    if (numbers_a_stack(name) && std::exchange(titled_, true) && has_both_directions())
      throw second_stack(table_.grid->origin(row), "this title");
    if (!closed_ && !below_gap_ && names_a_zone(name))
      doubt(table_.grid->origin(row), name, "is left out. If it is in the stack, put its tolerance in that column");
  }

  // Under a result, a row with no sign is a note; unless all so far subtract, or it is a further runout or the like.
  bool goes_on(const GridRow& row, RowKind kind) {
    const std::optional<SheetTerm> term =
        kind < RowKind::gap ? toleranced_term(table_, row, study_.units) : std::nullopt;
    if (!term || likeness(*term, terms_).restates()) return false;
    const auto subtracts = [](const SheetTerm& each) { return each.sensitivity < 0; };
    if (term->needs_direction) return !by_column() && !in_sections_ && std::ranges::all_of(terms_, subtracts);
    if (!names_a_variation(term->dimension.name) || !is_figure(table_.cell(row, size_column(table_, row))))
      return false;
    doubt(*term, "stands under a result, and is counted. If it is a note or a limit, remove it");
    return true;
  }

  // Its figures are in doubt if they are neither the stack's nor what is asked of it.
  void leave_out(const GridRow& row, const std::string& title) {
    const std::optional<SheetTerm> term = toleranced_term(table_, row, study_.units);
    if (term && !terms_.empty() && !likeness(*term, terms_).restates() && row_kind(title) != RowKind::total &&
        !names_a_requirement(title))
      doubt(*term, "is left out as a note. If it is a size, give it a direction");
    close();
    set_aside(title, "a total or a note");
  }

  // "Total rotor" under the rotor's parts. Only its figures show that such a row is no size.
  bool is_subtotal(const SheetTerm& term) const {
    const Likeness whole = likeness(term, terms_);
    const bool of_all = whole.size && !whole.opposed;
    const Likeness like = of_all ? whole : likeness_to_last(term, terms_);
    if (!like.size || !term.needs_direction) return false;
    if (like.tolerance || (of_all && !(like.other && term.directed))) return true;
    throw term.dimension.origin.error(
        {}, fmt::format("\"{}\" is the sum of rows above it, but its tolerance is not. Remove it if it is their "
                        "total; or rename it if it is a size.",
                        term.dimension.name));
  }

  // "Housing assembly" under the housing's parts, which no word shows to be their sum.
  void doubt_sums() {
    for (std::size_t i = 0; i < terms_.size(); ++i) {
      if (likeness_to_last(terms_[i], std::span(terms_).first(i)).tolerance)
        doubt(terms_[i], "is counted as a size. If it is the sum of the rows above it, remove it");
    }
  }

  void close() {
    closed_ = !terms_.empty();
    loop_closed_ = has_both_directions();
    section_.reset();
  }

  void add(SheetTerm term, bool apart) {
    if (loop_closed_ && *term.dimension.nominal != 0) throw second_stack(term.dimension.origin, "the result above it");
    if (!table_.has(Meaning::quantity) && names_a_count(term.dimension.name) && *term.dimension.nominal != 0)
      doubt(term, "is counted once. If there are several in the stack, add a column \"quantity\"");
    if (term.needs_direction && !term.directed) closed_ = false;  // that total was of the rows that subtract
    last_apart_ = apart;
    terms_.push_back(std::move(term));
  }

  // Only headings between the rows say which way they point.
  bool has_sections() const {
    const auto is_signed = [&](const GridRow& row) {
      const Cell& size = table_.cell(row, size_column(table_, row));
      return is_figure(size) && plain_signs(size.text).find_first_of("+-(") == 0;
    };
    const auto subtracts = [&](const GridRow& row) { return !has_sizes(row) && section_direction(name_of(row)) == -1; };
    return !by_column() && !table_.has(Meaning::adding) && std::ranges::none_of(table_.rows, is_signed) &&
           std::ranges::any_of(table_.rows, subtracts);
  }

  void direct_by_section(SheetTerm& term, bool is_sum) const {
    if (!term.needs_direction) return;
    if (!section_ || is_sum)
      throw term.dimension.origin.error(
          {},
          is_sum
              ? "this row is the sum of those above it. Name it \"Gap\" if it is their result, or give each row a sign."
              : "no heading says whether this row adds or subtracts. Move it under one that does.");
    term.sensitivity *= *section_;
    term.directed = true;
  }

  void read(const GridRow& row) {
    const std::string name = name_of(row);
    const bool apart = row.line > std::exchange(last_line_, row.line) + 1 && !terms_.empty();
    below_gap_ = apart || (below_gap_ && !has_sizes(row));
    if (in_sections_ && !has_sizes(row) && !name.empty()) section_ = section_direction(name);
    if (is_remark(row, name, below_gap_) || is_spare(row, name)) return read_remark(row, name);
    const RowKind kind = row_kind(name);
    const Cell& size = table_.cell(row, size_column(table_, row));
    const std::string title = name.empty() ? fmt::format("row {}", row.line) : name;
    if (size.struck) return set_aside(title, "struck through");
    if (!has_direction(table_, row) && names_a_subtotal(name, section_.has_value()))
      return set_aside(title, "a subtotal");
    const bool directed = has_direction(table_, row) || (section_ && kind < RowKind::gap) ||
                          (!by_column() && kind < RowKind::total && plain_signs(size.text).starts_with('-'));
    if (!directed &&
        ((closed_ && !goes_on(row, kind)) || kind == RowKind::figure || (kind >= RowKind::gap && size.text.empty())))
      return leave_out(row, title);
    const bool sum_only = !directed && kind == RowKind::total;
    SheetTerm term = term_of(table_, sum_only ? only_size(row) : row, study_.units);
    if (term.quantity == 0) return set_aside(title, "switched off");
    const Likeness like = likeness(term, terms_);
    const bool unnamed = name.empty() && table_.has(Meaning::name) && !term.dimension.settings.tolerance;
    if ((like.repeats() && (kind >= RowKind::gap || unnamed || (by_column() && !directed && term.needs_direction))) ||
        (kind == RowKind::maybe_sum && is_subtotal(term))) {
      closed_ = false;
      if (kind >= RowKind::gap) close();
      return set_aside(title, "the result of the rows above it");
    }
    if (!terms_.empty() && (sum_only || (kind == RowKind::gap && by_column() && !directed && term.needs_direction))) {
      close();
      study_.warnings.push_back(
          {"total-disagrees", fmt::format("{}: \"{}\" is {}, which is not the sum of the rows as they are read. Check "
                                          "their directions and quantities.",
                                          term.dimension.origin.at(), name, size.text)});
      return set_aside(title, "a total or a note");
    }
    if (in_sections_) direct_by_section(term, like.size && has_both_directions());
    if (by_column() && !term.directed && term.needs_direction && kind < RowKind::gap)
      throw lacking(table_, row, table_.has(Meaning::direction) ? Meaning::direction : Meaning::sensitivity);
    add(std::move(term), apart);
  }

  // A total's other cells may hold anything.
  GridRow only_size(const GridRow& row) const {
    GridRow plain = row;
    for (const auto& [meaning, column] : table_.columns) {
      const bool sized =
          meaning == size_column(table_, row) || (meaning == Meaning::min && size_column(table_, row) == Meaning::max);
      if (!sized && meaning != Meaning::unit && column.index < plain.cells.size()) plain.cells[column.index] = {};
    }
    if (table_.has(Meaning::adding) && is_figure(table_.cell(row, Meaning::adding)) &&
        is_figure(table_.cell(row, Meaning::subtracting))) {
      const double net =
          *figure_in(table_.cell(row, Meaning::adding)) - std::abs(*figure_in(table_.cell(row, Meaning::subtracting)));
      plain.cells[table_.columns.at(Meaning::adding).index] = {decimal(net, 9), true};
    }
    return plain;
  }

  // Those that only all the rows together show: a result above its rows, and a last row that has no such name.
  void drop_results() {
    for (std::size_t i = terms_.size(); i-- > 0;) {
      const SheetTerm& term = terms_[i];
      const RowKind kind = row_kind(term.dimension.name);
      const bool last = i + 1 == terms_.size();
      if (kind < RowKind::gap && !last) continue;
      const Likeness like = likeness(term, terms_);
      const bool repeats = like.size && like.tolerance && terms_.size() > 2;
      if (terms_.size() > 2 &&
          (kind >= RowKind::gap ? like.repeats() : repeats && !like.opposed && term.needs_direction)) {
        set_aside(term.dimension.name, "the result of the other rows");
        terms_.erase(terms_.begin() + static_cast<std::ptrdiff_t>(i));
      } else if (kind == RowKind::total || (kind >= RowKind::gap && !term.directed && term.needs_direction)) {
        throw term.dimension.origin.error(
            {}, fmt::format("\"{}\" looks like the result of the other rows, but is not their sum. Check them and "
                            "remove it; or rename it if it is a size.",
                            term.dimension.name));
      } else if (like.size && !like.opposed && !term.directed && term.needs_direction && has_both_directions()) {
        throw term.dimension.origin.error({}, fmt::format("\"{}\" is the sum of the other rows. Remove it if it is "
                                                          "their result; or put a + before it if it is a size.",
                                                          term.dimension.name));
      } else if (term.needs_direction ? kind >= RowKind::gap || repeats || (last_apart_ && !term.directed)
                                      : kind >= RowKind::gap && like.size && last) {
        doubt(term, "is counted as a size. If it is the result of the other rows or their limit, remove it");
      }
    }
  }

  // Rows that are alike in all but their direction are uses of one dimension.
  void enter(SheetTerm term, Requirement& requirement) {
    StudyDimension& own = term.dimension;
    const std::string stem = own.name;
    auto known = entered_.find(own.name);
    for (int serial = 2; known != entered_.end() && known->second != to_toml(own); known = entered_.find(own.name))
      own.name = fmt::format("{} #{}", stem, serial++);
    if (known == entered_.end()) {
      entered_[own.name] = to_toml(own);
      requirement.sensitivities[own.name] = term.sensitivity;
      --term.quantity;
      study_.dimensions.push_back(own);
    }
    if (term.quantity > 0) extend(requirement.further_uses[own.name], std::vector(term.quantity, term.sensitivity));
  }

  const SheetTable& table_;
  const TableOptions& options_;
  Study study_;
  std::vector<SheetTerm> terms_;
  std::map<std::string, std::string> entered_;
  std::vector<std::string> skipped_;
  std::size_t last_line_ = 0;
  bool below_gap_ = false;    // only notes have come since an empty row
  bool closed_ = false;       // a total has been passed, so rows with no direction are notes
  bool loop_closed_ = false;  // and the rows above it point both ways
  bool last_apart_ = false;   // the last term stands under an empty row
  bool titled_ = false;       // a title such as "Stack 1" has been passed
  bool in_sections_ = false;
  std::optional<double> section_;  // the direction that a heading between the rows gives
};

}  // namespace

Study study_of_rows(const SheetTable& table, Requirement requirement, const TableOptions& options) {
  return StackBuilder(table, options).run(std::move(requirement));
}

}  // namespace tolsmith
