#include "tolsmith/present/frames.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "tolsmith/core/text.hpp"
#include "tolsmith/present/figures.hpp"

namespace tolsmith {
namespace {

// As they are drawn: rounded down, in the dimension's unit.
GeometricTolerance shares_of(const DimensionResult& dimension) {
  if (dimension.is_zone()) return {0, dimension.suggested};
  const GeometricTolerance split =
      split_tolerance(*dimension.geometric, dimension.suggested, dimension.geometric_share);
  if (dimension.geometric == Geometric::location) return split;
  return {round_down(split.size), round_down(split.zone)};
}

}  // namespace

std::optional<Callout> frame_of(const DimensionResult& dimension) {
  if (!dimension.frame || dimension.source == ToleranceSource::none) return std::nullopt;
  return Callout{.dimension = *dimension.frame,
                 .tolerance = shares_of(dimension).zone * dimension.millimetres,
                 .assumed = dimension.assumed,
                 .datums = dimension.datums,
                 .share_of = dimension.is_zone() ? "" : dimension.placement->dimension.id};
}

std::vector<Callout> callouts_of(const DimensionResult& dimension) {
  std::vector<Callout> callouts;
  const std::optional<Callout> frame = frame_of(dimension);
  if (dimension.placement && dimension.is_size()) {
    const double tolerance = frame ? shares_of(dimension).size : dimension.suggested;
    callouts.push_back({.dimension = dimension.placement->dimension,
                        .tolerance = tolerance * dimension.millimetres,
                        .assumed = dimension.assumed,
                        .iso_class = dimension.iso_class,
                        .basic = frame && tolerance == 0});
    callouts.back().dimension.nominal = dimension.size;  // the study may override it
  }
  if (frame) callouts.push_back(*frame);
  return callouts;
}

bool is_annotated(const DimensionResult& dimension) {
  if (!dimension.placement || (!dimension.is_size() && !dimension.is_zone())) return false;
  return !dimension.fixed || dimension.source == ToleranceSource::fit ||
         (dimension.is_zone() && dimension.source == ToleranceSource::study);
}

std::string frame_text(const DimensionResult& dimension) {
  const std::optional<Callout> frame = frame_of(dimension);
  return frame ? fmt::format("{}", fmt::join(frame_cells(*frame, dimension.millimetres), "|")) : "";
}

std::string frame_words(const DimensionResult& dimension) {
  const Zone& zone = dimension.frame->zone;
  std::string text =
      (zone.round ? "Ø" : "") + figure(shares_of(dimension).zone, 4) + (zone.at_maximum_material ? " (M)" : "");
  if (zone.projection > 0) text += " (P) " + decimal(zone.projection / dimension.millimetres, 3);
  return dimension.datums.empty() ? text : fmt::format("{} to {}", text, fmt::join(dimension.datums, "|"));
}

std::string ShownDatum::faces_text() const {
  return (faces.size() == 1 ? "face " : "faces ") +
         some_of(mapped(faces, [](std::size_t face) { return std::to_string(face); }));
}

std::vector<ShownDatum> datums_of(const Result& result) {
  std::vector<ShownDatum> datums;
  for (std::size_t i = 0; i < result.dimensions.size(); ++i) {
    const DimensionResult& own = result.dimensions[i];
    for (std::size_t k = 0; k < own.datums.size(); ++k) {
      const auto is_it = [&](const ShownDatum& each) {
        return each.letter == own.datums[k] && result.dimensions[each.dimension].part == own.part;
      };
      if (std::ranges::none_of(datums, is_it)) datums.push_back({i, own.datums[k], own.datum_faces[k]});
    }
  }
  return datums;
}

std::string room_of(const RequirementResult& pattern, const Result& result) {
  double zones = 0;
  for (const Link& link : pattern.chain) {
    const DimensionResult& dimension = result.dimensions[link.dimension];
    zones += dimension.nominal == 0 ? std::abs(link.sensitivity) * dimension.suggested : 0;
  }
  const double room = pattern.tolerance - pattern.analysis.worst_case + zones;
  return fmt::format("At maximum material the holes leave {} for two zones, which take {}.",
                     room > 1e-9 ? with_unit(figure(room, 4), pattern.unit) : "nothing", figure(zones, 4));
}

}  // namespace tolsmith
