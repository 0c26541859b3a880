#include "tolsmith/study/review.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "solve/remarks.hpp"
#include "solve/repair.hpp"
#include "solve/room.hpp"
#include "solve/solve.hpp"
#include "solve/verdict.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/geometry/step_file.hpp"
#include "tolsmith/present/figures.hpp"
#include "tolsmith/present/phrases.hpp"

namespace tolsmith {
namespace {

class Checker {
 public:
  Checker(const Table& table, const Review& review, const AllocatedTolerances& record)
      : table_(table), study_(*table.study), today_(*review.today), record_(record) {
    if (!review.reallocated) return;
    for (const DimensionResult& dimension : review.reallocated->dimensions)
      better_[dimension.id] = dimension.deviations;
  }

  // The worst of its chain and its rivals.
  RequirementCheck check(std::size_t index) const {
    const RequirementResult& main = today_.requirements[index];
    RequirementCheck worst = check(index, main);
    const auto badness = [](const RequirementCheck& each) {
      return std::pair(each.outcome == Outcome::fail ? 2 : each.outcome == Outcome::incomplete ? 1 : 0, -each.margin);
    };
    std::vector<std::size_t> untoleranced = worst.untoleranced;
    auto rival = main.rivals.begin();
    for (std::size_t j = 0; j < table_.requirements.size(); ++j) {
      if (!table_.requirements[j].rival || table_.requirements[j].rival->first != index) continue;
      RequirementCheck own = check(j, *rival);
      own.finding =
          fmt::format("{} {}. {}", main.kind == RequirementKind::pattern ? "Through" : "The load may go by way of",
                      path_text(rival++->route->instance_names), own.finding);
      for (const std::size_t dimension : own.untoleranced) add_once(untoleranced, dimension);
      if (badness(own) > badness(worst)) worst = std::move(own);
    }
    worst.untoleranced = std::move(untoleranced);
    return worst;
  }

 private:
  // `index` is the chain's in the table.
  RequirementCheck check(std::size_t index, const RequirementResult& requirement) const {
    RequirementCheck check{.margin = requirement.tolerance - requirement.stack_up,
                           .doubts = table_.requirements[index].doubts};
    for (const Link& link : requirement.chain) {
      if (today_.dimensions[link.dimension].source == ToleranceSource::none)
        check.untoleranced.push_back(link.dimension);
    }
    const Verdict verdict = requirement.met ? Verdict{} : judge(table_, table_.requirements[index], table_.limits());
    const bool met = requirement.met || verdict.met();
    if (!met) check.outcome = Outcome::fail;
    if (verdict.jammed) {
      const Fit& fit = table_.fits[*verdict.jammed];
      check.margin = std::min(check.margin, fit.least_clearance(table_.limits()));
      check.culprits = {fit.pin, fit.hole};
      check.finding = jam_text(table_, fit, table_.limits()) + ", so they may not assemble.";
    } else if (!met && !verdict.stack_fits) {
      check.culprits =
          culprits(requirement, !table_.requirements[index].asked->tolerance || table_.requirements[index].rival);
      check.finding = failure(requirement, check);
    } else if (!met) {
      const bool undefined = std::isinf(verdict.overshoot);
      check.margin = undefined ? -requirement.tolerance : -verdict.overshoot;
      check.finding = fmt::format(
          "The linear stack is within the limits, but the response is curved: at the worst sizes it {}.",
          undefined ? "is undefined" : "passes them by " + with_unit(figure(verdict.overshoot), requirement.unit));
    } else {
      check.margin = std::max(check.margin, 0.0);
      check.outcome = check.untoleranced.empty() && check.doubts.empty() ? Outcome::pass : Outcome::incomplete;
      check.finding = requirement.kind == RequirementKind::pattern ? room_of(requirement, today_)
                      : std::isinf(requirement.tolerance)
                          ? fmt::format("The stack is {}.", stack_of(requirement))
                          : fmt::format("The stack is ±{} of the ±{} allowed.", figure(requirement.stack_up, 4),
                                        with_unit(figure(requirement.tolerance, 4), requirement.unit));
    }
    if (check.untoleranced.size() == requirement.chain.size() && check.outcome != Outcome::fail) check.finding.clear();
    if (!check.untoleranced.empty()) check.finding += (check.finding.empty() ? "" : " ") + omission(index, check);
    for (const std::string& doubt : check.doubts) check.finding += (check.finding.empty() ? "" : " ") + doubt;
    return check;
  }

  // What it was allocated, if it has been changed since to allow more.
  std::optional<Deviations> loosened_from(const DimensionResult& dimension) const {
    const std::optional<Deviations> before = record_.of(dimension);
    const double slack = 1e-6 * dimension.suggested;
    if (!before || dimension.source == ToleranceSource::none) return std::nullopt;
    const bool wider =
        dimension.deviations.lower < before->lower - slack || dimension.deviations.upper > before->upper + slack;
    return wider ? before : std::nullopt;
  }

  // Those that were loosened after the allocation; or else those furthest beyond what a reallocation gives them.
  std::vector<std::size_t> culprits(const RequirementResult& requirement, bool shifts_count) const {
    if (requirement.thermal && requirement.tolerance < 0) return {};
    const auto reach = [&](const Deviations& d) { return d.half_width() + (shifts_count ? std::abs(d.middle()) : 0); };
    const bool edited = std::ranges::any_of(requirement.chain, [&](const Link& link) {
      return loosened_from(today_.dimensions[link.dimension]).has_value();
    });
    std::multimap<double, std::size_t, std::greater<>> by_blame;
    for (const Link& link : requirement.chain) {
      const DimensionResult& dimension = today_.dimensions[link.dimension];
      const double fair = !edited && better_.contains(dimension.id) ? reach(better_.at(dimension.id)) : 0;
      const bool by_share = table_.assembly == nullptr && requirement.tolerance > 0;
      const double blame =
          by_share ? link.share * link.share : std::abs(link.sensitivity) * (reach(dimension.deviations) - fair);
      if (edited ? loosened_from(dimension).has_value() : blame > 1e-9) by_blame.emplace(blame, link.dimension);
    }
    std::vector<std::size_t> found;
    for (const auto& [blame, dimension] : by_blame) {
      if (edited || blame >= by_blame.begin()->first / 4) found.push_back(dimension);
    }
    return found;
  }

  std::string failure(const RequirementResult& requirement, const RequirementCheck& check) const {
    const auto shown = [&](double value) { return with_unit(figure(value, 4), requirement.unit); };
    const std::string text =
        requirement.kind == RequirementKind::pattern ? room_of(requirement, today_)
        : requirement.tolerance > 0
            ? fmt::format("The stack is ±{}, which is {} over the ±{} allowed.", figure(requirement.stack_up, 4),
                          figure(-check.margin), shown(requirement.tolerance))
            : fmt::format("The mean, {}, is not within the limits{}.",
                          with_unit(value_of(requirement.mean, requirement), requirement.unit),
                          requirement.thermal ? " at every temperature" : "");
    std::vector<std::string> named;
    for (const std::size_t index : check.culprits) {
      const DimensionResult& dimension = today_.dimensions[index];
      std::string& entry = named.emplace_back(fmt::format("{} at {}", dimension.id, limits_text(dimension)));
      if (const std::optional<Deviations> before = loosened_from(dimension)) {
        entry += fmt::format(" (it was {} at the allocation)", limits_text(dimension, *before));
      } else if (better_.contains(dimension.id)) {
        entry += fmt::format(" (a reallocation gives it {})", limits_text(dimension, better_.at(dimension.id)));
      }
    }
    return named.empty() ? text : fmt::format("{} Most to blame: {}.", text, some_of(named));
  }

  std::string omission(std::size_t index, const RequirementCheck& check) const {
    std::vector<std::string> ids;
    std::vector<double> general(today_.dimensions.size());
    bool known = check.outcome != Outcome::fail;
    for (const std::size_t i : check.untoleranced) {
      const DimensionResult& dimension = today_.dimensions[i];
      ids.push_back(dimension.id);
      general[i] = general_tolerance(study_.general_tolerance, dimension.size).value_or(0) / dimension.millimetres;
      known = known && general[i] > 0 && !dimension.is_angle() && !dimension.is_zone();
    }
    std::string text = fmt::format("There is no tolerance on {}.", some_of(ids));
    if (!known) return text;
    const Verdict verdict = judge(table_, table_.requirements[index], table_.limits(general));
    return fmt::format("{} At the general tolerance ISO 2768-{} the stack would be ±{}, which {}.", text,
                       name_in(general_class_names, study_.general_tolerance), figure(verdict.stack_up),
                       verdict.met()                          ? "would pass"
                       : verdict.stack_fits && verdict.jammed ? "fits, but a pin might not go in"
                                                              : "fails");
  }

  const Table& table_;
  const Study& study_;
  const Result& today_;
  const AllocatedTolerances& record_;
  std::map<std::string, Deviations> better_;
};

std::string review_verdict(const Study& study, const Review& review) {
  std::array<std::vector<std::string>, 3> names;  // by outcome
  bool assumed = false;
  std::vector<std::string> shifted;  // a ± is held about the mean, wherever that is
  for (std::size_t j = 0; j < review.checks.size(); ++j) {
    const RequirementResult& requirement = review.today->requirements[j];
    if (!study.requirements[j].has_limits() && review.checks[j].outcome == Outcome::pass) continue;
    names[static_cast<std::size_t>(review.checks[j].outcome)].push_back(fmt::format("\"{}\"", requirement.name));
    assumed = assumed || requirement.assumed;
    if (study.requirements[j].tolerance && !is_meant_off_nominal(requirement) &&
        std::abs(requirement.mean - requirement.nominal) > *study.requirements[j].tolerance) {
      shifted.push_back(fmt::format("\"{}\" ({}, not {})", requirement.name, decimal(requirement.mean),
                                    decimal(requirement.nominal)));
    }
  }
  const auto& [passed, failed, incomplete] = names;
  const std::string_view whose = review.model.empty() ? "the" : "the model's";
  if (review.passes() && passed.empty())
    return "No limits are given, so nothing passes or fails. Give them as min and max, or as a tolerance.";
  if (review.passes()) {
    const auto leaves_out = [](const Warning& warning) { return warning.code.starts_with("pmi-"); };
    const auto doubts_supports = [](const Warning& warning) {
      return contains(std::array<std::string_view, 5>{"may-bind", "too-many-rivals", "rival-not-counted",
                                                      "seating-disagrees", "stop-not-counted"},
                      warning.code);
    };
    return fmt::format("PASS: {} tolerances meet {}{}{}.{}{}", whose,
                       passed.size() == 1 || passed.size() < review.checks.size()
                           ? some_of(passed)
                           : fmt::format("all {} requirements", passed.size()),
                       assumed ? ", at limits that were ASSUMED" : "",
                       std::ranges::any_of(review.today->warnings, leaves_out)
                           ? "; see the warnings for PMI that is not counted in full"
                           : "",
                       shifted.empty() ? ""
                                       : fmt::format(" But the mean is further from the nominal than the tolerance for "
                                                     "{}; give min and max if that should fail.",
                                                     some_of(shifted)),
                       std::ranges::any_of(review.today->warnings, doubts_supports)
                           ? " But a support that is not counted could take the load; see the warnings."
                           : "");
  }
  const bool doubted =
      std::ranges::any_of(review.checks, [](const RequirementCheck& check) { return !check.doubts.empty(); });
  const std::string missing = fmt::format("a tolerance is {} the chain of {}.",
                                          doubted ? "missing or in doubt on" : "missing from", some_of(incomplete));
  if (failed.empty()) return "FAIL: " + missing;
  return fmt::format("FAIL: {} tolerances do not meet {}{}", whose, some_of(failed),
                     incomplete.empty() ? "." : ", and " + missing);
}

std::string saving_sentence(const Review& review) {
  const Result& today = *review.today;
  if (!review.reallocated) {
    return review.passes()
               ? "No saving is given, since ± tolerances about the model's nominal sizes cannot meet the requirements."
               : "No reallocation can meet the requirements: see the warnings.";
  }
  const auto worth = [&](double cost) {
    return fmt::format("{} minutes per assembly{}", minutes(cost),
                       today.volume == 1 ? "" : fmt::format(" ({} over the volume)", amount(today.money(cost))));
  };
  if (!review.saving)
    return fmt::format("Tolerancing every dimension at least cost takes {}.",
                       worth(review.reallocated->suggested_cost));
  if (review.passes() && *review.saving <= 5e-4 * today.suggested_cost) return "Reallocating would save nothing.";
  if (*review.saving < 0)
    return fmt::format("Reallocating would meet every requirement, for another {}.", worth(-*review.saving));
  return fmt::format("Reallocating would {}save {}, {} of today's cost.",
                     review.passes() ? "" : "meet every requirement and ", worth(*review.saving),
                     percent(*review.saving / std::max(today.suggested_cost, 1e-300)));
}

// Unset if a dimension has no tolerance. One that the reallocation must leave as it is saves nothing.
std::optional<double> saving_of(const Result& today, const Result& reallocated) {
  if (std::ranges::count(today.dimensions, ToleranceSource::none, &DimensionResult::source) > 0) return std::nullopt;
  double saving = today.suggested_cost - reallocated.suggested_cost;
  for (const DimensionResult& kept : reallocated.dimensions) {
    for (const DimensionResult& dimension : today.dimensions)
      saving -= kept.fixed && kept.id == dimension.id ? dimension.suggested_cost : 0;
  }
  return std::abs(saving) < 1e-9 * today.suggested_cost ? 0 : saving;
}

// Nothing, and a warning, if no tolerances can meet the study. Of its own warnings, a review needs only one kind.
std::optional<Result> reallocation(const Sources& sources, std::vector<Warning>& warnings) {
  try {
    Result result = allocate(sources, Purpose::reallocation, {});
    for (const Warning& warning : result.warnings) {
      if (warning.code == "indirect-dimension") warnings.push_back(warning);
    }
    return result;
  } catch (const Error& error) {
    if (error.code() != "infeasible") throw;
    warnings.push_back({error.code(), error.what()});
    return std::nullopt;
  }
}

Review listing(const std::filesystem::path& path, Pmi pmi, std::vector<Warning> warnings) {
  Review review{.model = path.filename().string(), .pmi = std::move(pmi), .warnings = std::move(warnings)};
  const std::vector<PmiItem>& items = review.pmi.items;
  const std::size_t geometric = std::ranges::count(items, PmiFamily::geometric, &PmiItem::family);
  review.verdict = fmt::format("Nothing is checked, since there is no requirement. The model has {}.",
                               items.empty() ? "no semantic PMI"
                                             : counted(items.size() - geometric, "dimension") + " and " +
                                                   counted(geometric, "geometric tolerance"));
  extend(review.warnings, pmi_warnings(review.pmi, true));
  return review;
}

void add_repairs(const Table& table, std::vector<RequirementCheck>& checks) {
  constexpr std::size_t most_repaired = 20;
  for (std::size_t j = 0, count = 0; j < checks.size() && count < most_repaired; ++j) {
    if (checks[j].outcome != Outcome::fail || !checks[j].untoleranced.empty()) continue;
    ++count;
    checks[j].repairs = repairs_for(table, j);
    if (checks[j].repairs.empty())
      checks[j].finding +=
          fmt::format(" No repair was found in one nominal, or in closer tolerances on the made parts down to IT{}.",
                      finest_machined_grade);
  }
}

// Adds all but the listing of the PMI.
void check_requirements(const Study& study, const std::optional<Model>& model, const SimulationOptions& simulation,
                        Review& found) {
  const AllocatedTolerances record = model ? allocated_tolerances(*model) : AllocatedTolerances();
  const Stackups stackups = measure_stackups(study, model);
  const ModelClaims claims = read_model_claims(study, stackups, found.pmi, &record);
  const Sources sources{study, stackups, claims};
  Table table = table_as_given(sources, Purpose::review);
  const bool reallocates = model && std::ranges::all_of(study.requirements, &Requirement::has_limits);
  if (reallocates) found.reallocated = reallocation(sources, found.warnings);
  if (found.reallocated) table.indirect = found.reallocated->indirect;  // only an allocation can tell what they cost
  const Result& today = found.today.emplace(analyse(table, simulation));
  if (found.reallocated) found.saving = saving_of(today, *found.reallocated);

  const Checker checker(table, found, record);
  for (std::size_t j = 0; j < study.requirements.size(); ++j) found.checks.push_back(checker.check(j));
  add_repairs(table, found.checks);
  found.verdict = review_verdict(study, found);
  if (reallocates) found.saving_verdict = saving_sentence(found);
  if (study.from_table && today.suggested_cost > 0)
    found.saving_verdict = "To find the cheapest, allocate with --reallocate.";

  for (const Warning& warning : std::exchange(found.warnings, today.warnings)) {
    // A model that passes needs no reallocation, so it does not matter if there is none.
    if (warning.code != "infeasible" || !found.passes()) add_once(found.warnings, warning);
  }
}

}  // namespace

bool Review::passes() const {
  return std::ranges::all_of(checks, [](const RequirementCheck& check) { return check.outcome == Outcome::pass; });
}

Review review(const Model& model, const std::optional<Study>& study, const SimulationOptions& simulation) {
  Review found = listing(model.paths().front(), read_pmi(model), model.warnings());
  if (study) found.units = study->units;
  if (study && !study->requirements.empty()) check_requirements(*study, model, simulation, found);
  return found;
}

Review analyse(const Study& study, const std::optional<Model>& model, const SimulationOptions& simulation) {
  Review found = model ? listing(model->paths().front(), read_pmi(*model), model->warnings()) : Review();
  found.units = study.units;
  found.is_analysis = true;
  check_requirements(study, model, simulation, found);
  return found;
}

Review review_without_solids(const std::filesystem::path& path, const Error& refusal) {
  Pmi pmi = read_pmi(*read_step_file(path));
  if (!pmi.items.empty()) return listing(path, std::move(pmi), {{refusal.code(), refusal.what()}});
  std::string message = refusal.reason();
  for (const Warning& warning : pmi_warnings(pmi, false)) message += "\n" + warning.message;
  throw refusal.reworded(message);
}

}  // namespace tolsmith
