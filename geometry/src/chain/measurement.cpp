#include "tolsmith/geometry/measurement.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "chain/chain_writer.hpp"
#include "chain/diagnosis.hpp"
#include "chain/doubts.hpp"
#include "chain/holding.hpp"
#include "chain/near_contacts.hpp"
#include "chain/neighbourhood.hpp"
#include "chain/posed.hpp"
#include "chain/tilt_supports.hpp"
#include "chain/zones.hpp"
#include "contact/known_contacts.hpp"
#include "pattern/pattern_chain.hpp"
#include "statics/disjoint_sets.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith {
namespace {

// Sets of parts that the search for branched chains may try, for each requirement.
constexpr std::size_t search_budget = 400;

class Measurer {
 public:
  Measurer(const Model& model, const MeasureRequest& request)
      : model_(model),
        assembly_(model.assembly()),
        request_(request),
        say_(assembly_, request.study_unit),
        picker_(model, request),
        holding_(model, request),
        patterns_{holding_.as_drawn(), request.notes},
        options_{patterns_, holding_.roles(), request.batch_parts, {}, request.named},
        catalogue_(&patterns_) {}

  const std::vector<Warning>& warnings() const { return result_.warnings; }

  Measurement run() {
    for (const TiedDimension& tied : request_.tied) result_.tied.push_back(catalogue_.index_of(tied_dimension(tied)));
    for (const PartDimension& tied : catalogue_.dimensions()) {
      if (tied.kind == DimensionKind::axis_distance) options_.direct_parts.insert(tied.part);
      options_.named.push_back(tied.id);
    }
    std::vector<Found> all;
    for (const Measure& asked : request_.measures) {
      const bool pattern = asked.kind == MeasureKind::pattern;
      options_.tilts = asked.zones && (asked.kind == MeasureKind::distance || asked.kind == MeasureKind::angle);
      Found& found = all.emplace_back(pattern ? Found() : find(asked));
      result_.chains.push_back(pattern ? chain_of_pattern(asked) : chain_of(asked, found));
    }
    add_rivals(all, false);
    warn_of_closed_loops();
    const auto in_chains = std::ssize(catalogue_.dimensions());
    catalogue_.keep_patterns();
    add_rivals(all, true);
    warn_of_unused_joints();
    // Its seating keeps the parts square, so a chain with zones is simulated on its own response.
    const auto is_zone = [&](std::size_t input) { return catalogue_.dimensions()[input].is_zone(); };
    options_.tilts = false;
    for (std::size_t i = 0; i < all.size(); ++i) {
      Chain& chain = result_.chains[i];
      if (std::ranges::none_of(chain.inputs, is_zone))
        chain.neighbourhood = neighbourhood_of(*all[i].seated, chain, *all[i].posed->question, options_, catalogue_);
    }
    result_.dimensions = catalogue_.take();
    result_.outside.assign(result_.dimensions.begin() + in_chains, result_.dimensions.end());
    result_.dimensions.resize(in_chains);
    return std::move(result_);
  }

 private:
  // A chain, and how it was found.
  struct Found {
    std::unique_ptr<Posed> posed;
    ContactPaths routes;
    std::optional<TracedChain> traced;  // unset if the requirement is undetermined
    std::optional<SeatedChain> seated;  // takes the place of `traced` once the rivals are known
    std::vector<Fix> fixes;
  };

  Found find_on(const ContactGraph& graph, const Measure& asked) const {
    Found found{std::make_unique<Posed>(graph, picker_, say_, asked)};
    const Posed& posed = *found.posed;
    found.routes = find_routes(posed.graph(), *posed.question, search_budget);
    if (found.routes.ranked.empty()) return found;
    prefer_firmest(posed.graph(), *posed.question, found.routes, RivalList::most_steps);
    try {
      const TracedChain& traced =
          found.traced.emplace(trace(posed.graph(), say_, *posed.question, found.routes.ranked[0], options_));
      if (!traced.scheme.terms.empty() || (!traced.scheme.fits.empty() && request_.tight_fits)) return found;
      TracedChain zoned = traced;
      const bool tilts = !add_zones(posed.graph(), say_, patterns_, false, zoned).empty();
      if (tilts && asked.zones) return found;
      throw Error(Fault::requirement, "no-dimensions",
                  fmt::format("no size or distance of {} changes it: it is set by the form and orientation of faces "
                              "alone. {}, or state it as a formula.",
                              say_.names(traced.route.instances, " or "),
                              tilts ? "Add zones = true" : "Give those a geometric tolerance"));
    } catch (const Error& error) {
      throw about(asked, error);
    }
  }

  Found find_by_role(const Measure& asked) {
    Found found = find_on(holding_.by_role(), asked);
    if (found.traced) return found;
    return find_on(holding_.with_grips(), asked);
  }

  // A guess must not stop a study that runs without it.
  std::optional<Found> find_without_roles(const Measure& asked) {
    const auto stated = [](const PartRole& part) { return !part.assumed && part.role != Role::made; };
    try {
      Found found = find_on(holding_.without_roles(), asked);
      if (!found.traced) return std::nullopt;
      std::vector<std::size_t> idle;
      for (const std::size_t instance : found.traced->route.instances) {
        if (can_locate(assembly_, holding_.roles(), instance)) continue;
        if (stated(holding_.roles().parts[assembly_.instances[instance].part])) return std::nullopt;
        idle.push_back(instance);
      }
      if (idle.empty()) return found;
      found.traced->scheme.warnings.push_back(
          {"role-set-aside",
           fmt::format(
               "the chain runs through {}, which seems to be soft or inside a bearing, since nothing else holds the "
               "parts. Such a part does not locate anything. Give its role to be offered joints that do.",
               say_.names(idle, " and "))});
      return found;
    } catch (const Error&) {
      return std::nullopt;
    }
  }

  // The requirement with some joints added, in a measurement of its own.
  std::optional<Trial> attempt(const Measure& asked, const std::vector<Joint>& joints) const {
    MeasureRequest more = request_;
    extend(more.joints, joints);
    try {
      const Found found = Measurer(model_, more).find_by_role(asked);
      if (!found.traced) return std::nullopt;
      const auto is_setting = [](const ChainTerm& term) { return term.dimension.kind == DimensionKind::setting; };
      return Trial{found.traced->value(),
                   static_cast<std::size_t>(std::ranges::count_if(found.traced->scheme.terms, is_setting))};
    } catch (const Error&) {
      return std::nullopt;
    }
  }

  FloatSearch float_search(const Posed& posed, const Measure& asked) const {
    return {model_, posed.graph(), say_, *posed.question, options_, request_.contact_tolerance, asked.assumed};
  }

  Found with_rivals(Found found) const {
    const Question& question = *found.posed->question;
    std::vector<Contact> contacts = found.posed->graph().contacts();
    if (!found.traced->openings.empty() && question.gauge.constraints.size() == 1) {
      contacts =
          with_gaps(found.posed->graph(), holding_.roles(), model_.known_contacts().gaps(request_.contact_tolerance),
                    evaluate(question.gauge.constraints[0].rows[0]).force);
    }
    SeatedChain& seated = found.seated.emplace(
        SeatedChain{std::make_unique<ContactGraph>(assembly_, std::move(contacts)), std::move(*found.traced)});
    seated.rivals = find_rivals({*seated.graph, say_, question, options_}, seated.main);
    note_room_to_lift(*seated.graph, say_, question, seated.main);
    return found;
  }

  Found find_as_float(const Measure& asked) {
    Found found{std::make_unique<Posed>(holding_.by_role(), picker_, say_, asked)};
    try {
      found.seated = find_float(float_search(*found.posed, asked));
    } catch (const Error& error) {
      throw about(asked, error);
    }
    return found;
  }

  Found find(const Measure& asked) {
    if (asked.kind == MeasureKind::end_float) return find_as_float(asked);
    std::optional<Found> determined;
    std::optional<Error> refusal;
    try {
      if (Found found = find_by_role(asked); found.traced) determined = std::move(found);
    } catch (const Error& error) {
      refusal = error;
    }
    if (!determined) determined = find_without_roles(asked);
    if (determined && asked.zones && asked.kind == MeasureKind::distance) {
      const auto take = [&](std::optional<SupportedChain> other) {
        if (other) determined = Found{std::move(other->posed), std::move(other->routes), std::move(other->traced)};
      };
      if (determined->traced->held_parallel) take(on_real_supports(*determined->posed, say_, options_, search_budget));
      take(on_widest_supports(*determined->posed, *determined->traced, say_, options_, search_budget));
    }
    if (determined) return with_rivals(std::move(*determined));
    if (refusal && (refusal->fault() != Fault::requirement || refusal->instances().empty())) throw Error(*refusal);
    const Posed posed(holding_.with_grips(), picker_, say_, asked);
    const FixSearch search{posed.graph(),
                           holding_.roles(),
                           say_,
                           *posed.question,
                           request_.contact_tolerance,
                           [&](const std::vector<Joint>& joints) { return attempt(asked, joints); }};
    if (refusal)
      throw refusal->fixed_by(fixes_for_part(search, find_instances(assembly_, refusal->instances()[0], {})[0]));
    if (asked.kind != MeasureKind::distance) throw about(asked, diagnose(model_, search));
    Found floating{std::make_unique<Posed>(holding_.by_role(), picker_, say_, asked)};
    floating.seated = find_between_stops(float_search(*floating.posed, asked));
    if (!floating.seated) throw about(asked, diagnose(model_, search));
    floating.fixes = fixes_for_freedom(search);
    return floating;
  }

  Chain chain_of(const Measure& asked, Found& found) {
    const Posed& posed = *found.posed;
    const ContactGraph& graph = *found.seated->graph;
    TracedChain& traced = found.seated->main;
    for (const Target* target : {&posed.from, &posed.to}) {
      const bool flat = PlacedFeature(assembly_, target->picked.feature).surface.kind == SurfaceKind::plane;
      if (!target->surface || (asked.kind == MeasureKind::distance && !flat)) continue;
      add_once(result_.warnings,
               {"setting-unused", fmt::format("{}: surface has no effect, since it is only for a distance to a "
                                              "cylinder or sphere. Remove it.",
                                              asked.where)});
    }
    const ChainFinding finding{
        found.seated->stops.empty() ? posed.graph() : graph, say_, *posed.question, found.routes, options_, traced};
    traced.scheme.append(doubts_about(finding, request_.contact_tolerance));
    if (const auto warning =
            posed.overhang ? overhang_warning(finding, *posed.overhang, asked.overhang) : std::nullopt) {
      traced.scheme.warnings.push_back(*warning);
    }
    std::vector<ChainZone> zones = add_all_zones(asked, *found.seated);
    if (asked.zones && asked.kind == MeasureKind::distance) note_measured_point(say_, *posed.question, traced);
    for (Warning& warning : traced.scheme.warnings) {
      for (std::string* text : {&warning.message, &warning.reason}) {
        if (!text->empty()) text->insert(0, toml_string(asked.name) + ": ");
      }
      add_once(result_.warnings, warning);
    }
    note_joints(graph, traced);
    Chain chain = writer_.main_chain(posed, *found.seated);
    chain.fixes = found.fixes;
    chain.zones = std::move(zones);
    return chain;
  }

  // Returns those of the main chain.
  std::vector<ChainZone> add_all_zones(const Measure& asked, SeatedChain& seated) const {
    if (asked.zones && asked.kind == MeasureKind::distance && !seated.stops.empty()) {
      seated.main.scheme.warnings.push_back(
          {"zones-not-counted",
           "a part floats between two stops, and no tilt is counted on such a chain. Say which "
           "face it rests on with a touch joint."});
    } else if (asked.zones && asked.kind == MeasureKind::distance && seated.main.held_parallel) {
      seated.main.scheme.warnings.push_back({"zones-not-counted",
                                             "no contact holds the measured faces square, so their tilt is not "
                                             "counted. Declare the one that does with a [[joint]]."});
    }
    const bool noted = std::ranges::any_of(request_.notes, [](const auto& note) { return note.second.zoned; });
    try {
      for (RivalChain& rival : seated.rivals) {
        if (asked.zones || noted) add_zones(*seated.graph, say_, patterns_, asked.zones, rival.traced);
      }
      return add_zones(*seated.graph, say_, patterns_, asked.zones, seated.main);
    } catch (const Error& error) {
      throw about(asked, error);
    }
  }

  Chain chain_of_pattern(const Measure& asked) {
    const FeatureRef from = picker_.face(asked.from).feature, to = picker_.face(asked.to).feature;
    const PatternSearch search{holding_.with_overlaps(), holding_.roles(), say_, request_.contact_tolerance};
    try {
      const HolePattern pattern = pattern_at(search, from, to);
      const Fastener fastener = fastener_of(search, pattern, asked.fastener, asked.assumed);
      for (const Warning& warning : pattern_warnings(search, pattern, fastener))
        result_.warnings.push_back({warning.code, toml_string(asked.name) + ": " + warning.message});
      return pattern_chain(search, patterns_, pattern, fastener, catalogue_);
    } catch (const Error& error) {
      throw about(asked, error);
    }
  }

  void add_rivals(const std::vector<Found>& all, bool near) {
    for (std::size_t i = 0; i < all.size(); ++i) {
      if (!all[i].seated) continue;  // a pattern
      const SeatedChain& seated = *all[i].seated;
      for (const RivalChain& rival : seated.rivals) {
        if ((rival.miss > 0) != near) continue;
        note_joints(*seated.graph, rival.traced);
        result_.chains[i].rivals.push_back(writer_.rival_chain(*all[i].posed, *seated.graph, rival));
      }
    }
  }

  void note_joints(const ContactGraph& graph, const TracedChain& chain) {
    for (const std::size_t index : chain.route.contacts) {
      if (graph.contacts()[index].source == ContactSource::joint) used_joints_.insert(graph.contacts()[index].joint);
    }
  }

  PartDimension tied_dimension(const TiedDimension& tied) const {
    const auto refuse = [&](const std::string& why) { return Error(Fault::input, "bad-study", why).at(tied.where); };
    const Picked from = picker_.face(tied.from);
    const Instance& own = assembly_.instances[from.feature.instance];
    if (!tied.to) {
      PartDimension diameter = diameter_of(assembly_, own.part, from.feature.feature);
      if (diameter.nominal == 0)
        throw refuse(say_.feature(from.feature) + " has no diameter. Add `to` for a distance.");
      complete(patterns_, diameter);
      return diameter;
    }
    Picked to = picker_.face(*tied.to);
    const Instance& other = assembly_.instances[to.feature.instance];
    if (other.part != own.part) {
      throw refuse(
          fmt::format("a dimension lies within one part, but {} and {} are two. Make it a requirement, or add "
                      "`part` to the picks.",
                      own.name, other.name));
    }
    to = {{from.feature.instance, to.feature.feature}, (own.pose * other.pose.inverse()).point(to.point)};
    std::vector<ChainTerm> terms;
    // `surface` counts only where it gives one dimension, as the top of a dome does.
    for (const bool surface : {true, false}) {
      try {
        const Gauged gauged = gauge_of(assembly_, say_, MeasureKind::distance, {from, surface && tied.from.surface},
                                       {to, surface && tied.to->surface});
        terms = trace(holding_.as_drawn(), say_, Question(assembly_, gauged.gauge), {{from.feature.instance}, {}},
                      {patterns_, holding_.roles(), {}, {own.part}})
                    .scheme.terms;
      } catch (const Error& error) {
        if (!surface) throw refuse(error.what());
      }
      if (terms.size() == 1 && terms[0].dimension.to_crown) break;
    }
    if (terms.size() == 1) return terms[0].dimension;
    throw refuse(fmt::format("{} and {} are coplanar or coaxial, so there is no distance between them. Pick others.",
                             say_.feature(from.feature), say_.feature(to.feature)));
  }

  void warn_of_unused_joints() {
    for (std::size_t i = 0; i < request_.joints.size(); ++i) {
      if (request_.joints[i].kind == JointKind::ignore || used_joints_.contains(i)) continue;
      result_.warnings.push_back(
          {"joint-unused", fmt::format("{}: no chain runs through this joint. If one should, set "
                                       "the contact that it takes instead aside with kind = \"ignore\".",
                                       request_.joints[i].where)});
    }
  }

  void warn_of_closed_loops() {
    std::map<std::size_t, DisjointSets> by_part;
    for (const PartDimension& dimension : catalogue_.dimensions()) {
      if (dimension.kind != DimensionKind::length) continue;
      const Part& part = assembly_.parts[dimension.part];
      DisjointSets& linked = by_part.try_emplace(dimension.part, part.features.size()).first->second;
      if (linked.join(dimension.from[0], dimension.to[0])) continue;
      result_.warnings.push_back(
          {"over-dimensioned", fmt::format("{} closes a loop with other lengths of that part, as different chains "
                                           "need each directly. The part must meet all of them.",
                                           dimension.id)});
    }
  }

  const Model& model_;
  const Assembly& assembly_;
  const MeasureRequest& request_;
  Wording say_;
  Picker picker_;
  Holding holding_;
  Patterns patterns_;
  TraceOptions options_;
  std::set<std::size_t> used_joints_;
  DimensionCatalogue catalogue_;
  ChainWriter writer_{catalogue_, say_, holding_.roles(), request_.tight_fits};
  Measurement result_;
};

}  // namespace

std::string_view name_of(DimensionKind kind) { return dimension_kind_names.at(static_cast<std::size_t>(kind)); }

Measurement measure(const Model& model, const MeasureRequest& request) {
  Measurer measurer(model, request);
  return keeping(measurer.warnings(), [&] { return measurer.run(); });
}

}  // namespace tolsmith
