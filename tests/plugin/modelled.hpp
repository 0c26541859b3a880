#pragma once

#include <algorithm>
#include <cmath>

#include "studies.hpp"
#include "support/files.hpp"
#include "tolsmith/samples/designs.hpp"
#include "tolsmith/study/output.hpp"
#include "tolsmith/study/review.hpp"

namespace tolsmith::test {

// Reads its model once, for any number of studies.
class Modelled {
 public:
  explicit Modelled(const samples::Design& design) {
    samples::write_step(design, folder_.path() / "m.step");
    model_ = read_model(folder_.path() / "m.step");
  }

  const Assembly& assembly() const { return model_->assembly(); }

  Study study(const std::string& text) const {
    return parse_study("model = \"m.step\"\n" + text, folder_.path() / "s.toml");
  }

  Result result(const std::string& text, const SimulationOptions& simulation = {}) const {
    return allocate(study(text), measure_stackups(study(text), model_), simulation);
  }

  Review reviewed(const std::string& text) const { return review(*model_, study(text)); }

  // Of the annotated model, against the study that it carries.
  Review reviewed(const Result& result) const {
    write_outputs(folder_.path() / "out", output_files(result, model_), {});
    const Model annotated = read_model(folder_.path() / "out" / "annotated.step");
    return review(annotated, carried_study(annotated));
  }

  std::string annotated(const Result& result) const { return output_files(result, model_).front().text; }

 private:
  Scratch folder_;
  std::optional<Model> model_;
};

// The one dimension of that part and size.
inline const DimensionResult& sized(const Result& result, std::string_view part, double nominal) {
  const auto it = [&](const DimensionResult& d) { return d.part == part && std::abs(d.nominal - nominal) < 1e-6; };
  BOOST_TEST_REQUIRE(std::count_if(result.dimensions.begin(), result.dimensions.end(), it) == 1,
                     part << " " << nominal);
  return *std::find_if(result.dimensions.begin(), result.dimensions.end(), it);
}

}  // namespace tolsmith::test
