#include <fmt/format.h>

#include "command.hpp"
#include "console.hpp"
#include "study_flags.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/geometry/step_file.hpp"
#include "tolsmith/scan/job.hpp"
#include "tolsmith/study/render.hpp"
#include "tolsmith/system/system.hpp"

namespace tolsmith::cli {
namespace {

constexpr std::size_t large_model_bytes = 20 << 20;  // whose reading leaves hundreds of megabytes unused

std::pair<Result, Written> allocated(const Arguments& arguments, const std::filesystem::path& folder) {
  SimulationOptions simulation = simulation_options(arguments);
  Progress progress("Reading");
  // It lasts as long as the program, since taking a model apart takes a twentieth of the run.
  static ToleranceJob* lasting = nullptr;
  ToleranceJob& job = *(lasting = new ToleranceJob(input_job(arguments, folder, LimitsAre::required, progress)));
  progress.start("Scanning");
  if (!job.has_study()) job.adopt_scan();
  job.change(with_flags(arguments, job.study()));
  progress.start("Finding the chains");
  job.measure();
  progress.start("Allocating");
  simulation.progress = [&](double fraction) { progress.show("Simulating", fraction); };
  Result result = job.allocate(simulation);
  progress.start("Writing");
  if (job.model() && job.model()->files()[0]->text().size() > large_model_bytes) os::release_free_memory();
  Written written = job.write(result, folder, {!arguments.has("--no-report"), !arguments.has("--no-carried-study")});
  return {std::move(result), std::move(written)};
}

int run_allocate(const Arguments& arguments) {
  const std::filesystem::path folder = arguments.text("--out", "tolsmith-out");
  const auto [result, written] = allocated(arguments, folder);
  print(arguments.has("--json")
            ? written.json
            : to_terminal(result, {arguments.has("--details"), wants_colour()}) + '\n' +
                  wrapped("", fmt::format("Wrote {} in {}", listed(written.names), folder.string())));
  print_warnings(result.warnings);
  print_warnings(written.warnings);
  return 0;
}

}  // namespace

Command allocate_command() {
  return {
      "allocate", "Find the cheapest tolerances that meet a study's requirements",
      with_study_parameters(with_simulation_parameters(
          {{"INPUT", "", "A study (.toml), a stack-up sheet (.csv, .xlsx or .ods), or a STEP file, which is scanned"},
           {"--out", "DIR", "Where to write the results (default: tolsmith-out)"},
           {"--json", "", "Print the result or the error as JSON, and nothing else"},
           {"--details", "", "Also print each dimension by each method, the savings and the contacts"},
           {"--no-report", "", "Write no HTML report"},
           {"--no-carried-study", "", "Keep the study, with its shop rate and volume, out of annotated.step"},
           {"--standard-grades", "", "Suggest only ISO 286 grades"},
           {"--reallocate", "", "For a sheet: allocate anew each tolerance that is not marked as fixed"},
           {"--max-gap", "LENGTH", "For a STEP file: the widest gap to look for (default: 3 mm)"},
           {"--top", "N", "For a STEP file: the most requirements to allocate (default: 5)"}})),
      run_allocate};
}

}  // namespace tolsmith::cli
