// The output folder: where things stand in it, and who may write to it.
//
//   OUT/index.html, summary.csv, summary.jsonl
//   OUT/results/.tolsmith-batch       marks the results as ours, and holds the locks
//   OUT/results/shard-2-of-8.jsonl
//   OUT/results/NAME-ID/              one input's outputs; row.json, written last, vouches for them
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "inputs.hpp"
#include "tolsmith/batch/batch.hpp"

namespace tolsmith::batch {

inline constexpr const char *results_name = "results", *marker_name = ".tolsmith-batch", *record_name = "row.json";
inline constexpr std::array<const char*, 3> summary_names{"index.html", "summary.csv", "summary.jsonl"};

// Relative to the output folder.
std::string folder_of(const Input& input);
std::string file_of(const Shard& shard);

// The shards' summaries that are in an output folder, sorted.
std::vector<std::filesystem::path> shard_files(const std::filesystem::path& out);

// The sizes of the files that a command left in its folder, by name, but for studies and edited workbooks.
std::map<std::string, std::uintmax_t> outputs_in(const std::filesystem::path& folder);

// Withdraws the summaries that show an input, and then removes all its outputs but studies and edited workbooks.
void withdraw(const Input& input, const Options& options);

// Makes the output folder, and keeps other batches out of it (or out of the shard) while it or a worker lives.
// Throws Error "bad-output" or "write-failed".
class FolderLock {
 public:
  FolderLock(const std::filesystem::path& out, const std::optional<Shard>& shard);
  ~FolderLock();
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;

 private:
  int file_ = -1;
};

// Removes the summaries of shards that divide the batch otherwise, so that none is merged later.
void remove_other_shards(const Options& options);

}  // namespace tolsmith::batch
