// The tolerances that bought and unmachined parts usually have, for when nobody has given theirs.
// docs/usual-tolerances.md has the tables and their sources. Everything is in mm.
//
//   const UsualTolerance width = bearing_tolerance(BearingDimension::width, 55);  // 0/-0.15, "ISO 492, normal class"
#pragma once

#include <array>
#include <string>
#include <string_view>

#include "tolsmith/core/iso286.hpp"

namespace tolsmith {

// A size beyond a table's ends takes its nearest row, so there always is one.
struct UsualTolerance {
  Deviations deviations;
  std::string source;
};

enum class BearingDimension { bore, outside, width };
// `diameter` is the outside for that, and otherwise the bore.
UsualTolerance bearing_tolerance(BearingDimension dimension, double diameter);
// How far one ring of a deep-groove ball bearing can be from its middle place in the other, radially or axially.
UsualTolerance bearing_play(double bore, double outside, bool axial);

// The runout of a whole bearing: that of its inner ring and that of its outer ring together.
UsualTolerance bearing_runout(double bore, double outside);

enum class FastenerDimension {
  length,  // of a screw, under its head or overall
  head_height,
  shank,
  nut_height,
  washer_thickness,
  bore,     // of a washer or a nut
  outside,  // any other diameter or width
};
UsualTolerance fastener_tolerance(FastenerDimension dimension, double size);

// Of any other bought part, and of a distance that is set at assembly.
UsualTolerance catalogue_tolerance(double size);

enum class ZoneClass { parallelism, perpendicularity, runout, position };
// The zone of a feature that has none of its own, and that extends over `size`.
UsualTolerance general_zone(ZoneClass kind, double size);

enum class Process { machined, sheet, printed, moulded, cast };
inline constexpr std::array<std::string_view, 5> process_names{"machined", "sheet", "printed", "moulded", "cast"};
// `thickness`: the size is that of the sheet itself, which the mill sets and not the cutting or bending.
UsualTolerance process_tolerance(Process process, double size, bool thickness);

}  // namespace tolsmith
