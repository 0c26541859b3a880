#include <boost/test/unit_test.hpp>
#include <cmath>
#include <random>

#include "cost_curve.hpp"
#include "plugin/modelled.hpp"
#include "tolsmith/report/report.hpp"

namespace tolsmith {
namespace {

using test::mentions;

const std::string two_sizes = test::dimension("a", "30") + test::dimension("b", "12");

std::string page_for(const std::string& study, const SimulationOptions& simulation = {}) {
  return report_page(test::allocated(study, simulation), std::nullopt);
}

BOOST_AUTO_TEST_SUITE(pages)

// With one free variable, T = √((T_Y/c)² - F²) / S, where F is what the fixed one takes.
BOOST_AUTO_TEST_CASE(the_cost_curve_follows_the_closed_form_with_a_fixed_tolerance) {
  std::mt19937 random(5);
  std::uniform_real_distribution<double> draw(0.02, 0.08);
  for (int trial = 0; trial < 20; ++trial) {
    const double fixed = draw(random), b = draw(random), sensitivity = 20 * draw(random);
    const report::CostCurve curve =
        report::cost_curve({.variables = {{.coefficient = b}, {.least = fixed, .most = fixed}},
                            .budgets = {{.terms = {{0, sensitivity}, {1, 1}}, .tolerance = 0.1}}},
                           0);
    BOOST_TEST(curve.floor == 1.2 * fixed, boost::test_tools::tolerance(1e-12));
    BOOST_TEST(curve.points.front().x < 0.1);
    BOOST_TEST(curve.points.back().x == 0.2, boost::test_tools::tolerance(1e-12));
    for (const report::PlotPoint& point : curve.points) {
      const double free = std::sqrt(std::pow(point.x / 1.2, 2) - fixed * fixed) / sensitivity;
      BOOST_TEST(point.y == b / std::pow(free, 0.55), boost::test_tools::tolerance(1e-6));
    }
  }
}

// T = min(T_Y, 0.13), since a second worst-case requirement holds the same variable.
BOOST_AUTO_TEST_CASE(the_cost_curve_levels_off_where_another_requirement_takes_over) {
  const report::CostCurve curve =
      report::cost_curve({.variables = {{.coefficient = 1}},
                          .budgets = {{{{0, 1}}, 0.13, Stack::worst_case}, {{{0, 1}}, 0.1, Stack::worst_case}}},
                         1);
  BOOST_TEST(curve.points.front().x == 0.05, boost::test_tools::tolerance(1e-12));
  for (const report::PlotPoint& point : curve.points)
    BOOST_TEST(point.y == std::pow(std::min(point.x, 0.13), -0.55), boost::test_tools::tolerance(1e-6));
}

BOOST_AUTO_TEST_CASE(the_histogram_is_the_users_simulation_or_else_a_fixed_one) {
  const std::string study = two_sizes + test::requirement("a - b", "tolerance = 0.1");
  BOOST_TEST(mentions(page_for(study, {.samples = 1234, .seed = 7}), "1,234 assemblies on the true response, seed 7"));
  BOOST_TEST(mentions(page_for(study), "100,000 assemblies on the true response, seed 1"));
  BOOST_TEST((page_for(study) == page_for(study)));
}

// A peg is pressed into a bearing, 25 from its underside to the peg's top.
BOOST_AUTO_TEST_CASE(a_setting_and_a_usual_tolerance_are_shown) {
  using namespace samples;
  Design design{"pressed"};
  design.add("Bearing", tube({}, z_axis, 47, 20, 14)).add("Peg", rod({0, 0, 2}, z_axis, 20.02, 23));
  const test::Modelled modelled(design);
  const std::string from = "[[requirement]]\ntolerance = 1\nfrom = { at = [15, 0, 0] }\n";
  const std::string text = from + "to = { at = [0, 0, 25] }\n" + from + "to = { at = [15, 0, 14] }\n";
  const std::string page = report_page(modelled.result(text), read_study_model(modelled.study(text)));
  BOOST_TEST(mentions(page, "Peg is pressed into Bearing"));
  BOOST_TEST(mentions(page, "<small>ISO 492, normal class</small>"));
}

BOOST_AUTO_TEST_CASE(only_a_loop_that_closes_is_drawn_to_scale) {
  const std::string sum = page_for(two_sizes + test::requirement("a - 2*b", "tolerance = 0.1"));
  for (const char* label : {">+30<", ">−2 × 12<", ">= 6<"}) BOOST_TEST(mentions(sum, label));
  for (const char* formula : {"a / b", "50 - a - b"})
    BOOST_TEST(mentions(page_for(two_sizes + test::requirement(formula, "tolerance = 0.1")), "not to scale"));
}

BOOST_AUTO_TEST_CASE(no_figure_is_infinite_or_undefined) {
  const std::string fixed = test::dimension("a", "30", "tolerance = 0.01");
  const std::string bounded = test::dimension("a", "30", "max_tolerance = 0.01");
  for (const std::string& study :
       {fixed + test::requirement("a", "tolerance = 0.1"), fixed + test::requirement("a", "tolerance = 0.012"),
        bounded + test::requirement("a", "tolerance = 1000"), two_sizes + test::requirement("a - b", "min = 17.9"),
        two_sizes + test::requirement("a - b", "min = 17.9\nmax = 1e6"),
        two_sizes + test::requirement("(a - b) * 1e-9", "tolerance = 1e-10"),
        two_sizes + test::requirement("sqrt(a - b - 17.99)", "tolerance = 0.5")}) {
    const std::string page = page_for(study);
    for (const char* word : {"nan", "inf%", "inf'", " inf ", ">inf"})
      BOOST_TEST(page.find(word) == std::string::npos, word << " for " << study);
    BOOST_TEST(mentions(page, "class='bin"));
  }
}

BOOST_AUTO_TEST_CASE(the_page_comes_before_result_json_which_stays_last) {
  const std::vector<OutputFile> files =
      output_files_with_report(test::allocated(two_sizes + test::requirement("a - b", "tolerance = 0.1")), {});
  BOOST_TEST_REQUIRE(files.size() == 4);
  BOOST_TEST(files[2].name == "report.html");
  BOOST_TEST(files[3].name == "result.json");
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace
}  // namespace tolsmith
