#include "sheet/column_doubts.hpp"

#include <algorithm>
#include <set>

#include "sheet/figures.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/study/input.hpp"

namespace tolsmith {

bool may_act(std::span<const Cell> cells, WorkedIn worked_in) {
  const auto is_switch = [](const Cell& cell) {
    return direction_word(cell.text) || yes_or_no(cell.text) || !sheet_unit(cell.text).empty() ||
           is_tolerance_class(cell.text);
  };
  const auto has_digits = [](const Cell& cell) {
    const bool counted = cell.text.find_first_not_of("0123456789.,xX% ") == std::string::npos &&
                         cell.text.find_first_of("0123456789") != std::string::npos;
    return is_figure(cell) || cell.error || counted;
  };
  const auto says = [&](const std::string& words) {
    return std::ranges::any_of(cells, [&](const Cell& cell) {
      const Words own(cell.text);
      return own.has(words) && own.only(words + " only tol tolerance");
    });
  };
  return std::ranges::any_of(cells, has_digits) || (!cells.empty() && std::ranges::all_of(cells, is_switch)) ||
         (!worked_in.sides && says("plus minus + - unilateral one sided")) ||
         (!worked_in.factors && says("dia diameter diametral ø ⌀") && says("rad radius radial"));
}

bool names_stacks(const std::string& heading, std::span<const Cell> cells) {
  const Words words(heading);
  const std::string stacks = "stack stackup loop chain requirement";
  if (!words.has(stacks) || !words.only(stacks + " up name id no nr number #")) return false;
  std::set<std::string> names;
  for (const Cell& cell : cells) names.insert(lower_case(cell.text));
  const auto is_sign = [](const std::string& name) { return direction_word(name) || name == "-1" || name == "+1"; };
  return names.size() > 1 && 2 * names.size() <= cells.size() && std::ranges::none_of(names, is_sign);
}

std::optional<Meaning> misspelt_meaning(const std::string& heading) {
  const std::string word = plain_word(heading);
  const std::optional<std::string> nearest =
      word.size() > 4 ? nearest_word(word, {meaning_names.begin(), meaning_names.end()}) : std::nullopt;
  if (!nearest || nearest->front() != word.front() || word.size() > nearest->size() + 2) return std::nullopt;
  return named<Meaning>(meaning_names, *nearest);
}

}  // namespace tolsmith
