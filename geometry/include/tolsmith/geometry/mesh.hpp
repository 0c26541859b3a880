// Triangles for showing a model's parts. Instances share their part's mesh.
//
//   const std::vector<Mesh> meshes = mesh_parts(model, {{.part = 0, .deflection = 0.05}});
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "tolsmith/geometry/model.hpp"

namespace tolsmith {

struct MeshRequest {
  std::size_t part = 0;
  double deflection = 0.1;  // how far an edge's chords may lie from it, in mm
  double angle = 0.5;       // the most that they turn at a point, in radians
  double seconds = 2;       // a free-form face that is estimated to take longer is only outlined
};

// In the part's coordinates. Faces share no points, so that their edges stay sharp.
struct Mesh {
  std::vector<Vec3> points;
  std::vector<std::uint32_t> corners;  // indices in `points`: three to a triangle, anticlockwise from outside
  // Face i of Part::faces has the corners from face_starts[i] up to face_starts[i + 1]: none if it defies meshing
  // and has no edge.
  std::vector<std::uint32_t> face_starts;
  // How many faces defy it or would take too long, and are only narrow strips along their edges.
  std::size_t outlined = 0;
};

// A mesh for each request, made on all cores. The model's shapes are only read, so other threads may use them
// meanwhile.
std::vector<Mesh> mesh_parts(const Model& model, const std::vector<MeshRequest>& requests);

}  // namespace tolsmith
