#include "pool.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sched.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <thread>
#include <utility>

namespace tolsmith::batch {
namespace {

volatile std::sig_atomic_t stop_signal = 0;

void note_stop(int signal) { stop_signal = signal; }

[[noreturn]] void refuse_start() {
  throw Error(Fault::system, "start-failed",
              fmt::format("Cannot start a process ({}). Lower --jobs and run again; what is finished is kept.",
                          std::strerror(errno)));
}

// Resident memory, since a limit on address space also counts what threads only reserve, and makes Open CASCADE fail in
// ways that look like a bad file.
double resident_megabytes(pid_t id) {
  double size = 0, pages = 0;
  std::ifstream(fmt::format("/proc/{}/statm", id)) >> size >> pages;
  return pages * static_cast<double>(sysconf(_SC_PAGESIZE)) / (1 << 20);
}

void read_some(int& pipe, std::string& text) {
  std::array<char, 1 << 16> block;
  const ssize_t count = read(pipe, block.data(), block.size());
  if (count > 0) {
    text.append(block.data(), static_cast<std::size_t>(count));
  } else if (count == 0 || errno != EINTR) {
    close(std::exchange(pipe, -1));
  }
}

}  // namespace

Pool::Pool(const Limits& limits) : limits_(limits) {
  stop_signal = 0;
  std::signal(SIGCHLD, SIG_DFL);  // if it came to us ignored, exit statuses would be lost
  for (std::size_t i = 0; i < stop_signals.size(); ++i) {
    handlers_before_[i] = std::signal(stop_signals[i], note_stop);
    if (handlers_before_[i] == SIG_IGN) std::signal(stop_signals[i], SIG_IGN);  // as under nohup
  }
}

Pool::~Pool() {
  for (const Process& process : processes_) kill(process.id, SIGKILL);
  for (const Process& process : processes_) {
    waitpid(process.id, nullptr, 0);
    for (const int pipe : process.pipes) {
      if (pipe >= 0) close(pipe);
    }
  }
  for (std::size_t i = 0; i < stop_signals.size(); ++i) std::signal(stop_signals[i], handlers_before_[i]);
}

int Pool::interrupted() { return stop_signal; }

// All of this lasts through exec.
void Pool::set_up_worker(pid_t parent) const {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(static_cast<int>(Fault::system));  // it died before we asked
  for (std::size_t i = 0; i < stop_signals.size(); ++i) std::signal(stop_signals[i], handlers_before_[i]);
  const rlimit none{0, 0};
  setrlimit(RLIMIT_CORE, &none);                      // a night of crashes must not fill the disk
  std::ofstream("/proc/self/oom_score_adj") << 1000;  // if the machine runs short, a worker goes, not the batch
  dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
}

void Pool::start(std::size_t task, const std::function<int()>& body) {
  std::array<int, 2> output{}, errors{};
  if (pipe2(output.data(), O_CLOEXEC) != 0 || pipe2(errors.data(), O_CLOEXEC) != 0) refuse_start();
  const pid_t parent = getpid(), id = fork();
  if (id < 0) refuse_start();
  if (id == 0) {
    dup2(output[1], STDOUT_FILENO);
    dup2(errors[1], STDERR_FILENO);
    set_up_worker(parent);
    _exit([&]() noexcept { return body(); }());  // it must never unwind into the parent's code
  }
  close(output[1]);
  close(errors[1]);
  processes_.push_back({.id = id, .pipes = {output[0], errors[0]}, .ending = {.task = task}});
}

void Pool::read_pipes() {
  constexpr std::size_t bytes_kept = 1000;
  std::vector<pollfd> watched;
  bool leaving = false;  // one has closed its pipes, and is about to end
  for (const Process& process : processes_) {
    for (const int pipe : process.pipes) watched.push_back({pipe, POLLIN, 0});
    leaving = leaving || process.pipes == std::array{-1, -1};
  }
  if (poll(watched.data(), watched.size(), leaving ? 1 : 50) <= 0) return;
  auto state = watched.begin();
  for (Process& process : processes_) {
    std::string& errors = process.ending.errors;
    if (state++->revents != 0) read_some(process.pipes[0], process.ending.output);
    if (state++->revents != 0) read_some(process.pipes[1], errors);
    if (errors.size() > bytes_kept) errors.erase(0, errors.size() - bytes_kept);
  }
}

void Pool::enforce_limits(Process& process) const {
  Ending::Cause& cause = process.ending.cause;
  if (cause != Ending::Cause::exit) return;
  if (process.seconds > limits_.seconds) cause = Ending::Cause::time_limit;
  if (resident_megabytes(process.id) > limits_.megabytes) cause = Ending::Cause::memory_limit;
  if (cause != Ending::Cause::exit) kill(process.id, SIGKILL);
}

std::vector<Ending> Pool::wait() {
  read_pipes();
  const auto now = std::chrono::steady_clock::now();
  // A long step means that we were suspended, by Ctrl-Z or a scheduler, and the workers with us.
  const double step = std::min(1.0, std::chrono::duration<double>(now - std::exchange(last_, now)).count());
  std::vector<Ending> endings;
  for (auto process = processes_.begin(); process != processes_.end();) {
    int status = 0;
    if (process->pipes != std::array{-1, -1} || waitpid(process->id, &status, WNOHANG) != process->id) {
      process->seconds += step;
      enforce_limits(*process++);
      continue;
    }
    Ending& ending = process->ending;
    if (WIFEXITED(status)) {
      ending.cause = Ending::Cause::exit;  // it finished before a limit's signal came
    } else if (ending.cause == Ending::Cause::exit) {
      ending.cause = Ending::Cause::signal;
    }
    ending.number = WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status);
    endings.push_back(std::move(ending));
    process = processes_.erase(process);
  }
  return endings;
}

std::size_t usable_cores() {
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
  return std::max(1U, std::thread::hardware_concurrency());
}

}  // namespace tolsmith::batch
