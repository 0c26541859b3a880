// Patterns and tilt on machines' usual shapes. Each expected value is worked out beside its test.
#include "modelled.hpp"
#include "tolsmith/geometry/drawing.hpp"
#include "tolsmith/present/frames.hpp"
#include "tolsmith/present/phrases.hpp"

namespace tolsmith::test {
namespace {

using boost::test_tools::tolerance;
using namespace samples;

const std::array<Vec3, 4> corners{{{-30, -30, 0}, {30, -30, 0}, {30, 30, 0}, {-30, 30, 0}}};

// From z = `low` to `high`, with a hole at each corner. The last is `odd` across, and `off` to one side.
auto drilled(double low, double high, double hole, double odd = 0, double off = 0) {
  auto plate = block({-45, -45, low}, {45, 45, high});
  for (const Vec3& at : corners) {
    const bool last = &at == &corners.back();
    plate = plate - rod(at + Vec3{last ? off : 0, 0, low - 1}, z_axis, last && odd > 0 ? odd : hole, high - low + 2);
  }
  return plate;
}

// Their heads lie on z = `seat`.
void add_screws(Design& design, const std::string& name, double shank, double seat) {
  for (const Vec3& at : corners) {
    design.add(name + " " + std::to_string(&at - corners.data()),
               rod(at + Vec3{0, 0, -12}, z_axis, shank, seat + 12) + rod(at + Vec3{0, 0, seat}, z_axis, 10, 6));
  }
}

// The holes at the first corner.
std::string through(double base_hole, double top_hole, double top_level = 5) {
  const auto pick = [](double hole, double level, const std::string& part) {
    return "{ at = [" + std::to_string(-30 + hole / 2) + ", -30, " + std::to_string(level) + "], part = \"" + part +
           "\" }\n";
  };
  return "[[requirement]]\nkind = \"pattern\"\nfrom = " + pick(base_hole, -14, "Base") +
         "to = " + pick(top_hole, top_level, "Top");
}

const DimensionResult& zone_of(const Result& result, std::string_view part) {
  const auto found =
      std::ranges::find_if(result.dimensions, [&](auto& each) { return each.is_zone() && each.part == part; });
  BOOST_TEST_REQUIRE((found != result.dimensions.end()), part);
  return *found;
}

double slope_of(const Result& result, std::string_view id) {
  double sum = 0;
  for (const Link& link : result.requirements[0].chain)
    sum += result.dimensions[link.dimension].id.find(id) != std::string::npos ? std::abs(link.sensitivity) : 0;
  return sum;
}

// A shaft of 20 runs in two blocks, whose middles are 100 apart, and its tip is 50 beyond the second.
const Modelled& overhung_shaft() {
  static const Modelled modelled([] {
    Design design{"overhung"};
    design.add("Table", block({-20, -40, -10}, {180, 40, 0}));
    for (const double x : {0.0, 100.0}) {
      design.add(x == 0 ? "Rear" : "Front",
                 block({x - 5, -25, 0}, {x + 5, 25, 50}) - rod({x - 6, 0, 30}, x_axis, 20, 12));
    }
    design.add("Shaft", rod({-10, 0, 30}, x_axis, 20, 170));
    return design;
  }());
  return modelled;
}

const std::string tip_height =
    "zones = true\n[[requirement]]\nfrom = { at = [150, 0, 0] }\nto = { at = [150, 0, 40] }\ntolerance = 0.6\n";

}  // namespace

BOOST_AUTO_TEST_SUITE(zones)

// M6 in 6.6 leaves 0.6, although the screw is drawn 4.9 across.
BOOST_AUTO_TEST_CASE(a_screw_drawn_at_the_root_of_its_thread_counts_at_its_full_size) {
  Design design{"root"};
  design.add("Base", drilled(-15, 0, 4.9));
  design.add("Top", drilled(0, 10, 6.6));
  add_screws(design, "screw_m6x20", 4.9, 10);
  const Result result = Modelled(design).result(through(4.9, 6.6));
  BOOST_TEST(zone_of(result, "Base").tolerance + zone_of(result, "Top").tolerance == 0.6, tolerance(1e-6));
  BOOST_TEST(zone_of(result, "Base").frame->zone.projection == 10);
  BOOST_TEST(mentions(warned(result.warnings, "fastener-assumed"), "6 mm"));
}

BOOST_AUTO_TEST_CASE(a_threaded_insert_holds_its_screw) {
  Design design{"inserts"};
  design.add("Base", drilled(-15, 0, 9));
  design.add("Top", drilled(0, 10, 6.6));
  add_screws(design, "Screw M6", 6, 10);
  for (const Vec3& at : corners) {
    design.add("Insert " + std::to_string(&at - corners.data()),
               rod(at + Vec3{0, 0, -12}, z_axis, 9, 12) - rod(at + Vec3{0, 0, -13}, z_axis, 6, 14));
  }
  const Result result = Modelled(design).result(through(9, 6.6));
  BOOST_TEST(zone_of(result, "Base").tolerance + zone_of(result, "Top").tolerance == 0.6, tolerance(1e-6));
}

// M6 in 6.6 leaves 0.6, and half of that is for the threads.
BOOST_AUTO_TEST_CASE(tapped_holes_that_are_not_modelled_are_left_a_projected_zone) {
  Design design{"undrilled"};
  design.add("Base", block({-45, -45, -15}, {45, 45, 0}));
  design.add("Top", drilled(0, 10, 6.6));
  add_screws(design, "Screw M6", 6, 10);
  const Result result = Modelled(design).result(
      "[[requirement]]\nkind = \"pattern\"\nfrom = { at = [-26.7, -30, 5], part = \"Top\" }\n"
      "to = { at = [0, 0, 0], part = \"Base\" }\n");
  BOOST_TEST(zone_of(result, "Top").tolerance == 0.3, tolerance(1e-6));
  const auto threads = std::ranges::find(result.dimensions, "Base", &DimensionResult::part);
  BOOST_TEST_REQUIRE((threads != result.dimensions.end()));
  BOOST_TEST(callout_of(*threads, " ") == "position Ø0.3 (P)");
}

BOOST_AUTO_TEST_CASE(a_third_plate_that_blocks_a_screw_is_named) {
  Design design{"blocked"};
  design.add("Base", drilled(-15, 0, 5));
  design.add("Middle", drilled(0, 10, 6.6, 0, 12));
  design.add("Top", drilled(10, 20, 6.6));
  add_screws(design, "Screw M6", 6, 20);
  const std::string error = refusal([&] { Modelled(design).result(through(5, 6.6, 15)); });
  BOOST_TEST(mentions(error, "2 pattern-mismatch"));
  BOOST_TEST(mentions(error, "by 12 mm"));
}

BOOST_AUTO_TEST_CASE(a_hole_of_another_size_is_not_dropped_in_silence) {
  Design design{"odd"};
  design.add("Base", drilled(-15, 0, 5));
  design.add("Top", drilled(0, 10, 6.6, 6.1));
  add_screws(design, "Screw M6", 6, 10);
  BOOST_TEST(mentions(warned(Modelled(design).result(through(5, 6.6)).warnings, "pattern-incomplete"), "Top"));
}

// A beam on two supports: 150/100 at the near one, and 50/100 at the far one.
BOOST_AUTO_TEST_CASE(two_journals_carry_a_shaft_together) {
  const Result result = overhung_shaft().result(tip_height);
  BOOST_TEST(slope_of(result, "Front/axis-distance") == 1.5, tolerance(1e-4));
  BOOST_TEST(slope_of(result, "Rear/axis-distance") == 0.5, tolerance(1e-4));
  BOOST_TEST(slope_of(result, "in Front") == 1.5, tolerance(1e-4));
  BOOST_TEST(overhung_shaft().reviewed(result).passes());
}

// The table is 220 long, and its distance to the bore holds only over the bore, which ends 170 before the tip.
BOOST_AUTO_TEST_CASE(a_distance_holds_a_flat_only_where_the_bore_lies_over_it) {
  Design design{"one piece"};
  design.add("Frame", block({-20, -30, -10}, {200, 30, 0}) + block({-20, -20, 0}, {20, 20, 50}) -
                          rod({-21, 0, 30}, x_axis, 20, 42));
  design.add("Shaft", rod({-20, 0, 30}, x_axis, 20, 220));
  const Result result = Modelled(design).result(
      "zones = true\n[[requirement]]\nfrom = { at = [190, 0, 0] }\nto = { at = [190, 0, 40] }\ntolerance = 1\n");
  BOOST_TEST(slope_of(result, "Frame/parallelism") == 170.0 / 220, tolerance(1e-4));
}

// Its outlines are seen along the view's z, and compared by the points of their letters.
BOOST_AUTO_TEST_CASE(no_callout_lies_over_another_in_the_saved_view) {
  Design design{"crowded"};
  design.add("Base", drilled(-15, 0, 5));
  design.add("Top", drilled(0, 10, 6.6));
  add_screws(design, "Screw M6", 6, 10);
  const Modelled modelled(design);
  const Result result = modelled.result(
      through(5, 6.6) + "[[requirement]]\nfrom = { at = [0, 0, -15] }\nto = { at = [0, 0, 10] }\ntolerance = 0.1\n");
  std::vector<Callout> callouts;
  for (const DimensionResult& dimension : result.dimensions) extend(callouts, callouts_of(dimension));
  callouts = with_datum_symbols(modelled.assembly(), callouts);
  const std::vector<DrawnCallout> drawn = draw_callouts(modelled.assembly(), callouts, {});
  for (std::size_t i = 0; i < drawn.size(); ++i) {
    const Vec3 sight = saved_view(modelled.assembly(), callouts[i].dimension.part).z;
    for (std::size_t k = 0; k < i; ++k) {
      double nearest = Box::far;
      for (const Polyline& a :
           callouts[k].dimension.part == callouts[i].dimension.part ? drawn[i].letters : std::vector<Polyline>()) {
        for (const Polyline& b : drawn[k].letters) nearest = std::min(nearest, norm(across(a[0] - b[0], sight)));
      }
      BOOST_TEST(nearest > 0.25 * drawn[i].text_height, drawn[i].text << " and " << drawn[k].text);
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace tolsmith::test
