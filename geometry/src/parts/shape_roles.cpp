#include "parts/shape_roles.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "parts/standard_sizes.hpp"

namespace tolsmith::recognition {
namespace {

using Guess = std::optional<Likeness>;

std::vector<const Feature*> features_of(const Part& part, SurfaceKind kind) {
  std::vector<const Feature*> found;
  for (const Feature& feature : part.features) {
    if (feature.surface.kind == kind) found.push_back(&feature);
  }
  return found;
}

bool share_an_axis(const Surface& a, const Surface& b) {
  return norm(cross(a.axis, b.axis)) < 2e-3 && norm(across(a.origin - b.origin, a.axis)) < 0.02;
}

double length_of(const std::vector<Vec3>& polyline) {
  double sum = 0;
  for (std::size_t i = 1; i < polyline.size(); ++i) sum += norm(polyline[i] - polyline[i - 1]);
  return sum;
}

double perimeter_of(const Part& part, const Feature& feature) {
  double sum = 0;
  for (const std::size_t face : feature.faces) {
    for (const std::vector<Vec3>& polyline : part.faces[face].outline) sum += length_of(polyline);
  }
  return sum;
}

// Whether a face's edges join into one loop, so that it has no hole.
bool has_one_loop(const Face& face) {
  if (face.outline.empty() || face.outline.size() > 200) return false;
  std::vector<bool> used(face.outline.size());
  used[0] = true;
  Vec3 end = face.outline[0].back();
  for (std::size_t count = 1; count < used.size(); ++count) {
    std::size_t next = 0;
    const auto continues = [&](const std::vector<Vec3>& edge) {
      return std::min(norm(edge.front() - end), norm(edge.back() - end)) < 1e-4;
    };
    while (next < used.size() && (used[next] || !continues(face.outline[next]))) ++next;
    if (next == used.size()) return false;
    used[next] = true;
    const std::vector<Vec3>& edge = face.outline[next];
    end = norm(edge.front() - end) < 1e-4 ? edge.back() : edge.front();
  }
  return true;
}

// A groove in each side of a ring, where the shields lie between the races.
bool has_shields(const Part& part, const BearingSize& size) {
  std::size_t inward = 0, outward = 0;
  for (const Feature* wall : features_of(part, SurfaceKind::cylinder)) {
    const double diameter = 2 * wall->surface.radius;
    if (diameter < size.bore + 0.2 || diameter > size.outside - 0.2 ||
        wall->area > 0.4 * std::numbers::pi * diameter * size.width)
      continue;
    (wall->surface.hollow ? inward : outward) += wall->faces.size();
  }
  return inward >= 2 && outward >= 2;
}

Guess as_ring(const Part& part, const Form& form) {
  if (!form.is_ring()) return std::nullopt;
  const BearingSize size = form.ring_size();
  if (const std::optional<std::string_view> number = standard_bearing(size)) {
    return Likeness{Noun::bearing, fmt::format("{} is the size of a {} bearing", size_in_words(size), *number)};
  }
  if (const std::optional<std::string_view> number = standard_bearing(size, 0.25); number && has_shields(part, size)) {
    return Likeness{Noun::bearing,
                    fmt::format("it is a ring with shields, and has the diameters of a {} bearing", *number)};
  }
  if (form.spheres >= 5 && size.width < size.outside)
    return Likeness{Noun::bearing, "it is a ring with a row of balls in it"};
  if (const std::optional<std::string> thread = standard_washer(size.bore, size.outside, size.width)) {
    return Likeness{Noun::washer, fmt::format("it has the size of an {} washer", *thread)};
  }
  return std::nullopt;
}

Guess as_screw(const Form& form) {
  if (form.bore || form.holes > 0) return std::nullopt;
  if (form.head && form.head->shank <= 37 && form.length() < 45 * form.head->shank) {
    const auto& [shank, diameter, height] = *form.head;
    if (form.hexagon)
      return Likeness{Noun::screw, form.hexagon->socket ? "it is a shank with a head and a hexagon socket"
                                                        : "it is a shank with a hexagon head"};
    if (form.recess && form.turned > 0.6 && shank <= 12)
      return Likeness{Noun::screw, "it is a shank with a head that takes a screwdriver"};
    if (const std::optional<std::string> thread = standard_screw(shank, diameter, height); thread && form.is_turned()) {
      return Likeness{Noun::screw, fmt::format("its shank and head have the size of an {} screw", *thread)};
    }
  }
  const bool socket = form.hexagon && form.hexagon->socket && form.hexagon->across_flats > 0.35 * form.reach;
  if (socket && form.reach <= 24 && form.length() < 10 * form.reach)
    return Likeness{Noun::screw, "it is a short rod with a hexagon socket"};
  return std::nullopt;
}

Guess as_nut(const Part& part, const Form& form) {
  if (!form.hexagon || form.hexagon->socket || form.holes > 0) return std::nullopt;
  const double flats = form.hexagon->across_flats;
  if (flats > 56 || form.reach > 1.9 * flats) return std::nullopt;
  const bool threaded = !form.bore && features_of(part, SurfaceKind::other).size() >= 2;
  const bool bored = form.bore && flats > 1.25 * form.bore->diameter && flats < 2.7 * form.bore->diameter;
  if ((bored || threaded) && form.length() < 1.3 * flats)
    return Likeness{Noun::nut, "it is a hexagon with a hole, in a nut's proportions"};
  if (flats <= 8.1 && form.reach < 1.2 * flats && form.length() < 12 * flats &&
      !features_of(part, SurfaceKind::cylinder).empty()) {
    return Likeness{Noun::rivet, "it is a small hexagon pillar, as a standoff is"};
  }
  return std::nullopt;
}

Guess as_torus(const Part& part) {
  if (part.faces.size() > 4 || features_of(part, SurfaceKind::other).size() != part.features.size())
    return std::nullopt;
  const bool seamless = part.faces.size() == 1 && part.faces[0].outline.empty();
  const Vec3 size = part.box.high - part.box.low;
  const bool flat = std::min({size.x, size.y, size.z}) < 0.3 * std::max({size.x, size.y, size.z});
  if (seamless || flat) return Likeness{Noun::seal, "it is a lone torus, as an O-ring is"};
  return std::nullopt;
}

// A round wire along a curve. A thick rod with a few bends is a handle or a frame.
Guess as_wire(const Part& part, const Form& form) {
  const std::vector<const Feature*> planes = features_of(part, SurfaceKind::plane);
  const std::size_t curved = features_of(part, SurfaceKind::other).size();
  if (curved == 0 || planes.empty() || planes.size() > 2) return std::nullopt;
  std::vector<double> ends;
  for (const Feature* plane : planes) {
    for (const std::size_t face : plane->faces) ends.push_back(part.faces[face].area);
  }
  if (ends.size() != 2 || std::abs(ends[1] - ends[0]) > 0.1 * ends[0]) return std::nullopt;
  const double wire = 2 * std::sqrt(ends[0] / std::numbers::pi);
  const bool round =
      perimeter_of(part, *planes[0]) < 1.1 * std::numbers::pi * wire * static_cast<double>(planes[0]->faces.size());
  const bool thin = curved + planes.size() == part.features.size() ? wire <= 8 : wire <= 2.5 && form.reach > 3 * wire;
  if (!round || !thin || part.box.diagonal() < 6 * wire) return std::nullopt;
  return Likeness{Noun::spring, fmt::format("it is a {:.2g} mm wire along a curve, as a spring or a cable is", wire)};
}

// A coil whose ends are ground flat: they are two crescents, or an edge winds from one to the other.
Guess as_coil(const Part& part, const Form& form) {
  const std::vector<const Feature*> planes = features_of(part, SurfaceKind::plane);
  const std::size_t curved = features_of(part, SurfaceKind::other).size();
  const Vec3 size = form.box.high - form.box.low;
  const double width = std::max(size.x, size.y);
  if (curved == 0 || planes.size() > 6 || curved + planes.size() != part.features.size() ||
      std::min(size.x, size.y) < 0.7 * width)
    return std::nullopt;
  const auto crescents = std::count_if(planes.begin(), planes.end(), [&](const Feature* end) {
    // A crescent is slender, and unlike an aerofoil it is far longer round than across.
    const double perimeter = perimeter_of(part, *end);
    return std::abs(dot(end->surface.axis, form.frame.z)) > 0.999 && has_one_loop(part.faces[end->faces[0]]) &&
           end->area < 0.02 * perimeter * perimeter && perimeter > 2.3 * width && end->area < 0.5 * width * width;
  });
  const bool wound = std::any_of(part.faces.begin(), part.faces.end(), [&](const Face& face) {
    return face.surface.kind == SurfaceKind::other &&
           std::any_of(face.outline.begin(), face.outline.end(), [&](const std::vector<Vec3>& edge) {
             return length_of(edge) > std::max(7 * width, 2 * size.z);
           });
  });
  // A threaded rod is wound too, but has full ends.
  const bool coreless =
      std::all_of(planes.begin(), planes.end(), [&](const Feature* end) { return end->area < 0.3 * width * width; });
  if (crescents == 2 || (wound && coreless && planes.size() >= 2))
    return Likeness{Noun::spring, "it is a coil with its ends ground flat"};
  return std::nullopt;
}

// A thin wall that wraps part of the way round each of two parallel axes.
Guess as_belt(const Part& part, const Form& form) {
  std::vector<const Feature*> backs, sides;
  for (const Feature& feature : part.features) {
    const Surface& surface = feature.surface;
    if (surface.kind == SurfaceKind::plane && std::abs(dot(surface.axis, form.frame.z)) > 0.999)
      sides.push_back(&feature);
    if (surface.kind == SurfaceKind::cylinder && !surface.hollow && surface.radius > 3) backs.push_back(&feature);
  }
  if (sides.size() != 2 || backs.size() != 2 || form.holes > 0 || share_an_axis(backs[0]->surface, backs[1]->surface))
    return std::nullopt;
  const double wall = 2 * sides[0]->area / perimeter_of(part, *sides[0]);
  const double wrap = wrap_of(part, *backs[0]) + wrap_of(part, *backs[1]);
  const bool thin = wall < 0.3 * std::min(backs[0]->surface.radius, backs[1]->surface.radius) && wall < 4 &&
                    form.length() > 1.5 * wall;
  const bool loop = wrap > 0.95 && wrap < 1.3 && std::abs(sides[0]->area - sides[1]->area) < 0.01 * sides[0]->area &&
                    !has_one_loop(part.faces[sides[0]->faces[0]]);
  if (thin && loop && form.length() < 0.3 * form.sizes[2])
    return Likeness{Noun::belt, "it is a thin loop round two axes, as a belt is"};
  return std::nullopt;
}

// A bar of a modular section, with slots along all of its length.
Guess as_extrusion(const Part& part, const Form& form) {
  const auto is_modular = [&](double module) {
    return std::abs(form.sizes[0] - module) < 0.1 && form.sizes[1] < 4.1 * module &&
           std::abs(std::remainder(form.sizes[1], module)) < 0.1;
  };
  const std::array modules{15.0, 20.0, 25.4, 30.0, 40.0, 45.0};
  if (form.sizes[2] < 1.5 * form.sizes[1] || std::none_of(modules.begin(), modules.end(), is_modular))
    return std::nullopt;
  const auto lengthwise = std::count_if(part.faces.begin(), part.faces.end(), [&](const Face& face) {
    return face.surface.kind == SurfaceKind::plane && face.box.diagonal() > 0.98 * form.sizes[2];
  });
  if (lengthwise < 28) return std::nullopt;
  return Likeness{Noun::extrusion,
                  fmt::format("it is a slotted {:.3g} x {:.3g} mm extrusion", form.sizes[0], form.sizes[1])};
}

Guess as_stepper(const Part& part, const Form& form) {
  const Vec3 size = form.box.high - form.box.low;
  if (std::abs(size.x - size.y) > 0.2 * size.x || size.z < 0.5 * size.x) return std::nullopt;
  for (const Feature* spigot : features_of(part, SurfaceKind::cylinder)) {
    const std::optional<int> frame = nema_frame(std::min(size.x, size.y), 2 * spigot->surface.radius);
    if (frame && !spigot->surface.hollow && has_output_shaft(part, form)) {
      return Likeness{Noun::motor, fmt::format("it has the frame, spigot and shaft of a NEMA {} motor", *frame)};
    }
  }
  return std::nullopt;
}

Guess as_circlip(const Part& part, const Form& form) {
  if (form.holes == 2 && form.length() <= 3 && form.length() < 0.1 * form.sizes[1] && is_split_ring(part, form)) {
    return Likeness{Noun::circlip, "it is a thin split ring with two eyes, as a circlip is"};
  }
  return std::nullopt;
}

}  // namespace

Likeness likeness_of(const Part& part, const Form& form) {
  if (form.ball || part.faces.empty()) return {};
  for (const Guess& guess : {as_ring(part, form), as_screw(form), as_nut(part, form), as_torus(part),
                             as_wire(part, form), as_coil(part, form), as_belt(part, form), as_extrusion(part, form),
                             as_stepper(part, form), as_circlip(part, form)}) {
    if (guess) return *guess;
  }
  return {};
}

bool is_split_ring(const Part& part, const Form& form) {
  if (form.length() > 0.2 * form.sizes[1] || form.sizes[2] > 1.35 * form.sizes[1] || form.is_ring()) return false;
  bool arc = false;
  for (const Feature* cylinder : features_of(part, SurfaceKind::cylinder)) {
    if (cylinder->surface.radius < 0.25 * form.sizes[1] || !cylinder->surface.hollow) continue;
    const double turn = cylinder->area / (2 * std::numbers::pi * cylinder->surface.radius * form.length());
    if (turn > 0.995) return false;
    arc = arc || turn > 0.6;
  }
  return arc;
}

bool has_output_shaft(const Part& part, const Form& form) {
  const Pose inward = form.frame.inverse();
  const double width = std::min(form.box.high.x - form.box.low.x, form.box.high.y - form.box.low.y);
  return form.sizes[0] > 0.3 * form.sizes[1] &&
         std::any_of(part.faces.begin(), part.faces.end(), [&](const Face& face) {
           const Surface& surface = face.surface;
           if (surface.kind != SurfaceKind::cylinder || surface.hollow || 2 * surface.radius > 0.35 * width ||
               std::abs(dot(surface.axis, form.frame.z)) < 0.999)
             return false;
           const Box box = face.box.placed(inward);
           const Vec3 offset = inward.point(surface.origin) - form.box.centre();
           return std::hypot(offset.x, offset.y) < 0.2 * width && box.high.z - box.low.z > 2 * surface.radius &&
                  (box.high.z > form.box.high.z - 1.1 || box.low.z < form.box.low.z + 1.1);
         });
}

std::string size_in_words(const BearingSize& size) {
  return fmt::format("{:.4g} x {:.4g} x {:.4g} mm", size.bore, size.outside, size.width);
}

}  // namespace tolsmith::recognition
