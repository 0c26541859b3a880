// The pairs of features, on different instances, whose boxes come near each other.
#pragma once

#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "contact/box_tree.hpp"
#include "contact/trim.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/parallel.hpp"

namespace tolsmith::inline chains {

// Each visit is in the same order on every run.
class NearFeatures {
 public:
  using Wanted = std::function<bool(std::size_t, std::size_t)>;
  using Visit = std::function<void(const PlacedFeature&, const PlacedFeature&)>;

  // Within `reach`, where `wanted` accepts the two instances.
  NearFeatures(
      const Assembly& assembly, double reach, const Wanted& wanted = [](std::size_t, std::size_t) { return true; });

  void visit(const Visit& each) const;

  // On all cores. `find(a, b, found)` adds to `found`, which has what it has added for those two instances so far.
  template <class Found, class Find>
  std::vector<Found> collect(const Find& find) const {
    std::vector<std::vector<Found>> by_pair(pairs_.size());
    in_parallel(pairs_.size(), [&](std::size_t i) {
      visit_pair(i, [&](const PlacedFeature& a, const PlacedFeature& b) { find(a, b, by_pair[i]); });
    });
    std::vector<Found> all;
    for (const std::vector<Found>& some : by_pair) extend(all, some);
    return all;
  }

 private:
  void visit_pair(std::size_t index, const Visit& each) const;

  const Assembly& assembly_;
  double reach_;
  std::vector<std::pair<std::size_t, std::size_t>> pairs_;  // of instances
  std::vector<std::optional<BoxTree>> features_;            // of each part that is in one
};

}  // namespace tolsmith::inline chains
