#include "scan.hpp"

#include "console.hpp"
#include "study_flags.hpp"
#include "tolsmith/scan/job.hpp"
#include "tolsmith/study/input.hpp"
#include "tolsmith/study/render.hpp"

namespace tolsmith::cli {
namespace {

int run_scan(const Arguments& arguments) {
  ProposalOptions options = proposal_options(arguments);
  std::error_code ignored;
  const std::filesystem::path output = std::filesystem::canonical("/dev/stdout", ignored);
  if (output.extension() == ".toml") options.folder = output.parent_path();
  std::optional<Progress> progress("Reading");
  ToleranceJob job(Study{.units = options.units}, read_model(arguments.text("MODEL"), showing(*progress)),
                   {options.folder, {}, options});
  progress->start("Scanning");
  const Proposal& proposal = job.scan();
  progress.reset();
  print(arguments.has("--json") ? to_json(proposal) : to_toml(proposal));
  print_warnings(proposal.model.warnings());
  return 0;
}

}  // namespace

ProposalOptions proposal_options(const Arguments& arguments) {
  ProposalOptions options{.units = parse_units(arguments.text("--units", "mm"), "--units")};
  if (const std::optional<double> gap = arguments.positive("--max-gap"))
    options.max_gap = *gap * millimetres_per(options.units);
  options.top = arguments.count("--top").value_or(options.top);
  return options;
}

Command scan_command() {
  return {"scan",
          "Find a model's gaps and fits, and print a study to edit",
          {{"MODEL", "", "A STEP file"},
           {"--json", "", "Print the findings or the error as JSON, and nothing else"},
           {"--max-gap", "LENGTH", "The widest gap to look for, in the study's units (default: 3 mm)"},
           {"--top", "N", "The most requirements to switch on (default: 5)"},
           {"--units", "mm|inch", "The study's unit of length (default: mm)"}},
          run_scan};
}

}  // namespace tolsmith::cli
