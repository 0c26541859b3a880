// What `pload` calls: it gives the commands to the interpreter.
#include <fmt/format.h>
#include <tcl.h>

#include <Draw_Interpretor.hxx>
#include <Draw_PluginMacro.hxx>
#include <Standard_ErrorHandler.hxx>
#include <Standard_Failure.hxx>
#include <cstdlib>
#include <utility>

#include "background.hpp"
#include "commands.hpp"
#include "panel_state.hpp"
#include "picks.hpp"
#include "stalled_events.hpp"

namespace tolsmith::draw {
namespace {

constexpr const char* start_script =
#include "start.inc"
    ;
constexpr const char* panel_script =
#include "panel.inc"
    ;

constexpr int view_poll_ms = 120;

// Emptied by Tcl's exit handler, while the viewer still lives.
std::optional<Document>& document() {
  static auto& only = *new std::optional<Document>;
  return only;
}

// Tcl's own strings differ from UTF-8 beyond the first 65,536 characters.
template <class Convert>
std::string converted(const std::string& text, Convert convert) {
  Tcl_Encoding utf8 = Tcl_GetEncoding(nullptr, "utf-8");
  Tcl_DString buffer;
  convert(utf8, text.data(), static_cast<int>(text.size()), &buffer);
  std::string result(Tcl_DStringValue(&buffer), Tcl_DStringLength(&buffer));
  Tcl_DStringFree(&buffer);
  Tcl_FreeEncoding(utf8);
  return result;
}

Tcl_Obj* tcl_text(const std::string& text) {
  const std::string own = converted(text, Tcl_ExternalToUtfDString);
  return Tcl_NewStringObj(own.data(), static_cast<int>(own.size()));
}

// Sets the interpreter's result to what `job` returns, or to its error, with the errorCode {TOLSMITH code status}.
// The return option -message has an error without the command's `form`, its fixes and the warnings, for the panel.
template <class Job>
int guarded(Tcl_Interp* tcl, Job job, const std::string& form = {}) {
  const auto fail = [&](const Error& error) {
    const std::string message = printable(error.what());
    const std::string usage = error.code() == "usage" && !form.empty() ? "\nUsage: " + form : "";
    const std::string code = tcl_list({"TOLSMITH", error.code(), std::to_string(static_cast<int>(error.fault()))});
    Tcl_ResetResult(tcl);
    Tcl_SetObjResult(tcl, tcl_text(with_warnings(message + usage, error.warnings())));
    return Tcl_SetReturnOptions(tcl, tcl_text(tcl_list({"-code", "error", "-level", "0", "-errorcode", code, "-message",
                                                        error.fixes().empty() ? message : printable(error.reason())})));
  };
  try {
    OCC_CATCH_SIGNALS
    Tcl_SetObjResult(tcl, tcl_text(job()));
    return TCL_OK;
  } catch (const Error& error) {
    return fail(error);
  } catch (const Standard_Failure& failure) {
    return fail({Fault::system, "internal", fmt::format("Open CASCADE failed: {}.", failure.GetMessageString())});
  } catch (const std::exception& error) {
    return fail({Fault::system, "internal", fmt::format("{}. Please report this.", error.what())});
  }
}

int run_command(ClientData data, Tcl_Interp* tcl, int count, const char** given) {
  const DrawCommand& command = *static_cast<const DrawCommand*>(data);
  const auto run = [&] {
    if (const std::optional<Work> work = current_work())
      throw Error(Fault::input, "busy", fmt::format("{} is still under way. Wait for it to end.", work->stage));
    std::vector<std::string> words;
    for (int i = 1; i < count; ++i) words.push_back(converted(given[i], Tcl_UtfToExternalDString));
    if (command.replace) return command.replace(document(), Words(command.form, words));
    if (!document()) throw misuse("Nothing is open. Open a study or a STEP file with `tolopen FILE`.");
    return command.run(*document(), Words(command.form, words));
  };
  Tcl_InterpState outcome = Tcl_SaveInterpState(tcl, guarded(tcl, run, command.form));
  Tcl_EvalEx(tcl, "::tolsmith::changed", -1, TCL_EVAL_GLOBAL);
  return Tcl_RestoreInterpState(tcl, outcome);
}

int give_state(ClientData, Tcl_Interp* tcl, int, const char**) {
  return guarded(tcl, [] { return document() ? panel_state(*document()) : ""; });
}

int give_work(ClientData, Tcl_Interp* tcl, int, const char**) {
  return guarded(tcl, [] {
    const std::optional<Work> work = current_work();
    return work ? tcl_list({work->stage, fmt::format("{}", work->fraction)}) : "";
  });
}

// No destructor may run under a job that is still at work.
void end_plugin(ClientData) {
  if (current_work()) std::_Exit(0);
  document().reset();
}

int give_selection(ClientData, Tcl_Interp* tcl, int, const char**) {
  return guarded(tcl, [] {
    std::vector<std::string> texts;
    for (const InstanceFace& face : document() ? document()->scene().selected_faces() : std::vector<InstanceFace>())
      texts.push_back(face_text(document()->session.model().assembly(), face));
    return tcl_list(texts);
  });
}

// DRAW tells nobody that its camera or its selection has changed.
void watch_view(ClientData) {
  try {
    if (document()) document()->follow_view();
    wake_stalled_events();
  } catch (...) {
    // The labels stay where they were; the next command meets the same fault, and reports it.
  }
  Tcl_CreateTimerHandler(view_poll_ms, watch_view, nullptr);
}

// DRAW's own Add() takes no data for the command, so it only files the help.
void add_command(Draw_Interpretor& draw, DrawCommand& command) {
  const std::string name = command.form.substr(0, command.form.find(' '));
  draw.Add(name.c_str(), fmt::format("{}\n\t\t: {}", command.form, command.help).c_str(), nullptr, "Tolsmith");
  Tcl_CreateCommand(draw.Interp(), name.c_str(), run_command, &command, nullptr);
}

struct Plugin {
  static void Factory(Draw_Interpretor& draw) {  // NOLINT(readability-identifier-naming): DPLUGIN's name for it
    static bool loaded = false;
    if (std::exchange(loaded, true)) return;
    Tcl_Interp* tcl = draw.Interp();
    if (Tcl_EvalEx(tcl, start_script, -1, TCL_EVAL_GLOBAL) != TCL_OK) throw Standard_Failure(Tcl_GetStringResult(tcl));
    Tcl_SetVar(tcl, "::tolsmith::panel_script", panel_script, TCL_GLOBAL_ONLY);
    static std::array<std::vector<DrawCommand>, 2> groups{other_commands(), edit_commands()};
    for (std::vector<DrawCommand>& group : groups) {
      for (DrawCommand& command : group) add_command(draw, command);
    }
    Tcl_CreateCommand(tcl, "::tolsmith::state", give_state, nullptr, nullptr);
    Tcl_CreateCommand(tcl, "::tolsmith::selected_faces", give_selection, nullptr, nullptr);
    Tcl_CreateCommand(tcl, "::tolsmith::work", give_work, nullptr, nullptr);
    Tcl_CreateExitHandler(end_plugin, nullptr);
    watch_view(nullptr);
    Tcl_ResetResult(tcl);
  }
};

}  // namespace

}  // namespace tolsmith::draw

DPLUGIN(tolsmith::draw::Plugin)
