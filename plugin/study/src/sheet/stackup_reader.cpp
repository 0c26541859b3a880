// Our own formulas are worked out anew from the cells that people type into, so a workbook need not be recalculated.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <span>

#include "sheet/stackup_layout.hpp"
#include "tolsmith/study/input.hpp"
#include "tolsmith/study/result.hpp"

namespace tolsmith::stackup_book {
namespace {

using Rows = std::span<const GridRow>;

std::optional<double> value_at(const Grid& sheet, const GridRow& row, std::size_t column) {
  const Cell& cell = row[column];
  if (cell.error)
    throw sheet.origin(row, column)
        .error({}, "this cell holds an error or no result. Correct it, and save the workbook.");
  if (cell.text.empty() || cell.text == "none") return std::nullopt;
  return parse_number(cell.text, sheet.origin(row, column).at() + ": the cell");
}

// Without what each spreadsheet spells in its own way, such as of:=[$Parts.$E$4] for ='Parts'!$E$4.
std::string bare(std::string formula) {
  formula.erase(0, formula.find('=') + 1);
  for (std::size_t place = 0; (place = formula.find(parts_name)) != std::string::npos;)
    formula.erase(place, parts_name.size());
  std::erase_if(formula, [](char c) { return std::string_view("$'![]. ").find(c) != std::string_view::npos; });
  return formula;
}

// What was typed over the formula `ours`, if anything was.
std::optional<double> typed_over(const Grid& sheet, const GridRow& row, std::size_t column, const std::string& ours) {
  return bare(row[column].formula) == ours ? std::nullopt : value_at(sheet, row, column);
}

const Grid& sheet_named(const std::vector<Grid>& sheets, std::string_view name) {
  const auto found = std::ranges::find(sheets, name, &Grid::name);
  if (found != sheets.end()) return *found;
  throw Origin{sheets[0].file}.error({}, fmt::format("the sheet \"{}\" is missing. Give it its name back.", name));
}

Rows::iterator labelled(const Grid& sheet, Rows rows, std::string_view label) {
  const auto found = std::ranges::find(rows, label, [](const GridRow& row) { return row[0].text; });
  if (found != rows.end()) return found;
  throw sheet.origin(rows.empty() ? GridRow{1} : rows[0])
      .error({}, fmt::format("the row \"{}\" is missing below here. Put it back.", label));
}

std::string cell_name(Listed column, std::size_t line) { return column_letters(at(column)) + std::to_string(line); }

class BookReader {
 public:
  BookReader(const std::vector<Grid>& sheets, const Requirement& asked)
      : sheets_(sheets), overruling_(asked), study_{.origin = {sheets[0].file}} {}

  Study run(const std::string& only) {
    const Grid &summary = sheet_named(sheets_, summary_name), &parts = sheet_named(sheets_, parts_name);
    read_summary(summary);
    const auto is_dimension = [](const GridRow& row) {
      return !row[at(Listed::unit)].text.empty() && row[at(Listed::unit)].text != "Unit";
    };
    for (const GridRow& row : parts.rows) {
      if (is_dimension(row)) read_dimension(parts, row);
    }
    for (const GridRow& row : parts.rows) {
      if (is_dimension(row) && is_play(row)) read_play(parts, row);
    }
    std::size_t count = 0;
    for (const Grid& sheet : only.empty() ? std::span(sheets_) : std::span(&sheet_named(sheets_, only), 1))
      count += &sheet != &summary && &sheet != &parts && read_blocks(sheet) ? 1 : 0;
    if (count > 1 && overruling_.has_limits())
      throw study_.origin.error({},
                                "it has several requirements, each with its own limits. Change those in the workbook.");
    std::erase_if(study_.dimensions, [&](const StudyDimension& each) {
      return std::ranges::none_of(study_.requirements,
                                  [&](const Requirement& asked) { return asked.sensitivities.contains(each.name); });
    });
    return std::move(study_);
  }

 private:
  void read_summary(const Grid& sheet) {
    const auto row = [&](Summary place) -> const GridRow& {
      return *labelled(sheet, sheet.rows, summary_labels[at(place)]);
    };
    if (value_at(sheet, row(Summary::format_number), 1) > format)
      throw sheet.origin(row(Summary::format_number), 1)
          .error({}, "a later version wrote this workbook. Update Tolsmith.");
    study_.from_table = true;
    study_.units = parse_units(row(Summary::units)[1].text, sheet.origin(row(Summary::units), 1).at() + ": units");
    study_.inflation = value_at(sheet, row(Summary::inflation), 1).value_or(study_.inflation);
    const GridRow& exponent = row(Summary::cost_exponent);
    const double k = value_at(sheet, exponent, 1).value_or(0);
    if (k <= 0 || k > 5)
      throw sheet.origin(exponent, 1).error({}, "the cost exponent must be above 0 and at most 5. It is usually 0.55.");
    study_.cost_model_text = fmt::format("k = {}\n", k);
    study_.notes = {
        "Each requirement is the linear stack that the workbook has, and rivals are requirements of their own.",
        fmt::format(
            "Costs are those of the workbook. Its sheet {} has the warnings and assumptions of the run that wrote it.",
            assumptions_name)};
    for (const GridRow& each : sheet.rows) {
      if (each[0].text == summary_labels[at(Summary::left_out)])
        study_.warnings.push_back({"workbook-incomplete", each[1].text});
    }
  }

  void read_dimension(const Grid& sheet, const GridRow& row) {
    const auto value = [&](Listed column) { return value_at(sheet, row, at(column)); };
    const auto keyword = [&](Listed column, std::span<const std::string_view> names) {
      return parse_keyword(row[at(column)].text, names, sheet.origin(row, at(column)).at() + ": the cell");
    };
    StudyDimension own{.name = row[at(Listed::id)].text,
                       .part = row[at(Listed::part)].text,
                       .nominal = value(Listed::nominal),
                       .area = value(Listed::area),
                       .origin = sheet.origin(row, at(Listed::tolerance)),
                       .recorded = {row[at(Listed::label)].text, value(Listed::unit_cost),
                                    row[at(Listed::assumed)].text == assumed_mark}};
    if (own.recorded.unit_cost && *own.recorded.unit_cost <= 0)
      throw sheet.origin(row, at(Listed::unit_cost))
          .error({}, "a cost must be above 0. Leave the cell empty for a size that is not machined here.");
    if (!row[at(Listed::feature)].text.empty())
      own.feature = static_cast<FeatureClass>(keyword(Listed::feature, feature_class_names));
    if (row[at(Listed::unit)].text == name_in(unit_names, Unit::degree)) own.leg = 100 / millimetres_per(study_.units);
    const double middle = value(Listed::offset).value_or(0);
    const auto side = [&](Listed column, const char* sign) {
      return typed_over(sheet, row, at(column),
                        cell_name(Listed::offset, row.line) + sign + cell_name(Listed::tolerance, row.line));
    };
    if (const std::optional<double> half = is_play(row) ? 0 : value(Listed::tolerance))
      own.settings.tolerance = FixedTolerance{
          {side(Listed::lower, "-").value_or(middle - *half), side(Listed::upper, "+").value_or(middle + *half)}};
    own.settings.material = row[at(Listed::material)].text;
    own.settings.distribution = static_cast<Distribution>(keyword(Listed::distribution, distribution_names));
    if (value(Listed::cpk) != 1) own.settings.cpk = value(Listed::cpk);
    if (own.settings.tolerance && !own.recorded.unit_cost) own.settings.release = false;  // nobody here machines it
    if (!places_.try_emplace(own.name, study_.dimensions.size(), row.line).second)
      throw sheet.origin(row).error({}, fmt::format("\"{}\" is listed twice. Rename one.", own.name));
    study_.dimensions.push_back(std::move(own));
  }

  static bool is_play(const GridRow& row) {
    return bare(row[at(Listed::tolerance)].formula).starts_with("MAX(0") && !row[at(Listed::hole)].text.empty();
  }

  StudyDimension& named_at(const Grid& sheet, const GridRow& row, std::size_t column) {
    const auto found = places_.find(row[column].text);
    if (found != places_.end()) return study_.dimensions[found->second.first];
    throw sheet.origin(row, column)
        .error({}, fmt::format("\"{}\" is not on the sheet {}. Name a dimension that is, or add it there.",
                               row[column].text, parts_name));
  }

  void read_play(const Grid& sheet, const GridRow& row) {
    const auto size = [&](Listed column, double Deviations::*side) {
      const StudyDimension& own = named_at(sheet, row, at(column));
      return own.nominal.value_or(0) + own.settings.tolerance.value_or(FixedTolerance()).deviations.*side;
    };
    const double clearance = size(Listed::hole, &Deviations::upper) - size(Listed::pin, &Deviations::lower);
    const double play =
        std::max(0.0, std::round(1e11 * (clearance + value_at(sheet, row, at(Listed::growth)).value_or(0))) / 2e11);
    named_at(sheet, row, at(Listed::id)).settings.tolerance = FixedTolerance{{-play, play}};
    add_once(study_.notes,
             "Whether a pin goes into its hole is not checked; the study that the workbook came from does that.");
  }

  // What is typed over a term's formula makes that term a dimension of its own.
  StudyDimension& term_of(const Grid& sheet, const GridRow& row) {
    StudyDimension& listed = named_at(sheet, row, at(Term::id));
    const std::size_t line = places_.at(listed.name).second;
    const auto halved = [&](char sign) {
      return fmt::format("({}{}{})/2", cell_name(Listed::upper, line), sign, cell_name(Listed::lower, line));
    };
    const std::optional<double> nominal = typed_over(sheet, row, at(Term::nominal), cell_name(Listed::nominal, line)),
                                half = typed_over(sheet, row, at(Term::tolerance), halved('-')),
                                middle = typed_over(sheet, row, at(Term::offset), halved('+'));
    if (!nominal && !half && !middle) return listed;
    StudyDimension own = listed;
    const Deviations before = own.settings.tolerance.value_or(FixedTolerance()).deviations;
    const std::string where = fmt::format(" ({}, row {})", sheet.name, row.line);
    own.name += where;
    if (!own.recorded.label.empty()) own.recorded.label += where;
    if (nominal) own.nominal = nominal;
    own.settings.tolerance = FixedTolerance{{middle.value_or(before.middle()) - half.value_or(before.half_width()),
                                             middle.value_or(before.middle()) + half.value_or(before.half_width())}};
    own.origin = sheet.origin(row, at(Term::tolerance));
    return study_.dimensions.emplace_back(std::move(own));
  }

  // False if it is a sheet of the user's own.
  bool read_blocks(const Grid& sheet) {
    const auto is_start = [](const GridRow& row) { return row[0].text == block_labels[0]; };
    const auto is_heading = [](const GridRow& row) {
      return row[0].text == term_heading && row[at(Term::square)].text == "Square";
    };
    if (std::ranges::none_of(sheet.rows, is_heading)) return false;
    const Rows rows(sheet.rows);
    std::optional<Limits> limits;  // of the first block, which its rivals follow
    for (auto start = labelled(sheet, rows, block_labels[0]); start != rows.end();) {
      const auto end = std::find_if(start + 1, rows.end(), is_start);
      read_block(sheet, {start, end}, limits);
      start = end;
    }
    return true;
  }

  void read_block(const Grid& sheet, Rows rows, std::optional<Limits>& shared) {
    const auto row = [&](Block place) -> const GridRow& { return *labelled(sheet, rows, block_labels[at(place)]); };
    const auto value = [&](Block place) { return value_at(sheet, row(place), 1); };
    Requirement asked{.name = rows[0][1].text,
                      .kind = RequirementKind::linear,
                      .unit = rows[0][unit_column].text,
                      .tolerance = value(Block::tolerance),
                      .assumed = rows[0][assumed_column].text == assumed_mark,
                      .origin = sheet.origin(rows[0], 1),
                      .cpk = value(Block::target_cpk),
                      .constant = value(Block::constant).value_or(0)};
    asked.stack = static_cast<Stack>(
        parse_keyword(row(Block::stack)[1].text, stack_names, sheet.origin(row(Block::stack), 1).at() + ": stack"));
    double nominal = asked.constant, mean = asked.constant;
    for (const GridRow& term : Rows(labelled(sheet, rows, term_heading) + 1, rows.end())) {
      if (term.cells.size() == 1) continue;  // a note
      const StudyDimension& own = term_of(sheet, term);
      const std::optional<double> sensitivity = value_at(sheet, term, at(Term::sensitivity));
      if (!sensitivity)
        throw sheet.origin(term, at(Term::sensitivity))
            .error({}, "this row has no sensitivity. Fill it in, or remove the row.");
      if (!asked.sensitivities.emplace(own.name, *sensitivity).second)
        asked.further_uses[own.name].push_back(*sensitivity);
      nominal += *sensitivity * own.nominal.value_or(0);
      mean += *sensitivity *
              (own.nominal.value_or(0) + own.settings.tolerance.value_or(FixedTolerance()).deviations.middle());
    }
    const auto limit = [&](Block place, std::optional<double> Limits::*side) {
      return shared && bare(row(place)[1].formula).starts_with("IF(ISNUMBER(") ? (*shared).*side : value(place);
    };
    if (!asked.tolerance) asked.limits = {limit(Block::min, &Limits::min), limit(Block::max, &Limits::max)};
    overrule(asked, shared ? Requirement{.stack = overruling_.stack, .cpk = overruling_.cpk} : overruling_);
    const Limits stated = asked.tolerance ? Limits{mean - *asked.tolerance, mean + *asked.tolerance}
                          : asked.deviations
                              ? Limits{nominal + asked.deviations->lower, nominal + asked.deviations->upper}
                              : asked.limits;
    if (!shared) shared = stated;
    const auto [down, up] =
        std::minmax({value(Block::least_shift).value_or(0), value(Block::greatest_shift).value_or(0)});
    if (down == 0 && up == 0) return study_.requirements.push_back(std::move(asked));
    add_narrowed(std::move(asked), Thermal{.limits = stated, .shifts = {down, up}}.narrowed());
  }

  // Limits that the shifts with temperature have crossed can only be asked for one at a time.
  void add_narrowed(Requirement asked, const Limits& limits) {
    study_.notes.push_back(
        fmt::format("The limits of \"{}\" are narrowed by its shifts with temperature.", asked.name));
    asked.tolerance.reset();
    asked.deviations.reset();
    asked.limits = limits;
    study_.requirements.push_back(asked);
    if (!limits.min || !limits.max || *limits.min < *limits.max) return;
    study_.requirements.back().limits.max.reset();
    asked.name += ", its max";
    asked.limits.min.reset();
    study_.requirements.push_back(std::move(asked));
  }

  const std::vector<Grid>& sheets_;
  const Requirement& overruling_;
  Study study_;
  std::map<std::string, std::pair<std::size_t, std::size_t>> places_;  // in the study, and its line in the parts' lists
};

}  // namespace

bool is_ours(const std::vector<Grid>& sheets) {
  return std::ranges::any_of(sheets, [](const Grid& sheet) {
    return std::ranges::any_of(sheet.rows, [](const GridRow& row) { return row[0].text == mark; }) &&
           sheet.name == summary_name;
  });
}

Study read_study(const std::vector<Grid>& sheets, const Requirement& asked, const TableOptions& options) {
  Study study = BookReader(sheets, asked).run(options.sheet);
  if (!options.columns.empty() || options.temperature || (options.units_given && options.units != study.units)) {
    throw study.origin.error(
        {},
        "Tolsmith wrote this workbook, which has its own columns, units and shifts with temperature. Remove --column, "
        "--units and --temperature.");
  }
  return study;
}

}  // namespace tolsmith::stackup_book
