// The slow stage of the pipeline: from a study and its model to dimensions, responses and sensitivities.
//
//   const Stackups stackups = measure_stackups(study, read_study_model(study));
//
// The answer stays good while the study changes only in tolerances, limits, bounds, materials, areas, stacks and
// costs. Faces, formulas, joints, nominals, units, `role`, `process`, `batch`, `zones` and `fastener` need it again,
// though not the model read again.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "tolsmith/core/differences.hpp"
#include "tolsmith/geometry/measurement.hpp"
#include "tolsmith/geometry/model.hpp"
#include "tolsmith/study/study.hpp"

namespace tolsmith {

// Where a dimension lies in the model.
struct Placement {
  PartDimension dimension;                        // in mm, in the part's coordinates
  std::vector<std::size_t> from_faces, to_faces;  // the part's face numbers, counted from 1
  std::size_t instance = 0;                       // the first instance of the part in a chain
  std::string instance_name;
  Vec3 start, end;  // on that instance, in the assembly's coordinates and the study's units
};

// A dimension, found in the model or typed in the study.
struct StackupDimension {
  std::string id;
  std::string part;         // may be empty for a typed dimension
  std::string kind;         // the name of typed_kind()
  std::string description;  // "faces 3 to 7"; empty for a typed dimension
  std::string unit;         // the name of typed_unit()
  double nominal = 0;       // in that unit
  double size = 0;          // X in mm: the nominal, an angle's leg, or the extent of a zone's features
  double millimetres = 1;   // of deviation, per unit
  std::optional<Placement> placement;
  std::string label;  // in a designer's words, such as "bore depth"; a name from the study stays as it is

  DimensionKind typed_kind() const { return named<DimensionKind>(dimension_kind_names, kind); }
  Unit typed_unit() const { return named<Unit>(unit_names, unit); }
  bool is_angle() const { return typed_unit() == Unit::degree; }
  bool is_play() const { return placement && placement->dimension.kind == DimensionKind::play; }
  bool is_zone() const { return placement && placement->dimension.is_zone(); }
  // The deviation, in mm, by which one unit of its tolerance is costed. A zone t is as dear as ±t/2.
  double costed_millimetres() const { return is_zone() ? millimetres / 2 : millimetres; }
  // A size of one part, and no play, setting or zone.
  bool is_size() const { return !placement || placement->dimension.is_size(); }
};

// The way that a requirement takes through the model.
struct Route {
  std::vector<std::size_t> instances;  // in order
  std::vector<std::string> instance_names;
  std::vector<std::string> contacts;  // a sentence each
  Vec3 from, to;                      // the measured points, in the assembly's coordinates and the study's units
  // Of a float, or where a part floats: where the value is least, and then where it is greatest. Each has its parts'
  // names beside it.
  std::vector<std::pair<Stop, std::vector<std::string>>> stops;
};

// A requirement as a function of dimensions, all in their own units.
struct Stackup {
  std::shared_ptr<const Response> response;
  std::vector<std::size_t> inputs;  // for each argument, its index in Stackups::dimensions; one may repeat
  std::vector<Derivative> slopes;   // for each argument
  double nominal = 0;
  std::string unit;
  std::optional<Route> route;
  std::vector<std::string> assumptions;
  std::vector<ChainFit> fits;  // into Stackups::dimensions

  // As in Chain, but `miss` is in the requirement's unit.
  std::vector<Stackup> rivals;
  Side side = Side::both;
  double miss = 0;
  std::vector<Fix> fixes;
  std::shared_ptr<const Neighbourhood> neighbourhood;
  std::vector<ChainZone> zones;
};

struct Stackups {
  std::optional<Model> model;
  std::vector<StackupDimension>
      dimensions;                     // also those of near rivals and neighbourhoods, which may need no tolerance
  std::vector<Stackup> requirements;  // one for each of the study's
  std::vector<Warning> warnings;
  Roles roles;  // of the model's parts
};

// The study's model, or nothing if it names none.
std::optional<Model> read_study_model(const Study& study);
std::optional<Model> read_study_model(const Study& study, const ReadOptions& options);

// The guesses, overruled by the study's word.
Roles roles_in(const Study& study, const Assembly& assembly);

// Throws what measure() throws, and Error "bad-study" or "sensitivity-mismatch".
Stackups measure_stackups(const Study& study, const std::optional<Model>& model);

}  // namespace tolsmith
