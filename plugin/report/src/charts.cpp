// Where the money goes, and how the assemblies scatter.
#include <algorithm>
#include <cmath>

#include "cost_curve.hpp"
#include "plot.hpp"
#include "sections.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/present/figures.hpp"
#include "tolsmith/present/phrases.hpp"

namespace tolsmith::report {
namespace {

// The page's work is bounded by counts, never by the clock, so that it is the same every time.
constexpr std::size_t most_terms_solved = 12'000;  // over all cost curves, each of which solves the whole problem
constexpr std::size_t most_parts_placed = 24'000;  // over all samples of assemblies, each of which places its parts
constexpr std::size_t most_draws = 2'000'000;      // for one formula

std::string axis_title(std::string_view what, const RequirementResult& requirement) {
  const std::string unit = named<Unit>(unit_names, requirement.unit) == Unit::degree ? "degrees" : requirement.unit;
  return fmt::format("{}{}{}", what, unit.empty() ? "" : ", ", unit);
}

Html method_row(const Result& result, std::string_view title, std::string_view rule, double cost, double dearest,
                bool shown) {
  const double least = result.methods[0].cost, extra = cost - least;
  const char* sign = extra < -1e-9 * least ? "−" : "+";
  const bool compared = title != method_titles[0];
  return html(
      "<tr{}><td>{}<small>{}</small></td><td>{}</td><td class='n'>{}</td><td class='n wide'>{}</td>"
      "<td class='n wide'>{}</td></tr>\n",
      shown ? html(" class='total'") : Html(), title, rule,
      bar(cost / dearest, shown ? "#2563c9" : plain_colour, minutes(cost)),
      compared ? fmt::format("{}{:.1f} %", sign, 100 * std::abs(extra) / least) : "", money_of(cost, result),
      compared ? sign + money_of(std::abs(extra), result) : "");
}

bool can_afford_curve(const Subject& subject, std::size_t requirement) {
  std::size_t terms = 0;
  for (const RequirementResult& each : subject.allocation()->requirements)
    terms += each.chain.size() * (1 + each.rivals.size());
  const std::vector<std::size_t>& detailed = subject.detailed();
  const std::size_t curves = std::upper_bound(detailed.begin(), detailed.end(), requirement) - detailed.begin();
  return curves * terms <= most_terms_solved;
}

std::string curve_caption(const Result& result, const RequirementResult& requirement, const CostCurve& curve) {
  const double least = result.methods[0].cost, doubled = 1 - curve.points.back().y / least;
  std::string text = fmt::format("The least cost of the whole assembly before rounding, solved again at each point{}. ",
                                 result.requirements.size() > 1 ? " with the other requirements as they are" : "");
  text += doubled < 1e-6 ? "Loosening saves nothing: other limits govern these dimensions."
                         : fmt::format("10 % looser saves {}{}, and twice as loose {}.",
                                       requirement.loosening.exact ? "" : "at most ",
                                       percent(requirement.loosening.saving / least), percent(doubled));
  if (curve.floor > 0) {
    text +=
        fmt::format(" Fixed tolerances and bounds alone take ±{}.", with_unit(figure(curve.floor), requirement.unit));
  }
  return text;
}

Simulation quick_simulation(const Subject& subject, const RequirementResult& requirement) {
  std::size_t parts = 1;
  for (const std::size_t j : subject.detailed()) {
    if (const std::optional<Route>& route = subject.result().requirements[j].route) parts += route->instances.size();
  }
  const std::size_t affordable = requirement.route ? most_parts_placed / parts : most_draws / requirement.inputs.size();
  const std::uint64_t samples = std::clamp<std::size_t>(affordable / 1000, 1, 100) * 1000;
  return simulate(*requirement.response, requirement.inputs, requirement.limits, {.samples = samples});
}

// Few samples look ragged in narrow bins.
void widen_bins(Simulation& run) {
  std::vector<std::uint64_t>& counts = run.histogram.counts;
  if (run.samples >= 10'000 || counts.size() % 2 != 0) return;
  for (std::size_t i = 0; i < counts.size() / 2; ++i) counts[i] = counts[2 * i] + counts[2 * i + 1];
  counts.resize(counts.size() / 2);
}

// From the first filled bin to the last, and the limits unless they are so far off that the shape would be lost.
Plot histogram_plot(const Simulation& run, const Limits& limits) {
  const Histogram& bins = run.histogram;
  const double span = bins.high - bins.low, width = span / bins.counts.size();
  double low = std::clamp(run.statistics->least, bins.low, bins.high - width) - width;
  double high = std::clamp(run.statistics->most, bins.low + width, bins.high) + width;
  for (const std::optional<double>& limit : {limits.min, limits.max}) {
    if (!limit || *limit < bins.low - span || *limit > bins.high + span) continue;
    low = std::min(low, *limit), high = std::max(high, *limit);
  }
  const double spare = 0.05 * (high - low);
  return {low - spare, high + spare, 100.0 * *std::max_element(bins.counts.begin(), bins.counts.end()) / run.samples};
}

std::string simulation_caption(const Simulation& run, const RequirementResult& requirement) {
  std::string text = fmt::format("{} assemblies on the true response, seed {}", whole(run.samples), run.seed);
  const Interval& rejects = run.reject_rate;
  text += std::isinf(requirement.tolerance) && run.undefined == 0
              ? "."
              : fmt::format(": {} too low and {} too high{}. So rejects are {} {}, with 95 % confidence.",
                            whole(run.below), whole(run.above),
                            run.undefined == 0 ? "" : fmt::format("; {} did not fit together", whole(run.undefined)),
                            rejects.low > 0 ? fmt::format("between {} and", rate(rejects.low)) : "under",
                            rate(rejects.high));
  if (requirement.thermal) text += " They are at 20 °C, and the limits leave room for the whole range of temperature.";
  if (!run.statistics) return text;
  return text + fmt::format(" Mean {}, σ {}.", value_of(run.statistics->mean.value, requirement),
                            figure(run.statistics->sigma.value));
}

}  // namespace

Html method_costs(const Subject& subject) {
  if (subject.allocation() == nullptr) return {};
  constexpr std::array<std::string_view, 4> rules{"the least cost, before rounding", "the same ± on every dimension",
                                                  "± grows with the cube root of the size", "± grows with the size"};
  const Result& result = *subject.allocation();
  const Review* review = subject.review();
  const double today = review && review->saving ? subject.result().suggested_cost : 0;
  double dearest = std::max(today, result.suggested_cost);
  for (const MethodResult& method : result.methods) dearest = std::max(dearest, method.cost);

  Html rows;
  if (today > 0)
    rows +=
        method_row(result, "today", review->passes() ? "the model's tolerances" : "the model's tolerances, which fail",
                   today, dearest, true);
  for (std::size_t m = 0; m < result.methods.size(); ++m) {
    rows += method_row(result, method_titles[m], rules[m], result.methods[m].cost, dearest, false);
    if (m > 0) continue;
    rows += method_row(result, review ? "reallocated" : "suggested",
                       result.grades ? "the cheapest in ISO 286 grades" : "the optimum, rounded for the drawing",
                       result.suggested_cost, dearest, review == nullptr);
  }
  const Html table = html(
      "<table class='methods'><thead><tr><th>Method</th><th>Minutes per assembly</th><th class='n'>Extra</th>"
      "<th class='n wide'>Money</th><th class='n wide'>Extra money</th></tr></thead><tbody>{}</tbody></table>",
      rows);
  return html(
      "<section id='methods'><h2>Cost by method</h2><div class='card'>{}<p class='note'>{} Money is for {} at {} "
      "an hour.</p></div></section>\n",
      table, prose(result.verdict), result.volume == 1 ? "one assembly" : whole(result.volume) + " assemblies",
      decimal(result.shop_rate));
}

Html cost_chart(const Subject& subject, std::size_t index) {
  constexpr std::string_view title = "Cost against tolerance";
  if (subject.allocation() == nullptr) return {};
  if (!can_afford_curve(subject, index))
    return card(title, {}, "The study is too large to solve again for this curve. result.json has its shadow price.");
  const Result& result = *subject.allocation();
  const RequirementResult& requirement = result.requirements[index];
  const CostCurve curve = cost_curve(result.problem, index);
  const PlotPoint present{requirement.tolerance, result.methods[0].cost};
  std::optional<PlotPoint> today;
  if (subject.review() && subject.review()->saving)
    today = {subject.result().requirements[index].stack_up, subject.result().suggested_cost};

  const double right = std::max(2 * present.x, today ? today->x * 1.05 : 0);
  const double left = std::min(present.x / 2, today ? today->x * 0.9 : present.x);
  Plot plot(left, right, 1.05 * std::max(curve.points.front().y, today ? today->y : 0));
  plot.band(0, curve.floor, "beyond");
  if (curve.floor > left) plot.rule(curve.floor, "cannot be met", "limit");
  plot.curve(curve.points, "cost");
  const std::string figures = fmt::format("±{}: {} min", figure(present.x), minutes(present.y));
  plot.dot(present, today ? "optimum" : figures, "present", today.has_value());
  if (today) plot.dot(*today, "today", "today");
  return card(title, plot.finish(axis_title("± allowed on " + requirement.name, requirement), "minutes per assembly"),
              curve_caption(result, requirement, curve));
}

Html histogram_chart(const Subject& subject, std::size_t index) {
  constexpr std::string_view title = "Monte Carlo simulation";
  const RequirementResult& requirement = subject.result().requirements[index];
  if (!subject.complete(index)) return card(title, {}, "The scatter is unknown until every dimension has a tolerance.");
  if (!(requirement.analysis.sigma > 0)) return card(title, {}, "No dimension of this chain has a tolerance to vary.");
  const bool several_ways = requirement.seating && requirement.seating->supports.size() > 1;
  Simulation run = several_ways             ? requirement.seating->run
                   : requirement.simulation ? *requirement.simulation
                                            : quick_simulation(subject, requirement);
  widen_bins(run);
  const std::string caption = simulation_caption(run, requirement);
  if (!run.statistics) return card(title, {}, caption);

  const Histogram& bins = run.histogram;
  const Limits& limits = requirement.limits;
  Plot plot = histogram_plot(run, limits);
  plot.band(-INFINITY, limits.min.value_or(-INFINITY), "beyond");
  plot.band(limits.max.value_or(INFINITY), INFINITY, "beyond");
  const double width = (bins.high - bins.low) / bins.counts.size();
  for (std::size_t i = 0; i < bins.counts.size(); ++i) {
    const double from = bins.low + i * width;
    if (bins.counts[i] == 0) continue;
    plot.column(from, from + width, 100.0 * bins.counts[i] / run.samples,
                limits.margin(from + width / 2) < 0 ? "bin rejected" : "bin");
  }
  if (limits.min) plot.rule(*limits.min, "min " + value_of(*limits.min, requirement), "limit");
  if (limits.max) plot.rule(*limits.max, "max " + value_of(*limits.max, requirement), "limit");
  return card(title, plot.finish(axis_title(requirement.name, requirement), "% of assemblies"), caption);
}

}  // namespace tolsmith::report
