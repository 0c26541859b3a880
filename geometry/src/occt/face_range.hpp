// Where a face lies on its surface, told from its edges in space. Healing would find that out too, but slowly.
#pragma once

#include <TopoDS_Face.hxx>
#include <optional>

#include "occt/edges.hpp"

namespace tolsmith {

struct FaceRange {
  double u1 = 0, u2 = 0, v1 = 0, v2 = 0;
  bool has_apex = false;  // it is a cone that runs to its point
};

// The whole surface, if the face has one loop, which passes its corners the right way round.
std::optional<FaceRange> untrimmed_range(const TopoDS_Face& face, SampledEdges& edges);

// Nothing unless the loops plainly bound one region, which healing would neither split nor turn over.
std::optional<FaceRange> traced_range(const TopoDS_Face& face, SampledEdges& edges);

}  // namespace tolsmith
