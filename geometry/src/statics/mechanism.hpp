// The pose solver: a chain's parts, the equations that keep their contacts closed, and what is measured on them.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "statics/search.hpp"
#include "tolsmith/core/response.hpp"

namespace tolsmith::inline chains {

// How one end of a constraint changes per unit of a dimension. Vectors are in the assembly's coordinates, as modelled.
struct Move {
  std::size_t end = 0;
  Vec3 shift;
  double growth = 0;
  Vec3 turn;  // about the origin
};

// A turn about `pivot`.
inline Move turn_about(std::size_t end, const Vec3& pivot, const Vec3& turn) {
  return {end, cross(pivot, turn), 0, turn};
}

// ∂y/∂shift and ∂y/∂radius at one end of a constraint, with the contacts kept closed.
struct EndLoad {
  Vec3 force;
  double radial = 0;
  double couple = 0;  // the size of the moment that the constraint passes, in units of y per radian
  Vec3 moment;        // that moment, at end b
  Vec3 torque;        // ∂y/∂turn: the moment of all that acts here, about the origin
};

class Mechanism {
 public:
  // `contacts` must determine the question; earlier ones are preferred where they are redundant. Throws Error
  // "undetermined" if they do not.
  Mechanism(const Assembly& assembly, const Question& question, const std::vector<Contact>& contacts);

  // The gauge's constraints, the contacts', then the hold. Constraint i has the ends 2i (a) and 2i + 1 (b).
  const std::vector<Constraint>& constraints() const { return constraints_; }
  FeatureRef feature_at(std::size_t end) const {
    return end % 2 == 0 ? constraints_[end / 2].a : constraints_[end / 2].b;
  }
  std::size_t first_contact() const { return gauge_.constraints.size(); }
  std::vector<End> unchanged() const { return std::vector<End>(2 * constraints_.size()); }

  // Moves the parts from the poses in `ends` until every contact is closed, by Gauss–Newton with minimum-norm steps.
  // Nothing if they cannot all be closed.
  std::optional<std::vector<End>> settle(std::vector<End> ends) const;
  double value(const std::vector<End>& ends) const { return gauge_.value(ends); }
  // By end, at settled `ends`.
  std::vector<EndLoad> loads(const std::vector<End>& ends) const;
  // `ends` after a motion of the parts.
  std::vector<End> displaced(std::vector<End> ends, const Load& motion) const;

 private:
  struct Linearised;
  Linearised linearise(const std::vector<End>& ends) const;
  BodyFrame frame_at(std::size_t end, const std::vector<End>& ends) const;

  const Assembly* assembly_;
  Gauge gauge_;
  std::vector<Constraint> constraints_;
  std::vector<Carrier> carriers_;     // with `constraint` an index in constraints_
  std::vector<BodyFrame> frames_;     // by body
  std::vector<std::size_t> body_of_;  // by end
};

// A mechanism with every joint closed, at nominal sizes. A chain is one of these, and a float the difference of two.
struct Stage {
  Mechanism mechanism;
  std::vector<End> settled;
  double weight = 1;
};

// A dimension, and the ends that it moves. Those of several stages are numbered on from one to the next.
struct Argument {
  double nominal = 0;
  std::vector<Move> moves;
};

// Changes the ends of one stage, of which the first has the number `first`, as the arguments have changed.
void move_ends(std::vector<End>& ends, std::size_t first, const std::vector<Argument>& arguments,
               std::span<const double> x);

// y(x). It does not refer to the assembly.
std::shared_ptr<const Response> response_of(std::vector<Stage> stages, std::vector<Argument> arguments);

}  // namespace tolsmith::inline chains
