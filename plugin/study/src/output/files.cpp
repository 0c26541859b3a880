#include "tolsmith/study/output.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <iterator>
#include <set>

#include "input/carried.hpp"
#include "output/book.hpp"
#include "tolsmith/core/parallel.hpp"
#include "tolsmith/geometry/annotation.hpp"
#include "tolsmith/present/phrases.hpp"
#include "tolsmith/study/render.hpp"
#include "tolsmith/system/system.hpp"

namespace tolsmith {
namespace {

namespace fs = std::filesystem;

void check_targets(const fs::path& folder, const std::vector<OutputFile>& files, const std::vector<fs::path>& inputs) {
  const auto refuse = [](const fs::path& path, std::string_view why) {
    return Error(Fault::input, "bad-output",
                 fmt::format("{} {}. Choose another place with --out.", path.string(), why));
  };
  std::error_code ignored;
  if (fs::exists(folder, ignored) && !fs::is_directory(folder, ignored))
    throw refuse(folder, "is a file, not a folder");
  std::set<fs::path> names;
  for (const OutputFile& file : files) {
    const fs::path target = folder / file.name;
    const fs::path name = fs::path(file.name).lexically_normal();
    if (!names.insert(name).second || name.empty() || name.is_absolute() || *name.begin() == "..") {
      throw Error(Fault::input, "bad-output",
                  fmt::format("An output cannot be named {}. Rename the input of that name.", file.name));
    }
    if (fs::exists(target, ignored) && !fs::is_regular_file(target, ignored))
      throw refuse(target, "is there already, and is no plain file");
    for (const fs::path& input : inputs) {
      if (fs::equivalent(target, input, ignored)) throw refuse(target, "is an input, and would be overwritten");
    }
  }
}

// Files are written in a hidden folder, and then renamed into place. Until commit() has ended, all of it is undone.
class OutputTransaction {
 public:
  explicit OutputTransaction(fs::path folder) : folder_(std::move(folder)) {}
  OutputTransaction(const OutputTransaction&) = delete;
  OutputTransaction& operator=(const OutputTransaction&) = delete;

  ~OutputTransaction() {
    std::error_code error;
    for (auto move = moves_.rbegin(); move != moves_.rend() && !error; ++move)
      fs::rename(move->second, move->first, error);
    if (error) return;  // the hidden folder still holds the old files
    if (!staging_.empty()) fs::remove_all(staging_, error);
    for (; !made_.empty(); made_.pop_back()) fs::remove(made_.back(), error);
  }

  void commit(const std::vector<OutputFile>& files) {
    make_folder(fs::absolute(folder_));
    staging_ = os::make_unique_folder(folder_ / ".tolsmith-");
    for (const OutputFile& file : files) {
      for (const char* side : {"new", "old"}) fs::create_directories((staging_ / side / file.name).parent_path());
      os::write_durably(staging_ / "new" / file.name, file.text);
      make_folder(fs::absolute(folder_ / file.name).parent_path());
    }
    // All the old files leave before a new one comes, so that not even a power cut mixes the two.
    for (const OutputFile& file : files) {
      if (fs::exists(fs::symlink_status(folder_ / file.name))) move(folder_ / file.name, staging_ / "old" / file.name);
    }
    for (const OutputFile& file : files) move(staging_ / "new" / file.name, folder_ / file.name);
    moves_.clear();
    made_.clear();
  }

 private:
  void make_folder(const fs::path& path) {
    if (fs::exists(path)) return;
    make_folder(path.parent_path());
    if (fs::create_directory(path)) made_.push_back(path);
  }

  void move(const fs::path& from, const fs::path& to) {
    fs::rename(from, to);
    moves_.emplace_back(from, to);
  }

  os::DeferredInterrupts interrupts_;
  fs::path folder_, staging_;
  std::vector<fs::path> made_;
  std::vector<std::pair<fs::path, fs::path>> moves_;
};

std::vector<OutputFile> annotated_files(const Result& result, const Model& model) {
  std::vector<Callout> callouts;
  for (std::size_t i = 0; i < result.dimensions.size(); ++i) {
    if (!is_annotated(result.dimensions[i])) continue;
    const std::size_t first = callouts.size();
    extend(callouts, callouts_of(result.dimensions[i]));
    callouts[first].remark = support_remark(i, result);
  }
  std::vector<OutputFile> files;
  for (AnnotatedFile& file : annotate(model, callouts, {millimetres_per(result.units)}, attachments_of(result)))
    files.push_back({std::move(file.name), std::move(file.text)});
  return files;
}

}  // namespace

std::vector<OutputFile> output_files(const Result& result, const std::optional<Model>& model) {
  std::array<std::vector<OutputFile>, 2> files;
  in_parallel(files.size(), [&](std::size_t i) {
    if (i == 0 && model) files[0] = annotated_files(result, *model);
    if (i == 1)
      files[1] = {
          {"stackup.xlsx", to_workbook(result)}, {"tolerances.csv", to_csv(result)}, {"result.json", to_json(result)}};
  });
  std::ranges::move(files[1], std::back_inserter(files[0]));
  return std::move(files[0]);
}

std::vector<fs::path> input_paths(const Study& study, const std::optional<Model>& model) {
  std::vector<fs::path> paths = model ? model->paths() : std::vector<fs::path>();
  if (!study.source.empty()) paths.push_back(study.source);
  if (!study.cost_model.empty()) paths.push_back(study.locate(study.cost_model));
  return paths;
}

void write_outputs(const fs::path& folder, const std::vector<OutputFile>& files, const std::vector<fs::path>& inputs) {
  const fs::path place = folder.empty() ? "." : folder;
  check_targets(place, files, inputs);
  try {
    OutputTransaction(place).commit(files);
  } catch (const std::system_error& error) {
    throw Error(Fault::system, "write-failed",
                fmt::format("Cannot write to {} ({}), so nothing was written. Make room or allow it, and run again.",
                            place.string(), error.code().message()));
  }
}

bool is_edited_workbook(const fs::path& path) {
  std::error_code ignored;
  return path.extension() == ".xlsx" && fs::is_regular_file(path, ignored) && !is_as_written(path);
}

std::vector<Warning> spare_edited_workbook(const fs::path& folder, std::vector<OutputFile>& files) {
  const auto book = std::ranges::find(files, "stackup.xlsx", &OutputFile::name);
  if (book == files.end() || !is_edited_workbook(folder / book->name)) return {};
  const fs::path edited = folder / book->name;
  for (int serial = 2; is_edited_workbook(folder / book->name); ++serial)
    book->name = fmt::format("stackup-{}.xlsx", serial);
  return {
      {"edited-workbook", fmt::format("{} was saved by another program, so it is left as it is. This result is in {}.",
                                      edited.string(), book->name)}};
}

std::vector<Warning> stale_outputs(const fs::path& folder, const std::vector<OutputFile>& files) {
  std::vector<Warning> warnings;
  for (const char* name : {"annotated.step", "report.html"}) {
    const bool written = std::ranges::any_of(files, [&](const OutputFile& file) { return file.name == name; });
    if (std::error_code ignored; written || !fs::exists(folder / name, ignored)) continue;
    warnings.push_back({"stale-output", fmt::format("{} is from an earlier run, and does not show this result.",
                                                    (folder / name).string())});
  }
  return warnings;
}

}  // namespace tolsmith
