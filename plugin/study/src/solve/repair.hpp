// The least that would make a failing requirement pass.
#pragma once

#include "resolve/table.hpp"
#include "tolsmith/study/review.hpp"

namespace tolsmith {

// The cheapest first. Each has been judged: the requirement and its rivals pass, and no other that passed fails.
// Every contributor must have its tolerance.
std::vector<Repair> repairs_for(const Table& table, std::size_t requirement);

}  // namespace tolsmith
