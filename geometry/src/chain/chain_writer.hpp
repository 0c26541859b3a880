// From traced chains to the values that callers get, with their dimensions entered in one catalogue.
#pragma once

#include "chain/floats.hpp"
#include "chain/posed.hpp"

namespace tolsmith::inline chains {

class ChainWriter {
 public:
  // It keeps references to the first three. `tight_fits` is as in MeasureRequest.
  ChainWriter(DimensionCatalogue& catalogue, const Wording& say, const Roles& roles, bool tight_fits)
      : catalogue_(catalogue), say_(say), roles_(roles), tight_fits_(tight_fits) {}

  // Without its rivals.
  Chain main_chain(const Posed& posed, const SeatedChain& seated);
  // A length that would close a loop with those that its part has already is given as their sum, so that no rival
  // over-dimensions a drawing.
  Chain rival_chain(const Posed& posed, const ContactGraph& graph, const RivalChain& rival);

 private:
  Chain chain_of(const Posed& posed, const ContactGraph& graph, const TracedChain& traced,
                 const std::vector<ChainTerm>& terms);
  ChainFit fit_of(const ContactGraph& graph, const FitTerms& fit);
  std::vector<ChainTerm> through_known_lengths(const ChainTerm& term);
  std::vector<std::string> sentences(const ContactGraph& graph, ContactPath route) const;

  DimensionCatalogue& catalogue_;
  const Wording& say_;
  const Roles& roles_;
  bool tight_fits_;
};

}  // namespace tolsmith::inline chains
