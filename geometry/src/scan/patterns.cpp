#include "scan/patterns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "chain/holding.hpp"
#include "parts/features.hpp"
#include "tolsmith/core/lists.hpp"

namespace tolsmith::inline chains {
namespace {

using HolePair = std::pair<FeatureRef, FeatureRef>;

// Where a screw goes on to from the one hole that it is in: a hole that it does not fit, or else a flat.
std::optional<FeatureRef> driven_into(const PatternSearch& search, FeatureRef hole, std::size_t screw) {
  const Assembly& assembly = search.graph.assembly();
  const Feature* own = shank_of(assembly.part_of(screw));
  if (own == nullptr) return std::nullopt;
  const PlacedFeature shank(assembly, {screw, static_cast<std::size_t>(own - assembly.part_of(screw).features.data())});
  const Vec3& axis = shank.surface.axis;
  const Span stem = depth_of(assembly, shank.ref, axis);
  const double middle = depth_of(assembly, hole, axis).middle();
  std::optional<FeatureRef> flat;
  for (const ContactGraph::Edge& edge : search.graph.edges(hole.instance)) {
    const Role role = search.roles.parts[assembly.instances[edge.other].part].role;
    for (std::size_t i = 0;
         (role == Role::made || role == Role::bought) && i < assembly.part_of(edge.other).features.size(); ++i) {
      const PlacedFeature other(assembly, {edge.other, i});
      if (!parallel(other.surface.axis, axis)) continue;
      if (other.surface.kind == SurfaceKind::cylinder && other.surface.hollow &&
          other.surface.radius < 1.5 * shank.surface.radius &&
          eccentricity(other.surface, shank.surface) < shank.surface.radius &&
          reaches_into(assembly, shank.ref, axis, depth_of(assembly, other.ref, axis)))
        return other.ref;
      const double level = dot(other.surface.origin, axis);
      const bool faces_hole = (middle - level) * dot(other.surface.axis, axis) > 0;
      if (other.surface.kind == SurfaceKind::plane && level > stem.low + 1 && level < stem.high - 1 && faces_hole &&
          covers(other, other.surface.project(shank.surface.origin)))
        flat = other.ref;
    }
  }
  return flat;
}

// The pairs of holes that a screw or a pin passes, by their parts, direction and sizes. A shaft has more parts on it.
std::vector<std::vector<HolePair>> pierced_pairs(const PatternSearch& search) {
  const Assembly& assembly = search.graph.assembly();
  std::map<std::size_t, std::vector<FeatureRef>> holes;  // by what is in them
  for (const Contact& contact : search.graph.contacts()) {
    const Role role = search.roles.parts[assembly.instances[contact.a.instance].part].role;
    if (is_in_hole(assembly, contact) && (role == Role::made || role == Role::bought))
      add_once(holes[contact.b.instance], contact.a);
  }
  const auto size = [&](FeatureRef hole) {
    return std::pair(hole.instance, std::lround(100 * PlacedFeature(assembly, hole).surface.radius));
  };
  // Two parts and the direction of their holes, and then the sizes of those.
  std::map<std::array<long, 5>, std::map<std::array<long, 2>, std::vector<HolePair>>> groups;
  const auto add = [&](FeatureRef a, FeatureRef b) {
    const auto& unit = search.roles.unit_of[a.instance];
    const Vec3 axis = PlacedFeature(assembly, a).surface.axis;
    const Vec3 way = (dot(axis, {0.31, 0.57, 0.76}) < 0 ? -50 : 50) * axis;
    if (unit && unit == search.roles.unit_of[b.instance]) return;
    add_once(groups[{long(a.instance), long(b.instance), std::lround(way.x), std::lround(way.y), std::lround(way.z)}]
                   [{size(a).second, size(b).second}],
             {a, b});
  };
  for (auto& [pin, own] : holes) {
    // The narrowest of each part, which is not a counterbore.
    std::ranges::sort(own, {}, size);
    own.erase(std::unique(own.begin(), own.end(), [](FeatureRef a, FeatureRef b) { return a.instance == b.instance; }),
              own.end());
    const bool alone =
        own.size() == 1 && search.roles.parts[assembly.instances[pin].part].fastener == FastenerKind::screw;
    if (const std::optional<FeatureRef> next = alone ? driven_into(search, own[0], pin) : std::nullopt)
      add(own[0], *next);
    for (std::size_t b = 1; b < own.size() && own.size() <= 12; ++b) {
      for (std::size_t a = 0; a < b; ++a) {
        const Surface first = PlacedFeature(assembly, own[a]).surface, second = PlacedFeature(assembly, own[b]).surface;
        if (parallel(first.axis, second.axis) && eccentricity(first, second) < first.radius) add(own[a], own[b]);
      }
    }
  }
  std::vector<std::vector<HolePair>> found;
  for (const auto& [joint, by_size] : groups) {
    const bool several = std::ranges::any_of(by_size, [](const auto& group) { return group.second.size() > 1; });
    for (const auto& group : by_size) {
      if (several) found.push_back(group.second);  // one odd hole beside a pattern is one too
    }
  }
  return found;
}

// Rods that guide a slide go through like holes too, but are much longer than the parts are thick.
bool joins_parts(const PatternSearch& search, const HolePattern& pattern, const Fastener& fastener) {
  if (fastener.screw || !fastener.shank) return true;
  double thickness = 0;
  for (const Layer& layer : pattern.layers) thickness += layer.depth.length();
  const auto touch = [&](const ContactGraph::Edge& edge) { return edge.other == pattern.layers[1].instance; };
  return depth_of(search.graph.assembly(), *fastener.shank, pattern.axis).length() < 1.5 * thickness &&
         std::ranges::any_of(search.graph.edges(pattern.layers[0].instance), touch);
}

Rating rating_of(const PatternSearch& search, const HolePattern& pattern, const Fastener& fastener) {
  const std::size_t count = pattern.layers[0].features.size();
  Rating rating{.score = 2 + std::log2(static_cast<double>(count))};
  rating.remarks.push_back(fmt::format("{} {} of {} through {} parts", count, fastener.screw ? "screws" : "pins",
                                       search.say.length(fastener.diameter), pattern.layers.size()));
  rating.noise = std::ranges::none_of(pattern.layers, [&](const Layer& layer) {
    return search.roles.parts[search.graph.assembly().instances[layer.instance].part].role == Role::made;
  });
  if (rating.noise) rating.remarks.emplace_back("bought parts alone set it");
  return rating;
}

}  // namespace

std::vector<PatternSite> find_patterns(const PatternSearch& search, const Patterns& patterns,
                                       DimensionCatalogue& catalogue) {
  const Assembly& assembly = search.graph.assembly();
  std::vector<PatternSite> found;
  std::map<HolePair, std::size_t> by_parts;
  std::set<FeatureRef> taken;
  for (const std::vector<HolePair>& pairs : pierced_pairs(search)) {
    const auto [a, b] = pairs[0];
    if (taken.contains(a) && taken.contains(b)) continue;
    HolePair key{{SIZE_MAX, 0}, {SIZE_MAX, 0}};
    for (const HolePair& pair : pairs)
      key = std::min(key, HolePair(std::minmax({in_part(assembly, pair.first), in_part(assembly, pair.second)})));
    if (const auto known = by_parts.find(key); known != by_parts.end()) {
      ++found[known->second].places;
      continue;
    }
    PatternSite site{{FindingKind::pattern, {.a = a, .b = b, .point = point_on({assembly, a})}}};
    try {
      const HolePattern pattern = pattern_at(search, a, b);
      for (const Layer& layer : pattern.layers) {
        for (const std::size_t hole : layer.features) taken.insert({layer.instance, hole});
      }
      const Fastener fastener = fastener_of(search, pattern, {}, true);
      if (!joins_parts(search, pattern, fastener)) continue;
      const auto is_tight = [&](const Layer& layer) {
        return fastener.screw && fastener.holder != &layer - pattern.layers.data() &&
               layer.diameter < fastener.diameter + 2e-3;
      };
      site.drawn_to_size = std::ranges::any_of(pattern.layers, is_tight);
      site.rating = rating_of(search, pattern, fastener);
      site.chain = pattern_chain(search, patterns, pattern, fastener, catalogue);
      site.site.nominal = *site.chain->response->evaluate(
          mapped(site.chain->inputs, [&](std::size_t input) { return catalogue.dimensions()[input].nominal; }));
    } catch (const Error& error) {
      if (error.code() == "bad-study") continue;  // slots
      site.code = error.code();
      site.reason = error.reason().substr(0, error.reason().size() - 1);
    }
    by_parts[key] = found.size();
    found.push_back(std::move(site));
  }
  // A machine's many patterns are not to crowd out its gaps and fits.
  std::ranges::stable_sort(found, std::greater(), [](const PatternSite& each) { return each.rating.score; });
  for (std::size_t i = 3; i < found.size(); ++i) found[i].rating.score -= 1;
  return found;
}

}  // namespace tolsmith::inline chains
