#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "tolsmith/present/figures.hpp"
#include "tolsmith/present/labels.hpp"
#include "tolsmith/present/layout.hpp"
#include "tolsmith/present/phrases.hpp"
#include "tolsmith/study/review.hpp"

namespace tolsmith {
namespace {

std::string face_list(const PmiFaces& end) {
  constexpr std::size_t most = 4;
  std::string text;
  for (std::size_t i = 0; i < std::min(end.faces.size(), most); ++i)
    text += fmt::format("{}{}", i > 0 ? "+" : "", end.faces[i] + 1);
  return end.faces.size() > most ? fmt::format("{}+… ({})", text, end.faces.size()) : text;
}

std::string notes_of(const PmiItem& item) {
  std::string text = item.suggested ? "suggested" : "";
  const auto add = [&](std::string_view note) { text += fmt::format("{}{}", text.empty() ? "" : "; ", note); };
  if (!item.problem.empty()) add(item.problem);
  for (const std::string& modifier : item.modifiers) add(modifier);
  const bool all_over = std::count(item.modifiers.begin(), item.modifiers.end(), "all over") > 0;
  if (item.from.faces.empty() && !all_over) add("not tied to faces of one solid");
  for (const PmiDatum& datum : item.datums) {
    if (datum.modified) add(fmt::format("datum {} is modified", datum.label));
  }
  return text;
}

class ReviewPage {
 public:
  ReviewPage(const Review& review, const TerminalOptions& options) : review_(review), options_(options) {
    if (review.today && !options.details) names_ = short_names(*review.today);
    strong(with_short_names(review.verdict, names_));
    if (review.today) {
      const Result& today = *review.today;
      const bool guessed = std::ranges::any_of(today.dimensions, &DimensionResult::area_assumed);
      if (today.suggested_cost > 0 || !review.model.empty()) {
        text_ += wrapped(
            "", fmt::format("Today's tolerances cost {} minutes of machining per assembly{}. {}",
                            minutes(today.suggested_cost), guessed ? ", at ASSUMED areas" : "", review.saving_verdict));
      }
      for (std::size_t j = 0; j < review.checks.size(); ++j)
        requirement(review.today->requirements[j], review.checks[j]);
    }
    if (!review.pmi.items.empty()) pmi();
    if (review.today) assumptions(*review.today);
  }

  const std::string& text() const { return text_; }

 private:
  void strong(std::string_view line) { text_ += emphasised(line, options_.colour); }

  std::string reallocated(const DimensionResult& today) const {
    if (!review_.reallocated || today.fixed) return "";
    const std::vector<DimensionResult>& all = review_.reallocated->dimensions;
    const auto same = std::find_if(all.begin(), all.end(), [&](const DimensionResult& d) { return d.id == today.id; });
    return same == all.end() ? "" : tolerance_of(*same);
  }

  void requirement(const RequirementResult& asked, const RequirementCheck& check) {
    constexpr std::array<std::string_view, 3> outcomes{"PASS", "FAIL", "INCOMPLETE"};
    constexpr std::array<std::string_view, tolerance_source_names.size()> setters{"", "study",   "designer", "Tolsmith",
                                                                                  "", "assumed", "assumed"};
    text_ += '\n';
    const bool limited = std::isfinite(asked.tolerance);
    strong(fmt::format(
        "{}{}: {}{}, {}{}{}",
        limited || check.outcome != Outcome::pass ? fmt::format("{}  ", name_in(outcomes, check.outcome)) : "",
        with_short_names(asked.name, names_), limits_of(asked), asked.assumed ? " (ASSUMED)" : "",
        name_in(stack_names, asked.stack), limited ? "; margin " + with_unit(figure(check.margin), asked.unit) : "",
        check.untoleranced.empty() || !limited ? "" : " so far"));
    TextTable table(
        {"Part", "Dimension", "Nominal", "Tolerance", "Set by", "Sensitivity", "Share", "Cost min", "Reallocated"}, 2);
    for (const Link& link : asked.links()) {
      const DimensionResult& dimension = review_.today->dimensions[link.dimension];
      const bool none = dimension.source == ToleranceSource::none;
      const bool plain =
          dimension.source == ToleranceSource::model ||
          dimension.source == ToleranceSource::study;  // as the designer wrote it, not as we would round it
      DimensionResult shown = dimension;
      shown.fixed = dimension.fixed || plain || dimension.deviations.middle() != 0;
      table.add({with_short_names(dimension.part, names_) + (dimension.part.empty() ? "" : uses_of(link)),
                 with_short_names(label_of(dimension, options_.details), names_) +
                     (dimension.part.empty() ? uses_of(link) : ""),
                 nominal_of(dimension), none ? "none" : tolerance_of(shown),
                 std::string(dimension.is_play()                           ? "play"
                             : review_.model.empty() && !dimension.assumed ? ""
                                                                           : name_in(setters, dimension.source)),
                 sensitivity_of(link, *review_.today), none ? "" : share_of(link, *review_.today),
                 none || dimension.fixed ? "" : minutes(dimension.cost), reallocated(dimension)});
    }
    const bool noted = check.untoleranced.empty() && asked.kind != RequirementKind::pattern;
    text_ += table.text(!options_.details) + '\n';
    if (check.outcome != Outcome::pass || !noted) text_ += wrapped("  ", check.finding);
    std::vector<SupportNote> notes = noted ? stack_notes(asked, *review_.today) : temperature_notes(asked);
    if (noted) {
      const double reach = asked.analysis.worst_case;
      notes.insert(notes.begin() + 1,
                   {"Extremes", fmt::format("{} to {} in the worst case{}; σ {}", value_of(asked.mean - reach, asked),
                                            with_unit(value_of(asked.mean + reach, asked), asked.unit),
                                            asked.thermal ? " at 20 °C" : "", figure(asked.analysis.sigma))});
    }
    extend(notes, support_notes(asked, *review_.today, options_.details ? SIZE_MAX : most_supports_shown));
    for (const Repair& repair : check.repairs)
      notes.push_back({&repair == check.repairs.data() ? "Repair" : "Or", repair.text});
    for (const auto& [label, line] : notes)
      text_ += wrapped(fmt::format("  {:<11}", label), with_short_names(line, names_));
  }

  void pmi() {
    const std::vector<PmiItem>& items = review_.pmi.items;
    const bool one_part = std::ranges::all_of(items, [&](auto& item) { return item.part_name == items[0].part_name; });
    text_ += '\n';
    strong(fmt::format("The PMI of {}, in {}",
                       one_part && !items[0].part_name.empty() ? items[0].part_name : "the model",
                       review_.units == Units::inch ? "inches" : "mm"));
    TextTable table({"Entity", "Part", "Kind", "Value", "Faces", "Notes"}, 6);
    for (const PmiItem& item : items) {
      table.add({fmt::format("#{}", item.entity), one_part ? "" : item.part_name, item.kind,
                 value_text(item, millimetres_per(review_.units)),
                 face_list(item.from) + (item.to.faces.empty() ? "" : " to " + face_list(item.to)), notes_of(item)});
    }
    text_ += table.text(false);
  }

  void assumptions(const Result& today) {
    text_ += '\n';
    strong("Assumptions");
    for (const std::string& line : all_assumptions(today, today.requirements)) text_ += wrapped("  - ", line);
  }

  const Review& review_;
  const TerminalOptions& options_;
  ShortNames names_;
  std::string text_;
};

}  // namespace

std::string to_terminal(const Review& review, const TerminalOptions& options) {
  return ReviewPage(review, options).text();
}

}  // namespace tolsmith
