#include "chain/tilt_supports.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace tolsmith::inline chains {
namespace {

// A contact that passes a moment, as the force at its edges.
struct Pinch {
  std::size_t contact = 0;
  double force = 0, edge_force = 0;
  Vec3 moment;
};

std::vector<Pinch> pinches_of(const ContactGraph& graph, const TracedChain& chain) {
  const std::vector<EndLoad> loads = chain.stages[0].mechanism.loads(chain.stages[0].settled);
  std::vector<Pinch> pinches;
  for (std::size_t end = 1; end < loads.size(); end += 2) {
    if (!chain.ends[end].contact) continue;
    const Contact& contact = graph.contacts()[*chain.ends[end].contact];
    const double half_width = std::sqrt(3.0) * contact.spread, force = norm(loads[end].force);
    pinches.push_back({*chain.ends[end].contact, force,
                       half_width > 0 ? std::max(force, loads[end].couple / half_width) : force, loads[end].moment});
  }
  std::ranges::stable_sort(pinches, std::greater(), &Pinch::edge_force);
  return pinches;
}

double magnification_of(const std::vector<Pinch>& pinches) {
  double sum = 0;
  for (const Pinch& pinch : pinches) sum += pinch.edge_force;
  return sum;
}

std::unique_ptr<Posed> tipping(const Posed& posed, std::size_t contact, const Vec3& hinge) {
  std::vector<Contact> contacts = posed.graph().contacts();
  contacts[contact].hinge = hinge;
  Constraint hold = posed.question->gauge.hold;
  free_tilt(hold, hinge);
  return std::make_unique<Posed>(posed, std::move(contacts), hold);
}

// Nothing if no way is left, or if it cannot be dimensioned.
std::optional<SupportedChain> supported(std::unique_ptr<Posed> posed, const Wording& say, const TraceOptions& options,
                                        std::size_t search_budget) {
  ContactPaths routes = find_routes(posed->graph(), *posed->question, search_budget);
  if (routes.ranked.empty()) return std::nullopt;
  try {
    TracedChain traced = trace(posed->graph(), say, *posed->question, routes.ranked[0], options);
    return SupportedChain{std::move(posed), std::move(routes), std::move(traced)};
  } catch (const Error&) {
    return std::nullopt;
  }
}

}  // namespace

std::optional<SupportedChain> on_real_supports(const Posed& posed, const Wording& say, const TraceOptions& options,
                                               std::size_t search_budget) {
  Constraint hold = posed.question->gauge.hold;
  hold.rows.clear();
  return supported(std::make_unique<Posed>(posed, posed.graph().contacts(), hold), say, options, search_budget);
}

// Letting one bearing tip only moves the moment to the other, so the search goes on for a few steps that gain nothing.
std::optional<SupportedChain> on_widest_supports(const Posed& posed, const TracedChain& chain, const Wording& say,
                                                 const TraceOptions& options, std::size_t search_budget) {
  constexpr int most_trials = 16;
  std::vector<SupportedChain> steps;
  std::optional<std::size_t> best;
  std::vector<Pinch> pinches = pinches_of(posed.graph(), chain);
  double least = magnification_of(pinches);
  std::set<std::size_t> tried;
  for (int trial = 0; trial < most_trials; ++trial) {
    const Posed& now = steps.empty() ? posed : *steps.back().posed;
    const auto next = std::ranges::find_if(pinches, [&](const Pinch& each) {
      const Contact& contact = now.graph().contacts()[each.contact];
      return each.edge_force > std::max(1.2 * each.force, 0.2) && !contact.hinge &&
             contact.source != ContactSource::joint && !tried.contains(each.contact);
    });
    if (next == pinches.end()) break;
    tried.insert(next->contact);
    auto tipped = tipping(now, next->contact, unit(next->moment));
    const Contact& hinged = tipped->graph().contacts()[next->contact];
    tipped->assumptions.push_back(fmt::format("{} is too narrow to hold {} square, so wider supports do.",
                                              say.feature(hinged.a), say.name(hinged.b.instance)));
    std::optional<SupportedChain> step = supported(std::move(tipped), say, options, search_budget);
    if (!step) continue;
    pinches = pinches_of(step->posed->graph(), step->traced);
    steps.push_back(std::move(*step));
    if (magnification_of(pinches) > 0.9 * least) continue;
    least = magnification_of(pinches);
    best = steps.size() - 1;
  }
  return best ? std::optional(std::move(steps[*best])) : std::nullopt;
}

}  // namespace tolsmith::inline chains
