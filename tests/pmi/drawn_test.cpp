// Allocation on a model that has the designer's PMI. Stacks are worst case, so the expected values are plain sums.
#include <fmt/format.h>

#include <algorithm>
#include <random>

#include "drafter.hpp"

namespace tolsmith::test {
namespace {

const std::string gap(steps_gap);
constexpr Vec3 spacer_foot{20, 20, 30}, spacer_end{45, 20, 30}, on_bore{20, 20, 0};
const std::string clearance = R"(
[[requirement]]
name = "clearance"
kind = "clearance"
from = { at = [20, 20, 0], part = "Ring" }
to = { at = [20, 20, 0], part = "Shaft" }
tolerance = 0.1
stack = "worst-case"
)";

double slope_on(const Result& result, double nominal) {
  for (const Link& link : result.requirements[0].chain) {
    if (&result.dimensions[link.dimension] == &sized(result, nominal)) return link.sensitivity;
  }
  return 0;
}

// C = β·f_F·f_A·X^(k/3) / Tᵏ for flats of low-carbon steel.
double flat_cost(double area, double size, double tolerance) {
  return 0.0004 * 1.5 * area * std::pow(size, 0.55 / 3) / std::pow(tolerance, 0.55);
}

void draw_baselines(Drafter& cad, double first = 0.03, double second = 0.05) {
  cad.deviations(cad.distance("Block", back, step_20, {cad.nominal(20)}), -first, first);
  cad.deviations(cad.distance("Block", step_50, back, {cad.nominal(50)}), -second, second);
}

// A plate with holes of Ø6 at (15, 10) and (55, 10), and the distance between them as a requirement.
Design plate() {
  return Design{"plate"}.add("Plate",
                             block({}, {70, 40, 8}) - rod({15, 10, 0}, z_axis, 6, 8) - rod({55, 10, 0}, z_axis, 6, 8));
}
constexpr Vec3 first_hole{18, 10, 4}, second_hole{58, 10, 4};
const std::string pitch = R"(
[[requirement]]
name = "pitch"
from = { at = [18, 10, 4] }
to = { at = [58, 10, 4] }
tolerance = 0.3
stack = "worst-case"
)";

std::vector<EntityId> plate_frame(Drafter& cad) {
  return {cad.datum("Plate", {30, 30, 0}, "A"), cad.datum("Plate", {30, 0, 4}, "B"),
          cad.datum("Plate", {0, 20, 4}, "C")};
}

}  // namespace

BOOST_AUTO_TEST_SUITE(following_the_drawing, *boost::unit_test::tolerance(1e-7))

BOOST_AUTO_TEST_CASE(the_designers_tolerance_stays_and_shifts_the_mean) {
  Drafter cad(steps());
  cad.deviations(cad.distance("Block", step_50, step_20, {cad.nominal(30)}), 0.1, 0.2);
  const Result result = cad.allocate(gap);
  BOOST_TEST((sized(result, 30).fixed && sized(result, 30).source == ToleranceSource::model));
  BOOST_TEST(sized(result, 25).tolerance == 0.2 - 0.05);
  BOOST_TEST(result.requirements[0].mean == 5.15);
  BOOST_TEST(warned(result.warnings, "pmi-not-counted").empty());
}

BOOST_AUTO_TEST_CASE(limits_about_another_nominal_and_in_inches_keep_their_place) {
  Drafter cad(steps());
  cad.unit = cad.inch;
  cad.size("Spacer", {spacer_foot, spacer_end}, "thickness",
           {cad.length(0.985, "lower limit"), cad.length(0.987, "upper limit")});
  const Result result = cad.allocate(gap);
  BOOST_TEST(sized(result, 25).deviations.lower == 0.985 * 25.4 - 25);
  BOOST_TEST(sized(result, 25).deviations.upper == 0.987 * 25.4 - 25);
}

BOOST_AUTO_TEST_CASE(the_study_releases_by_dimension_part_or_all) {
  Drafter cad(steps());
  cad.deviations(cad.distance("Block", step_20, step_50, {cad.nominal(30)}), -0.01, 0.01);
  const std::string own = fmt::format("[[dimension]]\nname = \"{}\"\nrelease = ", sized(cad.allocate(gap), 30).id);
  for (const std::string& release :
       {std::string("release = true\n"), std::string("[part.Block]\nrelease = true\n"), own + "true\n"}) {
    const Result result = cad.allocate(release + gap);
    BOOST_TEST(!sized(result, 30).fixed);
    BOOST_TEST(says(warned(result.warnings, "released-tolerance"), "30 ±0.01"));
  }
  BOOST_TEST(sized(cad.allocate("release = true\n" + own + "false\n" + gap), 30).fixed);
  BOOST_TEST(sized(cad.allocate("[part.Spacer]\nrelease = true\n" + gap), 30).fixed);
}

BOOST_AUTO_TEST_CASE(the_study_overrides_the_model_unless_it_only_assumes) {
  Drafter cad(steps());
  cad.deviations(cad.distance("Spacer", spacer_foot, spacer_end, {cad.nominal(25)}), -0.01, 0.01);
  const Result result = cad.allocate("[part.Spacer]\ntolerance = 0.08\n" + gap);
  BOOST_TEST(sized(result, 25).tolerance == 0.08);
  BOOST_TEST(!warned(result.warnings, "study-overrides-model").empty());
  BOOST_TEST(sized(cad.allocate("[part.Spacer]\ntolerance = 0.08\nassumed = true\n" + gap), 25).tolerance == 0.01);
}

BOOST_AUTO_TEST_CASE(baselines_replace_the_direct_dimension_and_its_saving_is_given) {
  Drafter cad(steps());
  draw_baselines(cad);
  const Result result = cad.allocate(gap);
  BOOST_TEST(result.dimensions.size() == 3);
  BOOST_TEST(slope_on(result, 50) == -slope_on(result, 20));
  BOOST_TEST(slope_on(result, 20) == slope_on(result, 25));
  BOOST_TEST(sized(result, 25).tolerance == 0.2 - 0.03 - 0.05);

  // The back has 24 cm², each step 8 and each end of the spacer 3. A worst-case optimum has T ∝ b^(1/(k+1)).
  const double drawn = flat_cost(32, 20, 0.03) + flat_cost(32, 50, 0.05) + flat_cost(6, 25, 0.12);
  const double ratio = std::pow(flat_cost(16, 30, 1) / flat_cost(6, 25, 1), 1 / 1.55), spacer = 0.2 / (1 + ratio);
  BOOST_REQUIRE(result.indirect.size() == 1);
  BOOST_TEST(result.indirect[0].saving.value() == drawn - flat_cost(16, 30, 0.2 - spacer) - flat_cost(6, 25, spacer),
             boost::test_tools::tolerance(1e-5));
  BOOST_TEST(says(warned(result.warnings, "indirect-dimension"), "would save"));
}

BOOST_AUTO_TEST_CASE(the_response_follows_the_baselines_too) {
  Drafter cad(steps());
  std::mt19937 random(1);
  std::uniform_real_distribution<double> off(-0.3, 0.3);
  draw_baselines(cad);
  const Result result = cad.allocate(gap);
  const RequirementResult& requirement = result.requirements[0];
  for (int trial = 0; trial < 10; ++trial) {
    std::vector<double> x;
    double expected = 0;
    for (const Scatter& input : requirement.inputs) {
      x.push_back(input.mean + off(random));
      expected += input.mean > 49 ? x.back() : -x.back();
    }
    double many = 0;
    requirement.response->evaluate_many(x, {&many, 1});
    BOOST_TEST(requirement.response->evaluate(x).value() == expected);
    BOOST_TEST(many == expected);
  }
}

BOOST_AUTO_TEST_CASE(baselines_without_tolerances_are_allocated_but_reference_ones_are_not_followed) {
  Drafter cad(steps());
  cad.distance("Block", back, step_20, {cad.nominal(20)});
  cad.distance("Block", back, step_50, {cad.nominal(50), cad.note("auxiliary")});
  BOOST_TEST(cad.allocate(gap).dimensions.size() == 2);
  cad.distance("Block", back, step_50, {cad.nominal(50)});
  const Result result = cad.allocate(gap);
  BOOST_TEST(sized(result, 20).tolerance + sized(result, 50).tolerance + sized(result, 25).tolerance == 0.2);
}

BOOST_AUTO_TEST_CASE(a_baseline_that_two_dimensions_share_cancels) {
  Drafter cad(steps());
  draw_baselines(cad);
  cad.deviations(cad.distance("Block", back, step_80, {cad.nominal(80)}), -0.07, 0.07);
  const Result result = cad.allocate(R"(
[[dimension]]
name = "a"
from = { at = [20, 2, 30] }
to = { at = [50, 20, 10] }
[[dimension]]
name = "b"
from = { at = [20, 2, 30] }
to = { at = [80, 20, -10] }
[[requirement]]
formula = "b - a"
tolerance = 0.2
stack = "worst-case"
)");
  BOOST_TEST(result.dimensions.size() == 2);
  BOOST_TEST(result.requirements[0].stack_up == 0.05 + 0.07);
}

BOOST_AUTO_TEST_CASE(repeated_parts_keep_their_independent_uses) {
  // Two washers of 10 in series. Each is dimensioned from a counterbore's floor, at 4 from one end and 6 from the
  // other.
  const Solid washer = tube({}, x_axis, 40, 10, 10) - rod({}, x_axis, 20, 4);
  Drafter cad(Design{"series"}.add("Washer", washer, {Pose{}, Pose{.origin = 10 * x_axis}}));
  cad.deviations(cad.distance("Washer", {0, 15, 0}, {4, 7, 0}, {cad.nominal(4)}), -0.03, 0.03);
  cad.deviations(cad.distance("Washer", {4, 7, 0}, {10, 15, 0}, {cad.nominal(6)}), -0.04, 0.04);
  const std::string length = "[[requirement]]\nfrom = { at = [0, 15, 0] }\nto = { at = [20, 15, 0] }\ntolerance = 1\n";
  BOOST_TEST(cad.allocate(length).requirements[0].analysis.rss == 0.05 * std::sqrt(2.0));
  BOOST_TEST(cad.allocate("[part.Washer]\nbatch = true\n" + length).requirements[0].analysis.rss == 0.05 * 2);
}

BOOST_AUTO_TEST_CASE(an_infeasible_drawing_names_release_and_the_direct_dimension) {
  Drafter cad(steps());
  draw_baselines(cad, 0.1, 0.15);
  const Error error = refusal_of([&] { cad.allocate(gap); });
  BOOST_TEST(error.code() == "infeasible");
  BOOST_TEST((says(error.what(), "release = true") && says(error.what(), "were dimensioned directly")));
}

BOOST_AUTO_TEST_CASE(doubtful_pmi_is_listed_and_not_matched) {
  Drafter cad(steps());
  cad.deviations(cad.distance("Block", step_20, step_50, {cad.nominal(33)}), -0.01, 0.01);
  cad.deviations(cad.distance("Spacer", spacer_foot, spacer_end, {cad.nominal(25)}), 0.01, -0.01);
  cad.zone("FLATNESS", 0.04, cad.aspect("Block", {step_20}));
  cad.zone("POSITION", 0.06, cad.aspect("Block", {step_20, step_50}), {cad.datum("Block", back, "A")});
  const Result result = cad.allocate(gap);
  BOOST_TEST((!sized(result, 30).fixed && !sized(result, 25).fixed));
  for (const char* item : {"33 ±0.01", "25 -0.01/+0.01", "flatness 0.04", "position 0.06"}) {
    BOOST_TEST(says(warned(result.warnings, "pmi-not-counted"), item), item);
  }
}

BOOST_AUTO_TEST_CASE(classes_and_radii_fix_a_fit) {
  Drafter cad(fit());
  cad.fit(cad.size("Ring", {on_bore}, "diameter", {cad.nominal(40)}), "'H7','hole','',''");
  cad.deviations(cad.size("Shaft", {on_bore}, "radius", {cad.nominal(20)}), -0.02, -0.01);
  const RequirementResult found = cad.allocate(clearance).requirements[0];
  BOOST_TEST(found.mean == 0.025 / 2 + 0.03);
  BOOST_TEST(found.stack_up == 0.025 / 2 + 0.01);
}

BOOST_AUTO_TEST_CASE(lands_with_different_tolerances_are_spanned_and_a_bare_one_is_warned_of) {
  Design design{"seats"};
  design.add("Ring", tube({10, 0, 0}, x_axis, 60, 40, 15));
  Drafter cad(design.add("Shaft", rod({}, x_axis, 40, 80) - tube({30, 0, 0}, x_axis, 50, 36, 20)));
  const auto seat = [&](double x) { return cad.size("Shaft", {{x, 20, 0}}, "diameter", {cad.nominal(40)}); };
  const auto shafts = [&](const Result& result) {
    return std::find_if(result.dimensions.begin(), result.dimensions.end(),
                        [](const auto& d) { return d.part == "Shaft"; })
        ->deviations;
  };
  cad.deviations(seat(70), 0.002, 0.018);
  BOOST_TEST(!warned(cad.allocate(clearance).warnings, "pmi-partial").empty());
  cad.deviations(seat(20), -0.05, -0.02);
  cad.deviations(seat(20), -0.09, 0);  // the tighter one on the same land governs
  const Result result = cad.allocate(clearance);
  BOOST_TEST(shafts(result).lower == -0.05);
  BOOST_TEST(shafts(result).upper == 0.018);
  BOOST_TEST(warned(result.warnings, "pmi-partial").empty());
}

BOOST_AUTO_TEST_CASE(straightness_and_orientation_add_to_a_size) {
  Drafter cad(fit());
  for (const char* part : {"Ring", "Shaft"})
    cad.deviations(cad.size(part, {on_bore}, "diameter", {cad.nominal(40)}), -0.01, 0.01);
  cad.zone("STRAIGHTNESS", 0.02, cad.aspect("Shaft", {on_bore}), {}, "MAXIMUM_MATERIAL_REQUIREMENT");
  cad.zone("PERPENDICULARITY", 0.005, cad.aspect("Ring", {on_bore}), {cad.datum("Ring", {0, 25, 0}, "A")});
  const Result result = cad.allocate(clearance);
  BOOST_TEST(result.requirements[0].stack_up == (3 * 0.01 + 0.02) + (0.01 + 0.005));
  BOOST_TEST(warned(result.warnings, "pmi-not-counted").empty());
}

BOOST_AUTO_TEST_CASE(a_profile_locates_a_face_to_half_its_zone) {
  Drafter cad(steps());
  cad.zone("SURFACE_PROFILE", 0.12, cad.aspect("Block", {step_50}), {cad.datum("Block", step_20, "A")});
  BOOST_TEST(sized(cad.allocate(gap), 30).tolerance == 0.06);
}

BOOST_AUTO_TEST_CASE(two_positioned_holes_are_related_through_their_datum) {
  Drafter cad(plate());
  cad.make_round(cad.zone("POSITION", 0.2, cad.aspect("Plate", {first_hole, second_hole}), plate_frame(cad)));
  const Result result = cad.allocate(pitch);
  BOOST_TEST(slope_on(result, 55) == 1.0);
  BOOST_TEST(slope_on(result, 15) == -1.0);
  BOOST_TEST(result.requirements[0].stack_up == 0.1 + 0.1);
}

BOOST_AUTO_TEST_CASE(a_position_with_a_bonus_or_no_direction_is_not_counted) {
  for (const bool bonus : {true, false}) {
    Drafter cad(plate());
    const EntityId holes = cad.aspect("Plate", {first_hole, second_hole});
    const EntityId position =
        cad.zone("POSITION", 0.2, holes, plate_frame(cad), bonus ? "MAXIMUM_MATERIAL_REQUIREMENT" : "");
    if (bonus) cad.make_round(position);
    const Result result = cad.allocate(pitch);
    BOOST_TEST(!sized(result, 40).fixed);
    BOOST_TEST(says(warned(result.warnings, "pmi-not-counted"), "0.2 to A|B|C"));
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace tolsmith::test
