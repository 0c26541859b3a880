#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdint>
#include <cstdlib>
#include <system_error>

#ifdef __GLIBC__
#include <malloc.h>
#include <sys/mman.h>
#endif

#include "tolsmith/system/system.hpp"

namespace tolsmith::os {

void prepare_process() {
#ifdef __GLIBC__
  // A job frees and takes again hundreds of megabytes, and memory that went back to the system is slow to get back.
  mallopt(M_TRIM_THRESHOLD, 256 << 20);
  mallopt(M_MMAP_THRESHOLD, 4 << 20);
#endif
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size is then a failed write, which is undone
}

// This only sets addresses aside, and may be refused.
void ask_for_large_pages() {
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
  constexpr int ahead = 128 << 20, usual = 128 << 10;
  mallopt(M_TOP_PAD, ahead);
  const std::unique_ptr<char, decltype(&std::free)> block(static_cast<char*>(std::malloc(1 << 20)), std::free);
  mallopt(M_TOP_PAD, usual);
  const auto start = reinterpret_cast<std::uintptr_t>(block.get()), end = reinterpret_cast<std::uintptr_t>(sbrk(0));
  const auto page = static_cast<std::uintptr_t>(sysconf(_SC_PAGESIZE));
  if (block && end > start + ahead && end - start < 2UL * ahead)
    madvise(block.get() + (page - start % page), ahead, MADV_HUGEPAGE);
#endif
}

void release_free_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

bool is_terminal(std::FILE* stream) { return isatty(fileno(stream)) != 0; }

void write_durably(const std::filesystem::path& path, std::string_view bytes) {
  std::FILE* file = std::fopen(path.c_str(), "wb");
  if (file == nullptr) throw std::system_error(errno, std::generic_category());
  const bool written = std::fwrite(bytes.data(), 1, bytes.size(), file) == bytes.size() && std::fflush(file) == 0 &&
                       fsync(fileno(file)) == 0;
  const int cause = errno;
  if (std::fclose(file) != 0 || !written) throw std::system_error(written ? errno : cause, std::generic_category());
}

std::filesystem::path make_unique_folder(const std::filesystem::path& stem) {
  std::string pattern = stem.string() + "XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::system_error(errno, std::generic_category());
  return pattern;
}

struct DeferredInterrupts::Before {
  sigset_t held{};
};

DeferredInterrupts::DeferredInterrupts() : before_(std::make_unique<Before>()) {
  sigset_t held;
  sigemptyset(&held);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) sigaddset(&held, signal);
  pthread_sigmask(SIG_BLOCK, &held, &before_->held);
}

DeferredInterrupts::~DeferredInterrupts() { pthread_sigmask(SIG_SETMASK, &before_->held, nullptr); }

}  // namespace tolsmith::os
