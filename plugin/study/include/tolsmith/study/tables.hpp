// The tables that Tolsmith reads: a stack-up sheet, and a shop's own times. Both throw Error "bad-study".
// docs/sheets.md describes the first.
//
//   const Study study = read_table("chain.xlsx", {.tolerance = 0.1});
#pragma once

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "tolsmith/core/calibration.hpp"
#include "tolsmith/study/study.hpp"

namespace tolsmith {

struct TableOptions {
  Units units = Units::mm;
  std::string encoding;  // see read_text_file

  bool units_given = false;  // or else a sheet that is all in inches gives a study in inches
  std::string sheet;         // of a workbook; if empty, the only one with a stack-up
  // A column's heading or letter, and what it is, such as "nominal" or "ignore".
  std::vector<std::pair<std::string, std::string>> columns;
  bool all_add = false;     // no direction is written, because no row subtracts
  bool reallocate = false;  // drop the tolerances of all but the fixed rows, whose middles become their nominals
  std::optional<TemperatureRange> temperature;
  LimitsAre limits_are = LimitsAre::required;
};

// Whether the path has the ending of a CSV file or a workbook, in any letter case.
bool is_table_path(const std::filesystem::path& path);

// From a CSV, .xlsx or .ods file, a study of one linear requirement; or from a stackup.xlsx, of one for each of its
// own. `requirement` brings what the table lacks: the limits and the stack.
Study read_table(const std::filesystem::path& path, Requirement requirement, const TableOptions& options = {});

// Reads a CSV table of times, and fits the cost model to it.
Calibration calibrate_table(const std::filesystem::path& path, const TableOptions& options = {});

}  // namespace tolsmith
