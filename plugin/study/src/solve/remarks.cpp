#include "solve/remarks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "solve/second_opinion.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/present/figures.hpp"
#include "tolsmith/present/phrases.hpp"

namespace tolsmith {
namespace {

constexpr double negligible_penalty = 0.02;  // about what rounding for the drawing costs
constexpr double finest_zone = 0.003;        // mm: IT5 of the smallest sizes is 0.004
constexpr double most_curvature = 0.05;      // of the requirement's tolerance

std::string verdict_of(const Result& result) {
  constexpr std::array<std::string_view, 3> rules{"equal tolerances", "the precision factor", "proportional ones"};
  if (result.methods[0].cost == 0) return "Every tolerance is fixed, so there is nothing to optimise.";
  const auto penalty = [&](std::size_t rule) { return result.methods[rule + 1].fraction; };
  std::size_t best = 0;
  for (std::size_t rule = 1; rule < rules.size() && penalty(0) >= negligible_penalty; ++rule) {
    if (penalty(rule) < penalty(best)) best = rule;
  }
  const auto dearer = [&](std::size_t rule) {
    if (result.volume == 1) return percent(penalty(rule)) + " more";
    return fmt::format("{} more ({} on {} assemblies)", percent(penalty(rule)),
                       amount(result.money(result.methods[rule + 1].penalty)), whole(result.volume));
  };
  if (penalty(0) < 0.0005) return "Optimising saves nothing here: equal tolerances cost the same.";
  if (penalty(0) < negligible_penalty)
    return fmt::format("Optimising hardly pays: equal tolerances cost only {}.", dearer(0));
  if (best == 0) return fmt::format("Optimising pays: equal tolerances, the best simple rule, cost {}.", dearer(0));
  if (penalty(best) < negligible_penalty) {
    return fmt::format("Equal tolerances cost {}, but {} only {}.", dearer(0), rules[best], percent(penalty(best)));
  }
  return fmt::format("Optimising pays: equal tolerances cost {}, {} {}.", dearer(0), rules[best],
                     percent(penalty(best)));
}

void warn(Result& result, const char* code, std::string message) {
  result.warnings.push_back({code, std::move(message)});
}

// One warning of each kind, however many requirements it concerns.
void remark_on_requirements(const Study& study, Result& result) {
  std::vector<std::string> assumed, shifted;
  for (std::size_t j = 0; j < result.requirements.size(); ++j) {
    const RequirementResult& requirement = result.requirements[j];
    if (requirement.assumed && requirement.kind != RequirementKind::pattern)
      assumed.push_back(fmt::format("\"{}\"", requirement.name));
    if (study.requirements[j].tolerance && !is_meant_off_nominal(requirement) &&
        std::abs(requirement.mean - requirement.nominal) > 0.01 * *study.requirements[j].tolerance) {
      shifted.push_back(fmt::format("\"{}\" from {} to {}", requirement.name, figure(requirement.nominal, 5),
                                    with_unit(figure(requirement.mean, 5), requirement.unit)));
    }
  }
  if (!assumed.empty()) {
    warn(result, "assumed-tolerance",
         fmt::format("A tolerance was assumed for {}. Put the real one in the study before making parts.",
                     some_of(assumed)));
  }
  if (!shifted.empty()) {
    warn(result, "mean-shift",
         fmt::format("One-sided tolerances move the mean of {}. The ± is held about that mean; for limits of your own, "
                     "give min and max.",
                     some_of(shifted)));
  }
}

void remark_on_limits(const RequirementResult& requirement, Result& result) {
  if (!requirement.limits.min || !requirement.limits.max) return;
  const double half_width = (*requirement.limits.max - *requirement.limits.min) / 2;
  if (half_width > 1.05 * requirement.tolerance && requirement.loosening.saving > 0) {
    warn(result, "off-centre",
         fmt::format("The mean of \"{}\", {}, is off the middle of its limits, which leaves ±{} of ±{}. Change a "
                     "nominal size to move it to {}, and the tolerances can be wider.",
                     requirement.name, with_unit(figure(requirement.mean, 5), requirement.unit),
                     figure(requirement.tolerance), figure(half_width),
                     figure(*requirement.limits.min + half_width, 5)));
  }
}

void remark_on_response(const RequirementResult& requirement, Result& result) {
  const char* advice = requirement.simulation ? "Go by the simulation" : "Check it with --simulate 100000";
  if (!requirement.linearity_error) {
    warn(result, "nonlinear",
         fmt::format("\"{}\" is undefined at some sizes within the suggested tolerances, so a linear stack cannot be "
                     "trusted. {}.",
                     requirement.name, advice));
  } else if (*requirement.linearity_error > most_curvature * requirement.tolerance) {
    warn(result, "nonlinear",
         fmt::format("\"{}\" is too curved for a linear stack: within the suggested tolerances it strays from it by {} "
                     "of its tolerance. {}.",
                     requirement.name, percent(*requirement.linearity_error / requirement.tolerance), advice));
  }
  if (requirement.stack == Stack::statistical && !requirement.target_cpk && requirement.analysis.cpk < 0.995 &&
      requirement.analysis.worst_case > requirement.tolerance) {
    warn(result, "low-capability",
         fmt::format("\"{}\" has a Cpk of only {:.2f}, because its uniform or triangular terms scatter more than "
                     "normal ones. Raise inflation, or use a worst-case stack.",
                     requirement.name, requirement.analysis.cpk));
  }
  if (const auto warning = requirement.seating ? disagreement(requirement) : std::nullopt)
    result.warnings.push_back(*warning);
  if (!requirement.simulation) return;
  const Simulation& run = *requirement.simulation;
  if (run.undefined > 0) {
    warn(result, "undefined-samples",
         fmt::format("\"{}\" was undefined in {} of {} samples. They count as rejects.", requirement.name,
                     run.undefined, run.samples));
  }
  if (!requirement.seating && rejects_more(run, requirement)) {
    warn(result, "simulation-disagrees",
         fmt::format("The simulation rejects {} of assemblies on \"{}\", far more than the linear stack predicts. "
                     "Allocate to a tighter tolerance.",
                     percent(run.reject_rate.value), requirement.name));
  }
}

void remark_on_tolerances(const Study& study, Result& result) {
  std::vector<std::string> too_fine, general, too_wide;
  for (const DimensionResult& dimension : result.dimensions) {
    if (!dimension.fixed && dimension.is_zone() && dimension.suggested * dimension.millimetres < finest_zone)
      too_fine.push_back(fmt::format("{} {}", dimension.id, figure(dimension.suggested, 4)));
    if (dimension.source == ToleranceSource::fit && dimension.grade < finest_machined_grade)
      too_fine.push_back(fmt::format("{} {}", dimension.id, dimension.iso_class));
    if (dimension.fixed || !dimension.is_size()) continue;
    const double millimetres = dimension.suggested * dimension.millimetres;
    const std::string entry = fmt::format("{} ±{}", dimension.id, figure(dimension.suggested, 4));
    if (2 * millimetres < grade_width(finest_machined_grade, dimension.size).value_or(0) * (1 - 1e-9))
      too_fine.push_back(entry);
    if (dimension.is_angle()) continue;
    if (millimetres > general_tolerance(study.general_tolerance, dimension.size).value_or(INFINITY) * (1 + 1e-9))
      general.push_back(entry);
    if (millimetres >= dimension.size / 2) too_wide.push_back(entry);
  }
  if (!too_fine.empty()) {
    warn(result, "too-fine",
         fmt::format("Finer than IT{}, which is about the best that grinding holds: {}. Loosen the requirement, set a "
                     "min_tolerance, or adjust at assembly.",
                     finest_machined_grade, some_of(too_fine)));
  }
  if (!general.empty()) {
    warn(result, "looser-than-general",
         fmt::format("Looser than the general tolerance ISO 2768-{}, which would do on the drawing: {}. With that as "
                     "their max_tolerance, other dimensions get the rest.",
                     name_in(general_class_names, study.general_tolerance), some_of(general)));
  }
  if (!too_wide.empty()) {
    warn(result, "too-wide",
         fmt::format("Half of the size itself or more: {}. Set a max_tolerance.", some_of(too_wide)));
  }
}

void remark_on_assumed_parts(const Table& table, Result& result) {
  std::vector<std::string> assumed, tightened, fits;
  for (std::size_t i = 0; i < result.dimensions.size(); ++i) {
    const DimensionResult& dimension = result.dimensions[i];
    const std::string entry = fmt::format("{} {}", dimension.id, limits_text(dimension));
    if (dimension.source == ToleranceSource::fit) {
      if (dimension.assumed) fits.push_back(fmt::format("{} {}", dimension.id, dimension.iso_class));
    } else if (dimension.fixed && dimension.assumed) {
      assumed.push_back(dimension.basis.empty() ? entry : fmt::format("{} ({})", entry, dimension.basis));
    }
    if (table.contributors[i].tightened) tightened.push_back(entry);
  }
  if (!fits.empty()) {
    warn(
        result, "assumed-fit",
        fmt::format("Classes were assumed for diameters that are drawn line to line: {}. The assumptions say why. If a "
                    "fit is for something else, give its classes in the study.",
                    some_of(fits)));
  }
  if (!assumed.empty()) {
    warn(result, "assumed-tolerance",
         fmt::format("Tolerances that are not machined here were assumed: {}. Put the real figures in the study.",
                     some_of(assumed)));
  }
  if (tightened.empty()) return;
  warn(
      result, "bought-part-allocated",
      fmt::format("The usual tolerances of bought parts and settings would leave too little room, so they were "
                  "allocated too: {}. "
                  "Buy or set them that closely, or widen the requirement. If a part is made, give it role = \"made\".",
                  some_of(tightened)));
}

void remark_on_patterns(const Table& table, Result& result) {
  const std::vector<Deviations> limits = mapped(result.dimensions, &DimensionResult::deviations);
  for (const Fit& fit : table.fits) {
    if (!fit.zone || limits[*fit.zone].upper <= fit.least_clearance(limits) + 1e-9) continue;
    add_once(
        result.warnings,
        {"zone-exceeds-clearance",
         fmt::format("{} is wider than the {} by which its holes clear their fasteners. They go in only if the holes "
                     "are square to the face, so add a perpendicularity within that.",
                     result.dimensions[*fit.zone].id, figure(std::max(0.0, fit.least_clearance(limits))))});
  }
}

void remark_on_search(Result& result) {
  if (result.duality_gap > 1e-6 * result.methods[0].cost) {
    warn(result, "not-converged",
         fmt::format("The tolerances meet every requirement, but may cost up to {} more than the optimum.",
                     percent(result.duality_gap / result.methods[0].cost)));
  }
  if (result.grades && !result.grades->complete) {
    warn(result, "search-cut-short",
         fmt::format("The search among standard grades was cut short. Its answer meets every requirement, and costs at "
                     "most {} % more than the best.",
                     figure(100 * (result.suggested_cost / result.grades->bound - 1), 2)));
  }
}

// How much the answer depends on areas that nobody gave: each of the dearest is tried four times larger and smaller.
void remark_on_areas(Result& result) {
  constexpr std::size_t most_tried = 12;
  std::multimap<double, std::size_t, std::greater<>> by_cost;
  for (std::size_t i = 0; i < result.dimensions.size(); ++i) {
    if (result.dimensions[i].area_assumed) by_cost.emplace(result.dimensions[i].cost, i);
  }
  if (by_cost.empty()) return;
  const std::vector<double> chosen = mapped(result.dimensions, &DimensionResult::tolerance);
  double change = 0, regret = 0;
  auto next = by_cost.begin();
  for (std::size_t tried = 0; tried < std::min(by_cost.size(), most_tried); ++tried, ++next) {
    for (const double factor : {4.0, 0.25}) {
      AllocationProblem problem = result.problem;
      problem.variables[next->second].coefficient *= factor;
      const Optimum best = optimise(problem);
      regret = std::max(regret, cost_of(problem, chosen) / best.cost - 1);
      for (std::size_t i = 0; i < chosen.size(); ++i)
        change = std::max(change, chosen[i] > 0 ? std::abs(best.tolerances[i] / chosen[i] - 1) : 0);
    }
  }
  warn(result, "assumed-area",
       fmt::format("An area of {} cm² was assumed for {}. The requirement is met whatever the areas are, but the "
                   "minutes are only a guide. "
                   "If one area is really four times larger or smaller, the best tolerances differ from these by up to "
                   "{}, and these cost "
                   "up to {} more. Add a column \"area\", in cm².",
                   Contributor::assumed_area, counted(by_cost.size(), "dimension"), percent(change), percent(regret)));
}

Warning indirect_warning(const IndirectDimension& indirect, const Result& result) {
  std::string message = fmt::format("The model gives {} only through {}, so the chain follows those.", indirect.direct,
                                    listed(indirect.via));
  if (indirect.saving > 1e-9) {
    message += fmt::format(
        " Dimensioning it directly would save {} minutes per assembly{}.", figure(*indirect.saving),
        result.volume == 1 ? "" : fmt::format(" ({} over the volume)", amount(result.money(*indirect.saving))));
  } else if (indirect.saving) {
    message += " Dimensioning it directly would save nothing.";
  }
  return {"indirect-dimension", message};
}

void state_assumptions(const Table& table, Result& result) {
  const Study& study = *table.study;
  std::vector<std::string> said, materials, others, flats;
  std::set<std::string> seen;
  for (std::size_t i = 0; i < result.dimensions.size(); ++i) {
    const DimensionResult& dimension = result.dimensions[i];
    if (dimension.distribution != Distribution::normal) {
      others.push_back(fmt::format("{} ({})", dimension.id, name_in(distribution_names, dimension.distribution)));
    }
    if (dimension.cpk != 1) others.push_back(fmt::format("{} (Cpk {})", dimension.id, figure(dimension.cpk)));
    if (dimension.area_assumed) flats.push_back(dimension.id);
    const Material& material = dimension.material;
    if (dimension.fixed || table.contributors[i].has_recorded_cost() || !seen.insert(material.name).second) continue;
    materials.push_back(
        fmt::format("{} (f_M {}{})", material.name, figure(material.factor), material.estimate ? ", an estimate" : ""));
  }
  if (!materials.empty()) {
    said.push_back(fmt::format(
        "Costs are minutes of CNC machining by {}, in {}.",
        study.cost_model.empty() ? "the standard model" : "the model in " + study.cost_model.filename().string(),
        some_of(materials)));
  }
  if (!flats.empty())
    said.push_back(fmt::format("No area is given for {}, so each is costed at an ASSUMED {} cm².", some_of(flats),
                               Contributor::assumed_area));
  for (const RequirementResult& requirement : result.requirements) {
    if (requirement.stack != Stack::statistical) continue;
    add_once(said,
             requirement.target_cpk
                 ? fmt::format("To reach a Cpk of {0}, a statistical stack is {0} times 3σ.", *requirement.target_cpk)
                 : fmt::format("A statistical stack is {} times the root sum of squares.", result.inflation));
  }
  said.push_back(others.size() == result.dimensions.size()
                     ? "Dimensions are independent and centred in their tolerances: " + some_of(others) + "."
                     : fmt::format("Dimensions are independent, centred in their tolerances and normal with ±T = 3σ{}.",
                                   others.empty() ? "" : ", except " + some_of(others)));
  const auto is_angle = [](const DimensionResult& dimension) { return dimension.is_angle() && !dimension.fixed; };
  if (std::ranges::any_of(result.dimensions, is_angle)) {
    said.emplace_back("An angle is costed as the deviation that it causes at the end of its leg.");
  }
  for (const RequirementResult& requirement : result.requirements) {
    if (!requirement.by_worst_case) continue;
    said.push_back(fmt::format("The stack of \"{}\" is its worst case, which is smaller than the statistical one.",
                               requirement.name));
  }
  if (std::ranges::any_of(result.dimensions, &DimensionResult::is_zone))
    said.emplace_back("A zone t is costed as ±t/2 on its features, and a feature scatters only within its zone.");
  if (std::ranges::any_of(table.fits, [](const Fit& fit) { return fit.play.has_value(); }))
    said.emplace_back("A play is half of the greatest clearance that its two diameters allow, both ways.");
  if (std::ranges::any_of(table.fits, &Fit::must_assemble))
    said.emplace_back("A pin that is drawn with clearance must go into its hole at the limits of both.");
  result.assumptions.insert(result.assumptions.begin(), said.begin(), said.end());
}

}  // namespace

// 0.27 % is what an uninflated statistical stack of normal dimensions lets through. A long run that seats the parts can
// tell less from chance, and shows what the highest of many like supports does.
bool rejects_more(const Simulation& run, const RequirementResult& requirement) {
  const double least = requirement.seating && run.samples >= 10'000 ? 0 : 0.0027;
  return run.reject_rate.low > std::max(least, 1.5 * requirement.analysis.reject_rate) &&
         run.below + run.above + run.undefined > 2;
}

bool is_meant_off_nominal(const RequirementResult& requirement) {
  return requirement.kind == RequirementKind::pattern ||
         (requirement.kind == RequirementKind::clearance && std::abs(requirement.nominal) < 1e-4);
}

void add_stack_remarks(const Table& table, Result& result) {
  state_assumptions(table, result);
  remark_on_assumed_parts(table, result);
  remark_on_patterns(table, result);
  remark_on_requirements(*table.study, result);
  for (const RequirementResult& requirement : result.requirements) {
    if (requirement.met) remark_on_response(requirement, result);  // or they would blame a failure on the wrong cause
  }
}

void add_allocation_remarks(const Study& study, Result& result) {
  result.verdict = verdict_of(result);
  if (study.from_table && free_count(result) == 0)
    result.assumptions.emplace_back(
        "A row keeps the tolerance that it has. Leave that empty to have it allocated, or give --reallocate.");
  remark_on_areas(result);
  for (const RequirementResult& requirement : result.requirements) remark_on_limits(requirement, result);
  remark_on_tolerances(study, result);
  remark_on_search(result);
  for (const IndirectDimension& indirect : result.indirect)
    result.warnings.push_back(indirect_warning(indirect, result));
}

}  // namespace tolsmith
