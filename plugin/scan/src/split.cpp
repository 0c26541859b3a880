// What `tolsmith split` writes. Its keys are kept for good; docs/freecad.md describes them.
#include "tolsmith/scan/split.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "tolsmith/geometry/roles.hpp"
#include "tolsmith/geometry/split.hpp"

namespace tolsmith {

std::vector<OutputFile> split_files(const Model& model) {
  const Assembly& assembly = model.assembly();
  const Roles roles = assign_roles(assembly);
  std::vector<OutputFile> files;
  nlohmann::ordered_json json{{"format", 1}};
  for (SplitPart& part : split_parts(model)) {
    const PartRole& role = roles.parts[files.size()];
    files.push_back({fmt::format("part-{}.brep", files.size() + 1), std::move(part.brep)});
    json["parts"].push_back({{"name", role.name},
                             {"role", name_in(role_names, role.role)},
                             {"evidence", role.evidence},
                             {"assumed", role.assumed},
                             {"file", files.back().name}});
    if (part.colour) json["parts"].back()["colour"] = *part.colour;
  }
  for (const Group& group : assembly.groups) {
    json["groups"].emplace_back()["name"] = group.name;
    if (group.parent) json["groups"].back()["parent"] = *group.parent;
  }
  for (const Instance& instance : assembly.instances) {
    json["instances"].push_back({{"name", instance.name}, {"part", instance.part}, {"group", instance.group}});
    const Pose& pose = instance.pose;
    for (const auto& [key, v] : {std::pair("x", pose.x), {"y", pose.y}, {"z", pose.z}, {"origin", pose.origin}})
      json["instances"].back()[key] = std::array{v.x, v.y, v.z};
  }
  json["warnings"] = nlohmann::ordered_json::array();
  for (const Warning& warning : model.warnings())
    json["warnings"].push_back({{"code", warning.code}, {"message", warning.message}});
  files.push_back({"parts.json", json.dump(2, ' ', false, nlohmann::ordered_json::error_handler_t::replace) + '\n'});
  return files;
}

}  // namespace tolsmith
