#include "pmi/zone_finder.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "parts/extents.hpp"
#include "parts/features.hpp"
#include "pmi/suggestions.hpp"
#include "pmi/tolerance_finder.hpp"
#include "tolsmith/core/lists.hpp"

namespace tolsmith {
namespace {

constexpr std::string_view at_most_material = "maximum material requirement";
constexpr std::string_view at_least_material = "least material requirement";

// How much the diameter of the least exact of those features may vary.
std::optional<double> size_range(const Part& part, const FeatureSet& features,
                                 const std::vector<const PmiItem*>& items) {
  double widest = features.empty() ? Box::far : 0;
  for (const std::size_t feature : features) {
    double own = Box::far;
    for (const PmiItem* item : items) {
      if (item->deviations && diameters_of(part, *item).contains(feature))
        own = std::min(own, (item->kind.ends_with("radius") ? 4 : 2) * item->deviations->half_width());
    }
    widest = std::max(widest, own);
  }
  return widest < Box::far ? std::optional(widest) : std::nullopt;
}

PmiItem without(PmiItem item, std::string_view modifier) {
  std::erase(item.modifiers, modifier);
  return item;
}

class ZoneMatcher {
 public:
  ZoneMatcher(const Part& part, const PartDimension& zone, const std::vector<const PmiItem*>& items, bool suggested)
      : part_(part),
        own_(zone),
        zone_(zone.zone),
        items_(items),
        suggested_(suggested),
        locates_(zone.kind == DimensionKind::position || zone.kind == DimensionKind::runout) {}

  // In any one frame of datums, the feature and its datum are each off by their own zones.
  std::optional<ZoneMatch> run() {
    std::map<std::string, const PmiItem*> frames;
    for (const PmiItem* item : items_) {
      if (is_candidate(*item, locates_)) frames.emplace(frame_name(*item), item);
    }
    std::optional<ZoneMatch> best;
    for (const auto& frame : frames) {
      std::optional<ZoneMatch> found = in_frame(*frame.second);
      if (!found) continue;
      extend(fitting_, found->fitting);
      if (!best || found->zone < best->zone) best = std::move(found);
    }
    if (!best) return std::nullopt;
    for (const PmiItem* item : zone_.of_pattern ? items_ : std::vector<const PmiItem*>()) {
      const bool refines = is_orientation(*item) || item->kind == "position";
      if (refines && item->zone && meet(features_of(part_, item->from), set_of(own_.from))) fitting_.push_back(item);
    }
    best->fitting = fitting_;
    return best;
  }

 private:
  const Surface& surface(std::size_t feature) const { return part_.features[feature].surface; }

  static std::string frame_name(const PmiItem& item) {
    std::string name;
    for (const PmiDatum& datum : item.datums) name += datum.label + "|";
    return name;
  }

  // `locates`: it is to hold a place, and not only a tilt.
  bool is_candidate(const PmiItem& item, bool locates) const {
    if (!item.zone || item.suggested != suggested_ || item.from.by_edges || item.datums.empty() ||
        (item.suggested && item.name.starts_with(share_mark)))
      return false;
    const FeatureSet features = features_of(part_, item.from);
    const bool flat = !features.empty() && surface(*features.begin()).kind == SurfaceKind::plane;
    const bool runout = item.kind.ends_with("runout");
    if (flat)
      return !locates && (runout || is_orientation(item) || item.kind == "surface profile" ||
                          (item.kind == "position" && features.size() == 1));
    const bool all_round = item.round_zone && (item.kind == "position" || (!locates && is_orientation(item)));
    return runout || all_round || item.kind == "coaxiality" || item.kind == "concentricity";
  }

  // The zone that the item comes to on the feature, or on its datum.
  std::optional<double> worth(PmiItem item, bool on_feature) const {
    if (!locates_ || (zone_.of_pattern && zone_.datums.size() == 1))
      item = without(item, "lower segment of a composite");
    if (!zone_.of_pattern || !on_feature) return zone_with_bonus(part_, item, items_);
    // A pattern is worked out at maximum material, and a thread centres its screw at any size.
    for (PmiDatum& datum : item.datums) datum.modified = false;
    if (zone_.at_maximum_material || zone_.threaded) item = without(item, at_most_material);
    if (zone_.projection == 0) return zone_with_bonus(part_, item, items_);
    // An axis that crosses a zone of length L is 2P/L wider by the end of a further P.
    const std::array<Vec3, 2> ends = axis_ends(part_, {own_.from[0]});
    const double depth = norm(ends[1] - ends[0]);
    const FeatureSet from = features_of(part_, item.projected_from);
    const bool far_end = !from.empty() && surface(*from.begin()).kind == SurfaceKind::plane &&
                         std::abs(surface(zone_.datums[0][0]).height(surface(*from.begin()).origin)) > depth / 2;
    const double spread = item.projection <= 0 ? 1 + 2 * zone_.projection / depth
                          : far_end            ? 1 + 2 * (zone_.projection + depth) / item.projection
                                               : std::max(1.0, 2 * (zone_.projection - 0.1) / item.projection - 1);
    const std::optional<double> zone = zone_with_bonus(part_, without(item, "projected zone"), items_);
    return zone ? std::optional(*zone * spread) : std::nullopt;
  }

  // Whether a datum keeps the part from turning in the ways that matter here.
  bool stops_turns(const PmiDatum& datum) const {
    const FeatureSet features = features_of(part_, datum.features);
    if (features.empty() || surface(*features.begin()).kind == SurfaceKind::sphere) return false;
    const Vec3& axis = surface(*features.begin()).axis;
    if (locates_ || zone_.turns.empty()) return parallel(axis, surface(own_.from[0]).axis);
    return std::ranges::all_of(zone_.turns, [&](const Vec3& turn) { return std::abs(dot(turn, axis)) < 0.1; });
  }

  // Two datums that lie across each other stop every turn.
  bool holds_tilt(const PmiItem& item) const {
    const auto axis = [&](const PmiDatum& datum) {
      const FeatureSet features = features_of(part_, datum.features);
      return features.empty() ? Vec3{} : surface(*features.begin()).axis;
    };
    return std::ranges::any_of(item.datums, [&](const PmiDatum& each) {
      return stops_turns(each) || norm(cross(axis(each), axis(item.datums[0]))) > 0.5;
    });
  }

  // Whether the frame is set up on the feature, so that it has no error there. Only the first datum that can hold the
  // tilt does so; a later one merely locates. One of two like journals does not stand for both.
  bool is_datum(const PmiItem& frame, std::size_t feature, bool locates) const {
    for (const PmiDatum& datum : frame.datums) {
      if (features_of(part_, datum.features).contains(feature))
        return zone_.of_pattern || surface(feature).kind != SurfaceKind::cylinder ||
               share_of_length(part_, feature, datum.features.faces) >= most_of_a_seat;
      if (!locates && stops_turns(datum)) return false;
    }
    return false;
  }

  // Adds how far those features may be off in the frame, in their place or only in their tilt. A tilt may be to the
  // frame's first datums alone. False if one of them has no tolerance there.
  bool add_error(const PmiItem& frame, const std::vector<std::size_t>& features, bool locates, double factor,
                 ZoneMatch& match) const {
    double worst = 0;
    for (const std::size_t feature : features) {
      if (is_datum(frame, feature, locates)) continue;
      std::pair<double, const PmiItem*> tightest{Box::far, nullptr};
      for (const PmiItem* item : items_) {
        if (!is_candidate(*item, locates) || !features_of(part_, item->from).contains(feature) || !holds_tilt(*item))
          continue;
        if (locates ? frame_name(*item) != frame_name(frame) : !frame_name(frame).starts_with(frame_name(*item)))
          continue;
        const std::optional<double> zone = worth(*item, &features == &own_.from);
        if (zone) match.fitting.push_back(item);
        if (zone && *zone < tightest.first) tightest = {*zone, item};
      }
      if (tightest.second == nullptr) return false;
      add_once(match.items, tightest.second);
      worst = std::max(worst, tightest.first);
    }
    match.zone += factor * worst;
    return true;
  }

  // What the tilt of the first datum within a zone does to the feature's place, at its far end from the last.
  double lever_of(const std::vector<std::size_t>& datum) const {
    const std::array<Vec3, 2> base = axis_ends(part_, zone_.datums.back()), ends = axis_ends(part_, own_.from);
    const Vec3 middle = 0.5 * (base[0] + base[1]);
    const double reach = 2 * std::max(norm(ends[0] - middle), norm(ends[1] - middle));
    const Surface& own = surface(datum[0]);
    return reach / base_of(own.kind == SurfaceKind::plane ? datum : zone_.datums.back());
  }

  // Over which a zone lets the features tilt: the least width of a flat, or the length of an axis.
  double base_of(const std::vector<std::size_t>& features) const {
    const Surface& own = surface(features[0]);
    if (own.kind != SurfaceKind::plane) {
      const std::array<Vec3, 2> ends = axis_ends(part_, features);
      return std::max(norm(ends[1] - ends[0]), 1e-3);
    }
    const std::vector<Vec3> corners = convex_outline(outline_points(part_, features), own.axis);
    double width = Box::far;
    for (const Vec3& side : side_normals(corners, own.axis)) width = std::min(width, span_of(corners, side).length());
    return width;
  }

  // A pattern's frame leans with each datum that holds a tilt before the face that the part lies on does. An edge holds
  // one of the two.
  bool add_leans(const PmiItem& frame, ZoneMatch& match) const {
    std::size_t held = 0;
    for (const PmiDatum& datum : frame.datums) {
      const FeatureSet features = features_of(part_, datum.features);
      if (held >= 2 || features.contains(zone_.datums[0][0])) break;
      if (features.empty() || surface(*features.begin()).kind == SurfaceKind::sphere) continue;
      if (!add_lean({features.begin(), features.end()}, stops_turns(datum), match)) return false;
      held += stops_turns(datum) ? 2 : 1;
    }
    return true;
  }

  // With no tolerance to the seat, a flat that is `level` with it is taken as parallel, and a long axis or a tall side
  // as square; but not a short pilot or an edge.
  bool add_lean(const std::vector<std::size_t>& datum, bool level, ZoneMatch& match) const {
    const std::vector<std::size_t>& seat = zone_.datums[0];
    std::pair<double, const PmiItem*> least{Box::far, nullptr};
    for (const PmiItem* item : items_) {
      const double zone = zone_with_bonus(part_, *item, items_).value_or(-1);
      if (zone < 0 || !is_candidate(*item, false)) continue;
      for (const auto& [on, to] : {std::pair(&seat, &datum), std::pair(&datum, &seat)}) {
        if (!meet(features_of(part_, item->from), set_of(*on)) || !is_datum(*item, to->front(), false)) continue;
        match.fitting.push_back(item);
        if (zone / base_of(*on) < least.first) least = {zone / base_of(*on), item};
      }
    }
    const bool flat = surface(datum[0]).kind == SurfaceKind::plane;
    if (least.second == nullptr) return (flat && level) || base_of(datum) > base_of(seat) / 2;
    const double height = zone_.projection > 0 ? zone_.projection : base_of({own_.from[0]});
    add_once(match.items, least.second);
    match.zone += std::round(2e4 * least.first * (height + (flat ? 0 : base_of(datum) / 2))) / 1e4;
    return true;
  }

  // What a zone on the datum does at the feature, which may be wider or may lie beyond it.
  double reach_of(const std::vector<std::size_t>& datum) const {
    const Surface &own = surface(own_.from[0]), &other = surface(datum[0]);
    if (zone_.of_pattern) return datum.size() > 1 ? std::max(1.0, 1.5 * zone_.extent / extent_of(part_, datum)) : 1;
    if (locates_ && (zone_.datums.size() > 1 || other.kind == SurfaceKind::sphere)) return 1;
    if (other.kind != SurfaceKind::plane) {
      const std::array<Vec3, 2> base = axis_ends(part_, datum), ends = axis_ends(part_, own_.from);
      const Vec3 middle = 0.5 * (base[0] + base[1]);
      const double span = locates_ ? 2 * std::max(norm(ends[0] - middle), norm(ends[1] - middle)) : zone_.extent;
      return std::max(locates_ ? 1.0 : 0.0, span / norm(base[1] - base[0]));
    }
    const std::vector<Vec3> corners = convex_outline(outline_points(part_, datum), other.axis);
    const std::vector<Vec3> points = outline_points(part_, own_.from);
    const bool alike = own.kind == SurfaceKind::plane && parallel(own.axis, other.axis);
    double ratio = 0;
    for (const Vec3& side : side_normals(corners, other.axis))
      ratio =
          std::max(ratio, (alike ? span_of(points, side).length() : zone_.extent) / span_of(corners, side).length());
    return ratio;
  }

  // A pattern needs a datum that holds its holes square, and then each that locates it.
  std::optional<ZoneMatch> in_frame(const PmiItem& frame) const {
    ZoneMatch match;
    if (!holds_tilt(frame) || !add_error(frame, own_.from, locates_, 1, match)) return std::nullopt;
    for (std::size_t i = zone_.of_pattern ? 1 : zone_.datums.size() - 1; i < zone_.datums.size(); ++i) {
      if (!add_error(frame, zone_.datums[i], locates_, reach_of(zone_.datums[i]), match)) return std::nullopt;
    }
    if (zone_.of_pattern && !add_leans(frame, match)) return std::nullopt;
    // A tolerance on the place of our one datum has covered its tilt too.
    const std::vector<std::size_t>& first = zone_.datums[0];
    const bool leans = locates_ && !zone_.of_pattern && surface(first[0]).kind != SurfaceKind::sphere &&
                       (zone_.datums.size() > 1 || is_datum(frame, first[0], true));
    if (leans && !add_error(frame, first, false, lever_of(first), match)) return std::nullopt;
    return match.items.empty() ? std::nullopt : std::optional(match);
  }

  const Part& part_;
  const PartDimension& own_;
  const Zone& zone_;
  const std::vector<const PmiItem*>& items_;
  bool suggested_, locates_;
  std::vector<const PmiItem*> fitting_;
};

}  // namespace

std::optional<double> zone_with_bonus(const Part& part, const PmiItem& item, const std::vector<const PmiItem*>& items) {
  std::optional<double> zone = item.zone;
  const auto add_bonus = [&](const PmiFaces& faces) {
    const std::optional<double> range = size_range(part, features_of(part, faces), items);
    zone = zone && range ? std::optional(*zone + *range) : std::nullopt;
  };
  constexpr std::array<std::string_view, 5> harmless{"statistical tolerance", "common zone", "tangent plane",
                                                     "separate requirement", "any cross section"};
  for (const std::string& modifier : item.modifiers) {
    if (modifier == at_most_material || modifier == at_least_material) {
      add_bonus(item.from);
    } else if (!contains(harmless, modifier)) {
      return std::nullopt;
    }
  }
  for (const PmiDatum& datum : item.datums) {
    if (datum.modified) add_bonus(datum.features);
  }
  return zone;
}

std::optional<ZoneMatch> match_zone(const Part& part, const PartDimension& zone,
                                    const std::vector<const PmiItem*>& items, bool suggested) {
  return ZoneMatcher(part, zone, items, suggested).run();
}

}  // namespace tolsmith
