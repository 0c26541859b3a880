// A subcommand, described as a value so that only command_line.cpp compiles CLI11. To add one, write NAME.cpp with a
// NAME_command(), declare it below, and list it in main.cpp.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace tolsmith::cli {

struct Parameter {
  std::string name;   // "--out", or "INPUT" for a required positional one, or "PATH..." for one or more
  std::string value;  // "DIR", or "NAME..." if it may be repeated; empty for a flag or a positional one
  std::string help;
};

// What the user gave, by Parameter::name. The conversions throw Error "usage".
struct Arguments {
  std::map<std::string, std::vector<std::string>> values;

  bool has(const std::string& name) const { return values.contains(name); }
  std::string text(const std::string& name, const std::string& fallback = {}) const;
  std::optional<double> positive(const std::string& name) const;
  // A whole number of at least `least`; 1e6 will do.
  std::optional<std::uint64_t> count(const std::string& name, std::uint64_t least = 1) const;
};

struct Command {
  std::string name;
  std::string help;
  std::vector<Parameter> parameters;
  // Returns the exit status. What it throws is shown as text, or as JSON under --json.
  std::function<int(const Arguments&)> run;
};

struct Invocation {
  const Command* command = nullptr;  // null once help or the version has been printed
  Arguments arguments;
};

// Throws Error "usage".
Invocation parse_command_line(const std::vector<Command>& commands, int argc, const char* const* argv);

Command allocate_command();
Command analyse_command();
Command batch_command();
Command calibrate_command();
Command review_command();
Command scan_command();
Command split_command();
Command manual_command(const std::vector<Command>& commands);  // keeps the reference
Command view_command();

}  // namespace tolsmith::cli
