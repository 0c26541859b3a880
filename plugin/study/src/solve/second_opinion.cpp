#include "solve/second_opinion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <mutex>

#include "solve/near_rivals.hpp"
#include "solve/remarks.hpp"
#include "tolsmith/present/figures.hpp"
#include "tolsmith/present/phrases.hpp"

namespace tolsmith {
namespace {

// The seated value in the study's unit, of sizes in mm. It counts the supports of the samples.
class CountingResponse final : public Response {
 public:
  struct Count {
    std::uint64_t samples = 0, rejects = 0;
  };
  using Counts = std::map<std::pair<std::optional<std::size_t>, std::vector<std::size_t>>, Count>;

  CountingResponse(const Neighbourhood& parts, double unit, const Limits& limits)
      : parts_(parts), unit_(unit), limits_(limits) {}

  const Counts& counts() const { return counts_; }
  std::size_t size() const override { return parts_.inputs().size(); }

  std::optional<double> evaluate(std::span<const double> x) const override {
    const std::optional<Seat> seat = parts_.seat(x);
    return seat ? std::optional(seat->value / unit_) : std::nullopt;
  }

  void evaluate_many(std::span<const double> x, std::span<double> y) const override {
    std::vector<double> sizes(size());
    for (std::size_t j = 0; j < y.size(); ++j) {
      for (std::size_t i = 0; i < sizes.size(); ++i) sizes[i] = x[i * y.size() + j];
      const std::optional<Seat> seat = parts_.seat(sizes);
      y[j] = seat ? seat->value / unit_ : NAN;
      if (!seat) continue;
      const std::lock_guard lock(mutex_);
      Count& count = counts_[{seat->chain, seat->instances}];
      ++count.samples;
      if (limits_.margin(y[j]) < 0) ++count.rejects;
    }
  }

 private:
  const Neighbourhood& parts_;
  double unit_;
  Limits limits_;
  mutable std::mutex mutex_;
  mutable Counts counts_;
};

Scatter in_millimetres(const OutsideSize& size, std::span<const Deviations> limits) {
  const std::vector<Scatter> pieces = scatter_of(size, limits);
  Scatter sum{size.nominal * size.millimetres, 0, 0,
              pieces.size() == 1 ? pieces[0].distribution : Distribution::normal};
  for (const Scatter& piece : pieces) {
    sum.mean += piece.sensitivity * piece.mean * size.millimetres;
    sum.tolerance = std::hypot(sum.tolerance, piece.tolerance * piece.weight(false) * size.millimetres);
  }
  return sum;
}

// The chain's place among those that are toleranced; the neighbourhood numbers all the rivals.
std::optional<std::size_t> toleranced_as(const Table& table, std::size_t index, std::optional<std::size_t> chain) {
  if (chain.value_or(0) == 0) return chain;
  std::size_t place = 0;
  for (const ResolvedRequirement& each : table.requirements) {
    if (!each.rival || each.rival->first != index) continue;
    ++place;
    if (each.rival->second + 1 == *chain) return place;
  }
  return std::nullopt;
}

}  // namespace

SeatedRun simulate_seated(const Table& table, std::size_t index, std::span<const Deviations> limits,
                          SimulationOptions options) {
  const ResolvedRequirement& requirement = table.requirements[index];
  const Neighbourhood& parts = *requirement.stackup.neighbourhood;
  if (options.samples == 0)
    options.samples = std::clamp<std::uint64_t>(6000 / std::max<std::size_t>(parts.part_count(), 1) / 100, 1, 10) * 100;
  std::vector<Scatter> inputs =
      mapped(requirement.neighbours, [&](const OutsideSize& size) { return in_millimetres(size, limits); });
  // The slopes only set the width of the histogram, so the main chain's will do.
  const double unit = millimetres_per(table.study->units);
  for (std::size_t i = 0; i < requirement.stackup.inputs.size(); ++i) {
    const auto place = std::ranges::find(parts.inputs(), requirement.stackup.inputs[i]);
    if (place != parts.inputs().end())
      inputs[place - parts.inputs().begin()].sensitivity = 1.3 * requirement.stackup.slopes[i].value / unit;
  }
  const CountingResponse response(parts, unit, requirement.limits);
  SeatedRun seated{simulate(response, inputs, requirement.limits, options), parts.part_count()};
  for (const auto& [way, count] : response.counts()) {
    const auto names =
        mapped(way.second, [&](std::size_t instance) { return table.assembly->instances[instance].name; });
    seated.supports.push_back({names, toleranced_as(table, index, way.first), count.samples, count.rejects});
  }
  std::ranges::stable_sort(seated.supports, std::greater(), &Support::samples);
  return seated;
}

std::optional<Warning> disagreement(const RequirementResult& requirement) {
  const SeatedRun& seated = *requirement.seating;
  if (seated.supports.empty() || !rejects_more(seated.run, requirement)) return std::nullopt;
  const Support& worst = *std::ranges::max_element(seated.supports, {}, &Support::rejects);
  std::vector<std::string> strangers = worst.instance_names;
  std::erase_if(strangers, [&](const std::string& name) { return contains(requirement.route->instance_names, name); });
  const std::string names = some_of(strangers.empty() ? worst.instance_names : strangers);
  return Warning{
      "seating-disagrees",
      fmt::format(
          "With its parts seated anew for each of {} samples, \"{}\" is out of its limits in {} of them, against the "
          "{} that its chain promises. {}",
          seated.run.samples, requirement.name, percent(seated.run.reject_rate.value),
          rate(requirement.analysis.reject_rate),
          worst.chain
              ? fmt::format("Most of those are carried by {}. Allocate to a tighter tolerance.", names)
              : fmt::format(
                    "In most of those the load goes through {}, by way of {}, which is not toleranced. Give that "
                    "closer tolerances or more room, or declare the faces that locate the parts with a touch joint.",
                    names, path_text(worst.instance_names)))};
}

}  // namespace tolsmith
