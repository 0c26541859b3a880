// A requirement's chain as pictures: its loop, and each link's share.
#include <algorithm>
#include <cmath>

#include "sections.hpp"
#include "tolsmith/present/figures.hpp"
#include "tolsmith/present/phrases.hpp"

namespace tolsmith::report {
namespace {

constexpr std::size_t most_links_drawn = 40;

// One use of a dimension, as a vector along the requirement.
struct Step {
  std::size_t dimension = 0;
  double sensitivity = 0;
  double from = 0, to = 0;
};

std::vector<Step> steps_of(const RequirementResult& requirement, const Result& result) {
  std::vector<Step> steps;
  double at = 0;
  for (std::size_t i = 0; i < requirement.inputs.size(); ++i) {
    const std::optional<std::size_t> dimension = requirement.input_dimensions[i];
    const double sensitivity = requirement.inputs[i].sensitivity;
    if (!dimension || sensitivity == 0) continue;
    steps.push_back({*dimension, sensitivity, at, at + sensitivity * result.dimensions[*dimension].nominal});
    at = steps.back().to;
  }
  return steps;
}

// Σ SᵢXᵢ = Y holds for a stack of lengths, but not for an angle or a formula with a constant.
bool closes(const std::vector<Step>& steps, const RequirementResult& requirement) {
  double travel = 0;
  for (const Step& step : steps) travel += std::abs(step.to - step.from);
  return travel > 0 && std::abs(steps.back().to - requirement.nominal) <= 1e-6 * travel;
}

// Arrows head to tail, a row each, placed in per cent of the row's width.
class VectorLoop {
 public:
  explicit VectorLoop(const std::vector<Step>& steps) {
    for (const Step& step : steps) low_ = std::min(low_, step.to), high_ = std::max(high_, step.to);
  }

  Html arrow(double from, double to, std::string_view colour, const std::string& text, bool last) const {
    const double start = place(from), end = place(to), middle = (start + end) / 2;
    Html drawing =
        html("<line class='guide' x1='{0:.2f}%' x2='{0:.2f}%' y1='0' y2='{1}'/>", place(0), last ? "26" : "100%");
    drawing += html("<line class='joint' x1='{0:.2f}%' x2='{0:.2f}%' y1='0' y2='26'/>", last ? end : start);
    if (!last) drawing += html("<line class='joint' x1='{0:.2f}%' x2='{0:.2f}%' y1='26' y2='100%'/>", end);
    const double length = std::abs(end - start);
    drawing += html("<g color='{}'><line class='vector{}' x1='{:.2f}%' x2='{:.2f}%' y1='26' y2='26'/>", colour,
                    length < 3 ? " short" : "", start, end);
    if (length >= 3) {
      drawing += html("<svg x='{:.2f}%' y='26'><path class='head' d='M{}1 0l{}10 -5v10z'/></svg>", end,
                      to > from ? "" : "-", to > from ? "-" : "");
    }
    // A label that is wider than its arrow goes beside it, on the side with more room.
    const bool fits = length > 3.0 * text.size(), left = middle > 50;
    const double x = fits ? middle : left ? std::min(start, end) : std::max(start, end);
    const int shift = fits ? 0 : left ? -9 : 9, y = fits ? 18 : 30;
    const char* anchor = fits ? "middle" : left ? "end" : "start";
    drawing += html("</g><text x='{:.2f}%' dx='{}' y='{}' text-anchor='{}'>{}</text>", x, shift, y, anchor, text);
    return html("<td class='lane'><svg aria-label='{}'>{}</svg></td>", text, drawing);
  }

 private:
  double place(double at) const { return 2 + 96 * (at - low_) / (high_ - low_); }

  double low_ = 0, high_ = 0;
};

std::string step_text(const Step& step, const DimensionResult& dimension) {
  const std::string factor = figure(std::abs(step.sensitivity), 4);
  if (dimension.is_play()) return "play";
  if (dimension.is_zone()) return fmt::format("{} × {}", factor, dimension.kind);
  return fmt::format("{}{}{}", step.sensitivity < 0 ? "−" : "+", factor == "1" ? "" : factor + " × ",
                     nominal_of(dimension));
}

Html vector_loop(const Subject& subject, std::size_t index, const std::vector<Step>& steps) {
  const RequirementResult& requirement = subject.result().requirements[index];
  const VectorLoop loop(steps);
  Html rows;
  for (const Step& step : steps) {
    const std::string text = step_text(step, subject.result().dimensions[step.dimension]);
    rows += html("<tr {}><td>{}</td>{}</tr>\n", selects(dimension_mark(step.dimension)), subject.name(step.dimension),
                 loop.arrow(step.from, step.to, subject.colour(step.dimension), text, false));
  }
  const std::string sum = "= " + with_unit(value_of(requirement.nominal, requirement), requirement.unit);
  rows += html("<tr class='total'><td>{}</td>{}</tr>", requirement.name,
               loop.arrow(0, steps.back().to, "#1c2733", sum, true));
  return html("<table class='loop'><tbody>{}</tbody></table>", rows);
}

// The links in order round a ring: down its right side, and back up its left.
Html ring_loop(const Subject& subject, std::size_t index, const std::vector<Step>& steps) {
  const RequirementResult& requirement = subject.result().requirements[index];
  std::array<Html, 2> sides;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const std::size_t dimension = steps[i].dimension;
    sides[2 * i < steps.size() ? 0 : 1] +=
        html("<div class='link' {}>{}<p>{}<small>sensitivity {}</small></p></div>", selects(dimension_mark(dimension)),
             subject.name(dimension), callout_of(subject.result().dimensions[dimension]),
             signed_figure(steps[i].sensitivity));
  }
  return html(
      "<div class='ring'><div class='link closing'>{} = {}</div><div class='up'>{}</div><div "
      "class='down'>{}</div></div>",
      requirement.name, with_unit(value_of(requirement.nominal, requirement), requirement.unit), sides[1], sides[0]);
}

std::string route_text(const RequirementResult& requirement) {
  return requirement.route ? " Through " + path_text(requirement.route->instance_names) + "." : "";
}

}  // namespace

Html loop_diagram(const Subject& subject, std::size_t index) {
  const RequirementResult& requirement = subject.result().requirements[index];
  const std::vector<Step> steps = steps_of(requirement, subject.result());
  if (steps.empty()) return {};
  if (steps.size() > most_links_drawn)
    return card("Loop diagram", {}, fmt::format("With {} links, the loop is too long to draw.", steps.size()));
  if (closes(steps, requirement)) {
    return card("Loop diagram", vector_loop(subject, index, steps),
                "Nominal sizes head to tail, to scale; those that point right add." + route_text(requirement));
  }
  return card("Loop diagram", ring_loop(subject, index, steps),
              "The requirement is no plain sum of these, so the loop is not to scale." + route_text(requirement));
}

Html supports_card(const Subject& subject, std::size_t index) {
  constexpr std::size_t most_listed = 12;
  const RequirementResult& requirement = subject.result().requirements[index];
  Html rows;
  for (const auto& [label, text] : support_notes(requirement, subject.result(), most_listed))
    rows += html("<tr{}><th>{}</th><td>{}</td></tr>\n", label.empty() ? html(" class='more'") : Html(), label, text);
  if (rows.empty()) return {};
  const Html table = html("<table class='supports'><tbody>{}</tbody></table>", rows);
  if (requirement.kind == RequirementKind::pattern)
    return card("Other pairs", table, "The fasteners must pass each pair of parts.");
  std::string caption = "Contacts only push.";
  if (!requirement.route->stops.empty())
    caption += " The measured faces are closest at stop A, and furthest apart at stop B.";
  if (!requirement.rivals.empty())
    caption += " A rival is another path that may carry the parts; the limits must hold whichever does.";
  return card("Supports", table, caption);
}

Html share_bars(const Subject& subject, std::size_t index) {
  const Result& result = subject.result();
  const RequirementResult& requirement = result.requirements[index];
  std::vector<Link> links = requirement.links();
  std::stable_sort(links.begin(), links.end(), [](const Link& a, const Link& b) { return a.share > b.share; });
  double total = 0;
  for (const Link& link : links) total += result.dimensions[link.dimension].suggested_cost;
  std::string caption =
      requirement.stack == Stack::statistical
          ? (requirement.target_cpk || std::ranges::any_of(result.dimensions, [](auto& each) { return each.cpk != 1; })
                 ? "A share of the stack is (sensitivity × tolerance / Cpk)², over the sum of those."
                 : "A share of the stack is (sensitivity × tolerance)², over the sum of those.")
          : "A share of the stack is |sensitivity| × tolerance, over the sum of those.";
  if (links.size() > most_links_drawn) {
    caption += fmt::format(" These are the largest {} of {}.", most_links_drawn, links.size());
    links.resize(most_links_drawn);
  }
  Html rows;
  for (const Link& link : links) {
    const DimensionResult& dimension = result.dimensions[link.dimension];
    const double cost = dimension.suggested_cost;
    const std::string share = share_of(link, result);
    const auto instead = [](const std::string& word) { return html("<small>{}</small>", word); };
    rows +=
        html("<tr {}><td>{}</td><td class='n'>{}{}</td><td>{}</td><td>{}</td></tr>\n",
             selects(dimension_mark(link.dimension)), subject.name(link.dimension), sensitivity_of(link, result),
             link.uses > 1 ? instead(counted(link.uses, "use")) : Html(),
             link.share > 0 ? bar(link.share, plain_colour, share) : instead(share),
             cost > 0 ? bar(cost / total, subject.colour(link.dimension), fmt::format("{:.0f} %", 100 * cost / total))
                      : instead(cost_of(dimension)));
  }
  return card("Shares",
              html("<table class='shares'><thead><tr><th>Dimension</th><th class='n'>Sensitivity</th>"
                   "<th>Of the stack</th><th>Of the cost</th></tr></thead><tbody>{}</tbody></table>",
                   rows),
              caption);
}

}  // namespace tolsmith::report
