// Open CASCADE's shape healing, which is most of an ordinary read, done only where and when it is needed.
#pragma once

#include <TopoDS_Face.hxx>
#include <map>
#include <mutex>
#include <optional>
#include <vector>

namespace tolsmith {

// As the reader would heal with, in mm.
struct HealingTolerances {
  double precision = 0, most = 0;
};

struct Healed {
  TopoDS_Shape shape;
  std::vector<std::vector<TopoDS_Face>> faces;  // what became of each face, in the order of TopExp::MapShapes
  bool turned = false;  // of a face alone: its edges now run the other way, so in a solid it would be turned over
};

enum class Mending {
  everything,   // as the reader does it
  for_display,  // only the seams and the curves on surfaces that a mesh needs
};

// Works on a copy, so any number of threads may heal pieces of one solid. If healing fails, that copy is the result.
Healed heal(const TopoDS_Shape& shape, const HealingTolerances& tolerances, Mending mending = Mending::everything);

// The same for only those faces of a solid. Its faces are then turned and put in order as healing them all would do.
Healed heal_faces(const TopoDS_Shape& solid, const std::vector<std::size_t>& faces,
                  const HealingTolerances& tolerances);

// A part's solid, which may not be healed yet.
class LazySolid {
 public:
  explicit LazySolid(const TopoDS_Shape& healed);
  LazySolid(const TopoDS_Shape& unhealed, const HealingTolerances& tolerances);

  const TopoDS_Shape& as_read() const { return shape_; }
  // Both have their faces in the order of as_read(). Each is healed when it is first asked for, on any thread.
  const TopoDS_Shape& healed() const;
  TopoDS_Shape healed_face(std::size_t index) const;
  // A copy of some of its faces, fit to be meshed.
  Healed for_display(const std::vector<TopoDS_Shape>& some) const;

 private:
  TopoDS_Shape shape_;
  std::optional<HealingTolerances> pending_;
  mutable std::mutex mutex_;
  mutable TopoDS_Shape healed_;
  mutable std::map<std::size_t, TopoDS_Shape> faces_;
};

}  // namespace tolsmith
