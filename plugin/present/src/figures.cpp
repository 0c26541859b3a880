#include "tolsmith/present/figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "tolsmith/core/text.hpp"
#include "tolsmith/study/study.hpp"

namespace tolsmith {
namespace {

int decimals_for(double value, int digits) {
  if (value == 0 || !std::isfinite(value)) return 0;
  return std::clamp(digits - 1 - static_cast<int>(std::floor(std::log10(std::abs(value)))), 0, 14);
}

}  // namespace

std::string figure(double value, int digits) { return decimal(value, decimals_for(value, digits)); }

std::string padded_figure(double value, int digits) {
  return fmt::format("{:.{}f}", value, decimals_for(value, digits));
}

std::string signed_figure(double value) {
  return fmt::format("{}{}", value > 0 ? "+" : "", figure(value, std::abs(value) < 10 ? 4 : 5));
}

std::string percent(double fraction) { return decimal(100 * fraction, std::abs(fraction) < 0.0995 ? 1 : 0) + " %"; }

std::string whole(double value) {
  std::string digits = fmt::format("{:.0f}", value);
  for (std::size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, 1, ',');
  return digits;
}

std::string amount(double value) { return value < 100 ? fmt::format("{:.2f}", value) : whole(value); }

std::string deviations_text(const Deviations& deviations) {
  if (deviations.middle() == 0) return fmt::format("±{}", figure(deviations.upper, 4));
  return fmt::format("{}/{}", signed_figure(deviations.upper), signed_figure(deviations.lower));
}

std::string with_unit(const std::string& value, std::string_view unit) {
  return unit.empty()                                    ? value
         : named<Unit>(unit_names, unit) == Unit::degree ? value + "°"
                                                         : fmt::format("{} {}", value, unit);
}

std::string some_of(std::vector<std::string> items) {
  constexpr std::size_t most = 8;
  if (items.size() > most + 1) {
    const std::size_t more = items.size() - most;
    items.resize(most);
    items.push_back(fmt::format("{} more", more));
  }
  return listed(items);
}

}  // namespace tolsmith
