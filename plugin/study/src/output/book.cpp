#include "output/book.hpp"

#include <fmt/format.h>
#include <xlsxwriter.h>
#include <zlib.h>

#include <cmath>
#include <fstream>
#include <iterator>
#include <utility>

#include "sheet/grid.hpp"
#include "tolsmith/core/encoding.hpp"
#include "tolsmith/present/layout.hpp"

namespace tolsmith {
namespace {

Error no_room_for_book() {
  return {Fault::system, "write-failed",
          "Cannot write a temporary file for stackup.xlsx, so nothing was written. Make room, or set TMPDIR."};
}

// Valid UTF-8 with no control characters, cut between two characters.
std::string cell_words(std::string_view words, std::size_t most) {
  std::string text = printable(converted(words, "UTF-8").complete ? words : converted(words, "ISO-8859-1").text);
  while (most < text.size() && (text[most] & 0xC0) == 0x80) --most;
  return text.substr(0, most);
}

// A zip archive ends with the length of its comment, in two bytes, and then the comment.
constexpr std::size_t comment_size = 8;

std::string ending_for(std::string_view archive) {
  const auto sum = crc32_z(0, reinterpret_cast<const Bytef*>(archive.data()), archive.size());
  return std::string{comment_size, 0} + fmt::format("{:0{}x}", sum, comment_size);
}

std::string bytes_of(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

}  // namespace

void BookSheet::text(std::size_t row, std::size_t column, std::string_view words, Ink ink) const {
  worksheet_write_string(sheet_, row, column, cell_words(words, 32'000).c_str(),
                         (*inks_)[static_cast<std::size_t>(ink)]);
}

void BookSheet::number(std::size_t row, std::size_t column, double value, Ink ink) const {
  if (!std::isfinite(value)) return text(row, column, "", ink);
  worksheet_write_number(sheet_, row, column, value, (*inks_)[static_cast<std::size_t>(ink)]);
}

void BookSheet::formula(std::size_t row, std::size_t column, const std::string& formula, double result, Ink ink) const {
  if (!std::isfinite(result)) return this->formula(row, column, formula, "none");
  worksheet_write_formula_num(sheet_, row, column, formula.c_str(), (*inks_)[static_cast<std::size_t>(ink)], result);
}

void BookSheet::formula(std::size_t row, std::size_t column, const std::string& formula,
                        const std::string& result) const {
  worksheet_write_formula_str(sheet_, row, column, formula.c_str(), (*inks_)[static_cast<std::size_t>(Ink::bold)],
                              result.c_str());
}

void BookSheet::headings(std::size_t row, const std::vector<std::string_view>& words) const {
  for (std::size_t i = 0; i < words.size(); ++i) text(row, i, words[i], Ink::bold);
}

void BookSheet::widths(const std::vector<double>& characters) const {
  for (std::size_t i = 0; i < characters.size(); ++i)
    worksheet_set_column(sheet_, i, i + 1 < characters.size() ? i : 24, characters[i], nullptr);
}

std::string BookSheet::cell(std::size_t row, std::size_t column) {
  return column_letters(column) + std::to_string(row + 1);
}

std::string BookSheet::outside(std::size_t row, std::size_t column) const {
  return fmt::format("'{}'!${}${}", name_, column_letters(column), row + 1);
}

// It has a fixed date, so that one result always gives the same bytes.
Book::Book() {
  try {
    path_ = folder_.emplace().path() / "stackup.xlsx";
  } catch (const std::system_error&) {
    throw no_room_for_book();
  }
  book_ = workbook_new(path_.string().c_str());
  if (book_ == nullptr) throw std::bad_alloc();
  lxw_doc_properties properties{};
  properties.created = 1'000'000'000;
  workbook_set_properties(book_, &properties);
  for (int i = 0; i <= static_cast<int>(Ink::wrapped); ++i) inks_.push_back(workbook_add_format(book_));
  format_set_bold(inks_[static_cast<std::size_t>(Ink::bold)]);
  format_set_bg_color(inks_[static_cast<std::size_t>(Ink::input)], 0xFFF4CC);
  format_set_num_format(inks_[static_cast<std::size_t>(Ink::share)], "0%");
  format_set_text_wrap(inks_[static_cast<std::size_t>(Ink::wrapped)]);
}

Book::~Book() {
  if (book_ != nullptr) lxw_workbook_free(book_);
}

BookSheet Book::add_sheet(std::string_view name) {
  std::string own = cell_words(name, 30);
  for (char& c : own) c = std::string_view("[]:*?/\\'\"\n").find(c) == std::string_view::npos ? c : ' ';
  own.erase(own.find_last_not_of(' ') + 1);
  lxw_worksheet* sheet = workbook_add_worksheet(book_, own.c_str());
  if (sheet == nullptr)
    throw Error(Fault::system, "internal", fmt::format("No sheet can be named {}. Please report this.", own));
  worksheet_set_landscape(sheet);
  worksheet_fit_to_pages(sheet, 1, 0);
  return {sheet, own, inks_};
}

std::string Book::bytes() {
  if (workbook_close(std::exchange(book_, nullptr)) != LXW_NO_ERROR) throw no_room_for_book();
  std::string archive = bytes_of(path_);
  if (archive.size() < 2) throw no_room_for_book();
  archive.resize(archive.size() - 2);
  return archive + ending_for(archive);
}

bool is_as_written(const std::filesystem::path& path) {
  const std::string bytes = bytes_of(path);
  return bytes.size() > comment_size + 2 &&
         bytes.ends_with(ending_for(std::string_view(bytes).substr(0, bytes.size() - comment_size - 2)));
}

}  // namespace tolsmith
