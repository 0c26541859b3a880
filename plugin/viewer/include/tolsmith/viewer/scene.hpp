// A model and its tolerances in the viewer of any Open CASCADE application. docs/viewer.md has a whole host.
//
//   Scene scene(context, model);
//   scene.show(result);
//   scene.update(view);
//   view->Redraw();
//
// A scene adds objects of its own to the context, and changes nothing else in it. It never redraws: the host does.
#pragma once

#include <Standard_Handle.hxx>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "tolsmith/study/result.hpp"

class AIS_InteractiveContext;
class V3d_View;

namespace tolsmith {

struct Review;

// A face of a placed part: indices in Assembly::instances and Part::faces.
struct InstanceFace {
  std::size_t instance = 0, face = 0;

  bool operator==(const InstanceFace&) const = default;
};

enum class Colouring {
  cost,   // minutes of machining; a fixed tolerance has none, and is blue
  share,  // of the stack; the largest, where several requirements use the dimension
};
inline constexpr std::array<std::string_view, 2> colouring_names{"cost", "share"};

struct SceneOptions {
  Colouring colouring = Colouring::cost;
  std::optional<std::size_t> requirement;  // only the chain of this one of Result::requirements; all if unset
  std::string title;                       // the caption's first line; the cost if empty
};

// A model that is healed and meshed for a scene. That is slow, and a host may have it done on any thread.
class MeshedModel {
 public:
  explicit MeshedModel(const Model& model);

 private:
  friend class Scene;
  struct Parts;
  std::shared_ptr<const Parts> parts_;
};

class Scene {
 public:
  // Displays the model's parts, with their faces selectable.
  Scene(const opencascade::handle<AIS_InteractiveContext>& context, const Model& model);
  Scene(const opencascade::handle<AIS_InteractiveContext>& context, const MeshedModel& meshed);
  // Removes all that it displayed.
  ~Scene();
  Scene(const Scene&) = delete;
  Scene& operator=(const Scene&) = delete;

  // Each replaces what was shown before, and takes a value that was made from the scene's model.
  // The dimensions with their tolerances, on coloured faces; the parts outside the chains are ghosts.
  void show(const Result& result, const SceneOptions& options = {});
  // The chains at the model's own tolerances; or its PMI, if there is no requirement.
  void show(const Review& review, const SceneOptions& options = {});
  // The reason, the remedy and the warnings, with the parts at fault in red.
  void show(const Error& error);
  // The plain model.
  void clear();

  // Brings to the front the faces and label of one of Result::dimensions, or of the PMI items if those are shown.
  void highlight(std::optional<std::size_t> index);
  // Makes these instances, and no others, ghosts that clicks pass through, so that the faces inside can be picked.
  void see_through(const std::vector<std::size_t>& instances);

  // In the order of their selection.
  std::vector<InstanceFace> selected_faces() const;
  void select_faces(const std::vector<InstanceFace>& faces);

  // Turns and zooms the camera so that what is shown reads well.
  void frame(const opencascade::handle<V3d_View>& view) const;
  // Spreads the labels so that none covers another in this view, and brings the selected faces to the front. Call it
  // after show(), and whenever the camera or the selection may have changed. Returns whether there is anything to
  // redraw; it costs next to nothing if not.
  bool update(const opencascade::handle<V3d_View>& view);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace tolsmith
