// Numbers, tolerances and keywords as people type them.
#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "tolsmith/core/text.hpp"
#include "tolsmith/study/input.hpp"

namespace tolsmith {
namespace {

// `what` is a place and a key, as in "study.toml:7: nominal", or a flag alone.
Error bad_value(std::string_view what, std::string_view text, std::string_view why) {
  const std::size_t colon = what.rfind(": ");
  const bool placed = colon != std::string_view::npos;
  return Error(Fault::input, "bad-study",
               fmt::format("{} is \"{}\", {}", what.substr(placed ? colon + 2 : 0), text, why))
      .at(what.substr(0, placed ? colon : 0));
}

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

bool all_digits(std::string_view text) { return text.find_first_not_of("0123456789") == std::string_view::npos; }

// Whether `digits` is a whole number with `separator` between its thousands.
bool is_grouped(std::string_view digits, char separator) {
  const std::size_t first = digits.find(separator);
  if (first == 0 || first > 3 || digits[0] == '0' || (digits.size() - first) % 4 != 0) return false;
  for (std::size_t i = 0; i < digits.size(); ++i) {
    const bool gap = i >= first && (i - first) % 4 == 0;
    if (gap ? digits[i] != separator : !all_digits(digits.substr(i, 1))) return false;
  }
  return true;
}

// The number that `text` is if its decimal mark is `mark`.
std::optional<double> read_with_mark(std::string_view text, char mark) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text = trimmed(text.substr(1));
  const std::size_t end = std::min(text.find(mark), text.find_first_of("eE"));
  std::string whole(text.substr(0, end)), rest(end == std::string_view::npos ? "" : text.substr(end));
  for (const char separator : {mark == '.' ? ',' : '.', ' ', '\''}) {
    if (is_grouped(whole, separator)) std::erase(whole, separator);
  }
  if (!all_digits(whole)) return std::nullopt;
  if (rest.starts_with(mark)) rest[0] = '.';
  const std::string plain = whole + rest;
  double value = 0;
  const auto [stop, error] = std::from_chars(plain.data(), plain.data() + plain.size(), value);
  if (error != std::errc() || stop != plain.data() + plain.size() || !std::isfinite(value)) return std::nullopt;
  return negative ? -value : value;
}

// Where the second of two deviations starts: after a slash, or at a sign that is no exponent's.
std::size_t second_deviation(std::string_view text) {
  for (std::size_t i = 1; i < text.size(); ++i) {
    const bool sign = text[i] == '+' || text[i] == '-';
    if (text[i] == '/' || (sign && text[i - 1] != 'e' && text[i - 1] != 'E')) return i;
  }
  return std::string_view::npos;
}

}  // namespace

std::string plain_signs(std::string_view text) {
  std::string result(trimmed(text));
  if (std::ranges::all_of(result, [](char c) { return c >= ' ' && c <= '~'; })) return result;
  constexpr std::array<std::array<std::string_view, 2>, 8> signs{
      {{"−", "-"}, {"–", "-"}, {"—", "-"}, {"×", "*"}, {"·", "*"}, {"÷", "/"}, {"²", "^2"}, {"’", "'"}}};
  for (const auto& sign : signs) result = replaced(result, sign[0], sign[1]);
  for (const std::string_view space : spaces) result = replaced(result, space, " ");
  // U+FF01 to U+FF5E, which East Asian keyboards type for ! to ~.
  for (char c = '!'; c <= '~'; ++c) {
    const int code = c - ' ';
    const std::array wide{'\xEF', static_cast<char>(0xBC + code / 64), static_cast<char>(0x80 + code % 64)};
    result = replaced(result, {wide.data(), wide.size()}, {&c, 1});
  }
  return result;
}

std::string plain_word(std::string_view text) {
  std::string word = lower_case(plain_signs(text));
  std::erase_if(word, [](char c) { return c == ' ' || c == '-' || c == '_'; });
  return word;
}

DecimalMark evident_mark(std::string_view text) {
  const std::string plain = replaced(plain_signs(text), "±", "");
  const bool point = read_with_mark(plain, '.').has_value(), comma = read_with_mark(plain, ',').has_value();
  return point == comma ? DecimalMark::unknown : point ? DecimalMark::point : DecimalMark::comma;
}

double parse_number(std::string_view text, std::string_view what, DecimalMark mark) {
  const std::string plain = plain_signs(text);
  const std::optional<double> point = read_with_mark(plain, '.'), comma = read_with_mark(plain, ',');
  if (!point && !comma)
    throw bad_value(what, trimmed(text), "which is not a finite number. Write it like 12.5, with no unit.");
  if (!point || !comma || *point == *comma) return point ? *point : *comma;
  const DecimalMark written = plain.find(',') == std::string::npos ? DecimalMark::point : DecimalMark::comma;
  if (written == mark) return mark == DecimalMark::point ? *point : *comma;
  const double small = written == DecimalMark::point ? *point : *comma;
  throw bad_value(what, plain,
                  fmt::format("which may mean {0} or {1:.0f}. Write {0:.4f} or {1:.0f}.", small, 1000 * small));
}

FixedTolerance parse_tolerance(std::string_view text, std::string_view what, DecimalMark mark) {
  std::string plain = plain_signs(text);
  if (is_tolerance_class(plain)) return {.iso_class = plain};
  bool symmetric = false;
  for (const std::string_view sign : {"±", "+/-", "+-", "-/+"}) {
    if (!plain.starts_with(sign)) continue;
    plain.erase(0, sign.size());
    symmetric = true;
  }
  const auto refuse = [&] {
    return bad_value(what, trimmed(text),
                     "which is not a tolerance. Write it like ±0.1, +0.1/0, 0/-0.12 or H7, with no unit.");
  };
  if (plain.empty() || plain.find_first_not_of("0123456789.,+-/ eE") != std::string::npos) throw refuse();
  const std::size_t split = second_deviation(plain);
  if (split == std::string::npos) {
    if (!symmetric && plain.starts_with('+')) throw refuse();  // either ±T or +T/0
    const double half_width = parse_number(plain, what, mark);
    return {{-half_width, half_width}};
  }
  if (symmetric) throw refuse();
  const std::array sides{plain.substr(0, split), plain.substr(plain[split] == '/' ? split + 1 : split)};
  const double a = parse_number(sides[0], what, mark), b = parse_number(sides[1], what, mark);
  // Without a sign, "0.1/0.2" may be a deviation each way, and "19.9/20.1" two limits of size.
  const auto has_sign = [](std::string_view side) { return side.find_first_of("+-") != std::string_view::npos; };
  if (a != 0 && b != 0 && !has_sign(sides[0]) && !has_sign(sides[1])) throw refuse();
  return {{std::min(a, b), std::max(a, b)}};
}

void set_tolerance(Requirement& requirement, std::string_view text, std::string_view what) {
  const FixedTolerance parsed = parse_tolerance(text, what);
  if (!parsed.iso_class.empty()) throw bad_value(what, text, "but a class suits only a dimension. Give a number.");
  const std::string plain = plain_signs(text);
  const bool two_sides = !plain.starts_with("+/-") && !plain.starts_with("+-") && !plain.starts_with("-/+") &&
                         second_deviation(plain) != std::string::npos;
  requirement.tolerance = two_sides ? std::nullopt : std::optional(parsed.deviations.upper);
  requirement.deviations = two_sides ? std::optional(parsed.deviations) : std::nullopt;
}

std::size_t parse_keyword(std::string_view text, std::span<const std::string_view> names, std::string_view what) {
  const std::string word = plain_word(text);
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (plain_word(names[i]) == word) return i;
  }
  const std::vector<std::string> choices(names.begin(), names.end());
  const std::optional<std::string> nearest = word.size() > 2 ? nearest_word(word, choices) : std::nullopt;
  throw bad_value(what, trimmed(text),
                  nearest ? fmt::format("which is unknown. Did you mean \"{}\"?", *nearest)
                          : fmt::format("which is unknown. The choices are {}.", listed(choices)));
}

Units parse_units(std::string_view text, std::string_view what) {
  const std::string word = plain_word(text);
  if (word == "in" || word == "inches") return Units::inch;
  return word.starts_with("millimet") ? Units::mm : static_cast<Units>(parse_keyword(text, units_names, what));
}

}  // namespace tolsmith
