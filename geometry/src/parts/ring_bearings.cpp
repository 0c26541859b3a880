#include "parts/ring_bearings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "parts/shape_roles.hpp"
#include "parts/standard_sizes.hpp"

namespace tolsmith::recognition {
namespace {

// A body near a ring, in that ring's frame.
struct Neighbour {
  std::size_t instance = 0;
  double along = 0, radius = 0;  // of its centre, from the ring's
  bool coaxial = false;
};

struct RingPair {
  FoundUnit found;
  double score = 0;
};

bool may_be_race(const Form& form) { return form.bore && form.outside && form.turned > 0.75 && form.holes == 0; }

std::vector<Neighbour> neighbours_within(const Survey& survey, std::size_t outer, const std::vector<bool>& free) {
  const Form& ring = survey.form(outer);
  const Pose inward = survey.frame(outer).inverse();
  std::vector<Neighbour> found;
  for (const std::size_t other : survey.tree.meeting(survey.boxes[outer])) {
    const Form& form = survey.form(other);
    if (other == outer || !free[other] || form.sizes[2] > 1.02 * ring.reach + ring.length() / 2) continue;
    const Pose frame = inward * survey.frame(other);
    const Vec3 centre = frame.point(form.box.centre());
    const double along = centre.z - ring.box.centre().z;
    if (std::abs(along) > 0.5 * ring.length()) continue;
    const bool coaxial = !form.ball && std::abs(frame.z.z) > 0.9995 && std::hypot(frame.origin.x, frame.origin.y) < 0.1;
    found.push_back({other, along, std::hypot(centre.x, centre.y), coaxial});
  }
  return found;
}

// Whether a ball, a cage or a seal lies in the section of a bearing of that size.
bool lies_in_section(const Survey& survey, std::size_t outer, const Neighbour& body, const BearingSize& size) {
  const Form& form = survey.form(body.instance);
  if (form.ball) return body.radius > size.bore / 2 && body.radius < size.outside / 2 && form.reach < 1.2 * size.width;
  const Pose inward = survey.frame(outer).inverse() * survey.assembly.instances[body.instance].pose;
  const double middle = survey.form(outer).box.centre().z, slack = 0.1 + 0.08 * size.width;
  for (const Face& face : survey.assembly.part_of(body.instance).faces) {
    for (const std::vector<Vec3>& polyline : face.outline) {
      for (std::size_t i = 0; i < polyline.size(); i += 4) {
        const Vec3 point = inward.point(polyline[i]);
        const double diameter = 2 * std::hypot(point.x, point.y);
        if (std::abs(point.z - middle) > size.width / 2 + slack || diameter < size.bore + 0.05 ||
            diameter > size.outside + 0.05)
          return false;
      }
    }
  }
  return true;
}

// Rolling elements are alike, turned, and on one circle between the rings. Planet gears have teeth.
std::size_t count_rollers(const Survey& survey, const std::vector<Neighbour>& bodies, double from, double to) {
  std::map<std::pair<long, long>, std::size_t> rows;
  std::size_t most = 0;
  for (const Neighbour& body : bodies) {
    const Form& form = survey.form(body.instance);
    if (body.radius < from || body.radius > to || (!form.ball && (!form.is_turned() || form.bore || form.head)))
      continue;
    most = std::max(most, ++rows[{std::lround(2 * body.radius + 0.123), std::lround(5 * form.sizes[0] + 0.123)}]);
  }
  return most;
}

bool is_named_as_bearing(const Survey& survey, std::size_t outer, std::size_t inner, const BearingSize& size) {
  const auto names_it = [&](const NameReading& name) {
    return (name.noun == Noun::bearing && name.sure) ||
           (!name.is_made() && std::any_of(name.numbers.begin(), name.numbers.end(), [&](const std::string& number) {
             return is_bearing_number(number, size.outside);
           }));
  };
  return names_it(survey.group_names[survey.common_group(outer, inner)]) ||
         (names_it(survey.name(outer)) && names_it(survey.name(inner)));
}

std::optional<RingPair> pair_up(const Survey& survey, std::size_t outer, const Neighbour& inner,
                                const std::vector<Neighbour>& near, bool declared) {
  const Form &big = survey.form(outer), &small = survey.form(inner.instance);
  if (!inner.coaxial || !may_be_race(small)) return std::nullopt;
  const BearingSize outside = big.ring_size(), inside = small.ring_size();
  const double width =
      std::max({outside.width, inside.width, std::abs(inner.along) + (outside.width + inside.width) / 2});
  // The cone and the cup of a taper roller bearing overlap in both directions.
  if (inside.bore >= outside.bore || inside.outside >= outside.outside ||
      std::min(outside.width, inside.width) < 0.65 * width)
    return std::nullopt;
  const BearingSize size{inside.bore, outside.outside, width};
  const bool flush = std::min(outside.width, inside.width) > 0.97 * width;
  std::vector<Neighbour> between;
  const BearingSize section{size.bore, size.outside, 2 * std::abs(inner.along) + width};
  for (const Neighbour& body : near) {
    if (body.instance != inner.instance && lies_in_section(survey, outer, body, section)) between.push_back(body);
  }
  const std::size_t rollers =
      count_rollers(survey, between, (inside.bore + inside.outside) / 4, (outside.bore + outside.outside) / 4);
  const bool rolling = rollers >= 4;
  const bool gap = outside.bore - inside.outside > 0.1 * (size.outside - size.bore);
  const bool raceways = gap && has_raceway(survey.assembly.part_of(outer), big, true) &&
                        has_raceway(survey.assembly.part_of(inner.instance), small, false);
  const std::optional<std::string_view> number = flush ? standard_bearing(size) : std::nullopt;
  const bool named = is_named_as_bearing(survey, outer, inner.instance, size);
  // Balls may run in grooves of the designer's own parts.
  const bool made = survey.name(outer).is_made() || survey.name(inner.instance).is_made();
  if (made && !declared && !(rolling && (number || named))) return std::nullopt;
  if (!rolling && !raceways && !declared) {
    // A bearing of one body may sit flush in a wheel, or on a sleeve.
    const bool whole = standard_bearing(outside) || standard_bearing(inside);
    if ((whole && !(gap && number)) || (!number && !named)) return std::nullopt;
  }
  RingPair pair{.found = {.unit = {.instances = {outer, inner.instance}}, .bearing = size}};
  if (big.outside && small.bore) pair.found.unit.seats = {big.outside->feature, small.bore->feature};
  for (const Neighbour& body : between) pair.found.unit.instances.push_back(body.instance);
  pair.found.evidence = rolling    ? fmt::format("has two nested rings with {} balls or rollers between them", rollers)
                        : raceways ? "has two nested rings with raceways"
                        : number   ? "has two nested rings of one width"
                                   : "has two nested rings, and is called a bearing";
  if (number) pair.found.evidence += fmt::format("; {} is the size of a {} bearing", size_in_words(size), *number);
  // Of rival pairs, the rings next to the balls are the races; with only a name to go by, the outermost are.
  const double depth = (size.outside - size.bore) / (size.outside + size.bore);
  pair.score = (rolling ? 8 : 0) + (raceways ? 4 : 0) + (number ? 2 : 0) + (rolling || raceways ? -depth : depth);
  return pair;
}

// The sub-assembly or product that is this bearing, or else its outer ring.
std::string name_of_bearing(const Survey& survey, const BoughtUnit& unit) {
  const std::size_t group = survey.common_group(unit.instances[0], unit.instances[1]);
  const bool own =
      survey.contents[group].size() <= unit.instances.size() || survey.group_names[group].noun == Noun::bearing;
  return own && !survey.groups[group].name.empty() ? survey.groups[group].name
                                                   : survey.assembly.part_of(unit.instances[0]).name;
}

}  // namespace

std::vector<FoundUnit> find_ring_bearings(const Survey& survey, std::vector<bool> free,
                                          const std::vector<bool>& declared) {
  std::vector<RingPair> pairs;
  for (std::size_t outer = 0; outer < free.size(); ++outer) {
    if (!free[outer] || !may_be_race(survey.form(outer))) continue;
    const std::vector<Neighbour> near = neighbours_within(survey, outer, free);
    for (const Neighbour& inner : near) {
      if (std::optional<RingPair> pair =
              pair_up(survey, outer, inner, near, declared[outer] && declared[inner.instance]))
        pairs.push_back(std::move(*pair));
    }
  }
  std::stable_sort(pairs.begin(), pairs.end(), [](const RingPair& a, const RingPair& b) { return a.score > b.score; });
  std::vector<FoundUnit> bearings;
  for (RingPair& pair : pairs) {
    BoughtUnit& unit = pair.found.unit;
    if (!free[unit.instances[0]] || !free[unit.instances[1]]) continue;
    std::erase_if(unit.instances, [&](std::size_t instance) { return !free[instance]; });
    for (const std::size_t instance : unit.instances) free[instance] = false;
    unit.name = name_of_bearing(survey, unit);
    bearings.push_back(std::move(pair.found));
  }
  return bearings;
}

}  // namespace tolsmith::recognition
