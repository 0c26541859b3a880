#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <utility>

#include "tolsmith/core/text.hpp"
#include "tolsmith/present/figures.hpp"
#include "tolsmith/present/labels.hpp"
#include "tolsmith/present/layout.hpp"
#include "tolsmith/present/phrases.hpp"
#include "tolsmith/study/render.hpp"

namespace tolsmith {
namespace {

constexpr std::size_t most_requirements_shown = 20;

class TerminalPage {
 public:
  TerminalPage(const Result& result, const TerminalOptions& options) : result_(result), options_(options) {
    const std::size_t count = result.requirements.size();
    shown_ = std::span(result.requirements).first(options.details ? count : std::min(count, most_requirements_shown));
    if (!options.details) names_ = short_names(result);
    strong(summary_of(result));
    if (free_count(result) > 0) text_ += wrapped("", result.verdict);
    for (const RequirementResult& requirement : shown_) chain(requirement);
    if (shown_.size() < count)
      text_ +=
          fmt::format("\n{} more requirements are in result.json; --details shows them all.\n", count - shown_.size());
    if (allocates()) methods();
    if (allocates() && options.details) comparison();
    geometric();
    datums();
    assumptions();
  }

  const std::string& text() const { return text_; }

 private:
  bool allocates() const { return result_.methods[0].cost > 0; }

  void strong(std::string_view line) { text_ += emphasised(line, options_.colour); }

  void heading(std::string_view title) {
    text_ += '\n';
    strong(title);
  }

  void note(std::string_view label, std::string_view line) { text_ += wrapped(fmt::format("  {:<11}", label), line); }

  void chain(const RequirementResult& requirement) {
    heading(fmt::format("{}: {}{}, {}", with_short_names(requirement.name, names_), limits_of(requirement),
                        requirement.assumed ? " (ASSUMED)" : "", name_in(stack_names, requirement.stack)));
    TextTable table(
        {"Part", "Dimension", "Nominal", "Tolerance", "Grade", "Sensitivity", "Area cm²", "Share", "Cost min"}, 2);
    for (const Link& link : requirement.links()) {
      const DimensionResult& dimension = result_.dimensions[link.dimension];
      table.add({with_short_names(dimension.part, names_) + (dimension.part.empty() ? "" : uses_of(link)),
                 with_short_names(label_of(dimension, options_.details), names_) +
                     (dimension.part.empty() ? uses_of(link) : ""),
                 nominal_of(dimension), tolerance_of(dimension),
                 dimension.grade ? fmt::format("IT{}", *dimension.grade) : "", sensitivity_of(link, result_),
                 dimension.fixed          ? ""
                 : dimension.area_assumed ? "ASSUMED"
                                          : fmt::format("{:.{}f}", dimension.area, dimension.area < 0.95 ? 2 : 1),
                 share_of(link, result_), cost_of(dimension)});
    }
    text_ += table.text(!options_.details) + '\n';
    analysis(requirement);
    if (options_.details && requirement.estimate) estimate(*requirement.estimate);
    if (options_.details) precision(requirement);
    if (requirement.route) route(*requirement.route);
    for (const auto& [label, line] :
         support_notes(requirement, result_, options_.details ? SIZE_MAX : most_supports_shown))
      note(label, with_short_names(line, names_));
  }

  void precision(const RequirementResult& requirement) {
    double error = 0;
    for (const Link& link : requirement.chain) error = std::max(error, link.error);
    const std::optional<double>& curve = requirement.linearity_error;
    note("Precision",
         fmt::format("sensitivities within {:.0e}; the response {}", error,
                     curve ? fmt::format("is linear within {:.1e}", *curve) : "is undefined at some sizes"));
  }

  void route(const Route& found) {
    constexpr std::size_t room = terminal_width - 14;
    std::string path, line;
    for (std::string name : found.instance_names) {
      name = with_short_names(name, names_);
      if (!line.empty() && width_of(line) + width_of(name) + 3 > room) path += std::exchange(line, "") + '\n';
      line += (line.empty() ? path.empty() ? "" : "→ " : " → ") + name;
    }
    note("Chain", path + line);
    for (std::size_t i = 0; options_.details && i < found.contacts.size(); ++i)
      note(i == 0 ? "Contacts" : "", found.contacts[i]);
  }

  void analysis(const RequirementResult& requirement) {
    for (const auto& [label, line] : stack_notes(requirement, result_)) note(label, line);
    if (!allocates() || requirement.kind == RequirementKind::pattern) return;
    const Loosening& loosening = requirement.loosening;
    if (loosening.saving <= 1e-9 * result_.methods[0].cost)
      return note("Loosening", "saves nothing: other limits govern these dimensions");
    note("Loosening",
         fmt::format("by 10 % saves {}{} min, {} of the cost", loosening.exact ? "" : "at most ",
                     padded_figure(loosening.saving, 2), percent(loosening.saving / result_.methods[0].cost)));
  }

  void estimate(const SavingEstimate& found) {
    const auto line = [&](std::string_view what, std::string_view symbol, const Saving& saving) {
      return fmt::format("if only {} differed ({} {}): {} min; quick estimate {} to {}", what, symbol,
                         decimal(saving.range, 2), figure(saving.exact), figure(saving.low, 2), figure(saving.high, 2));
    };
    note("Saving", line("cost factors", "r_f", found.by_factor));
    note("", line("sensitivities", "r_S", found.by_sensitivity));
  }

  void methods() {
    heading(fmt::format("Cost of {} at {} an hour",
                        result_.volume == 1 ? "one assembly" : whole(result_.volume) + " assemblies",
                        decimal(result_.shop_rate)));
    const double least = result_.methods[0].cost;
    TextTable table({"Method", "Minutes each", "Extra", "Money", "Extra money"}, 1);
    const auto add = [&](std::string_view title, double cost, bool compared) {
      const double extra = std::max(0.0, cost - least);
      table.add({std::string(title), minutes(cost), compared ? fmt::format("+{:.1f} %", 100 * extra / least) : "",
                 money_of(cost, result_), compared ? "+" + money_of(extra, result_) : ""});
    };
    add(method_titles[0], least, false);
    add(result_.grades ? "  in standard grades, as above" : "  rounded, as above", result_.suggested_cost, true);
    for (std::size_t m = 1; m < method_titles.size(); ++m) add(method_titles[m], result_.methods[m].cost, true);
    text_ += table.text(true);
    if (result_.requirements.size() > 1 || options_.details) {
      text_ += fmt::format("  The optimum is global: its duality gap is {:.0e} min.\n", result_.duality_gap);
    }
  }

  void comparison() {
    heading("Each dimension by each method, before rounding");
    TextTable table({"Dimension", "Method", "±T", "Cost min", "G", "M", "ΔC min"}, 2);
    for (std::size_t i = 0; i < result_.dimensions.size(); ++i) {
      for (std::size_t m = 0; m < method_titles.size() && !result_.dimensions[i].fixed; ++m) {
        const ComparedTolerance& entry = result_.methods[m].dimensions[i];
        table.add({m == 0 ? result_.dimensions[i].id : "", std::string(method_titles[m]),
                   fmt::format("{:.5f}", entry.tolerance), fmt::format("{:.4f}", entry.cost),
                   entry.factor ? fmt::format("{:.3f}", *entry.factor) : "",
                   m == 0 ? "" : fmt::format("{:.3f}", entry.ratio),
                   m == 0 ? "" : fmt::format("{:+.4f}", entry.penalty)});
      }
    }
    text_ += table.text(false);
  }

  void geometric() {
    bool first = true;
    for (const DimensionResult& dimension : result_.dimensions) {
      if (!dimension.geometric) continue;
      if (std::exchange(first, false)) heading("As geometric tolerances");
      text_ += wrapped("  ", fmt::format("{} {}: {}", dimension.id, tolerance_of(dimension), geometric_of(dimension)) +
                                 (dimension.frame ? fmt::format("; drawn as {} {}", name_of(dimension.frame->kind),
                                                                frame_words(dimension))
                                                  : ""));
    }
  }

  void datums() {
    std::map<std::string, std::vector<std::string>> by_part;
    for (const ShownDatum& datum : datums_of(result_))
      by_part[result_.dimensions[datum.dimension].part].push_back(datum.letter + " is " + datum.faces_text());
    if (!by_part.empty()) heading("Datums");
    for (const auto& [part, own] : by_part)
      text_ += wrapped("  ", fmt::format("{}: {}", with_short_names(part, names_), fmt::join(own, "; ")));
  }

  void assumptions() {
    heading("Assumptions");
    for (const std::string& line : all_assumptions(result_, shown_)) text_ += wrapped("  - ", line);
  }

  const Result& result_;
  const TerminalOptions& options_;
  ShortNames names_;
  std::span<const RequirementResult> shown_;
  std::string text_;
};

}  // namespace

std::string to_terminal(const Result& result, const TerminalOptions& options) {
  return TerminalPage(result, options).text();
}

}  // namespace tolsmith
