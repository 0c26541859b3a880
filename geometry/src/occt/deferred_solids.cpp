#include "occt/deferred_solids.hpp"

#include <BRep_Builder.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS_Iterator.hxx>
#include <XSAlgo.hxx>
#include <system_error>

#include "occt/faces.hpp"
#include "occt/versions.hpp"
#include "tolsmith/core/parallel.hpp"

namespace tolsmith {
namespace {

// Surface models are healed as usual, since only then can it be told whether they are watertight.
class DeferringHook : public XSAlgo_AlgoContainer {
 public:
  explicit DeferringHook(DeferredSolids& solids) : solids_(solids) {}

  TopoDS_Shape ProcessShape(const TopoDS_Shape& shape, const double precision, const double most,
                            const char* const resources, const char* const sequence, Handle(Standard_Transient) & info,
                            const Message_ProgressRange& progress,
                            const bool non_manifold TOLSMITH_PROCESS_SHAPE_TAIL) const override {
    if (shape.IsNull() || shape.ShapeType() != TopAbs_SOLID || !shape.Location().IsIdentity())
      return XSAlgo_AlgoContainer::ProcessShape(shape, precision, most, resources, sequence, info, progress,
                                                non_manifold);
    solids_.add(shape, {precision, most});
    return shape;
  }

 private:
  DeferredSolids& solids_;
};

// With as little healing as numbers its faces as the whole would.
void describe(DeferredSolid& solid) {
  UnhealedFaces found = describe_unhealed(solid.shape, solid.tolerances);
  if (!found.changed.empty()) {
    solid.healed = heal_faces(solid.shape, found.changed, solid.tolerances);
    found = solid.healed->shape.ShapeType() == TopAbs_SOLID ? describe_unhealed(solid.healed->shape, solid.tolerances)
                                                            : UnhealedFaces();
  }
  if (solid.healed && found.inside_out) {  // the others were turned to agree with a wrong face
    TopoDS_Shape turned = solid.healed->shape.EmptyCopied();
    BRep_Builder().Add(turned, TopoDS_Iterator(solid.healed->shape).Value().Reversed());
    solid.healed->shape = turned;
    found = describe_unhealed(turned, solid.tolerances);
  }
  solid.whole = found.faces.empty();
  if (!solid.whole) {
    solid.faces[solid.healed ? solid.healed->shape.TShape().get() : solid.in_reader] = std::move(found.faces);
    return;
  }
  solid.healed = heal(solid.shape, solid.tolerances);
  for (TopExp_Explorer each(solid.healed->shape, TopAbs_SOLID); each.More(); each.Next())
    solid.faces[each.Current().TShape().get()] = describe_faces(each.Current());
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
