// Finds the stack-up in a CSV file or a workbook.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "input/csv.hpp"
#include "sheet/figures.hpp"
#include "sheet/stack_rows.hpp"
#include "sheet/stackup_layout.hpp"
#include "tolsmith/core/lists.hpp"

namespace tolsmith {
namespace {

// As a spreadsheet exports #REF! and the like.
bool is_error_text(std::string_view text) {
  return text.size() > 3 && text[0] == '#' && (text.ends_with('!') || text.ends_with('?') || text == "#N/A");
}

// Under the delimiter that gives the best header.
Grid csv_grid(const std::string& text, const std::string& file, const TableOptions& options) {
  Grid best{file};
  std::size_t score = 0, unclosed = 0;
  for (const char delimiter : {',', ';', '\t', '|'}) {
    const std::vector<CsvRecord> records = split_records(text, delimiter);
    Grid grid{.file = file, .delimiter = delimiter};
    for (const CsvRecord& record : records)
      grid.rows.push_back({record.line, mapped(record.cells, [](const std::string& cell) {
                             return Cell{.text = cell, .error = is_error_text(cell)};
                           })});
    grid = upright(std::move(grid), options);
    const std::size_t own = find_header(grid, options).score;
    if (own <= score) continue;
    score = own;
    unclosed = records.back().unclosed ? records.back().line : 0;
    best = std::move(grid);
  }
  if (unclosed > 0)
    throw Origin{file, unclosed}.error({}, "a quote is opened here and never closed. Close or remove it.");
  return best;
}

const Grid& chosen_sheet(const std::vector<Grid>& sheets, const TableOptions& options) {
  const Origin origin{sheets[0].file};
  std::vector<const Grid*> found;
  std::vector<std::string> names, places;
  bool toleranced = false;
  for (const Grid& sheet : sheets) {
    names.push_back(toml_string(sheet.name));
    if (!options.sheet.empty() && lower_case(sheet.name) == lower_case(options.sheet)) return sheet;
    const HeaderRow header = find_header(sheet, options);
    if (header.score == 0 || std::ranges::none_of(std::span(sheet.rows).subspan(header.row), has_figures)) continue;
    if (header.toleranced && !std::exchange(toleranced, true)) found.clear(), places.clear();
    if (toleranced && !header.toleranced) continue;  // such as a list of parts
    found.push_back(&sheet);
    places.push_back(fmt::format("{} at A{}", names.back(), sheet.rows[header.row].line));
  }
  if (!options.sheet.empty()) {
    throw origin.error({}, sheets[0].name.empty() ? "--sheet is only for a workbook. Remove it."
                                                  : fmt::format("there is no sheet {}. Choose from {}.",
                                                                toml_string(options.sheet), listed(names)));
  }
  if (found.size() > 1)
    throw origin.error({}, fmt::format("several sheets have a stack-up: {}. Name one with --sheet.", listed(places)));
  return found.empty() ? sheets[0] : *found[0];
}

Study study_of_sheet(const Grid& sheet, Requirement requirement, const TableOptions& options) {
  const HeaderRow header = find_header(sheet, options);
  if (header.score == 0) {
    throw Origin{sheet.file}.error(
        {},
        "no header was found. Start the table with a row like name,nominal,tolerance,direction; or say "
        "what its headings mean with --column.");
  }
  requirement.kind = RequirementKind::linear;
  requirement.origin = {sheet.file};
  if (requirement.name.empty()) requirement.name = "stack";
  return study_of_rows(table_in(sheet, header.row, options), std::move(requirement), options);
}

// A class is a choice of fit, and a tolerance of 0 says that the size is exact, so both stay.
void drop_tolerances(Study& study) {
  for (StudyDimension& row : study.dimensions) {
    std::optional<FixedTolerance>& given = row.settings.tolerance;
    if (!given || row.settings.release == false || given->deviations.half_width() == 0) continue;
    if (given->deviations.middle() != 0 && *row.nominal + given->deviations.middle() < 0) continue;
    if (given->deviations.middle() != 0) {
      const double middle = std::round(1e12 * (*row.nominal + given->deviations.middle())) / 1e12;
      study.notes.push_back(fmt::format("The nominal of {} is now {}, the middle of its limits, and not {}.", row.name,
                                        decimal(middle, 6), decimal(*row.nominal, 6)));
      row.nominal = middle;
    }
    given.reset();
  }
}

}  // namespace

bool is_table_path(const std::filesystem::path& path) {
  constexpr std::array<std::string_view, 6> endings{".csv", ".tsv", ".xlsx", ".xlsm", ".ods", ".xls"};
  return contains(endings, lower_case(path.extension().string()));
}

Study read_table(const std::filesystem::path& path, Requirement requirement, const TableOptions& options) {
  const bool workbook = is_workbook(path);
  const DecodedText file = workbook ? DecodedText() : read_text_file(path, options.encoding);
  std::vector<Grid> sheets = workbook ? read_workbook(path) : std::vector{csv_grid(file.text, path.string(), options)};
  const bool ours = workbook && stackup_book::is_ours(sheets);
  for (Grid& sheet : sheets) {
    if (workbook && !ours) sheet = upright(std::move(sheet), options);
  }
  Study study = ours ? stackup_book::read_study(sheets, requirement, options)
                     : study_of_sheet(chosen_sheet(sheets, options), std::move(requirement), options);
  study.source = path;
  study.temperature = options.temperature;
  study.limits_are = options.limits_are;
  study.warnings.insert(study.warnings.begin(), file.warnings.begin(), file.warnings.end());
  check_study(study);
  if (options.reallocate) drop_tolerances(study);
  return study;
}

}  // namespace tolsmith
