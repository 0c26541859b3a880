#include "chain/terms.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "chain/held_terms.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith::inline chains {
namespace {

std::vector<End> settle_nominal(const Mechanism& mechanism) {
  if (auto settled = mechanism.settle(mechanism.unchanged())) return std::move(*settled);
  throw Error(Fault::requirement, "undetermined",
              "the parts cannot be moved so that its joints close. Check the faces that each [[joint]] names.");
}

// Without the round-off of a difference of radii, since it is printed as a tolerance.
double radial_play(const Contact& contact) { return std::round(1e7 * contact.gap) / 1e7; }

struct Leg {
  const ContactPath& route;
  double weight = 1;
};

EndLoad scaled(double weight, const EndLoad& load) {
  return {weight * load.force, weight * load.radial, std::abs(weight) * load.couple, weight * load.moment,
          weight * load.torque};
}

class Tracer {
 public:
  Tracer(const ContactGraph& graph, const Wording& say, const Question& question, const std::vector<Leg>& legs,
         const TraceOptions& options)
      : graph_(graph),
        assembly_(graph.assembly()),
        say_(say),
        question_(question),
        options_(options),
        is_float_(legs[0].weight < 0) {
    for (const Leg& leg : legs) add_stage(leg);
    // An angle's forces are degrees per mm, which may all be small; its moments give their scale.
    double scale = std::max(magnitude(question_.load), 1e-9);  // within one part, they cancel
    for (const EndLoad& load : loads_) scale = std::max({scale, norm(load.force), std::abs(load.radial)});
    least_load_ = question_.gauge.constraints.size() == 1 ? negligible_load : negligible_load * scale;
  }

  TracedChain run() {
    for (const std::size_t instance : route_.instances) scheme_.append(scheme_of(instance, ends_on(instance)));
    for (const std::size_t instance : route_.instances) pass_through(ends_on(instance), scheme_.anchors);
    for (const ChainTerm& term : scheme_.terms) {
      if (term.dimension.kind == DimensionKind::width) warn_of_idle_twin(term.dimension);
    }
    for (std::size_t end = 0; end < ends_.size(); end += 2) {
      const Contact* contact = contact_at(end);
      if (contact != nullptr && (!is_twin(end) || is_taken_up(*contact))) add_contact_terms(*contact, end);
    }
    const bool held_parallel =
        !question_.gauge.hold.rows.empty() && route_.instances.size() > 1 && own_loads_.back().couple > least_load_;
    if (held_parallel) {
      scheme_.assumptions.emplace_back(
          "The measured features are held parallel. The chain's own contacts would let them tilt, and that is not "
          "counted.");
    }
    for (ChainTerm& term : scheme_.terms) weigh(term);
    for (FitTerms& fit : scheme_.fits) {
      if (fit.play) weigh(*fit.play);
    }
    join_terms_that_vary_together();
    std::map<std::size_t, double> opened = openings();
    return {route_, std::move(stages_), std::move(scheme_), std::move(ends_), std::move(opened), held_parallel};
  }

 private:
  const Contact* contact_at(std::size_t end) const {
    return ends_[end].contact ? &graph_.contacts()[*ends_[end].contact] : nullptr;
  }
  // The play of a bearing, or of a fit that is drawn line to line, counts at each stop of a float.
  bool is_taken_up(const Contact& contact) const {
    const bool tight =
        contact.kind == ContactKind::coaxial && contact.source == ContactSource::model && contact.gap <= 1e-3;
    return is_float_ && (tight || contact.source == ContactSource::raceway);
  }
  bool is_twin(std::size_t end) const { return twins_[end] < end; }

  // What two stops share is one end with the sum of their loads, so that in a float it drops out.
  void add_stage(const Leg& leg) {
    Mechanism mechanism(assembly_, question_,
                        mapped(leg.route.contacts, [&](std::size_t i) { return graph_.contacts()[i]; }));
    std::vector<End> settled = settle_nominal(mechanism);
    const std::size_t before = ends_.size();
    for (const EndLoad& load : mechanism.loads(settled)) {
      const std::size_t end = ends_.size() - before,
                        place = end / 2 - mechanism.first_contact();  // wraps for the gauge
      ends_.push_back({mechanism.feature_at(end), stages_.size()});
      if (place < leg.route.contacts.size()) ends_.back().contact = leg.route.contacts[place];
      loads_.push_back(own_loads_.emplace_back(scaled(leg.weight, load)));
      twins_.push_back(SIZE_MAX);
      for (std::size_t first = end % 2; first < before; first += 2) {
        if (ends_.back().contact ? ends_[first].contact != ends_.back().contact : first != end || end > 1) continue;
        twins_[first] = before + end;
        twins_.back() = first;
        const EndLoad second = std::exchange(loads_.back(), {});
        EndLoad& sum = loads_[first];
        sum = {sum.force + second.force, sum.radial + second.radial, sum.couple, sum.moment + second.moment,
               sum.torque + second.torque};
      }
    }
    stages_.push_back({std::move(mechanism), std::move(settled), leg.weight});
    for (const std::size_t instance : leg.route.instances) add_once(route_.instances, instance);
    for (const std::size_t contact : leg.route.contacts) add_once(route_.contacts, contact);
  }

  // A shared end moves at both stops, but a play is taken up at each on its own.
  void weigh(ChainTerm& term) const {
    for (Move move : std::vector(term.moves)) {
      move.end = twins_[move.end];
      if (move.end != SIZE_MAX && !(is_float_ && term.dimension.kind == DimensionKind::play))
        term.moves.push_back(move);
    }
    for (const Move& move : term.moves) {
      const EndLoad& load = own_loads_[move.end];
      term.sensitivity += dot(load.force, move.shift) + load.radial * move.growth + dot(load.torque, move.turn);
    }
  }

  std::map<std::size_t, double> openings() const {
    std::map<std::size_t, double> found;
    for (std::size_t end = 1; end < ends_.size(); end += 2) {
      if (!ends_[end].contact || !graph_.opening(*ends_[end].contact)) continue;
      const double rate = -dot(loads_[end].force, graph_.opening(*ends_[end].contact)->direction);
      if (std::abs(rate) >= least_load_) found[*ends_[end].contact] = rate;
    }
    return found;
  }

  // Whether a joint sets the angle of the line between the part's two loaded axes. A loaded flat, or a third axis, has
  // an angle of its own to that line.
  bool is_turn_held(std::size_t instance, const std::vector<LoadedEnd>& ends) const {
    bool held = false;
    std::vector<std::size_t> loaded;
    for (const LoadedEnd& end : ends) {
      if (end.held != nullptr) {
        held = held || (end.held->source == ContactSource::joint && end.load.couple > least_load_);
      } else if (norm(end.load.force) > least_load_) {
        if (assembly_.part_of(instance).features[end.feature].surface.kind == SurfaceKind::plane) return false;
        add_once(loaded, end.feature);
      }
    }
    return held && loaded.size() <= 2;
  }

  Scheme scheme_of(std::size_t instance, const std::vector<LoadedEnd>& ends) const {
    const auto dimensioned = [&](bool crowns) {
      const bool widths = !options_.direct_parts.contains(assembly_.instances[instance].part);
      Scheme scheme = dimension_instance(assembly_, say_, instance, ends,
                                         {least_load_, widths, crowns, is_turn_held(instance, ends)});
      for (ChainTerm& term : scheme.terms) complete(options_.patterns, term.dimension);
      return scheme;
    };
    const auto named = [&](const Scheme& scheme) {
      return std::ranges::count_if(scheme.terms,
                                   [&](const ChainTerm& term) { return contains(options_.named, term.dimension.id); });
    };
    const auto crowned = [](const ChainTerm& term) { return term.dimension.to_crown; };
    const auto drawn_centred = [&](const LoadedEnd& end) {
      const auto note = options_.patterns.notes.find({assembly_.instances[instance].part, end.feature});
      return std::abs(end.load.radial) > least_load_ && note != options_.patterns.notes.end() && note->second.centred;
    };
    Scheme scheme = dimensioned(true);
    if (std::ranges::none_of(scheme.terms, crowned)) return scheme;
    try {
      Scheme centred = dimensioned(false);
      if (named(centred) > named(scheme) || std::ranges::any_of(ends, drawn_centred)) return centred;
    } catch (const Error&) {  // its centre cannot be dimensioned, so neither the study nor the PMI has that
    }
    return scheme;
  }

  std::vector<LoadedEnd> ends_on(std::size_t instance) const {
    std::vector<LoadedEnd> ends;
    for (std::size_t end = 0; end < ends_.size(); ++end) {
      const FeatureRef feature = ends_[end].feature;
      if (feature.instance != instance || is_twin(end)) continue;
      ends.push_back({end, feature.feature, loads_[end]});
      const Contact* contact = contact_at(end);
      if (contact == nullptr) continue;
      if (contact->kind == ContactKind::held) ends.back().held = contact;
      const bool tangent = contact->kind == ContactKind::line || contact->kind == ContactKind::point;
      if (tangent && !contact->slot && PlacedFeature(assembly_, feature).surface.kind == SurfaceKind::plane)
        ends.back().rolling = contact->b;
    }
    return ends;
  }

  // A hub's flats are all made alike. A bore that just happens to be midway between two faces is another matter.
  void warn_of_idle_twin(const PartDimension& width) {
    const std::vector<std::size_t>& mates = options_.patterns.graph.parts_touched(width.part, width.to[0]);
    if (!mates.empty() && mates == options_.patterns.graph.parts_touched(width.part, width.from[0])) return;
    const Part& part = assembly_.parts[width.part];
    scheme_.warnings.push_back(
        {"term-not-counted",
         fmt::format(
             "{} is a width, and the axis is taken to be exactly midway in it. To tolerance the distance from {} to "
             "the axis instead, add a [[dimension]] with those two as `from` and `to`.",
             width.id, faces_text(part, width.to))});
  }

  // The use of a diameter at one end of a contact. If the chain has none yet, it is one that changes nothing itself.
  ChainTerm diameter_term(FeatureRef feature, const Contact& contact, bool loose) {
    ChainTerm own{diameter_of(assembly_, assembly_.instances[feature.instance].part, feature.feature),
                  {feature.instance}};
    complete(options_.patterns, own.dimension);
    if (!loose) return own;
    auto use = std::ranges::find_if(scheme_.terms, [&](const ChainTerm& term) {
      return term.instances == own.instances && term.dimension.kind == DimensionKind::diameter &&
             term.dimension.from == own.dimension.from;
    });
    if (use == scheme_.terms.end()) use = scheme_.terms.insert(use, own);
    use->dimension.max_tolerance = std::min(use->dimension.max_tolerance.value_or(Box::far), radial_play(contact));
    return *use;
  }

  // `plays`: the pin may lie anywhere in the hole, and does not rest on one side.
  void add_fit(const Contact& contact, std::size_t pin_end, bool loose, bool plays) {
    const EndLoad& load = (is_float_ && !loose ? own_loads_ : loads_)[pin_end];
    const bool tips = options_.tilts && plays && contact.kind == ContactKind::coaxial && load.couple >= least_load_;
    if (norm(load.force) < least_load_ && !tips) return;
    FitTerms fit{diameter_term(contact.a, contact, loose), diameter_term(contact.b, contact, loose), {}, loose};
    if (plays) fit.play = play_term(contact, pin_end);
    if (plays && loose) scheme_.terms.push_back(*fit.play);
    scheme_.fits.push_back(std::move(fit));
  }

  // Between two flats of one part. Half of it lies between the contact's wall, at `end`, and the middle of the slot.
  ChainTerm width_term(FeatureRef from, std::size_t to, double width, std::size_t end, const Vec3& shift) {
    const PlacedFeature flat(assembly_, from);
    const Surface& own = flat.feature->surface;
    const Vec3 start = flat.pose.inverse().point(point_on(flat));
    ChainTerm term{{.part = assembly_.instances[from.instance].part,
                    .nominal = width,
                    .from = {from.feature},
                    .to = {to},
                    .start = start,
                    .end = start + own.height(flat.part->features[to].surface.origin) * own.axis},
                   {from.instance},
                   {{end, 0.5 * shift}}};
    complete(options_.patterns, term.dimension);
    return scheme_.terms.emplace_back(std::move(term));
  }

  void add_slot(const Contact& contact, std::size_t end) {
    if (norm(loads_[end + 1].force) < least_load_) return;
    const Slot& slot = *contact.slot;
    const ChainTerm walls = width_term(contact.a, slot.wall, slot.width, end, contact.normal);
    const ChainTerm key = contact.kind == ContactKind::line
                              ? diameter_term(contact.b, contact, true)
                              : width_term(contact.b, slot.flank, slot.width - slot.clearance, end, -contact.normal);
    scheme_.fits.push_back({walls, key, scheme_.terms.emplace_back(play_term(contact, end + 1))});
  }

  // `end` is the contact's end a, which is the hole.
  void add_contact_terms(const Contact& contact, std::size_t end) {
    const std::string hole = say_.feature(contact.a), pin = say_.feature(contact.b);
    const auto assume = [&](std::string text) { scheme_.assumptions.push_back(std::move(text)); };
    const Surface a = PlacedFeature(assembly_, contact.a).surface, b = PlacedFeature(assembly_, contact.b).surface;
    const bool nested = contact.kind == ContactKind::coaxial || contact.kind == ContactKind::socket ||
                        (contact.kind == ContactKind::ring && a.kind == SurfaceKind::cylinder);
    const bool as_modelled = nested && contact.source == ContactSource::model && !contact.closes;
    // A wide contact tolerance makes a pin touch its hole all round, but does not take their clearance away.
    if (contact.kind == ContactKind::held) {
      const HeldCrossing crossing{contact, end, loads_[end + 1], least_load_,
                                  is_float_ ? std::optional(own_loads_[end + 1].force) : std::nullopt};
      scheme_.append(held_terms(options_.patterns, options_.roles, say_, crossing, scheme_.anchors));
    } else if (contact.slot) {
      add_slot(contact, end);
      assume(fmt::format("{} may lie anywhere between {} and the wall opposite.", pin, hole));
    } else if (contact.source == ContactSource::clearance || (as_modelled && contact.gap > 1e-3)) {
      add_fit(contact, end + 1, true, true);
      assume(fmt::format("{} may lie anywhere in {}. A touch joint says on which side it rests.", pin, hole));
      scheme_.assume_ideal(contact.b, contact.a, fmt::format("{} stays parallel to {}.", pin, hole));
    } else if (contact.side) {
      if (!contact.is_gap() || is_clearance_fit(a, b)) add_fit(contact, end + 1, true, false);
      if (!contact.is_gap()) assume(fmt::format("The joint rests {} against the side of {}.", pin, hole));
    } else if (contact.kind == ContactKind::line && is_clearance_fit(a, b)) {
      Contact centred = contact;
      centred.gap = a.radius - b.radius;
      add_fit(centred, end + 1, true, false);
      assume(fmt::format("{} rests against the side of {} where the model has it, and its play is not counted.", pin,
                         hole));
    } else if (as_modelled) {
      add_fit(contact, end + 1, false, true);
      scheme_.assume_ideal(contact.b, contact.a,
                           fmt::format("{} is drawn to the size of {}, and stays parallel to it.", pin, hole));
    } else if (contact.kind == ContactKind::coaxial) {
      assume(fmt::format("{} is held on the axis of {} with no play.", pin, hole));
    } else if (contact.closes && !contact.is_gap() && std::abs(contact.gap) > 1e-3) {
      assume(fmt::format("The joint moves {} by {} from where the model has it, onto {}.", pin,
                         say_.length(std::abs(contact.gap)), hole));
    }
  }

  // It shifts the pin in the direction in which that changes the requirement.
  ChainTerm play_term(const Contact& contact, std::size_t pin_end) const {
    const Instance& pin = assembly_.instances[contact.b.instance];
    const Part &own = assembly_.parts[pin.part], &holder = assembly_.part_of(contact.a.instance);
    PartDimension play = diameter_of(assembly_, pin.part, contact.b.feature);
    play.kind = DimensionKind::play;
    play.nominal = 0;
    play.play = std::max(0.0, radial_play(contact));
    play.feature_class = FeatureClass::hole;
    play.finished = play.from;
    play.description = fmt::format("in {} {}", holder.name, faces_text(holder, {contact.a.feature}));
    play.id = fmt::format("{}/play ({} {})", own.name, faces_text(own, play.from), play.description);
    const Vec3& force = own_loads_[pin_end].force;
    return {std::move(play), {contact.b.instance}, {{pin_end, norm(force) < least_load_ ? Vec3{} : unit(force)}}};
  }

  void find_neighbours() {
    const std::vector<std::size_t> measured = question_.gauge.instances();
    for (const std::size_t instance : measured) neighbours_[instance].insert(measured.begin(), measured.end());
    for (const std::size_t index : route_.contacts) {
      const auto [a, b] = graph_.contacts()[index].parts();
      neighbours_[a].insert(b);
      neighbours_[b].insert(a);
    }
  }

  bool vary_together(const ChainTerm& a, const ChainTerm& b) const {
    if (!a.dimension.is_size() || !same_dimension(a.dimension, b.dimension)) return false;
    const std::size_t first = a.instances[0], second = b.instances[0];
    if (a.moves.empty() && b.moves.empty()) return true;  // diameters that only set plays
    if (first == second) return same_ends(a.dimension, b.dimension);
    const std::set<std::size_t>& around = neighbours_.at(first);
    // Supports that pull against each other would cancel, and hide the lever that they make.
    return contains(options_.batch_parts, a.dimension.part) ||
           (a.sensitivity * b.sensitivity > 0 && ends_[a.moves[0].end].stage == ends_[b.moves[0].end].stage &&
            !around.contains(first) && !around.contains(second) && around == neighbours_.at(second));
  }

  void join_terms_that_vary_together() {
    find_neighbours();
    std::vector<ChainTerm> joined;
    for (ChainTerm& term : scheme_.terms) {
      const auto same =
          std::ranges::find_if(joined, [&](const ChainTerm& other) { return vary_together(other, term); });
      if (same == joined.end()) {
        joined.push_back(std::move(term));
        continue;
      }
      same->sensitivity += term.sensitivity;
      extend(same->moves, term.moves);
      if (same->instances.back() != term.instances[0]) same->instances.push_back(term.instances[0]);
    }
    scheme_.terms = std::move(joined);
    for (const ChainTerm& term : scheme_.terms) note_repeats(term);
  }

  void note_repeats(const ChainTerm& term) {
    if (term.moves.empty()) return;
    const std::size_t part = term.dimension.part;
    if (term.instances.size() > 1) {
      scheme_.assumptions.push_back(
          fmt::format("{} vary together, as {}.", say_.names(term.instances, " and "),
                      contains(options_.batch_parts, part) ? "one batch" : "they stand side by side"));
    }
    const auto uses = std::ranges::count_if(scheme_.terms, [&](const ChainTerm& other) {
      return !other.moves.empty() && same_dimension(term.dimension, other.dimension) &&
             term.instances[0] != other.instances[0];
    });
    if (uses > 0 && term.dimension.is_size()) {
      add_once(scheme_.assumptions, fmt::format("The {} uses of {} vary independently; set batch = true on the part if "
                                                "they come from one batch.",
                                                uses + 1, assembly_.parts[part].name));
    }
  }

  const ContactGraph& graph_;
  const Assembly& assembly_;
  const Wording& say_;
  const Question& question_;
  const TraceOptions& options_;
  bool is_float_;
  ContactPath route_;
  std::vector<Stage> stages_;
  std::map<std::size_t, std::set<std::size_t>> neighbours_;  // by instance, along the route
  // By end:
  std::vector<ChainEnd> ends_;
  std::vector<std::size_t> twins_;          // the same end in the other stage, or SIZE_MAX
  std::vector<EndLoad> own_loads_, loads_;  // its own, and with its twin's
  double least_load_ = 0;
  Scheme scheme_;
};

}  // namespace

TracedChain trace(const ContactGraph& graph, const Wording& say, const Question& question, const ContactPath& route,
                  const TraceOptions& options) {
  return Tracer(graph, say, question, {{route}}, options).run();
}

TracedChain trace_float(const ContactGraph& graph, const Wording& say, const Question& question,
                        const ContactPath& lower, const ContactPath& upper, const TraceOptions& options) {
  return Tracer(graph, say, question, {{lower, -1}, {upper, 1}}, options).run();
}

TracedChain trace_midway(const ContactGraph& graph, const Wording& say, const Question& question,
                         const ContactPath& lower, const ContactPath& upper, const TraceOptions& options) {
  TracedChain chain = Tracer(graph, say, question, {{lower, 0.5}, {upper, 0.5}}, options).run();
  const auto value = [&](std::size_t i) { return chain.stages[i].mechanism.value(chain.stages[i].settled); };
  const double half = std::round(5e6 * (value(1) - value(0))) / 1e7;
  const Constraint& measured = question.gauge.constraints[0];
  const FeatureRef loose = smaller_end(graph.assembly(), question.gauge);
  const Instance& own = graph.assembly().instances[loose.instance];
  PartDimension play{.description = fmt::format("between stops {} apart", say.length(2 * half)),
                     .part = own.part,
                     .kind = DimensionKind::play,
                     .play = half,
                     .from = {loose.feature},
                     .finished = {loose.feature},
                     .tolerance = half / say.study_unit()};
  play.id = fmt::format("{}/play ({})", own.name, play.description);
  play.start = play.end =
      own.pose.inverse().point(loose == measured.a ? measured.rows[0].point_a : measured.rows[0].point_b);
  const Vec3 along = question.gauge.sign * evaluate(measured.rows[0]).force;
  chain.scheme.terms.push_back(
      {std::move(play), {loose.instance}, {{1, along}, {chain.stages[0].settled.size() + 1, along}}, 1});
  return chain;
}

double TracedChain::value() const {
  double sum = 0;
  for (const Stage& stage : stages) sum += stage.weight * stage.mechanism.value(stage.settled);
  return sum;
}

std::vector<std::size_t> TracedChain::opened_by(const ContactPath& other) const {
  std::vector<std::size_t> opened;
  for (const auto& entry : openings) {
    if (!contains(other.contacts, entry.first)) opened.push_back(entry.first);
  }
  return opened;
}

}  // namespace tolsmith::inline chains
