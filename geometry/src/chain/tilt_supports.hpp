// The chain through the fewest parts takes any one contact to hold a part square. Once tilt counts, it matters which
// does: a flange and not its short pilot, and two bearings together and not one of them.
#pragma once

#include <memory>
#include <optional>

#include "chain/posed.hpp"
#include "chain/terms.hpp"

namespace tolsmith::inline chains {

struct SupportedChain {
  std::unique_ptr<Posed> posed;
  ContactPaths routes;
  TracedChain traced;
};

// The same distance, by the contacts that hold its faces square. Nothing if there are none.
std::optional<SupportedChain> on_real_supports(const Posed& posed, const Wording& say, const TraceOptions& options,
                                               std::size_t search_budget);

// The same distance with narrow contacts let tip, if other contacts then carry it with clearly less magnification.
std::optional<SupportedChain> on_widest_supports(const Posed& posed, const TracedChain& chain, const Wording& say,
                                                 const TraceOptions& options, std::size_t search_budget);

}  // namespace tolsmith::inline chains
