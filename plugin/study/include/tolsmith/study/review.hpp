// Checks the tolerances that a model carries against a study's requirements. docs/review.md describes the rules.
//
//   const Model model = read_model("annotated.step");
//   const Review found = review(model, carried_study(model));
//   if (!found.passes()) std::cout << to_terminal(found);
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "tolsmith/geometry/pmi.hpp"
#include "tolsmith/study/render.hpp"
#include "tolsmith/study/result.hpp"

namespace tolsmith {

enum class Outcome {
  pass,
  fail,
  incomplete,  // the tolerances that are there leave room, but one is missing or in doubt; this is no pass
};
inline constexpr std::array<std::string_view, 3> outcome_names{"pass", "fail", "incomplete"};

// A dimension as a repair has it.
struct Change {
  std::size_t dimension = 0;  // index in Review::today's
  double nominal = 0;
  Deviations deviations;
};

struct Repair {
  std::vector<Change> changes;
  double cost = 0;   // the minutes that it adds to each assembly
  std::string text;  // one sentence
};

// Dimensions are indices in Review::today's.
struct RequirementCheck {
  Outcome outcome = Outcome::pass;
  double margin = 0;  // the requirement's ± less the stack's, in its unit; negative on a fail
  std::vector<std::size_t> untoleranced;
  std::vector<std::size_t> culprits;  // on a fail, those most to blame, the worst first
  std::string finding;                // a sentence or two that name them
  std::vector<std::string> doubts;    // PMI that bears on the chain and is not counted
  std::vector<Repair> repairs;        // on a fail, the cheapest first; for the first 20 requirements that fail
};

struct Review {
  std::string model;  // the file's name; empty in the analysis of a study that has none
  Units units = Units::mm;
  std::string verdict;  // one sentence
  Pmi pmi;

  // The chains at the tolerances in the file; unset if there is no requirement. A dimension's `deviations` are the
  // file's, `tolerance` and `suggested` their half-width (0 if it has none), and both costs what that costs. It is
  // `fixed` only if it is bought or play. `suggested_cost` is today's cost, and `methods` is empty. A requirement's
  // `tolerance` is negative if its mean lies outside its limits.
  std::optional<Result> today;
  std::vector<RequirementCheck> checks;  // one for each of today's requirements

  // With every tolerance of the model released. Match dimensions by id. Unset if even that cannot meet the study.
  std::optional<Result> reallocated;
  // Today's cost less the reallocation's, in minutes per assembly; negative where tolerances must be tightened. Unset
  // without a reallocation, and if a dimension has no tolerance.
  std::optional<double> saving;
  std::string saving_verdict;  // one sentence; empty if there is no requirement

  std::vector<Warning> warnings;  // all of them, today's included

  bool is_analysis = false;  // analyse() made it

  bool passes() const;
};

// The study that `allocate` left in the model, if any. Throws Error "bad-study" if it is damaged or of a later format.
std::optional<Study> carried_study(const Model& model);

// With no study, or no requirement in it, only lists the PMI. Throws what measure_stackups() throws.
Review review(const Model& model, const std::optional<Study>& study, const SimulationOptions& simulation = {});

// The same for any study: with its model's tolerances if it has one, and otherwise with those that are typed, which are
// then not reallocated. A requirement with no limits passes.
Review analyse(const Study& study, const std::optional<Model>& model, const SimulationOptions& simulation = {});

// Lists the semantic PMI of a file that read_model() refused for having no solids. Throws `refusal` if it has none.
Review review_without_solids(const std::filesystem::path& path, const Error& refusal);

std::string to_terminal(const Review& review, const TerminalOptions& options = {});
std::string to_json(const Review& review);

}  // namespace tolsmith
