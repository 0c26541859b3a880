#include "tolsmith/core/analysis.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

namespace tolsmith {
namespace {

// The share of a normal distribution that lies more than z standard deviations above its mean.
double upper_tail(double z) { return std::erfc(z / std::numbers::sqrt2) / 2; }

// The likeliest deviations that put the stack at its upper limit.
std::vector<double> limit_deviations(std::span<const Scatter> inputs, Stack stack, double inflation) {
  double rss = 0;
  for (const Scatter& input : inputs) rss = std::hypot(rss, input.sensitivity * input.tolerance);
  std::vector<double> deviations;
  for (const Scatter& input : inputs) {
    const double effect = input.sensitivity * input.tolerance;
    const double reach = stack == Stack::worst_case ? 1 : std::min(1.0, inflation * std::abs(effect) / rss);
    deviations.push_back(std::copysign(reach * input.tolerance, effect));
  }
  return deviations;
}

// Looks for the least and the greatest value of a response with its inputs within their tolerances.
class ExtremeSearch {
 public:
  ExtremeSearch(const Response& response, std::span<const Scatter> inputs) : response_(response), inputs_(inputs) {
    std::vector<double> x(inputs.size());
    for (const double side : {-1.0, 1.0}) {
      for (std::size_t i = 0; i < x.size(); ++i)
        x[i] = inputs[i].mean + side * std::copysign(inputs[i].tolerance, inputs[i].sensitivity);
      probe(x);
    }
    if (dynamic_cast<const LinearResponse*>(&response) != nullptr) return;
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      if (inputs[i].tolerance > 0) varying_.push_back(i);
    }
    if (varying_.size() <= 10) try_every_corner();
    for (const Point* extreme : {&least_, &most_}) climb(*extreme);
  }

  double overshoot(const Limits& limits) const {
    return defined_ ? -std::min(limits.margin(least_.y), limits.margin(most_.y)) : INFINITY;
  }

 private:
  struct Point {
    double y = 0;
    std::vector<double> x;
  };

  void probe(const std::vector<double>& x) {
    const std::optional<double> y = response_.evaluate(x);
    defined_ = defined_ && y;
    if (y && *y < least_.y) least_ = {*y, x};
    if (y && *y > most_.y) most_ = {*y, x};
  }

  // All are evaluated at once, which is much quicker for a formula.
  void try_every_corner() {
    const std::size_t count = std::size_t{1} << varying_.size();
    std::vector<double> x(inputs_.size() * count), y(count);
    for (std::size_t i = 0, bit = 1; i < inputs_.size(); ++i) {
      const Scatter& input = inputs_[i];
      for (std::size_t corner = 0; corner < count; ++corner)
        x[i * count + corner] = input.mean + ((corner & bit) != 0 ? input.tolerance : -input.tolerance);
      if (input.tolerance > 0) bit *= 2;
    }
    response_.evaluate_many(x, y);
    defined_ = defined_ && std::ranges::none_of(y, [](double value) { return std::isnan(value); });
    if (!defined_) return;
    std::vector<double> point(inputs_.size());
    for (const auto extreme : {std::ranges::min_element(y), std::ranges::max_element(y)}) {
      for (std::size_t i = 0; i < point.size(); ++i) point[i] = x[i * count + (extreme - y.begin())];
      probe(point);
    }
  }

  // `extreme` is one of the two that probe() keeps up to date.
  void climb(const Point& extreme) {
    double before = NAN;
    for (int pass = 0; pass < 4 && defined_ && std::exchange(before, extreme.y) != extreme.y; ++pass) {
      for (const std::size_t i : varying_) {
        std::vector<double> x = extreme.x;
        for (const double side : {-1.0, 0.0, 1.0}) {
          x[i] = inputs_[i].mean + side * inputs_[i].tolerance;
          if (x[i] != extreme.x[i]) probe(x);
        }
      }
    }
  }

  const Response& response_;
  std::span<const Scatter> inputs_;
  std::vector<std::size_t> varying_;
  Point least_{INFINITY}, most_{-INFINITY};
  bool defined_ = true;
};

double size_weight(Geometric kind) { return kind == Geometric::straightness ? 3 : 1; }

}  // namespace

double Scatter::sigma() const {
  if (distribution == Distribution::normal) return tolerance / (3 * cpk);
  return tolerance / std::sqrt(distribution == Distribution::uniform ? 3 : 6);
}

double Scatter::weight(bool by_sigma) const {
  if (distribution == Distribution::normal) return 1 / cpk;
  return by_sigma ? 3 * Scatter{0, 1, 0, distribution}.sigma() : 1;
}

double Limits::margin(double value) const {
  return std::min(value - min.value_or(-INFINITY), max.value_or(INFINITY) - value);
}

Analysis analyse(std::span<const Scatter> inputs, double mean, const Limits& limits) {
  Analysis analysis;
  for (const Scatter& input : inputs) {
    analysis.worst_case += std::abs(input.sensitivity) * input.tolerance;
    analysis.rss = std::hypot(analysis.rss, input.sensitivity * input.tolerance * input.weight(false));
    analysis.sigma = std::hypot(analysis.sigma, input.sensitivity * input.sigma());
  }
  if (limits.min && limits.max && *limits.min <= *limits.max)
    analysis.cp = (*limits.max - *limits.min) / (6 * analysis.sigma);
  analysis.cpk = limits.margin(mean) / (3 * analysis.sigma);
  if (analysis.sigma == 0) {
    analysis.reject_rate = limits.margin(mean) < 0 ? 1 : 0;
    return analysis;
  }
  if (limits.min) analysis.reject_rate += upper_tail((mean - *limits.min) / analysis.sigma);
  if (limits.max) analysis.reject_rate += upper_tail((*limits.max - mean) / analysis.sigma);
  analysis.reject_rate = std::min(analysis.reject_rate, 1.0);  // temperature can make the limits cross
  return analysis;
}

std::optional<double> linearity_error(const Response& response, std::span<const Scatter> inputs, double mean,
                                      Stack stack, double inflation) {
  const std::vector<double> deviations = limit_deviations(inputs, stack, inflation);
  std::vector<double> x(inputs.size());
  double largest = 0;
  const auto probe = [&](double linear) {
    const std::optional<double> y = response.evaluate(x);
    if (y) largest = std::max(largest, std::abs(*y - linear));
    return y.has_value();
  };
  for (const double side : {-1.0, 1.0}) {
    double linear = mean;
    for (std::size_t i = 0; i < x.size(); ++i) {
      x[i] = inputs[i].mean + side * deviations[i];
      linear += side * deviations[i] * inputs[i].sensitivity;
    }
    if (!probe(linear)) return std::nullopt;
    for (std::size_t i = 0; i < x.size(); ++i) x[i] = inputs[i].mean;
    for (std::size_t i = 0; i < x.size(); ++i) {
      x[i] += side * inputs[i].tolerance;
      if (!probe(mean + side * inputs[i].tolerance * inputs[i].sensitivity)) return std::nullopt;
      x[i] = inputs[i].mean;
    }
  }
  return largest;
}

double worst_case_overshoot(const Response& response, std::span<const Scatter> inputs, const Limits& limits) {
  double reach = 0;
  for (const Scatter& input : inputs) reach += std::abs(input.sensitivity * input.tolerance);
  const double overshoot = ExtremeSearch(response, inputs).overshoot(limits);
  return overshoot > 1e-6 * reach ? overshoot : 0;
}

double equivalent_tolerance(Geometric kind, const GeometricTolerance& specification) {
  if (kind == Geometric::location) return specification.zone / 2;
  return size_weight(kind) * specification.size + specification.zone;
}

GeometricTolerance split_tolerance(Geometric kind, double tolerance, double share) {
  if (kind == Geometric::location) return {0, 2 * tolerance};
  return {(1 - share) * tolerance / size_weight(kind), share * tolerance};
}

}  // namespace tolsmith
