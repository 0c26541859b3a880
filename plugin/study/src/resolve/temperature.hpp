// What a study's range of temperature does to sizes, fits and requirements. docs/temperature.md has the rules.
#pragma once

#include "resolve/table.hpp"

namespace tolsmith {

// In 10⁻⁶/K. Throws Error "bad-study" if neither the study nor the material gives it.
double expansion_of(const Table& table, const Contributor& own);

// Whether heat changes it at all.
bool grows(const StackupDimension& dimension);

// How much longer it is for each kelvin; 0 without a range.
double growth_of(const Table& table, const Contributor& own);

// The least and the greatest over the range and at 20 °C, where the parts are put together.
Deviations clearance_growth(const Table& table, const Contributor& hole, const Contributor& pin);

// Sets Fit::growth, and says which expansions are taken.
void settle_expansions(Table& table);

// Nothing without a range. `middles` are the response's arguments at 20 °C.
std::optional<Thermal> thermal_of(const Table& table, const ResolvedRequirement& requirement,
                                  std::span<const double> middles);

}  // namespace tolsmith
