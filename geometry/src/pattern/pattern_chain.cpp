#include "pattern/pattern_chain.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "chain/zones.hpp"
#include "tolsmith/core/allocation.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith::inline chains {
namespace {

// y = Σ Sᵢxᵢ − loss.
class RoomLeft final : public Response {
 public:
  RoomLeft(std::vector<double> sensitivities, double loss) : sensitivities_(std::move(sensitivities)), loss_(loss) {}
  std::size_t size() const override { return sensitivities_.size(); }
  std::optional<double> evaluate(std::span<const double> x) const override {
    return std::inner_product(x.begin(), x.end(), sensitivities_.begin(), -loss_);
  }

 private:
  std::vector<double> sensitivities_;
  double loss_;
};

class PatternWriter {
 public:
  PatternWriter(const PatternSearch& search, const Patterns& patterns, const HolePattern& pattern,
                const Fastener& fastener, DimensionCatalogue& catalogue)
      : search_(search),
        assembly_(search.graph.assembly()),
        say_(search.say),
        patterns_(patterns),
        pattern_(pattern),
        fastener_(fastener),
        catalogue_(catalogue) {}

  // A held fastener must clear each other layer, and a floating one any two.
  Chain run() {
    std::vector<Chain> chains;
    for (std::size_t b = 1; b < pattern_.layers.size(); ++b) {
      for (std::size_t a = 0; a < b; ++a) {
        if (!fastener_.holder || fastener_.holder == a || fastener_.holder == b) chains.push_back(between(a, b));
      }
    }
    Chain main = std::move(chains[0]);
    main.rivals.assign(chains.begin() + 1, chains.end());
    for (Chain& rival : main.rivals) rival.side = Side::lower;
    main.assumptions = assumptions();
    return main;
  }

 private:
  std::size_t diameter(std::size_t instance, const std::vector<std::size_t>& features) {
    const std::size_t part = assembly_.instances[instance].part;
    PartDimension size = diameter_of(assembly_, part, features[0]);
    std::set<std::size_t> finished = patterns_.of(part, features[0]);
    finished.insert(features.begin(), features.end());
    complete_on(assembly_.parts[part], size, finished);
    size.passed = features;
    return catalogue_.index_of(size);
  }

  // One that is not in the model is no size of any part, and has only its tolerance.
  std::size_t shank() {
    if (fastener_.shank) {
      const auto pegs = std::ranges::find(pattern_.layers, fastener_.shank->instance, &Layer::instance);
      return diameter(fastener_.shank->instance,
                      pegs == pattern_.layers.end() ? std::vector{fastener_.shank->feature} : pegs->features);
    }
    const Layer& first = pattern_.layers[0];
    PartDimension size = diameter_of(assembly_, assembly_.instances[first.instance].part, first.features[0]);
    size.kind = DimensionKind::setting;
    size.nominal = fastener_.diameter;
    size.description = "fastener in " + faces_text(assembly_.parts[size.part], first.features);
    size.id = fmt::format("{}/fastener {} ({})", assembly_.parts[size.part].name, decimal(size.nominal, 3),
                          faces_text(assembly_.parts[size.part], first.features));
    size.finished = size.from;
    size.usual = fastener_tolerance(FastenerDimension::shank, size.nominal);
    return catalogue_.index_of(size);
  }

  // Holes that are not modelled can take no frame, so they are left a share of the least clearance.
  std::size_t unseen_position(const Layer& layer) {
    const std::size_t part = assembly_.instances[layer.instance].part;
    const double drawn = pattern_.layers[0].diameter - fastener_.diameter;
    const double zone =
        round_down((drawn < 2e-3 ? class_deviations("A13", fastener_.diameter).value().lower : drawn) / 2);
    PartDimension position{
        .description = "unmodelled threads in " + faces_text(assembly_.parts[part], layer.features),
        .part = part,
        .kind = DimensionKind::setting,
        .from = layer.features,
        .finished = layer.features,
        .usual = UsualTolerance{{-zone, zone}, "half of the clearance, as a projected position zone"}};
    position.id = fmt::format("{}/position ({}, for {})", assembly_.parts[part].name, position.description,
                              say_.name(pattern_.layers[0].instance));
    position.start = position.end = assembly_.instances[layer.instance].pose.inverse().point(
        point_on({assembly_, {layer.instance, layer.features[0]}}));
    return catalogue_.index_of(position);
  }

  // The furthest that another layer reaches beyond this one, at any of its holes.
  double height_over(const Layer& holder) const {
    const auto surface = [&](const Layer& layer, std::size_t i) {
      return PlacedFeature(assembly_, {layer.instance, layer.features[i]}).surface;
    };
    double height = 0;
    for (std::size_t i = 0; i < holder.features.size(); ++i) {
      for (const Layer& other : pattern_.layers) {
        for (std::size_t k = 0; k < other.features.size(); ++k) {
          if (eccentricity(surface(holder, i), surface(other, k)) < other.diameter / 2)
            height = std::max(
                {height, other.depths[k].high - holder.depths[i].high, holder.depths[i].low - other.depths[k].low});
        }
      }
    }
    return height;
  }

  // A held fastener tilts with its hole, so that hole's zone stands out as far as the other parts reach.
  std::size_t position(std::size_t index) {
    const Layer& layer = pattern_.layers[index];
    if (layer.undrilled) return unseen_position(layer);
    const bool holds = fastener_.holder == index && !layer.pegs;
    Zone zone{.datums = datums_of(search_, pattern_, fastener_, index),
              .round = true,
              .at_maximum_material = !holds,
              .of_pattern = true,
              .threaded = holds && fastener_.screw};
    if (holds) zone.projection = std::ceil(10 * height_over(layer) - 1e-3) / 10;
    return catalogue_.index_of(
        zone_on(assembly_, assembly_.instances[layer.instance].part, DimensionKind::position, layer.features, zone));
  }

  FitDuty duty_in(std::size_t index) const {
    if (fastener_.holder == index) return {Duty::press, "it holds the pins of a pattern", true};
    const bool wide = fastener_.screw || pattern_.layers[index].diameter > 1.03 * fastener_.diameter;
    if (wide) return {Duty::bolt, "it only has to clear its fastener"};
    return {Duty::slip, "all the pins of a pattern must go in",
            fastener_.holder && !pattern_.layers[*fastener_.holder].pegs};
  }

  // Floating: H₁ + H₂ − 2F − t₁ − t₂. Held: H − F − t₁ − t₂.
  Chain between(std::size_t a, std::size_t b) {
    Chain chain;
    const auto use = [&](std::size_t input, double sensitivity) {
      chain.inputs.push_back(input);
      chain.analytic_sensitivities.push_back(sensitivity);
      return input;
    };
    const std::size_t pin = shank();
    for (const std::size_t index : {a, b}) {
      const Layer& layer = pattern_.layers[index];
      const bool holds = fastener_.holder == index;
      if (!holds || (!fastener_.screw && !layer.pegs && std::abs(layer.diameter - fastener_.diameter) < 2e-3))
        chain.fits.push_back(
            {use(diameter(layer.instance, layer.features), holds ? 0 : 1), pin, {}, !holds, duty_in(index)});
      use(position(index), -1);
      if (!fastener_.holder) chain.fits.back().zone = chain.inputs.back();
      add_once(chain.instances, layer.instance);
      if (index == a && !fastener_.instances.empty()) add_once(chain.instances, fastener_.instances[0]);
      chain.contacts.push_back(sentence(index));
      (index == a ? chain.from : chain.to) = point_on({assembly_, {layer.instance, layer.features[0]}});
    }
    use(pin, fastener_.holder ? -1 : -2);
    chain.response = std::make_shared<RoomLeft>(chain.analytic_sensitivities, 2 * counted_miss());
    return chain;
  }

  double counted_miss() const { return pattern_.miss > 2e-4 ? pattern_.miss : 0; }

  std::string sentence(std::size_t index) const {
    const Layer& layer = pattern_.layers[index];
    if (layer.undrilled) return "The screws go into " + say_.feature({layer.instance, layer.features[0]});
    const char* what = layer.pegs                  ? "pegs"
                       : fastener_.holder != index ? "clearance holes"
                       : fastener_.screw           ? "tapped holes"
                                                   : "holes that grip";
    return fmt::format("{} has {} {} of {}", say_.name(layer.instance), layer.features.size(), what,
                       say_.length(layer.diameter));
  }

  std::vector<std::string> assumptions() const {
    std::vector<std::string> said = pattern_.assumptions;
    if (!fastener_.assumption.empty()) said.push_back(fastener_.assumption);
    const Layer* holder = fastener_.holder ? &pattern_.layers[*fastener_.holder] : nullptr;
    if (holder != nullptr && holder->undrilled) {
      said.push_back(
          fmt::format("{} is taken to have tapped holes, which are not modelled.", say_.name(holder->instance)));
    } else if (holder != nullptr && !holder->pegs && !holder->inserts) {
      said.push_back(fmt::format("{} is taken as {}, since it leaves its fastener no clearance.",
                                 say_.feature({holder->instance, holder->features[0]}),
                                 fastener_.screw ? "tapped" : "a press fit"));
    }
    if (counted_miss() > 0) {
      said.push_back(
          fmt::format("The holes of {} are modelled up to {} out of line, which is taken off their clearance.",
                      say_.name(pattern_.layers[0].instance), say_.length(pattern_.miss)));
    }
    said.emplace_back(
        "Every fastener of a pattern goes in, in the worst case: the room left on its diameter is "
        "H₁ + H₂ − 2F − t₁ − t₂, or H − F − t₁ − t₂ where one part holds it.");
    said.emplace_back("True positions are those of the model, and patterns with the same datums are gauged together.");
    return said;
  }

  const PatternSearch& search_;
  const Assembly& assembly_;
  const Wording& say_;
  const Patterns& patterns_;
  const HolePattern& pattern_;
  const Fastener& fastener_;
  DimensionCatalogue& catalogue_;
};

}  // namespace

std::vector<Warning> pattern_warnings(const PatternSearch& search, const HolePattern& pattern,
                                      const Fastener& fastener) {
  std::vector<Warning> warnings = pattern.warnings;
  if (!fastener.assumption.empty())
    warnings.push_back({"fastener-assumed", fastener.assumption + " If it is not, give its diameter as `fastener`."});
  if (const std::optional<std::size_t> end = loose_end_of(search, pattern, fastener)) {
    warnings.push_back(
        {"fastener-assumed",
         fmt::format("the screws end inside {} and have no nuts, but are taken to float, since its holes are wider. If "
                     "those are tapped, there is less room: model them no wider than the screws.",
                     search.say.name(pattern.layers[*end].instance))});
  }
  for (std::size_t i = 0; i < pattern.layers.size(); ++i) {
    if (!has_two_pilots(search, pattern, i)) continue;
    warnings.push_back(
        {"term-not-counted",
         fmt::format("{} has a pilot on each side, and its holes are positioned to one of them. Hold the "
                     "other coaxial to that, and give the pattern a `min` of that zone.",
                     search.say.name(pattern.layers[i].instance))});
  }
  return warnings;
}

Chain pattern_chain(const PatternSearch& search, const Patterns& patterns, const HolePattern& pattern,
                    const Fastener& fastener, DimensionCatalogue& catalogue) {
  return PatternWriter(search, patterns, pattern, fastener, catalogue).run();
}

}  // namespace tolsmith::inline chains
