#include "input/toml_table.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <cmath>

#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith {

struct TomlTable::Node {
  std::shared_ptr<const toml::table> document;
  const toml::node* value = nullptr;
};

namespace {

// Whether a bare value is a number or tolerance that people type but TOML does not allow: ±0.1, 0,1, .5, 0/-0.12, H7.
bool needs_quotes(std::string_view value) {
  if (value.empty() || value.find_first_of("\"'[{\\") != std::string_view::npos) return false;
  if (is_tolerance_class(value) || value.starts_with("±") || value.starts_with("−")) return true;
  if (value.find_first_not_of("0123456789.,+-/ ") != std::string_view::npos) return false;
  return value.find_first_of(",/ ") != std::string_view::npos || value.starts_with('.') || value.ends_with('.') ||
         value.starts_with("+-") || value.starts_with("-.") || value.starts_with("+.");
}

// A word processor's quotes around a whole value.
std::optional<std::string_view> within_curly_quotes(std::string_view value) {
  if (!(value.starts_with("“") || value.starts_with("„")) || value.size() < 6) return std::nullopt;
  if (!value.ends_with("”") && !value.ends_with("“")) return std::nullopt;
  return value.substr(3, value.size() - 6);
}

// Makes `key = value` valid TOML where the meaning is plain. Valid lines come back as they are.
std::string mended(std::string_view line) {
  const std::size_t equals = line.find('=');
  const std::string_view key = trimmed(line.substr(0, equals));
  const bool bare_key = plain_word(key).find_first_not_of("abcdefghijklmnopqrstuvwxyz") == std::string::npos;
  if (equals == std::string_view::npos || !bare_key) return std::string(line);
  const std::string_view value = trimmed(line.substr(equals + 1, line.find('#', equals) - equals - 1));
  const auto quoted = [&](std::string_view text) { return fmt::format("{} = {}", key, toml_string(text)); };
  const std::string word = lower_case(value);
  if (needs_quotes(value) || (word != value && (word == "true" || word == "false"))) return quoted(value);
  if (const auto text = within_curly_quotes(value)) return quoted(*text);
  // A Windows path. Its single backslashes would be read as escapes.
  const bool path = plain_word(key) == "model" || plain_word(key) == "costmodel";
  const bool windows = value.find('\\') != std::string_view::npos && value.find("\\\\") == std::string_view::npos &&
                       value.find("\\\"") == std::string_view::npos && value.find("\\u00") == std::string_view::npos;
  if (path && windows && value.starts_with('"') && value.ends_with('"'))
    return quoted(value.substr(1, value.size() - 2));
  const bool spaced = line.find("\u00A0") != std::string_view::npos;
  return spaced ? fmt::format("{} = {}", key, trimmed(line.substr(equals + 1))) : std::string(line);
}

std::string mended_lines(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    result += mended(trimmed(text.substr(0, end))) + '\n';
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return result;
}

double number_in(const toml::node& node, const TomlTable& table, std::string_view key) {
  if (const auto* text = node.as_string()) return parse_number(text->get(), table.what(key));
  const double value = node.is_integer() ? static_cast<double>(node.as_integer()->get()) : node.value_or<double>(NAN);
  if (!std::isfinite(value))
    throw table.origin().error(key, fmt::format("{} is not a finite number. Write it like 12.5.", key));
  return value;
}

}  // namespace

TomlTable TomlTable::parse(std::string_view text, const std::string& file) {
  try {
    const auto document = std::make_shared<const toml::table>(toml::parse(mended_lines(text)));
    TomlTable table({document, document.get()}, file);
    table.origin_.line = 0;
    return table;
  } catch (const toml::parse_error& error) {
    throw Origin{file, error.source().begin.line}.error(
        {}, fmt::format("this is not valid TOML: {}. Put text in straight quotes, write decimals with a point, and "
                        "give each key once.",
                        error.description()));
  }
}

TomlTable::TomlTable(const Node& table, std::string file) : origin_{std::move(file), table.value->source().begin.line} {
  for (const auto& [key, value] : *table.value->as_table()) {
    entries_.emplace_back(key.str(), std::make_shared<const Node>(Node{table.document, &value}));
    origin_.key_lines.emplace(key.str(), key.source().begin.line);
  }
  std::ranges::stable_sort(entries_, [](const auto& a, const auto& b) {
    return a.second->value->source().begin < b.second->value->source().begin;
  });
}

TomlTable& TomlTable::expect(std::vector<std::string_view> keys, std::string_view subject) {
  Origin renamed{origin_.file, origin_.line};
  for (auto& entry : entries_) {
    std::string& key = entry.first;
    auto known = std::find(keys.begin(), keys.end(), key);
    if (known == keys.end()) {
      known = std::ranges::find_if(keys, [&](std::string_view k) { return plain_word(k) == plain_word(key); });
    }
    if (known == keys.end()) {
      const std::vector<std::string> choices(keys.begin(), keys.end());
      const std::optional<std::string> nearest = nearest_word(key, choices);
      throw origin_.error(
          key,
          fmt::format("unknown key \"{}\" in {}. {}", key, subject,
                      nearest ? fmt::format("Did you mean \"{}\"?", *nearest)
                              : fmt::format("Its keys are {}. A key for the whole file goes above the first [heading].",
                                            listed(choices))));
    }
    if (!renamed.key_lines.emplace(*known, origin_.key_lines.at(key)).second) {
      throw origin_.error(key, fmt::format("\"{}\" is given in two spellings. Keep one.", *known));
    }
    key = *known;
  }
  origin_ = std::move(renamed);
  return *this;
}

std::vector<std::string> TomlTable::keys() const {
  return mapped(entries_, [](const auto& entry) { return entry.first; });
}

const TomlTable::Node* TomlTable::find(std::string_view key) const {
  const auto entry = std::ranges::find_if(entries_, [&](const auto& e) { return e.first == key; });
  return entry == entries_.end() ? nullptr : entry->second.get();
}

bool TomlTable::has(std::string_view key) const { return find(key) != nullptr; }
bool TomlTable::is_table(std::string_view key) const { return has(key) && find(key)->value->is_table(); }
bool TomlTable::is_text(std::string_view key) const { return has(key) && find(key)->value->is_string(); }
std::string TomlTable::what(std::string_view key) const { return fmt::format("{}: {}", origin_.at(key), key); }

std::optional<double> TomlTable::number(std::string_view key) const {
  return has(key) ? std::optional(number_in(*find(key)->value, *this, key)) : std::nullopt;
}

std::vector<double> TomlTable::numbers(std::string_view key) const {
  const toml::array* list = find(key)->value->as_array();
  if (list == nullptr || list->empty()) return {*number(key)};
  std::vector<double> all;
  for (const toml::node& each : *list) all.push_back(number_in(each, *this, key));
  return all;
}

std::optional<std::string> TomlTable::text(std::string_view key) const {
  if (!has(key)) return std::nullopt;
  const toml::node& node = *find(key)->value;
  if (node.is_integer()) return std::to_string(node.as_integer()->get());  // part = 6204
  if (!node.is_string()) throw origin_.error(key, fmt::format("{} must be text. Put it in quotes.", key));
  return std::string(trimmed(node.as_string()->get()));
}

bool TomlTable::flag(std::string_view key) const {
  if (!has(key)) return false;
  if (const auto* value = find(key)->value->as_boolean()) return value->get();
  const std::string word = is_text(key) ? plain_word(*text(key)) : "";
  if (word != "true" && word != "false") throw origin_.error(key, fmt::format("{} must be true or false.", key));
  return word == "true";
}

std::optional<Vec3> TomlTable::point(std::string_view key) const {
  if (!has(key)) return std::nullopt;
  const toml::array* list = find(key)->value->as_array();
  if (list == nullptr || list->size() != 3) {
    throw origin_.error(key, fmt::format("{} must be three numbers with decimal points, like [12.0, 0, 40.5].", key));
  }
  return Vec3{number_in((*list)[0], *this, key), number_in((*list)[1], *this, key), number_in((*list)[2], *this, key)};
}

std::optional<TomlTable> TomlTable::table(std::string_view key) const {
  if (!has(key)) return std::nullopt;
  if (!is_table(key)) throw origin_.error(key, fmt::format("{} must be a table, like {{ key = value }}.", key));
  return TomlTable(*find(key), origin_.file);
}

std::vector<TomlTable> TomlTable::tables(std::string_view key) const {
  if (!has(key)) return {};
  if (is_table(key)) return {*table(key)};
  const Node& node = *find(key);
  const toml::array* list = node.value->as_array();
  if (list == nullptr || !(list->empty() || list->is_array_of_tables())) {
    throw origin_.error(key, fmt::format("start each {0} with a line [[{0}]].", key));
  }
  return mapped(*list, [&](const toml::node& element) { return TomlTable({node.document, &element}, origin_.file); });
}

void check_format(const TomlTable& table) {
  if (table.number("format").value_or(1) == 1) return;
  throw table.origin().error("format", "this version of Tolsmith reads only format 1. Use a newer one.");
}

}  // namespace tolsmith
