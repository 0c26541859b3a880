#include "tolsmith/core/fits.hpp"

#include <algorithm>
#include <vector>

namespace tolsmith {
namespace {

using Letters = std::vector<std::string_view>;

constexpr double fit_round_off = 1e-9;

std::string class_text(std::string_view letter, int grade) { return std::string(letter) + std::to_string(grade); }

// In the order of preference, against a hole that is most often H.
Letters shaft_letters(const FitQuery& query) {
  if (query.duty == Duty::press) return {"r", "s", "t", "u", "x"};
  if (query.duty == Duty::bearing_seat) return {"k"};
  if (query.duty != Duty::running || query.step > 1) return {"h", "g", "f", "e", "d", "c"};
  return {"g", "f", "e", "d", "c", "h"};
}

Letters hole_letters(const FitQuery& query) {
  if (query.duty == Duty::press) return {"H", "K", "N", "P", "R", "S", "U"};
  if (query.duty == Duty::bolt && query.clearance == 0) return {"A"};  // about ISO 273's fine series
  if (query.duty == Duty::slip && query.clearance == 0) return {"D", "C"};
  return {"H", "G", "F", "E", "D", "C"};
}

int hole_grade(const FitQuery& query) {
  if (query.duty == Duty::bolt) return 13;  // ISO 273, medium series
  return std::max(finest_grade, (query.duty == Duty::slip ? 9 : 7) - query.step);
}

// `room`: a running fit is to have some clearance at its tightest.
bool does_duty(const FitQuery& query, const Deviations& hole, const Deviations& shaft, bool room) {
  if (query.duty == Duty::bearing_seat || query.duty == Duty::bolt) return true;
  if (query.duty == Duty::press) return query.clearance + hole.upper - shaft.lower <= fit_round_off;
  return query.clearance + hole.lower - shaft.upper >= (room ? fit_round_off : -fit_round_off);
}

template <class Suits>
std::optional<std::string> first_class(const Letters& letters, int grade, double size, const Suits& suits) {
  for (const std::string_view letter : letters) {
    const std::optional<Deviations> deviations = class_deviations(class_text(letter, grade), size);
    if (deviations && suits(*deviations)) return class_text(letter, grade);
  }
  return std::nullopt;
}

}  // namespace

std::optional<IsoFit> choose_fit(const FitQuery& query) {
  if (query.duty == Duty::thread || query.step > finest_fit_step) return std::nullopt;
  IsoFit fit{.step = query.step};
  std::optional<Deviations> hole = query.hole;
  if (!hole) {
    // Over 500 mm only H and h are known, which touch at their tightest.
    const bool room = (query.duty == Duty::running || query.duty == Duty::slip) && query.step <= 1 && query.size <= 500;
    const auto suits = [&](const Deviations& own) { return !query.shaft || does_duty(query, own, *query.shaft, room); };
    const std::optional<std::string> name = first_class(hole_letters(query), hole_grade(query), query.size, suits);
    if (!name) return std::nullopt;
    fit.hole = *name;
    hole = class_deviations(*name, query.size);
  }
  if (query.shaft) return fit;
  const auto suits = [&](const Deviations& own) { return does_duty(query, *hole, own, false); };
  const std::optional<std::string> name = first_class(shaft_letters(query), 6 - query.step, query.size, suits);
  if (!name) return std::nullopt;
  fit.shaft = *name;
  return fit;
}

std::optional<IsoFit> fit_between(const FitQuery& query, double least, double most) {
  const Letters shafts{"h", "g", "f", "e", "d", "c", "b", "a", "js", "k", "m", "n", "p", "r", "s", "t", "u", "x", "z"};
  const Letters holes{"H", "G", "F", "E", "D", "C", "B", "A", "JS", "K", "M", "N", "P", "R", "S", "T", "U", "X", "Z"};
  const auto within = [&](const Deviations& hole, const Deviations& shaft) {
    return query.clearance + hole.lower - shaft.upper >= least - fit_round_off &&
           query.clearance + hole.upper - shaft.lower <= most + fit_round_off;
  };
  for (int step = query.step; step <= finest_fit_step; ++step) {
    if (query.shaft) {
      const auto hole =
          first_class(holes, 7 - step, query.size, [&](const Deviations& own) { return within(own, *query.shaft); });
      if (hole) return IsoFit{*hole, {}, step};
      continue;
    }
    const std::string basis = query.hole ? "" : class_text("H", 7 - step);
    const std::optional<Deviations> hole = query.hole ? query.hole : class_deviations(basis, query.size);
    const auto shaft =
        first_class(shafts, 6 - step, query.size, [&](const Deviations& own) { return hole && within(*hole, own); });
    if (shaft) return IsoFit{basis, *shaft, step};
  }
  return std::nullopt;
}

}  // namespace tolsmith
