// The pieces of a result in words, which every front end shares.
#pragma once

#include <array>
#include <string>
#include <string_view>

#include "tolsmith/present/frames.hpp"
#include "tolsmith/study/result.hpp"

namespace tolsmith {

// In the order of Result::methods.
inline constexpr std::array<std::string_view, 4> method_titles{"optimal", "equal", "precision factor", "proportional"};

// "1 part" and "3 parts".
std::string counted(std::size_t count, std::string_view noun);

std::string minutes(double value);

// "320 ppm" and "1.5 %".
std::string rate(double fraction);

// With as many decimals as show a thousandth of the requirement's tolerance.
std::string value_of(double value, const RequirementResult& requirement);

// "0.5 ±0.1 mm" and "at least 0.2 mm, mean 0.4, which leaves ±0.2".
std::string limits_of(const RequirementResult& requirement);

// "bore depth" or "bore depth (faces 3 to 7)", "Ø22.5" and "±0.030".
std::string label_of(const DimensionResult& dimension, bool with_faces = false);
std::string nominal_of(const DimensionResult& dimension);
std::string tolerance_of(const DimensionResult& dimension);

// "±0.05" or "+0.021/0", and for a zone the value of its frame; of its own deviations, or of others.
std::string limits_text(const DimensionResult& dimension, std::optional<Deviations> deviations = {});

// On the model: "4X Ø6  ±0.020", "play ±0.2" and "24, no tolerance". `gap` follows the nominal.
std::string callout_of(const DimensionResult& dimension, std::string_view gap = "  ");
// In minutes, or why there is none: "fixed", "ASSUMED", "in model", "play" or "unknown".
std::string cost_of(const DimensionResult& dimension);

// "-1" and "24 %"; or "sets play" and "in play" for a diameter that acts only through the play of its fit.
std::string sensitivity_of(const Link& link, const Result& result);
std::string share_of(const Link& link, const Result& result);

// " ×2", or nothing for one use.
std::string uses_of(const Link& link);

// Its mean and what the tolerances stack up to: "0.32 ±0.17 mm".
std::string stack_of(const RequirementResult& requirement);

// "Cup → Planet → Lid"
std::string path_text(const std::vector<std::string>& names);

inline constexpr std::size_t most_supports_shown = 4;

// A labelled line about a requirement.
struct SupportNote {
  std::string label, text;
};
// Its stack, its quality, its cold and hot ends, and any simulation.
std::vector<SupportNote> stack_notes(const RequirementResult& requirement, const Result& result);
// Only the two ends, if there is a range of temperature.
std::vector<SupportNote> temperature_notes(const RequirementResult& requirement);
// Its two stops, its rivals, and which of them carried the parts in a simulation; of each list at most `most`.
std::vector<SupportNote> support_notes(const RequirementResult& requirement, const Result& result, std::size_t most);
// For its callout: "(STOP A TO B)" if it ends on faces that stop a float, "(RIVAL)" if only rivals have it, or nothing.
std::string support_remark(std::size_t dimension, const Result& result);

// How many tolerances were allocated.
std::size_t free_count(const Result& result);
// "Both requirements are met by 5 tolerances, for 1.23 minutes of machining per assembly."
std::string summary_of(const Result& result);
// What that many minutes on each assembly come to, with the same decimals for every method.
std::string money_of(double minutes_each, const Result& result);

// Its tolerance in the geometric form that the study asks for.
std::string geometric_of(const DimensionResult& dimension);

// The result's assumptions and those of some of its requirements, each once.
std::vector<std::string> all_assumptions(const Result& result, std::span<const RequirementResult> requirements);

}  // namespace tolsmith
