// Feature control frames and datum symbols as lines, in their part's coordinates.
#pragma once

#include <array>
#include <vector>

#include "tolsmith/geometry/drawing.hpp"

namespace tolsmith {

// One way to draw a frame or a datum symbol: in the plane of `right` and `up`, out to one side of a point on its
// feature.
struct FramePlace {
  Vec3 foot, side, right, up;
  double clear = 0;  // from the foot to the edge of the part
};

// `axes` are the part's own three directions, and `view` is its saved view.
std::vector<FramePlace> frame_places(const Part& part, const PartDimension& zone, const std::array<Vec3, 3>& axes,
                                     const Pose& view);

// With a leader, or for a datum a stem on a triangle. `row` counts outwards.
DrawnCallout draw_frame(const Callout& callout, double unit, const FramePlace& place, double height, int row);

// With no leader, on the far side of the text of its feature's size.
DrawnCallout draw_frame_at(const Callout& callout, double unit, const DrawnCallout& size, int row);

}  // namespace tolsmith
