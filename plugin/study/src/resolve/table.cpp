#include "resolve/table.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "tolsmith/present/phrases.hpp"

namespace tolsmith {

double Contributor::cost_factor(const CostModel& model) const {
  if (!has_recorded_cost()) return material.factor * model.factor(*feature) * area;
  return *entry->recorded.unit_cost * std::pow(dimension.costed_millimetres(), model.k) /
         model.coefficient(1, dimension.size);
}

double Contributor::cost(const CostModel& model, double tolerance) const {
  if (bought() || !feature || !(tolerance > 0)) return 0;
  return model.coefficient(cost_factor(model), dimension.size) /
         std::pow(tolerance * dimension.costed_millimetres(), model.k);
}

void Contributor::assume_area() {
  area_assumed = !(area > 0);
  if (area_assumed) area = assumed_area;
  if (!feature) feature = FeatureClass::plane;
}

double Contributor::weight(const Requirement& asked, Stack stack) const {
  return stack == Stack::worst_case ? 1
                                    : Scatter{.distribution = distribution, .cpk = cpk}.weight(asked.cpk.has_value());
}

Limits limits_on(Side side, Limits limits) {
  if (side != Side::both) (side == Side::upper ? limits.min : limits.max).reset();
  return limits;
}

std::string ResolvedRequirement::title() const {
  return '"' + asked->name + '"' +
         (rival ? (asked->kind == RequirementKind::pattern ? " through " : " by way of ") +
                      path_text(stackup.route->instance_names)
                : "");
}

std::vector<Link> ResolvedRequirement::chain(Stack stack) const {
  std::vector<Link> links;
  std::vector<double> sums;
  std::map<std::size_t, std::size_t> places;
  for (std::size_t i = 0; i < contributors.size(); ++i) {
    const Derivative& slope = stackup.slopes[i];
    const auto sized = [&](const ChainFit& fit) {
      return fit.hole == stackup.inputs[i] || fit.pin == stackup.inputs[i];
    };
    if (!contributors[i] || (slope.value == 0 && std::ranges::none_of(stackup.fits, sized))) continue;
    const std::size_t place = places.emplace(*contributors[i], links.size()).first->second;
    if (place == links.size()) {
      links.push_back({*contributors[i]});
      sums.push_back(0);
    }
    Link& link = links[place];
    if (link.sensitivity == 0) link.uses = 0;  // setting a play is no use of its own
    link.uses += slope.value != 0 || link.uses == 0 ? 1 : 0;
    link.sensitivity = stack == Stack::statistical ? std::hypot(link.sensitivity, slope.value)
                                                   : link.sensitivity + std::abs(slope.value);
    link.error += slope.error;
    sums[place] += slope.value;
  }
  for (std::size_t i = 0; i < links.size(); ++i) {
    if (sums[i] < -links[i].error) links[i].sensitivity = -links[i].sensitivity;
  }
  return links;
}

std::vector<Scatter> ResolvedRequirement::scatter(std::span<const Contributor> all,
                                                  std::span<const Deviations> deviations) const {
  std::vector<Scatter> inputs;
  for (std::size_t i = 0; i < nominals.size(); ++i) {
    Scatter& input = inputs.emplace_back(Scatter{nominals[i], 0, stackup.slopes[i].value});
    if (!contributors[i]) continue;
    input.mean += deviations[*contributors[i]].middle();
    input.tolerance = deviations[*contributors[i]].half_width();
    input.distribution = all[*contributors[i]].distribution;
    input.cpk = all[*contributors[i]].cpk;
    input.bounded = all[*contributors[i]].dimension.is_zone();
  }
  return inputs;
}

Role Table::role_of(const Contributor& own) const {
  if (!own.dimension.placement) return own.parts.empty() ? Role::made : own.parts.back()->role.value_or(Role::made);
  const std::size_t part = own.dimension.placement->dimension.part;
  return part < roles.size() ? roles[part] : Role::made;
}

bool Table::may_change(const Contributor& own) const {
  if (!own.given || own.release == false || !own.given->iso_class.empty() || !(own.given->deviations.half_width() > 0))
    return false;
  if (!own.bought()) return true;
  const bool its_own =
      own.given->source == ToleranceSource::study && own.entry != nullptr && own.entry->settings.tolerance;
  return its_own && role_of(own) == Role::made && own.process == Process::machined &&
         (own.dimension.is_size() || own.dimension.is_zone());
}

std::vector<Deviations> Table::limits(std::span<const double> tolerances) const {
  std::vector<Deviations> all;
  for (const Contributor& contributor : contributors) {
    const double tolerance = tolerances.empty() ? 0 : tolerances[all.size()];
    all.push_back(contributor.given ? contributor.given->deviations : Deviations{0 - tolerance, tolerance});
  }
  for (const Fit& fit : fits) {
    const double play = std::max(0.0, std::round(1e12 * fit.greatest_clearance(all)) / 2e12);
    if (fit.play) all[*fit.play] = {0 - play, play};
  }
  return all;
}

}  // namespace tolsmith
