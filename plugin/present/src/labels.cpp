#include "tolsmith/present/labels.hpp"

#include <numbers>
#include <regex>

#include "tolsmith/present/layout.hpp"

namespace tolsmith {
namespace {

constexpr double same_level = 0.01;  // mm

// The least and greatest height of faces above the origin of `about`, or with `radial` their distance from its axis.
std::ranges::minmax_result<double> reach_of(std::span<const Face> faces, const Surface& about, bool radial = false) {
  std::ranges::minmax_result<double> reach{Box::far, -Box::far};
  const auto add = [&](const Vec3& p) {
    const double value = radial ? norm(across(p - about.origin, about.axis)) : dot(p - about.origin, about.axis);
    reach = {std::min(reach.min, value), std::max(reach.max, value)};
  };
  for (const Face& face : faces) {
    for (const std::vector<Vec3>& edge : face.outline) std::ranges::for_each(edge, add);
    if (face.surface.kind == SurfaceKind::sphere) add(face.inside);  // domes and points stand clear of their edges
    if (face.surface.kind == SurfaceKind::cone && face.outline.size() == 1) add(face.surface.origin);
  }
  return reach;
}

bool lies_along(const Face& face, SurfaceKind kind, const Face& other) {
  return face.surface.kind == kind && norm(cross(face.surface.axis, other.surface.axis)) < 1e-3;
}

// A cylinder that goes a third of the way round is no fillet. Many files split a whole one in halves.
bool is_round(const Face& wall) {
  const auto [low, high] = reach_of({&wall, 1}, wall.surface);
  return wall.area > 2 * std::numbers::pi * wall.surface.radius * (high - low) / 3;
}

// Whether a cylinder ends on the flat's outer or inner edge, but for a chamfer, a fillet or an undercut.
bool meets(const Face& wall, const Face& flat, bool outer_edge) {
  const double radius = wall.surface.radius, relief = 0.3 + 0.15 * radius;
  const auto [low, high] = reach_of({&wall, 1}, flat.surface);
  if (std::min(std::abs(low), std::abs(high)) > relief || !is_round(wall)) return false;
  const auto [inner, outer] = reach_of({&flat, 1}, wall.surface, true);
  const bool ring = flat.area > 1.2 * (outer * outer - inner * inner);  // a plate is no shoulder of a pin on it
  return std::abs((outer_edge ? outer : inner) - radius) < relief && (ring || (wall.surface.hollow && !outer_edge));
}

// What a flat is to its part, in the order of naming; and the bore round it, or else the shaft that rises from it.
enum class FlatRole : std::size_t { outermost, shoulder, seat, floor, groove, step };
std::pair<FlatRole, const Face*> role_of(const Part& part, const Face& flat) {
  if (reach_of(part.faces, flat.surface).max < same_level) return {FlatRole::outermost, nullptr};
  const Face* wall = nullptr;
  for (const Face& face : part.faces) {
    if (!lies_along(face, SurfaceKind::cylinder, flat) || (wall && wall->surface.hollow)) continue;
    if (reach_of({&face, 1}, flat.surface).min > -same_level && meets(face, flat, face.surface.hollow)) wall = &face;
  }
  if (wall == nullptr) return {FlatRole::step, nullptr};
  for (const Face& face : part.faces) {
    const double width = face.surface.height(flat.surface.origin);
    const bool faces_it = lies_along(face, SurfaceKind::plane, flat) && flat.surface.height(face.surface.origin) > 0;
    if (faces_it && width > 0 && width < wall->surface.radius / 2 && meets(*wall, face, wall->surface.hollow))
      return {FlatRole::groove, wall};
  }
  const auto [inner, outer] = reach_of({&flat, 1}, wall->surface, true);
  return {!wall->surface.hollow ? FlatRole::shoulder : inner < 0.99 * outer ? FlatRole::seat : FlatRole::floor, wall};
}

std::string length_label(const Part& part, const Face& a, const Face& b, double length) {
  using enum FlatRole;
  const FlatRole first = role_of(part, a).first;
  const auto [second, wall] = role_of(part, b);
  if (first > second) return length_label(part, b, a, length);
  const double radius = reach_of(part.faces, {.origin = part.box.centre(), .axis = a.surface.axis}, true).max;
  bool turned = false, neighbours = true;  // the latter: no flat of any size lies between the two
  for (const Face& face : part.faces) {
    turned |= lies_along(face, SurfaceKind::cylinder, a) && face.surface.radius > radius / 3;
    const double product = a.surface.height(face.surface.origin) * b.surface.height(face.surface.origin);
    const bool between = product * dot(a.surface.axis, b.surface.axis) < -same_level * length;
    neighbours &= !between || !lies_along(face, SurfaceKind::plane, a) || face.area < std::min(a.area, b.area) / 3;
  }
  const auto [low, high] = reach_of(part.faces, a.surface);
  const bool lengthwise = high - low > (turned ? 0.8 : 1.4) * radius, above = a.surface.height(b.surface.origin) > 0;
  // Each flat is taken as a ring of its own area about the middle of `b`. Where the rings overlap, so do the flats.
  const double ra = reach_of({&a, 1}, b.surface, true).max, rb = reach_of({&b, 1}, b.surface, true).max;
  const bool overlap = std::numbers::pi * std::abs(ra * ra - rb * rb) < 0.9 * (ra > rb ? a : b).area;
  const bool thin = neighbours && overlap && length < std::sqrt(std::min(a.area, b.area)) / 3;
  if (second == outermost && !lengthwise && length < radius / 3) return thin ? "thickness" : "overall thickness";
  if (second == outermost) return lengthwise ? "overall length" : "overall width";
  const bool same_way = dot(a.surface.axis, b.surface.axis) > 0, facing = above && !same_way;
  if (same_way && !above && (second == seat || second == floor) && meets(*wall, a, false))
    return second == seat && wall->surface.radius < radius / 4 ? "counterbore depth" : "bore depth";
  if (same_way && neighbours && !lengthwise && (second == step || second == shoulder)) return "step height";
  if (facing && first == groove && second == groove && meets(*wall, a, wall->surface.hollow)) return "groove width";
  if (facing && second == step) return thin ? "slot width" : length > radius ? "inside length" : "inside width";
  if (!same_way && !facing && thin && second != groove)
    return second == shoulder ? "flange thickness" : second == floor ? "floor thickness" : "wall thickness";
  const std::array words{lengthwise ? "end" : "face", "shoulder", "bore step", "bore floor", "groove", "step"};
  return first == step ? "face to face" : words[std::size_t(first)] + std::string(" to ") + words[std::size_t(second)];
}

std::string plain_label(const Part& part, const PartDimension& own) {
  if (own.is_zone())
    return (own.zone.threaded ? "thread " : own.zone.of_pattern ? "pattern " : "") + std::string(name_of(own.kind));
  if (own.description.starts_with("fastener")) return "its fastener";
  if (is_unseen_position(own)) return "thread position";
  if (own.kind == DimensionKind::setting) return own.in_degrees ? "set angle" : "setting";
  if (own.usual) return own.description.substr(0, own.description.find(',')) + " play";
  if (own.kind == DimensionKind::play) return "play " + own.description.substr(0, own.description.rfind(" face"));
  if (own.kind == DimensionKind::over_pin) return "over pins";
  if (own.kind == DimensionKind::gauge) return "length to gauge circle";
  if (own.to_crown) return "length to crown";
  const auto largest = [&](const std::vector<std::size_t>& end) -> const Face& {
    return part.faces[std::ranges::max(part.features[end.at(0)].faces, {}, [&](auto i) { return part.faces[i].area; })];
  };
  const Face &a = largest(own.from), &b = own.to.empty() ? a : largest(own.to);
  const bool flat_a = a.surface.kind == SurfaceKind::plane, flat_b = b.surface.kind == SurfaceKind::plane;
  if (own.kind == DimensionKind::width) return b.surface.height(a.surface.origin) < 0 ? "across flats" : "inside width";
  if (flat_a && flat_b) return length_label(part, a, b, own.nominal);
  const Surface& round = flat_a ? b.surface : a.surface;
  const bool ball = round.kind == SurfaceKind::sphere, hole = round.hollow && !ball && is_round(flat_a ? b : a);
  if (!own.to.empty()) return flat_a == flat_b ? "centre distance" : hole ? "face to hole" : "face to centre";
  const double radius = reach_of(part.faces, round, true).max;
  if (hole) return round.radius > std::min(10.0, radius / 4) ? "bore" : "hole diameter";
  if (ball) return part.features.size() == 1 ? "ball diameter" : "spherical diameter";
  if (round.hollow || radius < round.radius + same_level) return round.hollow ? "inside diameter" : "outside diameter";
  const auto [low, high] = reach_of(part.faces, round);
  return high - low > 2 * radius && is_round(a) && a.area > std::pow(round.radius, 2) ? "shaft diameter" : "diameter";
}

}  // namespace

bool is_unseen_position(const PartDimension& own) { return own.description.starts_with("unmodelled"); }

std::string dimension_label(const Assembly& assembly, const PartDimension& own, std::span<const PartDimension> all) {
  const std::string label = plain_label(assembly.parts[own.part], own);
  const auto same_size = [&](const PartDimension& other) { return std::abs(other.nominal - own.nominal) < 5e-4; };
  const auto twins = std::count_if(all.begin(), std::ranges::find(all, own.id, &PartDimension::id), [&](auto& d) {
    return d.part == own.part && same_size(d) && plain_label(assembly.parts[d.part], d) == label;
  });
  return twins == 0 ? label : label + " #" + std::to_string(twins + 1);
}

ShortNames short_names(const Result& result) {
  ShortNames names;
  for (const DimensionResult& dimension : result.dimensions) names[dimension.part];
  for (const RequirementResult& asked : result.requirements)
    for (auto& name : asked.route.value_or(Route{}).instance_names) names[name.substr(0, name.rfind(':'))];
  for (auto& [name, brief] : names) brief = name;
  std::erase_if(names, [](auto& name) { return name.first.empty() || name.first.size() > 400; });  // regex recurses
  const auto is_long = [](const auto& name) { return width_of(name.second) > 25; };
  if (std::ranges::none_of(names, is_long)) return {};
  // Each rule spares the names that it would make alike. They drop a shared prefix, endings, repeats, and then words.
  const auto apply = [&](bool to_all, const std::string& pattern, const char* with) {
    const std::regex rule(pattern, std::regex::icase);
    ShortNames next = names;
    std::map<std::string, int> uses{{"", 1}};
    for (auto& name : next) {
      if (to_all || is_long(name)) name.second = std::regex_replace(name.second, rule, with);
      ++uses[name.second];
      if (name.second != names[name.first]) ++uses[names[name.first]];
    }
    for (const auto& [name, brief] : next) names[name] = uses[brief] == 1 ? brief : names[name];
  };
  const std::string& one = names.begin()->first;  // what the first and the last start with, they all do
  const auto shared = std::ranges::mismatch(one, names.rbegin()->first).in1 - one.begin();
  if (names.size() > 2 && shared > 0) apply(true, "^.{0," + std::to_string(shared - 1) + "}[ _/-](?=[a-z]{3})", "");
  apply(true, R"((\.(ste?p|sldprt|ipt|prt|par|catpart)|[ _-]+(default|standard|v\d+)(<[^>]*>)?)+(?=$|/| #))", "");
  apply(true, R"(^\d+([_.-]\d+)+[ _-]+(?=[a-z]{3}))", "");    // an item number
  apply(false, R"(^([^_]+ [^_]*[^_ ])_[^/#]*[^/# ])", "$1");  // a configuration, after a name with spaces
  for (int i = 0; i < 6; ++i) apply(true, R"(((?:^|[ _/-])([a-z]{3,})(?=[ _/-]).*)[ _/-]\2(?=[ _/-]|$))", "$1");
  apply(false, R"(^(.{7,23}[^ _/-])[ _/-].+)", "$1…");
  apply(false, R"(^(.{7,18}[^ _/-])[ _/-].+[ _/-]([^ _/-]+)$)", "$1…$2");
  return names;
}

std::string with_short_names(std::string text, const ShortNames& names) {
  for (std::size_t at = 0; at < text.size();) {
    const auto name = std::ranges::find_if(names, [&](auto& n) { return !text.compare(at, n.first.size(), n.first); });
    if (name != names.end()) text.replace(at, name->first.size(), name->second);
    at += name != names.end() ? name->second.size() : 1;
  }
  return text;
}

}  // namespace tolsmith
