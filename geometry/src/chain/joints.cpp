// Turns a study's joints into contacts.
#include <fmt/format.h>

#include <algorithm>

#include "chain/picks.hpp"
#include "parts/extents.hpp"
#include "parts/features.hpp"

namespace tolsmith::inline chains {
namespace {

[[noreturn]] void refuse_joint(const Joint& joint, const std::string& why) {
  throw Error(Fault::input, "bad-study", why).at(joint.where);
}

// A pin that is pushed against its hole on the side where the hole was picked.
Contact resting_pin(const Assembly& assembly, const Joint& joint, Contact contact, const Picked& from,
                    const Picked& to) {
  const bool hole_first = contact.a == from.feature;
  const Pick &on_hole = hole_first ? joint.from : joint.to, &on_pin = hole_first ? joint.to : joint.from;
  if (!on_hole.at && !on_pin.at) {
    refuse_joint(joint,
                 "a pin can touch its hole on any side. Pick the hole with `at`, on the side where the pin rests.");
  }
  const Picked& picked = hole_first == on_hole.at.has_value() ? from : to;
  const Surface surface = PlacedFeature(assembly, picked.feature).surface;
  contact.side = unit(across(picked.point - surface.origin, surface.axis));
  return contact;
}

std::optional<Contact> declared_touch(const Assembly& assembly, const Joint& joint, const Picked& from,
                                      const Picked& to, double tolerance) {
  const PlacedFeature a(assembly, from.feature), b(assembly, to.feature);
  if (a.surface.kind == SurfaceKind::plane && b.surface.kind == SurfaceKind::plane) {
    if (!parallel(a.surface.axis, b.surface.axis)) return std::nullopt;
    // Faces that look the same way are made flush, as a bearing's two rings are.
    return Contact{ContactKind::planes, a.ref, b.ref, from.point, a.surface.axis, a.surface.height(to.point)};
  }
  std::optional<Contact> contact = touching(a, b, tolerance);
  const bool guided = is_clearance_fit(a.surface, b.surface) || is_clearance_fit(b.surface, a.surface);
  if (!guided && !(contact && contact->kind == ContactKind::coaxial)) return contact;
  const Contact centred = *on_one_axis(a, b);
  return centred.gap > tolerance ? resting_pin(assembly, joint, centred, from, to) : centred;
}

class JointApplier {
 public:
  JointApplier(const Model& model, const MeasureRequest& request, std::vector<Contact>& contacts,
               std::vector<Contact>& holds)
      : assembly_(model.assembly()),
        request_(request),
        picker_(model, request),
        say_(assembly_, request.study_unit),
        contacts_(contacts),
        holds_(holds) {}

  void apply(std::size_t index) {
    const Joint& joint = request_.joints[index];
    if (joint.from.contact) {
      const auto known = contacts_.begin() + picker_.contact(joint.from, contacts_);
      if (joint.kind == JointKind::ignore) return void(contacts_.erase(known));
      if (joint.kind == JointKind::fixed) return hold(known->a, known->b, known->middle(), index);
      return adopt(*known, index);
    }
    const Picked from = picker_.face(joint.from), to = picker_.face(joint.to);
    if (from.feature.instance == to.feature.instance) {
      refuse_joint(joint, fmt::format("both faces are on {}. A joint is between two parts; add `part` to each pick.",
                                      say_.name(from.feature.instance)));
    }
    if (joint.kind == JointKind::fixed) return hold(from.feature, to.feature, from.point, index);
    const auto known = std::ranges::find_if(contacts_, [&](const Contact& contact) {
      return std::minmax(contact.a, contact.b) == std::minmax(from.feature, to.feature);
    });
    if (joint.kind == JointKind::ignore) {
      if (known == contacts_.end()) {
        refuse_joint(joint,
                     fmt::format("{} and {} are not in contact, so there is nothing to ignore. Remove the joint, "
                                 "or pick the faces that touch.",
                                 say_.feature(from.feature), say_.feature(to.feature)));
      }
      return void(contacts_.erase(known));
    }
    const bool as_modelled = known != contacts_.end() && known->source == ContactSource::model &&
                             (joint.kind == JointKind::touch || known->kind == ContactKind::coaxial);
    if (as_modelled) return adopt(*known, index);
    if (known != contacts_.end()) contacts_.erase(known);
    add(declared(joint, from, to), index);
  }

 private:
  static void adopt(Contact& contact, std::size_t index) {
    contact.source = ContactSource::joint;
    contact.joint = index;
  }

  // A hub is set along the axis of its shaft, on whichever side it was picked.
  void hold(FeatureRef a, FeatureRef b, Vec3 point, std::size_t index) {
    const Surface own = PlacedFeature(assembly_, a).surface;
    if (own.kind == SurfaceKind::cylinder && in_line(own, PlacedFeature(assembly_, b).surface))
      point = point - across(point - own.origin, own.axis);
    adopt(holds_.emplace_back(Contact{ContactKind::held, a, b, point}), index);
    holds_.back().tolerance = request_.joints[index].tolerance;
  }

  Contact declared(const Joint& joint, const Picked& from, const Picked& to) const {
    const bool coaxial = joint.kind == JointKind::coaxial;
    const std::optional<Contact> contact =
        coaxial ? on_one_axis(PlacedFeature(assembly_, from.feature), PlacedFeature(assembly_, to.feature))
                : declared_touch(assembly_, joint, from, to, request_.contact_tolerance);
    if (contact) return *contact;
    refuse_joint(joint, fmt::format("{} and {} cannot {}", say_.feature(from.feature), say_.feature(to.feature),
                                    coaxial ? "be coaxial. Pick two cylinders or cones whose axes are parallel."
                                            : "touch as they stand. Pick parallel planes, a roller or ball and what it "
                                              "rests on, or a cone and its seat."));
  }

  // Closing a gap between two parts opens, or drives through, their other planes that face along it.
  void add(Contact contact, std::size_t index) {
    contact = trimmed(assembly_, contact).value_or(contact);
    contact.closes = true;
    adopt(contact, index);
    if (contact.kind == ContactKind::planes && std::abs(contact.gap) > request_.contact_tolerance) {
      std::erase_if(contacts_, [&](const Contact& other) {
        return other.source == ContactSource::model && other.kind == ContactKind::planes &&
               std::minmax(other.a.instance, other.b.instance) == std::minmax(contact.a.instance, contact.b.instance) &&
               parallel(other.normal, contact.normal);
      });
    }
    contacts_.push_back(contact);
  }

  const Assembly& assembly_;
  const MeasureRequest& request_;
  Picker picker_;
  Wording say_;
  std::vector<Contact>&contacts_, &holds_;
};

}  // namespace

std::vector<Contact> apply_joints(const Model& model, const MeasureRequest& request, std::vector<Contact> contacts,
                                  std::vector<Contact>& holds) {
  JointApplier applier(model, request, contacts, holds);
  for (std::size_t index = 0; index < request.joints.size(); ++index) applier.apply(index);
  return contacts;
}

}  // namespace tolsmith::inline chains
