#include "parts/boards.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace tolsmith::recognition {
namespace {

constexpr double solder_gap = 0.35;  // mm

bool is_board_shaped(const Form& form) {
  return form.length() >= 0.35 && form.length() <= 3.3 && form.sizes[1] > 5 * form.length() && form.sizes[2] < 600;
}

// A plate, with other bodies seen in its frame.
class Board {
 public:
  Board(const Survey& survey, std::size_t plate)
      : survey_(survey), plate_(plate), box_(survey.form(plate).box), inward_(survey.frame(plate).inverse()) {}

  Box box_of(std::size_t instance) const {
    return survey_.form(instance).box.placed(inward_ * survey_.frame(instance));
  }

  // Whether a body is over the board and small beside it, as a bracket or a case is not. A socket may overhang.
  bool has_room_for(const Box& body) const {
    const Vec3 size = body.high - body.low, own = box_.high - box_.low, centre = body.centre();
    return box_.grown(2).holds({centre.x, centre.y, box_.centre().z}) && size.x * size.y < 0.6 * own.x * own.y &&
           size.x < 1.05 * own.x && size.y < 1.05 * own.y && size.z < 40;
  }

  bool touches(const Box& body) const { return box_.grown(solder_gap).meets(body); }

  // A screw, a spacer or a pillar is in line with a hole that is too large for a lead.
  bool is_at_fixing_hole(std::size_t instance) const {
    const Form& form = survey_.form(instance);
    if (form.turned < 0.6 && !form.hexagon) return false;
    const Part& part = survey_.assembly.part_of(plate_);
    const Pose frame = survey_.assembly.instances[plate_].pose.inverse() * survey_.frame(instance);
    return std::any_of(part.features.begin(), part.features.end(), [&](const Feature& feature) {
      const Surface& hole = feature.surface;
      return hole.kind == SurfaceKind::cylinder && hole.hollow && hole.radius >= 0.95 &&
             std::abs(dot(hole.axis, frame.z)) > 0.99 && norm(across(frame.origin - hole.origin, hole.axis)) < 0.5;
    });
  }

 private:
  const Survey& survey_;
  std::size_t plate_;
  Box box_;
  Pose inward_;
};

std::vector<std::size_t> components_on(const Survey& survey, std::size_t plate, const std::vector<bool>& free,
                                       const std::vector<PartRole>& roles) {
  const Board board(survey, plate);
  const auto may_be_component = [&](std::size_t instance) {
    const Role role = roles[survey.assembly.instances[instance].part].role;
    return instance != plate && free[instance] && role != Role::fastener && role != Role::bearing &&
           !survey.name(instance).is_made() && board.has_room_for(board.box_of(instance)) &&
           !board.is_at_fixing_hole(instance);
  };
  std::vector<std::size_t> found;
  for (const std::size_t instance : survey.tree.meeting(survey.boxes[plate].grown(solder_gap))) {
    if (board.touches(board.box_of(instance)) && may_be_component(instance)) found.push_back(instance);
  }
  // A component of several bodies stands on its leads: the rest are in its product, or lie on those leads.
  const std::size_t soldered = found.size();
  std::vector<std::size_t> products;
  for (std::size_t i = 0; i < soldered; ++i) {
    std::optional<std::size_t> own;
    const std::size_t shared = survey.common_group(found[i], plate);
    for (std::size_t group = survey.assembly.instances[found[i]].group; group != shared;
         group = survey.groups[group].parent.value_or(shared))
      own = group;
    if (own) products.push_back(*own);
    if (own) continue;
    for (const std::size_t other : survey.tree.meeting(survey.boxes[found[i]].grown(0.05))) {
      if (survey.form(other).sizes[2] < 25 && survey.common_group(other, plate) == shared && may_be_component(other))
        found.push_back(other);
    }
  }
  std::sort(products.begin(), products.end());
  products.erase(std::unique(products.begin(), products.end()), products.end());
  for (const std::size_t product : products) {
    const std::vector<std::size_t>& bodies = survey.contents[product];
    if (!std::all_of(bodies.begin(), bodies.end(),
                     [&](std::size_t body) { return board.has_room_for(board.box_of(body)); }))
      continue;
    std::copy_if(bodies.begin(), bodies.end(), std::back_inserter(found),
                 [&](std::size_t body) { return free[body] && !board.is_at_fixing_hole(body); });
  }
  std::sort(found.begin(), found.end());
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

}  // namespace

std::vector<FoundUnit> find_boards(const Survey& survey, std::vector<bool> free, const std::vector<PartRole>& roles) {
  std::vector<std::size_t> plates;
  for (std::size_t i = 0; i < free.size(); ++i) {
    if (free[i] && is_board_shaped(survey.form(i)) && !survey.name(i).is_made() &&
        roles[survey.assembly.instances[i].part].role <= Role::bought)
      plates.push_back(i);
  }
  // The named ones first, so that a cover over a board does not take its components; then the large, which carry
  // modules.
  const auto rank = [&](std::size_t i) {
    return std::pair(survey.name(i).noun == Noun::board, survey.form(i).sizes[2]);
  };
  std::stable_sort(plates.begin(), plates.end(), [&](std::size_t a, std::size_t b) { return rank(a) > rank(b); });
  std::vector<FoundUnit> boards;
  for (const std::size_t plate : plates) {
    if (!free[plate]) continue;
    std::vector<std::size_t> bodies = components_on(survey, plate, free, roles);
    const std::size_t group = survey.assembly.instances[plate].group;
    const auto chips = std::count_if(bodies.begin(), bodies.end(), [&](std::size_t body) {
      const Form& form = survey.form(body);
      return form.sizes[0] <= 2.5 && form.sizes[2] <= 12 && !form.is_turned();
    });
    const bool named =
        survey.name(plate).noun == Noun::board && roles[survey.assembly.instances[plate].part].role == Role::bought;
    if (bodies.empty() || (!named && (chips < 6 || survey.form(plate).length() > 2.1))) continue;
    std::stable_sort(bodies.begin(), bodies.end(), [&](std::size_t a, std::size_t b) {
      return survey.form(a).box.diagonal() > survey.form(b).box.diagonal();
    });
    FoundUnit found{.evidence = fmt::format("is {} with {} small bodies on it",
                                            named ? "a circuit board" : "a thin plate, taken for a circuit board,",
                                            bodies.size())};
    bodies.insert(bodies.begin(), plate);
    for (const std::size_t body : bodies) free[body] = false;
    const bool own_group = survey.contents[group].size() == bodies.size() && !survey.groups[group].name.empty();
    found.unit = {own_group ? survey.groups[group].name : survey.assembly.part_of(plate).name, std::move(bodies)};
    boards.push_back(std::move(found));
  }
  return boards;
}

}  // namespace tolsmith::recognition
