#include "worker.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <sstream>

#include "digest.hpp"
#include "folder.hpp"
#include "survey.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/scan/job.hpp"
#include "tolsmith/study/render.hpp"

namespace tolsmith::batch {
namespace {

namespace fs = std::filesystem;

// The worker's first line.
struct Preface {
  Digest fingerprint = 0;
  bool unchanged = false;
  Kind kind = Kind::unknown;
  std::vector<Digest> reads;
};

std::string line_of(const Preface& preface) {
  std::string line = fmt::format("{} {:d} {}", preface.fingerprint, preface.unchanged, static_cast<int>(preface.kind));
  for (const Digest id : preface.reads) line += fmt::format(" {}", id);
  return line + '\n';
}

Preface take_preface(std::string_view& output) {
  Preface preface;
  int kind = 0;
  const std::size_t end = output.find('\n');
  std::istringstream line{std::string(output.substr(0, end))};
  if (end == std::string_view::npos || !(line >> preface.fingerprint >> preface.unchanged >> kind)) return {};
  preface.kind = static_cast<Kind>(kind);
  for (Digest id = 0; line >> id;) preface.reads.push_back(id);
  output.remove_prefix(end + 1);
  return preface;
}

void print_for_batch(const std::string& text) {
  std::fwrite(text.data(), 1, text.size(), stdout);
  std::fflush(stdout);
}

bool still_holds(const Record& record, Digest fingerprint, const fs::path& folder, const Options& options) {
  if (record.fingerprint != fingerprint) return false;
  const std::map<std::string, std::uintmax_t> present = outputs_in(folder);
  if (!std::includes(present.begin(), present.end(), record.outputs.begin(), record.outputs.end())) return false;
  if (record.row.status != Status::failed) return true;
  // What the input itself causes would happen again. A kill from outside or a full disk need not.
  const std::string& code = record.row.code;
  return !options.retry && (code == "crashed" || code == "internal" ||
                            (code == "time-limit" && record.limits.seconds == options.limits.seconds) ||
                            (code == "memory-limit" && record.limits.megabytes == options.limits.megabytes));
}

// Where the command would only mislead.
void refuse_unfit(const fs::path& input, const Survey& found, const Options& options) {
  std::error_code error;
  if (fs::is_directory(input, error)) {
    throw Error(Fault::input, "bad-path",
                "The folder cannot be listed, so its files are left out. Check its permissions.");
  }
  if (error)
    throw Error(Fault::input, "bad-path", fmt::format("It cannot be read ({}). Check the path.", error.message()));
  if (found.kind == Kind::cost_model) throw Error(Fault::input, "cost-model", "A cost model, not a study.");
  if (found.kind == Kind::unknown && !is_step_path(input) && lower_case(input.extension().string()) != ".toml") {
    throw Error(Fault::input, "bad-path", "It is neither a STEP file nor a study, and a batch takes only those.");
  }
  if (!options.review && found.lone_solid)
    throw Error(Fault::requirement, "nothing-found", "A single part.");  // so it is not read
  if (options.review && found.kind == Kind::study && found.model.empty()) {
    throw Error(Fault::input, "no-model", "The study has no model whose tolerances could be reviewed.");
  }
}

// An assembly's tolerances are checked against what a scan finds. If that is nothing, they are only listed.
std::optional<fs::path> scanned_study(const fs::path& model, const fs::path& folder) {
  std::optional<OutputFile> study;
  try {
    ToleranceJob job(model, {.folder = folder});
    if (!job.has_study()) job.adopt_scan();
    study = job.new_study();
  } catch (const Error& error) {
    if (error.fault() == Fault::system || error.code() == "undetermined") throw;
  }
  if (!study) return std::nullopt;
  write_outputs(folder, {*study}, {});
  return folder / study->name;
}

std::vector<std::string> command_for(const fs::path& input, const Survey& found, const fs::path& folder,
                                     const Options& options) {
  std::vector<std::string> words{"tolsmith", options.review ? "review" : "allocate", input, "--json", "--out", folder};
  words.insert(words.end(), {"--threads", "1"});  // each core has an input of its own
  words.insert(words.end(), options.flags.begin(), options.flags.end());
  if (is_step_path(input)) words.insert(words.end(), options.model_flags.begin(), options.model_flags.end());
  if (!options.review) return words;
  if (!is_step_path(input)) {
    if (!found.model.empty()) words[2] = found.model;  // else the study is bad, which `review` sees first
    words.insert(words.end(), {"--study", input});
  } else if (found.kind == Kind::assembly && found.unchecked_pmi) {
    if (const std::optional<fs::path> study = scanned_study(input, folder))
      words.insert(words.end(), {"--study", *study});
  }
  return words;
}

[[noreturn]] void run_instead(std::vector<std::string> words) {
  std::vector<char*> argv;
  argv.reserve(words.size() + 1);
  for (std::string& word : words) argv.push_back(word.data());
  argv.push_back(nullptr);
  // By its own name, which `top` shows; but this very program, even if an upgrade has replaced its file.
  std::error_code ignored;
  const fs::path self = "/proc/self/exe", named = fs::read_symlink(self, ignored);
  execv((fs::equivalent(named, self, ignored) ? named : self).c_str(), argv.data());
  throw Error(Fault::system, "start-failed",
              fmt::format("Cannot start tolsmith ({}). Run again.", std::strerror(errno)));
}

Row failure(std::string code, std::string message) {
  return {.status = Status::failed, .code = std::move(code), .message = std::move(message)};
}

Row row_without_answer(const Ending& ending, const Limits& limits) {
  using Cause = Ending::Cause;
  if (ending.cause == Cause::time_limit) {
    return failure("time-limit",
                   fmt::format("It was stopped after {} s. Raise --time-limit, or export a smaller assembly.",
                               decimal(limits.seconds)));
  }
  if (ending.cause == Cause::memory_limit) {
    return failure("memory-limit",
                   fmt::format("It was stopped at {} MB. Raise --memory-limit, or export a smaller assembly.",
                               decimal(limits.megabytes)));
  }
  const std::string how = ending.cause == Cause::exit
                              ? fmt::format("exit status {}", ending.number)
                              : fmt::format("signal {}, {}", ending.number, strsignal(ending.number));
  constexpr std::array faults{SIGSEGV, SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS};
  if (ending.cause == Cause::signal && std::count(faults.begin(), faults.end(), ending.number) == 0) {
    return failure("killed", fmt::format("It was killed from outside ({}), as the system does when memory runs short. "
                                         "Run again, with fewer --jobs if it recurs.",
                                         how));
  }
  const std::string_view errors = trimmed(ending.errors), last = errors.substr(errors.rfind('\n') + 1);
  return failure("crashed", fmt::format("It crashed ({}). Export the model again, and please report the file.{}{}", how,
                                        last.empty() ? "" : " Its last message: ", last));
}

// Most files of a vault are sound and have nothing to rank. That is no trouble.
void skip_if_nothing_to_rank(Row& row, Kind kind) {
  constexpr std::array plain{"nothing-found", "no-solids", "no-requirement", "no-model", "cost-model"};
  if (std::count(plain.begin(), plain.end(), row.code) == 0 || (row.code == "no-solids" && row.study)) return;
  row.status = Status::skipped;
  if (kind != Kind::single_part || row.code == "no-solids") return;
  if (row.code == "nothing-found") row.message = "A single part, which has no gaps or fits.";
  row.code = "single-part";
}

}  // namespace

int work(const Input& input, const Options& options, Digest settings) try {
  const fs::path path = real_path(input.name), folder = fs::absolute(options.out / folder_of(input));
  const Survey found = survey(path, options);
  Preface preface{.fingerprint = digest_of(hex(found.contents), settings), .kind = found.kind};
  for (const fs::path& file : found.reads) preface.reads.push_back(id_of(file));
  const std::optional<Record> record = read_record(folder / record_name);
  preface.unchanged = record && still_holds(*record, preface.fingerprint, folder, options);
  print_for_batch(line_of(preface));
  if (preface.unchanged) return 0;
  withdraw(input, options);
  refuse_unfit(path, found, options);
  run_instead(command_for(path, found, folder, options));
} catch (const Error& error) {
  print_for_batch(to_json(error));
  return static_cast<int>(error.fault());
} catch (const std::exception& error) {
  print_for_batch(to_json(Error(Fault::system, "start-failed", fmt::format("Cannot start on it ({}).", error.what()))));
  return static_cast<int>(Fault::system);
}

Outcome outcome_of(const Ending& ending, const Input& input, const Options& options) {
  const fs::path folder = options.out / folder_of(input);
  std::string_view output = ending.output;
  Preface preface = take_preface(output);
  if (std::optional<Record> record = preface.unchanged ? read_record(folder / record_name) : std::nullopt) {
    return {std::move(*record), true};
  }
  const std::optional<Row> answer =
      ending.cause == Ending::Cause::exit ? row_of_answer(output, ending.number, real_path(input.name)) : std::nullopt;
  Row row = answer ? *answer : row_without_answer(ending, options.limits);
  if (row.status == Status::failed) withdraw(input, options);  // whatever it wrote before it ended
  row.study = preface.kind == Kind::study;
  row.reads = std::move(preface.reads);
  skip_if_nothing_to_rank(row, preface.kind);
  Record record{preface.fingerprint, options.limits, outputs_in(folder), std::move(row)};
  if (!record.outputs.empty()) record.row.folder = folder_of(input);
  record.row.has_report = record.outputs.contains("report.html");
  return {std::move(record), false};
}

}  // namespace tolsmith::batch
