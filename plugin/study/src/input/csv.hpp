// A CSV file as spreadsheets save it: any delimiter, titles above the header, empty rows, either decimal mark.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tolsmith/study/input.hpp"

namespace tolsmith {

struct CsvRecord {
  std::size_t line = 0;
  std::vector<std::string> cells;  // without the empty ones at the end
  bool unclosed = false;           // a quote runs on to the end of the file
};

// RFC 4180, except that a quote counts only at the start of a cell: 3" pipe is plain text.
std::vector<CsvRecord> split_records(std::string_view text, char delimiter);

struct CsvColumn {
  std::string_view name;
  bool required = false;
  bool numeric = false;
  std::string_view unit;  // the only one that its heading may state, as in "Nominal (mm)"; empty for any
};

struct CsvRow {
  Origin origin;
  std::map<std::string_view, std::string> cells;  // by column; none is empty
  DecimalMark mark = DecimalMark::point;

  std::string text(std::string_view column) const;
  // "chain.csv:7: nominal", to open a message about a cell.
  std::string what(std::string_view column) const;
  std::optional<double> number(std::string_view column) const;
  // Throws if the cell is empty.
  const CsvRow& with(std::string_view column) const;
};

struct CsvTable {
  std::vector<CsvRow> rows;
  std::vector<Warning> warnings;
};

// Throws Error "bad-study".
CsvTable parse_csv(const DecodedText& file, const std::string& name, const std::vector<CsvColumn>& columns);

}  // namespace tolsmith
