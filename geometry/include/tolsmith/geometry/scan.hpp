// Finds an assembly's gaps, floats, fits, steps and centre distances, works out their chains, and ranks them by how
// likely they are to matter. docs/scan.md gives the rules.
//
//   const Scan found = scan(model, {});
//   request.measures.push_back(found.ranked[0].measure);
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "tolsmith/core/iso286.hpp"
#include "tolsmith/geometry/measurement.hpp"
#include "tolsmith/geometry/roles.hpp"

namespace tolsmith {

struct ScanOptions {
  double max_gap = 3;                // between facing planes, and the highest step, in mm
  double contact_tolerance = 0.001;  // closer than this, in mm, is a contact and no gap
  double study_unit = 1;             // mm per unit of the texts
};

enum class FindingKind {
  gap,             // between facing planes
  fit,             // of a shaft in a hole
  ball_joint,      // the fit of a ball in a socket
  step,            // between an insert's face and the face round it
  protrusion,      // of a shaft's end from its hole
  gear_centres,    // between the axes of two gears in mesh
  pulley_centres,  // between the axes of two pulleys
  end_float,       // the travel of a part between two stops
  closed_loop,     // the same where it is drawn with none: end play or nip
  pattern,         // holes that screws or pins pass through
};
inline constexpr std::array<std::string_view, 10> finding_kind_names{
    "gap",   "fit",         "ball-joint", "step", "protrusion", "gear-centres", "pulley-centres",
    "float", "closed-loop", "pattern"};

// A place that may be a requirement.
struct ScanFinding {
  Measure measure;        // ready to ask for, with a name that is unique in the scan
  double nominal = 0;     // mm
  std::size_t count = 1;  // how many places it stands for

  // Where it is determined:
  std::vector<std::size_t> inputs;    // as Chain::inputs, into Scan::dimensions
  std::vector<double> sensitivities;  // for each input, from the contact forces
  bool ambiguous = false;             // an equally short chain has other dimensions
  bool noise = false;                 // on a fastener, set by bought parts alone, or filled by another part
  bool likely = false;                // rated high enough to allocate without being asked for
  std::vector<std::string> remarks;   // what it was ranked by

  std::string reason;  // where it is not determined: why

  std::vector<ChainFit> fits;  // as Chain::fits, into Scan::dimensions
  FindingKind kind = FindingKind::gap;

  // Of a pattern.
  std::string code;            // where it is not determined: that of the error, such as "pattern-mismatch"
  bool drawn_to_size = false;  // a screw passes through a hole of its own size, so its clearance is assumed
};

enum class BoughtKind { bearing, fastener };

struct BoughtPart {
  std::size_t part = 0;
  BoughtKind kind = BoughtKind::bearing;
  std::string evidence;  // "its name", "20 x 47 x 14 is the size of a 6204"
  // The usual tolerances of its main sizes, in mm: a bearing's width and outside, a screw's length and shank, or the
  // thickness and bore of a nut or a washer. usual_tolerance() has those of all its dimensions.
  Deviations length, diameter;
};

struct Scan {
  std::vector<ScanFinding> ranked;        // determined; those with the same dimensions are merged
  std::vector<ScanFinding> undetermined;  // those between the same faces of the same parts are merged
  std::vector<PartDimension> dimensions;
  std::vector<BoughtPart> bought;  // the bearings and fasteners
  Roles roles;
};

Scan scan(const Model& model, const ScanOptions& options);

}  // namespace tolsmith
