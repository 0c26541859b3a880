#include "tolsmith/study/cost_file.hpp"

#include <fmt/format.h>

#include "input/checks.hpp"
#include "input/toml_table.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/study/input.hpp"

namespace tolsmith {
namespace {

double factor_in(const TomlTable& table, std::string_view key, double standard) {
  check_positive(table.number(key), table.origin(), key);
  return table.number(key).value_or(standard);
}

std::string fitted_line(const FittedParameter& parameter) {
  const std::string key = parameter.kind == ParameterKind::material ? toml_string(parameter.name) : parameter.name;
  const std::string note = parameter.reference
                               ? "the reference, not fitted"
                               : fmt::format("95 % interval {:.4g} to {:.4g}", parameter.low, parameter.high);
  return fmt::format("{:<34} # {}; {} time{}\n", fmt::format("{} = {:.6g}", key, parameter.value), note, parameter.rows,
                     parameter.rows == 1 ? "" : "s");
}

}  // namespace

CostModel read_cost_model(const std::filesystem::path& path) {
  return parse_cost_model(read_text_file(path).text, path.string());
}

CostModel parse_cost_model(std::string_view text, const std::string& name_of_file) {
  TomlTable table = TomlTable::parse(text, name_of_file);
  table.expect({"format", "k", "beta", "feature", "material"}, "the cost model");
  check_format(table);
  CostModel model;
  model.k = factor_in(table, "k", model.k);
  if (model.k > 5)
    throw table.origin().error("k", "k is over 5, far from any real process. The standard value is 0.55.");
  model.beta = factor_in(table, "beta", model.beta);
  if (std::optional<TomlTable> features = table.table("feature")) {
    features->expect({feature_class_names.begin(), feature_class_names.end()}, "[feature]");
    for (std::size_t i = 0; i < feature_class_names.size(); ++i) {
      model.feature_factors[i] = factor_in(*features, feature_class_names[i], model.feature_factors[i]);
    }
  }
  if (const std::optional<TomlTable> materials = table.table("material")) {
    for (const std::string& name : materials->keys()) model.set_material(name, factor_in(*materials, name, 1));
  }
  return model;
}

std::string to_toml(const Calibration& calibration) {
  std::string text = fmt::format(
      "# A Tolsmith cost model, fitted to {} times. To use it, put cost_model = \"THIS-FILE.toml\" in a study.\n"
      "# The fit explains {:.1f} % of the variation (R² of the logarithms). A time is typically off by {:.1f} %,\n"
      "# and at worst by {:+.1f} %, on line {}.\nformat = 1\n",
      calibration.rows, 100 * calibration.r_squared, 100 * calibration.typical_error, 100 * calibration.worst_error,
      calibration.worst_line);
  for (const FittedParameter& parameter : calibration.parameters) {
    if (parameter.reference) text += parameter.kind == ParameterKind::feature ? "\n[feature]\n" : "\n[material]\n";
    text += fitted_line(parameter);
  }
  return text;
}

}  // namespace tolsmith
