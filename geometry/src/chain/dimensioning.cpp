#include "chain/dimensioning.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>
#include <set>
#include <utility>

#include "parts/features.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith::inline chains {
namespace {

// Locators closer than this, in mm, have no dimension between them.
constexpr double least_length = 1e-3;

// What a dimension can start or end on. It stands for features that move as one.
struct Locator {
  enum class Shape { centre, axis, plane };  // from the most directions located to the fewest
  Shape shape = Shape::plane;
  Vec3 point, direction;
  std::vector<std::size_t> features, ends;
  Vec3 force;
  double pin_radius = 0;      // a V-groove is the axis of a pin that lies in it
  Vec3 opening;               // and opens this way
  double gauge_diameter = 0;  // a cone lies along its axis where it has this diameter
  bool crown = false;         // the top of a dome is the plane that touches it there
  bool anchors = false;       // one of its ends is a held contact

  bool is_plain() const { return pin_radius == 0 && gauge_diameter == 0 && !crown; }
  bool locates(const Vec3& along) const {
    const double lean = std::abs(dot(direction, along));
    return shape == Shape::centre || (shape == Shape::axis ? lean < 2e-3 : lean > 1 - 2e-6);
  }
  // As much of a force as lies in the directions that it locates.
  Vec3 share_of(const Vec3& load) const {
    return shape == Shape::centre ? load
           : shape == Shape::axis ? across(load, direction)
                                  : load - across(load, direction);
  }

  bool coincides(const Locator& other) const {
    if (shape != other.shape || pin_radius != other.pin_radius || gauge_diameter != other.gauge_diameter) return false;
    const Vec3 offset = other.point - point;
    if (shape == Shape::centre) return norm(offset) < least_length;
    const double apart = shape == Shape::axis ? norm(across(offset, direction)) : std::abs(dot(offset, direction));
    return parallel(direction, other.direction) && apart < least_length;
  }
  void absorb(const Locator& other) {
    for (const std::size_t feature : other.features) add_once(features, feature);
    extend(ends, other.ends);
    force += other.force;
  }
};

// A round diameter from the middle of a cone's face.
double gauge_diameter_of(const Part& part, const Feature& cone) {
  Span range{Box::far, 0};
  for (const std::size_t face : cone.faces) {
    for (const std::vector<Vec3>& polyline : part.faces[face].outline) {
      for (const Vec3& point : polyline) {
        const double diameter = 2 * norm(across(point - cone.surface.origin, cone.surface.axis));
        range = {std::min(range.low, diameter), std::max(range.high, diameter)};
      }
    }
  }
  if (range.length() < least_length) range.low = 0;  // one edge: the face runs to the apex
  const double step = std::pow(10, std::floor(std::log10(0.51 * range.length())));
  return std::round(range.middle() / step + 1e-3) * step;
}

// A sphere, or at most half of a cylinder: a surface whose centre no instrument can find as well as its top.
bool is_dome(const Part& part, const Feature& feature) {
  const Surface& surface = feature.surface;
  if (surface.kind != SurfaceKind::cylinder) return surface.kind == SurfaceKind::sphere;
  const Vec3 u = perpendicular(surface.axis), v = cross(surface.axis, u);
  std::set<double> angles;
  for (const std::size_t face : feature.faces) {
    for (const std::vector<Vec3>& polyline : part.faces[face].outline) {
      for (const Vec3& point : polyline)
        angles.insert(std::atan2(dot(point - surface.origin, v), dot(point - surface.origin, u)));
    }
  }
  double previous = *angles.rbegin() - 2 * std::numbers::pi;
  return std::ranges::any_of(
      angles, [&](double angle) { return angle - std::exchange(previous, angle) > std::numbers::pi - 0.01; });
}

// Where a dome is loaded at one point, a larger radius does just what a shift of that point would.
std::vector<LoadedEnd> with_crowns(const Part& part, std::vector<LoadedEnd> ends, double least_load) {
  for (LoadedEnd& end : ends) {
    const double force = norm(end.load.force);
    if (force < least_load || std::abs(std::abs(end.load.radial) - force) > 1e-4 * force) continue;
    if (!is_dome(part, part.features[end.feature])) continue;
    end.crown = unit(end.load.radial * end.load.force);
    end.load.radial = 0;
  }
  return ends;
}

class Dimensioner {
 public:
  Dimensioner(const Assembly& assembly, const Wording& say, std::size_t instance, const DimensioningOptions& options)
      : assembly_(assembly), say_(say), instance_(instance), part_(assembly.part_of(instance)), options_(options) {}

  // Nothing if some load is left that no dimension covers.
  std::optional<Scheme> locations(const std::vector<LoadedEnd>& ends, bool grooves) const {
    Scheme scheme;
    std::vector<Locator> rest = merged(anchored(locators(ends, grooves), ends, scheme), scheme);
    // Forces along one line that balance are a stack of their own. Those that are left balance only all together.
    std::vector<Locator> oblique;
    while (!rest.empty()) {
      const Vec3 along = unit(rest[0].force);
      const auto others = std::stable_partition(rest.begin(), rest.end(), [&](const Locator& each) {
        return norm(across(each.force, along)) < options_.least_load;
      });
      const std::vector<Locator> stack(rest.begin(), others);
      rest.erase(rest.begin(), others);
      Vec3 sum;
      for (const Locator& each : stack) sum += each.force;
      if (norm(sum) >= 2 * options_.least_load || !add_from_one_datum(stack, scheme)) {
        extend(oblique, stack);
      }
    }
    if (!oblique.empty() && !add_from_one_datum(oblique, scheme)) return std::nullopt;
    return scheme;
  }

  Scheme diameters(const std::vector<LoadedEnd>& ends) const {
    std::map<std::size_t, std::pair<double, std::vector<Move>>> by_feature;
    for (const LoadedEnd& end : ends) {
      by_feature[end.feature].first += end.load.radial;
      by_feature[end.feature].second.push_back({end.end, {}, 0.5});
    }
    Scheme scheme;
    for (const auto& [feature, use] : by_feature) {
      if (std::abs(use.first) < options_.least_load) continue;
      scheme.terms.push_back(
          {diameter_of(assembly_, assembly_.instances[instance_].part, feature), {instance_}, use.second});
    }
    return scheme;
  }

 private:
  PlacedFeature placed(std::size_t feature) const { return {assembly_, {instance_, feature}}; }
  std::string text(const Locator& locator) const { return faces_text(part_, locator.features); }

  std::vector<Locator> locators(std::vector<LoadedEnd> ends, bool grooves) const {
    std::erase_if(ends, [&](const LoadedEnd& end) { return norm(end.load.force) < options_.least_load; });
    std::vector<Locator> found;
    for (std::size_t i = 0; i < ends.size(); ++i) {
      const LoadedEnd end = ends[i];
      const Surface surface = placed(end.feature).surface;
      Locator locator{.point = surface.origin,
                      .direction = surface.axis,
                      .features = {end.feature},
                      .ends = {end.end},
                      .force = end.load.force};
      if (surface.kind == SurfaceKind::sphere) locator.shape = Locator::Shape::centre;
      if (surface.kind == SurfaceKind::cylinder) locator.shape = Locator::Shape::axis;
      if (end.crown) {
        locator.shape = Locator::Shape::plane;
        locator.point += surface.radius * *end.crown;
        locator.direction = *end.crown;
        locator.crown = true;
      }
      if (surface.kind == SurfaceKind::cone) {
        found.push_back(locator);
        found.back().shape = Locator::Shape::axis;
        found.back().force = across(locator.force, surface.axis);
        locator.force = locator.force - found.back().force;
        locator.gauge_diameter = gauge_diameter_of(part_, part_.features[end.feature]);
        locator.point += locator.gauge_diameter / 2 / std::tan(surface.half_angle) * surface.axis;
      }
      const auto flank = std::find_if(ends.begin() + i + 1, ends.end(), [&](const LoadedEnd& other) {
        return grooves && end.rolling && other.rolling == end.rolling &&
               !parallel(surface.axis, placed(other.feature).surface.axis);
      });
      if (flank != ends.end()) {
        make_groove(locator, *flank);
        ends.erase(flank);
      }
      found.push_back(std::move(locator));
    }
    return found;
  }

  void make_groove(Locator& locator, const LoadedEnd& flank) const {
    const Surface ball = PlacedFeature(assembly_, *flank.rolling).surface, second = placed(flank.feature).surface;
    const Vec3 first = locator.direction, along = unit(cross(first, second.axis));
    // The pin's axis is r above both flanks, wherever the model has the ball.
    const Vec3 in_first = cross(along, first);
    Vec3 centre = ball.origin + (ball.radius - dot(ball.origin - locator.point, first)) * first;
    centre += (ball.radius - second.height(centre)) / dot(in_first, second.axis) * in_first;
    locator.absorb({.features = {flank.feature}, .ends = {flank.end}, .force = flank.load.force});
    locator.shape = Locator::Shape::axis;
    locator.point = centre;
    locator.direction = along;
    locator.pin_radius = ball.radius;
    locator.opening = unit(first + second.axis);
  }

  // A held end stands for its own face only where a joint names that face, and it can take the force. Otherwise it goes
  // with the features that push the other way, and no dimension of this part runs to it.
  std::vector<Locator> anchored(std::vector<Locator> locators, const std::vector<LoadedEnd>& ends,
                                Scheme& scheme) const {
    const auto anchor = [&](std::size_t end, const Locator& on, const Vec3& force) {
      scheme.anchors.push_back({end, force, on.point,
                                on.shape == Locator::Shape::axis ? std::optional(on.direction) : std::nullopt,
                                on.features});
    };
    std::vector<const LoadedEnd*> adrift;
    for (const LoadedEnd& end : ends) {
      if (end.held == nullptr) continue;
      const auto is_own = [&](const Locator& each) { return each.ends[0] == end.end; };
      const auto own = std::ranges::find_if(locators, is_own);
      if (own != locators.end() && end.held->source == ContactSource::joint && own->is_plain() &&
          own->locates(unit(end.load.force))) {
        anchor(end.end, *own, end.load.force);
      } else if (std::erase_if(locators, is_own) > 0) {
        adrift.push_back(&end);
      }
    }
    for (const LoadedEnd* end : adrift) {
      Vec3 rest = end->load.force;
      for (int direction = 0; direction < 3 && !locators.empty(); ++direction) {
        Locator& best = *std::ranges::min_element(
            locators, {}, [&](const Locator& each) { return dot(each.share_of(rest), each.force); });
        const Vec3 share = best.share_of(rest);
        if (norm(share) < options_.least_load || dot(share, best.force) >= 0) break;
        anchor(end->end, best, share);
        best.absorb({.ends = {end->end}, .force = share});
        best.anchors = true;
        rest = rest - share;
      }
    }
    return locators;
  }

  // Joins locators that coincide, and drops those whose forces then cancel.
  std::vector<Locator> merged(const std::vector<Locator>& locators, Scheme& scheme) const {
    std::vector<Locator> result;
    for (const Locator& locator : locators) {
      const auto same = std::ranges::find_if(result, [&](const Locator& r) { return r.coincides(locator); });
      if (same == result.end()) {
        result.push_back(locator);
      } else {
        same->absorb(locator);
      }
    }
    for (const Locator& locator : result) {
      const bool flat = locator.shape == Locator::Shape::plane;
      if (locator.ends.size() < (locator.anchors ? 3 : 2) || !locator.is_plain() ||
          (!flat && locator.features.size() == 1))
        continue;
      const bool one_face = locator.features.size() == 1 && part_.features[locator.features[0]].faces.size() == 1;
      const char* state = flat ? "coplanar" : locator.shape == Locator::Shape::axis ? "coaxial" : "concentric";
      scheme.assumptions.push_back(fmt::format("{} {} {} taken as exactly {}, and add{} no dimension.",
                                               say_.name(instance_), text(locator), one_face ? "is" : "are",
                                               one_face ? "flat" : state, one_face ? "s" : ""));
      if (flat) continue;
      scheme.ideals.push_back(
          {{instance_, locator.features.front()}, {instance_, locator.features.back()}, scheme.assumptions.back()});
    }
    std::erase_if(result, [&](const Locator& locator) { return norm(locator.force) < options_.least_load; });
    return result;
  }

  // Baseline dimensions from one locator to each of the others, along the force that each takes.
  bool add_from_one_datum(std::vector<Locator> locators, Scheme& scheme) const {
    std::ranges::stable_sort(locators, [&](const Locator& a, const Locator& b) {
      return a.shape != b.shape ? a.shape < b.shape : norm(a.force) > norm(b.force) + options_.least_load;
    });
    const auto datum = std::ranges::find_if(locators, [&](const Locator& candidate) {
      return std::ranges::all_of(locators, [&](const Locator& other) { return candidate.locates(unit(other.force)); });
    });
    if (datum == locators.end() || locators.size() < 2) return false;
    for (auto other = locators.begin(); other != locators.end(); ++other) {
      if (other != datum) add_distance(*datum, *other, scheme);
    }
    return true;
  }

  // Two axes are dimensioned square to a face of the part if that is how the load runs, and else centre to centre.
  Vec3 direction_between(const Locator& datum, const Locator& other) const {
    if (other.shape == Locator::Shape::plane) return other.direction;
    const Vec3 along = unit(other.force);
    const bool axes = datum.shape == Locator::Shape::axis;
    if (axes && !parallel(datum.direction, other.direction)) return unit(cross(datum.direction, other.direction));
    for (std::size_t index = 0; index < part_.features.size() && !options_.turn_held; ++index) {
      const Surface surface = placed(index).surface;
      if (surface.kind == SurfaceKind::plane && parallel(surface.axis, along)) return surface.axis;
    }
    Vec3 offset = other.point - datum.point;
    if (other.shape == Locator::Shape::axis) offset = across(offset, other.direction);
    return std::abs(dot(offset, along)) > std::max(least_length, 1e-3 * norm(offset)) ? unit(offset) : along;
  }

  // The load that lies across the line between two features turns it, and no distance governs that.
  void warn_of_uncounted(const Locator& datum, const Locator& other, const Vec3& force, Scheme& scheme) const {
    if (norm(force) < options_.least_load) return;
    scheme.warnings.push_back(
        {"term-not-counted",
         fmt::format("on {}, an offset of {} from {} along {} changes the requirement by {} per mm. It is nominally "
                     "zero, has no size to cost, and is not counted; hold it with a position tolerance.",
                     say_.name(instance_), text(other), text(datum), direction_text(force), decimal(norm(force), 3))});
  }

  // A pin is measured on the side where its groove leaves it free, or else on the side away from the other end.
  static Vec3 measured_point(const Locator& locator, const Vec3& outward) {
    return locator.point + (dot(locator.opening, outward) < -1e-3 ? -1 : 1) * locator.pin_radius * outward;
  }

  std::optional<std::size_t> mirror_twin(const Locator& axis, const Locator& flat) const {
    if (!options_.widths || axis.shape != Locator::Shape::axis || flat.shape != Locator::Shape::plane ||
        !axis.is_plain() || !flat.is_plain() || flat.features.size() != 1) {
      return std::nullopt;
    }
    const PlacedFeature own = placed(flat.features[0]);
    for (std::size_t index = 0; index < part_.features.size(); ++index) {
      if (!congruent(*own.feature, part_.features[index])) continue;
      const Surface twin = placed(index).surface;
      if (parallel(twin.axis, own.surface.axis) && dot(twin.axis, own.surface.axis) < 0 &&
          std::abs(twin.height(axis.point) - own.surface.height(axis.point)) < least_length) {
        return index;
      }
    }
    return std::nullopt;
  }

  static DimensionKind kind_between(const Locator& datum, const Locator& other) {
    if (datum.pin_radius > 0 || other.pin_radius > 0) return DimensionKind::over_pin;
    if (datum.gauge_diameter > 0 || other.gauge_diameter > 0) return DimensionKind::gauge;
    return datum.shape == Locator::Shape::plane ? DimensionKind::length : DimensionKind::axis_distance;
  }

  void add_distance(const Locator& datum, const Locator& other, Scheme& scheme) const {
    Vec3 along = direction_between(datum, other);
    if (dot(other.point - datum.point, along) < 0) along = -along;
    Vec3 start = measured_point(datum, -along);
    double length = dot(measured_point(other, along) - start, along);
    if (length < 0) std::tie(along, length) = std::pair(-along, -length);
    const bool held_angle = options_.turn_held && length >= least_length && other.shape == Locator::Shape::axis;
    if (!held_angle)
      warn_of_uncounted(datum, other, length < least_length ? other.force : across(other.force, along), scheme);
    if (length < least_length) return;
    PartDimension dimension{.part = assembly_.instances[instance_].part,
                            .kind = kind_between(datum, other),
                            .nominal = length,
                            .from = datum.features,
                            .to = other.features,
                            .gauge_diameter = std::max({2 * datum.pin_radius, 2 * other.pin_radius,
                                                        datum.gauge_diameter, other.gauge_diameter})};
    dimension.to_crown = datum.crown || other.crown;
    double rate = 1;
    if (const std::optional<std::size_t> twin = mirror_twin(datum, other)) {
      dimension.kind = DimensionKind::width;
      dimension.from = {*twin};
      dimension.nominal = 2 * length;
      start = start - length * along;
      rate = 0.5;
      scheme.assumptions.push_back(fmt::format("{} {} and {} are taken as symmetric about the axis of {}.",
                                               say_.name(instance_), text(other), faces_text(part_, {*twin}),
                                               text(datum)));
    }
    const Pose into_part = assembly_.instances[instance_].pose.inverse();
    dimension.start = into_part.point(start);
    dimension.end = into_part.point(start + dimension.nominal * along);
    ChainTerm term{std::move(dimension), {instance_}, {}};
    for (const std::size_t end : other.ends) term.moves.push_back({end, rate * along});
    scheme.terms.push_back(std::move(term));
  }

  const Assembly& assembly_;
  const Wording& say_;
  std::size_t instance_;
  const Part& part_;
  DimensioningOptions options_;
};

}  // namespace

void Scheme::append(const Scheme& other) {
  extend(anchors, other.anchors);
  extend(ideals, other.ideals);
  extend(terms, other.terms);
  extend(assumptions, other.assumptions);
  extend(warnings, other.warnings);
}

Scheme dimension_instance(const Assembly& assembly, const Wording& say, std::size_t instance,
                          const std::vector<LoadedEnd>& ends, const DimensioningOptions& options) {
  const Dimensioner dimensioner(assembly, say, instance, options);
  std::optional<Scheme> scheme;
  const auto consider = [&](const std::vector<LoadedEnd>& loaded, bool grooves) {
    const auto size = [](const Scheme& s) { return s.terms.size() + s.warnings.size(); };
    std::optional<Scheme> other = dimensioner.locations(loaded, grooves);
    if (other) other->append(dimensioner.diameters(loaded));
    if (other && (!scheme || size(*other) < size(*scheme))) scheme = std::move(other);
  };
  // A ball in the corner of a box is held by two lengths; it is a V-groove only where that makes fewer dimensions.
  consider(ends, false);
  if (std::ranges::any_of(ends, [](const LoadedEnd& end) { return end.rolling.has_value(); })) consider(ends, true);
  if (options.crowns) consider(with_crowns(assembly.part_of(instance), ends, options.least_load), false);
  if (!scheme) {
    std::vector<std::string> faces;
    for (const LoadedEnd& end : ends) {
      if (norm(end.load.force) >= options.least_load)
        faces.push_back(faces_text(assembly.part_of(instance), {end.feature}));
    }
    throw Error(Fault::requirement, "unsupported-pairing",
                fmt::format("the chain passes through {} by {}, which no distance or diameter relates (inclined faces, "
                            "as on a wedge). State it as a formula requirement, or lead the chain another way with an "
                            "ignore joint.",
                            say.name(instance), listed(faces)),
                {say.name(instance)});
  }
  return std::move(*scheme);
}

PartDimension diameter_of(const Assembly& assembly, std::size_t part, std::size_t feature) {
  const Surface& surface = assembly.parts[part].features[feature].surface;
  const Vec3 radial = surface.radius * perpendicular(surface.axis);
  return {.part = part,
          .kind = DimensionKind::diameter,
          .nominal = 2 * surface.radius,
          .from = {feature},
          .start = surface.origin - radial,
          .end = surface.origin + radial};
}

}  // namespace tolsmith::inline chains
