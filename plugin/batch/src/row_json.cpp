#include "row_json.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <nlohmann/json.hpp>

#include "summary.hpp"
#include "tolsmith/study/study.hpp"

namespace tolsmith::batch {
namespace {

using Json = nlohmann::ordered_json;

constexpr int stored_format = 1;

std::string json_line(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n'; }

// A row names its input already, so of that file it gives only the line.
std::string cause_of(const Json& error, const std::string& input) {
  std::vector<Fix> fixes;
  for (const Json& fix : error.at("fixes")) fixes.push_back({fix.at("text"), fix.at("why")});
  std::string where = error.value("where", input);
  if (where.starts_with(input + ':')) where.replace(0, input.size() + 1, "line ");
  std::string cause =
      Error(Fault::input, {}, error.at("reason")).fixed_by(fixes).at(where == input ? "" : where).what();
  if (cause[0] >= 'a' && cause[0] <= 'z') cause[0] += 'A' - 'a';
  for (const Json& warning : error.at("warnings")) cause += "\nWarning: " + warning.at("message").get<std::string>();
  return cause;
}

Row row_of_error(const Json& error, int exit_status, const std::string& input) {
  Row row{.status = Status::failed, .code = error.at("code"), .message = cause_of(error, input)};
  if (exit_status == static_cast<int>(Fault::input)) row.status = Status::bad_input;
  if (exit_status == static_cast<int>(Fault::requirement)) {
    row.status = row.code == "infeasible" ? Status::not_met : Status::undetermined;
  }
  return row;
}

Saving saving_in(const Json& answer, const Json& minutes, const Json& baseline) {
  return {minutes, baseline, answer.at("settings").at("volume"), answer.at("settings").at("shop_rate")};
}

Row row_of_result(const Json& answer) {
  Row row{.status = Status::done, .message = answer.at("verdict")};
  row.requirements = answer.at("requirements").size();
  row.warnings = answer.at("warnings").size();
  for (const char* list : {"requirements", "dimensions"}) {
    for (const Json& entry : answer.at(list)) row.assumed = row.assumed || entry.value("assumed", false);
  }
  if (!answer.contains("pass")) {
    const Json& equal = answer.at("methods").at("equal");
    row.saving = saving_in(answer, equal.at("penalty"), equal.at("cost"));
    if (row.saving->fraction() < 1e-12) row.saving->minutes = 0;  // rounding, where equal tolerances are the optimum
    return row;
  }
  if (answer.contains("saving")) row.saving = saving_in(answer, answer.at("saving"), answer.at("cost"));
  if (row.requirements == 0) row.code = "no-requirement";
  if (!answer.at("pass").get<bool>()) {
    const Json& checks = answer.at("requirements");
    const auto fails = [](const Json& check) { return check.at("outcome") == "fail"; };
    row.status = Status::not_met;
    row.code = std::any_of(checks.begin(), checks.end(), fails) ? "fail" : "incomplete";
  }
  return row;
}

Json stored_row(const Row& row) {
  Json json{{"input", row.input},       {"status", name_in(status_names, row.status)},
            {"code", row.code},         {"message", row.message},
            {"assumed", row.assumed},   {"requirements", row.requirements},
            {"warnings", row.warnings}, {"folder", row.folder},
            {"report", row.has_report}, {"id", row.id},
            {"study", row.study},       {"reads", row.reads}};
  if (const std::optional<Saving>& saving = row.saving) {
    json["saving"] = {{"minutes", saving->minutes},
                      {"baseline", saving->baseline},
                      {"settings", {{"volume", saving->volume}, {"shop_rate", saving->shop_rate}}}};
  }
  return json;
}

Row restored_row(const Json& json) {
  const auto status = std::find(status_names.begin(), status_names.end(), json.at("status").get<std::string>());
  if (status == status_names.end()) throw std::invalid_argument("an unknown status");
  Row row{.input = json.at("input"),
          .status = static_cast<Status>(status - status_names.begin()),
          .code = json.at("code"),
          .message = json.at("message"),
          .assumed = json.at("assumed"),
          .requirements = json.at("requirements"),
          .warnings = json.at("warnings"),
          .folder = json.at("folder"),
          .has_report = json.at("report"),
          .id = json.at("id"),
          .study = json.at("study")};
  json.at("reads").get_to(row.reads);
  if (const auto saving = json.find("saving"); saving != json.end()) {
    row.saving = saving_in(*saving, saving->at("minutes"), saving->at("baseline"));
  }
  return row;
}

Json next_line(std::istream& file) {
  std::string line;
  std::getline(file, line);
  return Json::parse(line);
}

}  // namespace

std::optional<Row> row_of_answer(std::string_view text, int exit_status, const std::string& input) try {
  const Json answer = Json::parse(text);
  return answer.contains("error") ? row_of_error(answer.at("error"), exit_status, input) : row_of_result(answer);
} catch (const Json::exception&) {
  return std::nullopt;
}

std::string to_json(const Record& record) {
  return json_line({{"format", stored_format},
                    {"fingerprint", record.fingerprint},
                    {"time_limit", record.limits.seconds},
                    {"memory_limit", record.limits.megabytes},
                    {"outputs", record.outputs},
                    {"row", stored_row(record.row)}});
}

std::optional<Record> read_record(const std::filesystem::path& path) try {
  std::ifstream file(path);
  const Json json = next_line(file);
  if (json.at("format") != stored_format) return std::nullopt;
  Record record{json.at("fingerprint"), {json.at("time_limit"), json.at("memory_limit")}};
  json.at("outputs").get_to(record.outputs);
  record.row = restored_row(json.at("row"));
  return record;
} catch (const std::exception&) {
  return std::nullopt;
}

std::string to_json_lines(const ShardSummary& summary) {
  std::string text = json_line({{"format", stored_format},
                                {"shard", summary.shard.index},
                                {"of", summary.shard.count},
                                {"review", summary.review},
                                {"settings", summary.settings},
                                {"inputs", summary.inputs},
                                {"rows", summary.rows.size()}});
  for (const Row& row : summary.rows) text += json_line(stored_row(row));
  return text;
}

ShardSummary read_shard(const std::filesystem::path& path) try {
  std::ifstream file(path);
  const Json head = next_line(file);
  if (head.at("format") != stored_format) throw std::invalid_argument("another format");
  ShardSummary summary{{head.at("shard"), head.at("of")}, head.at("review"), head.at("settings"), head.at("inputs")};
  for (std::size_t left = head.at("rows"); left > 0; --left) summary.rows.push_back(restored_row(next_line(file)));
  return summary;
} catch (const std::exception&) {
  throw Error(Fault::input, "bad-shards",
              fmt::format("{} is damaged, or from a later version. Run that shard again.", path.string()));
}

std::string to_json_lines(const Summary& summary) {
  std::string text;
  for (const Row& row : summary.rows) {
    Json json{{"format", 1}};
    for (const Cell& cell : cells_of(row, summary.review)) {
      if (cell.value) std::visit([&](const auto& value) { json[cell.name] = value; }, *cell.value);
    }
    text += json_line(json);
  }
  return text;
}

}  // namespace tolsmith::batch
