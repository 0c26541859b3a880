#include "sheet/headings.hpp"

#include <algorithm>
#include <cctype>
#include <vector>

#include "tolsmith/core/text.hpp"
#include "tolsmith/study/input.hpp"

namespace tolsmith {
namespace {

bool is_one_of(std::string_view word, std::string_view list) {
  return !word.empty() && (" " + std::string(list) + " ").find(" " + std::string(word) + " ") != std::string::npos;
}

// A hyphen within a word is no sign, and "PlusTol" is two words.
std::vector<std::string> heading_words(std::string_view text) {
  std::string plain = plain_signs(text.substr(0, 200));
  for (std::size_t i = 3; i + 1 < plain.size(); ++i) {
    const auto is_small = [&](std::size_t at) { return plain[at] >= 'a' && plain[at] <= 'z'; };
    if (plain[i] >= 'A' && plain[i] <= 'Z' && is_small(i - 1) && is_small(i - 2) && is_small(i + 1))
      plain.insert(i, " ");
  }
  plain = lower_case(plain);
  for (const std::string_view both : {"+/-", "+ / -", "-/+", "+-", "±"}) {
    for (std::size_t at = 0; (at = plain.find(both)) != std::string::npos;)
      plain.replace(at, both.size(), " plusminus ");
  }
  const auto is_letter = [&](std::size_t i) {
    return i < plain.size() && (std::isalnum(static_cast<unsigned char>(plain[i])) != 0 || (plain[i] & 0x80) != 0);
  };
  std::vector<std::string> words;
  for (std::size_t i = 0; i < plain.size(); ++i) {
    const bool inside = i > 0 && is_letter(i - 1);
    if (is_letter(i) && inside) {
      words.back() += plain[i];
    } else if (is_letter(i) || std::string_view("+%#^\"").find(plain[i]) != std::string_view::npos ||
               (plain[i] == '-' && !(inside && is_letter(i + 1)))) {
      words.emplace_back(1, plain[i]);
    }
  }
  return words;
}

constexpr std::string_view size_words =
    "nominal nom dim dims dimension dimensions size value length basic target nennmass nennmaß mass maß cote nominale "
    "distance "
    "thickness width height depth";
constexpr std::string_view tolerance_words =
    "tol tols tolerance tolerances toleranz tolérance tolerancia dev deviation abmass abmaß écart Écart ecart";

std::string either(std::string_view one, std::string_view other) { return std::string(one) + " " + std::string(other); }

// A heading that says which side of a tolerance it is, or which way its sizes point.
ColumnHeading side_of(const Words& words) {
  using enum Meaning;
  const std::string others = either(size_words, tolerance_words) + " limit spec";
  const std::string ways = "direction dir left right up down contributors";
  const auto points = [&](const char* own) {
    return words.has(own) && words.has(ways) && words.only(either(ways, own)) && !words.all[0].starts_with("dir");
  };
  if (points("+ plus pos positive") || words.only("add adds adding increasing")) return {adding};
  if (points("- minus neg negative") || words.only("subtract subtracts subtracting decreasing")) return {subtracting};
  const auto is = [&](const char* own) { return words.has(own) && words.only(either(others, own)); };
  const bool deviation = words.has(either(tolerance_words, "es ei")), sizes = words.has(size_words) && !deviation;
  if (is("+ plus pos positive")) return {sizes ? adding : plus};
  if (is("- minus neg negative")) return {sizes ? subtracting : minus};
  if (is("upper high top oberes obere sup es + plus")) return {upper, !deviation};
  if (is("lower low bottom unteres untere inf ei - minus")) return {words.has("- minus") ? minus : lower, !deviation};
  if (is("max maximum usl mmc höchstmaß")) return {deviation ? upper : max, !deviation};
  if (is("min minimum lsl lmc mindestmaß")) return {deviation ? lower : min, !deviation};
  return {};
}

// A heading of figures or switches, each of whose words is understood.
ColumnHeading figures_of(const Words& words) {
  using enum Meaning;
  if (words.only("plusminus")) return {tolerance, true};
  if (ColumnHeading side = side_of(words); side.meaning) return side;
  if (words.has("no nr num number #") && words.has("of off") && words.only("no nr num number # of off pieces parts"))
    return {quantity};
  if (words.only("iso fit class") && words.has("fit")) return {tolerance, true};
  const std::array<std::pair<Meaning, std::string_view>, 12> plain{
      {{direction, "direction dir sign richtung vorzeichen sens sense vector add sub subtract"},
       {sensitivity, "sensitivity sensitivities coefficient coeff coef factor multiplier ratio"},
       {quantity, "qty quantity count anzahl menge pcs stück instances"},
       {unit, "unit units uom einheit"},
       {include, "include included active enabled use used"},
       {fixed, "fixed bought purchased locked"},
       {area, "area"},
       {material, "material werkstoff"},
       {distribution, "distribution dist verteilung"},
       {cpk, "cpk ppk cp"},
       {sigmas, "sigma sigmas σ"},
       {expansion, "expansion cte alpha α"}}};
  for (const auto& [meaning, own] : plain) {
    constexpr std::string_view fillers =
        "plusminus + - or 1 of type level process thermal linear surface coefficient stack loop in ppm k c °c";
    const std::string_view units = meaning == expansion ? "10 ^ 6 1e 10⁻⁶ x10 µm m" : "";
    if (words.has(own) && words.only(either(either(own, fillers), units)) &&
        (meaning != sensitivity || !words.has("thermal ppm k c °c")))
      return {meaning};
  }
  if (words.only(either(tolerance_words, "plusminus plus minus equal bilateral symmetric symmetrical half value")) &&
      !words.only("value"))
    return {tolerance, words.has("dev deviation")};
  if (words.only(either(size_words, "signed mean mid")))
    return {nominal, !words.has("nominal nom") || words.has("signed mean mid")};
  return {};
}

ColumnHeading meaning_of(Words words) {
  using enum Meaning;
  if (words.only("feature type") && words.has("feature")) return {feature, true};
  if (words.only("part component teil bauteil")) return {part};
  if (words.has("note notes comment comments remark remarks bemerkung") || words.only("cost price unit min each")) {
    if (!words.only("unit min each")) return {ignore};
  }
  if (words.only("source drawing dwg rev revision date supplier vendor ref reference calc calcs calculation "
                 "calculations data of + dim tol # no nr number") &&
      words.has("source drawing dwg rev revision date supplier vendor") &&
      (words.has("source") || !words.has("dim tol +")))
    return {ignore};
  if (words.only("# no nr num number step row line index pos position seq")) return {ignore, true};
  if ((words.has("part item") && words.has("# no nr number")) || words.only("p n pn")) return {ignore};
  if (words.only("toleranzbreite toleranzfeld delta") ||
      (words.has(tolerance_words) && words.has("total zone band range full") &&
       words.only(either(tolerance_words, "total zone band range full width"))))
    return {band, true};
  constexpr std::string_view worked =
      "% ^ squared square sq variance contribution contrib share percent percentage cumulative running total rss "
      "worst wc weighted effect";
  if (words.has(worked) &&
      words.only(
          either(either(worked, "2 of to the case stack stackup plusminus + - x min max mean stat statistical sum t"),
                 either(size_words, tolerance_words))))
    return {ignore};
  const Words whole = words;
  words.drop("drawing print item part component feature given");
  if (ColumnHeading found = figures_of(words); found.meaning) return found;
  if (whole.has("name description desc element item label contributor parameter id bezeichnung benennung désignation "
                "designation link variable"))
    return {name, !whole.only("name")};
  return whole.only("part component feature") ? ColumnHeading{name, true} : ColumnHeading{};
}

}  // namespace

Words::Words(std::string_view text) : all(heading_words(text)) {}

bool Words::has(std::string_view list) const {
  return std::ranges::any_of(all, [&](const std::string& word) { return is_one_of(word, list); });
}

bool Words::only(std::string_view list) const {
  return !all.empty() && std::ranges::all_of(all, [&](const std::string& word) { return is_one_of(word, list); });
}

void Words::drop(std::string_view list) {
  std::erase_if(all, [&](const std::string& word) { return is_one_of(word, list); });
}

StatedUnits units_stated(std::string_view text) {
  const std::vector<std::string> words = Words(text).all;
  StatedUnits stated;
  std::string* subject = nullptr;
  bool announced = false;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string unit = words[i] == "in" && i + 1 < words.size() ? "" : sheet_unit(words[i]);
    if (subject != nullptr && announced && subject->empty() && millimetres_in(unit) > 0) *subject = unit;
    const bool sizes = is_one_of(words[i], "dimensions dims sizes values lengths nominals all unit units uom maße");
    const bool tolerances = is_one_of(words[i], "tolerances tols deviations toleranzen abmaße");
    if (sizes || (tolerances && (i == 0 || words[i - 1] != "and")))
      subject = sizes ? &stated.sizes : &stated.tolerances;
    announced = sizes || tolerances || is_one_of(words[i], "in are measure measurement");
  }
  const std::size_t open = text.find_last_of("([");
  const std::string last = sheet_unit(open == std::string_view::npos ? text : text.substr(open));
  if (stated.sizes.empty() && stated.tolerances.empty() && millimetres_in(last) > 0) stated.sizes = last;
  return stated;
}

std::string sheet_unit(std::string_view text) {
  std::string word = plain_word(text);
  std::erase_if(word, [](char c) { return std::string_view("()[].").find(c) != std::string_view::npos; });
  if (word.starts_with("±")) word.erase(0, std::string_view("±").size());
  constexpr std::array<std::array<std::string_view, 2>, 9> units{
      {{"mm", "mm millimetre millimetres millimeter millimeters"},
       {"inch", "in inch inches \" ″ zoll"},
       {"µm", "µm μm um micron microns"},
       {"thou", "thou mil mils"},
       {"cm", "cm"},
       {"m", "m"},
       {"deg", "deg degree degrees °"},
       {"cm²", "cm2 cm^2"},
       {"mm²", "mm2 mm^2"}}};
  const auto* found = std::ranges::find_if(units, [&](const auto& unit) { return is_one_of(word, unit[1]); });
  return found == units.end() ? "" : std::string((*found)[0]);
}

double millimetres_in(std::string_view unit) {
  return unit == "mm"     ? 1
         : unit == "inch" ? 25.4
         : unit == "µm"   ? 1e-3
         : unit == "thou" ? 0.0254
         : unit == "cm"   ? 10
         : unit == "m"    ? 1000
                          : 0;
}

ColumnHeading heading_meaning(std::string_view text) {
  const std::size_t open = text.find_last_of("([");
  std::string unit = open == std::string_view::npos ? "" : sheet_unit(text.substr(open));
  if (!unit.empty()) text = text.substr(0, open);
  Words words(text);
  if (words.all.size() > 1 && unit.empty()) {
    unit = sheet_unit(words.all.back());
    if (!unit.empty()) words.all.pop_back();
  }
  if (words.all.size() > 1 && !unit.empty() && words.all.back() == "in") words.all.pop_back();
  const std::string whole = plain_word(text);
  ColumnHeading heading = whole == "mintolerance"   ? ColumnHeading{Meaning::min_tolerance, true}
                          : whole == "maxtolerance" ? ColumnHeading{Meaning::max_tolerance, true}
                                                    : meaning_of(words);
  heading.unit = unit;
  return heading;
}

std::optional<double> direction_word(std::string_view text) {
  const std::string word = lower_case(plain_signs(text));
  if (is_one_of(word,
                "+ (+) plus pos positive add adds increase increases increasing opens forward up right r → ↑ +ve"))
    return 1;
  if (is_one_of(word,
                "- (-) minus neg negative sub subtract subtracts decrease decreases decreasing closes inverse reverse "
                "down left l ← ↓ -ve"))
    return -1;
  return std::nullopt;
}

std::optional<bool> yes_or_no(std::string_view text) {
  const std::string word = lower_case(plain_signs(text));
  if (is_one_of(word, "yes y true x 1 on ja ✓")) return true;
  return is_one_of(word, "no n false 0 off nein") ? std::optional(false) : std::nullopt;
}

}  // namespace tolsmith
