#include "occt/face_range.hpp"

#include <BRepAdaptor_Surface.hxx>
#include <BRep_Tool.hxx>
#include <ElSLib.hxx>
#include <Geom_Surface.hxx>
#include <Precision.hxx>
#include <ShapeAnalysis_Surface.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_MapOfShape.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Iterator.hxx>
#include <TopoDS_Vertex.hxx>
#include <algorithm>
#include <array>
#include <cmath>

#include "tolsmith/geometry/occt.hpp"

namespace tolsmith {
namespace {

using Parameters = std::array<double, 2>;  // u and v

constexpr double furthest_off = 0.02;  // mm: how far an edge may lie from its surface

// A loop in the plane of the parameters, with the material on its left.
struct Loop {
  std::vector<Parameters> points;  // the last is the first again, a whole number of periods on
  std::array<int, 2> turns{};      // round the surface

  double area() const {
    double sum = 0;
    for (std::size_t i = 1; i < points.size(); ++i)
      sum += (points[i][0] + points[i - 1][0] - 2 * points[0][0]) * (points[i][1] - points[i - 1][1]);
    return sum / 2;
  }

  std::pair<double, double> span(std::size_t axis) const {
    const auto [low, high] = std::ranges::minmax(points, {}, [&](const Parameters& point) { return point[axis]; });
    return {low[axis], high[axis]};
  }

  // How often it turns back along that axis.
  std::size_t reversals(std::size_t axis, double period) const {
    std::size_t count = 0;
    double last = 0, from = points[0][axis];
    for (const Parameters& point : points) {
      const double step = point[axis] - from;
      if (std::abs(step) < 1e-5 * period) continue;
      count += step * last < 0 ? 1 : 0;
      last = step;
      from = point[axis];
    }
    return count;
  }
};

// The points of a wire in order, with at most about `most` on an edge. Nothing if it is broken or touches itself.
std::optional<std::vector<Vec3>> points_along(const TopoDS_Shape& wire, SampledEdges& edges, std::size_t most) {
  std::vector<Vec3> points;
  std::vector<const TopoDS_TShape*> starts, own;
  TopoDS_Vertex first, last;
  for (TopoDS_Iterator each(wire, false); each.More(); each.Next()) {
    const TopoDS_Edge& edge = TopoDS::Edge(each.Value());
    if (BRep_Tool::Degenerated(edge)) continue;
    const TopoDS_Vertex start = TopExp::FirstVertex(edge, true);
    if (start.IsNull() || (!last.IsNull() && !start.IsSame(last))) return std::nullopt;
    if (first.IsNull()) first = start;
    last = TopExp::LastVertex(edge, true);
    starts.push_back(start.TShape().get());
    own.push_back(edge.TShape().get());
    const std::vector<Vec3>& line = edges.of(edge).polyline;
    for (std::size_t i = 0; i + 1 < line.size(); i += 1 + line.size() / most)
      points.push_back(line[edge.Orientation() == TopAbs_REVERSED ? line.size() - 1 - i : i]);
  }
  const auto repeats = [](std::vector<const TopoDS_TShape*>& all) {
    std::ranges::sort(all);
    return all.end() - std::unique(all.begin(), all.end());
  };
  // A seam is run along twice, and so are the vertices on it.
  const std::ptrdiff_t seams = repeats(own);
  if (!last.IsSame(first) || repeats(starts) > (seams == 0 ? 0 : seams + 1)) return std::nullopt;
  if (wire.Orientation() == TopAbs_REVERSED) std::ranges::reverse(points);
  return points;
}

class LoopTracer {
 public:
  explicit LoopTracer(const TopoDS_Face& face)
      : face_(TopoDS::Face(face.Oriented(TopAbs_FORWARD))), surface_(face_, false), type_(surface_.GetType()) {
    low_ = {surface_.FirstUParameter(), surface_.FirstVParameter()};
    high_ = {surface_.LastUParameter(), surface_.LastVParameter()};
    periodic_ = {surface_.IsUPeriodic(), surface_.IsVPeriodic()};
    std::array closed = periodic_;
    if (type_ > GeomAbs_Torus) {
      free_form_ = new ShapeAnalysis_Surface(BRep_Tool::Surface(face_));
      closed = {free_form_->IsUClosed(1e-4), free_form_->IsVClosed(1e-4)};
    }
    for (const std::size_t axis : {0, 1}) periods_[axis] = closed[axis] ? high_[axis] - low_[axis] : 0;
  }

  std::optional<FaceRange> run(SampledEdges& edges) {
    const bool self_crossing =
        type_ == GeomAbs_Torus && surface_.Torus().MinorRadius() >= surface_.Torus().MajorRadius();
    if (type_ == GeomAbs_Sphere || self_crossing) return std::nullopt;
    std::vector<Loop> rings, outers, holes;
    for (TopoDS_Iterator wire(face_); wire.More(); wire.Next()) {
      if (wire.Value().ShapeType() != TopAbs_WIRE) return std::nullopt;
      const std::optional<std::vector<Vec3>> points = points_along(wire.Value(), edges, free_form_ ? 16 : SIZE_MAX);
      if (points && points->empty() && type_ == GeomAbs_Cone) continue;
      std::optional<Loop> loop = points ? traced(*points) : std::nullopt;
      if (!loop || (loop->turns == std::array{0, 0} && loop->area() == 0)) return std::nullopt;
      (loop->turns != std::array{0, 0} ? rings : loop->area() > 0 ? outers : holes).push_back(std::move(*loop));
    }
    if (rings.empty() && outers.size() == 1) return within(outers[0], holes);
    return outers.empty() && !rings.empty() ? between(rings, holes) : std::nullopt;
  }

 private:
  // Unset at a cone's point, and NaN where the point is off the surface.
  std::optional<Parameters> parameters_of(const Vec3& place) {
    const gp_Pnt point = to_point(place);
    Parameters uv{};
    if (free_form_) {
      last_ = last_ ? free_form_->NextValueOfUV(*last_, point, 1e-5, furthest_off) : free_form_->ValueOfUV(point, 1e-5);
      return free_form_->Gap() > furthest_off ? Parameters{NAN, NAN} : Parameters{last_->X(), last_->Y()};
    }
    if (type_ == GeomAbs_Cone && point.Distance(surface_.Cone().Apex()) < 1e-4) return std::nullopt;
    if (type_ == GeomAbs_Plane) ElSLib::Parameters(surface_.Surface().Plane(), point, uv[0], uv[1]);
    if (type_ == GeomAbs_Cylinder) ElSLib::Parameters(surface_.Surface().Cylinder(), point, uv[0], uv[1]);
    if (type_ == GeomAbs_Cone) ElSLib::Parameters(surface_.Surface().Cone(), point, uv[0], uv[1]);
    if (type_ == GeomAbs_Torus) ElSLib::Parameters(surface_.Surface().Torus(), point, uv[0], uv[1]);
    return uv;
  }

  // A loop through a cone's point goes on along the line v = apex, back by as much as it has gone round.
  std::optional<Loop> traced(std::vector<Vec3> points) {
    if (points.size() < 3) return std::nullopt;
    Loop loop;
    const auto apex = type_ == GeomAbs_Cone
                          ? std::ranges::find_if(points, [&](const Vec3& point) { return !parameters_of(point); })
                          : points.end();
    const bool pointed = apex != points.end();
    if (pointed) std::rotate(points.begin(), apex + 1, points.end());
    points.back() = pointed ? points[points.size() - 2] : points.back();
    if (!pointed) points.push_back(points.front());
    for (const Vec3& point : points) {
      std::optional<Parameters> uv = parameters_of(point);
      if (!uv || std::isnan((*uv)[0])) return std::nullopt;
      for (const std::size_t axis : {0, 1}) {
        if (periods_[axis] == 0 || loop.points.empty()) continue;
        const double step = std::remainder((*uv)[axis] - loop.points.back()[axis], periods_[axis]);
        if (std::abs(step) > 0.4 * periods_[axis]) return std::nullopt;  // it might have gone either way round
        (*uv)[axis] = loop.points.back()[axis] + step;
      }
      loop.points.push_back(*uv);
    }
    if (pointed)
      loop.points.insert(loop.points.end(),
                         {{loop.points.back()[0], apex_v()}, {loop.points[0][0], apex_v()}, loop.points[0]});
    for (const std::size_t axis : {0, 1}) {
      if (periods_[axis] > 0)
        loop.turns[axis] =
            static_cast<int>(std::lround((loop.points.back()[axis] - loop.points[0][axis]) / periods_[axis]));
    }
    return loop;
  }

  double apex_v() const { return -surface_.Cone().RefRadius() / std::sin(surface_.Cone().SemiAngle()); }

  // Moved by whole periods to where the surface's own parameters are.
  std::pair<double, double> placed(std::pair<double, double> span, std::size_t axis) const {
    if (periods_[axis] == 0) return span;
    const double slack = 1e-4 * periods_[axis],
                 shift = periods_[axis] * std::floor((span.first - low_[axis] + slack) / periods_[axis]);
    span = {span.first - shift, span.second - shift};
    if (periodic_[axis] && (!free_form_ || span.second <= high_[axis] + slack)) return span;
    if (span.second > high_[axis] + slack) return {low_[axis], high_[axis]};
    return {std::max(span.first, low_[axis]), std::min(span.second, high_[axis])};
  }

  std::optional<FaceRange> within(const Loop& outer, const std::vector<Loop>& holes) const {
    for (const Loop& hole : holes) {
      for (const std::size_t axis : {0, 1}) {
        const auto [low, high] = outer.span(axis);
        if (periods_[axis] == 0 && (hole.points[0][axis] < low - 0.01 || hole.points[0][axis] > high + 0.01))
          return std::nullopt;
      }
    }
    const auto [u1, u2] = placed(outer.span(0), 0);
    const auto [v1, v2] = placed(outer.span(1), 1);
    return FaceRange{u1, u2, v1, v2};
  }

  // Healing lays a seam from one ring to the other. That cuts a piece off where it crosses a loop too often.
  std::optional<FaceRange> between(std::vector<Loop> rings, const std::vector<Loop>& holes) const {
    const std::size_t round = rings[0].turns[0] != 0 ? 0 : 1, along = 1 - round;
    const auto is_plain = [&](const Loop& ring) {
      return std::abs(ring.turns[round]) == 1 && ring.turns[along] == 0 && ring.reversals(round, periods_[round]) == 0;
    };
    const auto is_convex = [&](const Loop& hole) {
      return hole.reversals(round, periods_[round]) <= 2 &&
             hole.span(round).second - hole.span(round).first < periods_[round];
    };
    if (!std::ranges::all_of(rings, is_plain) || !std::ranges::all_of(holes, is_convex)) return std::nullopt;
    const bool pointed = rings.size() == 1 && type_ == GeomAbs_Cone && holes.empty();
    if (pointed) rings.push_back({{{0, apex_v()}}, {-rings[0].turns[0], 0}});
    if (rings.size() != 2 || rings[0].turns[round] == rings[1].turns[round]) return std::nullopt;
    if ((rings[0].turns[round] > 0) != (round == 0)) std::swap(rings[0], rings[1]);  // the material is above the first
    const auto middle = [&](const Loop& ring) { return (ring.span(along).first + ring.span(along).second) / 2; };
    const double rise = middle(rings[1]) - middle(rings[0]);
    const double lift = periods_[along] > 0 ? -periods_[along] * std::floor(rise / periods_[along]) : 0;
    if (!(rise + lift > 1e-9) || (periods_[along] > 0 && rise + lift > 0.999 * periods_[along])) return std::nullopt;
    const auto [from, to] = placed({rings[0].span(along).first, rings[1].span(along).second + lift}, along);
    return round == 0 ? FaceRange{low_[0], high_[0], from, to, pointed} : FaceRange{from, to, low_[1], high_[1]};
  }

  TopoDS_Face face_;
  BRepAdaptor_Surface surface_;
  GeomAbs_SurfaceType type_;
  Handle(ShapeAnalysis_Surface) free_form_;
  std::optional<gp_Pnt2d> last_;
  Parameters low_{}, high_{}, periods_{};  // a period is 0 where the surface is not closed
  std::array<bool, 2> periodic_{};
};

}  // namespace

std::optional<FaceRange> untrimmed_range(const TopoDS_Face& face, SampledEdges& edges) {
  const Handle(Geom_Surface) surface = BRep_Tool::Surface(face);
  FaceRange range;
  surface->Bounds(range.u1, range.u2, range.v1, range.v2);
  if (face.NbChildren() != 1 || Precision::IsInfinite(range.u2 - range.u1 + range.v2 - range.v1)) return std::nullopt;
  const auto points = points_along(TopoDS_Iterator(face.Oriented(TopAbs_FORWARD)).Value(), edges, SIZE_MAX);
  if (!points) return std::nullopt;
  // Half of a closed surface has all its corners too.
  TopTools_MapOfShape seen;
  bool seam = false;
  for (TopExp_Explorer edge(face, TopAbs_EDGE); edge.More(); edge.Next()) seam = !seen.Add(edge.Current()) || seam;
  if (!seam && (surface->IsUClosed() || surface->IsVClosed())) return std::nullopt;
  if (surface->IsUClosed() && surface->IsVClosed()) return std::nullopt;
  bool forwards = false;
  for (const auto& [u, v] :
       {Parameters{range.u1, range.v1}, {range.u2, range.v1}, {range.u2, range.v2}, {range.u1, range.v2}}) {
    gp_Pnt corner;
    gp_Vec du, dv;
    surface->D1(u, v, corner, du, dv);
    // Along the sides that meet here, away from the corner. The loop leaves by the first, and comes in by the second.
    std::array sides{(u == range.u1 ? 1 : -1) * to_vec(du.XYZ()), (v == range.v1 ? 1 : -1) * to_vec(dv.XYZ())};
    if ((u == range.u1) != (v == range.v1)) std::swap(sides[0], sides[1]);
    bool passed = false;
    for (std::size_t i = 0, count = points->size(); i < count; ++i) {
      if (norm((*points)[i] - to_vec(corner)) > 1e-3) continue;
      const auto follows = [&](std::size_t next, std::size_t side) {
        const Vec3 step = unit((*points)[next % count] - (*points)[i]);
        return dot(step, unit(sides[side])) > std::max(0.9, dot(step, unit(sides[1 - side])) + 0.1);
      };
      passed = true;
      forwards = forwards || (follows(i + 1, 0) && follows(i + count - 1, 1));
    }
    if (!passed) return std::nullopt;
  }
  return forwards ? std::optional(range) : std::nullopt;
}

std::optional<FaceRange> traced_range(const TopoDS_Face& face, SampledEdges& edges) {
  return face.Location().IsIdentity() ? LoopTracer(face).run(edges) : std::nullopt;
}

}  // namespace tolsmith
