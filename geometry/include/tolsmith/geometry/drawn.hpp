// What a model's PMI says of the dimensions of some chains: their tolerances, or the dimensions that stand in for them.
//
//   const DrawnScheme scheme = match_drawing(model, read_pmi(model), measurement.dimensions, {});
//   if (const auto& tolerance = scheme.dimensions[0].designers) fix(tolerance->deviations);
//
// A wrong match is worse than none, so whatever is doubtful is listed as not counted. Lengths are in mm.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "tolsmith/geometry/measurement.hpp"
#include "tolsmith/geometry/pmi.hpp"

namespace tolsmith {

struct DrawnTolerance {
  double nominal = 0;  // as the PMI states it, which may differ a little from the model
  Deviations deviations;
  std::string iso_class;
  std::vector<std::size_t> items;  // in Pmi::items: its dimensions or location zones, then a zone that adds to them
  bool partial = false;            // it leaves out a land of the dimension's features, or part of its pattern
};

struct DrawnTerm {
  std::size_t dimension = 0;  // in DrawnScheme::dimensions
  double sign = 1;
};

// PMI that bears on a dimension and is not counted, so that no review can pass the dimension.
struct DrawnDoubt {
  std::vector<std::size_t> items;  // in Pmi::items: a geometric tolerance, or two sizes that contradict each other
  double harmless_within = 0;      // limits that are this wide take it in; infinite if none do
};

struct DrawnDimension {
  PartDimension dimension;
  std::optional<DrawnTolerance> designers, suggested;
  // Where the PMI gives it only indirectly: it is the sum of these, which have no path of their own.
  std::vector<DrawnTerm> path;
  std::vector<DrawnDoubt> doubts;
};

struct NotCounted {
  std::size_t item = 0;  // in Pmi::items
  std::string reason;
};

struct DrawnScheme {
  std::vector<DrawnDimension> dimensions;  // those that were given, then those that paths add
  std::vector<NotCounted> not_counted;     // tolerances on the dimensions' features that none of them takes
  std::vector<std::size_t> elsewhere;      // geometric tolerances on other features of the same parts
};

struct MatchOptions {
  bool suggestions = false;  // whether what Tolsmith wrote counts too
  double contact_tolerance = 0.001;
};

// For MeasureRequest, so that chains are dimensioned as the drawing has them.
FeatureNotes feature_notes(const Assembly& assembly, const Pmi& pmi);

DrawnScheme match_drawing(const Model& model, const Pmi& pmi, const std::vector<PartDimension>& dimensions,
                          const MatchOptions& options);

}  // namespace tolsmith
