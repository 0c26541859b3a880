#include <fmt/format.h>

#include "console.hpp"
#include "study_flags.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith::cli {
namespace {

std::pair<Review, Written> analysed(const Arguments& arguments) {
  SimulationOptions simulation = simulation_options(arguments);
  Progress progress("Reading");
  ToleranceJob job = input_job(arguments, arguments.text("--out"), LimitsAre::optional, progress);
  if (!job.has_study()) {
    throw Error(Fault::input, "usage",
                fmt::format("{} carries no study, so there is no requirement to analyse. Give a study that names it; "
                            "`tolsmith scan` proposes one.",
                            arguments.text("INPUT")));
  }
  job.change(with_flags(arguments, job.study()));
  progress.start("Analysing");
  simulation.progress = [&](double fraction) { progress.show("Simulating", fraction); };
  Review review = job.analyse(simulation);
  progress.start("Writing");
  Written written =
      arguments.has("--out") ? job.write(review, arguments.text("--out"), {!arguments.has("--no-report")}) : Written();
  return {std::move(review), std::move(written)};
}

int run_analyse(const Arguments& arguments) {
  const auto [review, written] = analysed(arguments);
  const std::string wrote =
      written.names.empty()
          ? ""
          : '\n' + wrapped("", fmt::format("Wrote {} in {}", listed(written.names), arguments.text("--out")));
  print(arguments.has("--json") ? to_json(review)
                                : to_terminal(review, {arguments.has("--details"), wants_colour()}) + wrote);
  print_warnings(review.warnings);
  print_warnings(written.warnings);
  return review.passes() ? 0 : static_cast<int>(Fault::requirement);
}

}  // namespace

Command analyse_command() {
  return {"analyse", "Show what the given tolerances stack up to, and on a fail the cheapest repair",
          with_study_parameters(with_simulation_parameters(
              {{"INPUT", "", "A stack-up sheet (.csv, .xlsx or .ods), a study (.toml), or an annotated.step"},
               {"--out", "DIR", "Also write stackup.xlsx, tolerances.csv, report.html and result.json there"},
               {"--json", "", "Print the analysis or the error as JSON, and nothing else"},
               {"--details", "", "Cut no name short"},
               {"--no-report", "", "Write no HTML report"}})),
          run_analyse};
}

}  // namespace tolsmith::cli
