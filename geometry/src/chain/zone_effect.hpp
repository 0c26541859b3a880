// The worst that a feature can do to a requirement within a zone of unit size. All is in the part's coordinates.
#pragma once

#include <array>
#include <vector>

#include "tolsmith/geometry/assembly.hpp"

namespace tolsmith::inline chains {

// ∂y/∂shift, and ∂y/∂turn about the origin.
struct Wrench {
  Vec3 force, torque;

  Vec3 moment_about(const Vec3& point) const { return torque - cross(point, force); }
};

// A small motion, in which the point p moves by shift + turn × p.
struct Twist {
  Vec3 shift, turn;

  double effect(const Wrench& load) const { return dot(load.force, shift) + dot(load.torque, turn); }
};

// A flat between two planes that are 1 apart. A size holds it wherever it lies over the points `opposite`, or
// everywhere if there are none; so it tips about the edge of that region, and does nothing to a load within it.
Twist flat_tilt(const Part& part, std::size_t flat, const std::vector<Vec3>& opposite, const Wrench& load);

// Each end of an axis moves sideways by `reach`.
Twist axis_shift(const std::array<Vec3, 2>& ends, double reach, const Wrench& load);

// The same for an axis in a cylinder of diameter 1, which a distance holds.
Twist axis_tilt(const std::array<Vec3, 2>& ends, const std::vector<Vec3>& opposite, const Wrench& load);

}  // namespace tolsmith::inline chains
