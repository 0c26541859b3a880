// What the tolerances do to a requirement, in labelled lines.
#include <fmt/format.h>

#include <cmath>

#include "tolsmith/core/text.hpp"
#include "tolsmith/present/figures.hpp"
#include "tolsmith/present/phrases.hpp"

namespace tolsmith {
namespace {

void add_simulation(const RequirementResult& requirement, const Simulation& run, std::vector<SupportNote>& notes) {
  if (std::isinf(requirement.tolerance) && run.undefined == 0) {
    notes.push_back(
        {"Simulated", fmt::format("{} samples, seed {}, with 95 % intervals:", whole(run.samples), run.seed)});
  } else {
    notes.push_back({"Simulated", fmt::format("{} samples, seed {}, with 95 % intervals: rejects {} ({} to {})",
                                              whole(run.samples), run.seed, rate(run.reject_rate.value),
                                              rate(run.reject_rate.low), rate(run.reject_rate.high))});
    notes.push_back({"", fmt::format("{} too low, {} too high, {} undefined", whole(run.below), whole(run.above),
                                     whole(run.undefined))});
  }
  if (!run.statistics) return;
  const SampleStatistics& found = *run.statistics;
  notes.push_back({"", fmt::format("mean {} ±{}, σ {} ±{}, range {} to {}", figure(found.mean.value, 6),
                                   figure(found.mean.high - found.mean.value, 2), figure(found.sigma.value, 4),
                                   figure(found.sigma.high - found.sigma.value, 2), value_of(found.least, requirement),
                                   value_of(found.most, requirement))});
}

std::vector<SupportNote> linear_notes(const RequirementResult& requirement) {
  const Analysis& found = requirement.analysis;
  const bool limited = std::isfinite(requirement.tolerance);
  std::vector<SupportNote> notes{
      {"Stack",
       fmt::format(
           "±{}{}; {}RSS ±{}", figure(requirement.stack_up, 4),
           requirement.tolerance < 0 ? ", with no room for any"
           : limited                 ? fmt::format(" of the ±{} allowed", figure(requirement.tolerance, 4))
                                     : "",
           requirement.stack == Stack::statistical ? fmt::format("worst case ±{}, ", figure(found.worst_case)) : "",
           figure(found.rss))}};
  if (!limited || !(found.sigma > 0)) return notes;
  notes.push_back(
      {"Quality",
       fmt::format("{}Cpk {:.2f}{}, rejects {}", found.cp ? fmt::format("Cp {:.2f}, ", *found.cp) : "", found.cpk,
                   requirement.target_cpk ? fmt::format(" (at least {} is asked)", *requirement.target_cpk) : "",
                   rate(found.reject_rate))});
  return notes;
}

}  // namespace

std::vector<SupportNote> temperature_notes(const RequirementResult& requirement) {
  if (!requirement.thermal) return {};
  const Thermal& thermal = *requirement.thermal;
  const auto end = [&](double temperature, double shift) {
    const double mean = requirement.mean + shift, margin = thermal.limits.margin(mean) - requirement.stack_up;
    const std::string spare = std::isinf(margin) ? "" : ", margin " + signed_figure(std::round(1e9 * margin) / 1e9);
    if (requirement.kind == RequirementKind::pattern) return fmt::format("at {} °C{}", decimal(temperature), spare);
    return fmt::format("at {} °C the mean is {}, so {} to {}{}", decimal(temperature), value_of(mean, requirement),
                       value_of(mean - requirement.stack_up, requirement),
                       with_unit(value_of(mean + requirement.stack_up, requirement), requirement.unit), spare);
  };
  return {{"Cold", end(thermal.range.min, thermal.cold_shift)}, {"Hot", end(thermal.range.max, thermal.hot_shift)}};
}

std::vector<SupportNote> stack_notes(const RequirementResult& requirement, const Result& result) {
  std::vector<SupportNote> notes = requirement.kind == RequirementKind::pattern
                                       ? std::vector<SupportNote>{{"Room", room_of(requirement, result)}}
                                       : linear_notes(requirement);
  extend(notes, temperature_notes(requirement));
  if (requirement.simulation) add_simulation(requirement, *requirement.simulation, notes);
  return notes;
}

}  // namespace tolsmith
