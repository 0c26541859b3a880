// What `scan --json` prints. Its keys are kept for good; docs/scan.md describes them.
#include <nlohmann/json.hpp>

#include "chain_terms.hpp"
#include "tolsmith/present/labels.hpp"
#include "tolsmith/scan/proposal.hpp"

namespace tolsmith {
namespace {

using ScanJson = nlohmann::ordered_json;

ScanJson finding_json(const Proposal& proposal, const ScanFinding& finding, const ProposedRequirement& proposed) {
  const Requirement& requirement = proposed.requirement;
  ScanJson json;
  json["name"] = requirement.name;
  json["kind"] = name_in(requirement_kind_names, requirement.kind);
  json["finding"] = name_in(finding_kind_names, finding.kind);
  json["nominal"] = finding.nominal / millimetres_per(proposal.options.units);
  for (const auto& [key, pick] : {std::pair("from", *requirement.from), std::pair("to", *requirement.to)}) {
    json[key] = std::vector{pick.at->x, pick.at->y, pick.at->z};
    json[std::string(key) + "_part"] = pick.part;
  }
  json["count"] = finding.count;
  json["assumed_tolerance"] = requirement.tolerance.value_or(0);
  json["assumed"] = requirement.assumed;
  json["noise"] = finding.noise;
  json["remarks"] = finding.remarks;
  if (finding.inputs.empty()) {
    json["reason"] = finding.reason;
    return json;
  }
  json["selected"] = proposed.selected;
  json["ambiguous"] = finding.ambiguous;
  for (const ScannedTerm& term : terms_of(proposal.scan, finding)) {
    ScanJson& link = json["chain"].emplace_back();
    link["dimension"] = term.dimension->id;
    link["sensitivity"] = term.sensitivity;
  }
  return json;
}

ScanJson scanned_dimension_json(const Proposal& proposal, const PartDimension& dimension) {
  ScanJson json;
  json["id"] = dimension.id;
  json["part"] = proposal.model.assembly().parts[dimension.part].name;
  json["kind"] = name_of(dimension.kind);
  json["description"] = dimension.description;
  json["nominal"] = dimension.nominal / millimetres_per(proposal.options.units);
  json["area"] = dimension.area;
  json["label"] = dimension_label(proposal.model.assembly(), dimension, proposal.scan.dimensions);
  return json;
}

ScanJson bought_json(const BoughtPart& bought, const StudyPart& entry) {
  ScanJson json;
  json["part"] = entry.name;
  json["kind"] = bought.kind == BoughtKind::bearing ? "bearing" : "fastener";
  json["evidence"] = bought.evidence;
  for (const auto& [key, fixed] : {std::pair("assumed_tolerance", *entry.settings.tolerance),
                                   std::pair("assumed_diameter_tolerance", *entry.diameter_tolerance)}) {
    json[key]["lower"] = fixed.deviations.lower;
    json[key]["upper"] = fixed.deviations.upper;
  }
  return json;
}

ScanJson role_json(const PartRole& part) {
  ScanJson json;
  json["name"] = part.name;
  json["role"] = name_in(role_names, part.role);
  json["evidence"] = part.evidence;
  json["assumed"] = part.assumed;
  return json;
}

}  // namespace

std::string to_json(const Proposal& proposal) {
  const Scan& scan = proposal.scan;
  ScanJson json;
  json["format"] = 1;
  json["model"] = proposal.model.paths().front().filename().string();
  json["units"] = name_in(units_names, proposal.options.units);
  const ScanCounts counts = count_findings(scan);
  json["counts"]["determined"] = counts.determined;
  json["counts"]["ambiguous"] = counts.ambiguous;
  json["counts"]["undetermined"] = counts.undetermined;
  json["counts"]["fits"] = counts.fits;
  json["counts"]["others"] = counts.others;
  for (const char* key : {"requirements", "dimensions", "undetermined", "parts", "bought", "warnings"})
    json[key] = ScanJson::array();
  for (std::size_t i = 0; i < scan.ranked.size(); ++i) {
    json["requirements"].push_back(finding_json(proposal, scan.ranked[i], proposal.ranked[i]));
  }
  for (const PartDimension& dimension : scan.dimensions)
    json["dimensions"].push_back(scanned_dimension_json(proposal, dimension));
  for (std::size_t i = 0; i < scan.undetermined.size(); ++i) {
    json["undetermined"].push_back(finding_json(proposal, scan.undetermined[i], proposal.undetermined[i]));
  }
  for (const std::vector<PartRole>* roles : {&scan.roles.parts, &scan.roles.groups}) {
    for (const PartRole& part : *roles) json["parts"].push_back(role_json(part));
  }
  for (std::size_t i = 0; i < scan.bought.size(); ++i)
    json["bought"].push_back(bought_json(scan.bought[i], proposal.bought[i]));
  for (const Warning& warning : proposal.model.warnings()) {
    ScanJson& entry = json["warnings"].emplace_back();
    entry["code"] = warning.code;
    entry["message"] = warning.message;
  }
  json["study"] = to_toml(proposal);
  return json.dump(2, ' ', false, ScanJson::error_handler_t::replace) + '\n';
}

}  // namespace tolsmith
