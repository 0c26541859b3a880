#include "picks.hpp"

#include <fmt/format.h>

#include "session.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/geometry/shapes.hpp"

namespace tolsmith::draw {
namespace {

Error bad_selection(const std::string& message) { return {Fault::input, "bad-selection", message}; }

const Face& face_of(const Assembly& assembly, const InstanceFace& face) {
  return assembly.part_of(face.instance).faces[face.face];
}

Surface surface_of(const Assembly& assembly, const InstanceFace& face) {
  return face_of(assembly, face).surface.placed(assembly.instances[face.instance].pose);
}

Pick pick_at(const Vec3& point, const std::string& part, const Study& study) {
  const auto rounded = [&](double mm) { return std::round(1e6 * mm / millimetres_per(study.units)) / 1e6 + 0.0; };
  return {.at = Vec3{rounded(point.x), rounded(point.y), rounded(point.z)}, .part = part};
}

Pick face_pick(const Assembly& assembly, const Study& study, const InstanceFace& face) {
  if (face_of(assembly, face).surface.kind == SurfaceKind::other) {
    throw bad_selection(fmt::format("{} has no size to tolerance. Select a plane, cylinder, sphere or cone.",
                                    face_text(assembly, face)));
  }
  return pick_at(point_on_face(assembly, face.instance, face.face), assembly.instances[face.instance].name, study);
}

// A roller touches along a line, of which `touch` is an end. A study picks a contact away from its ends.
Vec3 along_contact(const Model& model, const Shapes::PlacedFace& a, const Shapes::PlacedFace& b, const Vec3& touch,
                   double reach) {
  const Vec3 axis = a.pose.direction(model.assembly().parts[a.part].faces[a.face].surface.axis);
  double low = -Box::far, high = Box::far;
  for (const Shapes::PlacedFace& face : {a, b}) {
    Box levels;
    for (const std::vector<Vec3>& edge : model.assembly().parts[face.part].faces[face.face].outline) {
      for (const Vec3& point : edge) levels.add(Vec3{dot(face.pose.point(point) - touch, axis)});
    }
    if (levels.empty()) return touch;
    low = std::max(low, levels.low.x);
    high = std::min(high, levels.high.x);
  }
  const Vec3 middle = touch + (low + high) / 2 * axis;
  return std::max(model.shapes().distance(a, middle), model.shapes().distance(b, middle)) <= reach ? middle : touch;
}

Pick contact_pick(const Model& model, const Study& study, const InstanceFace& middle, const InstanceFace& other) {
  const Assembly& assembly = model.assembly();
  const double reach = study.contact_tolerance ? *study.contact_tolerance * millimetres_per(study.units)
                                               : MeasureRequest{}.contact_tolerance;
  // An exporter may have split the roller, and the click need not have met the half that touches.
  const auto faces_of = [&](const InstanceFace& face) {
    const Instance& instance = assembly.instances[face.instance];
    std::vector<Shapes::PlacedFace> faces;
    for (const std::size_t each : assembly.parts[instance.part].features[face_of(assembly, face).feature].faces)
      faces.push_back({instance.part, each, instance.pose});
    return faces;
  };
  for (const Shapes::PlacedFace& a : faces_of(middle)) {
    for (const Shapes::PlacedFace& b : faces_of(other)) {
      const std::optional<Shapes::Touch> touch = model.shapes().touch(a, b, reach);
      if (!touch) continue;
      Pick pick =
          pick_at(along_contact(model, a, b, touch->point, reach), assembly.instances[middle.instance].name, study);
      pick.contact = true;
      return pick;
    }
  }
  throw bad_selection(
      fmt::format("{} does not touch {}. Of three faces, the second must touch the other two, as a "
                  "roller does its races. For anything else, select two.",
                  face_text(assembly, middle), face_text(assembly, other)));
}

void need_two(const Assembly& assembly, const std::vector<InstanceFace>& faces, std::string_view purpose) {
  if (faces.size() != 2) {
    throw bad_selection(fmt::format("{} needs two selected faces, not {}. Click one, then Shift-click the other.",
                                    purpose, faces.size()));
  }
  if (faces[0].instance == faces[1].instance &&
      face_of(assembly, faces[0]).feature == face_of(assembly, faces[1]).feature) {
    throw bad_selection(fmt::format("{} and {} are one surface. Select faces of two.", face_text(assembly, faces[0]),
                                    face_text(assembly, faces[1])));
  }
}

RequirementKind likely_kind(const Surface& a, const Surface& b) {
  const bool parallel = norm(cross(a.axis, b.axis)) < 1e-4;
  if (a.kind == SurfaceKind::plane && b.kind == SurfaceKind::plane && !parallel) return RequirementKind::angle;
  const bool fit = a.kind == SurfaceKind::cylinder && b.kind == SurfaceKind::cylinder && a.hollow != b.hollow &&
                   parallel && norm(across(a.origin - b.origin, a.axis)) < std::abs(a.radius - b.radius) + 0.01;
  return fit ? RequirementKind::clearance : RequirementKind::distance;
}

}  // namespace

std::string face_text(const Assembly& assembly, const InstanceFace& face) {
  constexpr std::array<std::string_view, 5> kinds{"plane", "cylinder", "sphere", "cone", "torus or free-form"};
  const Surface& surface = face_of(assembly, face).surface;
  return fmt::format("{}, face {} ({})", assembly.instances[face.instance].name, face.face + 1,
                     surface.kind == SurfaceKind::cylinder && surface.hollow ? "hole" : name_in(kinds, surface.kind));
}

Requirement requirement_between(const Model& model, const Study& study, const std::vector<InstanceFace>& faces,
                                std::optional<RequirementKind> kind) {
  const Assembly& assembly = model.assembly();
  if (faces.size() == 3 && kind.value_or(RequirementKind::angle) == RequirementKind::angle) {
    return {.kind = RequirementKind::angle,
            .from = contact_pick(model, study, faces[1], faces[0]),
            .to = contact_pick(model, study, faces[1], faces[2])};
  }
  need_two(assembly, faces, "A requirement");
  return {.kind = kind.value_or(likely_kind(surface_of(assembly, faces[0]), surface_of(assembly, faces[1]))),
          .from = face_pick(assembly, study, faces[0]),
          .to = face_pick(assembly, study, faces[1])};
}

Joint joint_between(const Model& model, const Study& study, const std::vector<InstanceFace>& faces, JointKind kind) {
  const Assembly& assembly = model.assembly();
  need_two(assembly, faces, "A joint");
  if (faces[0].instance == faces[1].instance) {
    throw bad_selection(fmt::format("Both faces belong to {}. A joint is between two parts: select a face of each.",
                                    assembly.instances[faces[0].instance].name));
  }
  return {kind, face_pick(assembly, study, faces[0]), face_pick(assembly, study, faces[1]),
          fmt::format("joint {}", study.joints.size() + 1)};
}

std::vector<InstanceFace> faces_at(const Model& model, const Pick& pick) {
  constexpr double reach = 0.01;
  const Assembly& assembly = model.assembly();
  std::vector<InstanceFace> found;
  for (const std::size_t index : find_instances(assembly, pick.part, pick.where)) {
    const Instance& instance = assembly.instances[index];
    const Vec3 local = instance.pose.inverse().point(*pick.at);
    const std::vector<Face>& faces = assembly.parts[instance.part].faces;
    for (std::size_t face = 0; face < faces.size() && found.empty(); ++face) {
      if (faces[face].box.grown(reach).holds(local) &&
          model.shapes().distance({instance.part, face, {}}, local) < reach)
        found.push_back({index, face});
    }
  }
  return found;
}

std::vector<InstanceFace> faces_of(const Model& model, const Study& study, const Fix& fix) {
  std::vector<InstanceFace> faces;
  for (const Joint& joint : additions_of(fix).joints) {
    for (Pick pick : {joint.from, joint.to}) {
      pick.at = millimetres_per(study.units) * *pick.at;
      extend(faces, faces_at(model, pick));
    }
  }
  for (const NumberedFaces& freed : fix.freed) {
    const std::size_t instance = find_instances(model.assembly(), freed.instance, {})[0];
    for (const std::size_t number : freed.faces) faces.push_back({instance, number - 1});
  }
  return faces;
}

}  // namespace tolsmith::draw
