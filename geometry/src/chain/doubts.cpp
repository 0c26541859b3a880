#include "chain/doubts.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "chain/ties.hpp"
#include "contact/interference.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith::inline chains {
namespace {

// Whether the parts can move freely in a way that changes the requirement at second order, as a crank at dead centre
// can.
bool depends_on_position(const ContactGraph& graph, const Question& question, const TracedChain& chain) {
  Load push;
  double size = Box::far, seed = 0;
  for (const std::size_t instance : chain.route.instances) {
    for (double& entry : push[instance]) entry = std::sin(seed += 12.9898);
    size = std::min(size, BodyFrame(graph.assembly(), instance).size);
  }
  const Mobility near(mapped(graph.contacts_near(chain.route.instances, Grip::loose),
                             [&](std::size_t i) { return &graph.jacobian(i); }));
  const Load motion = near.apply(push, std::array{&question.hold}).motion;
  const double step = 0.01 * size;
  const auto change = [&](double times) {
    Load by = motion;
    for (auto& entry : by) {
      for (double& part : entry.second) part *= times;
    }
    const Mechanism& mechanism = chain.stages[0].mechanism;
    const auto moved = mechanism.settle(mechanism.displaced(chain.stages[0].settled, by));
    return moved ? mechanism.value(*moved) - chain.value() : 0;
  };
  return std::abs(change(step) + change(-step)) > 1e-5 * step * magnitude(question.load);  // the even part only
}

// "Base → Post → Lid (+5 mm, +25 mm, +4 mm)"
std::string route_text(const ChainFinding& finding, const ContactPath& route) {
  std::string sizes;
  try {
    for (const ChainTerm& term :
         trace(finding.graph, finding.say, finding.question, route, finding.options).scheme.terms) {
      if (term.moves.empty()) continue;
      const bool play = term.dimension.kind == DimensionKind::play;
      sizes += fmt::format("{}{}{}", sizes.empty() ? "" : ", ",
                           play                   ? "play ±"
                           : term.sensitivity < 0 ? "-"
                                                  : "+",
                           finding.say.length(play ? term.dimension.play : term.dimension.nominal));
    }
  } catch (const Error&) {
    sizes = "it cannot be dimensioned";
  }
  return fmt::format("{} ({})", finding.say.names(route.instances, " → "), sizes);
}

// A thread or a press fit is drawn so, and what lies inside a bought unit is its maker's business.
bool is_meant(const ChainFinding& finding, const Interference& clash) {
  const Roles& roles = finding.options.roles;
  const auto threaded = [&](const Contact& contact) {
    return contact.source == ContactSource::overlap &&
           contact.parts() == Contact{.a = {clash.a}, .b = {clash.b}}.parts();
  };
  const auto is_screw = [&](std::size_t instance) {
    return roles.parts[finding.graph.assembly().instances[instance].part].role == Role::fastener;
  };
  return (roles.unit_of[clash.a] && roles.unit_of[clash.a] == roles.unit_of[clash.b]) ||
         ((is_screw(clash.a) || is_screw(clash.b)) && std::ranges::any_of(finding.graph.contacts(), threaded));
}

Warning ambiguity(const ChainFinding& finding, std::size_t rival) {
  const std::vector<ContactPath>& ranked = finding.routes.ranked;
  const std::vector<Contact>& contacts = finding.graph.contacts();
  const ContactPath &chosen = ranked[0], &other = ranked[rival];
  // A joint on a contact that no better chain uses makes the rival the best.
  const auto uses = [&](std::size_t contact) {
    return std::count_if(ranked.begin(), ranked.begin() + rival,
                         [&](const ContactPath& route) { return contains(route.contacts, contact); });
  };
  const Contact& deciding = contacts[*std::min_element(
      other.contacts.rbegin(), other.contacts.rend(), [&](std::size_t a, std::size_t b) { return uses(a) < uses(b); })];
  Joint joint = finding.say.joint(deciding);
  if (deciding.source == ContactSource::clearance ||
      deciding.kind == ContactKind::held) {  // declaring it would take its play away
    const auto own = std::find_if(chosen.contacts.rbegin(), chosen.contacts.rend(),
                                  [&](std::size_t contact) { return !contains(other.contacts, contact); });
    joint = finding.say.joint(contacts[own == chosen.contacts.rend() ? chosen.contacts.back() : *own]);
    joint.kind = JointKind::ignore;
  }
  const std::string reason = fmt::format(
      "two chains are equally short. The one with fewer or larger contacts is used.\n"
      "  used:  {}\n  rival: {}, where {}",
      route_text(finding, chosen), route_text(finding, other), finding.say.contact(deciding));
  const Fix fix{finding.say.toml(joint), "If the rival is what locates the parts"};
  return {"ambiguous-chain", fmt::format("{}\n{}, add:\n{}", reason, fix.why, fix.text), {fix}, reason};
}

}  // namespace

Scheme doubts_about(const ChainFinding& finding, double contact_tolerance) {
  const auto& [graph, say, question, routes, options, chain] = finding;
  Scheme doubts;
  if (const auto rival = first_tie(graph, say, question, routes.ranked, chain, options)) {
    doubts.warnings.push_back(ambiguity(finding, *rival));
  }
  if (!routes.shortest) {
    doubts.warnings.push_back({"chain-not-proven",
                               "the chain branches, and has no part to spare, but there were too many others to prove "
                               "it the shortest. Check its contacts."});
  }
  for (const Interference& clash : find_interferences(graph.assembly(), chain.route.instances, contact_tolerance)) {
    if (is_meant(finding, clash)) continue;
    doubts.warnings.push_back(
        {"overlapping-parts",
         fmt::format("{} and {} overlap near {}. That is usual for a thread or a press fit; otherwise "
                     "their nominal sizes are wrong, and so is the chain's.",
                     say.name(clash.a), say.name(clash.b), say.point(clash.point))});
  }
  if (chain.stages.size() == 1 && !chain.route.contacts.empty() && depends_on_position(graph, question, chain)) {
    doubts.assumptions.emplace_back(
        "The parts stay where the model has them. They are free to move, which changes the requirement at second "
        "order, as a crank does at dead centre.");
  }
  return doubts;
}

std::optional<Warning> overhang_warning(const ChainFinding& finding, const Overhang& overhang, bool asked) {
  const std::vector<ChainTerm>& terms = finding.chain.scheme.terms;
  const auto counts_it = [&](const ChainTerm& term) {
    return std::abs(term.sensitivity) > std::max(1.1, 0.4 * overhang.leverage);
  };
  if (overhang.leverage < 2 || std::ranges::any_of(terms, counts_it)) return std::nullopt;
  return Warning{
      "overhang",
      fmt::format("the measured point overhangs the supports of {}, which magnifies their errors about {} "
                  "times. The shortest chain takes one contact to hold it square, and does not count that. {}",
                  finding.say.name(overhang.instance), decimal(overhang.leverage, 0),
                  asked ? "Set that contact aside with an ignore joint, or state the lever as a formula."
                        : "If it can tip on them, add overhang = true to the requirement.")};
}

}  // namespace tolsmith::inline chains
