#include "chain/holding.hpp"

#include <algorithm>
#include <numbers>

#include "contact/clamps.hpp"
#include "contact/known_contacts.hpp"
#include "contact/slots.hpp"
#include "parts/features.hpp"
#include "statics/disjoint_sets.hpp"
#include "statics/freedom.hpp"

namespace tolsmith::inline chains {
namespace {

const PartRole& role_of(const Assembly& assembly, const Roles& roles, std::size_t instance) {
  return roles.parts[assembly.instances[instance].part];
}

Roles all_made(const Assembly& assembly) {
  Roles roles;
  roles.parts.resize(assembly.parts.size());
  roles.unit_of.resize(assembly.instances.size());
  return roles;
}

// The rings turn on each other, and are otherwise held as they are modelled.
Contact raceway(const Assembly& assembly, const BoughtUnit& bearing, const PartRole& role) {
  const PlacedFeature outside(assembly, {bearing.instances[0], (*bearing.seats)[0]});
  const Vec3 axis = outside.surface.axis, side = outside.side();
  const double width = role.bearing ? role.bearing->width : outside.surface.radius / 2;
  Contact contact{
      ContactKind::held, outside.ref, {bearing.instances[1], (*bearing.seats)[1]}, outside.surface.origin, axis};
  contact.area = outside.feature->area;
  contact.source = ContactSource::raceway;
  contact.spread = width / std::sqrt(12.0);
  contact.slides = {axis, side, cross(axis, side)};
  contact.turns = {side, cross(axis, side)};
  return contact;
}

// Each body is held to the first that it touches, in all that their contacts leave free; or else to the largest.
void make_rigid(const Assembly& assembly, const BoughtUnit& unit, const std::vector<Contact>& own,
                std::vector<Contact>& contacts) {
  const auto place = [&](std::size_t instance) -> std::size_t {
    return std::find(unit.instances.begin(), unit.instances.end(), instance) - unit.instances.begin();
  };
  std::vector<Contact> joints = own;
  std::stable_sort(joints.begin(), joints.end(), [&](const Contact& p, const Contact& q) {
    return std::min(place(p.a.instance), place(p.b.instance)) < std::min(place(q.a.instance), place(q.b.instance));
  });
  for (const std::size_t body : unit.instances)
    joints.push_back({.a = {unit.instances[0], 0}, .b = {body, 0}, .point = BodyFrame(assembly, body).centre});
  DisjointSets joined(unit.instances.size());
  for (const Contact& joint : joints) {
    if (!joined.join(place(joint.a.instance), place(joint.b.instance))) continue;
    const Contact weld{.a = joint.a, .b = joint.b, .point = joint.middle(), .source = ContactSource::unit};
    if (const std::optional<Contact> held = holding_what_is_free(assembly, own, weld)) contacts.push_back(*held);
  }
}

std::vector<Contact> without_overlaps(std::vector<Contact> contacts) {
  std::erase_if(contacts, [](const Contact& contact) { return contact.source == ContactSource::overlap; });
  return contacts;
}

std::vector<Contact> contacts_by_role(const Assembly& assembly, const Roles& roles, std::vector<Contact> contacts) {
  const auto unit_between = [&](const Contact& contact) {
    const std::optional<std::size_t>& unit = roles.unit_of[contact.a.instance];
    return unit == roles.unit_of[contact.b.instance] ? unit : std::nullopt;
  };
  std::erase_if(contacts, [&](const Contact& contact) {
    const std::optional<std::size_t> unit = unit_between(contact);
    const bool idle = !can_locate(assembly, roles, contact.a.instance) ||
                      !can_locate(assembly, roles, contact.b.instance) ||
                      (unit && (roles.units[*unit].seats || contact.source == ContactSource::clearance));
    return idle && contact.source != ContactSource::joint;
  });
  std::vector<std::vector<Contact>> inside(roles.units.size());
  for (Contact& contact : contacts) {
    for (const FeatureRef end : {contact.a, contact.b}) {
      const bool sideways =
          contact.kind != ContactKind::planes && role_of(assembly, roles, end.instance).role == Role::fastener;
      if (contact.source != ContactSource::joint && (sideways || is_screw_tip(assembly, roles, end)))
        contact.last_resort = true;
    }
    contact.bonded = unit_between(contact).has_value();
    if (contact.bonded) inside[*unit_between(contact)].push_back(contact);
  }
  mark_clamps(assembly, contacts, [&](std::size_t instance) { return is_screw_or_nut(assembly, roles, instance); });
  for (std::size_t i = 0; i < roles.units.size(); ++i) {
    const BoughtUnit& unit = roles.units[i];
    if (unit.seats) {
      contacts.push_back(raceway(assembly, unit, role_of(assembly, roles, unit.instances[0])));
    } else {
      make_rigid(assembly, unit, inside[i], contacts);
    }
  }
  return contacts;
}

// Adds each of `holds` with the freedom that its two parts then still have.
std::vector<Contact> with_holds(const Assembly& assembly, std::vector<Contact> contacts,
                                const std::vector<Contact>& holds) {
  for (const Contact& hold : holds) {
    for (Contact& contact : contacts)
      contact.bonded = contact.bonded || (hold.source == ContactSource::joint && contact.parts() == hold.parts());
    const ContactGraph graph(assembly, contacts);
    const Mobility& mobility = graph.mobility_between({hold.a.instance, hold.b.instance}, Grip::loose);
    if (const std::optional<Contact> held = holding_what_is_free(assembly, mobility, hold)) contacts.push_back(*held);
  }
  return contacts;
}

std::vector<Contact> contacts_with_grips(const Assembly& assembly, const Roles& roles, std::vector<Contact> contacts,
                                         double tolerance) {
  for (const Contact& slot : find_slots(assembly, tolerance)) {
    const auto& unit = roles.unit_of[slot.a.instance];
    if (can_locate(assembly, roles, slot.a.instance) && can_locate(assembly, roles, slot.b.instance) &&
        (!unit || unit != roles.unit_of[slot.b.instance])) {
      contacts.push_back(slot);
    }
  }
  std::vector<Contact> pressed;
  for (const Contact& contact : contacts) {
    if (contact.source != ContactSource::overlap || contact.last_resort) continue;
    pressed.push_back({.a = contact.a, .b = contact.b, .point = contact.middle(), .source = ContactSource::overlap});
  }
  return with_holds(assembly, std::move(contacts), pressed);
}

}  // namespace

bool can_locate(const Assembly& assembly, const Roles& roles, std::size_t instance) {
  if (const std::optional<std::size_t> index = roles.unit_of[instance]) {
    const BoughtUnit& unit = roles.units[*index];
    return !unit.seats || instance == unit.instances[0] || instance == unit.instances[1];
  }
  return role_of(assembly, roles, instance).role != Role::soft;
}

bool is_screw_or_nut(const Assembly& assembly, const Roles& roles, std::size_t instance) {
  const FastenerKind kind = role_of(assembly, roles, instance).fastener;
  return kind == FastenerKind::screw || kind == FastenerKind::nut;
}

const Feature* shank_of(const Part& screw) {
  const Feature* shank = nullptr;
  for (const Feature& each : screw.features) {
    const bool round = each.surface.kind == SurfaceKind::cylinder && !each.surface.hollow;
    if (round && (shank == nullptr || each.surface.radius < shank->surface.radius)) shank = &each;
  }
  return shank;
}

// A full disc no wider than the shank, and the outermost flat that faces that way.
bool is_screw_tip(const Assembly& assembly, const Roles& roles, FeatureRef feature) {
  if (role_of(assembly, roles, feature.instance).fastener != FastenerKind::screw) return false;
  const Part& screw = assembly.part_of(feature.instance);
  const Feature &own = screw.features[feature.feature], *shank = shank_of(screw);
  const auto lies_beyond = [&](const Feature& other) {
    return other.surface.kind == SurfaceKind::plane && own.surface.height(other.surface.origin) > coincidence;
  };
  return own.surface.kind == SurfaceKind::plane && shank != nullptr &&
         parallel(own.surface.axis, shank->surface.axis) &&
         own.area < 1.01 * std::numbers::pi * std::pow(shank->surface.radius, 2) &&
         std::ranges::none_of(screw.features, lies_beyond);
}

Holding::Holding(const Model& model, const MeasureRequest& request)
    : assembly_(model.assembly()),
      tolerance_(request.contact_tolerance),
      roles_(request.roles.value_or(all_made(assembly_))),
      contacts_(apply_joints(model, request, model.known_contacts().within(tolerance_), holds_)),
      as_drawn_(assembly_, without_overlaps(contacts_)) {}

const ContactGraph& Holding::with_overlaps() {
  if (!with_overlaps_) with_overlaps_.emplace(assembly_, contacts_);
  return *with_overlaps_;
}

const ContactGraph& Holding::without_roles() {
  if (!without_roles_) without_roles_.emplace(assembly_, with_holds(assembly_, as_drawn_.contacts(), holds_));
  return *without_roles_;
}

const ContactGraph& Holding::by_role() {
  if (!by_role_)
    by_role_.emplace(assembly_, with_holds(assembly_, contacts_by_role(assembly_, roles_, contacts_), holds_));
  return *by_role_;
}

const ContactGraph& Holding::with_grips() {
  if (!with_grips_)
    with_grips_.emplace(assembly_, contacts_with_grips(assembly_, roles_, by_role().contacts(), tolerance_));
  return *with_grips_;
}

}  // namespace tolsmith::inline chains
