// The ISO 286 classes that suit what a shaft does in its hole. docs/fits.md has the table. Everything is in mm.
//
//   const IsoFit fit = *choose_fit({.duty = Duty::running, .size = 20});  // H7 and g6
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "tolsmith/core/iso286.hpp"

namespace tolsmith {

enum class Duty {
  running,       // it turns or slides
  locating,      // it goes in by hand, and then stays
  press,         // it grips
  bearing_seat,  // one of the two is a rolling bearing's ring
  slip,          // one of several pins that must all go in
  bolt,          // a screw in a hole that only clears it
  thread,        // a screw in its tapped hole, which has no fit
};
inline constexpr std::array<std::string_view, 7> duty_names{
    "running fit", "locating fit", "press fit", "bearing seat", "slip fit", "clearance hole", "thread"};

// Grades 11 and 10, and 2 and 1; step 0 has 7 and 6.
inline constexpr int coarsest_fit_step = -4, finest_fit_step = 5;

struct FitQuery {
  Duty duty = Duty::running;
  double size = 0;
  double clearance = 0;                   // as it is drawn
  int step = 0;                           // by how many grades it is to be finer than usual
  std::optional<Deviations> hole, shaft;  // those that are settled already
};

// The class of a side that is settled is empty.
struct IsoFit {
  std::string hole, shaft;
  int step = 0;
};

// Nothing if the standard has no classes that do the duty.
std::optional<IsoFit> choose_fit(const FitQuery& query);

// From the query's step on, the widest fit whose clearance stays between those two, whatever its duty.
std::optional<IsoFit> fit_between(const FitQuery& query, double least, double most);

}  // namespace tolsmith
