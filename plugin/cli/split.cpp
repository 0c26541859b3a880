#include "tolsmith/scan/split.hpp"

#include <fmt/format.h>

#include "study_flags.hpp"
#include "tolsmith/present/phrases.hpp"
#include "tolsmith/study/render.hpp"

namespace tolsmith::cli {
namespace {

int run_split(const Arguments& arguments) {
  const std::filesystem::path folder = arguments.text("--out", "tolsmith-out");
  std::optional<Progress> progress("Reading");
  const Model model = read_model(arguments.text("MODEL"), showing(*progress));
  progress->start("Healing");
  const std::vector<OutputFile> files = split_files(model);
  write_outputs(folder, files, model.paths());
  progress.reset();
  print(arguments.has("--json") ? files.back().text
                                : wrapped("", fmt::format("Wrote {} and parts.json in {}",
                                                          counted(files.size() - 1, "part"), folder.string())));
  print_warnings(model.warnings());
  return 0;
}

}  // namespace

Command split_command() {
  return {"split",
          "Write a model's parts as BREP files, for the FreeCAD workbench",
          {{"MODEL", "", "A STEP file"},
           {"--out", "DIR", "The folder for the files (default: tolsmith-out)"},
           {"--json", "", "Print parts.json or the error as JSON, and nothing else"}},
          run_split};
}

}  // namespace tolsmith::cli
