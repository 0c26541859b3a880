#include "annotation/frame_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "annotation/stroke_font.hpp"
#include "parts/extents.hpp"
#include "parts/features.hpp"
#include "tolsmith/core/lists.hpp"

namespace tolsmith {
namespace {

// A frame about the origin of the XY plane, with letters 1 high in a box that is 2 high.
struct FlatFrame {
  FlatFrame(const Callout& callout, double unit, bool counted) {
    const std::vector<std::string> cells =
        callout.letter.empty() ? frame_cells(callout, unit) : std::vector{callout.letter};
    const std::vector<StrokedText> stroked = mapped(cells, [](const std::string& cell) { return stroke_text(cell); });
    for (const StrokedText& cell : stroked) half_width += width_of(cell) / 2;
    lines.push_back({{-half_width, -1}, {half_width, -1}, {half_width, 1}, {-half_width, 1}, {-half_width, -1}});
    double at = -half_width;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (i > 0) lines.push_back({{at, -1}, {at, 1}});
      write(stroked[i], {at + (width_of(stroked[i]) - stroked[i].width) / 2, -0.5});
      at += width_of(stroked[i]);
      text += (i > 0 ? "|" : "") + cells[i];
    }
    if (counted && callout.letter.empty() && callout.dimension.count > 1)
      write(stroke_text(fmt::format("{}X", callout.dimension.count)), {-half_width, 1.3});
    if (callout.assumed) write(stroke_text(" (ASSUMED)"), {half_width, -0.5});
  }

  static double width_of(const StrokedText& cell) { return std::max(2.0, cell.width + 0.8); }

  void write(const StrokedText& stroked, const Vec3& at) {
    for (const Polyline& stroke : stroked.strokes)
      letters.push_back(mapped(stroke, [&](const Vec3& point) { return at + point; }));
  }

  DrawnCallout placed(const Vec3& centre, const Vec3& right, const Vec3& up, double height) const {
    const auto in_place = [&](const Polyline& line) {
      return mapped(line, [&](const Vec3& point) { return centre + height * (point.x * right + point.y * up); });
    };
    return {text, mapped(lines, in_place), mapped(letters, in_place), centre, right, up, height};
  }

  std::string text;
  std::vector<Polyline> lines, letters;
  double half_width = 0;
};

}  // namespace

// A flat is pointed at along its normal, and an axis at the rim of one of its ends.
std::vector<FramePlace> frame_places(const Part& part, const PartDimension& zone, const std::array<Vec3, 3>& axes,
                                     const Pose& view) {
  std::vector<std::size_t> all(part.features.size());
  std::iota(all.begin(), all.end(), 0);
  const std::vector<Vec3> outline = outline_points(part, all);
  std::vector<FramePlace> places;
  const auto add = [&](const Vec3& foot, const Vec3& side, const Vec3& other) {
    const Vec3 normal = (dot(cross(side, other), view.z) < 0 ? -1 : 1) * cross(side, other);
    Vec3 up = std::abs(dot(side, view.y)) > std::abs(dot(other, view.y)) ? side : other;
    if (dot(up, view.y) < 0) up = -up;
    places.push_back({foot, side, cross(up, normal), up, std::max(0.0, span_of(outline, side).high - dot(foot, side))});
  };
  const Surface& first = part.features[zone.from[0]].surface;
  for (const Vec3& axis : axes) {
    if (norm(across(axis, first.axis)) < 0.5) continue;
    const Vec3 sideways = unit(across(axis, first.axis));
    for (const Vec3& way : {sideways, -sideways}) {
      if (first.kind == SurfaceKind::plane) {
        const std::vector<Vec3> own = outline_points(part, {zone.from[0]});
        const Vec3 corner = std::ranges::max(own, {}, [&](const Vec3& point) { return dot(point, way); });
        add(corner, first.axis, way);
        add(zone.start, first.axis, way);
        continue;
      }
      const std::size_t outermost = std::ranges::max(
          zone.from, {}, [&](std::size_t each) { return dot(part.features[each].surface.origin, way); });
      const std::array<Vec3, 2> ends = axis_ends(part, {outermost});
      const Surface& round = part.features[outermost].surface;
      const Vec3 near = dot(ends[1] - ends[0], view.z) > 0 ? ends[1] : ends[0];
      add(round.project(near + way), way, cross(first.axis, way));
      const Vec3 on_face =
          near + dot(zone.start - near, first.axis) * first.axis;  // its middle may be between two lands
      add(round.project(on_face + way), way, first.axis);
    }
  }
  return places;
}

DrawnCallout draw_frame(const Callout& callout, double unit, const FramePlace& place, double height, int row) {
  const FlatFrame flat(callout, unit, true);
  const double gap = place.clear + (2.5 + 2.6 * row) * height;
  const double half = (parallel(place.side, place.up) ? 1 : flat.half_width) * height;
  DrawnCallout drawn = flat.placed(place.foot + (gap + half) * place.side, place.right, place.up, height);
  const Vec3 wide = height * cross(cross(place.right, place.up), place.side), tip = place.foot + height * place.side;
  drawn.lines.push_back({callout.letter.empty() ? place.foot : tip, place.foot + gap * place.side});
  drawn.lines.push_back(callout.letter.empty() ? Polyline{place.foot, tip + 0.17 * wide, tip - 0.17 * wide, place.foot}
                                               : Polyline{tip, place.foot + 0.6 * wide, place.foot - 0.6 * wide, tip});
  return drawn;
}

DrawnCallout draw_frame_at(const Callout& callout, double unit, const DrawnCallout& size, int row) {
  const double away = dot(size.text_centre - size.lines[0].front(), size.up) < 0 ? -1 : 1;
  return FlatFrame(callout, unit, false)
      .placed(size.text_centre + away * (2.3 + 2.7 * row) * size.text_height * size.up, size.right, size.up,
              size.text_height);
}

}  // namespace tolsmith
