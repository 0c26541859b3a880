#include "chain/chain_writer.hpp"

#include <algorithm>

#include "chain/duty.hpp"
#include "parts/features.hpp"
#include "tolsmith/core/lists.hpp"

namespace tolsmith::inline chains {
namespace {

bool is_plain_length(const PartDimension& dimension) {
  return dimension.kind == DimensionKind::length && !dimension.to_crown;
}

// The chain of a clearance, between a hole and a shaft of one size.
bool is_line_to_line(const std::vector<ChainTerm>& terms) {
  const auto is_whole = [](const ChainTerm& term) {
    return term.dimension.kind == DimensionKind::diameter && std::abs(std::abs(term.sensitivity) - 1) < 1e-3;
  };
  return terms.size() == 2 && std::ranges::all_of(terms, is_whole) && terms[0].sensitivity * terms[1].sensitivity < 0 &&
         terms[0].dimension.feature_class != terms[1].dimension.feature_class &&
         std::abs(terms[0].dimension.nominal - terms[1].dimension.nominal) <= 2e-3;
}

}  // namespace

ChainFit ChainWriter::fit_of(const ContactGraph& graph, const FitTerms& fit) {
  ChainFit found = catalogue_.indices_of(fit);
  const auto feature = [](const ChainTerm& term) { return FeatureRef{term.instances[0], term.dimension.from[0]}; };
  if (!fit.loose) found.use = duty_of(graph, roles_, feature(fit.hole), feature(fit.pin));
  return found;
}

Chain ChainWriter::main_chain(const Posed& posed, const SeatedChain& seated) {
  const ContactGraph& graph = *seated.graph;
  Chain chain = chain_of(posed, graph, seated.main, seated.main.scheme.terms);
  for (const FoundStop& stop : seated.stops) {
    Stop& own = chain.stops.emplace_back(Stop{stop.route.instances, sentences(graph, stop.route)});
    for (const std::size_t contact : stop.pushed) {
      for (const FeatureRef face : {graph.contacts()[contact].a, graph.contacts()[contact].b})
        own.faces.emplace_back(graph.assembly().instances[face.instance].part, face.feature);
    }
  }
  return chain;
}

Chain ChainWriter::rival_chain(const Posed& posed, const ContactGraph& graph, const RivalChain& rival) {
  std::vector<ChainTerm> terms;
  for (const ChainTerm& direct : rival.traced.scheme.terms) {
    const bool in_fit = !rival.traced.scheme.fits.empty();  // whose two sizes must stay as they are
    for (const ChainTerm& term : in_fit ? std::vector{direct} : through_known_lengths(direct)) {
      catalogue_.index_of(term.dimension);
      const auto same = std::ranges::find_if(terms, [&](const ChainTerm& other) {
        return is_plain_length(term.dimension) && other.instances == term.instances &&
               is_plain_length(other.dimension) && same_ends(other.dimension, term.dimension);
      });
      if (same == terms.end()) {
        terms.push_back(term);
        continue;
      }
      extend(same->moves, term.moves);
      if (std::abs(same->sensitivity += term.sensitivity) < negligible_load) terms.erase(same);
    }
  }
  Chain chain = chain_of(posed, graph, rival.traced, terms);
  chain.side = rival.side;
  chain.miss = rival.miss;
  return chain;
}

// Breadth first over the levels of the part's faces along the length.
std::vector<ChainTerm> ChainWriter::through_known_lengths(const ChainTerm& term) {
  if (!is_plain_length(term.dimension)) return {term};
  const Vec3 along = unit(term.dimension.end - term.dimension.start);
  std::vector<std::pair<double, std::vector<ChainTerm>>> reached{{dot(term.dimension.start, along), {}}};
  for (std::size_t i = 0; i < reached.size(); ++i) {
    if (std::abs(reached[i].first - dot(term.dimension.end, along)) < coincidence)
      return reached[i].second.size() > 1 ? reached[i].second : std::vector{term};
    for (const std::size_t index : catalogue_.of_part(term.dimension.part)) {
      const PartDimension& known = catalogue_.dimensions()[index];
      if (!is_plain_length(known) || !parallel(unit(known.end - known.start), along)) continue;
      double from = dot(known.start, along), to = dot(known.end, along);
      if (std::abs(to - reached[i].first) < coincidence) std::swap(from, to);
      const auto is_there = [&](const auto& level) { return std::abs(level.first - to) < coincidence; };
      if (std::abs(from - reached[i].first) >= coincidence || std::ranges::any_of(reached, is_there)) continue;
      const double sign = to > from ? 1 : -1;
      std::vector<ChainTerm> path = reached[i].second;
      for (Move& move : path.emplace_back(ChainTerm{known, term.instances, term.moves, sign * term.sensitivity}).moves)
        move.shift = sign * move.shift;
      reached.emplace_back(to, std::move(path));
    }
  }
  return {term};
}

Chain ChainWriter::chain_of(const Posed& posed, const ContactGraph& graph, const TracedChain& traced,
                            const std::vector<ChainTerm>& terms) {
  Chain chain{.instances = traced.route.instances,
              .contacts = sentences(graph, traced.route),
              .assumptions = posed.assumptions,
              .from = posed.from.picked.point,
              .to = posed.to.picked.point};
  std::vector<Argument> arguments;
  const auto use = [&](const ChainTerm& term) {
    const std::size_t index = catalogue_.index_of(term.dimension);
    if (term.moves.empty() && contains(chain.inputs, index)) return;
    chain.inputs.push_back(index);
    chain.analytic_sensitivities.push_back(term.sensitivity);
    arguments.push_back({catalogue_.dimensions()[index].nominal, term.moves});
  };
  for (const ChainTerm& term : terms) use(term);
  for (const FitTerms& fit : traced.scheme.fits) {
    if (!fit.loose && !tight_fits_) continue;
    if (!fit.loose) {  // a loose fit's are among the scheme's terms already
      for (const ChainTerm* term : {&fit.hole, &fit.pin, &*fit.play}) use(*term);
    }
    chain.fits.push_back(fit_of(graph, fit));
  }
  if (tight_fits_ && is_line_to_line(terms))
    chain.fits.push_back(
        fit_of(graph, {terms[terms[0].sensitivity > 0 ? 0 : 1], terms[terms[0].sensitivity > 0 ? 1 : 0], {}, false}));
  const bool zoned = std::ranges::any_of(terms, [](const ChainTerm& term) { return term.dimension.is_zone(); });
  add_once(chain.assumptions,
           zoned ? "Faces have perfect form, and tilt or shift only within the zones that are listed. A size holds its "
                   "faces where they lie over each other."
           : chain.contacts.empty() ? "Faces have perfect form and orientation."
           : traced.stages.size() > 1
               ? "The parts stay square as they slide, and faces have perfect form and orientation."
               : "The contacts stay closed, and faces have perfect form and orientation.");
  for (const std::string& assumption : traced.scheme.assumptions) add_once(chain.assumptions, assumption);
  chain.response = response_of(traced.stages, std::move(arguments));
  const std::size_t first = posed.from.picked.feature.instance;
  if (chain.instances.front() != first && chain.instances.back() == first) std::ranges::reverse(chain.instances);
  return chain;
}

std::vector<std::string> ChainWriter::sentences(const ContactGraph& graph, ContactPath route) const {
  const auto place = [&](std::size_t contact) {
    const auto at = [&](FeatureRef end) {
      return std::find(route.instances.begin(), route.instances.end(), end.instance);
    };
    return std::max(at(graph.contacts()[contact].a), at(graph.contacts()[contact].b));
  };
  std::ranges::stable_sort(route.contacts, [&](std::size_t a, std::size_t b) { return place(a) < place(b); });
  return mapped(route.contacts, [&](std::size_t index) { return say_.contact(graph.contacts()[index]); });
}

}  // namespace tolsmith::inline chains
