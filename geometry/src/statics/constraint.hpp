// Contacts and requirements as scalar equations in the poses of two parts.
//
// The search and the pose solver see only these rows, so a new kind of contact is a new case in constraint_of().
#pragma once

#include <span>
#include <vector>

#include "contact/contact.hpp"

namespace tolsmith::inline chains {

// One end of a constraint: where its part has moved to from the model, and how its feature has changed on that part.
struct End {
  Pose pose;
  Vec3 shift;
  double growth = 0;  // of the radius
  Vec3 turn;          // of the feature about the origin, in radians; only small ones
};

// residual = value(a, b) − target − grow_a·Δr_a − grow_b·Δr_b. Points and directions are as modelled.
struct Row {
  enum class Kind {
    offset,        // of point b from the plane through point a with normal direction a
    tilt,          // direction a · direction b
    to_axis,       // from point b to the line through point a along direction a
    to_point,      // from point b to point a
    between_axes,  // from line a to line b, which are skew, along direction a × direction b
  };
  Kind kind = Kind::offset;
  Vec3 point_a, direction_a, point_b, direction_b;
  double grow_a = 0, grow_b = 0;
  double target = 0;
};

// The residual, and its gradient in b's motion as a force through a point and a couple. In a's it is the opposite.
struct RowValue {
  double residual = 0;
  Vec3 force, point, couple;
};

RowValue evaluate(const Row& row, const End& a = {}, const End& b = {});

struct Constraint {
  FeatureRef a, b;
  std::vector<Row> rows;
};

// A tangency's first row is along its normal.
Constraint constraint_of(const Assembly& assembly, const Contact& contact);

// How a contact that only pushes opens.
struct Opening {
  double sign = 1;   // of its first row's residual, where the faces are apart
  Vec3 direction;    // in which b then moves from a
  double slack = 0;  // how far they are apart in the model
};

// Nothing if it holds both ways, as a shaft in its hole or a joint does.
std::optional<Opening> opening_of(const Assembly& assembly, const Contact& contact);

// The two rows that keep direction b along direction a.
std::vector<Row> parallel_rows(const Vec3& side_a, const Vec3& direction_a, const Vec3& direction_b);

// Lets the constraint's parts tip about `hinge`. Its tilt rows, which come last, keep only what is square to that.
void free_tilt(Constraint& constraint, const Vec3& hinge);

// What a requirement measures.
struct Gauge {
  // One constraint, whose first row's residual is the value; or two, with the value the angle between their first
  // forces.
  std::vector<Constraint> constraints;
  double sign = 1;          // of the distance, or of the second force, which makes the nominal angle acute
  bool complement = false;  // between an axis and a plane: 90° less the angle to its normal
  Constraint hold;          // keeps measured planes or axes parallel; may have no rows

  // `ends` holds a and b of each constraint in turn. In mm or degrees.
  double value(std::span<const End> ends) const;
  // The instances at those ends, each once, starting with the first.
  std::vector<std::size_t> instances() const;
};

}  // namespace tolsmith::inline chains
