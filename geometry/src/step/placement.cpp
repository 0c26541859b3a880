#include "step/placement.hpp"

#include <fmt/format.h>

#include "tolsmith/core/error.hpp"

namespace tolsmith {
namespace {

constexpr std::string_view operator_type = "CARTESIAN_TRANSFORMATION_OPERATOR_3D";

[[noreturn]] void refuse_placement(const StepFile& file, EntityId id, std::string_view why) {
  throw Error(Fault::input, "bad-step",
              fmt::format("placement #{} {}. Make what it places a part of its own, at its true size, and "
                          "export the model again.",
                          id, why))
      .at(file.path().string(), file.line_of(file.extent(id).begin));
}

// The numbers of a DIRECTION or a CARTESIAN_POINT.
Vec3 triple_or(const StepFile& file, const StepValue& reference, const Vec3& otherwise) {
  const StepValue entity = file.entity(reference);
  return entity ? Vec3{entity[1][0].number, entity[1][1].number, entity[1][2].number} : otherwise;
}

// Its attributes are three names, the x and y axes, the origin, the scale and the z axis. What it omits has the
// defaults of base_axis in ISO 10303-42.
bool operator_mirrors(const StepFile& file, EntityId id) {
  const StepValue entity = file.entity(id);
  if (entity[6] && std::abs(entity[6].number - 1) > 1e-9) {
    refuse_placement(file, id,
                     fmt::format("is scaled by {}, so the sizes in the assembly are not the part's", entity[6].number));
  }
  const Vec3 x = unit(triple_or(file, entity[3], {1, 0, 0})), y = unit(triple_or(file, entity[4], {0, 1, 0}));
  const Vec3 z = unit(triple_or(file, entity[7], {0, 0, 1}));
  const double handedness = dot(cross(x, y), z);
  // Without a z axis, Open CASCADE takes x × y, and the standard (0, 0, 1). A mirror that comes from a default axis is
  // as likely to be meant as a turn.
  const bool one_z = entity[7] || (std::abs(x.z) + std::abs(y.z) < 1e-9 && handedness > 1e-9);
  const bool clear = one_z && norm(cross(x, z)) > 1e-9 && (handedness > -1e-9 || (entity[3] && entity[4]));
  if (!clear) refuse_placement(file, id, "lacks an axis, so CAD systems differ on where it puts the component");
  return handedness < -1e-9;
}

bool is_frame(const StepFile& file, const StepValue& reference) {
  return static_cast<bool>(file.entity(reference).as("AXIS2_PLACEMENT_3D"));
}

bool is_home_frame(const StepFile& file, const StepValue& reference) {
  const StepValue frame = file.entity(reference);
  const Vec3 x{1, 0, 0}, z{0, 0, 1};
  return is_frame(file, reference) && norm(triple_or(file, frame[1], {})) < 1e-9 &&
         norm(unit(triple_or(file, frame[2], z)) - z) < 1e-9 && norm(unit(triple_or(file, frame[3], x)) - x) < 1e-9;
}

}  // namespace

bool relationship_mirrors(const StepFile& file, EntityId relationship) {
  const StepValue entity = file.entity(relationship);
  const StepValue& placed = entity.as("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION");
  const StepValue transformation = file.entity(placed[0]);
  if (transformation.text == operator_type) return operator_mirrors(file, placed[0].id);
  if (transformation && !(is_frame(file, transformation[2]) && is_frame(file, transformation[3]))) {
    refuse_placement(file, placed[0].id, "is neither an operator nor from one frame to another");
  }
  return false;
}

bool mapped_item_mirrors(const StepFile& file, EntityId item) {
  const StepValue entity = file.entity(item), map = file.entity(entity[1]);
  if (is_frame(file, map[0]) && is_frame(file, entity[2])) return false;
  // Open CASCADE applies an operator without regard to the map's origin.
  if (file.entity(entity[2]).text != operator_type || !is_home_frame(file, map[0])) {
    refuse_placement(file, item, "is neither an operator on the part's own frame nor from one frame to another");
  }
  return operator_mirrors(file, entity[2].id);
}

void check_replicas(const StepFile& file) {
  for (const char* type : {"CURVE_REPLICA", "SURFACE_REPLICA"}) {
    for (const EntityId id : file.of_type(type)) {
      const EntityId placement = file.entity(id)[2].id;
      if (file.entity(placement).text == operator_type && operator_mirrors(file, placement)) {
        refuse_placement(file, placement, "mirrors a single curve or surface");
      }
    }
  }
}

}  // namespace tolsmith
