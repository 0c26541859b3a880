#include <fmt/format.h>
#include <sstream>

#include "pmi/readers.hpp"
#include "pmi/suggestions.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith {
namespace {

class PmiDimensionReader {
 public:
  PmiDimensionReader(PmiEntities& entities, FaceTies& ties)
      : entities_(entities),
        file_(entities.file()),
        ties_(ties),
        values_(file_, {"DIMENSIONAL_CHARACTERISTIC_REPRESENTATION"}, 0),
        tolerances_(file_, {"PLUS_MINUS_TOLERANCE"}, 1) {}

  std::vector<PmiItem> read() {
    const std::set<EntityId> sizes = entities_of(file_, {"DIMENSIONAL_SIZE", "DIMENSIONAL_SIZE_WITH_PATH",
                                                         "DIMENSIONAL_SIZE_WITH_DATUM_FEATURE", "ANGULAR_SIZE"});
    std::set<EntityId> all =
        entities_of(file_, {"DIMENSIONAL_LOCATION", "DIRECTED_DIMENSIONAL_LOCATION", "DIMENSIONAL_LOCATION_WITH_PATH",
                            "DIMENSIONAL_LOCATION_WITH_DATUM_FEATURE", "ANGULAR_LOCATION"});
    all.insert(sizes.begin(), sizes.end());
    const std::set<EntityId> ours = suggested_dimensions(file_);
    std::vector<PmiItem> items;
    for (const EntityId id : all) {
      PmiItem& item = items.emplace_back(PmiItem{.entity = id, .suggested = ours.contains(id)});
      read_ends(item, sizes.contains(id));
      const Stated stated = read_values(item);
      for (const EntityId tolerance : tolerances_.of(id)) read_tolerance(item, tolerance);
      settle(item, stated);
    }
    return items;
  }

 private:
  struct Stated {
    std::optional<double> lower, upper;  // limits
  };

  void read_ends(PmiItem& item, bool size) {
    const StepValue entity = entities_.take(item.entity);
    if (!entity) note_problem(item, "its entity is malformed");
    const StepValue& own = attributes_from(entity, size ? "DIMENSIONAL_SIZE" : "SHAPE_ASPECT_RELATIONSHIP");
    const std::size_t first = own.text.ends_with("_WITH_DATUM_FEATURE") ? 4 : 0;  // after a shape aspect's attributes
    item.family = size ? PmiFamily::size : PmiFamily::location;
    item.kind = entities_.word(own[size ? first + 1 : first]);
    if (item.kind.empty()) item.kind = size ? "size" : "linear distance";
    if (entity.as("ANGULAR_SIZE") || entity.as("ANGULAR_LOCATION")) {
      item.family = PmiFamily::angle;
      item.kind = "angle";
    }
    if (entity.as("DIMENSIONAL_SIZE_WITH_PATH") || entity.as("DIMENSIONAL_LOCATION_WITH_PATH")) {
      item.kind = size ? "curve length" : "curved distance";
    }
    ties_.tie(item, own[size ? first : first + 2].id, size ? 0 : own[first + 3].id);
  }

  std::optional<double> measure(PmiItem& item, EntityId id, std::string_view what) {
    const std::optional<double> value = entities_.measure(id, item.family == PmiFamily::angle);
    if (!value) note_problem(item, fmt::format("its {} (#{}) has no readable number or unit", what, id));
    return value;
  }

  Stated read_values(PmiItem& item) {
    Stated stated;
    if (values_.of(item.entity).size() > 1) note_problem(item, "it has more than one value");
    for (const EntityId link : values_.of(item.entity)) {
      const StepValue values = file_.entity(entities_.take(link)[1]);
      std::istringstream notes(item.suggested ? file_.decode(values[0]) : "");  // ours are its name
      for (std::string note; std::getline(notes >> std::ws, note, ';');) item.modifiers.push_back(note);
      for (const EntityId id : attributes_from(values, "REPRESENTATION")[1].references()) read_value(item, id, stated);
    }
    return stated;
  }

  void read_value(PmiItem& item, EntityId id, Stated& stated) {
    const StepValue value = file_.entity(id);
    const std::string name = entities_.word(attributes_from(value, "REPRESENTATION_ITEM")[0]);
    if (!value) {
      note_problem(item, fmt::format("its value #{} is missing or malformed", id));
    } else if (value.as("MEASURE_WITH_UNIT") || value.as("MEASURE_REPRESENTATION_ITEM")) {
      std::optional<double>& slot = name.starts_with("lower")   ? stated.lower
                                    : name.starts_with("upper") ? stated.upper
                                                                : item.nominal;
      if (!slot || name.starts_with("nominal")) slot = measure(item, id, "value");
      for (const EntityId qualifier : value.as("QUALIFIED_REPRESENTATION_ITEM").references()) {
        const std::string type = entities_.word(file_.entity(qualifier).as("TYPE_QUALIFIER")[0]);
        if (type == "maximum" || type == "minimum") note_problem(item, fmt::format("it gives only a {}", type));
      }
    } else if (value.as("AXIS2_PLACEMENT_3D")) {
      const StepValue x = file_.entity(value[3]);
      const Vec3 direction{x[1][0].number, x[1][1].number, x[1][2].number};
      if (norm(direction) > 0) item.direction = unit(direction);
    } else if (value.as("COMPOUND_REPRESENTATION_ITEM")) {
      for (const EntityId note : value.references()) read_note(item, file_.entity(note));
    } else {
      read_note(item, value);
    }
  }

  void read_note(PmiItem& item, const StepValue& note) const {
    if (!note.as("DESCRIPTIVE_REPRESENTATION_ITEM") || entities_.word(note[0]) != "dimensional note") return;
    const std::string text = entities_.word(note[1]);
    if (text == "theoretical" || text == "basic") {
      item.basic = true;
    } else if (text == "auxiliary" || text == "reference") {
      item.reference = true;
    } else {
      item.modifiers.push_back(file_.decode(note[1]));
    }
  }

  void read_tolerance(PmiItem& item, EntityId id) {
    const EntityId range = entities_.take(id)[0].id;
    const StepValue entity = file_.entity(range);
    if (entity.as("LIMITS_AND_FITS")) {
      item.iso_class = class_name(entities_.take(range));
    } else if (entity.as("TOLERANCE_VALUE")) {
      entities_.take(range);
      const std::optional<double> lower = measure(item, entity[0].id, "lower deviation");
      const std::optional<double> upper = measure(item, entity[1].id, "upper deviation");
      if (item.deviations) note_problem(item, "it has more than one tolerance");
      if (lower && upper) item.deviations = {*lower, *upper};
    } else {
      note_problem(item, fmt::format("its tolerance #{} is missing, malformed or of an unknown type", range));
    }
  }

  // Exporters write ('G6','hole','','') or ('G','hole','6',''), and some a shaft's letter in capitals.
  std::string class_name(const StepValue& fit) const {
    std::string name = file_.decode(fit[0]);
    if (name.find_first_of("0123456789") == std::string::npos) {
      const std::string grade = entities_.word(fit[2]);
      name += grade.substr(grade.starts_with("it") ? 2 : 0);
    }
    std::erase(name, ' ');
    const std::string zone = entities_.word(fit[1]);
    if (zone == "shaft") return lower_case(name);
    for (char& c : name) c = zone == "hole" && c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
    return name.empty() ? "?" : name;
  }

  static void settle(PmiItem& item, const Stated& stated) {
    if (stated.lower && stated.upper) {
      item.nominal = item.nominal.value_or((*stated.lower + *stated.upper) / 2);
      const auto from_nominal = [&](double limit) { return std::round((limit - *item.nominal) * 1e9) / 1e9 + 0.0; };
      if (!item.deviations) item.deviations = {from_nominal(*stated.lower), from_nominal(*stated.upper)};
    } else if (stated.lower || stated.upper) {
      note_problem(item, "it has only one of its two limits");
    }
    if (!item.nominal) return note_problem(item, "the file gives it no value");
    if (!item.iso_class.empty() && !item.deviations) {
      if (item.family != PmiFamily::angle) item.deviations = class_deviations(item.iso_class, *item.nominal);
      if (!item.deviations) note_problem(item, fmt::format("ISO 286 has no class {} at that size", item.iso_class));
    }
    if (item.deviations && !(item.deviations->lower < item.deviations->upper)) {
      note_problem(item, "its lower deviation is not below its upper one");
    }
  }

  PmiEntities& entities_;
  const StepFile& file_;
  FaceTies& ties_;
  Referrers values_, tolerances_;
};

}  // namespace

std::vector<PmiItem> read_pmi_dimensions(PmiEntities& entities, FaceTies& ties) {
  return PmiDimensionReader(entities, ties).read();
}

}  // namespace tolsmith
