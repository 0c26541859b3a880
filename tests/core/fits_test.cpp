// The classes are those of the preferred fits in ISO 286-1, and the limits those of ISO 286-2.
#include "tolsmith/core/fits.hpp"

#include <boost/test/unit_test.hpp>
#include <random>

namespace tolsmith::test {
namespace {

std::string fit_name(const std::optional<IsoFit>& fit) { return fit ? fit->hole + "/" + fit->shaft : "none"; }

// The least and the greatest.
Deviations clearance_of(const IsoFit& fit, double size) {
  const Deviations hole = class_deviations(fit.hole, size).value(), shaft = class_deviations(fit.shaft, size).value();
  return {hole.lower - shaft.upper, hole.upper - shaft.lower};
}

}  // namespace

BOOST_AUTO_TEST_SUITE(classes_of_fits)

BOOST_AUTO_TEST_CASE(each_duty_has_its_preferred_fit) {
  BOOST_TEST(fit_name(choose_fit({Duty::running, 20})) == "H7/g6");
  BOOST_TEST(fit_name(choose_fit({Duty::locating, 20})) == "H7/h6");
  BOOST_TEST(fit_name(choose_fit({Duty::press, 20})) == "H7/r6");
  BOOST_TEST(fit_name(choose_fit({Duty::thread, 20})) == "none");
}

// 20 k6 is up to +0.015, G7 starts at +0.007 and F7 at +0.020.
BOOST_AUTO_TEST_CASE(a_hole_runs_on_a_shaft_that_is_settled) {
  BOOST_TEST(fit_name(choose_fit({.duty = Duty::running, .size = 20, .shaft = class_deviations("k6", 20)})) == "F7/");
}

BOOST_AUTO_TEST_CASE(a_fit_does_its_duty_at_every_size_and_grade) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const double size = std::uniform_real_distribution(1.5, 500.0)(random);
    const int step = trial % (finest_fit_step + 1);
    BOOST_TEST(clearance_of(choose_fit({Duty::running, size, 0, step}).value(), size).lower >= 0, size);
    BOOST_TEST(clearance_of(choose_fit({Duty::press, size, 0, step}).value(), size).upper <= 1e-9, size);
    const double least = std::uniform_real_distribution(-0.1, 0.1)(random);
    const std::optional<IsoFit> found = fit_between({.size = size, .step = coarsest_fit_step}, least, least + 0.1);
    if (!found) continue;
    BOOST_TEST(clearance_of(*found, size).lower >= least - 1e-9, size);
    BOOST_TEST(clearance_of(*found, size).upper <= least + 0.1 + 1e-9, size);
  }
}

// 20 H8/f7 has a clearance of 0.020 to 0.074.
BOOST_AUTO_TEST_CASE(limits_get_the_widest_fit_within_them) {
  BOOST_TEST(fit_name(fit_between({.size = 20, .step = coarsest_fit_step}, 0.02, 0.08)) == "H8/f7");
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace tolsmith::test
