#include "resolve/substitution.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace tolsmith {
namespace {

// The inner response at x = x₀ + A·(z - z₀).
class SubstitutedResponse : public Response {
 public:
  struct Entry {
    std::size_t inner = 0, outer = 0;
    double factor = 0;
  };

  SubstitutedResponse(std::shared_ptr<const Response> inner, std::vector<double> x0, std::vector<double> z0,
                      std::vector<Entry> entries)
      : inner_(std::move(inner)), x0_(std::move(x0)), z0_(std::move(z0)), entries_(std::move(entries)) {}

  std::size_t size() const override { return z0_.size(); }

  std::optional<double> evaluate(std::span<const double> z) const override {
    return inner_->evaluate(inner_points(z, 1));
  }

  void evaluate_many(std::span<const double> z, std::span<double> y) const override {
    inner_->evaluate_many(inner_points(z, y.size()), y);
  }

 private:
  std::vector<double> inner_points(std::span<const double> z, std::size_t count) const {
    std::vector<double> x;
    for (const double nominal : x0_) x.insert(x.end(), count, nominal);
    for (const Entry& entry : entries_) {
      for (std::size_t j = 0; j < count; ++j) {
        x[entry.inner * count + j] += entry.factor * (z[entry.outer * count + j] - z0_[entry.outer]);
      }
    }
    return x;
  }

  std::shared_ptr<const Response> inner_;
  std::vector<double> x0_, z0_;
  std::vector<Entry> entries_;
};

// For each argument, a number that the arguments on one physical piece of a part share. Where the chain runs through
// several instances of a part by different dimensions, that is not known, and each argument gets its own.
std::vector<std::size_t> pieces_used(const Stackup& stackup, const std::vector<StackupDimension>& dimensions,
                                     const Assembly& assembly, std::set<std::size_t>& doubtful_parts) {
  std::map<std::size_t, std::size_t> instances, uses, seen;  // by part, and by dimension
  for (const std::size_t instance : stackup.route ? stackup.route->instances : std::vector<std::size_t>()) {
    ++instances[assembly.instances[instance].part];
  }
  for (const std::size_t input : stackup.inputs) ++uses[input];
  std::map<std::size_t, std::size_t> sizes;  // by part, how many of its distances the chain has
  std::set<std::size_t> uneven;
  for (const auto& [input, count] : uses) {
    if (!dimensions[input].placement || dimensions[input].typed_kind() == DimensionKind::diameter ||
        !dimensions[input].is_size())
      continue;
    const std::size_t part = dimensions[input].placement->dimension.part;
    ++sizes[part];
    if (instances[part] > 1 && count != instances[part]) uneven.insert(part);
  }
  for (const std::size_t part : uneven) {
    if (sizes[part] > 1) doubtful_parts.insert(part);
  }
  std::vector<std::size_t> pieces;
  for (const std::size_t input : stackup.inputs) {
    const std::optional<Placement>& placement = dimensions[input].placement;
    const bool doubtful = placement && doubtful_parts.contains(placement->dimension.part);
    pieces.push_back(doubtful ? pieces.size() : seen[input]++);
  }
  return pieces;
}

}  // namespace

Stackup substituted(const Stackup& stackup, const std::map<std::size_t, std::vector<DrawnTerm>>& paths,
                    const std::vector<StackupDimension>& dimensions, const Assembly& assembly) {
  if (std::ranges::none_of(stackup.inputs, [&](std::size_t i) { return paths.contains(i); })) {
    return stackup;
  }
  std::set<std::size_t> doubtful_parts;
  const std::vector<std::size_t> pieces = pieces_used(stackup, dimensions, assembly, doubtful_parts);
  struct Use {
    std::pair<std::size_t, std::size_t> key;  // dimension and piece
    Derivative slope;
    double reach = 0;  // the sum of the slopes' sizes
    std::vector<std::pair<std::size_t, double>> feeds;
  };
  Stackup result = stackup;
  std::vector<Use> uses;
  std::vector<double> x0, z0;
  for (std::size_t i = 0; i < stackup.inputs.size(); ++i) {
    const std::size_t input = stackup.inputs[i];
    const Derivative& slope = stackup.slopes[i];
    x0.push_back(dimensions[input].nominal);
    for (const DrawnTerm& term : paths.contains(input) ? paths.at(input) : std::vector<DrawnTerm>{{input}}) {
      const std::pair key(term.dimension, pieces[i]);
      auto use = std::ranges::find_if(uses, [&](const Use& each) { return each.key == key; });
      if (use == uses.end()) use = uses.insert(use, {key, {0, 0, slope.step, slope.smoothness}});
      use->slope.value += term.sign * slope.value;
      use->slope.error += slope.error;
      use->reach += std::abs(slope.value);
      use->feeds.emplace_back(i, term.sign);
    }
    if (paths.contains(input) && doubtful_parts.erase(dimensions[input].placement->dimension.part) > 0) {
      result.assumptions.push_back(fmt::format(
          "The chain runs through several of {}. Each use of one of its dimensions is taken to vary on its own.",
          dimensions[input].part));
    }
  }
  std::erase_if(uses, [](const Use& use) {
    return use.feeds.size() > 1 && std::abs(use.slope.value) <= use.slope.error + 1e-9 * use.reach;
  });
  result.inputs.clear();
  result.slopes.clear();
  std::vector<SubstitutedResponse::Entry> entries;
  for (const Use& use : uses) {
    for (const auto& [inner, sign] : use.feeds) entries.push_back({inner, z0.size(), sign});
    z0.push_back(dimensions[use.key.first].nominal);
    result.inputs.push_back(use.key.first);
    result.slopes.push_back(use.slope);
  }
  result.response = std::make_shared<SubstitutedResponse>(stackup.response, x0, z0, entries);
  return result;
}

}  // namespace tolsmith
