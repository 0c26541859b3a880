#include "tolsmith/viewer/scene.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "overlay.hpp"
#include "picture.hpp"
#include "sketch.hpp"
#include "solids.hpp"
#include "tolsmith/geometry/occt.hpp"

namespace tolsmith {
namespace {

using viewer::Mark;

// What the labels were laid out for.
struct Viewpoint {
  NCollection_Mat4<double> projection;
  int width = 0, height = 0;

  explicit Viewpoint(const V3d_View& view)
      : projection(view.Camera()->ProjectionMatrix() * view.Camera()->OrientationMatrix()) {
    projection.SetRow(2, NCollection_Vec4<double>());  // the depth range follows the scene
    view.Window()->Size(width, height);
  }
  bool operator==(const Viewpoint& other) const {
    return projection.IsEqual(other.projection) && width == other.width && height == other.height;
  }
};

bool is_dark(const V3d_View& view) {
  Quantity_Color top = view.BackgroundColor(), bottom = top;
  if (view.GradientBackground().BgGradientFillMethod() != Aspect_GFM_NONE) view.GradientBackgroundColors(top, bottom);
  return top.Light() + bottom.Light() < 1;
}

struct Direction {
  Vec3 towards_eye, up;
};

// Of the views from the front, the right and above, that which shortens the dimension lines least.
Direction best_direction(const std::vector<Mark>& marks) {
  const std::array<Direction, 3> choices{
      {{unit({0.3, -1, 0.24}), {0, 0, 1}}, {unit({1, -0.3, 0.24}), {0, 0, 1}}, {unit({0.24, -0.3, 1}), {0, 1, 0}}}};
  const auto merit = [&](const Direction& direction) {
    double sum = 0;
    for (const Mark& mark : marks) {
      if (mark.lines.empty()) continue;
      sum += norm(across(unit(mark.lines[0].back() - mark.lines[0].front()), direction.towards_eye));
    }
    return sum;
  };
  Direction best = choices[0];
  for (const Direction& choice : choices) {
    if (merit(choice) > 1.15 * merit(best)) best = choice;
  }
  return best;
}

// The chains' parts, but only near the dimensions: a long lever would shrink all the rest.
Box box_to_frame(const Assembly& assembly, const viewer::Picture& picture) {
  const bool chains = std::count(picture.looks.begin(), picture.looks.end(), viewer::Look::in_chain) > 0;
  Box parts, lines;
  for (std::size_t i = 0; i < picture.looks.size(); ++i) {
    if (!chains || picture.looks[i] == viewer::Look::in_chain)
      parts.add(assembly.part_of(i).box.placed(assembly.instances[i].pose));
  }
  for (const Mark& mark : picture.marks) {
    for (const Polyline& line : mark.lines) {
      for (const Vec3& point : line) lines.add(point);
    }
  }
  if (lines.empty()) return parts;
  for (const Mark& mark : picture.marks) lines.add(mark.anchor);
  const Box near = lines.grown(0.22 * lines.diagonal());
  for (const Vec3& corner : {parts.low, parts.high}) {
    lines.add(Vec3{std::clamp(corner.x, near.low.x, near.high.x), std::clamp(corner.y, near.low.y, near.high.y),
                   std::clamp(corner.z, near.low.z, near.high.z)});
  }
  return lines;
}

}  // namespace

struct MeshedModel::Parts {
  Model model;
  std::vector<viewer::MeshedPart> meshed;
};

MeshedModel::MeshedModel(const Model& model)
    : parts_(std::make_shared<const Parts>(Parts{model, viewer::meshed_parts(model)})) {}

struct Scene::State {
  State(const Handle(AIS_InteractiveContext) & context, const Model& shown,
        const std::vector<viewer::MeshedPart>& parts)
      : model(shown),
        solids(context, shown, parts),
        marks(context),
        overlay(context),
        selection(context),
        passed(shown.assembly().instances.size()) {}

  void show(viewer::Picture next) {
    next.line_colour = picture.line_colour;
    picture = std::move(next);
    highlighted.reset();
    solids.display(picture.looks, passed, dark);
    overlay.clear();
    display_marks();
  }

  // A face that two dimensions share takes the colour of the weightier.
  void display_marks() {
    marks.clear();
    viewpoint.reset();
    const Handle(viewer::Sketch) faces = new viewer::Sketch(Graphic3d_ZLayerId_Default),
                                 front = new viewer::Sketch(Graphic3d_ZLayerId_Topmost),
                                 lines = new viewer::Sketch(Graphic3d_ZLayerId_TopOSD);
    std::set<std::pair<std::size_t, std::size_t>> coloured;
    for (const Mark& mark : picture.marks) {
      const bool lit = highlighted && mark.index == highlighted;
      for (const InstanceFace& face : mark.faces) {
        if (lit) front->add_surface(solids.triangles(face), viewer::highlight_colour);
        if (mark.painted && !passed[face.instance] && coloured.emplace(face.instance, face.face).second)
          faces->add_surface(solids.triangles(face), mark.colour);
      }
      lines->add_lines(mark.lines, lit ? viewer::highlight_colour : picture.line_colour, lit ? 2.5 : 1.3);
    }
    for (const Handle(viewer::Sketch) & sketch : {faces, front, lines}) marks.display(sketch);
  }

  // Open CASCADE's own highlight stays behind whatever covers a face, and a gap's faces are mostly covered.
  bool follow_selection() {
    const std::vector<InstanceFace> now = solids.selected();
    if (std::exchange(selected, now) == now) return false;
    selection.clear();
    const Handle(viewer::Sketch) front = new viewer::Sketch(Graphic3d_ZLayerId_Topmost);
    for (const InstanceFace& face : selected) front->add_surface(solids.triangles(face), viewer::selection_colour);
    selection.display(front);
    return true;
  }

  // The parts at fault, the coloured faces, and each stretch of a dimension's lines.
  std::vector<Box> marked_boxes() const {
    std::vector<Box> boxes;
    for (std::size_t i = 0; i < picture.looks.size(); ++i) {
      if (picture.looks[i] != viewer::Look::at_fault) continue;
      boxes.push_back(model.assembly().part_of(i).box.placed(model.assembly().instances[i].pose));
    }
    for (const Mark& mark : picture.marks) {
      for (const InstanceFace& face : mark.faces) {
        const Instance& instance = model.assembly().instances[face.instance];
        boxes.push_back(model.assembly().parts[instance.part].faces[face.face].box.placed(instance.pose));
      }
      for (const Polyline& line : mark.lines) {
        Box& box = boxes.emplace_back();
        for (const Vec3& point : line) box.add(point);
      }
    }
    return boxes;
  }

  Model model;
  viewer::Solids solids;
  viewer::Sketches marks, overlay, selection;
  std::vector<bool> passed;  // for each instance, whether it is seen through
  std::vector<InstanceFace> selected;
  viewer::Picture picture;
  std::optional<std::size_t> highlighted;
  std::optional<Viewpoint> viewpoint;
  bool dark = false;  // the view's background
};

Scene::Scene(const Handle(AIS_InteractiveContext) & context, const Model& model) : Scene(context, MeshedModel(model)) {}

Scene::Scene(const Handle(AIS_InteractiveContext) & context, const MeshedModel& meshed)
    : state_(std::make_unique<State>(context, meshed.parts_->model, meshed.parts_->meshed)) {
  clear();
}

Scene::~Scene() = default;

void Scene::show(const Result& result, const SceneOptions& options) {
  state_->show(viewer::picture_of(state_->model.assembly(), result, options));
}

void Scene::show(const Review& review, const SceneOptions& options) {
  state_->show(viewer::picture_of(state_->model.assembly(), review, options));
}

void Scene::show(const Error& error) { state_->show(viewer::picture_of(state_->model.assembly(), error)); }

void Scene::clear() { state_->show(viewer::plain_picture(state_->model.assembly())); }

void Scene::highlight(std::optional<std::size_t> index) {
  if (std::exchange(state_->highlighted, index) != index) state_->display_marks();
}

void Scene::see_through(const std::vector<std::size_t>& instances) {
  std::vector<bool> passed(state_->passed.size());
  for (const std::size_t instance : instances) passed.at(instance) = true;
  if (std::exchange(state_->passed, passed) == passed) return;
  state_->solids.display(state_->picture.looks, passed, state_->dark);
  state_->display_marks();
}

std::vector<InstanceFace> Scene::selected_faces() const { return state_->solids.selected(); }

void Scene::select_faces(const std::vector<InstanceFace>& faces) { state_->solids.select(faces); }

void Scene::frame(const Handle(V3d_View) & view) const {
  const Box box = box_to_frame(state_->model.assembly(), state_->picture);
  const Direction direction = best_direction(state_->picture.marks);
  const Vec3 up = unit(across(direction.up, direction.towards_eye));
  const Handle(Graphic3d_Camera)& camera = view->Camera();
  camera->SetEyeAndCenter(to_point(box.centre() + box.diagonal() * direction.towards_eye), to_point(box.centre()));
  camera->SetUp(to_point(up).XYZ());
  view->FitAll(Bnd_Box(to_point(box.low), to_point(box.high)), 0.08, false);

  constexpr double caption_line = 0.026;  // of the view's height, about
  const double caption = caption_line * state_->picture.caption.size();
  camera->SetScale(camera->Scale() / (1 - caption));
  const gp_Vec lift(to_point(caption / 2 * camera->Scale() * up).XYZ());
  camera->SetEyeAndCenter(camera->Eye().Translated(lift), camera->Center().Translated(lift));
}

bool Scene::update(const Handle(V3d_View) & view) {
  const bool dark = is_dark(*view);
  if (std::exchange(state_->dark, dark) != dark) {
    state_->picture.line_colour = dark ? viewer::line_on_dark : viewer::line_on_light;
    state_->solids.display(state_->picture.looks, state_->passed, dark);
    state_->display_marks();
  }
  const bool reselected = state_->follow_selection();
  const Viewpoint viewpoint(*view);
  if (std::exchange(state_->viewpoint, viewpoint) == viewpoint) return reselected;
  state_->overlay.clear();
  viewer::display_overlay(state_->picture, state_->highlighted, state_->marked_boxes(), *view, state_->overlay);
  return true;
}

}  // namespace tolsmith
