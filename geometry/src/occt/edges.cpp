#include "occt/edges.hpp"

#include <BRepAdaptor_Curve.hxx>
#include <BRep_Tool.hxx>
#include <GCPnts_TangentialDeflection.hxx>
#include <TopExp.hxx>
#include <TopoDS_Vertex.hxx>
#include <array>

#include "tolsmith/geometry/occt.hpp"

namespace tolsmith {
namespace {

// Gauss–Legendre, with five points.
void add_nodes(const BRepAdaptor_Curve& curve, double from, double to, std::vector<SampledEdge::Node>& nodes) {
  static constexpr std::array<std::pair<double, double>, 5> rule{{{-0.906179845938664, 0.236926885056189},
                                                                  {-0.538469310105683, 0.478628670499366},
                                                                  {0, 0.568888888888889},
                                                                  {0.538469310105683, 0.478628670499366},
                                                                  {0.906179845938664, 0.236926885056189}}};
  for (const auto& [at, weight] : rule) {
    gp_Pnt point;
    gp_Vec tangent;
    curve.D1(std::lerp(from, to, (1 + at) / 2), point, tangent);
    nodes.push_back({to_vec(point), weight * (to - from) / 2 * to_vec(tangent.XYZ())});
  }
}

}  // namespace

SampledEdge::SampledEdge(const TopoDS_Edge& edge) {
  const BRepAdaptor_Curve curve(edge);
  const GCPnts_TangentialDeflection points(curve, 0.3, outline_deflection);
  const int count = points.NbPoints();
  polyline.reserve(count);
  for (int i = 1; i <= count; ++i) polyline.push_back(to_vec(points.Value(i)));
  // It ends exactly on the vertices, so that a face's outline is watertight.
  TopoDS_Vertex first, last;
  TopExp::Vertices(edge, first, last);
  if (count >= 2 && !first.IsNull() && !last.IsNull()) {
    polyline.front() = to_vec(BRep_Tool::Pnt(first));
    polyline.back() = to_vec(BRep_Tool::Pnt(last));
  }
  const int stride = curve.GetType() == GeomAbs_Circle ? std::max(1, count / 6) : 2;
  for (int i = 1; i < count; i += stride)
    add_nodes(curve, points.Parameter(i), points.Parameter(std::min(i + stride, count)), nodes);
}

double SampledEdge::area_swept(const Surface& surface) const {
  double sum = 0;
  for (const auto& [point, step] : nodes) {
    const Vec3 offset = point - surface.origin, radial = across(offset, surface.axis);
    const double moment = dot(cross(radial, step), surface.axis);  // r² dθ
    if (surface.kind == SurfaceKind::plane) sum += moment / 2;
    if (surface.kind == SurfaceKind::cylinder)
      sum += surface.radius * dot(offset, surface.axis) * moment / dot(radial, radial);
    if (surface.kind == SurfaceKind::cone) sum += moment / (2 * std::sin(surface.half_angle));
  }
  return sum;
}

Vec3 SampledEdge::vector_area(const Vec3& origin) const {
  Vec3 sum;
  for (const auto& [point, step] : nodes) sum += 0.5 * cross(point - origin, step);
  return sum;
}

const SampledEdge& SampledEdges::of(const TopoDS_Edge& edge) {
  const std::size_t index = known_.Add(edge) - 1;
  if (index == sampled_.size()) sampled_.emplace_back(edge);
  return sampled_[index];
}

}  // namespace tolsmith
