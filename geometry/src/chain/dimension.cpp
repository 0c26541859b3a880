// What follows from a dimension's ends: its area, its pattern and its names.
#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "chain/dimensioning.hpp"
#include "parts/features.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith::inline chains {
namespace {

using FeaturePairs = std::set<std::pair<std::size_t, std::size_t>>;

// The pairs of planes from the patterns of `from` and `to` that stand to each other as those two do.
FeaturePairs like_pairs(const Patterns& patterns, std::size_t part, std::size_t from, std::size_t to,
                        const std::set<std::size_t>& apart) {
  const std::vector<Feature>& all = patterns.graph.assembly().parts[part].features;
  const auto height = [&](std::size_t a, std::size_t b) { return all[a].surface.height(all[b].surface.origin); };
  const std::set<std::size_t> others = patterns.of(part, to);
  FeaturePairs pairs{std::minmax(from, to)};
  for (const std::size_t a : patterns.of(part, from)) {
    for (const std::size_t b : others) {
      if (!(apart.contains(a) && apart.contains(b)) && parallel(all[a].surface.axis, all[b].surface.axis) &&
          std::abs(height(a, b) - height(from, to)) < coincidence &&
          std::abs(height(b, a) - height(to, from)) < coincidence) {
        pairs.insert(std::minmax(a, b));
      }
    }
  }
  return pairs;
}

// Where the ends differ, the dearer one.
FeatureClass class_of(const Part& part, const std::vector<std::size_t>& features) {
  FeatureClass dearest = FeatureClass::shaft;
  for (const std::size_t feature : features) {
    const Surface& surface = part.features[feature].surface;
    if (surface.kind == SurfaceKind::plane) return FeatureClass::plane;
    if (surface.hollow) dearest = FeatureClass::hole;
  }
  return dearest;
}

bool is_between_planes(const PartDimension& dimension) {
  return (dimension.kind == DimensionKind::length || dimension.kind == DimensionKind::width) && !dimension.to_crown;
}

std::string describe(const Part& part, const PartDimension& dimension) {
  if (dimension.is_zone()) {
    std::string text = faces_text(part, dimension.finished) + (dimension.zone.of_pattern ? " as a pattern" : "");
    for (const std::vector<std::size_t>& datum : dimension.zone.datums)
      text += (&datum == dimension.zone.datums.data() ? " to " : " and ") + face_numbers(part, datum);
    return text;
  }
  if (dimension.to.empty()) return faces_text(part, dimension.finished);
  const auto [first, second] = std::minmax(dimension.from, dimension.to);
  return fmt::format("faces {} to {}", face_numbers(part, first), face_numbers(part, second));
}

std::string id_of(const Part& part, const PartDimension& dimension) {
  return fmt::format("{}/{}{} ({})", part.name, name_of(dimension.kind),
                     dimension.is_zone() ? "" : " " + decimal(dimension.nominal, 3), dimension.description);
}

}  // namespace

std::set<std::size_t> Patterns::of(std::size_t part, std::size_t feature) const {
  const std::vector<Feature>& all = graph.assembly().parts[part].features;
  std::set<std::size_t> pattern{feature};
  std::set<std::size_t> mates(graph.parts_touched(part, feature).begin(), graph.parts_touched(part, feature).end());
  const auto tolerances = [&](std::size_t each) {
    return notes.contains({part, each}) ? notes.at({part, each}).tolerances : std::set<std::string>();
  };
  for (std::size_t known = 0; std::exchange(known, mates.size()) < mates.size();) {
    for (std::size_t other = 0; other < all.size(); ++other) {
      const std::vector<std::size_t>& theirs = graph.parts_touched(part, other);
      const auto shared = [&](std::size_t mate) { return mates.contains(mate); };
      if (std::ranges::none_of(theirs, shared) || !congruent(all[feature], all[other])) continue;
      if (tolerances(other) != tolerances(feature)) continue;
      pattern.insert(other);
      mates.insert(theirs.begin(), theirs.end());
    }
  }
  return pattern;
}

void complete(const Patterns& patterns, PartDimension& dimension, const std::set<std::size_t>& apart) {
  const Part& part = patterns.graph.assembly().parts[dimension.part];
  std::sort(dimension.from.begin(), dimension.from.end());
  std::sort(dimension.to.begin(), dimension.to.end());
  // Only the faces that the callout names are finished to it: "4X ⌀5" has four, but a distance to one hole has one.
  std::set<std::size_t> finished(dimension.from.begin(), dimension.from.end());
  finished.insert(dimension.to.begin(), dimension.to.end());
  const FeaturePairs pairs = is_between_planes(dimension) && finished.size() == 2
                                 ? like_pairs(patterns, dimension.part, dimension.from[0], dimension.to[0], apart)
                                 : FeaturePairs{};
  for (const auto& [a, b] : pairs) finished.insert({a, b});
  if (dimension.kind == DimensionKind::diameter) finished = patterns.of(dimension.part, dimension.from[0]);
  complete_on(part, dimension, finished);
  if (pairs.size() < 2) return;
  dimension.count = pairs.size();
  dimension.description.clear();
  for (const auto& [a, b] : pairs) {
    dimension.description += fmt::format("{}{} to {}", dimension.description.empty() ? "faces " : ", ",
                                         face_numbers(part, {a}), face_numbers(part, {b}));
  }
  dimension.id = id_of(part, dimension);
}

void complete_on(const Part& part, PartDimension& dimension, const std::set<std::size_t>& finished) {
  dimension.finished.assign(finished.begin(), finished.end());
  double area = 0;
  for (const std::size_t feature : dimension.finished) area += part.features[feature].area;
  dimension.area = area * static_cast<double>(part.instance_count) / 100;
  dimension.feature_class = class_of(part, dimension.finished);
  dimension.count = dimension.kind == DimensionKind::diameter || dimension.zone.of_pattern ? finished.size() : 1;
  dimension.description = describe(part, dimension);
  dimension.id = id_of(part, dimension);
}

std::string unused_id(const std::string& stem, const std::function<bool(const std::string&)>& taken) {
  std::string id = stem;
  for (int serial = 2; taken(id); ++serial) id = fmt::format("{} #{}", stem, serial);
  return id;
}

std::size_t DimensionCatalogue::index_of(const PartDimension& dimension) {
  std::vector<std::size_t>& known = by_part_[dimension.part];
  std::vector<std::size_t> siblings;
  for (const std::size_t index : known) {
    PartDimension whole = dimensions_[index];
    whole.finished = whole_[index];
    if (!same_dimension(whole, dimension)) continue;
    if (patterns_ != nullptr && is_between_planes(dimension) && !same_ends(whole, dimension)) {
      siblings.push_back(index);
      continue;
    }
    double& projection = dimensions_[index].zone.projection;
    projection = std::max(projection, dimension.zone.projection);
    extend(dimensions_[index].zone.turns, dimension.zone.turns);
    for (const std::size_t hole : dimension.passed) add_once(dimensions_[index].passed, hole);
    std::optional<double>& bound = dimensions_[index].max_tolerance;
    if (dimension.max_tolerance) bound = std::min(bound.value_or(Box::far), *dimension.max_tolerance);
    return index;
  }
  PartDimension own = dimension;
  if (!siblings.empty()) {
    std::set<std::size_t> apart{own.from[0], own.to[0]};
    for (const std::size_t index : siblings) apart.insert({dimensions_[index].from[0], dimensions_[index].to[0]});
    complete(*patterns_, dimensions_[siblings[0]], apart);
    complete(*patterns_, own, {dimension.finished.begin(), dimension.finished.end()});
  }
  own.id = unused_id(own.id, [&](const std::string& candidate) {
    return std::ranges::any_of(known, [&](std::size_t index) { return dimensions_[index].id == candidate; });
  });
  known.push_back(dimensions_.size());
  dimensions_.push_back(std::move(own));
  whole_.push_back(dimension.finished);
  return known.back();
}

ChainFit DimensionCatalogue::indices_of(const FitTerms& fit) {
  return {index_of(fit.hole.dimension), index_of(fit.pin.dimension),
          fit.play ? std::optional(index_of(fit.play->dimension)) : std::nullopt, fit.loose};
}

bool same_ends(const PartDimension& a, const PartDimension& b) {
  return (a.from == b.from && a.to == b.to) || (a.from == b.to && a.to == b.from);
}

bool same_dimension(const PartDimension& a, const PartDimension& b) {
  if (a.is_zone() && b.is_zone()) {  // a long list of faces is cut short in an id
    return a.part == b.part && a.kind == b.kind && a.finished == b.finished && a.zone.datums == b.zone.datums &&
           a.zone.of_pattern == b.zone.of_pattern;
  }
  if (!a.is_size() || !b.is_size()) return a.id == b.id;
  if (a.part != b.part || std::abs(a.nominal - b.nominal) > coincidence || a.finished != b.finished) return false;
  if (is_between_planes(a) && is_between_planes(b)) return true;
  return a.kind == b.kind && (a.kind == DimensionKind::diameter ||
                              (same_ends(a, b) && parallel(unit(a.end - a.start), unit(b.end - b.start))));
}

}  // namespace tolsmith::inline chains
