// What goes into a feature control frame.
#include <algorithm>

#include "chain/zones.hpp"
#include "parts/features.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/geometry/annotation.hpp"

namespace tolsmith {
namespace {

// A to Z without I, O and Q, which look like figures; then AA and so on.
std::string datum_letter(std::size_t index) {
  constexpr std::string_view letters = "ABCDEFGHJKLMNPRSTUVWXYZ";
  return std::string(1 + index / letters.size(), letters[index % letters.size()]);
}

// The largest flat that is square to an axis.
std::optional<std::size_t> end_face(const Part& part, const Vec3& axis) {
  std::optional<std::size_t> found;
  for (std::size_t i = 0; i < part.features.size(); ++i) {
    const Feature& each = part.features[i];
    if (each.surface.kind == SurfaceKind::plane && parallel(each.surface.axis, axis) &&
        (!found || each.area > 1.001 * part.features[*found].area))
      found = i;
  }
  return found;
}

}  // namespace

std::vector<std::string> frame_cells(const Callout& zone, double unit) {
  constexpr std::array<std::string_view, 6> symbols{"⌖", "∥", "⊥", "↗", "∠", "⏤"};
  const Zone& own = zone.dimension.zone;
  std::string value =
      (own.round ? "⌀" : "") + decimal(zone.tolerance / unit, 7) + (own.at_maximum_material ? " Ⓜ" : "");
  if (own.projection > 0) value += " Ⓟ " + decimal(own.projection / unit, 3);
  const auto place = static_cast<std::size_t>(zone.dimension.kind) - static_cast<std::size_t>(DimensionKind::position);
  std::vector<std::string> cells{std::string(symbols.at(place)), value};
  extend(cells, zone.datums);
  return cells;
}

std::vector<Callout> with_datum_symbols(const Assembly& assembly, std::vector<Callout> callouts) {
  for (std::size_t i = 0, count = callouts.size(); i < count; ++i) {
    const Callout zone = callouts[i];
    for (std::size_t k = 0; k < zone.datums.size(); ++k) {
      const auto is_it = [&](const Callout& each) {
        return each.dimension.part == zone.dimension.part && each.letter == zone.datums[k];
      };
      if (std::ranges::any_of(callouts, is_it)) continue;
      callouts.push_back({.dimension = zone_on(assembly, zone.dimension.part, DimensionKind::position,
                                               zone.dimension.zone.datums[k], {}),
                          .letter = zone.datums[k]});
    }
  }
  return callouts;
}

// The bodies of one product share its letters.
std::vector<std::string> DatumLetters::of(const PartDimension& zone) {
  const Part& part = assembly_->parts[zone.part];
  return mapped(zone.zone.datums, [&](const std::vector<std::size_t>& features) {
    for (const PartDatum& known : known_) {
      if (known.part == zone.part && known.features == features) return known.label;
    }
    for (std::size_t index = 0;; ++index) {
      const auto has_it = [&](const PartDatum& known) {
        return assembly_->parts[known.part].product == part.product && known.label == datum_letter(index);
      };
      if (std::ranges::none_of(known_, has_it))
        return known_.emplace_back(PartDatum{zone.part, 0, datum_letter(index), features}).label;
    }
  });
}

std::optional<PartDimension> equivalent_zone(const Assembly& assembly, const PartDimension& size, Geometric form) {
  const Part& part = assembly.parts[size.part];
  const auto is = [&](const std::vector<std::size_t>& end, SurfaceKind kind) {
    return part.features[end[0]].surface.kind == kind;
  };
  const auto zone = [&](DimensionKind kind, const std::vector<std::size_t>& features, Zone own) {
    return zone_on(assembly, size.part, kind, features, std::move(own));
  };
  if (size.kind == DimensionKind::diameter && is(size.from, SurfaceKind::cylinder)) {
    if (form == Geometric::straightness) return zone(DimensionKind::straightness, size.finished, {{}, true, true});
    const std::optional<std::size_t> face = end_face(part, part.features[size.from[0]].surface.axis);
    if (form == Geometric::location || !face) return std::nullopt;
    return zone(DimensionKind::perpendicularity, size.finished, {{{*face}}, true});
  }
  if (size.kind == DimensionKind::axis_distance && form == Geometric::location) {
    const bool swapped = is(size.to, SurfaceKind::plane);
    return zone(DimensionKind::position, swapped ? size.from : size.to, {{swapped ? size.to : size.from}, true});
  }
  if ((size.kind != DimensionKind::length && size.kind != DimensionKind::width) || size.to_crown) return std::nullopt;
  if (form == Geometric::straightness)
    return zone(DimensionKind::straightness, {size.from[0], size.to[0]}, {{}, false, true});
  const bool swapped = part.features[size.to[0]].area > 1.001 * part.features[size.from[0]].area;
  PartDimension found = zone(form == Geometric::location ? DimensionKind::position : DimensionKind::parallelism,
                             swapped ? size.from : size.to, {{swapped ? size.to : size.from}});
  found.count = size.count;
  return found;
}

}  // namespace tolsmith
