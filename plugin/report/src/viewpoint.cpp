#include "viewpoint.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <tuple>

namespace tolsmith::report {
namespace {

bool aligned(const Vec3& a, const Vec3& b) { return std::abs(dot(a, b)) > 0.999; }

// The instances of the chains, and each dimension on one of them.
Viewpoint gathered(const Result& result, const std::vector<std::size_t>& requirements, const Assembly& assembly) {
  std::set<std::size_t> instances, dimensions;
  for (const std::size_t j : requirements) {
    const RequirementResult& requirement = result.requirements[j];
    for (const std::size_t instance : requirement.instances()) instances.insert(instance);
    for (const Link& link : requirement.links()) {
      if (result.dimensions[link.dimension].placement) dimensions.insert(link.dimension);
    }
  }
  Viewpoint view;
  for (const std::size_t dimension : dimensions) {
    const Placement& placement = *result.dimensions[dimension].placement;
    const auto found = std::ranges::find_if(
        instances, [&](std::size_t instance) { return assembly.instances[instance].part == placement.dimension.part; });
    view.dimensions.push_back({dimension, found == instances.end() ? placement.instance : *found});
    instances.insert(view.dimensions.back().instance);
  }
  view.instances.assign(instances.begin(), instances.end());
  return view;
}

// A plane in the assembly.
struct Cut {
  Vec3 normal{0, -1, 0};
  double depth = 0;
};

class Composer {
 public:
  Composer(const Result& result, const Assembly& assembly, Viewpoint& view)
      : result_(result), assembly_(assembly), view_(view) {
    std::map<std::size_t, std::size_t> places;
    for (ShownDimension& shown : view.dimensions) {
      const PartDimension& dimension = measured(shown);
      if (!dimension.is_size() || !(norm(dimension.end - dimension.start) > 0)) continue;
      const std::size_t place = places.emplace(dimension.part, places.size()).first->second;
      if (place == drawn_parts_.parts.size()) {
        drawn_parts_.parts.push_back(assembly.parts[dimension.part]);
        drawn_parts_.instances.push_back({.part = place, .pose = pose(shown)});
      }
      callouts_.push_back({dimension, result.dimensions[shown.dimension].suggested});
      callouts_.back().dimension.part = place;
      drawn_.push_back(&shown);
    }
  }

  // A first layout offers planes for the section. The second has the viewer in front of the best.
  void compose() {
    if (drawn_.empty()) return;
    draw();
    const Cut cut = best_cut();
    turn_to(cut.normal);
    view_.frame.origin = cut.depth * cut.normal;
    const Pose into_front = Pose{{1, 0, 0}, {0, 0, 1}, {0, -1, 0}} * view_.frame.inverse();
    for (Instance& instance : drawn_parts_.instances) instance.pose = into_front * instance.pose;
    draw();
    for (ShownDimension* shown : drawn_) simplify(*shown, cut);
    move_gap_into(cut);
  }

 private:
  const PartDimension& measured(const ShownDimension& shown) const {
    return result_.dimensions[shown.dimension].placement->dimension;
  }
  const Pose& pose(const ShownDimension& shown) const { return assembly_.instances[shown.instance].pose; }
  Vec3 normal(const ShownDimension& shown) const {
    return pose(shown).direction(cross(shown.drawn.right, shown.drawn.up));
  }
  Vec3 direction(const ShownDimension& shown) const {
    return pose(shown).direction(unit(measured(shown).end - measured(shown).start));
  }

  void draw() {
    std::vector<DrawnCallout> drawn = draw_callouts(drawn_parts_, callouts_, {});
    for (std::size_t i = 0; i < drawn.size(); ++i) drawn_[i]->drawn = std::move(drawn[i]);
  }

  const Surface& first_surface(const ShownDimension& shown) const {
    return assembly_.parts[measured(shown).part].features[measured(shown).from[0]].surface;
  }

  // The middle and the half-width of some features along a direction of the assembly.
  std::pair<double, double> reach(const ShownDimension& shown, const std::vector<std::size_t>& features,
                                  const Vec3& towards) const {
    Box box;
    for (const std::size_t feature : features) box.add(assembly_.parts[measured(shown).part].features[feature].box);
    const Vec3 own = pose(shown).inverse().direction(towards), half = 0.5 * (box.high - box.low);
    return {dot(pose(shown).point(box.centre()), towards),
            std::abs(own.x) * half.x + std::abs(own.y) * half.y + std::abs(own.z) * half.z};
  }

  // How well a cut shows a dimension: 0 unless it runs along it and through its ends, and 1 through their middles.
  double shows(const Cut& cut, const ShownDimension& shown) const {
    const PartDimension& dimension = measured(shown);
    if (dimension.kind != DimensionKind::diameter && std::abs(dot(direction(shown), cut.normal)) > 0.01) return 0;
    double merit = 1;
    for (const std::vector<std::size_t>* features : {&dimension.from, &dimension.to}) {
      if (features->empty()) continue;
      const auto [middle, half] = reach(shown, *features, cut.normal);
      const double off = std::abs(cut.depth - middle);
      merit = std::min(merit, off < half ? 1 - off / half / 2 : 0);
    }
    return merit;
  }

  bool is_fit() const {
    return std::ranges::all_of(drawn_, [&](const ShownDimension* shown) {
      return measured(*shown).kind == DimensionKind::diameter && first_surface(*shown).kind == SurfaceKind::cylinder;
    });
  }

  // A fit is cut along its axis, never across it.
  std::vector<Vec3> candidate_normals() const {
    std::vector<Vec3> normals;
    const auto add = [&](const Vec3& offered) {
      if (std::ranges::none_of(normals, [&](const Vec3& known) { return aligned(known, offered); }))
        normals.push_back(offered);
    };
    for (const ShownDimension* shown : drawn_) add(normal(*shown));
    for (const ShownDimension* shown : drawn_)
      add(is_fit() ? direction(*shown) : cross(normal(*shown), direction(*shown)));
    return normals;
  }

  // Of cuts that show the dimensions equally well, one through the gap is best, and then one that the layout faces.
  Cut best_cut() const {
    Cut best;
    double most = -1;
    for (const Vec3& towards : candidate_normals()) {
      for (const ShownDimension* through : drawn_) {
        const auto [depth, half] = reach(*through, measured(*through).from, towards);
        const Cut cut{towards, depth};
        double merit = !view_.gap.empty() && std::abs(dot(view_.gap[0], towards) - depth) < 0.05 * half ? 0.3 : 0;
        for (const ShownDimension* shown : drawn_)
          merit += shows(cut, *shown) + (aligned(normal(*shown), towards) ? 0.2 / drawn_.size() : 0);
        if (merit > most + 1e-6) std::tie(best, most) = std::pair(cut, merit);
      }
    }
    return best;
  }

  // The chain's longer side lies across the page.
  void turn_to(const Vec3& towards) {
    const Vec3 axis = pose(*drawn_[0]).direction(first_surface(*drawn_[0]).axis);
    Vec3 right = aligned(axis, towards) ? perpendicular(towards) : unit(cross(axis, towards));
    for (const ShownDimension* shown : drawn_) {
      if (std::abs(dot(direction(*shown), towards)) > 0.01) continue;
      right = unit(across(direction(*shown), towards));
      if (measured(*shown).kind != DimensionKind::diameter) break;
    }
    Vec3 up = cross(towards, right);
    const Pose into_view = Pose{right, up, towards}.inverse();
    Box box;
    for (const std::size_t instance : view_.instances)
      box.add(assembly_.part_of(instance).box.placed(into_view * assembly_.instances[instance].pose));
    if (box.high.y - box.low.y > 1.5 * (box.high.x - box.low.x)) up = right;
    if (dot(up, {0.1, 0.3, 1}) < 0) up = -up;
    view_.frame = {cross(up, towards), up, towards};
  }

  // The page draws its own arrowheads and labels, so the drawing's go, with the tail on which its text would stand.
  // What the section cuts is dimensioned in the section's plane.
  void simplify(ShownDimension& shown, const Cut& cut) const {
    const PartDimension& dimension = measured(shown);
    const Pose into_part = pose(shown).inverse();
    const Vec3 towards = into_part.direction(cut.normal), origin = into_part.point(view_.frame.origin);
    std::vector<Polyline>& lines = shown.drawn.lines;
    Vec3 along = unit(lines[0].back() - lines[0].front()), middle = 0.5 * (dimension.start + dimension.end);
    const bool round = dimension.kind == DimensionKind::diameter && (first_surface(shown).kind == SurfaceKind::sphere ||
                                                                     aligned(first_surface(shown).axis, towards));
    if (round) {
      lines.resize(1);
      const double slant = 0.9 + 0.7 * (shown.dimension % 3);  // concentric diameters keep apart
      along = into_part.direction(view_.frame.direction({std::cos(slant), std::sin(slant), 0}));
    } else {
      middle = lines[0].front() + dot(middle - lines[0].front(), along) * along;
    }
    lines[0] = {middle - dimension.nominal / 2 * along, middle + dimension.nominal / 2 * along};
    std::erase_if(lines, [](const Polyline& line) { return line.size() == 4 && norm(line[3] - line[0]) == 0; });
    if (std::abs(dot(along, towards)) > 0.01 || shows(cut, shown) == 0) return;
    for (Polyline& line : lines) {
      for (Vec3& point : line) point = origin + across(point - origin, towards);
    }
  }

  // A gap that lay behind the section would seem to be somewhere else. A fit's is the same all round its axis.
  void move_gap_into(const Cut& cut) const {
    if (std::ranges::any_of(drawn_, [&](const ShownDimension* shown) { return shows(cut, *shown) == 0; })) return;
    const Surface surface = first_surface(*drawn_[0]).placed(pose(*drawn_[0]));
    if (is_fit() && std::abs(dot(surface.axis, cut.normal)) < 0.01) {
      for (Vec3& point : view_.gap) {
        const Vec3 radial = across(point - surface.origin, surface.axis);
        point += norm(radial) * cross(cut.normal, surface.axis) - radial;
      }
    }
    if (view_.gap.empty() || std::abs(dot(view_.gap[1] - view_.gap[0], cut.normal)) > 1e-3) return;
    for (Vec3& point : view_.gap) point += (cut.depth - dot(point, cut.normal)) * cut.normal;
  }

  const Result& result_;
  const Assembly& assembly_;
  Viewpoint& view_;
  Assembly drawn_parts_;  // each part that has a dimension, placed once
  std::vector<Callout> callouts_;
  std::vector<ShownDimension*> drawn_;  // one for each callout
};

bool any_enclosed(const std::vector<std::size_t>& instances, const Assembly& assembly) {
  for (const std::size_t inner : instances) {
    const Vec3 centre = assembly.instances[inner].pose.point(assembly.part_of(inner).box.centre());
    for (const std::size_t outer : instances) {
      const Vec3 seen = assembly.instances[outer].pose.inverse().point(centre);
      if (outer != inner && assembly.part_of(outer).box.holds(seen)) return true;
    }
  }
  return false;
}

}  // namespace

Viewpoint viewpoint_of(const Result& result, const std::vector<std::size_t>& requirements, const Assembly& assembly) {
  Viewpoint view = gathered(result, requirements, assembly);
  if (const std::optional<Route>& route = result.requirements[requirements[0]].route; route && requirements.size() == 1)
    view.gap = {millimetres_per(result.units) * route->from, millimetres_per(result.units) * route->to};
  Composer(result, assembly, view).compose();
  view.enclosed = any_enclosed(view.instances, assembly);
  return view;
}

}  // namespace tolsmith::report
