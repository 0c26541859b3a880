#include "occt/deferred_solids.hpp"

#include <BRep_Builder.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS_Iterator.hxx>
#include <XSAlgo.hxx>
#include <system_error>

#include "occt/faces.hpp"
#include "tolsmith/core/parallel.hpp"

namespace tolsmith {
namespace {

// Surface models are healed as usual, since only then can it be told whether they are watertight.
class DeferringHook : public XSAlgo_AlgoContainer {
 public:
  explicit DeferringHook(DeferredSolids& solids) : solids_(solids) {}

  TopoDS_Shape ProcessShape(const TopoDS_Shape& shape, const Standard_Real precision, const Standard_Real most,
                            const Standard_CString resources, const Standard_CString sequence,
                            Handle(Standard_Transient) & info, const Message_ProgressRange& progress,
                            const Standard_Boolean non_manifold) const override {
    if (shape.IsNull() || shape.ShapeType() != TopAbs_SOLID || !shape.Location().IsIdentity())
      return XSAlgo_AlgoContainer::ProcessShape(shape, precision, most, resources, sequence, info, progress,
                                                non_manifold);
    solids_.add(shape, {precision, most});
    return shape;
  }

 private:
  DeferredSolids& solids_;
};

void describe(DeferredSolid& solid) {
  solid.faces = describe_unhealed(solid.shape, solid.tolerances);
  if (solid.faces) return;
  solid.healed = heal(solid.shape, solid.tolerances);
  for (TopExp_Explorer each(solid.healed->shape, TopAbs_SOLID); each.More(); each.Next())
    solid.healed_faces[each.Current().TShape().get()] = describe_faces(each.Current());
}

}  // namespace

DeferredSolids::DeferredSolids(std::function<void(std::size_t)> progress)
    : usual_(XSAlgo::AlgoContainer()), progress_(std::move(progress)) {
  XSAlgo::SetAlgoContainer(new DeferringHook(*this));
}

DeferredSolids::~DeferredSolids() {
  stop(true);
  XSAlgo::SetAlgoContainer(usual_);
}

// The reader goes on to put the solid into compounds, which writes to it. So the workers get another with its shells.
void DeferredSolids::add(const TopoDS_Shape& solid, const HealingTolerances& tolerances) {
  const std::lock_guard lock(mutex_);
  TopoDS_Shape twin = solid.EmptyCopied();
  for (TopoDS_Iterator shell(solid); shell.More(); shell.Next()) BRep_Builder().Add(twin, shell.Value());
  solids_.push_back({solid.TShape().get(), twin, tolerances});
  more_.notify_one();
  progress_(next_);
  try {
    if (workers_.size() + 1 < thread_count()) workers_.emplace_back(&DeferredSolids::work, this, false);
  } catch (const std::system_error&) {
    // Fewer threads will do.
  }
}

void DeferredSolids::work(bool reporting) {
  for (std::unique_lock lock(mutex_);; lock.lock()) {
    more_.wait(lock, [&] { return ended_ || next_ < solids_.size(); });
    if (next_ == solids_.size()) return;
    if (reporting) progress_(next_);
    DeferredSolid& solid = solids_[next_++];
    lock.unlock();
    try {
      describe(solid);
    } catch (...) {
      const std::lock_guard again(mutex_);
      error_ = std::current_exception();
    }
  }
}

void DeferredSolids::stop(bool abandon) {
  {
    const std::lock_guard lock(mutex_);
    ended_ = true;
    if (abandon) next_ = solids_.size();
  }
  more_.notify_all();
  work(true);
  for (std::thread& worker : workers_) worker.join();
  workers_.clear();
}

std::deque<DeferredSolid>& DeferredSolids::finish() {
  stop(false);
  if (error_) std::rethrow_exception(error_);
  return solids_;
}

}  // namespace tolsmith
