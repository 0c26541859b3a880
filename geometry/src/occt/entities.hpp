// Gives Open CASCADE's reader the entities of a file that we have indexed.
#pragma once

#include <vector>

#include "tolsmith/geometry/step_file.hpp"

class STEPControl_Reader;

namespace tolsmith {

// As its own ReadFile would. Returns the entities that are malformed, or have a null where a reference belongs.
std::vector<EntityId> load_entities(const StepFile& file, STEPControl_Reader& reader);

}  // namespace tolsmith
