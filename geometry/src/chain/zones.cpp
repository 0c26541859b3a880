#include "chain/zones.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "chain/zone_effect.hpp"
#include "parts/extents.hpp"
#include "parts/features.hpp"
#include "tolsmith/core/lists.hpp"

namespace tolsmith::inline chains {
namespace {

// A zone that acts less than this, beside a size in series, is left out.
constexpr double least_zone_effect = 0.01;

// All that a chain does at one feature of a part, in the part's coordinates.
struct LoadedFeature {
  std::size_t feature = 0;
  std::vector<std::size_t> ends;
  Wrench load;
  std::optional<std::size_t> mate;  // the instance that touches it; unset if it is only measured
  bool holds_tilt = false;
  bool shared = false;  // a second instance touches it too
};

// The features by which a chain enters a part, as datums in their order of precedence.
using Datums = std::vector<std::vector<std::size_t>>;

struct FoundZone {
  const LoadedFeature* on = nullptr;
  DimensionKind kind = DimensionKind::position;
  Datums datums;
  Twist twist;
};

Move move_of(const Twist& twist, const Pose& pose, std::size_t end) {
  Move move = turn_about(end, pose.origin, pose.direction(twist.turn));
  move.shift += pose.direction(twist.shift);
  return move;
}

Wrench in_part(const EndLoad& load, const Pose& pose) {
  const Pose into = pose.inverse();
  return {into.direction(load.force), into.direction(load.torque - cross(pose.origin, load.force))};
}

// Chooses the datums of one part, and its zones.
class PartZones {
 public:
  // `settings`: the points at which a joint or a press fit holds the part.
  PartZones(const Part& part, const std::vector<LoadedFeature>& loaded, std::vector<Vec3> settings, double least)
      : part_(part), loaded_(loaded), settings_(std::move(settings)), least_(least) {}

  // Of the ways in by a contact, the one with the largest first datum. Nothing if no way gives a datum.
  std::optional<std::vector<FoundZone>> best() const {
    for (const bool measured : {false, true}) {
      std::vector<Datums> ways = entries(measured);
      std::ranges::stable_sort(ways, std::greater(), [&](const Datums& each) { return extent_of(part_, each[0]); });
      for (const Datums& datums : ways) {
        if (std::optional<std::vector<FoundZone>> zones = zones_to(datums)) return zones;
      }
    }
    return std::nullopt;
  }

 private:
  const Surface& surface(std::size_t feature) const { return part_.features[feature].surface; }
  bool is_flat(std::size_t feature) const { return surface(feature).kind == SurfaceKind::plane; }

  // Like seats on one axis are one feature. After a flat, its datum would leave each free to lie to its own side.
  bool is_two_seats(std::size_t feature) const {
    const std::vector<std::size_t>& lands = part_.features[feature].faces;
    return !is_flat(feature) && std::ranges::find(loaded_, feature, &LoadedFeature::feature)->shared &&
           std::ranges::all_of(
               lands, [&](std::size_t land) { return share_of_length(part_, feature, {land}) < most_of_a_seat; });
  }

  // Two journals or seats on one axis carry a part together, and so are one datum.
  std::vector<Datums> entries(bool measured) const {
    std::vector<std::optional<std::size_t>> mates;
    for (const LoadedFeature& each : loaded_) {
      if (each.mate.has_value() != measured) add_once(mates, each.mate);
    }
    std::vector<Datums> all;
    for (const std::optional<std::size_t>& mate : mates) {
      Datums& datums = all.emplace_back();
      for (const bool tilt : {true, false}) {
        for (const LoadedFeature& each : loaded_) {
          if (each.mate == mate && each.holds_tilt == tilt && datums.size() < 3) datums.push_back({each.feature});
        }
      }
      const auto seats = std::ranges::find_if(datums, [&](const auto& datum) { return is_two_seats(datum[0]); });
      if (seats != datums.end()) datums.erase(datums.begin(), seats);
      const auto pair = std::ranges::find_if(loaded_, [&](const LoadedFeature& each) {
        return each.mate && !each.holds_tilt && each.feature != datums[0][0] &&
               in_line(surface(each.feature), surface(datums[0][0]));
      });
      const bool tips = !std::ranges::find(loaded_, datums[0][0], &LoadedFeature::feature)->holds_tilt;
      if (measured || !tips || pair == loaded_.end() || loaded_.size() < 3) continue;
      std::erase(datums, std::vector{pair->feature});
      datums[0] = {std::min(datums[0][0], pair->feature), std::max(datums[0][0], pair->feature)};
    }
    return all;
  }

  bool stops_turn(std::size_t datum, const Vec3& turn) const {
    return surface(datum).kind != SurfaceKind::sphere && std::abs(dot(unit(turn), surface(datum).axis)) < 0.7;
  }

  // Between a feature's normal or axis, and its first datum's.
  DimensionKind orientation(std::size_t feature, std::size_t datum) const {
    const Vec3 &own = surface(feature).axis, &other = surface(datum).axis;
    if (!parallel(own, other) && !square(own, other)) return DimensionKind::angularity;
    const bool alike = is_flat(feature) == is_flat(datum);
    return parallel(own, other) == alike ? DimensionKind::parallelism : DimensionKind::perpendicularity;
  }

  std::optional<std::vector<FoundZone>> zones_to(const Datums& datums) const {
    std::vector<FoundZone> zones;
    for (const LoadedFeature& each : loaded_) {
      const Surface& own = surface(each.feature);
      if (std::ranges::any_of(datums, [&](const auto& datum) { return contains(datum, each.feature); })) continue;
      auto last = std::ranges::find_if(datums, [&](const auto& datum) { return in_line(own, surface(datum[0])); });
      FoundZone zone{&each,
                     own.hollow || own.kind == SurfaceKind::sphere ? DimensionKind::position : DimensionKind::runout};
      zone.twist = is_flat(each.feature)  ? flat_tilt(part_, each.feature, opposite(each), each.load)
                   : last == datums.end() ? axis_tilt(axis_ends(part_, {each.feature}), opposite(each), each.load)
                                          : axis_shift(axis_ends(part_, {each.feature}), 0.5, each.load);
      if (zone.twist.effect(each.load) < least_) continue;
      if (last == datums.end()) {
        last = std::ranges::find_if(datums, [&](const auto& datum) { return stops_turn(datum[0], zone.twist.turn); });
        if (last == datums.end()) return std::nullopt;
        zone.kind = orientation(each.feature, datums[0][0]);
      }
      zone.datums.assign(datums.begin(), last + 1);
      zones.push_back(std::move(zone));
    }
    return zones;
  }

  // The outline of the features that push back on this one, and so have a distance to it.
  std::vector<Vec3> opposite(const LoadedFeature& own) const {
    std::vector<Vec3> points;
    for (const LoadedFeature& each : loaded_) {
      if (dot(each.load.force, own.load.force) > -least_ * least_) continue;
      extend(points, outline_points(part_, {each.feature}));
      if (surface(each.feature).kind == SurfaceKind::sphere) points.push_back(surface(each.feature).origin);
    }
    return points.empty() ? settings_ : points;
  }

  const Part& part_;
  const std::vector<LoadedFeature>& loaded_;
  std::vector<Vec3> settings_;
  double least_;
};

class ZoneAdder {
 public:
  ZoneAdder(const ContactGraph& graph, const Wording& say, const Patterns& patterns, bool asked, TracedChain& chain)
      : graph_(graph),
        assembly_(graph.assembly()),
        say_(say),
        patterns_(patterns),
        asked_(asked),
        chain_(chain),
        loads_(chain.stages[0].mechanism.loads(chain.stages[0].settled)) {
    // An angle's loads are degrees per mm, and a turn of one radian over the whole assembly is their scale.
    Box box;
    for (const std::size_t instance : chain.route.instances)
      box.add(assembly_.part_of(instance).box.placed(assembly_.instances[instance].pose));
    if (chain.stages[0].mechanism.first_contact() > 1) scale_ = 57.3 / box.diagonal();
  }

  std::vector<ChainZone> run() {
    for (const std::size_t instance : chain_.route.instances) add_zones_of(instance);
    for (ChainTerm& term : chain_.scheme.terms) let_tilt(term);
    for (FitTerms& fit : chain_.scheme.fits) {
      if (fit.play) let_tilt(*fit.play);
    }
    return std::move(found_);
  }

 private:
  const Contact* contact_at(std::size_t end) const {
    return chain_.ends[end].contact ? &graph_.contacts()[*chain_.ends[end].contact] : nullptr;
  }

  // What no face takes, as a bearing's raceway does, has no feature to put a frame on.
  std::vector<LoadedFeature> loaded_features(std::size_t instance) const {
    const Part& part = assembly_.part_of(instance);
    std::vector<LoadedFeature> loaded;
    for (std::size_t end = 0; end < loads_.size(); ++end) {
      const FeatureRef at = chain_.ends[end].feature;
      const Contact* contact = contact_at(end);
      if (at.instance != instance || (contact != nullptr && contact->kind == ContactKind::held)) continue;
      auto own = std::ranges::find(loaded, at.feature, &LoadedFeature::feature);
      if (own == loaded.end()) own = loaded.insert(own, {at.feature});
      const Wrench load = in_part(loads_[end], assembly_.instances[instance].pose);
      own->ends.push_back(end);
      own->load = {own->load.force + load.force, own->load.torque + load.torque};
      own->holds_tilt = own->holds_tilt || (contact != nullptr && loads_[end].couple > scale_ * least_zone_effect);
      if (contact == nullptr) continue;
      const std::size_t mate = chain_.ends[end ^ 1U].feature.instance;
      own->shared = own->shared || own->mate.value_or(mate) != mate;
      own->mate = own->mate.value_or(mate);
    }
    std::erase_if(loaded, [&](const LoadedFeature& each) {
      const Box& box = part.features[each.feature].box;
      return norm(each.load.force) + norm(each.load.moment_about(box.centre())) / box.diagonal() <
             scale_ * negligible_load;
    });
    return loaded;
  }

  std::vector<Vec3> settings_of(std::size_t instance) const {
    std::vector<Vec3> points;
    for (std::size_t end = 0; end < loads_.size(); ++end) {
      const Contact* contact = contact_at(end);
      if (chain_.ends[end].feature.instance != instance || contact == nullptr || contact->kind != ContactKind::held)
        continue;
      const bool is_set = contact->source == ContactSource::joint || contact->source == ContactSource::overlap;
      if (is_set && norm(loads_[end].force) > scale_ * negligible_load)
        points.push_back(assembly_.instances[instance].pose.inverse().point(contact->point));
    }
    return points;
  }

  bool is_noted(const PartDimension& zone) const {
    const auto zoned = [&](std::size_t feature) {
      const auto note = patterns_.notes.find({zone.part, feature});
      return note != patterns_.notes.end() && note->second.zoned;
    };
    return std::ranges::any_of(zone.from, zoned) || std::ranges::any_of(zone.to, zoned);
  }

  void take_back(FeatureRef a, FeatureRef b) {
    for (const Ideal& ideal : chain_.scheme.ideals) {
      if (std::minmax(ideal.a, ideal.b) == std::minmax(a, b)) std::erase(chain_.scheme.assumptions, ideal.text);
    }
  }

  void add_zones_of(std::size_t instance) {
    const Instance& own = assembly_.instances[instance];
    const Part& part = assembly_.parts[own.part];
    const std::vector<LoadedFeature> loaded = loaded_features(instance);
    if (loaded.size() < 2) return;
    const std::optional<std::vector<FoundZone>> zones =
        PartZones(part, loaded, settings_of(instance), scale_ * least_zone_effect).best();
    if (!zones && asked_) {
      throw Error(Fault::input, "no-datum",
                  fmt::format("a tilt between {} of {} changes it, but none of those can be the datum for the others. "
                              "Declare the flat or the bore that holds the part with a [[joint]], or remove zones.",
                              faces_text(part, mapped(loaded, &LoadedFeature::feature)), own.name),
                  {own.name});
    }
    for (const FoundZone& zone : zones.value_or(std::vector<FoundZone>())) {
      const bool round = part.features[zone.on->feature].surface.kind != SurfaceKind::plane;
      const bool eccentric = zone.kind == DimensionKind::position || zone.kind == DimensionKind::runout;
      ChainTerm term{zone_on(assembly_, own.part, zone.kind, {zone.on->feature},
                             {zone.datums, round && zone.kind != DimensionKind::runout}),
                     {instance},
                     mapped(zone.on->ends, [&](std::size_t end) { return move_of(zone.twist, own.pose, end); }),
                     zone.twist.effect(zone.on->load)};
      if (norm(zone.twist.turn) > 0) term.dimension.zone.turns = {unit(zone.twist.turn)};
      found_.push_back({term.dimension.id, term.sensitivity, term.sensitivity > scale_ * (eccentric ? 0.2 : 1)});
      if (!asked_ && !is_noted(term.dimension)) continue;
      for (const std::size_t datum : asked_&& eccentric ? term.dimension.to : std::vector<std::size_t>())
        take_back({instance, zone.on->feature}, {instance, datum});
      chain_.scheme.terms.push_back(std::move(term));
    }
  }

  // Each end of the stretch in which the pin lies can go to its own side of the hole.
  void let_tilt(ChainTerm& play) {
    if (play.dimension.kind != DimensionKind::play || play.moves.size() != 1) return;
    const std::size_t end = play.moves[0].end;
    const Contact* contact = contact_at(end);
    if (contact == nullptr || contact->kind != ContactKind::coaxial || !(contact->length > 0)) return;
    const Vec3 half = contact->length / 2 * PlacedFeature(assembly_, contact->a).surface.axis;
    const Wrench load{loads_[end].force, loads_[end].torque};
    const Twist twist = axis_shift({contact->middle() - half, contact->middle() + half}, 1, load);
    if (!asked_) {
      const double more = twist.effect(load) - play.sensitivity;
      return found_.push_back({play.dimension.id, more, more > scale_, true});
    }
    take_back(contact->b, contact->a);
    if (twist.effect(load) < 1.001 * play.sensitivity) return;
    play.moves = {move_of(twist, {}, end)};
    play.sensitivity = twist.effect(load);
    add_once(chain_.scheme.assumptions,
             fmt::format("{} tilts in its play, over the {} that it lies in {}.", say_.feature(contact->b),
                         say_.length(contact->length), say_.feature(contact->a)));
  }

  const ContactGraph& graph_;
  const Assembly& assembly_;
  const Wording& say_;
  const Patterns& patterns_;
  bool asked_;
  TracedChain& chain_;
  std::vector<EndLoad> loads_;
  double scale_ = 1;  // the sensitivity to a size in series
  std::vector<ChainZone> found_;
};

}  // namespace

PartDimension zone_on(const Assembly& assembly, std::size_t part, DimensionKind kind,
                      const std::vector<std::size_t>& features, Zone zone) {
  const Part& own = assembly.parts[part];
  const std::size_t instance =
      std::ranges::find(assembly.instances, part, &Instance::part) - assembly.instances.begin();
  PartDimension dimension{.part = part, .kind = kind, .from = features};
  std::ranges::sort(dimension.from);
  for (const std::vector<std::size_t>& datum : zone.datums) extend(dimension.to, datum);
  dimension.start = dimension.end =
      assembly.instances[instance].pose.inverse().point(point_on({assembly, {instance, dimension.from[0]}}));
  zone.extent = extent_of(own, features);
  dimension.zone = std::move(zone);
  complete_on(own, dimension, {features.begin(), features.end()});
  return dimension;
}

void note_measured_point(const Wording& say, const Question& question, TracedChain& chain) {
  const Row& row = question.gauge.constraints[0].rows[0];
  const Vec3 apart = row.point_b - row.point_a, along = evaluate(row).force;
  chain.scheme.assumptions.push_back(fmt::format("With tilt, the distance is that at {}.", say.point(row.point_b)));
  if (norm(across(apart, along)) < std::max(10.0, 0.2 * norm(apart))) return;
  chain.scheme.warnings.push_back(
      {"picks-apart",
       fmt::format("with tilt, the distance differs from place to place. It is taken at {}, which is {} to "
                   "the side of the other pick. Pick both faces where it matters most.",
                   say.point(row.point_b), say.length(norm(across(apart, along))))});
}

std::vector<ChainZone> add_zones(const ContactGraph& graph, const Wording& say, const Patterns& patterns, bool asked,
                                 TracedChain& chain) {
  if (chain.stages.size() != 1) return {};
  return ZoneAdder(graph, say, patterns, asked, chain).run();
}

}  // namespace tolsmith::inline chains
