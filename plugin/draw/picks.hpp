// Between the faces that are selected in the view and the picks of a study. A selection that does not suit is an
// Error "bad-selection".
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tolsmith/viewer/scene.hpp"

namespace tolsmith::draw {

// "Housing, face 3 (plane)".
std::string face_text(const Assembly& assembly, const InstanceFace& face);

// A requirement's kind and picks: of two faces, or of three for the angle between the middle one's two contacts.
// With no `kind`, a hole and its shaft give a clearance, planes that are not parallel an angle, and the rest a
// distance.
Requirement requirement_between(const Model& model, const Study& study, const std::vector<InstanceFace>& faces,
                                std::optional<RequirementKind> kind);

Joint joint_between(const Model& model, const Study& study, const std::vector<InstanceFace>& faces, JointKind kind);

// The faces that lie at a scan's pick, whose point is in mm.
std::vector<InstanceFace> faces_at(const Model& model, const Pick& pick);

// Those that its joints name, and those of the dimensions that it frees.
std::vector<InstanceFace> faces_of(const Model& model, const Study& study, const Fix& fix);

}  // namespace tolsmith::draw
