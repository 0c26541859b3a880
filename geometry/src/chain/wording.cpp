#include "chain/wording.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tolsmith/core/text.hpp"

namespace tolsmith::inline chains {

std::string face_numbers(const Part& part, const std::vector<std::size_t>& features) {
  const std::vector<std::size_t> faces = numbers_of_faces(part, features);
  constexpr std::size_t shown = 3;
  std::string text;
  for (std::size_t i = 0; i < std::min(shown, faces.size()); ++i)
    text += fmt::format("{}{}", i > 0 ? "+" : "", faces[i]);
  return faces.size() > shown ? text + "+…" : text;
}

std::string faces_text(const Part& part, const std::vector<std::size_t>& features) {
  const bool one = features.size() == 1 && part.features[features[0]].faces.size() == 1;
  return (one ? "face " : "faces ") + face_numbers(part, features);
}

std::string direction_text(const Vec3& direction) {
  Vec3 d = unit(direction);
  if (dot(d, {1, 1.01, 1.02}) < 0) d = -d;
  if (std::max({d.x, d.y, d.z}) > 0.99999) return d.x > 0.9 ? "X" : d.y > 0.9 ? "Y" : "Z";
  return fmt::format("({}, {}, {})", decimal(d.x, 3), decimal(d.y, 3), decimal(d.z, 3));
}

std::pair<Vec3, Vec3> points_of(const Assembly& assembly, const Contact& contact) {
  const auto on = [&](FeatureRef ref) {
    const PlacedFeature feature(assembly, ref);
    const Vec3 near = feature.surface.project(contact.point);
    return covers(feature, near) ? near : point_on(feature);
  };
  return {on(contact.a), on(contact.b)};
}

std::string Wording::names(const std::vector<std::size_t>& instances, std::string_view separator) const {
  std::string text;
  for (const std::size_t instance : instances)
    text += fmt::format("{}{}", text.empty() ? "" : separator, name(instance));
  return text;
}

std::string Wording::feature(FeatureRef feature) const {
  return name(feature.instance) + " " + faces_text(assembly_->part_of(feature.instance), {feature.feature});
}

std::string Wording::length(double mm) const { return decimal(mm / unit_) + (unit_ == 1 ? " mm" : " in"); }

std::string Wording::point(const Vec3& mm) const {
  const int decimals = unit_ == 1 ? 4 : 6;
  return fmt::format("[{}, {}, {}]", decimal(mm.x / unit_, decimals), decimal(mm.y / unit_, decimals),
                     decimal(mm.z / unit_, decimals));
}

std::string Wording::contact(const Contact& contact) const {
  if (contact.kind == ContactKind::held) {
    const char* held = contact.source == ContactSource::raceway   ? "runs in"
                       : contact.source == ContactSource::overlap ? "is gripped by"
                                                                  : "is fixed to";
    return fmt::format("{} {} {}{}", name(contact.b.instance), held, name(contact.a.instance),
                       contact.source == ContactSource::joint ? " (joint)" : "");
  }
  const char* relation = "touches";
  if (contact.kind == ContactKind::planes) relation = "lies on";
  if (contact.kind == ContactKind::coaxial) relation = contact.side ? "rests to one side of" : "is coaxial with";
  if (contact.kind == ContactKind::cones || contact.kind == ContactKind::socket || contact.kind == ContactKind::ring) {
    relation = "is seated in";
  }
  if (contact.is_gap() && !contact.side) relation = "comes up against";
  if (contact.source == ContactSource::clearance) relation = contact.slot ? "has play beside" : "has play in";
  if (contact.source == ContactSource::overlap) relation = contact.last_resort ? "is threaded into" : "is pressed into";
  return fmt::format("{} {} {}{}", feature(contact.b), relation, feature(contact.a),
                     contact.source == ContactSource::joint ? " (joint)" : "");
}

Joint Wording::joint(const Contact& contact) const {
  const auto [on_a, on_b] = points_of(*assembly_, contact);
  const bool coaxial = contact.kind == ContactKind::coaxial && !contact.side;
  return {contact.kind == ContactKind::held ? JointKind::fixed
          : coaxial                         ? JointKind::coaxial
                                            : JointKind::touch,
          {on_a, name(contact.a.instance)},
          {on_b, name(contact.b.instance)}};
}

std::string Wording::toml(const Joint& joint) const {
  const auto pick = [&](const Pick& end) {
    return fmt::format("{{ at = {}, part = {} }}", point(*end.at), toml_string(end.part));
  };
  return fmt::format("[[joint]]\nkind = \"{}\"\nfrom = {}\nto = {}", name_of(joint.kind), pick(joint.from),
                     pick(joint.to));
}

}  // namespace tolsmith::inline chains
