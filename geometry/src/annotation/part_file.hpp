// Where one part's PMI is appended, and in what unit.
#pragma once

#include <map>
#include <set>
#include <string>

#include "step/structure.hpp"
#include "step/writer.hpp"
#include "tolsmith/geometry/drawing.hpp"

namespace tolsmith {

struct PartFile {
  // Throws Error "bad-step" if PMI could not refer to the part.
  PartFile(const StepFile& file, StepAppender& appender, const Part& own, const SolidOwner& solid_owner);

  std::string length(double mm) const;  // "LENGTH_MEASURE(0.5),#12"
  EntityId add_point(const Vec3& mm) const;
  EntityId add_placement(const std::string& name, const Vec3& origin, const Vec3& axis, const Vec3& reference) const;

  StepAppender& out;
  const Part& part;
  SolidOwner owner;
  EntityId unit = 0;
  double scale = 1;  // the part's units per mm
};

// For each callout, the entities that it shows: its dimension or tolerance, and the shape aspects of its features.
using Presented = std::vector<std::vector<EntityId>>;

// `callouts` are those of the part, with their datum symbols. `designers`: the model's own datums on it, by letter.
Presented add_semantic_pmi(const PartFile& file, const std::vector<Callout>& callouts,
                           const std::map<std::string, EntityId>& designers);

// With a draughting model, and a saved view that looks at the part from `view`.
void add_graphic_pmi(const PartFile& file, const std::vector<Callout>& callouts, const std::vector<DrawnCallout>& drawn,
                     const Presented& presented, const Pose& view);

}  // namespace tolsmith
