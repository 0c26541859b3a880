#include <algorithm>
#include <cstdio>
#include <new>
#include <string_view>

#include "command.hpp"
#include "console.hpp"
#include "tolsmith/study/render.hpp"
#include "tolsmith/system/system.hpp"

namespace {

int fail(const tolsmith::Error& error, bool json) {
  if (json) std::fputs(tolsmith::to_json(error).c_str(), stdout);
  tolsmith::cli::print_warnings(error.warnings());
  // Not wrapped, since a message may hold lines to paste into the study.
  std::fprintf(stderr, "error: [%s] %s\n", error.code().c_str(), tolsmith::printable(error.what()).c_str());
  for (std::size_t i = 1; i < error.fixes().size(); ++i) {
    const tolsmith::Fix& fix = error.fixes()[i];
    std::fprintf(stderr, "\nOr else. %s\n", tolsmith::printable(fix.why + ", add:\n\n" + fix.text).c_str());
  }
  return static_cast<int>(error.fault());
}

}  // namespace

int main(int argc, char** argv) {
  using namespace tolsmith;
  os::prepare_process();
  if (argc > 1 && std::string_view(argv[1]) != "batch") os::ask_for_large_pages();  // a batch keeps its memory small
  const bool json = std::count(argv, argv + argc, std::string_view("--json")) > 0;
  try {
    std::vector<cli::Command> commands{cli::analyse_command(), cli::allocate_command(), cli::scan_command(),
                                       cli::review_command(), cli::calibrate_command()};
#ifdef TOLSMITH_BATCH
    commands.push_back(cli::batch_command());
#endif
#ifdef TOLSMITH_DRAW
    commands.push_back(cli::view_command());
#endif
    commands.push_back(cli::split_command());
    commands.push_back(cli::manual_command(commands));
    const cli::Invocation invocation = cli::parse_command_line(commands, argc, argv);
    return invocation.command == nullptr ? 0 : invocation.command->run(invocation.arguments);
  } catch (const Error& error) {
    return fail(error, json);
  } catch (const std::bad_alloc&) {
    return fail({Fault::system, "out-of-memory", "There is not enough memory for this job."}, json);
  } catch (const std::exception& error) {
    return fail({Fault::system, "internal", std::string(error.what()) + ". Please report this."}, json);
  } catch (...) {
    return fail({Fault::system, "internal", "An unknown fault occurred. Please report this."}, json);
  }
}
