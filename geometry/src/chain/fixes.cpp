#include "chain/fixes.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "chain/joint_candidates.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith::inline chains {
namespace {

constexpr std::size_t most_trials = 40, most_joints = 8, most_fixes = 3;

using Chosen = std::vector<const JointCandidate*>;

Mobility::Outcome outcome_with(const FixSearch& search, const Chosen& chosen) {
  std::vector<const Jacobian*> held{&search.question.hold};
  for (const JointCandidate* candidate : chosen) held.push_back(&candidate->rows);
  return search.graph.mobility(Grip::loose).apply(search.question.load, held);
}

// Takes the likeliest joint against each free motion until none is left, and then drops those that were not needed.
// Empty if the allowed ones are not enough.
Chosen choose(const FixSearch& search, JointCandidates& candidates,
              const std::function<bool(const JointCandidate&)>& allowed) {
  Chosen chosen;
  for (Mobility::Outcome outcome = outcome_with(search, chosen); !outcome.determined;
       outcome = outcome_with(search, chosen)) {
    const Chosen options = candidates.against(MotionField(search.graph.assembly(), outcome.motion));
    const auto best = std::find_if(options.begin(), options.end(), [&](const JointCandidate* each) {
      return allowed(*each) && std::count(chosen.begin(), chosen.end(), each) == 0;
    });
    if (best == options.end() || chosen.size() == most_trials) return {};
    chosen.push_back(*best);
  }
  std::stable_sort(chosen.begin(), chosen.end(),
                   [](const JointCandidate* a, const JointCandidate* b) { return a->likelihood < b->likelihood; });
  for (std::size_t i = chosen.size(); i-- > 0;) {
    Chosen fewer = chosen;
    fewer.erase(fewer.begin() + i);
    if (outcome_with(search, fewer).determined) chosen = std::move(fewer);
  }
  return chosen.size() <= most_joints ? chosen : Chosen();
}

std::string clause_for(const Wording& say, const JointCandidate& candidate) {
  const Contact& contact = candidate.contact;
  const std::string &a = say.name(contact.a.instance), &b = say.name(contact.b.instance);
  if (candidate.likelihood == Likelihood::missing_pin)
    return fmt::format("a pin that is not modelled goes through {} and {}", say.feature(contact.a),
                       say.feature(contact.b));
  if (contact.kind == ContactKind::coaxial) return say.contact(contact);
  if (contact.kind != ContactKind::held)
    return fmt::format("{} (now {} {})", say.contact(contact), say.length(std::abs(contact.gap)),
                       contact.gap < 0 ? "into it" : "away");
  switch (candidate.likelihood) {
    case Likelihood::one_part:
      return fmt::format("{} and {} are one part", a, b);
    case Likelihood::input:
      return fmt::format("{} and {} stand at their modelled angle", a, b);
    case Likelihood::press_fit:
      return fmt::format("{} is pressed or clamped in {}", b, a);
    case Likelihood::clamp:
    case Likelihood::rolling:
      return fmt::format("{} is clamped or glued to {}", b, a);
    default:
      return fmt::format("a spacer or a setting holds {} {} from {}", b, say.length(contact.gap), a);
  }
}

// Adds the joints as a fix, if the requirement then has a chain.
void offer(const FixSearch& search, const std::vector<Joint>& joints, const std::vector<std::string>& clauses,
           std::vector<Fix>& fixes) {
  std::string text;
  for (const Joint& joint : joints) text += (text.empty() ? "" : "\n\n") + search.say.toml(joint);
  const auto same = [&](const Fix& fix) { return fix.text == text; };
  if (joints.empty() || fixes.size() == most_fixes || std::any_of(fixes.begin(), fixes.end(), same)) return;
  const std::optional<Trial> trial = search.attempt(joints);
  if (!trial) return;
  const Gauge& gauge = search.question.gauge;
  const double modelled = gauge.value(std::vector<End>(2 * gauge.constraints.size()));
  const auto shown = [&](double value) {
    return gauge.constraints.size() == 1 ? search.say.length(value) : decimal(value, 3) + "°";
  };
  const std::string effect = std::abs(trial->value - modelled) < 1e-3
                                 ? "keeps the value at " + shown(modelled)
                                 : fmt::format("changes the value from {} to {}", shown(modelled), shown(trial->value));
  fixes.push_back({text, fmt::format("If in the real assembly {}, which {}{}", listed(clauses), effect,
                                     trial->settings == 0   ? ""
                                     : trial->settings == 1 ? " and adds a setting"
                                                            : " and adds settings")});
}

}  // namespace

std::vector<Fix> fixes_for_freedom(const FixSearch& search) {
  std::vector<Fix> fixes;
  for (const double reach : {3, 25}) {
    JointCandidates candidates(search.graph, search.roles, search.question, search.contact_tolerance, reach);
    const auto try_out = [&](const std::function<bool(const JointCandidate&)>& allowed) {
      Chosen chosen = choose(search, candidates, allowed);
      std::vector<Joint> joints;
      std::vector<std::string> clauses;
      for (const JointCandidate* candidate : chosen) {
        joints.push_back(search.say.joint(candidate->contact));
        clauses.push_back(clause_for(search.say, *candidate));
      }
      offer(search, joints, clauses, fixes);
      return chosen;
    };
    // Holding things where they are keeps the value, so it comes first. Each further try does without one of its
    // joints.
    std::set<std::pair<std::size_t, std::size_t>> tried;
    const auto keeps_value = [&](const JointCandidate& each) {
      return (each.likelihood != Likelihood::wide_gap || each.contact.kind == ContactKind::coaxial) &&
             !tried.contains(each.contact.parts());
    };
    const auto try_another = [&] {
      const Chosen chosen = try_out(keeps_value);
      if (!chosen.empty()) tried.insert(chosen.back()->contact.parts());
      return !chosen.empty();
    };
    for (int attempt = 0; attempt < 4 && try_another() && fixes.empty();) ++attempt;
    try_out([](const JointCandidate& each) { return each.contact.kind != ContactKind::held; });
    try_another();
    if (!fixes.empty()) break;
  }
  if (!fixes.empty()) return fixes;
  // Parts that lie far apart have nothing between them but a setting.
  const Constraint& measured = search.question.gauge.constraints[0];
  if (measured.a.instance == measured.b.instance) return fixes;
  offer(search, {search.say.joint({ContactKind::held, measured.a, measured.b, measured.rows[0].point_a})},
        {fmt::format("{} is set in its place against {}", search.say.name(measured.b.instance),
                     search.say.name(measured.a.instance))},
        fixes);
  return fixes;
}

std::vector<Fix> fixes_for_part(const FixSearch& search, std::size_t instance) {
  std::vector<Fix> fixes;
  std::size_t tries = 0;
  for (const bool stand_in : {false, true}) {
    for (const ContactGraph::Edge& edge : search.graph.edges(instance)) {
      if (++tries > 24) return fixes;
      std::vector<Joint> joints;
      for (const std::size_t index : edge.contacts) {
        const Contact& contact = search.graph.contacts()[index];
        if (contact.kind == ContactKind::held || contact.slot) continue;
        joints.push_back(search.say.joint(contact));
        joints.back().kind = JointKind::ignore;
      }
      if (stand_in && !joints.empty()) joints.emplace_back(joints[0]).kind = JointKind::fixed;
      offer(search, joints,
            {fmt::format("{} {} {}", search.say.name(instance),
                         stand_in ? "is adjusted to its place on" : "is not located by", search.say.name(edge.other))},
            fixes);
    }
  }
  return fixes;
}

}  // namespace tolsmith::inline chains
