// Open CASCADE's STEP reader, behind plain values.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "tolsmith/geometry/assembly.hpp"
#include "tolsmith/geometry/model.hpp"
#include "tolsmith/geometry/step_file.hpp"

namespace tolsmith {

class LazySolid;

struct TransferredSolid {
  EntityId entity = 0;
  std::vector<Face> faces;
  std::shared_ptr<const LazySolid> shape;
  bool from_shell = false;  // a watertight shell of a surface model, which is then the entity
};

// One placing of a product. A sub-assembly that is used twice places each of its components twice.
struct TransferredOccurrence {
  EntityId entity = 0;                // its NEXT_ASSEMBLY_USAGE_OCCURRENCE
  std::optional<std::size_t> parent;  // it comes earlier in Transfer::occurrences
};

// A solid, or a product that has no shape in this file, placed in the file's coordinates.
struct TransferredUse {
  std::size_t solid = 0;                  // index in Transfer::solids, unless it is a placeholder
  EntityId placeholder = 0;               // the PRODUCT_DEFINITION that has no shape
  std::optional<std::size_t> occurrence;  // the innermost; index in Transfer::occurrences
  Pose pose;
};

struct Transfer {
  std::vector<TransferredSolid> solids;
  std::vector<TransferredOccurrence> occurrences;
  std::vector<TransferredUse> uses;
  std::size_t surface_bodies = 0;  // shells and faces that bound no solid
};

// The file's geometry in mm, without its PMI. Throws Error "bad-step". Open CASCADE's global settings are as they were
// afterwards, and it prints nothing.
Transfer transfer_geometry(const StepFile& file, const ReadOptions& options);

}  // namespace tolsmith
