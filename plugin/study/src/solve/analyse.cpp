#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "resolve/temperature.hpp"
#include "solve/near_rivals.hpp"
#include "solve/remarks.hpp"
#include "solve/second_opinion.hpp"
#include "solve/solve.hpp"
#include "solve/verdict.hpp"
#include "tolsmith/core/parallel.hpp"

namespace tolsmith {
namespace {

DimensionResult outcome_of(const Table& table, const Contributor& own, const Deviations& limits,
                           std::optional<double> exact) {
  DimensionResult dimension{own.dimension, own.area, own.feature, own.material, own.distribution, own.least, own.most};
  const bool review = table.purpose == Purpose::review;
  dimension.fixed = review ? own.bought() : own.given.has_value();
  dimension.deviations = limits;
  dimension.suggested = limits.half_width();
  dimension.tolerance = own.given ? dimension.suggested : exact.value_or(0);
  dimension.release = own.release;
  dimension.cpk = own.distribution == Distribution::normal ? own.cpk : 1;
  dimension.area_assumed = own.area_assumed;
  if (table.study->temperature && grows(own.dimension)) dimension.expansion = expansion_of(table, own);
  dimension.source = own.given ? own.given->source : review ? ToleranceSource::none : ToleranceSource::allocated;
  if (own.given) {
    dimension.iso_class = own.given->iso_class;
    dimension.drawn = own.given->drawn;
    dimension.assumed = own.given->assumed || (own.entry != nullptr && own.entry->recorded.assumed);
    dimension.basis = own.given->basis;
  }
  if (own.entry != nullptr) {
    dimension.geometric = own.entry->geometric;
    dimension.geometric_share = own.entry->geometric_share.value_or(dimension.geometric_share);
  }
  if (!dimension.fixed) {
    dimension.cost = own.cost(table.cost_model, dimension.tolerance);
    dimension.suggested_cost = own.cost(table.cost_model, dimension.suggested);
  }
  if (!dimension.is_angle() && dimension.is_size() && dimension.suggested > 0)
    dimension.grade = grade_within(2 * dimension.suggested * dimension.millimetres, dimension.size);
  return dimension;
}

// A zone's frame, or that of a size which we draw in its geometric form.
void add_frame(const Table& table, DatumLetters& letters, DimensionResult& dimension, std::vector<Warning>& warnings) {
  const bool ours = dimension.source == ToleranceSource::allocated || dimension.source == ToleranceSource::suggestion;
  if (dimension.is_zone()) {
    dimension.frame = dimension.placement->dimension;
    dimension.geometric.reset();
  } else if (dimension.geometric && dimension.placement && dimension.is_size() && ours) {
    const bool splits =
        dimension.geometric == Geometric::location || (dimension.geometric_share > 0 && dimension.geometric_share < 1);
    if (splits)
      dimension.frame = equivalent_zone(*table.assembly, dimension.placement->dimension, *dimension.geometric);
    if (splits && !dimension.frame) {
      warnings.push_back({"no-datum", fmt::format("{} has no {} form on the model, or no face for its datum, so it is "
                                                  "annotated as a ±. Choose another `geometric`.",
                                                  dimension.id, name_in(geometric_names, *dimension.geometric))});
    }
  }
  if (!dimension.frame) return;
  dimension.datums = letters.of(*dimension.frame);
  for (const std::vector<std::size_t>& features : dimension.frame->zone.datums)
    dimension.datum_faces.push_back(numbers_of_faces(table.assembly->parts[dimension.frame->part], features));
}

RequirementResult outcome_of(const Table& table, const ResolvedRequirement& own,
                             const std::vector<Deviations>& limits) {
  const Requirement& asked = *own.asked;
  const Verdict verdict = judge(table, own, limits);
  RequirementResult requirement{.name = asked.name,
                                .kind = asked.kind,
                                .unit = own.stackup.unit,
                                .stack = asked.stacking(),
                                .assumed = asked.assumed,
                                .nominal = own.stackup.nominal,
                                .mean = own.mean,
                                .limits = own.limits,
                                .tolerance = own.tolerance,
                                .chain = own.chain(asked.stacking()),
                                .stack_up = verdict.stack_up,
                                .response = own.stackup.response,
                                .inputs = own.scatter(table.contributors, limits),
                                .input_dimensions = own.contributors,
                                .route = own.stackup.route,
                                .assumptions = own.stackup.assumptions,
                                .overshoot = verdict.overshoot,
                                .by_worst_case = verdict.stack != asked.stacking(),
                                .met = verdict.met(),
                                .side = own.stackup.side,
                                .miss = own.stackup.miss,
                                .thermal = own.thermal,
                                .about_mean = own.rival ? std::nullopt : asked.tolerance,
                                .target_cpk = asked.stacking() == Stack::statistical ? asked.cpk : std::nullopt};
  if (asked.kind == RequirementKind::pattern) requirement.about_mean.reset();
  requirement.analysis = analyse(requirement.inputs, own.mean, own.limits);
  requirement.linearity_error =
      linearity_error(*requirement.response, requirement.inputs, own.mean, asked.stacking(), table.study->inflation);
  double total = 0;
  for (Link& link : requirement.chain) {
    const double effect = std::abs(link.sensitivity) * limits[link.dimension].half_width() *
                          table.contributors[link.dimension].weight(asked, asked.stacking());
    total += link.share = asked.stacking() == Stack::statistical ? effect * effect : effect;
  }
  for (Link& link : requirement.chain) link.share = total > 0 ? link.share / total : 0;
  return requirement;
}

// An assembly is a reject if any path takes it out of the limits, so their rates add up to a bound.
void add_rival(RequirementResult& main, RequirementResult rival) {
  main.met = main.met && rival.met;
  main.analysis.reject_rate = std::min(1.0, main.analysis.reject_rate + rival.analysis.reject_rate);
  for (const std::string& assumption : rival.assumptions) add_once(main.assumptions, assumption);
  main.rivals.push_back(std::move(rival));
}

// Reports the progress of one requirement among `count`.
SimulationOptions one_of_many(const SimulationOptions& options, std::size_t index, std::size_t count) {
  SimulationOptions one = options;
  if (options.progress)
    one.progress = [&options, index, count](double done) { options.progress((index + done) / count); };
  return one;
}

}  // namespace

Result analyse(const Table& table, const std::optional<SimulationOptions>& simulation, const Choice& choice) {
  const Study& study = *table.study;
  Result result{study.source.filename().string(),
                study.model.filename().string(),
                study.units,
                study.inflation,
                study.shop_rate,
                study.volume,
                table.cost_model};
  result.without_effect = table.without_effect;
  result.indirect = table.indirect;
  result.parts = table.parts;
  result.assumptions = table.assumptions;
  result.warnings = table.warnings;

  const std::vector<Deviations> limits = table.limits(choice.suggested);
  DatumLetters letters = table.letters;
  for (std::size_t i = 0; i < limits.size(); ++i) {
    result.dimensions.push_back(outcome_of(table, table.contributors[i], limits[i],
                                           choice.exact.empty() ? std::nullopt : std::optional(choice.exact[i])));
    add_frame(table, letters, result.dimensions.back(), result.warnings);
    result.suggested_cost += result.dimensions.back().suggested_cost;
  }
  for (const Fit& fit : table.fits) {
    if (fit.play) result.fits.push_back({fit.hole, fit.pin, *fit.play, fit.growth.upper});
  }
  for (const ResolvedRequirement& own : table.requirements) {
    RequirementResult outcome = outcome_of(table, own, limits);
    if (own.rival) {
      add_rival(result.requirements[own.rival->first], std::move(outcome));
    } else {
      result.requirements.push_back(std::move(outcome));
    }
  }
  extend(result.warnings, may_bind_warnings(table, limits));
  if (simulation && simulation->samples == 0) {  // the short runs are too short to share out, so each has a core
    in_parallel(result.requirements.size(), [&](std::size_t j) {
      if (table.requirements[j].stackup.neighbourhood)
        result.requirements[j].seating = simulate_seated(table, j, limits, {0, simulation->seed, 1});
    });
  }
  for (std::size_t j = 0; j < result.requirements.size(); ++j) {
    RequirementResult& requirement = result.requirements[j];
    const SimulationOptions own =
        simulation ? one_of_many(*simulation, j, result.requirements.size()) : SimulationOptions();
    if (own.samples > 0 && table.requirements[j].stackup.neighbourhood)
      requirement.seating = simulate_seated(table, j, limits, own);
    if (own.samples > 0) {
      requirement.simulation = requirement.seating
                                   ? requirement.seating->run
                                   : simulate(*requirement.response, requirement.inputs, requirement.limits, own);
    }
    for (const Link& link : requirement.links()) {
      DimensionResult& dimension = result.dimensions[link.dimension];
      const bool ours =
          dimension.source == ToleranceSource::allocated || dimension.source == ToleranceSource::suggestion;
      dimension.assumed = dimension.assumed || (requirement.assumed && ours);
    }
  }
  add_stack_remarks(table, result);
  return result;
}

}  // namespace tolsmith
