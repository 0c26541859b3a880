#include "tolsmith/core/cost.hpp"

#include <cmath>
#include <utility>

#include "tolsmith/core/text.hpp"

namespace tolsmith {
namespace {

// f_M is inversely proportional to machinability, and 1 for low-carbon steel (AISI 1018, rated 78 %).
// docs/cost-model.md has the ratings' sources.
Material rated(const char* name, double machinability) { return {name, 78 / machinability, true}; }

std::string material_key(std::string_view name) {
  std::string key = lower_case(name);
  std::erase_if(key, [](char c) { return c == ' ' || c == '-' || c == '_'; });
  return key == "aluminum" ? "aluminium" : key;
}

}  // namespace

std::vector<Material> standard_materials() {
  return {{std::string(default_material), 1},
          {"medium-carbon steel", 1.3},
          rated("alloy steel", 57),
          rated("stainless steel", 45),
          rated("cast iron", 48),
          rated("aluminium", 360),
          rated("brass", 170),
          rated("titanium", 30)};
}

bool same_material(std::string_view a, std::string_view b) { return a == b || material_key(a) == material_key(b); }

std::optional<double> standard_expansion(std::string_view material) {
  constexpr std::array<std::pair<std::string_view, double>, 11> known{{{default_material, 11.7},
                                                                       {"steel", 11.7},
                                                                       {"medium-carbon steel", 11.3},
                                                                       {"alloy steel", 12.3},
                                                                       {"stainless steel", 17.3},
                                                                       {"cast iron", 10.8},
                                                                       {"aluminium", 23.1},
                                                                       {"brass", 20.5},
                                                                       {"bronze", 18},
                                                                       {"copper", 16.5},
                                                                       {"titanium", 8.6}}};
  for (const auto& [name, expansion] : known) {
    if (same_material(name, material)) return expansion;
  }
  return std::nullopt;
}

const Material* CostModel::find_material(std::string_view name) const {
  for (const Material& material : materials) {
    if (same_material(material.name, name)) return &material;
  }
  return nullptr;
}

void CostModel::set_material(const std::string& name, double factor) {
  for (Material& material : materials) {
    if (!same_material(material.name, name)) continue;
    material.factor = factor;
    material.estimate = false;
    return;
  }
  materials.push_back({name, factor});
}

double CostModel::coefficient(double f, double nominal) const { return beta * f * std::pow(nominal, k / 3); }

}  // namespace tolsmith
