#include "chain/zone_effect.hpp"

#include <algorithm>

#include "parts/extents.hpp"
#include "tolsmith/core/lists.hpp"

namespace tolsmith::inline chains {
namespace {

// The sideways forces at the two ends of an axis that are together as good as the load.
std::array<Vec3, 2> end_forces(const std::array<Vec3, 2>& ends, const Wrench& load) {
  const Vec3 span = ends[1] - ends[0];
  const Vec3 second = (1 / dot(span, span)) * cross(load.moment_about(ends[0]), span);
  return {across(load.force, unit(span)) - second, second};
}

Twist moving_ends(const std::array<Vec3, 2>& ends, const Vec3& first, const Vec3& second) {
  const Vec3 span = ends[1] - ends[0], turn = (1 / dot(span, span)) * cross(span, second - first);
  return {first - cross(turn, ends[0]), turn};
}

Vec3 along_or_nothing(const Vec3& force) { return norm(force) > 1e-9 ? unit(force) : Vec3{}; }

}  // namespace

// With a slope of 1/w along u, the effect is (lever − hinge·F)/w. Between the normals of the outlines' sides that is a
// ratio of linear functions, so one of those normals is the worst.
Twist flat_tilt(const Part& part, std::size_t flat, const std::vector<Vec3>& opposite, const Wrench& load) {
  const Surface& surface = part.features[flat].surface;
  const double sense = dot(load.force, surface.axis) < 0 ? -1 : 1;
  const Vec3 normal = sense * surface.axis;
  const std::vector<Vec3> own = convex_outline(outline_points(part, {flat}), normal);
  const std::vector<Vec3> other = opposite.empty() ? own : convex_outline(opposite, normal);
  std::vector<Vec3> slopes = side_normals(own, normal);
  if (!opposite.empty()) extend(slopes, side_normals(other, normal));
  Twist worst;
  for (const Vec3& side : slopes) {
    for (const Vec3& uphill : {side, -side}) {
      const Span span = span_of(own, uphill);
      if (span.length() < 1e-3) continue;
      const double hinge = std::clamp(span_of(other.empty() ? opposite : other, uphill).high, span.low, span.high);
      const Vec3 turn = (1 / span.length()) * cross(uphill, normal);
      const Twist tilt{cross(hinge * uphill + dot(surface.origin, normal) * normal, turn), turn};
      if (tilt.effect(load) > worst.effect(load)) worst = tilt;
    }
  }
  return worst;
}

Twist axis_shift(const std::array<Vec3, 2>& ends, double reach, const Wrench& load) {
  if (norm(ends[1] - ends[0]) < 1e-3) return {reach * along_or_nothing(load.force), {}};
  const auto [first, second] = end_forces(ends, load);
  return moving_ends(ends, reach * along_or_nothing(first), reach * along_or_nothing(second));
}

Twist axis_tilt(const std::array<Vec3, 2>& ends, const std::vector<Vec3>& opposite, const Wrench& load) {
  const double length = norm(ends[1] - ends[0]);
  if (length < 1e-3) return {};
  const Vec3 along = unit(ends[1] - ends[0]);
  const Span over = span_of(opposite.empty() ? std::span<const Vec3>(ends) : opposite, along);
  const double low = std::clamp(over.low - dot(ends[0], along), 0.0, length - 1e-3);
  const double high = std::clamp(over.high - dot(ends[0], along), low + 1e-3, length);
  const std::array<Vec3, 2> held{ends[0] + low * along, ends[0] + high * along};
  const auto [first, second] = end_forces(held, load);
  const double excess = (norm(first) + norm(second) - norm(first + second)) / 2 * (high - low) / length;
  if (excess < 1e-9) return {};
  const Vec3& lighter = norm(first) < norm(second) ? first : second;
  const Vec3 move = excess / dot(lighter, lighter) * lighter;
  return &lighter == &first ? moving_ends(held, move, {}) : moving_ends(held, {}, move);
}

}  // namespace tolsmith::inline chains
