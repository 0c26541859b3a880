#include "console.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "tolsmith/study/render.hpp"
#include "tolsmith/system/system.hpp"

namespace tolsmith::cli {

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0) return;
  throw Error(Fault::system, "write-failed",
              fmt::format("Cannot write to standard output ({}).", std::strerror(errno)));
}

void print_warnings(const std::vector<Warning>& warnings) {
  for (const Warning& warning : warnings) {
    const std::string text = fmt::format("[{}] {}", warning.code, warning.message);
    // A log keeps a message on one line, where it can be searched; and lines to paste into a study stay whole.
    const bool wrap = os::is_terminal(stderr) && text.find('\n') == std::string::npos;
    std::fputs((wrap ? wrapped("warning: ", text) : "warning: " + printable(text) + '\n').c_str(), stderr);
  }
}

bool wants_colour() { return os::is_terminal(stdout) && std::getenv("NO_COLOR") == nullptr; }

// Its thread takes no signal, or Ctrl-C could end the program while the main thread holds that back to write files.
Progress::Progress(std::string stage) : stage_(std::move(stage)) {
  const os::DeferredInterrupts interrupts;
  thread_ = std::thread([this] { run(); });
}

Progress::~Progress() {
  {
    const std::lock_guard lock(mutex_);
    ended_ = true;
  }
  ending_.notify_one();
  thread_.join();
}

void Progress::start(std::string stage) {
  const std::lock_guard lock(mutex_);
  stage_ = std::move(stage);
  fraction_ = 0;
  start_ = Clock::now();
}

void Progress::show(std::string_view stage, double fraction) {
  const std::lock_guard lock(mutex_);
  if (stage_ != stage) start_ = Clock::now();
  stage_ = stage;
  fraction_ = fraction;
}

std::string Progress::line(bool terminal) const {
  constexpr int width = 30;
  const double seconds = std::chrono::duration<double>(Clock::now() - start_).count();
  if (fraction_ <= 0) return fmt::format("{}: {:.0f} s", stage_, seconds);
  const std::string bar =
      terminal ? fmt::format(" [{:.<{}}]", std::string(static_cast<std::size_t>(fraction_ * width), '#'), width) : "";
  return fmt::format("{}:{} {:.0f} %, {:.0f} s left", stage_, bar, 100 * fraction_,
                     seconds * (1 - fraction_) / fraction_);
}

void Progress::run() {
  using namespace std::chrono_literals;
  const bool terminal = os::is_terminal(stderr);
  std::unique_lock lock(mutex_);
  bool drawn = false;
  while (!ending_.wait_for(lock, !drawn ? 2000ms : terminal ? 100ms : 10'000ms, [this] { return ended_; })) {
    std::fputs((terminal ? '\r' + line(true) + "\x1b[K" : line(false) + '\n').c_str(), stderr);
    drawn = true;
  }
  if (drawn && terminal) std::fputs("\r\x1b[K", stderr);
}

}  // namespace tolsmith::cli
