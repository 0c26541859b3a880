// Dimensions as lines, arrows and text beside their features: for graphic PMI, and for any viewer.
#pragma once

#include <string>
#include <vector>

#include "tolsmith/geometry/annotation.hpp"

namespace tolsmith {

using Polyline = std::vector<Vec3>;

// One dimension, in its part's coordinates.
struct DrawnCallout {
  std::string text;               // "2X 54.5 ±0.03"
  std::vector<Polyline> lines;    // the dimension line, or a frame's box; then arrowheads and all other lines
  std::vector<Polyline> letters;  // the text as strokes
  Vec3 text_centre;
  Vec3 right, up;  // of the text; they span the plane of the drawing
  double text_height = 0;
};

// How to look at a part's callouts, in its coordinates: x runs to the right, y up and z towards the viewer.
Pose saved_view(const Assembly& assembly, std::size_t part);

// Lays the callouts out together, so that their texts keep clear of one another where each part is first placed, and
// in each part's saved view.
std::vector<DrawnCallout> draw_callouts(const Assembly& assembly, const std::vector<Callout>& callouts,
                                        const AnnotationOptions& options);

}  // namespace tolsmith
