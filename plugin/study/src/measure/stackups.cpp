#include "tolsmith/study/stackups.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <unordered_map>

#include "measure/model_stackups.hpp"
#include "tolsmith/core/formula.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/study/input.hpp"

namespace tolsmith {
namespace {

StackupDimension typed_dimension(const StudyDimension& entry, Units units) {
  const double scale = millimetres_per(units);
  StackupDimension dimension{.id = entry.name, .part = entry.part, .nominal = *entry.nominal};
  dimension.size = entry.leg.value_or(dimension.nominal) * scale;
  if (dimension.size == 0) dimension.size = 1;  // a float or a flatness in a sheet is costed as a small size
  const bool round = entry.feature.value_or(FeatureClass::plane) != FeatureClass::plane;
  dimension.kind = name_of(entry.leg ? DimensionKind::angle : round ? DimensionKind::diameter : DimensionKind::length);
  dimension.unit = entry.leg ? name_in(unit_names, Unit::degree) : name_in(units_names, units);
  dimension.label = entry.recorded.label.empty() ? entry.name : entry.recorded.label;
  dimension.millimetres = entry.leg ? dimension.size * std::numbers::pi / 180 : scale;
  return dimension;
}

// Finds dimensions by the names that formulas use.
class DimensionNames {
 public:
  explicit DimensionNames(const std::vector<StackupDimension>& dimensions) : dimensions_(dimensions) {
    for (std::size_t i = 0; i < dimensions.size(); ++i) indices_.emplace(dimensions[i].id, i);
  }

  std::size_t find(const std::string& name, const Origin& origin, std::string_view key) const {
    if (const auto found = indices_.find(name); found != indices_.end()) return found->second;
    std::vector<std::string> ids;
    std::vector<std::size_t> alike;
    for (const StackupDimension& dimension : dimensions_) {
      if (lower_case(plain_signs(dimension.id)) == lower_case(name) || once_named(dimension, name))
        alike.push_back(ids.size());
      ids.push_back(dimension.id);
    }
    if (alike.size() == 1) return alike.front();
    const std::optional<std::string> nearest = name.size() > 1 ? nearest_word(name, ids) : std::nullopt;
    throw origin.error(key, fmt::format("no dimension is named \"{}\". {}", name,
                                        nearest ? fmt::format("Did you mean \"{}\"?", *nearest)
                                                : "Add a [[dimension]] with that name and a nominal."));
  }

 private:
  const std::vector<StackupDimension>& dimensions_;
  std::unordered_map<std::string, std::size_t> indices_;
};

std::vector<double> nominals_of(const Stackup& stackup, const std::vector<StackupDimension>& dimensions) {
  return mapped(stackup.inputs, [&](std::size_t input) { return dimensions[input].nominal; });
}

Stackup formula_stackup(const Requirement& requirement, const std::vector<StackupDimension>& dimensions,
                        const DimensionNames& names) {
  const Origin& origin = requirement.origin;
  const auto formula = std::make_shared<const Formula>(plain_signs(requirement.formula), origin.at("formula"));
  Stackup stackup{formula};
  for (const std::string& name : formula->names()) {
    const std::size_t input = names.find(name, origin, "formula");
    // Two arguments would vary independently.
    if (contains(stackup.inputs, input)) {
      throw origin.error("formula",
                         fmt::format("the formula spells \"{}\" in two ways. Keep one.", dimensions[input].id));
    }
    stackup.inputs.push_back(input);
  }
  for (std::size_t i = 0; i < stackup.inputs.size(); ++i) {
    const StackupDimension& dimension = dimensions[stackup.inputs[i]];
    const bool degrees = dimension.is_angle() || std::abs(dimension.nominal) > 2 * std::numbers::pi;  // over a turn
    if (!degrees || !formula->reads_as_radians(nominals_of(stackup, dimensions), i)) continue;
    throw origin.error("formula",
                       fmt::format("{} {} in degrees, but sin, cos and tan take radians. Use sind, cosd and tand.",
                                   formula->names()[i], dimension.is_angle() ? "is" : "seems to be"));
  }
  return stackup;
}

Stackup linear_stackup(const Requirement& requirement, const DimensionNames& names) {
  std::map<std::size_t, double> terms;  // in the order of the dimensions
  for (const auto& [name, sensitivity] : requirement.sensitivities) {
    terms[names.find(name, requirement.origin, "sensitivities")] += sensitivity;
  }
  std::multimap<std::size_t, double> uses(terms.begin(), terms.end());
  for (const auto& [name, more] : requirement.further_uses) {
    for (const double sensitivity : more)
      uses.emplace(names.find(name, requirement.origin, "sensitivities"), sensitivity);
  }
  Stackup stackup;
  for (const auto& [input, sensitivity] : uses) {
    stackup.inputs.push_back(input);
    stackup.slopes.push_back({sensitivity});
  }
  stackup.response = std::make_shared<LinearResponse>(mapped(stackup.slopes, &Derivative::value), requirement.constant);
  return stackup;
}

void linearise(const Requirement& requirement, const std::vector<StackupDimension>& dimensions, Stackup& stackup) {
  const std::vector<double> nominals = nominals_of(stackup, dimensions);
  const std::optional<double> nominal = stackup.response->evaluate(nominals);
  if (!nominal || !std::isfinite(*nominal)) {
    throw requirement.origin.error(
        "formula", fmt::format("\"{}\" is undefined at the nominal sizes. Check them{}.", requirement.name,
                               requirement.on_model() ? "" : ", and the formula's roots and divisions"));
  }
  std::vector<double> scales;
  for (const std::size_t input : stackup.inputs) {
    const StackupDimension& dimension = dimensions[input];
    const bool sizeless = !dimension.is_size() || dimension.is_angle();
    scales.push_back(std::max(std::abs(dimension.nominal), sizeless ? 1 : 1e-3));
  }
  if (stackup.slopes.empty()) stackup.slopes = differentiate(*stackup.response, nominals, scales);
  // A gap is a difference of sizes, so 0.4 comes out as 0.3999999999999986.
  double terms = 0;
  for (std::size_t i = 0; i < nominals.size(); ++i) terms += std::abs(stackup.slopes[i].value * nominals[i]);
  const double round = std::round(*nominal * 1e6) / 1e6;
  stackup.nominal = std::abs(round - *nominal) <= 1e-13 * terms ? round + 0.0 : *nominal;
}

void judge_slopes(const Requirement& requirement, const Stackup& stackup, Stackups& stackups) {
  for (std::size_t i = 0; i < stackup.inputs.size(); ++i) {
    const std::string& id = stackups.dimensions[stackup.inputs[i]].id;
    const Smoothness smoothness = stackup.slopes[i].smoothness;
    if (smoothness == Smoothness::singular) {
      throw Error(Fault::requirement, "undetermined",
                  fmt::format("\"{}\" has no finite sensitivity to {} at the nominal sizes: it jumps there, or "
                              "stands at a dead centre. Move the nominals away from that point.",
                              requirement.name, id))
          .at(requirement.origin.at("formula"));
    }
    if (const double size = std::abs(stackup.slopes[i].value); size > 1e15 || (size > 0 && size < 1e-15)) {
      throw requirement.origin.error("formula", fmt::format("the sensitivity of \"{}\" to {} is {:.3g}, beyond what "
                                                            "can be computed with. Express it in another unit.",
                                                            requirement.name, id, size));
    }
    if (smoothness == Smoothness::smooth) continue;
    stackups.warnings.push_back(
        {"not-smooth",
         fmt::format("\"{}\" {} the nominal of {}, so its sensitivity is that of one side. Check it with --simulate.",
                     requirement.name,
                     smoothness == Smoothness::kinked ? "has a corner at" : "is undefined right beside", id)});
  }
}

void cross_check(const Requirement& requirement, const Stackup& stackup, const std::vector<double>& analytic,
                 const std::vector<StackupDimension>& dimensions) {
  double largest = 0;
  for (const double sensitivity : analytic) largest = std::max(largest, std::abs(sensitivity));
  for (std::size_t i = 0; i < analytic.size(); ++i) {
    const Derivative& slope = stackup.slopes[i];
    if (slope.smoothness != Smoothness::smooth) continue;
    if (std::abs(slope.value - analytic[i]) <= 1e-2 * std::abs(analytic[i]) + 1e-3 * largest + 1e-9) continue;
    throw Error(
        Fault::system, "sensitivity-mismatch",
        fmt::format("the sensitivity of \"{}\" to {} is {:.6g} by finite differences, but {:.6g} by the contact "
                    "forces, so neither can be trusted. Write the requirement as a formula, and please report this.",
                    requirement.name, dimensions[stackup.inputs[i]].id, slope.value, analytic[i]))
        .at(requirement.origin.at());
  }
}

void add_stackups(const Study& study, Stackups& stackups) {
  std::vector<std::vector<double>> analytic(study.requirements.size());
  if (stackups.model) analytic = add_model_stackups(study, stackups);
  const std::size_t measured = stackups.dimensions.size();
  for (const StudyDimension& entry : study.dimensions) {
    if (entry.from || !entry.nominal) continue;
    const auto same_id = [&](const StackupDimension& dimension) { return dimension.id == entry.name; };
    if (std::any_of(stackups.dimensions.begin(), stackups.dimensions.begin() + measured, same_id)) {
      throw entry.origin.error("nominal",
                               "this dimension is measured in the model. Remove nominal, or tie it with from and to.");
    }
    stackups.dimensions.push_back(typed_dimension(entry, study.units));
  }

  const DimensionNames names(stackups.dimensions);
  for (std::size_t j = 0; j < study.requirements.size(); ++j) {
    const Requirement& requirement = study.requirements[j];
    Stackup& stackup = stackups.requirements[j];
    if (!requirement.on_model()) {
      stackup = requirement.kind == RequirementKind::formula ? formula_stackup(requirement, stackups.dimensions, names)
                                                             : linear_stackup(requirement, names);
      stackup.unit = requirement.unit;
    }
    linearise(requirement, stackups.dimensions, stackup);
    for (Stackup& rival : stackup.rivals) linearise(requirement, stackups.dimensions, rival);
    judge_slopes(requirement, stackup, stackups);
    cross_check(requirement, stackup, analytic[j], stackups.dimensions);
  }
}

}  // namespace

std::optional<Model> read_study_model(const Study& study) { return read_study_model(study, {}); }

std::optional<Model> read_study_model(const Study& study, const ReadOptions& options) {
  if (study.model.empty()) return std::nullopt;
  const std::filesystem::path path = study.locate(study.model);
  if (std::error_code error; !std::filesystem::exists(path, error)) {
    throw Error(Fault::input, "bad-step",
                fmt::format("the model {} does not exist. Its path is relative to the study.", path.string()))
        .at(study.origin.at("model"));
  }
  return read_model(path, options);
}

Stackups measure_stackups(const Study& study, const std::optional<Model>& model) {
  check_study(study);
  if (study.requirements.empty()) throw study.origin.error({}, "there is no requirement. Add a [[requirement]].");
  if (!study.model.empty() && !model) throw Error(Fault::system, "internal", "The study's model has not been read.");
  Stackups stackups{.model = model, .requirements = std::vector<Stackup>(study.requirements.size())};
  keeping(study.warnings, [&] { keeping(stackups.warnings, [&] { add_stackups(study, stackups); }); });
  return stackups;
}

}  // namespace tolsmith
