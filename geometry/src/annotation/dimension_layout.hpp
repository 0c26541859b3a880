// A size as its dimension line, arrows and text, in its part's coordinates.
#pragma once

#include <functional>
#include <vector>

#include "tolsmith/geometry/drawing.hpp"

namespace tolsmith {

// One way to draw a callout, at any distance from the part.
struct CalloutWay {
  Vec3 normal;        // of its plane
  double detour = 0;  // how far its lines run through or past the part
  std::function<DrawnCallout(int row)> draw;
};

// The part's own directions square to `square_to`: those of its largest planes and axes, or else the assembly's.
std::vector<Vec3> natural_directions(const Part& part, const Pose& placement, const Vec3& square_to);

// They refer to the part and the callout.
std::vector<CalloutWay> dimension_ways(const Part& part, const Callout& callout, const AnnotationOptions& options,
                                       const Pose& placement, const Pose& view, double height);

}  // namespace tolsmith
