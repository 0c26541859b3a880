#include "annotation/stroke_font.hpp"

#include <algorithm>
#include <numbers>

namespace tolsmith {
namespace {

// One glyph a line from the space on: 8 characters of header, the left and right edge, then x and y of each point.
// Each is a character counted from 'R'; " R" lifts the pen. Capitals run from y = -12 down to the baseline at 9.
constexpr std::string_view hershey_font =
#include "stroke_font.inc"
    ;

StrokedText hershey_glyph(char character) {
  std::string_view line = hershey_font;
  for (int skip = std::clamp<int>(character, ' ', '~') - ' '; skip > 0; --skip) line.remove_prefix(line.find('\n') + 1);
  line = line.substr(8, line.find('\n') - 8);
  constexpr double height = 21;
  StrokedText glyph{{{}}, (line[1] - line[0]) / height};
  for (std::size_t i = 2; i + 1 < line.size(); i += 2) {
    if (line[i] == ' ') {
      glyph.strokes.emplace_back();
    } else {
      glyph.strokes.back().push_back({(line[i] - line[0]) / height, (9 - (line[i + 1] - 'R')) / height, 0});
    }
  }
  std::erase_if(glyph.strokes, [](const std::vector<Vec3>& stroke) { return stroke.size() < 2; });
  return glyph;
}

// Takes the next character off `text`.
StrokedText next_glyph(std::string_view& text) {
  const auto take = [&](std::string_view prefix) {
    const bool found = text.starts_with(prefix);
    if (found) text.remove_prefix(prefix.size());
    return found;
  };
  if (take("±")) return {{{{0.5, 0.95}, {0.5, 0.25}}, {{0.15, 0.6}, {0.85, 0.6}}, {{0.15, 0}, {0.85, 0}}}, 1.05};
  if (take("⌀")) return {{circle_polyline({0.6, 0.5}, {0.42, 0}, {0, 0.42}), {{0.2, -0.05}, {1, 1.05}}}, 1.2};
  if (take("⌖"))
    return {{circle_polyline({0.6, 0.5}, {0.36, 0}, {0, 0.36}), {{0, 0.5}, {1.2, 0.5}}, {{0.6, -0.1}, {0.6, 1.1}}},
            1.2};
  if (take("∥")) return {{{{0.1, 0}, {0.6, 1}}, {{0.6, 0}, {1.1, 1}}}, 1.2};
  if (take("⊥")) return {{{{0, 0}, {1.2, 0}}, {{0.6, 0}, {0.6, 1.05}}}, 1.2};
  if (take("↗")) return {{{{0.1, 0}, {1.1, 1}}, {{0.6, 0.8}, {1.1, 1}, {0.9, 0.5}, {0.6, 0.8}}}, 1.2};
  if (take("∠")) return {{{{1.2, 0}, {0, 0}, {1.2, 0.8}}}, 1.2};
  if (take("⏤")) return {{{{0, 0.5}, {1.2, 0.5}}}, 1.2};
  for (const auto& [circled, letter] : {std::pair("Ⓜ", 'M'), std::pair("Ⓟ", 'P')}) {
    if (!take(circled)) continue;
    StrokedText glyph = hershey_glyph(letter);
    for (std::vector<Vec3>& stroke : glyph.strokes) {
      for (Vec3& point : stroke) point = Vec3{0.65, 0.5} + 0.65 * (point - Vec3{glyph.width / 2, 0.5});
    }
    glyph.strokes.push_back(circle_polyline({0.65, 0.5}, {0.62, 0}, {0, 0.62}));
    return {std::move(glyph.strokes), 1.3};
  }
  const char character = text.front();
  text.remove_prefix(1);
  return hershey_glyph(character);
}

}  // namespace

std::vector<Vec3> circle_polyline(const Vec3& centre, const Vec3& u, const Vec3& v) {
  constexpr int sides = 24;
  std::vector<Vec3> points;
  for (int i = 0; i <= sides; ++i) {
    const double angle = 2 * std::numbers::pi * i / sides;
    points.push_back(centre + std::cos(angle) * u + std::sin(angle) * v);
  }
  return points;
}

StrokedText stroke_text(std::string_view text) {
  StrokedText result;
  while (!text.empty()) {
    StrokedText glyph = next_glyph(text);
    for (std::vector<Vec3>& stroke : glyph.strokes) {
      for (Vec3& point : stroke) point.x += result.width;
      result.strokes.push_back(std::move(stroke));
    }
    result.width += glyph.width;
  }
  return result;
}

}  // namespace tolsmith
