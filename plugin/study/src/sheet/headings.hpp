// What the heading of a column in a stack-up sheet means. docs/sheets.md lists the words.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace tolsmith {

enum class Meaning {
  name,
  part,
  nominal,
  tolerance,
  plus,
  minus,  // the minus is a size, whatever its sign
  upper,
  lower,  // signed deviations
  max,
  min,  // limits of size
  direction,
  sensitivity,
  quantity,
  unit,
  include,
  fixed,
  area,
  feature,
  material,
  min_tolerance,
  max_tolerance,
  distribution,
  cpk,
  sigmas,
  expansion,
  ignore,  // notes, and what the sheet works out from the other columns
};
inline constexpr std::array<std::string_view, 26> meaning_names{
    "name",     "part",          "nominal",       "tolerance",    "plus", "minus",   "upper",     "lower", "max",
    "min",      "direction",     "sensitivity",   "quantity",     "unit", "include", "fixed",     "area",  "feature",
    "material", "min_tolerance", "max_tolerance", "distribution", "cpk",  "sigmas",  "expansion", "ignore"};

struct ColumnHeading {
  std::optional<Meaning> meaning;  // unset if it is not understood
  bool vague = false;              // such as "Dimension" or "+/-", whose cells must say what it is
  std::string unit;                // as sheet_unit() gives it, or any other that it has in brackets
};

ColumnHeading heading_meaning(std::string_view text);

// "mm", "inch", "µm", "thou", "cm", "m", "deg", "cm²" or "mm²", for any usual spelling; or else empty.
std::string sheet_unit(std::string_view text);

// Of a length unit; 0 for any other.
double millimetres_in(std::string_view unit);

// +1 or −1 for a sign, an arrow or a word such as "subtract"; nothing otherwise.
std::optional<double> direction_word(std::string_view text);

std::optional<bool> yes_or_no(std::string_view text);

}  // namespace tolsmith
