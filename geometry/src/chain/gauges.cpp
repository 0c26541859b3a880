#include "chain/gauges.hpp"

#include <fmt/format.h>

#include <numbers>

#include "contact/interference.hpp"
#include "parts/features.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith::inline chains {
namespace {

[[noreturn]] void refuse_gauge(const std::string& why) { throw Error(Fault::input, "bad-study", why); }

// A target reduced to what a distance is taken from.
struct Datum {
  enum class Shape { plane, axis, centre };

  Datum(const Assembly& assembly, const Target& target)
      : placed(assembly, target.picked.feature), to_surface(target.surface) {
    const Surface& surface = placed.surface;
    shape = surface.kind == SurfaceKind::plane    ? Shape::plane
            : surface.kind == SurfaceKind::sphere ? Shape::centre
                                                  : Shape::axis;
    const Vec3 on_face = target.picked.point;
    point = shape == Shape::plane    ? on_face
            : shape == Shape::centre ? surface.origin
                                     : on_face - across(on_face - surface.origin, surface.axis);
    if (shape != Shape::plane && norm(on_face - point) > 0) radial = unit(on_face - point);
  }

  const Vec3& axis() const { return placed.surface.axis; }
  // +1 if the picked side lies along `direction` from the axis or centre, −1 if against, 0 if the surface is not meant.
  double side(const Vec3& direction) const {
    if (!to_surface || shape == Shape::plane) return 0;
    return dot(radial, direction) < 0 ? -1 : 1;
  }

  PlacedFeature placed;
  bool to_surface;
  Shape shape;
  Vec3 point, radial;
};

double sign_of(double value, double least) { return value < -least ? -1 : 1; }

std::string degrees_between(const Vec3& a, const Vec3& b) {
  return decimal(std::atan2(norm(cross(a, b)), std::abs(dot(a, b))) * 180 / std::numbers::pi, 3) + "°";
}

void measure_from_plane(const Wording& say, const Datum& a, const Datum& b, Row& row, Constraint& hold) {
  row.direction_a = sign_of(dot(b.point - a.point, a.axis()), 1e-3) * a.axis();
  if (b.shape == Datum::Shape::centre) return;
  const bool planes = b.shape == Datum::Shape::plane;
  if (planes ? !parallel(a.axis(), b.axis()) : !square(a.axis(), b.axis())) {
    refuse_gauge(
        fmt::format("{} and {} are not parallel (their {} are {} apart), so they have no one distance. Pick "
                    "parallel faces, or use kind = \"angle\".",
                    say.feature(a.placed.ref), say.feature(b.placed.ref), planes ? "normals" : "normal and axis",
                    degrees_between(a.axis(), b.axis())));
  }
  hold.rows = parallel_rows(planes ? a.placed.side() : a.axis(), planes ? a.axis() : b.axis(), b.axis());
  if (!planes) hold.rows.pop_back();
}

// Returns whether the distance has no direction but that of the picked point: the two lie on one another, or it is
// between the surfaces of a shaft and the hole round it.
bool measure_between_rounds(const Datum& a, const Datum& b, Row& row, Constraint& hold) {
  const bool axes = b.shape == Datum::Shape::axis;
  const Vec3 offset = b.point - a.point;
  if (axes && !parallel(a.axis(), b.axis())) {
    row.kind = Row::Kind::between_axes;
    row.direction_b = sign_of(dot(offset, cross(a.axis(), b.axis())), 0) * b.axis();
    return false;
  }
  if (axes) hold.rows = parallel_rows(a.placed.side(), a.axis(), b.axis());
  row.kind = a.shape == Datum::Shape::axis ? Row::Kind::to_axis : Row::Kind::to_point;
  const double apart = norm(a.shape == Datum::Shape::axis ? across(offset, a.axis()) : offset);
  const Surface &first = a.placed.surface, &second = b.placed.surface;
  const double room = (first.hollow ? 1 : -1) * (first.radius - second.radius);
  const bool nested = a.to_surface && b.to_surface && first.hollow != second.hollow && apart < room + 1e-3;
  if (apart > 1e-3 && !nested) return false;
  row.kind = Row::Kind::offset;
  row.direction_a = a.radial;
  return true;
}

// Facing planes of two parts, modelled a little way through one another; not the outsides of a thin stack.
bool run_into_each_other(const Assembly& assembly, const Datum& a, const Datum& b) {
  const double depth = -a.placed.surface.height(b.point);
  const std::vector<std::size_t> pair{a.placed.ref.instance, b.placed.ref.instance};
  const auto thick = [&](const Datum& datum) {
    const Surface& own = datum.placed.feature->surface;
    return std::ranges::none_of(datum.placed.part->features, [&](const Feature& other) {
      const double behind = -own.height(other.surface.origin);
      return other.surface.kind == SurfaceKind::plane && dot(other.surface.axis, own.axis) < -0.999 && behind > 0 &&
             behind <= depth + 1e-3;
    });
  };
  return depth > 1e-3 && depth <= 3 && dot(a.axis(), b.axis()) < 0 && pair[0] != pair[1] && thick(a) && thick(b) &&
         overlap(a.placed, b.placed) && !find_interferences(assembly, pair, 1e-3).empty();
}

// Whether material lies between a bore and an outside: they are of one part, or the outside is of a ring further out.
bool is_wall(const PlacedFeature& bore, const PlacedFeature& outside) {
  const Surface& own = outside.feature->surface;
  const auto lies_between = [&](const Feature& feature) {
    const Surface& inner = feature.surface;
    return inner.kind == SurfaceKind::cylinder && inner.hollow && parallel(inner.axis, own.axis) &&
           eccentricity(inner, own) < 1e-3 && inner.radius > bore.surface.radius + 1e-3 && inner.radius < own.radius;
  };
  return bore.ref.instance == outside.ref.instance || std::ranges::any_of(outside.part->features, lies_between);
}

Gauged distance_gauge(const Assembly& assembly, const Wording& say, const Datum& from, const Datum& to) {
  const bool swapped = to.shape < from.shape;
  const Datum &a = swapped ? to : from, &b = swapped ? from : to;
  const Surface &first = a.placed.surface, &second = b.placed.surface;
  if (a.placed.ref == b.placed.ref) {
    refuse_gauge(fmt::format("`from` and `to` are both {}. Pick two different faces.", say.feature(a.placed.ref)));
  }
  if ((a.to_surface && first.kind == SurfaceKind::cone) || (b.to_surface && second.kind == SurfaceKind::cone)) {
    refuse_gauge("a cone's surface is at no one distance. Remove `surface = true` to measure to its axis.");
  }
  Gauged result{.gauge = {.hold = {a.placed.ref, b.placed.ref, {}}}};
  Row row{Row::Kind::offset, a.point, a.axis(), b.point, b.axis()};
  bool coincide = false;
  if (a.shape == Datum::Shape::plane) {
    measure_from_plane(say, a, b, row, result.gauge.hold);
  } else {
    coincide = measure_between_rounds(a, b, row, result.gauge.hold);
  }
  // y = the distance between axes + (side b)·r_b − (side a)·r_a
  double side_a = a.side(evaluate(row).force), side_b = b.side(evaluate(row).force);
  result.radial = coincide && first.hollow != second.hollow && first.radius > 0 && second.radius > 0;
  if (result.radial) {
    // Outwards from the shaft to the hole, so that a press fit is negative; but a wall is from its bore outwards.
    const bool wall = first.hollow ? is_wall(a.placed, b.placed) : is_wall(b.placed, a.placed);
    side_a = side_b = (wall ? first.radius > second.radius : first.hollow) ? -1 : 1;
    row.direction_a = side_a * row.direction_a;
    result.assumption = fmt::format(
        "The distance is the radial gap between the surfaces of {} and {}, on the side where the first was picked.",
        say.feature(a.placed.ref), say.feature(b.placed.ref));
  } else if (coincide) {
    result.assumption =
        fmt::format("{} and {} are in line, so their offset is taken along {}, towards the picked point.",
                    say.feature(from.placed.ref), say.feature(to.placed.ref), direction_text(a.radial));
  }
  row.grow_a = side_a;
  row.grow_b = -side_b;
  row.target = side_a * first.radius - side_b * second.radius;
  result.gauge.constraints = {{a.placed.ref, b.placed.ref, {row}}};
  if (result.radial) return result;
  for (const Datum* datum : {&a, &b}) {
    if (datum->side({}) == 0 || std::abs(dot(datum->radial, evaluate(row).force)) > 0.5) continue;
    refuse_gauge(fmt::format(
        "the point on {} is on neither side along {}, which the distance runs in. Move it to the side that you mean.",
        say.feature(datum->placed.ref), direction_text(evaluate(row).force)));
  }
  if (a.shape == Datum::Shape::plane && b.shape == a.shape && run_into_each_other(assembly, a, b)) {
    result.gauge.sign = -1;
    result.assumption = "The measured faces overlap in the model, so their gap is negative.";
  } else if (evaluate(row).residual < -1e-3) {
    result.gauge.sign = -1;  // the picked sides lie the other way round from the axes
  }
  return result;
}

Gauged float_gauge(const Assembly& assembly, const Wording& say, const Datum& from, const Datum& to) {
  const bool flat = from.shape == Datum::Shape::plane && to.shape == from.shape;
  if (!flat || !parallel(from.axis(), to.axis()) || dot(from.axis(), to.axis()) > 0 ||
      from.placed.ref.instance == to.placed.ref.instance) {
    refuse_gauge(
        fmt::format("a float is between planes of two parts that face each other, which {} and {} are not. Pick the "
                    "two sides of one gap.",
                    say.feature(from.placed.ref), say.feature(to.placed.ref)));
  }
  Gauged result = distance_gauge(assembly, say, from, to);
  result.gauge.sign = 1;  // the value grows as the faces part, wherever they are modelled
  result.gauge.constraints[0].rows[0].direction_a = from.axis();
  return {std::move(result.gauge)};
}

Gauged clearance_gauge(const Wording& say, const PlacedFeature& from, const PlacedFeature& to) {
  const PlacedFeature &hole = from.surface.hollow ? from : to, &shaft = from.surface.hollow ? to : from;
  if (hole.surface.radius == 0 || shaft.surface.radius == 0 || from.surface.hollow == to.surface.hollow) {
    refuse_gauge(
        fmt::format("a clearance is between a round hole and a shaft or ball, which {} and {} are not. Pick "
                    "those, or use kind = \"distance\".",
                    say.feature(from.ref), say.feature(to.ref)));
  }
  // y = 2R − 2r, wherever the parts are
  const Row row{.grow_a = -2, .grow_b = 2, .target = 2 * (shaft.surface.radius - hole.surface.radius)};
  Gauged result{.gauge = {.constraints = {{hole.ref, shaft.ref, {row}}}, .hold = {hole.ref, shaft.ref, {}}}};
  if (hole.surface.height(shaft.surface.origin) < 0 && hole.surface.kind == SurfaceKind::cylinder) {
    result.assumption = fmt::format("{} is not inside {} in the model; the clearance is that of their diameters alone.",
                                    say.feature(shaft.ref), say.feature(hole.ref));
  }
  return result;
}

// A constraint whose first row's force is the target's normal or axis.
Constraint direction_constraint(const Assembly& assembly, const Wording& say, const Target& target) {
  if (target.contact != nullptr) {
    const ContactKind kind = target.contact->kind;
    if (kind != ContactKind::planes && kind != ContactKind::line && kind != ContactKind::point) {
      refuse_gauge(
          fmt::format("{} all round, so that contact has no one normal. Remove `contact = true` to use its axis.",
                      say.contact(*target.contact)));
    }
    return constraint_of(assembly, *target.contact);
  }
  const PlacedFeature feature(assembly, target.picked.feature);
  if (feature.surface.kind == SurfaceKind::sphere) {
    refuse_gauge(
        fmt::format("{} is a sphere, which has no direction. Add `contact = true` to use the normal where it "
                    "touches, or pick a plane or a cylinder.",
                    say.feature(feature.ref)));
  }
  return {feature.ref, feature.ref, {{.direction_a = feature.surface.axis}}};
}

Gauged angle_gauge(const Assembly& assembly, const Wording& say, const Target& from, const Target& to) {
  Gauge gauge{.constraints = {direction_constraint(assembly, say, from), direction_constraint(assembly, say, to)}};
  gauge.hold = {gauge.constraints[0].a, gauge.constraints[1].a, {}};
  const Vec3 first = evaluate(gauge.constraints[0].rows[0]).force,
             second = evaluate(gauge.constraints[1].rows[0]).force;
  if (parallel(first, second)) {
    refuse_gauge("the two directions are parallel, where an angle has no sensitivity. Use a distance at each end.");
  }
  const auto is_axis = [&](const Target& target) {
    return target.contact == nullptr &&
           PlacedFeature(assembly, target.picked.feature).surface.kind != SurfaceKind::plane;
  };
  gauge.sign = sign_of(dot(first, second), angular_tolerance);
  gauge.complement = is_axis(from) != is_axis(to) && from.contact == nullptr && to.contact == nullptr;
  return {.gauge = std::move(gauge)};
}

}  // namespace

Gauged gauge_of(const Assembly& assembly, const Wording& say, MeasureKind kind, const Target& from, const Target& to) {
  if (kind == MeasureKind::angle) return angle_gauge(assembly, say, from, to);
  if (from.contact != nullptr || to.contact != nullptr) {
    refuse_gauge("`contact = true` is for angles. Name the face with `part` instead.");
  }
  if (kind == MeasureKind::distance) return distance_gauge(assembly, say, Datum(assembly, from), Datum(assembly, to));
  if (kind == MeasureKind::end_float) return float_gauge(assembly, say, Datum(assembly, from), Datum(assembly, to));
  return clearance_gauge(say, PlacedFeature(assembly, from.picked.feature), PlacedFeature(assembly, to.picked.feature));
}

}  // namespace tolsmith::inline chains
