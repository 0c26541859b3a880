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
  return name.word.starts_with("bush") || name.word.ends_with("buchse");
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
    if (roles.parts[assembly.instances[instance].part].role == Role::bearing)
      return {Duty::bearing_seat, fmt::format("{} is a bearing, whose inner ring is taken to turn", name)};
    if (is_screw_or_nut(assembly, roles, instance)) return {Duty::thread, name + " is a screw or a nut"};
  }
  if (is_dowel(own)) {
    if (is_deepest(graph, hole, pin)) return {Duty::press, own.name + " is a dowel, and goes deepest here", true};
    return {Duty::locating, own.name + " is a dowel, which another part holds", true};
  }
  if (is_bush(own)) return {Duty::press, own.name + " is named as a bush"};
  if (are_screwed_together(graph, hole.instance, pin.instance))
    return {Duty::locating, "the two parts are screwed together"};
  return {Duty::running, "nothing shows that the two parts stay still"};
}

}  // namespace tolsmith::inline chains
