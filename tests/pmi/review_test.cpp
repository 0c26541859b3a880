// Reviewing a model, and what annotated.step carries.
#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "drafter.hpp"
#include "tolsmith/geometry/annotation.hpp"
#include "tolsmith/geometry/step_file.hpp"

namespace tolsmith::test {
namespace {

namespace fs = std::filesystem;

const std::string end_gap(steps_gap);

Review own_review(const Model& model) { return review(model, carried_study(model)); }

Model allocated_again(const Model& model, const fs::path& folder) {
  const Study study = carried_study(model).value();
  return annotated(allocate(study, measure_stackups(study, model)), model, folder);
}

void check_round_trip(const Result& result, const Model& model) {
  const Review found = own_review(model);
  BOOST_TEST(found.passes());
  BOOST_TEST(warned(found.warnings, "pmi-not-counted") + warned(found.warnings, "pmi-not-understood") == "");
  BOOST_REQUIRE(found.today->dimensions.size() == result.dimensions.size());
  for (std::size_t i = 0; i < result.dimensions.size(); ++i) {
    BOOST_TEST(found.today->dimensions[i].id == result.dimensions[i].id);
    BOOST_TEST(found.today->dimensions[i].deviations.lower == result.dimensions[i].deviations.lower);
    BOOST_TEST(found.today->dimensions[i].deviations.upper == result.dimensions[i].deviations.upper);
  }
}

// As another program might save it: with every entity number n as 1000000 - n.
std::string renumbered(const std::string& text) {
  std::string result;
  bool quoted = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    result += text[i];
    quoted = quoted != (text[i] == '\'');
    if (quoted || text[i] != '#') continue;
    std::size_t digits = 0;
    result += std::to_string(1'000'000 - std::stoul(text.substr(i + 1, 12), &digits));
    i += digits;
  }
  return result;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(reviewing, *boost::unit_test::tolerance(1e-9))

BOOST_AUTO_TEST_CASE(allocated_values_come_back_and_pass_in_any_unit) {
  for (const char* unit : {"MM", "INCH", "M"}) {
    const Drafter cad(steps(), {.unit = unit});
    const Result result = cad.allocate(end_gap);
    const Model model = annotated(result, cad.model(), cad.folder.path() / "out");
    check_round_trip(result, model);
    BOOST_TEST(own_review(model).today->suggested_cost == result.suggested_cost);
    BOOST_TEST(own_review(model).saving.value() == 0.0);
  }
}

BOOST_AUTO_TEST_CASE(the_margin_the_cost_and_the_saving_follow_from_the_designers_values) {
  Drafter cad(bars({100, 100}));
  cad.deviations(cad.distance("Bar 1", {0, 9, 9}, {100, 9, 9}, {cad.nominal(100)}), -0.01, 0.01);
  const std::string length =
      "[[requirement]]\nfrom = { at = [0, 9, 9] }\nto = { at = [200, 9, 9] }\ntolerance = 0.1001\nstack = "
      "\"worst-case\"\n";
  const Review open = cad.review(length);
  BOOST_TEST((open.checks[0].outcome == Outcome::incomplete && !open.passes() && !open.saving));
  BOOST_TEST(open.today->dimensions[open.checks[0].untoleranced.at(0)].part == "Bar 2");

  cad.deviations(cad.distance("Bar 2", {0, 9, 9}, {100, 9, 9}, {cad.nominal(100)}), -0.07, 0.07);
  const Review found = cad.review(length);
  // Two like bars of 36 cm² share the tolerance equally.
  const auto cost = [](double tolerance) {
    return 0.0004 * 1.5 * 36 * std::pow(100, 0.55 / 3) / std::pow(tolerance, 0.55);
  };
  BOOST_TEST(found.passes());
  BOOST_TEST(found.checks[0].margin == 0.0201);
  BOOST_TEST(found.today->suggested_cost == cost(0.01) + cost(0.07));
  BOOST_TEST(found.saving.value() == cost(0.01) + cost(0.07) - 2 * cost(0.05));
}

BOOST_AUTO_TEST_CASE(a_mean_outside_the_limits_fails) {
  Drafter cad(steps());
  cad.deviations(cad.distance("Block", step_20, step_50, {cad.nominal(30)}), 0.4, 0.42);
  cad.deviations(cad.distance("Spacer", {20, 20, 30}, {45, 20, 30}, {cad.nominal(25)}), -0.05, 0.05);
  const Review found = cad.review(replaced(end_gap, "tolerance = 0.2", "min = 4.8\nmax = 5.2"));
  BOOST_TEST((found.checks[0].outcome == Outcome::fail));
  BOOST_TEST(found.checks[0].margin == 5.2 - 5.41 - 0.06);
  BOOST_TEST(found.today->dimensions[found.checks[0].culprits.at(0)].part == "Block");
}

BOOST_AUTO_TEST_CASE(the_loosened_dimension_is_blamed_although_another_is_wider) {
  Drafter cad(steps());
  cad.deviations(cad.distance("Block", step_20, step_50, {cad.nominal(30)}), -0.1795, 0.1795);
  const Model model = annotated(cad.allocate(end_gap), cad.model(), cad.folder.path() / "out");
  const std::string text = replaced(model.files()[0]->text(), "LENGTH_MEASURE(0.02)", "LENGTH_MEASURE(0.04)");
  const Review found = own_review(read_model(cad.folder.write("elsewhere/renamed.stp", text)));
  BOOST_TEST((found.checks[0].outcome == Outcome::fail));
  BOOST_TEST(found.checks[0].margin == 0.2 - 0.1795 - 0.03);
  BOOST_REQUIRE(found.checks[0].culprits.size() == 1);
  BOOST_TEST(says(found.checks[0].finding, "Spacer/length 25"));
}

BOOST_AUTO_TEST_CASE(baselines_that_the_designer_adds_later_govern_an_earlier_suggestion) {
  Drafter cad(steps());
  const Result before = cad.allocate(end_gap);
  cad.deviations(cad.distance("Block", back, step_20, {cad.nominal(20)}), -0.3, 0.3);
  cad.deviations(cad.distance("Block", back, step_50, {cad.nominal(50)}), -0.3, 0.3);
  const Review found = own_review(annotated(before, cad.model(), cad.folder.path() / "out"));
  BOOST_TEST(!found.passes());
  BOOST_TEST(found.today->requirements[0].stack_up == 0.6 + sized(before, 25).suggested);
  BOOST_TEST(says(warned(found.warnings, "pmi-not-counted"), "the suggested"));
}

BOOST_AUTO_TEST_CASE(a_pass_far_from_the_nominal_says_so) {
  Drafter cad(steps());
  cad.deviations(cad.distance("Block", step_20, step_50, {cad.nominal(30)}), 0.95, 1.05);
  const Review found = own_review(annotated(cad.allocate(end_gap), cad.model(), cad.folder.path() / "out"));
  BOOST_TEST(says(found.verdict, "(6, not 5)"), found.verdict);
}

BOOST_AUTO_TEST_CASE(released_baselines_and_direct_dimensions_survive_the_round_trip) {
  Drafter cad(steps());
  const std::string direct =
      fmt::format("[[dimension]]\nname = \"{}\"\nrelease = true\n", sized(cad.allocate(end_gap), 30).id);
  cad.deviations(cad.distance("Block", back, step_20, {cad.nominal(20)}), -0.01, 0.01);
  cad.deviations(cad.distance("Block", back, step_50, {cad.nominal(50)}), -0.02, 0.01);
  for (const std::string& settings : {std::string(), std::string("release = true\n"), direct}) {
    const Result result = cad.allocate(settings + end_gap);
    BOOST_TEST(result.dimensions.size() == (settings == direct ? 2 : 3));
    check_round_trip(result, annotated(result, cad.model(), cad.folder.path() / "out"));
  }
}

BOOST_AUTO_TEST_CASE(typed_dimensions_overridden_nominals_a_cost_model_and_odd_text_travel_with_the_model) {
  const Drafter cad(steps());
  const fs::path shop = cad.folder.write("shop.toml", "beta = 0.002\n[material]\nunobtainium = 7\n");
  const std::string name = "it's, (a'); /* #1=\\\\X2\\\\ */ " + std::string(390, 'x') + "间隙 ⌀ 𝛿 间隙 ⌀ 𝛿 间隙 ⌀ 𝛿";
  const Result result = cad.allocate(fmt::format(R"(cost_model = "shop.toml"
material = "unobtainium"
[[dimension]]
name = "shim"
nominal = 2
area = 3
feature = "plane"
[[dimension]]
name = "spacer"
from = {{ at = [20, 20, 30], part = "Spacer" }}
to = {{ at = [45, 20, 30] }}
nominal = 28
[[requirement]]
name = "{}"
formula = "spacer + shim"
tolerance = 0.1
)",
                                                 name));
  const Model model = annotated(result, cad.model(), cad.folder.path() / "out");
  fs::remove(shop);
  check_round_trip(result, model);
  BOOST_TEST(own_review(model).today->suggested_cost == result.suggested_cost);
  BOOST_TEST(carried_study(model)->requirements[0].name == result.requirements[0].name);
  const std::string& text = model.files()[0]->text();
  BOOST_TEST(!says(text, cad.folder.path().string()));
  BOOST_TEST(std::all_of(text.begin(), text.end(), [](unsigned char c) { return c < 0x80; }));
}

BOOST_AUTO_TEST_CASE(allocating_again_gives_the_same_bytes_and_keeps_the_designers) {
  Drafter cad(steps());
  cad.deviations(cad.distance("Block", step_20, step_50, {cad.nominal(30)}), -0.05, 0.05);
  const Model original = cad.model();
  const Model first = annotated(cad.allocate(end_gap), original, cad.folder.path() / "first");
  BOOST_TEST((allocated_again(first, cad.folder.path() / "second").files()[0]->text() == first.files()[0]->text()));

  const Study looser = cad.study(replaced(end_gap, "0.2", "0.3"));
  const Model over = annotated(allocate(looser, measure_stackups(looser, first)), first, cad.folder.path() / "over");
  const Model fresh =
      annotated(allocate(looser, measure_stackups(looser, original)), original, cad.folder.path() / "fresh");
  BOOST_TEST((over.files()[0]->text() == fresh.files()[0]->text()));
  BOOST_TEST(read_pmi(over).items.size() == 2);
}

BOOST_AUTO_TEST_CASE(suggestions_are_known_after_renumbering_and_what_others_use_stays) {
  const Drafter cad(fit());
  const Result result = cad.allocate(R"([[requirement]]
kind = "clearance"
from = { at = [20, 20, 0], part = "Ring" }
to = { at = [20, 20, 0], part = "Shaft" }
tolerance = 0.02
)");
  const StepFile file = *annotated(result, cad.model(), cad.folder.path() / "first").files()[0];
  const auto with = [&](const std::string& more) {
    const std::string text = renumbered(std::string(file.text()).insert(file.data_end(), more));
    return allocated_again(read_model(cad.folder.write("saved.step", text)), cad.folder.path() / "second");
  };
  const Model plain = with("");
  for (const std::string& type : file.types())
    BOOST_TEST(plain.files()[0]->of_type(type).size() == file.of_type(type).size(), type);

  const Model added =
      with(fmt::format("#900000=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.1),#{});\n#900001=CYLINDRICITY_TOLERANCE('','"
                       "',#900000,#{});\n",
                       cad.millimetre, file.of_type("SHAPE_ASPECT").at(0)));
  const Pmi pmi = read_pmi(added);
  BOOST_TEST(added.files()[0]->missing().empty());
  BOOST_REQUIRE(pmi.items.size() == 3);
  BOOST_TEST((pmi.items[2].kind == "cylindricity" && !pmi.items[2].from.faces.empty()));
}

BOOST_AUTO_TEST_CASE(an_assembly_of_several_files_can_be_moved_reviewed_and_allocated_again) {
  const Scratch folder;
  write_step(steps(), folder.path() / "top.step", {.external_parts = true});
  const Study study = parse_study("model = \"top.step\"\n" + end_gap, folder.path() / "study.toml");
  const Model model = read_study_model(study).value();
  const Result result = allocate(study, measure_stackups(study, model));
  annotated(result, model, folder.path() / "out");
  const Scratch far;
  fs::copy(folder.path() / "out", far.path(), fs::copy_options::recursive);
  const Model moved = read_model(far.path() / "annotated.step"), again = allocated_again(moved, far.path() / "again");
  check_round_trip(result, moved);
  BOOST_REQUIRE((moved.files().size() == 3 && again.files().size() == 3));
  for (std::size_t i = 0; i < 3; ++i) BOOST_TEST((again.files()[i]->text() == moved.files()[i]->text()));
}

BOOST_AUTO_TEST_CASE(a_damaged_or_later_study_is_refused_but_a_studys_own_file_stands_in) {
  const Drafter cad(steps());
  const std::string text = annotated(cad.allocate(end_gap), cad.model(), cad.folder.path() / "out").files()[0]->text();
  for (const auto& [from, to, why] : {std::tuple("'format','1'", "'format','2'", "later format"),
                                      {"'study, 1 of 1'", "'study, 1 of 2'", "damaged"}}) {
    const Model model = read_model(cad.folder.write("changed.step", replaced(text, from, to)));
    BOOST_TEST(says(refusal_of([&] { carried_study(model); }).what(), why));
    BOOST_TEST(review(model, cad.study(end_gap)).passes());
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace tolsmith::test
