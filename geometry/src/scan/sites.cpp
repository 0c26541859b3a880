#include "scan/sites.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <utility>

#include "chain/holding.hpp"
#include "contact/near_features.hpp"
#include "parts/features.hpp"
#include "scan/markings.hpp"
#include "scan/steps.hpp"
#include "scan/wheels.hpp"
#include "tolsmith/core/lists.hpp"

namespace tolsmith::inline chains {
namespace {

// As a share of the radius. A shaft that is thicker than its hole by more is a thread.
constexpr double most_interference = 0.02;

Site fit_site(FindingKind kind, const Contact& contact) { return {kind, contact, 2 * contact.gap}; }

// A ball lies in a socket of about its size, in the middle or not. A rounded corner is an eighth of a sphere.
std::optional<Contact> ball_in_socket(const Assembly& assembly, const PlacedFeature& first, const PlacedFeature& second,
                                      double tolerance) {
  if (first.surface.hollow == second.surface.hollow) return std::nullopt;
  const PlacedFeature &socket = first.surface.hollow ? first : second, &ball = first.surface.hollow ? second : first;
  const double radius = ball.surface.radius, room = socket.surface.radius - radius;
  const double whole = 4 * std::numbers::pi * radius * radius;
  if (room < -most_interference * radius || room > 0.1 * radius ||
      norm(socket.surface.origin - ball.surface.origin) > std::max(room, 0.0) + tolerance ||
      std::min(socket.feature->area, ball.feature->area) < 0.15 * whole) {
    return std::nullopt;
  }
  return trimmed(assembly, {.kind = ContactKind::socket, .a = socket.ref, .b = ball.ref, .gap = room});
}

// A gap, a ball joint, or a press fit that is modelled as such.
std::optional<Site> site_between(const Assembly& assembly, const PlacedFeature& a, const PlacedFeature& b,
                                 const ScanOptions& options) {
  const double least = options.contact_tolerance, most = options.max_gap + 1e-6;
  if (a.surface.kind != b.surface.kind) return std::nullopt;
  if (a.surface.kind == SurfaceKind::sphere) {
    const std::optional<Contact> joint = ball_in_socket(assembly, a, b, least);
    return joint ? std::optional(fit_site(FindingKind::ball_joint, *joint)) : std::nullopt;
  }
  const std::optional<Contact> near = touching(a, b, least);
  if (!near) return std::nullopt;
  const bool gap = near->kind == ContactKind::planes && near->gap > least && near->gap <= most;
  const bool pressed =
      near->kind == ContactKind::coaxial && near->gap < -least && -near->gap < most_interference * a.surface.radius;
  const std::optional<Contact> faces = gap || pressed ? trimmed(assembly, *near) : std::nullopt;
  if (!faces || std::abs(faces->gap) <= least) return std::nullopt;
  return gap ? Site{FindingKind::gap, *faces, faces->gap} : fit_site(FindingKind::fit, *faces);
}

// Whether the gaps face three or more ways, all square to one axis. The four sides of a box face two.
bool goes_round(const std::vector<Site*>& gaps) {
  std::vector<Vec3> ways;
  for (const Site* gap : gaps) {
    const Vec3& normal = gap->faces.normal;
    if (std::ranges::none_of(ways, [&](const Vec3& way) { return parallel(way, normal); })) ways.push_back(normal);
  }
  if (ways.size() < 3) return false;
  const Vec3 axis = unit(cross(ways[0], ways[1]));
  return std::ranges::all_of(ways, [&](const Vec3& way) { return std::abs(dot(way, axis)) < 0.01; });
}

// Gaps between like faces that go round an axis are on teeth. Flanks, tips and roots of two parts all count as one.
void mark_teeth(const Assembly& assembly, std::vector<Site>& sites) {
  using Side = std::pair<std::size_t, long>;  // an instance, and the area of its feature
  const auto side = [&](FeatureRef ref) {
    return Side{ref.instance, std::lround(20 * assembly.part_of(ref.instance).features[ref.feature].area)};
  };
  std::map<std::pair<Side, Side>, std::vector<Site*>> alike;
  for (Site& site : sites) {
    if (site.kind != FindingKind::gap) continue;
    const Side a = side(site.faces.a), b = side(site.faces.b);
    alike[{std::min(a, b), std::max(a, b)}].push_back(&site);
  }
  for (const auto& [sides, gaps] : alike) {
    if (!goes_round(gaps)) continue;
    const std::size_t a = assembly.instances[sides.first.first].part, b = assembly.instances[sides.second.first].part;
    for (Site* gap : gaps) gap->teeth = std::min(a, b) * assembly.parts.size() + std::max(a, b);
  }
}

}  // namespace

std::vector<Site> find_sites(const ContactGraph& graph, const Roles& roles, const ScanOptions& options) {
  const Assembly& assembly = graph.assembly();
  const auto wanted = [&](std::size_t a, std::size_t b) {
    return can_locate(assembly, roles, a) && can_locate(assembly, roles, b) &&
           (!roles.unit_of[a] || roles.unit_of[a] != roles.unit_of[b]);
  };
  std::vector<Site> sites;
  for (const Contact& contact : graph.contacts()) {
    if (contact.kind == ContactKind::coaxial && contact.source != ContactSource::overlap)
      sites.push_back(fit_site(FindingKind::fit, contact));
  }
  std::vector<std::pair<FeatureRef, FeatureRef>> offset_planes;
  const NearFeatures near(assembly, options.max_gap + 1e-6, wanted);
  extend(sites, near.collect<Site>([&](const PlacedFeature& a, const PlacedFeature& b, std::vector<Site>& found) {
    if (const std::optional<Site> site = site_between(assembly, a, b, options)) found.push_back(*site);
  }));
  near.visit([&](const PlacedFeature& a, const PlacedFeature& b) {
    if (may_be_a_step(a.surface, b.surface, options)) offset_planes.emplace_back(a.ref, b.ref);
  });
  extend(sites, find_steps(graph, roles, sites, offset_planes, options));
  extend(sites, find_centre_distances(assembly, roles));

  Markings markings(assembly);
  const auto is_fastener = [&](FeatureRef ref) {
    return roles.parts[assembly.instances[ref.instance].part].role == Role::fastener;
  };
  std::erase_if(sites, [&](const Site& site) {
    const FeatureRef a = site.faces.a, b = site.faces.b;
    const bool thread = site.kind == FindingKind::fit && (is_fastener(a) || is_fastener(b)) &&
                        site.faces.gap <= options.contact_tolerance;
    return thread || !wanted(a.instance, b.instance) || markings.has(a) || markings.has(b);
  });
  mark_teeth(assembly, sites);
  return sites;
}

}  // namespace tolsmith::inline chains
