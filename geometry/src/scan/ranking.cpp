#include "scan/ranking.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <string>

#include "parts/features.hpp"
#include "tolsmith/geometry/usual.hpp"

namespace tolsmith::inline chains {
namespace {

void weigh(Rating& rating, bool applies, double points, const char* remark) {
  if (!applies) return;
  rating.score += points;
  rating.remarks.emplace_back(remark);
}

void dismiss(Rating& rating, bool applies, double points, const char* remark) {
  weigh(rating, applies, points, remark);
  rating.noise = rating.noise || applies;
}

}  // namespace

Ranker::Ranker(const ContactGraph& graph, const std::vector<Site>& sites, const Roles& roles)
    : assembly_(graph.assembly()), roles_(roles), facing_(assembly_.instances.size()) {
  const auto add = [&](const Contact& contact) {
    facing_[contact.a.instance].push_back(&contact);
    facing_[contact.b.instance].push_back(&contact);
  };
  for (const Site& site : sites) {
    if (site.kind == FindingKind::gap) add(site.faces);
  }
  for (const Contact& contact : graph.contacts()) {
    if (contact.kind == ContactKind::planes) add(contact);
  }
  std::vector<double> sizes;
  for (const Part& part : assembly_.parts) sizes.push_back(part.box.diagonal());
  std::sort(sizes.begin(), sizes.end());
  typical_size_ = sizes[sizes.size() * 3 / 4];
}

bool Ranker::is(std::size_t instance, Role role) const {
  return roles_.parts[assembly_.instances[instance].part].role == role;
}

// Whether a third part's face lies between the two, as a washer's does between a head and a plate.
bool Ranker::is_filled(const Contact& gap) const {
  return std::ranges::any_of(facing_[gap.a.instance], [&](const Contact* other) {
    if ((other->a != gap.a && other->b != gap.a) || other->gap > gap.gap - 1e-3) return false;
    const PlacedFeature between(assembly_, other->a == gap.a ? other->b : other->a);
    return between.ref.instance != gap.b.instance && covers(between, between.surface.project(gap.point));
  });
}

// Whether the same two parts meet sooner elsewhere as this gap closes, so that it never can.
bool Ranker::has_nearer_twin(const Contact& gap) const {
  return std::ranges::any_of(facing_[gap.a.instance], [&](const Contact* other) {
    const bool same_order = other->a.instance == gap.a.instance;
    return (same_order ? other->b : other->a).instance == gap.b.instance && other->gap < gap.gap - 1e-3 &&
           dot(other->normal, gap.normal) * (same_order ? 1 : -1) > 0.999;
  });
}

// Whether the two parts have sizeable cylinders on one axis along the gap, as where one turns in the other.
bool Ranker::is_axial(const Contact& gap) const {
  const auto axes = [&](std::size_t instance) {
    std::vector<Surface> found;
    const Part& part = assembly_.part_of(instance);
    for (const Feature& feature : part.features) {
      if (feature.surface.kind != SurfaceKind::cylinder) continue;
      const Surface surface = feature.surface.placed(assembly_.instances[instance].pose);
      if (parallel(surface.axis, gap.normal)) found.push_back(surface);
    }
    return found;
  };
  const double smaller =
      std::min(assembly_.part_of(gap.a.instance).box.diagonal(), assembly_.part_of(gap.b.instance).box.diagonal());
  const std::vector<Surface> first = axes(gap.a.instance), second = axes(gap.b.instance);
  return std::find_first_of(first.begin(), first.end(), second.begin(), second.end(),
                            [&](const Surface& a, const Surface& b) {
                              return eccentricity(a, b) < 0.01 && std::max(a.radius, b.radius) > 0.15 * smaller;
                            }) != first.end();
}

void Ranker::rate_gap(const Site& site, Rating& rating) const {
  const Contact& gap = site.faces;
  // A designer leaves a small gap on purpose; a wide one is just room.
  rating.score += 2 - std::log2(std::max(gap.gap, 0.1) / 0.5);
  if (gap.gap <= 0.5) rating.remarks.emplace_back("narrow");
  if (site.teeth) rating.remarks.emplace_back("one for all the teeth or flats round the axis");
  weigh(rating, is_axial(gap), 1.5, "along a shaft or bore");
  rating.can_close = !has_nearer_twin(gap);
  weigh(rating, !rating.can_close, -3, "the same parts meet sooner elsewhere");
  dismiss(rating, is_filled(gap), -6, "another part lies in it");
}

// A loop that is drawn with no room may be meant so, or may be the modeller's short cut.
void Ranker::rate_float(const Site& site, Rating& rating) const {
  const bool closed = site.kind == FindingKind::closed_loop;
  weigh(rating, closed, 1.5, site.nominal < 0 ? "drawn with a nip" : "drawn line to line, so it has end play or a nip");
  weigh(rating, !closed, 3 - std::log2(std::max(site.nominal, 0.1) / 0.5), "the travel between two stops");
  weigh(rating, is_axial(site.faces), 1.5, "along a shaft or bore");
  weigh(rating, site.assumes_fastening, closed ? -3 : -1, "if parts that only touch are fastened");
}

void Ranker::rate_fit(const Contact& fit, Rating& rating) const {
  const double radius = PlacedFeature(assembly_, fit.a).surface.radius;
  rating.score += 2;
  const bool on_bearing = is(fit.a.instance, Role::bearing) || is(fit.b.instance, Role::bearing);
  weigh(rating, on_bearing && fit.gap < 0.251, 2, "a bearing seat");
  weigh(rating, fit.gap > 0.01 * radius + 0.05, -3, "too loose to locate");
  weigh(rating, -fit.gap > 0.003 * radius + 0.025, -3, "more overlap than a press fit has");
  weigh(rating, fit.kind == ContactKind::coaxial && fit.length < 0.1 * radius, -1.5, "a short engagement");
}

// What a drawing of one part cannot show is a stack of several, so those come first.
void Ranker::rate_chain(const Site& site, const TracedChain& chain, Rating& rating) const {
  std::set<std::size_t> made;
  double catalogue_squares = 0;
  for (const ChainTerm& term : chain.scheme.terms) {
    if (!term.dimension.is_size()) continue;
    const PartRole& role = roles_.parts[term.dimension.part];
    if (role.role == Role::made) made.insert(term.dimension.part);
    if (const auto usual = role.role == Role::bought ? usual_tolerance(assembly_, role, term.dimension) : std::nullopt)
      catalogue_squares += std::pow(term.sensitivity * usual->deviations.half_width(), 2);
  }
  const double room = site.kind == FindingKind::closed_loop ? 0.5 : std::abs(site.nominal);
  // Until the maker's figures are known, no tolerance on the made parts would change such a finding.
  weigh(rating, !made.empty() && std::sqrt(catalogue_squares) > 0.4 * room + 1e-9, -3,
        "a bought part's usual tolerance takes most of it");
  dismiss(rating, made.empty(), -8, "bought parts alone set it");
  if (site.is_clearance()) return;
  const std::vector<std::size_t>& instances = chain.route.instances;
  const auto through = [&](Role role) {
    return std::ranges::any_of(instances, [&](std::size_t instance) { return is(instance, role); });
  };
  const bool on_fastener = is(site.faces.a.instance, Role::fastener) || is(site.faces.b.instance, Role::fastener);
  if (made.size() > 1) {
    rating.score += 0.75 * static_cast<double>(std::min<std::size_t>(made.size(), 5));
    rating.remarks.push_back("through " + std::to_string(made.size()) + " made parts");
  }
  weigh(rating, chain.scheme.terms.size() == 1 && !site.is_centre_distance(), -2, "one dimension sets it");
  // `allocate` reports the settled value, which is then not the one that the designer sees.
  const bool shifts = std::abs(chain.value() - site.nominal) > 0.2 * std::abs(site.nominal) + 0.002;
  weigh(rating, shifts, -3, "it changes once the pins are centred in their holes");
  weigh(rating, through(Role::bearing), 1.5, "through a bearing");
  weigh(rating, through(Role::fastener) && !on_fastener, -2, "through a fastener");
}

Rating Ranker::rate(const Site& site, const TracedChain* chain) const {
  Rating rating;
  const std::size_t a = site.faces.a.instance, b = site.faces.b.instance;
  // A screw must come right through its nut. Nothing else about a fastener is worth a requirement.
  const bool through_nut = site.kind == FindingKind::protrusion && is(b, Role::fastener) &&
                           roles_.parts[assembly_.instances[a].part].fastener == FastenerKind::nut;
  if (site.kind == FindingKind::gap) rate_gap(site, rating);
  if (site.is_float()) rate_float(site, rating);
  if (site.is_clearance()) rate_fit(site.faces, rating);
  weigh(rating, site.kind == FindingKind::gear_centres, 6, "gears in mesh");
  weigh(rating, site.kind == FindingKind::pulley_centres, 4, "two pulleys in one plane");
  weigh(rating, through_nut, 0.25, "a screw through its nut");
  if (!through_nut && site.is_step()) rating.score -= std::log2(std::max(site.nominal, 0.5));
  if (!site.is_centre_distance() && !through_nut)
    rating.score += std::clamp(std::log2(std::sqrt(site.faces.area) / (0.15 * typical_size_)), -4.0, 1.0);
  if (chain != nullptr) rate_chain(site, *chain, rating);
  dismiss(rating, !through_nut && (is(a, Role::fastener) || is(b, Role::fastener)), -100, "on a fastener");
  return rating;
}

}  // namespace tolsmith::inline chains
