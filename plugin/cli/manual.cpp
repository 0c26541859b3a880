// The man page and the shells' completions, written from the commands' own descriptions.
#include <fmt/format.h>

#include "command.hpp"
#include "console.hpp"
#include "tolsmith/core/error.hpp"

namespace tolsmith::cli {
namespace {

bool is_option(const Parameter& parameter) { return parameter.name.starts_with("--"); }

// Puts `escape` before each of the `special` characters.
std::string escaped_by(std::string_view text, std::string_view special, std::string_view escape) {
  std::string result;
  for (const char c : text) result += (special.find(c) == std::string_view::npos ? "" : std::string(escape)) + c;
  return result;
}

std::string man_page(const std::vector<Command>& commands) {
  const auto roff = [](std::string_view text) { return "\\&" + escaped_by(text, "-\\", "\\"); };
  std::string synopsis, sections;
  for (const Command& command : commands) {
    synopsis += fmt::format(".B tolsmith {}\n", command.name);
    sections += fmt::format(".SS {}\n{}.\n", command.name, roff(command.help));
    for (const Parameter& parameter : command.parameters) {
      if (!is_option(parameter)) synopsis += fmt::format(".I {}\n", parameter.name);
      sections += fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}.\n", roff(parameter.name), roff(parameter.value),
                              roff(parameter.help));
    }
    synopsis += "[options]\n.br\n";
  }
  return fmt::format(R"(.\" -*- coding: UTF-8 -*-
.TH TOLSMITH 1 "" "Tolsmith" "User Commands"
.SH NAME
tolsmith \- least-cost tolerances for STEP assemblies
.SH SYNOPSIS
{}.B tolsmith \-\-help | \-\-version
.SH DESCRIPTION
Finds the dimension chains of a STEP assembly, allocates the cheapest tolerances that meet its requirements, and
annotates the model. It never changes its input, and writes all of its outputs or none.
.SH COMMANDS
{}.SH EXIT STATUS
.TP
0
Done.
.TP
1
The input is sound, but a requirement is not met or not determined.
.TP
2
Bad input or usage.
.TP
3
A fault of the program or the system.
.SH SEE ALSO
The manual in share/doc/tolsmith, and the samples in share/tolsmith, under the prefix where tolsmith is installed.
)",
                     synopsis, sections);
}

std::string bash_completion(const std::vector<Command>& commands) {
  std::string names, cases;
  for (const Command& command : commands) {
    names += command.name + " ";
    std::string options;
    for (const Parameter& parameter : command.parameters) options += is_option(parameter) ? parameter.name + " " : "";
    cases += fmt::format("    {}) options='{}--help' ;;\n", command.name, options);
  }
  return fmt::format(R"(# shellcheck shell=bash
_tolsmith() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} options=
  case ${{COMP_WORDS[1]}} in
{}  esac
  if ((COMP_CWORD == 1)); then
    options='{}--help --version'
  elif [[ $word != -* ]]; then
    return # file names
  fi
  mapfile -t COMPREPLY < <(compgen -W "$options" -- "$word")
}}
complete -o default -F _tolsmith tolsmith
)",
                     cases, names);
}

std::string zsh_completion(const std::vector<Command>& commands) {
  const auto words = [](std::string_view text) { return escaped_by(escaped_by(text, "[]:\\", "\\"), "\"$`", "\\"); };
  std::string names, cases;
  for (const Command& command : commands) {
    names += fmt::format(" \"{}:{}\"", command.name, words(command.help));
    cases += fmt::format("  {}) _arguments", command.name);
    for (const Parameter& parameter : command.parameters) {
      if (!is_option(parameter)) continue;
      const std::string value = parameter.value.empty() ? "" : fmt::format(":{}:_files", words(parameter.value));
      cases += fmt::format(" \\\n    \"{}[{}]{}\"", parameter.name, words(parameter.help), value);
    }
    cases += " \\\n    '*:file:_files' ;;\n";
  }
  return fmt::format(R"(#compdef tolsmith
local -a names=({})
((CURRENT == 2)) && {{ _describe command names; return }}
shift words; ((CURRENT--))
case $words[1] in
{}esac
)",
                     names, cases);
}

}  // namespace

Command manual_command(const std::vector<Command>& commands) {
  const auto run = [&commands](const Arguments& arguments) {
    const std::string format = arguments.text("FORMAT");
    if (format != "man" && format != "bash" && format != "zsh") {
      throw Error(Fault::input, "usage", fmt::format("\"{}\" is no format. Choose man, bash or zsh.", format));
    }
    print(format == "man"    ? man_page(commands)
          : format == "bash" ? bash_completion(commands)
                             : zsh_completion(commands));
    return 0;
  };
  return {"manual", "Print the man page, or a shell's completion script", {{"FORMAT", "", "man, bash or zsh"}}, run};
}

}  // namespace tolsmith::cli
