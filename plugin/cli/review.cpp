#include "tolsmith/study/review.hpp"

#include <fmt/format.h>

#include "command.hpp"
#include "console.hpp"
#include "study_flags.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/scan/job.hpp"
#include "tolsmith/study/input.hpp"

namespace tolsmith::cli {
namespace {

// The PMI of a model with no solids can still be listed.
std::pair<ToleranceJob, Review> reviewed(const Arguments& arguments) {
  const std::filesystem::path path = arguments.text("MODEL");
  std::optional<Study> study;
  if (arguments.has("--study")) study = read_study(arguments.text("--study"), arguments.text("--encoding"));
  SimulationOptions simulation = simulation_options(arguments);
  Progress progress("Reading");
  try {
    const Model model = read_model(path, showing(progress));
    progress.start("Reviewing");
    if (study) study->model = std::filesystem::absolute(path);
    Study asked = study ? *study : carried_study(model).value_or(Study());
    asked.zones = asked.zones || arguments.has("--zones");
    const ToleranceJob job(std::move(asked), model);
    simulation.progress = [&](double fraction) { progress.show("Simulating", fraction); };
    return {job, job.review(simulation)};
  } catch (const Error& error) {
    if (error.code() != "no-solids" || study) throw;
    return {ToleranceJob(Study{.source = path}), review_without_solids(path, error)};
  }
}

int run_review(const Arguments& arguments) {
  const Units units = parse_units(arguments.text("--units", "mm"), "--units");
  auto [job, review] = reviewed(arguments);
  if (arguments.has("--units")) {
    if (review.today && units != review.units) {
      throw Error(Fault::input, "usage", "--units is only for a model with no requirement: a study sets its own.");
    }
    review.units = units;
  }
  std::string wrote;
  if (arguments.has("--out")) {
    const Progress progress("Writing");
    const Written written = job.write(review, arguments.text("--out"), {!arguments.has("--no-report")});
    wrote = '\n' + wrapped("", fmt::format("Wrote {} in {}", listed(written.names), arguments.text("--out")));
  }
  print(arguments.has("--json") ? to_json(review)
                                : to_terminal(review, {arguments.has("--details"), wants_colour()}) + wrote);
  print_warnings(review.warnings);
  return review.passes() ? 0 : static_cast<int>(Fault::requirement);
}

}  // namespace

Command review_command() {
  return {"review", "List a model's tolerances, and check them against the requirements",
          with_simulation_parameters(
              {{"MODEL", "", "A STEP file, such as an annotated.step"},
               {"--study", "FILE", "The requirements (default: the study that the model carries)"},
               {"--zones", "", "Require a tolerance for each tilt and eccentricity, as zones = true does"},
               {"--out", "DIR", "Also write review.json and report.html there"},
               {"--json", "", "Print the review or the error as JSON, and nothing else"},
               {"--no-report", "", "Write no HTML report"},
               {"--details", "", "Cut no name short"},
               {"--units", "mm|inch", "With no requirement: the unit in which to list the PMI (default: mm)"},
               {"--encoding", "NAME", "The study's code page, such as windows-1251, if it is not Unicode"}}),
          run_review};
}

}  // namespace tolsmith::cli
