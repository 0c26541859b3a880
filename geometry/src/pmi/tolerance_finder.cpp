#include "pmi/tolerance_finder.hpp"

#include <span>

#include "parts/features.hpp"
#include "pmi/suggestions.hpp"
#include "pmi/zone_finder.hpp"
#include "tolsmith/core/analysis.hpp"
#include "tolsmith/core/lists.hpp"

namespace tolsmith {
namespace {

// Its ends; or for the holes that a pattern's fasteners pass, all of them.
std::vector<std::size_t> own_features(const PartDimension& dimension) {
  std::vector<std::size_t> features = dimension.from;
  extend(features, dimension.to);
  extend(features, dimension.passed);
  return features;
}

}  // namespace

ToleranceFinder::ToleranceFinder(const Assembly& assembly, const std::vector<PmiItem>& items, bool suggestions)
    : assembly_(assembly), items_(items) {
  for (std::size_t i = 0; i < items_.size(); ++i) {
    const PmiItem& item = items_[i];
    const bool binding = item.problem.empty() && !item.basic && !item.reference;
    if (item.part && binding && (suggestions || !item.suggested)) usable_[*item.part].push_back(i);
  }
}

std::vector<DrawnSpan> ToleranceFinder::spans_along(std::size_t part, const Vec3& along) {
  std::vector<DrawnSpan> spans;
  for (const std::size_t i : usable_[part]) {
    const PmiItem& item = items_[i];
    const std::optional<double> zone = item.zone ? zone_with_bonus(assembly_.parts[part], item, on_part(part)) : 0;
    if (item.zone && (!(zone > 0) || (item.suggested && item.name.starts_with(share_mark)))) continue;
    for (const PmiSpan& span :
         item.zone ? zone_spans_of(assembly_.parts[part], item, along) : spans_of(assembly_.parts[part], item)) {
      if (parallel(span.along, along)) spans.push_back({span, i, *zone});
    }
  }
  return spans;
}

void ToleranceFinder::add_pitch(DrawnDimension& drawn) {
  const PartDimension& dimension = drawn.dimension;
  const Part& part = assembly_.parts[dimension.part];
  if (dimension.kind != DimensionKind::axis_distance || drawn.suggested) return;
  const auto is_round = [&](std::size_t feature) { return part.features[feature].surface.kind != SurfaceKind::plane; };
  for (const std::size_t i : usable_[dimension.part]) {
    const PmiItem& item = items_[i];
    const FeatureSet holes = features_of(part, item.from);
    if (item.kind != "position" || !item.round_zone || item.from.by_edges || !std::ranges::all_of(holes, is_round) ||
        !meet(holes, set_of(dimension.from)) || !meet(holes, set_of(dimension.to)))
      continue;
    const double zone = zone_with_bonus(part, item, on_part(dimension.part)).value_or(-1);
    if (zone < 0) continue;
    rivals_.insert(i);
    std::optional<DrawnTolerance>& own = item.suggested ? drawn.suggested : drawn.designers;
    if (!own || zone < own->deviations.upper) own = {dimension.nominal, {-zone, zone}, {}, {i}};
  }
}

// Whether the item names the dimension's own ends, as Tolsmith writes them and as an over-pin dimension must.
bool ToleranceFinder::repeats(const PmiItem& item, const PartDimension& dimension) const {
  const Part& part = assembly_.parts[dimension.part];
  if (item.family != PmiFamily::location) return false;
  const FeatureSet from = features_of(part, item.from), to = features_of(part, item.to);
  const FeatureSet first = set_of(dimension.from), second = set_of(dimension.to), all = set_of(dimension.finished);
  if ((from == first && to == second) || (from == second && to == first)) {
    if (item.direction && !parallel(*item.direction, direction_of(dimension))) return false;
    const bool to_centres =
        item.kind.find("outer") == std::string::npos && item.kind.find("inner") == std::string::npos;
    return (item.suggested && to_centres != dimension.to_crown) ||
           (!is_plain_distance(dimension) && states_size(item, dimension.nominal));
  }
  // One of ours stands for its whole pattern.
  return item.suggested && dimension.count > 1 && covers(all, from) && covers(all, to) &&
         std::abs(*item.nominal - dimension.nominal) < coincidence;
}

std::vector<DrawnTolerance> ToleranceFinder::candidates(const PartDimension& dimension) {
  std::vector<DrawnTolerance> found;
  const FeatureSet first = set_of(dimension.from), second = set_of(dimension.to);
  for (const std::size_t i : usable_[dimension.part]) {
    const PmiItem& item = items_[i];
    if (!item.deviations || !dimension.is_size()) continue;
    if (dimension.kind != DimensionKind::diameter) {
      if (repeats(item, dimension)) found.push_back({*item.nominal, *item.deviations, item.iso_class, {i}});
    } else if (const FeatureSet sized = diameters_of(assembly_.parts[dimension.part], item);
               meet(sized, set_of(own_features(dimension)))) {
      const double times = item.kind.ends_with("radius") ? 2 : 1;
      const Deviations deviations{times * item.deviations->lower, times * item.deviations->upper};
      found.push_back({times * *item.nominal, deviations, item.iso_class, {i}});
    }
  }
  if (!is_plain_distance(dimension)) return found;
  for (const DrawnSpan& span : spans_along(dimension.part, direction_of(dimension))) {
    const PmiItem& item = items_[span.item];
    const bool joins = (first.contains(span.from) && second.contains(span.to)) ||
                       (first.contains(span.to) && second.contains(span.from));
    if (joins && item.deviations) found.push_back({*item.nominal, *item.deviations, item.iso_class, {span.item}});
    if (joins && item.zone) {
      const double half = equivalent_tolerance(Geometric::location, {0, span.zone});
      found.push_back({dimension.nominal, {-half, half}, {}, {span.item}});
    }
  }
  return found;
}

// The faces of the dimension's ends that the item holds. A zone holds the whole of its datum.
std::set<std::size_t> ToleranceFinder::held_faces(const PmiItem& item, const PartDimension& dimension) const {
  const Part& part = assembly_.parts[dimension.part];
  std::set<std::size_t> named = set_of(item.from.faces), held;
  named.merge(set_of(item.to.faces));
  const FeatureSet own = features_of(part, item.from);
  for (const std::size_t feature : own_features(dimension)) {
    for (const std::size_t face : part.features[feature].faces) {
      if (named.contains(face) || (item.zone && !own.contains(feature))) held.insert(face);
    }
  }
  return held;
}

// A face must meet every tolerance that it has, so the tightest counts. But the lands of one feature may each have
// their own, as two seats on a shaft do, and then only limits that span them all are safe.
std::optional<DrawnTolerance> ToleranceFinder::governing(std::vector<DrawnTolerance> rivals,
                                                         const PartDimension& dimension) const {
  if (rivals.empty()) return std::nullopt;
  std::ranges::stable_sort(rivals, {}, [](const DrawnTolerance& rival) { return rival.deviations.half_width(); });
  DrawnTolerance all = rivals[0];
  std::set<std::size_t> held = held_faces(items_[all.items[0]], dimension);
  for (const DrawnTolerance& rival : std::span(rivals).subspan(1)) {
    std::set<std::size_t> faces = held_faces(items_[rival.items[0]], dimension);
    if (faces.empty() || covers(held, faces)) continue;
    held.merge(faces);
    const double shift = rival.nominal - all.nominal;
    all.deviations = {std::min(all.deviations.lower, rival.deviations.lower + shift),
                      std::max(all.deviations.upper, rival.deviations.upper + shift)};
    if (rival.iso_class != all.iso_class) all.iso_class.clear();
    all.items.push_back(rival.items[0]);
  }
  return all;
}

// Whether a land of its ends, or a feature of its pattern, is left out. Half of a split cylinder is no land.
bool ToleranceFinder::is_partial(const DrawnTolerance& tolerance, const PartDimension& dimension) const {
  const Part& part = assembly_.parts[dimension.part];
  std::set<std::size_t> held;
  FeatureSet reached;
  for (const std::size_t i : tolerance.items) {
    held.merge(held_faces(items_[i], dimension));
    for (const PmiFaces* end : {&items_[i].from, &items_[i].to}) reached.merge(features_of(part, *end));
  }
  if (dimension.count > 1 && !covers(reached, set_of(dimension.finished))) return true;
  const auto adjoins_one = [&](std::size_t face) {
    return std::ranges::any_of(held, [&](std::size_t other) {
      return part.faces[other].feature == part.faces[face].feature &&
             part.faces[other].box.grown(0.01).meets(part.faces[face].box);
    });
  };
  return std::ranges::any_of(held, [&](std::size_t face) {
    const std::vector<std::size_t>& lands = part.features[part.faces[face].feature].faces;
    return !std::ranges::all_of(lands, adjoins_one);
  });
}

std::vector<const PmiItem*> ToleranceFinder::on_part(std::size_t part) {
  return mapped(usable_[part], [&](std::size_t i) { return &items_[i]; });
}

std::optional<DrawnTolerance> ToleranceFinder::zone_of(const PartDimension& zone, bool suggested) {
  const std::optional<ZoneMatch> match = match_zone(assembly_.parts[zone.part], zone, on_part(zone.part), suggested);
  if (!match) return std::nullopt;
  const auto index = [&](const PmiItem* item) -> std::size_t { return item - items_.data(); };
  for (const PmiItem* item : match->fitting) {
    rivals_.insert(index(item));
    in_zones_.insert(index(item));
  }
  return DrawnTolerance{0, {-match->zone, match->zone}, {}, mapped(match->items, index)};
}

// Limits on the same faces of which neither lies within the other.
std::vector<DrawnDoubt> ToleranceFinder::contradictions(const std::vector<DrawnTolerance>& rivals,
                                                        const PartDimension& dimension) const {
  std::vector<DrawnDoubt> found;
  for (auto a = rivals.begin(); a != rivals.end(); ++a) {
    for (auto b = a + 1; b != rivals.end(); ++b) {
      const PmiItem &first = items_[a->items[0]], &second = items_[b->items[0]];
      const double shift = std::abs(a->nominal - b->nominal) < 2e-4 ? 0 : a->nominal - b->nominal;
      const double low = shift + a->deviations.lower - b->deviations.lower;
      const double high = shift + a->deviations.upper - b->deviations.upper;
      const std::set<std::size_t> one = held_faces(first, dimension), other = held_faces(second, dimension);
      if (!first.zone && !second.zone && (std::min(low, high) > 1e-6 || std::max(low, high) < -1e-6) &&
          (covers(one, other) || covers(other, one)))
        found.push_back({{a->items[0], b->items[0]}, INFINITY});
    }
  }
  return found;
}

// Where we wrote a ± in one of its geometric forms.
void ToleranceFinder::add_share(const PartDimension& dimension, std::optional<DrawnTolerance>& size) {
  for (const std::size_t i : usable_[dimension.part]) {
    const PmiItem& item = items_[i];
    if (!item.suggested || !item.name.starts_with(std::string(share_mark) + dimension.id)) continue;
    const Geometric kind = item.kind == "position"       ? Geometric::location
                           : item.kind == "straightness" ? Geometric::straightness
                                                         : Geometric::orientation;
    if (!size && kind != Geometric::location) continue;
    DrawnTolerance whole = size.value_or(DrawnTolerance{dimension.nominal});
    const double half = equivalent_tolerance(kind, {whole.deviations.half_width(), *item.zone});
    whole.deviations = {whole.deviations.middle() - half, whole.deviations.middle() + half};
    whole.items.push_back(i);
    rivals_.insert(i);
    size = std::move(whole);
  }
}

DrawnDimension ToleranceFinder::toleranced(const PartDimension& dimension) {
  if (dimension.is_zone()) return {dimension, zone_of(dimension, false), zone_of(dimension, true)};
  std::vector<DrawnTolerance> designers, suggested;
  for (DrawnTolerance& candidate : candidates(dimension)) {
    rivals_.insert(candidate.items[0]);
    (items_[candidate.items[0]].suggested ? suggested : designers).push_back(std::move(candidate));
  }
  DrawnDimension drawn{dimension, governing(designers, dimension), governing(suggested, dimension)};
  add_share(dimension, drawn.suggested);
  if (!drawn.designers) return drawn;
  drawn.doubts = contradictions(designers, dimension);
  drawn.designers->partial = is_partial(*drawn.designers, dimension);
  if (items_[drawn.designers->items[0]].deviations) add_zone(dimension, *drawn.designers);
  return drawn;
}

// How a geometric tolerance adds to the tolerance of a size, if it does.
std::optional<Geometric> ToleranceFinder::equivalent_of(const PmiItem& item, const PartDimension& dimension) const {
  if (!item.zone || item.from.by_edges || dimension.kind == DimensionKind::axis_distance ||
      !(dimension.kind == DimensionKind::diameter || is_plain_distance(dimension))) {
    return std::nullopt;
  }
  const Part& part = assembly_.parts[dimension.part];
  const FeatureSet own = features_of(part, item.from), first = set_of(dimension.from), second = set_of(dimension.to);
  const bool whole_size = meet(own, first) && (second.empty() || meet(own, second));
  if (whole_size && item.kind == "straightness" &&
      item.modifiers == std::vector<std::string>{"maximum material requirement"}) {
    return Geometric::straightness;
  }
  const FeatureSet datum = item.datums.empty() ? FeatureSet() : features_of(part, item.datums[0].features);
  const bool end_to_end = (meet(own, first) && covers(second, datum)) || (meet(own, second) && covers(first, datum));
  if (is_orientation(item) && item.modifiers.empty() && (whole_size || end_to_end)) return Geometric::orientation;
  return std::nullopt;
}

// T = 3·T_S + T_G or T = T_S + T_G, about the middle of the size's limits. Of several, the widest counts.
void ToleranceFinder::add_zone(const PartDimension& dimension, DrawnTolerance& tolerance) {
  const Deviations size = tolerance.deviations;
  const std::size_t stated = tolerance.items.size();
  for (const std::size_t i : usable_[dimension.part]) {
    const std::optional<Geometric> kind = equivalent_of(items_[i], dimension);
    if (!kind || items_[i].suggested || in_zones_.contains(i)) continue;
    rivals_.insert(i);
    const double half = equivalent_tolerance(*kind, {size.half_width(), *items_[i].zone});
    if (half <= tolerance.deviations.half_width()) continue;
    tolerance.deviations = {size.middle() - half, size.middle() + half};
    tolerance.iso_class.clear();
    tolerance.items.resize(stated);
    tolerance.items.push_back(i);
  }
}

}  // namespace tolsmith
