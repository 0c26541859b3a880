// A study: what the designer asks, as a plain value. docs/study.md describes each key.
//
//   Study study = read_study("gearbox.toml");
//   study.requirements[0].tolerance = 0.15;
//   std::ofstream("looser.toml") << to_toml(study);
//
// Lengths and points are in the study's units, angles in degrees, and areas in cm².
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tolsmith/core/analysis.hpp"
#include "tolsmith/core/cost.hpp"
#include "tolsmith/core/error.hpp"
#include "tolsmith/core/iso286.hpp"
#include "tolsmith/core/usual_tolerances.hpp"
#include "tolsmith/geometry/request.hpp"

namespace tolsmith {

// The name of an enumerator, from the array that is declared beside its type.
template <class Enum, std::size_t Count>
std::string_view name_in(const std::array<std::string_view, Count>& names, Enum value) {
  return names.at(static_cast<std::size_t>(value));
}

// The enumerator of that name, or else the first.
template <class Enum, std::size_t Count>
Enum named(const std::array<std::string_view, Count>& names, std::string_view name) {
  return static_cast<Enum>((std::find(names.begin(), names.end(), name) - names.begin()) % Count);
}

// Of one dimension or requirement.
enum class Unit { mm, inch, degree };
inline constexpr std::array<std::string_view, 3> unit_names{"mm", "inch", "deg"};

// Of all the lengths in a study.
enum class Units { mm, inch };
inline constexpr std::array<std::string_view, 2> units_names{"mm", "inch"};

inline double millimetres_per(Units units) { return units == Units::inch ? 25.4 : 1; }

// Where an entry was written, for messages. One that was built in code may leave it empty.
struct Origin {
  std::string file;
  std::size_t line = 0;
  std::map<std::string, std::size_t, std::less<>> key_lines;

  // "study.toml:7": the line of `key`, or else that of the entry.
  std::string at(std::string_view key = {}) const;
  // An Error "bad-study" that opens with at(key).
  Error error(std::string_view key, std::string_view message) const;
};

// A tolerance that is given rather than allocated, in one of three forms.
struct FixedTolerance {
  Deviations deviations;
  std::string iso_class;               // if set, the deviations follow from it and the size
  std::optional<Geometric> geometric;  // if set, they follow from `specification`
  GeometricTolerance specification;
};

// What a [part.X] says of all its dimensions, or a [[dimension]] of itself. The dimension's word counts.
struct Settings {
  std::string material;
  std::optional<FixedTolerance> tolerance;
  std::optional<double> min_tolerance, max_tolerance;
  std::optional<Distribution> distribution;
  std::optional<bool> release;      // allocate it, even if the model has the designer's tolerance on it
  std::optional<double> cpk;        // of the process
  std::optional<double> expansion;  // in 10⁻⁶/K, in place of the material's
};

struct StudyPart {
  std::string name;
  Settings settings;
  bool batch = false;  // its instances vary together
  Origin origin;
  std::optional<FixedTolerance> diameter_tolerance;  // for its diameters, in place of `settings.tolerance`
  bool assumed = false;                              // a rule chose its fixed tolerances, not the designer

  std::optional<Role> role;  // in place of the guess
  std::optional<Process> process;
};

// What stackup.xlsx knows of a dimension from the run that wrote it. No study file has these.
struct Recorded {
  std::string label;
  std::optional<double> unit_cost;  // minutes at ±1, in place of what its size, area and material would give
  bool assumed = false;             // a rule chose its tolerance
};

// Typed in full, tied to faces by `from`, or with neither `from` nor `nominal`, named by a model dimension's id.
struct StudyDimension {
  std::string name;
  std::string part;
  std::optional<double> nominal, area;
  std::optional<FeatureClass> feature;
  std::optional<double> leg;  // makes it an angle, costed as the deviation at the end of a leg this long
  std::optional<Pick> from, to;
  Settings settings;
  std::optional<Geometric> geometric;     // the form in which to show its tolerance
  std::optional<double> geometric_share;  // the fraction of T that the zone takes; a half if unset
  Origin origin;
  Recorded recorded;
};

enum class RequirementKind { distance, clearance, angle, formula, linear, end_float, pattern };
inline constexpr std::array<std::string_view, 7> requirement_kind_names{"distance", "clearance", "angle",  "formula",
                                                                        "linear",   "float",     "pattern"};

struct Requirement {
  std::string name;
  RequirementKind kind = RequirementKind::distance;
  std::optional<Pick> from, to;
  std::string formula;
  std::map<std::string, double> sensitivities;  // of a linear requirement, by the dimension's name
  std::string unit;                             // a label for a formula's or a linear requirement's value
  // One of three: ± about the mean; limits from the nominal; or absolute limits.
  std::optional<double> tolerance;
  std::optional<Deviations> deviations;
  Limits limits;
  Stack stack = Stack::statistical;
  bool assumed = false;  // a rule chose its tolerance, not the designer
  Origin origin;
  bool overhang = false;  // see Measure

  std::optional<bool> zones;       // in place of the study's
  std::optional<double> fastener;  // a pattern's diameter, in place of the model's

  std::optional<double> cpk;  // to reach, in place of the study's inflation
  // Of a linear requirement: what is added to its terms, and the sensitivities of further parts that are made to one
  // of its dimensions, each of which varies by itself.
  double constant = 0;
  std::map<std::string, std::vector<double>> further_uses;

  bool has_limits() const {
    return tolerance || deviations || limits.min || limits.max || kind == RequirementKind::pattern;
  }
  // Every fastener of a pattern must go in, so its stack is always the worst case.
  Stack stacking() const { return kind == RequirementKind::pattern ? Stack::worst_case : stack; }
  bool on_model() const { return kind != RequirementKind::formula && kind != RequirementKind::linear; }
};

// In °C. Sizes are given at `reference`.
struct TemperatureRange {
  static constexpr double reference = 20;
  double min = reference, max = reference;
};

// Whether a requirement may do without limits, as it may when it is only analysed.
enum class LimitsAre { required, optional };

struct Study {
  std::filesystem::path source;      // the file that it was read from, if any
  std::filesystem::path model;       // relative to `source`; empty for none
  std::filesystem::path cost_model;  // likewise
  Units units = Units::mm;
  std::string material{default_material};
  double inflation = 1.2;
  double shop_rate = 60;  // money an hour
  double volume = 1;      // assemblies
  std::optional<double> contact_tolerance;
  bool standard_grades = false;
  GeneralClass general_tolerance = GeneralClass::medium;
  bool release = false;         // as Settings::release, for every part
  std::string cost_model_text;  // if not empty, stands for the file `cost_model`

  std::vector<StudyPart> parts;
  std::vector<StudyDimension> dimensions;
  std::vector<Requirement> requirements;
  std::vector<Joint> joints;

  Origin origin;
  std::vector<Warning> warnings;  // from reading it

  bool zones = false;  // tilt and eccentricity are counted and allocated

  std::optional<TemperatureRange> temperature;  // over which every requirement must hold
  std::map<std::string, double> expansions;     // in 10⁻⁶/K, by material

  LimitsAre limits_are = LimitsAre::required;
  bool from_table = false;         // its nominals and tolerances may be 0, and its areas missing
  std::vector<std::string> notes;  // how it was read; they are shown with the assumptions

  bool counts_zones(const Requirement& asked) const {
    return (asked.kind == RequirementKind::distance || asked.kind == RequirementKind::angle) &&
           asked.zones.value_or(zones);
  }

  // Where a path that the study names leads.
  std::filesystem::path locate(const std::filesystem::path& path) const;
};

// Reads TOML and checks it. `source` names the file in messages. Throws Error "bad-study".
Study parse_study(std::string_view text, const std::filesystem::path& source);
Study parse_study(std::string_view text, const std::filesystem::path& source, LimitsAre limits_are);

// The same from a file, however it was saved; see read_text_file for `encoding`.
Study read_study(const std::filesystem::path& path, const std::string& encoding = {});
Study read_study(const std::filesystem::path& path, const std::string& encoding, LimitsAre limits_are);

// Throws Error "bad-study" at the first value or combination that makes no sense. Every stage calls it.
void check_study(const Study& study);

// Gives `requirement` whichever of these `asked` has: its limits, a worst-case stack and a Cpk.
void overrule(Requirement& requirement, const Requirement& asked);

// How a study in `folder` names `file`: relative to it, unless the folder is empty or the two share only the root.
std::filesystem::path path_in_study(const std::filesystem::path& file, const std::filesystem::path& folder);

// TOML that reads back as the same study, or as the same entry of one.
std::string to_toml(const Study& study);
std::string to_toml(const StudyPart& part);
std::string to_toml(const StudyDimension& dimension);
std::string to_toml(const Requirement& requirement);
std::string to_toml(const Joint& joint);

}  // namespace tolsmith
