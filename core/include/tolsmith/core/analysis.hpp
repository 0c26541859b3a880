// What given tolerances do to a requirement, by the linear stack.
//
//   const Analysis analysis = analyse(inputs, mean, {.min = 0.1, .max = 0.5});
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string_view>

#include "tolsmith/core/allocation.hpp"
#include "tolsmith/core/response.hpp"

namespace tolsmith {

// How a dimension scatters within ±T. A normal one has T = 3σ·Cpk, and at a Cpk of 1 strays outside in 0.27 % of parts.
enum class Distribution { normal, uniform, triangular };
inline constexpr std::array<std::string_view, 3> distribution_names{"normal", "uniform", "triangular"};

// One argument of a response, independent of the others.
struct Scatter {
  double mean = 0;
  double tolerance = 0;  // ±
  double sensitivity = 0;
  Distribution distribution = Distribution::normal;
  bool bounded = false;  // a simulation draws it only within its tolerance, as a feature is in its zone
  double cpk = 1;        // of the process; only a normal distribution has one

  double sigma() const;
  // The factor on its tolerance in a root sum of squares: 1/Cpk; or `by_sigma`, whatever makes that tolerance 3σ.
  double weight(bool by_sigma) const;
};

// The values that a requirement may take. Only one that is just analysed may have neither.
struct Limits {
  std::optional<double> min, max;

  // The distance to the nearer limit; negative outside.
  double margin(double value) const;
};

struct Analysis {
  double worst_case = 0;     // ± Σ |S|T
  double rss = 0;            // ± √(Σ (S·T/Cpk)²), with no inflation
  double sigma = 0;          // √(Σ S²σ²)
  std::optional<double> cp;  // needs both limits
  double cpk = 0;
  double reject_rate = 0;  // a fraction, if the requirement is normally distributed
};

Analysis analyse(std::span<const Scatter> inputs, double mean, const Limits& limits);

// The furthest that the response strays from the linear stack, whose mean is `mean`: at each input's two limits, and
// at the likeliest inputs that put the stack at its own two limits. Nothing if the response is undefined at any.
std::optional<double> linearity_error(const Response& response, std::span<const Scatter> inputs, double mean,
                                      Stack stack, double inflation);

// How far the response can lie outside `limits` with the inputs within their tolerances: 0 if it stays inside, to
// round-off, and infinite if it can be undefined. Up to 10 inputs, every corner is tried. From the two worst, or with
// more inputs from the two that the sensitivities point to, each input is then tried at its ends and its middle.
double worst_case_overshoot(const Response& response, std::span<const Scatter> inputs, const Limits& limits);

// The geometric specifications that a tolerance ±T also stands for.
enum class Geometric {
  location,      // a basic dimension with a zone t: T = t/2
  straightness,  // a size T_S with straightness T_G at maximum material: T = 3·T_S + T_G
  orientation,   // a size T_S with orientation T_G regardless of size: T = T_S + T_G
};
inline constexpr std::array<std::string_view, 3> geometric_names{"location", "straightness", "orientation"};

struct GeometricTolerance {
  double size = 0;  // T_S; 0 for a location
  double zone = 0;  // t or T_G
};

double equivalent_tolerance(Geometric kind, const GeometricTolerance& specification);

// The inverse, where T_G takes the fraction `share` of T.
GeometricTolerance split_tolerance(Geometric kind, double tolerance, double share);

}  // namespace tolsmith
