#include "tolsmith/geometry/drawn.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "chain/dimensioning.hpp"
#include "contact/known_contacts.hpp"
#include "parts/features.hpp"
#include "pmi/tolerance_finder.hpp"
#include "pmi/zone_finder.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith {
namespace {

bool has_tolerance(const PmiItem& item) { return item.deviations || item.zone; }

class DrawingMatcher {
 public:
  DrawingMatcher(const Model& model, const Pmi& pmi, const MatchOptions& options)
      : assembly_(model.assembly()),
        contacts_(model.known_contacts()),
        items_(pmi.items),
        options_(options),
        finder_(assembly_, items_, options.suggestions) {}

  DrawnScheme match(const std::vector<PartDimension>& dimensions) {
    scheme_.dimensions.resize(dimensions.size());
    for (const bool zones : {true, false}) {
      for (std::size_t i = 0; i < dimensions.size(); ++i) {
        if (dimensions[i].is_zone() == zones) scheme_.dimensions[i] = finder_.toleranced(dimensions[i]);
      }
    }
    for (std::size_t i = 0; i < dimensions.size(); ++i) {
      const DrawnDimension& own = scheme_.dimensions[i];
      if (own.designers || !is_plain_distance(own.dimension)) continue;
      std::vector<DrawnTerm> path = path_for(dimensions[i], own.suggested.has_value());
      if (path.empty()) finder_.add_pitch(scheme_.dimensions[i]);
      scheme_.dimensions[i].path = std::move(path);
    }
    list_the_rest();
    for (const NotCounted& entry : scheme_.not_counted) {
      for (DrawnDimension& drawn : scheme_.dimensions) note_doubt(entry.item, drawn);
    }
    return std::move(scheme_);
  }

 private:
  // The fewest spans from one end to the other, each turned to point the way of the walk; among those, the tightest.
  std::vector<DrawnSpan> walk(const PartDimension& dimension, const std::vector<DrawnSpan>& spans) const {
    struct Way {
      double cost = 0;
      std::vector<DrawnSpan> steps;
    };
    std::map<std::size_t, Way> ways;
    for (const std::size_t feature : dimension.from) ways[feature] = {};
    for (bool shorter = true; std::exchange(shorter, false);) {
      for (const DrawnSpan& span : spans) {
        const PmiItem& item = items_[span.item];
        const double width = item.deviations ? 2 * item.deviations->half_width() : item.zone.value_or(100);
        const double cost = 1 + 1e-5 * std::min(width, 100.0);
        for (const DrawnSpan& step : {span, DrawnSpan{{span.to, span.from, -span.along, span.length}, span.item}}) {
          const auto from = ways.find(step.from), to = ways.find(step.to);
          if (from == ways.end() || (to != ways.end() && to->second.cost <= from->second.cost + cost)) continue;
          Way way{from->second.cost + cost, from->second.steps};
          way.steps.push_back(step);
          ways[step.to] = std::move(way);
          shorter = true;
        }
      }
    }
    Way best{Box::far};
    for (const std::size_t feature : dimension.to) {
      if (ways.contains(feature) && ways[feature].cost < best.cost) best = ways[feature];
    }
    return best.steps;
  }

  // A path of the designer's governs even a dimension that has a suggestion of its own, as a direct tolerance would.
  std::vector<DrawnTerm> path_for(const PartDimension& dimension, bool designers_only) {
    const std::vector<DrawnSpan> all = finder_.spans_along(dimension.part, direction_of(dimension));
    std::vector<DrawnSpan> designers = all;
    std::erase_if(designers, [&](const DrawnSpan& span) { return items_[span.item].suggested; });
    std::vector<DrawnSpan> steps = walk(dimension, designers);
    if (steps.empty() && !designers_only) steps = walk(dimension, all);
    Vec3 sum;
    for (const DrawnSpan& step : steps) sum += step.length * step.along;
    if (steps.size() < 2 || std::abs(norm(sum) - dimension.nominal) > 0.01) return {};
    return mapped(steps, [&](const DrawnSpan& step) {
      return DrawnTerm{dimension_of(dimension.part, step), dot(step.along, sum) > 0 ? 1.0 : -1.0};
    });
  }

  // The span as a dimension of the scheme.
  std::size_t dimension_of(std::size_t index, PmiSpan span) {
    const Part& part = assembly_.parts[index];
    const auto flat = [&](std::size_t feature) { return part.features[feature].surface.kind == SurfaceKind::plane; };
    if (std::pair(flat(span.from), span.from) > std::pair(flat(span.to), span.to)) {
      span = {span.to, span.from, -span.along, span.length};
    }
    std::vector<DrawnDimension>& known = scheme_.dimensions;
    for (std::size_t i = 0; i < known.size(); ++i) {
      const PartDimension& other = known[i].dimension;
      const FeatureSet first = set_of(other.from), second = set_of(other.to);
      const bool joins = (first.contains(span.from) && second.contains(span.to)) ||
                         (first.contains(span.to) && second.contains(span.from));
      if (other.part == index && joins && is_plain_distance(other) && parallel(direction_of(other), span.along))
        return i;
    }
    const Vec3 start = part.features[span.from].surface.origin;
    PartDimension dimension{.part = index,
                            .kind = flat(span.from) ? DimensionKind::length : DimensionKind::axis_distance,
                            .nominal = span.length,
                            .from = {span.from},
                            .to = {span.to},
                            .start = start,
                            .end = start + span.length * span.along};
    if (!graph_) graph_.emplace(assembly_, contacts_.within(options_.contact_tolerance));
    complete({*graph_}, dimension);
    dimension.id = unused_id(dimension.id, [&](const std::string& id) {
      return std::ranges::any_of(known, [&](const DrawnDimension& other) { return other.dimension.id == id; });
    });
    known.push_back(finder_.toleranced(dimension));
    return known.size() - 1;
  }

  std::string why_no_zone(const PmiItem& item) const {
    if (item.kind == "straightness")
      return "it counts only at maximum material, on a size that the designer toleranced";
    if (item.datums.empty()) return "it has no datum, and so no equivalent in a stack";
    const bool modified = std::ranges::any_of(item.datums, &PmiDatum::modified);
    std::vector<const PmiItem*> on_part;
    for (const PmiItem& each : items_) {
      if (each.part == item.part && each.problem.empty()) on_part.push_back(&each);
    }
    if (!zone_with_bonus(assembly_.parts[*item.part], item, on_part) && item.projection == 0) {
      return fmt::format("with {} it has no equivalent here (a bonus needs a tolerance on that size)",
                         modified ? "a modified datum" : listed(item.modifiers));
    }
    return "its datums do not tie it to the features by which the chain holds the part, or its zone has no known "
           "direction";
  }

  // A size holds its faces, so a geometric tolerance within its limits only refines it. A zone of the chain is in doubt
  // if its feature has a tolerance that could not be counted.
  void note_doubt(std::size_t index, DrawnDimension& drawn) const {
    const PmiItem& item = items_[index];
    const PartDimension& dimension = drawn.dimension;
    if (item.family != PmiFamily::geometric || item.part != dimension.part || finder_.has_fitted(index)) return;
    const Part& part = assembly_.parts[dimension.part];
    const FeatureSet features = features_of(part, item.from);
    const bool all_over = contains(item.modifiers, "all over");
    if (!all_over && !meet(features, set_of(dimension.is_zone() ? dimension.from : dimension.finished))) return;
    const bool form = item.datums.empty() || item.kind.ends_with("profile");
    if (dimension.is_zone()) {
      if (!item.datums.empty() && !drawn.designers && !drawn.suggested) drawn.doubts.push_back({{index}, INFINITY});
    } else if (dimension.is_size() && (dimension.kind != DimensionKind::diameter || form)) {
      drawn.doubts.push_back({{index}, item.problem.empty() ? item.zone.value_or(INFINITY) : INFINITY});
    }
  }

  // Empty for a dimension that is understood, and simply not one of the chain's.
  std::string why_not(std::size_t index, const FeatureSet& chain, const FeatureSet& widths) const {
    const PmiItem& item = items_[index];
    const Part& part = assembly_.parts[*item.part];
    if (!item.problem.empty()) return item.problem;
    if (finder_.has_fitted(index))
      return "a tighter tolerance on the same dimension governs (check that a part can meet both)";
    if (item.zone) return why_no_zone(item);
    if (item.basic || item.reference) return "a basic or reference dimension does not bind";
    if (item.family == PmiFamily::angle) return "the chain takes the angles between faces as perfect";
    const FeatureSet sized = diameters_of(part, item), from = features_of(part, item.from),
                     to = features_of(part, item.to);
    if (sized.empty() && spans_of(part, item).empty()) return "its faces do not have that size in the model";
    const bool within = item.family == PmiFamily::location && meet(from, chain) && meet(to, chain);
    const bool off_width = sized.empty() && (meet(from, widths) || meet(to, widths));
    return within || off_width || meet(sized, patterns_.at(*item.part))
               ? "it is not a dimension that the chain runs through"
               : "";
  }

  void list_the_rest() {
    std::set<std::size_t> counted;
    std::map<std::size_t, FeatureSet> chain, widths;  // by part
    for (const DrawnDimension& drawn : scheme_.dimensions) {
      const PartDimension& dimension = drawn.dimension;
      for (const auto* tolerance : {&drawn.designers, &drawn.suggested}) {
        if (*tolerance) counted.insert((*tolerance)->items.begin(), (*tolerance)->items.end());
      }
      for (const auto* end : {&dimension.from, &dimension.to, &dimension.finished})
        chain[dimension.part].merge(set_of(*end));
      patterns_[dimension.part].merge(dimension.kind == DimensionKind::diameter ? set_of(dimension.finished)
                                                                                : FeatureSet());
      if (dimension.kind == DimensionKind::width && !drawn.designers)
        widths[dimension.part].merge(set_of(dimension.finished));
    }
    for (std::size_t i = 0; i < items_.size(); ++i) {
      const PmiItem& item = items_[i];
      const bool matters = has_tolerance(item) || !item.problem.empty();
      if (!matters || counted.contains(i) || (item.suggested && !options_.suggestions)) continue;
      if (item.part && !chain.contains(*item.part)) continue;
      if (!item.part || item.from.faces.empty() || (item.family == PmiFamily::location && item.to.faces.empty())) {
        const std::string untied = item.modifiers == std::vector<std::string>{"all over"}
                                       ? "it applies all over"
                                       : "it is not tied to faces of one part";
        scheme_.not_counted.push_back({i, item.problem.empty() ? untied : item.problem});
        continue;
      }
      const Part& part = assembly_.parts[*item.part];
      const FeatureSet& features = chain[*item.part];
      if (!meet(features_of(part, item.from), features) && !meet(features_of(part, item.to), features)) {
        if (item.family == PmiFamily::geometric) scheme_.elsewhere.push_back(i);
      } else if (std::string reason = why_not(i, features, widths[*item.part]); !reason.empty()) {
        scheme_.not_counted.push_back({i, std::move(reason)});
      }
    }
  }

  const Assembly& assembly_;
  KnownContacts& contacts_;
  const std::vector<PmiItem>& items_;
  const MatchOptions& options_;
  ToleranceFinder finder_;
  std::map<std::size_t, FeatureSet> patterns_;  // by part, the features of its diameters
  std::optional<ContactGraph> graph_;           // for the areas of added dimensions
  DrawnScheme scheme_;
};

}  // namespace

FeatureNotes feature_notes(const Assembly& assembly, const Pmi& pmi) {
  FeatureNotes notes;
  for (const PmiItem& item : pmi.items) {
    if (!item.part || !item.problem.empty() || !has_tolerance(item)) continue;
    const Part& part = assembly.parts[*item.part];
    const bool centred = item.kind == "position" || (item.nominal && !spans_of(part, item).empty());
    for (const PmiFaces* end : {&item.from, &item.to}) {
      for (const std::size_t feature : features_of(part, *end)) {
        FeatureNote& note = notes[{*item.part, feature}];
        note.centred = note.centred || centred;
        note.zoned = note.zoned || !item.datums.empty();
        if (!item.suggested && !item.zone) note.tolerances.insert(value_text(item));
      }
    }
  }
  return notes;
}

DrawnScheme match_drawing(const Model& model, const Pmi& pmi, const std::vector<PartDimension>& dimensions,
                          const MatchOptions& options) {
  return DrawingMatcher(model, pmi, options).match(dimensions);
}

}  // namespace tolsmith
