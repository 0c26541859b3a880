// A model, read once, with the study that is being edited and what follows from it.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "tolsmith/scan/job.hpp"

namespace tolsmith::draw {

// How far an edit reaches.
enum class Edit {
  values,   // tolerances, limits or materials: the chains stay
  faces,    // a requirement, a joint, a role, a fastener or the counting of zones is new
  removal,  // one is gone
};

class Session {
 public:
  // A study and its model, allocated; a plain model, scanned and allocated; or an annotated one, reviewed. Throws if
  // there is no model to show. Any later trouble is the session's fault(). A model that carries no study takes `units`,
  // and gets its likeliest requirements only if `scanned`.
  Session(const std::filesystem::path& input, Units units, bool scanned);

  const std::filesystem::path& input() const { return input_; }
  const Model& model() const { return *job_.model(); }
  const Study& study() const { return job_.study(); }
  bool unsaved() const { return unsaved_; }

  // At most one of these three is set.
  const std::optional<Result>& allocation() const { return allocation_; }
  const std::optional<Review>& review() const { return review_; }
  const std::optional<Error>& fault() const { return fault_; }
  // Of the allocation, the review, the fault or else the model; and on what the last edit dropped.
  std::vector<Warning> warnings() const;
  // Those of the fault, the best first, and then those of the warnings.
  std::vector<Fix> fixes() const;
  // In the allocation or the review; 0 if there is none.
  std::size_t rival_count(const std::string& requirement) const;
  const Roles& roles() const { return roles_; }

  // Takes the study and allocates it. An edit that is itself bad input throws, and changes nothing. One that leaves a
  // requirement undetermined or infeasible is kept, as the fault, since a joint or a tolerance may follow.
  void edit(Study study, Edit reach);
  void allocate();
  void review_model();

  // The last scan, made now if there is none, or none as wide as `max_gap` (in the study's units).
  const Proposal& scan(std::optional<double> max_gap = std::nullopt);
  const std::optional<Proposal>& last_scan() const { return job_.last_scan(); }

  void save_study(const std::filesystem::path& path);
  // The files that `tolsmith allocate` or `tolsmith review` writes. Returns what to tell the user.
  std::string export_to(const std::filesystem::path& folder) const;

 private:
  void start_from_model(bool scanned);
  void forget_outcome();
  void run_pipeline(bool chains_changed);

  std::filesystem::path input_;
  ToleranceJob job_;
  bool unsaved_ = false;
  Roles roles_;
  std::optional<Result> allocation_;
  std::optional<Review> review_;
  std::optional<Error> fault_;
  std::vector<Warning> dropped_;
};

// Its joints and dimensions.
Study additions_of(const Fix& fix);

// Those of the study's cost model.
std::vector<std::string> material_names(const Study& study);

// A scan's findings, each with its requirement: the determined ones, and then the others.
using Finding = std::pair<const ScanFinding*, const Requirement*>;
std::vector<Finding> findings_of(const Proposal& proposal);

// The result with the tolerances, costs and shares of one of its methods in place of the suggested ones.
Result by_method(Result result, std::size_t method);

}  // namespace tolsmith::draw
