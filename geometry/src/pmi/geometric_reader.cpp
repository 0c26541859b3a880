#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "pmi/readers.hpp"
#include "pmi/suggestions.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith {
namespace {

constexpr std::array<std::string_view, 15> characteristics{
    "ANGULARITY", "CIRCULAR_RUNOUT", "COAXIALITY",      "CONCENTRICITY",    "CYLINDRICITY",
    "FLATNESS",   "LINE_PROFILE",    "PARALLELISM",     "PERPENDICULARITY", "POSITION",
    "ROUNDNESS",  "STRAIGHTNESS",    "SURFACE_PROFILE", "SYMMETRY",         "TOTAL_RUNOUT"};

// "SURFACE_PROFILE" as "surface profile".
std::string spoken(std::string_view name) {
  std::string text = lower_case(name);
  std::replace(text.begin(), text.end(), '_', ' ');
  return text;
}

class GeometricReader {
 public:
  GeometricReader(PmiEntities& entities, FaceTies& ties)
      : entities_(entities),
        file_(entities.file()),
        ties_(ties),
        zones_(file_, {"TOLERANCE_ZONE"}, 4),
        projections_(file_, {"PROJECTED_ZONE_DEFINITION"}, 0),
        other_zones_(file_, {"NON_UNIFORM_ZONE_DEFINITION"}, 0) {}

  std::vector<PmiItem> read() {
    for (const std::string_view name : characteristics) {
      for (const EntityId id : file_.of_type(fmt::format("{}_TOLERANCE", name))) {
        items_[id] = {.entity = id, .family = PmiFamily::geometric, .kind = spoken(name)};
      }
    }
    for (auto& entry : items_) read_tolerance(entry.second);
    for (const EntityId id : file_.of_type("GEOMETRIC_TOLERANCE_RELATIONSHIP")) read_composite(id);
    return mapped(items_, [](const auto& entry) { return entry.second; });
  }

 private:
  void read_tolerance(PmiItem& item) {
    const StepValue entity = entities_.take(item.entity);
    if (!entity) return note_problem(item, "its entity is malformed");
    const StepValue& own = attributes_from(entity, "GEOMETRIC_TOLERANCE");
    item.name = file_.decode(own[0]);
    item.suggested = file_.decode(own[1]) == own_mark;
    ties_.tie(item, own[3].id, 0);
    item.zone = entities_.measure(own[2].id, false);
    if (!(item.zone >= 0)) note_problem(item, "its zone has no readable number or unit, or is negative");
    const StepValue& frame = own[4] ? own[4] : entity.as("GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE")[0];
    read_frame(item, frame.references());
    for (const StepValue& record : entity.items) {
      if (entity.kind == StepValue::Kind::list) read_modifiers(item, record);
    }
    for (const EntityId zone : zones_.of(item.entity)) read_zone(item, zone);
    item.modifiers.erase(std::unique(item.modifiers.begin(), item.modifiers.end()), item.modifiers.end());
  }

  static void read_modifiers(PmiItem& item, const StepValue& record) {
    const std::string name = spoken(record.text);
    if (name == "geometric tolerance with modifiers") {
      for (const StepValue& modifier : record[0].items) item.modifiers.push_back(spoken(modifier.text));
    } else if (name == "modified geometric tolerance") {  // before AP242
      const std::string condition = spoken(record[0].text);
      if (condition == "regardless of feature size") return;
      item.modifiers.push_back(condition == "maximum material condition" ? "maximum material requirement" : condition);
    } else if (name == "geometric tolerance with defined unit") {
      item.modifiers.emplace_back("per unit length or area");
    } else if (name == "unequally disposed geometric tolerance") {
      item.modifiers.emplace_back("unequally disposed");
    } else if (name != "geometric tolerance" && name != "geometric tolerance with datum reference" &&
               name != "geometric tolerance with defined area unit" && name != item.kind + " tolerance") {
      item.modifiers.push_back(name);
    }
  }

  void read_zone(PmiItem& item, EntityId zone) {
    const std::string form = entities_.word(entities_.take(entities_.take(zone)[5].id)[0]);
    item.round_zone = form == "cylindrical or circular" || form == "spherical" || form == "within a cylinder" ||
                      form == "within a circle" || form == "within a sphere";
    for (const EntityId id : projections_.of(zone)) {
      const std::optional<double> length = entities_.measure(entities_.take(id)[3].id, false);
      if (length != 0) item.modifiers.emplace_back("projected zone");
      item.projection = length.value_or(0);
      item.projected_from = ties_.aspect_faces(item, file_.entity(id)[2].id);
    }
    if (!other_zones_.of(zone).empty()) item.modifiers.emplace_back("non-uniform zone");
  }

  // A DATUM_SYSTEM, or before AP242 a set of DATUM_REFERENCEs with their precedence.
  void read_frame(PmiItem& item, std::vector<EntityId> references) {
    std::ranges::stable_sort(references, {}, [&](EntityId id) { return file_.entity(id)[0].number; });
    for (const EntityId id : references) {
      const StepValue reference = entities_.take(id);
      if (!reference.as("DATUM_SYSTEM")) {
        add_datum(item, reference[1], static_cast<bool>(reference[2]));
        continue;
      }
      const StepValue& constituents = reference.as("DATUM_SYSTEM")[reference.kind == StepValue::Kind::record ? 4 : 0];
      for (const EntityId each : constituents.references()) {
        const StepValue compartment = entities_.take(each);
        add_datum(item, compartment[4], !compartment[5].items.empty());
      }
    }
  }

  void add_datum(PmiItem& item, const StepValue& base, bool modified) {
    PmiDatum& datum = item.datums.emplace_back(PmiDatum{.modified = modified});
    std::set<std::size_t> faces;
    bool whole = true;
    for (EntityId id : base.references()) {
      StepValue entity = entities_.take(id);
      if (entity.as("DATUM_REFERENCE_ELEMENT")) {
        datum.modified = datum.modified || !entity[5].items.empty();
        entity = file_.entity(id = entity[4].id);
      }
      const StepValue& own = entity.kind == StepValue::Kind::record ? entity[4] : entity.as("DATUM")[0];
      datum.label += (datum.label.empty() ? "" : "-") + file_.decode(own);
      const PmiFaces found = entity.as("DATUM") ? ties_.datum_faces(item, id) : PmiFaces();
      faces.insert(found.faces.begin(), found.faces.end());
      datum.features.by_edges = datum.features.by_edges || found.by_edges;
      whole = whole && !found.faces.empty();
    }
    if (whole) datum.features.faces.assign(faces.begin(), faces.end());
    if (!datum.label.empty()) return;
    datum.label = "?";
    note_problem(item, "one of its datums is missing or malformed");
  }

  // The lower segment refines the pattern, but does not locate it.
  void read_composite(EntityId id) {
    const StepValue link = file_.entity(id);
    if (entities_.word(link[0]) != "composite" || !items_.contains(link[2].id) || !items_.contains(link[3].id)) return;
    entities_.take(id);
    PmiItem &upper = items_.at(link[2].id), &lower = items_.at(link[3].id);
    (upper.zone < lower.zone ? upper : lower).modifiers.emplace_back("lower segment of a composite");
  }

  PmiEntities& entities_;
  const StepFile& file_;
  FaceTies& ties_;
  Referrers zones_, projections_, other_zones_;
  std::map<EntityId, PmiItem> items_;
};

}  // namespace

std::vector<PmiItem> read_geometric_tolerances(PmiEntities& entities, FaceTies& ties) {
  return GeometricReader(entities, ties).read();
}

}  // namespace tolsmith
