#include "background.hpp"

#include <tcl.h>

#include <Standard_ErrorHandler.hxx>
#include <future>
#include <mutex>

#include "tolsmith/system/system.hpp"

namespace tolsmith::draw {
namespace {

std::mutex work_mutex;
std::optional<Work> work_under_way;

void set_work(std::optional<Work> work) {
  const std::lock_guard lock(work_mutex);
  work_under_way = std::move(work);
}

std::future<void> started(const std::function<void()>& job) {
  const os::DeferredInterrupts interrupts;  // DRAW's handlers expect its own thread
  return std::async(std::launch::async | std::launch::deferred, [&job] {
    OCC_CATCH_SIGNALS
    job();
  });
}

}  // namespace

void in_background(std::string stage, const std::function<void()>& job) {
  using namespace std::chrono_literals;
  set_work(Work{std::move(stage)});
  std::future<void> done = started(job);
  for (auto pause = 150ms; done.wait_for(pause) == std::future_status::timeout;)
    pause = Tcl_DoOneEvent(TCL_ALL_EVENTS | TCL_DONT_WAIT) != 0 ? 0ms : 10ms;
  done.wait();
  set_work(std::nullopt);
  done.get();
}

void report_work(Work work) { set_work(std::move(work)); }

std::optional<Work> current_work() {
  const std::lock_guard lock(work_mutex);
  return work_under_way;
}

}  // namespace tolsmith::draw
