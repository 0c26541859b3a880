#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <fstream>
#include <iterator>

#include "tolsmith/core/encoding.hpp"
#include "tolsmith/study/input.hpp"

namespace tolsmith {
namespace {

using namespace std::string_view_literals;

constexpr std::uintmax_t largest_text_file = 256 << 20;

Error unreadable(std::string_view name, std::string_view why) {
  return Error(Fault::input, "bad-study", std::string(why)).at(name);
}

std::size_t last_line(const Converted& conversion) {
  return 1 + std::count(conversion.text.begin(), conversion.text.end(), '\n');
}

// By its byte-order mark, or by the zero bytes that UTF-16 puts beside every Latin letter.
std::string evident_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xEF\xBB\xBF")) return "UTF-8";
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < bytes.size(); ++i) zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
  if (8 * std::max(zeros[0], zeros[1]) <= bytes.size()) return "";
  return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

std::string with_plain_lines(std::string_view text) {
  while (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
  while (text.ends_with('\x1A') || text.ends_with('\0')) text.remove_suffix(1);  // the end-of-file mark of DOS
  std::string result;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool carriage_return = text[i] == '\r';
    // \r\r\n is a Windows line end that went through a second conversion.
    if (carriage_return && (text.substr(i).starts_with("\r\n") || text.substr(i).starts_with("\r\r\n"))) continue;
    result += carriage_return ? '\n' : text[i];
  }
  if (!result.ends_with('\n')) result += '\n';
  return result;
}

}  // namespace

DecodedText decode_text(std::string_view bytes, std::string_view name, const std::string& encoding) {
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw unreadable(name,
                     "this is a workbook or an archive, not text. Save a table of times as CSV, and a stack-up as "
                     ".xlsx, .ods or CSV with no password.");
  }
  DecodedText decoded;
  std::string chosen = evident_encoding(bytes);
  if (chosen.empty()) chosen = encoding;
  Converted conversion = converted(bytes, chosen.empty() ? "UTF-8" : chosen);
  if (!conversion.known)
    throw unreadable(name, fmt::format("the encoding \"{}\" is unknown. `iconv --list` shows the names.", chosen));
  if (!conversion.complete && chosen.empty()) {
    decoded.warnings.push_back(
        {"assumed-encoding",
         fmt::format("{}:{}: the text is not UTF-8 and does not say which code page it is, so it was read as "
                     "Windows-1252. If names look wrong, save it as UTF-8 or give --encoding.",
                     name, last_line(conversion))});
    chosen = "Windows-1252";
    conversion = converted(bytes, chosen);
  }
  if (!conversion.complete) {
    throw unreadable(fmt::format("{}:{}", name, last_line(conversion)),
                     fmt::format("the text is not valid {}. Save it as UTF-8, or give --encoding.", chosen));
  }
  decoded.text = with_plain_lines(conversion.text);
  if (decoded.text.find('\0') != std::string::npos)
    throw unreadable(name, "this is not a text file. Give a study or a CSV table.");
  return decoded;
}

DecodedText read_text_file(const std::filesystem::path& path, const std::string& encoding) {
  std::error_code error;
  if (std::filesystem::is_directory(path, error))
    throw unreadable(path.string(), "this is a folder. Name a file in it.");
  if (const std::uintmax_t size = std::filesystem::file_size(path, error); !error && size > largest_text_file) {
    throw unreadable(path.string(), "the file is over 256 MB, too large for a study or a table. Check the name.");
  }
  std::ifstream file(path, std::ios::binary);
  if (!file) throw unreadable(path.string(), fmt::format("cannot be read ({}). Check the path.", std::strerror(errno)));
  const std::string bytes(std::istreambuf_iterator<char>(file), {});
  return decode_text(bytes, path.string(), encoding);
}

}  // namespace tolsmith
