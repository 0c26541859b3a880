#include "tolsmith/geometry/mesh.hpp"

#include <BRepAdaptor_Surface.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRep_Tool.hxx>
#include <Message_ProgressIndicator.hxx>
#include <Poly_Triangulation.hxx>
#include <TopExp.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Face.hxx>
#include <algorithm>
#include <chrono>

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

// Two strips at right angles, so that it shows from every side.
void add_outline(const Face& face, double width, Mesh& mesh) {
  for (const std::vector<Vec3>& line : face.outline) {
    const std::size_t stride = 1 + line.size() / 1000;
    for (std::size_t i = 0; i + 1 < line.size(); i += stride) {
      const Vec3 from = line[i], to = line[std::min(i + stride, line.size() - 1)];
      if (!(norm(to - from) > 0)) continue;
      const Vec3 side = perpendicular(unit(to - from));
      for (const Vec3& across : {width * side, width * cross(side, unit(to - from))}) {
        const auto first = static_cast<std::uint32_t>(mesh.points.size());
        mesh.points.insert(mesh.points.end(), {from - across, from + across, to + across, to - across});
        mesh.corners.insert(mesh.corners.end(), {first, first + 1, first + 2, first, first + 2, first + 3});
      }
    }
  }
}

class Deadline : public Message_ProgressIndicator {
 public:
  explicit Deadline(double seconds) : end_(std::chrono::steady_clock::now() + std::chrono::duration<double>(seconds)) {}
  bool UserBreak() override { return std::chrono::steady_clock::now() > end_; }
  void Show(const Message_ProgressScope&, const bool) override {}

 private:
  std::chrono::time_point<std::chrono::steady_clock, std::chrono::duration<double>> end_;
};

constexpr double piece_effort = 0.02;

// Roughly in seconds. Healing cannot be stopped, and a clock would make the page differ from run to run, so a face is
// judged by its poles and its edges beforehand.
double effort_for(const TopoDS_Face& shape, const Face& face) {
  const BRepAdaptor_Surface surface(shape, false);
  double points = 0;
  for (const std::vector<Vec3>& line : face.outline) points += static_cast<double>(line.size());
  if (surface.GetType() == GeomAbs_Plane) return 2e-4 + 4e-5 * points;
  const double poles = surface.GetType() == GeomAbs_BSplineSurface ? surface.NbUPoles() * surface.NbVPoles() : 50;
  return surface.GetType() <= GeomAbs_Torus ? 2e-4 + 5e-6 * points : 2e-3 + 1e-4 * points + 2e-4 * poles;
}

// Some faces of a part, which are healed and meshed together. One that takes more than `piece_effort` is alone.
struct Piece {
  std::size_t request = 0, first = 0;
  std::vector<TopoDS_Shape> faces;
  double effort = 0;
  Mesh mesh{.face_starts = {0}};
};

std::vector<Piece> pieces_of(const Model& model, const std::vector<MeshRequest>& requests) {
  std::vector<Piece> pieces;
  for (std::size_t r = 0; r < requests.size(); ++r) {
    TopTools_IndexedMapOfShape faces;
    TopExp::MapShapes(model.shapes().source(requests[r].part).as_read(), TopAbs_FACE, faces);
    for (std::size_t i = 0; i < static_cast<std::size_t>(faces.Extent()); ++i) {
      const TopoDS_Face& face = TopoDS::Face(faces(static_cast<int>(i) + 1));
      const double effort = effort_for(face, model.assembly().parts[requests[r].part].faces[i]);
      if (i == 0 || pieces.back().effort + effort > piece_effort) pieces.push_back({r, i});
      pieces.back().faces.push_back(face);
      pieces.back().effort += effort;
    }
  }
  return pieces;
}

// For each face, what became of it; nothing if the work failed or was given up.
std::vector<std::vector<TopoDS_Face>> meshed(const LazySolid& solid, const Piece& piece, const MeshRequest& request) {
  const GeomAbs_SurfaceType type = BRepAdaptor_Surface(TopoDS::Face(piece.faces[0]), false).GetType();
  if (type > GeomAbs_Torus && piece.effort > std::max(request.seconds, piece_effort)) return {};
  try {
    const Healed copy = solid.for_display(piece.faces);
    IMeshTools_Parameters parameters;
    parameters.Deflection = request.deflection;
    parameters.Angle = request.angle;
    parameters.ControlSurfaceDeflection = false;
    // The usual algorithm takes the square of the points on a flat with many holes or teeth.
    if (type == GeomAbs_Plane && piece.effort > piece_effort) parameters.MeshAlgo = IMeshTools_MeshAlgoType_Delabella;
    const Handle(Deadline) deadline = new Deadline(5 * request.seconds);  // for what the estimate misses
    const BRepMesh_IncrementalMesh mesher(copy.shape, parameters, deadline->Start());
    return copy.faces;
  } catch (const Standard_Failure&) {
    return {};
  }
}

void mesh_piece(const Model& model, const MeshRequest& request, Piece& piece) {
  const Part& part = model.assembly().parts[request.part];
  std::vector<std::vector<TopoDS_Face>> faces = meshed(model.shapes().source(request.part), piece, request);
  faces.resize(piece.faces.size());
  Mesh& mesh = piece.mesh;
  for (std::size_t i = 0; i < faces.size(); ++i) {
    for (const TopoDS_Face& each : faces[i]) add_triangles(each, mesh);
    if (mesh.corners.size() == mesh.face_starts.back()) {
      add_outline(part.faces[piece.first + i], request.deflection, mesh);
      mesh.outlined += mesh.corners.size() > mesh.face_starts.back() ? 1 : 0;
    }
    mesh.face_starts.push_back(mesh.corners.size());
  }
}

void append(const Mesh& piece, Mesh& whole) {
  for (std::size_t i = 1; i < piece.face_starts.size(); ++i)
    whole.face_starts.push_back(whole.corners.size() + piece.face_starts[i]);
  for (const std::uint32_t corner : piece.corners) whole.corners.push_back(whole.points.size() + corner);
  whole.points.insert(whole.points.end(), piece.points.begin(), piece.points.end());
  whole.outlined += piece.outlined;
}

}  // namespace

std::vector<Mesh> mesh_parts(const Model& model, const std::vector<MeshRequest>& requests) {
  std::vector<Piece> pieces = pieces_of(model, requests);
  std::vector<Piece*> order;
  order.reserve(pieces.size());
  for (Piece& piece : pieces) order.push_back(&piece);
  std::ranges::stable_sort(order, std::greater(), &Piece::effort);
  in_parallel(order.size(), [&](std::size_t i) { mesh_piece(model, requests[order[i]->request], *order[i]); });
  std::vector<Mesh> meshes(requests.size(), {.face_starts = {0}});
  for (const Piece& piece : pieces) append(piece.mesh, meshes[piece.request]);
  return meshes;
}

}  // namespace tolsmith
