#include "picture.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <sstream>

#include "tolsmith/present/figures.hpp"
#include "tolsmith/present/phrases.hpp"
#include "tolsmith/study/review.hpp"

namespace tolsmith::viewer {
namespace {

constexpr std::size_t most_caption_requirements = 6, most_labelled_requirements = 2, most_named_faults = 6,
                      most_message_lines = 12, most_labels = 20;

// A dimension's part in the chains that are shown.
struct Use {
  double share = 0;
  std::set<std::size_t> instances;
};

std::vector<std::size_t> shown_requirements(const Result& result, const SceneOptions& options) {
  std::vector<std::size_t> shown;
  for (std::size_t j = 0; j < result.requirements.size(); ++j) {
    if (options.requirement.value_or(j) == j) shown.push_back(j);
  }
  return shown;
}

std::map<std::size_t, Use> uses_in(const Assembly& assembly, const Result& result,
                                   const std::vector<std::size_t>& requirements) {
  std::map<std::size_t, Use> uses;
  for (const std::size_t j : requirements) {
    const RequirementResult& requirement = result.requirements[j];
    for (const Link& link : requirement.links()) {
      const std::optional<Placement>& placement = result.dimensions[link.dimension].placement;
      if (!placement) continue;
      Use& use = uses[link.dimension];
      use.share = std::max(use.share, link.share);
      if (!requirement.route) use.instances.insert(placement->instance);
      for (const std::size_t instance : requirement.instances()) {
        if (assembly.instances.at(instance).part == placement->dimension.part) use.instances.insert(instance);
      }
      if (use.instances.empty()) use.instances.insert(placement->instance);
    }
  }
  return uses;
}

std::vector<InstanceFace> faces_of(const Placement& placement, const Use& use) {
  std::set<std::size_t> numbers(placement.from_faces.begin(), placement.from_faces.end());
  if (!placement.dimension.is_zone()) numbers.insert(placement.to_faces.begin(), placement.to_faces.end());
  std::vector<InstanceFace> faces;
  for (const std::size_t instance : use.instances) {
    for (const std::size_t number : numbers) faces.push_back({instance, number - 1});
  }
  return faces;
}

// Where all the dimensions are on bodies of one product, its name tells nothing.
std::string without_product(const Assembly& assembly, const Result& result, std::string text) {
  std::set<std::string_view> products;
  for (const DimensionResult& dimension : result.dimensions) {
    if (dimension.placement) products.insert(assembly.parts.at(dimension.placement->dimension.part).product);
  }
  if (products.size() != 1) return text;
  const std::string prefix = fmt::format("{}/", *products.begin());
  for (std::size_t at = 0; (at = text.find(prefix, at)) != std::string::npos;) text.erase(at, prefix.size());
  return text;
}

// The caption tells of a requirement whose tolerance was assumed.
std::string label_name(const Assembly& assembly, const Result& result, std::size_t index) {
  const DimensionResult& dimension = result.dimensions[index];
  const bool is_setting = dimension.placement->dimension.kind == DimensionKind::setting;  // and no size of that part
  return without_product(assembly, result, dimension.part) + (is_setting ? ", " + dimension.label : "") +
         (dimension.assumed && dimension.fixed ? " (assumed)" : "") +
         (support_remark(index, result) == "(RIVAL)" ? " (rival)" : "");
}

std::vector<Polyline> placed_lines(std::vector<Polyline> lines, const Pose& pose) {
  for (Polyline& line : lines) {
    for (Vec3& point : line) point = pose.point(point);
  }
  return lines;
}

// Gives each mark its dimension's lines or its frame, and moves its anchor from the part to them. A size is laid out
// with no tolerance in its text, so that it stays where it is from one allocation to the next.
void add_lines(const Assembly& assembly, const Result& result, const std::map<std::size_t, Use>& uses,
               std::vector<Mark>& marks) {
  std::vector<Callout> callouts;
  std::vector<Mark*> owners;
  for (Mark& mark : marks) {
    for (Callout callout : callouts_of(result.dimensions[*mark.index])) {
      callout.assumed = false;
      callouts.push_back(callout.dimension.is_zone() ? callout : Callout{callout.dimension});
      owners.push_back(&mark);
    }
  }
  callouts = with_datum_symbols(assembly, std::move(callouts));
  const std::vector<DrawnCallout> drawn = draw_callouts(assembly, callouts, {millimetres_per(result.units)});
  for (std::size_t i = 0; i < drawn.size(); ++i) {
    const auto refers_to_it = [&](const Callout& each) {
      return each.dimension.part == callouts[i].dimension.part && contains(each.datums, callouts[i].letter);
    };
    Mark& mark = *owners[i < owners.size() ? i : std::ranges::find_if(callouts, refers_to_it) - callouts.begin()];
    const Pose& pose = assembly.instances[*uses.at(*mark.index).instances.begin()].pose;
    const bool first = mark.lines.empty();
    extend(mark.lines, placed_lines(drawn[i].lines, pose));
    if (callouts[i].dimension.is_zone()) {
      extend(mark.lines, placed_lines(drawn[i].letters, pose));
      if (first) mark.anchor = mark.lines.front().front();
      continue;
    }
    Polyline& line = mark.lines.front();  // the dimension line, which need not run on under a text
    const Vec3 along = unit(line.back() - line.front());
    mark.anchor = line.front() + dot(mark.anchor - line.front(), along) * along;
    line.back() = 2 * mark.anchor - line.front();
  }
}

void add_dimensions(const Assembly& assembly, const Result& result, const SceneOptions& options, Picture& picture) {
  const std::map<std::size_t, Use> uses = uses_in(assembly, result, shown_requirements(result, options));
  const bool by_cost = options.colouring == Colouring::cost;
  const auto weight = [&](std::size_t i) { return by_cost ? result.dimensions[i].suggested_cost : uses.at(i).share; };
  double most = 0;
  for (const auto& [i, use] : uses) most = std::max(most, weight(i));
  bool any_fixed = false, any_missing = false;
  for (const auto& [i, use] : uses) {
    const DimensionResult& dimension = result.dimensions[i];
    const PartDimension& found = dimension.placement->dimension;
    const bool missing = dimension.source == ToleranceSource::none, fixed = by_cost && dimension.fixed;
    any_fixed = any_fixed || fixed;
    any_missing = any_missing || missing;
    const Colour colour =
        by_cost || missing ? colour_of(dimension, most) : scale_colour(most > 0 ? use.share / most : 0);
    const Vec3 middle = assembly.instances.at(*use.instances.begin()).pose.point(0.5 * (found.start + found.end));
    picture.marks.push_back({i, label_name(assembly, result, i), callout_of(dimension), colour, middle,
                             faces_of(*dimension.placement, use)});
    picture.marks.back().labelled =
        uses.size() <= most_labels || !dimension.fixed || dimension.source == ToleranceSource::fit || missing;
    for (const std::size_t instance : use.instances) picture.looks[instance] = Look::in_chain;
  }
  add_lines(assembly, result, uses, picture.marks);
  std::ranges::stable_sort(picture.marks, [&](auto& a, auto& b) { return weight(*a.index) > weight(*b.index); });
  if (most > 0) {
    picture.legend = by_cost ? Legend{"Machining cost", "0", padded_figure(most, 2) + " min"}
                             : Legend{"Share of the stack", "0", percent(most)};
  }
  if (any_fixed)
    picture.legend.keys.push_back(
        {uses.size() <= most_labels ? "fixed, so not costed" : "fixed, so not labelled", fixed_colour});
  if (any_missing) picture.legend.keys.push_back({"has no tolerance", missing_colour});
}

// `checks` is empty for an allocation, which meets every requirement.
Picture chains_picture(const Assembly& assembly, const Result& result, const SceneOptions& options,
                       const std::string& title, const std::vector<RequirementCheck>& checks) {
  Picture picture{.looks = std::vector(assembly.instances.size(), Look::ghost), .caption = {{title}}};
  add_dimensions(assembly, result, options, picture);
  const std::vector<std::size_t> shown = shown_requirements(result, options);
  const bool tagged = shown.size() > most_labelled_requirements;
  std::vector<Mark> marks;
  for (const std::size_t j : shown) {
    const RequirementResult& requirement = result.requirements[j];
    const Outcome outcome = checks.empty() ? Outcome::pass : checks[j].outcome;
    const Colour colour = outcome == Outcome::pass ? requirement_colour : fault_colour;
    const bool captioned = picture.caption.size() <= most_caption_requirements;
    const std::string name = without_product(assembly, result, requirement.name), tag = fmt::format("R{}", j + 1);
    if (captioned) {
      picture.caption.push_back(
          {fmt::format("{}{}: {}{}{}", tagged ? tag + ". " : "", name, limits_of(requirement),
                       requirement.assumed ? " (assumed)" : "",
                       checks.empty() ? "" : fmt::format(": {}", name_in(outcome_names, outcome))),
           colour});
    }
    if (!requirement.route) continue;
    for (const std::size_t instance : requirement.instances()) picture.looks.at(instance) = Look::in_chain;
    if (!captioned) continue;
    marks.push_back({.name = tagged ? "" : name,
                     .value = tagged                           ? tag
                              : outcome == Outcome::incomplete ? "incomplete"
                                                               : stack_of(requirement),
                     .colour = colour,
                     .anchor = millimetres_per(result.units) * requirement.route->from});
  }
  if (shown.size() > most_caption_requirements)
    picture.caption.push_back({fmt::format("and {} more", shown.size() - most_caption_requirements), faint_ink_colour});
  if (!marks.empty() && !tagged) picture.legend.keys.push_back({"requirement: mean ± stack", marks.front().colour});
  picture.marks.insert(picture.marks.begin(), marks.begin(), marks.end());
  return picture;
}

std::optional<Mark> pmi_mark(const Assembly& assembly, const PmiItem& item, Units units) {
  const auto placed = std::ranges::find_if(assembly.instances, [&](auto& each) { return each.part == item.part; });
  if (placed == assembly.instances.end() || item.from.faces.empty()) return std::nullopt;
  const std::size_t instance = placed - assembly.instances.begin();
  Mark mark{.name = assembly.parts.size() > 1 ? item.part_name + ": " + item.kind : item.kind,
            .value = item.problem.empty() ? value_text(item, millimetres_per(units)) : item.problem,
            .colour = item.family == PmiFamily::geometric ? scale_colour(0.45) : fixed_colour,
            .anchor = point_on_face(assembly, instance, item.from.faces.front()),
            .painted = item.family == PmiFamily::size};  // the rest is on most faces, which would hide all
  for (const PmiFaces* end : {&item.from, &item.to}) {
    for (const std::size_t face : end->faces) mark.faces.push_back({instance, face});
  }
  return mark;
}

}  // namespace

Picture plain_picture(const Assembly& assembly) { return {std::vector(assembly.instances.size(), Look::plain)}; }

Picture picture_of(const Assembly& assembly, const Result& result, const SceneOptions& options) {
  return chains_picture(assembly, result, options, options.title.empty() ? summary_of(result) : options.title, {});
}

Picture picture_of(const Assembly& assembly, const Review& review, const SceneOptions& options) {
  const std::string& title = options.title.empty() ? review.verdict : options.title;
  if (review.today) return chains_picture(assembly, *review.today, options, title, review.checks);
  Picture picture = plain_picture(assembly);
  picture.caption = {{title}};
  for (std::size_t i = 0; i < review.pmi.items.size(); ++i) {
    std::optional<Mark> mark = pmi_mark(assembly, review.pmi.items[i], review.units);
    if (!mark) continue;
    mark->index = i;
    picture.looks[mark->faces.front().instance] = Look::in_chain;
    picture.marks.push_back(std::move(*mark));
  }
  if (!picture.marks.empty())
    picture.legend.keys = {{"dimension", fixed_colour}, {"geometric tolerance", scale_colour(0.45)}};
  return picture;
}

Picture picture_of(const Assembly& assembly, const Error& error) {
  Picture picture = plain_picture(assembly);
  picture.caption = {{error.where().empty() ? "No result" : "No result for " + error.where(), fault_colour}};
  std::istringstream reason(error.reason());
  for (std::string line; std::getline(reason, line);) picture.caption.push_back({line});
  if (!error.fixes().empty()) picture.caption.push_back({error.fixes()[0].why + ", take the first fix."});
  for (const Warning& warning : error.warnings())
    picture.caption.push_back(
        {"Warning: " + (warning.fixes.empty() ? warning.message : warning.reason), faint_ink_colour});
  picture.caption.resize(std::min(picture.caption.size(), most_message_lines));
  const std::set<std::string> names(error.instances().begin(), error.instances().end());
  for (std::size_t i = 0; i < assembly.instances.size() && !names.empty(); ++i) {
    const Instance& instance = assembly.instances[i];
    picture.looks[i] = names.contains(instance.name) ? Look::at_fault : Look::ghost;
    if (picture.looks[i] == Look::ghost || picture.marks.size() == most_named_faults) continue;
    picture.marks.push_back({.name = instance.name,
                             .value = "free to move",
                             .colour = fault_colour,
                             .anchor = point_on_face(assembly, i, 0)});
  }
  return picture;
}

}  // namespace tolsmith::viewer
