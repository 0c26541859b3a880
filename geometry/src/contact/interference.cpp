#include "contact/interference.hpp"

#include <algorithm>

#include "contact/contact.hpp"
#include "contact/near_features.hpp"
#include "parts/features.hpp"
#include "tolsmith/core/lists.hpp"

namespace tolsmith::inline chains {
namespace {

// The point between `beyond` and `within` at which the height over the surface has come down to `band`, on either side.
Vec3 edge_of_band(const Surface& surface, Vec3 beyond, Vec3 within, double band) {
  const double side = surface.height(beyond) < 0 ? -1 : 1;
  for (int halving = 0; halving < 24; ++halving) {
    const Vec3 middle = 0.5 * (beyond + within);
    (side * surface.height(middle) > band ? beyond : within) = middle;
  }
  return beyond;
}

// Where a polyline, placed by `pose`, goes from clearly outside the feature to clearly inside it, or back. The true
// edge crosses somewhere in the band between, which is long at a shallow angle. Both ends of that stretch must be over
// the feature, or else the edge may only run along a neighbouring face, as a bore's rim does round its shaft.
std::optional<Vec3> crossing(const std::vector<Vec3>& polyline, const Pose& pose, const PlacedFeature& pierced,
                             double tolerance) {
  const Surface surface = pierced.surface.placed(pose.inverse());
  const double band = tolerance + (polyline.size() > 2 ? outline_deflection : 0);
  std::optional<std::size_t> last;  // the latest point that was clearly on one side
  for (std::size_t i = 0; i < polyline.size(); ++i) {
    const double height = surface.height(polyline[i]);
    if (std::abs(height) <= band) continue;
    if (last && (surface.height(polyline[*last]) < 0) != (height < 0)) {
      const Vec3 from = pose.point(surface.project(edge_of_band(surface, polyline[*last], polyline[*last + 1], band)));
      const Vec3 to = pose.point(surface.project(edge_of_band(surface, polyline[i], polyline[i - 1], band)));
      const auto is_near = [&](const Vec3& point) {
        return pierced.feature->box.grown(trim_margin).holds(pierced.pose.inverse().point(point));
      };
      if (is_near(from) && is_near(to) && covers(pierced, from) && covers(pierced, to)) return from;
    }
    last = i;
  }
  return std::nullopt;
}

// Whether a line along the cylinder could, as far as its box goes, be on both sides of the surface.
bool may_cross(const PlacedFeature& cylinder, const Vec3& start, const Surface& surface, double tolerance) {
  const Vec3& axis = cylinder.surface.axis;
  const double middle = dot(cylinder.pose.point(cylinder.feature->box.centre()) - start, axis),
               half = cylinder.feature->box.diagonal() / 2;
  if (surface.kind == SurfaceKind::cylinder) return norm(cross(axis, surface.axis)) * half > tolerance;
  if (surface.kind != SurfaceKind::plane) return true;
  const auto [low, high] =
      std::minmax({surface.height(start + (middle - half) * axis), surface.height(start + (middle + half) * axis)});
  return low < -tolerance && high > tolerance;
}

// By an edge, or by a line along a cylinder: a rod through a plate has no edge that does.
std::optional<Vec3> piercing(const PlacedFeature& edged, const PlacedFeature& pierced, double tolerance) {
  if (pierced.surface.kind == SurfaceKind::other) return std::nullopt;
  for (const std::size_t face : edged.feature->faces) {
    for (const std::vector<Vec3>& polyline : edged.part->faces[face].outline) {
      if (const auto hit = crossing(polyline, edged.pose, pierced, tolerance)) return hit;
    }
  }
  const Surface& own = edged.surface;
  for (int i = 0; i < 4 && own.kind == SurfaceKind::cylinder; ++i) {
    const Vec3 start = own.origin + own.radius * moved_by((0.4 + 1.57 * i) * own.axis, {}).direction(edged.side());
    if (!may_cross(edged, start, pierced.surface, tolerance)) continue;
    for (const Span& span : spans_along(edged, start, own.axis)) {
      if (const auto hit =
              crossing({start + span.low * own.axis, start + span.high * own.axis}, {}, pierced, tolerance))
        return hit;
    }
  }
  return std::nullopt;
}

// A ball or roller that is a little too large for its place.
std::optional<Vec3> sinking(const Assembly& assembly, const PlacedFeature& a, const PlacedFeature& b,
                            double tolerance) {
  const std::optional<Contact> near = touching(a, b, tolerance);
  if (!near || near->kind == ContactKind::coaxial || near->gap >= -tolerance ||
      near->gap < -0.05 * PlacedFeature(assembly, near->b).surface.radius) {
    return std::nullopt;
  }
  const std::optional<Contact> real = trimmed(assembly, *near);
  return real ? std::optional(real->point) : std::nullopt;
}

// Flush faces with material behind both, or a shaft thicker than its hole.
std::optional<Vec3> embedding(const PlacedFeature& first, const PlacedFeature& second, double tolerance) {
  const Surface &a = first.surface, &b = second.surface;
  if (a.kind != b.kind || !parallel(a.axis, b.axis)) return std::nullopt;
  const bool flush =
      a.kind == SurfaceKind::plane && dot(a.axis, b.axis) > 0 && std::abs(a.height(b.origin)) <= tolerance;
  const bool pressed = a.kind == SurfaceKind::cylinder && a.hollow != b.hollow && eccentricity(a, b) <= tolerance &&
                       is_oversize(a.hollow ? second : first, a.hollow ? a : b, tolerance);
  const std::optional<Overlap> common = flush || pressed ? overlap(first, second) : std::nullopt;
  return common ? std::optional(common->point) : std::nullopt;
}

}  // namespace

std::vector<Interference> find_interferences(const Assembly& assembly, const std::vector<std::size_t>& instances,
                                             double tolerance) {
  return find_interferences(
      assembly, [&](std::size_t a, std::size_t b) { return contains(instances, a) && contains(instances, b); },
      tolerance);
}

std::vector<Interference> find_interferences(const Assembly& assembly,
                                             const std::function<bool(std::size_t, std::size_t)>& wanted,
                                             double tolerance) {
  return NearFeatures(assembly, 0, wanted)
      .collect<Interference>([&](const PlacedFeature& a, const PlacedFeature& b, std::vector<Interference>& found) {
        if (!found.empty()) return;
        std::optional<Vec3> point = embedding(a, b, tolerance);
        if (!point) point = sinking(assembly, a, b, tolerance);
        if (!point) point = piercing(a, b, tolerance);
        if (!point) point = piercing(b, a, tolerance);
        if (point) found.push_back({a.ref.instance, b.ref.instance, *point});
      });
}

}  // namespace tolsmith::inline chains
