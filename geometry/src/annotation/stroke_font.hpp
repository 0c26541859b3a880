// Text as pen strokes, in Hershey's simplex font (see NOTICE).
#pragma once

#include <string_view>
#include <vector>

#include "tolsmith/geometry/space.hpp"

namespace tolsmith {

// In the XY plane, starting at the origin, with capitals 1 high.
struct StrokedText {
  std::vector<std::vector<Vec3>> strokes;
  double width = 0;
};

// `text` is ASCII, with ±, ⌀ and the signs of frame_cells().
StrokedText stroke_text(std::string_view text);

// A closed polyline; `u` and `v` are two of its radii at right angles.
std::vector<Vec3> circle_polyline(const Vec3& centre, const Vec3& u, const Vec3& v);

}  // namespace tolsmith
