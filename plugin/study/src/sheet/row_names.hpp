// What the words in a row of a stack-up sheet say of it.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "tolsmith/geometry/measurement.hpp"

namespace tolsmith {

enum class RowKind {
  size,
  maybe_sum,  // "Total rotor" and "Bolt clearance", which only their figures can tell
  gap,        // "Gap" and "End play"
  total,
  figure,  // "Worst case", "Max gap" and "Target"
};

RowKind row_kind(std::string_view name);

// "Requirement" and "Allowable end float", with no word for a side.
bool names_a_requirement(std::string_view name);

// Any label of what the stack must do, such as "Spec", "Gap must not exceed" and "Required Cpk".
bool names_a_demand(std::string_view name);

// Which limit of the stack "LSL" or "Max gap allowed" is.
std::optional<Side> limit_named(std::string_view name);

// +1 or −1 for a heading between the rows, such as "Negative contributors".
std::optional<double> section_direction(std::string_view name);

// In a section, a plain "Total" is one too.
bool names_a_subtotal(std::string_view name, bool of_section);

// "Bearing (2x)", "2 x Bearing" and "Bearing, 2 off".
bool names_a_count(std::string_view name);

// "Stack 2: right gap".
bool numbers_a_stack(std::string_view name);

// "Hole position ⌀0.4", with its figure.
bool names_a_zone(std::string_view name);

// A runout or a float, which needs no nominal.
bool names_a_variation(std::string_view name);

bool names_a_bought_part(std::string_view name);

// The cost model's name for a grade such as "Al 6061-T6", or else the text as it is.
std::string material_family(const std::string& text);

}  // namespace tolsmith
