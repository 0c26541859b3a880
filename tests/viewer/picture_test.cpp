#include "picture.hpp"

#include <algorithm>
#include <boost/test/unit_test.hpp>

#include "tolsmith/study/pipeline.hpp"

namespace tolsmith::viewer {
namespace {

struct Gearbox {
  Study study = read_study(SAMPLES "/gearbox.toml");
  Model model = *read_study_model(study);
  const Assembly& assembly = model.assembly();
  Result result = allocate(study, measure_stackups(study, model));
};

const Mark& mark_named(const Picture& picture, std::string_view name) {
  const auto found =
      std::find_if(picture.marks.begin(), picture.marks.end(), [&](const Mark& mark) { return mark.name == name; });
  BOOST_REQUIRE(found != picture.marks.end());
  return *found;
}

bool same(const Colour& a, const Colour& b) { return a.red == b.red && a.green == b.green && a.blue == b.blue; }

BOOST_FIXTURE_TEST_SUITE(picture, Gearbox)

// The end play runs along x through every part but the cover's screws and washers.
BOOST_AUTO_TEST_CASE(parts_outside_the_chain_are_ghosts) {
  const Picture picture = picture_of(assembly, result, {});
  const std::vector<std::string> chain{"Housing", "Cover", "Bearing 6204", "Shaft", "Spacer", "Gear"};
  for (std::size_t i = 0; i < assembly.instances.size(); ++i) {
    const bool in_chain = std::count(chain.begin(), chain.end(), assembly.part_of(i).name) > 0;
    BOOST_TEST((picture.looks[i] == (in_chain ? Look::in_chain : Look::ghost)), assembly.instances[i].name);
  }
}

// The gear is drawn 24 wide.
BOOST_AUTO_TEST_CASE(a_label_stands_midway_between_the_two_faces_that_it_colours) {
  const Picture picture = picture_of(assembly, result, {});
  const Mark& gear = mark_named(picture, "Gear");
  BOOST_TEST(gear.value.starts_with("24  ±"));
  BOOST_REQUIRE_EQUAL(gear.faces.size(), 2U);
  const auto level = [&](const InstanceFace& face) { return point_on_face(assembly, face.instance, face.face).x; };
  BOOST_TEST(std::abs(level(gear.faces[0]) - level(gear.faces[1])) == 24, boost::test_tools::tolerance(1e-9));
  BOOST_TEST(gear.anchor.x == (level(gear.faces[0]) + level(gear.faces[1])) / 2, boost::test_tools::tolerance(1e-9));
}

// The housing has by far the largest area. A bearing of ±0.5, twice in the chain, takes 1.2²·2·0.5² / 1² = 72 %.
BOOST_AUTO_TEST_CASE(the_darkest_colour_goes_to_the_dearest_or_to_the_largest_share) {
  study.parts[0].settings.tolerance = FixedTolerance{{-0.5, 0.5}};
  BOOST_REQUIRE_EQUAL(study.parts[0].name, "Bearing 6204");
  study.requirements[0].limits = {};
  study.requirements[0].tolerance = 1;
  result = allocate(study, measure_stackups(study, model));
  const Picture by_cost = picture_of(assembly, result, {}), by_share = picture_of(assembly, result, {Colouring::share});
  BOOST_TEST(same(mark_named(by_cost, "Housing").colour, scale_colour(1)));
  BOOST_TEST(same(mark_named(by_cost, "Bearing 6204").colour, fixed_colour));
  BOOST_TEST(same(mark_named(by_share, "Bearing 6204").colour, scale_colour(1)));
  BOOST_TEST(!same(mark_named(by_share, "Housing").colour, scale_colour(1)));
}

BOOST_AUTO_TEST_CASE(an_error_marks_the_instance_that_it_names_and_no_other) {
  const Picture picture = picture_of(assembly, Error(Fault::requirement, "undetermined", "It slides.", {"Spacer:2"}));
  for (std::size_t i = 0; i < assembly.instances.size(); ++i)
    BOOST_TEST((picture.looks[i] == Look::at_fault) == (assembly.instances[i].name == "Spacer:2"));
  BOOST_TEST(picture.caption.back().text == "It slides.");
}

BOOST_AUTO_TEST_CASE(an_error_is_captioned_with_its_place_reason_fix_and_warnings) {
  const Error error = Error(Fault::requirement, "undetermined", "It slides.")
                          .at("a.toml", 7)
                          .fixed_by({{"[[joint]]", "If it rests"}})
                          .after({{"surface-bodies", "One is left out."}});
  std::string caption;
  for (const CaptionLine& line : picture_of(assembly, error).caption) caption += line.text + '|';
  BOOST_TEST(caption ==
             "No result for a.toml:7|It slides.|If it rests, take the first fix.|Warning: One is left out.|");
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace
}  // namespace tolsmith::viewer
