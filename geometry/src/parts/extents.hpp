// How far the features of a part reach, from their outlines. Everything is in the part's coordinates.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "contact/trim.hpp"

namespace tolsmith::inline chains {

std::vector<Vec3> outline_points(const Part& part, const std::vector<std::size_t>& features);

// The least and greatest of point·direction.
Span span_of(std::span<const Vec3> points, const Vec3& direction);

// The corners of the smallest convex polygon round the points, as seen along `normal`.
std::vector<Vec3> convex_outline(std::vector<Vec3> points, const Vec3& normal);

// The outward normal of each side of such a polygon.
std::vector<Vec3> side_normals(const std::vector<Vec3>& corners, const Vec3& normal);

// The two ends of the axis that those cylinders or cones share; a sphere's centre twice.
std::array<Vec3, 2> axis_ends(const Part& part, const std::vector<std::size_t>& features);

// How much of a round feature's length, from end to end, is spanned by those of `faces` that are its own.
double share_of_length(const Part& part, std::size_t feature, const std::vector<std::size_t>& faces);

// Lands that each have less are seats of their own, as two like journals are, and not the two sides of a groove.
inline constexpr double most_of_a_seat = 0.4;

// Whether two round surfaces lie on one axis, or a sphere's centre on the other's.
bool in_line(const Surface& a, const Surface& b);

// The greatest distance across the features.
double extent_of(const Part& part, const std::vector<std::size_t>& features);

}  // namespace tolsmith::inline chains
