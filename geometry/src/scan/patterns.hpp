// The patterns of holes that screws and dowels pass through.
#pragma once

#include "pattern/pattern_chain.hpp"
#include "scan/ranking.hpp"

namespace tolsmith::inline chains {

struct PatternSite {
  Site site;
  Rating rating;
  std::optional<Chain> chain;
  std::string reason, code;    // why there is none, and the error's code
  bool drawn_to_size = false;  // a screw passes through a hole of its own size
  std::size_t places = 1;
};

// Each pattern of two or more fasteners once, however often its parts are placed, and the likeliest first.
std::vector<PatternSite> find_patterns(const PatternSearch& search, const Patterns& patterns,
                                       DimensionCatalogue& catalogue);

}  // namespace tolsmith::inline chains
