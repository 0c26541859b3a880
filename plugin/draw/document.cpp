#include "document.hpp"

#include <fmt/format.h>

#include <AIS_InteractiveContext.hxx>
#include <Draw.hxx>
#include <V3d_View.hxx>
#include <ViewerTest.hxx>
#include <algorithm>
#include <fstream>
#include <utility>

#include "background.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/present/figures.hpp"
#include "tolsmith/present/phrases.hpp"
#include "tolsmith/study/output.hpp"
#include "tolsmith/system/system.hpp"

namespace tolsmith::draw {
namespace {

std::string method_title(const Result& result, std::size_t method) {
  const MethodResult& chosen = result.methods[method];
  return fmt::format("{}, before rounding: {} minutes per assembly{}",
                     method == 0 ? "The optimum" : fmt::format("The {} rule", method_titles[method]),
                     padded_figure(chosen.cost, 3),
                     method == 0 ? "" : fmt::format(", {} above the optimum", percent(chosen.fraction)));
}

// Open CASCADE encodes an image only into a file, and does not say when that is cut short.
std::string png_of(V3d_View& view) {
  std::string bytes;
  try {
    const os::TemporaryFolder folder;
    const std::filesystem::path path = folder.path() / "view.png";
    int& samples = view.ChangeRenderingParams().NbMsaaSamples;
    const int before = std::exchange(samples, std::max(samples, 4));
    const bool dumped = view.Dump(path.c_str());
    samples = before;
    std::ifstream stream(path, std::ios::binary);
    if (dumped) bytes.assign(std::istreambuf_iterator<char>(stream), {});
  } catch (const std::system_error&) {
    // Reported below.
  }
  if (bytes.ends_with("IEND\xAE\x42\x60\x82")) return bytes;
  throw Error(Fault::system, "write-failed", "The view could not be saved. Check that the temporary folder has room.");
}

}  // namespace

void Document::work(const std::string& stage, const std::function<void(Session&)>& job) {
  Session next = session;
  in_background(stage, [&] { job(next); });
  session = std::move(next);
}

const Proposal& Document::scan(std::optional<double> max_gap) {
  work("Scanning", [&](Session& next) { next.scan(max_gap); });
  return *session.last_scan();
}

std::optional<Result> Document::shown_result() const {
  std::optional<Result> result = session.review() ? session.review()->today : session.allocation();
  if (session.allocation() && choices.method) result = by_method(*session.allocation(), *choices.method);
  const std::optional<std::size_t> index = result ? shown_requirement(*result) : std::nullopt;
  if (index && choices.rival && *choices.rival < result->requirements[*index].rivals.size()) {
    RequirementResult rival = result->requirements[*index].rivals[*choices.rival];
    rival.name = choices.requirement;
    result->requirements[*index] = std::move(rival);
  }
  return result;
}

std::optional<std::size_t> Document::shown_requirement(const Result& result) const {
  for (std::size_t j = 0; j < result.requirements.size(); ++j) {
    if (result.requirements[j].name == choices.requirement) return j;
  }
  return std::nullopt;
}

bool Document::in_current_view() const {
  return scene_ && ViewerTest::CurrentView() && ViewerTest::GetAISContext().get() == context_;
}

void Document::show() {
  if (!ViewerTest::CurrentView() && Draw::GetInterpretor().Eval("::tolsmith::open_view") != 0) {
    throw Error(Fault::system, "no-display",
                fmt::format("DRAW cannot open a 3-D view: {}. It needs an X display with OpenGL; without a screen, use "
                            "xvfb-run.",
                            Draw::GetInterpretor().Result()));
  }
  const bool fresh = !in_current_view();
  if (fresh) {
    scene_ = std::make_unique<Scene>(ViewerTest::GetAISContext(), meshed_);
    context_ = ViewerTest::GetAISContext().get();
  }
  scene_->see_through(choices.seen_through);
  const std::optional<Result> result = shown_result();
  SceneOptions options{choices.colouring, result ? shown_requirement(*result) : std::nullopt};
  if (options.requirement && choices.rival)
    options.title = fmt::format("The path of rival {} alone", *choices.rival + 1);
  if (session.fault()) {
    scene_->show(*session.fault());
  } else if (session.review()) {
    Review review = *session.review();
    review.today = result;
    scene_->show(review, options);
  } else if (result) {
    if (choices.method) options.title = method_title(*result, *choices.method);
    scene_->show(*result, options);
  } else {
    scene_->clear();
  }
  if (fresh) frame();
}

std::string Document::show_outcome() {
  show();
  redraw();
  if (session.fault()) throw session.fault()->after(session.warnings());
  return with_warnings(session.review()       ? printable(session.review()->verdict)
                       : session.allocation() ? summary_of(*session.allocation())
                                              : "There is no requirement yet.",
                       session.warnings());
}

std::vector<std::string> Document::dimension_ids() const {
  const std::optional<Result> result = shown_result();
  if (result) return mapped(result->dimensions, &DimensionResult::id);
  return mapped(session.study().dimensions, &StudyDimension::name);
}

Scene& Document::scene() {
  if (in_current_view()) return *scene_;
  throw Error(Fault::input, "usage", "The model is not in the current 3-D view. Bring it back with Fit, or `tolshow`.");
}

void Document::frame() { scene().frame(ViewerTest::CurrentView()); }

void Document::redraw() {
  if (in_current_view()) scene_->update(ViewerTest::CurrentView());
  redraw_view();
}

void Document::follow_view() {
  if (in_current_view() && scene_->update(ViewerTest::CurrentView())) redraw_view();
}

void Document::snapshot(const std::filesystem::path& path) {
  if (lower_case(path.extension().string()) != ".png")
    throw Error(Fault::input, "usage",
                fmt::format("A snapshot is a PNG file. End the name {} in .png.", path.string()));
  scene().update(ViewerTest::CurrentView());
  write_outputs(path.parent_path(), {{path.filename().string(), png_of(*ViewerTest::CurrentView())}}, {});
}

void redraw_view() {
  if (ViewerTest::CurrentView()) ViewerTest::GetAISContext()->UpdateCurrentViewer();
}

std::size_t index_of(const std::string& name, const std::vector<std::string>& names, std::string_view what) {
  const auto found = std::find(names.begin(), names.end(), name);
  if (found != names.end()) return found - names.begin();
  const std::optional<std::string> nearest = nearest_word(name, names);
  throw Error(
      Fault::input, "bad-study",
      fmt::format("There is no {} {}. {}", what, toml_string(name),
                  nearest         ? fmt::format("Did you mean {}?", toml_string(*nearest))
                  : names.empty() ? "There are none."
                                  : fmt::format("There {} {}.", names.size() == 1 ? "is" : "are", listed(names))));
}

std::size_t requirement_index(const Study& study, const std::string& name) {
  return index_of(name, mapped(study.requirements, &Requirement::name), "requirement");
}

std::string with_warnings(std::string text, const std::vector<Warning>& warnings) {
  for (const Warning& warning : warnings)
    text += fmt::format("\nwarning: [{}] {}", warning.code, printable(warning.message));
  return text;
}

}  // namespace tolsmith::draw
