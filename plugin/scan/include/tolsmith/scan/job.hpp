// The one job behind every front end: open, scan, measure, solve and write.
//
//   ToleranceJob job("gearbox.step", {.folder = "out"});
//   if (!job.has_study()) job.adopt_scan();
//   job.write(job.allocate(), "out");
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "tolsmith/scan/proposal.hpp"
#include "tolsmith/study/output.hpp"
#include "tolsmith/study/review.hpp"

namespace tolsmith {

struct JobOptions {
  std::filesystem::path folder;  // where the outputs will go
  std::string encoding;          // of a study; see read_text_file
  ProposalOptions scan;          // for a model
  ReadOptions reading;
};

struct WriteOptions {
  bool report = true;
  bool carried_study = true;  // whether annotated.step carries the study
};

struct Written {
  std::vector<std::string> names;  // of the files
  std::string json;                // the text of result.json or review.json
  std::vector<Warning> warnings;   // of files that an earlier run left there
};

// It keeps what each step finds until the study changes, and is cheap to copy. Each step throws Error.
class ToleranceJob {
 public:
  // Opens a study and its model, or a model and any study that it carries.
  ToleranceJob(const std::filesystem::path& input, const JobOptions& options);
  // The study's model is read unless it is given.
  explicit ToleranceJob(Study study, std::optional<Model> model = {}, JobOptions options = {});

  const std::optional<Model>& model() const { return model_; }
  // For a model that carries none, an empty study of it.
  const Study& study() const { return study_; }
  bool has_study() const { return has_study_; }
  // `same_chains`: it differs only in what stackups.hpp says needs no new measurement.
  void change(Study study, bool same_chains = false);

  // The last scan, made now if there is none, or none of that `max_gap` (in mm).
  const Proposal& scan(std::optional<double> max_gap = {});
  const std::optional<Proposal>& last_scan() const { return scan_; }
  // Takes the scan's study. Throws Error "undetermined" or "nothing-found" if that has nothing to allocate.
  // `saved`: whether it becomes new_study(), which a host that saves the study itself does not want.
  void adopt_scan(bool saved = true);
  // The adopted study, which is written with the outputs; see Job.
  const std::optional<OutputFile>& new_study() const { return new_study_; }

  const Stackups& measure();
  Result allocate(const SimulationOptions& simulation = {});
  Review review() const;
  Review review(const SimulationOptions& simulation) const;
  Review analyse(const SimulationOptions& simulation = {}) const;

  // All of the files or none, and never over an input.
  Written write(Result result, const std::filesystem::path& folder, const WriteOptions& options = {}) const;
  Written write(const Review& review, const std::filesystem::path& folder, const WriteOptions& options = {}) const;

 private:
  JobOptions options_;
  Study study_;
  bool has_study_ = true;
  std::optional<Model> model_;
  std::optional<Proposal> scan_;
  std::optional<OutputFile> new_study_;
  std::optional<Stackups> stackups_;
};

struct Job {
  Study study;
  std::optional<Model> model;
  // A study that came from a scan, to be written with the outputs. It is "study.toml", unless the folder has another
  // by that name, which may have been edited.
  std::optional<OutputFile> new_study;
};

// Whether the path has the ending of a STEP file, in any letter case.
bool is_step_path(const std::filesystem::path& path);

// A ToleranceJob as it is once opened, and scanned if it has no study.
Job open_job(const std::filesystem::path& input, const JobOptions& options);

}  // namespace tolsmith
