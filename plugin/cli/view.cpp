// The viewer is Open CASCADE's DRAW with our plugin, so this program needs neither a screen nor Tcl for the rest.
#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <filesystem>

#include "command.hpp"
#include "tolsmith/core/error.hpp"

namespace tolsmith::cli {
namespace {

constexpr const char* plugin_file = "libtolsmith_draw.so";
constexpr int draw_not_found = 127;

// It holds nothing of the user's: the paths travel in the environment.
constexpr const char* draw_script =
    "encoding system utf-8; if {[catch {pload -Tolsmith} why]} {puts stderr $why; exit}; ::tolsmith::start";

// lib*/tolsmith or lib/ARCHITECTURE/tolsmith, beside the program's own folder.
std::filesystem::path plugin_folder() {
  namespace fs = std::filesystem;
  const fs::path prefix = fs::read_symlink("/proc/self/exe").parent_path().parent_path();
  std::vector<fs::path> libraries{prefix / "lib"};
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(prefix, ignored)) {
    if (entry.path().filename().string().starts_with("lib")) libraries.push_back(entry.path());
  }
  for (const fs::directory_entry& entry : fs::directory_iterator(prefix / "lib", ignored))
    libraries.push_back(entry.path());
  for (const fs::path& library : libraries) {
    if (fs::exists(library / "tolsmith" / plugin_file, ignored)) return library / "tolsmith";
  }
  throw Error(
      Fault::system, "no-viewer",
      fmt::format("The viewer's plugin, {}, is not in {}. Install Tolsmith again, or build it with `./dev build`.",
                  plugin_file, (prefix / "lib/tolsmith").string()));
}

std::string variable(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

void point_draw_at(const std::string& folder) {
  if (folder.find_first_of(":;") != std::string::npos) {
    throw Error(Fault::system, "no-viewer",
                fmt::format("No library can be loaded from {}. Move Tolsmith to a path with no : or ; in it.", folder));
  }
  const std::string libraries = variable("LD_LIBRARY_PATH");
  setenv("LD_LIBRARY_PATH", (libraries.empty() ? folder : folder + ':' + libraries).c_str(), 1);
  setenv("CSF_TolsmithDefaults", folder.c_str(), 1);
  setenv("CSF_DrawAppliInit", "/dev/null", 0);  // or DRAW would run a script that it finds in the current folder
}

// DRAW's own exit status is 0 whatever happens, so the plugin leaves a digit in a file that the two share.
int run_draw(const std::filesystem::path& host, bool snapshot) {
  const int shared = memfd_create("status", 0);
  setenv("TOLSMITH_STATUS", fmt::format("/dev/fd/{}", shared).c_str(), 1);
  const pid_t child = shared < 0 ? -1 : fork();
  if (child < 0) throw std::system_error(errno, std::generic_category(), "The viewer cannot be started");
  if (child == 0) {
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    execl(host.c_str(), host.c_str(), snapshot ? "-v" : "-i", "-c", draw_script, nullptr);
    _exit(draw_not_found);
  }
  int ending = 0;
  waitpid(child, &ending, 0);
  if (WIFSIGNALED(ending))
    throw Error(Fault::system, "internal", fmt::format("DRAW ended abruptly: {}.", strsignal(WTERMSIG(ending))));
  if (char digit = 0; pread(shared, &digit, 1, 0) == 1) return digit - '0';
  if (WEXITSTATUS(ending) == draw_not_found) {
    throw Error(
        Fault::system, "no-viewer",
        fmt::format("{} cannot be started. Install Tolsmith again, or build it with `./dev build`.", host.string()));
  }
  throw Error(Fault::system, "no-viewer",
              fmt::format("DRAW ended before it showed anything; its reason is above. Check that DISPLAY, which is "
                          "{}, names a running X server with OpenGL.",
                          variable("DISPLAY")));
}

int run_view(const Arguments& arguments) {
  const std::string input = arguments.text("INPUT");
  const bool snapshot = arguments.has("--snapshot");
  if (access(input.c_str(), R_OK) != 0)
    throw Error(Fault::input, "usage",
                fmt::format("Cannot read {} ({}). Check the path.", input, std::strerror(errno)));
  if (variable("DISPLAY").empty()) {
    throw Error(Fault::system, "no-display",
                "The viewer needs an X display, and DISPLAY is not set. For a snapshot without a screen, put "
                "`xvfb-run -a` before the command.");
  }
  const std::filesystem::path folder = plugin_folder();
  point_draw_at(folder);
  setenv("TOLSMITH_INPUT", input.c_str(), 1);
  unsetenv("TOLSMITH_SNAPSHOT");
  if (snapshot) setenv("TOLSMITH_SNAPSHOT", arguments.text("--snapshot").c_str(), 1);
  return run_draw(folder / "draw", snapshot);
}

}  // namespace

Command view_command() {
  return {"view",
          "Open a study or a model in the 3-D viewer",
          {{"INPUT", "", "A study (.toml), or a STEP file, plain or annotated"},
           {"--snapshot", "FILE.png", "Save the view and exit"}},
          run_view};
}

}  // namespace tolsmith::cli
