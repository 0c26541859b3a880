// A setting that takes no effect is named, so that nobody relies on it. It is no error, since stored studies have such.
#include <fmt/format.h>

#include <algorithm>

#include "resolve/settings.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/present/figures.hpp"

namespace tolsmith {
namespace {

class SettingsAccount {
 public:
  SettingsAccount(Table& table, const std::optional<Model>& model, bool has_pmi)
      : table_(table), model_(model), has_pmi_(has_pmi) {}

  void of_study(const Study& study) {
    unused(study.contact_tolerance && !model_, study.origin, "contact_tolerance", "there is no model");
    unused(study.release && !has_pmi_, study.origin, "release", no_pmi);
    unused(!study.expansions.empty() && !study.temperature, study.origin, "expansion", no_range);
    for (const auto& entry : study.temperature ? study.expansions : std::map<std::string, double>()) {
      const auto is_of_it = [&](const Contributor& own) { return same_material(own.material.name, entry.first); };
      unused(!same_material(entry.first, default_material) && std::ranges::none_of(table_.contributors, is_of_it),
             study.origin, "expansion", "no size in a chain is of " + entry.first);
    }
    const auto counts_zones = [&](const Requirement& each) { return !each.zones && study.counts_zones(each); };
    unused(study.zones && std::ranges::none_of(study.requirements, counts_zones), study.origin, "zones",
           "it is only for a distance or an angle on the model that has no `zones` of its own");
    for (const Requirement& requirement : study.requirements) {
      const Origin& origin = requirement.origin;
      unused(requirement.overhang && requirement.kind != RequirementKind::distance, origin, "overhang",
             "it is only for a distance");
      unused(requirement.cpk && requirement.stacking() == Stack::worst_case, origin, "cpk",
             "the stack is the worst case");
      const bool tilts = requirement.kind == RequirementKind::distance || requirement.kind == RequirementKind::angle;
      unused(requirement.zones && !tilts, origin, "zones", "it is only for a distance or an angle on the model");
      unused(requirement.stack != requirement.stacking() && origin.key_lines.contains("stack"), origin, "stack",
             "every fastener of a pattern must go in");
      unused(requirement.kind == RequirementKind::pattern &&
                 (requirement.tolerance || requirement.deviations || requirement.limits.max),
             origin, requirement.limits.max ? "max" : "tolerance", "a pattern only has to go together");
    }
    for (const StudyDimension& entry : study.dimensions) {
      const auto is_its = [&](const Contributor& own) { return own.entry == &entry; };
      unused(!entry.nominal && !entry.from && table_.indirect.empty() && !contains(table_.outside_entries, &entry) &&
                 std::ranges::none_of(table_.contributors, is_its),
             entry.origin, "name", "no chain has that dimension");
    }
    for (const Joint& joint : study.joints) {
      const auto takes_it = [&](const Contributor& own) {
        return own.dimension.placement && own.dimension.placement->dimension.tolerance == joint.tolerance;
      };
      unused(joint.tolerance && std::ranges::none_of(table_.contributors, takes_it), {joint.where}, "tolerance",
             "no chain has a setting here");
      unused(joint.from.surface || joint.to.surface, {joint.where}, "surface", "a joint is between whole faces");
      unused(joint.to.contact && !joint.from.contact, {joint.where}, "contact", "only `from` can name a contact");
    }
  }

  void of_part(const StudyPart& part) {
    std::vector<std::string> fixed;
    bool used = false, made = false, diameter = false;
    for (const Contributor& each : table_.contributors) {
      if (!contains(each.parts, &part)) continue;
      used = true;
      made = made || !each.bought();
      diameter = diameter || (part.diameter_tolerance && each.stated == &*part.diameter_tolerance);
      if (part.settings.tolerance && each.stated == &*part.settings.tolerance) fixed.push_back(each.dimension.id);
    }
    const bool only_says_what_it_is = to_toml(part) == to_toml(StudyPart{.name = part.name, .role = part.role});
    if (!used && part.role && only_says_what_it_is) return;  // which may be just why no chain runs through it
    if (!used && contains(table_.outside_parts, &part)) return;
    if (!used) {
      return table_.warnings.push_back(
          {"unused-part", fmt::format("{}: no chain uses a dimension of \"{}\", so its settings have no effect.",
                                      part.origin.at(), part.name)});
    }
    if (fixed.size() > 1) {
      table_.assumptions.push_back(fmt::format(
          "The one tolerance given for {} is applied to each of {}. A [[dimension]] with that name sets one apart.",
          part.name, some_of(fixed)));
    }
    const Origin& origin = part.origin;
    const bool fixes = part.settings.tolerance || part.diameter_tolerance;
    unused(part.assumed && !fixes, origin, "assumed", "the part has no tolerance");
    unused(part.batch && !is_repeated(part), origin, "batch", "no chain runs through the part twice");
    if (part.assumed) return;  // a scan proposes both kinds of tolerance, whichever comes to be needed
    unused(part.settings.tolerance && fixed.empty(), origin, "tolerance", "each of the part's dimensions has its own");
    unused(part.diameter_tolerance && !diameter, origin, "diameter_tolerance", "no diameter in a chain takes it");
    of_settings(part.settings, origin, made, has_pmi_);
  }

  void of_dimension(const Contributor& own) {
    const StudyDimension& entry = *own.entry;
    const bool measured = own.dimension.placement.has_value();
    unused(measured && !entry.part.empty() && entry.part != own.dimension.part, entry.origin, "part",
           "the model says which part this is on");
    unused(entry.geometric_share && own.bought() && !entry.geometric, entry.origin, "geometric_share",
           "the tolerance is fixed, and no geometric form is asked for");
    unused(own.dimension.is_zone() && entry.geometric, entry.origin, "geometric", "this is a zone already");
    unused(own.dimension.is_play() && (entry.area || entry.feature), entry.origin, entry.area ? "area" : "feature",
           "a play has no cost");
    for (const std::optional<Pick>& pick : {entry.from, entry.to}) {
      unused(pick && pick->surface && !own.dimension.placement->dimension.to_crown, entry.origin, "surface",
             "a dimension runs to a round face's axis or centre");
      unused(pick && pick->contact, entry.origin, "contact", "a dimension is between faces");
    }
    unused(entry.settings.cpk && own.distribution != Distribution::normal, entry.origin, "cpk",
           "the distribution is not normal");
    of_settings(entry.settings, entry.origin, !own.bought(), has_pmi_ && measured);
  }

 private:
  static constexpr const char* no_range = "no temperature range is given";
  static constexpr const char* no_pmi = "the designer's PMI sets nothing here";

  void of_settings(const Settings& settings, const Origin& origin, bool made, bool drawn) {
    constexpr const char* fixed = "the tolerance is fixed or assumed, and so neither allocated nor costed";
    const Study& study = *table_.study;
    unused(!made && !settings.material.empty() && !study.temperature && !study.from_table, origin, "material", fixed);
    unused(settings.expansion && !study.temperature, origin, "expansion", no_range);
    unused(!made && settings.min_tolerance, origin, "min_tolerance", fixed);
    unused(!made && settings.max_tolerance, origin, "max_tolerance", fixed);
    unused(settings.release.value_or(false) && !(made && drawn), origin, "release", made ? no_pmi : fixed);
  }

  bool is_repeated(const StudyPart& part) const {
    if (!model_) return false;
    const std::vector<std::size_t> parts = find_parts(model_->assembly(), part.name, part.origin.at());
    const auto own = [&](std::size_t instance) { return contains(parts, model_->assembly().instances[instance].part); };
    return std::ranges::any_of(table_.requirements, [&](const ResolvedRequirement& each) {
      const std::optional<Route>& route = each.stackup.route;
      return route && std::ranges::count_if(route->instances, own) > 1;
    });
  }

  void unused(bool is_so, const Origin& origin, std::string_view key, std::string_view why) {
    if (!is_so) return;
    const Warning warning{"setting-unused",
                          fmt::format("{}: {} has no effect, since {}. Remove it.", origin.at(key), key, why)};
    if (table_.warnings.empty() || table_.warnings.back() != warning) table_.warnings.push_back(warning);
  }

  Table& table_;
  const std::optional<Model>& model_;
  bool has_pmi_;
};

}  // namespace

void account_for_settings(Table& table, const std::optional<Model>& model, bool has_pmi) {
  SettingsAccount account(table, model, has_pmi);
  account.of_study(*table.study);
  for (const StudyPart& part : table.study->parts) account.of_part(part);
  for (const Contributor& contributor : table.contributors) {
    if (contributor.entry != nullptr) account.of_dimension(contributor);
  }
}

}  // namespace tolsmith
