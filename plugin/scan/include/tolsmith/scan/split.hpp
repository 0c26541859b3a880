// A model as a file for each part, from which a CAD system builds its document step by step.
#pragma once

#include <vector>

#include "tolsmith/study/output.hpp"

namespace tolsmith {

// A BREP file for each part, and last parts.json, which places them.
std::vector<OutputFile> split_files(const Model& model);

}  // namespace tolsmith
