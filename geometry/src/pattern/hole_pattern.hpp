// Holes that line up through two or more parts, and what goes through them. docs/zones.md gives the rules.
#pragma once

#include <optional>
#include <vector>

#include "chain/wording.hpp"
#include "statics/graph.hpp"
#include "tolsmith/core/error.hpp"
#include "tolsmith/geometry/roles.hpp"

namespace tolsmith::inline chains {

// One part's share of a pattern.
struct Layer {
  std::size_t instance = 0;
  std::vector<std::size_t> features;  // its holes, or its own pegs
  double diameter = 0;
  Span depth;                // along the pattern's axis, at the first hole
  std::vector<Span> depths;  // of each hole
  bool pegs = false;
  bool inserts = false;    // its holes have threaded inserts, whose bore is its diameter
  bool undrilled = false;  // its tapped holes are not modelled, and its one feature is the flat that they are in
};

struct Fastener {
  std::optional<FeatureRef> shank;  // unset if its diameter is not the model's
  double diameter = 0;
  bool screw = true;
  std::optional<std::size_t> holder;  // the layer that it is screwed or pressed into
  std::vector<std::size_t> instances;
  std::string assumption;
};

struct HolePattern {
  Vec3 axis;
  std::vector<Layer> layers;       // the two that were picked come first
  double miss = 0;                 // by how much the worst pair of holes is out of line, in mm
  std::vector<FeatureRef> shanks;  // what lies in its holes
  std::vector<std::string> assumptions;
  std::vector<Warning> warnings;
};

// A model's contacts, and how to speak of them.
struct PatternSearch {
  const ContactGraph& graph;  // as drawn, with threads and press fits
  const Roles& roles;
  const Wording& say;
  double contact_tolerance = 0;
};

// Whether a cylinder goes right round, as the end of a slot does not.
bool is_whole_round(const Part& part, std::size_t feature);

// Whether the contact is that of a shaft in a hole, in the middle or against its side.
bool is_in_hole(const Assembly& assembly, const Contact& contact);

// How far a feature reaches along a direction of the assembly.
Span depth_of(const Assembly& assembly, FeatureRef feature, const Vec3& axis);

// Whether the shaft reaches more than a little way into that stretch of the axis.
bool reaches_into(const Assembly& assembly, FeatureRef shaft, const Vec3& axis, const Span& stretch);

// The pattern that those two holes belong to. One of the two may be a flat that screws are driven into. Throws Error
// "bad-study" or "pattern-mismatch".
HolePattern pattern_at(const PatternSearch& search, FeatureRef first, FeatureRef second);

// `stated`: the study's diameter for it. `lenient`: a hole that is drawn at the size of a screw which passes through it
// is taken to clear it. Throws Error "no-room".
Fastener fastener_of(const PatternSearch& search, const HolePattern& pattern, std::optional<double> stated,
                     bool lenient);

// The layer inside which a floating screw ends, with no nut on it.
std::optional<std::size_t> loose_end_of(const PatternSearch& search, const HolePattern& pattern,
                                        const Fastener& fastener);

// Whether the layer is located on two others by unlike pilots, of which its frame can name only one.
bool has_two_pilots(const PatternSearch& search, const HolePattern& pattern, std::size_t layer);

// What locates a layer on the others: the face that it lies on, and then any pilot, dowels or edges. Throws Error
// "no-datum".
std::vector<std::vector<std::size_t>> datums_of(const PatternSearch& search, const HolePattern& pattern,
                                                const Fastener& fastener, std::size_t layer);

}  // namespace tolsmith::inline chains
