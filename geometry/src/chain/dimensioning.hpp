// Dimensions a part directly between the features through which a chain enters and leaves it.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "chain/wording.hpp"
#include "statics/mechanism.hpp"
#include "tolsmith/geometry/measurement.hpp"

namespace tolsmith::inline chains {

// Where a chain meets a part.
struct LoadedEnd {
  std::size_t end = 0;  // in the mechanism
  std::size_t feature = 0;
  EndLoad load;
  std::optional<FeatureRef> rolling;  // the ball or roller that is tangent to this plane
  std::optional<Vec3> crown;          // the direction from a dome's centre to where it is loaded
  const Contact* held = nullptr;      // if no face takes the load here
};

// A use of a dimension in a chain, which varies on its own.
struct ChainTerm {
  PartDimension dimension;
  std::vector<std::size_t> instances;  // more than one where they vary together
  std::vector<Move> moves;
  double sensitivity = 0;
};

// A pin in a hole, across which a chain passes a force.
struct FitTerms {
  ChainTerm hole, pin;
  std::optional<ChainTerm> play;
  bool loose = true;  // only then are these among the scheme's terms too
};

// The feature on which a chain really ends where it leaves a part by a held contact.
struct Anchor {
  std::size_t end = 0;
  Vec3 force;  // as much of that end's as it takes
  Vec3 point;
  std::optional<Vec3> axis;
  std::vector<std::size_t> features;
  bool passed = false;  // the distance across this contact is part of the next one
};

// An assumption that two features are in line, which a zone or a tilting play takes back.
struct Ideal {
  FeatureRef a, b;
  std::string text;
};

struct Scheme {
  std::vector<ChainTerm> terms;  // with dimensions that are yet to be completed
  std::vector<std::string> assumptions;
  std::vector<Warning> warnings;
  std::vector<FitTerms> fits;
  std::vector<Anchor> anchors;

  std::vector<Ideal> ideals;  // each is among the assumptions too

  void assume_ideal(FeatureRef a, FeatureRef b, const std::string& text) {
    assumptions.push_back(text);
    ideals.push_back({a, b, text});
  }
  void append(const Scheme& other);  // all but its fits
};

struct DimensioningOptions {
  double least_load = 0;   // smaller forces are round-off
  bool widths = true;      // dimension a flat and an axis across the flat's mirror twin, where it has one
  bool crowns = true;      // dimension a dome to its top, where that makes fewer dimensions
  bool turn_held = false;  // a joint holds its angle, so that only the distance between two axes counts
};

// Dimensions that together account for every load on the instance. Throws Error "unsupported-pairing".
Scheme dimension_instance(const Assembly& assembly, const Wording& say, std::size_t instance,
                          const std::vector<LoadedEnd>& ends, const DimensioningOptions& options);

// The diameter of a cylinder or sphere.
PartDimension diameter_of(const Assembly& assembly, std::size_t part, std::size_t feature);

// Which features of a part are made alike.
struct Patterns {
  const ContactGraph& graph;  // with all of the model's contacts
  FeatureNotes notes;

  // The feature, and those like it that touch the same other part as it or as one of those.
  std::set<std::size_t> of(std::size_t part, std::size_t feature) const;
};

// Sets what follows from a dimension's ends: the features finished to it, its area, class, count and names. Its
// pattern takes no flats from `apart`.
void complete(const Patterns& patterns, PartDimension& dimension, const std::set<std::size_t>& apart = {});

// The same for a diameter or a zone whose features are known.
void complete_on(const Part& part, PartDimension& dimension, const std::set<std::size_t>& finished);

// Whether two completed dimensions are one dimension of the drawing.
bool same_dimension(const PartDimension& a, const PartDimension& b);

bool same_ends(const PartDimension& a, const PartDimension& b);

// `stem`, or else the first of "stem #2", "stem #3"... that is not taken.
std::string unused_id(const std::string& stem, const std::function<bool(const std::string&)>& taken);

// The dimensions of several chains, each once, with unique ids.
class DimensionCatalogue {
 public:
  // With `patterns`, each pair of flats that a chain runs through is a dimension of its own, since PMI can name only
  // one pair. The first keeps the rest of their pattern.
  explicit DimensionCatalogue(const Patterns* patterns = nullptr) : patterns_(patterns) {}

  std::size_t index_of(const PartDimension& dimension);
  ChainFit indices_of(const FitTerms& fit);  // without its duty
  const std::vector<PartDimension>& dimensions() const { return dimensions_; }
  const std::vector<std::size_t>& of_part(std::size_t part) { return by_part_[part]; }
  // From now on, a dimension that is added never splits a pattern.
  void keep_patterns() { patterns_ = nullptr; }
  std::vector<PartDimension> take() { return std::move(dimensions_); }

 private:
  const Patterns* patterns_;
  std::vector<PartDimension> dimensions_;
  std::vector<std::vector<std::size_t>> whole_;  // the features of each one's whole pattern
  std::map<std::size_t, std::vector<std::size_t>> by_part_;
};

}  // namespace tolsmith::inline chains
