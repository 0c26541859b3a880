#include "tolsmith/geometry/roles.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "parts/boards.hpp"
#include "parts/body_role.hpp"
#include "parts/envelopes.hpp"
#include "parts/ring_bearings.hpp"
#include "parts/survey.hpp"

namespace tolsmith::recognition {
namespace {

// A unit's evidence, said of the unit itself or of something in it.
std::string evidence_from(const PartRole& unit, const std::string& name) {
  return unit.name == name ? "it " + unit.evidence
                           : fmt::format("it is part of \"{}\", which {}", unit.name, unit.evidence);
}

class RoleAssigner {
 public:
  RoleAssigner(const Assembly& assembly, const std::vector<GivenRole>& given)
      : assembly_(assembly), survey_(assembly), given_(given), word_(assembly.parts.size()) {
    roles_.unit_of.resize(assembly.instances.size());
  }

  Roles assign() {
    note_given_roles();
    judge_bodies();
    find_envelopes();
    form_given_units(Role::bought);
    // A switch or a resistor of several bodies is a unit only if no circuit board has taken it.
    form_named_units(false);
    form_bearings();
    form_given_units(Role::bearing);
    for (FoundUnit& board : find_boards(survey_, free_for(Role::bought), roles_.parts))
      add(std::move(board), Role::bought);
    form_named_units(true);
    give_bodies_their_units_role();
    apply_given_roles();
    judge_groups();
    return std::move(roles_);
  }

 private:
  std::size_t part_of(std::size_t instance) const { return assembly_.instances[instance].part; }
  const GivenRole* word_on(std::size_t instance) const { return word_[part_of(instance)]; }
  bool is_whole_model(std::size_t group) const { return survey_.contents[group].size() == assembly_.instances.size(); }

  // Whether an instance may yet join a unit of that role.
  bool is_free(std::size_t instance, Role role) const {
    return !roles_.unit_of[instance] && (word_on(instance) == nullptr || word_on(instance)->role == role);
  }

  std::vector<bool> free_for(Role role) const {
    std::vector<bool> free(assembly_.instances.size());
    for (std::size_t i = 0; i < free.size(); ++i) free[i] = is_free(i, role);
    return free;
  }

  // A product may have both bodies and components, and a role for it is for all of them.
  std::vector<std::size_t> parts_meant_by(const GivenRole& given) const {
    std::vector<std::size_t> parts = find_parts(assembly_, given.name, given.where);
    if (assembly_.parts[parts.front()].name == given.name) return parts;
    std::set<std::size_t> all(parts.begin(), parts.end());
    for (std::size_t group = 0; group < survey_.groups.size(); ++group) {
      if (survey_.groups[group].name != given.name) continue;
      for (const std::size_t body : survey_.contents[group]) all.insert(part_of(body));
    }
    return {all.begin(), all.end()};
  }

  void note_given_roles() {
    std::vector<std::size_t> breadth(word_.size());
    for (const GivenRole& given : given_) {
      const std::vector<std::size_t> parts = parts_meant_by(given);
      for (const std::size_t part : parts) {
        const bool own_name = assembly_.parts[part].name == given.name;
        if (word_[part] != nullptr && breadth[part] < (own_name ? 0 : parts.size())) continue;
        word_[part] = &given;
        breadth[part] = own_name ? 0 : parts.size();
      }
    }
  }

  // A body with no name of its own, in a product called "bearings" or "M3 screws", is judged by that name.
  void judge_bodies() {
    roles_.parts.resize(assembly_.parts.size());
    std::vector<std::optional<std::size_t>> product(assembly_.parts.size());
    for (const Instance& instance : assembly_.instances) product[instance.part] = instance.group;
    for (std::size_t i = 0; i < assembly_.parts.size(); ++i) {
      const NameReading* name = &survey_.names[i];
      const std::size_t group = product[i].value_or(0);
      const NameReading& shared = survey_.group_names[group];
      const Role role = role_of(shared.noun);
      const bool inherits =
          name->says_nothing() && role != Role::made && role != Role::bought && !is_whole_model(group);
      if (inherits) name = &shared;
      roles_.parts[i] = judge_body(assembly_.parts[i], survey_.forms[i], *name, inherits ? "its product" : "it");
    }
  }

  void find_envelopes() {
    for (std::size_t i = 0; i < assembly_.instances.size(); ++i) {
      PartRole& role = roles_.parts[part_of(i)];
      if (role.role != Role::made || !is_envelope(survey_, i)) continue;
      role = {role.name, Role::bought,
              "it is a solid round body with no holes for the screws that hold it, as a motor is drawn"};
    }
  }

  void add(FoundUnit found, Role role) {
    for (const std::size_t instance : found.unit.instances) roles_.unit_of[instance] = roles_.units.size();
    unit_roles_.push_back(
        {.name = found.unit.name, .role = role, .evidence = std::move(found.evidence), .bearing = found.bearing});
    roles_.units.push_back(std::move(found.unit));
  }

  void form_given_units(Role role) {
    std::map<std::string_view, const GivenRole*> by_name;
    for (const GivenRole& given : given_) {
      if (given.role == role) by_name[given.name] = &given;
    }
    for (std::size_t group = 0; group < survey_.groups.size(); ++group) {
      const auto given = by_name.find(survey_.groups[group].name);
      if (given == by_name.end()) continue;
      std::vector<std::size_t> bodies = survey_.contents[group];
      std::erase_if(bodies, [&](std::size_t body) { return word_on(body) == nullptr || !is_free(body, role); });
      for (std::vector<std::size_t>& cluster : survey_.clusters(bodies)) {
        // Rings side by side are bearings side by side.
        const bool apart = role == Role::bearing && std::all_of(cluster.begin(), cluster.end(), [&](std::size_t body) {
                             return survey_.form(body).is_ring();
                           });
        if (cluster.size() > 1 && !apart)
          add({{given->second->name, std::move(cluster)}, "is given its role by the study"}, role);
      }
    }
  }

  // Whether a sub-assembly is the thing that it is named as, and not that thing with what carries it.
  bool is_as_named(std::size_t group) const {
    const NameReading& name = survey_.group_names[group];
    if (is_whole_model(group) || survey_.contents[group].size() < 2) return false;
    if (name.noun == Noun::none) return name.catalogued;
    if (role_of(name.noun) != Role::bought || !name.sure) return false;
    if (name.catalogued && !name.assembly) return true;
    if (name.noun == Noun::machine) return false;
    bool namesake = false, made = false;
    for (const std::size_t body : survey_.contents[group]) {
      const std::size_t product = assembly_.instances[body].group;
      const NameReading& inner =
          survey_.name(body).says_nothing() && product != group ? survey_.group_names[product] : survey_.name(body);
      if (inner.noun == Noun::fitting && name.noun != Noun::board) return false;
      namesake = namesake || (inner.noun == name.noun && inner.sure);
      made = made || inner.is_made();
    }
    return name.noun == Noun::board || (name.assembly ? !namesake && !made && name.catalogued : !(namesake && made));
  }

  bool is_small_article(std::size_t group) const {
    const std::vector<std::size_t>& bodies = survey_.contents[group];
    return survey_.group_names[group].noun == Noun::article &&
           std::all_of(bodies.begin(), bodies.end(),
                       [&](std::size_t body) { return survey_.form(body).sizes[2] < 40 && !survey_.form(body).ball; });
  }

  // Outermost first, so that the bearings in a motor are part of the motor.
  void form_named_units(bool small_articles) {
    for (std::size_t group = 0; group < survey_.groups.size(); ++group) {
      if (!is_as_named(group) || is_small_article(group) != small_articles) continue;
      const NameReading& name = survey_.group_names[group];
      std::vector<std::size_t> bodies = survey_.contents[group];
      std::erase_if(bodies, [&](std::size_t body) {
        const bool fixing = survey_.name(body).noun == Noun::fitting ||
                            (roles_.parts[part_of(body)].role == Role::fastener && survey_.form(body).reach > 3.5);
        return !is_free(body, Role::bought) || (name.noun == Noun::board && fixing);
      });
      if (bodies.empty()) continue;
      const std::string evidence = name.noun == Noun::none ? "has a catalogue's number in its name" : named_as(name);
      for (std::vector<std::size_t>& cluster : survey_.clusters(bodies)) {
        PartRole& first = roles_.parts[part_of(cluster[0])];
        if (name.noun == Noun::none && first.role != Role::made) continue;
        if (name.noun == Noun::none && survey_.form(cluster[0]).is_ring()) continue;
        if (cluster.size() > 1) {
          add({{survey_.groups[group].name, std::move(cluster)}, evidence}, Role::bought);
        } else if (survey_.name(cluster[0]).says_nothing()) {
          first = judge_body(assembly_.part_of(cluster[0]), survey_.form(cluster[0]), name, "its product");
        }
      }
    }
  }

  void form_bearings() {
    std::vector<bool> declared(assembly_.instances.size());
    for (std::size_t i = 0; i < declared.size(); ++i) declared[i] = word_on(i) != nullptr;
    for (FoundUnit& bearing : find_ring_bearings(survey_, free_for(Role::bearing), declared))
      add(std::move(bearing), Role::bearing);
    for (std::size_t group = 0; group < survey_.groups.size(); ++group) {
      const NameReading& name = survey_.group_names[group];
      if (name.noun == Noun::bearing && name.sure && !name.assembly && survey_.contents[group].size() > 1)
        gather_bearing(group);
    }
  }

  // What is left in a product that is named as a bearing: a seal that stands proud, or a whole thrust bearing.
  void gather_bearing(std::size_t group) {
    std::vector<std::size_t> bodies = survey_.contents[group];
    std::erase_if(bodies, [&](std::size_t body) {
      return !roles_.unit_of[body] && (!is_free(body, Role::bearing) || survey_.name(body).is_made());
    });
    for (std::vector<std::size_t>& cluster : survey_.clusters(bodies)) {
      std::set<std::size_t> units;
      for (const std::size_t body : cluster) {
        if (const std::optional<std::size_t> unit = roles_.unit_of[body]) units.insert(*unit);
      }
      const bool rolling = std::count_if(cluster.begin(), cluster.end(), [&](std::size_t body) {
                             return survey_.form(body).is_turned() && !survey_.form(body).bore;
                           }) >= 4;
      if (units.empty() && rolling && word_on(cluster[0]) == nullptr) {
        add({{survey_.groups[group].name, std::move(cluster)},
             named_as(survey_.group_names[group]) + ", but has no nested rings"},
            Role::bought);
      } else if (units.size() == 1) {
        BoughtUnit& unit = roles_.units[*units.begin()];
        const Box room = survey_.boxes[unit.instances[0]].grown(0.1 * survey_.form(unit.instances[0]).reach);
        for (const std::size_t body : cluster) {
          if (roles_.unit_of[body] || !room.holds(survey_.boxes[body].low) || !room.holds(survey_.boxes[body].high))
            continue;
          roles_.unit_of[body] = *units.begin();
          unit.instances.push_back(body);
        }
      }
    }
  }

  // A screw that is used both in a motor and outside it stays a screw.
  void give_bodies_their_units_role() {
    std::vector<bool> loose(assembly_.parts.size()), done(assembly_.parts.size());
    for (std::size_t i = 0; i < assembly_.instances.size(); ++i) {
      if (!roles_.unit_of[i]) loose[part_of(i)] = true;
    }
    for (std::size_t u = 0; u < roles_.units.size(); ++u) {
      const PartRole& whole = unit_roles_[u];
      for (const std::size_t body : roles_.units[u].instances) {
        PartRole& role = roles_.parts[part_of(body)];
        if (done[part_of(body)] || (loose[part_of(body)] && role.role != Role::made)) continue;
        done[part_of(body)] = true;

        role = {.name = role.name,
                .role = whole.role,
                .evidence = evidence_from(whole, role.name),
                .bearing = whole.bearing};
      }
    }
  }

  void apply_given_roles() {
    for (std::size_t i = 0; i < word_.size(); ++i) {
      if (word_[i] == nullptr) continue;
      PartRole& role = roles_.parts[i];
      const Form& form = survey_.forms[i];
      if (role.role != word_[i]->role) role = {role.name, word_[i]->role};
      role.evidence = "the study says so";
      role.assumed = false;
      if (role.role == Role::bearing && !role.bearing && form.bore && form.outside) role.bearing = form.ring_size();
      if (role.role == Role::fastener && role.fastener == FastenerKind::other) {
        if (form.head) role.fastener = FastenerKind::screw;
        if (form.bore)
          role.fastener = form.is_ring() && form.length() < 0.3 * form.reach ? FastenerKind::washer : FastenerKind::nut;
      }
    }
  }

  PartRole role_of_group(std::size_t group) const {
    const std::string& name = survey_.groups[group].name;
    const std::vector<std::size_t>& bodies = survey_.contents[group];
    const auto given =
        std::find_if(given_.rbegin(), given_.rend(), [&](const GivenRole& each) { return each.name == name; });
    PartRole role{name, roles_.parts[part_of(bodies[0])].role};
    const std::optional<std::size_t> unit = roles_.unit_of[bodies[0]];
    if (unit &&
        std::all_of(bodies.begin(), bodies.end(), [&](std::size_t body) { return roles_.unit_of[body] == unit; })) {
      role = unit_roles_[*unit];
      role.evidence = evidence_from(role, name);
      role.name = name;
    } else {
      const auto any_is = [&](auto test) {
        return std::any_of(bodies.begin(), bodies.end(),
                           [&](std::size_t body) { return test(roles_.parts[part_of(body)].role); });
      };
      if (any_is([&](Role each) { return each != role.role; }))
        role.role = any_is([](Role each) { return each == Role::made; }) ? Role::made : Role::bought;
      role.evidence = role.role == Role::made ? "it holds made parts" : "none of its parts is made";
    }
    if (given != given_.rend())
      return {.name = name,
              .role = given->role,
              .evidence = "the study says so",
              .assumed = false,
              .bearing = role.bearing};
    return role;
  }

  // The root is the model, and no sub-assembly; nor is a product of one body.
  void judge_groups() {
    std::vector<bool> has_children(survey_.groups.size());
    for (const Group& group : survey_.groups) {
      if (group.parent) has_children[*group.parent] = true;
    }
    std::set<std::string_view> seen;
    for (std::size_t group = 1; group < survey_.groups.size(); ++group) {
      const std::string& name = survey_.groups[group].name;
      const bool several = survey_.contents[group].size() > (has_children[group] ? 0 : 1);
      if (several && !name.empty() && seen.insert(name).second) roles_.groups.push_back(role_of_group(group));
    }
  }

  const Assembly& assembly_;
  const Survey survey_;
  const std::vector<GivenRole>& given_;
  std::vector<const GivenRole*> word_;  // by part: the study's, if it has one
  Roles roles_;
  std::vector<PartRole> unit_roles_;  // by unit
};

}  // namespace
}  // namespace tolsmith::recognition

namespace tolsmith {

Roles assign_roles(const Assembly& assembly, const std::vector<GivenRole>& given) {
  return recognition::RoleAssigner(assembly, given).assign();
}

}  // namespace tolsmith
