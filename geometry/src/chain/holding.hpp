// From the faces that touch to what really holds each part, by the parts' roles.
#pragma once

#include "chain/picks.hpp"
#include "tolsmith/geometry/roles.hpp"

namespace tolsmith::inline chains {

// Whether the instance can locate another: it is not soft, and not a bearing's ball, cage or seal.
bool can_locate(const Assembly& assembly, const Roles& roles, std::size_t instance);

bool is_screw_or_nut(const Assembly& assembly, const Roles& roles, std::size_t instance);

// A screw's thinnest round outside, or null.
const Feature* shank_of(const Part& screw);

// Whether the feature is the flat at the far end of a screw's shank.
bool is_screw_tip(const Assembly& assembly, const Roles& roles, FeatureRef feature);

// A model's contacts with a study's joints, as graphs that are each made when first needed.
class Holding {
 public:
  // Throws what apply_joints() throws. It keeps a reference to the model.
  Holding(const Model& model, const MeasureRequest& request);

  const Roles& roles() const { return roles_; }
  // The faces that touch, whatever their parts are.
  const ContactGraph& as_drawn() const { return as_drawn_; }
  // The same with threads and press fits.
  const ContactGraph& with_overlaps();
  // The faces that touch, with the study's fixed joints.
  const ContactGraph& without_roles();
  // Soft parts and a bearing's insides carry nothing, a bought unit is rigid, and a screw locates only where nothing
  // else does. What the study declares stays.
  const ContactGraph& by_role();
  // The same with what holds a part only if nothing else does: the grip of a press fit, and the walls of a slot.
  const ContactGraph& with_grips();

 private:
  const Assembly& assembly_;
  double tolerance_;
  Roles roles_;
  std::vector<Contact> holds_, contacts_;
  ContactGraph as_drawn_;
  std::optional<ContactGraph> with_overlaps_, without_roles_, by_role_, with_grips_;
};

}  // namespace tolsmith::inline chains
