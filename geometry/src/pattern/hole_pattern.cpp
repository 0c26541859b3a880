#include "pattern/hole_pattern.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "parts/extents.hpp"
#include "parts/features.hpp"
#include "parts/form.hpp"
#include "tolsmith/core/lists.hpp"

namespace tolsmith::inline chains {
namespace {

// Holes that miss by less, in mm, are only modelled carelessly. The miss is taken off their clearance.
constexpr double slight_miss = 0.01;

class PatternFinder {
 public:
  PatternFinder(const PatternSearch& search, FeatureRef first)
      : search_(search), assembly_(search.graph.assembly()), say_(search.say) {
    pattern_.axis = surface(first).axis;
  }

  HolePattern run(FeatureRef first, FeatureRef second) {
    if (surface(second).kind == SurfaceKind::plane) {
      drive_into(first, second);
    } else {
      check_picks(first, second);
      pair_up(narrowest_stretch(first, second), narrowest_stretch(second, first));
      note_shanks();
    }
    for (std::size_t i = 0; i < pattern_.layers.size(); ++i) {
      for (const FeatureRef hole : further_holes(i)) add_layer(hole);
    }
    for (Layer& layer : pattern_.layers) {
      for (const std::size_t feature : layer.features)
        layer.depths.push_back(layer.undrilled ? layer.depth : used_depth({layer.instance, feature}));
      layer.depth = layer.depths[0];
      look_for_inserts(layer);
    }
    if (pattern_.miss > std::max(slight_miss, search_.contact_tolerance)) refuse(worst_[0], worst_[1]);
    return std::move(pattern_);
  }

 private:
  Surface surface(FeatureRef feature) const { return PlacedFeature(assembly_, feature).surface; }
  double apart(FeatureRef a, FeatureRef b) const { return eccentricity(surface(a), surface(b)); }
  bool overlap_end_on(FeatureRef a, FeatureRef b) const { return apart(a, b) < surface(a).radius + surface(b).radius; }
  bool is_layer(std::size_t instance) const { return std::ranges::count(pattern_.layers, instance, &Layer::instance); }

  void check_picks(FeatureRef first, FeatureRef second) const {
    const auto bad = [](const std::string& why) { return Error(Fault::input, "bad-study", why); };
    for (const FeatureRef pick : {first, second}) {
      if (surface(pick).kind != SurfaceKind::cylinder ||
          !is_whole_round(assembly_.part_of(pick.instance), pick.feature))
        throw bad(say_.feature(pick) + " is not a whole round hole. Pick the wall of one hole in each part.");
    }
    if (first.instance == second.instance || (!surface(first).hollow && !surface(second).hollow))
      throw bad("a pattern is between the holes of two parts. Pick the wall of one hole in each.");
    for (const FeatureRef pick : {first, second}) {
      if (!surface(pick).hollow && search_.roles.parts[assembly_.instances[pick.instance].part].role == Role::fastener)
        throw bad(say_.feature(pick) + " is on a fastener. Pick one hole in each of the parts that it joins.");
    }
    if (!parallel(surface(first).axis, surface(second).axis)) {
      throw Error(Fault::input, "pattern-mismatch",
                  fmt::format("the axes of {} and {} are not parallel. Correct the model, or pick holes that line up.",
                              say_.feature(first), say_.feature(second)),
                  {say_.name(first.instance), say_.name(second.instance)});
    }
  }

  [[noreturn]] void refuse(FeatureRef a, FeatureRef b) const {
    throw Error(
        Fault::input, "pattern-mismatch",
        fmt::format("the holes do not line up. The worst is {}, at {}, which misses {} by {}. Correct the model.",
                    say_.feature(a), say_.point(mouth(a, b)), say_.feature(b), say_.length(apart(a, b))),
        {say_.name(a.instance), say_.name(b.instance)});
  }

  // The middle of the end of `hole` that is nearer to `other`.
  Vec3 mouth(FeatureRef hole, FeatureRef other) const {
    const Span own = depth_of(assembly_, hole, pattern_.axis);
    const bool above = depth_of(assembly_, other, pattern_.axis).middle() > own.middle();
    return across(surface(hole).origin, pattern_.axis) + (above ? own.high : own.low) * pattern_.axis;
  }

  // The part's features of that one's size and direction, with it first.
  std::vector<FeatureRef> likes_of(FeatureRef one) const {
    const Part& part = assembly_.part_of(one.instance);
    const Surface& own = part.features[one.feature].surface;
    std::vector<FeatureRef> likes{one};
    for (std::size_t i = 0; i < part.features.size(); ++i) {
      const Surface& other = part.features[i].surface;
      if (i != one.feature && other.kind == own.kind && other.hollow == own.hollow && parallel(other.axis, own.axis) &&
          std::abs(other.radius - own.radius) < 1e-3 && is_whole_round(part, i))
        likes.push_back({one.instance, i});
    }
    return likes;
  }

  FeatureRef nearest(FeatureRef hole, const std::vector<FeatureRef>& others) const {
    return std::ranges::min(others, {}, [&](FeatureRef other) { return apart(hole, other); });
  }

  void note_miss(FeatureRef a, FeatureRef b) {
    if (apart(a, b) <= pattern_.miss + 1e-6) return;
    pattern_.miss = apart(a, b);
    worst_ = {a, b};
  }

  std::vector<FeatureRef> shanks_in(FeatureRef hole) const {
    std::vector<FeatureRef> shanks;
    for (const ContactGraph::Edge& edge : search_.graph.edges(hole.instance)) {
      for (const std::size_t index : edge.contacts) {
        const Contact& contact = search_.graph.contacts()[index];
        if (contact.a == hole && is_in_hole(assembly_, contact)) shanks.push_back(contact.b);
      }
    }
    return shanks;
  }

  // Whether the other part has a flat over the hole's mouth, on the level at which the picked holes meet.
  bool is_blocked(FeatureRef hole, FeatureRef picked, FeatureRef partner) const {
    const Vec3 point = mouth(hole, partner);
    if (std::abs(dot(point - mouth(picked, partner), pattern_.axis)) > 0.5) return false;
    const Part& other = assembly_.part_of(partner.instance);
    for (std::size_t i = 0; i < other.features.size(); ++i) {
      const PlacedFeature flat(assembly_, {partner.instance, i});
      if (flat.surface.kind != SurfaceKind::plane || !parallel(flat.surface.axis, pattern_.axis)) continue;
      if (std::abs(flat.surface.height(mouth(partner, picked))) < 1.5 && covers(flat, flat.surface.project(point)))
        return true;
    }
    return false;
  }

  // Whether something in the hole reaches on into the other part.
  bool is_driven_in(FeatureRef hole, FeatureRef partner) const {
    const Span other = depth_of(assembly_, partner, pattern_.axis);
    return std::ranges::any_of(surface(hole).hollow ? shanks_in(hole) : std::vector{hole},
                               [&](FeatureRef shank) { return reaches_into(assembly_, shank, pattern_.axis, other); });
  }

  bool has_hole_at(std::size_t instance, FeatureRef site) const {
    for (std::size_t i = 0; i < assembly_.part_of(instance).features.size(); ++i) {
      const Surface own = surface({instance, i});
      if (own.kind == SurfaceKind::cylinder && own.hollow && parallel(own.axis, pattern_.axis) &&
          own.radius < 3 * surface(site).radius && apart(site, {instance, i}) < own.radius)
        return true;
    }
    return false;
  }

  void warn_of_odd_hole(FeatureRef site, std::size_t instance) {
    pattern_.warnings.push_back(
        {"pattern-incomplete",
         fmt::format("the fastener in {} meets a slot or a hole of another size in {}, and is not "
                     "counted. If that is a hole, give the two a pattern requirement of their own.",
                     say_.feature(site), say_.name(instance))});
  }

  // A hole with no partner is for something else, unless its fastener runs into the other part; or no fastener is
  // modelled, and the other part has a hole left over too.
  void pair_up(FeatureRef first, FeatureRef second) {
    const std::array<FeatureRef, 2> picks{first, second};
    const std::array<std::vector<FeatureRef>, 2> likes{likes_of(first), likes_of(second)};
    std::array<std::vector<FeatureRef>, 2> paired, blocked;
    for (const std::size_t side : {0, 1}) {
      for (const FeatureRef hole : likes[side]) {
        const FeatureRef other = nearest(hole, likes[1 - side]);
        if (overlap_end_on(hole, other) && nearest(other, likes[side]) == hole) {
          paired[side].push_back(hole);
          note_miss(hole, other);
        } else if (hole == picks[side] || is_blocked(hole, picks[side], picks[1 - side])) {
          blocked[side].push_back(hole);
        } else if (is_driven_in(hole, picks[1 - side]) && has_hole_at(picks[1 - side].instance, hole)) {
          warn_of_odd_hole(hole, picks[1 - side].instance);
        }
      }
    }
    const bool empty = shanks_in(first).empty() && shanks_in(second).empty();
    for (const std::size_t side : {0, 1}) {
      for (const FeatureRef hole : blocked[side]) {
        const std::vector<FeatureRef>& others = blocked[1 - side].empty() ? likes[1 - side] : blocked[1 - side];
        if (hole == picks[side] || is_driven_in(hole, picks[1 - side]) || (empty && !blocked[1 - side].empty())) {
          note_miss(hole, nearest(hole, others));
        } else {
          pattern_.assumptions.push_back(fmt::format("{} has no partner in {}, and is taken to be for something else.",
                                                     say_.feature(hole), say_.name(picks[1 - side].instance)));
        }
      }
    }
    if (paired[0].empty() || paired[0][0] != first || paired[1][0] != second) refuse(worst_[0], worst_[1]);
    for (const std::size_t side : {0, 1}) pattern_.layers.push_back(layer_of(paired[side]));
  }

  Layer layer_of(const std::vector<FeatureRef>& holes) const {
    return {holes[0].instance,
            mapped(holes, &FeatureRef::feature),
            2 * surface(holes[0]).radius,
            depth_of(assembly_, holes[0], pattern_.axis),
            {},
            !surface(holes[0]).hollow};
  }

  // A hole may go on through another flange, with another screw in it there.
  void note_shanks() {
    std::vector<FeatureRef> through;
    for (const Layer& layer : pattern_.layers) {
      for (const std::size_t feature : layer.features) {
        if (layer.pegs) add_once(pattern_.shanks, {layer.instance, feature});
        for (const FeatureRef shank : shanks_in({layer.instance, feature})) add_once(pattern_.shanks, shank);
      }
    }
    for (const FeatureRef shank : pattern_.shanks) {
      const auto is_in = [&](const Layer& layer) { return reaches_into(assembly_, shank, pattern_.axis, layer.depth); };
      const auto same_part = [&](FeatureRef other) {
        return other.instance == shank.instance &&
               reaches_into(assembly_, other, pattern_.axis, pattern_.layers[1].depth);
      };
      if (is_in(pattern_.layers[0]) && (is_in(pattern_.layers[1]) || std::ranges::any_of(pattern_.shanks, same_part)))
        add_once(through, shank);
    }
    const auto is_through = [&](FeatureRef shank) {
      return std::ranges::count(through, shank.instance, &FeatureRef::instance) > 0;
    };
    if (!through.empty()) std::erase_if(pattern_.shanks, std::not_fn(is_through));
  }

  // Of the lands of the hole that the fasteners lie in.
  Span used_depth(FeatureRef hole) const {
    const Part& part = assembly_.part_of(hole.instance);
    const Pose& pose = assembly_.instances[hole.instance].pose;
    Span kept{Box::far, -Box::far};
    for (const std::size_t face : part.features[hole.feature].faces) {
      std::vector<Vec3> points;
      for (const std::vector<Vec3>& polyline : part.faces[face].outline)
        extend(points, mapped(polyline, [&](const Vec3& point) { return pose.point(point); }));
      const Span land = span_of(points, pattern_.axis);
      const auto lies_in = [&](FeatureRef shank) { return reaches_into(assembly_, shank, pattern_.axis, land); };
      if (std::ranges::any_of(pattern_.shanks, lies_in))
        kept = {std::min(kept.low, land.low), std::max(kept.high, land.high)};
    }
    return kept.length() > 0 ? kept : depth_of(assembly_, hole, pattern_.axis);
  }

  // Of a stepped hole, what counts is a narrower stretch between a counterbore and the other part, or one that
  // the fastener goes well into beyond a relief. The neck of a captive screw does not count.
  FeatureRef narrowest_stretch(FeatureRef hole, FeatureRef partner) const {
    const double goal = depth_of(assembly_, partner, pattern_.axis).middle();
    const auto distance = [&](FeatureRef each) {
      return std::abs(depth_of(assembly_, each, pattern_.axis).middle() - goal);
    };
    const auto is_entered = [&](FeatureRef other) {
      return std::ranges::any_of(shanks_in(other), [&](FeatureRef shank) {
        const double radius = surface(shank).radius;
        const Span stem = depth_of(assembly_, shank, pattern_.axis), depth = depth_of(assembly_, other, pattern_.axis);
        const auto is_thicker = [&](FeatureRef each) {
          return each.instance == shank.instance && surface(each).radius > radius + 1e-3;
        };
        return std::ranges::none_of(shanks_in(partner), is_thicker) && surface(hole).radius > 1.02 * radius &&
               std::min(stem.high, depth.high) - std::max(stem.low, depth.low) > radius &&
               reaches_into(assembly_, shank, pattern_.axis, depth_of(assembly_, partner, pattern_.axis));
      });
    };
    const Part& part = assembly_.part_of(hole.instance);
    for (std::size_t i = 0; i < part.features.size() && surface(hole).hollow; ++i) {
      const FeatureRef other{hole.instance, i};
      const Surface own = surface(other);
      if (own.kind == SurfaceKind::cylinder && own.hollow && own.radius < surface(hole).radius &&
          in_line(own, surface(hole)) && (distance(other) < distance(hole) || is_entered(other)))
        hole = other;
    }
    return hole;
  }

  // A threaded insert fills its hole, and holds the screw in its bore. A sleeve with clearance is a part between.
  void look_for_inserts(Layer& layer) {
    for (const FeatureRef filler :
         layer.pegs || layer.undrilled ? std::vector<FeatureRef>() : shanks_in({layer.instance, layer.features[0]})) {
      if (!reaches_into(assembly_, filler, pattern_.axis, layer.depth)) continue;
      const Part& part = assembly_.part_of(filler.instance);
      for (std::size_t i = 0; i < part.features.size(); ++i) {
        const FeatureRef bore{filler.instance, i};
        if (!surface(bore).hollow || !in_line(surface(bore), surface(filler))) continue;
        for (const FeatureRef screw : shanks_in(bore)) {
          if (surface(bore).radius > surface(screw).radius + 1e-3) refuse_sleeve(filler, layer);
          std::erase_if(pattern_.shanks, [&](FeatureRef each) {
            return assembly_.instances[each.instance].part == assembly_.instances[filler.instance].part;
          });
          add_once(pattern_.shanks, screw);
          layer.diameter = 2 * surface(bore).radius;
          layer.inserts = true;
          add_once(pattern_.assumptions,
                   fmt::format("{} is taken as a threaded insert, on the axis of its hole.", part.name));
        }
      }
    }
  }

  [[noreturn]] void refuse_sleeve(FeatureRef sleeve, const Layer& layer) const {
    throw Error(
        Fault::requirement, "unsupported-pairing",
        fmt::format("{} lies between the fastener and {}, and no pattern is followed through a sleeve. State it as "
                    "a formula requirement.",
                    say_.name(sleeve.instance), say_.feature({layer.instance, layer.features[0]})),
        {say_.name(sleeve.instance)});
  }

  // Screws pass the holes of one part, and go on into a flat of the other, where no hole is modelled.
  void drive_into(FeatureRef hole, FeatureRef flat) {
    const PlacedFeature face(assembly_, flat);
    const double level = dot(face.surface.origin, pattern_.axis),
                 beyond = level - dot(face.surface.axis, pattern_.axis);
    const Span inside{std::min(level, beyond), std::max(level, beyond)};
    std::vector<FeatureRef> holes;
    const bool suits = surface(hole).kind == SurfaceKind::cylinder && hole.instance != flat.instance &&
                       parallel(face.surface.axis, pattern_.axis);
    for (const FeatureRef each : suits ? likes_of(hole) : std::vector<FeatureRef>()) {
      for (const FeatureRef shank : shanks_in(each)) {
        if (!reaches_into(assembly_, shank, pattern_.axis, inside) ||
            !covers(face, face.surface.project(surface(each).origin)))
          continue;
        add_once(holes, each);
        add_once(pattern_.shanks, shank);
      }
    }
    if (holes.empty() || holes[0] != hole) {
      throw Error(
          Fault::input, "bad-study",
          fmt::format("{} is no hole, and no screw in {} is driven into it. Pick the wall of one hole in each part.",
                      say_.feature(flat), say_.feature(hole)));
    }
    pattern_.layers = {layer_of(holes), {flat.instance, {flat.feature}, 0, inside}};
    pattern_.layers[1].undrilled = true;
  }

  // The holes of other parts that the fasteners pass; with none modelled, those in line in the parts that lie on a
  // layer.
  std::vector<FeatureRef> further_holes(std::size_t index) const {
    const Layer& layer = pattern_.layers[index];
    std::vector<FeatureRef> holes;
    if (layer.undrilled) return holes;
    for (const FeatureRef shank : index == 0 ? pattern_.shanks : std::vector<FeatureRef>()) {
      for (const ContactGraph::Edge& edge : search_.graph.edges(shank.instance)) {
        for (const std::size_t each : edge.contacts) {
          const Contact& contact = search_.graph.contacts()[each];
          if (contact.b == shank && is_in_hole(assembly_, contact)) holes.push_back(contact.a);
        }
      }
    }
    for (const ContactGraph::Edge& edge : search_.graph.edges(layer.instance)) {
      const Part& part = assembly_.part_of(edge.other);
      for (std::size_t i = 0; i < part.features.size() && !is_layer(edge.other); ++i) {
        if (is_next_hole({edge.other, i}, layer)) holes.push_back({edge.other, i});
      }
    }
    return holes;
  }

  bool is_next_hole(FeatureRef hole, const Layer& layer) const {
    const Surface own = surface(hole);
    const double ratio = 2 * own.radius / layer.diameter;
    if (own.kind != SurfaceKind::cylinder || !own.hollow || !parallel(own.axis, pattern_.axis) || ratio > 1.4 ||
        ratio < 0.7)
      return false;
    const auto passes = [&](std::size_t feature) { return overlap_end_on(hole, {layer.instance, feature}); };
    if (std::ranges::none_of(layer.features, passes)) return false;
    const Span depth = depth_of(assembly_, hole, pattern_.axis);
    if (pattern_.shanks.empty()) return std::max(depth.low - layer.depth.high, layer.depth.low - depth.high) < 1.5;
    return std::ranges::any_of(pattern_.shanks,
                               [&](FeatureRef shank) { return reaches_into(assembly_, shank, pattern_.axis, depth); });
  }

  // A washer, a nut or a spacer is on one fastener only, and follows it.
  void add_layer(FeatureRef hole) {
    const Role role = search_.roles.parts[assembly_.instances[hole.instance].part].role;
    if (is_layer(hole.instance) || role == Role::fastener || role == Role::soft ||
        !is_whole_round(assembly_.part_of(hole.instance), hole.feature))
      return;
    const Layer first = pattern_.layers[0];
    const auto sites = mapped(first.features, [&](std::size_t each) { return FeatureRef{first.instance, each}; });
    std::vector<FeatureRef> holes = likes_of(hole);
    std::erase_if(holes, [&](FeatureRef each) { return !overlap_end_on(each, nearest(each, sites)); });
    if (holes.size() < 2) return;
    for (const FeatureRef each : holes) note_miss(each, nearest(each, sites));
    for (const FeatureRef site : sites) {
      if (overlap_end_on(site, nearest(site, holes))) continue;
      const bool passes = pattern_.shanks.empty() || is_driven_in(site, hole);
      if (passes && is_blocked(site, sites[0], hole)) {
        std::vector<FeatureRef> spare = likes_of(hole);
        std::erase_if(spare, [&](FeatureRef each) { return contains(holes, each); });
        note_miss(site, nearest(site, spare.empty() ? holes : spare));
      } else if (passes && has_hole_at(hole.instance, site)) {
        warn_of_odd_hole(site, hole.instance);
      }
    }
    pattern_.layers.push_back(layer_of(holes));
  }

  const PatternSearch& search_;
  const Assembly& assembly_;
  const Wording& say_;
  HolePattern pattern_;
  std::array<FeatureRef, 2> worst_;
};

}  // namespace

bool is_whole_round(const Part& part, std::size_t feature) {
  return recognition::wrap_of(part, part.features[feature]) > 0.7;
}

bool is_in_hole(const Assembly& assembly, const Contact& contact) {
  if (contact.kind == ContactKind::coaxial) return contact.source != ContactSource::joint;
  const Surface &hole = assembly.part_of(contact.a.instance).features[contact.a.feature].surface,
                &shaft = assembly.part_of(contact.b.instance).features[contact.b.feature].surface;
  return contact.kind == ContactKind::line && hole.hollow && shaft.radius > 0.7 * hole.radius;
}

Span depth_of(const Assembly& assembly, FeatureRef feature, const Vec3& axis) {
  const Pose& pose = assembly.instances[feature.instance].pose;
  const Span own =
      span_of(outline_points(assembly.part_of(feature.instance), {feature.feature}), pose.inverse().direction(axis));
  return {own.low + dot(pose.origin, axis), own.high + dot(pose.origin, axis)};
}

bool reaches_into(const Assembly& assembly, FeatureRef shaft, const Vec3& axis, const Span& stretch) {
  const Span own = depth_of(assembly, shaft, axis);
  return std::min(own.high, stretch.high) - std::max(own.low, stretch.low) > 0.1;
}

HolePattern pattern_at(const PatternSearch& search, FeatureRef first, FeatureRef second) {
  if (PlacedFeature(search.graph.assembly(), first).surface.kind == SurfaceKind::plane) std::swap(first, second);
  return PatternFinder(search, first).run(first, second);
}

}  // namespace tolsmith::inline chains
