#include "tolsmith/geometry/usual.hpp"

#include <algorithm>

#include "parts/features.hpp"

namespace tolsmith {
namespace {

bool is_size(double size, double stated) { return std::abs(size - stated) < 0.01; }

UsualTolerance of_bearing(const Part& part, const PartRole& role, const PartDimension& dimension) {
  if (!role.bearing) return catalogue_tolerance(dimension.nominal);
  const BearingSize& size = *role.bearing;
  if (dimension.kind == DimensionKind::length && is_size(dimension.nominal, size.width))
    return bearing_tolerance(BearingDimension::width, size.bore);
  const bool hollow = part.features[dimension.from[0]].surface.hollow;
  if (dimension.kind == DimensionKind::diameter && is_size(dimension.nominal, hollow ? size.bore : size.outside))
    return bearing_tolerance(hollow ? BearingDimension::bore : BearingDimension::outside, dimension.nominal);
  return catalogue_tolerance(dimension.nominal);
}

FastenerDimension on_fastener(const Part& part, FastenerKind kind, const PartDimension& dimension) {
  const Surface& first = part.features[dimension.from[0]].surface;
  const auto is_round = [](const Feature& each) {
    return each.surface.kind == SurfaceKind::cylinder && !each.surface.hollow;
  };
  double shank = Box::far;
  for (const Feature& feature : part.features)
    shank = is_round(feature) ? std::min(shank, 2 * feature.surface.radius) : shank;
  if (dimension.kind == DimensionKind::diameter) {
    if (first.hollow) return FastenerDimension::bore;
    return kind == FastenerKind::screw && is_size(dimension.nominal, shank) ? FastenerDimension::shank
                                                                            : FastenerDimension::outside;
  }
  const auto along_it = [&](const Feature& each) {
    return each.surface.kind == SurfaceKind::cylinder && parallel(each.surface.axis, first.axis);
  };
  if (dimension.kind != DimensionKind::length || std::none_of(part.features.begin(), part.features.end(), along_it))
    return FastenerDimension::outside;
  if (kind == FastenerKind::nut) return FastenerDimension::nut_height;
  if (kind == FastenerKind::washer) return FastenerDimension::washer_thickness;
  // A head is at most as high as its shank is thick, and both of its flats are wider than the shank.
  const auto is_wide = [&](std::size_t feature) { return part.features[feature].box.diagonal() > 1.8 * shank; };
  const bool head = dimension.nominal < 1.01 * shank && is_wide(dimension.from[0]) && is_wide(dimension.to[0]);
  return head ? FastenerDimension::head_height : FastenerDimension::length;
}

// A sheet is as thick as the least distance between two of its flats that face away from each other.
bool is_thickness(const Part& part, const PartDimension& dimension) {
  if (dimension.kind != DimensionKind::length || dimension.to_crown) return false;
  const auto depth = [](const Surface& a, const Surface& b) {
    const bool opposite = a.kind == SurfaceKind::plane && b.kind == a.kind && dot(a.axis, b.axis) < -0.999;
    return opposite && a.height(b.origin) < 0 ? -a.height(b.origin) : Box::far;
  };
  const Feature& largest = *std::max_element(part.features.begin(), part.features.end(),
                                             [](const Feature& a, const Feature& b) { return a.area < b.area; });
  double least = Box::far;
  for (const Feature& other : part.features) least = std::min(least, depth(largest.surface, other.surface));
  return is_size(depth(part.features[dimension.from[0]].surface, part.features[dimension.to[0]].surface), least) &&
         least < Box::far;
}

}  // namespace

UsualTolerance usual_zone(const PartDimension& zone) {
  return general_zone(zone.zone.of_pattern                      ? ZoneClass::position
                      : zone.kind == DimensionKind::parallelism ? ZoneClass::parallelism
                      : zone.kind == DimensionKind::position || zone.kind == DimensionKind::runout
                          ? ZoneClass::runout
                          : ZoneClass::perpendicularity,
                      zone.zone.extent);
}

std::optional<UsualTolerance> usual_tolerance(const Assembly& assembly, const PartRole& role,
                                              const PartDimension& dimension, Process process) {
  if (dimension.is_zone()) {
    if (role.role == Role::bearing && role.bearing && !dimension.zone.of_pattern)
      return bearing_runout(role.bearing->bore, role.bearing->outside);
    if (process == Process::machined)
      return role.role == Role::made ? std::nullopt : std::optional(usual_zone(dimension));
    // A feature lies within the process's ± either way.
    UsualTolerance usual = process_tolerance(process, dimension.zone.extent, false);
    usual.deviations = {-2 * usual.deviations.half_width(), 2 * usual.deviations.half_width()};
    return usual;
  }
  if (!dimension.is_size()) return dimension.usual;
  const Part& part = assembly.parts[dimension.part];
  if (process != Process::machined) return process_tolerance(process, dimension.nominal, is_thickness(part, dimension));
  switch (role.role) {
    case Role::made:
      return std::nullopt;
    case Role::bearing:
      return of_bearing(part, role, dimension);
    case Role::fastener:
      return fastener_tolerance(on_fastener(part, role.fastener, dimension), dimension.nominal);
    default:
      return catalogue_tolerance(dimension.nominal);
  }
}

}  // namespace tolsmith
