// What a scene shows, as plain values in the assembly's coordinates and mm.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tolsmith/geometry/drawing.hpp"
#include "tolsmith/present/palette.hpp"
#include "tolsmith/viewer/scene.hpp"

namespace tolsmith::viewer {

inline constexpr Colour ink_colour{0.10, 0.12, 0.16}, faint_ink_colour{0.20, 0.23, 0.29}, paper_colour{1, 1, 1};
inline constexpr Colour highlight_colour{0.80, 0.15, 0.85}, selection_colour{0.05, 0.72, 0.45};
inline constexpr Colour line_on_light{0.16, 0.30, 0.55}, line_on_dark{0.72, 0.85, 1.00};

// A dimension, a requirement or a fault: a label, with the faces and lines that it speaks of.
struct Mark {
  std::optional<std::size_t> index;  // what Scene::highlight calls it
  std::string name, value;           // the label's two lines; the first may be empty
  Colour colour;
  Vec3 anchor;
  std::vector<InstanceFace> faces;
  std::vector<Polyline> lines;
  bool painted = true;   // its faces have its colour, even while it is not highlighted
  bool labelled = true;  // the same for its label
};

struct CaptionLine {
  std::string text;
  Colour colour = ink_colour;
};

struct Legend {
  std::string title, low, high;  // of the colour scale; there is none if the title is empty
  std::vector<CaptionLine> keys;
};

enum class Look { plain, in_chain, ghost, at_fault };

struct Picture {
  std::vector<Look> looks;  // one for each instance
  std::vector<Mark> marks;  // the most important first
  std::vector<CaptionLine> caption;
  Legend legend;
  Colour line_colour = line_on_light;
};

Picture plain_picture(const Assembly& assembly);
Picture picture_of(const Assembly& assembly, const Result& result, const SceneOptions& options);
Picture picture_of(const Assembly& assembly, const Review& review, const SceneOptions& options);
Picture picture_of(const Assembly& assembly, const Error& error);

}  // namespace tolsmith::viewer
