#include "tolsmith/geometry/mesh.hpp"

#include <BRep_Tool.hxx>
#include <Poly_Triangulation.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <boost/test/unit_test.hpp>
#include <numbers>

#include "support/files.hpp"
#include "tolsmith/geometry/shapes.hpp"
#include "tolsmith/samples/designs.hpp"

namespace tolsmith {
namespace {

Model model_of(const samples::Design& design) {
  const test::Scratch scratch;
  samples::write_step(design, scratch.path() / "model.step");
  return read_model(scratch.path() / "model.step");
}

// By the divergence theorem, which holds only if the mesh is closed and faces outwards.
double volume_of(const Mesh& mesh) {
  double sum = 0;
  for (std::size_t i = 0; i < mesh.corners.size(); i += 3) {
    const auto point = [&](std::size_t k) { return mesh.points[mesh.corners[i + k]]; };
    sum += dot(point(0), cross(point(1), point(2))) / 6;
  }
  return sum;
}

BOOST_AUTO_TEST_SUITE(meshes)

BOOST_AUTO_TEST_CASE(a_mesh_encloses_the_volume_of_its_solid) {
  using namespace samples;
  constexpr double pi = std::numbers::pi;
  const Solid ring = tube({5, 6, 7}, y_axis, 60, 40, 10);
  const std::vector<std::pair<Solid, double>> cases{{ring, pi * (900 - 400) * 10},
                                                    {as_splines(ring), pi * (900 - 400) * 10},
                                                    {ball({1, 2, 3}, 20), pi * 4000 / 3},
                                                    {torus({0, 0, 9}, z_axis, 40, 10), 2 * pi * pi * 20 * 25}};
  for (const auto& [solid, volume] : cases) {
    const std::vector<Mesh> found = mesh_parts(model_of(Design{"design"}.add("part", solid)), {{0, 0.01, 0.1}});
    BOOST_TEST(volume_of(found[0]) == volume, boost::test_tools::tolerance(0.01));
  }
}

BOOST_AUTO_TEST_CASE(each_face_gets_its_own_triangles_and_the_shapes_get_none) {
  const Model model = model_of(samples::gearbox());
  const std::vector<Part>& parts = model.assembly().parts;
  std::vector<MeshRequest> requests;
  for (std::size_t part = parts.size(); part-- > 0;) requests.push_back({part});
  const std::vector<Mesh> found = mesh_parts(model, requests);

  for (std::size_t i = 0; i < requests.size(); ++i) {
    const Part& part = parts[requests[i].part];
    const Mesh& mesh = found[i];
    BOOST_TEST_REQUIRE(mesh.face_starts.size() == part.faces.size() + 1);
    for (std::size_t face = 0; face < part.faces.size(); ++face) {
      bool on_face = mesh.face_starts[face] < mesh.face_starts[face + 1];
      for (std::size_t k = mesh.face_starts[face]; k < mesh.face_starts[face + 1]; ++k) {
        const Vec3& point = mesh.points[mesh.corners[k]];
        on_face = on_face && std::abs(part.faces[face].surface.height(point)) < 1e-5 &&
                  part.faces[face].box.grown(0.01).holds(point);
      }
      BOOST_TEST(on_face, part.name << ", face " << face + 1);
    }
    for (TopExp_Explorer faces(model.shapes().solid(requests[i].part), TopAbs_FACE); faces.More(); faces.Next()) {
      TopLoc_Location location;
      BOOST_TEST(BRep_Tool::Triangulation(TopoDS::Face(faces.Current()), location).IsNull());
    }
  }
}

BOOST_AUTO_TEST_CASE(a_face_that_would_take_too_long_is_drawn_as_its_outline) {
  using namespace samples;
  Solid sieve = block({0, 0, 0}, {50, 10, 2});
  for (const double x : {10, 20, 30, 40}) sieve = sieve - rod({x, 5, -1}, z_axis, 8, 4);
  const Model model = model_of(Design{"design"}.add("sieve", as_splines(sieve)));
  const std::vector<Mesh> found = mesh_parts(model, {{0, 0.01, 0.3}, {0, 0.01, 0.3, 1e-3}});
  BOOST_TEST(found[0].outlined == 0U);
  BOOST_TEST(found[1].outlined >= 2U);  // the top and the bottom
  for (const Vec3& point : found[1].points) {
    const double from_hole = std::abs(std::hypot(std::remainder(point.x, 10), point.y - 5) - 4);
    BOOST_TEST_REQUIRE(
        std::min({from_hole, std::abs(std::abs(point.x - 25) - 25), std::abs(std::abs(point.y - 5) - 5)}) < 0.02);
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace
}  // namespace tolsmith
