#include "sheet/figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "sheet/headings.hpp"
#include "tolsmith/study/input.hpp"

namespace tolsmith {
namespace {

constexpr const char* numerals = "0123456789";

std::optional<double> number_in(const std::string& text) {
  if (text.find_first_of(numerals) == std::string::npos ||
      text.find_first_not_of("0123456789+-.,' eE") != std::string::npos)
    return std::nullopt;
  for (const DecimalMark mark : {DecimalMark::point, DecimalMark::comma}) {
    try {
      return parse_number(text, {}, mark);
    } catch (const Error&) {
      continue;
    }
  }
  return std::nullopt;
}

bool is_deviation(const std::string& text) {
  const std::string rest = text.starts_with("±") ? text.substr(std::string_view("±").size()) : text;
  return rest.find_first_of(numerals) != std::string::npos &&
         rest.find_first_not_of("0123456789+-.,/ ") == std::string::npos;
}

// "3/4" and "1 1/4", as inches are written.
bool read_fraction(CellFigure& found) {
  const std::string& text = found.text;
  const std::size_t slash = text.find('/');
  if (slash == std::string::npos || text.find_first_not_of("0123456789 /") != std::string::npos) return false;
  const std::size_t start = text.rfind(' ', slash) + 1;
  const std::optional<double> whole = start == 0 ? 0 : number_in(text.substr(0, start)),
                              over = number_in(text.substr(start, slash - start)),
                              under = number_in(text.substr(slash + 1));
  if (!whole || !over || !under || *over >= *under || std::fmod(*over, 2) != 1 || std::fmod(64, *under) != 0)
    return false;
  found.text = fmt::format("{:.6f}", *whole + *over / *under);
  return true;
}

// "49.9-50.1" and "20.05/19.95". "10-0.1" is a size and its deviation, and "1,250" may be a thousand.
bool read_limits(CellFigure& found) {
  const std::string& text = found.text;
  const std::size_t split = text.find_first_of("-/");
  if (split == std::string::npos || text.find_first_of(".,") == std::string::npos) return false;
  std::vector<double> sides;
  for (const std::string& side : {text.substr(0, split), text.substr(split + 1)}) {
    const std::optional<double> value = number_in(side);
    if (!value || (side.find(',') != std::string::npos && evident_mark(side) == DecimalMark::unknown)) return false;
    sides.push_back(*value);
  }
  const auto [low, high] = std::minmax(sides[0], sides[1]);
  if (low <= 0 || high > 1.15 * low) return false;
  found.text = fmt::format("{:.9f}", (low + high) / 2);
  found.tolerance = fmt::format("±{:.9f}", (high - low) / 2);
  return true;
}

}  // namespace

CellFigure split_figure(const Cell& cell, bool is_size) {
  CellFigure found{plain_signs(cell.text)};
  std::string& text = found.text;
  const std::size_t end = text.find_last_of(numerals) + 1;
  if (end > 0) found.unit = sheet_unit(text.substr(end));
  if (!found.unit.empty()) text.resize(end);
  for (const std::string_view sign : {"⌀", "Ø", "ø"}) {
    if (!text.starts_with(sign)) continue;
    text.erase(0, sign.size());
    found.diameter = true;
  }
  found.bracketed = text.size() > 2 && text.front() == '(' && text.back() == ')';
  if (found.bracketed) text = "-" + text.substr(1, text.size() - 2);
  if (is_size && (read_fraction(found) || read_limits(found))) return found;
  const std::size_t split = is_size && !number_in(text)
                                ? text.find_first_not_of("0123456789.,", text.find_first_of(numerals))
                                : std::string::npos;
  if (split == std::string::npos || !number_in(text.substr(0, split))) return found;
  const std::string rest(trimmed(text.substr(split)));
  const bool two_sides =
      rest.find('/') != std::string::npos && !rest.starts_with('/') && rest.find_first_of("+-") != std::string::npos;
  if (!is_tolerance_class(rest) &&
      !(is_deviation(rest) && (two_sides || rest.starts_with("±") || rest.starts_with('+'))))
    return found;
  found.tolerance = rest;
  text.resize(split);
  return found;
}

std::optional<double> figure_in(const Cell& cell) { return number_in(split_figure(cell, true).text); }

bool is_figure(const Cell& cell) { return cell.number || figure_in(cell) || is_deviation(split_figure(cell).text); }

bool has_figures(const GridRow& row) { return std::ranges::any_of(row.cells, is_figure); }

}  // namespace tolsmith
