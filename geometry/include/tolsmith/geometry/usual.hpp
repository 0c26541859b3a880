// The tolerance that a dimension usually has if its part is bought, or is not machined.
//
//   if (const auto usual = usual_tolerance(assembly, roles.parts[dimension.part], dimension))
//   assume(usual->deviations);
#pragma once

#include "tolsmith/core/usual_tolerances.hpp"
#include "tolsmith/geometry/measurement.hpp"
#include "tolsmith/geometry/roles.hpp"

namespace tolsmith {

// What a zone is on a drawing that does not give it. Its deviations are the frame's value, either way.
UsualTolerance usual_zone(const PartDimension& zone);

// Nothing for a size of a machined part, and for the play of a pin.
std::optional<UsualTolerance> usual_tolerance(const Assembly& assembly, const PartRole& role,
                                              const PartDimension& dimension, Process process = Process::machined);

}  // namespace tolsmith
