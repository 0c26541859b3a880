// From the rows of a stack-up sheet to a study. docs/sheets.md gives the rules.
#pragma once

#include "sheet/columns.hpp"

namespace tolsmith {

// `requirement` brings what the table lacks: its limits and its stack. Throws Error "bad-study".
Study study_of_rows(const SheetTable& table, Requirement requirement, const TableOptions& options);

}  // namespace tolsmith
