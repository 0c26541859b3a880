// The input and the flags that `allocate` and `analyse` share.
#pragma once

#include "command.hpp"
#include "console.hpp"
#include "tolsmith/scan/job.hpp"

namespace tolsmith::cli {

// `own`, and after them those that say how to read a study or a sheet and what it must hold.
std::vector<Parameter> with_study_parameters(std::vector<Parameter> own);
std::vector<Parameter> with_simulation_parameters(std::vector<Parameter> own);

// Opens INPUT, which is a study, a sheet or a model.
ToleranceJob input_job(const Arguments& arguments, const std::filesystem::path& folder, LimitsAre limits_are,
                       Progress& progress);
ReadOptions showing(Progress& progress);

Study with_flags(const Arguments& arguments, Study study);
// Also limits the threads of the whole process to --threads.
SimulationOptions simulation_options(const Arguments& arguments);

}  // namespace tolsmith::cli
