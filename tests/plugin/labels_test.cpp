// Labels and short names. Each expected label is what a drawing of the part beside it would call that dimension.
#include "tolsmith/present/labels.hpp"

#include "modelled.hpp"
#include "tolsmith/study/render.hpp"

namespace tolsmith::test {
namespace {

using namespace samples;

// A part that is drawn along Z, and read back both as drawn and askew.
class Labelled {
 public:
  explicit Labelled(const Solid& solid) {
    Design design{"labelled"};
    design.add("Square", solid).add("Askew", transformed(solid, poses_[1]));
    const Scratch folder;
    write_step(design, folder.path() / "m.step");
    assembly_ = read_model(folder.path() / "m.step").assembly();
  }

  // Between the flats at those heights.
  std::string length(double from, double to) const {
    return label([&](std::size_t part) {
      return PartDimension{.nominal = to - from, .from = {flat(part, from)}, .to = {flat(part, to)}};
    });
  }

  std::string diameter(double size) const {
    return label([&](std::size_t part) {
      const auto is_it = [&](const Surface& surface) { return std::abs(2 * surface.radius - size) < 1e-4; };
      return PartDimension{.kind = DimensionKind::diameter, .nominal = size, .from = {feature(part, is_it)}};
    });
  }

  std::size_t flat(std::size_t part, double z) const {
    return feature(part, [&](const Surface& surface) {
      const Surface drawn = surface.placed(poses_[part].inverse());
      return drawn.kind == SurfaceKind::plane && std::abs(drawn.axis.z) > 0.999 && std::abs(drawn.origin.z - z) < 1e-4;
    });
  }

  const Assembly& assembly() const { return assembly_; }

 private:
  template <class Test>
  std::size_t feature(std::size_t part, const Test& is_it) const {
    const std::vector<Feature>& all = assembly_.parts[part].features;
    const auto found = std::find_if(all.begin(), all.end(), [&](const Feature& each) { return is_it(each.surface); });
    BOOST_TEST_REQUIRE((found != all.end()));
    return found - all.begin();
  }

  template <class Make>
  std::string label(const Make& make) const {
    PartDimension askew = make(1);
    askew.part = 1;
    if (!askew.to.empty()) std::swap(askew.from, askew.to);
    std::string square = dimension_label(assembly_, make(0), {});
    BOOST_TEST(dimension_label(assembly_, askew, {}) == square);
    return square;
  }

  std::array<Pose, 2> poses_{Pose{}, moved_by({0.4, -0.9, 0.7}, {30, -12, 55})};
  Assembly assembly_;
};

Solid upright(double z, double diameter, double length) { return rod({0, 0, z}, z_axis, diameter, length); }

std::vector<std::string> shortened_names(std::vector<std::string> names) {
  Result result;
  result.requirements.emplace_back().route = Route{.instance_names = names};
  for (std::string& name : names) name = with_short_names(name, short_names(result));
  return names;
}

BOOST_AUTO_TEST_SUITE(labels)

BOOST_AUTO_TEST_CASE(a_shaft_has_shoulders_and_grooves_despite_fillets_and_chamfers) {
  const Solid fillet = upright(5, 22, 1) - torus({0, 0, 6}, z_axis, 22, 2);
  const Solid grooves = tube({0, 0, 40}, z_axis, 30, 18, 2) + tube({0, 0, 60}, z_axis, 30, 18, 2);
  const Labelled shaft(upright(0, 40, 5) + fillet + upright(5, 20, 74) + taper({0, 0, 79}, z_axis, 20, 18, 1) -
                       grooves);
  BOOST_TEST(shaft.length(0, 80) == "overall length");
  BOOST_TEST(shaft.length(0, 5) == "flange thickness");
  BOOST_TEST(shaft.length(5, 80) == "end to shoulder");
  BOOST_TEST(shaft.length(5, 42) == "shoulder to groove");
  BOOST_TEST(shaft.length(40, 42) == "groove width");
  BOOST_TEST(shaft.length(40, 62) == "groove to groove");
  BOOST_TEST(shaft.diameter(40) == "outside diameter");
  BOOST_TEST(shaft.diameter(20) == "shaft diameter");

  const auto groove = [&](const char* id, double z) {
    return PartDimension{.id = id, .nominal = 2, .from = {shaft.flat(0, z)}, .to = {shaft.flat(0, z + 2)}};
  };
  const std::vector both{groove("a", 40), groove("b", 60)};
  BOOST_TEST(dimension_label(shaft.assembly(), both[0], both) == "groove width");
  BOOST_TEST(dimension_label(shaft.assembly(), both[1], both) == "groove width #2");
}

BOOST_AUTO_TEST_CASE(a_depth_is_measured_from_the_mouth_of_its_bore) {
  const Solid bore = upright(4, 40, 30) + taper({0, 0, 19}, z_axis, 40, 42, 1);
  const Labelled cup(upright(0, 80, 20) - bore - rod({30, 0, -1}, z_axis, 5, 30) - rod({30, 0, 14}, z_axis, 9, 30));
  BOOST_TEST(cup.length(4, 20) == "bore depth");
  BOOST_TEST(cup.length(14, 20) == "counterbore depth");
  BOOST_TEST(cup.length(0, 14) == "face to bore step");
  BOOST_TEST(cup.length(4, 14) == "bore step to bore floor");
  BOOST_TEST(cup.length(0, 20) == "overall width");
  BOOST_TEST(cup.diameter(40) == "bore");
  BOOST_TEST(cup.diameter(5) == "hole diameter");
}

BOOST_AUTO_TEST_CASE(flats_make_a_slot_or_a_wall_only_where_they_lie_across_from_each_other) {
  const Solid cuts = block({-1, -1, 5}, {30, 61, 9}) + block({70, -1, 11}, {101, 61, 15});
  const Labelled bar(block({0, 0, 0}, {100, 60, 20}) - cuts);
  BOOST_TEST(bar.length(5, 9) == "slot width");
  BOOST_TEST(bar.length(5, 15) == "inside width");
  BOOST_TEST(bar.length(9, 11) == "face to face");
  BOOST_TEST(Labelled(tube({0, 0, 0}, z_axis, 20, 10, 2)).length(0, 2) == "thickness");
  BOOST_TEST(Labelled(block({0, 0, 0}, {60, 40, 12}) - block({30, -1, 8}, {61, 41, 13})).length(8, 12) ==
             "step height");
}

BOOST_AUTO_TEST_CASE(a_length_that_a_dome_or_a_point_passes_is_not_overall) {
  BOOST_TEST(Labelled(upright(0, 20, 50) + ball({0, 0, 50}, 8)).length(0, 50) != "overall length");
  BOOST_TEST(Labelled(upright(0, 20, 50) + taper({0, 0, 50}, z_axis, 8, 0, 5)).length(0, 50) != "overall length");
}

BOOST_AUTO_TEST_CASE(labels_and_short_names_are_shown_and_the_data_keeps_the_full_names) {
  const std::string base = "07_01_02-base_plate_Standard";
  Design design{"pegged"};
  design.add(base, block({0, 0, 0}, {60, 30, 10}) - rod({20, 15, -1}, z_axis, 10.2, 12));
  design.add("Peg", rod({20, 15, 0}, z_axis, 10, 20));
  const Result result =
      Modelled(design).result("[[requirement]]\nname = \"gap Peg to " + base +
                              "\"\nfrom = { at = [0, 15, 5] }\nto = { at = [25, 15, 15] }\ntolerance = 0.8\n");
  BOOST_TEST(sized(result, base, 20).label == "face to hole");
  BOOST_TEST(sized(result, "Peg", 0).label == "play in " + base);
  const auto has = [](const std::string& text, const std::string& part) { return text.find(part) != text.npos; };
  BOOST_TEST(has(to_terminal(result, {}), "gap Peg to base_plate:"));
  BOOST_TEST(has(to_terminal(result, {}), "play in base_plate "));
  BOOST_TEST(has(to_terminal(result, {.details = true}), "gap Peg to " + base));
  BOOST_TEST(has(to_terminal(result, {.details = true}), "face to hole (faces "));
  BOOST_TEST(has(to_json(result), "\"label\": \"face to hole\""));
  BOOST_TEST(has(to_csv(result), ",face to hole,"));
}

BOOST_AUTO_TEST_CASE(long_names_are_shortened_and_stay_different) {
  using Names = std::vector<std::string>;
  const auto check = [](const Names& names, const Names& expected) {
    BOOST_TEST(shortened_names(names) == expected, boost::test_tools::per_element());
  };
  check({"Cover v2", "Washer:3"}, {"Cover v2", "Washer:3"});
  check({"PAN HEAD SCREW M6 x 30_BS EN ISO 1580 - M6 x 30 - 30C:2", "Cover v2.step"},
        {"PAN HEAD SCREW M6 x 30:2", "Cover"});
  check({"Cover v2", "Cover v3", "01_01_09-cylinder_screw_M5x25-DIN912"},
        {"Cover v2", "Cover v3", "cylinder_screw_M5x25…"});
  check({"Hydraulic press frame/ram", "Hydraulic press frame/anvil", "Hydraulic press frame/guide"},
        {"ram", "anvil", "guide"});
  check({"Output shaft/Output shaft key"}, {"Output shaft key"});
  check({"hexagon socket head cap screw M6x20", "hexagon socket head cap screw M6x25"},
        {"hexagon socket head…M6x20", "hexagon socket head…M6x25"});
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace
}  // namespace tolsmith::test
