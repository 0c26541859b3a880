#include "solve/room.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "solve/near_rivals.hpp"
#include "solve/remarks.hpp"
#include "solve/solve.hpp"
#include "solve/verdict.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/present/figures.hpp"

namespace tolsmith {
namespace {

// The contributors with given tolerances in the requirements that cannot be met, those that take the most first.
std::vector<const Contributor*> filling_it(const Table& table, const AllocationProblem& problem) {
  std::multimap<double, const Contributor*, std::greater<>> by_effect;
  for (const std::size_t j : conflicts(problem)) {
    if (j >= table.requirements.size()) continue;
    for (const Link& link : table.requirements[j].chain(Stack::worst_case)) {
      const Contributor& own = table.contributors[link.dimension];
      // A fastener or a hole that is set free only moves towards its maximum material.
      if (table.requirements[j].asked->kind == RequirementKind::pattern && !own.dimension.is_zone()) continue;
      if (own.given && own.given->source != ToleranceSource::fit)
        by_effect.emplace(std::abs(link.sensitivity) * own.given->deviations.half_width(), &own);
    }
  }
  std::vector<const Contributor*> found;
  for (const auto& entry : by_effect) add_once(found, entry.second);
  return found;
}

// Sets those dimensions free, if that is enough.
std::optional<Fix> fix_by_freeing(const Sources& sources, const std::vector<const Contributor*>& chosen) {
  Study study = sources.study;
  Fix fix;
  for (const Contributor* own : chosen) {
    StudyDimension& entry =
        study.dimensions.emplace_back(StudyDimension{.name = own->dimension.id, .origin = study.origin});
    if (own->bought()) entry.settings.min_tolerance = 0;
    if (own->given->source == ToleranceSource::model) entry.settings.release = true;
    fix.text += (fix.text.empty() ? "" : "\n") + to_toml(entry);
    if (const std::optional<Placement>& place = own->dimension.placement) {
      fix.freed.push_back({place->instance_name, place->from_faces});
      extend(fix.freed.back().faces, place->to_faces);
    }
  }
  try {
    const Table table = table_with_room({study, sources.stackups, sources.claims}, Purpose::allocation);
    const Result result = allocate(table);
    const auto clause = [&](const Contributor* own) {
      const auto now = std::ranges::find(result.dimensions, own->dimension.id, &DimensionResult::id);
      return fmt::format("{} can be {} to {}", own->dimension.id,
                         own->process == Process::machined ? "held" : "machined",
                         now == result.dimensions.end() ? "its limits"
                         : now->is_zone()               ? figure(now->suggested)
                                                        : deviations_text(now->deviations));
    };
    fix.why = fmt::format("If {}, which meets the study", some_of(mapped(chosen, clause)));
  } catch (const Error&) {
    return std::nullopt;
  }
  fix.text.pop_back();
  return fix;
}

Table with_guesses_tightened(const Sources& sources, Purpose purpose, Departures departures) {
  Table table = resolve(sources, purpose, departures);
  const auto is_guess = [](const Contributor& own) {
    return own.given && own.given->assumed && own.given->source != ToleranceSource::fit &&
           own.process == Process::machined;
  };
  if (std::ranges::none_of(table.contributors, is_guess)) return table;
  for (const Contributor* own : filling_it(table, machinable(problem_of(table)))) {
    if (is_guess(*own)) departures.tightened.insert(own->dimension.id);
  }
  if (departures.tightened.empty()) return table;
  return resolve(sources, purpose, departures);
}

// Takes the classes that were chosen for the requirement's fits one grade finer. False if it has none.
bool refine_fits(const Table& table, const ResolvedRequirement& requirement, Departures& departures) {
  bool any = false;
  for (const std::optional<std::size_t>& index : requirement.contributors) {
    const std::optional<int> step = index ? table.contributors[*index].fit_step : std::nullopt;
    if (step) departures.fit_steps[table.contributors[*index].dimension.id] = *step + 1;
    any = any || step;
  }
  return any;
}

// Whether the play of the fits that were chosen leaves the requirement's other dimensions too little.
bool is_crowded(const Table& table, const ResolvedRequirement& requirement) {
  const std::vector<Deviations> limits = table.limits();
  std::vector<double> plays(limits.size());
  for (const std::size_t index : requirement.fits) {
    const Fit& fit = table.fits[index];
    if (fit.step && *fit.step < 2 && fit.play) plays[*fit.play] = limits[*fit.play].upper;
  }
  const Budget budget = budget_of(table, requirement, requirement.asked->stacking());
  const auto is_free = [&](const Term& term) { return !table.contributors[term.variable].given; };
  return std::ranges::any_of(budget.terms, is_free) && stack_up(budget, plays) > 0.7 * budget.tolerance;
}

// Finer fits come before closer bought parts as far as grinding goes, and after them if nothing else will do.
Table with_fits_refined(const Sources& sources, Purpose purpose, Departures departures) {
  Table table = with_guesses_tightened(sources, purpose, departures);
  if (std::ranges::none_of(table.contributors, [](const Contributor& own) { return own.fit_step.has_value(); }))
    return table;
  for (bool finer = true; std::exchange(finer, false);) {
    for (const ResolvedRequirement& requirement : table.requirements)
      finer = (is_crowded(table, requirement) && refine_fits(table, requirement, departures)) || finer;
    if (finer) table = with_guesses_tightened(sources, purpose, departures);
  }
  for (Table trial = table;; trial = with_guesses_tightened(sources, purpose, departures)) {
    const std::vector<std::size_t> overdrawn = conflicts(problem_of(trial));
    if (overdrawn.empty()) return trial;
    bool finer = false;
    for (const std::size_t j : overdrawn)
      finer = (j < trial.requirements.size() && refine_fits(trial, trial.requirements[j], departures)) || finer;
    if (!finer) return table;
  }
}

}  // namespace

AllocationProblem machinable(AllocationProblem problem) {
  for (Variable& variable : problem.variables) {
    const double finest = grade_width(finest_machined_grade, variable.size).value_or(0) / 2 / variable.unit;
    variable.least = std::max(variable.least, std::min(variable.most, finest));
  }
  return problem;
}

// Each round tolerances more near rivals, whose new tolerances may let others bind.
Table table_with_room(const Sources& sources, Purpose purpose, const std::string& direct) {
  for (Departures departures{direct};;) {
    Table table = with_fits_refined(sources, purpose, departures);
    if (table.near_rivals.empty()) return table;
    const AllocationProblem problem = problem_of(table);
    if (!conflicts(problem).empty()) return table;
    const std::vector<RivalId> more = rivals_to_tolerance(table, table.limits(optimise(problem).tolerances));
    if (more.empty()) return table;
    departures.near.insert(more.begin(), more.end());
  }
}

Table table_as_given(const Sources& sources, Purpose purpose) {
  Table table = resolve(sources, purpose);
  const std::vector<RivalId> binding = rivals_to_tolerance(table, table.limits());
  if (binding.empty()) return table;
  return resolve(sources, purpose, {.near = {binding.begin(), binding.end()}});
}

std::vector<Fix> fixes_for_room(const Sources& sources, const Table& table) {
  constexpr std::size_t most_tried = 8, most_offered = 3;
  std::vector<const Contributor*> fixed = filling_it(table, problem_of(table)), together;
  std::erase_if(fixed, [](const Contributor* own) { return own->entry != nullptr || own->dimension.is_play(); });
  fixed.resize(std::min(fixed.size(), most_tried));
  std::vector<Fix> fixes;
  for (const std::size_t j : conflicts(problem_of(table))) {
    if (j >= table.requirements.size()) continue;
    const std::optional<RivalId>& rival = table.requirements[j].rival;
    for (const Fix& fix : table.requirements[rival ? rival->first : j].stackup.fixes) add_once(fixes, fix);
  }
  for (const Contributor* own : fixed) {
    if (const auto fix = fixes.size() < most_offered ? fix_by_freeing(sources, {own}) : std::nullopt)
      fixes.push_back(*fix);
  }
  for (const Contributor* own : fixed) {
    together.push_back(own);
    if (const auto fix = fixes.empty() && together.size() > 1 ? fix_by_freeing(sources, together) : std::nullopt)
      fixes.push_back(*fix);
  }
  return fixes;
}

}  // namespace tolsmith
