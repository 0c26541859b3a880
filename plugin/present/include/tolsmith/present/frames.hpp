// A result's tolerances as they go on a drawing: sizes, classes and feature control frames.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tolsmith/geometry/annotation.hpp"
#include "tolsmith/study/result.hpp"

namespace tolsmith {

// Its frame, if it has one with a value.
std::optional<Callout> frame_of(const DimensionResult& dimension);

// Its size unless it is a zone, and then its frame. They are in mm.
std::vector<Callout> callouts_of(const DimensionResult& dimension);

// Whether it is for us to annotate: it is on a part, and is neither the designer's nor a bought part's.
bool is_annotated(const DimensionResult& dimension);

// "⌖|⌀0.5 Ⓜ|A|B", in the dimension's unit; empty if it has no frame.
std::string frame_text(const DimensionResult& dimension);

// The same without the signs that many fonts lack, and without its kind: "Ø0.5 (M) to A|B".
std::string frame_words(const DimensionResult& dimension);

// A datum of one part.
struct ShownDatum {
  std::size_t dimension = 0;  // the first that refers to it
  std::string letter;
  std::vector<std::size_t> faces;  // counted from 1

  // "face 3", or "faces 4 and 5".
  std::string faces_text() const;
};

std::vector<ShownDatum> datums_of(const Result& result);

// For a pattern: "At maximum material the holes leave 2 mm for two zones, which take 1.8."
std::string room_of(const RequirementResult& pattern, const Result& result);

}  // namespace tolsmith
