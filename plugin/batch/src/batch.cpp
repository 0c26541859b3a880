#include "tolsmith/batch/batch.hpp"

#include <fmt/format.h>

#include <set>

#include "digest.hpp"
#include "folder.hpp"
#include "summary.hpp"
#include "tolsmith/present/figures.hpp"
#include "tolsmith/study/output.hpp"
#include "tolsmith/study/render.hpp"
#include "worker.hpp"

namespace tolsmith::batch {
namespace {

namespace fs = std::filesystem;

Digest digest_of_settings(const Options& options) {
  Digest digest = digest_of(options.review ? "review" : "allocate", digest_of(TOLSMITH_VERSION));
  for (const auto* flags : {&options.flags, &options.model_flags}) {
    for (const std::string& word : *flags) digest = digest_of(word, digest);
  }
  return digest;
}

// Makes a row of each input. One that has no record when the batch is stopped stays pending.
class Runner {
 public:
  Runner(const std::vector<Input>& inputs, const Options& options, Summary& summary)
      : inputs_(inputs), options_(options), summary_(summary), progress_{.total = inputs.size()} {
    summary_.rows.reserve(inputs.size());
    for (const Input& input : inputs) summary_.rows.push_back({.input = as_stored(input.name), .id = input.id});
  }

  void run(const std::function<void(const Progress&)>& report) {
    // The program's bytes count too: two builds of one version may give different numbers.
    const Digest settings = digest_of_file("/proc/self/exe", digest_of_settings(options_));
    const std::size_t jobs = options_.jobs > 0 ? options_.jobs : usable_cores();
    Pool pool(options_.limits);
    std::size_t next = 0;
    const auto fill = [&] {
      for (; next < inputs_.size() && pool.running() < jobs && Pool::interrupted() == 0; ++next) {
        pool.start(next, [&] { return work(inputs_[next], options_, settings); });
      }
    };
    for (fill(); pool.running() > 0 && Pool::interrupted() == 0;) {
      const std::vector<Ending> endings = pool.wait();
      fill();  // first, so that no core waits for the disk
      progress_.slowest = pool.running() > 0 ? inputs_[pool.oldest_task()].name : std::string_view();
      for (const Ending& ending : endings) {
        if (Pool::interrupted() != 0 && ending.cause != Ending::Cause::exit) continue;  // Ctrl-C reaches workers too
        finish(ending);
        if (report) report(progress_);
      }
      progress_.row = nullptr;
      if (report) report(progress_);
    }
    summary_.unchanged = progress_.unchanged;
    summary_.interrupted = progress_.finished < progress_.total ? Pool::interrupted() : 0;
  }

 private:
  // A name that is not UTF-8 cannot pass through JSON, and must sort alike whether it has or not.
  static std::string as_stored(const std::string& name) {
    const std::string shown = printable(name);
    return shown.find("\uFFFD") == std::string::npos ? name : shown;
  }

  void finish(const Ending& ending) {
    const Input& input = inputs_[ending.task];
    Row& row = summary_.rows[ending.task];
    Outcome outcome = outcome_of(ending, input, options_);
    outcome.record.row.input = row.input;
    outcome.record.row.id = row.id;
    if (!outcome.unchanged)
      write_outputs(options_.out / folder_of(input), {{record_name, to_json(outcome.record)}}, {});
    row = std::move(outcome.record.row);
    ++progress_.finished;
    progress_.unchanged += outcome.unchanged ? 1 : 0;
    progress_.troubled += row.status == Status::failed || row.status == Status::bad_input ? 1 : 0;
    progress_.row = outcome.unchanged ? nullptr : &row;
  }

  const std::vector<Input>& inputs_;
  const Options& options_;
  Summary& summary_;
  Progress progress_;
};

void write_shard(Summary& summary, const Options& options, Digest inputs) {
  const ShardSummary part{*options.shard, options.review, digest_of_settings(options), inputs, summary.rows};
  const fs::path file = file_of(part.shard);
  write_outputs(options.out / file.parent_path(), {{file.filename(), to_json_lines(part)}}, {});
  summary.written = {file};
}

Error cannot_continue(const std::string& why) {
  return {Fault::system, "write-failed", "The batch has stopped; what is finished is kept. " + why};
}

[[noreturn]] void refuse_shards(const std::string& message) { throw Error(Fault::input, "bad-shards", message); }

// Checks the shards against the first, as they come.
class ShardCheck {
 public:
  void add(const ShardSummary& part, const fs::path& file) {
    if (seen_.empty()) {
      first_ = {part.shard, part.review, part.settings, part.inputs};
      first_file_ = file;
    }
    const auto refuse = [&](std::string_view why) {
      refuse_shards(fmt::format("{} and {} {}", first_file_.string(), file.string(), why));
    };
    if (part.shard.count != first_.shard.count) refuse("divide the batch differently. Give every shard the same N.");
    if (part.settings != first_.settings) refuse("come from different options or versions. Run the shards alike.");
    if (part.inputs != first_.inputs) {
      refuse(
          "come from different inputs. Run the shards again with the same paths, or from one list; they will do "
          "only what is missing.");
    }
    if (!seen_.insert(part.shard.index).second) {
      refuse_shards(fmt::format("Shard {} is there twice, the second time as {}. Name each folder once.",
                                part.shard.index, file.string()));
    }
  }

  void finish() const {
    if (seen_.empty()) refuse_shards("No shard has finished in the folders given. Name the shards' --out folders.");
    std::vector<std::string> missing;
    for (std::size_t index = 1; index <= first_.shard.count; ++index) {
      if (!seen_.contains(index)) missing.push_back(fmt::format("{}/{}", index, first_.shard.count));
    }
    if (missing.empty()) return;
    refuse_shards(
        fmt::format("There is no summary of shard {}. Run what is missing, or name its folder too.", some_of(missing)));
  }

 private:
  ShardSummary first_;
  fs::path first_file_;
  std::set<std::size_t> seen_;
};

}  // namespace

Summary run(const std::vector<std::string>& paths, const Options& options,
            const std::function<void(const Progress&)>& progress) {
  Summary summary{.review = options.review};
  std::vector<Input> inputs = find_inputs(paths, options.out, summary.warnings);
  Digest all_inputs = 0;
  for (const Input& input : inputs) all_inputs = digest_of(input.name, all_inputs);
  std::erase_if(inputs, [&](const Input& input) { return !in_shard(input, options.shard.value_or(Shard())); });

  const FolderLock lock(options.out, options.shard);
  try {
    remove_other_shards(options);
    Runner(inputs, options, summary).run(progress);
    if (options.shard) write_shard(summary, options, all_inputs);
    rank(summary.rows);
    if (!options.shard) write_summary(summary, options.out);
  } catch (const fs::filesystem_error& error) {
    throw cannot_continue(
        fmt::format("Cannot clear {} ({}). Allow it, and run again.", error.path1().string(), error.code().message()));
  } catch (const Error& error) {
    if (error.code() != "write-failed") throw;
    throw cannot_continue(error.what());
  }
  return summary;
}

Summary merge(const std::vector<std::string>& folders, const fs::path& out) {
  Summary summary;
  ShardCheck check;
  for (const std::string& folder : folders) {
    for (const fs::path& file : shard_files(folder)) {
      ShardSummary part = read_shard(file);
      check.add(part, file);
      summary.review = part.review;
      const fs::path way = fs::relative(fs::absolute(folder), fs::absolute(out));
      for (Row& row : part.rows) {
        if (!row.folder.empty()) row.folder = (way / row.folder).lexically_normal();
        summary.rows.push_back(std::move(row));
      }
    }
  }
  check.finish();
  rank(summary.rows);
  const FolderLock lock(out, std::nullopt);
  write_summary(summary, out);
  return summary;
}

}  // namespace tolsmith::batch
