#include <CLI/CLI.hpp>
#include <cmath>

#include "command.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/study/input.hpp"

namespace tolsmith::cli {
namespace {

CLI::Option* declare(CLI::App& app, const Parameter& parameter) {
  if (parameter.name.starts_with("--")) {
    if (parameter.value.empty()) return app.add_flag(parameter.name)->description(parameter.help);
    CLI::Option* option = app.add_option(parameter.name)->description(parameter.help)->type_name(parameter.value);
    return parameter.value.ends_with("...") ? option->take_all() : option;
  }
  const std::size_t dots = parameter.name.find("...");
  CLI::Option* option = app.add_option(parameter.name.substr(0, dots))->description(parameter.help)->required();
  return dots == std::string::npos ? option : option->expected(1, -1)->allow_extra_args();
}

// Names the command or flag that a stray word was meant to be.
std::string hint_for(const CLI::App& app, const std::vector<Command>& commands) {
  std::vector<std::string> known;
  const std::vector<CLI::App*> chosen = app.get_subcommands();
  for (const Command& command : commands) {
    if (chosen.empty()) known.push_back(command.name);
    if (chosen.empty() || chosen.front()->get_name() != command.name) continue;
    for (const Parameter& parameter : command.parameters) known.push_back(parameter.name);
  }
  for (const std::string& word : app.remaining(true)) {
    if (const std::optional<std::string> nearest = nearest_word(word, known)) return "Did you mean " + *nearest + "?";
  }
  return chosen.empty() ? "The commands are " + listed(known) + "; see tolsmith --help."
                        : "See tolsmith " + chosen.front()->get_name() + " --help.";
}

}  // namespace

std::string Arguments::text(const std::string& name, const std::string& fallback) const {
  return has(name) ? values.at(name).back() : fallback;
}

std::optional<double> Arguments::positive(const std::string& name) const {
  if (!has(name)) return std::nullopt;
  double value = 0;
  try {
    value = parse_number(text(name), name);
  } catch (const Error& error) {
    throw Error(Fault::input, "usage", error.what());
  }
  if (value <= 0) throw Error(Fault::input, "usage", name + " is " + text(name) + ", but must be positive.");
  return value;
}

std::optional<std::uint64_t> Arguments::count(const std::string& name, std::uint64_t least) const {
  if (!has(name)) return std::nullopt;
  const double value = text(name) == "0" ? 0 : *positive(name);
  if (value < least || value > 1e15 || value != std::floor(value)) {
    throw Error(
        Fault::input, "usage",
        name + " is " + text(name) + ", but must be a whole number from " + std::to_string(least) + " to 1e15.");
  }
  return static_cast<std::uint64_t>(value);
}

Invocation parse_command_line(const std::vector<Command>& commands, int argc, const char* const* argv) {
  CLI::App app("Finds the dimension chains of a STEP assembly, and their cheapest tolerances.", "tolsmith");
  app.set_version_flag("--version", "tolsmith " TOLSMITH_VERSION);
  app.require_subcommand(1);
  std::map<const Parameter*, const CLI::Option*> options;
  for (const Command& command : commands) {
    CLI::App* subcommand = app.add_subcommand(command.name, command.help);
    for (const Parameter& parameter : command.parameters) options[&parameter] = declare(*subcommand, parameter);
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return {};
  } catch (const CLI::ParseError& error) {
    throw Error(Fault::input, "usage", error.what() + (". " + hint_for(app, commands)));
  }
  Invocation invocation;
  for (const Command& command : commands) {
    if (!app.got_subcommand(command.name)) continue;
    invocation.command = &command;
    for (const Parameter& parameter : command.parameters) {
      const CLI::Option& option = *options.at(&parameter);
      if (option.count() > 0) invocation.arguments.values[parameter.name] = option.results();
    }
  }
  return invocation;
}

}  // namespace tolsmith::cli
