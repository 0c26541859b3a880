// The tables of dimensions and of PMI.
#include <algorithm>
#include <map>
#include <set>
#include <sstream>

#include "sections.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/present/figures.hpp"
#include "tolsmith/present/phrases.hpp"

namespace tolsmith::report {
namespace {

// The order in which parts first appear, each with its dimensions. A play or a setting is no size of a part.
std::vector<std::vector<std::size_t>> by_part(const Result& result) {
  std::vector<std::vector<std::size_t>> groups;
  std::map<std::string_view, std::size_t> places;
  for (std::size_t i = 0; i < result.dimensions.size(); ++i) {
    if (!result.dimensions[i].is_size() && !result.dimensions[i].is_zone()) continue;
    const std::size_t place = places.emplace(result.dimensions[i].part, groups.size()).first->second;
    if (place == groups.size()) groups.emplace_back();
    groups[place].push_back(i);
  }
  return groups;
}

std::string size_limits(const DimensionResult& dimension) {
  const int decimals = dimension.typed_unit() == Unit::inch ? 6 : 5;
  return fmt::format("{} to {}", decimal(dimension.nominal + dimension.deviations.lower, decimals),
                     decimal(dimension.nominal + dimension.deviations.upper, decimals));
}

// Few fonts have the sign of position or the circled letters, so the page draws those.
Html cell_html(const std::string& cell) {
  if (cell == "⌖") return html("<svg viewBox='-7 -7 14 14'><circle r='4'/><path d='M-7 0H7M0 -7V7'/></svg>");
  Html words;
  std::istringstream rest(cell == "⏤" ? "—" : cell);
  for (std::string word; rest >> word;)
    words += word == "Ⓜ" || word == "Ⓟ" ? html("<i>{}</i>", word == "Ⓜ" ? "M" : "P") : html("{}", word);
  return words;
}

Html frame_html(const DimensionResult& dimension) {
  Html cells;
  for (const std::string& cell : frame_cells(*frame_of(dimension), dimension.millimetres))
    cells += html("<span>{}</span>", cell_html(cell));
  return html("<span class='frame' title='{} {}'>{}</span>", name_of(dimension.frame->kind), frame_words(dimension),
              cells);
}

// With its frame, a size has only its own share of the ±.
Html tolerance_html(const DimensionResult& dimension) {
  if (!frame_of(dimension)) return html("<b>{}</b>", tolerance_of(dimension));
  if (dimension.is_zone()) return frame_html(dimension);
  const double size = callouts_of(dimension)[0].tolerance / dimension.millimetres;
  return html("<b>{}</b><br>{}", size > 0 ? "±" + figure(size, 4) : "basic", frame_html(dimension));
}

// The view draws what stands between bars as the compartments of a frame.
std::string view_label(const DimensionResult& dimension) {
  if (!frame_of(dimension)) return callout_of(dimension, " ") + (dimension.assumed ? " (assumed)" : "");
  const std::size_t count = dimension.placement->dimension.count;
  std::string lead = count > 1 ? fmt::format("{}X ", count) : "";
  if (!dimension.is_zone()) {
    const double size = callouts_of(dimension)[0].tolerance / dimension.millimetres;
    lead += nominal_of(dimension) + (size > 0 ? " ±" + figure(size, 4) : " basic");
  }
  return fmt::format("{}|{}|{}", lead, frame_text(dimension), dimension.assumed ? "(assumed)" : "");
}

// Those of one part, or of all.
Html datum_rows(const Subject& subject, std::optional<std::string_view> part, int columns) {
  const std::vector<ShownDatum> datums = datums_of(subject.result());
  Html rows;
  for (std::size_t i = 0; i < datums.size(); ++i) {
    const std::string& own = subject.result().dimensions[datums[i].dimension].part;
    if (part.value_or(own) != own) continue;
    rows += html(
        "<tr {} data-frame data-label='|{}|'><td colspan='{}'><div class='name'><span "
        "class='frame'><span>{}</span></span>"
        "<span>{}<small>datum: {}</small></span></div></td></tr>\n",
        selects(datum_mark(i)), datums[i].letter, columns, datums[i].letter, part ? "" : own, datums[i].faces_text());
  }
  return rows;
}

// Who set it, and what else the draughtsman must know.
Html drawing_notes(const DimensionResult& dimension) {
  constexpr std::array<std::string_view, tolerance_source_names.size()> sources{
      "suggested", "given in the study", "the model's own", "an earlier suggestion", "missing",
      "usual",     "a standard class"};
  Html notes =
      html("{}{}", name_in(sources, dimension.source), dimension.assumed ? chip("caution", "assumed") : Html());
  const auto add = [&](const std::string& note) { notes += html("<small>{}</small>", note); };
  if (!dimension.drawn.empty()) add(dimension.drawn);
  if (!dimension.basis.empty()) add(dimension.basis);
  if (dimension.geometric)
    add(dimension.frame ? "together as good as " + tolerance_of(dimension) : "or " + geometric_of(dimension));
  if (!dimension.placement) return notes;
  const PartDimension& found = dimension.placement->dimension;
  const std::string gauge = decimal(found.gauge_diameter / dimension.millimetres);
  if (found.count > 1) add(fmt::format("in {} places", found.count));
  if (found.kind == DimensionKind::over_pin) add(fmt::format("over Ø{} pins", gauge));
  if (found.kind == DimensionKind::gauge) add(fmt::format("to the Ø{} gauge circle", gauge));
  return notes;
}

// The rows of the parts' tables.
class PartRows {
 public:
  explicit PartRows(const Subject& subject) : subject_(subject), served_(subject.result().dimensions.size()) {
    for (const RequirementResult& requirement : subject.result().requirements) {
      for (const Link& link : requirement.links()) served_[link.dimension].push_back(requirement.name);
    }
    if (subject.review() == nullptr || subject.allocation() == nullptr) return;
    for (const DimensionResult& dimension : subject.allocation()->dimensions) reallocated_[dimension.id] = &dimension;
  }

  Html head() const {
    return html(
        "<thead><tr><th>Dimension</th><th class='n'>Nominal</th><th class='n'>Tolerance</th>{}<th class='n'>Limits</th>"
        "<th>Grade</th><th class='n'>Area, cm²</th><th>Source</th><th>For</th></tr></thead>",
        reallocated_.empty() ? Html() : html("<th class='n'>Reallocated</th>"));
  }

  Html row(std::size_t index) const {
    const DimensionResult& dimension = subject_.result().dimensions[index];
    Html cells = html("<td><div class='name'>{}<span>{}</span></div></td><td class='n'>{}</td><td class='n'>{}</td>",
                      subject_.badge(index), label_of(dimension), nominal_of(dimension), tolerance_html(dimension));
    if (!reallocated_.empty()) {
      const auto other = reallocated_.find(dimension.id);
      cells += html("<td class='n'>{}</td>", other == reallocated_.end() ? "" : tolerance_of(*other->second));
    }
    cells += html("<td class='n'>{}</td><td>{}</td><td class='n'>{}</td><td>{}</td><td>{}</td>",
                  dimension.source == ToleranceSource::none || dimension.frame ? "" : size_limits(dimension),
                  dimension.grade ? fmt::format("IT{}", *dimension.grade) : "",
                  dimension.fixed ? "" : figure(dimension.area) + (dimension.area_assumed ? ", assumed" : ""),
                  drawing_notes(dimension), some_of(served_[index]));
    return html("<tr {}>{}</tr>\n", selects(dimension_mark(index)), cells);
  }

 private:
  const Subject& subject_;
  std::vector<std::vector<std::string>> served_;
  std::map<std::string_view, const DimensionResult*> reallocated_;
};

Html part_title(const Subject& subject, const std::vector<std::size_t>& group) {
  const std::vector<DimensionResult>& dimensions = subject.result().dimensions;
  const DimensionResult& first = dimensions[group[0]];
  std::vector<std::string> facts;
  double cost = 0;
  for (const std::size_t index : group) {
    const Material& material = dimensions[index].material;
    const std::string name = material.name + (material.estimate ? " (cost factor estimated)" : "");
    if (!dimensions[index].fixed) add_once(facts, name);
    cost += dimensions[index].suggested_cost;
  }
  if (first.placement && subject.model()) {
    const std::size_t count = subject.model()->assembly().parts[first.placement->dimension.part].instance_count;
    if (count > 1) facts.push_back(fmt::format("{} in the assembly", count));
  }
  if (cost > 0) facts.push_back(minutes(cost) + " min");
  Html line;
  for (const std::string& fact : facts) line += html("<span>{}</span>", fact);
  return html("<h3>{} <span class='facts'>{}</span></h3>", first.part.empty() ? "No part named" : first.part, line);
}

std::string face_numbers(const PmiItem& item) {
  const auto numbers = [](const PmiFaces& side) {
    return some_of(mapped(side.faces, [](std::size_t face) { return std::to_string(face + 1); }));
  };
  return item.to.faces.empty() ? numbers(item.from) : numbers(item.from) + " → " + numbers(item.to);
}

Html pmi_value(const Subject& subject, const PmiItem& item) {
  Html value = html("<b>{}</b>", value_text(item, millimetres_per(subject.units())));
  if (!item.modifiers.empty()) value += html("<small>{}</small>", listed(item.modifiers));
  if (!item.problem.empty()) value += html("<small class='problem'>{}</small>", item.problem);
  return value;
}

Html pmi_row(const Subject& subject, std::size_t index, const Html& cells) {
  const PmiItem& item = subject.review()->pmi.items[index];
  const std::string value = value_text(item, millimetres_per(subject.units()));
  return html("<tr {} data-label='{}'>{}</tr>\n", selects(pmi_mark(index)),
              item.family == PmiFamily::geometric ? item.kind + " " + value : value, cells);
}

Html unread_pmi(const Pmi& pmi) {
  if (pmi.unread.empty()) return {};
  const auto entry = [](const UnreadPmi& unread) { return fmt::format("{} ({})", unread.type, unread.count); };
  return html("<p class='finding'>In the file, but not understood: {}.</p>", listed(mapped(pmi.unread, entry)));
}

}  // namespace

Html dimension_list(const Subject& subject) {
  const Result& result = subject.result();
  std::set<std::size_t> blamed;
  if (const Review* review = subject.review()) {
    for (const RequirementCheck& check : review->checks) blamed.insert(check.culprits.begin(), check.culprits.end());
  }
  Html rows;
  for (std::size_t i = 0; i < result.dimensions.size(); ++i) {
    const DimensionResult& dimension = result.dimensions[i];
    const char* remark = blamed.contains(i) ? "to blame" : dimension.assumed ? "assumed" : "";
    rows += html("<tr {} class='{}'{} data-label='{}'>", selects(dimension_mark(i)), blamed.contains(i) ? "blamed" : "",
                 frame_of(dimension) ? " data-frame" : "", view_label(dimension));
    const Html nominal = html("<td class='n'>{}</td>", dimension.is_play() ? "" : nominal_of(dimension));
    rows +=
        html("<td>{}</td>{}<td class='n' colspan='{}'>{}<small class='problem'>{}</small></td>", subject.name(i),
             dimension.is_zone() ? Html() : nominal, dimension.is_zone() ? 2 : 1, tolerance_html(dimension), remark);
    rows += html("<td class='n'>{}</td></tr>\n", cost_of(dimension));
  }
  rows += datum_rows(subject, {}, 4);
  const Html total = html("<tr class='total'><td colspan='3'>Per assembly</td><td class='n'>{}</td></tr>",
                          minutes(result.suggested_cost));
  return html(
      "<table id='dimensions'><thead><tr><th>Dimension</th><th class='n'>Nominal</th><th class='n'>Tolerance</th>"
      "<th class='n'>Cost, min</th></tr></thead><tbody>{}{}</tbody></table>",
      rows, result.suggested_cost > 0 ? total : Html());
}

Html part_tables(const Subject& subject) {
  const PartRows part_rows(subject);
  Html tables;
  for (const std::vector<std::size_t>& group : by_part(subject.result())) {
    Html rows;
    for (const std::size_t index : group) rows += part_rows.row(index);
    rows += datum_rows(subject, subject.result().dimensions[group[0]].part, 8);
    tables += html("<div class='card part'>{}<div class='scrolls'><table>{}<tbody>{}</tbody></table></div></div>\n",
                   part_title(subject, group), part_rows.head(), rows);
  }
  return tables.empty() ? tables : html("<section id='parts'><h2>For each part's drawing</h2>{}</section>\n", tables);
}

Html pmi_list(const Subject& subject) {
  if (subject.review() == nullptr || subject.review()->pmi.items.empty()) return {};
  const std::vector<PmiItem>& items = subject.review()->pmi.items;
  const bool one_part = std::ranges::all_of(items, [&](auto& item) { return item.part_name == items[0].part_name; });
  Html rows;
  for (std::size_t i = 0; i < items.size(); ++i) {
    const Html part = one_part ? Html() : html("<small>{}</small>", items[i].part_name);
    rows += pmi_row(subject, i, html("<td>{}{}</td><td>{}</td>", items[i].kind, part, pmi_value(subject, items[i])));
  }
  return html("<table class='repeat'><thead><tr><th>Kind</th><th>Value</th></tr></thead><tbody>{}</tbody></table>",
              rows);
}

Html pmi_section(const Subject& subject) {
  if (subject.review() == nullptr || subject.review()->model.empty()) return {};
  const Pmi& pmi = subject.review()->pmi;
  Html rows;
  for (std::size_t i = 0; i < pmi.items.size(); ++i) {
    const PmiItem& item = pmi.items[i];
    rows += pmi_row(subject, i,
                    html("<td>{}</td><td>{}</td><td>{}</td><td>{}</td><td>{}<small>#{}</small></td>", item.part_name,
                         item.kind, pmi_value(subject, item), face_numbers(item),
                         item.suggested ? "suggested" : "the designer's", item.entity));
  }
  const Html table = rows.empty() ? html("<p>The model has no dimension or tolerance that a program can read.</p>")
                                  : html(
                                        "<div class='card long scrolls'><table><thead><tr><th>Part</th><th>Kind</th>"
                                        "<th>Value</th><th>Faces</th><th>Source</th></tr></thead><tbody>{}</tbody>"
                                        "</table></div>",
                                        rows);
  return html("<section id='pmi'><h2>What the model carries</h2>{}{}</section>\n", table, unread_pmi(pmi));
}

}  // namespace tolsmith::report
