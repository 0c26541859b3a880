#include "statics/mechanism.hpp"

#include <Eigen/Cholesky>
#include <Eigen/SparseCholesky>
#include <algorithm>
#include <utility>

#include "tolsmith/core/error.hpp"
#include "tolsmith/core/lists.hpp"

namespace tolsmith::inline chains {
namespace {

// A step's norm counts a turn this many times more than the shift that it causes, so that parts which are free to do
// either slide, and stay square as modelled.
constexpr double turn_cost = 100;

double step_scale(std::size_t component) { return component < 3 ? 1 : 1 / turn_cost; }

class MechanismResponse final : public Response {
 public:
  MechanismResponse(std::vector<Stage> stages, std::vector<Argument> arguments)
      : stages_(std::move(stages)), arguments_(std::move(arguments)) {}

  std::size_t size() const override { return arguments_.size(); }

  std::optional<double> evaluate(std::span<const double> x) const override {
    double sum = 0;
    std::size_t first = 0;
    for (const Stage& stage : stages_) {
      std::vector<End> ends = stage.settled;
      move_ends(ends, std::exchange(first, first + ends.size()), arguments_, x);
      const std::optional<std::vector<End>> closed = stage.mechanism.settle(std::move(ends));
      if (!closed) return std::nullopt;
      sum += stage.weight * stage.mechanism.value(*closed);
    }
    return sum;
  }

 private:
  std::vector<Stage> stages_;
  std::vector<Argument> arguments_;
};

// The gauge's own part in an end's load, by central differences.
EndLoad direct_load(const Gauge& gauge, std::vector<End> ends, std::size_t end) {
  constexpr double step = 1e-4;
  const End start = ends[end];
  const auto slope = [&](const Move& move) {
    const auto at = [&](double by) {
      ends[end] = {start.pose, start.shift + by * move.shift, start.growth + by * move.growth, by * move.turn};
      return gauge.value(ends);
    };
    return (at(step) - at(-step)) / (2 * step);
  };
  const auto along_axes = [&](Vec3 Move::*which) {
    const auto along = [&](const Vec3& axis) {
      Move move;
      move.*which = axis;
      return slope(move);
    };
    return Vec3{along({1, 0, 0}), along({0, 1, 0}), along({0, 0, 1})};
  };
  return {.force = along_axes(&Move::shift), .radial = slope({.growth = 1}), .torque = along_axes(&Move::turn)};
}

}  // namespace

// The rows are independent, so J has full row rank and JJᵀ is positive definite.
struct Mechanism::Linearised {
  // A row of J, which has entries for two bodies.
  struct Equation {
    std::array<std::size_t, 2> bodies{};
    std::array<Six, 2> entries{};
  };
  std::vector<Equation> equations;
  Eigen::VectorXd residual;

  // J·motions
  Eigen::VectorXd rates(const std::vector<Six>& motions) const {
    Eigen::VectorXd found(equations.size());
    for (std::size_t i = 0; i < equations.size(); ++i) {
      const auto& [bodies, entries] = equations[i];
      found(i) = inner(entries[0], motions[bodies[0]]) + inner(entries[1], motions[bodies[1]]);
    }
    return found;
  }

  // Jᵀ·multipliers
  std::vector<Six> motions(const Eigen::VectorXd& multipliers, std::size_t body_count) const {
    std::vector<Six> found(body_count);
    for (std::size_t i = 0; i < equations.size(); ++i) {
      for (const std::size_t end : {0, 1}) {
        for (std::size_t k = 0; k < 6; ++k)
          found[equations[i].bodies[end]][k] += multipliers(i) * equations[i].entries[end][k];
      }
    }
    return found;
  }

  // Calls `add` with the terms of the lower half of JJᵀ.
  template <class Add>
  void visit_normal(const Add& add) const {
    std::vector<std::array<std::size_t, 3>> uses;  // body, equation and end
    for (std::size_t i = 0; i < equations.size(); ++i) {
      for (const std::size_t end : {0, 1}) uses.push_back({equations[i].bodies[end], i, end});
    }
    std::sort(uses.begin(), uses.end());
    for (auto p = uses.begin(); p != uses.end(); ++p) {
      for (auto q = p; q != uses.end() && (*q)[0] == (*p)[0]; ++q)
        add((*q)[1], (*p)[1], inner(equations[(*p)[1]].entries[(*p)[2]], equations[(*q)[1]].entries[(*q)[2]]));
    }
  }

  Eigen::VectorXd solve_normal(const Eigen::VectorXd& right) const {
    constexpr Eigen::Index most_dense = 60;
    if (right.size() <= most_dense) {
      Eigen::MatrixXd normal = Eigen::MatrixXd::Zero(right.size(), right.size());
      visit_normal([&](std::size_t row, std::size_t column, double term) { normal(row, column) += term; });
      return normal.ldlt().solve(right);
    }
    std::vector<Eigen::Triplet<double>> terms;
    visit_normal([&](std::size_t row, std::size_t column, double term) { terms.emplace_back(row, column, term); });
    Eigen::SparseMatrix<double> normal(right.size(), right.size());
    normal.setFromTriplets(terms.begin(), terms.end());
    return Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>>(normal).solve(right);
  }
};

Mechanism::Mechanism(const Assembly& assembly, const Question& question, const std::vector<Contact>& contacts)
    : assembly_(&assembly), gauge_(question.gauge), constraints_(gauge_.constraints) {
  for (const Contact& contact : contacts) constraints_.push_back(constraint_of(assembly, contact));
  if (!gauge_.hold.rows.empty()) constraints_.push_back(gauge_.hold);

  std::vector<Jacobian> rows;
  for (std::size_t i = first_contact(); i < constraints_.size(); ++i) rows.emplace_back(assembly, constraints_[i]);
  const auto listed = mapped(rows, [](const Jacobian& constraint) { return &constraint; });
  std::optional<std::vector<Carrier>> carriers = find_carriers(listed, question.load);
  if (!carriers)
    throw Error(Fault::requirement, "undetermined",
                "its contacts hold it only barely. Declare those that locate the parts with [[joint]] lines.");
  carriers_ = std::move(*carriers);
  for (Carrier& carrier : carriers_) carrier.constraint += first_contact();

  std::vector<std::size_t> instances;
  for (std::size_t end = 0; end < 2 * constraints_.size(); ++end) {
    const std::size_t instance = feature_at(end).instance;
    body_of_.push_back(std::find(instances.begin(), instances.end(), instance) - instances.begin());
    if (body_of_.back() < instances.size()) continue;
    instances.push_back(instance);
    frames_.emplace_back(assembly, instance);
  }
}

BodyFrame Mechanism::frame_at(std::size_t end, const std::vector<End>& ends) const {
  BodyFrame frame = frames_[body_of_[end]];
  frame.centre = ends[end].pose.point(frame.centre);
  return frame;
}

Mechanism::Linearised Mechanism::linearise(const std::vector<End>& ends) const {
  Eigen::Index count = 0;
  for (const Carrier& carrier : carriers_) count += carrier.combinations.size();
  Linearised result{std::vector<Linearised::Equation>(count), Eigen::VectorXd::Zero(count)};
  Eigen::Index first = 0;
  for (const Carrier& carrier : carriers_) {
    const std::size_t a = 2 * carrier.constraint, b = a + 1;
    const std::vector<Row>& rows = constraints_[carrier.constraint].rows;
    for (std::size_t row = 0; row < rows.size(); ++row) {
      const RowValue value = evaluate(rows[row], ends[a], ends[b]);
      const Six on_a = frame_at(a, ends).load(value), on_b = frame_at(b, ends).load(value);
      for (std::size_t k = 0; k < carrier.combinations.size(); ++k) {
        const double share = carrier.combinations[k][row];
        result.residual(first + k) += share * value.residual;
        Linearised::Equation& equation = result.equations[first + k];
        equation.bodies = {body_of_[a], body_of_[b]};
        for (std::size_t i = 0; i < 6; ++i) {
          equation.entries[0][i] -= share * on_a[i] * step_scale(i);
          equation.entries[1][i] += share * on_b[i] * step_scale(i);
        }
      }
    }
    first += carrier.combinations.size();
  }
  return result;
}

std::optional<std::vector<End>> Mechanism::settle(std::vector<End> ends) const {
  if (carriers_.empty()) return ends;
  double previous = Box::far;
  for (int iteration = 0; iteration < 60; ++iteration) {
    const Linearised now = linearise(ends);
    const double error = now.residual.norm();
    // Past its limit of motion, a mechanism has no solution near by, and Newton's method must not wander to a far one.
    if (!std::isfinite(error) || (iteration > 2 && error > previous && error > 1e-8)) return std::nullopt;
    if (error < 1e-14) return ends;
    const std::vector<Six> step = now.motions(now.solve_normal(-now.residual), frames_.size());
    for (std::size_t end = 0; end < ends.size(); ++end) {
      Six motion;
      for (std::size_t i = 0; i < 6; ++i) motion[i] = step[body_of_[end]][i] * step_scale(i);
      ends[end].pose = frame_at(end, ends).moved(motion) * ends[end].pose;
    }
    if (error < 1e-8) return ends;  // convergence is quadratic, so this last step leaves only round-off
    previous = error;
  }
  return std::nullopt;
}

std::vector<End> Mechanism::displaced(std::vector<End> ends, const Load& motion) const {
  for (std::size_t end = 0; end < ends.size(); ++end) {
    const auto own = motion.find(feature_at(end).instance);
    if (own != motion.end()) ends[end].pose = frame_at(end, ends).moved(own->second) * ends[end].pose;
  }
  return ends;
}

// dy = ∂y − λᵀ∂c, where Jᵀλ = g.
std::vector<EndLoad> Mechanism::loads(const std::vector<End>& ends) const {
  std::vector<EndLoad> loads(ends.size());
  const std::vector<End> measured(ends.begin(), ends.begin() + 2 * first_contact());
  const Load load = gradient(*assembly_, gauge_, measured);
  std::vector<Six> g(frames_.size());
  for (std::size_t end = 0; end < measured.size(); ++end) {
    loads[end] = direct_load(gauge_, measured, end);
    for (std::size_t i = 0; i < 6; ++i) g[body_of_[end]][i] = load.at(feature_at(end).instance)[i] * step_scale(i);
  }
  if (carriers_.empty()) return loads;
  const Linearised now = linearise(ends);
  const Eigen::VectorXd multipliers = now.solve_normal(now.rates(g));
  Eigen::Index first = 0;
  for (const Carrier& carrier : carriers_) {
    const std::size_t a = 2 * carrier.constraint, b = a + 1;
    const std::vector<Row>& rows = constraints_[carrier.constraint].rows;
    Vec3 force, couple, torque;
    for (std::size_t row = 0; row < rows.size(); ++row) {
      double multiplier = 0;
      for (std::size_t k = 0; k < carrier.combinations.size(); ++k) {
        multiplier += carrier.combinations[k][row] * multipliers(first + k);
      }
      const RowValue value = evaluate(rows[row], ends[a], ends[b]);
      force += multiplier * value.force;
      couple += multiplier * value.couple;
      torque += multiplier * (cross(value.point, value.force) + value.couple);
      loads[a].radial += multiplier * rows[row].grow_a;
      loads[b].radial += multiplier * rows[row].grow_b;
    }
    loads[a].force = ends[a].pose.inverse().direction(force);
    loads[b].force = ends[b].pose.inverse().direction(-force);
    loads[b].moment = -couple;
    loads[a].torque = ends[a].pose.inverse().direction(torque - cross(ends[a].pose.origin, force));
    loads[b].torque = ends[b].pose.inverse().direction(cross(ends[b].pose.origin, force) - torque);
    loads[a].couple = loads[b].couple = norm(couple);
    first += carrier.combinations.size();
  }
  return loads;
}

void move_ends(std::vector<End>& ends, std::size_t first, const std::vector<Argument>& arguments,
               std::span<const double> x) {
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const double change = x[i] - arguments[i].nominal;
    for (const Move& move : arguments[i].moves) {
      if (move.end < first || move.end >= first + ends.size()) continue;
      End& end = ends[move.end - first];
      end.shift += change * move.shift;
      end.growth += change * move.growth;
      end.turn += change * move.turn;
    }
  }
}

std::shared_ptr<const Response> response_of(std::vector<Stage> stages, std::vector<Argument> arguments) {
  return std::make_shared<const MechanismResponse>(std::move(stages), std::move(arguments));
}

}  // namespace tolsmith::inline chains
