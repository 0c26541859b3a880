// The table of contributors: for each dimension that matters its limits, its bounds and who set them, and for each
// requirement its chain. Allocation and review are two verbs on it.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "tolsmith/geometry/annotation.hpp"
#include "tolsmith/study/result.hpp"

namespace tolsmith {

enum class Purpose {
  allocation,    // the designer's tolerances hold unless the study releases them; earlier suggestions are replaced
  review,        // every tolerance of the model counts
  reallocation,  // the dimensions of a review, with all but the bought ones free
};

// A tolerance that someone gives a dimension.
struct Claim {
  ToleranceSource source = ToleranceSource::study;
  Deviations deviations;
  std::string iso_class;
  std::string drawn;     // the PMI, in words
  bool assumed = false;  // a rule chose it
  std::string basis;     // of a usual tolerance
};

struct Contributor {
  StackupDimension dimension;
  double area = 0;
  std::optional<FeatureClass> feature;
  Material material;
  Distribution distribution = Distribution::normal;
  std::optional<double> least, most;  // bounds on an allocated ±T
  std::optional<bool> release;

  // Unset if it is to be allocated, or in a review has no tolerance. A play's takes free diameters at their nominals.
  std::optional<Claim> given;

  // What the study says of it.
  const StudyDimension* entry = nullptr;
  std::vector<const StudyPart*> parts;
  const FixedTolerance* stated = nullptr;

  Process process = Process::machined;
  // Nobody here machines it to its tolerance: it is bought, a play or a setting, or left as its process makes it.
  bool costless = false;
  std::optional<int> fit_step;  // see Fit::step

  // It is allocated although it is bought, since its assumed tolerance leaves no room.
  bool tightened = false;

  double cpk = 1;
  std::optional<double> expansion;  // in 10⁻⁶/K, if the study states it
  bool own_material = false;        // its part or its entry names one
  bool area_assumed = false;

  // A size that has no area, feature or both is then costed as a flat of `assumed_area` cm².
  static constexpr double assumed_area = 10;
  void assume_area();
  // The factor on its tolerance in that requirement's stack.
  double weight(const Requirement& asked, Stack stack) const;
  bool bought() const { return costless; }
  bool has_recorded_cost() const { return entry != nullptr && entry->recorded.unit_cost; }
  // f = f_M·f_F·f_A, or the f that gives its recorded cost.
  double cost_factor(const CostModel& model) const;
  // In minutes, to make it to ±tolerance. This is the only place where a tolerance is costed.
  double cost(const CostModel& model, double tolerance) const;
};

// Those of the limits that a chain on that side answers for.
Limits limits_on(Side side, Limits limits);

// A pin in its hole. The indices are those of contributors.
struct Fit {
  std::size_t hole = 0, pin = 0;
  std::optional<std::size_t> play;  // if it follows from the two
  double clearance = 0;             // on the diameter, at the nominal sizes
  bool must_assemble = false;
  std::optional<std::size_t> zone;  // as in ChainFit
  std::optional<int> step;          // as in FitQuery, if its classes were chosen here and could be finer
  Deviations growth;                // of the clearance, from 20 °C to either end of the study's range

  double least_clearance(std::span<const Deviations> limits) const {
    return clearance + growth.lower + limits[hole].lower - limits[pin].upper;
  }
  double greatest_clearance(std::span<const Deviations> limits) const {
    return clearance + growth.upper + limits[hole].upper - limits[pin].lower;
  }
};

// A size that may have no place in the table, as the sum of those that the drawing gives.
struct OutsideSize {
  struct Piece {
    std::string id;
    double sign = 1;
    std::optional<std::size_t> contributor;
    Deviations deviations;  // if it is no contributor, or one with no tolerance
    Distribution distribution = Distribution::normal;
    bool general = false, assumed = false;  // whence those are: the general tolerance, or a usual one
    bool suggested = false;                 // an earlier allocation set them, and no chain of the table needs them
    double cpk = 1;
  };
  double nominal = 0, millimetres = 1;
  std::vector<Piece> pieces;
  double growth = 0;  // for each kelvin
};

// Which of a requirement's rivals: the indices of the two.
using RivalId = std::pair<std::size_t, std::size_t>;

// A rival that misses, and is not toleranced.
struct NearRival {
  RivalId id;
  const Stackup* stackup = nullptr;
  std::vector<OutsideSize> sizes;  // for each of its inputs
};

// A requirement's chain, or one of its rivals.
struct ResolvedRequirement {
  const Requirement* asked = nullptr;
  Stackup stackup;
  // For each argument of the response: its nominal, and its contributor unless it has no tolerance.
  std::vector<double> nominals;
  std::vector<std::optional<std::size_t>> contributors;
  std::vector<std::size_t> fits;

  double mean = 0;
  bool defined = true;   // the response has a value with every size at the middle of its limits
  Limits limits;         // at 20 °C
  double tolerance = 0;  // ±: from the mean to the nearer limit
  std::optional<Thermal> thermal;

  std::optional<RivalId> rival;
  std::vector<std::string> doubts;      // PMI that bears on it and is not counted
  std::vector<OutsideSize> neighbours;  // for each input of the stack-up's neighbourhood

  // As they were asked for, which is over the whole range of temperature.
  const Limits& stated_limits() const { return thermal ? thermal->limits : limits; }
  // "\"gap\"", or for a rival "\"gap\" by way of Cup → Planet → Lid".
  std::string title() const;
  // With the sensitivities that a stack of that kind takes.
  std::vector<Link> chain(Stack stack) const;
  // The response's arguments, with the contributors at `deviations`.
  std::vector<Scatter> scatter(std::span<const Contributor> all, std::span<const Deviations> deviations) const;
};

struct Table {
  const Study* study = nullptr;
  Purpose purpose = Purpose::allocation;
  CostModel cost_model;
  const Assembly* assembly = nullptr;  // of the study's model

  std::vector<Contributor> contributors;
  std::vector<Fit> fits;
  std::vector<ResolvedRequirement> requirements;  // one for each of the study's, and then their rivals
  std::vector<NearRival> near_rivals;
  // What the study says of the sizes of those and of the neighbourhoods.
  std::vector<const StudyPart*> outside_parts;
  std::vector<const StudyDimension*> outside_entries;

  DatumLetters letters;     // with the model's own
  std::vector<Role> roles;  // of the assembly's parts
  std::vector<PartRole> parts;
  std::vector<std::string> without_effect;
  std::vector<IndirectDimension> indirect;
  std::vector<std::string> assumptions;
  std::vector<Warning> warnings;

  // Of the part that it is on.
  Role role_of(const Contributor& own) const;
  // Whether its given tolerance is the designer's to change: it is on a machined part, and is no class of a fit.
  bool may_change(const Contributor& own) const;
  // Each contributor's limits: those given, or else ±tolerances[i] (0 if there are none). A play is half of the
  // greatest clearance that its two diameters then allow, both ways.
  std::vector<Deviations> limits(std::span<const double> tolerances = {}) const;
};

}  // namespace tolsmith
