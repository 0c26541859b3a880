// Which surfaces that could meet really do.
#include "contact/contact.hpp"

#include <algorithm>
#include <numbers>

#include "contact/near_features.hpp"

namespace tolsmith::inline chains {
namespace {

constexpr double degree = std::numbers::pi / 180;

// A rounded corner in a rounded corner wraps 90°, and locates nothing.
constexpr double least_wrap = 100 * degree;
// Half a hole is the end of a slot, which does not bound the play.
constexpr double least_wrap_with_play = 200 * degree;

bool trim_area_contact(const PlacedFeature& a, const PlacedFeature& b, Contact& contact) {
  const std::optional<Overlap> common = overlap(a, b);
  if (!common) return false;
  contact.area = common->area;
  contact.point = common->point;
  contact.normal = a.surface.normal(common->point);
  if (contact.kind == ContactKind::planes) {
    contact.gap = b.surface.height(common->point);
    contact.centroid = common->centroid;
    contact.spread = common->spread;
    return true;
  }
  contact.length = common->axial.length();
  contact.centroid = a.surface.origin + common->axial.middle() * a.surface.axis;
  contact.spread = contact.length / std::sqrt(12.0);
  return common->wrap > (contact.source == ContactSource::clearance ? least_wrap_with_play : least_wrap);
}

bool trim_line_contact(const PlacedFeature& a, const PlacedFeature& b, Contact& contact) {
  const Vec3 along = b.surface.axis;
  const std::vector<Span> on_b = spans_along(b, contact.point + contact.gap * contact.normal, along);
  if (on_b.empty()) return false;
  Span longest;
  for (const Span& span : common_spans(spans_along(a, contact.point, along), on_b)) {
    contact.length += span.length();
    if (span.length() > longest.length()) longest = span;
  }
  contact.point += longest.middle() * along;
  contact.spread = contact.length / std::sqrt(12.0);
  return longest.length() > 2 * trim_margin;
}

bool both_cover(const PlacedFeature& a, const PlacedFeature& b, const Vec3& point) {
  return covers(a, a.surface.project(point)) && covers(b, b.surface.project(point));
}

// Tries points round the ring, or over the sphere.
bool trim_ball_seat(const PlacedFeature& a, const PlacedFeature& b, Contact& contact) {
  std::vector<Vec3> candidates;
  if (contact.kind == ContactKind::socket) {
    for (const PlacedFeature* each : {&a, &b}) {
      for (const std::size_t face : each->feature->faces)
        candidates.push_back(each->pose.point(each->part->faces[face].inside));
    }
    contact.area = std::min(a.feature->area, b.feature->area);
  }
  for (int i = 0; i < 8; ++i) {
    const Vec3 radial = moved_by((i + 0.3) * 45 * degree * a.surface.axis, {}).direction(a.side());
    candidates.push_back(b.surface.origin + 1e-3 * radial);
  }
  for (const Vec3& candidate : candidates) {
    contact.point = a.surface.project(candidate);
    contact.normal = a.surface.normal(candidate);
    if (both_cover(a, b, contact.point)) return true;
  }
  return false;
}

std::optional<Contact> contact_between(const Assembly& assembly, const PlacedFeature& first,
                                       const PlacedFeature& second, double tolerance) {
  // The untrimmed gap is taken at a surface's origin, where a slight tilt adds to it; trimming takes it again.
  const std::optional<Contact> candidate = touching(first, second, tolerance);
  if (!candidate) return std::nullopt;
  if (std::abs(candidate->gap) <= tolerance + (candidate->kind == ContactKind::planes ? 0.02 : 0)) {
    std::optional<Contact> contact = trimmed(assembly, *candidate);
    if (contact && std::abs(contact->gap) <= tolerance) return contact;
  }
  if (candidate->kind == ContactKind::coaxial &&
      is_oversize(first.surface.hollow ? second : first, (first.surface.hollow ? first : second).surface, tolerance)) {
    Contact oversize = *candidate;
    oversize.source = ContactSource::overlap;
    oversize.last_resort = -oversize.gap > 0.02 * first.surface.radius;  // more than a press fit has is a thread
    return trimmed(assembly, oversize);
  }
  if (!is_clearance_fit(first.surface, second.surface) && !is_clearance_fit(second.surface, first.surface)) {
    return std::nullopt;
  }
  Contact loose = *on_one_axis(first, second);
  loose.source = ContactSource::clearance;
  loose.closes = true;
  return trimmed(assembly, loose);
}

}  // namespace

std::optional<Contact> trimmed(const Assembly& assembly, Contact contact) {
  const PlacedFeature a(assembly, contact.a), b(assembly, contact.b);
  bool real = false;
  switch (contact.kind) {
    case ContactKind::planes:
    case ContactKind::coaxial:
    case ContactKind::cones:
      real = trim_area_contact(a, b, contact);
      break;
    case ContactKind::socket:
    case ContactKind::ring:
      real = trim_ball_seat(a, b, contact);
      break;
    case ContactKind::line:
      real = trim_line_contact(a, b, contact);
      break;
    case ContactKind::held:
      return contact;
    case ContactKind::point:
      real = covers(a, contact.point) && covers(b, contact.point + contact.gap * contact.normal);
      break;
  }
  return real ? std::optional(contact) : std::nullopt;
}

std::vector<Contact> find_contacts(const Assembly& assembly, double tolerance) {
  return NearFeatures(assembly, tolerance)
      .collect<Contact>([&](const PlacedFeature& first, const PlacedFeature& second, std::vector<Contact>& contacts) {
        if (const auto contact = contact_between(assembly, first, second, tolerance)) contacts.push_back(*contact);
      });
}

}  // namespace tolsmith::inline chains
