#include "tolsmith/geometry/model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "contact/known_contacts.hpp"
#include "occt/transfer.hpp"
#include "parts/features.hpp"
#include "step/structure.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/geometry/shapes.hpp"

namespace tolsmith {
namespace {

// Exporters fill names that the designer never gave with such words.
std::string given_name(std::string name) {
  name.erase(name.find_last_not_of(' ') + 1);
  name.erase(0, name.find_first_not_of(' '));
  const bool serial = name.starts_with("NAUO") && name.find_first_not_of("0123456789", 4) == std::string::npos;
  return name == "NONE" || name == "UNKNOWN" || serial ? "" : name;
}

// Numbers the names that are used more than once or are `taken`, keeping clear of those that are there already.
void make_names_unique(const std::vector<std::string*>& names, std::string_view separator,
                       const std::set<std::string>& taken) {
  std::map<std::string, std::size_t> count, serial;
  for (const std::string& name : taken) count[name] = 1;
  for (const std::string* name : names) ++count[*name];
  for (std::string* name : names) {
    if (count[*name] == 1) continue;
    const std::string stem = *name;
    do {
      *name = fmt::format("{}{}{}", stem, separator, ++serial[stem]);
    } while (count.contains(*name));
  }
}

Box box_around(const std::vector<Face>& faces) {
  Box box;
  for (const Face& face : faces) box.add(face.box);
  return box;
}

// Some exporters write a product both as a solid and as its skin, which is no second part.
void drop_skins(Transfer& transfer, std::map<EntityId, SolidOwner>& owners) {
  const auto is_skin = [&](const TransferredSolid& shell) {
    return std::any_of(transfer.solids.begin(), transfer.solids.end(), [&](const TransferredSolid& solid) {
      if (solid.from_shell || owners[solid.entity].definition != owners[shell.entity].definition) return false;
      const Box a = box_around(solid.faces), b = box_around(shell.faces);
      return solid.faces.size() == shell.faces.size() && norm(a.low - b.low) + norm(a.high - b.high) < 0.02;
    });
  };
  for (std::size_t i = transfer.solids.size(); i-- > 0;) {
    if (!transfer.solids[i].from_shell || !is_skin(transfer.solids[i])) continue;
    transfer.solids.erase(transfer.solids.begin() + i);
    std::erase_if(transfer.uses, [&](const TransferredUse& use) { return use.placeholder == 0 && use.solid == i; });
    for (TransferredUse& use : transfer.uses) use.solid -= use.solid > i ? 1 : 0;
  }
}

// What a file places, in its own coordinates. The first group is the whole file.
struct Contents {
  std::vector<Instance> instances;
  std::vector<Group> groups;
};

// The product definitions of an occurrence: the assembly, and its component.
std::pair<EntityId, EntityId> ends_of(const StepFile& file, EntityId occurrence) {
  const StepValue use = file.entity(occurrence);
  const StepValue& relation = attributes_from(use, "PRODUCT_DEFINITION_RELATIONSHIP");
  return {relation[3].id, relation[4].id};
}

// A file's assembly tree, which gets a group for a placed product when something is first found in it.
class TreeBuilder {
 public:
  // `tops` are the product definitions that nothing places. Several of them share a root that has no name.
  TreeBuilder(const StepFile& file, const Transfer& transfer, const std::set<EntityId>& tops,
              std::vector<Group>& groups)
      : file_(file), occurrences_(transfer.occurrences), groups_(groups), placed_(occurrences_.size()) {
    if (tops.size() == 1) tops_[*tops.begin()] = 0;
    groups_.push_back({tops.size() == 1 ? name_of(*tops.begin()) : "", std::nullopt});
  }

  std::size_t group_of_top(EntityId definition) {
    const auto [top, fresh] = tops_.try_emplace(definition, groups_.size());
    if (fresh) groups_.push_back({name_of(definition), 0});
    return top->second;
  }

  std::size_t group_of(std::size_t occurrence) {
    if (const std::optional<std::size_t> known = placed_[occurrence]) return *known;
    const auto& [entity, parent] = occurrences_[occurrence];
    const std::size_t above = parent ? group_of(*parent) : group_of_top(ends_of(file_, entity).first);
    groups_.push_back({name_of(ends_of(file_, entity).second), above});
    return placed_[occurrence].emplace(groups_.size() - 1);
  }

 private:
  const std::string& name_of(EntityId definition) {
    const auto [name, fresh] = names_.try_emplace(definition);
    if (fresh) name->second = given_name(product_name(file_, definition));
    return name->second;
  }

  const StepFile& file_;
  const std::vector<TransferredOccurrence>& occurrences_;
  std::vector<Group>& groups_;
  std::vector<std::optional<std::size_t>> placed_;  // by occurrence
  std::map<EntityId, std::size_t> tops_;
  std::map<EntityId, std::string> names_;
};

// Hangs another file's contents in the tree. Its root and the `group` that stands for it are one product.
void graft(const Contents& other, std::size_t group, const Pose& pose, const std::string& occurrence, Contents& into) {
  const std::size_t shift = into.groups.size() - 1;
  const auto moved = [&](std::size_t own) { return own == 0 ? group : own + shift; };
  if (into.groups[group].name.empty()) into.groups[group].name = other.groups.front().name;
  for (const Group& each : other.groups) {
    if (each.parent) into.groups.push_back({each.name, moved(*each.parent)});
  }
  for (Instance instance : other.instances) {
    instance.pose = pose * instance.pose;
    instance.group = moved(instance.group);
    if (instance.occurrence.empty()) instance.occurrence = occurrence;
    into.instances.push_back(std::move(instance));
  }
}

class ModelReader {
 public:
  explicit ModelReader(const ReadOptions& options) : options_(options) {}

  Model read(const std::filesystem::path& path) {
    const Contents& contents = contents_of(path);
    assembly_.instances = contents.instances;
    assembly_.groups = contents.groups;
    if (assembly_.instances.empty()) refuse_without_solids(*files_.front());
    name_everything();
    return {std::move(assembly_), files_, std::make_shared<const Shapes>(Shapes::of(std::move(solids_))),
            std::move(warnings_)};
  }

 private:
  [[noreturn]] static void refuse_without_solids(const StepFile& file) {
    const bool tessellated = !file.of_type("TESSELLATED_SHAPE_REPRESENTATION").empty();
    throw Error(Fault::input, "no-solids",
                fmt::format("{}. Export the model as exact solids (B-rep).",
                            tessellated ? "the model is tessellated only, and a mesh has no faces to measure"
                                        : "the model holds no solid to measure"))
        .at(file.path().string());
  }

  // A file is read once, however often it is referred to.
  const Contents& contents_of(const std::filesystem::path& path) {
    std::error_code ignored;
    const std::filesystem::path key = std::filesystem::weakly_canonical(path, ignored);
    if (const auto done = by_file_.find(key); done != by_file_.end()) return done->second;
    if (!open_.insert(key).second || open_.size() > StepLimits::assembly_depth) {
      throw Error(Fault::input, "bad-step",
                  fmt::format("the assembly contains itself through its external references, or they nest deeper "
                              "than {}. Export it as one file.",
                              StepLimits::assembly_depth))
          .at(path.string());
    }
    const std::shared_ptr<const StepFile> file = read_step_file(path);
    check_structure(*file);
    files_.push_back(file);
    Transfer transfer = transfer_geometry(*file, files_.size() == 1 ? options_ : ReadOptions{options_.healing});
    const std::size_t first_part = assembly_.parts.size();
    add_parts(*file, transfer);
    Contents contents = place(*file, transfer, first_part);
    open_.erase(key);
    return by_file_[key] = std::move(contents);
  }

  void add_parts(const StepFile& file, Transfer& transfer) {
    std::map<EntityId, SolidOwner> owners = body_owners(file);
    drop_skins(transfer, owners);
    // By product definition, and whether they are shells: a solid's name does not depend on the shells beside it.
    std::map<std::pair<EntityId, bool>, std::size_t> bodies, serial;
    for (const TransferredSolid& solid : transfer.solids) ++bodies[{owners[solid.entity].definition, solid.from_shell}];
    for (TransferredSolid& solid : transfer.solids) {
      const SolidOwner& owner = owners[solid.entity];
      Part part{.product = given_name(product_name(file, owner.definition)),
                .body = given_name(file.decode(file.entity(solid.entity)[0])),
                .faces = std::move(solid.faces),
                .file = files_.size() - 1,
                .entity = solid.entity};
      if (part.product.empty()) part.product = "Part";  // not the file's name, which annotating changes
      part.name = part.product;
      const std::size_t number = ++serial[{owner.definition, solid.from_shell}];
      if (bodies[{owner.definition, false}] + (solid.from_shell ? bodies[{owner.definition, true}] : 0) > 1) {
        part.name +=
            "/" + (part.body.empty() ? fmt::format("{} {}", solid.from_shell ? "shell" : "body", number) : part.body);
      }
      check_unit(file, owner, part);
      build_features(part);
      assembly_.parts.push_back(std::move(part));
      solids_.push_back(solid.shape);
      from_shell_.push_back(solid.from_shell);
      definitions_.push_back(owner.definition);
    }
    for (const TransferredSolid& solid : transfer.solids) owners.erase(solid.entity);
    for (const EntityId id : file.of_type("SHELL_BASED_SURFACE_MODEL")) owners.erase(id);
    warn_of_omissions(file, owners, transfer.surface_bodies);
  }

  // Open CASCADE takes a unit that it cannot read for millimetres, and says nothing.
  static void check_unit(const StepFile& file, const SolidOwner& owner, const Part& part) {
    if (owner.context == 0 || unit_size(file, length_unit_of(file, owner.context))) return;
    throw Error(Fault::input, "bad-step",
                fmt::format("the part {} has no readable length unit. Export the model again.", toml_string(part.name)))
        .at(file.path().string(), file.line_of(file.extent(owner.context).begin));
  }

  void warn_of_omissions(const StepFile& file, const std::map<EntityId, SolidOwner>& unread, std::size_t surfaces) {
    const std::string name = file.path().filename().string();
    for (const auto& [id, owner] : unread) {
      warnings_.push_back({"solid-left-out",
                           fmt::format("{}: solid #{} of {} is damaged or not placed, and is left out of every chain. "
                                       "Repair it and export the model again if a requirement depends on it.",
                                       name, id, toml_string(product_name(file, owner.definition)))});
    }
    for (const EntityId id : file.of_type("SOLID_REPLICA")) {
      warnings_.push_back({"solid-left-out",
                           fmt::format("{}: solid #{} is a replica of another, and is left out of every chain. Make it "
                                       "a part of its own and export the model again if a requirement depends on it.",
                                       name, id)});
    }
    if (surfaces > 0) {
      warnings_.push_back(
          {"surface-bodies", fmt::format("{}: {} surface bodies bound no solid, and are left out. Close "
                                         "them into solids if a requirement depends on them.",
                                         name, surfaces)});
    }
    const auto guessed = [&](const Part& part) {
      return part.file + 1 == files_.size() &&
             std::any_of(part.name.begin(), part.name.end(), [](unsigned char c) { return c >= 0x80; });
    };
    if (!file.code_page().empty() && std::any_of(assembly_.parts.begin(), assembly_.parts.end(), guessed)) {
      warnings_.push_back({"names-encoding", fmt::format("{}: names are raw bytes of no stated encoding, and were read "
                                                         "as {}. If they look wrong, export them as Unicode.",
                                                         name, file.code_page())});
    }
  }

  // The files that hold the products with no shape here, by product definition.
  std::map<EntityId, std::filesystem::path> files_elsewhere(const StepFile& file,
                                                            const std::vector<TransferredUse>& uses) {
    std::set<EntityId> placeholders;
    for (const TransferredUse& use : uses) placeholders.insert(use.placeholder);
    placeholders.erase(0);
    std::map<EntityId, std::filesystem::path> elsewhere;
    for (const ExternalReference& reference : external_references(file, {placeholders.begin(), placeholders.end()})) {
      const std::optional<std::filesystem::path> path = locate(file, reference);
      if (!path) {
        throw Error(
            Fault::input, "bad-step",
            fmt::format("the part {} is in the file {}, which is missing. Put that file beside this one, "
                        "or export the assembly as one file.",
                        toml_string(product_name(file, reference.definition)), toml_string(reference.names.front())))
            .at(file.path().string());
      }
      elsewhere[reference.definition] = *path;
      placeholders.erase(reference.definition);
    }
    for (const EntityId empty : placeholders) {
      warnings_.push_back(
          {"empty-component", fmt::format("{}: the component {} has no shape, so no chain runs through it.",
                                          file.path().filename().string(), toml_string(product_name(file, empty)))});
    }
    return elsewhere;
  }

  Contents place(const StepFile& file, const Transfer& transfer, std::size_t first_part) {
    const std::map<EntityId, std::filesystem::path> elsewhere = files_elsewhere(file, transfer.uses);
    const auto product_of = [&](const TransferredUse& use) {
      return use.placeholder != 0 ? use.placeholder : definitions_[first_part + use.solid];
    };
    std::set<EntityId> tops;
    for (const auto& [entity, parent] : transfer.occurrences) {
      if (!parent) tops.insert(ends_of(file, entity).first);
    }
    for (const TransferredUse& use : transfer.uses) {
      if (!use.occurrence && (use.placeholder == 0 || elsewhere.contains(use.placeholder)))
        tops.insert(product_of(use));
    }
    Contents contents;
    TreeBuilder tree(file, transfer, tops, contents.groups);
    for (const TransferredUse& use : transfer.uses) {
      if (use.placeholder != 0 && !elsewhere.contains(use.placeholder)) continue;
      const EntityId entity = use.occurrence ? transfer.occurrences[*use.occurrence].entity : 0;
      const std::string occurrence = given_name(file.decode(file.entity(entity)[1]));
      const std::size_t group = use.occurrence ? tree.group_of(*use.occurrence) : tree.group_of_top(product_of(use));
      if (use.placeholder == 0) {
        contents.instances.push_back(
            {.occurrence = occurrence, .part = first_part + use.solid, .pose = use.pose, .group = group});
      } else {
        graft(contents_of(elsewhere.at(use.placeholder)), group, use.pose, occurrence, contents);
      }
      if (contents.instances.size() > StepLimits::instances) {
        throw Error(Fault::input, "bad-step",
                    fmt::format("the assembly is past the limit of {} instances. Export only the sub-assembly that "
                                "holds the requirement.",
                                StepLimits::instances))
            .at(file.path().string());
      }
    }
    return contents;
  }

  // Solids first, so that no shell changes what a name of theirs means.
  void name_everything() {
    std::set<std::string> taken;
    for (const bool shells : {false, true}) {
      std::vector<std::string*> parts, instances;
      for (std::size_t i = 0; i < assembly_.parts.size(); ++i) {
        if (from_shell_[i] == shells) parts.push_back(&assembly_.parts[i].name);
      }
      make_names_unique(parts, " #", taken);
      for (Instance& instance : assembly_.instances) {
        if (from_shell_[instance.part] != shells) continue;
        Part& part = assembly_.parts[instance.part];
        ++part.instance_count;
        instance.name = part.name;
        instances.push_back(&instance.name);
      }
      make_names_unique(instances, ":", taken);
      for (const Instance& instance : assembly_.instances) {
        const Part& part = assembly_.parts[instance.part];
        if (!from_shell_[instance.part])
          taken.insert({instance.name, instance.occurrence, part.name, part.product, part.body});
      }
    }
  }

  const ReadOptions& options_;
  Assembly assembly_;
  std::vector<std::shared_ptr<const StepFile>> files_;
  std::vector<std::shared_ptr<const LazySolid>> solids_;
  std::vector<bool> from_shell_;       // by part
  std::vector<EntityId> definitions_;  // by part
  std::vector<Warning> warnings_;
  std::map<std::filesystem::path, Contents> by_file_;
  std::set<std::filesystem::path> open_;
};

}  // namespace

Model::Model(Assembly assembly, std::vector<std::shared_ptr<const StepFile>> files,
             std::shared_ptr<const Shapes> shapes, std::vector<Warning> warnings)
    : assembly_(std::make_shared<const Assembly>(std::move(assembly))),
      files_(std::move(files)),
      shapes_(std::move(shapes)),
      warnings_(std::move(warnings)),
      known_contacts_(std::make_shared<KnownContacts>(assembly_)) {}

std::vector<std::filesystem::path> Model::paths() const {
  std::vector<std::filesystem::path> paths;
  paths.reserve(files_.size());
  for (const auto& file : files_) paths.push_back(file->path());
  return paths;
}

Model read_model(const std::filesystem::path& path) { return read_model(path, {}); }

Model read_model(const std::filesystem::path& path, const ReadOptions& options) {
  return ModelReader(options).read(path);
}

}  // namespace tolsmith
