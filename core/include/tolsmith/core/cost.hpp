// What it costs to hold a tolerance: C = b / Tᵏ minutes of machining, with b = β·f·X^(k/3) and f = f_M·f_F·f_A.
//
//   const CostModel model;
//   const double f = model.find_material("brass")->factor * model.factor(FeatureClass::hole) * area_in_cm2;
//   const double minutes = model.coefficient(f, nominal_in_mm) / std::pow(tolerance_in_mm, model.k);
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tolsmith/core/feature_class.hpp"

namespace tolsmith {

// In the order of FeatureClass.
inline constexpr std::array<std::string_view, 3> feature_class_names{"shaft", "hole", "plane"};

inline constexpr std::string_view default_material = "low-carbon steel";

struct Material {
  std::string name;
  double factor = 1;      // f_M
  bool estimate = false;  // derived from a machinability rating, not published with the cost model
};

std::vector<Material> standard_materials();

// Whether two spellings name one material: case, hyphens and "aluminum" do not matter.
bool same_material(std::string_view a, std::string_view b);

// Of a common material near room temperature, in 10⁻⁶/K. docs/temperature.md lists them.
std::optional<double> standard_expansion(std::string_view material);

struct CostModel {
  double k = 0.55;
  double beta = 0.0004;
  std::array<double, 3> feature_factors{1, 1.25, 1.5};  // f_F, in the order of FeatureClass
  std::vector<Material> materials = standard_materials();

  double factor(FeatureClass feature) const { return feature_factors[static_cast<std::size_t>(feature)]; }
  // Null if there is none of that name.
  const Material* find_material(std::string_view name) const;
  // Adds the material, or replaces its factor.
  void set_material(const std::string& name, double factor);
  // b, for a nominal size in mm.
  double coefficient(double f, double nominal) const;
};

}  // namespace tolsmith
