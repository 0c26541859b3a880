// Figures as a sheet's cells have them.
#pragma once

#include <optional>

#include "sheet/grid.hpp"

namespace tolsmith {

struct CellFigure {
  std::string text;       // "(1)" gives "-1"
  std::string unit;       // if one follows it
  std::string tolerance;  // of a size, as in "50 ±0.2", "20 H7" and "49.9-50.1"
  bool bracketed = false;
  bool diameter = false;  // it came after a ⌀
};

// `is_size`: a tolerance may follow.
CellFigure split_figure(const Cell& cell, bool is_size = false);

// A plain number, with either decimal mark.
std::optional<double> figure_in(const Cell& cell);

// A number, a tolerance, or both.
bool is_figure(const Cell& cell);

bool has_figures(const GridRow& row);

}  // namespace tolsmith
