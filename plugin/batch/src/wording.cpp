// A batch in words, for the terminal and the index.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "summary.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/present/figures.hpp"
#include "tolsmith/present/layout.hpp"
#include "tolsmith/study/render.hpp"

namespace tolsmith::batch {
namespace {

std::string one_line(std::string text) {
  std::replace(text.begin(), text.end(), '\n', ' ');
  return printable(text);
}

std::string duration_text(double seconds) {
  if (seconds < 90) return fmt::format("{:.0f} s", std::ceil(seconds));
  return seconds < 5400 ? fmt::format("{:.0f} min", seconds / 60) : fmt::format("{:.1f} h", seconds / 3600);
}

// The end of a path, where its file's name is.
std::string tail_of(std::string text, std::size_t width) {
  if (width_of(text) <= width) return text;
  while (!text.empty() && (width_of(text) >= width || (text[0] & 0xC0) == 0x80)) text.erase(0, 1);
  return "…" + text;
}

std::string ranking_table(const Summary& summary) {
  constexpr std::size_t most = 10;
  TextTable table({"rank", "input", "note", "saving", "of cost", "volume"}, 3);
  std::size_t ranked = 0;
  for (const Row& row : summary.rows) {
    if (!row.saving || ++ranked > most) continue;
    std::vector<std::string> notes;
    if (row.status == Status::not_met) notes.emplace_back("NOT MET");
    if (row.assumed) notes.emplace_back("ASSUMED");
    table.add({std::to_string(row.rank), tail_of(one_line(row.input), 34), listed(notes),
               saving_text(row.saving->money()), percent(row.saving->fraction()), whole(row.saving->volume)});
  }
  if (ranked == 0) return {};
  return fmt::format("What the optimum saves over {} tolerances{}\n{}\n", summary.review ? "today's" : "equal",
                     ranked > most ? fmt::format(": the first {} of {}", most, whole(ranked)) : "", table.text(true));
}

std::string counts_of(const Summary& summary) {
  std::vector<std::string> counts;
  for (const Status status : {Status::done, Status::skipped, Status::undetermined, Status::not_met, Status::bad_input,
                              Status::failed, Status::pending}) {
    if (const std::size_t count = summary.count(status)) counts.push_back(whole(count) + ' ' + title_of(status));
  }
  return listed(counts);
}

}  // namespace

std::string title_of(Status status) {
  std::string title(name_in(status_names, status));
  std::replace(title.begin(), title.end(), '-', ' ');
  return title;
}

std::string saving_text(double value) {
  const double size = std::abs(value);
  if (size < 5e-5) return "0.00";
  return (value < 0 ? "-" : "") + (size < 0.1 ? fmt::format("{:.{}f}", size, size < 0.01 ? 4 : 3) : amount(size));
}

std::string inputs_text(const Summary& summary) {
  return whole(summary.rows.size()) + (summary.rows.size() == 1 ? " input" : " inputs");
}

std::string to_terminal(const Row& row) {
  std::string detail = row.code.empty() ? row.message : fmt::format("[{}] {}", row.code, row.message);
  if (row.saving && row.status == Status::done) {
    detail = fmt::format("saves {} ({}){}", saving_text(row.saving->money()), percent(row.saving->fraction()),
                         row.assumed ? ", ASSUMED" : "");
  }
  return one_line(fmt::format("{}: {}: {}", title_of(row.status), row.input, detail));
}

std::string to_terminal(const Summary& summary) {
  if (summary.rows.empty()) return "No input falls to this shard.\n";
  std::string text = ranking_table(summary) + fmt::format("{}: {}.\n", inputs_text(summary), counts_of(summary));
  if (summary.unchanged > 0) text += fmt::format("{} had not changed since the last run.\n", whole(summary.unchanged));
  if (summary.count(Status::pending) > 0) text += "The batch is UNFINISHED: run it again to go on.\n";
  return text;
}

std::string progress_bar(const Progress& progress, double seconds, std::size_t columns) {
  const std::size_t width = std::min<std::size_t>(columns / 5, 30), total = std::max<std::size_t>(progress.total, 1);
  std::string line;
  const auto add = [&](const std::string& piece) {
    if (line.size() + piece.size() <= columns) line += piece;
  };
  add(fmt::format("[{:.<{}}] {}/{}", std::string(width * progress.finished / total, '#'), width, progress.finished,
                  progress.total));
  // Unchanged inputs take next to no time, so they say nothing of the rest.
  if (const std::size_t ran = progress.finished - progress.unchanged; ran >= 3 && progress.finished < total) {
    add(fmt::format(", {} left", duration_text(seconds / ran * (total - progress.finished))));
  }
  if (progress.troubled > 0) add(fmt::format(", {} in trouble", progress.troubled));
  if (line.size() + 12 > columns) return line;
  return line + "  " + tail_of(one_line(std::string(progress.slowest)), columns - line.size() - 2);
}

}  // namespace tolsmith::batch
