// Solids are healed only when needed. Nothing may differ from a read in which Open CASCADE heals them all.
#include <algorithm>
#include <nlohmann/json.hpp>
#include <numbers>

#include "contact/contact.hpp"
#include "geometry/step_text.hpp"
#include "tolsmith/scan/job.hpp"
#include "tolsmith/study/render.hpp"

namespace tolsmith::test {
namespace {

namespace fs = std::filesystem;

bool agree(double a, double b) { return std::abs(a - b) <= 1e-5 + 2e-4 * std::abs(b); }

bool same_face(const Face& a, const Face& b) {
  const Surface &own = a.surface, &other = b.surface;
  return a.entity == b.entity && a.feature == b.feature && own.kind == other.kind && own.hollow == other.hollow &&
         agree(own.radius, other.radius) && agree(a.area, b.area) &&
         (own.kind != SurfaceKind::plane || agree(dot(own.axis, other.axis), 1));
}

void check_same_faces(const Assembly& quick, const Assembly& healed) {
  BOOST_TEST(std::ranges::equal(quick.instances, healed.instances, {}, &Instance::name, &Instance::name));
  BOOST_TEST_REQUIRE(quick.parts.size() == healed.parts.size());
  for (std::size_t i = 0; i < quick.parts.size(); ++i)
    BOOST_TEST(std::ranges::equal(quick.parts[i].faces, healed.parts[i].faces, same_face), quick.parts[i].name);
}

bool same_contact(const Contact& a, const Contact& b) {
  return a.kind == b.kind && a.source == b.source && a.a == b.a && a.b == b.b && agree(a.gap, b.gap) &&
         agree(a.area, b.area) && agree(a.length, b.length);
}

// The scan and the allocation, or the refusal, with a path for each value.
nlohmann::json answers_for(const Model& model, const fs::path& path) {
  nlohmann::json all;
  try {
    ToleranceJob job(Study{.model = path}, model);
    all["scan"] = nlohmann::json::parse(to_json(job.scan()));
    job.adopt_scan();
    all["result"] = nlohmann::json::parse(to_json(job.allocate()));
  } catch (const Error& error) {
    all["refusal"] = error.what();
  }
  return all.flatten();
}

void check_same_answers(const nlohmann::json& quick, const nlohmann::json& healed) {
  BOOST_TEST(quick.size() == healed.size());
  for (const auto& entry : healed.items()) {
    const nlohmann::json own = quick.value(entry.key(), nlohmann::json()), &other = entry.value();
    const bool same = own.is_number() && other.is_number() ? agree(own, other) : own == other;
    if (!same) BOOST_ERROR(entry.key() << ": " << own << " and " << other);
  }
}

// False if both ways refuse it.
bool check_both_ways(const fs::path& path) {
  std::optional<Model> quick, healed;
  const Error refusal = error_of([&] { quick = read_model(path); });
  BOOST_TEST(refusal.what() == error_of([&] { healed = read_model(path, {Healing::at_once}); }).what());
  if (!quick || !healed) return false;
  check_same_faces(quick->assembly(), healed->assembly());
  BOOST_TEST(std::ranges::equal(find_contacts(quick->assembly(), 0.01), find_contacts(healed->assembly(), 0.01),
                                same_contact));
  check_same_answers(answers_for(*quick, path), answers_for(*healed, path));
  return true;
}

// As many exporters write it: each loop loses the edges that it runs along twice.
std::string without_seams(const StepFile& file) {
  std::string text = file.text();
  std::vector<EntityId> loops = file.of_type("EDGE_LOOP");
  std::ranges::reverse(loops);
  for (const EntityId loop : loops) {
    const std::vector<EntityId> uses = file.entity(loop)[1].references();
    const auto edge_of = [&](EntityId use) { return file.entity(use)[3].id; };
    std::string kept;
    for (const EntityId use : uses) {
      if (std::ranges::count(uses, edge_of(use), edge_of) == 1) kept += (kept.empty() ? "" : ",") + ref(use);
    }
    const auto [begin, end] = file.extent(loop);
    text.replace(begin, end - begin, ref(loop) + "=EDGE_LOOP('',(" + kept + "));");
  }
  return text;
}

Design curved_parts() {
  return Design{"curved"}
      .add("Hollow", block({0, 0, 0}, {20, 20, 20}) - ball({10, 10, 10}, 8))
      .add("Pin", rod({0, 0, 20}, z_axis, 10, 10) + taper({0, 0, 30}, z_axis, 10, 0, 8))
      .add("Ring", torus({50, 0, 0}, z_axis, 30, 6) - block({50, 0, -9}, {80, 30, 9}))
      .add("Sleeve", as_splines(tube({20, 10, 10}, x_axis, 16, 8, 5)));
}

}  // namespace

BOOST_AUTO_TEST_SUITE(healing)

BOOST_AUTO_TEST_CASE(every_shared_model_has_the_same_faces_contacts_and_results, *needs_shared()) {
  std::size_t compared = 0;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(shared(""))) {
    if (!entry.is_regular_file() || !is_step_path(entry.path())) continue;
    BOOST_TEST_CONTEXT(entry.path().string()) { compared += check_both_ways(entry.path()) ? 1 : 0; }
  }
  BOOST_TEST(compared >= 40U);
}

BOOST_AUTO_TEST_CASE(so_have_voids_points_tori_and_splines) {
  const Scratch scratch;
  const fs::path path = scratch.write("curved.step", text_of(curved_parts()));
  BOOST_TEST(check_both_ways(path));
  const Model model = read_model(path);
  const auto area_of = [&](std::size_t part) {
    double sum = 0;
    for (const Face& face : model.assembly().parts[part].faces) sum += face.area;
    return sum;
  };
  constexpr double pi = std::numbers::pi;
  BOOST_TEST(agree(area_of(0), 2400 + 64 * pi));
  BOOST_TEST(agree(area_of(1), pi * (25 + 100 + 5 * std::hypot(5, 8))));
  BOOST_TEST(agree(area_of(3), pi * (2 * 48 + 24 * 5)));
}

BOOST_AUTO_TEST_CASE(so_has_a_model_with_any_one_face_or_bound_the_wrong_way_round) {
  const StepFile file("fit.step", text_of(fit()));
  for (const char* type : {"ADVANCED_FACE", "FACE_BOUND"}) {
    for (const EntityId id : file.of_type(type)) {
      std::string text = file.text();
      char& sense = text[text.rfind('.', file.extent(id).end - 1) - 1];
      sense = sense == 'T' ? 'F' : 'T';
      BOOST_TEST_CONTEXT(type << " #" << id) { BOOST_TEST(check_both_ways(Scratch().write("turned.step", text))); }
    }
  }
}

// Healing lays the missing seam through the notch, and so splits the cone.
BOOST_AUTO_TEST_CASE(so_has_a_pointed_cone_with_a_notch_and_no_seam) {
  for (const double angle : {0.0, 1.6, 3.1, 4.7}) {
    const Vec3 out{std::cos(angle), std::sin(angle), 0};
    const Solid cone = taper({}, z_axis, 20, 0, 20) - rod(Vec3{0, 0, 6} + 4 * out, out, 3, 10);
    const StepFile file("cone.step", text_of(Design{"cone"}.add("Cone", cone)));
    BOOST_TEST(check_both_ways(Scratch().write("cone.step", without_seams(file))));
  }
}

BOOST_AUTO_TEST_CASE(progress_only_rises_while_a_file_is_read) {
  std::vector<double> told;
  read_model(Scratch().write("gearbox.step", text_of(gearbox())),
             {.progress = [&](double fraction) { told.push_back(fraction); }});
  BOOST_TEST(told.size() > 5U);
  BOOST_TEST((std::ranges::is_sorted(told) && told.front() > 0 && told.back() <= 1));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace tolsmith::test
