#include "tolsmith/study/tables.hpp"

#include "input/checks.hpp"
#include "input/csv.hpp"
#include "tolsmith/core/lists.hpp"

namespace tolsmith {
namespace {

template <class Enum, std::size_t Count>
std::optional<Enum> keyword_in(const CsvRow& row, std::string_view column,
                               const std::array<std::string_view, Count>& names) {
  if (!row.cells.contains(column)) return std::nullopt;
  return static_cast<Enum>(parse_keyword(row.text(column), names, row.what(column)));
}

std::optional<FixedTolerance> tolerance_in(const CsvRow& row) {
  if (!row.cells.contains("tolerance")) return std::nullopt;
  return parse_tolerance(row.text("tolerance"), row.what("tolerance"), row.mark);
}

Timing timing_in(const CsvRow& row, double millimetres) {
  const auto positive = [&](std::string_view column) {
    const double value = *row.with(column).number(column);
    check_positive(value, row.origin, column);
    return value;
  };
  const double nominal = positive("nominal") * millimetres;
  const FixedTolerance given = *tolerance_in(row.with("tolerance"));
  const double tolerance = given.iso_class.empty()
                               ? given.deviations.half_width() * millimetres
                               : class_deviations(given.iso_class, nominal).value_or(Deviations{}).half_width();
  check_positive(tolerance, row.origin, "tolerance");
  return {nominal,
          tolerance,
          positive("area"),
          *keyword_in<FeatureClass>(row.with("feature"), "feature", feature_class_names),
          row.cells.contains("material") ? row.text("material") : std::string(default_material),
          positive("minutes"),
          row.origin.line};
}

}  // namespace

Calibration calibrate_table(const std::filesystem::path& path, const TableOptions& options) {
  const std::string_view length = name_in(units_names, options.units);
  const CsvTable table = parse_csv(read_text_file(path, options.encoding), path.string(),
                                   {{"nominal", true, true, length},
                                    {"tolerance", true, true, length},
                                    {"area", true, true, "cm²"},
                                    {"feature", true},
                                    {"minutes", true, true, "min"},
                                    {"material"},
                                    {"name"}});
  const auto timings =
      mapped(table.rows, [&](const CsvRow& row) { return timing_in(row, millimetres_per(options.units)); });
  Calibration calibration = calibrate(timings, path.string());
  calibration.warnings.insert(calibration.warnings.begin(), table.warnings.begin(), table.warnings.end());
  return calibration;
}

}  // namespace tolsmith
