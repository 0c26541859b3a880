#include "input/csv.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith {
namespace {

struct Heading {
  std::string word, unit;
};

// "Nominal (mm)" and "Area [cm²]".
Heading heading_of(std::string_view cell) {
  const std::size_t open = std::min(cell.find_first_of("(["), cell.size());
  const std::string_view rest = cell.substr(std::min(open + 1, cell.size()));
  Heading heading{plain_word(cell.substr(0, open)), plain_word(rest.substr(0, rest.find_first_of(")]")))};
  if (heading.unit.starts_with("±")) heading.unit.erase(0, std::string_view("±").size());
  if (heading.unit == "in" || heading.unit == "inches") heading.unit = "inch";
  if (heading.unit == "cm2" || heading.unit == "cm^2") heading.unit = "cm²";
  if (heading.unit == "minutes") heading.unit = "min";
  return heading;
}

const CsvColumn* column_for(std::string_view cell, const std::vector<CsvColumn>& columns) {
  const std::string word = heading_of(cell).word;
  const auto found = std::ranges::find_if(columns, [&](const CsvColumn& c) { return plain_word(c.name) == word; });
  return found == columns.end() ? nullptr : &*found;
}

struct CsvLayout {
  char delimiter = ',';
  std::vector<CsvRecord> records;  // the header, then the rows
  std::ptrdiff_t score = 0;        // how many columns the header names
};

// The header is the row that names the most columns, under the delimiter that lets it.
CsvLayout find_layout(std::string_view text, const std::vector<CsvColumn>& columns) {
  constexpr std::size_t most_title_rows = 50;
  CsvLayout best;
  for (const char delimiter : {',', ';', '\t', '|'}) {
    const std::vector<CsvRecord> records = split_records(text, delimiter);
    for (std::size_t i = 0; i < std::min(records.size(), most_title_rows); ++i) {
      const std::ptrdiff_t score = std::ranges::count_if(
          records[i].cells, [&](const std::string& cell) { return column_for(cell, columns) != nullptr; });
      if (score > best.score) best = {delimiter, {records.begin() + i, records.end()}, score};
    }
  }
  return best;
}

// A row of units under the header becomes part of it: "Nominal" over "mm" is "Nominal (mm)".
void merge_units_row(std::vector<CsvRecord>& records) {
  if (records.size() < 2 || records[1].cells.size() > records[0].cells.size()) return;
  std::vector<std::string> merged = records[0].cells;
  bool lengths = false;
  for (std::size_t i = 0; i < records[1].cells.size(); ++i) {
    const std::string& cell = records[1].cells[i];
    if (!cell.empty() && cell.find_first_not_of("0123456789.,+-") == std::string::npos && cell != "-") return;
    if (cell.empty()) continue;
    merged[i] += cell.find_first_of("([") == 0 ? cell : fmt::format("({})", cell);
    lengths = lengths || heading_of(merged[i]).unit == "mm" || heading_of(merged[i]).unit == "inch";
  }
  if (!lengths) return;
  records[0].cells = merged;
  records.erase(records.begin() + 1);
}

std::string required_names(const std::vector<CsvColumn>& columns) {
  std::string names;
  for (const CsvColumn& column : columns) {
    if (column.required) names.append(names.empty() ? "" : ",").append(column.name);
  }
  return names;
}

// A column of the user's own is set aside with a warning, unless it looks like a slip for one of ours that is missing.
void set_aside(const std::string& cell, const std::vector<std::string>& missing, const Origin& origin,
               CsvTable& table) {
  const std::string word = heading_of(cell).word;
  std::optional<std::string> nearest = word.size() > 4 ? nearest_word(word, missing) : std::nullopt;
  for (const std::string& name : missing) {
    if (word.size() >= 3 && plain_word(name).starts_with(word)) nearest = name;
  }
  if (nearest) throw origin.error({}, fmt::format("unknown column \"{}\". Did you mean \"{}\"?", cell, *nearest));
  table.warnings.push_back({"ignored-column", fmt::format("{}: the column \"{}\" was ignored.", origin.at(), cell)});
}

// For each cell of the header, its column or null.
std::vector<const CsvColumn*> read_header(const CsvRecord& header, const std::vector<CsvColumn>& columns,
                                          const Origin& origin, CsvTable& table) {
  std::vector<const CsvColumn*> found;
  for (const std::string& cell : header.cells) {
    const CsvColumn* column = column_for(cell, columns);
    const std::string unit = heading_of(cell).unit;
    if (column != nullptr && contains(found, column)) {
      throw origin.error({}, fmt::format("the column \"{}\" is there twice. Remove one.", cell));
    }
    if (column != nullptr && !unit.empty() && !column->unit.empty() && unit != column->unit) {
      throw origin.error({}, fmt::format("the column \"{}\" must be in {}. Convert it{}.", cell, column->unit,
                                         unit == "inch" || unit == "mm" ? ", or give --units " + unit : ""));
    }
    found.push_back(column);
  }
  const auto lacks = [&](const CsvColumn& column) { return !contains(found, &column); };
  std::vector<std::string> missing;
  for (const CsvColumn& column : columns) {
    if (lacks(column)) missing.emplace_back(column.name);
  }
  for (std::size_t i = 0; i < found.size(); ++i) {
    if (found[i] == nullptr && !header.cells[i].empty()) set_aside(header.cells[i], missing, origin, table);
  }
  for (const CsvColumn& column : columns) {
    if (!column.required || !lacks(column)) continue;
    throw origin.error(
        {}, fmt::format("the column \"{}\" is missing. The header needs {}.", column.name, required_names(columns)));
  }
  return found;
}

// Spreadsheets write semicolons because their decimal mark is the comma, but people write them with points too.
DecimalMark mark_of(const CsvTable& table, const std::vector<CsvColumn>& columns, char delimiter) {
  bool point = false, comma = false;
  for (const CsvRow& row : table.rows) {
    for (const CsvColumn& column : columns) {
      const DecimalMark mark = column.numeric ? evident_mark(row.text(column.name)) : DecimalMark::unknown;
      point = point || mark == DecimalMark::point;
      comma = comma || mark == DecimalMark::comma;
    }
  }
  if (point != comma) return point ? DecimalMark::point : DecimalMark::comma;
  return point || delimiter == ';' ? DecimalMark::unknown : DecimalMark::point;
}

}  // namespace

std::vector<CsvRecord> split_records(std::string_view text, char delimiter) {
  std::vector<CsvRecord> records;
  CsvRecord record{1};
  std::string cell;
  for (std::size_t i = 0, line = 1; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '\n') ++line;
    if (c == '"' && record.unclosed) {
      record.unclosed = text.substr(i).starts_with("\"\"");
      if (record.unclosed) cell += text[i++];
    } else if (c == '"' && trimmed(cell).empty()) {
      record.unclosed = true;
    } else if (record.unclosed || (c != delimiter && c != '\n')) {
      cell += c;
    } else {
      record.cells.emplace_back(trimmed(cell));
      cell.clear();
      if (c != '\n') continue;
      while (!record.cells.empty() && record.cells.back().empty()) record.cells.pop_back();
      if (!record.cells.empty()) records.push_back(std::move(record));
      record = {line};
    }
  }
  if (record.unclosed) records.push_back(std::move(record));
  return records;
}

std::string CsvRow::text(std::string_view column) const {
  const auto found = cells.find(column);
  return found == cells.end() ? "" : found->second;
}

std::string CsvRow::what(std::string_view column) const { return fmt::format("{}: {}", origin.at(), column); }

std::optional<double> CsvRow::number(std::string_view column) const {
  return cells.contains(column) ? std::optional(parse_number(text(column), what(column), mark)) : std::nullopt;
}

const CsvRow& CsvRow::with(std::string_view column) const {
  if (!cells.contains(column))
    throw origin.error({}, fmt::format("this row has no {}. Fill it in, or remove the row.", column));
  return *this;
}

CsvTable parse_csv(const DecodedText& file, const std::string& name, const std::vector<CsvColumn>& columns) {
  CsvLayout layout = find_layout(file.text, columns);
  merge_units_row(layout.records);
  if (layout.score < 2) {
    throw Origin{name}.error(
        {}, fmt::format("no header was found. Start the table with the row {}", required_names(columns)));
  }
  CsvTable table{.warnings = file.warnings};
  const CsvRecord& header = layout.records.front();
  const std::vector<const CsvColumn*> found = read_header(header, columns, {name, header.line}, table);
  for (const CsvRecord& record : std::span(layout.records).subspan(1)) {
    CsvRow row{{name, record.line}};
    if (record.unclosed) throw row.origin.error({}, "a quote is opened here and never closed. Close or remove it.");
    if (record.cells == header.cells || (record.cells.size() == 1 && record.cells[0].starts_with('#'))) continue;
    if (record.cells.size() > found.size()) {
      throw row.origin.error(
          {}, fmt::format("this row has {} cells, but the header has {}. Put quotes around any cell that holds a '{}'.",
                          record.cells.size(), found.size(), layout.delimiter));
    }
    for (std::size_t i = 0; i < record.cells.size(); ++i) {
      if (found[i] != nullptr && !record.cells[i].empty()) row.cells[found[i]->name] = record.cells[i];
    }
    if (!row.cells.empty()) table.rows.push_back(std::move(row));
  }
  if (table.rows.empty()) throw Origin{name, header.line}.error({}, "there are no rows under the header. Add some.");
  const std::string last = plain_word(table.rows.back().text("name"));
  if (last == "total" || last == "totals" || last == "total:" || last == "sum" || last == "summe") {
    throw table.rows.back().origin.error(
        {}, "the last row looks like a sum of the others. Remove it, or rename it if it is not.");
  }
  const DecimalMark mark = mark_of(table, columns, layout.delimiter);
  for (CsvRow& row : table.rows) row.mark = mark;
  return table;
}

}  // namespace tolsmith
