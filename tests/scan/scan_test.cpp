// Expected gaps and fits are those that each test builds; expected tolerances follow the rules in docs/scan.md.
#include "geometry/fixture.hpp"
#include "tolsmith/scan/job.hpp"
#include "tolsmith/study/pipeline.hpp"

namespace tolsmith::test {
namespace {

// A slider in a slot, pushed against one wall.
Design slot(double gap, const std::string& name = "Slider") {
  Design design{"slot"};
  design.add("Guide", block({-5, 0, -5}, {25 + gap, 40, 10}) - block({0, -1, 0}, {20 + gap, 41, 11}));
  return design.add(name, block({}, {20, 40, 10}));
}

std::vector<std::string> names_of(const Scan& found) {
  std::vector<std::string> names;
  names.reserve(found.ranked.size());
  for (const ScanFinding& finding : found.ranked) names.push_back(finding.measure.name);
  return names;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(scanning, *boost::unit_test::tolerance(1e-6))

BOOST_AUTO_TEST_CASE(the_end_play_comes_first_and_the_screws_last_in_any_pose) {
  const Design design = gearbox();
  const Model model = model_of(design);
  const Scan found = scan(model, {});
  BOOST_TEST(found.ranked.at(0).nominal == 0.2);
  BOOST_TEST(found.ranked.at(0).inputs.size() == 8U);
  BOOST_TEST(found.ranked.at(1).measure.name == "fit Bearing 6204 in Housing");
  BOOST_TEST(found.ranked.at(1).count == 2U);
  BOOST_TEST(has(found.ranked.back().measure.name, "Screw"));
  BOOST_TEST(found.ranked.back().count == 4U);
  BOOST_TEST(found.undetermined.empty());
  BOOST_TEST(found.bought.size() == 2U);

  std::mt19937 random(8);
  const Scan turned = scan(model_of(moved(design, random_pose(random)), {.unit = "INCH"}), {});
  BOOST_TEST(names_of(turned) == names_of(found), boost::test_tools::per_element());
}

BOOST_AUTO_TEST_CASE(bought_parts_are_known_by_shape_or_name_and_their_housings_are_not) {
  Design design{"shelf"};
  const std::vector<std::pair<std::string, Solid>> parts{{"A", tube({}, z_axis, 22, 8, 7)},  // a 608
                                                         {"B", tube({}, z_axis, 12, 6.4, 1.6)},
                                                         {"C", gearbox().components.back().solid},
                                                         {"Zylinderschraube", rod({}, z_axis, 5, 20)},
                                                         {"needleBearing_3", tube({}, z_axis, 23, 8, 7)},
                                                         {"Bearing housing", tube({}, z_axis, 50, 22, 9)},
                                                         {"Lead screw", rod({}, z_axis, 12, 200)},
                                                         {"Walnut", tube({}, z_axis, 22, 8, 7.5)}};
  for (const auto& [name, solid] : parts)
    design.add(name, solid, {placed_at({100.0 * design.components.size(), 0, 0})});
  std::string kinds(parts.size(), '-');
  for (const BoughtPart& part : scan(model_of(design), {}).bought)
    kinds[part.part] = part.kind == BoughtKind::bearing ? 'b' : 'f';
  BOOST_TEST(kinds == "bfffb---");
}

BOOST_AUTO_TEST_CASE(gaps_are_found_up_to_the_reach_and_get_a_third_of_themselves) {
  BOOST_TEST(*propose_study(model_of(slot(3)), {}).ranked.at(0).requirement.tolerance == 0.5);
  BOOST_TEST(*propose_study(model_of(slot(0.3)), {}).ranked.at(0).requirement.tolerance == 0.1);
  BOOST_TEST(*propose_study(model_of(slot(0.254)), {.units = Units::inch}).ranked.at(0).requirement.tolerance == 0.003);
  const Model wide = model_of(slot(3.1));
  BOOST_TEST(propose_study(wide, {}).ranked.empty());
  BOOST_TEST(propose_study(wide, {.max_gap = 4}).ranked.size() == 1U);
  // ISO 286 at 40 mm: IT7 is 25 µm and IT6 16 µm, so H7/h6 is ±20.5 µm, and the next round figure takes that in.
  BOOST_TEST(*propose_study(model_of(fit()), {}).ranked.at(0).requirement.tolerance == 0.03);
}

BOOST_AUTO_TEST_CASE(a_slots_two_gaps_are_one_float_and_with_no_room_it_is_a_closed_loop) {
  Design design = slot(0.4);
  design.components[1].places = {placed_at({0.1, 0, 0})};
  const Scan loose = propose_study(model_of(design), {}).scan;
  BOOST_TEST(loose.undetermined.empty());
  BOOST_TEST_REQUIRE(loose.ranked.size() == 1U);
  BOOST_TEST((loose.ranked[0].kind == FindingKind::end_float));
  BOOST_TEST(loose.ranked[0].nominal == 0.4, boost::test_tools::tolerance(1e-9));
  BOOST_TEST(loose.ranked[0].count == 1U);

  const Scan tight = propose_study(model_of(slot(0)), {}).scan;
  BOOST_TEST_REQUIRE(tight.ranked.size() == 1U);
  BOOST_TEST((tight.ranked[0].kind == FindingKind::closed_loop));
  BOOST_TEST(tight.ranked[0].inputs.size() == 2U);
}

BOOST_AUTO_TEST_CASE(an_undetermined_gap_is_listed_apart_with_its_reason) {
  Design design{"open"};
  design.add("Guide", block({-5, 0, -5}, {40, 20, 10}) - block({}, {40, 20, 10}))
      .add("Slider", block({0.1, 0, 0}, {20, 20, 10}));
  const Proposal proposal = propose_study(model_of(design), {});
  BOOST_TEST(proposal.ranked.empty());
  BOOST_TEST(proposal.undetermined.size() == 1U);
  BOOST_TEST(has(to_toml(proposal), "# Gap 0.1 mm: Slider can slide along X relative to Guide."));
}

BOOST_AUTO_TEST_CASE(the_study_runs_as_it_is_whatever_the_parts_are_called_and_an_edited_one_is_kept) {
  const Scratch scratch;
  const std::string name = "a\" ] # \\ [[joint]] =1+1 ü";
  write_step(slot(0.6, name), scratch.path() / "slot.STP");
  const JobOptions options{.folder = scratch.path(), .scan = {.units = Units::inch}};
  const Job job = open_job(scratch.path() / "slot.STP", options);
  const Study saved = read_study(scratch.write(job.new_study->name, job.new_study->text));
  const Result result = allocate(saved, measure_stackups(saved, read_study_model(saved)));
  BOOST_TEST(result.requirements.at(0).nominal == 0.6 / 25.4);
  BOOST_TEST(result.requirements.at(0).assumed);
  BOOST_TEST(result.dimensions.at(1).part == name);

  BOOST_TEST(open_job(scratch.path() / "slot.STP", options).new_study->name == "study.toml");
  scratch.write("study.toml", job.new_study->text + "# mine\n");
  BOOST_TEST(open_job(scratch.path() / "slot.STP", options).new_study->name == "study-2.toml");
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace tolsmith::test
