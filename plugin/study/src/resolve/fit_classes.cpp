#include "resolve/fit_classes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "resolve/temperature.hpp"
#include "tolsmith/core/fits.hpp"
#include "tolsmith/present/figures.hpp"

namespace tolsmith {
namespace {

struct AskedFit {
  const ChainFit* fit = nullptr;
  const Requirement* asked = nullptr;
};

// A diameter may be in several fits. The one that leaves least choice settles it, and the others follow.
int precedence(const AskedFit& each) {
  constexpr std::array order{Duty::bearing_seat, Duty::press, Duty::slip, Duty::locating, Duty::running};
  const auto place = std::find(order.begin(), order.end(), each.fit->use.duty) - order.begin();
  const bool clearance = each.asked->kind == RequirementKind::clearance;
  return clearance && !each.asked->tolerance ? -1 : static_cast<int>(2 * place) + (clearance ? 0 : 1);
}

class FitClasses {
 public:
  FitClasses(Table& table, std::span<const AskedChain> chains, const Roles& roles, const Departures& departures,
             std::span<Contributor> all)
      : table_(table), chains_(chains), roles_(roles), departures_(departures), all_(all) {}

  void settle(const AskedFit& each) {
    const ChainFit& fit = *each.fit;
    Contributor &hole = all_[fit.hole], &pin = all_[fit.pin];
    const Duty duty = duty_ = fit.use.duty;
    if (duty == Duty::thread || (fit.loose && duty != Duty::bolt && duty != Duty::slip)) return;
    if (fit.play && all_[*fit.play].given) return;
    if (duty == Duty::bolt) return clear_fastener(fit);
    if (hole.process != Process::machined || pin.process != Process::machined) return;
    const double drawn = hole.dimension.size - pin.dimension.size;
    if (is_guessed(pin) || (fit.use.dowel && is_open(pin) && !is_review())) {
      const bool grips = duty == Duty::press;
      give(pin,
           fit.use.dowel ? "m6"
           : grips       ? "r6"
                         : "h6",
           fit.use.dowel ? "a dowel, ISO 8734"
           : grips       ? "a bush"
                         : "a bought shaft");
    }
    if (duty != Duty::slip && pin.given && pin.given->source == ToleranceSource::usual && pin.dimension.is_size() &&
        roles_.parts.at(pin.dimension.placement->dimension.part).fastener == FastenerKind::screw)
      give(pin, "f9", "a shoulder screw, ISO 7379");
    if (!fit.use.seat_of.empty() && is_open(pin) && !is_review() && is_within_bounds(pin, "k6")) {
      give(pin, "k6", "the seat of " + fit.use.seat_of);
      table_.assumptions.push_back(
          fmt::format("{} is taken as k6, since {} sits on it too.", pin.dimension.id, fit.use.seat_of));
    }
    if (is_guessed(hole)) give(hole, duty == Duty::slip && drawn < 2e-3 ? "D9" : "H7", "a bought bore");
    if (is_review() || (!is_open(hole) && !is_open(pin)) || (!hole.given && !is_open(hole)) ||
        (!pin.given && !is_open(pin)))
      return;
    const FitQuery query{duty, hole.dimension.size, drawn > 2e-3 ? drawn : 0, 0, limits_of(hole), limits_of(pin)};
    const std::optional<IsoFit> chosen = choose(query, *each.asked, hole, pin);
    if (chosen) take(*chosen, each, hole, pin);
  }

 private:
  bool is_review() const { return table_.purpose == Purpose::review; }

  // Bounds of its own say that it is to be allocated, and so do a designer's limits either side of a clearance of 0.
  bool is_open(const Contributor& own) const {
    const bool bounded =
        own.entry != nullptr && (own.entry->settings.min_tolerance || own.entry->settings.max_tolerance);
    const auto straddles = [&](const AskedChain& chain) {
      const Requirement& asked = *chain.asked;
      const Limits limits = limits_asked(asked);
      return asked.kind == RequirementKind::clearance &&
             contains(chain.stackup->inputs, std::size_t(&own - all_.data())) &&
             (asked.tolerance ? !asked.assumed : limits.margin(0) > 0);
    };
    return !own.given && !bounded && std::ranges::none_of(chains_, straddles);
  }

  static Limits limits_asked(const Requirement& asked) {
    return asked.deviations ? Limits{asked.deviations->lower, asked.deviations->upper} : asked.limits;
  }

  // A general tolerance is too coarse a guess for a bought part's fitted diameter, and ISO 492 is not for plain
  // bearings.
  bool is_guessed(const Contributor& own) const {
    const std::size_t part = own.dimension.placement->dimension.part;
    if (!own.given || own.given->source != ToleranceSource::usual || !own.given->iso_class.empty() ||
        !own.dimension.is_size())
      return false;
    const PartRole& role = roles_.parts.at(part);
    return role.role == Role::bought || (role.role == Role::bearing && (!role.bearing || duty_ != Duty::bearing_seat));
  }

  static std::optional<Deviations> limits_of(const Contributor& own) {
    if (!own.given) return std::nullopt;
    const double scale = own.dimension.millimetres;
    return Deviations{scale * own.given->deviations.lower, scale * own.given->deviations.upper};
  }

  static double half_width(const Contributor& own, const std::string& name) {
    if (name.empty()) return own.given->deviations.half_width();
    return class_deviations(name, own.dimension.size).value_or(Deviations()).half_width() / own.dimension.millimetres;
  }

  static bool is_within_bounds(const Contributor& own, const std::string& name) {
    return name.empty() ||
           (half_width(own, name) <= own.most.value_or(INFINITY) && half_width(own, name) >= own.least.value_or(0));
  }

  static void give(Contributor& own, const std::string& name, const std::string& basis) {
    const std::optional<Deviations> mm = class_deviations(name, own.dimension.size);
    if (!mm) return;
    const double scale = own.dimension.millimetres;
    own.given = Claim{own.bought() ? ToleranceSource::usual : ToleranceSource::fit,
                      {mm->lower / scale, mm->upper / scale},
                      name,
                      {},
                      true,
                      basis};
    own.least = own.most = std::nullopt;
  }

  // Only a clearance hole's least size bears on a pattern, so it takes the usual class, and its zone gets all the room.
  void clear_fastener(const ChainFit& fit) {
    Contributor& hole = all_[fit.hole];
    const auto needs_it = [&](const AskedChain& chain) {
      return chain.asked->kind != RequirementKind::pattern && contains(chain.stackup->inputs, fit.hole);
    };
    const double drawn = hole.dimension.size - all_[fit.pin].dimension.size;
    const bool tight = drawn < 2e-3;
    const std::optional<IsoFit> usual =
        choose_fit({Duty::bolt, hole.dimension.size, tight ? 0 : drawn, 0, {}, Deviations()});
    const bool open = is_open(hole) && !is_review() && (tight || std::ranges::none_of(chains_, needs_it));
    if (!usual || !(is_guessed(hole) || (open && is_within_bounds(hole, usual->hole)))) return;
    give(hole, usual->hole, tight ? "a clearance hole that is drawn at its screw's size" : "a clearance hole, ISO 273");
    hole.given->assumed = hole.bought() || tight;
    add_once(table_.assumptions,
             tight ? fmt::format("{} is drawn at the size of its screw, and is taken as a clearance hole, {}.",
                                 hole.dimension.id, usual->hole)
                   : "Clearance holes are H13, as in ISO 273, which leaves all their clearance to their positions.");
  }

  // A given shaft that is over its size, or a hole that is under it, has said what the fit is.
  static bool is_meant_to_grip(const FitQuery& query, const Contributor& hole, const Contributor& pin) {
    const auto is_stated = [](const Contributor& own) { return own.given && !own.given->assumed; };
    return query.duty != Duty::slip &&
           ((is_stated(pin) && query.shaft->lower >= 0) || (is_stated(hole) && query.hole->middle() < 0));
  }

  std::optional<IsoFit> at_step(const FitQuery& query, const Requirement& asked, const Contributor& hole,
                                const Contributor& pin) const {
    if (asked.kind == RequirementKind::clearance && !asked.tolerance) {
      const double scale = hole.dimension.millimetres, usual = 4 * grade_width(7, query.size).value_or(0.1) / scale;
      const Limits limits =
          Thermal{.limits = limits_asked(asked), .shifts = clearance_growth(table_, hole, pin)}.narrowed();
      const double least = limits.min ? *limits.min : *limits.max - usual;
      return fit_between(query, scale * least, scale * limits.max.value_or(least + usual));
    }
    if (!is_meant_to_grip(query, hole, pin)) return choose_fit(query);
    return IsoFit{query.hole ? "" : fmt::format("H{}", 7 - query.step),
                  query.shaft ? "" : fmt::format("h{}", 6 - query.step), query.step};
  }

  // The coarsest that the study's bounds allow, and a clearance's own tolerance.
  std::optional<IsoFit> choose(FitQuery query, const Requirement& asked, const Contributor& hole,
                               const Contributor& pin) const {
    const bool clearance = asked.kind == RequirementKind::clearance;
    query.step = clearance && !asked.tolerance ? coarsest_fit_step : 0;
    for (const Contributor* side : {&hole, &pin}) {
      const auto finer = departures_.fit_steps.find(side->dimension.id);
      if (!side->given && finer != departures_.fit_steps.end()) query.step = std::max(query.step, finer->second);
    }
    for (; query.step <= finest_fit_step; ++query.step) {
      std::optional<IsoFit> fit = at_step(query, asked, hole, pin);
      if (!fit || !is_within_bounds(hole, fit->hole) || !is_within_bounds(pin, fit->shaft)) continue;
      const double a = half_width(hole, fit->hole), b = half_width(pin, fit->shaft);
      const double stack =
          asked.stack == Stack::worst_case ? a + b : std::min(a + b, table_.study->inflation * std::hypot(a, b));
      if (!clearance || stack <= asked.tolerance.value_or(INFINITY) * (1 + 1e-10)) return fit;
    }
    return std::nullopt;
  }

  void take(const IsoFit& chosen, const AskedFit& each, Contributor& hole, Contributor& pin) {
    const FitDuty& use = each.fit->use;
    const bool by_limits = each.asked->kind == RequirementKind::clearance && !each.asked->tolerance;
    const bool follows = is_meant_to_grip({use.duty, 0, 0, 0, limits_of(hole), limits_of(pin)}, hole, pin);
    const std::string basis = by_limits ? fmt::format("the fit that keeps \"{}\" within its limits", each.asked->name)
                              : follows ? "the fit that the given tolerance calls for"
                                        : fmt::format("a {}, since {}", name_in(duty_names, use.duty), use.evidence);
    for (const auto& [side, name] : {std::pair(&hole, chosen.hole), std::pair(&pin, chosen.shaft)}) {
      if (name.empty()) continue;
      give(*side, name, basis);
      if (!side->given) continue;
      side->given->assumed = !by_limits;
      if (use.duty != Duty::slip) side->fit_step = chosen.step;
    }
    const auto text = [](const Contributor& own) {
      return !own.given                     ? "?"
             : own.given->iso_class.empty() ? deviations_text(own.given->deviations)
                                            : own.given->iso_class;
    };
    table_.assumptions.push_back(fmt::format("{} in {} is taken as {} in {}: {}.", pin.dimension.id, hole.dimension.id,
                                             text(pin), text(hole), basis));
  }

  Table& table_;
  std::span<const AskedChain> chains_;
  const Roles& roles_;
  const Departures& departures_;
  std::span<Contributor> all_;
  Duty duty_ = Duty::running;  // of the fit in hand
};

}  // namespace

void assume_fit_classes(Table& table, std::span<const AskedChain> chains, const Roles& roles,
                        const Departures& departures, std::span<Contributor> all) {
  std::vector<AskedFit> fits;
  for (const AskedChain& chain : chains) {
    for (const ChainFit& fit : chain.stackup->fits) fits.push_back({&fit, chain.asked});
  }
  std::ranges::stable_sort(fits, {}, precedence);
  FitClasses classes(table, chains, roles, departures, all);
  for (const AskedFit& fit : fits) classes.settle(fit);
}

}  // namespace tolsmith
