// What goes through a pattern's holes, and which part holds it.
#include <fmt/format.h>

#include <algorithm>
#include <regex>

#include "chain/holding.hpp"
#include "pattern/hole_pattern.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith::inline chains {
namespace {

// ISO 261's first choices with M14, and the unified threads from #2 to 1 inch, in mm.
const std::vector<double> metric_threads{1.6, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 14, 16, 20, 24, 30, 36, 42, 48};
const std::vector<double> unified_threads{2.184, 2.845,   3.505, 4.166,  4.826, 6.35,   7.9375,
                                          9.525, 11.1125, 12.7,  15.875, 19.05, 22.225, 25.4};

// The 6 of "Screw M6x20", or the 6.35 of "1/4-20 UNC"; 0 if the name has no such size.
double named_thread(const std::string& name) {
  static const std::regex metric(R"((?:^|[^a-z])m ?(\d{1,2}(?:\.[56])?)(?!\d))", std::regex::icase);
  static const std::regex unified(R"((?:^|\D)(\d{1,2})/(\d{1,2}) ?- ?\d\d)");
  const std::string text = name.substr(0, 200);
  std::smatch found;
  if (std::regex_search(text, found, unified)) return 25.4 * std::stoi(found[1]) / std::max(1, std::stoi(found[2]));
  if (!std::regex_search(text, found, metric)) return 0;
  const auto size = std::ranges::find(metric_threads, found[1].str(), [](double each) { return decimal(each); });
  return size == metric_threads.end() ? 0 : *size;
}

// The largest thread that clears the widest hole, and that the narrowest either clears or is tapped for; or else 0.
double thread_for(const PatternSearch& search, const HolePattern& pattern) {
  std::vector<double> holes = mapped(pattern.layers, &Layer::diameter);
  std::erase(holes, 0);
  const auto [least, most] = std::ranges::minmax(holes);
  double found = 0;
  for (const double size : search.say.study_unit() == 1 ? metric_threads : unified_threads) {
    if (size < most - 0.05 && (size < least - 0.05 || least > 0.74 * size)) found = size;
  }
  return found > 0.7 * least ? found : 0;
}

bool is_thread_size(double diameter) {
  const auto is_it = [&](double size) { return std::abs(size - diameter) < 0.01; };
  return std::ranges::any_of(metric_threads, is_it) || std::ranges::any_of(unified_threads, is_it);
}

// Where along the axis each nut on the fasteners is.
std::vector<double> nut_levels(const PatternSearch& search, const HolePattern& pattern) {
  const Assembly& assembly = search.graph.assembly();
  std::vector<double> levels;
  for (const FeatureRef shank : pattern.shanks) {
    for (const ContactGraph::Edge& edge : search.graph.edges(shank.instance)) {
      if (search.roles.parts[assembly.instances[edge.other].part].fastener == FastenerKind::nut)
        levels.push_back(
            dot(assembly.instances[edge.other].pose.point(assembly.part_of(edge.other).box.centre()), pattern.axis));
    }
  }
  return levels;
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
  const double named = named_thread(name);
  const bool own_pegs = std::ranges::count(pattern.layers, shank.instance, &Layer::instance) > 0;
  found.screw = !own_pegs && (found.screw || named > 0 || !nut_levels(search, pattern).empty());
  // A screw is often drawn at the root of its thread.
  const double by_holes = found.screw ? thread_for(search, pattern) : 0;
  const double thread = named > 0                                                             ? named
                        : !is_thread_size(found.diameter) || found.diameter < 0.86 * by_holes ? by_holes
                                                                                              : 0;
  if (found.screw && thread > 1.01 * found.diameter && thread < 1.4 * found.diameter) {
    found.assumption = fmt::format("{} seems to be drawn thinner than its thread, and is taken as {} across.", name,
                                   search.say.length(thread));
    found.diameter = thread;
    found.shank.reset();
  }
  return found;
}

// Whether a nut lies outside that layer, so that the thread is not the layer's.
bool has_nut_behind(const PatternSearch& search, const HolePattern& pattern, const Layer& layer) {
  const Layer& other = pattern.layers[&layer == pattern.layers.data() ? 1 : 0];
  return !layer.inserts && std::ranges::any_of(nut_levels(search, pattern), [&](double level) {
    return (level - layer.depth.middle()) * (layer.depth.middle() - other.depth.middle()) > 0;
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
  const auto can_be_tapped = [&](const Layer& layer) {
    return !is_passed_through(search, pattern, layer) && !has_nut_behind(search, pattern, layer);
  };
  const auto grip = [&](const Layer& layer) {
    const Span stem =
        pattern.shanks.empty() ? layer.depth : depth_of(search.graph.assembly(), pattern.shanks[0], pattern.axis);
    const double inside = std::min(stem.high, layer.depth.high) - std::max(stem.low, layer.depth.low);
    return std::tuple(layer.pegs || layer.undrilled, layer.diameter <= fastener.diameter + slack,
                      fastener.screw && can_be_tapped(layer), layer.diameter < fastener.diameter - slack,
                      std::round(100 * inside), SIZE_MAX - layer.instance);
  };
  const auto firmest = std::ranges::max_element(layers, {}, grip);
  if (firmest->diameter > fastener.diameter + slack) return std::nullopt;
  const Feature* thread =
      pattern.shanks.empty() ? nullptr : shank_of(search.graph.assembly().part_of(pattern.shanks[0].instance));
  const double thinnest =
      thread != nullptr ? std::min(fastener.diameter, 2 * thread->surface.radius) : fastener.diameter;
  const bool holds =
      !fastener.screw || firmest->undrilled || (can_be_tapped(*firmest) && firmest->diameter > 0.7 * thinnest);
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

std::optional<std::size_t> loose_end_of(const PatternSearch& search, const HolePattern& pattern,
                                        const Fastener& fastener) {
  if (fastener.holder || !fastener.screw || pattern.shanks.empty() || !nut_levels(search, pattern).empty())
    return std::nullopt;
  const Span stem = depth_of(search.graph.assembly(), pattern.shanks[0], pattern.axis);
  for (std::size_t i = 0; i < pattern.layers.size(); ++i) {
    const Span& hole = pattern.layers[i].depth;
    const auto is_inside = [&](double end) { return end > hole.low + 0.5 && end < hole.high - 0.5; };
    if (is_inside(stem.low) != is_inside(stem.high) && !is_passed_through(search, pattern, pattern.layers[i])) return i;
  }
  return std::nullopt;
}

Fastener fastener_of(const PatternSearch& search, const HolePattern& pattern, std::optional<double> stated,
                     bool lenient) {
  Fastener fastener;
  if (!pattern.shanks.empty()) fastener = modelled_fastener(search, pattern);
  if (stated && std::abs(*stated - fastener.diameter) > 1e-4) {
    fastener = {{}, *stated, fastener.screw, {}, fastener.instances};
  } else if (pattern.shanks.empty()) {
    fastener.diameter = thread_for(search, pattern);
    if (fastener.diameter == 0) {
      throw Error(
          Fault::input, "no-room",
          fmt::format(
              "no fastener is modelled, and no standard screw suits holes of {}. Give its diameter as `fastener`.",
              search.say.length(pattern.layers[0].diameter)));
    }
    fastener.assumption = fmt::format("No fastener is modelled, so a screw of {} is assumed from the holes.",
                                      search.say.length(fastener.diameter));
  }
  fastener.holder = holder_of(search, pattern, fastener, lenient);
  return fastener;
}

}  // namespace tolsmith::inline chains
