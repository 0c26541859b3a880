#include "step/structure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <numbers>
#include <set>
#include <unordered_set>

#include "step/placement.hpp"
#include "tolsmith/core/error.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith {
namespace {

std::vector<EntityId> solids_of(const StepFile& file) {
  std::set<EntityId> solids = entities_of(file, {"MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP"});
  for (const EntityId id : file.of_type("SHELL_BASED_SURFACE_MODEL")) {
    for (const EntityId shell : file.entity(id).references()) {
      if (file.entity(shell).as("CLOSED_SHELL")) solids.insert(id);
    }
  }
  return {solids.begin(), solids.end()};
}

// PRODUCT_DEFINITION_SHAPE by representation. A part's solids are often in a second representation, tied to the first.
std::map<EntityId, EntityId> shapes_by_representation(const StepFile& file) {
  std::map<EntityId, EntityId> shapes;
  for (const EntityId id : file.of_type("SHAPE_DEFINITION_REPRESENTATION")) {
    const StepValue link = file.entity(id);
    if (file.entity(link[0]).as("PRODUCT_DEFINITION_SHAPE")) shapes.emplace(link[1].id, link[0].id);
  }
  for (const EntityId id : file.of_type("SHAPE_REPRESENTATION_RELATIONSHIP")) {
    const StepValue link = file.entity(id);
    if (link.kind != StepValue::Kind::record) continue;  // a complex one places a component
    for (const auto& [known, other] : {std::pair(link[2].id, link[3].id), std::pair(link[3].id, link[2].id)}) {
      if (shapes.contains(known)) shapes.emplace(other, shapes.at(known));
    }
  }
  return shapes;
}

std::map<EntityId, SolidOwner> owners_of(const StepFile& file, const std::vector<EntityId>& bodies) {
  std::map<EntityId, SolidOwner> owners;
  for (const EntityId body : bodies) owners[body] = {};
  const std::map<EntityId, EntityId> shapes = shapes_by_representation(file);
  for (const std::string& type : file.types()) {
    if (!type.ends_with("SHAPE_REPRESENTATION")) continue;
    for (const EntityId id : file.of_type(type)) {
      const StepValue entity = file.entity(id);
      const StepValue& representation = attributes_from(entity, "REPRESENTATION");
      const EntityId shape = shapes.contains(id) ? shapes.at(id) : 0;
      for (const EntityId item : representation[1].references()) {
        const auto owner = owners.find(item);
        if (owner == owners.end() || owner->second.shape != 0) continue;
        owner->second = {id, representation[2].id, shape, file.entity(shape)[2].id};
      }
    }
  }
  return owners;
}

std::optional<double> si_size(const StepValue& unit, std::size_t first) {
  static const std::map<std::string, double> prefixes{{"", 1},         {"KILO", 1e3},   {"DECI", 1e-1}, {"CENTI", 1e-2},
                                                      {"MILLI", 1e-3}, {"MICRO", 1e-6}, {"NANO", 1e-9}};
  const auto prefix = prefixes.find(unit[first].text);
  if (prefix == prefixes.end()) return std::nullopt;
  if (unit[first + 1].text == "METRE") return 1000 * prefix->second;
  if (unit[first + 1].text == "RADIAN") return 180 / std::numbers::pi * prefix->second;
  return std::nullopt;
}

[[noreturn]] void refuse_structure(const StepFile& file, EntityId at, const std::string& why) {
  throw Error(Fault::input, "bad-step", std::string(why)).at(file.path().string(), file.line_of(file.extent(at).begin));
}

// Counts what a tree of uses expands to, refusing cycles and trees past the limits.
class UseCounter {
 public:
  explicit UseCounter(const StepFile& file) : file_(file) {}

  void add_use(EntityId parent, EntityId child) { children_[parent].push_back(child); }
  void check() {
    for (const auto& entry : children_) expand(entry.first, 0);
  }

 private:
  struct Size {
    std::size_t leaves = 0, height = 0;
  };

  Size expand(EntityId node, std::size_t depth) {
    const auto uses = children_.find(node);
    if (uses == children_.end()) return {1, 0};
    const auto [known, fresh] = sizes_.try_emplace(node);
    if (!fresh && known->second.leaves == 0) {
      const std::string name = product_name(file_, node);
      refuse_structure(file_, node,
                       fmt::format("the assembly {} contains itself. Remove the circular use and export it again.",
                                   name.empty() ? fmt::format("#{}", node) : toml_string(name)));
    }
    if (!fresh) return known->second;
    Size size;
    for (const EntityId child : uses->second) {
      const Size below = depth < StepLimits::assembly_depth ? expand(child, depth + 1) : Size{1, depth};
      size = {size.leaves + below.leaves, std::max(size.height, below.height + 1)};
    }
    if (size.height > StepLimits::assembly_depth || size.leaves > StepLimits::instances) {
      refuse_structure(file_, node,
                       fmt::format("the assembly is past the limits of {} levels and {} instances. Export only the "
                                   "sub-assembly that holds the requirement.",
                                   StepLimits::assembly_depth, StepLimits::instances));
    }
    return known->second = size;
  }

  const StepFile& file_;
  std::map<EntityId, std::vector<EntityId>> children_;
  std::map<EntityId, Size> sizes_;  // no leaves yet: still being expanded
};

void check_uses(const StepFile& file) {
  UseCounter counter(file);
  for (const EntityId id : file.of_type("NEXT_ASSEMBLY_USAGE_OCCURRENCE")) {
    const StepValue use = file.entity(id);
    const StepValue& relation = attributes_from(use, "PRODUCT_DEFINITION_RELATIONSHIP");
    counter.add_use(relation[3].id, relation[4].id);
  }
  const std::set<EntityId> mapped = entities_of(file, {"MAPPED_ITEM"});
  for (const EntityId id : mapped) {
    const StepValue representation = file.entity(file.entity(file.entity(id)[1])[1]);
    for (const EntityId item : attributes_from(representation, "REPRESENTATION")[1].references()) {
      if (mapped.contains(item)) counter.add_use(id, item);
    }
  }
  counter.check();
}

// What the transfer does without. Exporters are often careless with these.
bool is_incidental(const StepValue& entity) {
  if (entity.text == "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION") return false;
  return entity.text == "PCURVE" || entity.text.starts_with("PRODUCT") || entity.text.ends_with("REPRESENTATION") ||
         entity.as("REPRESENTATION");
}

// The first of the sorted `suspects` that a solid or a placement needs, and the entity that refers to it. Only those
// matter: broken PMI must not cost the geometry.
std::optional<std::pair<EntityId, EntityId>> needed_by_geometry(const StepFile& file,
                                                                const std::vector<EntityId>& suspects) {
  if (std::ranges::all_of(suspects, [&](EntityId id) { return is_incidental(file.entity(id)); })) return std::nullopt;
  std::vector<std::pair<EntityId, EntityId>> pending;
  for (const EntityId id : solids_of(file)) pending.emplace_back(id, id);
  for (const char* type : {"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION", "NEXT_ASSEMBLY_USAGE_OCCURRENCE",
                           "CARTESIAN_TRANSFORMATION_OPERATOR_3D"}) {
    for (const EntityId id : file.of_type(type)) pending.emplace_back(id, id);
  }
  std::unordered_set<EntityId> seen;
  while (!pending.empty()) {
    const auto [id, user] = pending.back();
    pending.pop_back();
    if (!seen.insert(id).second) continue;
    const StepValue entity = file.entity(id);
    if (is_incidental(entity)) continue;
    if (std::ranges::binary_search(suspects, id)) return std::pair(id, user);
    for (const EntityId next : entity.references()) pending.emplace_back(next, id);
  }
  return std::nullopt;
}

// The files of managed documents, which a document reference reaches by way of a version of a product.
std::map<EntityId, std::vector<EntityId>> files_by_document(const StepFile& file) {
  std::map<EntityId, std::vector<EntityId>> by_version, files;
  for (const EntityId id : file.of_type("PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS")) {
    const StepValue definition = file.entity(id);
    by_version[definition[2].id] = by_version[id] = definition[4].references();
  }
  for (const EntityId id : file.of_type("DOCUMENT_PRODUCT_EQUIVALENCE")) {
    const StepValue equivalence = file.entity(id);
    files[equivalence[2].id] = by_version[equivalence[3].id];
  }
  return files;
}

std::vector<std::string> document_names(const StepFile& file, EntityId document) {
  std::vector<std::string> names;
  for (const EntityId id : file.of_type("APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT")) {
    const StepValue assignment = file.entity(id);
    if (!contains(assignment[3].references(), document)) continue;
    const std::string name = file.decode(assignment[0]), source = file.decode(file.entity(assignment[2])[0][0]);
    if (!name.empty() && !source.empty()) names.push_back(fmt::format("{}/{}", source, name));
    names.insert(names.begin(), name.empty() || name[0] == '#' ? source : name);
  }
  const StepValue entity = file.entity(document);
  for (const std::size_t attribute : {0, 1})
    names.push_back(file.decode(attributes_from(entity, "DOCUMENT")[attribute]));
  std::erase(names, "");
  return names;
}

}  // namespace

std::set<EntityId> entities_of(const StepFile& file, std::initializer_list<std::string_view> types) {
  std::set<EntityId> found;
  for (const std::string_view type : types) found.insert(file.of_type(type).begin(), file.of_type(type).end());
  return found;
}

const StepValue& attributes_from(const StepValue& entity, std::string_view supertype) {
  return entity.kind == StepValue::Kind::record ? entity : entity.as(supertype);
}

std::map<EntityId, SolidOwner> solid_owners(const StepFile& file) { return owners_of(file, solids_of(file)); }

std::map<EntityId, SolidOwner> body_owners(const StepFile& file) {
  std::vector<EntityId> bodies = solids_of(file);
  extend(bodies, file.of_type("SHELL_BASED_SURFACE_MODEL"));
  return owners_of(file, bodies);
}

std::string product_name(const StepFile& file, EntityId definition) {
  const StepValue product = file.entity(file.entity(file.entity(definition)[2])[2]);
  const std::string name = file.decode(product.as("PRODUCT")[1]);
  return name.find_first_not_of(' ') == std::string::npos ? file.decode(product.as("PRODUCT")[0]) : name;
}

std::optional<double> unit_size(const StepFile& file, EntityId unit) {
  double factor = 1;
  for (int step = 0; step < 8; ++step) {  // a unit may be defined by another, but not for ever
    const StepValue entity = file.entity(unit);
    if (const StepValue& si = entity.as("SI_UNIT")) {
      const std::optional<double> size = si_size(si, si.items.size() > 2 ? 1 : 0);
      return size && factor > 0 ? std::optional(factor * *size) : std::nullopt;
    }
    const StepValue conversion = file.entity(entity.as("CONVERSION_BASED_UNIT")[1]);
    const StepValue& amount = attributes_from(conversion, "MEASURE_WITH_UNIT");
    factor *= amount[0].kind == StepValue::Kind::record ? amount[0][0].number : amount[0].number;  // may be untyped
    unit = amount[1].id;
  }
  return std::nullopt;
}

EntityId length_unit_of(const StepFile& file, EntityId context) {
  for (const EntityId unit : file.entity(context).as("GLOBAL_UNIT_ASSIGNED_CONTEXT").references()) {
    if (file.entity(unit).as("LENGTH_UNIT")) return unit;
  }
  return 0;
}

std::vector<ExternalReference> external_references(const StepFile& file, const std::vector<EntityId>& placeholders) {
  std::map<EntityId, std::vector<EntityId>> documents;  // by product definition
  std::map<EntityId, std::vector<EntityId>> managed = files_by_document(file);
  for (const EntityId id : file.of_type("APPLIED_DOCUMENT_REFERENCE")) {
    const StepValue reference = file.entity(id);
    std::vector<EntityId> named = managed[reference[0].id];
    named.push_back(reference[0].id);
    for (const EntityId item : reference[2].references()) extend(documents[item], named);
  }
  std::vector<ExternalReference> references;
  for (const EntityId definition : placeholders) {
    std::vector<EntityId> own = file.entity(definition)[4].references();  // AP203 lists them on the definition
    own.insert(own.begin(), documents[definition].begin(), documents[definition].end());
    ExternalReference reference{.definition = definition};
    for (const EntityId document : own) {
      extend(reference.names, document_names(file, document));
    }
    // AP203's document has the file in its name, and a serial number for its id.
    std::stable_partition(reference.names.begin(), reference.names.end(),
                          [](const std::string& name) { return name.find('.') != std::string::npos; });
    if (!reference.names.empty()) references.push_back(std::move(reference));
  }
  return references;
}

std::optional<std::filesystem::path> locate(const StepFile& file, const ExternalReference& reference) {
  namespace fs = std::filesystem;
  const fs::path folder = file.path().has_parent_path() ? file.path().parent_path() : ".";
  std::error_code error;
  for (std::string name : reference.names) {
    std::ranges::replace(name, '\\', '/');
    const fs::path leaf = fs::path(name).filename();
    for (const fs::path& candidate : {folder / name, folder / leaf}) {
      if (fs::is_regular_file(candidate, error)) return candidate.lexically_normal();
    }
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
      if (lower_case(entry.path().filename().string()) == lower_case(leaf.string())) return entry.path();
    }
  }
  return std::nullopt;
}

void check_structure(const StepFile& file) {
  check_uses(file);
  check_replicas(file);
  if (const auto found = needed_by_geometry(file, file.missing())) {
    refuse_structure(
        file, found->second,
        fmt::format(
            "entity #{} of the geometry refers to #{}, which is not in the file. Export or copy the file again.",
            found->second, found->first));
  }
}

void check_malformed(const StepFile& file, std::vector<EntityId> malformed) {
  std::ranges::sort(malformed);
  const auto shape = std::ranges::find_if(
      malformed, [&](EntityId id) { return static_cast<bool>(file.entity(id).as("SHAPE_DEFINITION_REPRESENTATION")); });
  const auto found = needed_by_geometry(file, malformed);
  if (!found && shape == malformed.end()) return;
  const EntityId id = found ? found->first : *shape;
  if (id > static_cast<EntityId>(std::numeric_limits<int>::max())) {
    refuse_structure(file, id,
                     fmt::format("entity #{} has a number past the limit of {}. Export the file again.", id,
                                 std::numeric_limits<int>::max()));
  }
  refuse_structure(
      file, id,
      fmt::format("entity #{} of the geometry is damaged: it lacks a reference or a comma, or refers to the "
                  "wrong kind of entity. Export or copy the file again.",
                  id));
}

std::size_t solid_count(const StepFile& file) { return solids_of(file).size(); }

std::vector<std::filesystem::path> referenced_files(const StepFile& file) {
  auto shapeless = entities_of(file, {"PRODUCT_DEFINITION", "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS"});
  for (const auto& [solid, owner] : solid_owners(file)) shapeless.erase(owner.definition);
  std::vector<std::filesystem::path> paths;
  for (const ExternalReference& reference : external_references(file, {shapeless.begin(), shapeless.end()})) {
    if (const std::optional<std::filesystem::path> path = locate(file, reference)) paths.push_back(*path);
  }
  return paths;
}

}  // namespace tolsmith
