// Where features of different instances meet, or nearly do.
#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "contact/trim.hpp"

namespace tolsmith::inline chains {

enum class ContactKind {
  planes,   // face on face
  coaxial,  // a shaft in a hole
  cones,    // a cone in a cone
  socket,   // a ball in a sphere of its size
  ring,     // a ball in a bore of its size, or seated in a cone
  line,     // a cylinder tangent to a plane or a parallel cylinder
  point,    // a sphere tangent to anything, or crossed cylinders
  held,     // no pair of faces: some slides and turns are stopped where the model has them
};

enum class ContactSource {
  joint,      // the study declares it
  model,      // the faces touch
  overlap,    // a shaft is thicker than its hole: a thread or a press fit
  raceway,    // between a bearing's rings
  unit,       // between the bodies of a bought unit
  clearance,  // a pin in a clearance hole, which holds it only within its play
  gap,        // the faces do not touch, but would stop each other
};

// The other side of a pin or key that lies between two walls.
struct Slot {
  std::size_t wall = 0, flank = 0;  // the features of a's part and of b's; a pin's flank is the pin itself
  double width = 0, clearance = 0;
  double off_centre = 0;  // how much wider than modelled the gap is with the pin in the middle
};

// Feature `a` is the plane or the hollow one, where there is one. Geometry is in the assembly's coordinates.
struct Contact {
  ContactKind kind = ContactKind::planes;
  FeatureRef a, b;
  Vec3 point;         // on a's faces
  Vec3 normal;        // out of a, at that point
  double gap = 0;     // along the normal, negative where they overlap; coaxial: the radial clearance
  double area = 0;    // mm²; 0 for tangencies
  double length = 0;  // of a line contact, or of a shaft's engagement
  ContactSource source = ContactSource::model;
  bool closes = false;           // the parts are moved until it holds exactly; otherwise it holds as modelled
  std::optional<Vec3> side;      // coaxial: the direction in which the pin is pushed against its hole
  std::size_t joint = 0;         // for a joint, its index in the request
  std::optional<Vec3> centroid;  // of a contact over an area
  double spread = 0;             // its radius of gyration, which is the lever by which it holds a tilt
  std::optional<Vec3> hinge;     // it does not hold the tilt about this direction

  bool last_resort = false;  // like a loose pin, it locates a part only where nothing firm does
  bool clamped = false;      // screws or a press fit pull the faces together, though another support may part them
  bool bonded = false;       // the parts are one bought unit, or have a fixed joint, so the faces never part
  std::optional<Slot> slot;
  std::vector<Vec3> slides, turns;  // the directions that a `held` contact stops
  std::optional<double> tolerance;  // of a fixed joint; see Joint

  std::pair<std::size_t, std::size_t> parts() const { return std::minmax(a.instance, b.instance); }
  Vec3 middle() const { return centroid.value_or(point); }
  bool is_gap() const { return source == ContactSource::gap; }
};

// How two untrimmed surfaces would touch if they were pushed together along their common normal. `tolerance` decides
// whether a shaft is in the middle of its hole. Nothing if they cannot, or if we have no model of that contact.
std::optional<Contact> touching(const PlacedFeature& first, const PlacedFeature& second, double tolerance);

// Two cylinders or cones with parallel axes, held on one axis.
std::optional<Contact> on_one_axis(const PlacedFeature& first, const PlacedFeature& second);

// The distance between two parallel axes.
double eccentricity(const Surface& a, const Surface& b);

// Whether a shaft is so nearly its hole's size that the hole is there to guide it.
bool is_clearance_fit(const Surface& hole, const Surface& shaft);

// Whether a shaft is thicker than its hole by up to a thread's depth, and has no bore in which the other part could
// lie.
bool is_oversize(const PlacedFeature& shaft, const Surface& hole, double tolerance);

// The contact with its point, area and length set from the trimmed faces; nothing if those miss each other.
std::optional<Contact> trimmed(const Assembly& assembly, Contact contact);

// Every contact within `tolerance`, every pin in a clearance hole, and every thread and press fit.
std::vector<Contact> find_contacts(const Assembly& assembly, double tolerance);

}  // namespace tolsmith::inline chains
