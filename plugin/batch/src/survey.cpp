#include "survey.hpp"

#include <algorithm>
#include <set>

#include "digest.hpp"
#include "inputs.hpp"
#include "tolsmith/geometry/annotation.hpp"
#include "tolsmith/geometry/step_file.hpp"
#include "tolsmith/scan/job.hpp"
#include "tolsmith/study/cost_file.hpp"

namespace tolsmith::batch {
namespace {

namespace fs = std::filesystem;

bool has_tolerances(const StepFile& file) {
  return std::ranges::any_of(file.types(), [](const std::string& type) {
    return type == "DIMENSIONAL_CHARACTERISTIC_REPRESENTATION" || type.ends_with("_TOLERANCE");
  });
}

// Each file goes into the digest before it is parsed, so one that changes meanwhile counts as changed next time.
class Surveyor {
 public:
  Surveyor(fs::path input, const Options& options) : input_(std::move(input)), options_(options) {}

  Survey run() {
    note(input_);
    if (is_step_path(input_)) {
      found_.model = input_;
      follow(input_, 0);
    } else if (std::error_code ignored; fs::is_regular_file(input_, ignored)) {
      read_toml();
    }
    if (!options_.cost_model.empty()) note(options_.cost_model);
    return std::move(found_);
  }

 private:
  // Whether the file is new to us.
  bool note(const fs::path& path) {
    if (!seen_.insert(id_of(path)).second) return false;
    if (seen_.size() > 1) found_.reads.push_back(path);
    found_.contents = digest_of_file(path, digest_of(real_path(path).native(), found_.contents));
    return true;
  }

  void follow(const fs::path& path, std::size_t depth) {
    if (depth > StepLimits::assembly_depth) return;
    for (const fs::path& next : read_step(path)) {
      if (note(next)) follow(next, depth + 1);
    }
  }

  std::vector<fs::path> read_step(const fs::path& path) {
    std::vector<fs::path> references;
    try {
      const std::shared_ptr<const StepFile> file = read_step_file(path);
      references = referenced_files(*file);
      if (path == input_) {
        const bool single = file->of_type("NEXT_ASSEMBLY_USAGE_OCCURRENCE").size() <= 1 && references.empty() &&
                            solid_count(*file) == 1;
        found_.kind = single ? Kind::single_part : Kind::assembly;
        bare_ = read_attachments(*file).empty();
        found_.lone_solid = single && bare_ && file->of_type("SHELL_BASED_SURFACE_MODEL").empty() &&
                            file->of_type("MAPPED_ITEM").empty() && file->missing().empty();
      }
      found_.unchecked_pmi = found_.unchecked_pmi || (bare_ && has_tolerances(*file));
    } catch (const Error&) {  // the command will meet the same fault, and say so
    }
    return references;
  }

  void read_toml() {
    try {
      const Study study = read_study(input_, options_.encoding);
      found_.kind = Kind::study;
      if (!study.model.empty()) found_.model = study.locate(study.model);
      if (!study.model.empty() && note(found_.model)) follow(found_.model, 0);
      if (!study.cost_model.empty()) note(study.locate(study.cost_model));
    } catch (const Error&) {
      if (is_cost_model()) found_.kind = Kind::cost_model;
    }
  }

  // An empty file would pass for one too, but sets nothing.
  bool is_cost_model() const {
    try {
      const CostModel model = read_cost_model(input_), standard;
      return model.k != standard.k || model.beta != standard.beta ||
             model.feature_factors != standard.feature_factors ||
             !std::ranges::equal(model.materials, standard.materials, {}, &Material::factor, &Material::factor);
    } catch (const Error&) {
      return false;
    }
  }

  fs::path input_;
  const Options& options_;
  Survey found_;
  std::set<Digest> seen_;
  bool bare_ = false;  // the input is a model that carries no study
};

}  // namespace

Survey survey(const fs::path& input, const Options& options) { return Surveyor(input, options).run(); }

}  // namespace tolsmith::batch
