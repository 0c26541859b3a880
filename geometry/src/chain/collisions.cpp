#include "chain/collisions.hpp"

#include <algorithm>

#include "contact/gaps.hpp"
#include "contact/near_features.hpp"
#include "tolsmith/core/lists.hpp"

namespace tolsmith::inline chains {
namespace {

// In mm: a shallower overlap is a graze, and a part is looked at about this often on its way.
constexpr double graze = 0.02, stride = 1;

// By instance, how far it moves from the model to the stop.
std::map<std::size_t, Vec3> shifts_to(const SeatedChain& chain, const Question& question, std::size_t stop) {
  constexpr std::size_t most_parts = 60;
  std::map<std::size_t, Vec3> shifts;
  const std::size_t first = stop == 0 ? 0 : chain.main.stages[0].settled.size();
  for (std::size_t end = 0; end < chain.main.stages[stop].settled.size(); ++end) {
    const std::size_t instance = chain.main.ends[first + end].feature.instance;
    const Vec3 centre = BodyFrame(chain.graph->assembly(), instance).centre;
    shifts[instance] = chain.main.stages[stop].settled[end].pose.point(centre) - centre;
  }
  const Series series(*chain.graph, question, Grip::firm);
  std::vector<std::size_t> open = mapped(shifts, [](const auto& entry) { return entry.first; });
  for (std::size_t i = 0; i < open.size() && open.size() < most_parts; ++i) {
    for (const SeriesLink& link : series.links(open[i])) {
      if ((link.sense == 0 || link.first->clamped) && shifts.emplace(link.to, shifts.at(open[i])).second)
        open.push_back(link.to);
    }
  }
  return shifts;
}

// A point of a bore's rim, or of a shaft's, that has sunk into a cone on its axis.
std::optional<Vec3> sunk_rim(const PlacedFeature& round, const PlacedFeature& cone) {
  if (round.surface.kind != SurfaceKind::cylinder || cone.surface.kind != SurfaceKind::cone ||
      round.surface.hollow == cone.surface.hollow)
    return std::nullopt;
  if (!on_one_axis(round, cone) || eccentricity(round.surface, cone.surface) > graze) return std::nullopt;
  for (const std::size_t face : round.feature->faces) {
    for (const std::vector<Vec3>& polyline : round.part->faces[face].outline) {
      const Vec3 point = round.pose.point(polyline[polyline.size() / 3]);
      const double depth = -cone.surface.height(point);
      if (depth > graze && depth < 2 * stride && covers(cone, cone.surface.project(point))) return point;
    }
  }
  return std::nullopt;
}

// The overlaps in which no edge need pierce a face: flats between flush sides, and rims on chamfers.
std::vector<Contact> sunk_faces(const Assembly& assembly, const std::function<bool(std::size_t, std::size_t)>& wanted) {
  std::vector<Contact> sunk = find_gaps(assembly, graze, 0);
  std::erase_if(sunk, [&](const Contact& gap) { return gap.gap >= 0 || !wanted(gap.a.instance, gap.b.instance); });
  NearFeatures(assembly, 0, wanted).visit([&](const PlacedFeature& a, const PlacedFeature& b) {
    const std::optional<Vec3> point = a.surface.kind == SurfaceKind::cone ? sunk_rim(b, a) : sunk_rim(a, b);
    if (point) sunk.push_back({.a = a.ref, .b = b.ref, .point = *point});
  });
  return sunk;
}

}  // namespace

std::optional<Collision> find_collision(const SeatedChain& chain, const Question& question) {
  std::optional<Collision> corner;
  const Assembly& whole = chain.graph->assembly();
  const auto is_new = [&](const Collision& each) {
    return find_interferences(whole, std::vector{each.a, each.b}, graze / 4).empty();
  };
  for (const std::size_t stop : {0, 1}) {
    if (chain.stops[stop].travel < 2 * graze) continue;
    Assembly moving;
    std::vector<std::size_t> originals, parts;
    std::vector<Vec3> shifts;
    for (const auto& [instance, shift] : shifts_to(chain, question, stop)) {
      originals.push_back(instance);
      shifts.push_back(shift);
      Instance& own = moving.instances.emplace_back(whole.instances[instance]);
      add_once(parts, own.part);
      own.part = std::find(parts.begin(), parts.end(), own.part) - parts.begin();
    }
    moving.parts = mapped(parts, [&](std::size_t part) { return whole.parts[part]; });
    const auto pass = [&](std::size_t a, std::size_t b) { return norm(shifts[a] - shifts[b]) > graze; };
    const std::vector<Contact> modelled = sunk_faces(moving, pass);
    const int steps = std::clamp(static_cast<int>(std::ceil(chain.stops[stop].travel / stride)), 1, 12);
    for (int step = 1; step <= steps; ++step) {
      for (std::size_t i = 0; i < shifts.size(); ++i) moving.instances[i].pose.origin += (1.0 / steps) * shifts[i];
      const auto collision = [&](std::size_t a, std::size_t b, const Vec3& point, bool is_seat) {
        return Collision{{originals[a], originals[b], point - (1.0 * step / steps) * shifts[a]}, is_seat};
      };
      for (const Contact& faces : sunk_faces(moving, pass)) {
        const auto is_same = [&](const Contact& other) { return other.a == faces.a && other.b == faces.b; };
        const Collision seat = collision(faces.a.instance, faces.b.instance, faces.point, true);
        if (std::ranges::none_of(modelled, is_same) && is_new(seat)) return seat;
      }
      for (const Interference& clash : corner ? std::vector<Interference>() : find_interferences(moving, pass, graze)) {
        if (const Collision found = collision(clash.a, clash.b, clash.point, false); is_new(found)) corner = found;
      }
    }
  }
  return corner;
}

}  // namespace tolsmith::inline chains
