#include "tolsmith/geometry/scan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <future>
#include <map>
#include <set>
#include <tuple>
#include <utility>

#include "chain/diagnosis.hpp"
#include "chain/gauges.hpp"
#include "chain/holding.hpp"
#include "chain/rivals.hpp"
#include "chain/ties.hpp"
#include "contact/known_contacts.hpp"
#include "scan/bought.hpp"
#include "scan/loops.hpp"
#include "scan/patterns.hpp"
#include "scan/ranking.hpp"
#include "scan/sites.hpp"
#include "tolsmith/core/lists.hpp"

namespace tolsmith {
namespace {

// `a` and `b` are the names of the parts at a site's two ends.
std::string finding_name(FindingKind kind, const std::string& a, const std::string& b) {
  switch (kind) {
    case FindingKind::gap:
      return fmt::format("gap {} to {}", a, b);
    case FindingKind::fit:
      return fmt::format("fit {} in {}", b, a);
    case FindingKind::ball_joint:
      return fmt::format("ball joint {} in {}", b, a);
    case FindingKind::step:
      return fmt::format("step {} to {}", a, b);
    case FindingKind::protrusion:
      return fmt::format("protrusion {} from {}", b, a);
    case FindingKind::end_float:
      return fmt::format("float {} to {}", a, b);
    case FindingKind::closed_loop:
      return fmt::format("end play or nip {} to {}", a, b);
    case FindingKind::pattern:
      return fmt::format("pattern {} to {}", a, b);
    case FindingKind::gear_centres:
    case FindingKind::pulley_centres:
      break;
  }
  return fmt::format("centre distance {} to {}", a, b);
}

std::set<std::size_t> as_set(const std::vector<std::size_t>& items) { return {items.begin(), items.end()}; }

const std::vector<Contact>& gaps_for(const Model& model, const ScanOptions& options) {
  return model.known_contacts().gaps(options.contact_tolerance, std::max(options.max_gap, near_reach));
}

struct RatedFinding {
  ScanFinding finding;
  double score = 0;
  Site site;
};

class Scanner {
 public:
  Scanner(const Model& model, const ScanOptions& options)
      : assembly_(model.assembly()),
        say_(assembly_, options.study_unit),
        contact_tolerance_(options.contact_tolerance),
        holding_(model, {.contact_tolerance = options.contact_tolerance, .roles = assign_roles(assembly_)}),
        graph_(holding_.by_role()),
        sites_(find_sites(graph_, holding_.roles(), options)),
        result_{.bought = find_bought_parts(assembly_, holding_.roles()), .roles = holding_.roles()},
        ranker_(graph_, sites_, holding_.roles()),
        loops_(graph_, gaps_for(model, options), say_, options_) {}

  Scan run() {
    for (const Site& site : sites_) examine(site);
    for (const auto& [site, count] : loops_.contact_sites()) examine_contact(site, count);
    add_patterns();
    merge_teeth();
    spread_twins(determined_);
    result_.ranked = in_order(std::move(determined_));
    result_.undetermined = in_order(std::move(undetermined_));
    result_.dimensions = catalogue_.take();
    return std::move(result_);
  }

 private:
  using Signature = std::vector<std::pair<std::size_t, long>>;

  Question question_at(const Site& site) const {
    const Contact& faces = site.faces;
    const Vec3 opposite = site.kind == FindingKind::gap || site.is_float() || site.is_clearance()
                              ? PlacedFeature(assembly_, faces.b).surface.project(faces.point)
                              : points_of(assembly_, faces).second;
    return {assembly_, gauge_of(assembly_, say_, kind_of(site), {{faces.a, faces.point}}, {{faces.b, opposite}}).gauge};
  }

  void examine_contact(Site site, std::size_t count) {
    const std::optional<Loop> loop = loops_.loop_at(site, question_at(site), true);
    if (!loop || loop->chain.value() > 2e-3) return;  // with room, its gap finds it
    site.nominal = loop->chain.value() < -2e-3 ? loop->chain.value() : 0;
    site.assumes_fastening = loop->assumes_fastening;
    add_determined(site, loop->chain, false, count);
  }

  // A gap that its contacts determine is a float only if it is the whole travel, and nothing has to be assumed for
  // that.
  bool examine_float(Site site, const Question& question) {
    if (site.kind != FindingKind::gap || site.teeth) return false;
    std::optional<Loop> loop = loops_.loop_at(site, question, false);
    if (!loop || std::abs(loop->chain.value() - site.nominal) > 2e-3) {
      if (!question.free_slide(graph_)) return false;
      if (!loop) loop = loops_.loop_at(site, question, true);
    }
    if (!loop) return false;
    if (loop->chain.value() < 2e-3) return true;  // it is a nip, which its overlap finds
    site.kind = FindingKind::end_float;
    site.nominal = loop->chain.value();
    site.assumes_fastening = loop->assumes_fastening;
    add_determined(site, loop->chain, false);
    return true;
  }

  void examine(const Site& site) {
    constexpr std::size_t most_steps = 400;  // of the look for a firmer chain
    try {
      const Question question = question_at(site);
      if (examine_float(site, question)) return;
      ContactPaths routes = find_routes(graph_, question, 0);
      if (routes.ranked.empty())
        return add_undetermined(site, [&] { return why_undetermined(graph_, say_, question); });
      prefer_firmest(graph_, question, routes, most_steps);
      const TracedChain chain = trace(graph_, say_, question, routes.ranked[0], options_);
      if (chain.scheme.terms.empty()) return add_undetermined(site, [] { return "no size or distance sets it"; });
      if (site.is_step() && chain.scheme.terms.size() == 1) return;  // it is just a size of one part
      add_determined(site, chain, first_tie(graph_, say_, question, routes.ranked, chain, options_).has_value());
    } catch (const Error& error) {
      add_undetermined(site, [&] { return error.what(); });
    }
  }

  void add_patterns() {
    const PatternSearch search{holding_.with_overlaps(), holding_.roles(), say_, contact_tolerance_};
    for (PatternSite& each : find_patterns(search, patterns_, catalogue_)) {
      RatedFinding found = rated(each.site, std::move(each.rating));
      found.finding.count = each.places;
      found.finding.reason = each.reason;
      found.finding.code = each.code;
      found.finding.drawn_to_size = each.drawn_to_size;
      if (each.chain) {
        found.finding.inputs = each.chain->inputs;
        found.finding.sensitivities = each.chain->analytic_sensitivities;
      }
      (each.chain ? determined_ : undetermined_).push_back(std::move(found));
    }
  }

  static MeasureKind kind_of(const Site& site) {
    if (site.kind == FindingKind::pattern) return MeasureKind::pattern;
    return site.is_clearance() ? MeasureKind::clearance
           : site.is_float()   ? MeasureKind::end_float
                               : MeasureKind::distance;
  }

  static RatedFinding rated(const Site& site, Rating rating) {
    const double nominal = std::round(1e9 * site.nominal) / 1e9 + 0.0;
    return {{.nominal = nominal,
             .noise = rating.noise,
             .likely = !rating.noise && rating.can_close && rating.score > 0,
             .remarks = std::move(rating.remarks),
             .kind = site.kind},
            rating.score,
            site};
  }

  void add_determined(const Site& site, const TracedChain& chain, bool ambiguous, std::size_t places = 1) {
    RatedFinding found = rated(site, ranker_.rate(site, &chain));
    found.finding.count = places;
    found.finding.ambiguous = ambiguous;
    Signature signature;
    for (const ChainTerm& term : chain.scheme.terms) {
      found.finding.inputs.push_back(catalogue_.index_of(term.dimension));
      found.finding.sensitivities.push_back(term.sensitivity);
      signature.emplace_back(found.finding.inputs.back(), std::lround(1e3 * std::abs(term.sensitivity)));
    }
    for (const FitTerms& fit : chain.scheme.fits) {
      if (fit.loose) found.finding.fits.push_back(catalogue_.indices_of(fit));
    }
    std::sort(signature.begin(), signature.end());
    const auto [known, fresh] = by_dimensions_.try_emplace({ambiguous, signature}, determined_.size());
    if (fresh && site.is_float()) loops_seen_.insert(as_set(chain.route.instances));
    if (fresh) return determined_.push_back(std::move(found));
    RatedFinding& first = determined_[known->second];
    if (first.site.kind != site.kind) return;  // as a step that only repeats a gap
    // All the gaps and contacts round one loop are one place.
    const bool seen = site.is_float() && !loops_seen_.insert(as_set(chain.route.instances)).second;
    const std::size_t count = site.kind == FindingKind::closed_loop ? std::min(first.finding.count, places)
                                                                    : first.finding.count + (seen ? 0 : 1);
    if (found.score > first.score + 1e-3) first = std::move(found);
    first.finding.count = count;
  }

  // The reason is worked out only for the first of its kind. A step that nothing holds is no sign of a missing joint.
  template <typename Reason>
  void add_undetermined(const Site& site, Reason reason) {
    if (site.is_step()) return;
    const FeatureRef a = in_part(assembly_, site.faces.a), b = in_part(assembly_, site.faces.b);
    const auto [known, fresh] =
        by_faces_.try_emplace({std::min(a, b), std::max(a, b), std::lround(1e3 * site.nominal)}, undetermined_.size());
    if (!fresh) return void(++undetermined_[known->second].finding.count);
    undetermined_.push_back(rated(site, ranker_.rate(site, nullptr)));
    undetermined_.back().finding.reason = reason();
  }

  // The best finding on a spline stands for all of its gaps, and one that is determined for those that are not.
  void merge_teeth() {
    std::map<std::size_t, std::size_t> places;
    for (const Site& site : sites_) {
      if (site.teeth) ++places[*site.teeth];
    }
    for (std::vector<RatedFinding>* findings : {&determined_, &undetermined_}) {
      sort_by_score(*findings);
      std::vector<RatedFinding> kept;
      for (RatedFinding& each : *findings) {
        if (each.site.teeth) each.finding.count = std::exchange(places[*each.site.teeth], 0);
        if (each.finding.count > 0) kept.push_back(std::move(each));
      }
      *findings = std::move(kept);
    }
  }

  // Some exporters make each copy of a part a part of its own. Their chains differ, but one of them is enough at the
  // top.
  void spread_twins(std::vector<RatedFinding>& findings) const {
    sort_by_score(findings);
    std::map<std::vector<long>, std::size_t> seen;
    for (RatedFinding& each : findings) {
      auto sizes = mapped(each.finding.inputs,
                          [&](std::size_t i) { return std::lround(1e3 * catalogue_.dimensions()[i].nominal); });
      std::sort(sizes.begin(), sizes.end());
      sizes.push_back(std::lround(1e3 * each.finding.nominal));
      const std::size_t above = seen[sizes]++;
      if (above == 0) continue;
      each.score -= 3 * static_cast<double>(above);
      each.finding.likely = each.finding.likely && (above == 1 || each.score > 0);
      each.finding.remarks.emplace_back("the same sizes as one above");
    }
  }

  static void sort_by_score(std::vector<RatedFinding>& findings) {
    const auto key = [](const RatedFinding& each) {
      return std::tuple(each.finding.noise, !each.finding.likely, -std::round(50 * each.score));
    };
    std::ranges::stable_sort(findings, [&](const auto& a, const auto& b) { return key(a) < key(b); });
  }

  std::vector<ScanFinding> in_order(std::vector<RatedFinding> findings) {
    sort_by_score(findings);
    std::vector<ScanFinding> ordered;
    ordered.reserve(findings.size());
    for (RatedFinding& each : findings) {
      each.finding.measure = measure_of(each.site);
      ordered.push_back(std::move(each.finding));
    }
    return ordered;
  }

  Measure measure_of(const Site& site) {
    const std::size_t a = site.faces.a.instance, b = site.faces.b.instance;
    std::string name = finding_name(site.kind, assembly_.part_of(a).name, assembly_.part_of(b).name);
    if (const std::size_t serial = ++names_[name]; serial > 1) name += fmt::format(" ({})", serial);
    const auto [on_a, on_b] = points_of(assembly_, site.faces);
    return {name, kind_of(site), {on_a, say_.name(a)}, {on_b, say_.name(b)}};
  }

  const Assembly& assembly_;
  Wording say_;
  double contact_tolerance_;
  Holding holding_;
  const ContactGraph& graph_;
  Patterns patterns_{holding_.as_drawn()};
  TraceOptions options_{patterns_, holding_.roles()};
  std::vector<Site> sites_;
  Scan result_;
  Ranker ranker_;
  LoopFinder loops_;
  std::set<std::set<std::size_t>> loops_seen_;
  DimensionCatalogue catalogue_;
  std::vector<RatedFinding> determined_, undetermined_;
  std::map<std::pair<bool, Signature>, std::size_t> by_dimensions_;
  std::map<std::tuple<FeatureRef, FeatureRef, long>, std::size_t> by_faces_;
  std::map<std::string, std::size_t> names_;
};

}  // namespace

Scan scan(const Model& model, const ScanOptions& options) {
  // The model keeps its gaps, so they are found on another core while the roles and the contacts are.
  const std::future<void> gaps = std::async(std::launch::async, [&] { gaps_for(model, options); });
  return Scanner(model, options).run();
}

}  // namespace tolsmith
