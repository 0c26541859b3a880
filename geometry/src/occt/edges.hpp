// The edges of a solid as polylines, each worked out once for both of its faces.
#pragma once

#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS_Edge.hxx>
#include <deque>
#include <vector>

#include "tolsmith/geometry/assembly.hpp"

namespace tolsmith {

struct SampledEdge {
  // A node of a quadrature along the edge: ∫ f(p)·dp = Σ f(point)·step.
  struct Node {
    Vec3 point, step;
  };

  explicit SampledEdge(const TopoDS_Edge& edge);

  // The edge's part in the area of a face on a ruled surface, by Green's theorem: on a plane ½∮ p × dp, on a cylinder
  // ∮ r·z dθ, and on a cone ½∮ s²·sin α dθ, with s the distance from the apex.
  double area_swept(const Surface& surface) const;
  // Its part in ∫ n dA, which is ½∮ (p - origin) × dp on any surface.
  Vec3 vector_area(const Vec3& origin) const;

  std::vector<Vec3> polyline;  // the way that its curve runs
  std::vector<Node> nodes;
};

class SampledEdges {
 public:
  const SampledEdge& of(const TopoDS_Edge& edge);

 private:
  TopTools_IndexedMapOfShape known_;
  std::deque<SampledEdge> sampled_;
};

}  // namespace tolsmith
