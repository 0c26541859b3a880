#include "contact/slots.hpp"

#include <map>

#include "contact/near_features.hpp"
#include "parts/features.hpp"

namespace tolsmith::inline chains {
namespace {

// Flats with more room than this, in mm, are not there to guide each other.
constexpr double most_flat_clearance = 0.3;
constexpr double most_pin_clearance = 3;

// The two gaps as one contact, if they are on opposite sides of one pin or key.
std::optional<Contact> between_walls(const Assembly& assembly, Contact near, Contact far, double tolerance) {
  if (near.kind != far.kind) return std::nullopt;
  const bool pin = near.kind == ContactKind::line;
  const auto turn_round = [&](Contact& gap) {
    std::swap(gap.a, gap.b);
    gap.point += gap.gap * gap.normal;
    gap.normal = -gap.normal;
    gap.centroid.reset();
  };
  if (!pin && far.a.instance != near.a.instance) turn_round(far);
  if (far.a.instance != near.a.instance || !parallel(near.normal, far.normal) || dot(near.normal, far.normal) > 0)
    return std::nullopt;
  if (!pin && dot(far.point - near.point, near.normal) < 0) {  // the other part has the slot
    turn_round(near);
    turn_round(far);
  }
  const double width = dot(far.point - near.point, near.normal), clearance = near.gap + far.gap;
  const double most = std::min(0.25 * width, pin ? most_pin_clearance : most_flat_clearance) + coincidence;
  if (clearance <= tolerance || clearance > most || (pin && near.b != far.b)) return std::nullopt;
  // A designer's slot has its walls opposite each other.
  if (norm(across(far.point - near.point, near.normal)) > PlacedFeature(assembly, near.a).feature->box.diagonal())
    return std::nullopt;
  near.source = ContactSource::clearance;
  near.slot = Slot{far.a.feature, far.b.feature, width, clearance, clearance / 2 - near.gap};
  near.gap = clearance / 2;
  return near;
}

}  // namespace

std::vector<Contact> find_slots(const Assembly& assembly, double tolerance) {
  std::map<std::pair<std::size_t, std::size_t>, std::vector<Contact>> gaps;
  NearFeatures(assembly, most_pin_clearance, [](std::size_t, std::size_t) {
    return true;
  }).visit([&](const PlacedFeature& a, const PlacedFeature& b) {
    if (a.surface.kind != SurfaceKind::plane && b.surface.kind != SurfaceKind::plane) return;
    const std::optional<Contact> near = touching(a, b, tolerance);
    if (!near || near->kind == ContactKind::point || near->gap < -tolerance) return;
    if (near->gap > (near->kind == ContactKind::line ? most_pin_clearance : most_flat_clearance) + coincidence) return;
    if (const std::optional<Contact> real = trimmed(assembly, *near)) gaps[real->parts()].push_back(*real);
  });
  std::vector<Contact> slots;
  for (const auto& [parts, own] : gaps) {
    for (auto near = own.begin(); near != own.end(); ++near) {
      for (auto far = near + 1; far != own.end(); ++far) {
        if (std::min(near->gap, far->gap) <= tolerance) continue;  // it rests on that wall, which is a contact
        if (const std::optional<Contact> slot = between_walls(assembly, *near, *far, tolerance)) slots.push_back(*slot);
      }
    }
  }
  return slots;
}

}  // namespace tolsmith::inline chains
