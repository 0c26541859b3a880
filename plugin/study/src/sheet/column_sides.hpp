// "Upper" and "lower" may be limits or deviations, and a lower deviation may be written without its sign. Only the
// figures tell.
#pragma once

#include <functional>
#include <set>

#include "sheet/columns.hpp"

namespace tolsmith {

// Throws, naming a column, its trouble, and the meanings that --column could give it.
using AskAboutColumn = std::function<void(std::size_t, std::string_view, std::string_view)>;

// Renames the pairs of columns in `table` and `found` to what they are. `stated`: the columns that --column names.
// `body`: the rows to judge by. Throws Error "bad-study" if no column has the sizes.
void settle_sides(SheetTable& table, std::vector<ColumnHeading>& found, const std::set<std::size_t>& stated,
                  const std::vector<const GridRow*>& body, const AskAboutColumn& ask);

}  // namespace tolsmith
