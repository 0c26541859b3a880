#include "resolve/settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "input/checks.hpp"
#include "measure/model_stackups.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/geometry/usual.hpp"
#include "tolsmith/study/cost_file.hpp"
#include "tolsmith/study/input.hpp"

namespace tolsmith {
namespace {

const Material& material_named(const std::string& name, const CostModel& model, const Origin& origin) {
  if (const Material* material = model.find_material(name)) return *material;
  const std::vector<std::string> names = mapped(model.materials, &Material::name);
  const std::optional<std::string> nearest = nearest_word(name, names);
  throw origin.error(
      "material", fmt::format("the material \"{}\" is unknown. {}Choose from {}, or add it to a cost_model file.", name,
                              nearest ? fmt::format("Did you mean \"{}\"? ", *nearest) : "", listed(names)));
}

// One that the cost model lacks will do where it is named only for its expansion, or in a sheet for the record.
Material material_of(const std::string& name, const Study& study, const CostModel& model, const Origin& origin,
                     bool for_the_record) {
  const auto is_it = [&](const auto& entry) { return same_material(entry.first, name); };
  const bool excused = (study.from_table && for_the_record) || std::ranges::any_of(study.expansions, is_it);
  return excused && model.find_material(name) == nullptr ? Material{name, 1, true}
                                                         : material_named(name, model, origin);
}

bool suits(const std::string& iso_class, const Contributor& contributor) {
  return iso_class.empty() ||
         contributor.feature != (iso_class.front() < 'a' ? FeatureClass::shaft : FeatureClass::hole);
}

// The value of its frame: 0.2, { location = 0.2 } or "+0.2/0".
Deviations zone_given(const FixedTolerance& given, const StackupDimension& zone, const Origin& origin) {
  if (given.geometric == Geometric::location) return {-given.specification.zone, given.specification.zone};
  if (!given.geometric && given.iso_class.empty() && (given.deviations.middle() == 0 || given.deviations.lower == 0))
    return {-given.deviations.upper, given.deviations.upper};
  throw origin.error({}, fmt::format("{} is a zone. Give the value of its frame, such as tolerance = 0.2.", zone.id));
}

Deviations deviations_of(const FixedTolerance& given, const Contributor& contributor, const Origin& origin) {
  if (contributor.dimension.is_zone()) return zone_given(given, contributor.dimension, origin);
  if (given.geometric) {
    const double tolerance = equivalent_tolerance(*given.geometric, given.specification);
    return {-tolerance, tolerance};
  }
  const std::string& name = given.iso_class;
  if (name.empty()) return given.deviations;
  const StackupDimension& dimension = contributor.dimension;
  if (!suits(name, contributor)) {
    const bool hole = contributor.feature == FeatureClass::hole;
    throw origin.error(
        {}, fmt::format("{} is a class for a {}, but {} is a {}. Holes take capitals, and shafts small letters.", name,
                        hole ? "shaft" : "hole", dimension.id, hole ? "hole" : "shaft"));
  }
  const std::optional<Deviations> deviations =
      dimension.is_angle() ? std::nullopt : class_deviations(name, dimension.size);
  if (!deviations) {
    throw origin.error(
        {}, fmt::format("no ISO 286 class {} is known for {}, of size {} {}. Give {{ lower = ..., upper = ... }}.",
                        name, dimension.id, decimal(dimension.nominal), dimension.unit));
  }
  return {deviations->lower / dimension.millimetres, deviations->upper / dimension.millimetres};
}

// A [part.X], and the parts of the model that it reaches.
struct PartScope {
  const StudyPart* part = nullptr;
  std::vector<std::size_t> model_parts;

  bool covers(const StackupDimension& dimension) const {
    if (!dimension.placement) return plain_word(dimension.part) == plain_word(part->name);
    return (dimension.is_size() || dimension.is_zone()) && contains(model_parts, dimension.placement->dimension.part);
  }
};

// The widest first, so that a body's own settings override its product's.
std::vector<PartScope> part_scopes(const Study& study, const std::optional<Model>& model, const CostModel& costs,
                                   const std::vector<StackupDimension>& dimensions) {
  std::vector<PartScope> scopes;
  for (const StudyPart& part : study.parts) {
    PartScope& scope = scopes.emplace_back(PartScope{&part});
    if (!part.settings.material.empty()) material_of(part.settings.material, study, costs, part.origin, false);
    const bool typed =
        std::ranges::any_of(dimensions, [&](const StackupDimension& dimension) { return scope.covers(dimension); });
    try {
      if (model) scope.model_parts = find_parts(model->assembly(), part.name, part.origin.at());
    } catch (const Error&) {
      if (!typed) throw;
    }
  }
  std::ranges::stable_sort(
      scopes, [](const PartScope& a, const PartScope& b) { return a.model_parts.size() > b.model_parts.size(); });
  return scopes;
}

bool say_the_same(StudyDimension one, const StudyDimension& other) {
  one.name = other.name;
  return to_toml(one) == to_toml(other);
}

// For each dimension, its [[dimension]] or null. An entry with no size of its own must name a dimension of the model.
std::vector<const StudyDimension*> entries_of(const Study& study, const Roles& roles,
                                              const std::vector<StackupDimension>& dimensions) {
  std::map<std::string, std::size_t> places;
  for (std::size_t i = 0; i < dimensions.size(); ++i) places.emplace(dimensions[i].id, i);
  std::vector<const StudyDimension*> entries(dimensions.size());
  for (const StudyDimension& entry : study.dimensions) {
    if (places.contains(entry.name)) entries[places[entry.name]] = &entry;
  }
  for (const StudyDimension& entry : study.dimensions) {
    if (places.contains(entry.name)) continue;
    bool known = false;
    for (std::size_t i = 0; i < dimensions.size(); ++i) {
      if (!once_named(dimensions[i], entry.name)) continue;
      if (entries[i] != nullptr && !say_the_same(entry, *entries[i])) {
        throw entry.origin.error(
            "name", fmt::format("\"{}\" and \"{}\" are members of one pattern, {}. Keep one entry.", entry.name,
                                entries[i]->name, dimensions[i].id));
      }
      entries[i] = &entry;
      known = true;
    }
    // A chain that once ran through a bought part may go another way now that its role is guessed.
    const auto is_on = [&](const PartRole& part) {
      return part.role != Role::made && part.assumed && entry.name.starts_with(part.name + "/");
    };
    if (known || std::ranges::any_of(roles.parts, is_on)) continue;
    const std::optional<std::string> nearest = nearest_word(entry.name, mapped(dimensions, &StackupDimension::id));
    throw entry.origin.error(
        "name", fmt::format("\"{}\" has neither a nominal nor faces, and is not the id of a dimension in a chain. {}",
                            entry.name,
                            nearest ? fmt::format("Did you mean \"{}\"?", *nearest) : "Add nominal, or from and to."));
  }
  return entries;
}

// The clearance sets a play, unless the study says that something else keeps it within ± so much.
void check_play_entry(const StudyDimension& entry) {
  const Settings& own = entry.settings;
  const bool lopsided = own.tolerance && (!own.tolerance->iso_class.empty() || own.tolerance->deviations.middle() != 0);
  if (!own.min_tolerance && !own.max_tolerance && !lopsided) return;
  throw entry.origin.error(
      lopsided            ? "tolerance"
      : own.max_tolerance ? "max_tolerance"
                          : "min_tolerance",
      fmt::format("{} is a play, which runs both ways and is not allocated. Give it a tolerance such as ±0.05, or put "
                  "limits on its two diameters.",
                  entry.name));
}

// What holds where the study gives neither a tolerance nor bounds; nothing if the dimension is to be allocated.
std::optional<Claim> usual_claim(const Contributor& own, const Stackups& stackups) {
  const StackupDimension& dimension = own.dimension;
  std::optional<UsualTolerance> usual;
  if (dimension.placement) {
    const PartDimension& found = dimension.placement->dimension;
    if (found.tolerance) return Claim{ToleranceSource::study, {-*found.tolerance, *found.tolerance}};
    const std::vector<PartRole>& roles = stackups.roles.parts;
    const bool is_fixed =
        std::ranges::any_of(own.parts, [](const StudyPart* part) { return part->settings.tolerance.has_value(); });
    usual = usual_tolerance(stackups.model->assembly(), found.part < roles.size() ? roles[found.part] : PartRole(),
                            found, own.process);
    if (!usual && found.is_zone() && is_fixed) usual = usual_zone(found);  // nobody here machines such a part
  } else if (own.process != Process::machined) {
    usual = process_tolerance(own.process, dimension.size, false);
  } else if (!own.parts.empty() && own.parts.back()->role.value_or(Role::made) != Role::made) {
    usual = catalogue_tolerance(dimension.size);
  }
  if (!usual) return std::nullopt;
  const Deviations mm = usual->deviations;
  return Claim{
      ToleranceSource::usual, {mm.lower / dimension.millimetres, mm.upper / dimension.millimetres}, {}, {}, true,
      usual->source};
}

// A later word overrides an earlier one. A bound on a dimension of a bought part sets it free again.
Contributor stated_by(const Study& study, const Stackups& stackups, const StackupDimension& dimension,
                      const StudyDimension* entry, const std::vector<PartScope>& scopes, const CostModel& costs,
                      bool optional) {
  Contributor own{.dimension = dimension,
                  .material = material_of(study.material, study, costs, study.origin, false),
                  .entry = entry};
  if (dimension.placement) {
    own.area = dimension.placement->dimension.area;
    own.feature = dimension.placement->dimension.feature_class;
  }
  if (dimension.is_play()) own.distribution = Distribution::uniform;
  Origin fixed_at;  // the line that gives `own.stated`
  bool assumed = false;
  const std::optional<FixedTolerance> no_tolerance;
  const auto apply = [&](const Settings& settings, const std::optional<FixedTolerance>& tolerance, const Origin& origin,
                         std::string_view key, bool by_rule) {
    if (!settings.material.empty())
      own.material = material_of(settings.material, study, costs, origin, tolerance || own.has_recorded_cost());
    own.own_material = own.own_material || !settings.material.empty();
    if (settings.expansion || !settings.material.empty()) own.expansion = settings.expansion;
    own.cpk = settings.cpk.value_or(own.cpk);
    own.distribution = settings.distribution.value_or(own.distribution);
    if (settings.release) own.release = settings.release;
    if (tolerance && (!optional || suits(tolerance->iso_class, own))) {
      own.stated = &*tolerance;
      own.least = own.most = std::nullopt;
      fixed_at = {origin.at(key)};
      assumed = by_rule;
    } else if (settings.min_tolerance || settings.max_tolerance) {
      own.stated = nullptr;
      if (settings.min_tolerance) own.least = settings.min_tolerance;
      if (settings.max_tolerance) own.most = settings.max_tolerance;
      check_bounds({.min_tolerance = own.least, .max_tolerance = own.most}, origin);
    }
  };
  for (const PartScope& scope : scopes) {
    if (!scope.covers(dimension)) continue;
    const StudyPart& part = *own.parts.emplace_back(scope.part);
    own.process = part.process.value_or(own.process);
    const bool by_diameter = dimension.typed_kind() == DimensionKind::diameter && part.diameter_tolerance;
    Settings settings = part.settings;
    if (dimension.is_zone())
      settings.min_tolerance = settings.max_tolerance = std::nullopt;  // a part's are of its sizes
    apply(settings,
          dimension.is_zone() ? no_tolerance
          : by_diameter       ? part.diameter_tolerance
                              : part.settings.tolerance,
          part.origin, by_diameter ? "diameter_tolerance" : "tolerance", part.assumed);
  }
  if (entry != nullptr) {
    if (dimension.is_play()) check_play_entry(*entry);
    own.area = entry->area.value_or(own.area);
    if (entry->feature) own.feature = entry->feature;
    apply(entry->settings, entry->settings.tolerance, entry->origin, "tolerance", false);
  }
  if (own.stated != nullptr) {
    own.given = {ToleranceSource::study, deviations_of(*own.stated, own, fixed_at), own.stated->iso_class, {}, assumed};
  } else if (!own.least && !own.most) {
    own.given = usual_claim(own, stackups);
  }
  own.costless = own.given || dimension.is_play();
  if (dimension.is_zone() && !own.given && !own.most && !dimension.placement->dimension.zone.of_pattern) {
    // A zone that hardly acts is no looser than it would be without a frame.
    const double general = usual_zone(dimension.placement->dimension).deviations.upper / dimension.millimetres;
    own.most = std::max(general, own.least.value_or(0));
  }
  return own;
}

}  // namespace

CostModel cost_model_of(const Study& study) {
  if (!study.cost_model_text.empty()) return parse_cost_model(study.cost_model_text, study.cost_model.string());
  return study.cost_model.empty() ? CostModel() : read_cost_model(study.locate(study.cost_model));
}

std::vector<Contributor> apply_study(const Study& study, const Stackups& stackups, const CostModel& costs,
                                     const std::vector<StackupDimension>& dimensions,
                                     const std::vector<bool>& optional) {
  const std::vector<const StudyDimension*> entries = entries_of(study, stackups.roles, dimensions);
  const std::vector<PartScope> scopes = part_scopes(study, stackups.model, costs, dimensions);
  std::vector<Contributor> contributors;
  contributors.reserve(dimensions.size());
  for (std::size_t i = 0; i < dimensions.size(); ++i)
    contributors.push_back(
        stated_by(study, stackups, dimensions[i], entries[i], scopes, costs, optional[i] && entries[i] == nullptr));
  return contributors;
}

}  // namespace tolsmith
