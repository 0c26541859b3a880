#include "overlay.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "tolsmith/geometry/occt.hpp"
#include "tolsmith/study/render.hpp"

namespace tolsmith::viewer {
namespace {

constexpr Lettering name_type{12}, value_type{15, true}, title_type{16, true}, caption_type{14};
constexpr double widest_name = 230, label_height = 38, tag_height = 23, swatch_width = 8, padding = 6,
                 screen_margin = 10;
constexpr double legend_width = 200, legend_row = 19;
constexpr Colour border_colour{0.62, 0.65, 0.70};

// On one line, with its middle left out if need be.
std::string shortened(const std::string& text, const Lettering& type, double room) {
  std::string line = printable(text);
  std::replace(line.begin(), line.end(), '\n', ' ');
  const auto boundary = [&](std::size_t at) {
    while (at < line.size() && (static_cast<unsigned char>(line[at]) & 0xC0) == 0x80) ++at;  // UTF-8
    return at;
  };
  std::string shown = line;
  for (std::size_t kept = std::min<std::size_t>(line.size() / 2, 150); kept > 0 && text_width(shown, type) > room;
       --kept)
    shown = line.substr(0, boundary(kept)) + "…" + line.substr(boundary(line.size() - kept));
  return shown;
}

std::vector<std::string> broken_into_lines(const std::string& text, const Lettering& type, double room) {
  std::vector<std::string> lines;
  std::istringstream words(text);
  for (std::string word; words >> word;) {
    word = shortened(word, type, room);
    if (lines.empty() || text_width(lines.back() + ' ' + word, type) > room) {
      lines.push_back(word);
    } else {
      lines.back() += ' ' + word;
    }
  }
  return lines;
}

// Sizes here are at 72 dots to the inch; Open CASCADE enlarges text for a finer screen, and `scale` does the rest.
class Overlay {
 public:
  Overlay(const V3d_View& view, const Colour& line_colour, Sketches& sketches)
      : view_(view), line_colour_(line_colour), sketches_(sketches), scale_(view.RenderingParams().ResolutionRatio()) {
    int width = 0, height = 0;
    view.Window()->Size(width, height);
    screen_.size = {width / scale_, height / scale_};
  }

  void caption(const std::vector<CaptionLine>& caption) {
    const Handle(Sketch) sketch = on_screen();
    double top = screen_.size.y - screen_margin;
    for (const CaptionLine& entry : caption) {
      const Lettering& type = &entry == &caption.front() ? title_type : caption_type;
      for (const std::string& line : broken_into_lines(entry.text, type, screen_.size.x - 4 * screen_margin)) {
        const Rectangle box{{screen_margin, top - type.height - padding},
                            {screen_margin + text_width(line, type) + 2 * padding, top}};
        plate(*sketch, box, paper_colour);
        text(*sketch, line, {box.low.x + padding, box.low.y + padding}, type, entry.colour);
        screen_.taken.push_back(box);
        top = box.low.y;
      }
    }
    sketches_.display(sketch, 9);
  }

  void legend(const Legend& legend) {
    const std::size_t rows = legend.keys.size() + (legend.title.empty() ? 0 : 3);
    if (rows == 0) return;
    const Handle(Sketch) sketch = on_screen();
    const Rectangle box{{screen_margin, screen_margin},
                        {screen_margin + legend_width + 2 * padding, screen_margin + rows * legend_row + 2 * padding}};
    plate(*sketch, box, paper_colour);
    screen_.taken.push_back(box);
    const double left = box.low.x + padding;
    double y = box.high.y - padding - legend_row + 5;
    if (!legend.title.empty()) {
      text(*sketch, legend.title, {left, y}, name_type, ink_colour);
      for (int x = 0; x < legend_width; x += 5)
        plate(*sketch, {{left + x, y - 22}, {left + x + 5, y - 8}}, scale_colour(x / (legend_width - 5)));
      text(*sketch, legend.low, {left, y - 36}, name_type, ink_colour);
      text(*sketch, legend.high, {left + legend_width - text_width(legend.high, name_type), y - 36}, name_type,
           ink_colour);
      y -= 3 * legend_row;
    }
    for (const CaptionLine& key : legend.keys) {
      plate(*sketch, {{left, y - 1}, {left + 12, y + 11}}, key.colour);
      text(*sketch, key.text, {left + 18, y}, name_type, ink_colour);
      y -= legend_row;
    }
    sketches_.display(sketch, 9);
  }

  void avoid(const Box& box) {
    Box seen;
    for (int i = 0; i < 8; ++i) {
      const Pixel corner = project(box.corner(i));
      seen.add(Vec3{corner.x, corner.y, 0});
    }
    screen_.busy.push_back(Rectangle{{seen.low.x, seen.low.y}, {seen.high.x, seen.high.y}}.grown(2));
  }

  void labels(std::vector<Mark> marks, std::optional<std::size_t> highlighted) {
    std::erase_if(marks, [&](const Mark& mark) { return !mark.labelled && mark.index != highlighted; });
    std::vector<LabelRequest> requests;
    for (Mark& mark : marks) {
      mark.name = shortened(mark.name, name_type, widest_name);
      mark.value = shortened(mark.value, value_type, 1.5 * widest_name);
      const double width = std::max(text_width(mark.name, name_type), text_width(mark.value, value_type));
      requests.push_back(
          {project(mark.anchor),
           {std::ceil(width) + swatch_width + 2 * padding, mark.name.empty() ? tag_height : label_height}});
    }
    const Rectangle notice{{legend_width + 40, 0}, {legend_width + 300, 2 * screen_margin + legend_row}};
    screen_.taken.push_back(notice);
    const std::vector<std::optional<Rectangle>> places = place_labels(requests, screen_);
    std::size_t left_out = 0;
    for (std::size_t i = 0; i < marks.size(); ++i) {
      if (places[i]) label(marks[i], requests[i].anchor, *places[i], highlighted && marks[i].index == highlighted);
      if (!places[i] && Rectangle{{}, screen_.size}.holds(requests[i].anchor)) ++left_out;
    }
    if (left_out == 0) return;
    const Handle(Sketch) sketch = on_screen();
    plate(*sketch, notice.grown(-padding), paper_colour);
    text(*sketch, fmt::format("No room for {} more; zoom in.", left_out), {notice.low.x + 2 * padding, 15},
         caption_type, fault_colour);
    sketches_.display(sketch, 9);
  }

 private:
  Pixel project(const Vec3& point) const {
    const gp_Pnt seen = view_.Camera()->Project(to_point(point));
    return {(seen.X() + 1) / 2 * screen_.size.x, (seen.Y() + 1) / 2 * screen_.size.y};
  }

  static Handle(Sketch) in_pixels(const Handle(Graphic3d_TransformPers) & origin) {
    Handle(Sketch) sketch = new Sketch(Graphic3d_ZLayerId_TopOSD);
    sketch->SetTransformPersistence(origin);
    sketch->SetInfiniteState(true);  // the host's "fit all" ignores it
    return sketch;
  }
  static Handle(Sketch) on_screen() {
    return in_pixels(new Graphic3d_TransformPers(Graphic3d_TMF_2d, Aspect_TOTP_LEFT_LOWER));
  }
  static Handle(Sketch) pinned_to(const Vec3& point) {
    return in_pixels(new Graphic3d_TransformPers(Graphic3d_TMF_ZoomRotatePers, to_point(point)));
  }

  Pixel scaled(const Pixel& pixel) const { return {scale_ * pixel.x, scale_ * pixel.y}; }
  void plate(Sketch& sketch, const Rectangle& box, const Colour& colour) const {
    sketch.add_plate({scaled(box.low), scaled(box.high)}, colour);
  }
  void text(Sketch& sketch, const std::string& line, const Pixel& at, const Lettering& type,
            const Colour& colour) const {
    sketch.add_text(line, scaled(at), type, colour);
  }

  void label(const Mark& mark, const Pixel& anchor, const Rectangle& place, bool highlighted) {
    const Rectangle box{{place.low.x - anchor.x, place.low.y - anchor.y},
                        {place.high.x - anchor.x, place.high.y - anchor.y}};
    const Colour stroke = highlighted ? highlight_colour : mark.index ? line_colour_ : mark.colour;
    const Handle(Sketch) leader = pinned_to(mark.anchor), card = pinned_to(mark.anchor);
    const Pixel end = scaled(box.nearest({}));
    leader->add_lines({{Vec3{}, Vec3{end.x, end.y, 0}}}, stroke, highlighted ? 2 : 1);
    plate(*leader, Rectangle{}.grown(2.5), stroke);
    plate(*card, box.grown(highlighted ? 3 : 1), highlighted || !mark.index ? stroke : border_colour);
    plate(*card, box, paper_colour);
    plate(*card, {box.low, {box.low.x + swatch_width, box.high.y}}, mark.colour);
    const double left = box.low.x + swatch_width + padding;
    if (!mark.name.empty()) text(*card, mark.name, {left, box.low.y + 24}, name_type, faint_ink_colour);
    text(*card, mark.value, {left, box.low.y + 6}, value_type, ink_colour);
    sketches_.display(leader, 7);
    sketches_.display(card, 8);
  }

  const V3d_View& view_;
  Colour line_colour_;
  Sketches& sketches_;
  double scale_;
  Screen screen_;
};

}  // namespace

void display_overlay(const Picture& picture, std::optional<std::size_t> highlighted, const std::vector<Box>& busy,
                     const V3d_View& view, Sketches& sketches) {
  Overlay overlay(view, picture.line_colour, sketches);
  if (!picture.caption.empty()) overlay.caption(picture.caption);
  overlay.legend(picture.legend);
  for (const Box& box : busy) overlay.avoid(box);
  overlay.labels(picture.marks, highlighted);
}

}  // namespace tolsmith::viewer
