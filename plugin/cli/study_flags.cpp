#include "study_flags.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "scan.hpp"
#include "tolsmith/core/parallel.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/study/input.hpp"
#include "tolsmith/study/tables.hpp"

namespace tolsmith::cli {
namespace {

void refuse_flags(const Arguments& arguments, std::initializer_list<const char*> flags, std::string_view only_for) {
  for (const char* flag : flags) {
    if (!arguments.has(flag)) continue;
    throw Error(Fault::input, "usage",
                fmt::format("{} is only for {}, which {} is not. Say it in a study instead.", flag, only_for,
                            arguments.text("INPUT")));
  }
}

Requirement asked_by_flags(const Arguments& arguments) {
  const auto number = [&](const char* flag) {
    return arguments.has(flag) ? std::optional(parse_number(arguments.text(flag), flag)) : std::nullopt;
  };
  Requirement asked{.limits = {number("--min"), number("--max")},
                    .stack = arguments.has("--worst-case") ? Stack::worst_case : Stack::statistical,
                    .cpk = arguments.positive("--cpk")};
  if (!arguments.has("--tolerance")) return asked;
  if (asked.has_limits())
    throw Error(Fault::input, "usage", "Give either --tolerance, or --min and --max, but not both.");
  set_tolerance(asked, arguments.text("--tolerance"), "--tolerance");
  if (asked.tolerance.value_or(1) <= 0) throw Error(Fault::input, "bad-study", "--tolerance must be positive.");
  return asked;
}

TemperatureRange temperature_in(const std::string& text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string::npos)
    throw Error(Fault::input, "usage",
                fmt::format("--temperature is \"{}\". Give both ends in °C, like -20:80.", text));
  return {parse_number(text.substr(0, colon), "--temperature"), parse_number(text.substr(colon + 1), "--temperature")};
}

Study table_study(const std::filesystem::path& input, const Arguments& arguments, LimitsAre limits_are) {
  TableOptions options{.units = parse_units(arguments.text("--units", "mm"), "--units"),
                       .encoding = arguments.text("--encoding"),
                       .units_given = arguments.has("--units"),
                       .sheet = arguments.text("--sheet"),
                       .all_add = arguments.has("--all-add"),
                       .reallocate = arguments.has("--reallocate"),
                       .limits_are = LimitsAre::optional};
  if (arguments.has("--temperature")) options.temperature = temperature_in(arguments.text("--temperature"));
  for (const std::string& column :
       arguments.has("--column") ? arguments.values.at("--column") : std::vector<std::string>()) {
    const std::size_t equals = column.rfind('=');
    if (equals == std::string::npos)
      throw Error(
          Fault::input, "usage",
          fmt::format("--column is \"{}\". Give a heading or a letter and its meaning, like --column C=nominal.",
                      column));
    options.columns.emplace_back(column.substr(0, equals), column.substr(equals + 1));
  }
  Study study = read_table(input, asked_by_flags(arguments), options);
  if (limits_are == LimitsAre::required && !std::ranges::all_of(study.requirements, &Requirement::has_limits)) {
    throw Error(
        Fault::input, "usage",
        fmt::format(
            "{} is a table, which does not say what its stack must hold. Add --tolerance T, or --min and --max.",
            input.string()));
  }
  study.limits_are = limits_are;
  return study;
}

// Only an analysis takes limits from its flags in place of a study's, since it writes no model that carries the study.
Study analysed_study(const std::filesystem::path& input, const Arguments& arguments) {
  Study study = read_study(input, arguments.text("--encoding"), LimitsAre::optional);
  const Requirement asked = asked_by_flags(arguments);
  if (study.requirements.size() > 1)
    refuse_flags(arguments, {"--tolerance", "--min", "--max"}, "a table or a study of one requirement");
  for (Requirement& requirement : study.requirements) overrule(requirement, asked);
  return study;
}

}  // namespace

std::vector<Parameter> with_simulation_parameters(std::vector<Parameter> own) {
  extend(own,
         std::vector<Parameter>{{"--simulate", "N", "Check the result with N Monte Carlo samples of each requirement"},
                                {"--seed", "N", "The simulation's seed (default: 1)"},
                                {"--threads", "N", "The threads that read, mesh and simulate (default: all cores)"}});
  return own;
}

std::vector<Parameter> with_study_parameters(std::vector<Parameter> own) {
  extend(own,
         std::vector<Parameter>{
             {"--tolerance", "T", "For a sheet: the ± that its stack must hold about its mean"},
             {"--min", "X", "For a sheet: the least that its stack may be"},
             {"--max", "X", "For a sheet: the most that its stack may be"},
             {"--worst-case", "", "For a sheet: stack it worst case, not statistically"},
             {"--cpk", "C", "For a sheet: the Cpk that its stack must reach"},
             {"--sheet", "NAME", "For a workbook: the sheet to read"},
             {"--column", "COLUMN=MEANING...",
              "For a sheet: what a column is, by its heading or letter, such as C=nominal or Ref=ignore"},
             {"--all-add", "", "For a sheet with no directions: every row adds"},
             {"--units", "mm|inch", "For a sheet or a STEP file: the unit of length (default: the sheet's, or mm)"},
             {"--encoding", "NAME", "The input's code page, such as windows-1251, if it is not Unicode"},
             {"--temperature", "MIN:MAX", "The range in °C over which the requirements must hold, such as -20:80"},
             {"--zones", "", "Count and allocate tilt and eccentricity, as zones = true does"},
             {"--cost-model", "FILE", "Use this cost model"},
             {"--inflation", "C", "The factor on statistical stacks (default: the study's, or 1.2)"},
             {"--shop-rate", "RATE", "Money per hour of machining (default: the study's, or 60)"},
             {"--volume", "N", "How many assemblies are made (default: the study's, or 1)"}});
  return own;
}

ReadOptions showing(Progress& progress) {
  return {.progress = [&progress](double fraction) { progress.show("Reading", fraction); }};
}

ToleranceJob input_job(const Arguments& arguments, const std::filesystem::path& folder, LimitsAre limits_are,
                       Progress& progress) {
  const std::filesystem::path input = arguments.text("INPUT");
  const bool model = is_step_path(input), toml = lower_case(input.extension().string()) == ".toml";
  if (!model) refuse_flags(arguments, {"--max-gap", "--top"}, "a STEP file");
  const bool text = lower_case(input.extension().string()) == ".txt" && limits_are == LimitsAre::optional;
  if (is_table_path(input) || text || (!toml && !model && asked_by_flags(arguments).has_limits()))
    return ToleranceJob(table_study(input, arguments, limits_are));
  refuse_flags(arguments, {"--sheet", "--column", "--all-add", "--reallocate"}, "a table");
  if (!model) refuse_flags(arguments, {"--units"}, "a table or a STEP file");
  if (!model && limits_are == LimitsAre::optional)
    return ToleranceJob(analysed_study(input, arguments), {}, {.reading = showing(progress)});
  refuse_flags(arguments, {"--tolerance", "--min", "--max", "--worst-case", "--cpk"}, "a table");
  return {input, {folder, arguments.text("--encoding"), proposal_options(arguments), showing(progress)}};
}

Study with_flags(const Arguments& arguments, Study study) {
  study.inflation = arguments.positive("--inflation").value_or(study.inflation);
  study.shop_rate = arguments.positive("--shop-rate").value_or(study.shop_rate);
  study.volume = arguments.positive("--volume").value_or(study.volume);
  study.standard_grades = study.standard_grades || arguments.has("--standard-grades");
  study.zones = study.zones || arguments.has("--zones");
  if (arguments.has("--temperature")) study.temperature = temperature_in(arguments.text("--temperature"));
  if (arguments.has("--cost-model")) {
    study.cost_model = std::filesystem::absolute(arguments.text("--cost-model"));
    study.cost_model_text.clear();
  }
  return study;
}

SimulationOptions simulation_options(const Arguments& arguments) {
  const auto threads = static_cast<unsigned>(std::min<std::uint64_t>(arguments.count("--threads").value_or(0), 1024));
  limit_threads(threads);
  return {arguments.count("--simulate", 2).value_or(0), arguments.count("--seed", 0).value_or(1), threads};
}

}  // namespace tolsmith::cli
