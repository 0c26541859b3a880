#include "chain/joint_candidates.hpp"

#include <algorithm>
#include <tuple>

#include "chain/holding.hpp"
#include "contact/near_features.hpp"
#include "parts/features.hpp"
#include "statics/freedom.hpp"

namespace tolsmith::inline chains {
namespace {

// In mm. Nobody designs a gap this narrow between flats.
constexpr double sloppy_gap = 0.05;
constexpr double longest_spacer = 25;
// A product of more bodies than this is a machine drawn in one file.
constexpr std::ptrdiff_t most_bodies_of_a_part = 3;

// By instance, the screws whose shanks lie in a hole of it, however wide the clearance.
std::vector<std::vector<std::size_t>> screws_through(const Assembly& assembly, const Roles& roles) {
  std::vector<std::vector<std::size_t>> screws(assembly.instances.size());
  const auto role_of = [&](std::size_t instance) -> const PartRole& {
    return roles.parts[assembly.instances[instance].part];
  };
  for (std::size_t screw = 0; screw < screws.size(); ++screw) {
    const Feature* shank = shank_of(assembly.part_of(screw));
    if (role_of(screw).fastener != FastenerKind::screw || shank == nullptr) continue;
    for (std::size_t other = 0; other < screws.size(); ++other) {
      const Pose into_screw = assembly.instances[screw].pose.inverse() * assembly.instances[other].pose;
      const Surface& own = shank->surface;
      const auto takes_it = [&](const Feature& hole) {
        return hole.surface.kind == SurfaceKind::cylinder && hole.surface.hollow &&
               hole.surface.radius < 2 * own.radius && parallel(into_screw.direction(hole.surface.axis), own.axis) &&
               norm(across(into_screw.point(hole.surface.origin) - own.origin, own.axis)) < own.radius / 2 &&
               assembly.part_of(screw).box.grown(own.radius).holds(into_screw.point(hole.box.centre()));
      };
      if (role_of(other).role != Role::fastener && std::ranges::any_of(assembly.part_of(other).features, takes_it))
        screws[other].push_back(screw);
    }
  }
  return screws;
}

}  // namespace

JointCandidates::JointCandidates(const ContactGraph& graph, const Roles& roles, const Question& question,
                                 double tolerance, double reach)
    : graph_(graph),
      assembly_(graph.assembly()),
      roles_(roles),
      question_(question),
      tolerance_(tolerance),
      reach_(reach),
      screws_through_(screws_through(assembly_, roles)) {}

bool JointCandidates::is_fastener(std::size_t instance) const {
  return roles_.parts[assembly_.instances[instance].part].role == Role::fastener;
}

bool JointCandidates::share_a_fastener(std::size_t a, std::size_t b) const {
  return std::ranges::find_first_of(screws_through_[a], screws_through_[b]) != screws_through_[a].end();
}

void JointCandidates::add(const Contact& contact, Likelihood likelihood) {
  found_.push_back({contact, likelihood, Jacobian(assembly_, constraint_of(assembly_, contact))});
}

void JointCandidates::add_fixed(const Contact& at, Likelihood likelihood) {
  const Constraint& measured = question_.gauge.constraints[0];
  const bool across_gap = at.kind == ContactKind::planes && at.gap > tolerance_;
  if (across_gap && at.parts() == Contact{.a = measured.a, .b = measured.b}.parts()) likelihood = Likelihood::measured;
  std::vector<Contact> direct;
  for (const ContactGraph::Edge& edge : graph_.edges(at.a.instance)) {
    for (const std::size_t index : edge.contacts) direct.push_back(graph_.contacts()[index]);
  }
  Contact joint = at;
  joint.source = ContactSource::joint;
  if (at.kind == ContactKind::coaxial) joint.normal = PlacedFeature(assembly_, at.a).surface.axis;
  if (const std::optional<Contact> held = holding_what_is_free(assembly_, direct, joint)) add(*held, likelihood);
}

void JointCandidates::add_near(const PlacedFeature& a, const PlacedFeature& b, double reach) {
  if (graph_.between(a.ref, b.ref)) return;
  const Surface &first = a.surface, &second = b.surface;
  if (first.kind == SurfaceKind::cylinder && second.kind == first.kind && parallel(first.axis, second.axis) &&
      eccentricity(first, second) < 0.1 * std::min(first.radius, second.radius)) {
    const Contact centred = *on_one_axis(a, b);
    const std::optional<Contact> real =
        first.hollow != second.hollow && centred.gap > -1 ? trimmed(assembly_, centred) : std::nullopt;
    const bool in_line = eccentricity(first, second) <= sloppy_gap;
    const bool alike = std::abs(first.radius - second.radius) < 0.2 * std::max(first.radius, second.radius);
    if (real)
      return add(*real, in_line && std::abs(real->gap) <= sloppy_gap ? Likelihood::sloppy : Likelihood::wide_gap);
    return add(centred,
               first.hollow && second.hollow && in_line && alike ? Likelihood::missing_pin : Likelihood::one_axis);
  }
  const std::optional<Contact> near = touching(a, b, tolerance_);
  const std::optional<Contact> real =
      near && near->gap <= reach && near->gap > -0.5 ? trimmed(assembly_, *near) : std::nullopt;
  if (!real) return;
  if (real->kind == ContactKind::planes && real->gap > 0)
    gaps_.emplace_back(real->gap, Jacobian(assembly_, constraint_of(assembly_, *real)));
  if (is_screw_tip(assembly_, roles_, real->a) || is_screw_tip(assembly_, roles_, real->b)) return;
  const Constraint& measured = question_.gauge.constraints[0];
  if (std::minmax(real->a, real->b) != std::minmax(measured.a, measured.b))
    add(*real, std::abs(real->gap) <= sloppy_gap ? Likelihood::sloppy : Likelihood::wide_gap);
  if (real->kind != ContactKind::planes || real->gap <= tolerance_) return;
  add_fixed(*real,
            share_a_fastener(a.ref.instance, b.ref.instance) ? Likelihood::missing_spacer : Likelihood::across_gap);
}

// Each pair of parts is looked at once, when they first move on each other.
void JointCandidates::look_at(const MotionField& field) {
  std::set<std::pair<std::size_t, std::size_t>> fresh;
  const auto is_fresh = [&](std::size_t a, std::size_t b) {
    const bool wanted = !seen_.contains(std::minmax(a, b)) && can_locate(assembly_, roles_, a) &&
                        can_locate(assembly_, roles_, b) && field.moves(a, b);
    if (wanted) fresh.insert(std::minmax(a, b));
    return wanted;
  };
  for (const bool clamped : {false, true}) {
    const double reach = clamped ? std::max(reach_, longest_spacer) : reach_;
    NearFeatures(assembly_, reach, [&](std::size_t a, std::size_t b) {
      return share_a_fastener(a, b) == clamped && is_fresh(a, b);
    }).visit([&](const PlacedFeature& a, const PlacedFeature& b) { add_near(a, b, reach); });
  }
  for (const Contact& contact : graph_.contacts()) {
    if (contact.kind == ContactKind::held || !fresh.contains(contact.parts())) continue;
    const std::size_t group = assembly_.instances[contact.a.instance].group;
    const auto in_group = [&](const Instance& instance) { return instance.group == group; };
    const bool one_part =
        in_group(assembly_.instances[contact.b.instance]) && group < assembly_.groups.size() &&
        assembly_.groups[group].parent &&
        std::count_if(assembly_.instances.begin(), assembly_.instances.end(), in_group) <= most_bodies_of_a_part;
    add_fixed(contact, one_part                               ? Likelihood::one_part
                       : contact.kind == ContactKind::coaxial ? Likelihood::press_fit
                       : contact.kind == ContactKind::planes  ? Likelihood::clamp
                                                              : Likelihood::rolling);
  }
  seen_.merge(fresh);
}

// Whether another gap, or the measured one, would be used up before this one has closed.
bool JointCandidates::drives_parts_together(const MotionField& field, const JointCandidate& closing) const {
  const Contact& contact = closing.contact;
  if (contact.kind != ContactKind::planes || !field.noticeable(field.rate(closing.rows, 0))) return false;
  const double travel = -contact.gap * closing.rows.weights[0] / field.rate(closing.rows, 0);
  const auto is_passed = [&](const std::pair<double, Jacobian>& gap) {
    return gap.first + travel * field.rate(gap.second, 0) / gap.second.weights[0] <
           -tolerance_ - 0.02 * std::abs(contact.gap);
  };
  const bool distance = question_.gauge.constraints.size() == 1;
  return std::any_of(gaps_.begin(), gaps_.end(), is_passed) ||
         (distance && question_.gauge.value(std::vector<End>(2)) + travel * field.rate(question_.load) < tolerance_);
}

// By Grashof's rule the shortest link is the one that can turn right round. Returns its length from the pivot, and
// minus the size of what it turns in, which is the largest for the frame.
std::pair<double, double> JointCandidates::crank_of(const MotionField& field, const Contact& pivot) const {
  const Surface axis = PlacedFeature(assembly_, pivot.a).surface;
  std::array<double, 2> length{Box::far, Box::far}, size{};
  for (const std::size_t side : {0, 1}) {
    for (const std::size_t instance : field.moving_with((side == 0 ? pivot.a : pivot.b).instance)) {
      size[side] = std::max(size[side], BodyFrame(assembly_, instance).size);
      for (const ContactGraph::Edge& edge : graph_.edges(instance)) {
        for (const std::size_t index : edge.contacts) {
          const Contact& other = graph_.contacts()[index];
          const Surface next = PlacedFeature(assembly_, other.a).surface;
          if (other.kind != ContactKind::coaxial || !parallel(axis.axis, next.axis) ||
              !field.moves(instance, edge.other))
            continue;
          if (eccentricity(axis, next) > sloppy_gap + std::abs(pivot.gap) + std::abs(other.gap)) {
            length[side] = std::min(length[side], std::round(2 * eccentricity(axis, next)));
          } else if (edge.other != (side == 0 ? pivot.b : pivot.a).instance) {  // a loose pin stands for what it is in
            size[side] = std::max(size[side], BodyFrame(assembly_, edge.other).size);
          }
        }
      }
    }
  }
  return std::min(std::pair(length[0], -size[1]), std::pair(length[1], -size[0]));
}

std::vector<const JointCandidate*> JointCandidates::against(const MotionField& field) {
  look_at(field);
  std::vector<std::pair<std::tuple<bool, Likelihood, double, double>, const JointCandidate*>> ranked;
  for (JointCandidate& candidate : found_) {
    const Contact& contact = candidate.contact;
    if (!field.resists(candidate.rows) || drives_parts_together(field, candidate)) continue;
    std::pair<double, double> order{std::round(100 * std::abs(contact.gap)), -contact.area};
    if (candidate.likelihood == Likelihood::press_fit || candidate.likelihood == Likelihood::input) {
      const Vec3 middle = contact.middle();
      const auto along = [&](const Vec3& a, const Vec3& b) { return std::abs(dot(b - a, contact.normal)); };
      const double slide =
          along(field.velocity(contact.a.instance, middle), field.velocity(contact.b.instance, middle));
      const double turn = along(field.turn(contact.a.instance), field.turn(contact.b.instance));
      // A loose pin also drifts a little along its axis as it turns.
      const bool slides = field.noticeable(slide) && slide > turn * BodyFrame(assembly_, contact.b.instance).size;
      candidate.likelihood = slides ? Likelihood::press_fit : Likelihood::input;
      if (!slides) order = crank_of(field, contact);
    }
    const bool on_fastener = is_fastener(contact.a.instance) || is_fastener(contact.b.instance);
    const bool last =
        candidate.likelihood == Likelihood::measured || (on_fastener && candidate.likelihood != Likelihood::sloppy);
    ranked.push_back({{last, candidate.likelihood, order.first, order.second}, &candidate});
  }
  std::stable_sort(ranked.begin(), ranked.end(), [](const auto& p, const auto& q) { return p.first < q.first; });
  std::vector<const JointCandidate*> best_first;
  best_first.reserve(ranked.size());
  for (const auto& entry : ranked) best_first.push_back(entry.second);
  return best_first;
}

}  // namespace tolsmith::inline chains
