// Where things stand in stackup.xlsx, for its writer and its reader. docs/sheets.md describes it.
#pragma once

#include <array>
#include <string_view>

#include "sheet/grid.hpp"
#include "tolsmith/study/tables.hpp"

namespace tolsmith::stackup_book {

inline constexpr std::string_view mark = "Tolsmith stack-up", summary_name = "Summary", parts_name = "Parts",
                                  assumptions_name = "Assumptions";
// Stands beside a tolerance or a requirement's name until the designer clears it.
inline constexpr std::string_view assumed_mark = "ASSUMED";
inline constexpr int format = 1;

// The rows of the summary, whose values are in column B.
enum class Summary { title, format_number, units, inflation, cost_exponent, cost, warnings, left_out, heading = 9 };
inline constexpr std::array<std::string_view, 8> summary_labels{mark,
                                                                "Format",
                                                                "Lengths in",
                                                                "Inflation of a statistical stack",
                                                                "Cost exponent k",
                                                                "Machining per assembly, min",
                                                                "Warnings",
                                                                "Left out"};

// The columns of the parts' lists.
enum class Listed {
  id,
  part,
  label,
  unit,
  nominal,
  tolerance,
  offset,
  lower,
  upper,
  cpk,
  distribution,
  sigma,
  cost,
  unit_cost,
  source,
  assumed,
  area,
  feature,
  material,
  hole,
  pin,
  growth,
};

// The rows of a requirement's block, whose values are in column B; its terms follow.
enum class Block {
  name,
  stack,
  tolerance,
  min,
  max,
  target_cpk,
  constant,
  least_shift,
  greatest_shift,
  mean,
  allowed,
  worst_case,
  rss,
  sigma,
  stack_up,
  cpk,
  rejects,
  verdict,
  heading = 19,
};
// The reader finds a row by its label, so that rows may be inserted.
inline constexpr std::array<std::string_view, 9> block_labels{"Requirement",
                                                              "Stack: statistical or worst-case",
                                                              "± about the mean; or leave it empty and give",
                                                              "Min",
                                                              "Max",
                                                              "Cpk to reach, in place of the inflation",
                                                              "Constant",
                                                              "Least shift with temperature",
                                                              "Greatest shift with temperature"};
inline constexpr std::string_view term_heading = "Dimension";
inline constexpr std::size_t unit_column = 2, assumed_column = 3;  // in the row of the name

// The columns of a term.
enum class Term { id, sensitivity, nominal, tolerance, offset, worst_case, square, variance, share, faults };

template <class Enum>
constexpr std::size_t at(Enum place) {
  return static_cast<std::size_t>(place);
}

bool is_ours(const std::vector<Grid>& sheets);

// A linear requirement for each block, or for those of the sheet that the options name; see overrule() for `asked`.
// Throws Error "bad-study".
Study read_study(const std::vector<Grid>& sheets, const Requirement& asked, const TableOptions& options);

}  // namespace tolsmith::stackup_book
