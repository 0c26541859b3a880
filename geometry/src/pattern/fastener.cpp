// What goes through a pattern's holes, and which part holds it.
#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "pattern/hole_pattern.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith::inline chains {
namespace {

// ISO 261's first choices with M14, and the unified threads from #2 to 1 inch, in mm.
const std::vector<double> metric_threads{1.6, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 14, 16, 20, 24, 30, 36, 42, 48};
const std::vector<double> unified_threads{2.184, 2.845,   3.505, 4.166,  4.826, 6.35,   7.9375,
                                          9.525, 11.1125, 12.7,  15.875, 19.05, 22.225, 25.4};

// The 6 of "Screw M6x20"; 0 if the name has no such size.
double named_thread(const std::string& name) {
  for (std::size_t at = 0; (at = name.find('M', at)) != std::string::npos; ++at) {
    if (at > 0 && std::isalnum(static_cast<unsigned char>(name[at - 1])) != 0) continue;
    for (auto size = metric_threads.rbegin(); size != metric_threads.rend(); ++size) {
      const std::string text = decimal(*size);
      const std::size_t end = at + 1 + text.size();
      if (name.compare(at + 1, text.size(), text) == 0 && std::isdigit(static_cast<unsigned char>(name[end])) == 0)
        return *size;
    }
  }
  return 0;
}

// The largest thread that clears the widest hole, and that the narrowest either clears or is tapped for.
double thread_for(const PatternSearch& search, const HolePattern& pattern) {
  const auto [least, most] = std::ranges::minmax(mapped(pattern.layers, &Layer::diameter));
  double found = 0;
  for (const double size : search.say.study_unit() == 1 ? metric_threads : unified_threads) {
    if (size < most - 0.05 && (size < least - 0.05 || least > 0.74 * size)) found = size;
  }
  if (found > 0.7 * least) return found;
  throw Error(Fault::input, "no-room",
              fmt::format("no fastener is modelled, and no standard screw suits holes of {}. Give its diameter as "
                          "`fastener`.",
                          search.say.length(least)));
}

Fastener modelled_fastener(const PatternSearch& search, const HolePattern& pattern) {
  const Assembly& assembly = search.graph.assembly();
  const FeatureRef shank = std::ranges::max(pattern.shanks, {}, [&](FeatureRef each) {
    return std::round(1e4 * PlacedFeature(assembly, each).surface.radius);
  });
  const PartRole& role = search.roles.parts[assembly.instances[shank.instance].part];
  Fastener found{shank, 2 * PlacedFeature(assembly, shank).surface.radius, role.role == Role::fastener};
  for (const FeatureRef each : pattern.shanks) add_once(found.instances, each.instance);
  const std::string& name = assembly.part_of(shank.instance).name;
  const double thread = named_thread(name);
  if (thread > 1.01 * found.diameter && thread < 1.4 * found.diameter) {
    found.assumption =
        fmt::format("{} is drawn thinner than its thread, and is taken as {} across.", name, search.say.length(thread));
    found.diameter = thread;
    found.shank.reset();
  }
  found.screw = found.screw || (thread > 0 && !std::ranges::count(pattern.layers, shank.instance, &Layer::instance));
  return found;
}

bool has_nut(const PatternSearch& search, const Fastener& fastener) {
  const Assembly& assembly = search.graph.assembly();
  return std::ranges::any_of(fastener.instances, [&](std::size_t instance) {
    return std::ranges::any_of(search.graph.edges(instance), [&](const ContactGraph::Edge& edge) {
      return search.roles.parts[assembly.instances[edge.other].part].fastener == FastenerKind::nut;
    });
  });
}

// Whether a layer lies beyond that one, as seen from the screw's head.
bool is_passed_through(const PatternSearch& search, const HolePattern& pattern, const Layer& layer) {
  if (pattern.shanks.empty()) return false;
  const Assembly& assembly = search.graph.assembly();
  const FeatureRef shank = pattern.shanks[0];
  const Span stem = depth_of(assembly, shank, pattern.axis);
  const std::vector<Feature>& features = assembly.part_of(shank.instance).features;
  const std::size_t widest =
      std::ranges::max_element(
          features, {}, [](const Feature& each) { return each.surface.kind == SurfaceKind::plane ? each.area : 0; }) -
      features.begin();
  const double radius = PlacedFeature(assembly, shank).surface.radius;
  if (features[widest].surface.kind != SurfaceKind::plane || features[widest].area < 3.3 * radius * radius)
    return false;
  const double head = depth_of(assembly, {shank.instance, widest}, pattern.axis).middle() - stem.middle();
  return std::ranges::any_of(
      pattern.layers, [&](const Layer& other) { return (layer.depth.middle() - other.depth.middle()) * head > 1e-3; });
}

// A screw is held by the last part that it enters. A pin is held where it is pressed in, or else where it goes deepest.
std::optional<std::size_t> holder_of(const PatternSearch& search, const HolePattern& pattern, const Fastener& fastener,
                                     bool lenient) {
  const std::vector<Layer>& layers = pattern.layers;
  const double slack = 2 * search.contact_tolerance;
  const auto grip = [&](const Layer& layer) {
    const Span stem =
        pattern.shanks.empty() ? layer.depth : depth_of(search.graph.assembly(), pattern.shanks[0], pattern.axis);
    const double inside = std::min(stem.high, layer.depth.high) - std::max(stem.low, layer.depth.low);
    return std::tuple(layer.pegs || layer.undrilled, layer.diameter <= fastener.diameter + slack,
                      fastener.screw && !is_passed_through(search, pattern, layer),
                      layer.diameter < fastener.diameter - slack, std::round(100 * inside), SIZE_MAX - layer.instance);
  };
  const auto firmest = std::ranges::max_element(layers, {}, grip);
  if (firmest->diameter > fastener.diameter + slack) return std::nullopt;
  const bool holds = !fastener.screw || firmest->undrilled ||
                     (!has_nut(search, fastener) && !is_passed_through(search, pattern, *firmest) &&
                      firmest->diameter > 0.7 * fastener.diameter);
  const auto tight = std::ranges::find_if(layers, [&](const Layer& layer) {
    return (&layer != &*firmest || !holds) &&
           layer.diameter < fastener.diameter + (fastener.screw && !lenient ? slack : -slack);
  });
  if (tight == layers.end()) return holds ? std::optional(firmest - layers.begin()) : std::nullopt;
  const bool drawn_to_size = fastener.screw && tight->diameter > fastener.diameter - slack;
  throw Error(Fault::input, "no-room",
              fmt::format("{} is {} across, which leaves no room for a fastener of {}. Open the holes up, or {}.",
                          search.say.feature({tight->instance, tight->features[0]}), search.say.length(tight->diameter),
                          search.say.length(fastener.diameter),
                          drawn_to_size ? "add assumed = true to have them taken as clearance holes"
                                        : "give the real diameter as `fastener`"),
              {search.say.name(tight->instance)});
}

}  // namespace

Fastener fastener_of(const PatternSearch& search, const HolePattern& pattern, std::optional<double> stated,
                     bool lenient) {
  Fastener fastener;
  if (!pattern.shanks.empty()) fastener = modelled_fastener(search, pattern);
  if (stated && std::abs(*stated - fastener.diameter) > 1e-4) {
    fastener = {{}, *stated, fastener.screw, {}, fastener.instances};
  } else if (pattern.shanks.empty()) {
    fastener.diameter = thread_for(search, pattern);
    fastener.assumption = fmt::format("No fastener is modelled, so a screw of {} is assumed from the holes.",
                                      search.say.length(fastener.diameter));
  }
  fastener.holder = holder_of(search, pattern, fastener, lenient);
  return fastener;
}

}  // namespace tolsmith::inline chains
