#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "solve/infeasible.hpp"
#include "solve/remarks.hpp"
#include "solve/room.hpp"
#include "solve/solve.hpp"
#include "solve/verdict.hpp"
#include "tolsmith/core/discrete.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith {
namespace {

// Each takes an allocation of its own.
constexpr std::size_t most_direct_trials = 20;

// The least cost of meeting one budget alone.
double cost_within(const AllocationProblem& whole, const Budget& budget) {
  AllocationProblem problem{{whole.variables.size(), Variable{.least = 1, .most = 1}}, {budget}, whole.k};
  for (const Term& term : budget.all_terms()) problem.variables[term.variable] = whole.variables[term.variable];
  return conflicts(problem).empty() ? optimise(problem).cost : INFINITY;
}

// A play, or one large given tolerance, can fill a statistical stack with its inflation and still leave room in the
// worst case. Otherwise the stack that was asked for is kept, as the method's closed forms have it.
Budget cheaper_budget(const Table& table, const ResolvedRequirement& requirement, const AllocationProblem& problem) {
  const std::vector<double> least = mapped(problem.variables, &Variable::least);
  Budget asked = budget_of(table, requirement, requirement.asked->stacking());
  if (asked.stack == Stack::worst_case || !may_stack_worst_case(table, requirement) ||
      (asked.sums.empty() && stack_up(asked, least) < 0.8 * asked.tolerance))
    return asked;
  Budget worst = budget_of(table, requirement, Stack::worst_case);
  return cost_within(problem, worst) < cost_within(problem, asked) ? worst : asked;
}

// Half of each ISO 286 grade. The standard has none for angles and for sizes over 3150 mm, which take round figures.
std::vector<double> standard_tolerances(const StackupDimension& dimension, const Variable& variable,
                                        const Origin& origin) {
  if (variable.fixed()) return {variable.least};
  std::vector<double> choices;
  for (int grade = finest_grade; !dimension.is_angle() && grade <= coarsest_grade; ++grade) {
    if (const std::optional<double> width = grade_width(grade, dimension.size))
      choices.push_back(*width / 2 / variable.unit);
  }
  const bool graded = !choices.empty();
  for (const double divisor : {1e5, 1e4, 1e3, 1e2, 1e1}) {
    for (const double digits : {10, 15, 20, 30, 50, 70}) {
      if (!graded) choices.push_back(digits / divisor);
    }
  }
  std::erase_if(choices, [&](double t) { return t < variable.least * (1 - 1e-12) || t > variable.most * (1 + 1e-12); });
  if (choices.empty()) {
    throw origin.error("standard_grades",
                       fmt::format("no standard grade of {} lies between its bounds. Widen them.", dimension.id));
  }
  return choices;
}

// A hole whose zone is wider than its own clearance could lean so far that no square fastener passes. So zones borrow
// from each other only where one of them is given or bounded.
bool is_shared_by_hand(const Table& table, const Fit& fit) {
  const auto is_set = [&](const std::optional<std::size_t>& index) {
    if (!index || !table.contributors[*index].dimension.is_zone()) return false;
    const Contributor& own = table.contributors[*index];
    return index == fit.zone ? own.given || own.least : own.given && !own.given->assumed;
  };
  return std::ranges::any_of(table.requirements, [&](const ResolvedRequirement& each) {
    return contains(each.contributors, fit.zone) && std::ranges::any_of(each.contributors, is_set);
  });
}

class Allocation {
 public:
  // Throws Error "infeasible".
  explicit Allocation(const Table& table) : table_(table), problem_(problem_of(table)) {
    require_feasible(table, problem_, "min_tolerance");
    optimum_ = optimise(problem_);
  }

  // The optimum, and what the designer's own tolerances cost on top of it.
  double whole_cost() const {
    double cost = optimum_.cost;
    for (const Contributor& own : table_.contributors)
      cost += own.given ? own.cost(table_.cost_model, own.given->deviations.half_width()) : 0;
    return cost;
  }

  // `carried`: an annotated.step will carry the study.
  Result result(const std::optional<SimulationOptions>& simulation, bool carried) {
    Result result = analyse(table_, simulation, {optimum_.tolerances, suggest()});
    if (carried) {
      result.study_text = carried_text(*table_.study);
      result.cost_model_text = cost_model_text(*table_.study);
    }
    result.problem = problem_;
    result.grades = grades_;
    result.duality_gap = optimum_.cost - optimum_.bound;
    result.methods.push_back({compare(problem_, optimum_.tolerances, optimum_.tolerances), "optimal"});
    for (const Rule rule : {Rule::equal, Rule::precision_factor, Rule::proportional}) {
      result.methods.push_back(
          {compare(problem_, apply_rule(problem_, rule), optimum_.tolerances), std::string(name_in(rule_names, rule))});
    }
    const std::vector<Loosening> savings = loosenings(problem_, optimum_, 0.1);
    for (std::size_t j = 0; j < result.requirements.size(); ++j) {
      RequirementResult& requirement = result.requirements[j];
      const auto unmet = std::ranges::find(requirement.rivals, false, &RequirementResult::met);
      if (!requirement.met)
        refuse_unmet(table_.requirements[j], unmet == requirement.rivals.end() ? requirement : *unmet);
      requirement.price = price_of(problem_, optimum_, j);
      requirement.loosening = savings[j];
      requirement.estimate = estimate_for(requirement, problem_.budgets[j]);
    }
    add_allocation_remarks(*table_.study, result);
    return result;
  }

 private:
  std::vector<double> in_standard_grades(const AllocationProblem& problem) {
    AllocationProblem finest = problem;
    std::vector<std::vector<double>> choices;
    for (std::size_t i = 0; i < problem.variables.size(); ++i) {
      choices.push_back(
          standard_tolerances(table_.contributors[i].dimension, problem.variables[i], table_.study->origin));
      finest.variables[i].least = choices.back().front();
    }
    require_feasible(table_, finest, "finest grade");
    const DiscreteOptimum best = optimise_discrete(problem, choices);
    grades_ = {best.bound, best.complete};
    return best.tolerances;
  }

  // False if the requirement holds at those tolerances, or nothing is left to tighten.
  bool tighten(std::size_t index, const std::vector<double>& tolerances, AllocationProblem& problem) const {
    const ResolvedRequirement& requirement = table_.requirements[index];
    Budget& budget = problem.budgets[index];
    if (budget.stack != Stack::worst_case || requirement.asked->kind == RequirementKind::linear) return false;
    const double overshoot = judge(table_, requirement, table_.limits(tolerances)).overshoot;
    if (overshoot == 0) return false;
    const std::vector<double> least = mapped(problem.variables, &Variable::least);
    // A size with no slope here has its tolerance from another requirement, and is in no term of this budget.
    std::vector<double> without_hidden = tolerances;
    for (std::size_t i = 0; i < requirement.contributors.size(); ++i) {
      const std::optional<std::size_t> own = requirement.contributors[i];
      if (own && requirement.stackup.slopes[i].value == 0) without_hidden[*own] = least[*own];
    }
    for (const Term& term : budget.all_terms()) {  // a fit's diameters have no slope either, but are in its play
      if (term.weight > 0) without_hidden[term.variable] = tolerances[term.variable];
    }
    if (without_hidden != tolerances &&
        judge(table_, requirement, table_.limits(without_hidden)).overshoot < overshoot) {
      for (std::size_t i = 0; i < least.size(); ++i) {
        if (without_hidden[i] < tolerances[i])
          problem.variables[i].most = std::max(least[i], round_down(0.9 * tolerances[i]));
      }
      return true;
    }
    const double floor = stack_up(budget, least), room = stack_up(budget, tolerances) - floor;
    if (room <= 1e-6 * requirement.tolerance) return false;
    budget.tolerance = floor + room * (std::isinf(overshoot) ? 0.9 : std::clamp(room / (room + overshoot), 0.7, 0.999));
    return true;
  }

  // Values for the drawing. A worst-case stack promises every assembly, so where a curved response would pass a limit
  // or be undefined, they come from a tighter budget.
  std::vector<double> suggest() {
    AllocationProblem problem = problem_;
    std::vector<double> exact = optimum_.tolerances;
    for (int round = 0;; ++round) {
      std::vector<double> suggested =
          table_.study->standard_grades ? in_standard_grades(problem) : round_for_drawing(problem, exact);
      bool tightened = false;
      for (std::size_t j = 0; j < table_.requirements.size(); ++j) {
        tightened = tighten(j, suggested, problem) || tightened;
      }
      if (!tightened || round == 200) return suggested;
      exact = optimise(problem).tolerances;
    }
  }

  std::optional<SavingEstimate> estimate_for(const RequirementResult& requirement, const Budget& budget) const {
    double room = std::pow(budget.tolerance / budget.inflation, 2);
    std::vector<EstimateLink> links;
    for (const Term& term : budget.all_terms()) {
      const Contributor& own = table_.contributors[term.variable];
      if (own.given) {
        room -= std::pow(term.weight * own.given->deviations.half_width(), 2);
      } else {
        links.push_back(
            {own.cost_factor(table_.cost_model), own.dimension.size, term.weight / own.dimension.costed_millimetres()});
      }
    }
    if (requirement.stack != Stack::statistical || links.empty() || room <= 0 || !requirement.rivals.empty())
      return std::nullopt;
    return estimate_saving(links, table_.cost_model, std::sqrt(room));
  }

  const Table& table_;
  AllocationProblem problem_;
  Optimum optimum_;
  std::optional<GradeSearchResult> grades_;
};

// Nothing if the requirements cannot be met even so.
std::optional<double> cost_if_direct(const Sources& sources, Purpose purpose, const std::string& id) {
  try {
    const Table table = table_with_room(sources, purpose, id);
    return Allocation(table).whole_cost();
  } catch (const Error& error) {
    if (error.fault() != Fault::requirement) throw;
    return std::nullopt;
  }
}

}  // namespace

AllocationProblem problem_of(const Table& table) {
  AllocationProblem problem{.k = table.cost_model.k};
  for (const Contributor& own : table.contributors) {
    Variable& variable = problem.variables.emplace_back(
        Variable{.size = own.dimension.size, .unit = own.dimension.costed_millimetres()});
    if (!own.given) variable.coefficient = own.cost(table.cost_model, 1);
    variable.least = own.given ? own.given->deviations.half_width() : own.least.value_or(variable.least);
    variable.most = own.given ? variable.least : own.most.value_or(variable.most);
  }
  for (const ResolvedRequirement& requirement : table.requirements) {
    problem.budgets.push_back(cheaper_budget(table, requirement, problem));
    if (requirement.rival) problem.budgets.back().follows = requirement.rival->first;
  }
  const std::vector<Deviations> limits = table.limits();
  for (const Fit& fit : table.fits) {
    Budget goes_in{.tolerance = fit.least_clearance(limits), .stack = Stack::worst_case, .side_condition = true};
    for (const std::size_t side : {fit.hole, fit.pin}) {
      if (!table.contributors[side].given) goes_in.terms.push_back({side, 1});
    }
    if (fit.zone && !is_shared_by_hand(table, fit)) goes_in.terms.push_back({*fit.zone, 1});
    if (fit.must_assemble && !goes_in.terms.empty()) problem.budgets.push_back(std::move(goes_in));
  }
  return problem;
}

Result allocate(const Table& table) { return Allocation(table).result({}, false); }

Result allocate(const Sources& sources, Purpose purpose, const std::optional<SimulationOptions>& simulation) {
  if (sources.study.limits_are == LimitsAre::optional) {
    Study limited = sources.study;
    limited.limits_are = LimitsAre::required;
    check_study(limited);
  }
  Table table = table_with_room(sources, purpose);
  const auto direct_cost = [&](std::size_t i) {
    return i < most_direct_trials ? cost_if_direct(sources, purpose, table.indirect[i].direct) : std::nullopt;
  };
  try {
    Allocation allocation(table);
    for (std::size_t i = 0; i < table.indirect.size(); ++i) {
      if (const std::optional<double> cost = direct_cost(i)) table.indirect[i].saving = allocation.whole_cost() - *cost;
    }
    return allocation.result(simulation, purpose == Purpose::allocation && sources.stackups.model);
  } catch (const Error& error) {
    std::string message = error.reason();
    for (std::size_t i = 0; i < table.indirect.size() && error.code() == "infeasible"; ++i) {
      if (!direct_cost(i)) continue;
      message += fmt::format("\nThe study could be met if {} were dimensioned directly, in place of {}.",
                             table.indirect[i].direct, listed(table.indirect[i].via));
    }
    const bool fixable = error.code() == "infeasible" && purpose == Purpose::allocation;
    if (fixable &&
        std::ranges::all_of(table.contributors, [](const Contributor& own) { return own.given.has_value(); })) {
      message += "\n`tolsmith analyse` takes the same input, and shows what drives the stack and the cheapest repair.";
    } else if (fixable) {
      message += "\n`tolsmith analyse` takes the same input, and shows the stack of the tolerances that are given.";
    }
    throw error.reworded(message)
        .fixed_by(fixable ? fixes_for_room(sources, table) : std::vector<Fix>())
        .after(table.warnings);
  }
}

}  // namespace tolsmith
