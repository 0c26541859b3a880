#include "annotation/dimension_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <tuple>

#include "annotation/stroke_font.hpp"
#include "contact/trim.hpp"
#include "parts/features.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith {
namespace {

bool is_groove(const Part& part, const std::vector<std::size_t>& features) {
  const Surface& first = part.features[features[0]].surface;
  return first.kind == SurfaceKind::plane && std::ranges::any_of(features, [&](std::size_t feature) {
           return !parallel(first.axis, part.features[feature].surface.axis);
         });
}

std::string callout_text(const Part& part, const Callout& callout, const AnnotationOptions& options) {
  const PartDimension& dimension = callout.dimension;
  const auto value = [&](double mm) { return decimal(mm / options.text_unit, options.text_unit == 1 ? 4 : 5); };
  std::string text = dimension.count > 1 ? fmt::format("{}X ", dimension.count) : "";
  if (dimension.kind == DimensionKind::diameter) {
    text += part.features[dimension.from[0]].surface.kind == SurfaceKind::sphere ? "S⌀" : "⌀";
  }
  text += value(dimension.nominal);
  if (!callout.basic)
    text +=
        callout.iso_class.empty() ? " ±" + decimal(callout.tolerance / options.text_unit, 7) : " " + callout.iso_class;
  if (options.name_unit) text += options.text_unit == 1 ? " mm" : " in";
  if (dimension.kind == DimensionKind::over_pin) text += fmt::format(" (⌀{} PIN)", value(dimension.gauge_diameter));
  if (dimension.kind == DimensionKind::gauge) text += fmt::format(" (TO ⌀{})", value(dimension.gauge_diameter));
  if (dimension.to_crown) text += " (TO CROWN)";
  if (!callout.remark.empty()) text += " " + callout.remark;
  if (callout.assumed) text += " (ASSUMED)";
  return text;
}

template <typename Visit>
void visit_outline(const Part& part, const std::vector<std::size_t>& features, Visit visit) {
  for (const std::size_t feature : features) {
    for (const std::size_t face : part.features[feature].faces) {
      for (const Polyline& polyline : part.faces[face].outline) {
        for (std::size_t i = 1; i < polyline.size(); ++i) visit(polyline[i - 1], polyline[i]);
      }
    }
  }
}

Span extent_along(const Part& part, const std::vector<std::size_t>& features, const Vec3& direction) {
  Span extent{Box::far, -Box::far};
  const auto add = [&](double at) { extent = {std::min(extent.low, at), std::max(extent.high, at)}; };
  visit_outline(part, features, [&](const Vec3& a, const Vec3& b) {
    add(dot(a, direction));
    add(dot(b, direction));
  });
  for (const std::size_t feature : features) {
    const Surface& surface = part.features[feature].surface;
    if (surface.kind != SurfaceKind::sphere || surface.hollow || surface.radius > part.box.diagonal()) continue;
    for (const double side : {-1, 1}) add(dot(surface.origin, direction) + side * surface.radius);
  }
  return extent;
}

// One way to draw a dimension: in the plane of `along` and `side`, with the dimension line out to that side.
class Layout {
 public:
  Layout(const Part& part, const PartDimension& dimension, const Vec3& along, const Vec3& side)
      : part_(&part), dimension_(&dimension), along_(along), side_(side), normal_(cross(along, side)) {
    const Vec3 middle = 0.5 * (dimension.start + dimension.end);
    ends_ = {middle - dimension.nominal / 2 * along, middle + dimension.nominal / 2 * along};
    const Span first = extent_along(part, features(0), normal_), second = extent_along(part, features(1), normal_);
    depth_ = Span{std::max(first.low, second.low), std::min(first.high, second.high)}.middle();
    depth_ = std::clamp(depth_, first.low, std::max(first.low, first.high));
    if (dimension.kind == DimensionKind::diameter) depth_ = dot(middle, normal_);
    for (const std::size_t end : {0, 1}) feet_[end] = foot(end);
    std::vector<std::size_t> all(part.features.size());
    std::iota(all.begin(), all.end(), 0);
    edge_ = extent_along(part, all, side).high;
  }

  const Vec3& normal() const { return normal_; }
  // How far the extension lines run through or past the part.
  double detour() const {
    double sum = 0;
    for (const Vec3& point : feet_) sum += edge_ - dot(point, side_) + 2 * std::abs(dot(point, normal_) - depth_);
    return sum;
  }

  // `row` counts dimension lines outwards. The text faces the viewer of `view`, and a basic dimension's is boxed.
  DrawnCallout draw(const std::string& text, bool basic, double height, int row, const Pose& view) const {
    const double out = edge_ + (2.2 + 2.4 * row) * height, length = dimension_->nominal;
    const Vec3 start = dot(ends_[0], along_) * along_ + out * side_ + depth_ * normal_;
    const auto at = [&](double u, double v) { return start + u * along_ + v * side_; };
    const StrokedText stroked = stroke_text(text);
    const double width = stroked.width * height;
    const bool arrows_inside = length > 3 * height, text_inside = length > width + height;
    const double lead = arrows_inside ? 0 : 2 * height;
    const double text_at = text_inside ? length / 2 : length + std::max(lead, height) + width / 2;

    DrawnCallout drawn{.text = text, .text_centre = at(text_at, 0.9 * height), .text_height = height};
    drawn.lines.push_back({at(-lead, 0), at(text_inside ? length : text_at + width / 2, 0)});
    for (const std::size_t end : {0, 1}) {
      const double u = end == 0 ? 0 : length, back = ((end == 0) == arrows_inside ? 1 : -1) * height;
      drawn.lines.push_back({at(u, 0), at(u + back, 0.17 * height), at(u + back, -0.17 * height), at(u, 0)});
      add_extension(end, at(u, 0.5 * height), drawn.lines);
    }
    const Vec3 facing = dot(normal_, view.z) < 0 ? -normal_ : normal_;
    drawn.up = dot(side_, view.y) < 0 ? -side_ : side_;
    drawn.right = cross(drawn.up, facing);
    for (Polyline stroke : stroked.strokes) {
      for (Vec3& point : stroke) {
        point = drawn.text_centre + (point.x * height - width / 2) * drawn.right + (point.y - 0.5) * height * drawn.up;
      }
      drawn.letters.push_back(std::move(stroke));
    }
    const Vec3 wide = (width / 2 + 0.2 * height) * along_, high = 0.75 * height * side_, centre = drawn.text_centre;
    if (basic)
      drawn.letters.push_back({centre - wide - high, centre + wide - high, centre + wide + high, centre - wide + high,
                               centre - wide - high});
    return drawn;
  }

 private:
  const std::vector<std::size_t>& features(std::size_t end) const {
    return end == 0 || dimension_->to.empty() ? dimension_->from : dimension_->to;
  }

  // Where an extension line leaves its feature: as far to the side as the feature reaches in the drawing's plane.
  Vec3 foot(std::size_t end) const {
    const Surface& surface = part_->features[features(end)[0]].surface;
    const Vec3 level = dot(ends_[end], along_) * along_;
    if (is_groove(*part_, features(end))) return level + dot(pin_centre(end), side_) * side_ + depth_ * normal_;
    if (surface.kind != SurfaceKind::plane) {
      const bool lengthwise = surface.kind != SurfaceKind::sphere && parallel(surface.axis, side_);
      const double reach = lengthwise ? extent_along(*part_, features(end), side_).high : dot(surface.origin, side_);
      return level + reach * side_ +
             (parallel(surface.axis, normal_) ? depth_ : dot(surface.origin, normal_)) * normal_;
    }
    Vec3 best;
    double merit = -Box::far;
    visit_outline(*part_, features(end), [&](const Vec3& a, const Vec3& b) {
      const double from = dot(a, normal_) - depth_, to = dot(b, normal_) - depth_;
      const Vec3 point = a + (std::abs(from - to) > 1e-9 ? std::clamp(from / (from - to), 0.0, 1.0) : 0) * (b - a);
      const double own = dot(point, side_) - 1e3 * std::abs(dot(point, normal_) - depth_);
      if (own > merit) std::tie(merit, best) = std::pair(own, point);
    });
    return best;
  }

  // The pin is one radius above both flanks.
  Vec3 pin_centre(std::size_t end) const {
    const Surface &first = part_->features[features(end).front()].surface,
                  &second = part_->features[features(end).back()].surface;
    const double radius = dimension_->gauge_diameter / 2;
    const Vec3 down_first = across(second.axis, first.axis), lifted = first.origin + radius * first.axis;
    const Vec3 centre = lifted + (radius - second.height(lifted)) / dot(down_first, second.axis) * down_first;
    return centre + (depth_ - dot(centre, normal_)) * normal_;
  }

  void add_extension(std::size_t end, const Vec3& tip, std::vector<Polyline>& lines) const {
    const Vec3 in_plane = feet_[end] + (depth_ - dot(feet_[end], normal_)) * normal_;
    lines.push_back(norm(in_plane - feet_[end]) > 1e-6 ? Polyline{feet_[end], in_plane, tip} : Polyline{in_plane, tip});
    if (!is_groove(*part_, features(end))) return;
    const double radius = dimension_->gauge_diameter / 2;
    lines.push_back(circle_polyline(pin_centre(end), radius * along_, radius * side_));
  }

  const Part* part_;
  const PartDimension* dimension_;
  Vec3 along_, side_, normal_;
  std::array<Vec3, 2> ends_, feet_;
  double depth_ = 0;  // of the drawing's plane, along the normal
  double edge_ = 0;   // of the part, along the side
};

std::vector<Layout> layouts_of(const Part& part, const PartDimension& dimension, const Pose& placement) {
  std::vector<Layout> layouts;
  const Surface& surface = part.features[dimension.from[0]].surface;
  if (dimension.kind == DimensionKind::diameter) {
    for (const Vec3& along : natural_directions(part, placement, surface.axis)) {
      for (const double sign : {1, -1}) layouts.emplace_back(part, dimension, along, sign * surface.axis);
    }
    return layouts;
  }
  const Vec3 along = unit(dimension.end - dimension.start);
  std::vector<Vec3> sides = natural_directions(part, placement, along);
  for (const std::vector<std::size_t>* features : {&dimension.from, &dimension.to}) {
    const Surface& own = part.features[features->front()].surface;
    Vec3 view = own.axis;  // holes and grooves are drawn end on
    if (is_groove(part, *features)) view = unit(cross(view, part.features[features->back()].surface.axis));
    const bool end_on = own.kind != SurfaceKind::sphere && std::abs(dot(view, along)) < 0.01;
    if (end_on) sides = {unit(cross(view, along)), unit(cross(along, view))};
  }
  layouts.reserve(sides.size());
  for (const Vec3& side : sides) layouts.emplace_back(part, dimension, along, side);
  return layouts;
}

}  // namespace

std::vector<Vec3> natural_directions(const Part& part, const Pose& placement, const Vec3& square_to) {
  const Feature* largest = nullptr;
  for (const Feature& feature : part.features) {
    if (feature.surface.kind == SurfaceKind::sphere || feature.area == 0 || !square(feature.surface.axis, square_to))
      continue;
    if (largest == nullptr || feature.area > 1.001 * largest->area) largest = &feature;
  }
  const Pose into_part = placement.inverse();
  const Vec3 first = largest != nullptr ? unit(across(largest->surface.axis, square_to))
                                        : into_part.direction(perpendicular(placement.direction(square_to)));
  const Vec3 second = cross(square_to, first);
  return {first, second, -first, -second};
}

std::vector<CalloutWay> dimension_ways(const Part& part, const Callout& callout, const AnnotationOptions& options,
                                       const Pose& placement, const Pose& view, double height) {
  const std::string text = callout_text(part, callout, options);
  return mapped(layouts_of(part, callout.dimension, placement), [&](const Layout& layout) {
    return CalloutWay{layout.normal(), layout.detour(), [layout, text, &callout, height, view](int row) {
                        return layout.draw(text, callout.basic, height, row, view);
                      }};
  });
}

}  // namespace tolsmith
