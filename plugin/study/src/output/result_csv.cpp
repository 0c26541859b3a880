#include <fmt/format.h>

#include "tolsmith/core/text.hpp"
#include "tolsmith/present/frames.hpp"
#include "tolsmith/study/render.hpp"

namespace tolsmith {
namespace {

// A size that shares its ± with a frame keeps only some of it, or none.
std::string drawn_frame(const DimensionResult& dimension) {
  if (dimension.is_zone() || !frame_of(dimension)) return frame_text(dimension);
  const double size = callouts_of(dimension)[0].tolerance / dimension.millimetres;
  return fmt::format("{} with {}", size > 0 ? "±" + decimal(size, 9) : "basic", frame_text(dimension));
}

}  // namespace

std::string to_csv(const Result& result) {
  std::vector<std::vector<std::string>> served(result.dimensions.size());
  for (const RequirementResult& requirement : result.requirements) {
    for (const Link& link : requirement.links()) served[link.dimension].push_back(requirement.name);
  }
  std::string text =
      "id,part,kind,description,unit,nominal,lower,upper,suggested,tolerance,grade,fixed,assumed,material,area,cost,"
      "requirements,label,frame,datums\r\n";
  for (std::size_t i = 0; i < served.size(); ++i) {
    const DimensionResult& d = result.dimensions[i];
    const std::string grade = !d.iso_class.empty() ? d.iso_class : d.grade ? fmt::format("IT{}", *d.grade) : "";
    const std::string material = d.fixed ? "" : d.material.name + (d.material.estimate ? " (estimated factor)" : "");
    std::string datums;
    for (std::size_t k = 0; k < d.datums.size(); ++k)
      datums +=
          fmt::format("{}{}: {}", k > 0 ? "; " : "", d.datums[k], ShownDatum{.faces = d.datum_faces[k]}.faces_text());
    const auto number = [](double value) { return decimal(value, 9); };
    text += fmt::format("{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{}\r\n", text_cell(d.id),
                        text_cell(d.part), d.kind, text_cell(d.description), d.unit, decimal(d.nominal, 6),
                        number(d.is_zone() ? 0 : d.deviations.lower), number(d.deviations.upper), number(d.suggested),
                        number(d.tolerance), grade, d.fixed, d.assumed, text_cell(material), decimal(d.area, 4),
                        decimal(d.suggested_cost, 6), text_cell(listed(served[i])), text_cell(d.label),
                        text_cell(drawn_frame(d)), text_cell(datums));
  }
  return marked_if_unicode(text);
}

}  // namespace tolsmith
