// What gives way, or could, where given tolerances use up a requirement.
#pragma once

#include "resolve/resolve.hpp"

namespace tolsmith {

// As resolve(), but where assumed tolerances of bought parts leave too little room, they are allocated too. A process's
// own are no guess, and stay. Fits whose classes were chosen are made finer.
Table table_with_room(const Sources& sources, Purpose purpose, const std::string& direct = {});

// For an infeasible table: each frees one dimension, or else as few together as will do, from the largest down.
std::vector<Fix> fixes_for_room(const Sources& sources, const Table& table);

// For an analysis: with the near rivals that the given tolerances make bind.
Table table_as_given(const Sources& sources, Purpose purpose);

// The problem with no tolerance finer than machining holds.
AllocationProblem machinable(AllocationProblem problem);

}  // namespace tolsmith
