// Pins in holes, domes and patterns. Each expected value is worked out beside its test.
#include "modelled.hpp"

namespace tolsmith::test {
namespace {

using boost::test_tools::tolerance;
using namespace samples;

// A peg of 10 stands in a hole 20 from the base's edge, and in nothing else.
Modelled pegged(double hole) {
  Design design{"pegged"};
  design.add("Base", block({0, 0, 0}, {60, 30, 10}) - rod({20, 15, -1}, z_axis, hole, 12));
  design.add("Peg", rod({20, 15, 0}, z_axis, 10, 20));
  return Modelled(design);
}

const Modelled& loose_peg() {
  static const Modelled modelled = pegged(10.2);
  return modelled;
}

const Modelled& tight_peg() {
  static const Modelled modelled = pegged(10);
  return modelled;
}

const std::string peg_place = "[[requirement]]\nfrom = { at = [0, 15, 5] }\nto = { at = [25, 15, 15] }\n";
const std::string worst = "\nstack = \"worst-case\"\n";

std::string fitted(const std::string& hole, const std::string& peg) {
  return "[part.Base]\ntolerance = 0.02\ndiameter_tolerance = \"" + hole + "\"\n[part.Peg]\ndiameter_tolerance = \"" +
         peg + "\"\n";
}

// A pin of 10 with a dome of radius 8 stands 30 high on a plate 5 thick, 1 under a roof.
const Modelled& domed_pin() {
  static const Modelled modelled([] {
    Design design{"domed"};
    design.add("Frame", block({-20, -20, -5}, {20, 20, 36}) - block({-15, -21, 0}, {21, 21, 31}));
    design.add("Pin", rod({}, z_axis, 10, 22) + (rod({}, z_axis, 10, 40) & ball({0, 0, 22}, 16)));
    return design;
  }());
  return modelled;
}

const std::string headroom =
    "[[requirement]]\nfrom = { at = [0, 0, 31] }\nto = { at = [0, 0, 30], surface = true }\ntolerance = 0.1\n";

// A block of 20 by 20 by 10 fills a square hole.
const Modelled& square_block() {
  static const Modelled modelled([] {
    Design design{"square"};
    design.add("Frame", block({-9, -9, 0}, {29, 29, 10}) - block({0, 0, -1}, {20, 20, 11}));
    design.add("Block", block({}, {20, 20, 10}));
    return design;
  }());
  return modelled;
}

std::string side_gap(const std::string& point, const std::string& limits) {
  return "[[requirement]]\nfrom = { at = " + point + ", part = \"Block\" }\nto = { at = " + point +
         ", part = \"Frame\" }\n" + limits + "\n";
}

}  // namespace

BOOST_AUTO_TEST_SUITE(fits)

// ISO 286: 10.2 H11 is up to 10.31 and 10 h11 down to 9.91, so the peg strays 0.2 either way.
BOOST_AUTO_TEST_CASE(play_is_half_of_the_greatest_clearance_and_leaves_the_mean_alone) {
  const Result result = loose_peg().result(fitted("H11", "h11") + peg_place + "tolerance = 0.3");
  BOOST_TEST(sized(result, "Peg", 0).deviations.upper == 0.2, tolerance(1e-9));
  BOOST_TEST(result.requirements[0].mean == 20, tolerance(1e-9));
  BOOST_TEST(result.requirements[0].stack_up == 1.2 * std::hypot(0.2, 0.02), tolerance(1e-9));
}

// 10 H11/c11 leaves up to 0.09 + 0.17.
BOOST_AUTO_TEST_CASE(a_fit_drawn_line_to_line_has_the_play_of_its_classes) {
  const Result classed = tight_peg().result(fitted("H11", "c11") + peg_place + "tolerance = 0.3");
  BOOST_TEST(sized(classed, "Peg", 0).deviations.upper == 0.13, tolerance(1e-9));
  const Result bare = tight_peg().result(peg_place + "tolerance = 0.3");
  // With no class given it runs: 10 H7/g6 leaves up to 0.015 + 0.014.
  BOOST_TEST(sized(bare, "Peg", 0).deviations.upper == 0.0145, tolerance(1e-9));
  BOOST_TEST(tight_peg().reviewed(bare).passes());
  BOOST_TEST(bare.without_effect.empty());
  // 10 H7/s6 always grips: 0.015 − 0.023 < 0.
  BOOST_TEST(sized(tight_peg().result(fitted("H7", "s6") + peg_place + "tolerance = 0.3"), "Peg", 0).suggested == 0);
}

BOOST_AUTO_TEST_CASE(diameters_that_another_requirement_tolerances_give_play_too) {
  const Result result = tight_peg().result(peg_place + "tolerance = 0.05" + worst +
                                           "[[requirement]]\nkind = \"clearance\"\nfrom = { at = [25, 15, 5], part = "
                                           "\"Base\" }\nto = { at = [25, 15, 15] }\ntolerance = 1");
  const double play = (sized(result, "Base", 10).suggested + sized(result, "Peg", 10).suggested) / 2;
  BOOST_TEST(sized(result, "Base", 20).suggested + play <= 0.05);
  BOOST_TEST(tight_peg().reviewed(result).passes());
}

// ISO 286: 10 g6 is at most 9.995.
BOOST_AUTO_TEST_CASE(the_mate_of_a_running_class_gets_a_class_in_which_it_runs) {
  const Result result = tight_peg().result("[part.Peg]\ndiameter_tolerance = \"g6\"\n" + peg_place + "tolerance = 0.3");
  BOOST_TEST(sized(result, "Base", 10).iso_class == "H7");
}

BOOST_AUTO_TEST_CASE(a_wide_contact_tolerance_leaves_the_play_of_a_clearance) {
  const std::string study = "contact_tolerance = 0.11\n" + peg_place + "tolerance = 0.09";
  BOOST_TEST(mentions(refusal([&] { loose_peg().result(study); }), "(±0.1, play)"));
}

BOOST_AUTO_TEST_CASE(a_looser_requirement_never_costs_more) {
  double before = INFINITY;
  for (const char* allowed : {"0.11", "0.119", "0.1201", "0.121", "0.13", "0.2"}) {
    const double cost = loose_peg().result(peg_place + "tolerance = " + allowed).methods[0].cost;
    BOOST_TEST(cost < std::exchange(before, cost), allowed);
  }
}

BOOST_AUTO_TEST_CASE(half_a_fit_is_no_pass) {
  const Review found = tight_peg().reviewed("[part.Base]\ntolerance = 0.02\n" + peg_place + "tolerance = 1");
  BOOST_TEST((found.checks[0].outcome == Outcome::incomplete));
}

// The hole can be 10.05 and the peg 10.1.
BOOST_AUTO_TEST_CASE(a_pin_that_may_not_go_in_fails_however_wide_the_requirement) {
  const std::string study = fitted("±0.15", "±0.1") + peg_place + "tolerance = 5";
  BOOST_TEST(mentions(refusal([&] { loose_peg().result(study); }), "can be 0.05 mm too large"));
  BOOST_TEST((loose_peg().reviewed(study).checks[0].outcome == Outcome::fail));
}

// A peg of up to 10.15 leaves the hole 0.05.
BOOST_AUTO_TEST_CASE(a_free_diameter_gets_what_the_given_one_leaves) {
  const Result result = loose_peg().result("[part.Peg]\ntolerance = \"+0.15/0\"\n[part.Base]\nmax_tolerance = 1\n" +
                                           peg_place + "tolerance = 5");
  BOOST_TEST(sized(result, "Base", 10.2).suggested == 0.05, tolerance(1e-9));
}

BOOST_AUTO_TEST_CASE(a_statistical_allocation_counts_the_whole_play_as_one_term) {
  for (const char* grades : {"", "standard_grades = true\n"}) {
    const Result result = loose_peg().result(grades + peg_place + "tolerance = 0.2");
    const double play = 0.1 + (sized(result, "Base", 10.2).suggested + sized(result, "Peg", 10).suggested) / 2;
    const double stack = 1.2 * std::hypot(play, sized(result, "Base", 20).suggested);
    BOOST_TEST((stack <= 0.2 && stack > 0.17), stack);
    BOOST_TEST(loose_peg().reviewed(result).passes());
  }
}

BOOST_AUTO_TEST_CASE(a_play_takes_a_tolerance_and_no_bounds) {
  const std::string study = peg_place + "tolerance = 0.3\n";
  const std::string entry = "[[dimension]]\nname = \"" + sized(loose_peg().result(study), "Peg", 0).id + "\"\n";
  BOOST_TEST(sized(loose_peg().result(study + entry + "tolerance = 0.01"), "Peg", 0).suggested == 0.01);
  BOOST_TEST(mentions(refusal([&] { loose_peg().result(study + entry + "max_tolerance = 0.01"); }), "is a play"));
}

BOOST_AUTO_TEST_CASE(a_domed_pin_has_one_overall_length) {
  const Result result = domed_pin().result(headroom);
  BOOST_TEST(result.dimensions.size() == 2U);
  BOOST_TEST(sized(result, "Pin", 30).kind == "length");
  BOOST_TEST(result.requirements[0].nominal == 1, tolerance(1e-9));
  BOOST_TEST(mentions(domed_pin().annotated(result), "outer"));
  BOOST_TEST(domed_pin().reviewed(result).passes());
}

BOOST_AUTO_TEST_CASE(a_study_that_names_the_domes_diameter_keeps_it) {
  const Result result = domed_pin().result(headroom + "[[dimension]]\nname = \"dome\"\nfrom = { at = [0, 0, 30] }");
  BOOST_TEST(sized(result, "Pin", 16).id == "dome");
  BOOST_TEST(sized(result, "Pin", 22).kind == "axis-distance");
  BOOST_TEST(domed_pin().reviewed(result).passes());
}

// Each width has two sides of 20 by 10.
BOOST_AUTO_TEST_CASE(a_squares_widths_are_one_pattern_until_chains_run_through_both) {
  const std::string along_x = side_gap("[20, 10, 5]", "tolerance = 0.3");
  BOOST_TEST(sized(square_block().result(along_x), "Block", 20).area == 8, tolerance(1e-9));
  const Result result = square_block().result(along_x + side_gap("[10, 20, 5]", "tolerance = 0.1"));
  BOOST_TEST(result.dimensions.size() == 4U);
  for (const DimensionResult& width : result.dimensions) BOOST_TEST(width.area == 4, tolerance(1e-9));
  BOOST_TEST(square_block().reviewed(result).passes());
}

BOOST_AUTO_TEST_CASE(the_id_of_one_member_names_its_whole_pattern) {
  const std::string study = side_gap("[20, 10, 5]", "tolerance = 0.3");
  const std::string id = sized(square_block().result(study), "Block", 20).id;
  const Result result =
      square_block().result(study + "[[dimension]]\nname = \"" + id.substr(0, id.find(',')) + ")\"\ntolerance = 0.01");
  BOOST_TEST(sized(result, "Block", 20).suggested == 0.01);
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE(verdicts)

// 0.1 fills ±0.115 once it is inflated by 1.2, but leaves 0.015 in the worst case.
BOOST_AUTO_TEST_CASE(a_statistical_stack_is_allocated_by_its_worst_case_where_only_that_has_room) {
  const Result result = allocated(dimension("a", "9", "tolerance = 0.1") + dimension("b", "9") +
                                  requirement("a + b", "tolerance = 0.115"));
  BOOST_TEST(result.dimensions[1].suggested == 0.015, tolerance(1e-9));
  BOOST_TEST(result.requirements[0].by_worst_case);
}

// No slope points to the corner a = 11, b = 9, where the product adds 1.
BOOST_AUTO_TEST_CASE(a_worst_case_is_tried_at_corners_that_no_slope_points_to) {
  const std::string sizes = dimension("a", "10", "tolerance = 1") + dimension("b", "10", "tolerance = 1") +
                            dimension("c", "5", "tolerance = 0.1");
  const auto outcome = [&](const std::string& limits) {
    return refusal([&] { allocated(sizes + requirement("c - (a - 10) * (b - 10)", limits + worst)); });
  };
  BOOST_TEST(mentions(outcome("max = 6.09"), "infeasible"));
  BOOST_TEST(outcome("max = 6.11") == "accepted");
}

BOOST_AUTO_TEST_CASE(a_worst_case_that_is_undefined_at_a_corner_cannot_be_met) {
  const std::string study =
      dimension("a", "10.1", "tolerance = 0.2") + requirement("sqrt(a - 10)", "tolerance = 5" + worst);
  BOOST_TEST(mentions(refusal([&] { allocated(study); }), "is undefined"));
}

BOOST_AUTO_TEST_CASE(an_error_keeps_the_warnings_before_it) {
  try {
    allocated("[part.Nobody]\nmaterial = \"brass\"\n" + dimension("a", "9", "tolerance = 1") +
              requirement("a", "tolerance = 0.1"));
    BOOST_FAIL("a tolerance of 1 met one of 0.1");
  } catch (const Error& error) {
    BOOST_TEST(mentions(warned(error.warnings(), "unused-part"), "Nobody"));
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace tolsmith::test
