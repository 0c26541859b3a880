// Long work on another thread, while DRAW's windows go on answering.
#pragma once

#include <functional>
#include <optional>
#include <string>

namespace tolsmith::draw {

struct Work {
  std::string stage;
  double fraction = 0;  // 0 if it cannot be told
};

// Returns when `job` has, and throws what it threw. The panel and the view run meanwhile, so the job must change
// nothing that they read.
void in_background(std::string stage, const std::function<void()>& job);

// For the job to call.
void report_work(Work work);
// What is under way, if anything is.
std::optional<Work> current_work();

}  // namespace tolsmith::draw
