// What a study asks of a model. Points and lengths are in mm, in the assembly's coordinates.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "tolsmith/geometry/roles.hpp"

namespace tolsmith {

// Names a feature: by a point on it, or by a part and a face number.
struct Pick {
  std::optional<Vec3> at;
  std::string part;                 // a part's or an instance's name; empty for any
  std::optional<std::size_t> face;  // counted from 1; needs `part`
  bool contact = false;             // means the contact at that point, not a face
  bool surface = false;             // measures to a cylinder's or sphere's surface, not to its axis or centre
  std::string where;                // "study.toml:7", for messages
};

enum class MeasureKind {
  distance,
  clearance,
  angle,
  end_float,  // the whole travel between two parts, along the normal of two planes that face each other
  pattern,    // the room that is left for the fasteners in a pattern of holes, on the diameter
};

// A requirement's geometric quantity.
struct Measure {
  std::string name;
  MeasureKind kind = MeasureKind::distance;
  Pick from, to;
  std::string where;
  bool overhang = false;  // a part that overhangs its supports tips on them, and no one support holds it square
  bool assumed = false;   // a scan proposed it, so a stop that cannot be followed is a warning, and a hole of its
                          // screw's size is taken to clear it
  bool zones = false;     // its features tilt and shift
  std::optional<double> fastener;  // a pattern's: the diameter to take in place of the model's
};

enum class JointKind { coaxial, touch, ignore, fixed };
inline constexpr std::array<std::string_view, 4> joint_kind_names{"coaxial", "touch", "ignore", "fixed"};
inline std::string_view name_of(JointKind kind) { return joint_kind_names[static_cast<std::size_t>(kind)]; }

// Adds a contact that the model does not show, or sets one aside.
struct Joint {
  JointKind kind = JointKind::touch;
  Pick from, to;
  std::string where;
  // Of a fixed joint: ± in the study's unit on the slide that it holds, or in degrees if a chain loads only its turn.
  std::optional<double> tolerance;
};

// A dimension that the study ties to faces of one part: a distance, or with `from` alone a diameter.
struct TiedDimension {
  Pick from;
  std::optional<Pick> to;
  std::string where;
};

// What a model's PMI says of one feature.
struct FeatureNote {
  std::set<std::string> tolerances;  // the designer's; features that differ in these are not of one pattern
  bool centred = false;              // it is dimensioned to its axis or centre
  bool zoned = false;  // it has a geometric tolerance to a datum, so a chain gets the zones that it has a part in
};
using FeatureNotes = std::map<std::pair<std::size_t, std::size_t>, FeatureNote>;  // by part and feature

struct MeasureRequest {
  std::vector<Measure> measures;
  std::vector<Joint> joints;
  std::vector<TiedDimension> tied;
  // Indices of parts whose instances all vary together, as those of one batch may.
  std::vector<std::size_t> batch_parts;
  // Faces this close count as touching, in mm.
  double contact_tolerance = 0.001;
  // Millimetres per unit of the study. Only messages, descriptions and suggested [[joint]] lines use it.
  double study_unit = 1;
  // Whether a pin that is drawn line to line brings its two diameters and a play, as a loose one does.
  bool tight_fits = false;
  // Ids of dimensions that the study names. A dome keeps its centre and diameter if one of those is among them.
  std::vector<std::string> named;
  FeatureNotes notes;
  std::optional<Roles> roles;  // without them, every part is taken as made
};

}  // namespace tolsmith
