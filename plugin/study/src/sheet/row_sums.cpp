#include "sheet/row_sums.hpp"

#include <algorithm>
#include <cmath>

#include "sheet/row_names.hpp"

namespace tolsmith {

Likeness likeness(const SheetTerm& row, std::span<const SheetTerm> others) {
  double sum = 0, shift = 0, worst = 0, squares = 0;
  for (const SheetTerm& term : others) {
    if (&term == &row) continue;
    const double count = static_cast<double>(term.quantity), reach = term.sensitivity * term.limits().half_width();
    sum += count * term.sensitivity * *term.dimension.nominal;
    shift += count * term.sensitivity * term.limits().middle();
    worst += count * std::abs(reach);
    squares += count * reach * reach;
  }
  const auto is = [](double written, double exact) {
    const double digits = std::abs(100 * written - std::round(100 * written)) < 1e-7 ? 0.005 : 0.0005;
    return std::abs(written - std::abs(exact)) <= std::min(digits, 0.05 * written) + 1e-9;
  };
  const double size = *row.dimension.nominal, half = row.limits().half_width();
  const bool tolerance = worst > 0 && (is(half, worst) || is(half, std::sqrt(squares)));
  return {.size = others.size() > 1 && (is(size, sum) || is(size, sum + shift)),
          .tolerance = tolerance,
          .other = half > 0 && !tolerance,
          .opposed = row.sensitivity * sum < -1e-9 && (row.directed || sum < 0),
          .zero = size == 0,
          .varies = size == 0 && names_a_variation(row.dimension.name)};
}

Likeness likeness_to_last(const SheetTerm& row, std::span<const SheetTerm> above) {
  constexpr std::size_t longest_section = 30;
  if (*row.dimension.nominal == 0) return {};
  for (std::size_t count = 2; count <= std::min(above.size(), longest_section); ++count) {
    const Likeness like = likeness(row, above.last(count));
    if (like.size && !like.opposed) return like;
  }
  return {};
}

}  // namespace tolsmith
