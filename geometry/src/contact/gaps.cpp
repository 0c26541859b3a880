#include "contact/gaps.hpp"

#include "contact/near_features.hpp"
#include "parts/features.hpp"

namespace tolsmith::inline chains {
namespace {

// Whether the material behind a plane goes on for more than `depth` at that point. The outer faces of two thin parts
// that lie on each other also look towards each other from behind.
bool is_thicker(const Assembly& assembly, const PlacedFeature& face, const Vec3& point, double depth) {
  for (std::size_t index = 0; index < face.part->features.size(); ++index) {
    const Surface& own = face.part->features[index].surface;
    const double behind = -face.feature->surface.height(own.origin);
    if (own.kind != SurfaceKind::plane || dot(own.axis, face.feature->surface.axis) > -0.999) continue;
    if (behind <= 0 || behind > depth + 1e-3) continue;
    const PlacedFeature back(assembly, {face.ref.instance, index});
    if (covers(back, back.surface.project(point))) return false;
  }
  return true;
}

}  // namespace

std::vector<Contact> find_gaps(const Assembly& assembly, double tolerance, double reach, std::optional<Vec3> along) {
  return NearFeatures(assembly, reach + coincidence)
      .collect<Contact>([&](const PlacedFeature& a, const PlacedFeature& b, std::vector<Contact>& gaps) {
        const auto stops = [&](const Surface& face) {
          const bool seat = face.kind == SurfaceKind::cone && face.hollow;
          return (face.kind == SurfaceKind::plane || seat) && (!along || parallel(face.axis, *along));
        };
        const auto is_convex = [](const Surface& face) { return face.radius > 0 && !face.hollow; };
        if (!stops(a.surface) && !stops(b.surface) && !(is_convex(a.surface) && is_convex(b.surface))) return;
        const std::optional<Contact> near = touching(a, b, tolerance);
        if (!near || std::abs(near->gap) <= tolerance || near->gap > reach + coincidence) return;
        if (near->gap < (near->kind == ContactKind::planes ? -near_reach : 0)) return;
        std::optional<Contact> gap = trimmed(assembly, *near);
        if (!gap || std::abs(gap->gap) <= tolerance) return;
        const auto thick = [&](const PlacedFeature& face) { return is_thicker(assembly, face, gap->point, -gap->gap); };
        if (gap->gap < 0 && !(thick(a) && thick(b))) return;
        gap->source = ContactSource::gap;
        gap->closes = true;
        gaps.push_back(*gap);
      });
}

std::vector<Contact> find_round_stops(const Assembly& assembly, double reach, const Vec3& along) {
  return NearFeatures(assembly, reach + coincidence)
      .collect<Contact>([&](const PlacedFeature& first, const PlacedFeature& second, std::vector<Contact>& stops) {
        const PlacedFeature &wall = first.surface.hollow ? first : second, &pin = first.surface.hollow ? second : first;
        const Surface &a = wall.surface, &b = pin.surface;
        if (a.kind != SurfaceKind::cylinder || b.kind != a.kind || !a.hollow || b.hollow ||
            a.radius < b.radius - coincidence)
          return;
        const Vec3 offset = across(b.origin - a.origin, a.axis);
        if (!square(a.axis, along) || !parallel(a.axis, b.axis) || norm(across(offset, along)) > 1e-3) return;
        for (const Vec3& side : {along, -along}) {
          const double room = a.radius - b.radius, slack = room - dot(offset, side);
          if (slack < -1e-3 || slack > reach + coincidence) continue;
          const std::optional<Contact> line =
              trimmed(assembly, {ContactKind::line, wall.ref, pin.ref, a.origin + a.radius * side, -side, slack});
          if (!line) continue;
          stops.push_back({.kind = ContactKind::coaxial,
                           .a = wall.ref,
                           .b = pin.ref,
                           .point = line->point,
                           .normal = -side,
                           .gap = room,
                           .length = line->length,
                           .source = ContactSource::gap,
                           .closes = true,
                           .side = side});
        }
      });
}

}  // namespace tolsmith::inline chains
