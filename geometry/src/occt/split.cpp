#include "tolsmith/geometry/split.hpp"

#include <BRepTools.hxx>
#include <map>
#include <sstream>

#include "occt/healing.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/parallel.hpp"
#include "tolsmith/geometry/shapes.hpp"
#include "tolsmith/geometry/step_file.hpp"

namespace tolsmith {
namespace {

// The first that the styles lead to.
std::optional<std::array<double, 3>> colour_in(const StepFile& file, std::vector<EntityId> pending) {
  constexpr std::size_t most_followed = 40;
  for (std::size_t i = 0; i < std::min(pending.size(), most_followed); ++i) {
    const StepValue entity = file.entity(pending[i]);
    if (const StepValue& rgb = entity.as("COLOUR_RGB")) return std::array{rgb[1].number, rgb[2].number, rgb[3].number};
    if (!entity.as("CURVE_STYLE")) extend(pending, entity.references());
  }
  return std::nullopt;
}

}  // namespace

std::vector<SplitPart> split_parts(const Model& model) {
  std::map<std::pair<std::size_t, EntityId>, std::vector<EntityId>> styles;  // by file and styled entity
  for (std::size_t i = 0; i < model.files().size(); ++i) {
    for (const EntityId id : model.files()[i]->of_type("STYLED_ITEM")) {
      const StepValue styled = model.files()[i]->entity(id);
      styles[{i, styled[2].id}] = styled[1].references();
    }
  }
  std::vector<SplitPart> split(model.assembly().parts.size());
  in_parallel(split.size(), [&](std::size_t i) {
    const Part& part = model.assembly().parts[i];
    auto style = styles.find({part.file, part.entity});
    if (style == styles.end() && !part.faces.empty()) style = styles.find({part.file, part.faces[0].entity});
    if (style != styles.end()) split[i].colour = colour_in(*model.files()[part.file], style->second);
    const TopoDS_Shape& healed = model.shapes().solid(i);
    std::ostringstream text;
    BRepTools::Write(healed.ShapeType() == TopAbs_SOLID ? healed : model.shapes().source(i).as_read(), text, false,
                     false, TopTools_FormatVersion_VERSION_1);
    split[i].brep = std::move(text).str();
  });
  return split;
}

}  // namespace tolsmith
