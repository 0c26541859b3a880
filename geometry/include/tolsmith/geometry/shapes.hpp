// The exact solids behind an assembly's plain values. Only Open CASCADE code needs to look inside.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "tolsmith/geometry/space.hpp"

class TopoDS_Shape;

namespace tolsmith {

class LazySolid;  // private to this library

class Shapes {
 public:
  // One healed solid for each part of the assembly.
  explicit Shapes(const std::vector<std::shared_ptr<const TopoDS_Shape>>& solids);
  static Shapes of(std::vector<std::shared_ptr<const LazySolid>> solids);

  // A part's solid, in mm and in its own coordinates. TopExp::MapShapes lists its faces in the order of Part::faces.
  // It is healed when it is first asked for, which may take long.
  const TopoDS_Shape& solid(std::size_t part) const;
  // The same for every part, on all cores.
  void heal_all() const;
  const LazySolid& source(std::size_t part) const { return *solids_[part]; }

  // A face of a part, put somewhere.
  struct PlacedFace {
    std::size_t part = 0, face = 0;
    Pose pose;
  };
  struct Touch {
    Vec3 point, normal;  // the normal points out of the first face
  };

  // The distance from a point to a trimmed face. Slow: for surfaces that have no analytic form.
  double distance(const PlacedFace& face, const Vec3& point) const;

  // Where two faces come within `tolerance` while facing each other. Slow.
  std::optional<Touch> touch(const PlacedFace& a, const PlacedFace& b, double tolerance) const;

 private:
  std::vector<std::shared_ptr<const LazySolid>> solids_;
};

}  // namespace tolsmith
