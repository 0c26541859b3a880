#include "folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <cstring>

#include "digest.hpp"
#include "tolsmith/study/output.hpp"
#include "tolsmith/study/render.hpp"

namespace tolsmith::batch {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> contents_of(const fs::path& folder) {
  std::error_code ignored;
  return {fs::directory_iterator(folder, ignored), fs::directory_iterator()};
}

void refuse_foreign_files(const fs::path& out) {
  std::error_code ignored;
  std::vector<fs::path> taken = contents_of(out / results_name);
  for (const char* name : summary_names) {
    if (fs::exists(out / name, ignored)) taken.push_back(out / name);
  }
  // The marker is looked for last, since another shard may be making all this now, and makes the marker first.
  if (taken.empty() || fs::exists(out / results_name / marker_name, ignored)) return;
  const bool summary = taken.back().parent_path() != out / results_name;
  throw Error(Fault::input, "bad-output",
              fmt::format("{} is there already, and no batch is known to have written it. Remove it, or choose another "
                          "place with --out.",
                          (summary ? taken.back() : out / results_name).string()));
}

// A shard locks one byte of the marker, and a whole batch all of it. A file system without locks counts as free.
bool lock_range(int file, const std::optional<Shard>& shard) {
  struct flock range {};
  range.l_type = F_WRLCK;
  range.l_start = shard ? static_cast<off_t>(shard->index) : 0;
  range.l_len = shard ? 1 : 0;
  for (int attempt = 0; attempt < 20; ++attempt) {  // the workers of a batch that was just killed take a moment to go
    if (fcntl(file, F_OFD_SETLK, &range) == 0 || (errno != EAGAIN && errno != EACCES)) return true;
    usleep(50'000);
  }
  return false;
}

// A study may have been edited, and a workbook shows whether it was.
bool is_the_designers(const fs::path& path) { return path.extension() == ".toml" || is_edited_workbook(path); }

}  // namespace

std::string folder_of(const Input& input) {
  std::string name = printable(fs::path(input.name).filename().string());
  std::size_t length = std::min<std::size_t>(name.size(), 80);
  while ((name[length] & 0xC0) == 0x80) --length;  // not inside a letter
  name.resize(length);
  for (std::size_t i = 0; i < length; ++i) {
    const auto letter = static_cast<unsigned char>(name[i]);
    if (letter < 0x80 && std::isalnum(letter) == 0 && (i == 0 || (letter != '.' && letter != '-'))) name[i] = '_';
  }
  return fmt::format("{}/{}-{}", results_name, name, hex(input.id));
}

std::string file_of(const Shard& shard) {
  return fmt::format("{}/shard-{}-of-{}.jsonl", results_name, shard.index, shard.count);
}

std::vector<fs::path> shard_files(const fs::path& out) {
  std::vector<fs::path> files = contents_of(out / results_name);
  std::erase_if(files, [](const fs::path& file) {
    return !file.filename().string().starts_with("shard-") || file.extension() != ".jsonl";
  });
  std::sort(files.begin(), files.end());
  return files;
}

std::map<std::string, std::uintmax_t> outputs_in(const fs::path& folder) {
  std::map<std::string, std::uintmax_t> sizes;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder, ignored)) {
    const std::string name = entry.path().lexically_relative(folder).string();
    if (!entry.is_regular_file(ignored) || name == record_name || is_the_designers(entry.path())) continue;
    sizes[printable(name)] = entry.file_size(ignored);
  }
  return sizes;
}

void withdraw(const Input& input, const Options& options) {
  const fs::path folder = options.out / folder_of(input);
  for (const char* name : summary_names) fs::remove(options.out / name);
  if (options.shard) fs::remove(options.out / file_of(*options.shard));
  fs::remove(folder / record_name);
  for (const fs::path& path : contents_of(folder)) {
    if (!is_the_designers(path)) fs::remove_all(path);
  }
}

FolderLock::FolderLock(const fs::path& out, const std::optional<Shard>& shard) {
  std::error_code error;
  if (fs::exists(out, error) && !fs::is_directory(out, error)) {
    throw Error(Fault::input, "bad-output",
                fmt::format("{} is a file, not a folder. Choose another place with --out.", out.string()));
  }
  refuse_foreign_files(out);
  fs::create_directories(out / results_name, error);
  if (!error) file_ = open((out / results_name / marker_name).c_str(), O_RDWR | O_CREAT, 0666);
  if (file_ < 0) {
    throw Error(Fault::system, "write-failed",
                fmt::format("Cannot write to {} ({}). Choose another place with --out.", out.string(),
                            error ? error.message() : std::strerror(errno)));
  }
  if (lock_range(file_, shard)) return;
  close(file_);
  throw Error(
      Fault::input, "bad-output",
      fmt::format("Another batch is writing to {}. Wait for it, or choose another place with --out.", out.string()));
}

FolderLock::~FolderLock() { close(file_); }

void remove_other_shards(const Options& options) {
  std::error_code ignored;
  for (const fs::path& file : shard_files(options.out)) {
    if (options.shard && file.string().ends_with(fmt::format("-of-{}.jsonl", options.shard->count))) continue;
    fs::remove(file, ignored);
  }
}

}  // namespace tolsmith::batch
