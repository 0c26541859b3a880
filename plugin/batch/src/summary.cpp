#include "summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "folder.hpp"
#include "row_json.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/present/layout.hpp"
#include "tolsmith/study/output.hpp"

namespace tolsmith::batch {
namespace {

// A file that another input reads is there for that one's sake, so having no result of its own is no trouble. A model
// whose study has a result gives way to it, or the assembly would be ranked twice.
void mark_referenced(Row& row, const Row& user, bool has_its_study) {
  row.used_by = user.input;
  const bool plain = row.status == Status::skipped || row.status == Status::undetermined;
  const bool gives_way = row.status == Status::done || (row.status == Status::not_met && row.assumed);
  if (!plain && !(has_its_study && gives_way)) return;
  row.message =
      has_its_study ? "The model of " + user.input + ", whose row has the result." : "Used by " + user.input + ".";
  row.status = Status::skipped;
  row.code = "referenced";
  row.saving.reset();
}

void mark_all_referenced(std::vector<Row>& rows) {
  std::map<Digest, const Row*> users, studies;
  for (const Row& row : rows) {
    for (const Digest id : row.reads) users.emplace(id, &row);
    if (row.study && row.saving && !row.reads.empty()) studies.emplace(row.reads.front(), &row);
  }
  for (Row& row : rows) {
    if (const auto study = studies.find(row.id); study != studies.end() && row.code != "cost-model") {
      mark_referenced(row, *study->second, true);
    } else if (const auto user = users.find(row.id); user != users.end()) {
      mark_referenced(row, *user->second, false);
    }
  }
}

struct CsvCell {
  std::string operator()(const std::string& text) const { return text_cell(text); }
  std::string operator()(double number) const { return decimal(number, 9); }
  template <class Value>
  std::string operator()(Value value) const {
    return fmt::format("{}", value);
  }
};

std::string summary_csv(const Summary& summary) {
  std::string text;
  const auto add_line = [&](const Row& row, bool heading) {
    for (const Cell& cell : cells_of(row, summary.review)) {
      text += heading ? cell.name : cell.value ? std::visit(CsvCell(), *cell.value) : "";
      text += ',';
    }
    text.replace(text.size() - 1, 1, "\r\n");
  };
  add_line({}, true);
  for (const Row& row : summary.rows) add_line(row, false);
  return marked_if_unicode(text);
}

}  // namespace

std::size_t Summary::count(Status status) const {
  return std::count_if(rows.begin(), rows.end(), [&](const Row& row) { return row.status == status; });
}

void rank(std::vector<Row>& rows) {
  const auto name = [](const Row& row) { return std::tie(row.input, row.id); };
  std::sort(rows.begin(), rows.end(), [&](const Row& a, const Row& b) { return name(a) < name(b); });
  mark_all_referenced(rows);
  const auto place = [&](const Row& row) {
    return std::tuple(!row.saving, row.saving ? -row.saving->money() : 0, row.status, name(row));
  };
  std::sort(rows.begin(), rows.end(), [&](const Row& a, const Row& b) { return place(a) < place(b); });
  for (std::size_t i = 0; i < rows.size() && rows[i].saving; ++i) rows[i].rank = i + 1;
}

std::vector<Cell> cells_of(const Row& row, bool review) {
  const auto when = [](bool present, auto value) { return present ? decltype(Cell::value)(value) : std::nullopt; };
  const auto text = [&](const std::string& value) { return when(!value.empty(), value); };
  const bool ranked = row.saving.has_value(), checked = row.requirements > 0;
  const Saving saving = row.saving.value_or(Saving());
  return {{"rank", when(ranked, row.rank)},
          {"input", row.input},
          {"status", std::string(name_in(status_names, row.status))},
          {"saving", when(ranked, saving.money())},
          {"saving_minutes", when(ranked, saving.minutes)},
          {"saving_fraction", when(ranked, saving.fraction())},
          {"baseline", when(ranked, std::string(review ? "today" : "equal"))},
          {"baseline_minutes", when(ranked, saving.baseline)},
          {"volume", when(ranked, saving.volume)},
          {"shop_rate", when(ranked, saving.shop_rate)},
          {"assumed", when(checked, row.assumed)},
          {"requirements", when(checked, row.requirements)},
          {"warnings", when(checked, row.warnings)},
          {"code", text(row.code)},
          {"message", text(row.message)},
          {"used_by", text(row.used_by)},
          {"folder", text(row.folder)},
          {"report", when(row.has_report, row.folder + "/report.html")}};
}

void write_summary(Summary& summary, const std::filesystem::path& out) {
  std::vector<OutputFile> files;
  files.push_back({summary_names[0], index_page(summary)});
  files.push_back({summary_names[1], summary_csv(summary)});
  files.push_back({summary_names[2], to_json_lines(summary)});
  write_outputs(out, files, {});
  summary.written.assign(summary_names.begin(), summary_names.end());
}

}  // namespace tolsmith::batch
