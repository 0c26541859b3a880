#include "tolsmith/geometry/annotation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "annotation/part_file.hpp"
#include "pmi/suggestions.hpp"
#include "step/structure.hpp"
#include "step/writer.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/geometry/drawing.hpp"

namespace tolsmith {
namespace {

// References to a copy must still resolve, so it keeps its name, and its place below the assembly's folder.
std::vector<std::string> output_names(const Model& model) {
  namespace fs = std::filesystem;
  const auto whole = [](const fs::path& path) { return fs::absolute(path).lexically_normal(); };
  const std::vector<fs::path> paths = model.paths();
  std::vector<std::string> names{"annotated.step"};
  for (std::size_t i = 1; i < paths.size(); ++i) {
    const fs::path below = whole(paths[i]).lexically_relative(whole(paths[0]).parent_path());
    const std::string name = (below.empty() || *below.begin() == ".." ? paths[i].filename() : below).generic_string();
    if (std::find(names.begin(), names.end(), name) != names.end()) {
      throw Error(Fault::input, "bad-step",
                  "its annotated copy would have the same name as another file of the assembly. Rename "
                  "it, or export the assembly as one file.")
          .at(paths[i].string());
    }
    names.push_back(name);
  }
  return names;
}

}  // namespace

PartFile::PartFile(const StepFile& file, StepAppender& appender, const Part& own, const SolidOwner& solid_owner)
    : out(appender), part(own), owner(solid_owner), unit(length_unit_of(file, owner.context)) {
  const std::optional<double> size = unit_size(file, unit);
  const bool traceable = std::ranges::all_of(part.faces, [](const Face& f) { return f.entity != 0; });
  if (!size || owner.shape == 0 || !traceable) {
    throw Error(Fault::input, "bad-step",
                fmt::format("the part {} has no product, or faces that had to be rebuilt, so PMI has nothing to "
                            "refer to. Repair the solid and export the model again.",
                            toml_string(part.name)))
        .at(file.path().string());
  }
  scale = 1 / *size;
}

std::string PartFile::length(double mm) const {
  return fmt::format("LENGTH_MEASURE({}),#{}", step_real(mm * scale), unit);
}

EntityId PartFile::add_point(const Vec3& mm) const {
  return out.add(fmt::format("CARTESIAN_POINT('',{})", step_triple(scale * mm)));
}

EntityId PartFile::add_placement(const std::string& name, const Vec3& origin, const Vec3& axis,
                                 const Vec3& reference) const {
  const EntityId point = add_point(origin);
  const EntityId z = out.add(fmt::format("DIRECTION('',{})", step_triple(axis)));
  const EntityId x = out.add(fmt::format("DIRECTION('',{})", step_triple(reference)));
  return out.add(fmt::format("AXIS2_PLACEMENT_3D({},#{},#{},#{})", name, point, z, x));
}

std::vector<AnnotatedFile> annotate(const Model& model, const std::vector<Callout>& asked,
                                    const AnnotationOptions& options, const Attachments& attachments) {
  const Assembly& assembly = model.assembly();
  std::map<std::size_t, std::map<std::string, EntityId>> designers;  // their datums, by part
  for (const PartDatum& datum : read_datums(model)) designers[datum.part][datum.label] = datum.entity;
  std::vector<Callout> callouts = with_datum_symbols(assembly, asked);
  std::erase_if(callouts, [&](const Callout& each) {
    return !each.letter.empty() && designers[each.dimension.part].contains(each.letter);
  });
  std::vector<std::map<EntityId, SolidOwner>> owners;
  for (const auto& file : model.files()) owners.push_back(body_owners(*file));
  std::map<std::size_t, std::vector<std::size_t>> by_part;
  AnnotationOptions lettering = options;
  for (std::size_t i = 0; i < callouts.size(); ++i) {
    by_part[callouts[i].dimension.part].push_back(i);
    const Part& part = assembly.parts[callouts[i].dimension.part];
    const StepFile& file = *model.files()[part.file];
    const std::optional<double> unit = unit_size(file, length_unit_of(file, owners[part.file][part.entity].context));
    lettering.name_unit = lettering.name_unit || std::abs(unit.value_or(0) - options.text_unit) > 1e-6;
  }
  const std::vector<DrawnCallout> drawn = draw_callouts(assembly, callouts, lettering);

  const std::vector<std::string> names = output_names(model);
  std::vector<AnnotatedFile> files;
  for (std::size_t index = 0; index < names.size(); ++index) {
    std::optional<StepFile> cleared;
    if (std::optional<std::string> text = without_suggestions(*model.files()[index])) {
      cleared.emplace(model.files()[index]->path(), std::move(*text));
    }
    const StepFile& file = cleared ? *cleared : *model.files()[index];
    StepAppender out(file);
    for (const auto& [part, own] : by_part) {
      if (assembly.parts[part].file != index) continue;
      const PartFile target(file, out, assembly.parts[part], owners[index][assembly.parts[part].entity]);
      const std::vector<Callout> mine = mapped(own, [&](std::size_t i) { return callouts[i]; });
      add_graphic_pmi(target, mine, mapped(own, [&](std::size_t i) { return drawn[i]; }),
                      add_semantic_pmi(target, mine, designers[part]), saved_view(assembly, part));
    }
    if (index == 0) attach(file, attachments, out);
    files.push_back({names[index], out.text()});
  }
  return files;
}

}  // namespace tolsmith
