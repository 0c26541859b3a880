#include "chain/duty.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "chain/holding.hpp"
#include "parts/features.hpp"
#include "parts/names.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith::inline chains {
namespace {

bool is_dowel(const Part& part) {
  const std::string name = lower_case(part.name);
  const std::array<std::string_view, 9> words{"dowel",        "passstift", "zylinderstift", "goupille", "parallel pin",
                                              "locating pin", "8734",      "2338",          "6325"};
  return !recognition::read_name(part.name).is_made() &&
         std::ranges::any_of(words, [&](std::string_view word) { return name.find(word) != std::string::npos; });
}

bool is_bush(const Part& part) {
  const recognition::NameReading name = recognition::read_name(part.name);
  const std::string text = lower_case(part.name);
  const std::array<std::string_view, 7> plain{"plain", "sleeve", "bronze", "gleit", "sinter", "oilite", "iglid"};
  const auto says = [&](std::string_view word) { return text.find(word) != std::string::npos; };
  return name.word.starts_with("bush") || name.word.ends_with("buchse") ||
         (name.noun == recognition::Noun::bearing && std::ranges::any_of(plain, says));
}

bool is_rolling_bearing(const Assembly& assembly, const Roles& roles, std::size_t instance) {
  return roles.parts[assembly.instances[instance].part].role == Role::bearing && !is_bush(assembly.part_of(instance));
}

// A shoulder screw's shoulder is a pin like any other.
bool is_thread(const Assembly& assembly, const Roles& roles, FeatureRef hole, FeatureRef pin) {
  const Part& part = assembly.part_of(pin.instance);
  const Feature* shank = is_screw_or_nut(assembly, roles, pin.instance) ? shank_of(part) : nullptr;
  return is_screw_or_nut(assembly, roles, hole.instance) ||
         (shank != nullptr && part.features[pin.feature].surface.radius < 1.15 * shank->surface.radius);
}

std::string bearing_on(const ContactGraph& graph, const Roles& roles, FeatureRef pin) {
  for (const ContactGraph::Edge& edge : graph.edges(pin.instance)) {
    const auto is_seat = [&](std::size_t index) {
      return graph.contacts()[index].b == pin && std::abs(graph.contacts()[index].gap) < 1e-3;
    };
    if (is_rolling_bearing(graph.assembly(), roles, edge.other) && std::ranges::any_of(edge.contacts, is_seat))
      return graph.assembly().part_of(edge.other).name;
  }
  return {};
}

// Whether no other hole of its size has more of the pin in it.
bool is_deepest(const ContactGraph& graph, FeatureRef hole, FeatureRef pin) {
  const Contact* deepest = nullptr;
  const auto depth = [](const Contact& contact) {
    return std::tuple(contact.gap < -1e-3, std::round(100 * contact.length), SIZE_MAX - contact.a.instance);
  };
  for (const ContactGraph::Edge& edge : graph.edges(pin.instance)) {
    for (const std::size_t index : edge.contacts) {
      const Contact& contact = graph.contacts()[index];
      if (contact.kind != ContactKind::coaxial || contact.b != pin || contact.gap > 1e-3) continue;
      if (deepest == nullptr || depth(contact) > depth(*deepest)) deepest = &contact;
    }
  }
  return deepest == nullptr || deepest->a == hole;
}

bool are_screwed_together(const ContactGraph& graph, std::size_t a, std::size_t b) {
  return std::ranges::any_of(graph.edges(a), [&](const ContactGraph::Edge& edge) {
    return edge.other == b &&
           std::ranges::any_of(edge.contacts, [&](std::size_t index) { return graph.contacts()[index].clamped; });
  });
}

}  // namespace

FitDuty duty_of(const ContactGraph& graph, const Roles& roles, FeatureRef hole, FeatureRef pin) {
  const Assembly& assembly = graph.assembly();
  const Part& own = assembly.part_of(pin.instance);
  for (const std::size_t instance : {hole.instance, pin.instance}) {
    const std::string& name = assembly.part_of(instance).name;
    if (is_rolling_bearing(assembly, roles, instance))
      return {Duty::bearing_seat, fmt::format("{} is a bearing, whose inner ring is taken to turn", name)};
  }
  if (is_thread(assembly, roles, hole, pin)) return {Duty::thread, "one of the two is a screw or a nut"};
  if (is_dowel(own)) {
    if (is_deepest(graph, hole, pin)) return {Duty::press, own.name + " is a dowel, and goes deepest here", true};
    return {Duty::locating, own.name + " is a dowel, which another part holds", true};
  }
  if (is_bush(own)) return {Duty::press, own.name + " is named as a bush"};
  const std::string bearing = bearing_on(graph, roles, pin);
  if (!is_bush(assembly.part_of(hole.instance)) && are_screwed_together(graph, hole.instance, pin.instance))
    return {Duty::locating, "the two parts are screwed together", false, bearing};
  return {Duty::running, "nothing shows that the two parts stay still", false, bearing};
}

}  // namespace tolsmith::inline chains
