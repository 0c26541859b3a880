#include <fmt/format.h>

#include <set>

#include "resolve/settings.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/present/figures.hpp"

namespace tolsmith {

void state_roles(Table& table, const Stackups& stackups) {
  const Roles& roles = stackups.roles;
  table.parts = roles.parts;
  extend(table.parts, roles.groups);
  std::set<std::size_t> in_chains;
  for (const ResolvedRequirement& requirement : table.requirements) {
    if (!requirement.stackup.route) continue;
    for (const std::size_t instance : requirement.stackup.route->instances)
      in_chains.insert(stackups.model->assembly().instances[instance].part);
  }
  for (const Contributor& own : table.contributors) {
    if (own.dimension.placement) in_chains.insert(own.dimension.placement->dimension.part);
  }
  constexpr std::array<std::string_view, 5> nouns{"made", "bought", "a bearing", "a fastener", "soft"};
  std::vector<std::string> soft;
  for (std::size_t part = 0; part < roles.parts.size(); ++part) {
    const PartRole& own = roles.parts[part];
    if (!own.assumed || own.role == Role::made) continue;
    if (own.role == Role::soft) {
      soft.push_back(fmt::format("{} ({})", own.name, own.evidence));
    } else if (in_chains.contains(part)) {
      table.assumptions.push_back(
          fmt::format("{} is taken as {}: {}.", own.name, name_in(nouns, own.role), own.evidence));
    }
  }
  if (!soft.empty())
    table.assumptions.push_back(fmt::format("Taken as soft, and so as locating nothing: {}.", some_of(soft)));
}

}  // namespace tolsmith
