// What standard C++ cannot ask of the operating system. Only batches and the DRAW viewer, which need Linux, go round
// it.
#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <string_view>

namespace tolsmith::os {

// For the start of a program of ours; a library leaves this to its host.
void prepare_process();

// Likewise. Taking memory a small page at a time is a tenth of a short job on a model.
void ask_for_large_pages();

// Gives the system back what has been freed, where the C library would keep it.
void release_free_memory();

bool is_terminal(std::FILE* stream);

// Returns once the bytes are on the disk. Throws std::system_error.
void write_durably(const std::filesystem::path& path, std::string_view bytes);

// A new folder of the user's own, named `stem` and then some random letters. Throws std::system_error.
std::filesystem::path make_unique_folder(const std::filesystem::path& stem);

// Such a folder in the system's temporary one, which is removed again. Throws std::system_error.
class TemporaryFolder {
 public:
  TemporaryFolder();
  ~TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

// Holds back Ctrl-C and the like while it lives. A thread that is started meanwhile never takes them.
class DeferredInterrupts {
 public:
  DeferredInterrupts();
  ~DeferredInterrupts();
  DeferredInterrupts(const DeferredInterrupts&) = delete;
  DeferredInterrupts& operator=(const DeferredInterrupts&) = delete;

 private:
  struct Before;
  std::unique_ptr<Before> before_;
};

}  // namespace tolsmith::os
