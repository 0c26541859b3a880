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

// Its words in lower case, with each of + - ± % # ^ as a word of its own. A hyphen within a word is no sign.
std::vector<std::string> heading_words(std::string_view text) {
  std::string plain = lower_case(plain_signs(text.substr(0, 200)));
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

class HeadingWords {
 public:
  explicit HeadingWords(std::vector<std::string> words) : words_(std::move(words)) {}

  bool has(std::string_view list) const {
    return std::ranges::any_of(words_, [&](const std::string& word) { return is_one_of(word, list); });
  }
  bool only(std::string_view list) const {
    return !words_.empty() &&
           std::ranges::all_of(words_, [&](const std::string& word) { return is_one_of(word, list); });
  }

 private:
  std::vector<std::string> words_;
};

constexpr std::string_view size_words =
    "nominal nom dim dims dimension size value length basic target nennmass nennmaß mass maß cote nominale distance";
constexpr std::string_view tolerance_words =
    "tol tols tolerance tolerances toleranz tolérance tolerancia dev deviation abmass abmaß";

// A heading that says which side of a tolerance it is.
std::optional<Meaning> side_of(const HeadingWords& words) {
  const std::string others = std::string(size_words) + " " + std::string(tolerance_words) + " limit spec ";
  const auto is = [&](const char* own) { return words.has(own) && words.only(others + own); };
  const bool deviation = words.has(tolerance_words) || words.has("es ei");
  if (is("+ plus pos positive")) return words.has(size_words) ? std::nullopt : std::optional(Meaning::plus);
  if (is("- minus neg negative")) return words.has(size_words) ? std::nullopt : std::optional(Meaning::minus);
  if (is("upper high top oberes es + plus")) return Meaning::upper;
  if (is("lower low bottom unteres ei - minus")) return words.has("- minus") ? Meaning::minus : Meaning::lower;
  if (is("max maximum usl höchstmaß")) return deviation ? Meaning::upper : Meaning::max;
  if (is("min minimum lsl mindestmaß")) return deviation ? Meaning::lower : Meaning::min;
  return std::nullopt;
}

ColumnHeading meaning_of(const HeadingWords& words) {
  using enum Meaning;
  if (words.has(
          "% ^ squared square sq variance contribution contrib share percent percentage cumulative running total rss "
          "worst wc weighted effect cost price note notes comment comments remark remarks source drawing dwg rev "
          "revision date supplier vendor bemerkung"))
    return {ignore};
  if (words.only("# no nr num number step row line index pos position seq") ||
      (words.has("part item") && words.has("# no nr number")))
    return {ignore};
  if (words.only("plusminus")) return {tolerance, true};
  if (const std::optional<Meaning> side = side_of(words)) return {side};
  const std::array<std::pair<Meaning, std::string_view>, 12> plain{
      {{direction, "direction dir sign richtung vorzeichen sens vector"},
       {sensitivity, "sensitivity sensitivities coefficient coeff coef factor multiplier ratio"},
       {quantity, "qty quantity count anzahl menge pcs"},
       {unit, "unit units uom einheit"},
       {include, "include included active enabled use used"},
       {fixed, "fixed bought purchased locked"},
       {area, "area"},
       {material, "material werkstoff"},
       {distribution, "distribution dist verteilung"},
       {cpk, "cpk ppk"},
       {sigmas, "sigma sigmas σ"},
       {expansion, "expansion cte alpha α"}}};
  for (const auto& [meaning, own] : plain) {
    const std::string_view fillers =
        " plusminus + - or 1 of type level process thermal linear surface coefficient factor stack loop in ppm k c °c";
    if (words.has(own) && words.only(std::string(own) + std::string(fillers))) return {meaning};
  }
  if (words.only(std::string(tolerance_words) + " plusminus plus minus equal bilateral symmetric symmetrical value") &&
      !words.only("value"))
    return {tolerance, words.has("dev deviation")};
  if (words.only(std::string(size_words) + " signed mean mid")) return {nominal, !words.has("nominal nom")};
  if (words.only("feature type") && words.has("feature")) return {feature, true};
  if (words.only("part component teil bauteil")) return {part};
  if (words.has(
          "name description desc element item label contributor parameter id bezeichnung benennung link variable"))
    return {name, !words.only("name")};
  if (words.only("part component feature dimension dim")) return {name, true};
  return {};
}

}  // namespace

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
  std::string unit;
  const std::size_t open = text.find_last_of("([");
  if (open != std::string_view::npos && !(unit = sheet_unit(text.substr(open))).empty()) text = text.substr(0, open);
  std::vector<std::string> words = heading_words(text);
  if (words.size() > 1 && unit.empty() && !(unit = sheet_unit(words.back())).empty()) words.pop_back();
  if (words.size() > 1 && !unit.empty() && words.back() == "in") words.pop_back();
  const std::string whole = plain_word(text);
  ColumnHeading heading = whole == "mintolerance"   ? ColumnHeading{Meaning::min_tolerance}
                          : whole == "maxtolerance" ? ColumnHeading{Meaning::max_tolerance}
                                                    : meaning_of(HeadingWords(words));
  heading.unit = unit;
  return heading;
}

std::optional<double> direction_word(std::string_view text) {
  const std::string word = lower_case(plain_signs(text));
  if (is_one_of(word, "+ (+) plus pos positive add adds increasing up right → ↑ +ve")) return 1;
  if (is_one_of(word, "- (-) minus neg negative sub subtract subtracts decreasing down left ← ↓ -ve")) return -1;
  return std::nullopt;
}

std::optional<bool> yes_or_no(std::string_view text) {
  const std::string word = lower_case(plain_signs(text));
  if (is_one_of(word, "yes y true x 1 on ja ✓")) return true;
  return is_one_of(word, "no n false 0 off nein") ? std::optional(false) : std::nullopt;
}

}  // namespace tolsmith
