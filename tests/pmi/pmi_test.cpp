// Reading PMI. The expected values are those that each test writes, or NIST's for its own models.
#include <fmt/format.h>

#include <algorithm>
#include <random>
#include <set>

#include "drafter.hpp"
#include "tolsmith/geometry/step_file.hpp"

namespace tolsmith::test {
namespace {

constexpr Vec3 on_fit{20, 20, 0};

std::multiset<std::string> texts_of(const Pmi& pmi, double unit = 1) {
  std::multiset<std::string> texts;
  for (const PmiItem& item : pmi.items) {
    if (item.problem.empty()) texts.insert(item.kind + " " + value_text(item, unit));
  }
  return texts;
}

Model nist(const char* name) { return read_model(shared("models/nist") / name); }

}  // namespace

BOOST_AUTO_TEST_SUITE(reading_pmi)

BOOST_AUTO_TEST_CASE(nist_ctc_01_has_its_published_pmi, *needs_shared()) {
  const Pmi pmi = read_pmi(nist("nist_ctc_01_asme1_ap242-e1.stp"));
  const std::multiset<std::string> published{
      "diameter Ø20 +0.05/-0.1",  "diameter Ø20 +0.1/-0.05",  "diameter Ø25 ±0.15",
      "diameter Ø35 ±0.2",        "diameter Ø35 ±0.2",        "diameter Ø35 0/-0.2",
      "diameter Ø35 +0.2/0",      "angle 60° ±0.5°",          "flatness 0.2",
      "position 0.75 to A|B|C",   "position 0.75 to A|B|C",   "surface profile 1.25 to A|B|C",
      "surface profile 0.5 to A", "perpendicularity 1.5 to A"};
  BOOST_TEST(texts_of(pmi) == published, boost::test_tools::per_element());
}

BOOST_AUTO_TEST_CASE(nist_inches_and_classes_are_read, *needs_shared()) {
  for (const char* name : {"nist_ftc_07_asme1_ap242-e2.stp", "nist_stc_07_asme1_ap242-e3.stp"}) {
    const auto texts = texts_of(read_pmi(nist(name)), 25.4);
    BOOST_TEST(texts.contains("diameter Ø0.25 +0.003/0"));
    BOOST_TEST(texts.contains("diameter Ø0.5938 +0.012/-0.002"));  // drawn as .594
  }
  // ISO 286-2: G6 over 3 up to 6 mm is +12/+4 µm.
  BOOST_TEST(texts_of(read_pmi(nist("nist_ftc_10_asme1_ap242-e2.stp"))).count("diameter Ø3.5 G6 (+0.012/+0.004)") == 3);
}

BOOST_AUTO_TEST_CASE(nist_diameters_are_tied_to_cylinders_of_that_size, *needs_shared()) {
  for (const char* name :
       {"nist_ctc_01_asme1_ap242-e1.stp", "nist_ftc_07_asme1_ap242-e2.stp", "nist_stc_07_asme1_ap242-e3.stp"}) {
    const Model model = nist(name);
    std::size_t tied = 0;
    for (const PmiItem& item : read_pmi(model).items) {
      if (item.kind != "diameter" || !item.nominal) continue;
      const auto fits = [&](std::size_t face) {
        return std::abs(2 * model.assembly().parts[*item.part].faces[face].surface.radius - *item.nominal) < 0.013;
      };
      BOOST_TEST(std::any_of(item.from.faces.begin(), item.from.faces.end(), fits), name << " #" << item.entity);
      ++tied;
    }
    BOOST_TEST(tied >= 7);
  }
}

BOOST_AUTO_TEST_CASE(every_form_of_tolerance_gives_signed_deviations) {
  Drafter cad(fit());
  const auto shaft = [&](const std::vector<EntityId>& values) {
    return cad.size("Shaft", {on_fit}, "diameter", values);
  };
  cad.deviations(shaft({cad.nominal(40)}), 0.1, 0.3);
  cad.deviations(shaft({cad.nominal(40)}), -0.3, -0.1);
  shaft({cad.length(39.95, "lower limit"), cad.length(40.15, "upper limit")});
  shaft({cad.nominal(40), cad.length(40.01, "lower limit"), cad.length(40.03, "upper limit")});
  cad.fit(shaft({cad.nominal(40)}), "'g6','shaft','',''");
  cad.fit(shaft({cad.nominal(40)}), "'P','shaft','6',''");
  cad.fit(shaft({cad.nominal(40)}), "'H','hole','IT7',''");
  shaft({cad.nominal(40), cad.note("theoretical")});
  const EntityId mixed = shaft({cad.nominal(40)});
  cad.unit = cad.inch;
  cad.deviations(mixed, -0.001, 0.002);
  // The classes are those of ISO 286-2 for 30 to 50 mm.
  const std::multiset<std::string> written{"diameter Ø40 +0.3/+0.1",
                                           "diameter Ø40 -0.1/-0.3",
                                           "diameter Ø40.05 ±0.1",
                                           "diameter Ø40 +0.03/+0.01",
                                           "diameter Ø40 g6 (-0.009/-0.025)",
                                           "diameter Ø40 p6 (+0.042/+0.026)",
                                           "diameter Ø40 H7 (+0.025/0)",
                                           "diameter Ø40 basic",
                                           "diameter Ø40 +0.0508/-0.0254"};
  const Pmi pmi = read_pmi(cad.model());
  BOOST_TEST(texts_of(pmi) == written, boost::test_tools::per_element());
  BOOST_TEST(pmi.items[0].part_name == "Shaft");
  BOOST_TEST(pmi.unread.empty());
}

BOOST_AUTO_TEST_CASE(broken_and_unknown_pmi_is_named_and_the_geometry_stays) {
  Drafter cad(fit());
  const auto shaft = [&] { return cad.size("Shaft", {on_fit}, "diameter", {cad.nominal(40)}); };
  cad.deviations(shaft(), 0.1, -0.1);
  cad.add(fmt::format("PLUS_MINUS_TOLERANCE(#999999,#{})", shaft()));
  cad.fit(shaft(), "'Q7','hole','',''");
  cad.size("Shaft", {on_fit}, "diameter", {cad.length(40.1, "upper limit")});
  cad.add("FLATNESS_TOLERANCE('','',$,#999998)");
  const EntityId loop = cad.aspect("Shaft", {on_fit});
  cad.add(fmt::format("SHAPE_ASPECT_RELATIONSHIP('','',#{0},#{0})", loop));
  cad.zone("WAVINESS", 0.1, loop);
  cad.add("PLUS_MINUS_TOLERANCE($,$)");
  const EntityId no_unit = shaft();
  cad.unit = 999997;
  cad.deviations(no_unit, -0.1, 0.1);

  const Model model = cad.model();
  const Pmi pmi = read_pmi(model);
  BOOST_TEST(model.assembly().parts.size() == 2);
  BOOST_TEST(pmi.items.size() == 6);
  for (const PmiItem& item : pmi.items) BOOST_TEST(!item.problem.empty(), "#" << item.entity);
  std::set<std::string> types;
  for (const UnreadPmi& unread : pmi.unread) types.insert(unread.type);
  BOOST_TEST(types == (std::set<std::string>{"GEOMETRIC_TOLERANCE", "PLUS_MINUS_TOLERANCE", "WAVINESS_TOLERANCE"}),
             boost::test_tools::per_element());
}

BOOST_AUTO_TEST_CASE(pmi_with_any_reference_misdirected_never_stops_an_allocation) {
  Drafter cad(steps());
  const std::size_t start = cad.text().rfind("ENDSEC");
  cad.deviations(cad.distance("Block", back, step_20, {cad.nominal(20)}), -0.01, 0.01);
  cad.deviations(cad.distance("Block", back, step_50, {cad.nominal(50)}), -0.01, 0.01);
  cad.zone("POSITION", 0.02, cad.aspect("Block", {step_50}), {cad.datum("Block", back, "A")});
  const std::string sound = cad.text();
  const EntityId highest = cad.model().files()[0]->highest_id();
  const Study study = cad.study(steps_gap);
  std::mt19937 random(5);
  std::size_t allocated = 0;
  for (std::size_t at = sound.find('#', start); at != std::string::npos; at = sound.find('#', at + 1)) {
    if (sound[at - 1] == '\n') continue;
    std::string text = sound;
    text.replace(at + 1, text.find_first_of(",)", at) - at - 1, std::to_string(highest + 3 - random() % 50));
    const Model model = read_model(cad.folder.write("drawn.step", text));
    const std::string code = refusal_of([&] { allocate(study, measure_stackups(study, model)); }).code();
    BOOST_TEST((code == "none" || code == "infeasible"), code);  // a deviation may have become a nominal size
    allocated += code == "none" ? 1 : 0;
  }
  BOOST_TEST(allocated > 40);
}

BOOST_AUTO_TEST_CASE(a_file_without_solids_has_its_pmi_listed) {
  Drafter cad(fit());
  cad.deviations(cad.size("Shaft", {on_fit}, "diameter", {cad.nominal(40)}), -0.1, 0.1);
  const Error refusal(Fault::input, "no-solids", "tessellated only");
  const Review found = review_without_solids(cad.folder.write("mesh.step", cad.text()), refusal);
  BOOST_TEST(texts_of(found.pmi).contains("diameter Ø40 ±0.1"));
  BOOST_TEST(says(warned(found.warnings, "no-solids"), "tessellated only"));
  BOOST_TEST(refusal_of([&] { review_without_solids(cad.folder.path() / "plain.step", refusal); }).code() ==
             "no-solids");
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace tolsmith::test
