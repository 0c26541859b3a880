#include "sheet/row_names.hpp"

#include "sheet/headings.hpp"
#include "tolsmith/core/cost.hpp"

namespace tolsmith {

RowKind row_kind(std::string_view name) {
  const std::string totals = "total totals sum summe result results resultant ergebnis",
                    gaps = "gap clearance play endplay closing spalt spiel schließmaß",
                    figures =
                        "worst wc rss statistical lsl usl cp cpk requirement required spec specification target "
                        "allowed yield ppm sigma "
                        "max min maximum minimum mean average nominal limit limits tolerance variation";
  const Words words(name);
  if (words.only(totals + " " + gaps + " " + figures +
                 " case of the upper lower stack stackup up end axial radial air tol value size dimension calculated "
                 "final assembly adjusted root squares square plusminus + - % 3 6 mm in")) {
    if (words.has(figures)) return RowKind::figure;
    if (words.has(totals)) return RowKind::total;
    if (words.has(gaps)) return RowKind::gap;
  }
  return words.has(totals + " " + gaps + " subtotal stack stackup float") ? RowKind::maybe_sum : RowKind::size;
}

bool names_a_variation(std::string_view name) {
  return Words(name).has(
      "runout flatness position parallelism perpendicularity profile concentricity coaxiality straightness float shift "
      "clearance play");
}

bool names_a_bought_part(std::string_view name) {
  const Words words(name);
  return (words.has("bearing bearings circlip gasket seal washer washers lager") ||
          (words.has("ring") && words.has("retaining snap o"))) &&
         !words.has("seat bore housing spacer shoulder cap cover groove pocket recess journal carrier to");
}

std::string material_family(const std::string& text) {
  if (CostModel().find_material(text) != nullptr) return text;
  const Words words(text);
  if (words.has("aluminium aluminum al alu 6061 6082 7075") && !words.has("bronze oxide nitride")) return "aluminium";
  if (words.has("304 304l 316 316l 303 ss304 ss316")) return "stainless steel";
  if (words.has("brass messing")) return "brass";
  if (words.has("titanium ti")) return "titanium";
  return words.only("steel mild carbon stahl") && words.has("steel stahl") ? std::string(default_material) : text;
}

}  // namespace tolsmith
