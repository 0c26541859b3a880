// A workbook that is being written. Text is always written as text, so no name can become a formula.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>
#include "tolsmith/system/system.hpp"

struct lxw_workbook;
struct lxw_worksheet;
struct lxw_format;

namespace tolsmith {

enum class Ink { plain, bold, input, share, wrapped };

class BookSheet {
 public:
  BookSheet(lxw_worksheet* sheet, std::string name, const std::vector<lxw_format*>& inks)
      : sheet_(sheet), name_(std::move(name)), inks_(&inks) {}

  // Rows and columns are counted from 0. A formula comes with its result, for programs that do not calculate.
  void text(std::size_t row, std::size_t column, std::string_view words, Ink ink = Ink::plain) const;
  void number(std::size_t row, std::size_t column, double value, Ink ink = Ink::plain) const;
  void formula(std::size_t row, std::size_t column, const std::string& formula, double result,
               Ink ink = Ink::plain) const;
  void formula(std::size_t row, std::size_t column, const std::string& formula, const std::string& result) const;
  void headings(std::size_t row, const std::vector<std::string_view>& words) const;
  void widths(const std::vector<double>& characters) const;  // the last is for all further columns

  // "B7", and "'Parts'!$B$7" from another sheet.
  static std::string cell(std::size_t row, std::size_t column);
  std::string outside(std::size_t row, std::size_t column) const;

 private:
  lxw_worksheet* sheet_;
  std::string name_;
  const std::vector<lxw_format*>* inks_;
};

// Throws Error "write-failed" if there is no room for its temporary file.
class Book {
 public:
  Book();
  ~Book();
  Book(const Book&) = delete;
  Book& operator=(const Book&) = delete;

  // Under as much of the name as a sheet's may have.
  BookSheet add_sheet(std::string_view name);
  // They end in their checksum, as the archive's comment.
  std::string bytes();

 private:
  std::optional<os::TemporaryFolder> folder_;
  std::filesystem::path path_;
  lxw_workbook* book_ = nullptr;
  std::vector<lxw_format*> inks_;
};

// Whether the file has just the bytes that a Book gave.
bool is_as_written(const std::filesystem::path& path);

}  // namespace tolsmith
