#include "tolsmith/core/calibration.hpp"

#include <fmt/format.h>

#include <Eigen/LU>
#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>

#include "tolsmith/core/text.hpp"

namespace tolsmith {
namespace {

std::string_view feature_name(const Timing& timing) {
  return feature_class_names[static_cast<std::size_t>(timing.feature)];
}

bool bears_on(const Timing& timing, const FittedParameter& parameter) {
  if (parameter.kind == ParameterKind::feature) return feature_name(timing) == parameter.name;
  return parameter.kind != ParameterKind::material || same_material(timing.material, parameter.name);
}

// k, β, then the features and materials that occur. The first of each in the standard tables is the reference.
std::vector<FittedParameter> parameters_of(std::span<const Timing> timings) {
  CostModel known;
  for (const Timing& timing : timings) {
    if (known.find_material(timing.material) == nullptr) known.set_material(timing.material, 1);
  }
  std::vector<FittedParameter> parameters;
  const auto add = [&](ParameterKind kind, std::string_view name, double value) {
    FittedParameter parameter{kind, std::string(name), value, value, value};
    parameter.rows = std::ranges::count_if(timings, [&](const Timing& t) { return bears_on(t, parameter); });
    parameter.reference = kind >= ParameterKind::feature && parameters.back().kind != kind;
    if (parameter.rows > 0) parameters.push_back(parameter);
  };
  add(ParameterKind::k, "k", known.k);
  add(ParameterKind::beta, "beta", known.beta);
  for (std::size_t i = 0; i < 3; ++i) add(ParameterKind::feature, feature_class_names[i], known.feature_factors[i]);
  for (const Material& material : known.materials) add(ParameterKind::material, material.name, material.factor);
  return parameters;
}

std::string lines_of(const FittedParameter& parameter, std::span<const Timing> timings) {
  std::vector<std::string> lines;
  for (const Timing& timing : timings) {
    if (bears_on(timing, parameter) && lines.size() < 6) lines.push_back(std::to_string(timing.line));
  }
  if (parameter.rows > lines.size()) lines.push_back(fmt::format("{} more", parameter.rows - lines.size()));
  return (parameter.rows == 1 ? "line " : "lines ") + listed(lines);
}

// `null` is a change of the unknowns that changes no fitted time.
Error unidentifiable(const Eigen::VectorXd& null, const std::vector<FittedParameter*>& unknowns,
                     std::span<const Timing> timings, std::string_view source) {
  const auto involved = [&](Eigen::Index j) { return std::abs(null[j]) > 1e-6 * null.cwiseAbs().maxCoeff(); };
  std::vector<std::string> names;
  for (Eigen::Index j = 0; j < null.size(); ++j) {
    const FittedParameter& parameter = *unknowns[j];
    if (!involved(j)) continue;
    names.push_back(j < 2 ? parameter.name
                          : fmt::format("the factor of {} ({})", parameter.name, lines_of(parameter, timings)));
  }
  return {Fault::input, "unidentifiable",
          fmt::format(
              "{}: the times on {} cannot tell {} apart. {}", source, lines_of(*unknowns[0], timings), listed(names),
              involved(0) ? "Add times for the same feature and material at another tolerance."
                          : "Add a time for one of these materials on a feature that another material also has.")};
}

void judge_fit(Calibration& calibration, std::span<const Timing> timings, std::string_view source) {
  const FittedParameter& k = calibration.parameters.front();
  if (k.value < 1e-6) {
    throw Error(Fault::input, "unidentifiable",
                fmt::format("the times on {} do not rise as the tolerance tightens (k = {}). Check the tolerance "
                            "and minutes columns, or add times at much tighter tolerances.",
                            lines_of(k, timings), decimal(k.value, 3)))
        .at(source);
  }
  for (const FittedParameter& parameter : calibration.parameters) {
    if (parameter.reference || (parameter.rows > 1 && parameter.low > parameter.value / 2)) continue;
    calibration.warnings.push_back({"weak-fit", fmt::format("{}: {} is poorly known from {}. Add more times.", source,
                                                            parameter.name, lines_of(parameter, timings))});
  }
}

void store(const FittedParameter& parameter, CostModel& model) {
  if (parameter.kind == ParameterKind::k) model.k = parameter.value;
  if (parameter.kind == ParameterKind::beta) model.beta = parameter.value;
  if (parameter.kind == ParameterKind::material) model.set_material(parameter.name, parameter.value);
  for (std::size_t i = 0; parameter.kind == ParameterKind::feature && i < 3; ++i) {
    if (feature_class_names[i] == parameter.name) model.feature_factors[i] = parameter.value;
  }
}

}  // namespace

Calibration calibrate(std::span<const Timing> timings, std::string_view source) {
  if (timings.empty())
    throw Error(Fault::input, "unidentifiable", "there are no times. Add a row for each.").at(source);
  Calibration calibration{.parameters = parameters_of(timings), .rows = timings.size()};
  std::vector<FittedParameter*> unknowns;
  for (FittedParameter& parameter : calibration.parameters) {
    if (!parameter.reference) unknowns.push_back(&parameter);
  }
  const Eigen::Index n = timings.size(), p = unknowns.size();
  Eigen::MatrixXd design(n, p);
  Eigen::VectorXd observed(n);
  for (Eigen::Index i = 0; i < n; ++i) {
    const Timing& timing = timings[i];
    observed[i] = std::log(timing.minutes / timing.area);
    for (const FittedParameter& parameter : calibration.parameters) {
      if (parameter.reference && bears_on(timing, parameter)) observed[i] -= std::log(parameter.value);
    }
    design(i, 0) = std::log(std::cbrt(timing.nominal) / timing.tolerance);
    for (Eigen::Index j = 1; j < p; ++j) design(i, j) = bears_on(timing, *unknowns[j]) ? 1 : 0;
  }

  Eigen::FullPivLU<Eigen::MatrixXd> normal(design.transpose().lazyProduct(design));
  normal.setThreshold(1e-11);
  if (!normal.isInvertible()) throw unidentifiable(Eigen::MatrixXd(normal.kernel()).col(0), unknowns, timings, source);
  if (n == p) {
    throw Error(Fault::input, "unidentifiable",
                fmt::format("the times on {} are no more than the {} unknowns, so any of them would fit. Add more.",
                            lines_of(*unknowns[0], timings), p))
        .at(source);
  }
  const Eigen::MatrixXd covariance = normal.inverse();
  const Eigen::VectorXd fitted = covariance * (design.transpose() * observed), residuals = observed - design * fitted;
  const double sigma = residuals.norm() / std::sqrt(n - p);
  const double t = quantile(boost::math::students_t(n - p), 0.975);
  for (Eigen::Index j = 0; j < p; ++j) {
    const auto value = [&](double side) {
      const double v = fitted[j] + side * t * sigma * std::sqrt(covariance(j, j));
      return j == 0 ? v : std::exp(v);
    };
    unknowns[j]->value = value(0);
    unknowns[j]->low = value(-1);
    unknowns[j]->high = value(1);
  }
  for (const FittedParameter& parameter : calibration.parameters) store(parameter, calibration.model);

  Eigen::Index worst = 0;
  residuals.cwiseAbs().maxCoeff(&worst);
  calibration.worst_line = timings[worst].line;
  calibration.worst_error = std::expm1(residuals[worst]);
  calibration.typical_error = std::expm1(sigma);
  calibration.r_squared = 1 - residuals.squaredNorm() / (observed.array() - observed.mean()).square().sum();
  judge_fit(calibration, timings, source);
  return calibration;
}

}  // namespace tolsmith
