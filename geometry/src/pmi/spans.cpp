#include "pmi/spans.hpp"

#include <algorithm>

#include "parts/features.hpp"

namespace tolsmith {
namespace {

constexpr double rounded_nominal = 0.013;  // mm: half of the last place of 0.594 in
constexpr double shortest_span = 1e-3;

// Faces that the PMI names beyond doubt may be modelled a little off the size to which they are made.
bool nearly_states_size(const PmiItem& item, double size) {
  return item.suggested || std::abs(*item.nominal - size) <= std::max(0.1, 0.02 * size);
}

bool is_plane(const Part& part, std::size_t feature) {
  return part.features[feature].surface.kind == SurfaceKind::plane;
}

// Whether the plane, the axis or the centre has one place along the direction.
bool has_place_along(const Surface& surface, const Vec3& along) {
  if (surface.kind == SurfaceKind::plane) return parallel(surface.axis, along);
  return surface.kind == SurfaceKind::sphere || (surface.kind != SurfaceKind::other && square(surface.axis, along));
}

std::optional<PmiSpan> span_along(const Part& part, std::size_t from, std::size_t to, const Vec3& along) {
  const Surface &first = part.features[from].surface, &second = part.features[to].surface;
  const double length = dot(second.origin - first.origin, along);
  if (!has_place_along(first, along) || !has_place_along(second, along) || std::abs(length) < shortest_span) return {};
  return PmiSpan{from, to, length < 0 ? -along : along, std::abs(length)};
}

// With no direction given, the shortest way from one to the other.
std::optional<PmiSpan> span_between(const Part& part, std::size_t from, std::size_t to, std::optional<Vec3> along) {
  const Surface &first = part.features[from].surface, &second = part.features[to].surface;
  if (along) return span_along(part, from, to, *along);
  Vec3 offset = second.origin - first.origin;
  for (const Surface* end : {&first, &second}) {
    if (end->kind == SurfaceKind::plane) return span_along(part, from, to, end->axis);
    if (end->kind != SurfaceKind::sphere) offset = across(offset, end->axis);
  }
  return norm(offset) < shortest_span ? std::nullopt : span_along(part, from, to, unit(offset));
}

// The one feature of a datum, if that is all it is.
std::optional<std::size_t> datum_feature(const Part& part, const PmiDatum& datum) {
  const std::set<std::size_t> features = features_of(part, datum.features);
  if (datum.features.by_edges || features.size() != 1) return std::nullopt;
  return *features.begin();
}

// The datum that sets the frame's origin along the direction. Those before it must leave that direction free.
std::optional<std::size_t> origin_along(const Part& part, const PmiItem& item, const Vec3& along) {
  for (const PmiDatum& datum : item.datums) {
    const std::optional<std::size_t> feature = datum_feature(part, datum);
    if (!feature) break;
    const Surface& surface = part.features[*feature].surface;
    if (has_place_along(surface, along)) return feature;
    const bool slides = surface.kind == SurfaceKind::plane
                            ? square(surface.axis, along)
                            : surface.kind == SurfaceKind::cylinder && parallel(surface.axis, along);
    if (!slides) break;
  }
  return std::nullopt;
}

}  // namespace

std::set<std::size_t> features_of(const Part& part, const PmiFaces& faces) {
  std::set<std::size_t> features;
  for (const std::size_t face : faces.faces) features.insert(part.faces[face].feature);
  return features;
}

bool states_size(const PmiItem& item, double size) {
  const double off = size - *item.nominal;
  return std::abs(off) <= rounded_nominal || (item.deviations && off >= item.deviations->lower - coincidence &&
                                              off <= item.deviations->upper + coincidence);
}

std::set<std::size_t> diameters_of(const Part& part, const PmiItem& item) {
  const bool radius = item.kind == "radius" || item.kind == "spherical radius";
  if (item.family != PmiFamily::size || (!radius && item.kind != "diameter" && item.kind != "spherical diameter"))
    return {};
  std::set<std::size_t> features = features_of(part, item.from);
  const bool certain = !item.from.by_edges && (features.size() == 1 || item.suggested);
  std::erase_if(features, [&](std::size_t feature) {
    const Surface& surface = part.features[feature].surface;
    const double size = (radius ? 1 : 2) * surface.radius;
    return (surface.kind != SurfaceKind::cylinder && surface.kind != SurfaceKind::sphere) ||
           !(states_size(item, size) || (certain && nearly_states_size(item, size)));
  });
  return features;
}

std::vector<PmiSpan> spans_of(const Part& part, const PmiItem& item) {
  const bool size = item.family == PmiFamily::size;
  const auto names = [&](std::string_view word) { return item.kind.find(word) != std::string::npos; };
  if ((!size && item.family != PmiFamily::location) || names("curve") || names("diameter") || names("radius"))
    return {};
  const bool flats_only = size || names("inner") || names("outer");  // these are to a cylinder's side, not its axis
  const std::set<std::size_t> from = features_of(part, item.from), to = size ? from : features_of(part, item.to);
  const bool by_edges = item.from.by_edges || item.to.by_edges;
  const bool certain = !by_edges && from.size() + to.size() == (size ? 4 : 2);
  std::vector<PmiSpan> spans;
  for (const std::size_t a : from) {
    for (const std::size_t b : to) {
      const bool flats = is_plane(part, a) && is_plane(part, b);
      const std::optional<PmiSpan> span = span_between(part, a, b, item.direction);
      if (!span || (size && a > b) || (flats_only && !flats)) continue;
      // An oblique distance and its projection can be alike, so axes must be at the stated distance itself.
      const bool agrees = flats ? states_size(item, span->length) || (certain && nearly_states_size(item, span->length))
                          : item.direction || is_plane(part, a) || is_plane(part, b)
                              ? states_size(item, span->length)
                              : std::abs(*item.nominal - span->length) <= rounded_nominal;
      if (agrees) spans.push_back(*span);
    }
  }
  const auto crosswise = [&](const PmiSpan& span) { return !parallel(span.along, spans[0].along); };
  if (by_edges && std::ranges::any_of(spans, crosswise)) return {};
  return spans;
}

std::vector<PmiSpan> zone_spans_of(const Part& part, const PmiItem& item, const Vec3& along) {
  const bool position = item.kind == "position";
  if ((!position && item.kind != "surface profile") || item.from.by_edges) return {};
  const std::optional<std::size_t> origin = origin_along(part, item, along);
  const std::set<std::size_t> features = features_of(part, item.from);
  const auto flat = [&](std::size_t feature) { return is_plane(part, feature); };
  // The position of several flats is that of the middle of a slot.
  if (!origin || (position && features.size() > 1 && std::ranges::any_of(features, flat))) return {};
  std::vector<PmiSpan> spans;
  for (const std::size_t feature : features) {
    // The zone of an axis holds in every direction only if it is round.
    if (!flat(feature) && !(position && item.round_zone)) continue;
    if (const std::optional<PmiSpan> span = span_along(part, *origin, feature, along)) spans.push_back(*span);
  }
  return spans;
}

}  // namespace tolsmith
