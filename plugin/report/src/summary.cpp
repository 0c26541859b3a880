// The page's words: the verdict, how each requirement stands, and the assumptions and warnings.
#include <algorithm>
#include <cmath>

#include "sections.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/present/figures.hpp"
#include "tolsmith/present/phrases.hpp"

namespace tolsmith::report {
namespace {

const std::vector<Warning>& warnings_of(const Subject& subject) {
  return subject.review() ? subject.review()->warnings : subject.result().warnings;
}

Html tile(std::string_view label, std::string_view value, std::string_view note) {
  return html("<div><dt>{}</dt><dd>{}<small>{}</small></dd></div>", label, value, note);
}

std::string over_volume(const Result& result, double minutes_each) {
  return fmt::format("{}{} at {} an hour", amount(result.money(minutes_each)),
                     result.volume == 1 ? "" : fmt::format(" for {} assemblies", whole(result.volume)),
                     decimal(result.shop_rate));
}

std::string in_minutes(double value) { return minutes(value) + " min"; }

Html saving_tile(const Subject& subject) {
  const Result& result = subject.result();
  if (const Review* review = subject.review()) {
    if (!review->saving) return {};
    const double saving = std::abs(*review->saving);
    if (saving <= 1e-9 * result.suggested_cost) return tile("Reallocating saves", "nothing", "");
    return tile(*review->saving < 0 ? "Reallocating adds" : "Reallocating saves", in_minutes(saving),
                over_volume(result, saving));
  }
  if (subject.allocation() == nullptr) return {};
  const MethodResult& equal = result.methods[1];
  return tile("Equal tolerances add", percent(std::max(0.0, equal.fraction)),
              over_volume(result, std::max(0.0, equal.penalty)));
}

Html tiles(const Subject& subject) {
  const Result& result = subject.result();
  const auto lacking = std::ranges::count(result.dimensions, ToleranceSource::none, &DimensionResult::source);
  Html row;
  if (result.suggested_cost > 0) {
    row += tile("Machining per assembly", (lacking > 0 ? "over " : "") + in_minutes(result.suggested_cost),
                std::ranges::any_of(result.dimensions, &DimensionResult::area_assumed)
                    ? "at assumed areas"
                    : over_volume(result, result.suggested_cost));
  }
  row += saving_tile(subject);
  const auto worst = std::ranges::min_element(result.requirements, {}, [](auto& each) {
    return std::pair(each.kind == RequirementKind::pattern, each.analysis.cpk);
  });
  if (lacking > 0) {
    row += tile("Without a tolerance", counted(lacking, "dimension"),
                fmt::format("of {} in the chains", result.dimensions.size()));
  } else if (worst != result.requirements.end() && worst->kind != RequirementKind::pattern &&
             std::isfinite(worst->analysis.cpk)) {
    row += tile("Predicted rejects", rate(worst->analysis.reject_rate),
                fmt::format("Cpk {:.2f}{}", worst->analysis.cpk,
                            result.requirements.size() > 1 ? ", on the worst: " + worst->name : ""));
  }
  const std::size_t warnings = warnings_of(subject).size();
  if (row.empty() && warnings == 0) return {};
  row += warnings == 0 ? tile("Warnings", "none", "")
                       : html(
                             "<div class='caution'><dt>Warnings</dt><dd>{}<small><a href='#warnings'>read before "
                             "making parts</a></small></dd></div>",
                             warnings);
  return html("<dl class='tiles'>{}</dl>", row);
}

Html allocation_banner(const Subject& subject) {
  const Result& result = subject.result();
  const std::size_t count = result.requirements.size(), free = free_count(result);
  const bool assumed = std::ranges::any_of(result.requirements, &RequirementResult::assumed) ||
                       std::ranges::any_of(result.dimensions, &DimensionResult::assumed);
  const std::string name = count == 1 ? subject.shortened(result.requirements[0].name) : "";
  const std::string met = count == 1   ? fmt::format("“{}” is met", name)
                          : count == 2 ? "Both requirements are met"
                                       : fmt::format("All {} requirements are met", count);
  const std::string by =
      free == 0 ? (std::ranges::count(result.dimensions, ToleranceSource::fit, &DimensionResult::source) > 0
                       ? "standard fits"
                       : "the tolerances given")
                : counted(free, "least-cost tolerance") + (result.grades ? " in ISO grades" : "");
  return banner(assumed ? "caution" : "pass", fmt::format("{} by {}.", met, by),
                (assumed ? "Some limits were assumed: confirm them before making parts. " : "") + result.verdict);
}

Html review_banner(const Review& review) {
  const auto missed = std::ranges::find_if(review.checks, [](auto& check) { return check.outcome != Outcome::pass; });
  if (missed == review.checks.end())
    return banner(
        std::ranges::all_of(review.checks, [](auto& check) { return std::isinf(check.margin); }) ? "plain" : "pass",
        review.verdict, review.saving_verdict);
  const bool alone = review.checks.size() == 1;
  return banner("fail", review.verdict, (alone ? missed->finding + " " : "") + review.saving_verdict);
}

std::string plus_minus(double value, const RequirementResult& requirement) {
  return std::isinf(value) ? "no limits" : value < 0 ? "none" : with_unit("±" + figure(value, 4), requirement.unit);
}

std::string margin_of(const RequirementResult& requirement) {
  const double margin = requirement.tolerance - requirement.stack_up;
  if (std::isinf(margin)) return "";
  const bool exact = std::abs(margin) <= 1e-9 * requirement.stack_up;
  return with_unit(exact ? "0" : (margin > 0 ? "+" : "") + figure(margin, 2), requirement.unit);
}

Html fact(std::string_view label, const std::string& value) {
  return value.empty() ? Html() : html("<div><dt>{}</dt><dd>{}</dd></div>", label, value);
}

Html stack_facts(const RequirementResult& requirement) {
  const Analysis& analysis = requirement.analysis;
  const bool statistical = requirement.stack == Stack::statistical;
  Html facts =
      fact(statistical ? "Statistical stack" : "Worst-case stack", plus_minus(requirement.stack_up, requirement));
  facts += fact("Margin", margin_of(requirement));
  if (statistical) facts += fact("Worst case", plus_minus(analysis.worst_case, requirement));
  facts += fact("Root sum of squares", plus_minus(analysis.rss, requirement));
  if (!(analysis.sigma > 0) || std::isinf(requirement.tolerance)) return facts;
  if (requirement.target_cpk) facts += fact("Cpk to reach", decimal(*requirement.target_cpk));
  facts += analysis.cp ? fact("Cp / Cpk", fmt::format("{:.2f} / {:.2f}", *analysis.cp, analysis.cpk))
                       : fact("Cpk", fmt::format("{:.2f}", analysis.cpk));
  return facts + fact("Predicted rejects", rate(analysis.reject_rate));
}

}  // namespace

Html verdict(const Subject& subject) {
  return html("<section id='verdict'>{}{}</section>\n",
              subject.review() ? review_banner(*subject.review()) : allocation_banner(subject), tiles(subject));
}

Html requirement_table(const Subject& subject) {
  const std::vector<RequirementResult>& requirements = subject.result().requirements;
  if (requirements.size() < 2) return {};
  const std::vector<std::size_t>& detailed = subject.detailed();
  Html rows;
  for (std::size_t j = 0; j < requirements.size(); ++j) {
    const RequirementResult& requirement = requirements[j];
    const auto known = [&](const std::string& text) { return subject.complete(j) ? text : "unknown"; };
    const Html name = std::binary_search(detailed.begin(), detailed.end(), j)
                          ? html("<a href='#{}'>{}</a>", requirement_mark(j), requirement.name)
                          : html("{}", requirement.name);
    rows += html("<tr {}><td>{}<small>{}</small></td><td>{}</td><td class='n wide'>{}</td><td class='n'>{}</td>",
                 selects(requirement_mark(j)), name, limits_of(requirement), subject.outcome(j),
                 known(plus_minus(requirement.stack_up, requirement)), known(margin_of(requirement)));
    rows += html("<td class='n wide'>{}</td></tr>\n", known(rate(requirement.analysis.reject_rate)));
  }
  const Html more = detailed.size() == requirements.size()
                        ? Html()
                        : html("<p class='note'>The {} that are linked have charts below.</p>", detailed.size());
  return html(
      "<section class='card long'><table><thead><tr><th>Requirement</th><th>Outcome</th><th class='n wide'>Stack</th>"
      "<th class='n'>Margin</th><th class='n wide'>Rejects</th></tr></thead><tbody>{}</tbody></table>{}</section>\n",
      rows, more);
}

Html requirement_heading(const Subject& subject, std::size_t index) {
  const RequirementResult& requirement = subject.result().requirements[index];
  const bool pattern = requirement.kind == RequirementKind::pattern;
  const Html facts = pattern ? fact("Margin", margin_of(requirement))
                             : fact("Allowed", plus_minus(requirement.tolerance, requirement)) +
                                   (subject.complete(index) ? stack_facts(requirement)
                                                            : fact("Stack of the tolerances that are there",
                                                                   plus_minus(requirement.stack_up, requirement)));
  Html finding;
  if (!subject.passes(index) && subject.result().requirements.size() > 1)  // or else the verdict has it
    finding = html("<p class='finding'>{}</p>", subject.review()->checks[index].finding);
  std::vector<SupportNote> notes = temperature_notes(requirement);
  for (const Repair& repair : subject.review() ? subject.review()->checks[index].repairs : std::vector<Repair>())
    notes.push_back({notes.empty() || notes.back().label == "Hot" ? "Repair" : "Or", repair.text});
  Html rows;
  for (const auto& [label, text] : notes) rows += html("<tr><th>{}</th><td>{}</td></tr>\n", label, text);
  if (!rows.empty())
    rows = html("<div class='whole'><div class='card'><table class='supports'><tbody>{}</tbody></table></div></div>",
                rows);
  return html("<div class='heading'><h2>{} {}</h2><p class='note'>{}</p>{}<dl class='figures'>{}</dl></div>{}",
              requirement.name, subject.outcome(index),
              pattern ? room_of(requirement, subject.result()) : limits_of(requirement), finding, facts, rows);
}

Html remarks(const Subject& subject) {
  Html warnings, sections;
  for (const Warning& warning : warnings_of(subject))
    warnings += html("<li><code>{}</code><span>{}</span></li>", warning.code, warning.message);
  if (!warnings.empty()) sections += html("<section id='warnings'><h2>Warnings</h2><ul>{}</ul></section>\n", warnings);
  Html assumptions;
  for (const std::string& line : all_assumptions(subject.result(), subject.result().requirements))
    assumptions += html("<li>{}</li>", line);
  if (assumptions.empty()) return sections;
  return sections + html("<section id='assumptions'><h2>Assumptions</h2><ul>{}</ul></section>\n", assumptions);
}

}  // namespace tolsmith::report
