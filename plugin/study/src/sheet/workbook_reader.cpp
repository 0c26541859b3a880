// Both kinds of workbook are XML in a zip archive. Only the cells' values are read, and what changes their meaning.
#include <fmt/format.h>
#include <zip.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <map>
#include <memory>
#include <pugixml.hpp>
#include <set>

#include "sheet/grid.hpp"
#include "sheet/headings.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith {
namespace {

constexpr std::size_t most_unpacked = 64 << 20, most_cells = 2'000'000;

// Without its prefix, which writers choose freely.
std::string_view local_name(const char* name) {
  const std::string_view whole(name);
  return whole.substr(whole.find(':') + 1);
}

std::vector<pugi::xml_node> nodes_in(pugi::xml_node parent, std::string_view name) {
  std::vector<pugi::xml_node> found;
  for (const pugi::xml_node child : parent.children()) {
    if (local_name(child.name()) == name) found.push_back(child);
  }
  return found;
}

pugi::xml_node node_in(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node child) { return local_name(child.name()) == name; });
}

pugi::xml_attribute attribute_of(pugi::xml_node node, std::string_view name) {
  return node.find_attribute([&](pugi::xml_attribute each) { return local_name(each.name()) == name; });
}

// Without comments and phonetic guides.
std::string words_in(pugi::xml_node node, int depth = 0) {
  std::string text;
  for (const pugi::xml_node child : node.children()) {
    const std::string_view name = local_name(child.name());
    if (name == "annotation" || name == "rPh" || depth > 8) continue;
    if (name == "s" || name == "tab" || name == "line-break" || (name == "p" && !text.empty())) text += ' ';
    text += child.type() == pugi::node_element ? words_in(child, depth + 1) : child.value();
  }
  return text;
}

// A spreadsheet shows 15 digits, so that 0.1 + 0.2 is 0.3.
Cell number_cell(pugi::xml_attribute value, pugi::xml_text text) {
  return {fmt::format("{:.15g}", value ? value.as_double(NAN) : text.as_double(NAN)), true};
}

// Gives a number that is above 0 the sign that the cell shows before it.
void add_shown_sign(Cell& cell, std::string_view shown) {
  std::string lead(shown.substr(0, shown.find_first_of("0123456789#?.,")));
  std::erase_if(lead, [](char c) { return c == '"' || c == '\\' || c == ' '; });
  if (!(std::strtod(cell.text.c_str(), nullptr) > 0)) return;
  cell.shows_plus = lead == "+";
  if (lead == "-") cell.text.insert(0, lead);
}

// "C7" is in the third column. 0 if it names none.
std::size_t column_in(std::string_view reference) {
  std::size_t column = 0;
  for (const char c : reference.substr(0, 3)) column = c >= 'A' && c <= 'Z' ? 26 * column + (c - 'A' + 1) : column;
  return column;
}

std::size_t line_in(const std::string& reference) {
  return std::strtoul(reference.c_str() + std::min(reference.find_first_of("0123456789"), reference.size()), nullptr,
                      10);
}

// A format may give a number a sign, or its unit, as 0.000" in" does; or make it a percentage or a date.
Cell as_formatted(Cell cell, std::string_view code) {
  std::string words, signs;
  bool quoted = false, bracketed = false;
  for (std::size_t i = 0; i < code.size() && (code[i] != ';' || quoted); ++i) {
    if (code[i] == '\\' && !quoted && i + 1 < code.size()) {
      words += code[++i];
    } else if (code[i] == '"' || (!quoted && (code[i] == '[' || code[i] == ']'))) {
      (code[i] == '"' ? quoted : bracketed) ^= true;
    } else if (!bracketed) {
      (quoted ? words : signs) += code[i];
    }
  }
  if (signs.find('%') != std::string::npos)
    return {fmt::format("{:.6g}%", 100 * std::strtod(cell.text.c_str(), nullptr))};
  if (lower_case(signs).find_first_of("dy") != std::string::npos) return {"a date"};
  add_shown_sign(cell, code);
  if (!sheet_unit(words).empty()) cell.text += " " + sheet_unit(words);
  return cell;
}

class WorkbookReader {
 public:
  explicit WorkbookReader(const std::filesystem::path& path)
      : file_(path.string()), archive_(zip_open(path.string().c_str(), ZIP_RDONLY, nullptr), zip_discard) {
    if (!archive_)
      throw refusal("this is not a whole .xlsx or .ods workbook. Save it again as one of those, with no password.");
  }

  std::vector<Grid> read() {
    if (const pugi::xml_document content = part("content.xml"); content.document_element()) {
      for (const pugi::xml_node style : nodes_in(node_in(content.document_element(), "automatic-styles"), "style")) {
        if (std::string_view(
                attribute_of(node_in(style, "text-properties"), "text-line-through-style").as_string("none")) != "none")
          struck_styles_.insert(attribute_of(style, "name").value());
      }
      for (const pugi::xml_node table :
           nodes_in(node_in(node_in(content.document_element(), "body"), "spreadsheet"), "table")) {
        std::size_t line = 1;
        sheets_.push_back({file_, attribute_of(table, "name").value()});
        read_open_rows(table, line, 0);
      }
    } else {
      read_excel();
    }
    if (sheets_.empty()) throw refusal("this archive has no sheet. Save the workbook as .xlsx or .ods.");
    return std::move(sheets_);
  }

 private:
  Error refusal(std::string_view why) const { return Origin{file_}.error({}, why); }

  // Empty if there is none of that name. An archive may state any size, so the bytes are counted as they come.
  pugi::xml_document part(const std::string& name) {
    pugi::xml_document document;
    const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> entry(
        zip_fopen(archive_.get(), name.c_str(), ZIP_FL_NOCASE), zip_fclose);
    if (!entry) return document;
    std::string text, block(1 << 16, '\0');
    zip_int64_t count = 0;
    while ((count = zip_fread(entry.get(), block.data(), block.size())) > 0) {
      if ((unpacked_ += count) > most_unpacked)
        throw refusal("its sheets unpack to over 64 MB. Copy the stack-up into a workbook of its own.");
      text.append(block, 0, count);
    }
    if (count < 0 ||
        !document.load_buffer(text.data(), text.size(), pugi::parse_default | pugi::parse_ws_pcdata_single))
      throw refusal(fmt::format("its part {} is damaged. Save the workbook again.", name));
    return document;
  }

  void put(std::size_t line, std::size_t column, Cell cell) {
    cell.text = trimmed(cell.text);
    if (cell.text.empty() && cell.formula.empty()) return;
    std::vector<GridRow>& rows = sheets_.back().rows;
    if (rows.empty() || rows.back().line != line) rows.push_back({line});
    std::vector<Cell>& cells = rows.back().cells;
    cells_ += std::max(column + 1, cells.size()) - cells.size() + (cell.text.size() + cell.formula.size()) / 32;
    if (cells_ > most_cells)
      throw refusal("it has over 2,000,000 cells. Copy the stack-up into a workbook of its own.");
    cells.resize(std::max(column + 1, cells.size()));
    cells[column] = std::move(cell);
  }

  void read_formats() {
    const pugi::xml_document styles = part("xl/styles.xml");
    std::map<unsigned, std::string> codes{{9, "0%"}, {10, "0%"}, {14, "d"}, {15, "d"}, {16, "d"}, {17, "d"}, {22, "d"}};
    for (const pugi::xml_node own : nodes_in(node_in(styles.document_element(), "numFmts"), "numFmt"))
      codes[own.attribute("numFmtId").as_uint()] = own.attribute("formatCode").value();
    const std::vector<pugi::xml_node> fonts = nodes_in(node_in(styles.document_element(), "fonts"), "font");
    for (const pugi::xml_node style : nodes_in(node_in(styles.document_element(), "cellXfs"), "xf")) {
      const std::size_t font = style.attribute("fontId").as_uint();
      const pugi::xml_node strike = font < fonts.size() ? node_in(fonts[font], "strike") : pugi::xml_node();
      if (strike && strike.attribute("val").as_bool(true)) struck_styles_.insert(std::to_string(formats_.size()));
      formats_.push_back(codes[style.attribute("numFmtId").as_uint()].substr(0, 100));
    }
  }

  // "A3:A5"
  void merge(const std::string& range) {
    const std::string last = range.substr(range.find(':') + 1);
    const std::size_t column = column_in(range), line = line_in(range);
    std::vector<GridRow>& rows = sheets_.back().rows;
    const auto row = std::ranges::lower_bound(rows, line, {}, &GridRow::line);
    if (row == rows.end() || row->line != line || column == 0 || column > row->cells.size()) return;
    row->cells[column - 1].width = std::max(column_in(last), column) - column + 1;
    row->cells[column - 1].height = std::max(line_in(last), line) - line + 1;
  }

  void read_excel() {
    read_formats();
    const pugi::xml_document book = part("xl/workbook.xml"), links = part("xl/_rels/workbook.xml.rels");
    const pugi::xml_document shared = part("xl/sharedStrings.xml");
    for (const pugi::xml_node item : nodes_in(shared.document_element(), "si")) strings_.push_back(words_in(item));
    std::map<std::string, std::string> targets;
    for (const pugi::xml_node link : links.document_element())
      targets[link.attribute("Id").value()] = link.attribute("Target").value();
    for (const pugi::xml_node sheet : nodes_in(node_in(book.document_element(), "sheets"), "sheet")) {
      const std::string& target = targets[attribute_of(sheet, "id").value()];
      const pugi::xml_document cells = part(target.starts_with('/') ? target.substr(1) : "xl/" + target);
      sheets_.push_back({file_, sheet.attribute("name").value()});
      std::size_t line = 0;
      for (const pugi::xml_node row : nodes_in(node_in(cells.document_element(), "sheetData"), "row"))
        read_excel_row(row, line = row.attribute("r").as_uint(line + 1));
      for (const pugi::xml_node merged : nodes_in(node_in(cells.document_element(), "mergeCells"), "mergeCell"))
        merge(merged.attribute("ref").value());
    }
  }

  void read_excel_row(pugi::xml_node row, std::size_t line) {
    std::size_t column = 0;
    for (const pugi::xml_node node : nodes_in(row, "c")) {
      const std::size_t stated = column_in(node.attribute("r").value());
      column = stated > 0 ? stated : column + 1;
      const std::string_view type = node.attribute("t").value();
      const pugi::xml_text value = node_in(node, "v").text();
      Cell cell{value.get()};
      if (type == "s") cell.text = value.as_uint(UINT32_MAX) < strings_.size() ? strings_[value.as_uint()] : "";
      if (type == "inlineStr") cell.text = words_in(node_in(node, "is"));
      if (type == "b") cell.text = value.as_bool() ? "true" : "false";
      if ((type.empty() || type == "n") && !cell.text.empty()) {
        const std::size_t style = node.attribute("s").as_uint();
        cell = as_formatted(number_cell({}, value), style < formats_.size() ? formats_[style] : "");
      }
      if (const pugi::xml_node formula = node_in(node, "f")) cell.formula = std::string("=") + formula.text().get();
      cell.error = type == "e" || (!cell.formula.empty() && cell.text.empty() && type != "str");
      cell.struck = struck_styles_.contains(node.attribute("s").value());
      put(line, column - 1, std::move(cell));
    }
  }

  // Rows may be in groups, and a run of like rows or cells is written once.
  void read_open_rows(pugi::xml_node parent, std::size_t& line, int depth) {
    for (const pugi::xml_node row : parent.children()) {
      const std::string_view name = local_name(row.name());
      if ((name.ends_with("-rows") || name == "table-row-group") && depth < 16) read_open_rows(row, line, depth + 1);
      if (name != "table-row") continue;
      const std::size_t count = attribute_of(row, "number-rows-repeated").as_uint(1), before = cells_;
      for (std::size_t i = 0; i < count && (i == 0 || cells_ > before); ++i) read_open_row(row, line + i);
      line += count;
    }
  }

  void read_open_row(pugi::xml_node row, std::size_t line) {
    std::size_t column = 0;
    for (const pugi::xml_node node : row.children()) {
      if (!local_name(node.name()).ends_with("table-cell")) continue;
      const std::string shown = words_in(node), unit = sheet_unit(shown.substr(shown.find_last_of("0123456789") + 1));
      Cell cell = attribute_of(node, "value") && !shown.ends_with('%') ? number_cell(attribute_of(node, "value"), {})
                                                                       : Cell{shown};
      if (cell.number) add_shown_sign(cell, shown);
      if (cell.number && !unit.empty()) cell.text += " " + unit;
      if (attribute_of(node, "date-value")) cell = {"a date"};
      cell.formula = attribute_of(node, "formula").value();
      cell.error = static_cast<bool>(node.find_attribute([](pugi::xml_attribute each) {
        return local_name(each.name()) == "value-type" && std::string_view(each.value()) == "error";
      }));
      if (cell.error) cell = {words_in(node), false, cell.formula, true};
      cell.struck = struck_styles_.contains(attribute_of(node, "style-name").value());
      cell.width = attribute_of(node, "number-columns-spanned").as_uint(1);
      cell.height = attribute_of(node, "number-rows-spanned").as_uint(1);
      const std::size_t count = attribute_of(node, "number-columns-repeated").as_uint(1);
      for (std::size_t i = 0; i < count && !trimmed(cell.text).empty(); ++i) put(line, column + i, cell);
      column += count;
    }
  }

  std::string file_;
  std::unique_ptr<zip_t, decltype(&zip_discard)> archive_;
  std::size_t unpacked_ = 0, cells_ = 0;
  std::vector<std::string> strings_, formats_;
  std::set<std::string> struck_styles_;
  std::vector<Grid> sheets_;
};

}  // namespace

bool is_workbook(const std::filesystem::path& path) {
  std::string start(4, '\0');
  std::error_code ignored;
  if (std::filesystem::is_regular_file(path, ignored)) std::ifstream(path, std::ios::binary).read(start.data(), 4);
  return start == "PK\x03\x04";
}

std::vector<Grid> read_workbook(const std::filesystem::path& path) { return WorkbookReader(path).read(); }

}  // namespace tolsmith
