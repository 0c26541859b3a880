// Independent pieces of work on all the cores.
//
//   in_parallel(parts.size(), [&](std::size_t i) { meshes[i] = mesh_of(parts[i]); });
#pragma once

#include <cstddef>
#include <functional>

namespace tolsmith {

// For a process that shares the machine with others of its kind; 0 lifts the limit.
void limit_threads(unsigned most);
unsigned thread_count();

// Starts them in order. If any throw, what the first of those threw is thrown once all have ended.
void in_parallel(std::size_t count, const std::function<void(std::size_t)>& work);

}  // namespace tolsmith
