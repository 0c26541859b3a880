#include "resolve/model_claims.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "measure/model_stackups.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/present/figures.hpp"

namespace tolsmith {
namespace {

// A nominal this close to the model's size, in mm, is that size.
constexpr double same_nominal = 2e-4;

std::string described(const PmiItem& item, Units units) {
  return fmt::format("{} {} (#{})", item.kind, value_text(item, millimetres_per(units)), item.entity);
}

// The PMI's limits, as deviations from the dimension's own nominal and in its unit.
DrawnClaim claim_of(const DrawnTolerance& tolerance, const StackupDimension& dimension, const Pmi& pmi, Units units) {
  const double off = dimension.is_zone() ? 0 : tolerance.nominal - dimension.size,
               shift = std::abs(off) < same_nominal ? 0 : off;
  const PmiItem& first = pmi.items[tolerance.items[0]];
  DrawnClaim drawn{{first.suggested ? ToleranceSource::suggestion : ToleranceSource::model,
                    {(tolerance.deviations.lower + shift) / dimension.millimetres,
                     (tolerance.deviations.upper + shift) / dimension.millimetres},
                    tolerance.iso_class}};
  for (const PmiDatum& datum : first.datums) drawn.frame += datum.label + (datum.modified ? "*|" : "|");
  if (first.datums.empty() || contains(first.modifiers, "separate requirement") ||
      contains(first.modifiers, "lower segment of a composite"))
    drawn.frame += std::to_string(first.entity);
  std::string& text = drawn.claim.drawn;
  for (const std::size_t item : tolerance.items)
    text += (text.empty() ? "" : " with ") + described(pmi.items[item], units);

  const std::string counts = fmt::format(
      "{} counts as {}", dimension.id,
      dimension.is_zone() ? figure(drawn.claim.deviations.upper, 4) : deviations_text(drawn.claim.deviations));
  if (tolerance.items.size() > 1 ||
      (dimension.is_zone() ? first.zone != tolerance.deviations.upper : first.zone.has_value()))
    drawn.assumptions.push_back(fmt::format("{}, the equivalent of {}.", counts, text));
  if (shift != 0) {
    drawn.assumptions.push_back(
        fmt::format("{}: it is made to the limits of {}, whose nominal is not the model's.", counts, text));
  }
  if (tolerance.partial) {
    drawn.warnings.push_back(
        {"pmi-partial",
         fmt::format(
             "The {} is on only some faces of {}, and is taken to hold for all. Check that the chain touches those.",
             text, dimension.id)});
  }
  return drawn;
}

std::vector<Warning> not_counted(const DrawnScheme& scheme, const Pmi& pmi, Units units) {
  std::map<std::string, std::vector<std::string>> by_reason;
  const auto named = [&](std::size_t item) {
    return fmt::format("{} on {}", described(pmi.items[item], units), pmi.items[item].part_name);
  };
  for (const NotCounted& entry : scheme.not_counted) by_reason[entry.reason].push_back(named(entry.item));
  for (const std::size_t item : scheme.elsewhere)
    by_reason["it is on a feature that no chain dimension ends on"].push_back(named(item));
  std::vector<Warning> warnings;
  warnings.reserve(by_reason.size());
  for (const auto& [reason, items] : by_reason)
    warnings.push_back({"pmi-not-counted", fmt::format("Not counted, since {}: {}.", reason, listed(items))});
  extend(warnings, pmi_warnings(pmi, false));
  return warnings;
}

}  // namespace

ModelClaims read_model_claims(const Study& study, const Stackups& stackups, const Pmi& pmi,
                              const AllocatedTolerances* earlier) {
  ModelClaims claims{stackups.dimensions, std::vector<DrawnEntry>(stackups.dimensions.size())};
  if (!stackups.model) return claims;
  std::vector<PartDimension> placed;
  std::vector<std::size_t> places;  // for each of the scheme's dimensions, its index in `claims`
  for (std::size_t i = 0; i < claims.dimensions.size(); ++i) {
    const StackupDimension& dimension = claims.dimensions[i];
    if (dimension.placement) {
      placed.push_back(dimension.placement->dimension);
      places.push_back(i);
    }
    if (dimension.placement && (dimension.is_size() || dimension.is_zone())) continue;
    if (const auto recorded = earlier != nullptr ? earlier->of(dimension) : std::nullopt) {
      // A typed dimension, a play or a setting has no faces to put PMI on.
      claims.entries[i].suggested =
          DrawnClaim{{ToleranceSource::suggestion, *recorded, {}, "recorded with the model's study"}};
    }
  }
  MatchOptions options{.suggestions = earlier != nullptr};
  if (study.contact_tolerance) options.contact_tolerance = *study.contact_tolerance * millimetres_per(study.units);
  const DrawnScheme scheme = match_drawing(*stackups.model, pmi, placed, options);

  places.resize(scheme.dimensions.size(), SIZE_MAX);
  for (std::size_t i = 0, measured = placed.size(); i < measured; ++i) {
    for (const DrawnTerm& term : scheme.dimensions[i].path) {
      if (places[term.dimension] == SIZE_MAX) {
        places[term.dimension] = claims.dimensions.size();
        placed.push_back(scheme.dimensions[term.dimension].dimension);
        claims.dimensions.push_back(placed_dimension(placed.back(), stackups.model->assembly(),
                                                     claims.dimensions[places[i]].placement->instance, study.units,
                                                     placed));
      }
      claims.entries[places[i]].path.push_back({places[term.dimension], term.sign});
    }
  }
  claims.entries.resize(claims.dimensions.size());
  for (std::size_t i = 0; i < places.size(); ++i) {
    const DrawnDimension& own = scheme.dimensions[i];
    DrawnEntry& entry = claims.entries[places[i]];
    if (own.designers) entry.designers = claim_of(*own.designers, claims.dimensions[places[i]], pmi, study.units);
    if (own.suggested) entry.suggested = claim_of(*own.suggested, claims.dimensions[places[i]], pmi, study.units);
    for (const DrawnDoubt& doubt : own.doubts) {
      const std::string text =
          listed(mapped(doubt.items, [&](std::size_t item) { return described(pmi.items[item], study.units); }));
      const std::string& part = pmi.items[doubt.items[0]].part_name;
      entry.doubts.push_back({doubt.items.size() > 1
                                  ? fmt::format("On {}, {} contradict each other.", part, text)
                                  : fmt::format("On {}, {} bears on the chain and is not counted.", part, text),
                              doubt.harmless_within});
      if (doubt.items.size() > 1)
        claims.warnings.push_back({"pmi-contradictory", entry.doubts.back().text + " Remove one."});
    }
  }
  extend(claims.warnings, not_counted(scheme, pmi, study.units));
  claims.letters = DatumLetters(*stackups.model);
  claims.has_designers = !std::ranges::all_of(pmi.items, &PmiItem::suggested);
  return claims;
}

std::vector<Warning> pmi_warnings(const Pmi& pmi, bool broken) {
  std::vector<Warning> warnings;
  std::vector<std::string> types, items;
  for (const UnreadPmi& unread : pmi.unread) types.push_back(fmt::format("{} ({})", unread.type, unread.count));
  for (const PmiItem& item : pmi.items) {
    if (broken && !item.problem.empty())
      items.push_back(fmt::format("{} #{} ({})", item.kind, item.entity, item.problem));
  }
  if (!types.empty()) {
    warnings.push_back(
        {"pmi-not-understood", fmt::format("The model has PMI that is not understood, and so not counted: "
                                           "{}. Check it in a viewer.",
                                           listed(types))});
  }
  if (!items.empty()) {
    warnings.push_back(
        {"pmi-broken",
         fmt::format("Some PMI cannot be relied on: {}. Correct it, and export the model again.", some_of(items))});
  }
  return warnings;
}

}  // namespace tolsmith
