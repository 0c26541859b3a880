// What an earlier annotation left in a file. It is known by its marks and references alone, so comments, layout and
// entity numbers may have changed since.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "step/writer.hpp"
#include "tolsmith/geometry/annotation.hpp"

namespace tolsmith {

// The description of our shape aspects, locations and geometric tolerances. Our draughting models have it as their
// name, alone or before a colon.
inline constexpr std::string_view own_mark = "Tolsmith";

// How the name of a geometric tolerance starts if it stands for a share of a size's ±. The size's id follows.
inline constexpr std::string_view share_mark = "Share of ";

std::set<EntityId> suggested_dimensions(const StepFile& file);

// The file's text without our dimensions, their graphics and our attachments; nothing if it has none. An entity of
// ours stays if someone else's has come to refer to it.
std::optional<std::string> without_suggestions(const StepFile& file);

// Hangs the texts on the file's top product, as a property.
void attach(const StepFile& file, const Attachments& attachments, StepAppender& out);

}  // namespace tolsmith
