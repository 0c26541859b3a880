// What is open in DRAW: a session, and how the 3-D view shows it.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "session.hpp"
#include "tolsmith/viewer/scene.hpp"

namespace tolsmith::draw {

struct ViewChoices {
  std::optional<std::size_t> method;  // in Result::methods; the suggested tolerances if unset
  Colouring colouring = Colouring::cost;
  std::string requirement;           // whose chain alone is shown; empty for all
  std::optional<std::size_t> rival;  // of that requirement, which is shown in its place
  std::vector<std::size_t> seen_through;
};

class Document {
 public:
  Document(Session opened, MeshedModel meshed) : session(std::move(opened)), meshed_(std::move(meshed)) {}

  // Has `job` change a copy of the session in the background, and takes that unless it throws.
  void work(const std::string& stage, const std::function<void(Session&)>& job);
  // The session's scan, which is made in the background if there is none of that `max_gap`.
  const Proposal& scan(std::optional<double> max_gap = std::nullopt);

  // The dimensions that the view and the panel show: the allocation by the chosen method, or the review's.
  std::optional<Result> shown_result() const;
  // The index of the chosen requirement, if the result has it.
  std::optional<std::size_t> shown_requirement(const Result& result) const;
  // Those of the result. Without one, those that the study has entries for, so that a tolerance which made it
  // infeasible can be taken back.
  std::vector<std::string> dimension_ids() const;

  // Opens a view if DRAW has none, and moves to the current viewer if that is another.
  void show();
  // Shows and redraws. Returns a line on the outcome and its warnings, or throws the session's fault.
  std::string show_outcome();
  // Of the last show(). Throws Error "usage" if its view has been closed since.
  Scene& scene();

  void frame();
  void redraw();
  // Redraws only if the camera or the selection has changed.
  void follow_view();
  void snapshot(const std::filesystem::path& path);

  Session session;
  ViewChoices choices;

 private:
  bool in_current_view() const;

  MeshedModel meshed_;
  std::unique_ptr<Scene> scene_;
  const void* context_ = nullptr;  // the scene keeps it alive
};

void redraw_view();

std::string with_warnings(std::string text, const std::vector<Warning>& warnings);

// Both throw Error "bad-study", suggesting the nearest name.
std::size_t index_of(const std::string& name, const std::vector<std::string>& names, std::string_view what);
std::size_t requirement_index(const Study& study, const std::string& name);

}  // namespace tolsmith::draw
