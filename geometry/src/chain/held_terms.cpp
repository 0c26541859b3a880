#include "chain/held_terms.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "parts/features.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/core/usual_tolerances.hpp"

namespace tolsmith::inline chains {
namespace {

bool is_inside_unit(const Contact& contact) {
  return contact.source == ContactSource::raceway || contact.source == ContactSource::unit;
}

class HeldTerms {
 public:
  HeldTerms(const Patterns& patterns, const Wording& say, const HeldCrossing& crossing,
            const std::vector<Anchor>& anchors)
      : patterns_(patterns),
        assembly_(patterns.graph.assembly()),
        say_(say),
        at_(crossing),
        contact_(crossing.contact),
        anchors_(anchors) {}

  Scheme of_raceway(const Roles& roles) {
    const auto axial_part = [&](const Vec3& force) { return force - across(force, contact_.normal); };
    const Vec3 force = at_.pushed.value_or(at_.load.force), axial = axial_part(force), radial = force - axial;
    const BearingSize size = roles.parts[assembly_.instances[contact_.a.instance].part].bearing.value_or(
        BearingSize{2 * surface_of(contact_.b).radius, 2 * surface_of(contact_.a).radius});
    if (is_loaded(axial_part(at_.load.force))) add_distance(axial_part(at_.load.force));
    for (const bool along : {true, false}) {
      if (!is_loaded(along ? axial : radial)) continue;
      const char* way = along ? "axial" : "radial";
      PartDimension& play = add(DimensionKind::play, 0, unit(along ? axial : radial),
                                fmt::format("{}, {}in the bearing", way, at_.pushed ? "one way " : ""));
      play.usual = bearing_play(size.bore, size.outside, along);
      if (at_.pushed) play.usual->deviations.lower = 0;
      play.play = play.usual->deviations.half_width();
    }
    scheme_.assumptions.push_back(fmt::format("The rings of {} are coaxial and flush, within its internal clearance.",
                                              roles.units[*roles.unit_of[contact_.a.instance]].name));
    return std::move(scheme_);
  }

  Scheme of_hold() {
    const bool slides = is_loaded(at_.load.force), turns = is_loaded(at_.load.moment);
    const std::string &a = say_.name(contact_.a.instance), &b = say_.name(contact_.b.instance);
    if (slides) add_distances(at_.load.force);
    if (contact_.source == ContactSource::overlap) {
      scheme_.assumptions.push_back(
          fmt::format("{} is pressed into {} or screwed in, and stays where it is modelled.", b, a));
    } else if (contact_.source == ContactSource::unit) {
      scheme_.assumptions.push_back(fmt::format("{} and {} are one rigid, bought unit.", a, b));
    } else if (turns && !slides && contact_.tolerance) {
      add(DimensionKind::setting, 0, {}, "its angle to " + name_at(contact_.a)).in_degrees = true;
      scheme_.terms.back().dimension.tolerance = contact_.tolerance;
      scheme_.terms.back().moves = {
          turn_about(at_.end + 1, contact_.point, std::numbers::pi / 180 * unit(at_.load.moment))};
    } else if (turns) {
      scheme_.assumptions.push_back(fmt::format("{} is held at exactly its modelled angle to {}.", b, a));
    }
    return std::move(scheme_);
  }

 private:
  bool is_loaded(const Vec3& load) const { return norm(load) >= at_.least_load; }
  Surface surface_of(FeatureRef feature) const { return PlacedFeature(assembly_, feature).surface; }

  // The instances of a part share what is set in the factory. Each joint is set on its own.
  std::string name_at(FeatureRef end) const {
    return contact_.source == ContactSource::joint ? say_.name(end.instance) : assembly_.part_of(end.instance).name;
  }

  // Where the chain leaves off on one of the two parts: the feature that takes most of the force.
  const Anchor* anchor(std::size_t end, const Vec3& force) const {
    const Anchor* best = nullptr;
    const auto share = [&](const Anchor& each) { return std::abs(dot(each.force, unit(force))); };
    for (const Anchor& each : anchors_) {
      if (each.end == end && share(each) >= at_.least_load && (best == nullptr || share(each) > share(*best)))
        best = &each;
    }
    return best;
  }

  PartDimension& add(DimensionKind kind, double nominal, const Vec3& along, const std::string& description) {
    const Instance& own = assembly_.instances[contact_.b.instance];
    const Part& part = assembly_.parts[own.part];
    PartDimension dimension{
        .description = description, .part = own.part, .kind = kind, .nominal = nominal, .from = {contact_.b.feature}};
    dimension.id = fmt::format("{}/{}{} ({})", name_at(contact_.b), name_of(kind),
                               kind == DimensionKind::play ? "" : " " + decimal(nominal, 3), description);
    dimension.finished = dimension.from;
    dimension.area = std::max(part.features[contact_.b.feature].area / 100, 0.01);
    dimension.start = dimension.end = own.pose.inverse().point(contact_.point);
    scheme_.terms.push_back({std::move(dimension), {contact_.b.instance}, {{at_.end + 1, along}}});
    return scheme_.terms.back().dimension;
  }

  // The length of either part that has flats at both places, as a bearing's rings both have its width.
  bool add_own_length(const Vec3& from, const Vec3& to, const Vec3& along) {
    for (const std::size_t instance : {contact_.a.instance, contact_.b.instance}) {
      std::array<std::optional<std::size_t>, 2> flats;
      for (std::size_t feature = 0; feature < assembly_.part_of(instance).features.size(); ++feature) {
        const Surface flat = surface_of({instance, feature});
        if (flat.kind != SurfaceKind::plane || !parallel(flat.axis, along)) continue;
        if (std::abs(flat.height(from)) < 1e-3) flats[0] = feature;
        if (std::abs(flat.height(to)) < 1e-3) flats[1] = feature;
      }
      if (!flats[0] || !flats[1]) continue;
      const Instance& own = assembly_.instances[instance];
      const double length = dot(to - from, along);
      PartDimension dimension{.part = own.part,
                              .nominal = length,
                              .from = {*flats[0]},
                              .to = {*flats[1]},
                              .start = own.pose.inverse().point(from),
                              .end = own.pose.inverse().point(from + length * along)};
      complete(patterns_, dimension);
      scheme_.terms.push_back({std::move(dimension), {instance}, {{at_.end + 1, -along}}});
      return true;
    }
    return false;
  }

  // One for each direction in which either part is located, as a pin in a block is from the block's end and its side.
  void add_distances(const Vec3& force) {
    for (const std::size_t end : {at_.end, at_.end + 1}) {
      std::vector<Vec3> shares;
      Vec3 sum;
      for (const Anchor& each : anchors_) {
        if (each.end == end) sum += shares.emplace_back(each.force);
      }
      if (shares.size() < 2 || std::min(norm(sum - force), norm(sum + force)) >= at_.least_load) continue;
      for (const Vec3& share : shares) add_distance(share);
      return;
    }
    add_distance(force);
  }

  // From the last feature of the chain on one part to its first on the other.
  void add_distance(const Vec3& force) {
    const Anchor *first = anchor(at_.end, force), *second = anchor(at_.end + 1, force);
    const bool inside = is_inside_unit(contact_);
    const auto is_passed = [](const Anchor* end) { return end != nullptr && end->passed; };
    if ((is_passed(first) || is_passed(second)) && !contact_.tolerance) return;
    const Vec3 from = first != nullptr ? first->point : contact_.point,
               to = second != nullptr ? second->point : contact_.point;
    Vec3 along = unit(force);
    if (first != nullptr && second != nullptr && first->axis && second->axis && parallel(*first->axis, *second->axis)) {
      const Vec3 between = across(to - from, *first->axis);  // centre to centre, as a crank's throw
      if (std::abs(dot(between, along)) > 1e-3) along = unit(between);
    }
    if (dot(to - from, along) < 0) along = -along;
    const double length = dot(to - from, along);
    if (inside && (length < 1e-3 || add_own_length(from, to, along))) return;

    const auto faces = [&](const Anchor* end, FeatureRef own) {
      return faces_text(assembly_.part_of(own.instance), end != nullptr ? end->features : std::vector{own.feature});
    };
    // A longer distance puts the held point of the second part further back on it.
    PartDimension& setting =
        add(DimensionKind::setting, length < 1e-3 ? 0 : length, -along,
            fmt::format("{} to {} {}", faces(second, contact_.b), name_at(contact_.a), faces(first, contact_.a)));
    if (second != nullptr) setting.finished = setting.from = second->features;
    const Pose into_part = assembly_.instances[contact_.b.instance].pose.inverse();
    setting.start = into_part.point(to);
    setting.end = into_part.point(to - length * along);
    setting.tolerance = contact_.tolerance;
    setting.usual = catalogue_tolerance(length);
  }

  const Patterns& patterns_;
  const Assembly& assembly_;
  const Wording& say_;
  const HeldCrossing& at_;
  const Contact& contact_;
  const std::vector<Anchor>& anchors_;
  Scheme scheme_;
};

}  // namespace

void pass_through(std::vector<LoadedEnd> ends, std::vector<Anchor>& anchors) {
  const auto anchor_at = [&](std::size_t end) { return std::ranges::find(anchors, end, &Anchor::end); };
  std::erase_if(ends, [&](const LoadedEnd& each) {
    return each.held == nullptr || norm(each.load.force) < negligible_load || anchor_at(each.end) != anchors.end();
  });
  if (ends.empty()) return;
  // The two ends of a contact differ in their last bit. A press fit or a joint keeps its setting before a unit does.
  const auto is_open = [&](const LoadedEnd& each) {
    const auto other = anchor_at(each.end ^ 1U);
    return other == anchors.end() || other->passed;
  };
  std::ranges::stable_sort(
      ends, {}, [&](const LoadedEnd& each) { return std::pair(is_open(each), !is_inside_unit(*each.held)); });
  const bool passes =
      ends.size() > 1 && !is_open(ends[0]) && (is_inside_unit(*ends[0].held) || !is_inside_unit(*ends[1].held));
  const Vec3 point = passes ? anchor_at(ends[0].end ^ 1U)->point : ends[0].held->point;
  for (const LoadedEnd& each : ends)
    anchors.push_back({each.end, each.load.force, point, {}, {ends[0].feature}, passes && each.end == ends[0].end});
}

Scheme held_terms(const Patterns& patterns, const Roles& roles, const Wording& say, const HeldCrossing& crossing,
                  const std::vector<Anchor>& anchors) {
  HeldTerms terms(patterns, say, crossing, anchors);
  return crossing.contact.source == ContactSource::raceway ? terms.of_raceway(roles) : terms.of_hold();
}

}  // namespace tolsmith::inline chains
