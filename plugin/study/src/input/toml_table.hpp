// Typed, forgiving access to a TOML table. Every refusal is an Error "bad-study" with the file and line.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "tolsmith/study/input.hpp"

namespace tolsmith {

class TomlTable {
 public:
  static TomlTable parse(std::string_view text, const std::string& file);

  // Refuses any other key, and suggests the nearest. Keys then match whatever their letter case.
  // `subject` ends the phrase "unknown key in".
  TomlTable& expect(std::vector<std::string_view> keys, std::string_view subject);

  const Origin& origin() const { return origin_; }
  std::vector<std::string> keys() const;  // in the order of the file
  bool has(std::string_view key) const;
  bool is_table(std::string_view key) const;
  bool is_text(std::string_view key) const;
  // "study.toml:7: nominal", to open a message about its value.
  std::string what(std::string_view key) const;

  std::optional<double> number(std::string_view key) const;
  // One, or a list of one or more.
  std::vector<double> numbers(std::string_view key) const;
  std::optional<std::string> text(std::string_view key) const;
  bool flag(std::string_view key) const;
  std::optional<Vec3> point(std::string_view key) const;
  std::optional<TomlTable> table(std::string_view key) const;
  // [[key]], or a single [key].
  std::vector<TomlTable> tables(std::string_view key) const;

  template <class Enum, std::size_t Count>
  std::optional<Enum> keyword(std::string_view key, const std::array<std::string_view, Count>& names) const {
    return has(key) ? std::optional(static_cast<Enum>(parse_keyword(*text(key), names, what(key)))) : std::nullopt;
  }

 private:
  struct Node;  // keeps toml++ out of this header

  TomlTable(const Node& table, std::string file);
  const Node* find(std::string_view key) const;

  std::vector<std::pair<std::string, std::shared_ptr<const Node>>> entries_;
  Origin origin_;
};

// Refuses a `format` that a later version of the program wrote.
void check_format(const TomlTable& table);

}  // namespace tolsmith
