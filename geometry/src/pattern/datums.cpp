// The datums of a pattern are the features that its part is located by, since the holes cannot then be shifted into
// line.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "chain/holding.hpp"
#include "parts/extents.hpp"
#include "parts/features.hpp"
#include "pattern/hole_pattern.hpp"
#include "tolsmith/core/lists.hpp"

namespace tolsmith::inline chains {
namespace {

// A side that is nearer than this to what it faces, in mm, keeps the parts from shifting into line.
constexpr double most_side_gap = 0.5;
// So does a pin with less radial play than this, or than the pattern's own fasteners have.
constexpr double close_fit = 0.051;

class PatternDatums {
 public:
  // `close`: the radial gap under which a third part in a hole locates it.
  PatternDatums(const PatternSearch& search, const HolePattern& pattern, std::size_t layer, double close = close_fit)
      : search_(search),
        graph_(search.graph),
        assembly_(graph_.assembly()),
        pattern_(pattern),
        own_(pattern.layers[layer]),
        close_(close) {
    for (const ContactGraph::Edge& edge : graph_.edges(own_.instance)) {
      for (const std::size_t index : is_other_layer(edge.other) ? edge.contacts : std::vector<std::size_t>())
        contacts_.push_back(&graph_.contacts()[index]);
    }
    std::ranges::stable_sort(contacts_, std::greater(),
                             [](const Contact* each) { return std::round(10 * each->area); });
  }

  // The largest face on which it lies; or if something lies between the parts, the one that the holes open on.
  std::size_t seat() const {
    for (const Contact* contact : contacts_) {
      if (contact->kind == ContactKind::planes && parallel(contact->normal, pattern_.axis)) return own_end(*contact);
    }
    const Layer& other = pattern_.layers[&own_ == pattern_.layers.data() ? 1 : 0];
    const bool above = (other.depth.middle() > own_.depth.middle()) != own_.pegs;
    const std::vector<Feature>& features = assembly_.part_of(own_.instance).features;
    std::optional<std::pair<double, std::size_t>> nearest;
    for (std::size_t i = 0; i < features.size(); ++i) {
      const Surface flat = surface(i);
      if (flat.kind != SurfaceKind::plane || !parallel(flat.axis, pattern_.axis)) continue;
      const double off = std::abs(dot(flat.origin, pattern_.axis) - (above ? own_.depth.high : own_.depth.low));
      const std::pair rank(off < 1.5 ? -features[i].area : off, i);
      const bool beside = features[i].box.grown(1.5).meets(features[own_.features[0]].box);
      if (beside) nearest = std::min(nearest.value_or(rank), rank);
    }
    if (nearest) return nearest->second;
    throw Error(Fault::input, "no-datum",
                fmt::format("{} has no flat at its holes that is square to them, so their position has no datum. Model "
                            "the face that it is bolted by, or state the condition as a formula.",
                            search_.say.name(own_.instance)),
                {search_.say.name(own_.instance)});
  }

  bool has_two_pilots() const {
    std::optional<std::pair<std::size_t, std::size_t>> first;  // a feature, and the part on it
    for (const Contact* contact : contacts_) {
      if (contact->kind != ContactKind::coaxial || !is_locator(own_end(*contact))) continue;
      const std::pair pilot(own_end(*contact), contact->a.instance + contact->b.instance - own_.instance);
      if (first && first->first != pilot.first && first->second != pilot.second) return true;
      first = first.value_or(pilot);
    }
    return false;
  }

  // A pilot before pins, the closest of which come first, and those before edges.
  std::vector<std::vector<std::size_t>> locators(bool dowels) const {
    std::vector<std::vector<std::size_t>> found;
    for (const ContactKind round : {ContactKind::coaxial, ContactKind::cones}) {
      for (const Contact* contact : contacts_) {
        if (contact->kind == round && is_locator(own_end(*contact))) add_round(own_end(*contact), found);
      }
    }
    std::multimap<double, std::size_t> by_play;
    for (const ContactGraph::Edge& edge : graph_.edges(own_.instance)) {
      for (const std::size_t index : edge.contacts) {
        const Contact& contact = graph_.contacts()[index];
        if (is_close(contact) && (is_locator(own_end(contact)) || is_split_bore(contact)) && joins_layers(edge.other) &&
            (dowels || surface(own_end(contact)).radius > own_.diameter))
          by_play.emplace(play_in_layers(edge.other), own_end(contact));
      }
    }
    for (const auto& pin : by_play) add_round(pin.second, found);
    std::vector<const Contact*> edges = contacts_;
    for (const ContactGraph::Edge& edge : graph_.edges(own_.instance)) {
      for (const std::size_t index : is_key(edge.other) ? edge.contacts : std::vector<std::size_t>())
        edges.push_back(&graph_.contacts()[index]);
    }
    for (const Contact* contact : edges) {
      if (contact->kind == ContactKind::planes && square(contact->normal, pattern_.axis))
        add_side(own_end(*contact), found);
    }
    for (const std::size_t other : guides(dowels)) {
      for (const std::size_t side : sides_near(own_.instance, other)) add_side(side, found);
    }
    // Two dowels leave nothing free.
    found.resize(std::min<std::size_t>(found.size(), !found.empty() && found[0].size() > 1 ? 1 : 2));
    for (std::vector<std::size_t>& datum : found) std::ranges::sort(datum);
    return found;
  }

 private:
  Surface surface(std::size_t feature) const { return PlacedFeature(assembly_, {own_.instance, feature}).surface; }
  std::size_t own_end(const Contact& contact) const {
    return (contact.a.instance == own_.instance ? contact.a : contact.b).feature;
  }
  bool is_other_layer(std::size_t instance) const {
    return instance != own_.instance && std::ranges::count(pattern_.layers, instance, &Layer::instance) > 0;
  }
  bool is_locator(std::size_t feature) const {
    const auto is_site = [&](std::size_t hole) { return in_line(surface(hole), surface(feature)); };
    return parallel(surface(feature).axis, pattern_.axis) && std::ranges::none_of(own_.features, is_site);
  }
  bool is_close(const Contact& contact) const { return contact.kind == ContactKind::coaxial && contact.gap < close_; }

  // As in a bearing's cap.
  bool is_split_bore(const Contact& contact) const {
    const std::size_t feature = own_end(contact);
    return surface(feature).hollow && square(surface(feature).axis, pattern_.axis) &&
           !is_whole_round(assembly_.part_of(own_.instance), feature);
  }

  // The flats of `instance`, along the pattern's axis, that nearly touch a flat or a pin of `other`.
  std::vector<std::size_t> sides_near(std::size_t instance, std::size_t other) const {
    const auto sides_of = [&](std::size_t each, bool pins) {
      std::vector<PlacedFeature> sides;
      for (std::size_t i = 0; i < assembly_.part_of(each).features.size(); ++i) {
        const PlacedFeature own(assembly_, {each, i});
        if (own.surface.kind == SurfaceKind::plane
                ? square(own.surface.axis, pattern_.axis)
                : pins && own.surface.kind == SurfaceKind::cylinder && !own.surface.hollow &&
                      parallel(own.surface.axis, pattern_.axis))
          sides.push_back(own);
      }
      return sides;
    };
    const std::vector<PlacedFeature> facing = sides_of(other, true);
    std::vector<std::size_t> near;
    for (const PlacedFeature& side : sides_of(instance, false)) {
      const auto stops_it = [&](const PlacedFeature& each) {
        const std::optional<Contact> contact = touching(side, each, search_.contact_tolerance);
        return contact && contact->gap > -search_.contact_tolerance && contact->gap < most_side_gap &&
               trimmed(assembly_, *contact);
      };
      if (std::ranges::any_of(facing, stops_it)) near.push_back(side.ref.feature);
    }
    return near;
  }

  // The other layers, and the dowels that stand in them.
  std::vector<std::size_t> guides(bool dowels) const {
    std::vector<std::size_t> found;
    for (const Layer& layer : pattern_.layers) {
      if (layer.instance == own_.instance) continue;
      found.push_back(layer.instance);
      for (const ContactGraph::Edge& edge : graph_.edges(layer.instance)) {
        if (dowels && edge.other != own_.instance && !is_other_layer(edge.other) && fits_closely(edge) &&
            !is_screw_or_nut(assembly_, search_.roles, edge.other) &&
            std::ranges::count(pattern_.shanks, edge.other, &FeatureRef::instance) == 0)
          add_once(found, edge.other);
      }
    }
    return found;
  }

  // In all the layers together, so that each of them ranks it alike. Steps of 0.05 mm leave close fits in their order.
  double play_in_layers(std::size_t pin) const {
    double play = 0;
    for (const ContactGraph::Edge& edge : graph_.edges(pin)) {
      if (edge.other != own_.instance && !is_other_layer(edge.other)) continue;
      double least = close_;
      for (const std::size_t index : edge.contacts) {
        if (is_close(graph_.contacts()[index])) least = std::min(least, graph_.contacts()[index].gap);
      }
      play += std::floor(std::max(least, 0.0) / close_fit);
    }
    return play;
  }

  bool fits_closely(const ContactGraph::Edge& edge) const {
    return std::ranges::any_of(edge.contacts, [&](std::size_t index) { return is_close(graph_.contacts()[index]); });
  }

  // Of flats that face one way or its opposite, the first stands for all.
  void add_side(std::size_t feature, std::vector<std::vector<std::size_t>>& found) const {
    const auto alike = [&](const auto& datum) {
      const Surface other = surface(datum[0]);
      return other.kind == SurfaceKind::plane
                 ? parallel(other.axis, surface(feature).axis)
                 : square(other.axis, pattern_.axis) && square(other.axis, surface(feature).axis);
    };
    if (std::ranges::none_of(found, alike)) found.push_back({feature});
  }

  // Whether a third part fits closely in another layer too, as a dowel or a bearing across the joint does, or lies in
  // its slot.
  bool joins_layers(std::size_t instance) const {
    if (is_other_layer(instance) || is_screw_or_nut(assembly_, search_.roles, instance)) return false;
    const auto is_in = [&](const ContactGraph::Edge& edge) { return is_other_layer(edge.other) && fits_closely(edge); };
    const auto has_slot = [&](const Layer& layer) {
      return layer.instance != own_.instance && sides_near(layer.instance, instance).size() > 1;
    };
    return std::ranges::any_of(graph_.edges(instance), is_in) || std::ranges::any_of(pattern_.layers, has_slot);
  }

  // Whether a third part lies against a side of another layer too, as a key does.
  bool is_key(std::size_t instance) const {
    const auto is_side = [&](std::size_t index) {
      const Contact& contact = graph_.contacts()[index];
      return contact.kind == ContactKind::planes && square(contact.normal, pattern_.axis);
    };
    return !is_other_layer(instance) && !is_screw_or_nut(assembly_, search_.roles, instance) &&
           std::ranges::any_of(graph_.edges(instance), [&](const ContactGraph::Edge& edge) {
             return is_other_layer(edge.other) && std::ranges::any_of(edge.contacts, is_side);
           });
  }

  // Like holes are one datum, and of those on one axis the first stands for all.
  void add_round(std::size_t feature, std::vector<std::vector<std::size_t>>& found) const {
    const Surface own = surface(feature);
    for (std::vector<std::size_t>& datum : found) {
      if (std::ranges::any_of(datum, [&](std::size_t each) { return in_line(surface(each), own); })) return;
      if (std::abs(surface(datum[0]).radius - own.radius) < 1e-3) return datum.push_back(feature);
    }
    found.push_back({feature});
  }

  const PatternSearch& search_;
  const ContactGraph& graph_;
  const Assembly& assembly_;
  const HolePattern& pattern_;
  const Layer& own_;
  double close_;
  std::vector<const Contact*> contacts_;  // with the other layers, the largest first
};

}  // namespace

bool has_two_pilots(const PatternSearch& search, const HolePattern& pattern, std::size_t layer) {
  return PatternDatums(search, pattern, layer).has_two_pilots();
}

std::vector<std::vector<std::size_t>> datums_of(const PatternSearch& search, const HolePattern& pattern,
                                                const Fastener& fastener, std::size_t layer) {
  const double play = (std::ranges::max(mapped(pattern.layers, &Layer::diameter)) - fastener.diameter) / 2;
  const PatternDatums finder(search, pattern, layer, std::clamp(play - 1e-3, close_fit, most_side_gap));
  std::vector<std::vector<std::size_t>> datums{{finder.seat()}};
  extend(datums, finder.locators(fastener.screw));
  return datums;
}

}  // namespace tolsmith::inline chains
