// A model's parts one by one, for a CAD system that builds its own document from them.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "tolsmith/geometry/model.hpp"

namespace tolsmith {

struct SplitPart {
  std::string brep;                             // its healed solid in Open CASCADE's BREP format, version 1
  std::optional<std::array<double, 3>> colour;  // red, green and blue, from 0 to 1
};

// One for each part of the assembly, made on all cores.
std::vector<SplitPart> split_parts(const Model& model);

}  // namespace tolsmith
