// Finds the tolerances that PMI puts directly on a dimension.
#pragma once

#include <algorithm>
#include <map>
#include <set>

#include "pmi/spans.hpp"
#include "tolsmith/geometry/drawn.hpp"

namespace tolsmith {

enum class Geometric;

using FeatureSet = std::set<std::size_t>;

inline FeatureSet set_of(const std::vector<std::size_t>& features) { return {features.begin(), features.end()}; }

inline bool meet(const FeatureSet& a, const FeatureSet& b) {
  return std::any_of(a.begin(), a.end(), [&](std::size_t feature) { return b.contains(feature); });
}

inline bool covers(const FeatureSet& whole, const FeatureSet& some) {
  return !some.empty() && std::includes(whole.begin(), whole.end(), some.begin(), some.end());
}

inline Vec3 direction_of(const PartDimension& dimension) { return unit(dimension.end - dimension.start); }

inline bool is_plain_distance(const PartDimension& dimension) {
  const DimensionKind kind = dimension.kind;
  return (kind == DimensionKind::length || kind == DimensionKind::width || kind == DimensionKind::axis_distance) &&
         !dimension.to_crown;
}
inline bool is_orientation(const PmiItem& item) {
  return item.kind == "perpendicularity" || item.kind == "parallelism" || item.kind == "angularity";
}

// A span that the drawing gives, with or without a tolerance.
struct DrawnSpan : PmiSpan {
  std::size_t item = 0;
  double zone = 0;  // of a geometric tolerance, with its bonus
};

class ToleranceFinder {
 public:
  // With `suggestions`, what Tolsmith wrote counts too.
  ToleranceFinder(const Assembly& assembly, const std::vector<PmiItem>& items, bool suggestions);

  std::vector<DrawnSpan> spans_along(std::size_t part, const Vec3& along);
  // Zones are to be asked for first, since a tolerance that one of them takes adds to no size.
  DrawnDimension toleranced(const PartDimension& dimension);
  // For a distance between two axes that nothing else holds: one position tolerance on both holds it to ± its zone.
  void add_pitch(DrawnDimension& drawn);
  // Whether the item has fitted some dimension, even if another governed.
  bool has_fitted(std::size_t item) const { return rivals_.contains(item); }

 private:
  std::vector<const PmiItem*> on_part(std::size_t part);
  std::optional<DrawnTolerance> zone_of(const PartDimension& zone, bool suggested);
  std::vector<DrawnDoubt> contradictions(const std::vector<DrawnTolerance>& rivals,
                                         const PartDimension& dimension) const;
  void add_share(const PartDimension& dimension, std::optional<DrawnTolerance>& size);
  bool repeats(const PmiItem& item, const PartDimension& dimension) const;
  std::vector<DrawnTolerance> candidates(const PartDimension& dimension);
  std::set<std::size_t> held_faces(const PmiItem& item, const PartDimension& dimension) const;
  std::optional<DrawnTolerance> governing(std::vector<DrawnTolerance> rivals, const PartDimension& dimension) const;
  bool is_partial(const DrawnTolerance& tolerance, const PartDimension& dimension) const;
  std::optional<Geometric> equivalent_of(const PmiItem& item, const PartDimension& dimension) const;
  void add_zone(const PartDimension& dimension, DrawnTolerance& tolerance);

  const Assembly& assembly_;
  const std::vector<PmiItem>& items_;
  std::map<std::size_t, std::vector<std::size_t>> usable_;  // items by part
  std::set<std::size_t> rivals_, in_zones_;
};

}  // namespace tolsmith
