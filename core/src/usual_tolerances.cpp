// docs/usual-tolerances.md has the sources, and says which rows could not be checked against one.
#include "tolsmith/core/usual_tolerances.hpp"

#include <algorithm>
#include <cmath>
#include <initializer_list>

namespace tolsmith {
namespace {

// Covers the sizes over the row before, up to and including its own.
template <typename Value>
struct UsualRow {
  double size;
  Value value;
};

// As in ISO 286, a measured 30.0000001 belongs to the row that ends at 30.
template <typename Value>
Value usual_row(double size, std::initializer_list<UsualRow<Value>> rows) {
  return std::find_if(rows.begin(), rows.end() - 1, [&](const auto& row) { return size <= row.size + 1e-6; })->value;
}

Deviations either_way(double tolerance) { return {-tolerance, tolerance}; }

// ISO 286 ends at 3150 mm, and its coarse grades begin over 1 mm, within the row that ends at 3.
UsualTolerance fastener_class(const std::string& standard, const std::string& name, double size) {
  return {class_deviations(name, std::fmin(std::fmax(size, 3), 3150)).value(), standard + ", " + name};
}

double medium_general_tolerance(double size) {
  return general_tolerance(GeneralClass::medium, std::fmin(std::fmax(size, 0.5), 4000)).value();
}

// clang-format off
double ring_microns(BearingDimension dimension, double diameter) {
  if (dimension == BearingDimension::bore) {
    return usual_row<double>(diameter, {{18, 8}, {30, 10}, {50, 12}, {80, 15}, {120, 20}, {180, 25}, {250, 30},
                                        {315, 35}, {400, 40}, {500, 45}});
  }
  if (dimension == BearingDimension::outside) {
    return usual_row<double>(diameter, {{18, 8}, {30, 9}, {50, 11}, {80, 13}, {120, 15}, {150, 18}, {180, 25},
                                        {250, 30}, {315, 35}, {400, 40}, {500, 45}});
  }
  return usual_row<double>(diameter, {{2.5, 40}, {50, 120}, {80, 150}, {120, 200}, {180, 250}, {250, 300},
                                      {315, 350}, {400, 400}, {500, 450}});
}

double greatest_clearance_microns(double bore) {
  return usual_row<double>(bore, {{10, 13}, {18, 18}, {40, 20}, {50, 23}, {65, 28}, {80, 30}, {100, 36}, {120, 41},
                                  {140, 48}, {160, 53}, {180, 61}, {200, 71}});
}

double washer_thickness_tolerance(double thickness) {
  return usual_row<double>(thickness, {{0.5, 0.05}, {1, 0.1}, {2.5, 0.2}, {4, 0.3}, {6, 0.6}, {10, 1}});
}

UsualTolerance rolled_thickness(double thickness) {
  const double tolerance = usual_row<double>(thickness, {
      {0.6, 0.03}, {0.8, 0.04}, {1, 0.05}, {1.2, 0.06}, {1.6, 0.08}, {2, 0.1}, {2.5, 0.12}, {3, 0.15},  // cold
      {4, 0.22}, {5, 0.24}, {6, 0.26}, {8, 0.29}, {10, 0.32}, {12.5, 0.35}, {15, 0.37}, {25, 0.4}});    // hot
  return {either_way(tolerance),
          usual_row<const char*>(thickness, {{3, "EN 10131, cold-rolled"}, {25, "EN 10051, hot-rolled"}})};
}

double casting_width(double size) {
  return usual_row<double>(size, {{10, 1.5}, {16, 1.6}, {25, 1.7}, {40, 1.8}, {63, 2}, {100, 2.2}, {160, 2.5},
                                  {250, 2.8}, {400, 3.2}, {630, 3.6}, {1000, 4}, {1600, 4.6}, {2500, 5.4},
                                  {4000, 6.2}, {6300, 7}});
}
// clang-format on

}  // namespace

UsualTolerance bearing_tolerance(BearingDimension dimension, double diameter) {
  return {{-ring_microns(dimension, diameter) / 1000, 0}, "ISO 492, normal class"};
}

UsualTolerance bearing_play(double bore, double outside, bool axial) {
  const double clearance = greatest_clearance_microns(bore) / 1000;
  if (!axial) return {either_way(clearance / 2), "ISO 5753-1, group N"};

  constexpr double ball_share = 0.3;   // a ball's diameter over the difference of the bearing's
  constexpr double conformity = 0.52;  // either groove's radius over a ball's diameter
  // Between the grooves' centres of curvature. At its floor the contact angle is 90°, and the two clearances are equal.
  const double centres = std::fmax((2 * conformity - 1) * ball_share * (outside - bore), clearance / 2);
  const double end_play = std::sqrt(clearance * (4 * centres - clearance));
  return {either_way(end_play / 2), "estimated from ISO 5753-1, group N"};
}

UsualTolerance fastener_tolerance(FastenerDimension dimension, double size) {
  const auto by_size = [&](const char* standard, std::initializer_list<UsualRow<const char*>> classes) {
    return fastener_class(standard, usual_row(size, classes), size);
  };
  switch (dimension) {
    case FastenerDimension::length:
      return fastener_class("ISO 4759-1", "js15", size);
    case FastenerDimension::head_height:
      return by_size("ISO 4759-1", {{5, "h13"}, {64, "h14"}});
    case FastenerDimension::shank:
      return fastener_class("ISO 4759-1", "h13", size);
    case FastenerDimension::nut_height:
      return by_size("ISO 4759-1", {{10.8, "h14"}, {15.8, "h15"}, {51, "h16"}});
    case FastenerDimension::washer_thickness:
      return {either_way(washer_thickness_tolerance(size)), "ISO 7089"};
    case FastenerDimension::bore:
      return by_size("ISO 7089", {{31, "H13"}, {70, "H14"}});
    case FastenerDimension::outside:
      break;
  }
  return by_size("ISO 7089", {{56, "h14"}, {115, "h15"}});
}

UsualTolerance catalogue_tolerance(double size) { return {either_way(medium_general_tolerance(size)), "ISO 2768-m"}; }

UsualTolerance bearing_runout(double bore, double outside) {
  constexpr std::array<double, 6> up_to{18, 30, 50, 80, 120, 180};
  constexpr std::array<double, 7> inner{10, 13, 15, 20, 25, 30, 40}, outer{15, 15, 20, 25, 35, 45, 50};  // µm
  const auto row = [&](double size) { return std::lower_bound(up_to.begin(), up_to.end(), size) - up_to.begin(); };
  return {either_way((inner[row(bore)] + outer[row(outside)]) / 1000), "ISO 492, normal class"};
}

UsualTolerance general_zone(ZoneClass kind, double size) {
  if (kind == ZoneClass::position) {
    const double half = general_tolerance(GeneralClass::fine, std::clamp(size, 0.5, 2000.0)).value_or(0.5);
    return {either_way(2 * half), "twice ISO 2768-f"};
  }
  constexpr std::array<double, 5> up_to{10, 30, 100, 300, 1000};
  constexpr std::array<double, 6> flat{0.05, 0.1, 0.2, 0.4, 0.6, 0.8}, square{0.4, 0.4, 0.4, 0.6, 0.8, 1};
  const std::size_t row = std::lower_bound(up_to.begin(), up_to.end(), size) - up_to.begin();
  return {either_way(kind == ZoneClass::runout        ? 0.2
                     : kind == ZoneClass::parallelism ? flat[row]
                                                      : square[row]),
          "ISO 2768-K"};
}

UsualTolerance process_tolerance(Process process, double size, bool thickness) {
  switch (process) {
    case Process::sheet:
      if (thickness) return rolled_thickness(size);
      return {either_way(std::max(medium_general_tolerance(size), 0.2)), "ISO 2768-m, 0.2 mm at least"};
    case Process::printed:
      return {either_way(std::fmax(0.005 * size, 0.5)), "Protolabs Network, prototyping FDM"};
    case Process::moulded:
      return {either_way(0.076 + 0.002 * std::fmax(size, 0)), "Protolabs, moulded ABS"};
    case Process::cast:
      return {either_way(casting_width(size) / 2), "ISO 8062-3, DCTG 9"};
    case Process::machined:
      break;
  }
  return catalogue_tolerance(size);
}

}  // namespace tolsmith
