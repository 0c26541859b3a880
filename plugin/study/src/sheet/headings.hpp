// What the heading of a column in a stack-up sheet means. docs/sheets.md lists the words.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tolsmith {

enum class Meaning {
  name,
  part,
  nominal,
  tolerance,
  band,  // the whole width of the tolerance
  plus,
  minus,  // the minus is a size, whatever its sign
  upper,
  lower,  // signed deviations
  max,
  min,  // limits of size
  adding,
  subtracting,  // sizes in a column for each direction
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
inline constexpr std::array<std::string_view, 29> meaning_names{
    "name",         "part",    "nominal", "tolerance", "band",        "plus",      "minus",         "upper",
    "lower",        "max",     "min",     "adding",    "subtracting", "direction", "sensitivity",   "quantity",
    "unit",         "include", "fixed",   "area",      "feature",     "material",  "min_tolerance", "max_tolerance",
    "distribution", "cpk",     "sigmas",  "expansion", "ignore"};

inline bool holds_sizes(Meaning meaning) { return meaning >= Meaning::nominal && meaning <= Meaning::subtracting; }

// The words of a text in lower case, with each of + - % # ^ as a word of its own, and ± as "plusminus".
class Words {
 public:
  explicit Words(std::string_view text);

  // Each list is of words with spaces between them.
  bool has(std::string_view list) const;
  bool only(std::string_view list) const;
  void drop(std::string_view list);

  std::vector<std::string> all;
};

struct ColumnHeading {
  std::optional<Meaning> meaning;  // unset if it is not understood
  bool vague = false;              // such as "Dimension", "Upper", "No." or "+/-", whose cells must say what it is
  std::string unit;                // as sheet_unit() gives it, or any other that it has in brackets
};

ColumnHeading heading_meaning(std::string_view text);

// "mm", "inch", "µm", "thou", "cm", "m", "deg", "cm²" or "mm²", for any usual spelling; or else empty.
std::string sheet_unit(std::string_view text);

// Of a length unit; 0 for any other.
double millimetres_in(std::string_view unit);

// What a title or a note says, as in "Dimensions in mm, tolerances in µm". Either may be empty.
struct StatedUnits {
  std::string sizes, tolerances;
};
StatedUnits units_stated(std::string_view text);

// +1 or −1 for a sign, an arrow or a word such as "subtract"; nothing otherwise.
std::optional<double> direction_word(std::string_view text);

std::optional<bool> yes_or_no(std::string_view text);

}  // namespace tolsmith
