#include "parts/body_role.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "parts/shape_roles.hpp"
#include "parts/standard_sizes.hpp"

namespace tolsmith::recognition {
namespace {

std::string_view noun_in_words(Noun noun) {
  switch (noun) {
    case Noun::screw:
      return "a screw";
    case Noun::nut:
      return "a nut";
    case Noun::washer:
      return "a washer";
    case Noun::rivet:
      return "a fastener";
    case Noun::bearing:
      return "a bearing";
    case Noun::motor:
      return "a motor";
    case Noun::machine:
      return "a catalogue drive";
    case Noun::board:
      return "a circuit board";
    case Noun::extrusion:
      return "an extrusion";
    case Noun::circlip:
      return "a circlip";
    case Noun::pin:
      return "a pin or a key";
    case Noun::spring:
      return "a spring";
    case Noun::belt:
      return "a belt";
    case Noun::seal:
      return "a seal";
    case Noun::cable:
      return "a cable";
    case Noun::made:
    case Noun::fitting:
      return "a made part";
    default:
      return "a catalogue part";
  }
}

PartRole role_as(const Part& part, const Form& form, Noun noun, std::string evidence) {
  PartRole role{part.name, role_of(noun), std::move(evidence)};
  if (noun == Noun::screw) role.fastener = FastenerKind::screw;
  if (noun == Noun::nut) role.fastener = FastenerKind::nut;
  if (noun == Noun::washer) role.fastener = FastenerKind::washer;
  if (noun == Noun::bearing && form.bore && form.outside) role.bearing = form.ring_size();
  return role;
}

// Round or square across, or at least thick: a plate that is called "motor" is the motor's mount.
bool is_stout(const Form& form) {
  const auto [least, middle, most] = form.sizes;
  const bool hollow = form.bore && form.bore->diameter > 0.5 * middle;
  return !hollow &&
         (least > 0.42 * middle || (middle > 25 && middle > 0.95 * most && least > 0.15 * middle && form.turned > 0.6));
}

bool is_packing(std::string_view word) {
  return word.starts_with("spacer") || word.starts_with("sleeve") || word.starts_with("bush") ||
         word.starts_with("collar");
}

// Whether the shape leaves room for what a plain name says.
bool shape_allows(const Part& part, const Form& form, const NameReading& name) {
  const auto [least, middle, most] = form.sizes;
  switch (name.noun) {
    case Noun::screw:
      // The screws of extruders, vices and jacks are long, and have no head or a cross hole.
      return name.catalogued || (form.head && form.head->shank <= 64) ||
             (middle <= 32 && most <= (name.threaded ? 200 : 60) && least > 0.6 * middle);
    case Noun::nut:
      return name.catalogued || form.hexagon ||
             (form.holes <= 1 && most <= (name.threaded || name.word.starts_with("lock") ? 150 : 30));
    case Noun::washer:
      return name.catalogued || (least < 0.5 * most && form.holes == 0);
    case Noun::bearing:
      return form.bore && form.outside && form.turned > 0.75 && form.holes == 0;
    case Noun::motor:
      return is_stout(form) || (name.catalogued && has_output_shaft(part, form));
    case Noun::machine:
      // An envelope has few faces; a gear has teeth, and a casing has room inside.
      if (name.catalogued) return is_stout(form);
      return is_stout(form) && least > 0.55 * middle && part.faces.size() <= 60 &&
             (name.word.starts_with("worm") ? form.turned < 0.7 : form.turned > 0.7 && !form.bore);
    default:
      return true;
  }
}

// Whether the shape bears out a name that could mean something else.
bool shape_confirms(const Part& part, const Form& form, const NameReading& name) {
  const auto [least, middle, most] = form.sizes;
  switch (name.noun) {
    case Noun::screw:
      return form.head && form.head->shank <= 24;
    case Noun::nut:
      return form.hexagon && form.holes == 0;
    case Noun::washer:
      return form.is_ring() && form.reach <= 60 && form.length() < 0.2 * form.reach &&
             (name.threaded || name.word != "scheibe");
    case Noun::rivet:
      return name.threaded || (form.hexagon && middle <= 12);
    case Noun::bearing:
      return form.is_ring() && form.length() < 0.6 * form.reach && form.ring_size().bore < 0.85 * form.reach &&
             (name.catalogued || form.turned > 0.99);
    case Noun::motor:
      return is_stout(form) && has_output_shaft(part, form);
    case Noun::board:
      return least >= 0.5 && least <= 2.1 && middle > 8 * least && most <= 350;
    case Noun::circlip:
      return is_split_ring(part, form);
    case Noun::spring:
    case Noun::cable:
      return std::count_if(part.faces.begin(), part.faces.end(),
                           [](const Face& face) { return face.surface.kind == SurfaceKind::other; }) *
                     3 >=
                 std::ssize(part.faces) &&
             form.holes == 0;
    case Noun::pin:
      // A parallel key: a small bar with round ends.
      return name.word != "pin" && part.faces.size() <= 26 && form.holes == 0 && !form.bore && middle <= 28 &&
             least > 0.55 * middle && most > 1.5 * middle && most < 12 * middle;
    default:
      return false;
  }
}

// A bare number that the size bears out: "608", or "2040" on a bar of 20 x 40.
std::optional<Likeness> by_number(const Form& form, const NameReading& name) {
  for (const std::string& number : name.numbers) {
    if (form.bore && form.outside && is_bearing_number(number, form.outside->diameter)) {
      return Likeness{Noun::bearing, fmt::format("it has the number and the diameter of a {} bearing", number)};
    }
    if (number.size() == 4) {
      const double first = form.sizes[0], second = form.sizes[1];
      const bool modular =
          first > 14 && std::abs(std::remainder(first, 5)) < 0.1 && std::abs(std::remainder(second, first)) < 0.1;
      if (modular && (number == fmt::format("{:.0f}{:.0f}", first, second) ||
                      number == fmt::format("{:.0f}{:.0f}", second, first))) {
        return Likeness{Noun::extrusion, fmt::format("it has the name and the section of a {} extrusion", number)};
      }
    }
  }
  return std::nullopt;
}

}  // namespace

Role role_of(Noun noun) {
  if (noun >= Noun::spring) return Role::soft;
  if (noun > Noun::bearing) return Role::bought;
  if (noun == Noun::bearing) return Role::bearing;
  return noun >= Noun::screw ? Role::fastener : Role::made;
}

std::string named_as(const NameReading& name) {
  return fmt::format("is named as {} (\"{}\")", noun_in_words(name.noun), name.word);
}

PartRole judge_body(const Part& part, const Form& form, const NameReading& name, std::string_view subject) {
  const Likeness shape = likeness_of(part, form);
  const Role named = role_of(name.noun);
  const std::string by_name = fmt::format("{} {}", subject, named_as(name));
  const auto as = [&](Noun noun, std::string evidence) { return role_as(part, form, noun, std::move(evidence)); };
  if (named != Role::made && named == role_of(shape.noun)) {
    return as(named == Role::fastener ? shape.noun : name.noun,
              named == Role::bearing ? shape.evidence : fmt::format("{}, and {}", by_name, shape.evidence));
  }
  if (named != Role::made && (name.sure ? shape_allows(part, form, name) : shape_confirms(part, form, name))) {
    return as(name.noun, by_name);
  }
  // A spacer may have a bearing's size, and a plug a screw's hexagon.
  const bool fastener_by_size = name.threaded && role_of(shape.noun) == Role::fastener;
  const bool unmistakable = shape.noun == Noun::extrusion || shape.noun == Noun::circlip || shape.noun == Noun::motor;
  // Designers also name a bearing after what it carries: "bearingCam".
  const bool bearing_by_size = shape.noun == Noun::bearing && name.of_bearing && !is_packing(name.word);
  if (name.is_made() && !fastener_by_size && !bearing_by_size && !unmistakable &&
      !(name.catalogued && name.noun == Noun::made))
    return as(Noun::made, by_name);
  if (shape.noun != Noun::none) return as(shape.noun, shape.evidence);
  if (const std::optional<Likeness> numbered = by_number(form, name)) return as(numbered->noun, numbered->evidence);
  if (name.threaded && form.head && form.turned > 0.6)
    return as(Noun::screw, "it has a thread's size in its name, and a head on a shank");
  if (name.catalogued && (name.sure || named == Role::made) && name.noun != Noun::motor)
    return as(Noun::article, "it has a catalogue's number in its name");
  if (name.noun == Noun::bearing && name.sure && form.outside && form.turned > 0.6 && form.holes <= 1)
    return as(Noun::article, by_name + ", but has no bore on its axis");
  if (named != Role::made)
    return as(Noun::made,
              fmt::format("its name has \"{}\", but its shape is not that of {}", name.word, noun_in_words(name.noun)));
  return as(Noun::made, "neither its name nor its shape is that of a bought part");
}

}  // namespace tolsmith::recognition
