// Reads only the cells that people type into, so a workbook need not have been recalculated.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "sheet/stackup_layout.hpp"
#include "tolsmith/study/input.hpp"

namespace tolsmith::stackup_book {
namespace {

std::optional<double> value_at(const Grid& sheet, const GridRow& row, std::size_t column) {
  const Cell& cell = row[column];
  if (cell.error)
    throw sheet.origin(row, column)
        .error({}, "this cell holds an error or no result. Correct it, and save the workbook.");
  if (cell.text.empty()) return std::nullopt;
  return parse_number(cell.text, sheet.origin(row, column).at() + ": the cell");
}

const Grid& sheet_named(const std::vector<Grid>& sheets, std::string_view name) {
  const auto found = std::ranges::find(sheets, name, &Grid::name);
  if (found != sheets.end()) return *found;
  throw Origin{sheets[0].file}.error({}, fmt::format("the sheet \"{}\" is missing. Give it its name back.", name));
}

GridRow row_at(const Grid& sheet, std::size_t line) {
  const auto found = std::ranges::lower_bound(sheet.rows, line, {}, &GridRow::line);
  return found != sheet.rows.end() && found->line == line ? *found : GridRow{line};
}

class BookReader {
 public:
  BookReader(const std::vector<Grid>& sheets, const Requirement& asked)
      : sheets_(sheets), overruling_(asked), study_{.origin = {sheets[0].file}} {}

  Study run(const std::string& only) {
    const Grid &summary = sheet_named(sheets_, summary_name), &parts = sheet_named(sheets_, parts_name);
    const auto row = [&](Summary place) { return row_at(summary, at(place) + 1); };
    if (value_at(summary, row(Summary::format_number), 1) > format)
      throw summary.origin(row(Summary::format_number), 1)
          .error({}, "a later version wrote this workbook. Update Tolsmith.");
    study_.from_table = true;
    study_.units = parse_units(row(Summary::units)[1].text, summary.origin(row(Summary::units), 1).at() + ": units");
    study_.inflation = value_at(summary, row(Summary::inflation), 1).value_or(study_.inflation);
    study_.notes = {
        "Each requirement is the linear stack that the workbook has, and rivals are requirements of their own."};
    if (const std::string left_out = row(Summary::left_out)[1].text; !left_out.empty())
      study_.warnings.push_back({"workbook-incomplete", left_out});
    for (const GridRow& each : std::span(parts.rows).subspan(std::min<std::size_t>(1, parts.rows.size()))) {
      if (!each[at(Listed::unit)].text.empty()) read_dimension(parts, each);
    }
    for (const GridRow& each : parts.rows) read_play(parts, each);
    for (const Grid& sheet : only.empty() ? std::span(sheets_) : std::span(&sheet_named(sheets_, only), 1)) {
      if (&sheet == &summary || &sheet == &parts) continue;
      for (const GridRow& each : sheet.rows) {
        if (each[0].text == block_start && row_at(sheet, each.line + at(Block::heading))[0].text == term_heading)
          read_block(sheet, each.line);
      }
    }
    if (study_.requirements.size() > 1 && overruling_.has_limits())
      throw study_.origin.error({},
                                "it has several requirements, each with its own limits. Change those in the workbook.");
    std::erase_if(study_.dimensions, [&](const StudyDimension& each) {
      return std::ranges::none_of(study_.requirements,
                                  [&](const Requirement& asked) { return asked.sensitivities.contains(each.name); });
    });
    return std::move(study_);
  }

 private:
  void read_dimension(const Grid& sheet, const GridRow& row) {
    const auto value = [&](Listed column) { return value_at(sheet, row, at(column)); };
    const auto keyword = [&](Listed column, std::span<const std::string_view> names) {
      return parse_keyword(row[at(column)].text, names, sheet.origin(row, at(column)).at() + ": the cell");
    };
    StudyDimension own{.name = row[at(Listed::id)].text,
                       .part = row[at(Listed::part)].text,
                       .nominal = value(Listed::nominal),
                       .area = value(Listed::area),
                       .origin = sheet.origin(row, at(Listed::tolerance))};
    if (!row[at(Listed::feature)].text.empty())
      own.feature = static_cast<FeatureClass>(keyword(Listed::feature, feature_class_names));
    if (row[at(Listed::unit)].text == name_in(unit_names, Unit::degree)) own.leg = 100 / millimetres_per(study_.units);
    const double middle = value(Listed::offset).value_or(0);
    if (const std::optional<double> half = is_play(row) ? 0 : value(Listed::tolerance)) {
      // Limits that were typed over their formulas count in place of the ±.
      const auto side = [&](Listed column, double usual) {
        return row[at(column)].formula ? usual : value(column).value_or(usual);
      };
      own.settings.tolerance = {{side(Listed::lower, middle - *half), side(Listed::upper, middle + *half)}};
    }
    own.settings.material = row[at(Listed::material)].text;
    own.settings.distribution = static_cast<Distribution>(keyword(Listed::distribution, distribution_names));
    if (value(Listed::cpk) != 1) own.settings.cpk = value(Listed::cpk);
    if (own.settings.tolerance && row[at(Listed::unit_cost)].text.empty())
      own.settings.release = false;  // nobody here machines it
    places_[own.name] = study_.dimensions.size();
    study_.dimensions.push_back(std::move(own));
  }

  static bool is_play(const GridRow& row) {
    return row[at(Listed::tolerance)].formula && !row[at(Listed::hole)].text.empty();
  }

  StudyDimension& named_at(const Grid& sheet, const GridRow& row, std::size_t column) {
    const auto found = places_.find(row[column].text);
    if (found != places_.end()) return study_.dimensions[found->second];
    throw sheet.origin(row, column)
        .error({}, fmt::format("\"{}\" is not on the sheet {}. Add it there.", row[column].text, parts_name));
  }

  void read_play(const Grid& sheet, const GridRow& row) {
    if (!is_play(row)) return;
    const auto limits = [&](Listed column) {
      return named_at(sheet, row, at(column)).settings.tolerance.value_or(FixedTolerance()).deviations;
    };
    const double clearance = value_at(sheet, row, at(Listed::clearance)).value_or(0);
    const double play = std::max(0.0, (clearance + limits(Listed::hole).upper - limits(Listed::pin).lower) / 2);
    named_at(sheet, row, at(Listed::id)).settings.tolerance = {{-play, play}};
  }

  // A figure that is typed over a term's formula makes that term a dimension of its own.
  std::string term_of(const Grid& sheet, const GridRow& row) {
    StudyDimension own = named_at(sheet, row, at(Term::id));
    const auto typed = [&](Term column) {
      return row[at(column)].formula ? std::nullopt : value_at(sheet, row, at(column));
    };
    if (!typed(Term::nominal) && !typed(Term::tolerance) && !typed(Term::offset)) return own.name;
    const Deviations before = own.settings.tolerance.value_or(FixedTolerance()).deviations;
    const double middle = typed(Term::offset).value_or(before.middle()),
                 half = typed(Term::tolerance).value_or(before.half_width());
    own.name += fmt::format(" ({}, row {})", sheet.name, row.line);
    own.nominal = typed(Term::nominal).value_or(own.nominal.value_or(0));
    own.settings.tolerance = {{middle - half, middle + half}};
    own.origin = sheet.origin(row, at(Term::tolerance));
    return study_.dimensions.emplace_back(std::move(own)).name;
  }

  // The shifts with temperature are taken off the limits.
  void read_block(const Grid& sheet, std::size_t first) {
    const auto row = [&](Block place) { return row_at(sheet, first + at(place)); };
    const auto value = [&](Block place) { return value_at(sheet, row(place), 1); };
    Requirement asked{.name = row(Block::name)[1].text,
                      .kind = RequirementKind::linear,
                      .unit = row(Block::name)[2].text,
                      .tolerance = value(Block::tolerance),
                      .origin = sheet.origin(row(Block::name), 1)};
    asked.stack = static_cast<Stack>(
        parse_keyword(row(Block::stack)[1].text, stack_names, sheet.origin(row(Block::stack), 1).at() + ": stack"));
    asked.cpk = value(Block::target_cpk);
    asked.constant = value(Block::constant).value_or(0);
    const auto [down, up] = std::minmax({value(Block::cold_shift).value_or(0), value(Block::hot_shift).value_or(0)});
    if (!asked.tolerance) asked.limits = {value(Block::min), value(Block::max)};
    overrule(asked, overruling_);
    if (asked.limits.min) *asked.limits.min -= down;
    if (asked.limits.max) *asked.limits.max -= up;
    if (asked.deviations) asked.deviations = {asked.deviations->lower - down, asked.deviations->upper - up};
    if (asked.tolerance) *asked.tolerance -= std::max(-down, up);
    if (down != 0 || up != 0)
      study_.notes.push_back(
          fmt::format("The limits of \"{}\" are narrowed by its shifts with temperature.", asked.name));
    for (std::size_t line = first + at(Block::heading) + 1; !row_at(sheet, line)[0].text.empty(); ++line) {
      const GridRow term = row_at(sheet, line);
      const std::string name = term_of(sheet, term);
      const double sensitivity = value_at(sheet, term, at(Term::sensitivity)).value_or(0);
      if (!asked.sensitivities.emplace(name, sensitivity).second) asked.further_uses[name].push_back(sensitivity);
    }
    study_.requirements.push_back(std::move(asked));
  }

  const std::vector<Grid>& sheets_;
  const Requirement& overruling_;
  Study study_;
  std::map<std::string, std::size_t> places_;
};

}  // namespace

bool is_ours(const std::vector<Grid>& sheets) {
  return std::ranges::any_of(sheets,
                             [](const Grid& sheet) { return !sheet.rows.empty() && sheet.rows[0][0].text == mark; });
}

Study read_study(const std::vector<Grid>& sheets, const Requirement& asked, const TableOptions& options) {
  Study study = BookReader(sheets, asked).run(options.sheet);
  if (!options.columns.empty() || (options.units_given && options.units != study.units))
    throw study.origin.error(
        {}, "Tolsmith wrote this workbook, and knows its columns and its units. Remove --column and --units.");
  return study;
}

}  // namespace tolsmith::stackup_book
