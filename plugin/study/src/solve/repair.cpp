#include "solve/repair.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "resolve/limits.hpp"
#include "solve/near_rivals.hpp"
#include "solve/room.hpp"
#include "solve/verdict.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/present/figures.hpp"
#include "tolsmith/present/phrases.hpp"

namespace tolsmith {
namespace {

constexpr std::size_t most_sizes_tried = 12;

double rounded_outwards(double value) {
  const double step = std::pow(10, std::floor(std::log10(std::abs(value))) - 1);
  return std::copysign(std::ceil(std::abs(value) / step - 1e-6) * step, value);
}

// To the largest power of ten that is no more than `most`.
double rounded_within(double value, double most) {
  const double step = std::pow(10, std::floor(std::log10(std::max(most, 1e-6))));
  return std::round(value / step) * step;
}

// A table with some of its tolerances changed. A nominal is moved by moving both deviations.
struct Trial {
  Table table;
  std::optional<std::pair<std::size_t, double>> moved;
};

class Repairer {
 public:
  Repairer(const Table& table, std::size_t index)
      : table_(table), index_(index), worst_(index), binding_(binding_rivals(table)) {
    const std::vector<Deviations> limits = table.limits();
    for (std::size_t j = 0; j < table.requirements.size(); ++j) {
      const ResolvedRequirement& each = table.requirements[j];
      const bool own = (each.rival ? each.rival->first : j) == index;
      if (own || judge(table, each, limits).met()) (own ? chains_ : passing_).push_back(j);
      const double over = own ? judge(table, each, limits).stack_up - each.tolerance : 0;
      if (over > lacking_) std::tie(worst_, lacking_) = std::pair(j, over);
    }
  }

  std::vector<Repair> run() const {
    std::vector<Repair> found;
    const auto offer = [&](const std::optional<Trial>& trial) {
      if (!trial) return;
      Repair repair = worded(*trial);
      if (!repair.changes.empty() && std::ranges::count(found, repair.text, &Repair::text) == 0)
        found.push_back(std::move(repair));
    };
    offer(moved(true));
    if (const std::optional<Trial> centred = found.empty() ? moved(false) : std::nullopt)
      offer(tightened(*centred, {}));
    offer(tightened({table_}, {}));
    offer(one_tightened());
    std::ranges::stable_sort(found, {}, &Repair::cost);
    return found;
  }

 private:
  static bool all_met(const Table& table, const std::vector<std::size_t>& chains) {
    const std::vector<Deviations> limits = table.limits();
    return std::ranges::all_of(chains,
                               [&](std::size_t j) { return judge(table, table.requirements[j], limits).met(); });
  }

  static double slope_of(const ResolvedRequirement& requirement, std::size_t dimension) {
    double slope = 0;
    for (std::size_t i = 0; i < requirement.contributors.size(); ++i)
      slope += requirement.contributors[i] == dimension ? requirement.stackup.slopes[i].value : 0;
    return slope;
  }

  // First those that fewest other requirements have; then lengths before diameters, and small sizes, as a spacer's is.
  std::vector<std::size_t> movable() const {
    const ResolvedRequirement& main = table_.requirements[worst_];
    std::multimap<std::tuple<std::ptrdiff_t, bool, double>, std::size_t> ranked;
    for (const Link& link : main.chain(Stack::worst_case)) {
      const Contributor& own = table_.contributors[link.dimension];
      if (!table_.may_change(own) || own.dimension.nominal == 0 || std::abs(slope_of(main, link.dimension)) < 1e-6)
        continue;
      const auto has_it = [&](const ResolvedRequirement& each) {
        return !each.rival && contains(each.contributors, link.dimension);
      };
      ranked.emplace(std::tuple(std::ranges::count_if(table_.requirements, has_it),
                                own.dimension.typed_kind() != DimensionKind::length, std::abs(own.dimension.nominal)),
                     link.dimension);
    }
    std::vector<std::size_t> order;
    for (const auto& entry : ranked) order.push_back(entry.second);
    order.resize(std::min(order.size(), most_sizes_tried));
    return order;
  }

  // With the mean moved just far enough to pass; or else, whether or not it then passes, to the middle of its limits.
  std::optional<Trial> moved(bool must_pass) const {
    const ResolvedRequirement& main = table_.requirements[worst_];
    const Limits& limits = main.limits;
    if (!main.rival && (main.asked->tolerance || main.asked->deviations))
      return std::nullopt;  // such limits would move along
    std::vector<double> shifts;
    if (must_pass && lacking_ > 0) shifts = {lacking_, -lacking_, 1.1 * lacking_, -1.1 * lacking_};
    const double to_middle = limits.min && limits.max ? (*limits.min + *limits.max) / 2 - main.mean : 0;
    if (std::abs(to_middle) > 1e-3 * std::abs(lacking_)) shifts.push_back(to_middle);
    for (const bool by_little : {true, false}) {
      for (const std::size_t index : movable()) {
        for (const double shift : shifts) {
          const double exact = shift / slope_of(main, index),
                       size = std::abs(table_.contributors[index].dimension.nominal);
          const double step =
              std::round(1e9 * (shift == to_middle
                                    ? rounded_within(exact, std::abs((*limits.max - *limits.min) / shift * exact) / 20)
                                    : rounded_outwards(exact))) /
              1e9;
          const double least = size + step + table_.contributors[index].given->deviations.lower;
          if (step == 0 || least <= 0 || step <= -size || by_little != (std::abs(step) <= size / 4)) continue;
          Trial trial{table_, {{index, step}}};
          Deviations& own = trial.table.contributors[index].given->deviations;
          own = {own.lower + step, own.upper + step};
          settle_means(trial.table);
          if (!std::ranges::includes(binding_, binding_rivals(trial.table))) continue;
          if (all_met(trial.table, passing_) && (!must_pass || all_met(trial.table, chains_))) return trial;
        }
      }
    }
    return std::nullopt;
  }

  double cost_at(std::size_t index, double tolerance) const {
    Contributor own = table_.contributors[index];
    own.costless = false;
    own.assume_area();
    return own.cost(table_.cost_model, tolerance);
  }

  // Each tolerance that may change is free up to what it is now, about the same middle.
  AllocationProblem problem_for(Table table, Stack stack, std::optional<std::size_t> only) const {
    const std::vector<Deviations> limits = table.limits();
    const auto is_free = [&](std::size_t i) {
      return only.value_or(i) == i && table_.may_change(table_.contributors[i]);
    };
    AllocationProblem problem{.k = table.cost_model.k};
    std::vector<Deviations> middles = limits;
    for (std::size_t i = 0; i < limits.size(); ++i) {
      Contributor& own = table.contributors[i];
      problem.variables.push_back(
          {0, own.dimension.size, own.dimension.costed_millimetres(), limits[i].half_width(), limits[i].half_width()});
      if (!is_free(i)) continue;
      own.given.reset();
      middles[i] = {limits[i].middle(), limits[i].middle()};
    }
    for (const Fit& fit : table.fits) {
      if (fit.play)
        problem.variables[*fit.play].least = problem.variables[*fit.play].most =
            std::max(0.0, fit.greatest_clearance(middles) / 2);
    }
    for (const std::size_t j : chains_) {
      for (const Term& term :
           problem.budgets.emplace_back(budget_of(table, table.requirements[j], stack)).all_terms()) {
        if (!is_free(term.variable) || !(term.weight > 0)) continue;
        problem.variables[term.variable].least = 0;
        problem.variables[term.variable].coefficient = cost_at(term.variable, 1);
      }
    }
    return machinable(std::move(problem));
  }

  // A curved response may need a tighter budget than its linear stack does.
  std::optional<Trial> tightened(const Trial& start, Stack stack, std::optional<std::size_t> only) const {
    AllocationProblem problem = problem_for(start.table, stack, only);
    for (int round = 0; round < 8 && conflicts(problem).empty(); ++round) {
      const std::vector<double> exact = optimise(problem).tolerances, rounded = round_for_drawing(problem, exact);
      Trial trial = start;
      for (std::size_t i = 0; i < exact.size(); ++i) {
        if (problem.variables[i].fixed() || exact[i] >= problem.variables[i].most * (1 - 1e-10)) continue;
        Deviations& own = trial.table.contributors[i].given->deviations;
        own = {own.middle() - rounded[i], own.middle() + rounded[i]};
      }
      if (all_met(trial.table, chains_)) return trial;
      for (Budget& budget : problem.budgets) budget.tolerance *= 0.96;
    }
    return std::nullopt;
  }

  std::optional<Trial> cheaper(std::optional<Trial> one, std::optional<Trial> other) const {
    return !other || (one && worded(*one).cost <= worded(*other).cost) ? std::move(one) : std::move(other);
  }

  std::optional<Trial> tightened(const Trial& start, std::optional<std::size_t> only) const {
    const ResolvedRequirement& main = table_.requirements[index_];
    std::optional<Trial> asked = tightened(start, main.asked->stacking(), only);
    if (main.asked->stacking() == Stack::worst_case || !may_stack_worst_case(table_, main)) return asked;
    return cheaper(std::move(asked), tightened(start, Stack::worst_case, only));
  }

  // One drawing to revise may be worth some minutes.
  std::optional<Trial> one_tightened() const {
    std::vector<Link> links = table_.requirements[index_].chain(Stack::worst_case);
    std::erase_if(links, [&](const Link& link) { return !table_.may_change(table_.contributors[link.dimension]); });
    std::ranges::stable_sort(links, std::greater(), [&](const Link& link) {
      return std::abs(link.sensitivity) * table_.contributors[link.dimension].given->deviations.half_width();
    });
    std::optional<Trial> best;
    for (const Link& link : std::span(links).first(std::min(links.size(), most_sizes_tried)))
      best = cheaper(std::move(best), tightened({table_}, link.dimension));
    return best;
  }

  Repair worded(const Trial& trial) const {
    Repair repair;
    std::string move;
    std::vector<std::string> closer;
    for (std::size_t i = 0; i < table_.contributors.size(); ++i) {
      if (!table_.may_change(table_.contributors[i])) continue;
      const StackupDimension& dimension = table_.contributors[i].dimension;
      const Deviations before = table_.contributors[i].given->deviations,
                       now = trial.table.contributors[i].given->deviations;
      const double step = trial.moved && trial.moved->first == i ? trial.moved->second : 0;
      const auto exact = [](double value) { return std::round(1e10 * value) / 1e10; };
      const Change change{i, exact(dimension.nominal + step), {exact(now.lower - step), exact(now.upper - step)}};
      const bool tighter = now.half_width() < before.half_width() * (1 - 1e-9);
      if (step != 0 || tighter) repair.changes.push_back(change);
      if (step != 0)
        move = fmt::format("the nominal of {} from {} to {}", dimension.id, decimal(dimension.nominal, 6),
                           decimal(change.nominal, 6));
      if (!tighter) continue;
      const auto shown = [&](const Deviations& limits) {
        return dimension.is_zone() ? figure(limits.upper, 4) : deviations_text(limits);
      };
      closer.push_back(fmt::format("{} from {} to {}", dimension.id, shown(before), shown(change.deviations)));
      repair.cost += cost_at(i, now.half_width()) - cost_at(i, before.half_width());
    }
    repair.text = closer.empty() ? fmt::format("Change {}, which adds no machining.", move)
                                 : fmt::format("{} {}, for {} more minutes per assembly.",
                                               move.empty() ? "Tighten" : "Change " + move + ", and tighten",
                                               listed(closer), figure(repair.cost, 2));
    return repair;
  }

  const Table& table_;
  std::size_t index_, worst_;  // the requirement, and which of its chains is furthest over
  double lacking_ = 0;
  std::vector<RivalId> binding_;
  std::vector<std::size_t> chains_, passing_;  // its own with its rivals, and the others that are met
};

}  // namespace

std::vector<Repair> repairs_for(const Table& table, std::size_t requirement) {
  return Repairer(table, requirement).run();
}

}  // namespace tolsmith
