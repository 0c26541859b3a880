#include "tolsmith/geometry/mesh.hpp"

#include <BRepBuilderAPI_Copy.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRep_Tool.hxx>
#include <Poly_Triangulation.hxx>
#include <TopExp.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Face.hxx>

#include "occt/healing.hpp"
#include "tolsmith/core/parallel.hpp"
#include "tolsmith/geometry/occt.hpp"
#include "tolsmith/geometry/shapes.hpp"

namespace tolsmith {
namespace {

void add_triangles(const TopoDS_Face& face, Mesh& mesh) {
  TopLoc_Location location;
  const Handle(Poly_Triangulation) triangles = BRep_Tool::Triangulation(face, location);
  if (triangles.IsNull()) return;
  const gp_Trsf& transform = location.Transformation();
  const std::size_t first = mesh.points.size();
  for (int i = 1; i <= triangles->NbNodes(); ++i)
    mesh.points.push_back(to_vec(triangles->Node(i).Transformed(transform)));
  const bool reversed = (face.Orientation() == TopAbs_REVERSED) != transform.IsNegative();
  for (int i = 1; i <= triangles->NbTriangles(); ++i) {
    for (const int corner : {1, reversed ? 3 : 2, reversed ? 2 : 3})
      mesh.corners.push_back(first + triangles->Triangle(i).Value(corner) - 1);
  }
}

Mesh mesh_solid(const Solid& solid, const MeshRequest& request) {
  const Healed copy = solid.for_display(solid.as_read());
  IMeshTools_Parameters parameters;
  parameters.Deflection = request.deflection;
  parameters.Angle = request.angle;
  parameters.ControlSurfaceDeflection = false;

  const BRepMesh_IncrementalMesh mesher(copy.shape, parameters);

  Mesh mesh{.face_starts = {0}};
  for (const auto& pieces : copy.faces) {
    for (const TopoDS_Face& piece : pieces) add_triangles(piece, mesh);
    mesh.face_starts.push_back(mesh.corners.size());
  }
  return mesh;
}

}  // namespace

std::vector<Mesh> mesh_parts(const Model& model, const std::vector<MeshRequest>& requests) {
  std::vector<Mesh> meshes(requests.size());
  in_parallel(requests.size(), [&](std::size_t i) {
    try {
      meshes[i] = mesh_solid(model.shapes().source(requests[i].part), requests[i]);
    } catch (const Standard_Failure&) {
      meshes[i].face_starts.resize(model.assembly().parts[requests[i].part].faces.size() + 1);
    }
  });
  return meshes;
}

}  // namespace tolsmith
