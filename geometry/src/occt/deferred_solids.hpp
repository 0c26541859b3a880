// Keeps Open CASCADE's reader from healing solids, and describes them on the other cores while it reads on.
#pragma once

#include <XSAlgo_AlgoContainer.hxx>
#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>
#include <unordered_map>

#include "occt/healing.hpp"
#include "tolsmith/geometry/assembly.hpp"

namespace tolsmith {

struct DeferredSolid {
  const TopoDS_TShape* in_reader = nullptr;
  TopoDS_Shape shape;
  HealingTolerances tolerances;
  std::optional<Healed> healed;                                       // if it cannot do without
  bool whole = false;                                                 // all of it was healed, and not only some faces
  std::unordered_map<const TopoDS_TShape*, std::vector<Face>> faces;  // by each solid that it has come to be
};

// It stands in the reader's global hook for as long as it lives.
class DeferredSolids {
 public:
  // `progress` is told on the reader's thread how many solids are described.
  explicit DeferredSolids(std::function<void(std::size_t)> progress);
  ~DeferredSolids();
  DeferredSolids(const DeferredSolids&) = delete;
  DeferredSolids& operator=(const DeferredSolids&) = delete;

  void add(const TopoDS_Shape& solid, const HealingTolerances& tolerances);
  // Once the reader is done: joins in the work, and returns when all is described.
  std::deque<DeferredSolid>& finish();

 private:
  void work(bool reporting);
  void stop(bool abandon);

  Handle(XSAlgo_AlgoContainer) usual_;
  std::function<void(std::size_t)> progress_;
  std::mutex mutex_;
  std::condition_variable more_;
  std::deque<DeferredSolid> solids_;
  std::size_t next_ = 0;
  bool ended_ = false;
  std::exception_ptr error_;
  std::vector<std::thread> workers_;
};

}  // namespace tolsmith
