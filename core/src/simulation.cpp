#include "tolsmith/core/simulation.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <future>
#include <thread>

#include "random.hpp"

namespace tolsmith {
namespace {

// The samples are dealt into a fixed number of lots, each with its own random stream and its own sums, which are
// added up in order. That is why the thread count cannot change the answer.
constexpr std::uint64_t lot_count = 512;
constexpr std::size_t column_length = 256;  // samples evaluated at once; their columns stay in the first-level cache
constexpr std::size_t bin_count = 60;
constexpr double z95 = 1.959963984540054;

void draw_column(const Scatter input, SplitMix& stream, std::span<double> column) {
  SplitMix random = stream;  // a local copy stays in a register
  if (input.distribution == Distribution::normal) {
    static const Ziggurat normal;
    const double sigma = input.sigma();
    for (double& x : column) x = input.mean + sigma * normal(random);
    for (double& x : input.bounded&& sigma > 0 ? column : std::span<double>()) {
      while (std::abs(x - input.mean) > input.tolerance) x = input.mean + sigma * normal(random);
    }
  } else if (input.distribution == Distribution::uniform) {
    for (double& x : column) x = input.mean + input.tolerance * random.symmetric();
  } else {
    for (double& x : column) x = input.mean + input.tolerance * (random.symmetric() + random.symmetric()) / 2;
  }
  stream = random;
}

// Where the samples are expected.
struct Window {
  double centre = 0, low = 0, high = 0;  // the histogram's
  double min = 0, max = 0;               // the limits
};

struct Tally {
  std::array<double, 4> powers{};  // Σ (y - centre)ⁿ, n = 1 to 4
  double least = INFINITY, most = -INFINITY;
  std::uint64_t undefined = 0, below = 0, above = 0;
  std::array<std::uint64_t, bin_count> counts{};

  void add(std::span<const double> values, const Window window) {
    const double bins_per_unit = bin_count / (window.high - window.low);
    for (const double y : values) {
      if (std::isnan(y)) {
        ++undefined;
        continue;
      }
      const double d = y - window.centre, square = d * d;
      powers = {powers[0] + d, powers[1] + square, powers[2] + square * d, powers[3] + square * square};
      least = std::min(least, y);
      most = std::max(most, y);
      if (y < window.min) ++below;
      if (y > window.max) ++above;
      const double bin = (y - window.low) * bins_per_unit;  // NaN if the window overflowed
      ++counts[bin > 0 ? static_cast<int>(std::min(bin, bin_count - 1.0)) : 0];
    }
  }

  void add(const Tally& other) {
    for (std::size_t n = 0; n < powers.size(); ++n) powers[n] += other.powers[n];
    for (std::size_t n = 0; n < bin_count; ++n) counts[n] += other.counts[n];
    least = std::min(least, other.least);
    most = std::max(most, other.most);
    undefined += other.undefined;
    below += other.below;
    above += other.above;
  }
};

Window window_for(const Response& response, std::span<const Scatter> inputs, const Limits& limits) {
  std::vector<double> means;
  for (const Scatter& input : inputs) means.push_back(input.mean);
  const double centre = response.evaluate(means).value_or(limits.min.value_or(limits.max.value_or(0)));
  const double sigma = analyse(inputs, centre, limits).sigma;
  const double reach = std::max(sigma > 0 ? 5 * sigma : 1, 1e-12 * std::abs(centre));
  return {centre, centre - reach, centre + reach, limits.min.value_or(-INFINITY), limits.max.value_or(INFINITY)};
}

// Wilson's score interval, which holds up when there are few rejects or none.
Interval proportion(double count, double n) {
  const double z2 = z95 * z95, centre = (count + z2 / 2) / (n + z2);
  const double reach = z95 / (n + z2) * std::sqrt(count * (n - count) / n + z2 / 4);
  return {count / n, count == 0 ? 0 : centre - reach, count == n ? 1 : centre + reach};
}

SampleStatistics statistics_of(const Tally& tally, double n, double centre) {
  const double m1 = tally.powers[0] / n, m2 = tally.powers[1] / n, m3 = tally.powers[2] / n, m4 = tally.powers[3] / n;
  const double second = std::max(0.0, m2 - m1 * m1), fourth = m4 - 4 * m1 * m3 + 6 * m1 * m1 * m2 - 3 * std::pow(m1, 4);
  const double variance = second * n / (n - 1), mean = centre + m1, mean_reach = z95 * std::sqrt(variance / n);
  // var(s²) = (μ₄ - σ⁴·(n - 3)/(n - 1)) / n, whatever the distribution.
  const double reach = z95 * std::sqrt(std::max(0.0, fourth - second * second * (n - 3) / (n - 1)) / n);
  return {{mean, mean - mean_reach, mean + mean_reach},
          {std::sqrt(variance), std::sqrt(std::max(0.0, variance - reach)), std::sqrt(variance + reach)},
          tally.least,
          tally.most};
}

class Sampler {
 public:
  Sampler(const Response& response, std::span<const Scatter> inputs, const Window& window,
          const SimulationOptions& options)
      : response_(response), inputs_(inputs), window_(window), options_(options), lots_(lot_count) {}

  Tally run() {
    const unsigned threads = options_.threads > 0 ? options_.threads : std::thread::hardware_concurrency();
    std::vector<std::future<void>> workers;
    try {
      for (unsigned i = 0; i < std::clamp<unsigned>(threads, 1, lot_count); ++i) {
        workers.push_back(std::async(std::launch::async, [this] { work(); }));
      }
      for (std::future<void>& worker : workers) {
        while (worker.wait_for(std::chrono::milliseconds(100)) != std::future_status::ready) report();
        worker.get();
      }
    } catch (...) {
      cancelled_ = true;
      throw;
    }
    report();
    Tally total;
    for (const Tally& lot : lots_) total.add(lot);
    return total;
  }

 private:
  void report() const {
    if (options_.progress) options_.progress(static_cast<double>(done_) / options_.samples);
  }

  void work() {
    std::vector<double> x(inputs_.size() * column_length), y(column_length);
    for (std::uint64_t lot = next_lot_++; lot < lot_count; lot = next_lot_++) {
      SplitMix random(options_.seed, lot);
      Tally tally;
      const std::uint64_t size = options_.samples / lot_count + (lot < options_.samples % lot_count ? 1 : 0);
      for (std::uint64_t left = size; left > 0 && !cancelled_;) {
        const std::size_t count = std::min<std::uint64_t>(left, column_length);
        for (std::size_t i = 0; i < inputs_.size(); ++i) draw_column(inputs_[i], random, {&x[i * count], count});
        response_.evaluate_many({x.data(), inputs_.size() * count}, {y.data(), count});
        tally.add({y.data(), count}, window_);
        left -= count;
      }
      lots_[lot] = tally;
      done_ += size;
    }
  }

  const Response& response_;
  std::span<const Scatter> inputs_;
  Window window_;
  const SimulationOptions& options_;
  std::vector<Tally> lots_;
  std::atomic<std::uint64_t> next_lot_ = 0, done_ = 0;
  std::atomic<bool> cancelled_ = false;
};

}  // namespace

Simulation simulate(const Response& response, std::span<const Scatter> inputs, const Limits& limits,
                    const SimulationOptions& options) {
  if (options.samples == 0) return {};
  const Window window = window_for(response, inputs, limits);
  const Tally tally = Sampler(response, inputs, window, options).run();
  Simulation simulation{options.samples, options.seed, tally.undefined, tally.below, tally.above};
  simulation.reject_rate = proportion(tally.undefined + tally.below + tally.above, options.samples);
  const std::uint64_t defined = options.samples - tally.undefined;
  if (defined >= 2) simulation.statistics = statistics_of(tally, defined, window.centre);
  simulation.histogram = {window.low, window.high, {tally.counts.begin(), tally.counts.end()}};
  return simulation;
}

}  // namespace tolsmith
