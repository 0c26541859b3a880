#include "tolsmith/core/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <exception>
#include <system_error>
#include <thread>
#include <vector>

namespace tolsmith {
namespace {

std::atomic<unsigned> thread_limit = 0;

}  // namespace

void limit_threads(unsigned most) { thread_limit = most; }

unsigned thread_count() {
  const unsigned cores = std::max(1U, std::thread::hardware_concurrency());
  return thread_limit == 0 ? cores : std::min(cores, thread_limit.load());
}

void in_parallel(std::size_t count, const std::function<void(std::size_t)>& work) {
  std::atomic<std::size_t> next = 0;
  std::vector<std::exception_ptr> errors(count);
  const auto run = [&] {
    for (std::size_t i = next++; i < count; i = next++) {
      try {
        work(i);
      } catch (...) {
        errors[i] = std::current_exception();
      }
    }
  };
  {
    std::vector<std::jthread> others;
    try {
      while (others.size() + 1 < std::min<std::size_t>(count, thread_count())) others.emplace_back(run);
    } catch (const std::system_error&) {
      // Fewer threads will do.
    }
    run();
  }
  for (const std::exception_ptr& error : errors) {
    if (error) std::rethrow_exception(error);
  }
}

}  // namespace tolsmith
