// A proposal as a commented study.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <string_view>

#include "chain_terms.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/present/labels.hpp"
#include "tolsmith/scan/proposal.hpp"

namespace tolsmith {
namespace {

// Every line becomes a comment, so no name can break out of one.
std::string commented(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(text.size(), line.size() + 1));
    result += line.empty() ? "#" : "# ";
    for (const char c : line) result += static_cast<unsigned char>(c) < ' ' || c == 0x7f ? ' ' : c;
    result += '\n';
  }
  return result;
}

std::string heading(std::string_view title, std::string_view explanation) {
  return fmt::format("\n\n# ---- {} ----\n{}", title, commented(explanation));
}

class StudyText {
 public:
  explicit StudyText(const Proposal& proposal) : proposal_(proposal), scan_(proposal.scan) {}

  std::string whole() const {
    std::string text = opening();
    text +=
        requirements(true, heading("Requirements, the likeliest first",
                                   "Each tolerance is assumed. Put in what the design needs, and delete `assumed`."));
    text += roles();
    text += requirements(false, heading("Other findings", "To use one, remove the # from its [[requirement]] lines."));
    if (!scan_.undetermined.empty()) {
      text += heading("Undetermined gaps",
                      "Nothing in the model holds these. Switch one on, and `allocate` prints the [[joint]] lines that "
                      "would.");
    }
    for (std::size_t i = 0; i < scan_.undetermined.size(); ++i) {
      const ScanFinding& finding = scan_.undetermined[i];
      text += "\n" + commented(fmt::format("{}: {}.\n{}", size_of(finding), finding.reason,
                                           to_toml(proposal_.undetermined[i].requirement)));
    }
    return text;
  }

 private:
  std::string length(double mm) const { return decimal(mm / millimetres_per(proposal_.options.units)); }

  std::string size_of(const ScanFinding& finding) const {
    constexpr std::array<std::string_view, finding_kind_names.size()> nouns{
        "Gap",   "Clearance",       "Clearance", "Step", "Protrusion", "Centre distance", "Centre distance",
        "Float", "End play or nip", "Pattern"};
    if (finding.kind == FindingKind::pattern)
      return "Pattern" + (finding.count > 1 ? fmt::format(", in {} places", finding.count) : "");
    return fmt::format("{} {} {}{}", name_in(nouns, finding.kind), length(finding.nominal),
                       name_in(units_names, proposal_.options.units),
                       finding.count > 1 ? fmt::format(", in {} places", finding.count) : "");
  }

  std::string opening() const {
    const ScanCounts counts = count_findings(scan_);
    const Assembly& assembly = proposal_.model.assembly();
    std::string summary = fmt::format(
        "A study from `tolsmith scan`. Edit it, and run `tolsmith allocate` on it.\n"
        "Parts: {}, in {} places. Fits: {}. Gaps up to {} mm: {} determined, {} ambiguous, {} undetermined.",
        assembly.parts.size(), assembly.instances.size(), counts.fits, decimal(proposal_.options.max_gap),
        counts.determined, counts.ambiguous, counts.undetermined);
    if (counts.others > 0)
      summary += fmt::format("\nSteps, protrusions, closed loops, centre distances and patterns: {}.", counts.others);
    if (scan_.ranked.empty())
      summary += "\nNo requirement was found that can be allocated, so add one before you run it.";
    const std::string path = path_in_study(proposal_.model.paths().front(), proposal_.options.folder).string();
    return commented(summary) + fmt::format("model = {}\nunits = \"{}\"\n", toml_string(path),
                                            name_in(units_names, proposal_.options.units));
  }

  std::string requirements(bool selected, const std::string& title) const {
    std::string text;
    for (std::size_t i = 0; i < scan_.ranked.size(); ++i) {
      const ProposedRequirement& proposed = proposal_.ranked[i];
      if (proposed.selected != selected) continue;
      const ScanFinding& finding = scan_.ranked[i];
      std::string notes = fmt::format("{}. {}", i + 1, size_of(finding));
      for (std::size_t k = 0; k < finding.remarks.size(); ++k) notes += (k == 0 ? ": " : "; ") + finding.remarks[k];
      for (const auto& [dimension, sensitivity] : terms_of(scan_, finding)) {
        notes += fmt::format("\n  {:>6} x {}", (sensitivity < 0 ? "" : "+") + decimal(sensitivity, 3), dimension->id);
        notes += ": " + dimension_label(proposal_.model.assembly(), *dimension, scan_.dimensions);
      }
      if (finding.ambiguous) notes += "\nAnother chain is equally short; `allocate` shows it.";
      if (proposed.widened) notes += "\nThe tolerance is widened, since bought parts or play would use it up.";
      const std::string entry = to_toml(proposed.requirement);
      text += "\n" + commented(notes) + (selected ? entry : commented(entry));
    }
    return text.empty() ? text : title + text;
  }

  std::string roles() const {
    std::string guesses, example;
    for (const std::vector<PartRole>* list : {&scan_.roles.groups, &scan_.roles.parts}) {
      for (const PartRole& part : *list) {
        if (part.role == Role::made) continue;
        guesses +=
            fmt::format("{}: {}, since {}.\n", toml_string(part.name), name_in(role_names, part.role), part.evidence);
        if (example.empty()) example = fmt::format("[part.{}]\nrole = \"made\"", toml_string(part.name));
      }
    }
    if (guesses.empty()) return {};
    return heading("Roles, as guessed",
                   "All other parts are taken as made. Bought parts keep their usual tolerances until you give the "
                   "maker's.") +
           "\n" + commented(guesses) + "\n" +
           commented("To overrule a guess, give the role: made, bought, bearing, fastener or soft. For example:\n" +
                     example);
  }

  const Proposal& proposal_;
  const Scan& scan_;
};

}  // namespace

std::string to_toml(const Proposal& proposal) { return StudyText(proposal).whole(); }

}  // namespace tolsmith
