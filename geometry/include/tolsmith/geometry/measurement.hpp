// From picked faces to dimension chains.
//
//   const Measurement found = measure(model, request);
//   const Chain& chain = found.chains[0];
//   // chain.response is y(x), where x[i] is a value of found.dimensions[chain.inputs[i]]
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tolsmith/core/error.hpp"
#include "tolsmith/core/feature_class.hpp"
#include "tolsmith/core/fits.hpp"
#include "tolsmith/core/response.hpp"
#include "tolsmith/core/usual_tolerances.hpp"
#include "tolsmith/geometry/model.hpp"
#include "tolsmith/geometry/neighbourhood.hpp"
#include "tolsmith/geometry/request.hpp"

namespace tolsmith {

enum class DimensionKind {
  length,         // between two parallel planes
  diameter,       // of a cylinder or sphere
  axis_distance,  // between an axis or centre and a plane, another axis or a centre
  width,          // across a flat and its mirror twin
  over_pin,       // from a V-groove to a plane or another groove, over pins of the mating ball's diameter
  gauge,          // from a plane to a cone's gauge circle
  play,           // not a size of any part: how far a pin sits from the middle of its clearance hole
  angle,          // only typed in a study
  setting,        // not a size of any part: a distance or an angle between two that is set at assembly
  // Zones. The value of each is that of its frame.
  position,
  parallelism,
  perpendicularity,
  runout,
  angularity,
  straightness,
};
inline constexpr std::array<std::string_view, 15> dimension_kind_names{
    "length",   "diameter",    "axis-distance",    "width",  "over-pin",   "gauge",       "play", "angle", "setting",
    "position", "parallelism", "perpendicularity", "runout", "angularity", "straightness"};
std::string_view name_of(DimensionKind kind);

// What a geometric tolerance's frame holds beside its kind and its value. docs/zones.md gives the rules.
struct Zone {
  std::vector<std::vector<std::size_t>> datums;  // the features of each, in their order of precedence
  bool round = false;                            // it is a cylinder, and no pair of planes
  bool at_maximum_material = false;
  double projection = 0;  // how far it stands out from the part, for a fastener that the part holds; in mm
  double extent = 0;      // of its features, which is X in its cost; in mm
  bool of_pattern = false;
  bool threaded = false;
  std::vector<Vec3> turns;  // the axes about which the tilt of its feature matters
};

// A dimension of a part, shared by all of its instances.
struct PartDimension {
  std::string id;           // readable, unique and stable: "Housing/length 40 (faces 3 to 7)"
  std::string description;  // the same without the part and the nominal: "faces 3 to 7"
  std::size_t part = 0;
  DimensionKind kind = DimensionKind::length;
  double nominal = 0;  // mm; 0 for play
  double area = 0;     // f_A in cm², over all instances; 0 for play
  FeatureClass feature_class = FeatureClass::plane;
  double play = 0;  // for play: its half-width in mm at the nominal diameters; their tolerances add to it

  // The part's features at each end; `to` is empty for a diameter.
  std::vector<std::size_t> from, to;
  // Every feature that is finished to this tolerance: the ends, and their like in a pattern.
  std::vector<std::size_t> finished;
  std::size_t count = 1;  // how many times the pattern repeats it on one part
  // The measured ends in the part's coordinates: `end - start` has the dimension's direction and length.
  Vec3 start, end;
  double gauge_diameter = 0;            // of the pin, or of the cone's gauge circle, in mm
  std::optional<double> max_tolerance;  // ± in mm, at which a pin still goes into its clearance hole if both have it
  bool to_crown = false;                // it runs to the top of a dome or a rounded nose, and not to its centre

  // For a setting, and for the play inside a bearing.
  std::optional<double> tolerance;      // the joint's, in the study's unit or in degrees
  std::optional<UsualTolerance> usual;  // what holds without that
  bool in_degrees = false;

  // Of a zone. Its features are `from`, and its datums' are `to`; `start` and `end` are a point for its leader.
  Zone zone;

  // Of a diameter: the holes or pegs of a fastener pattern, each of which may have a tolerance of its own.
  std::vector<std::size_t> passed;

  bool is_zone() const { return kind >= DimensionKind::position; }
  bool is_size() const { return kind != DimensionKind::play && kind != DimensionKind::setting && !is_zone(); }
};

// What a pin does in its hole, as far as the model tells.
struct FitDuty {
  Duty duty = Duty::running;
  std::string evidence;  // "the two are screwed together"
  bool dowel = false;
  std::string seat_of;  // a rolling bearing that sits on the same surface of the pin, and so decides its class
};

// A pin in a hole that a chain passes across. The indices are those of dimensions.
struct ChainFit {
  std::size_t hole = 0, pin = 0;    // the two diameters
  std::optional<std::size_t> play;  // unset where the pin rests on one side
  bool loose = true;                // it is drawn with clearance, and so must assemble; or else line to line
  FitDuty use;
  std::optional<std::size_t> zone;  // in a pattern, the position of a hole that the fastener floats in
};

// A zone that a chain depends on, whether or not it is among its inputs.
struct ChainZone {
  std::string id;
  double sensitivity = 0;
  bool matters = false;  // it is magnified, or it is an eccentricity
  bool of_play = false;  // it is no zone, but what a play would add if its pin tilted
};

// The limits of its requirement that a chain answers for. The higher of two supports can only raise a part.
enum class Side { both, lower, upper };
inline constexpr std::array<std::string_view, 3> side_names{"both", "lower", "upper"};

// Where a part's travel ends.
struct Stop {
  std::vector<std::size_t> instances;                      // the placed parts that are then pushed together, in order
  std::vector<std::string> contacts;                       // a sentence each
  std::vector<std::pair<std::size_t, std::size_t>> faces;  // those that are pushed together, by part and feature
};

struct Chain {
  // In mm, or in degrees for an angle, of arguments in mm.
  std::shared_ptr<const Response> response;
  // For each argument, its index in Measurement::dimensions, in order from `from` to `to`. A dimension appears once
  // for each independent use: three washers in series are three arguments with one dimension.
  std::vector<std::size_t> inputs;
  // ∂y/∂x for each argument from the contact forces. It checks the finite differences.
  std::vector<double> analytic_sensitivities;
  std::vector<std::size_t> instances;    // the placed parts that it runs through, in order
  std::vector<std::string> contacts;     // a sentence for each contact that carries it
  std::vector<std::string> assumptions;  // a sentence each
  Vec3 from, to;                         // the measured points, in the assembly's coordinates
  // Their diameters and plays are among the inputs. A diameter that only sets a play has no sensitivity of its own.
  std::vector<ChainFit> fits;

  // The other ways by which the parts may be supported, of which the highest carries them.
  std::vector<Chain> rivals;
  Side side = Side::both;  // of a rival
  double miss = 0;         // of a near rival: by how much it does not touch, in mm
  // Of a float, or of a chain in which a part floats: where the value is least, and then where it is greatest.
  std::vector<Stop> stops;
  std::vector<Fix> fixes;  // joints that would take a floating part's play out of the chain
  // Null where the parts can be seated in only one way, or the chain branches.
  std::shared_ptr<const Neighbourhood> neighbourhood;

  std::vector<ChainZone> zones;
};

struct Measurement {
  std::vector<PartDimension> dimensions;  // each once, however many chains share it
  std::vector<Chain> chains;              // one for each MeasureRequest::measures
  std::vector<std::size_t> tied;          // for each MeasureRequest::tied, its index in `dimensions`
  std::vector<Warning> warnings;
  // The sizes that only near rivals and neighbourhoods have. Their indices run on from those of `dimensions`.
  std::vector<PartDimension> outside;
};

// Throws Error: "face-not-found", "face-ambiguous", "unknown-part", "bad-study" (faces that do not suit the kind),
// "undetermined", "unsupported-surface", "unsupported-pairing", "no-dimensions", "pattern-mismatch", "no-room" or
// "no-datum".
Measurement measure(const Model& model, const MeasureRequest& request);

}  // namespace tolsmith
