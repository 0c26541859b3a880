// This passes `./dev windows`, which checks only its syntax. It has never been run.
#include <io.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <random>
#include <string>
#include <system_error>

#include "tolsmith/system/system.hpp"

namespace tolsmith::os {
namespace {

std::atomic<bool> interrupted = false;

void note_interrupt(int) {
  interrupted = true;
  std::signal(SIGINT, note_interrupt);
}

}  // namespace

void prepare_process() {}

void ask_for_large_pages() {}

void release_free_memory() {}

bool is_terminal(std::FILE* stream) { return _isatty(_fileno(stream)) != 0; }

void write_durably(const std::filesystem::path& path, std::string_view bytes) {
  std::FILE* file = _wfopen(path.c_str(), L"wb");
  if (file == nullptr) throw std::system_error(errno, std::generic_category());
  const bool written = std::fwrite(bytes.data(), 1, bytes.size(), file) == bytes.size() && std::fflush(file) == 0 &&
                       _commit(_fileno(file)) == 0;
  const int cause = errno;
  if (std::fclose(file) != 0 || !written) throw std::system_error(written ? errno : cause, std::generic_category());
}

std::filesystem::path make_unique_folder(const std::filesystem::path& stem) {
  for (std::random_device random;;) {
    std::filesystem::path path = std::filesystem::path(stem) += std::to_string(random());
    if (std::filesystem::create_directory(path)) return path;
  }
}

struct DeferredInterrupts::Before {
  void (*handler)(int);
};

DeferredInterrupts::DeferredInterrupts() : before_(std::make_unique<Before>(std::signal(SIGINT, note_interrupt))) {}

DeferredInterrupts::~DeferredInterrupts() {
  std::signal(SIGINT, before_->handler);
  if (interrupted.exchange(false)) std::raise(SIGINT);
}

}  // namespace tolsmith::os
