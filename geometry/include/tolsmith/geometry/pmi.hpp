// The semantic PMI that a model carries, read from its STEP entities and tied to its faces.
//
//   for (const PmiItem& item : read_pmi(model).items) show(item.part_name, item.kind, item.nominal, item.deviations);
//
// Lengths are in mm and angles in degrees, whatever the file's units. Reading never throws for the PMI's sake.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "tolsmith/core/iso286.hpp"
#include "tolsmith/geometry/model.hpp"

namespace tolsmith {

enum class PmiFamily { size, location, angle, geometric };

// The faces at one end of a dimension, under a geometric tolerance, or of a datum.
struct PmiFaces {
  std::vector<std::size_t> faces;  // indices in Part::faces, sorted
  bool by_edges = false;           // the file names edges; these are the faces that meet at them
};

struct PmiDatum {
  std::string label;      // "A", or "A-B" for a common datum
  PmiFaces features;      // of a common datum, those of both; empty for one that rests on targets
  bool modified = false;  // it has a modifier, such as maximum material
};

// A dimension or a geometric tolerance.
struct PmiItem {
  EntityId entity = 0;
  std::size_t file = 0;  // index in Model::files()
  PmiFamily family = PmiFamily::size;
  std::string kind;  // "diameter", "linear distance", "angle", "flatness", "position"...

  std::string part_name;
  std::optional<std::size_t> part;  // unset if its faces are not those of one part
  PmiFaces from, to;                // `to` is empty for a size and a geometric tolerance
  std::optional<Vec3> direction;    // of an oriented distance, in the part's coordinates

  std::optional<double> nominal;         // the middle of the limits, where only those are given
  std::optional<Deviations> deviations;  // from the nominal, in whichever form the file gives them
  std::string iso_class;                 // "G6"
  bool basic = false, reference = false;

  std::optional<double> zone;  // of a geometric tolerance
  bool round_zone = false;     // a diameter
  std::vector<PmiDatum> datums;
  std::vector<std::string> modifiers;  // "maximum material requirement", "projected zone"; a dimension's notes

  bool suggested = false;  // Tolsmith wrote it
  std::string problem;     // why its values cannot be relied on; empty if they can

  std::string name;       // of a geometric tolerance
  double projection = 0;  // the length of a projected zone
  PmiFaces projected_from;
};

// Entities that are, or may be, PMI, but are not understood.
struct UnreadPmi {
  std::string type;  // "DATUM_TARGET", or "graphic only: position"
  std::size_t count = 0;
};

struct Pmi {
  std::vector<PmiItem> items;  // by file, dimensions first, then by entity
  std::vector<UnreadPmi> unread;
};

Pmi read_pmi(const Model& model);

// The same of a file that has no solids, so that nothing is tied to faces.
Pmi read_pmi(const StepFile& file);

// A datum of the designer's, whether or not a tolerance refers to it. The bodies of one product each list all of its.
struct PartDatum {
  std::size_t part = 0;
  EntityId entity = 0;
  std::string label;
  std::vector<std::size_t> features;  // sorted; empty if it is not on whole faces of that part
};

std::vector<PartDatum> read_datums(const Model& model);

// "Ø20 +0.05/-0.1", "3.5 G6 (+0.012/+0.004)" or "Ø0.75 to A|B|C", with `unit` mm to a unit of length.
std::string value_text(const PmiItem& item, double unit = 1);

}  // namespace tolsmith
