#pragma once

#include <TopoDS_Shape.hxx>
#include <vector>

#include "occt/healing.hpp"
#include "tolsmith/geometry/assembly.hpp"

namespace tolsmith {

// Each face of a healed solid as a plain value, in the order of TopExp::MapShapes: its surface, outline, box and area.
std::vector<Face> describe_faces(const TopoDS_Shape& solid);

struct UnhealedFaces {
  std::vector<Face> faces;           // none if healing might split, drop, turn or renumber one, or make it no solid
  std::vector<std::size_t> changed;  // those that it splits, drops or turns, if nothing else is in doubt
  bool inside_out = false;           // beyond doubt, and that is all
};

// The same before healing.
UnhealedFaces describe_unhealed(const TopoDS_Shape& solid, const HealingTolerances& tolerances);

}  // namespace tolsmith
