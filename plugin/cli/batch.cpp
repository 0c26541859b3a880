#include "tolsmith/batch/batch.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <charconv>
#include <csignal>
#include <cstdio>
#include <iostream>
#include <iterator>
#include <utility>

#include "command.hpp"
#include "console.hpp"
#include "scan.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/study/cost_file.hpp"
#include "tolsmith/study/input.hpp"
#include "tolsmith/study/render.hpp"

namespace tolsmith::cli {
namespace {

// On a terminal a bar, under a line for each input in trouble; elsewhere a line for each input that ran.
class BatchDisplay {
 public:
  BatchDisplay() = default;
  ~BatchDisplay() {
    if (terminal_) std::fputs("\r\x1b[K", stderr);
  }
  BatchDisplay(const BatchDisplay&) = delete;
  BatchDisplay& operator=(const BatchDisplay&) = delete;

  void show(const batch::Progress& progress) {
    using namespace std::chrono_literals;
    const batch::Row* row = progress.row;
    if (!terminal_) {
      if (row != nullptr) say(fmt::format("[{}/{}] {}\n", progress.finished, progress.total, to_terminal(*row)));
      return;
    }
    const auto now = std::chrono::steady_clock::now();
    const bool trouble = row != nullptr && row->status <= batch::Status::bad_input;
    if (!trouble && now - last_ < 100ms) return;
    last_ = now;
    if (progress.finished == progress.unchanged &&
        progress.unchanged != std::exchange(unchanged_, progress.unchanged)) {
      start_ = now;  // the time spent on what an earlier run did would spoil the estimate
    }
    say(fmt::format("\r{}{}\x1b[K", trouble ? "\x1b[K" + to_terminal(*row) + '\n' : "",
                    progress_bar(progress, std::chrono::duration<double>(now - start_).count(), columns() - 3)));
  }

 private:
  static void say(const std::string& text) { std::fputs(text.c_str(), stderr); }

  // The bar leaves three of them free, so that the echo of Ctrl-C does not wrap.
  static std::size_t columns() {
    winsize size{};
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 3 ? size.ws_col : 80;
  }

  bool terminal_ = isatty(STDERR_FILENO) != 0;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now(), last_;
  std::size_t unchanged_ = 0;
};

[[noreturn]] void refuse_usage(const std::string& message) { throw Error(Fault::input, "usage", message); }

batch::Shard parse_shard(const std::string& text) {
  batch::Shard shard{0, 0};
  const char* end = text.data() + text.size();
  const char* slash = std::from_chars(text.data(), end, shard.index).ptr;
  const bool whole = slash != end && *slash == '/' && std::from_chars(slash + 1, end, shard.count).ptr == end;
  if (whole && shard.index >= 1 && shard.index <= shard.count && shard.count <= 1'000'000) return shard;
  refuse_usage(fmt::format("--shard is {}, but must be I/N with I from 1 to N, such as 3/8.", text));
}

// A flag that is wrong must stop the batch now, and not spoil every row.
void check_passed_flags(const Arguments& arguments) {
  for (const char* flag : {"--inflation", "--shop-rate", "--volume"}) arguments.positive(flag);
  if (arguments.positive("--inflation").value_or(1) < 1) refuse_usage("--inflation must be at least 1.");
  proposal_options(arguments);
  if (arguments.has("--cost-model")) read_cost_model(arguments.text("--cost-model"));
  if (arguments.has("--encoding")) decode_text("", "--encoding", arguments.text("--encoding"));
}

std::vector<std::string> passed_flags(const Arguments& arguments, std::initializer_list<std::string> flags) {
  std::vector<std::string> words;
  for (const std::string& flag : flags) {
    if (!arguments.has(flag)) continue;
    if (arguments.has("--review") && flag != "--no-report" && flag != "--encoding") {
      refuse_usage(flag + " is not for --review, which takes its settings from each study.");
    }
    words.push_back(flag);
    if (flag == "--no-report" || flag == "--standard-grades" || flag == "--zones") continue;
    words.push_back(flag == "--cost-model" ? std::filesystem::absolute(arguments.text(flag)).string()
                                           : arguments.text(flag));
  }
  return words;
}

batch::Options batch_options(const Arguments& arguments) {
  batch::Options options{.out = arguments.text("--out"),
                         .review = arguments.has("--review"),
                         .jobs = arguments.count("--jobs").value_or(0),
                         .retry = arguments.has("--retry"),
                         .encoding = arguments.text("--encoding")};
  options.limits.seconds = arguments.positive("--time-limit").value_or(options.limits.seconds);
  options.limits.megabytes = arguments.positive("--memory-limit").value_or(options.limits.megabytes);
  if (arguments.has("--shard")) options.shard = parse_shard(arguments.text("--shard"));
  options.flags = passed_flags(arguments, {"--no-report", "--standard-grades", "--zones", "--cost-model", "--inflation",
                                           "--shop-rate", "--volume", "--encoding"});
  options.model_flags = passed_flags(arguments, {"--units", "--max-gap", "--top"});
  check_passed_flags(arguments);
  if (arguments.has("--cost-model")) options.cost_model = std::filesystem::absolute(arguments.text("--cost-model"));
  return options;
}

std::vector<std::string> given_paths(const Arguments& arguments) {
  std::vector<std::string> paths = arguments.values.at("PATH...");
  if (std::erase(paths, "-") > 0) {
    for (std::string& path : batch::listed_paths(std::string(std::istreambuf_iterator<char>(std::cin), {}))) {
      paths.push_back(std::move(path));
    }
  }
  return paths;
}

batch::Summary batch_summary(const Arguments& arguments) {
  if (!arguments.has("--merge")) {
    const batch::Options options = batch_options(arguments);
    const std::vector<std::string> paths = given_paths(arguments);
    BatchDisplay display;
    return batch::run(paths, options, [&](const batch::Progress& progress) { display.show(progress); });
  }
  for (const auto& [name, values] : arguments.values) {
    if (name != "PATH..." && name != "--out" && name != "--merge")
      refuse_usage(name + " is not for --merge, which runs nothing.");
  }
  return batch::merge(given_paths(arguments), arguments.text("--out"));
}

int run_batch(const Arguments& arguments) {
  const std::string out = arguments.text("--out");
  if (out.empty()) refuse_usage("A batch needs a folder for its results. Add --out DIR.");
  const batch::Summary summary = batch_summary(arguments);
  print_warnings(summary.warnings);
  print(to_terminal(summary) + wrapped("", fmt::format("Wrote {} in {}", listed(summary.written), out)));
  if (summary.interrupted != 0) std::raise(summary.interrupted);  // so that a shell's loop stops too
  const auto settled = summary.count(batch::Status::done) + summary.count(batch::Status::skipped);
  return settled == summary.rows.size() ? 0 : static_cast<int>(Fault::requirement);
}

}  // namespace

Command batch_command() {
  return {
      "batch",
      "Allocate or review many studies or models, and rank them by their saving",
      {{"PATH...", "", "Folders, STEP files or studies; - reads a list of them from standard input"},
       {"--out", "DIR", "Where to write the results and the summary; what is there and unchanged is not done again"},
       {"--review", "", "Review the models' own tolerances instead of allocating"},
       {"--jobs", "N", "How many inputs run at a time (default: one for each core)"},
       {"--time-limit", "SECONDS", "For each input (default: 600)"},
       {"--memory-limit", "MB", "For each input (default: 4096)"},
       {"--retry", "", "Also run again what crashed or passed a limit"},
       {"--shard", "I/N", "Do only the I-th of N shares of the inputs, from 1"},
       {"--merge", "", "Write one summary of the shards whose --out folders are the PATHs"},
       {"--no-report", "", "Write no HTML report for each input"},
       {"--zones", "", "Count and allocate tilt and eccentricity"},
       {"--standard-grades", "", "Suggest only ISO 286 grades"},
       {"--cost-model", "FILE", "Use this cost model"},
       {"--inflation", "C", "The factor on statistical stacks (default: each study's, or 1.2)"},
       {"--shop-rate", "RATE", "Money per hour of machining (default: each study's, or 60)"},
       {"--volume", "N", "How many of each assembly are made (default: each study's, or 1)"},
       {"--units", "mm|inch", "For STEP files: the unit of length (default: mm)"},
       {"--max-gap", "LENGTH", "For STEP files: the widest gap to look for (default: 3 mm)"},
       {"--top", "N", "For STEP files: the most requirements to allocate (default: 5)"},
       {"--encoding", "NAME", "The studies' code page, such as windows-1251, if it is not Unicode"}},
      run_batch};
}

}  // namespace tolsmith::cli
