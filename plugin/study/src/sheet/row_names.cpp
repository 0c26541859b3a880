#include "sheet/row_names.hpp"

#include <regex>

#include "sheet/headings.hpp"
#include "tolsmith/core/cost.hpp"
#include "tolsmith/core/text.hpp"

namespace tolsmith {
namespace {

std::string asked() {
  return " requirement required spec specification target allowed allowable acceptable permissible permitted desired ";
}

std::string subjects() {
  return " gap clearance play endplay float end axial radial air range limit limits design customer functional mm in "
         "inch µm ";
}

}  // namespace

RowKind row_kind(std::string_view name) {
  const std::string totals = "total totals sum summe result results resultant ergebnis",
                    gaps = "gap clearance play endplay closing spalt spiel schließmaß",
                    figures =
                        "worst wc rss statistical lsl usl cp cpk yield ppm sigma "
                        "max min maximum minimum mean average nominal limit limits tolerance variation" +
                        asked();
  const Words words(name);
  if (words.only(totals + " " + gaps + " " + figures + (words.has(asked()) ? subjects() : "") +
                 " case of the upper lower stack stackup up end axial radial air tol value size dimension calculated "
                 "final assembly adjusted root squares square plusminus + - % 3 6 mm in")) {
    if (words.has(figures)) return RowKind::figure;
    if (words.has(totals)) return RowKind::total;
    if (words.has(gaps)) return RowKind::gap;
  }
  return words.has(totals + " " + gaps + " subtotal stack stackup float") ? RowKind::maybe_sum : RowKind::size;
}

bool names_a_requirement(std::string_view name) {
  const Words words(name);
  return words.has(asked()) && words.only(asked() + subjects());
}

bool names_a_demand(std::string_view name) {
  const Words words(name);
  return words.has(asked() + "lsl usl must") &&
         words.only(asked() + subjects() +
                    "lsl usl min minimum lower max maximum upper cp cpk ppk the must not exceed be "
                    "stay less more than at least most above below under over within between");
}

std::optional<Side> limit_named(std::string_view name) {
  const Words words(name);
  const std::string low = " lsl min minimum lower", high = " usl max maximum upper";
  if (!words.has(asked() + "lsl usl") || !words.only(asked() + subjects() + low + high) ||
      words.has(low) == words.has(high))
    return std::nullopt;
  return words.has(low) ? Side::lower : Side::upper;
}

std::optional<double> section_direction(std::string_view name) {
  Words words(name);
  if (words.only("+ -")) return std::nullopt;  // a rule across the sheet
  words.drop("contributors dimensions dims direction sizes parts vectors");
  if (words.only("+ plus positive adding increasing")) return 1;
  return words.only("- minus negative subtracting decreasing") ? std::optional(-1.0) : std::nullopt;
}

bool names_a_subtotal(std::string_view name, bool of_section) {
  const Words words(name);
  return words.has(of_section ? "subtotal total sum" : "subtotal") &&
         words.only("subtotal total sum of + - plus minus positive negative dims");
}

bool names_a_count(std::string_view name) {
  static const std::regex count(
      R"((^|[ (,])(([2-9]|[1-9]\d) ?((x|×)(?! ?\d)|off|pcs|pieces)|(qty:? ?|x|×)([2-9]|[1-9]\d))([ ),]|$))");
  return std::regex_search(lower_case(name.substr(0, 200)), count);
}

bool numbers_a_stack(std::string_view name) {
  Words words(name);
  words.drop("# no up");
  return words.all.size() > 1 && Words(words.all[0]).has("stack stackup loop chain") && words.all[1].size() == 1;
}

bool names_a_zone(std::string_view name) {
  return names_a_variation(name) && (name.find("0.") != std::string::npos || name.find("0,") != std::string::npos);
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
