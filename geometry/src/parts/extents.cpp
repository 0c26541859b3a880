#include "parts/extents.hpp"

#include <algorithm>
#include <array>

#include "parts/features.hpp"
#include "tolsmith/core/lists.hpp"

namespace tolsmith::inline chains {

std::vector<Vec3> outline_points(const Part& part, const std::vector<std::size_t>& features) {
  std::vector<Vec3> points;
  for (const std::size_t feature : features) {
    for (const std::size_t face : part.features[feature].faces) {
      for (const std::vector<Vec3>& polyline : part.faces[face].outline) extend(points, polyline);
    }
  }
  return points;
}

Span span_of(std::span<const Vec3> points, const Vec3& direction) {
  Span span{Box::far, -Box::far};
  for (const Vec3& point : points)
    span = {std::min(span.low, dot(point, direction)), std::max(span.high, dot(point, direction))};
  return span;
}

// Andrew's monotone chain.
std::vector<Vec3> convex_outline(std::vector<Vec3> points, const Vec3& normal) {
  const Vec3 u = perpendicular(normal), v = cross(normal, u);
  std::ranges::sort(points, {}, [&](const Vec3& p) { return std::pair(std::round(1e6 * dot(p, u)), dot(p, v)); });
  std::vector<Vec3> corners;
  for (int half = 0; half < 2 && !points.empty(); ++half) {
    const std::size_t first = corners.size();
    for (const Vec3& point : points) {
      const auto turns_left = [&] {
        const Vec3& before = corners[corners.size() - 2];
        return dot(cross(corners.back() - before, point - before), normal) > 1e-9;
      };
      while (corners.size() >= first + 2 && !turns_left()) corners.pop_back();
      corners.push_back(point);
    }
    corners.pop_back();
    std::reverse(points.begin(), points.end());
  }
  return corners;
}

std::vector<Vec3> side_normals(const std::vector<Vec3>& corners, const Vec3& normal) {
  std::vector<Vec3> normals;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Vec3 outward = cross(corners[(i + 1) % corners.size()] - corners[i], normal);
    if (norm(outward) > 1e-6) normals.push_back(unit(outward));
  }
  return normals;
}

std::array<Vec3, 2> axis_ends(const Part& part, const std::vector<std::size_t>& features) {
  const Surface& surface = part.features[features[0]].surface;
  if (surface.kind == SurfaceKind::sphere) return {surface.origin, surface.origin};
  const Span span = span_of(outline_points(part, features), surface.axis);
  const Vec3 foot = across(surface.origin, surface.axis);
  return {foot + span.low * surface.axis, foot + span.high * surface.axis};
}

double share_of_length(const Part& part, std::size_t feature, const std::vector<std::size_t>& faces) {
  std::vector<Vec3> points;
  for (const std::size_t face : faces) {
    if (part.faces[face].feature != feature) continue;
    for (const std::vector<Vec3>& polyline : part.faces[face].outline)
      points.insert(points.end(), polyline.begin(), polyline.end());
  }
  const Vec3& axis = part.features[feature].surface.axis;
  const double whole = span_of(outline_points(part, {feature}), axis).length();
  return points.empty() ? 0 : whole > coincidence ? span_of(points, axis).length() / whole : 1;
}

bool in_line(const Surface& a, const Surface& b) {
  const auto is_round = [](const Surface& s) { return s.kind != SurfaceKind::plane && s.kind != SurfaceKind::other; };
  if (!is_round(a) || !is_round(b)) return false;
  if (a.kind == SurfaceKind::sphere) return b.kind == a.kind ? norm(a.origin - b.origin) < 1e-3 : in_line(b, a);
  return (b.kind == SurfaceKind::sphere || parallel(a.axis, b.axis)) &&
         norm(across(b.origin - a.origin, a.axis)) < 1e-3;
}

double extent_of(const Part& part, const std::vector<std::size_t>& features) {
  const Surface& surface = part.features[features[0]].surface;
  const std::vector<Vec3> points = outline_points(part, features), corners = convex_outline(points, surface.axis);
  double extent = std::max(2 * surface.radius, points.empty() ? 0 : span_of(points, surface.axis).length());
  for (const Vec3& a : corners) {
    for (const Vec3& b : corners) extent = std::max(extent, norm(across(b - a, surface.axis)));
  }
  return std::round(100 * extent) / 100;
}

}  // namespace tolsmith::inline chains
