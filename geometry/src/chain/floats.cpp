#include "chain/floats.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "chain/collisions.hpp"
#include "chain/near_contacts.hpp"
#include "contact/known_contacts.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith::inline chains {
namespace {

// A side with no stop this near, in mm, is open. In a large assembly, too many faces would look at each other.
double far_reach(const Assembly& assembly) { return assembly.instances.size() > 200 ? 100 : 2000; }

int way_of(std::size_t side) { return side == 0 ? -1 : 1; }

// The two stops of a requirement's parts: 0 is the lower and 1 the upper.
class Travel {
 public:
  // `reach` takes in the measured gap. A wider gap, up to `furthest`, is looked for only if it could be the nearest
  // stop. The contacts `released` are taken as not clamped.
  Travel(const FloatSearch& search, double reach, double furthest, std::vector<std::size_t> released = {})
      : at_(search), released_(std::move(released)) {
    find_within(reach);
    double needed = 0;
    for (const std::optional<FoundStop>& stop : stops_) needed = std::max(needed, stop ? stop->travel : furthest);
    if (needed > reach + 1e-3 && !is_fastened()) find_within(needed);
  }

  // The stop whose contacts all hold both ways.
  const FoundStop& fastening() const { return stop(!is_open(0) && stop(0).pushed.empty() ? 0 : 1); }
  // The clamp there that is likeliest to be none: that of the part which should move.
  std::optional<std::size_t> doubtful_clamp() const {
    const std::size_t loose = smaller_end(graph_->assembly(), at_.question.gauge).instance;
    std::optional<std::size_t> found;
    for (const std::size_t index : fastening().route.contacts) {
      const Contact& contact = graph_->contacts()[index];
      if (contact.clamped && (!found || contact.a.instance == loose || contact.b.instance == loose)) found = index;
    }
    return found;
  }

  bool is_open(std::size_t side) const { return !stops_.at(side); }
  bool is_fastened() const {
    return std::ranges::any_of(stops_, [](const auto& stop) { return stop && stop->pushed.empty(); });
  }
  const FoundStop& stop(std::size_t side) const { return *stops_.at(side); }

  // Whether the measured point lies beyond a stop's faces, on a part that is free to turn on them as a lever is.
  bool can_cock() const {
    const Constraint& measured = at_.question.gauge.constraints[0];
    const RowValue load = evaluate(measured.rows[0]);
    const auto turns_on = [&](std::size_t index) {
      const Contact& faces = graph_->contacts()[index];
      const Vec3 arm = across(load.point - faces.middle(), load.force);
      const std::size_t loose = smaller_end(graph_->assembly(), at_.question.gauge).instance;
      if ((faces.a.instance != loose && faces.b.instance != loose) || norm(arm) <= 3 * faces.spread + 1) return false;
      const RowValue couple{.couple = cross(arm, load.force)};
      const Load turning{
          {measured.a.instance, BodyFrame(graph_->assembly(), measured.a.instance).load({.couple = -couple.couple})},
          {measured.b.instance, BodyFrame(graph_->assembly(), measured.b.instance).load(couple)}};
      return !at_.touching.mobility_between(at_.question.gauge.instances(), Grip::loose).apply(turning, {}).determined;
    };
    return std::ranges::any_of(stop(0).pushed, turns_on) || std::ranges::any_of(stop(1).pushed, turns_on);
  }

  SeatedChain as_float() {
    choose_stops();
    const auto traced = [&](const FoundStop& lower, const FoundStop& upper) {
      return trace_float(*graph_, at_.say, at_.question, lower.route, upper.route, at_.options);
    };
    TracedChain main = traced(stop(0), stop(1));
    RivalList list(at_.say, main);
    std::multimap<double, std::pair<const FoundStop*, const FoundStop*>> by_miss;
    for (const FoundStop& lower : others_[0]) {
      for (const FoundStop& upper : others_[1]) {
        const double miss = lower.travel + upper.travel - stop(0).travel - stop(1).travel;
        if (miss <= near_reach) by_miss.insert({miss > at_.contact_tolerance ? miss : 0, {&lower, &upper}});
      }
    }
    for (const auto& entry : by_miss) {
      const double miss = entry.first;
      const FoundStop &lower = *entry.second.first, &upper = *entry.second.second;
      ContactPath both = lower.route;
      extend(both.contacts, upper.route.contacts);
      list.add(
          both, [&] { return traced(lower, upper); }, miss > 0 ? std::optional(Side::lower) : std::nullopt, miss);
    }
    warn_of_sooner_stops(main);
    note_stops_with_play(main);
    return finished(main, list);
  }

  // Each stop is a chain of its own too, so that the limits hold exactly at both.
  SeatedChain as_play() {
    choose_stops();
    TracedChain main = trace_midway(*graph_, at_.say, at_.question, stop(0).route, stop(1).route, at_.options);
    RivalList list(at_.say, main);
    for (const std::size_t side : {0, 1}) {
      for (const FoundStop& each : others_.at(side)) {
        if (each.travel > stop(side).travel + at_.contact_tolerance) continue;
        list.add(
            each.route, [&] { return trace(*graph_, at_.say, at_.question, each.route, at_.options); },
            side == 0 ? Side::lower : Side::upper);
      }
    }
    return finished(main, list);
  }

 private:
  Role role_of(std::size_t instance) const {
    return at_.options.roles.parts[at_.model.assembly().instances[instance].part].role;
  }

  StopRule rule(std::size_t side, bool may_pull = false) const {
    const std::optional<FoundStop>& other = stops_.at(1 - side);
    return {way_of(side), may_pull, other ? other->pushed : std::vector<std::size_t>()};
  }

  void find_within(double reach) {
    const Assembly& assembly = at_.model.assembly();
    const Vec3 along = evaluate(at_.question.gauge.constraints[0].rows[0]).force;
    std::vector<Contact> gaps = reach > near_reach ? find_gaps(assembly, at_.contact_tolerance, reach, along)
                                                   : at_.model.known_contacts().gaps(at_.contact_tolerance);
    extend(gaps, find_round_stops(assembly, reach, along));
    std::vector<Contact> contacts =
        with_grips_held(assembly, at_.options.roles, with_gaps(at_.touching, at_.options.roles, gaps, along));
    for (const std::size_t index : released_) contacts[index].clamped = false;
    graph_ = std::make_unique<ContactGraph>(assembly, with_pins_as_stops(assembly, std::move(contacts), along));
    for (const std::size_t side : {0, 1}) stops_.at(side) = seated_stop(*graph_, at_.question, rule(side));
    for (const std::size_t side : {0, 1}) {
      if (is_open(side)) stops_.at(side) = seated_stop(*graph_, at_.question, rule(side, true));
    }
    const auto opens_at_upper = [&](std::size_t contact) { return !is_open(1) && contains(stop(1).pushed, contact); };
    if (!is_open(0) && std::ranges::any_of(stop(0).pulled, opens_at_upper))
      stops_[0] = seated_stop(*graph_, at_.question, rule(0, true));
  }

  // The paths that hold fastened faces apart, each in place of those faces.
  std::vector<SeriesPath> with_props(const Series& series, const SeriesPath& path, std::size_t side) {
    std::vector<SeriesPath> found;
    for (auto pulled = path.begin(); pulled != path.end(); ++pulled) {
      if ((*pulled)->sense != way_of(side)) continue;
      const auto admits = [&](const SeriesLink& link) {
        const bool taken = contains(stop(0).route.instances, link.to) || contains(stop(1).route.instances, link.to);
        return link.sense != -way_of(side) && !link.is_gap() && (!taken || link.to == (*pulled)->to);
      };
      const SeriesPaths props =
          series.paths({(*pulled)->from, (*pulled)->to, admits, 0, 0, RivalList::most, RivalList::most_steps});
      complete_ = complete_ && props.complete;
      for (const SeriesPath& prop : props.paths) {
        if (std::ranges::count(prop, (*pulled)->first, &SeriesLink::first) > 0) continue;
        SeriesPath& whole = found.emplace_back(path.begin(), pulled);
        extend(whole, prop);
        whole.insert(whole.end(), pulled + 1, path.end());
      }
    }
    return found;
  }

  SeriesPaths stops_in_series(const Series& series, std::size_t side, double beyond) const {
    const auto admits = [&](const SeriesLink& link) {
      const std::size_t index = link.first - graph_->contacts().data();
      return link.sense != way_of(side) || link.first->clamped || contains(stop(side).pulled, index);
    };
    constexpr int most_turns = 4;  // through two fastened covers
    return series.paths({series.start(), series.goal(), admits, most_turns, std::max(stop(side).travel, 0.0) + beyond,
                         RivalList::most, RivalList::most_steps});
  }

  // Of the stops that are met first, the main one is the firmest. It is also the first of `others_`. A part that only
  // clearance holes locate is a stop if nothing else is as near.
  void choose_stop(std::size_t side) {
    const Series firm(*graph_, at_.question, Grip::firm),
        seated(*graph_, at_.question, Grip::firm, stop(side).route.contacts);
    const bool needs_pins = stops_in_series(firm, side, at_.contact_tolerance).paths.empty();
    const Series& series = needs_pins ? seated : firm;
    SeriesPaths found = stops_in_series(series, side, near_reach);
    if (!found.complete) {
      found = stops_in_series(series, side, sure_reach);
      only_nearest_ = true;
    }
    complete_ = complete_ && found.complete;
    std::optional<SeriesPath> best = series.path_of(stop(side).route);
    for (const SeriesPath& path : found.paths) {
      const double sooner = (best ? slack_on(*best) : stop(side).travel) - slack_on(path);
      if (sooner < -at_.contact_tolerance || (best && sooner <= at_.contact_tolerance && !is_firmer(path, *best)))
        continue;
      std::optional<FoundStop> better = stop_along(series, at_.question, path, rule(side));
      if (!better || better->pushed.empty()) continue;
      best = path;
      stops_.at(side) = std::move(better);
    }
    if (best) extend(found.paths, with_props(series, *best, side));
    others_.at(side) = {stop(side)};
    std::ranges::stable_sort(found.paths, {}, slack_on);
    for (const SeriesPath& path : found.paths) {
      const std::optional<FoundStop> other =
          path == best ? std::nullopt : stop_along(series, at_.question, path, rule(side));
      if (other && !other->pushed.empty()) others_.at(side).push_back(*other);
    }
  }

  // Such as the other half of a case, which is screwed on through clearance holes.
  void note_stops_with_play(TracedChain& main) const {
    const Series loose(*graph_, at_.question, Grip::loose);
    for (const std::size_t side : {0, 1}) {
      for (const SeriesPath& path : stops_in_series(loose, side, at_.contact_tolerance).paths) {
        const auto is_loose = [](const SeriesLink* link) { return link->first->source == ContactSource::clearance; };
        if (std::ranges::none_of(path, is_loose)) continue;
        for (const SeriesLink* link : path) {
          if (contains(main.route.instances, link->to) || role_of(link->to) == Role::fastener) continue;
          add_once(main.scheme.assumptions, fmt::format("{} is located only by clearance holes, and is taken to be set "
                                                        "so that it does not stop the travel sooner.",
                                                        at_.say.name(link->to)));
        }
      }
    }
  }

  void choose_stops() {
    for (const std::size_t side : {0, 1}) choose_stop(side);
  }

  // The model may leave out the screws of a cover, which then seems free to lift off.
  void warn_of_sooner_stops(TracedChain& main) const {
    const Series series(*graph_, at_.question, Grip::firm);
    std::vector<std::size_t> on_bearings;
    for (std::size_t index = 0; index < graph_->contacts().size(); ++index) {
      const auto [a, b] = graph_->contacts()[index].parts();
      if (role_of(a) == Role::bearing || role_of(b) == Role::bearing) on_bearings.push_back(index);
    }
    for (const std::size_t side : {0, 1}) {
      StopRule fastening = rule(side, true);
      extend(fastening.never_pulled, on_bearings);
      const std::optional<FoundStop> sooner = nearest_stop(series, at_.question, fastening);
      if (!sooner || sooner->pulled.empty() || sooner->travel > stop(side).travel - at_.contact_tolerance) continue;
      const Contact& faces = graph_->contacts()[sooner->pulled[0]];
      const Fix fix{at_.say.toml(at_.say.joint(faces)), "If they are fastened"};
      const std::string reason = fmt::format(
          "nothing shows that {} is fastened to {}, so they are taken as free to part. Fastened, they would make the "
          "float {} less.",
          at_.say.feature(faces.b), at_.say.feature(faces.a), at_.say.length(stop(side).travel - sooner->travel));
      main.scheme.warnings.push_back(
          {"may-stop-sooner", fmt::format("{}\n{}, add:\n{}", reason, fix.why, fix.text), {fix}, reason});
    }
  }

  SeatedChain finished(TracedChain& main, RivalList& list) {
    if (!complete_) list.warn_of_too_many();
    if (only_nearest_)
      main.scheme.assumptions.push_back(
          fmt::format("Stops that miss by more than {} are taken never to touch.", at_.say.length(sure_reach)));
    for (const std::size_t index : main.route.contacts) {
      const Contact& contact = graph_->contacts()[index];
      const std::string &a = at_.say.name(contact.a.instance), &b = at_.say.name(contact.b.instance);
      if (contains(stop(0).pulled, index) || contains(stop(1).pulled, index)) {
        add_once(main.scheme.assumptions,
                 fmt::format("{} is taken as fastened to {}, since nothing else would stop the travel.", b, a));
      } else if (contact.clamped) {
        add_once(main.scheme.assumptions,
                 fmt::format("{} is taken as clamped to {}, by a screw or a press fit.", b, a));
      } else if (contains(released_, index)) {
        add_once(main.scheme.warnings,
                 {"clamp-set-aside",
                  fmt::format(
                      "{} seems to be screwed to {}, but is taken as free to part from it, or there would be no float.",
                      b, a)});
      }
      if (contact.is_gap() && contact.gap < 0)
        main.scheme.warnings.push_back(overlap_warning(at_.say, contact, "That is taken off the float"));
    }
    std::vector<RivalChain> rivals = list.take();
    return {std::move(graph_), std::move(main), std::move(rivals), {stop(0), stop(1)}};
  }

  const FloatSearch& at_;
  std::vector<std::size_t> released_;
  bool complete_ = true, only_nearest_ = false;
  std::unique_ptr<ContactGraph> graph_;
  std::array<std::optional<FoundStop>, 2> stops_;
  std::array<std::vector<FoundStop>, 2> others_;
};

[[noreturn]] void refuse_open(const FloatSearch& search, std::size_t side) {
  const Constraint& measured = search.question.gauge.constraints[0];
  const FeatureRef moving = smaller_end(search.model.assembly(), search.question.gauge);
  const FeatureRef other = moving == measured.a ? measured.b : measured.a;
  const Vec3 way = -way_of(side) * PlacedFeature(search.model.assembly(), moving).surface.axis;
  throw Error(Fault::requirement, "undetermined",
              fmt::format("nothing stops {} as it moves {} {}, along ({}, {}, {}), so that side is open. No flat, pin "
                          "or conical seat is in its way within {}. Model the part that stops it, or hold that with a "
                          "fixed joint; or ask for a distance.",
                          search.say.name(moving.instance), side == 0 ? "towards" : "away from",
                          search.say.feature(other), decimal(way.x, 3), decimal(way.y, 3), decimal(way.z, 3),
                          search.say.length(far_reach(search.model.assembly()))),
              {search.say.name(moving.instance)});
}

void check_on_solids(const FloatSearch& search, SeatedChain& found) {
  const std::optional<Collision> clash = find_collision(found, search.question);
  if (!clash) return;
  const std::string &a = search.say.name(clash->a), &b = search.say.name(clash->b);
  const std::string meeting =
      fmt::format("{} runs into {} near {} before it has travelled the whole {}", a, b, search.say.point(clash->point),
                  search.say.length(found.stops[0].travel + found.stops[1].travel));
  if (clash->is_seat && !search.assumed) {
    throw Error(
        Fault::requirement, "unsupported-surface",
        meeting + ", on a chamfer or a slope, which cannot be followed as a stop. State the float as a formula.",
        {a, b});
  }
  found.main.scheme.warnings.push_back(
      {"stop-not-counted",
       meeting + ", so as it is drawn the float is less. Relieve that corner, or state the float as a formula."});
}

}  // namespace

SeatedChain find_float(const FloatSearch& search) {
  const double reach = std::max(near_reach, search.question.gauge.value(std::vector<End>(2)));
  const double furthest = far_reach(search.model.assembly());
  std::optional<Travel> travel(std::in_place, search, reach, furthest);
  for (std::vector<std::size_t> released; travel->is_fastened() && travel->doubtful_clamp();) {
    released.push_back(*travel->doubtful_clamp());
    travel.emplace(search, reach, furthest, released);
  }
  if (travel->is_fastened()) {
    throw Error(Fault::requirement, "no-dimensions",
                fmt::format("there is no float, since joints or fits hold {} together both ways. Ask for a distance, "
                            "or set one of those aside with an ignore joint.",
                            search.say.names(travel->fastening().route.instances, " and ")));
  }
  for (const std::size_t side : {1, 0}) {
    if (travel->is_open(side)) refuse_open(search, side);
  }
  SeatedChain found = travel->as_float();
  check_on_solids(search, found);
  if (found.main.value() < -search.contact_tolerance) {
    found.main.scheme.warnings.push_back(
        {"negative-float",
         fmt::format(
             "the parts between the two stops are {} too long for their room, so they are nipped or do not go in.",
             search.say.length(-found.main.value()))});
  }
  return found;
}

void note_room_to_lift(const ContactGraph& graph, const Wording& say, const Question& question, TracedChain& chain) {
  const Constraint& measured = question.gauge.constraints[0];
  if (chain.openings.empty() || question.gauge.constraints.size() != 1 || measured.a.instance == measured.b.instance)
    return;
  const Series series(graph, question, Grip::firm);
  const std::optional<FoundStop> lower = nearest_stop(series, question, {.way = -1}),
                                 upper = nearest_stop(series, question, {.way = 1});
  if (!lower || !upper || lower->pushed.empty() || upper->pushed.empty() || lower->travel + upper->travel < 2e-3)
    return;
  chain.scheme.assumptions.push_back(fmt::format(
      "{} is taken to stay on its seat, where the model has it. Nothing is seen to hold it there, and it could move by "
      "{}; a float measures that.",
      say.name(smaller_end(graph.assembly(), question.gauge).instance), say.length(lower->travel + upper->travel)));
}

std::optional<SeatedChain> find_between_stops(const FloatSearch& search) {
  if (search.question.gauge.instances().size() != 2) return std::nullopt;
  Travel travel(search, near_reach, 2 * near_reach);
  if (travel.is_open(0) || travel.is_open(1) || travel.is_fastened()) return std::nullopt;
  const double length = travel.stop(0).travel + travel.stop(1).travel;
  if (length <= search.contact_tolerance || length > 2 * near_reach || travel.can_cock()) return std::nullopt;
  try {
    SeatedChain found = travel.as_play();
    check_on_solids(search, found);
    const FeatureRef loose = smaller_end(search.model.assembly(), search.question.gauge);
    found.main.scheme.assumptions.push_back(
        fmt::format("{} floats by {}. It may lie anywhere between its stops, and the nominal has it midway.",
                    search.say.name(loose.instance), search.say.length(length)));
    return found;
  } catch (const Error&) {
    return std::nullopt;
  }
}

}  // namespace tolsmith::inline chains
