#include "chain/diagnosis.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "chain/holding.hpp"
#include "contact/near_features.hpp"
#include "statics/motion.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/geometry/shapes.hpp"

namespace tolsmith::inline chains {
namespace {

std::string motion_text(const Assembly& assembly, const Wording& say, const MotionField& field, std::size_t instance,
                        std::size_t ground, const Vec3& measured) {
  const BodyFrame frame(assembly, instance);
  const Vec3 turn = field.turn(instance) - field.turn(ground);
  const Vec3 shift = field.velocity(instance, frame.centre) - field.velocity(ground, frame.centre);
  if (norm(turn) * frame.size < 0.2 * norm(shift)) {
    // The least motion of a part that is free in several ways strays a little from the direction that matters.
    return "slide along " + direction_text(std::abs(dot(unit(shift), measured)) > 0.98 ? measured : shift);
  }
  const Vec3 pivot = frame.centre + (1 / dot(turn, turn)) * cross(turn, shift);
  return fmt::format("turn about {} through {}", direction_text(turn), say.point(pivot));
}

// A torus, a free-form face or a cone's flank that touches a part in a way that stops the free motion.
std::optional<std::pair<FeatureRef, FeatureRef>> unsupported_contact(const Model& model, const Roles& roles,
                                                                     const MotionField& field, double tolerance) {
  const Assembly& assembly = model.assembly();
  std::optional<std::pair<FeatureRef, FeatureRef>> found;
  int tries_left = 24;  // exact distances between such faces are slow
  NearFeatures(assembly, tolerance, [&](std::size_t a, std::size_t b) {
    return can_locate(assembly, roles, a) && can_locate(assembly, roles, b) && field.moves(a, b);
  }).visit([&](const PlacedFeature& a, const PlacedFeature& b) {
    const auto either = [&](SurfaceKind kind) { return a.surface.kind == kind || b.surface.kind == kind; };
    const bool on_flank = either(SurfaceKind::cone) && !either(SurfaceKind::plane) && !on_one_axis(a, b);
    if (found || (!either(SurfaceKind::other) && !on_flank) || tries_left-- <= 0) return;
    const auto face_of = [&](const PlacedFeature& f) {
      return Shapes::PlacedFace{assembly.instances[f.ref.instance].part, f.feature->faces[0], f.pose};
    };
    const std::optional<Shapes::Touch> touch = model.shapes().touch(face_of(a), face_of(b), tolerance);
    if (touch && field.noticeable(dot(touch->normal, field.velocity(b.ref.instance, touch->point) -
                                                         field.velocity(a.ref.instance, touch->point)))) {
      found = {a.ref, b.ref};
    }
  });
  return found;
}

struct Freedom {
  std::vector<std::size_t> instances;  // the parts that move
  std::string text;
};

constexpr const char* nearly_singular =
    "its parts are held only by contacts that are almost in line, which would give very large sensitivities";

// `motion` is the free motion that changes the requirement.
Freedom describe_freedom(const ContactGraph& graph, const Wording& say, const Question& question, const Load& motion) {
  const Assembly& assembly = graph.assembly();
  const MotionField field(assembly, motion);
  const auto bulk = [&](std::size_t instance) {
    double sum = 0;
    for (const std::size_t each : field.moving_with(instance)) sum += std::pow(BodyFrame(assembly, each).size, 3);
    return sum;
  };
  std::vector<std::size_t> measured = question.gauge.instances();
  std::ranges::stable_sort(measured, [&](std::size_t a, std::size_t b) { return bulk(a) > bulk(b); });
  const std::size_t ground = measured[0];
  const auto moving =
      std::find_if(measured.begin() + 1, measured.end(), [&](std::size_t i) { return field.moves(ground, i); });
  const std::size_t loose = moving == measured.end() ? measured.back() : *moving;

  Freedom freedom{field.moving_with(loose), say.name(loose)};
  if (const std::size_t others = freedom.instances.size() - 1; others > 0) {
    freedom.text +=
        others <= 2
            ? fmt::format(" (with {})", say.names({freedom.instances.begin() + 1, freedom.instances.end()}, " and "))
            : fmt::format(" (with {} parts that follow it)", others);
  }
  if (graph.edges(loose).empty()) freedom.text += " touches no other part, and";
  freedom.text += fmt::format(
      " can {} relative to {}",
      motion_text(assembly, say, field, loose, ground, evaluate(question.gauge.constraints[0].rows[0]).force),
      say.name(ground));
  return freedom;
}

}  // namespace

std::string why_undetermined(const ContactGraph& graph, const Wording& say, const Question& question) {
  const Mobility::Outcome outcome = question.mobility(graph, Grip::loose);
  return outcome.determined ? nearly_singular : describe_freedom(graph, say, question, outcome.motion).text;
}

Error diagnose(const Model& model, const FixSearch& search) {
  const auto& [graph, roles, say, question, contact_tolerance, attempt] = search;
  // Over the whole assembly, since any part that follows the free one may be where to hold it.
  const Mobility::Outcome outcome = graph.mobility(Grip::loose).apply(question.load, std::array{&question.hold});
  const std::vector<Fix> fixes = fixes_for_freedom(search);
  const char* advice = fixes.empty() ? " Add a [[joint]] on the faces that hold it in the real assembly." : "";
  if (outcome.determined)
    return Error(Fault::requirement, "undetermined", fmt::format("{}.{}", nearly_singular, advice)).fixed_by(fixes);

  const Freedom freedom = describe_freedom(graph, say, question, outcome.motion);
  const auto names = mapped(freedom.instances, [&](std::size_t instance) { return search.say.name(instance); });
  if (const auto pair =
          unsupported_contact(model, roles, MotionField(graph.assembly(), outcome.motion), contact_tolerance)) {
    return Error(Fault::requirement, "unsupported-surface",
                 fmt::format(
                     "{}, but for the contact of {} with {}, on a torus, a cone's flank or a free-form surface, which "
                     "cannot be followed. If they are of one bearing, give it role = \"bearing\".{}",
                     freedom.text, say.feature(pair->first), say.feature(pair->second), advice),
                 names)
        .fixed_by(fixes);
  }
  return Error(Fault::requirement, "undetermined", fmt::format("{}, which changes it.{}", freedom.text, advice), names)
      .fixed_by(fixes);
}

}  // namespace tolsmith::inline chains
