// Chains through round features. Each expected value is the derivative of a closed form that its test states.
#include <numbers>

#include "geometry/fixture.hpp"

namespace tolsmith::test {
namespace {

constexpr double degrees = 180 / std::numbers::pi, root_two = std::numbers::sqrt2;

MeasureRequest wedge_angle(const ClutchSizes& sizes, const Pose& pose) {
  const Vec3 centre = sizes.roller_centre(), up = 15 * z_axis;
  const auto point = [&](const Vec3& p) { return pose.point(p + up); };
  return asking(MeasureKind::angle, contact_at(point({centre.x, sizes.flats / 2, 0})),
                contact_at(point(sizes.cage / 2 * unit(centre))),
                {{JointKind::coaxial, at(point(0.2 * sizes.flats * x_axis)), at(point(0.6 * sizes.cage * x_axis))}});
}

MeasureRequest preload_gap(const SlideSizes& sizes, const Pose& pose) {
  const double frame = sizes.pin / 2 + sizes.frame, keeper = sizes.carriage + sizes.keeper - 1.5 * sizes.pin;
  return distance_between(at(pose.point({frame, 125, -sizes.pin - 12})),
                          at(pose.point({keeper, 125, -sizes.pin - 12})));
}

// Two plates, one on the other, with a pin through both. The upper one's edge is 5 in from the lower one's.
Design pinned_plates(double upper_hole) {
  Design design{"plates"};
  design.add("Lower", block({}, {70, 30, 10}) - rod({25, 12, -1}, z_axis, 8, 12));
  design.add("Upper", block({5, 0, 10}, {70, 30, 20}) - rod({25, 12, 9}, z_axis, upper_hole, 12));
  return design.add("Pin", rod({25, 12, 0}, z_axis, 8, 20));
}

const MeasureRequest plate_step = distance_between(at({0, 15, 5}), at({5, 15, 15}));

Design seat_with(const Solid& plug) {
  Design design{"seat"};
  return design.add("Seat", block({-30, -30, -10}, {30, 30, 20}) - taper({0, 0, 4}, z_axis, 4, 36, 16))
      .add("Plug", plug);
}

}  // namespace

BOOST_AUTO_TEST_SUITE(mechanisms)

// y = acos((x₁ + x₂) / (x₃ − x₂))
BOOST_AUTO_TEST_CASE(any_clutch_in_any_pose_follows_its_closed_form) {
  std::mt19937 random(6);
  for (int trial = 0; trial < 8; ++trial) {
    ClutchSizes sizes{.flats = uniform(random, 30, 90)};
    sizes.roller = sizes.flats * uniform(random, 0.25, 0.45);
    const double angle = uniform(random, 3, 15) / degrees, sum = sizes.flats + sizes.roller,
                 orbit = sum / std::cos(angle);
    sizes.cage = orbit + sizes.roller;
    const Pose pose = random_pose(random);
    const Measured wedge(model_of(moved(clutch(sizes), pose, trial % 2 == 1)), wedge_angle(sizes, pose));
    const double rate = -degrees / (orbit * std::sin(angle));
    wedge.check(angle * degrees,
                {{sizes.flats, rate}, {sizes.roller, rate * (1 + sum / orbit)}, {sizes.cage, -rate * sum / orbit}},
                1e-6);
    BOOST_TEST(wedge.found.warnings.empty());
  }
}

BOOST_AUTO_TEST_CASE(a_clutch_is_solved_far_from_nominal_and_is_undefined_once_the_roller_does_not_fit) {
  const Measured wedge(model_of(clutch()), wedge_angle({}, {}));
  const auto with_roller = [&](double diameter) {
    std::vector<double> x = wedge.nominals;
    *std::min_element(x.begin(), x.end()) = diameter;
    return wedge.chain.response->evaluate(x);
  };
  for (const double roller : {21.5, 22.7, 22.749}) {
    BOOST_TEST(with_roller(roller).value_or(0) == degrees * std::acos((54.5 + roller) / (100 - roller)),
               boost::test_tools::tolerance(1e-7));
  }
  BOOST_TEST(!with_roller(22.76).has_value());
  // Four flats of 35 x 30, and four rollers.
  BOOST_TEST(wedge.dimension(54.5).area == 42.0, boost::test_tools::tolerance(1e-6));
  BOOST_TEST(wedge.dimension(54.5).count == 2U);
  BOOST_TEST(wedge.dimension(22.5).area == 4 * std::numbers::pi * 2.25 * 3, boost::test_tools::tolerance(1e-6));
}

BOOST_AUTO_TEST_CASE(a_hub_that_nothing_centres_is_named_and_the_printed_joint_centres_it) {
  const Model model = model_of(clutch());
  MeasureRequest request = wedge_angle({}, {});
  request.joints.clear();
  const Error error = error_of(model, request);
  BOOST_TEST(has(error.what(), "Hub can slide"), error.what());
  request.joints = joints_in(error.what());
  BOOST_TEST(Measured(model, request).value == degrees * std::acos(77 / 77.5), boost::test_tools::tolerance(1e-8));
}

// y = x₁ + x₂ − x₃ + √2(x₄₁ + x₄₂) − 2(1 + √2)d
BOOST_AUTO_TEST_CASE(any_ball_slide_in_any_pose_follows_its_closed_form) {
  std::mt19937 random(7);
  for (int trial = 0; trial < 6; ++trial) {
    const double d = uniform(random, 8, 24), gap = uniform(random, 0.1, 1.9);
    SlideSizes sizes{d * uniform(random, 1.1, 1.6), d * uniform(random, 4, 6), 0, d, d};
    sizes.frame = sizes.keeper + sizes.carriage - 2 * d - gap;
    const Pose pose = random_pose(random);
    const Measured preload(model_of(moved(ball_slide(sizes), pose, trial % 2 == 1)), preload_gap(sizes, pose));
    preload.check(gap, {{sizes.keeper, 1}, {sizes.carriage, 1}, {sizes.frame, -1}, {d, root_two}, {d, root_two}}, 1e-6);
    BOOST_TEST(preload.found.warnings.empty());
  }
}

// Open CASCADE's own distances confirm that the rebuilt solids still touch, and measure the new gap.
BOOST_AUTO_TEST_CASE(rebuilding_the_slide_with_one_size_changed_gives_the_same_gap) {
  const Measured preload(model_of(ball_slide()), preload_gap({}, {}));
  for (const auto size : {&SlideSizes::keeper, &SlideSizes::carriage, &SlideSizes::frame, &SlideSizes::ball}) {
    SlideSizes sizes;
    std::vector<double> x = preload.nominals;
    for (double& value : x) value += std::abs(value - sizes.*size) < 1e-6 ? 0.2 : 0;
    sizes.*size += 0.2;
    const std::vector<Design> parts = ball_slide(sizes).components;
    const Solid &frame = parts[0].solid, &carriage = parts[1].solid, &keeper = parts[2].solid;
    const auto ball_at = [&](std::size_t i, double shrink) {
      return ball(parts[3].places[i].origin, sizes.ball - shrink);
    };
    for (const auto& [index, race] : {std::pair(0, frame), {0, carriage}, {2, carriage}, {2, keeper}}) {
      BOOST_TEST(distance(ball_at(index, 0.02), race) == 0.01, boost::test_tools::tolerance(1e-5));
    }
    BOOST_TEST(preload.chain.response->evaluate(x).value() == distance(frame, keeper),
               boost::test_tools::tolerance(1e-7));
  }
}

BOOST_AUTO_TEST_CASE(a_pin_locates_a_part_sideways) {
  const Measured step(model_of(pinned_plates(8)), plate_step);
  step.check(5, {{25, 1}, {20, -1}});
  BOOST_TEST((step.dimension(25).kind == DimensionKind::axis_distance));
  BOOST_TEST(step.assumes("is drawn to the size of"));
}

// y = 25 − 20 + play, where the play reaches (D − d)/2
BOOST_AUTO_TEST_CASE(a_pin_in_a_clearance_hole_adds_its_play_unless_it_rests_on_one_side) {
  const Model model = model_of(pinned_plates(8.4));
  const Measured loose(model, plate_step);
  loose.check(5, {{25, 1}, {20, -1}, {0, 1}, {8.4, 0}, {8, 0}});  // the diameters only set the play
  BOOST_TEST(loose.dimension(0).play == 0.2, boost::test_tools::tolerance(1e-9));
  for (const double side : {1, -1}) {
    MeasureRequest request = plate_step;
    request.joints = {{JointKind::touch, at({25 + side * 4.2, 12, 15}), at({25, 16, 15})}};
    Measured(model, request).check(5 - side * 0.2, {{25, 1}, {20, -1}, {8.4, -side * 0.5}, {8, side * 0.5}});
  }
}

BOOST_AUTO_TEST_CASE(every_hole_of_a_pattern_counts_in_the_area) {
  const std::vector<Pose> places{placed_at({10, 10, 0}), placed_at({50, 10, 0}), placed_at({30, 30, 0})};
  Solid plate = block({}, {60, 40, 10}) - rod({50, 30, -1}, z_axis, 6, 12);  // this one has no pin
  for (const Pose& place : places) plate = plate - rod(place.origin - z_axis, z_axis, 6, 12);
  Design design{"pattern"};
  const Measured fit(model_of(design.add("Plate", plate).add("Pin", rod({}, z_axis, 6, 20), places)),
                     asking(MeasureKind::clearance, at({13, 10, 15}), at({13, 10, 5}, "Plate")));
  fit.check(0, {{6, 1}, {6, -1}});
  for (const PartDimension& each : fit.found.dimensions) {
    const bool hole = each.feature_class == FeatureClass::hole;
    BOOST_TEST(each.area == 3 * std::numbers::pi * 0.6 * (hole ? 1 : 2), boost::test_tools::tolerance(1e-7));
    BOOST_TEST(each.count == (hole ? 3U : 1U));
  }
}

// y = (D − d)/2
BOOST_AUTO_TEST_CASE(a_radial_gap_has_sensitivities_of_a_half) {
  Design design{"rotor"};
  design.add("Stator", rod({}, z_axis, 90, 40) - rod({0, 0, 10}, z_axis, 60, 31) - rod(-z_axis, z_axis, 12, 12));
  design.add("Rotor", rod({}, z_axis, 12, 15) + rod({0, 0, 15}, z_axis, 59, 20));
  const Model model = model_of(design);
  Measured(model, distance_between(at({30, 0, 25}), at({0, 29.5, 25}))).check(0.5, {{60, 0.5}, {59, -0.5}});
  Measured(model, distance_between(at({0, 29.5, 25}), at({30, 0, 25}))).check(0.5, {{60, 0.5}, {59, -0.5}});
  Measured(model_of(fit()), distance_between(at({20, 20, 0}, "Ring"), at({20, 20, 0}, "Shaft")))
      .check(0, {{40, 0.5}, {40, -0.5}});
}

// The axis is at t + d/2, and the top at t + d.
BOOST_AUTO_TEST_CASE(a_roller_on_a_plate_is_measured_to_its_axis_or_its_surface) {
  Design design{"roller"};
  const Model model =
      model_of(design.add("Plate", block({}, {40, 40, 5})).add("Roller", rod({20, 5, 11}, y_axis, 12, 30)));
  Pick top = at({20, 20, 17});
  Measured(model, distance_between(at({9, 9, 0}), top)).check(11, {{5, 1}, {12, 0.5}});
  top.surface = true;
  Measured(model, distance_between(top, at({9, 9, 0}))).check(17, {{5, 1}, {12, 1}});
}

// y = (D + d)/2, between the centres of two balls and between the axes of crossed rods
BOOST_AUTO_TEST_CASE(round_parts_that_touch_are_half_their_diameters_apart) {
  for (const bool balls : {true, false}) {
    Design design{"pair"};
    design.add("A", balls ? ball({}, 10) : rod({-20, 0, 0}, x_axis, 10, 40));
    design.add("B", balls ? ball({0, 0, 8}, 6) : rod({-12, -16, 8}, {0.6, 0.8, 0}, 6, 40));
    Measured(model_of(design), distance_between(at({0, 0, -5}), at({0, 0, 11}))).check(8, {{10, 0.5}, {6, 0.5}});
  }
}

// The seat is a 90° cone with its apex 12 above the base; its gauge circle of ⌀20 is 10 higher.
BOOST_AUTO_TEST_CASE(cones_and_balls_seat_in_a_cone) {
  const Measured plug(model_of(seat_with(taper({0, 0, 7}, z_axis, 10, 50, 20))),
                      distance_between(at({9, 9, -10}), at({9, 9, 27})));
  plug.check(37, {{22, 1}, {10, 1}});
  BOOST_TEST(plug.dimension(22).gauge_diameter == 20.0, boost::test_tools::tolerance(1e-9));
  BOOST_TEST(plug.dimension(10).gauge_diameter == 30.0, boost::test_tools::tolerance(1e-9));

  const double centre = 2 + 10 * root_two;  // r / sin 45° above the apex
  Measured(model_of(seat_with(ball({0, 0, centre}, 20))), distance_between(at({9, 9, -10}), at({0, 0, centre + 10})))
      .check(10 + centre, {{22, 1}, {20, root_two / 2}});
}

// sin y = (h + (d₂ − d₁)/2) / L
BOOST_AUTO_TEST_CASE(a_sine_bar_follows_its_closed_form) {
  const double angle = std::asin(0.3), run = 100 * std::cos(angle);
  const Pose tilt = moved_by(-angle * y_axis, {0, 0, 10});
  Design design{"sine bar"};
  design.add("Table", block({-30, -5, -10}, {130, 35, 0})).add("Slip", block({run - 6, 0, 0}, {run + 6, 30, 30}));
  design.add("Bar", block({-15, 0, 5}, {115, 30, 20}) + rod({}, y_axis, 20, 30) + rod({100, 0, 0}, y_axis, 20, 30),
             {tilt});
  const Measured slope(model_of(design), asking(MeasureKind::angle, at({50, 15, 0}), at(tilt.point({50, 15, 20}))));
  const double rate = degrees / run;
  slope.check(angle * degrees, {{30, rate}, {100, -0.3 * rate}, {20, rate / 2}, {20, -rate / 2}}, 1e-6);
  BOOST_TEST(!slope.warning("term-not-counted").empty());  // the rollers' line may not be parallel to the top
}

// The hole is midway between the supports, so y = t + (d₁ + d₂)/2 + 6; rollers side by side vary together.
BOOST_AUTO_TEST_CASE(supports_side_by_side_vary_together) {
  Design design{"beam"};
  design.add("Base", block({}, {100, 30, 5}))
      .add("Beam", block({0, 0, 13}, {100, 30, 33}) - ball({50, 15, 19}, 4) - rod({50, 15, 20}, z_axis, 1, 20));
  design.add("Roller", rod({}, y_axis, 8, 30), {placed_at({20, 0, 9}), placed_at({80, 0, 9})});
  const Measured height(model_of(design), distance_between(at({9, 9, 0}), at({50, 15, 17})));
  height.check(19, {{5, 1}, {8, 1}, {6, 1}});
  BOOST_TEST(height.assumes("side by side"));
}

// Supports at x₁ and x₂ move a point at x by (x₂ − x)/(x₂ − x₁) and (x − x₁)/(x₂ − x₁) of their errors.
BOOST_AUTO_TEST_CASE(an_overhang_is_reported_and_on_request_counted_as_a_lever) {
  Design design{"stand"};
  design.add("Base", block({}, {400, 60, 10})).add("Arm", block({0, 0, 50}, {320, 20, 56}));
  design.add("Post", block({}, {10, 20, 40}), {placed_at({5, 0, 10}), placed_at({45, 0, 10})});
  std::mt19937 random(9);
  const Pose pose = random_pose(random);
  const Model model = model_of(moved(design, pose));
  const auto height_at = [&](double x) {
    return distance_between(at(pose.point({x, 10, 0})), at(pose.point({x, 10, 56})));
  };
  BOOST_TEST(Measured(model, height_at(30)).found.warnings.empty());
  MeasureRequest request = height_at(300);
  const Measured square(model, request);
  square.check(56, {{10, 1}, {40, 1}, {6, 1}});
  BOOST_TEST(has(square.warning("overhang"), "supports of Arm"));
  request.measures[0].overhang = true;
  Measured(model, request).check(56, {{10, 1}, {40, -6.25}, {40, 7.25}, {6, 1}}, 1e-6);
}

// With the rotor e towards +X, the gap on the side at angle φ is (D − d)/2 − e·cos φ.
BOOST_AUTO_TEST_CASE(the_gap_round_an_eccentric_rotor_is_taken_on_the_picked_side) {
  Design design{"eccentric"};
  design.add("Stator", rod({}, z_axis, 90, 40) - rod({0, 0, 10}, z_axis, 52, 31) - rod({0.2, 0, -1}, z_axis, 12, 12));
  const Model model =
      model_of(design.add("Rotor", rod({0.2, 0, 0}, z_axis, 12, 15) + rod({0.2, 0, 15}, z_axis, 50, 20)));
  for (const double side : {1, -1}) {
    Pick bore = at({26 * side, 0, 25}), rotor = at({0.2 + 25 * side, 0, 25});
    bore.surface = rotor.surface = true;
    for (const MeasureRequest& request : {distance_between(bore, rotor), distance_between(rotor, bore)}) {
      Measured(model, request).check(1 - 0.2 * side, {{52, 0.5}, {50, -0.5}, {0.2, -side}});
    }
  }
}

BOOST_AUTO_TEST_CASE(a_radial_gap_takes_the_play_of_a_tighter_journal) {
  Design design{"journal"};
  design.add("Stator", rod({}, z_axis, 90, 40) - rod({0, 0, 10}, z_axis, 51, 31) - rod(-z_axis, z_axis, 20.4, 12));
  design.add("Rotor", rod({}, z_axis, 20, 15) + rod({0, 0, 15}, z_axis, 50, 20));
  const Measured gap(model_of(design), distance_between(at({25.5, 0, 25}), at({25, 0, 25})));
  gap.check(0.5, {{51, 0.5}, {50, -0.5}, {0, 1}, {20.4, 0}, {20, 0}});
  BOOST_TEST(gap.dimension(20).max_tolerance.value_or(0) + gap.dimension(20.4).max_tolerance.value_or(0) == 0.4,
             boost::test_tools::tolerance(1e-9));
}

// The two pins rest on each other, and only clearance holes tie them to the plates: y = 10 + 10.
BOOST_AUTO_TEST_CASE(parts_that_only_loose_pins_reach_carry_no_load) {
  Design design{"linked"};
  design.add("Lower", block({}, {40, 40, 10}) - rod({20, 20, -1}, z_axis, 8.4, 12));
  design.add("Upper", block({0, 0, 10}, {40, 40, 20}) - rod({20, 20, 9}, z_axis, 6.4, 12));
  design.add("Thick", rod({20, 20, 1}, z_axis, 8, 7)).add("Thin", rod({20, 20, 8}, z_axis, 6, 10));
  Measured(model_of(design), distance_between(at({5, 5, 0}), at({5, 5, 20}))).check(20, {{10, 1}, {10, 1}});
}

BOOST_AUTO_TEST_CASE(the_tighter_of_two_loose_pins_stops_the_part) {
  Design design = pinned_plates(8.1);
  design.components[0].solid = design.components[0].solid - rod({50, 12, -1}, z_axis, 12, 12);
  design.components[1].solid = design.components[1].solid - rod({50, 12, 9}, z_axis, 14, 12);
  const Measured step(model_of(design.add("Bolt", rod({50, 12, 0}, z_axis, 12, 20))), plate_step);
  BOOST_TEST(step.dimension(0).play == 0.05, boost::test_tools::tolerance(1e-9));
  BOOST_TEST(step.warning("ambiguous-chain").empty());
}

BOOST_AUTO_TEST_CASE(a_bore_that_happens_to_be_central_is_reported_and_can_be_dimensioned_directly) {
  const Model model = model_of({"Block", block({}, {60, 20, 40}) - rod({25, -1, 20}, y_axis, 16, 22)});
  MeasureRequest request = distance_between(at({9, 9, 0}), at({25, 9, 28}));
  const Measured as_width(model, request);
  as_width.check(20, {{40, 0.5}});
  BOOST_TEST(!as_width.warning("term-not-counted").empty());
  request.tied = {{request.measures[0].from, request.measures[0].to}};
  Measured(model, request).check(20, {{20, 1}});
}

BOOST_AUTO_TEST_CASE(what_cannot_be_followed_is_a_named_error_and_harmless_elsewhere) {
  const Solid track = torus({0, 0, 5}, z_axis, 30, 6);
  Design bearing{"bearing"};
  bearing.add("Inner", tube({}, z_axis, 27, 15, 10) - track).add("Outer", tube({}, z_axis, 45, 33, 10) - track);
  bearing.add("Ball", ball({}, 6), {placed_at({15, 0, 5}), placed_at({-9, 12, 5}), placed_at({-9, -12, 5})});
  const Model model = model_of(bearing);
  MeasureRequest across = distance_between(at({10, 0, 0}), at({20, 0, 10}));
  BOOST_TEST(error_of(model, across).code() == "unsupported-surface");
  across.joints = {{JointKind::touch, at({10, 0, 0}), at({20, 0, 0})}};
  Measured(model, across).check(10, {{10, 1}});
  BOOST_TEST(error_of(model, distance_between(at({0, 12, 5}), at({10, 0, 0}))).code() == "unsupported-surface");

  // A wedge against a wall lifts a block that slides up the same wall.
  const auto profile = [](const std::vector<Vec3>& corners) { return prism(corners, 20 * y_axis); };
  Design wedge{"wedge"};
  wedge.add("Frame", block({-5, 0, -5}, {45, 20, 40}) - block({0, -1, 0}, {46, 21, 41}));
  wedge.add("Wedge", profile({{0, 0, 0}, {40, 0, 0}, {40, 0, 15}, {0, 0, 5}}));
  wedge.add("Rider", profile({{0, 0, 5}, {40, 0, 15}, {40, 0, 30}, {0, 0, 30}}));
  BOOST_TEST(error_of(model_of(wedge), distance_between(at({20, 10, -5}), at({20, 10, 30}))).code() ==
             "unsupported-pairing");
}

// The faces of a part keep their directions, so no size changes it.
BOOST_AUTO_TEST_CASE(an_angle_within_one_part_has_no_dimensions) {
  const Model model = model_of(Design{"wedge"}.add("Wedge", prism({{0, 0, 0}, {40, 0, 0}, {0, 0, 30}}, {0, 20, 0})));
  BOOST_TEST(error_of(model, asking(MeasureKind::angle, at({10, 10, 0}), at({20, 10, 15}))).code() == "no-dimensions");
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace tolsmith::test
