// Sets callouts round their parts so that none hides another.
#include <algorithm>
#include <numeric>

#include "annotation/dimension_layout.hpp"
#include "annotation/frame_layout.hpp"
#include "parts/extents.hpp"
#include "parts/features.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/geometry/drawing.hpp"

namespace tolsmith {
namespace {

// Texts read from the front, or else from the right or from above, in the assembly.
const Vec3 towards_viewer = unit({0.5, -1, 0.4});
const Vec3 viewer_up = unit({-0.1, 0.2, 1});

const Pose& first_placement(const Assembly& assembly, std::size_t part) {
  return std::ranges::find(assembly.instances, part, &Instance::part)->pose;
}

// The part's own three directions.
std::array<Vec3, 3> natural_axes(const Part& part, const Pose& placement) {
  const auto size = [](const Feature& each) { return each.surface.kind == SurfaceKind::sphere ? 0 : each.area; };
  const Vec3 first = std::ranges::max_element(part.features, {}, size)->surface.axis;
  const std::vector<Vec3> others = natural_directions(part, placement, first);
  return {first, others[0], others[1]};
}

// Whether two convex outlines overlap as seen along `sight`: no side of either parts them.
bool overlap_in_view(const Polyline& a, const Polyline& b, const Vec3& sight) {
  for (const Polyline* outline : {&a, &b}) {
    for (const Vec3& side : side_normals(*outline, sight)) {
      const Span first = span_of(a, side), second = span_of(b, side);
      if (first.high <= second.low || second.high <= first.low) return false;
    }
  }
  return true;
}

// A text with its dimension line or its box.
struct Footprint {
  Footprint(const DrawnCallout& drawn, std::size_t own_part, const Pose& placement) : part(own_part) {
    const Pose plane{drawn.right, drawn.up, cross(drawn.right, drawn.up), drawn.text_centre}, into = plane.inverse();
    for (const Vec3& point : drawn.lines[0]) box.add(into.point(point));
    for (const Polyline& stroke : drawn.letters) {
      for (const Vec3& point : stroke) box.add(into.point(point));
    }
    box = box.grown(0.3 * drawn.text_height);
    for (const int corner : {0, 1, 3, 2})
      outline.push_back(plane.point({box.corner(corner).x, box.corner(corner).y, 0}));
    frame = placement * plane;
  }

  // Seen square on, at any depth; or within one part, along `sight`.
  bool hides(const Footprint& other, const Vec3& sight) const {
    Box seen = other.box.placed(frame.inverse() * other.frame);
    if (parallel(frame.z, other.frame.z)) seen.low.z = seen.high.z = 0;
    return box.meets(seen) || (part == other.part && overlap_in_view(outline, other.outline, sight));
  }

  std::size_t part;
  Pose frame;  // in the assembly
  Box box;
  Polyline outline;  // in the part
};

// Gives each callout the nearest place that is free.
class Placer {
 public:
  Placer(const Assembly& assembly, const std::vector<Callout>& callouts, const AnnotationOptions& options)
      : assembly_(assembly), callouts_(callouts), options_(options), drawn_(callouts.size()) {
    // One height of text suits the assembly, as far as it stays legible beside each part alone.
    for (const Callout& callout : callouts) {
      const double size = assembly.parts[callout.dimension.part].box.diagonal();
      usual_height_ *= std::pow(size / 32, 1.0 / static_cast<double>(callouts.size()));
    }
  }

  // Short dimensions go nearest to the part, so that extension lines cross as little as may be. A frame goes with its
  // feature's diameter, and the other frames and the datums come last.
  std::vector<DrawnCallout> run() {
    std::vector<std::size_t> order(callouts_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t i) {
      return std::pair(callouts_[i].dimension.is_zone(), callouts_[i].dimension.nominal);
    });
    for (const std::size_t index : order) {
      if (drawn_[index].lines.empty()) place(index);
    }
    return std::move(drawn_);
  }

 private:
  std::vector<CalloutWay> ways_of(const Callout& callout, const Pose& placement, const Pose& view,
                                  double height) const {
    const Part& part = assembly_.parts[callout.dimension.part];
    if (!callout.dimension.is_zone()) return dimension_ways(part, callout, options_, placement, view, height);
    return mapped(
        frame_places(part, callout.dimension, natural_axes(part, placement), view), [&](const FramePlace& at) {
          const double behind = std::max(0.0, -dot(at.side, view.z)) * part.box.diagonal() / 4;
          return CalloutWay{cross(at.right, at.up), 2 * at.clear + behind, [this, &callout, at, height](int row) {
                              return draw_frame(callout, options_.text_unit, at, height, row);
                            }};
        });
  }

  // The frames that stand at a diameter's text.
  std::vector<std::size_t> frames_of(const PartDimension& size) const {
    std::vector<std::size_t> frames;
    for (std::size_t i = 0; i < callouts_.size() && size.kind == DimensionKind::diameter; ++i) {
      const PartDimension& zone = callouts_[i].dimension;
      if (zone.is_zone() && callouts_[i].letter.empty() && zone.part == size.part && zone.finished == size.finished &&
          zone.kind != DimensionKind::runout)
        frames.push_back(i);
    }
    return frames;
  }

  void place(std::size_t index) {
    constexpr int most_rows = 100;  // a way that points at the viewer never comes free
    const std::size_t part = callouts_[index].dimension.part;
    const Pose &placement = first_placement(assembly_, part), view = saved_view(assembly_, part);
    const double size = assembly_.parts[part].box.diagonal(), height = std::clamp(usual_height_, size / 48, size / 10);
    const std::vector<std::size_t> frames = frames_of(callouts_[index].dimension);
    const auto is_hidden = [&](const DrawnCallout& trial) {
      const Footprint own(trial, part, placement);
      return std::ranges::any_of(taken_, [&](const Footprint& other) { return other.hides(own, view.z); });
    };
    std::vector<DrawnCallout> best;
    double least = Box::far;
    for (const CalloutWay& way : ways_of(callouts_[index], placement, view, height)) {
      const double askew = 1 - std::abs(dot(placement.direction(way.normal), towards_viewer));
      const double edge_on = std::abs(dot(way.normal, view.z)) < 0.2 ? 10 : 0;
      for (int row = 0; row <= most_rows; ++row) {
        const double cost = way.detour + size * (askew + edge_on) + 5 * height * row;
        if (cost >= least) break;
        std::vector<DrawnCallout> trial{way.draw(row)};
        for (const std::size_t frame : frames)
          trial.push_back(draw_frame_at(callouts_[frame], options_.text_unit, trial[0], trial.size() - 1));
        if (row < most_rows && std::ranges::any_of(trial, is_hidden)) continue;
        least = cost - 1e-6 * size;
        best = std::move(trial);
      }
    }
    for (std::size_t i = 0; i < best.size(); ++i) {
      taken_.emplace_back(best[i], part, placement);
      drawn_[i == 0 ? index : frames[i - 1]] = std::move(best[i]);
    }
  }

  const Assembly& assembly_;
  const std::vector<Callout>& callouts_;
  const AnnotationOptions& options_;
  double usual_height_ = 1;
  std::vector<DrawnCallout> drawn_;
  std::vector<Footprint> taken_;
};

}  // namespace

// As near to the usual view as it can be with none of the part's own planes seen edge on.
Pose saved_view(const Assembly& assembly, std::size_t part) {
  const Pose &placement = first_placement(assembly, part), into = placement.inverse();
  Vec3 sight;
  for (const Vec3& axis : natural_axes(assembly.parts[part], placement)) {
    const double lean = dot(into.direction(towards_viewer), axis);
    sight += std::copysign(std::max(std::abs(lean), 0.45), lean) * axis;
  }
  const Vec3 z = unit(sight), y = unit(across(into.direction(viewer_up), z));
  return {cross(y, z), y, z, assembly.parts[part].box.centre()};
}

std::vector<DrawnCallout> draw_callouts(const Assembly& assembly, const std::vector<Callout>& callouts,
                                        const AnnotationOptions& options) {
  return Placer(assembly, callouts, options).run();
}

}  // namespace tolsmith
