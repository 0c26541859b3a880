#include "sheet/column_sides.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "sheet/figures.hpp"

namespace tolsmith {
namespace {

class SideReader {
 public:
  SideReader(SheetTable& table, std::vector<ColumnHeading>& found, const std::set<std::size_t>& stated,
             const std::vector<const GridRow*>& body, const AskAboutColumn& ask)
      : table_(table), found_(found), stated_(stated), body_(body), ask_(ask) {}

  void run() {
    using enum Meaning;
    if (!table_.has(nominal) && !table_.has(max) && !table_.has(adding) && table_.has(tolerance)) {
      rename(plus, adding);
      rename(minus, subtracting);
    }
    if (table_.has(upper) && table_.has(minus)) rename(upper, plus);
    if (table_.has(plus) && table_.has(lower)) rename(plus, upper);
    if (are_limits(upper, lower) == true) {
      rename(upper, max);
      rename(lower, min);
    } else if (are_limits(max, min) == false) {
      rename(max, upper);
      rename(min, lower);
    }
    const auto sides = sides_beside_nominals(upper, lower);
    const auto has_sign = [&](const GridRow* row) { return table_.cell(*row, lower).text.starts_with('+'); };
    const bool unsigned_lower = !is_stated(lower) && std::ranges::none_of(body_, has_sign) &&
                                std::ranges::none_of(sides, [](const auto& each) { return each[1] < 0; }) &&
                                std::ranges::any_of(sides, [](const auto& each) { return each[1] > 0; });
    if (unsigned_lower &&
        std::ranges::none_of(sides, [](const auto& each) { return each[1] > 0 && each[1] >= each[0]; }))
      ask_(table_.columns[lower].index, "has no signs, so its figures may lie above the nominal or below it",
           "minus for below, or lower for above");
    if (unsigned_lower) {
      rename(upper, plus);
      rename(lower, minus);
    }
    for (const auto& [high, low] :
         {std::pair(plus, minus), std::pair(upper, lower), std::pair(max, min), std::pair(adding, subtracting)}) {
      if (table_.has(high) != table_.has(low))
        ask_(table_.columns[table_.has(high) ? high : low].index, "has no column for the other side",
             "tolerance or ignore; or add that column");
    }
    if (table_.has(nominal) && table_.has(adding))
      ask_(table_.columns[adding].index, "may hold sizes or tolerances", "plus; or ignore the nominals");
    if (!table_.has(nominal) && !table_.has(max) && !table_.has(adding))
      throw table_.grid->origin({table_.header_line})
          .error({}, "the column \"nominal\" is missing. Add it, or min and max; or name it with --column.");
  }

 private:
  // In the unit of the nominals, and with the size of the nominal last.
  std::vector<std::array<double, 3>> sides_beside_nominals(Meaning high, Meaning low) const {
    const auto millimetres = [&](Meaning meaning) {
      return table_.has(meaning) ? millimetres_in(table_.columns.at(meaning).unit) : 0;
    };
    const double scale = millimetres(high) == 0
                             ? 1
                             : millimetres(high) / (millimetres(Meaning::nominal) > 0 ? millimetres(Meaning::nominal)
                                                    : millimetres(high) < 0.1         ? 1
                                                                                      : millimetres(high));
    std::vector<std::array<double, 3>> all;
    for (const GridRow* row : body_) {
      const auto a = figure_in(table_.cell(*row, high)), b = figure_in(table_.cell(*row, low));
      if (a && b)
        all.push_back({scale * *a, scale * *b, std::abs(figure_in(table_.cell(*row, Meaning::nominal)).value_or(0))});
    }
    return all;
  }

  // Told by the largest size, beside which a deviation is smallest. Unset if there is none to tell by.
  std::optional<bool> are_limits(Meaning high, Meaning low) const {
    const auto sides = sides_beside_nominals(high, low);
    if (sides.empty() || !found_[table_.columns.at(high).index].vague || stated_.contains(table_.columns.at(low).index))
      return std::nullopt;
    if (!table_.has(Meaning::nominal) && !table_.has(Meaning::adding)) return true;
    const auto& [a, b, size] = *std::ranges::max_element(sides, {}, [](const auto& each) { return each[2]; });
    return size > 0 ? std::optional(std::abs(std::abs(a + b) / 2 - size) < size / 4) : std::nullopt;
  }

  void rename(Meaning from, Meaning to) {
    if (!table_.has(from)) return;
    if (table_.has(to)) ask_(table_.columns[from].index, "means the same as another", "ignore for one of the two");
    found_[table_.columns[from].index].meaning = to;
    table_.columns[to] = table_.columns.extract(from).mapped();
  }

  bool is_stated(Meaning meaning) { return table_.has(meaning) && stated_.contains(table_.columns[meaning].index); }

  SheetTable& table_;
  std::vector<ColumnHeading>& found_;
  const std::set<std::size_t>& stated_;
  const std::vector<const GridRow*>& body_;
  const AskAboutColumn& ask_;
};

}  // namespace

void settle_sides(SheetTable& table, std::vector<ColumnHeading>& found, const std::set<std::size_t>& stated,
                  const std::vector<const GridRow*>& body, const AskAboutColumn& ask) {
  SideReader(table, found, stated, body, ask).run();
}

}  // namespace tolsmith
