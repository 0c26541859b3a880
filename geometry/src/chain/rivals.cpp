#include "chain/rivals.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "chain/ties.hpp"
#include "contact/gaps.hpp"
#include "tolsmith/core/lists.hpp"

namespace tolsmith::inline chains {
namespace {

bool is_closing_joint(const Contact& contact) { return contact.source == ContactSource::joint && contact.closes; }

// Its faces touch, and it is no joint that would move the parts from where the main chain has them.
bool touches_beside(const SeriesLink& link, const SeriesPath& main) {
  return !link.is_gap() &&
         (!is_closing_joint(*link.first) || std::ranges::count(main, link.first, &SeriesLink::first) > 0);
}

int usual_turns(const SeriesPath& main) { return std::max(1, turns_on(main)); }

// The paths that touch, or with `gap_sense` those that have gaps of that sense too. A part rests on what is under it,
// so a path runs down to a common base and up again; it turns more often only if the main chain does. The joints that
// move parts are the same on all.
SeriesPaths paths_beside(const Series& series, const SeriesPath& main, std::size_t most_steps, int gap_sense = 0,
                         double reach = 0) {
  const auto admits = [&](const SeriesLink& link) {
    return touches_beside(link, main) || (link.is_gap() && link.sense == gap_sense);
  };
  const auto keeps = [&](const SeriesPath& path) {
    const auto is_lost = [&](const SeriesLink* link) {
      return is_closing_joint(*link->first) && !contains(path, link);
    };
    return std::ranges::none_of(main, is_lost) && (gap_sense == 0 || std::ranges::any_of(path, &SeriesLink::is_gap));
  };
  return series.paths(
      {series.start(), series.goal(), admits, usual_turns(main), reach + 1e-6, RivalList::most, most_steps, keeps});
}

// Where a stretch of the main chain is trapped line to line, it may part, and each end go with what traps it. Such a
// path turns more often, but makes just one plain loop with that stretch.
SeriesPaths paths_round_traps(const Series& series, const SeriesPath& main) {
  const auto admits = [&](const SeriesLink& link) { return touches_beside(link, main); };
  const auto keeps = [&](const SeriesPath& path) {
    if (turns_on(path) <= usual_turns(main)) return false;
    const auto [leaves, left] = std::mismatch(path.begin(), path.end(), main.begin(), main.end());
    const auto [joins, joined] = std::mismatch(path.rbegin(), path.rend(), main.rbegin(), main.rend());
    std::vector<int> loop;
    for (auto link = leaves; link < joins.base(); ++link) loop.push_back((*link)->sense);
    for (auto link = joined; link.base() > left; ++link) {
      if (is_closing_joint(*(*link)->first)) return false;
      loop.push_back(-(*link)->sense);
    }
    std::erase(loop, 0);
    return std::unique(loop.begin(), loop.end()) - loop.begin() <= 3;
  };
  return series.paths(
      {series.start(), series.goal(), admits, turns_on(main) + 2, 0, RivalList::most, RivalList::most_steps, keeps});
}

// A path that stays on the level of the measured faces has no size to tolerance.
bool has_sizes(const Series& series, const Question& question, const SeriesPath& path) {
  const Row& measured = question.gauge.constraints[0].rows[0];
  const auto is_off = [&](const Vec3& point) {
    return std::abs(dot(point - measured.point_a, series.direction())) > 1e-3;
  };
  return is_off(measured.point_b) ||
         std::ranges::any_of(path, [&](const SeriesLink* link) { return is_off(link->first->point); });
}

class SeriesRivals {
 public:
  SeriesRivals(const Inquiry& inquiry, const Series& series, const SeriesPath& path, TracedChain& main, RivalList& list)
      : at_(inquiry), series_(series), path_(path), main_(main), list_(list) {}

  void find() {
    warn_of_overlaps();
    touching_ = paths_beside(series_, path_, RivalList::most_steps);
    for (const SeriesPath& path : touching_.paths) add(path);
    if (!touching_.complete) return list_.warn_of_too_many();
    const SeriesPaths trapped = paths_round_traps(series_, path_);
    for (const SeriesPath& path : trapped.paths) add(path);
    if (!trapped.complete) list_.warn_of_too_many();
    touching_.paths.push_back(path_);
    for (const int sense : {1, -1}) find_near(sense);
  }

 private:
  void add(const SeriesPath& path, std::optional<Side> side = {}) {
    if (const std::optional<ContactPath> route = route_among(at_.graph, at_.question, contacts_on(path)))
      list_.add(
          *route, [&] { return trace(at_.graph, at_.say, at_.question, *route, at_.options); }, side, slack_on(path));
  }

  // Faces that are modelled through each other on some other path would carry the load, if they were made so.
  void warn_of_overlaps() {
    constexpr std::size_t most_named = 8;
    const auto is_overlap = [&](const SeriesLink* link) { return link->slack < 0; };
    const auto admits = [&](const SeriesLink& link) {
      return link.slack <= 0 && (link.slack == 0 || !is_measured(link));
    };
    const auto keeps = [&](const SeriesPath& path) { return std::ranges::any_of(path, is_overlap); };
    if (std::ranges::none_of(at_.graph.contacts(),
                             [](const Contact& contact) { return contact.is_gap() && contact.gap < 0; }))
      return;
    const PathRule rule{series_.start(), series_.goal(),        admits, turns_on(path_) + 2, 0,
                        most_named,      RivalList::most_steps, keeps};
    const SeriesPaths found = series_.paths(rule);
    for (const SeriesPath& path : found.paths) {
      add_once(
          main_.scheme.warnings,
          overlap_warning(
              at_.say, *(*std::ranges::find_if(path, is_overlap))->first,
              "If they are made so, they may carry the load in place of the chain, and the value is then another"));
    }
  }

  bool is_measured(const SeriesLink& link) const {
    const Constraint& measured = at_.question.gauge.constraints[0];
    return std::minmax(link.first->a, link.first->b) == std::minmax(measured.a, measured.b);
  }

  // A gap takes the load only by lifting a part off a contact that pushes the same way.
  bool can_take_over(const SeriesPath& near, int sense) const {
    return std::ranges::any_of(touching_.paths, [&](const SeriesPath& path) {
      return std::ranges::any_of(path,
                                 [&](const SeriesLink* link) { return link->sense == sense && !contains(near, link); });
    });
  }

  void find_near(int sense) {
    SeriesPaths near = paths_beside(series_, path_, RivalList::most_steps, sense, near_reach);
    if (!near.complete) {
      near = paths_beside(series_, path_, RivalList::most_steps, sense, sure_reach);
      add_once(main_.scheme.assumptions,
               fmt::format("Supports that miss by more than {} are taken never to touch.", at_.say.length(sure_reach)));
    }
    if (!near.complete) list_.warn_of_too_many();
    const auto crosses_gap = [&](const SeriesLink* link) { return is_measured(*link); };
    std::ranges::stable_sort(near.paths, {}, slack_on);
    for (const SeriesPath& path : near.paths) {
      if (!can_take_over(path, sense) || std::ranges::any_of(path, crosses_gap)) continue;
      if (slack_on(path) > 0) add(path, sense > 0 ? Side::upper : Side::lower);
    }
  }

  const Inquiry& at_;
  const Series& series_;
  const SeriesPath& path_;
  TracedChain& main_;
  RivalList& list_;
  SeriesPaths touching_;
};

// Where a chain branches: sets each contact that only pushes aside, and looks for a chain again.
class BranchedRivals {
 public:
  BranchedRivals(const Inquiry& inquiry, const TracedChain& main, RivalList& list)
      : at_(inquiry), main_(main), list_(list) {}

  // Those that `known` has as paths are left to it.
  void find(const Series* known = nullptr) {
    constexpr std::size_t most_searches = 120;
    queue({}, main_.route);
    for (std::size_t i = 0; i < open_.size(); ++i) {
      if (i == most_searches) return list_.warn_of_too_many();
      const Aside aside = open_[i];
      const std::optional<ContactPath> route = route_without(aside);
      if (!route || !queue(aside, *route) || (known != nullptr && known->path_of(*route))) continue;
      list_.add(*route, [&] { return trace(at_.graph, at_.say, at_.question, *route, at_.options); });
    }
  }

 private:
  using Aside = std::set<std::size_t>;

  // False if that route has been seen.
  bool queue(const Aside& aside, const ContactPath& route) {
    if (!seen_.emplace(route.contacts.begin(), route.contacts.end()).second) return false;
    for (const std::size_t contact : route.contacts) {
      const bool idle = contains(main_.route.contacts, contact) && !main_.openings.contains(contact);
      if (idle || !at_.graph.opening(contact) || contains(at_.question.named_contacts, contact)) continue;
      Aside more = aside;
      more.insert(contact);
      add_once(open_, more);
    }
    return true;
  }

  std::optional<ContactPath> route_without(const Aside& aside) const {
    std::vector<std::size_t> kept = at_.graph.contacts_between(at_.question.gauge.instances(), Grip::loose);
    for (const std::size_t named : at_.question.named_contacts) add_once(kept, named);
    std::erase_if(kept, [&](std::size_t index) {
      const Contact& contact = at_.graph.contacts()[index];
      const bool apart = contact.is_gap() || is_closing_joint(contact) || !at_.graph.allows(index, Grip::firm);
      return !contains(at_.question.named_contacts, index) &&
             (aside.contains(index) || (apart && !contains(main_.route.contacts, index)));
    });
    const ContactGraph graph(at_.graph.assembly(),
                             mapped(kept, [&](std::size_t index) { return at_.graph.contacts()[index]; }));
    Question question = at_.question;
    for (std::size_t& named : question.named_contacts)
      named = std::find(kept.begin(), kept.end(), named) - kept.begin();
    ContactPaths routes = find_routes(graph, question, 0);
    if (routes.ranked.empty()) return std::nullopt;
    for (std::size_t& contact : routes.ranked[0].contacts) contact = kept[contact];
    return routes.ranked[0];
  }

  const Inquiry& at_;
  const TracedChain& main_;
  RivalList& list_;
  std::vector<Aside> open_;
  std::set<std::set<std::size_t>> seen_;
};

// Such as a roller that is nested on two others, by which the load may branch.
bool has_sloping_contact(const Inquiry& inquiry, const Vec3& direction) {
  return std::ranges::any_of(
      inquiry.graph.contacts_near(inquiry.question.gauge.instances(), Grip::firm), [&](std::size_t index) {
        const std::optional<Opening>& opening = inquiry.graph.opening(index);
        const double lean =
            opening && !inquiry.graph.contacts()[index].is_gap() ? std::abs(dot(opening->direction, direction)) : 0;
        return lean > 0.05 && lean < 0.999;
      });
}

}  // namespace

void RivalList::add(const ContactPath& route, const std::function<TracedChain()>& traced, std::optional<Side> side,
                    double miss) {
  if (!side) {
    for (const std::size_t contact : main_.opened_by(route)) {
      const Side own = main_.openings.at(contact) > 0 ? Side::upper : Side::lower;
      side = side.value_or(own) == own ? own : Side::both;
    }
  }
  if (!side) return;
  if (rivals_.size() == most || ++traced_ > 8 * most) return warn_of_too_many();
  std::optional<RivalChain> rival;
  try {
    rival = RivalChain{traced(), *side, miss};
  } catch (const Error& error) {
    if (miss > 0) return;  // a simulation still finds it if it binds
    return add_once(
        main_.scheme.warnings,
        {"rival-not-counted", fmt::format("the load may also go through {}, which is not toleranced, since {}",
                                          say_.names(route.instances, " → "), error.reason())});
  }
  const std::vector<ChainTerm>& terms = rival->traced.scheme.terms;
  if (terms.empty() || equivalent(terms, main_.scheme.terms)) return;
  for (RivalChain& known : rivals_) {
    if (known.miss > miss + 1e-6 || !equivalent(terms, known.traced.scheme.terms)) continue;
    if (miss == 0 && known.side != *side) known.side = Side::both;
    if (known.side == *side || known.side == Side::both) return;
  }
  rivals_.push_back(std::move(*rival));
}

void RivalList::warn_of_too_many() {
  add_once(main_.scheme.warnings,
           {"too-many-rivals",
            "the parts are supported in too many ways to follow, so only some of the rivals are toleranced. "
            "Declare the faces that really locate them with touch joints, and check with --simulate."});
}

std::vector<RivalChain> RivalList::take() {
  std::ranges::stable_sort(
      rivals_, {}, [](const RivalChain& each) { return std::pair(each.miss, each.traced.scheme.terms.size()); });
  return std::move(rivals_);
}

void prefer_firmest(const ContactGraph& graph, const Question& question, ContactPaths& routes, std::size_t most_steps) {
  const ContactPath& route = routes.ranked[0];
  if (std::ranges::none_of(route.contacts, [&](std::size_t contact) { return graph.opening(contact).has_value(); }))
    return;
  const Series series(graph, question, Grip::firm, route.contacts);
  const std::optional<SeriesPath> first = series.path_of(route);
  if (!first) return;
  SeriesPath best = *first;
  for (const SeriesPath& path : paths_beside(series, *first, most_steps).paths) {
    const auto is_declared = [&](const SeriesLink* link) {
      return link->first->source == ContactSource::joint && !contains(path, link);
    };
    const auto opens = [&](const SeriesLink* link) { return link->sense != 0 && !contains(path, link); };
    if (std::ranges::any_of(best, opens) && std::ranges::none_of(best, is_declared) && is_firmer(path, best) &&
        has_sizes(series, question, path))
      best = path;
  }
  if (best == *first) return;
  if (std::optional<ContactPath> firmest = route_among(graph, question, contacts_on(best)))
    routes.ranked = {std::move(*firmest)};
}

std::vector<RivalChain> find_rivals(const Inquiry& inquiry, TracedChain& main) {
  if (main.openings.empty()) return {};
  RivalList list(inquiry.say, main);
  const Series series(inquiry.graph, inquiry.question, Grip::firm, main.route.contacts);
  if (const std::optional<SeriesPath> path = series.path_of(main.route)) {
    SeriesRivals(inquiry, series, *path, main, list).find();
    if (has_sloping_contact(inquiry, series.direction())) BranchedRivals(inquiry, main, list).find(&series);
  } else {
    BranchedRivals(inquiry, main, list).find();
  }
  return list.take();
}

Warning overlap_warning(const Wording& say, const Contact& gap, std::string_view consequence) {
  return {"overlapping-parts", fmt::format("{} and {} are modelled {} through each other. {}.", say.feature(gap.a),
                                           say.feature(gap.b), say.length(-gap.gap), consequence)};
}

}  // namespace tolsmith::inline chains
