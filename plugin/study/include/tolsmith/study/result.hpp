// Everything that a front end shows, as a plain value. docs/results.md describes each field.
//
//   for (const Link& link : result.requirements[0].chain) show(result.dimensions[link.dimension].suggested);
//
// A figure is in the unit of its dimension or requirement, an area in cm², and a cost in minutes per assembly.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tolsmith/core/comparison.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/simulation.hpp"
#include "tolsmith/study/stackups.hpp"

namespace tolsmith {

// Who set a tolerance.
enum class ToleranceSource {
  allocated,
  study,       // also a play, which the clearance sets
  model,       // the designer's PMI
  suggestion,  // in a review: PMI that an earlier allocation wrote
  none,        // in a review: it has no tolerance
  usual,       // what such a bought or unmachined part, or a setting, usually holds
  fit,         // the ISO 286 class that suits what a shaft or a hole does
};
inline constexpr std::array<std::string_view, 7> tolerance_source_names{"allocated", "study", "model", "suggestion",
                                                                        "none",      "usual", "fit"};

struct DimensionResult : StackupDimension {
  double area = 0;                      // 0 if it is fixed and none is given
  std::optional<FeatureClass> feature;  // likewise unset
  Material material;
  Distribution distribution = Distribution::normal;
  std::optional<double> min_tolerance, max_tolerance;

  bool fixed = false;
  double tolerance = 0;   // ±: the exact optimum, or a fixed tolerance's half-width
  double suggested = 0;   // ±: for the drawing
  Deviations deviations;  // ±suggested, or those of the fixed tolerance
  std::string iso_class;  // if a class fixed it
  std::optional<int> grade;
  double cost = 0, suggested_cost = 0;
  bool assumed = false;  // its fixed tolerance was assumed, or that of a requirement that it is allocated for

  std::optional<Geometric> geometric;  // the form that the study asks for
  double geometric_share = 0.5;

  ToleranceSource source = ToleranceSource::allocated;
  std::optional<bool> release;  // what its part's and its own settings say
  std::string drawn;            // the model's PMI that sets it, in words
  std::string basis;            // where a usual tolerance comes from: "ISO 492, normal class"

  // A zone's tolerances are values of its frame, either way. A size has a frame if it is drawn in its geometric form.
  std::optional<PartDimension> frame;
  std::vector<std::string> datums;                    // the letters of that frame's
  std::vector<std::vector<std::size_t>> datum_faces;  // for each, its faces' numbers

  double cpk = 1;
  bool area_assumed = false;
  std::optional<double> expansion;  // in 10⁻⁶/K; set if the study has a temperature range
};

// A dimension's part in a requirement.
struct Link {
  std::size_t dimension = 0;  // index in Result::dimensions
  // Over its independent uses: the root sum of squares, or in a worst-case stack the sum of absolute values; with the
  // sign of their sum.
  double sensitivity = 0;
  double error = 0;  // of the finite differences
  std::size_t uses = 0;
  double share = 0;       // of the stack, at the suggested values
  bool in_rival = false;  // only a rival has it, so it has no share of the main chain's stack
};

// One way by which the parts came to be carried in a simulation.
struct Support {
  std::vector<std::string> instance_names;
  std::optional<std::size_t> chain;  // 0 for the main chain, and i + 1 for rival i; unset if it is not toleranced
  std::uint64_t samples = 0, rejects = 0;
};

// A simulation that seats the parts round the chain anew for each sample, with all their sizes varying.
struct SeatedRun {
  Simulation run;
  std::size_t parts = 0;
  std::vector<Support> supports;  // the commonest first
};

// What a study's range of temperature does to a requirement.
struct Thermal {
  TemperatureRange range;
  Limits limits;                         // which must hold over the range
  double cold_shift = 0, hot_shift = 0;  // of the mean
  Deviations shifts;                     // the least and the greatest, which a curved response may have between those

  // Those that an assembly must keep at 20 °C.
  Limits narrowed() const {
    const auto less = [](std::optional<double> limit, double shift) {
      return limit ? std::optional(*limit - shift) : limit;
    };
    return {less(limits.min, shifts.lower), less(limits.max, shifts.upper)};
  }
};

struct RequirementResult {
  std::string name;
  RequirementKind kind = RequirementKind::distance;
  std::string unit;
  Stack stack = Stack::statistical;
  bool assumed = false;

  double nominal = 0;
  double mean = 0;       // the nominal, shifted by one-sided tolerances
  Limits limits;         // at 20 °C; see `thermal`
  double tolerance = 0;  // ±: from the mean to the nearer limit; infinite if there is none
  std::vector<Link> chain;

  // At the suggested values.
  double stack_up = 0;  // ±, to set against `tolerance`
  Analysis analysis;
  std::optional<double> linearity_error;  // unset if the response is undefined within the tolerances
  std::optional<Simulation> simulation;
  // What a simulation takes: the true response and its arguments, in order along the chain. For each argument, its
  // index in Result::dimensions; unset if it has no effect.
  std::shared_ptr<const Response> response;
  std::vector<Scatter> inputs;
  std::vector<std::optional<std::size_t>> input_dimensions;

  double price = 0;                        // -dC/d(ln tolerance)
  Loosening loosening;                     // by 10 %
  std::optional<SavingEstimate> estimate;  // for a statistical stack taken alone, with something to allocate

  std::optional<Route> route;
  std::vector<std::string> assumptions;

  double overshoot = 0;        // worst case: how far a curved response passes the limits that its linear stack keeps
                               // (infinite where it is undefined at some sizes)
  bool by_worst_case = false;  // it is statistical, but `stack_up` is its worst case, which is smaller and fits
  bool met = true;             // by its rivals too

  // The other paths that may carry the parts, each as a requirement of its own with the limits that it could pass.
  // `analysis.reject_rate` has their rejects too.
  std::vector<RequirementResult> rivals;
  Side side = Side::both;            // of a rival
  double miss = 0;                   // of a near rival
  std::optional<SeatedRun> seating;  // unset where the parts can be seated in only one way

  std::optional<Thermal> thermal;
  std::optional<double> about_mean;  // the ± that was asked for, if its limits follow its mean
  std::optional<double> target_cpk;

  // As they were asked for, which is over the whole range of temperature.
  const Limits& stated_limits() const { return thermal ? thermal->limits : limits; }

  // Those of the chain, and then each that only rivals have.
  std::vector<Link> links() const {
    std::vector<Link> all = chain;
    for (const RequirementResult& rival : rivals) {
      for (const Link& link : rival.chain) {
        if (std::ranges::count(all, link.dimension, &Link::dimension) > 0) continue;
        all.push_back({link.dimension, link.sensitivity, link.error, link.uses, 0, true});
      }
    }
    return all;
  }

  // The placed parts of its chain and its rivals.
  std::vector<std::size_t> instances() const {
    std::vector<std::size_t> all = route ? route->instances : std::vector<std::size_t>();
    for (const RequirementResult& rival : rivals) {
      for (const std::size_t instance : rival.instances()) add_once(all, instance);
    }
    return all;
  }
};

struct MethodResult : RuleComparison {
  std::string name;  // "optimal", or one of rule_names
};

// How close to the best the allocation in standard grades is.
struct GradeSearchResult {
  double bound = 0;
  bool complete = true;
};

// A distance that a chain needs, but that the model's PMI gives only as a sum or difference of others.
struct IndirectDimension {
  std::string direct;            // its id; it is not among the result's dimensions
  std::vector<std::string> via;  // their ids
  std::optional<double> saving;  // of dimensioning it directly, in minutes
};

// A play that is half of the greatest clearance between two diameters. The indices are in Result::dimensions.
struct ResultFit {
  std::size_t hole = 0, pin = 0, play = 0;
  double growth = 0;  // of the clearance, at the temperature that makes it greatest
};

struct Result {
  std::string study, model;  // the files' names; either may be empty
  Units units = Units::mm;
  double inflation = 0, shop_rate = 0, volume = 0;
  CostModel cost_model;

  std::vector<DimensionResult> dimensions;
  std::vector<std::string> without_effect;  // ids of dimensions that got no tolerance, since nothing depends on them
  std::vector<RequirementResult> requirements;

  std::vector<MethodResult> methods;  // the optimum, then the three rules; all at exact values
  double suggested_cost = 0;
  double duality_gap = 0;  // no allocation is cheaper than the optimum by more than this
  std::optional<GradeSearchResult> grades;
  std::string verdict;  // one sentence on whether optimising pays

  std::vector<std::string> assumptions;  // a sentence each; the requirements have their own
  std::vector<Warning> warnings;

  std::vector<IndirectDimension> indirect;
  std::string study_text, cost_model_text;  // as annotated.step carries them; empty without a model
  // What was solved: a variable for each dimension, and a budget for each requirement before any others.
  AllocationProblem problem;
  std::vector<PartRole> parts;  // of the model, and then its sub-assemblies
  std::vector<ResultFit> fits;

  // What `minutes` on each assembly come to over the volume.
  double money(double minutes) const { return minutes * shop_rate / 60 * volume; }
};

}  // namespace tolsmith
