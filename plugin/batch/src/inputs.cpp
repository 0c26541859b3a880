#include "inputs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "digest.hpp"
#include "folder.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/present/figures.hpp"
#include "tolsmith/present/phrases.hpp"
#include "tolsmith/scan/job.hpp"
#include "tolsmith/study/input.hpp"

namespace tolsmith::batch {
namespace {

namespace fs = std::filesystem;

// Without "./" and doubled slashes. ".." stays, since it may follow a link.
std::string tidy_name(const fs::path& path) {
  fs::path name;
  for (const fs::path& step : path) {
    if (step != "." && !step.empty()) name /= step;
  }
  return name.empty() ? "." : name.string();
}

class InputFinder {
 public:
  InputFinder(const fs::path& out, std::vector<Warning>& warnings)
      : own_(fs::weakly_canonical(fs::absolute(out / results_name), ignored_)), warnings_(warnings) {}

  void take(const fs::path& path) {
    found_any_ = found_any_ || fs::exists(path, ignored_);
    if (is_own(path)) {
      ++own_count_;
    } else if (fs::is_directory(path, ignored_)) {
      walk(path);
    } else {
      add(path);
    }
  }

  std::vector<Input> finish() {
    if (own_count_ > 0) {
      warnings_.push_back({"own-output", fmt::format("Left out {} in this batch's own {}.", counted(own_count_, "path"),
                                                     own_.string())});
    }
    if (!found_any_) inputs_.clear();  // a mistyped folder must not replace a summary
    std::sort(inputs_.begin(), inputs_.end(), [](const Input& a, const Input& b) { return a.name < b.name; });
    return std::move(inputs_);
  }

 private:
  bool is_own(const fs::path& path) {
    const fs::path real = fs::weakly_canonical(fs::absolute(path), ignored_);
    return !own_.empty() && std::mismatch(own_.begin(), own_.end(), real.begin(), real.end()).first == own_.end();
  }

  void add(const fs::path& path) {
    if (const Digest id = id_of(path); seen_.insert(id).second) inputs_.push_back({tidy_name(path), id});
  }

  // Links come last, so that a folder goes by its own name where it can.
  std::vector<std::pair<bool, std::string>> entries_of(const fs::path& folder) {
    std::vector<std::pair<bool, std::string>> entries;
    std::error_code error;
    for (fs::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error)) {
      std::string name = entry->path().filename().string();
      if (!name.starts_with('.')) entries.emplace_back(entry->is_symlink(ignored_), std::move(name));
    }
    if (error) add(folder);
    std::sort(entries.begin(), entries.end());
    return entries;
  }

  void walk(const fs::path& folder) {
    if (!walked_.insert(digest_of(fs::weakly_canonical(folder, ignored_).native())).second) return;
    for (const auto& [link, name] : entries_of(folder)) {
      const fs::path path = folder / name;
      if (link && is_own(path)) continue;
      if (!fs::is_directory(path, ignored_)) {
        if (is_step_path(path) || lower_case(path.extension().string()) == ".toml") add(path);
      } else if (!fs::exists(path / marker_name, ignored_)) {
        walk(path);
      } else if (!is_own(path)) {
        warnings_.push_back(
            {"other-batch",
             fmt::format("Left out {}, which another batch wrote. Name it to take it in.", tidy_name(path))});
      }
    }
  }

  std::error_code ignored_;
  fs::path own_;
  std::vector<Warning>& warnings_;
  std::vector<Input> inputs_;
  std::set<Digest> seen_, walked_;
  std::size_t own_count_ = 0;
  bool found_any_ = false;
};

}  // namespace

fs::path real_path(const fs::path& path) {
  std::error_code error;
  const fs::path absolute = fs::absolute(path), folder = fs::weakly_canonical(absolute.parent_path(), error);
  return error ? absolute : folder / absolute.filename();
}

Digest id_of(const fs::path& path) { return digest_of(real_path(path).native()); }

std::vector<Input> find_inputs(const std::vector<std::string>& paths, const fs::path& out,
                               std::vector<Warning>& warnings) {
  InputFinder finder(out, warnings);
  for (const std::string& path : paths) {
    if (path.empty()) throw Error(Fault::input, "usage", "A path is empty. Name a folder or a file.");
    finder.take(path);
  }
  std::vector<Input> inputs = finder.finish();
  if (!inputs.empty()) return inputs;
  throw Error(Fault::input, "usage",
              fmt::format("Found no STEP file or study at {}. Check the path; a batch's own outputs do not count.",
                          paths.empty() ? "all, since the list is empty" : some_of(paths)));
}

bool in_shard(const Input& input, const Shard& shard) { return digest_of(input.name) % shard.count + 1 == shard.index; }

std::vector<std::string> listed_paths(std::string_view list) {
  // Names are bytes, unless a byte-order mark says that an editor or PowerShell wrote them.
  const bool marked = list.starts_with("\xEF\xBB\xBF") || list.starts_with("\xFF\xFE") || list.starts_with("\xFE\xFF");
  const std::string decoded = marked ? decode_text(list, "standard input").text : "";
  if (marked) list = decoded;
  const char separator = list.find('\0') == std::string_view::npos ? '\n' : '\0';
  std::vector<std::string> paths;
  while (!list.empty()) {
    std::string_view path = list.substr(0, list.find(separator));
    list.remove_prefix(std::min(list.size(), path.size() + 1));
    if (separator == '\n' && path.ends_with('\r')) path.remove_suffix(1);
    if (path.size() > 2 && separator == '\n' && path.front() == '"' && path.back() == '"') {
      path = path.substr(1, path.size() - 2);  // as "Copy as path" and spreadsheets write it
    }
    if (!trimmed(path).empty()) paths.emplace_back(path);
  }
  return paths;
}

}  // namespace tolsmith::batch
