#include "resolve/resolve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "resolve/fit_classes.hpp"
#include "resolve/limits.hpp"
#include "resolve/outside.hpp"
#include "resolve/settings.hpp"
#include "resolve/substitution.hpp"
#include "resolve/uncounted.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/present/figures.hpp"

namespace tolsmith {
namespace {

// Who has the last word. Each argument is null where that source says nothing.
const Claim* governing(Purpose purpose, bool released, const Claim* stated, const Claim* designers,
                       const Claim* suggested) {
  const Claim* assumed = stated != nullptr && stated->assumed ? std::exchange(stated, nullptr) : nullptr;
  const auto first = [](std::initializer_list<const Claim*> claims) {
    const auto* found = std::ranges::find_if(claims, [](const Claim* claim) { return claim != nullptr; });
    return found == claims.end() ? nullptr : *found;
  };
  if (purpose == Purpose::review)
    return released ? first({suggested, designers}) : first({designers, stated, suggested, assumed});
  if (released) return nullptr;
  return purpose == Purpose::allocation ? first({stated, designers, assumed}) : first({designers, stated, assumed});
}

// The designer then knows what precision to buy. A typed size that was never to be costed is taken as a small flat.
void tighten(Contributor& own) {
  own.most = own.given->deviations.half_width();
  own.given.reset();
  own.costless = false;
  own.tightened = true;
  if (!(own.area > 0)) own.area = 1;
  if (!own.feature) own.feature = FeatureClass::plane;
}

void check_costable(const Contributor& own, const Origin& origin) {
  const char* lacking = !(own.area > 0)             ? "area (in cm²)"
                        : !own.feature              ? "feature (shaft, hole or plane)"
                        : !(own.dimension.size > 0) ? "nominal"
                                                    : nullptr;
  if (lacking == nullptr) return;
  throw origin.error({}, fmt::format("\"{}\" has no {}, so it has no cost. Add that, or give it a fixed tolerance.",
                                     own.dimension.id, lacking));
}

// What the chains make of a dimension.
enum class Need {
  none,       // it has given way to others, or belongs to a fit that has no play
  idle,       // no chain has it
  argument,   // a response takes it, but has no slope in it
  effective,  // a requirement depends on it
};

class Resolver {
 public:
  Resolver(const Sources& sources, Purpose purpose)
      : study_(sources.study),
        measured_(sources.stackups),
        model_(sources.stackups.model),
        claims_(sources.claims),
        sources_(sources),
        needs_(claims_.dimensions.size(), Need::none),
        table_{&study_, purpose, cost_model_of(study_), model_ ? &model_->assembly() : nullptr} {
    std::fill_n(needs_.begin(), sources.stackups.dimensions.size(), Need::idle);
    table_.roles = mapped(measured_.roles.parts, &PartRole::role);
    table_.assumptions = study_.notes;
    table_.warnings = study_.warnings;
    table_.warnings.insert(table_.warnings.end(), sources.stackups.warnings.begin(), sources.stackups.warnings.end());
  }

  const std::vector<Warning>& warnings() const { return table_.warnings; }

  Table run(const Departures& departures) {
    take_chains(departures.near);
    std::vector<bool> optional = only_in_tight_fits();
    for (std::size_t i = 0; i < measured_.dimensions.size(); ++i) optional[i] = optional[i] || needs_[i] == Need::none;
    all_ = apply_study(study_, measured_, table_.cost_model, claims_.dimensions, optional);
    follow_paths(departures.direct);
    const std::size_t asked = study_.requirements.size();
    for (std::size_t j = 0; j < asked; ++j)
      reveal_hidden_sizes(study_.requirements[j], stackups_[j], all_, study_.general_tolerance);
    find_needs();
    for (std::size_t i = 0; i < all_.size(); ++i) {
      if (needs_[i] >= Need::argument) decide(i);
    }
    assume_fit_classes(table_, chains(), measured_.roles, departures, all_);
    for (Contributor& own : all_) {
      if (departures.tightened.contains(own.dimension.id) && own.given) tighten(own);
    }
    for (const std::size_t hole : gripping_) needs_[hole] = all_[hole].given ? Need::effective : Need::none;
    table_.warnings.insert(table_.warnings.end(), claims_.warnings.begin(), claims_.warnings.end());
    const std::vector<std::string> idle = enter_contributors();
    for (std::size_t j = 0; j < asked; ++j)
      require_dimensions(enter_requirement(study_.requirements[j], std::move(stackups_[j])));
    for (std::size_t i = 0; i < rivals_.size(); ++i)
      enter_requirement(study_.requirements[rivals_[i].first], std::move(stackups_[asked + i])).rival = rivals_[i];
    set_limits(table_);
    note_uncounted(table_, claims_);
    table_.letters = claims_.letters;
    add_outside_sizes(table_, sources_, all_, places_);
    state_roles(table_, measured_);
    account_for_settings(table_, model_, claims_.has_designers);
    if (!idle.empty()) {
      warn("no-effect", fmt::format("No requirement is sensitive to {}, so no tolerance is allocated there. If one "
                                    "should be, check its formula or faces.",
                                    some_of(idle)));
    }
    return std::move(table_);
  }

 private:
  void warn(const char* code, std::string message) { table_.warnings.push_back({code, std::move(message)}); }

  // The sizes that only other rivals and the neighbourhoods have need no tolerance.
  void take_chains(const std::set<RivalId>& near) {
    stackups_ = measured_.requirements;
    for (std::size_t j = 0; j < measured_.requirements.size(); ++j) {
      std::vector<Stackup> rivals = std::exchange(stackups_[j].rivals, {});
      std::vector<std::size_t> outside =
          stackups_[j].neighbourhood ? stackups_[j].neighbourhood->inputs() : std::vector<std::size_t>();
      for (std::size_t i = 0; i < rivals.size(); ++i) {
        extend(outside, rivals[i].inputs);
        if ((rivals[i].miss > 0 && !near.contains({j, i})) || !answers_for_a_limit(study_.requirements[j], rivals[i]))
          continue;
        rivals_.emplace_back(j, i);
        stackups_.push_back(std::move(rivals[i]));
      }
      for (const std::size_t input : outside) needs_[input] = Need::none;
    }
    for (const Stackup& stackup : stackups_) {
      for (const std::size_t input : stackup.inputs) needs_[input] = Need::idle;
    }
  }

  // Marks what the chains have only for the sake of fits that are drawn line to line.
  std::vector<bool> only_in_tight_fits() const {
    std::vector<bool> tight(needs_.size()), needed(needs_.size());
    for (const Stackup& stackup : stackups_) {
      for (const ChainFit& fit : stackup.fits) {
        for (const std::size_t i : {fit.hole, fit.pin, fit.play.value_or(fit.pin)})
          (fit.loose ? needed : tight)[i] = true;
      }
      for (std::size_t i = 0; i < stackup.inputs.size(); ++i) {
        if (stackup.slopes[i].value != 0 && !claims_.dimensions[stackup.inputs[i]].is_play())
          needed[stackup.inputs[i]] = true;
      }
    }
    for (std::size_t i = 0; i < tight.size(); ++i) tight[i] = tight[i] && !needed[i];
    return tight;
  }

  // Where the PMI gives a dimension only through others, the chains run through those.
  void follow_paths(const std::string& direct) {
    std::map<std::size_t, std::vector<DrawnTerm>> paths;
    for (std::size_t i = 0; i < all_.size(); ++i) {
      const Contributor& own = all_[i];
      const DrawnEntry& drawn = claims_.entries[i];
      if (drawn.path.empty() || own.dimension.id == direct || needs_[i] == Need::none) continue;
      IndirectDimension indirect{own.dimension.id};
      for (const DrawnTerm& term : drawn.path) indirect.via.push_back(all_[term.dimension].dimension.id);
      if ((own.entry != nullptr && own.entry->settings.release.value_or(false)) || (own.given && !own.given->assumed)) {
        warn("study-overrides-model",
             fmt::format(
                 "The study sets {} directly, so {}, by which the model gives it, are not counted for it. Change "
                 "the model to match.",
                 indirect.direct, listed(indirect.via)));
        continue;
      }
      if (drawn.suggested) {
        warn("pmi-not-counted", fmt::format("Not counted: the suggested {}, since the designer's {} govern.",
                                            drawn.suggested->claim.drawn, listed(indirect.via)));
      }
      if (own.entry != nullptr) hand_down(own, drawn.path);
      paths[i] = drawn.path;
      table_.indirect.push_back(std::move(indirect));
    }
    for (Stackup& stackup : stackups_) {
      for (const std::size_t input : stackup.inputs) needs_[input] = Need::none;
      if (!paths.empty()) stackup = substituted(stackup, paths, claims_.dimensions, model_->assembly());
    }
  }

  // The dimensions that stand in for another are of its material, and scatter as it does.
  void hand_down(const Contributor& direct, const std::vector<DrawnTerm>& path) {
    const StudyDimension& entry = *direct.entry;
    for (const DrawnTerm& term : path) {
      Contributor& heir = all_[term.dimension];
      const Settings own = heir.entry != nullptr ? heir.entry->settings : Settings{};
      if (own.material.empty() && !entry.settings.material.empty()) heir.material = direct.material;
      if (!own.cpk && entry.settings.cpk) heir.cpk = direct.cpk;
      if (own.material.empty() && !own.expansion && (entry.settings.expansion || !entry.settings.material.empty())) {
        heir.expansion = direct.expansion;
        heir.own_material = direct.own_material;
      }
      if (!own.distribution && entry.settings.distribution) heir.distribution = direct.distribution;
    }
    if (!entry.settings.min_tolerance && !entry.settings.max_tolerance && !entry.area && !entry.feature) return;
    warn("settings-unused",
         fmt::format("{}: the model gives {} only indirectly, so its bounds, area and feature have no "
                     "effect. Add release = true to dimension it directly.",
                     entry.origin.at(), entry.name));
  }

  std::vector<AskedChain> chains() const {
    std::vector<AskedChain> all;
    for (std::size_t i = 0, asked = study_.requirements.size(); i < stackups_.size(); ++i)
      all.push_back({&study_.requirements[i < asked ? i : rivals_[i - asked].first], &stackups_[i]});
    return all;
  }

  bool is_spoken_for(std::size_t i) const {
    return all_[i].entry != nullptr || claims_.entries[i].designers || claims_.entries[i].suggested;
  }

  // A thread, or a pair that is not machined, has play only once one of its diameters has a real tolerance.
  bool has_play(const ChainFit& fit) const {
    const auto toleranced = [&](std::size_t i) {
      return (all_[i].given ? !all_[i].given->assumed : needs_[i] == Need::effective) || is_spoken_for(i);
    };
    const bool fitted = fit.use.duty != Duty::thread && all_[fit.hole].process == Process::machined &&
                        all_[fit.pin].process == Process::machined;
    return fit.loose ||
           (fit.play && (fitted || toleranced(fit.hole) || toleranced(fit.pin) || all_[*fit.play].entry != nullptr));
  }

  bool in_tight_fit(std::size_t index) const {
    const auto has_it = [&](const ChainFit& fit) { return !fit.loose && (fit.hole == index || fit.pin == index); };
    return std::ranges::any_of(stackups_, [&](const Stackup& each) { return std::ranges::any_of(each.fits, has_it); });
  }

  void find_needs() {
    const std::vector<bool> tight = only_in_tight_fits();
    for (const auto& [asked, stackup] : chains()) {
      const bool zones = study_.counts_zones(*asked) || asked->kind == RequirementKind::pattern;
      for (std::size_t i = 0; i < stackup->inputs.size(); ++i) {
        const std::size_t input = stackup->inputs[i];
        if (tight[input] || (all_[input].dimension.is_zone() && !zones && !is_spoken_for(input))) continue;
        needs_[input] = std::max(needs_[input], stackup->slopes[i].value != 0 ? Need::effective : Need::argument);
      }
    }
    // A diameter that gets a tolerance for one fit gives play to any other that it is in.
    for (bool more = true; std::exchange(more, false);) {
      for (const Stackup& stackup : stackups_) {
        for (const ChainFit& fit : stackup.fits) {
          if (!has_play(fit)) continue;
          const bool play_alone = !fit.loose && all_[*fit.play].given;
          for (const std::size_t i : {fit.hole, fit.pin, fit.play.value_or(fit.pin)}) {
            if (play_alone && i != *fit.play) continue;
            more = std::exchange(needs_[i], Need::effective) != Need::effective || more;
          }
        }
      }
    }
    for (const Stackup& stackup : stackups_) {
      for (const ChainFit& fit : stackup.fits) {
        if (fit.loose || fit.play || needs_[fit.hole] == Need::effective) continue;
        needs_[fit.hole] = Need::argument;
        gripping_.push_back(fit.hole);
      }
    }
  }

  // Gives a contributor the tolerance that governs, and says which were overruled.
  void decide(std::size_t index) {
    Contributor& own = all_[index];
    const DrawnEntry& drawn = claims_.entries[index];
    const std::string& id = own.dimension.id;
    const Purpose purpose = table_.purpose;
    const Claim *stated = own.given ? &*own.given : nullptr,
                *designers = drawn.designers ? &drawn.designers->claim : nullptr,
                *suggested = drawn.suggested ? &drawn.suggested->claim : nullptr;
    // ± tolerances cannot stand in for the classes of a fit that is drawn line to line.
    const bool freed = purpose == Purpose::reallocation ? !(in_tight_fit(index) && designers != nullptr)
                                                        : own.release.value_or(study_.release);
    const bool released = stated == nullptr && freed;
    if (stated != nullptr && stated->assumed && freed && purpose == Purpose::allocation) designers = nullptr;
    const Claim* chosen = governing(purpose, released, stated, designers, suggested);

    if (designers != nullptr && released && chosen != designers && purpose != Purpose::reallocation) {
      warn("released-tolerance",
           fmt::format("The study releases {}, but the model still carries the designer's {}. Remove that in your CAD "
                       "system, or the part has two tolerances.",
                       id, designers->drawn));
    }
    if (chosen == nullptr) return;
    if (suggested != nullptr && chosen == designers) {
      warn("pmi-not-counted", fmt::format("Not counted: the suggested {} on {}, since the designer's own governs.",
                                          suggested->drawn, own.dimension.part));
    }
    const Claim* in_model = designers != nullptr ? designers : purpose == Purpose::review ? suggested : nullptr;
    if (stated != nullptr && stated->source == ToleranceSource::study && in_model != nullptr &&
        std::abs(stated->deviations.lower - in_model->deviations.lower) +
                std::abs(stated->deviations.upper - in_model->deviations.upper) >
            1e-9) {
      warn(chosen == stated ? "study-overrides-model" : "model-overrides-study",
           fmt::format(
               "The study gives {} {}, but the model has {}. The {}'s is used. Make the two agree.", id,
               own.dimension.is_zone() ? figure(stated->deviations.upper, 4) : deviations_text(stated->deviations),
               in_model->drawn, chosen == stated ? "study" : "model"));
    }
    if (chosen == stated) return;
    const DrawnClaim& counted = chosen == designers ? *drawn.designers : *drawn.suggested;
    table_.assumptions.insert(table_.assumptions.end(), counted.assumptions.begin(), counted.assumptions.end());
    table_.warnings.insert(table_.warnings.end(), counted.warnings.begin(), counted.warnings.end());
    own.costless =
        own.costless && chosen == designers;  // a bought size has a suggestion only where it had to be tightened
    own.given = counted.claim;
    own.least = own.most = std::nullopt;
  }

  // Returns the ids of the dimensions that nothing is sensitive to.
  std::vector<std::string> enter_contributors() {
    std::vector<std::string> idle;
    places_.resize(all_.size());
    table_.contributors.reserve(all_.size());
    for (std::size_t i = 0; i < all_.size(); ++i) {
      Contributor& own = all_[i];
      if (needs_[i] == Need::none) continue;
      if (needs_[i] != Need::effective && !own.dimension.is_play()) idle.push_back(own.dimension.id);
      // A given tolerance with no slope may still act through the curvature.
      if (needs_[i] == Need::idle || (needs_[i] == Need::argument && !own.given && !own.dimension.is_play())) {
        table_.without_effect.push_back(own.dimension.id);
        continue;
      }
      // With no model, a review is of the typed tolerances, which are then the designer's own.
      const bool typed_review = table_.purpose == Purpose::review && !model_;
      if (typed_review && table_.may_change(own)) own.costless = false;
      if ((typed_review || study_.from_table) && !own.bought()) own.assume_area();
      if (!own.given && !own.bought()) check_costable(own, own.entry != nullptr ? own.entry->origin : study_.origin);
      places_[i] = table_.contributors.size();
      table_.contributors.push_back(own);
    }
    return idle;
  }

  ResolvedRequirement& enter_requirement(const Requirement& asked, Stackup stackup) {
    ResolvedRequirement& requirement =
        table_.requirements.emplace_back(ResolvedRequirement{&asked, std::move(stackup)});
    std::erase_if(requirement.stackup.fits, [&](const ChainFit& fit) {
      return !places_[fit.hole] || !places_[fit.pin] || (fit.play && !places_[*fit.play]);
    });
    for (const std::size_t input : requirement.stackup.inputs) {
      requirement.nominals.push_back(claims_.dimensions[input].nominal);
      requirement.contributors.push_back(places_[input]);
    }
    for (const ChainFit& found : requirement.stackup.fits) {
      Fit fit{*places_[found.hole], *places_[found.pin]};
      if (found.play && !all_[*found.play].given) fit.play = places_[*found.play];
      fit.clearance = std::round(1e9 * (all_[found.hole].dimension.nominal - all_[found.pin].dimension.nominal)) / 1e9;
      fit.must_assemble = found.loose;
      if (found.zone) fit.zone = places_[*found.zone];
      fit.step = std::max(all_[found.hole].fit_step, all_[found.pin].fit_step);
      const auto same = std::ranges::find_if(table_.fits, [&](const Fit& other) {
        return other.hole == fit.hole && other.pin == fit.pin && other.play == fit.play && other.zone == fit.zone;
      });
      requirement.fits.push_back(same - table_.fits.begin());
      if (same == table_.fits.end()) table_.fits.push_back(fit);
    }
    return requirement;
  }

  static void require_dimensions(const ResolvedRequirement& requirement) {
    const Requirement& asked = *requirement.asked;
    if (std::ranges::any_of(requirement.chain(asked.stacking()),
                            [](const Link& link) { return link.sensitivity != 0; }))
      return;
    throw Error(
        Fault::requirement, "no-dimensions",
        fmt::format("\"{}\" is sensitive to no dimension at the nominal sizes, so there is nothing to allocate. {}",
                    asked.name,
                    asked.on_model() ? "Check its faces, or give the fits that it passes their tolerances."
                                     : "Check its terms."))
        .at(asked.origin.at("formula"));
  }

  const Study& study_;
  const Stackups& measured_;
  const std::optional<Model>& model_;
  const ModelClaims& claims_;
  const Sources& sources_;
  // The study's requirements, and then the rivals that are toleranced.
  std::vector<Stackup> stackups_;
  std::vector<RivalId> rivals_;
  // For each of the dimensions in `claims_`.
  std::vector<Contributor> all_;
  std::vector<Need> needs_;
  std::vector<std::size_t> gripping_;  // holes that only hold a pattern's pins, and are listed if they have a tolerance
  std::vector<std::optional<std::size_t>> places_;  // in the table
  Table table_;
};

}  // namespace

Table resolve(const Sources& sources, Purpose purpose, const Departures& departures) {
  check_study(sources.study);
  if (sources.stackups.requirements.size() != sources.study.requirements.size())
    throw Error(Fault::system, "internal", "The study must be measured again.");
  Resolver resolver(sources, purpose);
  return keeping(resolver.warnings(), [&] { return resolver.run(departures); });
}

}  // namespace tolsmith
