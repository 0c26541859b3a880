#include "assets.hpp"
#include "sections.hpp"
#include "tolsmith/present/figures.hpp"
#include "tolsmith/present/phrases.hpp"
#include "tolsmith/report/report.hpp"

namespace tolsmith {
namespace report {
namespace {

Html script(std::string_view code) { return html("<script>{}</script>\n", Html{std::string(code)}); }

Html masthead(const Subject& subject) {
  const std::string &model = subject.result().model, &study = subject.result().study;
  const bool analysis = subject.review() != nullptr && subject.review()->is_analysis;
  const std::string& file = subject.review() && !analysis ? subject.review()->model : study.empty() ? model : study;
  Html facts;
  if (!model.empty() && !study.empty() && (analysis || subject.review() == nullptr) && model != file)
    facts += html("<span>Model {}</span>", model);
  facts += html("<span>Lengths in {}</span>", subject.units() == Units::inch ? "inches" : "mm");
  return page_start(analysis           ? "Stack-up analysis"
                    : subject.review() ? "Tolerance review"
                                       : "Tolerance allocation",
                    file, facts, true);
}

// The view with the list of what it shows beside it, and the requirements. Without a view, the two tables pair up.
Html overview(const Subject& subject) {
  const Html view = model_view(subject), requirements = requirement_table(subject);
  if (view.empty() && subject.result().dimensions.empty()) return {};
  Html list = subject.result().dimensions.empty() ? pmi_list(subject) : dimension_list(subject);
  if (list.empty()) return html("<section class='overview'>{}</section>\n", view);
  if (!view.empty()) list += html("<p class='note hint'>Click a row to see its faces, or a face to find its row.</p>");
  list = html("<div class='list card'><div>{}</div></div>", list);
  if (view.empty()) return html("<section class='pair tables'>{}{}</section>\n", requirements, list);
  return html("<section class='overview split'>{}{}</section>\n{}", view, list, requirements);
}

Html requirement_sections(const Subject& subject) {
  Html sections;
  for (const std::size_t j : subject.detailed()) {
    const RequirementResult& requirement = subject.result().requirements[j];
    sections += html("<section id='{}' data-label='{} {}'>{}<div class='pair'>{}{}</div>", requirement_mark(j),
                     requirement.name,
                     requirement.kind == RequirementKind::pattern
                         ? ""
                         : with_unit(value_of(requirement.nominal, requirement), requirement.unit),
                     requirement_heading(subject, j), loop_diagram(subject, j), share_bars(subject, j));
    if (const Html supports = supports_card(subject, j); !supports.empty())
      sections += html("<div class='whole'>{}</div>", supports);
    if (requirement.kind != RequirementKind::pattern)  // which has no tolerance to vary, and no one value
      sections += html("<div class='pair'>{}{}</div>", cost_chart(subject, j), histogram_chart(subject, j));
    sections += html("</section>\n");
  }
  return sections;
}

std::string page_of(const Subject& subject) {
  Html page = masthead(subject) + verdict(subject) + overview(subject);
  page += requirement_sections(subject) + method_costs(subject) + part_tables(subject) + pmi_section(subject);
  page += remarks(subject) + page_end(script(selection_script) + (subject.model() ? script(view_script) : Html()));
  return std::move(page.markup);
}

}  // namespace
}  // namespace report

std::string report_page(const Result& result, const std::optional<Model>& model) {
  return report::page_of({result, model});
}

std::string report_page(const Review& review, const std::optional<Model>& model) {
  return report::page_of({review, model});
}

std::vector<OutputFile> output_files_with_report(const Result& result, const std::optional<Model>& model) {
  std::vector<OutputFile> files = output_files(result, model);
  files.insert(files.end() - 1, {"report.html", report_page(result, model)});
  return files;
}

}  // namespace tolsmith
