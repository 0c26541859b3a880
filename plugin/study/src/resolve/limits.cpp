#include "resolve/limits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "resolve/temperature.hpp"

namespace tolsmith {
namespace {

Limits limits_about(const Requirement& asked, double nominal, double mean) {
  if (asked.kind == RequirementKind::pattern) return {asked.limits.min.value_or(0), {}};
  if (asked.deviations) return {nominal + asked.deviations->lower, nominal + asked.deviations->upper};
  return asked.tolerance ? Limits{mean - *asked.tolerance, mean + *asked.tolerance} : asked.limits;
}

// Whoever makes a bought part must let its own fasteners through.
void limit_guess(Contributor& zone, double clearance) {
  if (!zone.given || !zone.given->assumed || zone.process != Process::machined ||
      zone.given->deviations.upper <= clearance)
    return;
  zone.given->deviations = {-clearance, clearance};
  zone.given->basis = "the clearance of its holes";
}

// `limits` has the free diameters at their nominals.
void settle_fit(Table& table, Fit& fit, std::span<const Deviations> limits) {
  Contributor &hole = table.contributors[fit.hole], &pin = table.contributors[fit.pin];
  if (fit.play) table.contributors[*fit.play].given = {ToleranceSource::study, limits[*fit.play]};
  const double room = std::round(1e9 * fit.least_clearance(limits)) / 1e9;
  const bool both_given = hole.given && pin.given, jams = both_given ? room < 0 : room <= 0;
  const bool guessed = (hole.given && hole.given->assumed) || (pin.given && pin.given->assumed);
  if (both_given && room < 0 && room - fit.growth.lower >= 0) {
    add_once(table.warnings,
             {"fit-seizes",
              fmt::format("{} is free in {} at 20 °C, but may seize at one end of the range of temperature. Give "
                          "it {:.3g} more clearance.",
                          pin.dimension.id, hole.dimension.id, -room)});
  }
  const bool loose = fit.must_assemble, in_chain = loose || fit.play;  // or else its clearance is the requirement
  // A g6 pin means a fit that runs, however it is drawn. A guess is no reason to fail a study.
  fit.must_assemble = jams ? loose && !guessed : loose || (in_chain && !both_given);
  const auto has_class = [](const Contributor& own) {
    return own.given && own.given->assumed && !own.given->iso_class.empty();
  };
  const bool meant = both_given && (hole.fit_step || pin.fit_step || has_class(hole) || has_class(pin));
  if (jams && !fit.must_assemble && (guessed || !both_given) && !meant && table.purpose != Purpose::review) {
    add_once(table.warnings,
             {"fit-may-grip",
              fmt::format("{} may be too large for {} in some assemblies. Give each the tolerance that the "
                          "fit needs, such as H7 and g6{}.",
                          pin.dimension.id, hole.dimension.id,
                          in_chain ? "" : "; or give the clearance a min and a max, to be offered classes")});
  }
  if (fit.zone && room > 0) limit_guess(table.contributors[*fit.zone], room);
  const double most = jams ? fit.clearance / 2 : room;
  for (Contributor* side : {&hole, &pin}) {
    if (!side->given && in_chain && (loose || !jams) && most > 0 && most >= side->least.value_or(0))
      side->most = std::min(side->most.value_or(most), most);
  }
}

void settle_mean(const Table& table, ResolvedRequirement& requirement, std::span<const Deviations> limits) {
  const Requirement& asked = *requirement.asked;
  Stackup& stackup = requirement.stackup;
  std::vector<double> middles, scales;
  double shift = 0, reach = 0, size = 0;
  for (const std::optional<std::size_t>& own : requirement.contributors) {
    const double off = own ? limits[*own].middle() : 0, term = stackup.slopes[middles.size()].value * off;
    shift += term;
    reach += std::abs(term);
    size += std::abs(stackup.slopes[middles.size()].value * requirement.nominals[middles.size()]);
    middles.push_back(requirement.nominals[middles.size()] + off);
    scales.push_back(std::max(std::abs(middles.back()), 1.0));
  }
  requirement.mean = stackup.nominal + (std::abs(shift) > 1e-12 * reach ? shift : 0);

  // Past a corner or round a bend, the slopes at the nominal sizes say little about the sizes that are made.
  const std::optional<double> made =
      middles == requirement.nominals ? requirement.mean : stackup.response->evaluate(middles);
  requirement.defined = made.has_value();
  if (made && std::abs(*made - requirement.mean) > 1e-3 * reach + 1e-7) {
    requirement.mean = *made;
    const std::vector<Derivative> there = differentiate(*stackup.response, middles, scales);
    for (std::size_t i = 0; i < there.size(); ++i) {
      if (std::abs(there[i].value) > std::abs(stackup.slopes[i].value) && there[i].smoothness != Smoothness::singular)
        stackup.slopes[i] = there[i];
    }
  }

  requirement.limits = requirement.rival
                           ? limits_on(stackup.side, table.requirements[requirement.rival->first].stated_limits())
                           : limits_about(asked, stackup.nominal, requirement.mean);
  requirement.thermal = thermal_of(table, requirement, middles);
  if (requirement.thermal) requirement.limits = requirement.thermal->narrowed();
  const double margin = requirement.limits.margin(requirement.mean);
  const bool rounded = requirement.rival || requirement.thermal || asked.kind == RequirementKind::pattern;
  requirement.tolerance = rounded ? std::round(1e11 * margin) / 1e11 : asked.tolerance.value_or(margin);
  if (requirement.rival) return;
  if (!asked.tolerance && std::abs(margin) < 1e-13 * size) requirement.tolerance = 0;
  if (requirement.tolerance > 0 && requirement.tolerance < 1e-12 * std::abs(requirement.mean)) {
    throw asked.origin.error(
        "tolerance", fmt::format("the tolerance of \"{}\" is lost in the round-off of its value, {:.6g}. Check both.",
                                 asked.name, requirement.mean));
  }
}

}  // namespace

void reveal_hidden_sizes(const Requirement& asked, Stackup& stackup, std::span<const Contributor> all,
                         GeneralClass general) {
  if (asked.kind != RequirementKind::formula) return;
  std::vector<double> x;
  for (const std::size_t input : stackup.inputs) x.push_back(all[input].dimension.nominal);
  const double room = limits_about(asked, stackup.nominal, stackup.nominal).margin(stackup.nominal);
  for (std::size_t i = 0; i < x.size(); ++i) {
    const Contributor& own = all[stackup.inputs[i]];
    if (stackup.slopes[i].value != 0 || own.bought() || !own.feature || !(own.area > 0)) continue;
    const double reach = general_tolerance(general, own.dimension.size).value_or(0.1) / own.dimension.millimetres;
    for (const double step : {-reach, reach}) {
      x[i] = own.dimension.nominal + step;
      const double change = stackup.response->evaluate(x).value_or(stackup.nominal + room) - stackup.nominal;
      if (std::abs(change) > std::max(0.1 * std::abs(room), reach * std::abs(stackup.slopes[i].value)))
        stackup.slopes[i].value = change / step;
    }
    x[i] = own.dimension.nominal;
  }
}

void settle_means(Table& table) {
  const std::vector<Deviations> limits = table.limits();
  for (ResolvedRequirement& requirement : table.requirements) settle_mean(table, requirement, limits);
}

void set_limits(Table& table) {
  settle_expansions(table);
  const std::vector<Deviations> limits = table.limits();
  for (Fit& fit : table.fits) settle_fit(table, fit, limits);
  settle_means(table);
}

}  // namespace tolsmith
