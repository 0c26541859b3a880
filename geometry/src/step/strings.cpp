#include "step/strings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <optional>

#include "tolsmith/core/encoding.hpp"
#include "tolsmith/geometry/step_file.hpp"

namespace tolsmith {
namespace {

constexpr std::string_view replacement_character = "\xEF\xBF\xBD";

bool is_high(char c) { return static_cast<unsigned char>(c) >= 0x80; }

std::optional<std::string> convert(std::string_view bytes, const std::string& from, const char* to = "UTF-8") {
  Converted result = converted(bytes, from, to);
  return result.complete ? std::optional(std::move(result.text)) : std::nullopt;
}

bool is_utf8(std::string_view bytes) {
  return std::none_of(bytes.begin(), bytes.end(), is_high) || convert(bytes, "UTF-8", "UTF-16BE").has_value();
}

std::string raw_to_utf8(std::string_view bytes, const std::string& code_page) {
  if (is_utf8(bytes)) return std::string(bytes);
  if (auto text = convert(bytes, code_page.empty() ? "WINDOWS-1252" : code_page)) return *text;
  return convert(bytes, "ISO-8859-1").value_or(std::string(replacement_character));
}

std::string hex_to_utf8(std::string_view hex, const std::string& encoding) {
  std::string bytes;
  for (std::size_t i = 0; i + 1 < hex.size(); i += 2) {
    unsigned char byte = 0;
    std::from_chars(hex.data() + i, hex.data() + i + 2, byte, 16);
    bytes += static_cast<char>(byte);
  }
  return convert(bytes, encoding).value_or(std::string(replacement_character));
}

// What the runs of non-ASCII bytes in some names look like.
struct ByteEvidence {
  std::size_t runs = 0;
  std::size_t in_latin_words = 0;  // one or two bytes beside an ASCII letter, as in "Gehäuse"
  std::size_t cyrillic_words = 0;  // Windows-1251 letters in lower, upper or title case

  void add(std::string_view name) {
    const auto is_ascii_letter = [](char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; };
    for (std::size_t begin = 0, end = 0; begin < name.size(); begin = std::max(end, begin + 1)) {
      for (end = begin; end < name.size() && is_high(name[end]);) ++end;
      if (end == begin) continue;
      ++runs;
      const bool after_letter = begin > 0 && is_ascii_letter(name[begin - 1]);
      const bool before_letter = end < name.size() && is_ascii_letter(name[end]);
      if (end - begin == 1 || (end - begin == 2 && after_letter && before_letter)) {
        in_latin_words += after_letter || before_letter || !is_cyrillic_word(name.substr(begin, 1)) ? 1 : 0;
      }
      cyrillic_words += end - begin > 1 && is_cyrillic_word(name.substr(begin, end - begin)) ? 1 : 0;
    }
  }

  static bool is_cyrillic_word(std::string_view word) {
    const auto upper = [](unsigned char c) { return (c >= 0xC0 && c < 0xE0) || c == 0xA8; };
    const auto lower = [](unsigned char c) { return c >= 0xE0 || c == 0xB8; };
    return std::all_of(word.begin(), word.end(), upper) ||
           ((upper(word[0]) || lower(word[0])) && std::all_of(word.begin() + 1, word.end(), lower));
  }
};

}  // namespace

std::string guess_code_page(const std::vector<std::string>& raw_strings) {
  ByteEvidence evidence;
  bool valid_gbk = true;
  for (const std::string& raw : raw_strings) {
    if (is_utf8(raw)) continue;
    evidence.add(raw);
    valid_gbk = valid_gbk && convert(raw, "GBK").has_value();
  }
  if (evidence.runs == 0) return {};
  if (2 * evidence.in_latin_words > evidence.runs) return "WINDOWS-1252";
  if (valid_gbk && evidence.cyrillic_words < evidence.runs) return "GBK";
  return evidence.cyrillic_words > 0 ? "WINDOWS-1251" : "WINDOWS-1252";
}

std::string decode_step_string(std::string_view raw, const std::string& code_page) {
  const std::string converted = raw_to_utf8(raw, code_page);  // first, as a GBK character may end in a backslash
  std::string text, alphabet = "ISO-8859-1";
  for (std::string_view rest = converted; !rest.empty();) {
    std::size_t used = 1;
    const bool wide = rest.starts_with("\\X2\\") || rest.starts_with("\\X4\\");
    if (const std::size_t close = wide ? rest.find("\\X0\\", 4) : std::string_view::npos;
        close != std::string_view::npos) {
      text += hex_to_utf8(rest.substr(4, close - 4), rest[2] == '2' ? "UTF-16BE" : "UTF-32BE");
      used = close + 4;
    } else if (rest.starts_with("\\X\\") && rest.size() >= 5 && !is_high(rest[3]) && !is_high(rest[4])) {
      text += hex_to_utf8(rest.substr(3, 2), "ISO-8859-1");
      used = 5;
    } else if (rest.starts_with("\\S\\") && rest.size() >= 4 && !is_high(rest[3])) {
      text += hex_to_utf8(fmt::format("{:02X}", rest[3] + 0x80), alphabet);
      used = rest.substr(3).starts_with("''") ? 5 : 4;
    } else if (rest.starts_with("\\P") && rest.size() >= 4 && rest[2] >= 'A' && rest[2] <= 'I' && rest[3] == '\\') {
      alphabet = fmt::format("ISO-8859-{}", rest[2] - 'A' + 1);
      used = 4;
    } else {
      text += rest[0];
      if (rest.starts_with("''") || rest.starts_with("\\\\")) used = 2;
    }
    rest.remove_prefix(used);
  }
  return text;
}

std::string step_string(std::string_view text) {
  std::optional<std::string> wide = convert(text, "UTF-8", "UTF-32BE");
  if (!wide) wide = convert(text, "ISO-8859-1", "UTF-32BE");
  std::string result = "'";
  for (std::size_t i = 0; wide && i < wide->size(); i += 4) {
    std::uint32_t code = 0;
    for (std::size_t k = 0; k < 4; ++k) code = code << 8 | static_cast<unsigned char>((*wide)[i + k]);
    // Some readers end a statement at any semicolon, see a comment in any "/*", or end a string at any "',".
    if (code < 0x20 || code > 0x7e || code == ';' || code == '*' || code == '\'') {
      result += code > 0xFFFF ? fmt::format("\\X4\\{:08X}\\X0\\", code) : fmt::format("\\X2\\{:04X}\\X0\\", code);
    } else {
      result.append(code == '\\' ? 2 : 1, static_cast<char>(code));
    }
  }
  return result + "'";
}

}  // namespace tolsmith
