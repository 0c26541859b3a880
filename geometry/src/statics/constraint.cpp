#include "statics/constraint.hpp"

#include <algorithm>
#include <numbers>

#include "parts/features.hpp"
#include "tolsmith/core/lists.hpp"

namespace tolsmith::inline chains {
namespace {

using RowKind = Row::Kind;

Vec3 on_axis(const Surface& surface, const Vec3& near) {
  if (surface.kind == SurfaceKind::sphere) return surface.origin;
  return near - across(near - surface.origin, surface.axis);
}

// Holds b's axis or centre on a's axis, beside the contact.
std::vector<Row> centring_rows(const Contact& contact, const Surface& a, const Surface& b, const Vec3& side) {
  const Vec3 point_b = on_axis(b, contact.middle()), point_a = on_axis(a, point_b);
  return {{RowKind::offset, point_a, side, point_b}, {RowKind::offset, point_a, cross(a.axis, side), point_b}};
}

std::vector<Row> tangency_rows(const Contact& contact, const Surface& a, const Surface& b) {
  Row normal{RowKind::offset, contact.point, a.axis, on_axis(b, contact.point), b.axis, 0, 1};
  if (a.kind != SurfaceKind::plane) {
    const bool crossed = contact.kind == ContactKind::point && b.kind == SurfaceKind::cylinder;
    normal.kind = a.kind == SurfaceKind::sphere ? RowKind::to_point
                  : crossed                     ? RowKind::between_axes
                                                : RowKind::to_axis;
    if (crossed && dot(cross(a.axis, b.axis), contact.normal) < 0) normal.direction_b = -b.axis;
    normal.point_a = on_axis(a, contact.point);
    normal.grow_a = 1;
    normal.grow_b = a.hollow ? -1 : 1;  // centres are R − r apart inside, and R + r outside
  }
  std::vector<Row> rows{normal};
  if (contact.kind == ContactKind::line) {
    // A roller lies flat on what it touches, and in a bore it cannot skew either.
    const std::vector<Row> tilts = parallel_rows(contact.normal, b.axis, b.axis);
    rows.insert(rows.end(), tilts.begin(), tilts.begin() + (a.hollow ? 2 : 1));
  }
  return rows;
}

std::vector<Row> joined(std::vector<Row> first, const std::vector<Row>& second) {
  extend(first, second);
  return first;
}

std::vector<Row> held_rows(const Contact& contact) {
  std::vector<Row> rows;
  for (const Vec3& slide : contact.slides) rows.push_back({RowKind::offset, contact.point, slide, contact.point});
  for (const Vec3& turn : contact.turns)
    rows.push_back(
        {.kind = RowKind::tilt, .direction_a = perpendicular(turn), .direction_b = cross(perpendicular(turn), turn)});
  return rows;
}

// The rows along the gap come first.
std::vector<Row> rows_of(const Contact& contact, const PlacedFeature& first, const Surface& b) {
  const Surface& a = first.surface;
  const Vec3 side = contact.side.value_or(first.side());
  const Row depth{RowKind::offset, a.origin, a.axis, b.origin};
  switch (contact.kind) {
    case ContactKind::held:
      return held_rows(contact);
    case ContactKind::planes:
      return joined({{RowKind::offset, contact.middle(), a.axis, b.project(contact.middle())}},
                    parallel_rows(side, a.axis, b.axis));
    case ContactKind::coaxial:
      return joined(centring_rows(contact, a, b, side), parallel_rows(side, a.axis, b.axis));
    case ContactKind::cones:
      return joined(joined({depth}, centring_rows(contact, a, b, side)), parallel_rows(side, a.axis, b.axis));
    case ContactKind::socket:
      return joined({depth}, centring_rows(contact, a, b, side));
    case ContactKind::ring: {
      if (a.kind == SurfaceKind::cylinder) return centring_rows(contact, a, b, side);
      Row seat = depth;
      seat.grow_b = 1 / std::sin(a.half_angle);  // a ball's centre sits r / sin α above the apex
      return joined({seat}, centring_rows(contact, a, b, side));
    }
    default:
      return tangency_rows(contact, a, b);
  }
}

}  // namespace

RowValue evaluate(const Row& row, const End& a, const End& b) {
  const auto point = [](const End& end, const Vec3& at) {
    return end.pose.point(at + end.shift + cross(end.turn, at));
  };
  const auto direction = [](const End& end, const Vec3& along) {
    return end.pose.direction(along + cross(end.turn, along));
  };
  const Vec3 point_a = point(a, row.point_a), point_b = point(b, row.point_b);
  const Vec3 direction_a = direction(a, row.direction_a), offset = point_b - point_a;
  RowValue result{.point = point_b};
  switch (row.kind) {
    case RowKind::offset:
      result.force = direction_a;
      break;
    case RowKind::tilt:
      result.residual = dot(direction_a, direction(b, row.direction_b));
      result.couple = cross(direction(b, row.direction_b), direction_a);
      break;
    case RowKind::to_axis:
      result.force = unit(across(offset, direction_a));
      break;
    case RowKind::to_point:
      result.force = unit(offset);
      break;
    case RowKind::between_axes: {
      const Vec3 direction_b = direction(b, row.direction_b);
      result.force = unit(cross(direction_a, direction_b));
      const Vec3 within = cross(direction_a, result.force);
      result.point = point_b - dot(offset, within) / dot(direction_b, within) * direction_b;
      break;
    }
  }
  result.residual += dot(offset, result.force) - row.target - row.grow_a * a.growth - row.grow_b * b.growth;
  return result;
}

std::vector<Row> parallel_rows(const Vec3& side_a, const Vec3& direction_a, const Vec3& direction_b) {
  std::vector<Row> rows;
  for (const Vec3& side : {side_a, cross(direction_a, side_a)}) {
    rows.push_back(
        {.kind = RowKind::tilt, .direction_a = side, .direction_b = direction_b, .target = dot(side, direction_b)});
  }
  return rows;
}

void free_tilt(Constraint& constraint, const Vec3& hinge) {
  const auto tilts = std::ranges::find_if(constraint.rows, [](const Row& row) { return row.kind == RowKind::tilt; });
  if (tilts == constraint.rows.end()) return;
  if (constraint.rows.end() - tilts > 1 && !parallel(tilts[0].direction_b, tilts[1].direction_b)) {
    // Held turns: the two about a bearing's diameters are those that keep its axis.
    const Vec3 axis = unit(cross(evaluate(tilts[0]).couple, evaluate(tilts[1]).couple));
    if (constraint.rows.end() - tilts > 2) return;
    std::ranges::copy(parallel_rows(perpendicular(axis), axis, axis), tilts);
  }
  const Vec3 direction = tilts->direction_b;
  const bool both = constraint.rows.end() - tilts == 2;
  if (both ? std::abs(dot(direction, hinge)) > 0.9 : std::abs(dot(evaluate(*tilts).couple, hinge)) < 0.4) return;
  constraint.rows.erase(tilts, constraint.rows.end());
  if (both) constraint.rows.push_back(parallel_rows(unit(across(hinge, direction)), direction, direction)[0]);
}

Constraint constraint_of(const Assembly& assembly, const Contact& contact) {
  const PlacedFeature a(assembly, contact.a), b(assembly, contact.b);
  Constraint constraint{contact.a, contact.b, rows_of(contact, a, b.surface)};
  // A contact holds as modelled, so that a gap within the contact tolerance moves nothing.
  for (Row& row : constraint.rows) row.target += evaluate(row).residual;
  if (contact.hinge) free_tilt(constraint, *contact.hinge);
  // Flats with room between them can tilt, and the backlash that follows is in no term.
  if (contact.slot && contact.kind == ContactKind::planes) constraint.rows.resize(1);
  Row& first = constraint.rows[0];
  if (contact.slot) {  // midway between the walls, whatever the pin's size
    first.target += contact.slot->off_centre;
    first.grow_b = 0;
  } else if (contact.kind == ContactKind::coaxial) {
    if (contact.closes) first.target = constraint.rows[1].target = 0;
    if (contact.side) {  // the pin lies R − r to that side
      first.target = contact.gap;
      first.grow_a = 1;
      first.grow_b = -1;
    }
  } else if (contact.closes && a.surface.kind == SurfaceKind::cone) {
    first.target -= contact.gap / std::sin(a.surface.half_angle);
  } else if (contact.closes && contact.kind != ContactKind::ring && contact.kind != ContactKind::socket) {
    first.target += a.surface.hollow ? contact.gap : -contact.gap;
  }
  return constraint;
}

std::optional<Opening> opening_of(const Assembly& assembly, const Contact& contact) {
  if (contact.kind == ContactKind::held || contact.source == ContactSource::joint || contact.bonded || contact.slot)
    return std::nullopt;
  const Surface& a = assembly.part_of(contact.a.instance).features[contact.a.feature].surface;
  const bool seat = a.kind == SurfaceKind::cone;
  const bool tangent =
      contact.kind == ContactKind::planes || contact.kind == ContactKind::line || contact.kind == ContactKind::point;
  if (!tangent && !seat && !contact.side) return std::nullopt;
  const RowValue first = evaluate(constraint_of(assembly, contact).rows[0]);
  const double sign = a.hollow && !seat ? -1 : 1;
  return Opening{sign, sign * first.force, sign * first.residual};
}

double Gauge::value(std::span<const End> ends) const {
  const RowValue first = evaluate(constraints[0].rows[0], ends[0], ends[1]);
  if (constraints.size() == 1) return sign * first.residual;
  const Vec3 other = sign * evaluate(constraints[1].rows[0], ends[2], ends[3]).force;
  const double angle = std::atan2(norm(cross(first.force, other)), dot(first.force, other)) * 180 / std::numbers::pi;
  return complement ? 90 - angle : angle;
}

std::vector<std::size_t> Gauge::instances() const {
  std::vector<std::size_t> found;
  for (const Constraint& constraint : constraints) {
    for (const FeatureRef end : {constraint.a, constraint.b}) add_once(found, end.instance);
  }
  return found;
}

}  // namespace tolsmith::inline chains
