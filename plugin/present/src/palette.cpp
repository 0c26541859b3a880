#include "tolsmith/present/palette.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace tolsmith {

Colour scale_colour(double fraction) {
  constexpr std::array<Colour, 3> stops{{{1.00, 0.90, 0.50}, {0.97, 0.56, 0.16}, {0.66, 0.10, 0.18}}};
  const double at = 2 * std::clamp(fraction, 0.0, 1.0), t = at < 1 ? at : at - 1;
  const Colour &a = stops[at < 1 ? 0 : 1], &b = stops[at < 1 ? 1 : 2];
  return {std::lerp(a.red, b.red, t), std::lerp(a.green, b.green, t), std::lerp(a.blue, b.blue, t)};
}

double top_cost(const Result& result) {
  double top = 0;
  for (const DimensionResult& dimension : result.dimensions) top = std::max(top, dimension.suggested_cost);
  return top;
}

Colour colour_of(const DimensionResult& dimension, double top) {
  if (dimension.source == ToleranceSource::none) return missing_colour;
  return dimension.fixed ? fixed_colour : scale_colour(top > 0 ? dimension.suggested_cost / top : 0);
}

std::string hex_colour(const Colour& colour) {
  const auto byte = [](double level) { return std::lround(255 * level); };
  return fmt::format("#{:02x}{:02x}{:02x}", byte(colour.red), byte(colour.green), byte(colour.blue));
}

}  // namespace tolsmith
