#include "chain/posed.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tolsmith/core/text.hpp"

namespace tolsmith::inline chains {
namespace {

Target target_of(const ContactGraph& graph, const Picker& picker, const Pick& pick) {
  if (!pick.contact) return {picker.face(pick), pick.surface};
  const Contact& contact = graph.contacts()[picker.contact(pick, graph.contacts())];
  return {{contact.a, *pick.at}, false, &contact};
}

}  // namespace

Posed::Posed(const ContactGraph& graph, const Picker& picker, const Wording& say, const Measure& asked)
    : from(target_of(graph, picker, asked.from)), to(target_of(graph, picker, asked.to)), whole_(graph) {
  const Assembly& assembly = graph.assembly();
  std::optional<Gauged> gauged;
  try {
    gauged = gauge_of(assembly, say, asked.kind, from, to);
  } catch (const Error& error) {
    throw about(asked, error);
  }
  if (!gauged->assumption.empty()) assumptions.push_back(gauged->assumption);
  if (asked.kind == MeasureKind::distance) open_measured_gap(*gauged);
  if (asked.kind != MeasureKind::end_float) overhang = find_overhang(this->graph(), Question(assembly, gauged->gauge));
  if (overhang && asked.overhang) {
    std::vector<Contact> contacts = this->graph().contacts();
    for (const std::size_t support : overhang->supports) contacts[support].hinge = overhang->hinge;
    changed_ = ContactGraph(assembly, std::move(contacts));
    free_tilt(gauged->gauge.hold, overhang->hinge);
    assumptions.push_back(fmt::format("{} tips on the middles of its supports, and is measured at the picked point.",
                                      say.name(overhang->instance)));
  } else if (asked.overhang) {
    assumptions.emplace_back("No part overhangs its supports, so `overhang` changes nothing.");
  }
  std::vector<std::size_t> named;
  for (const Target* target : {&from, &to}) {
    if (target->contact != nullptr) named.push_back(target->contact - graph.contacts().data());
  }
  question.emplace(assembly, gauged->gauge, named);
}

Posed::Posed(const Posed& other, std::vector<Contact> contacts, const Constraint& hold)
    : from(other.from), to(other.to), assumptions(other.assumptions), whole_(other.whole_) {
  changed_ = ContactGraph(whole_.assembly(), std::move(contacts));
  Gauge gauge = other.question->gauge;
  gauge.hold = hold;
  question.emplace(whole_.assembly(), std::move(gauge));
}

// A contact between the measured faces would make the distance zero by definition, so the chain must go another way.
// A radial gap is the exception: it is the mean gap if nothing but the hole itself holds the shaft.
void Posed::open_measured_gap(const Gauged& gauged) {
  const Assembly& assembly = whole_.assembly();
  const Constraint& measured = gauged.gauge.constraints[0];
  const auto is_measured = [&](FeatureRef a, FeatureRef b) {
    return std::minmax(a, b) == std::minmax(measured.a, measured.b);
  };
  const auto is_own_slot = [&](const Contact& each) {
    return each.slot && each.kind == ContactKind::planes &&
           (is_measured(each.a, each.b) ||
            is_measured({each.a.instance, each.slot->wall}, {each.b.instance, each.slot->flank}));
  };
  const std::optional<std::size_t> own = whole_.between(measured.a, measured.b);
  if (!own && std::ranges::none_of(whole_.contacts(), is_own_slot)) return;
  std::vector<Contact> others = whole_.contacts();
  if (std::erase_if(others, is_own_slot) > 0) {
    changed_ = ContactGraph(assembly, std::move(others));
    return;
  }
  const Contact& between = whole_.contacts()[*own];
  if (between.source == ContactSource::joint || between.kind == ContactKind::held) return;
  if (!gauged.radial && between.kind != ContactKind::planes) return;  // a roller's axis over its track
  others.erase(others.begin() + *own);
  if (gauged.radial) {
    std::erase_if(others, [&](const Contact& contact) {
      return contact.source == ContactSource::clearance && contact.gap > between.gap - 1e-3;
    });
  } else {
    assumptions.emplace_back("The measured faces touch in the model; that contact is taken to be free to open.");
  }
  changed_ = ContactGraph(assembly, std::move(others));
  if (!gauged.radial || Question(assembly, gauged.gauge).mobility(*changed_, Grip::loose).determined) return;
  assumptions.emplace_back(
      "Nothing tighter locates the shaft, so it is taken as centred: this is the mean radial gap.");
  std::vector<Contact> contacts = whole_.contacts();
  contacts[*own].source = ContactSource::model;
  contacts[*own].last_resort = false;
  changed_ = ContactGraph(assembly, std::move(contacts));
}

Error about(const Measure& asked, const Error& error) {
  return error
      .reworded(fmt::format("requirement {}{}: {}", toml_string(asked.name),
                            error.code() == "undetermined" ? " is not determined" : "", error.reason()))
      .at(asked.where);
}

}  // namespace tolsmith::inline chains
