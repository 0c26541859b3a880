#include <fmt/core.h>

#include <algorithm>

#include "command.hpp"
#include "console.hpp"
#include "scan.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/scan/job.hpp"
#include "tolsmith/study/input.hpp"
#include "tolsmith/study/render.hpp"
#include "tolsmith/study/tables.hpp"

namespace tolsmith::cli {
namespace {

Study table_study(const std::filesystem::path& input, const Arguments& arguments) {
  if (!arguments.has("--tolerance")) {
    throw Error(
        Fault::input, "usage",
        fmt::format("{} is a table, which does not say what its stack must hold. Add --tolerance T.", input.string()));
  }
  Requirement requirement{.stack = arguments.has("--worst-case") ? Stack::worst_case : Stack::statistical};
  set_tolerance(requirement, arguments.text("--tolerance"), "--tolerance");
  if (requirement.tolerance.value_or(1) <= 0) throw Error(Fault::input, "bad-study", "--tolerance must be positive.");
  return read_table(input, requirement,
                    {parse_units(arguments.text("--units", "mm"), "--units"), arguments.text("--encoding")});
}

void refuse_flags(const Arguments& arguments, std::initializer_list<const char*> flags, std::string_view only_for) {
  for (const char* flag : flags) {
    if (!arguments.has(flag)) continue;
    throw Error(Fault::input, "usage",
                fmt::format("{} is only for {}, which {} is not. Say it in a study instead.", flag, only_for,
                            arguments.text("INPUT")));
  }
}

ToleranceJob input_job(const Arguments& arguments, const std::filesystem::path& folder) {
  const std::filesystem::path input = arguments.text("INPUT");
  const std::string extension = lower_case(input.extension().string());
  const bool model = is_step_path(input);
  if (!model) refuse_flags(arguments, {"--max-gap", "--top"}, "a STEP file");
  if (extension == ".csv" || extension == ".tsv" || (extension != ".toml" && !model && arguments.has("--tolerance"))) {
    return ToleranceJob(table_study(input, arguments));
  }
  refuse_flags(arguments, {"--tolerance", "--worst-case"}, "a CSV table");
  if (!model) refuse_flags(arguments, {"--units"}, "a CSV table or a STEP file");
  return {input, {folder, arguments.text("--encoding"), proposal_options(arguments)}};
}

Study with_flags(const Arguments& arguments, Study study) {
  study.inflation = arguments.positive("--inflation").value_or(study.inflation);
  study.shop_rate = arguments.positive("--shop-rate").value_or(study.shop_rate);
  study.volume = arguments.positive("--volume").value_or(study.volume);
  study.standard_grades = study.standard_grades || arguments.has("--standard-grades");
  study.zones = study.zones || arguments.has("--zones");
  if (arguments.has("--cost-model")) {
    study.cost_model = std::filesystem::absolute(arguments.text("--cost-model"));
    study.cost_model_text.clear();
  }
  return study;
}

std::pair<Result, Written> allocated(const Arguments& arguments, const std::filesystem::path& folder) {
  SimulationOptions simulation{
      arguments.count("--simulate", 2).value_or(0), arguments.count("--seed", 0).value_or(1),
      static_cast<unsigned>(std::min<std::uint64_t>(arguments.count("--threads").value_or(0), 1024))};
  Progress progress("Reading");
  ToleranceJob job = input_job(arguments, folder);
  progress.start("Scanning");
  if (!job.has_study()) job.adopt_scan();
  job.change(with_flags(arguments, job.study()));
  progress.start("Finding the chains");
  job.measure();
  progress.start("Allocating");
  simulation.progress = [&](double fraction) { progress.show("Simulating", fraction); };
  Result result = job.allocate(simulation);
  progress.start("Writing");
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
  return {"allocate",
          "Find the cheapest tolerances that meet a study's requirements",
          {{"INPUT", "", "A study (.toml), a table of one chain (.csv), or a STEP file, which is scanned"},
           {"--out", "DIR", "Where to write the results (default: tolsmith-out)"},
           {"--json", "", "Print the result or the error as JSON, and nothing else"},
           {"--details", "", "Also print each dimension by each method, the savings and the contacts"},
           {"--no-report", "", "Write no HTML report"},
           {"--no-carried-study", "", "Keep the study, with its shop rate and volume, out of annotated.step"},
           {"--zones", "", "Count and allocate tilt and eccentricity, as zones = true does"},
           {"--standard-grades", "", "Suggest only ISO 286 grades"},
           {"--simulate", "N", "Check the result with N Monte Carlo samples of each requirement"},
           {"--seed", "N", "The simulation's seed (default: 1)"},
           {"--threads", "N", "The simulation's threads (default: all cores)"},
           {"--cost-model", "FILE", "Use this cost model"},
           {"--inflation", "C", "The factor on statistical stacks (default: the study's, or 1.2)"},
           {"--shop-rate", "RATE", "Money per hour of machining (default: the study's, or 60)"},
           {"--volume", "N", "How many assemblies are made (default: the study's, or 1)"},
           {"--tolerance", "T", "For a table: the ± that its stack must hold"},
           {"--worst-case", "", "For a table: stack it worst case, not statistically"},
           {"--units", "mm|inch", "For a table or a STEP file: the unit of length (default: mm)"},
           {"--max-gap", "LENGTH", "For a STEP file: the widest gap to look for (default: 3 mm)"},
           {"--top", "N", "For a STEP file: the most requirements to allocate (default: 5)"},
           {"--encoding", "NAME", "The input's code page, such as windows-1251, if it is not Unicode"}},
          run_allocate};
}

}  // namespace tolsmith::cli
