// What an input is and which files it reads, found without Open CASCADE. Only a worker surveys, because even this much
// of a bad file may cost any time or memory.
#pragma once

#include <filesystem>
#include <vector>

#include "tolsmith/batch/batch.hpp"

namespace tolsmith::batch {

enum class Kind { unknown, study, cost_model, single_part, assembly };

struct Survey {
  Kind kind = Kind::unknown;                 // if it cannot be read; its command will say why
  std::filesystem::path model;               // the input itself, or a study's; empty if there is none
  std::vector<std::filesystem::path> reads;  // besides the input, and starting with a study's model
  bool unchecked_pmi = false;                // a bare model has tolerances, and carries no study
  bool lone_solid = false;                   // a bare model of one solid, in which no scan could find anything
  Digest contents = 0;                       // of the names and bytes of all these files
};

Survey survey(const std::filesystem::path& input, const Options& options);

}  // namespace tolsmith::batch
