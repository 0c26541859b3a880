#include "tolsmith/scan/job.hpp"

#include <fmt/format.h>

#include <fstream>
#include <iterator>

#include "chain_terms.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/report/report.hpp"
#include "tolsmith/study/pipeline.hpp"

namespace tolsmith {
namespace {

[[noreturn]] void refuse_empty_scan(const Proposal& proposal) {
  const std::string model = proposal.model.paths().front().string();
  if (proposal.undetermined.empty()) {
    const Roles& roles = proposal.scan.roles;
    if (roles.units.size() == 1 && roles.units[0].instances.size() == roles.unit_of.size()) {
      throw Error(Fault::requirement, "nothing-found",
                  fmt::format("the whole model is taken as one bought unit, {}, and nothing inside one is scanned. If "
                              "you make it, write a study that names the faces and gives it role = \"made\".",
                              toml_string(roles.units[0].name)))
          .at(model);
    }
    throw Error(Fault::requirement, "nothing-found",
                fmt::format("no two parts have facing planes within {} mm, and no shaft is in a hole. Raise "
                            "--max-gap, or write a study that names the faces.",
                            decimal(proposal.options.max_gap)))
        .at(model);
  }
  const ScanFinding& first = proposal.scan.undetermined.front();
  throw Error(Fault::requirement, "undetermined",
              fmt::format("the contacts determine none of its {} gaps. For {}: {}. `tolsmith scan` lists them all; "
                          "switch one on in its study, and `allocate` prints the [[joint]] lines that it needs.",
                          count_findings(proposal.scan).undetermined, toml_string(first.measure.name), first.reason))
      .at(model);
}

std::string free_study_name(const std::filesystem::path& folder, const std::string& text) {
  for (int serial = 1;; ++serial) {
    std::string name = serial == 1 ? "study.toml" : fmt::format("study-{}.toml", serial);
    std::error_code ignored;
    if (!std::filesystem::exists(folder / name, ignored)) return name;
    if (!std::filesystem::is_regular_file(folder / name, ignored)) continue;
    std::ifstream file(folder / name, std::ios::binary);
    if (std::string(std::istreambuf_iterator<char>(file), {}) == text) return name;
  }
}

Written write_files(std::vector<OutputFile>& files, const std::filesystem::path& folder, const ToleranceJob& job) {
  std::vector<Warning> warnings = spare_edited_workbook(folder, files);
  write_outputs(folder, files, input_paths(job.study(), job.model()));
  Written written{.json = files.back().text};
  written.warnings = std::move(warnings);
  for (const OutputFile& file : files) written.names.push_back(file.name);
  return written;
}

}  // namespace

ToleranceJob::ToleranceJob(Study study, std::optional<Model> model, JobOptions options)
    : options_(std::move(options)), study_(std::move(study)), model_(std::move(model)) {
  if (!model_) model_ = keeping(study_.warnings, [&] { return read_study_model(study_, options_.reading); });
  options_.scan.folder = options_.folder;
}

ToleranceJob::ToleranceJob(const std::filesystem::path& input, const JobOptions& options)
    : ToleranceJob(is_step_path(input) ? Study{.model = input, .units = options.scan.units}
                                       : read_study(input, options.encoding),
                   is_step_path(input) ? std::optional(read_model(input, options.reading)) : std::nullopt, options) {
  if (!is_step_path(input)) return;
  std::optional<Study> carried = carried_study(*model_);
  has_study_ = carried.has_value();
  if (carried) study_ = std::move(*carried);
}

void ToleranceJob::change(Study study, bool same_chains) {
  study_ = std::move(study);
  has_study_ = true;
  if (!same_chains) stackups_.reset();
}

const Proposal& ToleranceJob::scan(std::optional<double> max_gap) {
  if (!model_) throw study_.origin.error({}, "there is no model to scan. Add model = \"FILE.step\" at the top.");
  options_.scan.units = study_.units;
  options_.scan.max_gap = max_gap.value_or(options_.scan.max_gap);
  if (!scan_ || scan_->options.max_gap != options_.scan.max_gap) scan_ = propose_study(*model_, options_.scan);
  return *scan_;
}

void ToleranceJob::adopt_scan(bool saved) {
  if (scan().ranked.empty()) keeping(model_->warnings(), [&] { refuse_empty_scan(*scan_); });
  const std::string text = to_toml(*scan_);
  if (saved) new_study_ = {free_study_name(options_.folder, text), text};
  change(parse_study(text, saved ? options_.folder / new_study_->name : "scan"));
  study_.model = std::filesystem::absolute(model_->paths().front());
  for (const ScanFinding& finding : scan_->scan.undetermined) {
    if (!finding.code.empty())
      study_.warnings.push_back(
          {finding.code, fmt::format("{} is left out: {}.", toml_string(finding.measure.name), finding.reason)});
  }
  study_.source.clear();  // it is an output, not an input
}

const Stackups& ToleranceJob::measure() {
  if (!stackups_) stackups_ = measure_stackups(study_, model_);
  return *stackups_;
}

Result ToleranceJob::allocate(const SimulationOptions& simulation) {
  return tolsmith::allocate(study_, measure(), simulation);
}

Review ToleranceJob::review() const { return review({}); }

Review ToleranceJob::review(const SimulationOptions& simulation) const {
  return tolsmith::review(model_.value(), study_, simulation);
}

Review ToleranceJob::analyse(const SimulationOptions& simulation) const {
  return tolsmith::analyse(study_, model_, simulation);
}

Written ToleranceJob::write(Result result, const std::filesystem::path& folder, const WriteOptions& options) const {
  if (!options.carried_study) result.study_text.clear();
  std::vector<OutputFile> files =
      options.report ? output_files_with_report(result, model_) : output_files(result, model_);
  if (new_study_) files.insert(files.begin(), *new_study_);
  Written written = write_files(files, folder, *this);
  extend(written.warnings, stale_outputs(folder, files));
  return written;
}

Written ToleranceJob::write(const Review& review, const std::filesystem::path& folder,
                            const WriteOptions& options) const {
  std::vector<OutputFile> files;
  if (review.is_analysis)
    files = {{"stackup.xlsx", to_workbook(*review.today)}, {"tolerances.csv", to_csv(*review.today)}};
  if (options.report) files.push_back({"report.html", report_page(review, model_)});
  files.push_back({review.is_analysis ? "result.json" : "review.json", to_json(review)});
  Written written = write_files(files, folder, *this);
  if (review.is_analysis) extend(written.warnings, stale_outputs(folder, files));
  return written;
}

bool is_step_path(const std::filesystem::path& path) {
  const std::string ending = lower_case(path.extension().string());
  return ending == ".step" || ending == ".stp" || ending == ".stpz" || ending == ".p21";
}

Job open_job(const std::filesystem::path& input, const JobOptions& options) {
  ToleranceJob job(input, options);
  if (!job.has_study()) job.adopt_scan();
  return {job.study(), job.model(), job.new_study()};
}

}  // namespace tolsmith
