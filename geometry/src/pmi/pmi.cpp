#include "tolsmith/geometry/pmi.hpp"

#include "pmi/readers.hpp"
#include "pmi/spans.hpp"
#include "pmi/suggestions.hpp"
#include "step/structure.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith {
namespace {

Pmi read_pmi_files(const std::vector<const StepFile*>& files, const Assembly& assembly) {
  Pmi pmi;
  std::map<std::string, std::size_t> unread;
  for (std::size_t index = 0; index < files.size(); ++index) {
    PmiEntities entities(*files[index]);
    FaceTies ties(*files[index], assembly, index);
    for (const auto read : {read_pmi_dimensions, read_geometric_tolerances}) {
      for (PmiItem& item : read(entities, ties)) pmi.items.emplace_back(std::move(item)).file = index;
    }
    entities.count_unread(unread);
  }
  for (const auto& [type, count] : unread) pmi.unread.push_back({type, count});
  return pmi;
}

std::string frame_text(const PmiItem& item, const std::string& zone) {
  std::string text = (item.round_zone ? "Ø" : "") + zone;
  for (const PmiDatum& datum : item.datums) text += (&datum == item.datums.data() ? " to " : "|") + datum.label;
  return text;
}

}  // namespace

Pmi read_pmi(const Model& model) {
  return read_pmi_files(mapped(model.files(), [](const auto& file) { return file.get(); }), model.assembly());
}

Pmi read_pmi(const StepFile& file) { return read_pmi_files({&file}, {}); }

std::vector<PartDatum> read_datums(const Model& model) {
  const Assembly& assembly = model.assembly();
  std::vector<PartDatum> datums;
  for (std::size_t index = 0; index < model.files().size(); ++index) {
    const StepFile& file = *model.files()[index];
    if (file.of_type("DATUM").empty()) continue;
    FaceTies ties(file, assembly, index);
    const std::map<EntityId, SolidOwner> owners = body_owners(file);
    for (const EntityId id : file.of_type("DATUM")) {
      const StepValue datum = file.entity(id);
      const StepValue& aspect = attributes_from(datum, "SHAPE_ASPECT");
      const std::string label = file.decode(datum.kind == StepValue::Kind::record ? datum[4] : datum.as("DATUM")[0]);
      for (std::size_t part = 0; part < assembly.parts.size() && file.decode(aspect[1]) != own_mark; ++part) {
        const auto owner = owners.find(assembly.parts[part].entity);
        if (assembly.parts[part].file != index || owner == owners.end() || owner->second.shape != aspect[2].id)
          continue;
        const PmiFaces faces = ties.datum_faces({.part = part}, id);
        const std::set<std::size_t> features = features_of(assembly.parts[part], faces.by_edges ? PmiFaces() : faces);
        datums.push_back({part, id, label, {features.begin(), features.end()}});
      }
    }
  }
  return datums;
}

std::string value_text(const PmiItem& item, double unit) {
  const bool angle = item.family == PmiFamily::angle;
  const auto plain = [&](std::optional<double> value) {
    return value ? decimal(angle ? *value : *value / unit, unit == 1 ? 4 : 5) + (angle ? "°" : "") : "?";
  };
  if (item.family == PmiFamily::geometric) return frame_text(item, plain(item.zone));
  std::string text = item.kind.starts_with("spherical ") ? "S" : "";
  text += item.kind.ends_with("diameter") ? "Ø" : item.kind.ends_with("radius") ? "R" : "";
  text += plain(item.nominal);
  if (!item.iso_class.empty()) text += " " + item.iso_class;
  if (item.deviations) {
    const auto with_sign = [&](double value) { return (value > 0 ? "+" : "") + plain(value); };
    const auto [lower, upper] = *item.deviations;
    const std::string range = lower == -upper && upper > 0 ? "±" + plain(upper)  //
                                                           : with_sign(upper) + "/" + with_sign(lower);
    text += item.iso_class.empty() ? " " + range : " (" + range + ")";
  }
  return text + (item.basic ? " basic" : item.reference ? " reference" : "");
}

}  // namespace tolsmith
