// A STEP file's statements as flat records, which is the form that Open CASCADE builds its entities from. Its own
// parser is slower, knows less than ISO 10303-21 allows, and reads on past what it does not know.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "tolsmith/geometry/step_file.hpp"

namespace tolsmith {

// A run of statements, in the file's order. Each list is a record too, and comes before the one that has it.
struct StepRecords {
  enum class Kind : std::uint8_t { integer, real, string, binary, enumeration, unset, reference, list, other };
  struct Parameter {
    std::uint32_t value = 0;  // an offset in `texts`; but a reference's entity, and a list's number in its record
    Kind kind = Kind::other;
  };
  struct Record {
    std::uint32_t entity = 0;  // 0 in the header, for a list, and for the later records of a complex entity
    std::uint32_t list = 0;    // its number, if it is one
    std::uint32_t type = 0;    // an offset in `texts`; 0 for a list that has none
    std::uint32_t count = 0;   // of its parameters, which follow those of the record before
  };

  std::string texts{'\0'};  // each ends in a zero
  std::vector<Record> records;
  std::vector<Parameter> parameters;
  std::vector<EntityId> malformed;  // such as those in which a value runs into another, as in "0.0 5"
};

// The header, and then the entities in several runs, which are read on all cores.
std::vector<StepRecords> records_of(const StepFile& file);

}  // namespace tolsmith
