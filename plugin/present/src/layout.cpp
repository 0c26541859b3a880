#include "tolsmith/present/layout.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tolsmith/core/text.hpp"

namespace tolsmith {
namespace {

struct Glyph {
  std::string_view bytes;
  char32_t code = 0;  // U+FFFD for a byte that is not UTF-8

  // East Asian letters take two columns, and combining accents none.
  std::size_t width() const {
    if (code >= 0x300 && code < 0x370) return 0;
    const bool wide = (code >= 0x2E80 && code < 0xD7A4) || (code >= 0xF900 && code < 0xFB00) ||
                      (code >= 0xFF00 && code < 0xFF61) || code >= 0x1F300;
    return wide ? 2 : 1;
  }
};

std::vector<Glyph> glyphs_of(std::string_view text) {
  std::vector<Glyph> glyphs;
  while (!text.empty()) {
    const auto first = static_cast<unsigned char>(text[0]);
    const std::size_t length = first < 0x80 ? 1 : first >= 0xF0 ? 4 : first >= 0xE0 ? 3 : 2;
    bool valid = length <= text.size() && (first < 0x80 || (first >= 0xC2 && first <= 0xF4));
    char32_t code = length == 1 ? first : first & (0x7F >> length);
    for (std::size_t i = 1; valid && i < length; ++i) {
      valid = (text[i] & 0xC0) == 0x80;
      code = code << 6 | (text[i] & 0x3F);
    }
    glyphs.push_back(valid ? Glyph{text.substr(0, length), code} : Glyph{"\uFFFD", 0xFFFD});
    text.remove_prefix(valid ? length : 1);
  }
  return glyphs;
}

// Names in CAD files differ at their ends as often as at their starts, so the middle goes.
std::string shortened(const std::string& text, std::size_t width) {
  if (width_of(text) <= width) return text;
  const std::vector<Glyph> glyphs = glyphs_of(text);
  std::string head, tail;
  std::size_t used = 1;
  for (auto glyph = glyphs.begin(); used + glyph->width() <= width / 2 + 1; used += glyph++->width())
    head += glyph->bytes;
  for (auto glyph = glyphs.rbegin(); used + glyph->width() <= width; used += glyph++->width())
    tail.insert(0, glyph->bytes);
  return head + "…" + tail;
}

}  // namespace

std::size_t width_of(std::string_view text) {
  std::size_t width = 0;
  for (const Glyph& glyph : glyphs_of(text)) width += glyph.width();
  return width;
}

std::string printable(std::string_view text) {
  std::string result;
  for (const Glyph& glyph : glyphs_of(text)) {
    const char32_t code = glyph.code;
    const bool reorders = (code >= 0x202A && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    const bool control = (code < 0x20 && code != '\n') || (code >= 0x7F && code < 0xA0) || reorders;
    result += control ? fmt::format("\\u{:04X}", static_cast<unsigned>(code)) : std::string(glyph.bytes);
  }
  return result;
}

std::string wrapped(std::string_view lead, std::string_view text) {
  const std::size_t indent = width_of(lead);
  const std::string safe = printable(text);
  std::string result(lead);
  std::size_t column = indent;
  for (std::string_view rest = safe; !rest.empty();) {
    const std::string_view word = rest.substr(0, rest.find_first_of(" \n", 1));
    rest.remove_prefix(word.size());
    const std::size_t width = width_of(word);
    if (word[0] == '\n' || (word[0] == ' ' && column + width > terminal_width)) {
      result.append("\n").append(indent, ' ').append(word.substr(1));
      column = indent + width - 1;
    } else {
      result += word;
      column += width;
    }
  }
  return result + '\n';
}

// A spreadsheet runs a cell that starts with = + - or @, unless an apostrophe comes first. One that splits rows at
// semicolons would start a new cell after each, quoted or not.
std::string text_cell(std::string_view text) {
  std::string cell;
  bool at_start = true;
  for (const char c : printable(trimmed(text))) {
    if (at_start && std::string_view("=+-@").find(c) != std::string_view::npos) cell += '\'';
    at_start = c == ';' || c == '\n' || (at_start && (c == ' ' || c == '"'));
    cell.append(c == '"' ? 2 : 1, c);
  }
  return cell.find_first_of(",;\"\n") == std::string::npos ? cell : '"' + cell + '"';
}

std::string marked_if_unicode(const std::string& text) {
  // Without the byte-order mark, Excel reads UTF-8 in its own code page.
  const bool ascii = std::all_of(text.begin(), text.end(), [](char c) { return (c & 0x80) == 0; });
  return ascii ? text : "\xEF\xBB\xBF" + text;
}

std::string emphasised(std::string_view line, bool colour) {
  const std::string text = wrapped("", line);
  return colour ? "\x1b[1m" + text.substr(0, text.size() - 1) + "\x1b[0m\n" : text;
}

TextTable::TextTable(std::vector<std::string> headings, std::size_t text_columns)
    : rows_{std::move(headings)}, text_columns_(text_columns) {}

void TextTable::add(std::vector<std::string> cells) {
  cells.resize(rows_.front().size());
  for (std::string& cell : cells) {
    std::replace(cell.begin(), cell.end(), '\n', ' ');
    cell = printable(cell);
  }
  rows_.push_back(std::move(cells));
}

std::string TextTable::text(bool shorten) const {
  constexpr std::size_t gap = 2, least_text_width = 16;
  std::vector<std::size_t> widths(rows_.front().size());
  std::size_t total = 0;
  for (std::size_t c = 0; c < widths.size(); ++c) {
    for (std::size_t r = 1; r < rows_.size(); ++r) widths[c] = std::max(widths[c], width_of(rows_[r][c]));
    if (widths[c] == 0) continue;
    widths[c] = std::max(widths[c], width_of(rows_[0][c]));
    total += gap + widths[c];
  }
  for (; shorten && total > terminal_width; --total) {
    std::size_t& widest = *std::max_element(widths.begin(), widths.begin() + text_columns_);
    if (widest <= least_text_width) break;
    --widest;
  }
  std::string result;
  for (const std::vector<std::string>& row : rows_) {
    for (std::size_t c = 0; c < widths.size(); ++c) {
      if (widths[c] == 0) continue;
      const std::string cell = shortened(row[c], widths[c]), padding(widths[c] - width_of(cell), ' ');
      result.append(gap, ' ').append(c < text_columns_ ? cell + padding : padding + cell);
    }
    result.erase(result.find_last_not_of(' ') + 1);
    result += '\n';
  }
  return result;
}

}  // namespace tolsmith
