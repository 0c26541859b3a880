// A result as text. Whatever users named their parts stays text in each form.
//
//   std::cout << to_terminal(result);
#pragma once

#include <string>
#include <string_view>

#include "tolsmith/core/calibration.hpp"
#include "tolsmith/present/layout.hpp"
#include "tolsmith/study/result.hpp"

namespace tolsmith {

struct TerminalOptions {
  // Adds G, M and ΔC for each dimension, the estimates of the saving and the contacts, and cuts nothing short.
  bool details = false;
  bool colour = false;  // ANSI bold for headings
};

// Without the warnings, which belong on standard error.
std::string to_terminal(const Result& result, const TerminalOptions& options = {});

// A row for each dimension.
std::string to_csv(const Result& result);

// The bytes of stackup.xlsx, whose formulas follow its tolerances. Throws Error "write-failed".
std::string to_workbook(const Result& result);

std::string to_json(const Result& result);
std::string to_json(const Calibration& calibration);
std::string to_json(const Error& error);

}  // namespace tolsmith
