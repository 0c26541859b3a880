// The entities of one file as the PMI reader sees them: it remembers which it has understood.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "step/structure.hpp"
#include "tolsmith/geometry/pmi.hpp"
#include "tolsmith/geometry/step_file.hpp"

namespace tolsmith {

// For each entity, those that refer to it in one attribute.
class Referrers {
 public:
  Referrers(const StepFile& file, std::initializer_list<std::string_view> types, std::size_t attribute);
  const std::vector<EntityId>& of(EntityId id) const;

 private:
  std::map<EntityId, std::vector<EntityId>> referrers_;
};

class PmiEntities {
 public:
  explicit PmiEntities(const StepFile& file) : file_(file) {}

  const StepFile& file() const { return file_; }
  // Parses an entity, and counts it as understood.
  StepValue take(EntityId id);
  // A string in lower case.
  std::string word(const StepValue& value) const;
  // A MEASURE_WITH_UNIT in mm or degrees; nothing if it has no number, or no unit of that quantity.
  std::optional<double> measure(EntityId id, bool angle) const;

  // What looks like PMI by its type and was never taken, and graphic PMI that presents nothing that was.
  void count_unread(std::map<std::string, std::size_t>& counts) const;

 private:
  void count_graphics(std::map<std::string, std::size_t>& counts) const;

  const StepFile& file_;
  std::set<EntityId> taken_;
};

// From shape aspects to the faces of parts.
class FaceTies {
 public:
  // `assembly` may be empty; `index` is the file's among the model's.
  FaceTies(const StepFile& file, const Assembly& assembly, std::size_t index);

  // Sets the item's part and faces. `to` may be 0.
  void tie(PmiItem& item, EntityId from, EntityId to);
  PmiFaces aspect_faces(const PmiItem& item, EntityId aspect) { return reach({aspect}).on(item.part); }
  // The faces of a DATUM's features on the item's part.
  PmiFaces datum_faces(const PmiItem& item, EntityId datum);

 private:
  struct Reach {
    std::map<std::size_t, std::set<std::size_t>> faces;  // by part
    bool by_edges = false;

    PmiFaces on(std::optional<std::size_t> part) const;
  };

  Reach reach(std::vector<EntityId> pending);
  void add_geometry(EntityId geometry, Reach& found);
  const std::vector<EntityId>& faces_at(EntityId edge);

  const StepFile& file_;
  const Assembly& assembly_;
  std::size_t index_;
  Referrers usages_, members_, wholes_;
  std::multimap<EntityId, std::pair<std::size_t, std::size_t>> faces_;  // part and face, by ADVANCED_FACE
  std::optional<std::map<EntityId, std::vector<EntityId>>> faces_by_edge_;
};

}  // namespace tolsmith
