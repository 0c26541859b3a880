#include "panel_state.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/present/figures.hpp"
#include "tolsmith/present/phrases.hpp"
#include "words.hpp"

namespace tolsmith::draw {
namespace {

using Row = std::vector<std::string>;

std::string table_of(const std::vector<Row>& rows) { return tcl_list(mapped(rows, tcl_list)); }

std::string asked_of(const Requirement& requirement) {
  if (requirement.kind == RequirementKind::pattern) return "goes together";
  if (requirement.tolerance) return "±" + figure(*requirement.tolerance, 6);
  if (requirement.deviations) return deviations_text(*requirement.deviations);
  const Limits& limits = requirement.limits;
  return !limits.max   ? "≥ " + decimal(*limits.min, 6)
         : !limits.min ? "≤ " + decimal(*limits.max, 6)
                       : decimal(*limits.min, 6) + " to " + decimal(*limits.max, 6);
}

// After the cells: the tolerance, min, max, stack and fastener, for the form.
std::vector<Row> requirement_rows(const Session& session, const std::optional<Result>& result) {
  std::vector<Row> rows;
  const auto typed = [](std::optional<double> value) { return value ? fmt::format("{}", *value) : ""; };
  for (const Requirement& asked : session.study().requirements) {
    const RequirementResult* found = result ? &result->requirements.at(rows.size()) : nullptr;
    const std::string status = found == nullptr ? "no result"
                               : session.review()
                                   ? std::string(name_in(outcome_names, session.review()->checks[rows.size()].outcome))
                                   : "met";
    rows.push_back({asked.name, std::string(name_in(requirement_kind_names, asked.kind)),
                    found == nullptr ? "" : with_unit(value_of(found->nominal, *found), found->unit),
                    asked_of(asked) + (asked.assumed ? " assumed" : ""), status,
                    asked.deviations ? fmt::format("{:+}/{:+}", asked.deviations->upper, asked.deviations->lower)
                                     : typed(asked.tolerance),
                    typed(asked.limits.min), typed(asked.limits.max), std::string(name_in(stack_names, asked.stack)),
                    typed(asked.fastener)});
  }
  return rows;
}

// After the cells: what `tolhighlight` calls it.
std::vector<Row> dimension_rows(const Result& result, std::optional<std::size_t> requirement) {
  std::map<std::size_t, Link> links;  // for each dimension, that with its largest share
  for (std::size_t j = 0; j < result.requirements.size(); ++j) {
    if (requirement.value_or(j) != j) continue;
    for (const Link& link : result.requirements[j].links()) {
      if (link.share >= links[link.dimension].share) links[link.dimension] = link;
    }
  }
  std::vector<Row> rows;
  for (const auto& [index, link] : links) {
    const DimensionResult& dimension = result.dimensions[index];
    rows.push_back({dimension.part, label_of(dimension), nominal_of(dimension), tolerance_of(dimension),
                    share_of(link, result), cost_of(dimension), dimension.id});
  }
  return rows;
}

std::vector<Row> pmi_rows(const Review& review) {
  std::vector<Row> rows;
  for (const PmiItem& item : review.pmi.items) {
    rows.push_back({item.part_name, item.kind, "",
                    item.problem.empty() ? value_text(item, millimetres_per(review.units)) : item.problem, "", "",
                    std::to_string(rows.size() + 1)});
  }
  return rows;
}

std::string fixed_text(const std::optional<FixedTolerance>& fixed) {
  if (!fixed) return "";
  return fixed->geometric           ? "geometric"
         : fixed->iso_class.empty() ? deviations_text(fixed->deviations)
                                    : fixed->iso_class;
}

// Without a result, those that the study fixes: one of them may be the reason.
std::vector<Row> fixed_rows(const Study& study) {
  std::vector<Row> rows;
  for (const StudyDimension& entry : study.dimensions) {
    if (!entry.settings.tolerance) continue;
    rows.push_back({entry.part, entry.name, "", fixed_text(entry.settings.tolerance), "", "fixed", entry.name});
  }
  return rows;
}

// For each part, the study's entries that reach it, the narrowest last.
std::vector<std::vector<const StudyPart*>> entries_by_part(const Study& study, const Assembly& assembly) {
  std::vector<std::pair<std::vector<std::size_t>, const StudyPart*>> scopes;
  for (const StudyPart& entry : study.parts) {
    try {
      scopes.emplace_back(find_parts(assembly, entry.name, {}), &entry);
    } catch (const Error&) {
      continue;  // that of a typed dimension; or the allocation reports it
    }
  }
  std::ranges::stable_sort(scopes, [](const auto& a, const auto& b) { return a.first.size() > b.first.size(); });
  std::vector<std::vector<const StudyPart*>> entries(assembly.parts.size());
  for (const auto& [parts, entry] : scopes) {
    for (const std::size_t part : parts) entries[part].push_back(entry);
  }
  return entries;
}

Row with_role(Row row, const PartRole& role) {
  row.push_back(
      fmt::format("{}{}", name_in(role_names, role.role), role.assumed && role.role != Role::made ? "?" : ""));
  row.push_back(role.evidence);
  return row;
}

std::vector<Row> part_rows(const Document& document) {
  const Roles& roles = document.session.roles();
  const Study& study = document.session.study();
  const Assembly& assembly = document.session.model().assembly();
  std::vector<bool> through(assembly.parts.size());
  for (const std::size_t instance : document.choices.seen_through) through[assembly.instances[instance].part] = true;
  std::vector<Row> rows;
  for (const std::vector<const StudyPart*>& entries : entries_by_part(study, assembly)) {
    std::string material = study.material, bought;
    for (const StudyPart* entry : entries) {
      if (!entry->settings.material.empty()) material = entry->settings.material;
      if (entry->settings.tolerance)
        bought = fixed_text(entry->settings.tolerance) + (entry->assumed ? " assumed" : "");
    }
    const Part& part = assembly.parts[rows.size()];
    rows.push_back(
        with_role({part.name, std::to_string(part.instance_count), material, bought, through[rows.size()] ? "yes" : ""},
                  roles.parts[rows.size()]));
  }
  for (const PartRole& group : roles.groups) {
    if (!group.name.empty() && group.name != assembly.groups[0].name)
      add_once(rows, with_role({group.name, "group", "", "", ""}, group));
  }
  return rows;
}

// A label, a requirement and the number of a rival each.
std::vector<Row> chain_rows(const Session& session) {
  std::vector<Row> rows{{"all chains", "", ""}};
  for (const Requirement& requirement : session.study().requirements) {
    rows.push_back({requirement.name, requirement.name, ""});
    for (std::size_t i = 1; i <= session.rival_count(requirement.name); ++i)
      rows.push_back({fmt::format("    its rival {}", i), requirement.name, std::to_string(i)});
  }
  return rows;
}

std::string pick_text(const Pick& pick) {
  if (pick.face) return fmt::format("{}, face {}", pick.part, *pick.face);
  return fmt::format("{}{}at {}, {}, {}", pick.part, pick.part.empty() ? "" : " ", decimal(pick.at->x, 2),
                     decimal(pick.at->y, 2), decimal(pick.at->z, 2));
}

std::vector<Row> joint_rows(const Study& study) {
  std::vector<Row> rows;
  for (const Joint& joint : study.joints) {
    rows.push_back({std::to_string(rows.size() + 1),
                    std::string(name_in(joint_kind_names, joint.kind)) +
                        (joint.tolerance ? " ±" + decimal(*joint.tolerance, 6) : ""),
                    pick_text(joint.from), pick_text(joint.to)});
  }
  return rows;
}

// A style and a paragraph each; and for a fix, its number and its text.
std::vector<Row> note_rows(const Session& session, const std::optional<Result>& result) {
  std::vector<Row> rows;
  const auto add = [&](const char* style, const std::string& text) {
    if (!text.empty()) add_once(rows, Row{style, printable(text)});
  };
  const std::vector<Fix> offered = session.fixes();
  const auto offer = [&](const std::vector<Fix>& fixes) {
    for (const Fix& fix : fixes) {
      const auto number = std::ranges::find(offered, fix) - offered.begin() + 1;
      add_once(rows, Row{"fix", printable(fix.why) + '.', std::to_string(number), fix.text});
    }
  };
  if (const std::optional<Error>& fault = session.fault()) {
    add("fault", fault->fixes().empty() ? fault->what() : fault->reason());
    offer(fault->fixes());
  }
  if (const std::optional<Review>& found = session.review()) {
    add(found->passes() ? "heading" : "fault", found->verdict);
    for (const RequirementCheck& check : found->checks) add("plain", check.finding);
    add("plain", found->saving_verdict);
  } else if (result) {
    add("heading", summary_of(*result));
    add("plain", result->verdict);
  } else if (!session.fault()) {
    add("plain", "There is no requirement yet. Select two faces and add one, or take one from a scan.");
  }
  for (const Warning& warning : session.warnings()) {
    add("warning", warning.fixes.empty() ? warning.message : warning.reason);
    offer(warning.fixes);
  }
  if (!result) return rows;
  for (const RequirementResult& requirement : result->requirements) {
    const std::vector<SupportNote> notes = support_notes(requirement, *result, 6);
    if (!notes.empty()) add("heading", requirement.name);
    for (const SupportNote& note : notes) add("item", (note.label.empty() ? "" : note.label + ": ") + note.text);
  }
  add("heading", "Assumptions");
  for (const std::string& line : all_assumptions(*result, result->requirements)) add("item", line);
  return rows;
}

Row known_materials(const Study& study) {
  try {
    return material_names(study);
  } catch (const Error&) {
    return {};  // the allocation reports the broken cost model
  }
}

}  // namespace

std::vector<Row> finding_rows(const Proposal& proposal) {
  std::vector<Row> rows;
  for (const auto& [finding, proposed] : findings_of(proposal)) {
    std::string remarks = finding->reason.empty() ? "" : "undetermined: " + finding->reason;
    for (const std::string& remark : finding->remarks) remarks += (remarks.empty() ? "" : "; ") + remark;
    rows.push_back({std::to_string(rows.size() + 1), finding->measure.name,
                    decimal(finding->nominal / millimetres_per(proposal.options.units)), asked_of(*proposed), remarks});
  }
  return rows;
}

std::string panel_state(const Document& document) {
  const Session& session = document.session;
  const ViewChoices& choices = document.choices;
  const std::optional<Result> result = document.shown_result();
  const std::optional<std::size_t> chain = result ? document.shown_requirement(*result) : std::nullopt;
  const std::vector<Row> entries{
      {"input", session.input().string()},
      {"units", std::string(name_in(units_names, session.study().units))},
      {"unsaved", session.unsaved() ? "1" : "0"},
      {"zones", session.study().zones ? "1" : "0"},
      {"method", choices.method && session.allocation() ? result->methods[*choices.method].name : "suggested"},
      {"colour", std::string(name_in(colouring_names, choices.colouring))},
      {"chains", table_of(chain_rows(session))},
      {"chain",
       tcl_list({chain ? choices.requirement : "", chain && choices.rival ? std::to_string(*choices.rival + 1) : ""})},
      {"materials", tcl_list(known_materials(session.study()))},
      {"requirements", table_of(requirement_rows(session, result))},
      {"findings", session.last_scan() ? table_of(finding_rows(*session.last_scan())) : ""},
      {"joints", table_of(joint_rows(session.study()))},
      {"parts", table_of(part_rows(document))},
      {"dimensions", table_of(result             ? dimension_rows(*result, chain)
                              : session.review() ? pmi_rows(*session.review())
                                                 : fixed_rows(session.study()))},
      {"notes", table_of(note_rows(session, result))}};
  Row dictionary;
  for (const Row& entry : entries) extend(dictionary, entry);
  return tcl_list(dictionary);
}

}  // namespace tolsmith::draw
