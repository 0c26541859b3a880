// Stops, rivals and a seating simulation in words.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "tolsmith/present/figures.hpp"
#include "tolsmith/present/phrases.hpp"

namespace tolsmith {
namespace {

// "+5 +15 -2×8"
std::string sum_text(const RequirementResult& chain, const Result& result) {
  std::string text;
  for (std::size_t i = 0; i < chain.inputs.size(); ++i) {
    const double slope = chain.inputs[i].sensitivity;
    if (!chain.input_dimensions[i] || slope == 0) continue;
    const DimensionResult& dimension = result.dimensions[*chain.input_dimensions[i]];
    const std::string factor = figure(std::abs(slope));
    text += fmt::format("{}{}{}{}", text.empty() ? "" : " ",
                        dimension.is_play() ? "±"
                        : slope < 0         ? "-"
                                            : "+",
                        factor == "1" ? "" : factor + "×",
                        dimension.is_play()   ? "play"
                        : dimension.is_zone() ? dimension.kind
                                              : nominal_of(dimension));
  }
  return text;
}

// From the last part before it leaves the main chain to the first after it is back.
std::string detour_text(const std::vector<std::string>& rival, const std::vector<std::string>& main) {
  if (rival == main) return "The same parts, by other faces";
  const auto first = std::mismatch(rival.begin(), rival.end(), main.begin(), main.end()).first;
  const auto last = std::mismatch(rival.rbegin(), rival.rend(), main.rbegin(), main.rend()).first.base();
  const auto from = std::min(first, last) - (std::min(first, last) > rival.begin() ? 1 : 0),
             to = std::max(first, last) + (std::max(first, last) < rival.end() ? 1 : 0);
  return (from > rival.begin() ? "… " : "") + path_text({from, to}) + (to < rival.end() ? " …" : "");
}

std::string rival_text(const RequirementResult& rival, const RequirementResult& main, const Result& result) {
  constexpr std::array<std::string_view, 3> effects{"either way", "down", "up"};
  return fmt::format("{} ({}){}; it can take the value {}, and stacks to ±{}{}",
                     detour_text(rival.route->instance_names, main.route->instance_names), sum_text(rival, result),
                     rival.miss > 0 ? ", which misses by " + figure(rival.miss) : "", name_in(effects, rival.side),
                     figure(rival.stack_up),
                     std::isinf(rival.tolerance) ? "" : fmt::format(" of the {} left to it", figure(rival.tolerance)));
}

std::string carrier_text(const Support& support, const Simulation& run) {
  const std::string name = !support.chain        ? path_text(support.instance_names) + ", which is no listed rival"
                           : *support.chain == 0 ? "the main chain"
                                                 : fmt::format("rival {}", *support.chain);
  return fmt::format("{} by {}", percent(static_cast<double>(support.samples) / static_cast<double>(run.samples)),
                     name);
}

}  // namespace

std::string path_text(const std::vector<std::string>& names) {
  std::string text;
  for (const std::string& name : names) text += (text.empty() ? "" : " → ") + name;
  return text;
}

std::vector<SupportNote> support_notes(const RequirementResult& requirement, const Result& result, std::size_t most) {
  std::vector<SupportNote> notes;
  if (requirement.kind == RequirementKind::pattern) {
    for (const RequirementResult& pair : requirement.rivals)
      notes.push_back(
          {notes.empty() ? "Also" : "", path_text(pair.route->instance_names) + ": " + room_of(pair, result)});
    return notes;
  }
  for (const auto& [stop, names] : requirement.route.value_or(Route{}).stops) {
    std::string text;
    for (const std::string& contact : stop.contacts) text += (text.empty() ? "" : "; ") + contact;
    notes.push_back({notes.empty() ? "Stop A" : "Stop B", text});
  }
  const std::vector<RequirementResult>& rivals = requirement.rivals;
  for (std::size_t i = 0; i < std::min(rivals.size(), most); ++i)
    notes.push_back({fmt::format("Rival {}", i + 1), rival_text(rivals[i], requirement, result)});
  if (rivals.size() > most)
    notes.push_back({"", fmt::format("and {} more, which are counted too", rivals.size() - most)});
  if (!requirement.seating) return notes;
  const SeatedRun& seated = *requirement.seating;
  notes.push_back({"Seated", fmt::format("{} anew in each of {} samples, with {} out of the limits. Carried:",
                                         counted(seated.parts, "part"), whole(seated.run.samples),
                                         whole(seated.run.below + seated.run.above + seated.run.undefined))});
  for (std::size_t i = 0; i < std::min(seated.supports.size(), most); ++i)
    notes.push_back({"", carrier_text(seated.supports[i], seated.run)});
  if (seated.supports.size() > most)
    notes.push_back({"", fmt::format("and the rest in {} other ways", seated.supports.size() - most)});
  return notes;
}

std::string support_remark(std::size_t dimension, const Result& result) {
  const PartDimension& own = result.dimensions[dimension].placement->dimension;
  const auto ends_on = [&](const std::pair<std::size_t, std::size_t>& face) {
    return face.first == own.part && (contains(own.from, face.second) || contains(own.to, face.second));
  };
  bool main = false, rival = false;
  for (const RequirementResult& requirement : result.requirements) {
    const std::vector<Link> links = requirement.links();
    const auto link = std::ranges::find(links, dimension, &Link::dimension);
    if (link == links.end()) continue;
    (link->in_rival && requirement.kind != RequirementKind::pattern ? rival : main) = true;
    if (requirement.kind != RequirementKind::end_float || link->in_rival) continue;
    const auto stops_at = [&](std::size_t i) {
      return std::ranges::any_of(requirement.route->stops[i].first.faces, ends_on);
    };
    if (stops_at(0) || stops_at(1)) return !stops_at(1) ? "(STOP A)" : !stops_at(0) ? "(STOP B)" : "(STOP A TO B)";
  }
  return rival && !main ? "(RIVAL)" : "";
}

}  // namespace tolsmith
