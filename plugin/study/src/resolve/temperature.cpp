#include "resolve/temperature.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "tolsmith/core/text.hpp"
#include "tolsmith/present/figures.hpp"

namespace tolsmith {
namespace {

std::array<double, 2> rises(const Table& table) {
  return {table.study->temperature->min - TemperatureRange::reference,
          table.study->temperature->max - TemperatureRange::reference};
}

// Bearings and fasteners are of steel, whatever the made parts are of.
std::string material_name(const Table& table, const Contributor& own) {
  const Role role = table.role_of(own);
  return !own.own_material && (role == Role::bearing || role == Role::fastener) ? std::string(default_material)
                                                                                : own.material.name;
}

// In mm, from where its plate stays together with the others: at what locates it, or else at the middle of its holes.
double furthest_hole(const Part& part, const PartDimension& zone) {
  const Vec3 axis = part.features[zone.from[0]].surface.axis;
  const auto place = [&](std::size_t feature) { return across(part.features[feature].surface.origin, axis); };
  Vec3 middle;
  for (const std::size_t hole : zone.from) middle += 1.0 / static_cast<double>(zone.from.size()) * place(hole);
  double furthest = 0;
  for (const std::size_t hole : zone.from) {
    double round = 0, flat = 0, off = norm(place(hole) - middle);
    for (std::size_t i = 1; i < zone.zone.datums.size(); ++i) {
      for (const std::size_t datum : zone.zone.datums[i]) {
        const Surface& surface = part.features[datum].surface;
        if (surface.kind == SurfaceKind::plane)
          flat = std::hypot(flat, dot(place(hole) - surface.origin, surface.axis));
        if (surface.kind != SurfaceKind::plane) round = std::max(round, norm(place(hole) - place(datum)));
      }
      off = round > 0 ? round : std::hypot(flat, zone.zone.datums.size() == 2 ? norm(place(hole) - middle) : 0);
    }
    furthest = std::max(furthest, off);
  }
  return furthest;
}

// For each kelvin. The holes of plates that expand unalike drift apart, which takes as much room as a zone of twice
// that.
double pattern_drift(const Table& table, const ResolvedRequirement& requirement) {
  double least = INFINITY, most = -INFINITY, reach = 0;
  for (const Link& link : requirement.chain(Stack::worst_case)) {
    const Contributor& own = table.contributors[link.dimension];
    if (!own.dimension.is_zone()) continue;
    const PartDimension& zone = own.dimension.placement->dimension;
    least = std::min(least, expansion_of(table, own));
    most = std::max(most, expansion_of(table, own));
    reach = std::max(reach, 2 * std::abs(link.sensitivity) * furthest_hole(table.assembly->parts[zone.part], zone) /
                                own.dimension.millimetres);
  }
  return reach > 0 ? 1e-6 * (most - least) * reach : 0;
}

void state_expansions(Table& table) {
  std::map<std::string, std::vector<std::string>> names;  // by expansion and its source
  std::vector<std::string> guessed, seats;
  for (const Contributor& own : table.contributors) {
    const StackupDimension& dimension = own.dimension;
    if (!grows(dimension)) continue;
    const std::string& name = dimension.part.empty() ? dimension.id : dimension.part;
    add_once(names[figure(expansion_of(table, own)) + (own.expansion ? "" : " (" + material_name(table, own) + ")")],
             name);
    const Role role = table.role_of(own);
    const bool steel = role == Role::bearing || role == Role::fastener;
    const bool stated = role == Role::made && (table.study->material != default_material ||
                                               table.study->origin.key_lines.contains("material"));
    if (!own.expansion && !own.own_material && !steel && !stated) add_once(guessed, name);
    if (dimension.typed_kind() == DimensionKind::gauge || dimension.typed_kind() == DimensionKind::over_pin)
      seats.push_back(dimension.id);
  }
  std::string list;
  for (const auto& [expansion, own] : names)
    list += fmt::format("{}{} for {}", list.empty() ? "" : "; ", expansion, some_of(own));
  table.assumptions.push_back(
      fmt::format("Sizes are at 20 °C, and all parts are equally warm, from {} to {} °C. They expand freely, by these "
                  "millionths for each kelvin: {}.",
                  decimal(table.study->temperature->min), decimal(table.study->temperature->max), list));
  if (!guessed.empty()) {
    table.warnings.push_back(
        {"assumed-expansion", fmt::format("No material is given for {}, so the expansion of {} is assumed. Give each "
                                          "its material or its expansion.",
                                          some_of(guessed), table.study->material)});
  }
  if (seats.empty() || names.size() < 2) return;
  table.warnings.push_back(
      {"expansion-not-counted",
       fmt::format("A cone or a groove also seats deeper or shallower as it grows across, which is not "
                   "counted for {}. Allow for that in the limits.",
                   some_of(seats))});
}

}  // namespace

double expansion_of(const Table& table, const Contributor& own) {
  if (own.expansion) return *own.expansion;
  const std::string material = material_name(table, own);
  const bool plastic = !own.own_material && (own.process == Process::printed || own.process == Process::moulded) &&
                       material == default_material;
  for (const auto& [name, expansion] : table.study->expansions) {
    if (!plastic && same_material(name, material)) return expansion;
  }
  if (const std::optional<double> standard = plastic ? std::nullopt : standard_expansion(material)) return *standard;
  throw(own.entry != nullptr ? own.entry->origin
        : own.parts.empty()  ? table.study->origin
                             : own.parts.back()->origin)
      .error({}, fmt::format("the expansion of {}, which is {}, is not known. Give it an expansion, in 10⁻⁶/K.",
                             own.dimension.id, plastic ? name_in(process_names, own.process) : "of " + material));
}

bool grows(const StackupDimension& dimension) {
  return dimension.nominal != 0 && !dimension.is_angle() && !dimension.is_play();
}

double growth_of(const Table& table, const Contributor& own) {
  return table.study->temperature && grows(own.dimension) ? 1e-6 * expansion_of(table, own) * own.dimension.nominal : 0;
}

void settle_expansions(Table& table) {
  if (!table.study->temperature) return;
  for (Fit& fit : table.fits)
    fit.growth = clearance_growth(table, table.contributors[fit.hole], table.contributors[fit.pin]);
  state_expansions(table);
}

std::optional<Thermal> thermal_of(const Table& table, const ResolvedRequirement& requirement,
                                  std::span<const double> middles) {
  if (!table.study->temperature) return std::nullopt;
  const Response& response = *requirement.stackup.response;
  const std::optional<double> base = response.evaluate(middles);
  const double drift = requirement.asked->kind == RequirementKind::pattern ? pattern_drift(table, requirement) : 0;
  const auto shift = [&](double rise) {
    std::vector<double> sizes(middles.begin(), middles.end());
    for (std::size_t i = 0; i < sizes.size(); ++i) {
      const std::optional<std::size_t> own = requirement.contributors[i];
      if (own && grows(table.contributors[*own].dimension))
        sizes[i] *= 1 + 1e-6 * expansion_of(table, table.contributors[*own]) * rise;
    }
    const std::optional<double> there = response.evaluate(sizes);
    if (!base) return 0.0;  // it fails at 20 °C already
    if (there) return std::round(1e11 * (*there - *base - drift * std::abs(rise))) / 1e11;
    throw table.study->origin.error("temperature",
                                    fmt::format("{} is undefined at {} °C. Check its sizes and their expansions.",
                                                requirement.title(), decimal(rise + TemperatureRange::reference)));
  };
  const auto [cold, hot] = rises(table);
  Thermal thermal{*table.study->temperature, requirement.limits, shift(cold), shift(hot)};
  thermal.shifts = {std::min(thermal.cold_shift, thermal.hot_shift), std::max(thermal.cold_shift, thermal.hot_shift)};
  const int steps = requirement.asked->kind == RequirementKind::formula ? 200 : 1;
  for (int i = 0; i < steps; ++i) {
    const double between = shift(i == 0 ? std::clamp(0.0, cold, hot) : cold + (hot - cold) * i / steps);
    thermal.shifts = {std::min(thermal.shifts.lower, between), std::max(thermal.shifts.upper, between)};
  }
  return thermal;
}

Deviations clearance_growth(const Table& table, const Contributor& hole, const Contributor& pin) {
  if (!table.study->temperature) return {};
  const double growth = growth_of(table, hole) - growth_of(table, pin);
  const auto [cold, hot] = rises(table);
  return {std::min({0.0, growth * cold, growth * hot}), std::max({0.0, growth * cold, growth * hot})};
}

}  // namespace tolsmith
