#pragma once

#include <TopoDS_Shape.hxx>
#include <optional>
#include <vector>

#include "occt/healing.hpp"
#include "tolsmith/geometry/assembly.hpp"

namespace tolsmith {

// Each face of a healed solid as a plain value, in the order of TopExp::MapShapes: its surface, outline, box and area.
std::vector<Face> describe_faces(const TopoDS_Shape& solid);

// The same before healing. Nothing if healing might split, drop, turn or renumber a face, or make it no solid.
std::optional<std::vector<Face>> describe_unhealed(const TopoDS_Shape& solid, const HealingTolerances& tolerances);

}  // namespace tolsmith
