#include "tolsmith/geometry/assembly.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "contact/trim.hpp"
#include "tolsmith/core/error.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith {

Surface Surface::placed(const Pose& pose) const {
  Surface result = *this;
  result.origin = pose.point(origin);
  result.axis = pose.direction(axis);
  return result;
}

double Surface::height(const Vec3& point) const {
  const Vec3 offset = point - origin;
  const double side = hollow ? -1 : 1;
  switch (kind) {
    case SurfaceKind::cylinder:
      return side * (norm(across(offset, axis)) - radius);
    case SurfaceKind::sphere:
      return side * (norm(offset) - radius);
    case SurfaceKind::cone:
      return side * (norm(across(offset, axis)) * std::cos(half_angle) - dot(offset, axis) * std::sin(half_angle));
    default:
      return dot(offset, axis);
  }
}

Vec3 Surface::normal(const Vec3& point) const {
  if (kind == SurfaceKind::plane || kind == SurfaceKind::other) return axis;
  const Vec3 radial = kind == SurfaceKind::sphere ? point - origin : across(point - origin, axis);
  const Vec3 outward = norm(radial) > 1e-12 ? unit(radial) : perpendicular(axis);
  return (hollow ? -1 : 1) * (std::cos(half_angle) * outward - std::sin(half_angle) * axis);
}

std::vector<std::size_t> numbers_of_faces(const Part& part, const std::vector<std::size_t>& features) {
  std::vector<std::size_t> numbers;
  for (const std::size_t feature : features) {
    for (const std::size_t face : part.features[feature].faces) numbers.push_back(face + 1);
  }
  std::sort(numbers.begin(), numbers.end());
  return numbers;
}

Vec3 point_on_face(const Assembly& assembly, std::size_t instance, std::size_t face) {
  const Face& own = assembly.part_of(instance).faces[face];
  PlacedFeature placed(assembly, {instance, own.feature});
  if (own.surface.kind == SurfaceKind::other) {
    return placed.pose.point(own.outline.empty() ? own.box.centre() : own.outline[0][own.outline[0].size() / 2]);
  }
  const Feature alone{own.surface, {face}, own.area, own.box};
  placed.feature = &alone;
  return point_on(placed);
}

std::vector<std::size_t> find_instances(const Assembly& assembly, std::string_view name, std::string_view where) {
  // The most specific kind of name wins, so that a body called like another product does not widen the choice.
  const std::vector<std::function<const std::string&(std::size_t)>> kinds{
      [&](std::size_t i) -> const std::string& { return assembly.instances[i].name; },
      [&](std::size_t i) -> const std::string& { return assembly.part_of(i).name; },
      [&](std::size_t i) -> const std::string& { return assembly.part_of(i).product; },
      [&](std::size_t i) -> const std::string& { return assembly.instances[i].occurrence; },
      [&](std::size_t i) -> const std::string& { return assembly.part_of(i).body; }};
  std::vector<std::size_t> found;
  for (const auto& name_at : kinds) {
    for (std::size_t i = 0; i < assembly.instances.size() && !name.empty(); ++i) {
      if (name_at(i) == name) found.push_back(i);
    }
    if (!found.empty()) return found;
  }
  std::vector<std::string> names, some;
  std::vector<bool> inside(assembly.groups.size());
  for (std::size_t g = 0; g < assembly.groups.size() && !name.empty(); ++g) {
    const Group& group = assembly.groups[g];
    inside[g] = group.name == name || (group.parent && inside[*group.parent]);
    if (!group.name.empty()) names.push_back(group.name);
  }
  for (std::size_t i = 0; i < assembly.instances.size() && !inside.empty(); ++i) {
    if (inside[assembly.instances[i].group]) found.push_back(i);
  }
  if (!found.empty()) return found;
  for (const auto& name_at : kinds) {
    for (std::size_t i = 0; i < assembly.instances.size(); ++i) {
      if (!name_at(i).empty()) names.push_back(name_at(i));
    }
  }
  constexpr std::size_t shown = 12;
  for (std::size_t i = 0; i < std::min(shown, assembly.parts.size()); ++i) {
    some.push_back(toml_string(assembly.parts[i].name));
  }
  if (assembly.parts.size() > shown) some.push_back(fmt::format("{} more", assembly.parts.size() - shown));
  const std::optional<std::string> nearest = nearest_word(name, names);
  throw Error(Fault::input, "unknown-part",
              fmt::format("the model has no part {}. {}", toml_string(name),
                          nearest ? fmt::format("Did you mean {}?", toml_string(*nearest))
                                  : fmt::format("Use one of its names: {}.", listed(some))))
      .at(where);
}

std::vector<std::size_t> find_parts(const Assembly& assembly, std::string_view name, std::string_view where) {
  std::vector<std::size_t> parts = find_instances(assembly, name, where);
  for (std::size_t& index : parts) index = assembly.instances[index].part;
  std::sort(parts.begin(), parts.end());
  parts.erase(std::unique(parts.begin(), parts.end()), parts.end());
  return parts;
}

}  // namespace tolsmith
