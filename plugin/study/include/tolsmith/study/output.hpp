// The files of a result, written all together or not at all.
//
//   write_outputs("out", output_files(result, model), input_paths(study, model));
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "tolsmith/study/result.hpp"

namespace tolsmith {

struct OutputFile {
  std::string name;  // relative to the output folder, and inside it
  std::string text;
};

// With a model, annotated.step and the copies of what it refers to; then stackup.xlsx, tolerances.csv and, last,
// result.json.
std::vector<OutputFile> output_files(const Result& result, const std::optional<Model>& model);

// The study's own file, its cost model and every file of its model.
std::vector<std::filesystem::path> input_paths(const Study& study, const std::optional<Model>& model);

// Makes `folder` if need be. On any failure it is left as it was. Throws Error "bad-output" if a file would replace
// one of `inputs` or a folder, and "write-failed" if the system refuses.
void write_outputs(const std::filesystem::path& folder, const std::vector<OutputFile>& files,
                   const std::vector<std::filesystem::path>& inputs);

// Whether it is an .xlsx file that someone else wrote, or saved after Tolsmith had.
bool is_edited_workbook(const std::filesystem::path& path);

// If the workbook among `files` would replace an edited one in `folder`, gives it a free name, and warns of that.
std::vector<Warning> spare_edited_workbook(const std::filesystem::path& folder, std::vector<OutputFile>& files);

// A warning for each output that an earlier run left in `folder`, and that `files` did not replace.
std::vector<Warning> stale_outputs(const std::filesystem::path& folder, const std::vector<OutputFile>& files);

}  // namespace tolsmith
