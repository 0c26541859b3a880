// The view: its controls, and the data that page/types.d.ts describes. The data holds no text of the user's; the
// script takes its labels from the tables.
#include <algorithm>
#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/transform_width.hpp>
#include <cmath>
#include <numeric>
#include <set>

#include "sections.hpp"
#include "tolsmith/geometry/mesh.hpp"
#include "tolsmith/present/phrases.hpp"
#include "viewpoint.hpp"

namespace tolsmith::report {
namespace {

// Parts that carry nothing are left out beyond these, the furthest from the chains first.
constexpr std::size_t most_faces = 20'000, most_mesh_bytes = 7'000'000, most_instances = 4'000;

template <class Items, class Write>
std::string json_list(const Items& items, const Write& write) {
  std::string text;
  for (const auto& item : items) text += (text.empty() ? "" : ",") + write(item);
  return "[" + text + "]";
}

template <class Numbers>
std::string json_list(const Numbers& numbers) {
  return json_list(numbers, [](auto number) { return std::to_string(number); });
}

std::string point_json(const Vec3& point) { return fmt::format("[{:.8g},{:.8g},{:.8g}]", point.x, point.y, point.z); }

std::string pose_json(const Pose& pose) {
  return json_list(std::array{pose.x, pose.y, pose.z, pose.origin}, point_json);
}

// Each number as its difference from the one `stride` before, zigzag-coded in 7-bit groups; then all in base64.
std::string packed(const std::vector<std::uint32_t>& numbers, std::size_t stride) {
  std::string bytes;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    const std::int64_t step = std::int64_t{numbers[i]} - (i < stride ? 0 : numbers[i - stride]);
    std::uint64_t code = step < 0 ? -2 * step - 1 : 2 * step;
    for (; code > 127; code >>= 7) bytes += static_cast<char>((code & 127) | 128);
    bytes += static_cast<char>(code);
  }
  namespace iterators = boost::archive::iterators;
  using Base64 = iterators::base64_from_binary<iterators::transform_width<const char*, 6, 8>>;
  return {Base64(bytes.c_str()), Base64(bytes.c_str() + bytes.size())};
}

// Points are whole numbers of a grid's steps.
std::string mesh_json(const Mesh& mesh) {
  Box box;
  for (const Vec3& point : mesh.points) box.add(point);
  if (!(box.diagonal() > 0)) return "null";
  const double step = box.diagonal() / 100'000;
  std::vector<std::uint32_t> grid;
  for (const Vec3& point : mesh.points) {
    const Vec3 offset = point - box.low;
    for (const double length : {offset.x, offset.y, offset.z}) grid.push_back(std::lround(length / step));
  }
  return fmt::format(R"({{"low":{},"step":{:.8g},"points":"{}","corners":"{}","faceStarts":"{}"}})",
                     point_json(box.low), step, packed(grid, 3), packed(mesh.corners, 1), packed(mesh.face_starts, 1));
}

std::string line_json(const Polyline& line) { return json_list(line, point_json); }

std::string callout_json(const ShownDimension& shown) {
  return fmt::format(R"({{"key":"{}","instance":{},"lines":{}}})", dimension_mark(shown.dimension), shown.instance,
                     json_list(shown.drawn.lines, line_json));
}

struct NamedView {
  std::optional<std::size_t> requirement;  // unset for all of them
  Viewpoint viewpoint;
};

std::string view_json(const NamedView& view, const Result& result) {
  const Viewpoint& viewpoint = view.viewpoint;
  std::vector<std::string> callouts = mapped(viewpoint.dimensions, callout_json);
  const std::vector<ShownDatum> datums = datums_of(result);
  for (std::size_t i = 0; i < datums.size(); ++i) {
    const auto user = std::ranges::find_if(viewpoint.dimensions, [&](const ShownDimension& shown) {
      const DimensionResult& own = result.dimensions[shown.dimension];
      return own.part == result.dimensions[datums[i].dimension].part && contains(own.datums, datums[i].letter);
    });
    if (user != viewpoint.dimensions.end())
      callouts.push_back(fmt::format(R"({{"key":"{}","instance":{},"lines":[]}})", datum_mark(i), user->instance));
  }
  return fmt::format(R"({{"key":"{}","frame":{},"section":{},"instances":{},"gap":{},"callouts":{}}})",
                     view.requirement ? requirement_mark(*view.requirement) : "", pose_json(viewpoint.frame),
                     viewpoint.enclosed, json_list(viewpoint.instances), line_json(viewpoint.gap),
                     json_list(callouts, std::identity()));
}

class SceneWriter {
 public:
  explicit SceneWriter(const Subject& subject) : subject_(subject), assembly_(subject.model()->assembly()) {
    for (const std::size_t j : subject.detailed()) {
      Viewpoint viewpoint = viewpoint_of(subject.result(), {j}, assembly_);
      if (!viewpoint.instances.empty()) views_.push_back({j, std::move(viewpoint)});
    }
    if (views_.size() > 1) views_.push_back({{}, viewpoint_of(subject.result(), subject.detailed(), assembly_)});
    if (views_.empty()) views_.push_back({{}, {.frame = {{1, 0, 0}, {0, 0, 1}, {0, -1, 0}}}});
    for (const NamedView& view : views_) {
      for (const std::size_t instance : view.viewpoint.instances)
        needed_parts_.insert(assembly_.instances[instance].part);
    }
    add_marks();
    add_parts();
  }

  std::string json() const {
    const auto as_it_is = [](const std::string& text) { return text; };
    return fmt::format(R"({{"parts":{},"instances":{},"marks":{},"views":{}}})", json_list(parts_, as_it_is),
                       json_list(instances_, as_it_is), json_list(marks_, as_it_is),
                       json_list(views_, [&](const NamedView& view) { return view_json(view, subject_.result()); }));
  }

  // It opens on the first chain that fails, or else the first.
  Html chain_choice() const {
    const auto failing = std::ranges::find_if(
        views_, [&](const NamedView& view) { return view.requirement && !subject_.passes(*view.requirement); });
    Html options;
    for (auto view = views_.begin(); view != views_.end(); ++view) {
      options += html("<option{}>{}</option>", view == failing ? " selected" : "",
                      view->requirement ? subject_.result().requirements[*view->requirement].name : "all chains");
    }
    return html("<select id='chain' aria-label='Requirement'{}>{}</select>", views_.size() > 1 ? "" : " hidden",
                options);
  }

  Html omissions() const {
    Html notes;
    if (left_out_ > 0)
      notes += html("<p class='note'>To keep the page small, the view omits {}.</p>", counted(left_out_, "part"));
    if (outlined_ > 0)
      notes +=
          html("<p class='note'>Only the outline is drawn of {}, which would take too long to mesh, or cannot be.</p>",
               counted(outlined_, "face"));
    if (unmeshed_ > 0) notes += html("<p class='note'>{} could not be drawn.</p>", counted(unmeshed_, "face"));
    return notes;
  }

 private:
  void add_mark(const std::string& key, std::size_t part, const std::set<std::size_t>& faces, std::string_view colour) {
    if (faces.empty()) return;
    needed_parts_.insert(part);
    marks_.push_back(
        fmt::format(R"({{"key":"{}","part":{},"faces":{},"colour":"{}"}})", key, part, json_list(faces), colour));
  }

  void add_marks() {
    const std::vector<DimensionResult>& dimensions = subject_.result().dimensions;
    for (std::size_t i = 0; i < dimensions.size(); ++i) {
      if (!dimensions[i].placement) continue;
      const PartDimension& dimension = dimensions[i].placement->dimension;
      std::set<std::size_t> faces;
      for (const std::vector<std::size_t>* features : {&dimension.from, &dimension.to, &dimension.finished}) {
        if (dimension.is_zone() && features == &dimension.to) continue;  // a datum is a mark of its own
        for (const std::size_t feature : *features) {
          const std::vector<std::size_t>& own = assembly_.parts[dimension.part].features[feature].faces;
          faces.insert(own.begin(), own.end());
        }
      }
      add_mark(dimension_mark(i), dimension.part, faces, subject_.colour(i));
    }
    const std::vector<ShownDatum> datums = datums_of(subject_.result());
    for (std::size_t i = 0; i < datums.size(); ++i) {
      std::set<std::size_t> faces;
      for (const std::size_t number : datums[i].faces) faces.insert(number - 1);
      add_mark(datum_mark(i), dimensions[datums[i].dimension].frame->part, faces, plain_colour);
    }
    for (std::size_t i = 0; subject_.review() && i < subject_.review()->pmi.items.size(); ++i) {
      const PmiItem& item = subject_.review()->pmi.items[i];
      std::set<std::size_t> faces(item.from.faces.begin(), item.from.faces.end());
      faces.insert(item.to.faces.begin(), item.to.faces.end());
      if (item.part) add_mark(pmi_mark(i), *item.part, faces, hex_colour(fixed_colour));
    }
  }

  Box placed_box(std::size_t instance) const {
    return assembly_.part_of(instance).box.placed(assembly_.instances[instance].pose);
  }

  // Those of the chains, and then the others by how large they look from the first chain.
  std::vector<std::size_t> ranked_instances() const {
    Box focus;
    for (const std::size_t instance : views_[0].viewpoint.instances) focus.add(placed_box(instance));
    std::vector<double> ranks;
    for (std::size_t i = 0; i < assembly_.instances.size(); ++i) {
      const Box box = placed_box(i);
      const double distance = focus.empty() ? 0 : norm(box.centre() - focus.centre()) + focus.diagonal();
      ranks.push_back(box.diagonal() / (distance + 1));
    }
    for (const NamedView& view : views_) {
      for (const std::size_t instance : view.viewpoint.instances) ranks[instance] = INFINITY;
    }
    std::vector<std::size_t> order(ranks.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, [&](std::size_t a, std::size_t b) { return ranks[a] > ranks[b]; });
    return order;
  }

  // Ghosted parts and bought ones get a coarser mesh, and less time for it.
  std::vector<MeshRequest> mesh_requests(const std::vector<std::size_t>& ranked) const {
    std::vector<MeshRequest> requests;
    std::set<std::size_t> taken;
    std::size_t faces = 0;
    const auto request = [&](std::size_t index, bool needed) {
      const Part& part = assembly_.parts[index];
      if ((!needed && !taken.empty() && faces + part.faces.size() > most_faces) || !taken.insert(index).second) return;
      faces += part.faces.size();
      const std::vector<PartRole>& roles = subject_.result().parts;
      const bool made = index >= roles.size() || roles[index].role == Role::made;
      const bool fine = (needed && made) || views_[0].viewpoint.instances.empty();
      requests.push_back({index, std::max(1e-4, part.box.diagonal() / (fine ? 1000 : 400)),
                          fine     ? 0.35
                          : needed ? 0.5
                                   : 0.8,
                          fine ? 2 : 1.0});
    };
    for (const std::size_t part : needed_parts_) request(part, true);
    for (const std::size_t instance : ranked) request(assembly_.instances[instance].part, false);
    return requests;
  }

  void add_parts() {
    const std::vector<std::size_t> ranked = ranked_instances();
    const std::vector<MeshRequest> requests = mesh_requests(ranked);
    const std::vector<Mesh> meshes = mesh_parts(*subject_.model(), requests);
    parts_.assign(assembly_.parts.size(), "null");
    std::size_t bytes = 0;
    for (std::size_t i = 0; i < meshes.size(); ++i) {
      std::string text = mesh_json(meshes[i]);
      if (i > 0 && i >= needed_parts_.size() && bytes + text.size() > most_mesh_bytes) continue;
      bytes += text.size();
      parts_[requests[i].part] = std::move(text);
      outlined_ += meshes[i].outlined;
      const std::vector<std::uint32_t>& starts = meshes[i].face_starts;
      for (std::size_t face = 1; face < starts.size(); ++face) unmeshed_ += starts[face] == starts[face - 1] ? 1 : 0;
    }
    instances_.assign(ranked.size(), "null");
    for (std::size_t rank = 0; rank < ranked.size(); ++rank) {
      const Instance& instance = assembly_.instances[ranked[rank]];
      if (parts_[instance.part] == "null" || rank >= most_instances) {
        ++left_out_;
      } else {
        instances_[ranked[rank]] = fmt::format(R"({{"part":{},"pose":{}}})", instance.part, pose_json(instance.pose));
      }
    }
  }

  const Subject& subject_;
  const Assembly& assembly_;
  std::vector<NamedView> views_;
  std::set<std::size_t> needed_parts_;
  std::vector<std::string> parts_, instances_, marks_;  // as JSON
  std::size_t left_out_ = 0, outlined_ = 0, unmeshed_ = 0;
};

Html legend(const Subject& subject) {
  const auto swatch = [](const Colour& colour, std::string_view text) {
    return html("<span><i style='background:{}'></i>{}</span>", hex_colour(colour), text);
  };
  Html entries;
  if (subject.top_cost() > 0) {
    entries += html(
        "<span>cost 0<i class='ramp' style='background:linear-gradient(90deg,{},{},{})'></i>{} "
        "min</span>",
        hex_colour(scale_colour(0)), hex_colour(scale_colour(0.5)), hex_colour(scale_colour(1)),
        minutes(subject.top_cost()));
  }
  const std::vector<DimensionResult>& dimensions = subject.result().dimensions;
  if (std::ranges::any_of(dimensions, &DimensionResult::fixed)) entries += swatch(fixed_colour, "fixed");
  if (std::ranges::any_of(dimensions, [](const DimensionResult& each) { return each.source == ToleranceSource::none; }))
    entries += swatch(missing_colour, "no tolerance");
  if (dimensions.empty() && subject.review() && !subject.review()->pmi.items.empty())
    entries += swatch(fixed_colour, "has a dimension or tolerance");
  return html(
      "<div class='legend'>{}<span class='hint'>Drag to turn, right-drag to move, Ctrl+scroll to zoom</span></div>",
      entries);
}

}  // namespace

Html model_view(const Subject& subject) {
  if (subject.model() == nullptr) return {};
  const SceneWriter scene(subject);
  return html(
      "<div id='view' class='card'><div class='tools'>{}"
      "<span><label><input type='checkbox' id='section'>Section</label>"
      "<input type='range' id='depth' min='0' max='1' step='any' aria-label='Depth of the section'>"
      "<button id='turn' title='Cut along another axis'>Turn</button></span>"
      "<label>Explode<input type='range' id='explode' min='0' max='1' step='any' value='0'></label>"
      "<label><input type='checkbox' id='others' checked>Other parts</label><button id='reset'>Reset</button></div>"
      "<div id='berth'><div id='stage'><button id='close' aria-label='Clear the selection'>×</button>"
      "<noscript>The 3-D view needs JavaScript; the rest of the page does not."
      "</noscript></div></div>{}{}\n<script type='application/json' id='scene'>{}</script></div>\n",
      scene.chain_choice(), legend(subject), scene.omissions(), Html{scene.json()});
}

}  // namespace tolsmith::report
