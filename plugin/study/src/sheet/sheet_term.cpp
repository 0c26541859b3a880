#include "sheet/sheet_term.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "sheet/figures.hpp"
#include "sheet/row_names.hpp"
#include "tolsmith/present/figures.hpp"

namespace tolsmith {
namespace {

bool is_blank(const Cell& cell) {
  return !cell.error && (cell.text.empty() || plain_signs(cell.text) == "-" || plain_word(cell.text) == "n/a");
}

class RowReader {
 public:
  RowReader(const SheetTable& table, const GridRow& row, Units units)
      : table_(table), row_(row), units_(units), sized_(size_column(table, row)) {}

  bool has(Meaning meaning) const { return !is_blank(table_.cell(row_, meaning)); }
  std::string text(Meaning meaning) const { return has(meaning) ? sound(meaning).text : ""; }

  SheetTerm term() const {
    SheetTerm found{{.name = text(Meaning::name), .part = text(Meaning::part), .origin = table_.origin(row_, sized_)}};
    StudyDimension& dimension = found.dimension;
    if (dimension.name.empty())
      dimension.name = dimension.part.empty() ? fmt::format("row {}", row_.line) : dimension.part;
    const double size = signed_size(dimension.name);
    dimension.nominal = std::abs(size);
    dimension.settings = {material_family(text(Meaning::material)), tolerance(size), bound(Meaning::min_tolerance),
                          bound(Meaning::max_tolerance),
                          keyword<Distribution>(Meaning::distribution, distribution_names)};
    if (has(Meaning::cpk) || has(Meaning::sigmas))
      dimension.settings.cpk = has(Meaning::cpk) ? number(Meaning::cpk) : capability();
    if (has(Meaning::expansion)) dimension.settings.expansion = expansion();
    if (has(Meaning::area))
      dimension.area = number(Meaning::area) / (table_.columns.at(Meaning::area).unit == "mm²" ? 100 : 1);
    dimension.feature = keyword<FeatureClass>(Meaning::feature, feature_class_names);
    if (unit_of(sized_) == "deg") dimension.leg = 100 / millimetres_per(units_);
    const bool bought =
        !table_.has(Meaning::fixed) && dimension.settings.tolerance && names_a_bought_part(dimension.name);
    if (is_on(Meaning::fixed).value_or(bought)) dimension.settings.release = false;
    direct(found, size);
    const double count = has(Meaning::quantity) ? number(Meaning::quantity) : 1;
    if (count < 0 || count > 1000 || count != std::floor(count))
      throw refusal(Meaning::quantity, "must be a whole number up to 1000. Put any other factor under sensitivity");
    found.quantity = is_on(Meaning::include).value_or(!only_ticks()) ? static_cast<std::size_t>(count) : 0;
    return found;
  }

  double length(Meaning meaning) const { return std::round(1e12 * number(meaning) * scale_of(meaning)) / 1e12; }

 private:
  Error refusal(Meaning meaning, std::string_view why) const {
    return table_.origin(row_, meaning)
        .error({}, fmt::format("{} is \"{}\", which {}.", name_in(meaning_names, meaning),
                               table_.cell(row_, meaning).text, why));
  }

  const Cell& sound(Meaning meaning) const {
    const Cell& own = table_.cell(row_, meaning);
    if (!own.error) return own;
    throw table_.origin(row_, meaning)
        .error({}, own.text.empty()
                       ? "this cell's formula has no stored result. Open the workbook in a spreadsheet, and save it."
                       : fmt::format("this cell holds the error {}. Correct its formula.", own.text));
  }

  std::string what(Meaning meaning) const {
    return fmt::format("{}: {}", table_.origin(row_, meaning).at(), name_in(meaning_names, meaning));
  }
  DecimalMark mark(Meaning meaning) const { return sound(meaning).number ? DecimalMark::point : table_.mark; }

  CellFigure figure_of(Meaning meaning) const { return split_figure(sound(meaning), meaning == sized_); }

  // In a column that never says no, an empty cell does.
  bool only_ticks() const {
    const auto says = [&](bool word) {
      return std::ranges::any_of(
          table_.rows, [&](const GridRow& row) { return yes_or_no(table_.cell(row, Meaning::include).text) == word; });
    };
    return table_.has(Meaning::include) && says(true) && !says(false);
  }

  // Limits on both sides of 0 are deviations from it. Beside a direction, brackets mark a size for reference.
  double signed_size(const std::string& title) const {
    using enum Meaning;
    if (!has(sized_) && (names_a_variation(title) || plain_signs(table_.cell(row_, sized_).text) == "-")) return 0;
    if (sized_ == max) return length(max) * length(min) < 0 ? 0 : (length(max) + length(min)) / 2;
    if (sized_ == adding && has(subtracting) && number(subtracting) != 0)
      throw refusal(subtracting, "stands beside a size that adds. Give each its own row");
    if (sized_ == subtracting) return -std::abs(length(sized_));
    return figure_of(sized_).bracketed && has_direction(table_, row_) ? std::abs(length(sized_)) : length(sized_);
  }

  // An empty cell has the unit of the other rows, if they agree.
  std::string row_unit() const {
    if (has(Meaning::unit) && sheet_unit(text(Meaning::unit)).empty())
      throw refusal(Meaning::unit, "is no unit. Write mm, in, µm or deg");
    if (has(Meaning::unit) || !table_.has(Meaning::unit)) return sheet_unit(text(Meaning::unit));
    std::set<std::string> all{table_.unit};
    for (const GridRow& row : table_.rows) all.insert(sheet_unit(table_.cell(row, Meaning::unit).text));
    all.erase("");
    if (all.size() > 1 || (table_.unit.empty() && !all.empty() && *all.begin() != name_in(units_names, units_)))
      throw lacking(table_, row_, Meaning::unit);
    return {};
  }

  double number(Meaning meaning) const {
    if (!has(meaning)) throw lacking(table_, row_, meaning);
    return parse_number(figure_of(meaning).text, what(meaning), mark(meaning));
  }

  template <class Enum, std::size_t Count>
  std::optional<Enum> keyword(Meaning meaning, const std::array<std::string_view, Count>& names) const {
    return has(meaning) ? std::optional(static_cast<Enum>(parse_keyword(text(meaning), names, what(meaning))))
                        : std::nullopt;
  }

  std::optional<bool> is_on(Meaning meaning) const {
    if (has(meaning) && !yes_or_no(text(meaning))) throw refusal(meaning, "is neither yes nor no");
    return yes_or_no(text(meaning));
  }

  // The cell's own, then its row's, its column's and the sheet's. A column in µm keeps that beside a row's unit.
  std::string unit_of(Meaning meaning) const {
    const std::string& column = table_.columns.at(meaning).unit;
    const std::string own = figure_of(meaning).unit,
                      row = own.empty() && (column.empty() || column == table_.unit) ? row_unit() : "";
    for (const std::string& unit : {own, row, column, figure_of(sized_).unit, table_.unit}) {
      if (!unit.empty()) return unit;
    }
    return {};
  }

  double scale_of(Meaning meaning) const {
    const double millimetres = millimetres_in(unit_of(meaning));
    return millimetres > 0 ? millimetres / millimetres_per(units_) : 1;
  }

  std::optional<double> bound(Meaning meaning) const {
    return has(meaning) ? std::optional(length(meaning)) : std::nullopt;
  }

  double expansion() const {
    const double value = number(Meaning::expansion);
    if (std::abs(value) < 1e-3) return 1e6 * value;
    if (std::abs(value) >= 0.3) return value;
    throw refusal(Meaning::expansion,
                  "may be in mm/m per K. Write it in 10⁻⁶/K, as 11.7 for steel, or in 1/K, as 11.7e-6");
  }

  double capability() const {
    if (number(Meaning::sigmas) >= 1 && number(Meaning::sigmas) <= 12) return number(Meaning::sigmas) / 3;
    throw refusal(Meaning::sigmas,
                  "is not how many standard deviations its ± is. If it is worked out from that, add --column " +
                      column_letters(table_.columns.at(Meaning::sigmas).index) + "=ignore");
  }

  // A number format may put a + before every figure, so that counts only in a column that has a − too.
  bool minus_lies_above() const {
    const auto figure = [&](const GridRow& row, Meaning meaning) { return figure_in(table_.cell(row, meaning)); };
    const Cell& own = table_.cell(row_, Meaning::minus);
    if (!own.shows_plus) return own.text.starts_with('+');
    if (std::ranges::any_of(table_.rows,
                            [&](const GridRow& row) { return figure(row, Meaning::minus).value_or(0) < 0; }))
      return true;
    const auto is_no_band = [&](const GridRow& row) {
      return figure(row, Meaning::minus) > 0 && figure(row, Meaning::minus) >= figure(row, Meaning::plus);
    };
    if (std::ranges::any_of(table_.rows, is_no_band)) return false;
    throw refusal(Meaning::minus,
                  "is shown with a +, and so may lie above the nominal or below it. Put a minus before it, or head the "
                  "two columns Upper and Lower");
  }

  // "±0.05" under either side, or one figure that is merged over both.
  std::optional<Deviations> both_sides(Meaning high, Meaning low) const {
    if (has(high) == has(low)) return std::nullopt;
    const Meaning own = has(high) ? high : low;
    const std::string written = figure_of(own).text;
    const bool merged =
        sound(own).width > 1 && table_.columns.at(has(high) ? low : high).index == table_.columns.at(own).index + 1;
    if (!merged && !written.starts_with("±") && !written.starts_with("+/-")) return std::nullopt;
    const FixedTolerance found = written_in(own, written, 0);
    if (!found.iso_class.empty()) throw refusal(own, "is a class. Put it in a column \"tolerance\"");
    return found.deviations;
  }

  // The limits of a size that subtracts may be written with its sign, and in either order, as MMC and LMC are.
  Deviations between_limits(double size) const {
    using enum Meaning;
    const bool backwards = size != 0 && length(max) <= 0 && length(min) <= 0;
    const bool either_order =
        direction_word(table_.cell(row_, direction).text) == -1 || Words(table_.columns.at(max).heading).has("mmc");
    const auto [low, high] = std::minmax({std::abs(length(min)), std::abs(length(max))});
    const double own = std::abs(size);
    return backwards || (either_order && length(max) > 0 && length(min) > 0)
               ? Deviations{low - own, high - own}
               : Deviations{length(min) - own, length(max) - own};
  }

  // A sensitivity of ½ has already made a radius of a diameter.
  bool is_scaled() const { return std::abs(figure_in(table_.cell(row_, Meaning::sensitivity)).value_or(1)) != 1; }

  // Besides what a study takes, it may be a share of the size, a zone such as ⌀0.2, or that of a basic size.
  FixedTolerance written_in(Meaning meaning, const std::string& written, double size) const {
    if (Words(written).only("basic bsc")) return {};
    const bool share = written.ends_with('%') && size != 0;
    const bool zone = meaning == Meaning::band || (meaning == Meaning::tolerance && figure_of(meaning).diameter &&
                                                   !written.starts_with("±") && !is_scaled());
    FixedTolerance own =
        parse_tolerance(share ? written.substr(0, written.size() - 1) : written, what(meaning), mark(meaning));
    if (zone && (written.starts_with("±") || written.starts_with('+') || own.deviations.middle() != 0))
      throw refusal(meaning, "is not the whole width of a tolerance. Put it in a column \"tolerance\"");
    const double scale = (share ? std::abs(size) / 100 : scale_of(meaning)) / (zone ? 2 : 1);
    own.deviations = {own.deviations.lower * scale, own.deviations.upper * scale};
    return own;
  }

  // The figures beside a class may be rounded.
  void check_class(Meaning meaning, const std::string& iso_class, double size, Deviations figures) const {
    const double scale = millimetres_per(units_);
    const std::optional<Deviations> own = class_deviations(iso_class, size * scale);
    if (!own) return;
    const double shift = std::abs(figures.middle()) < 1e-9 ? own->middle() : 0;  // the size may be the class's middle
    if (std::abs(own->lower - shift - scale * figures.lower) + std::abs(own->upper - shift - scale * figures.upper) >
        own->half_width())
      throw refusal(
          meaning,
          fmt::format("is {} mm and does not agree with the row's {}. Correct it, or give each deviation its sign",
                      deviations_text(*own), deviations_text(figures)));
  }

  // A sheet may give one tolerance in several forms, which must then agree.
  std::optional<FixedTolerance> tolerance(double size) const {
    using enum Meaning;
    const auto side = [&](Meaning meaning) { return has(meaning) ? length(meaning) : 0; };
    std::vector<std::pair<Meaning, Deviations>> forms;
    for (const auto& [high, low] : {std::pair(plus, minus), std::pair(upper, lower)}) {
      if (const std::optional<Deviations> both = both_sides(high, low)) {
        forms.emplace_back(low, *both);
      } else if (has(high) || has(low)) {
        forms.push_back({low, {low == lower || minus_lies_above() ? side(low) : -std::abs(side(low)), side(high)}});
      }
    }
    if (has(max) || has(min)) forms.emplace_back(min, between_limits(size));
    for (const Meaning meaning : {sized_, Meaning::tolerance, band}) {
      const std::string written = !has(meaning)       ? ""
                                  : meaning == sized_ ? figure_of(meaning).tolerance
                                                      : figure_of(meaning).text;
      if (written.empty()) continue;
      FixedTolerance own = written_in(meaning, written, size);
      if (!own.iso_class.empty() && forms.empty()) return own;
      if (!own.iso_class.empty()) check_class(meaning, own.iso_class, std::abs(size), forms[0].second);
      const bool is_width = !forms.empty() && forms[0].first == min && figure_in(table_.cell(row_, meaning)) &&
                            std::abs(own.deviations.half_width() - 2 * forms[0].second.half_width()) < 1e-9;
      const double middle =
          forms.empty() || own.deviations.middle() != 0 ? 0 : forms[0].second.middle();  // "equal bilateral"
      if (own.iso_class.empty() && !is_width)
        forms.push_back({meaning, {own.deviations.lower + middle, own.deviations.upper + middle}});
    }
    if (forms.empty()) return std::nullopt;
    const Deviations first = forms[0].second;
    if (first.lower > first.upper && forms[0].first != Meaning::tolerance)
      throw refusal(forms[0].first, "is above the other side. Swap or correct them");
    for (const auto& [meaning, other] : forms) {
      if (std::abs(other.lower - first.lower) + std::abs(other.upper - first.upper) >
          0.02 * std::abs(first.half_width()) + 1e-9)
        throw refusal(meaning,
                      fmt::format("does not agree with the row's {}. Correct it, or set one aside with --column",
                                  deviations_text(first)));
    }
    return FixedTolerance{{std::round(1e12 * first.lower) / 1e12, std::round(1e12 * first.upper) / 1e12}};
  }

  // A row subtracts if any of its nominal, its direction and its sensitivity is negative, however many are.
  void direct(SheetTerm& term, double size) const {
    bool subtracts = size < 0;
    for (const Meaning meaning : {Meaning::direction, Meaning::sensitivity}) {
      const std::optional<double> word = direction_word(table_.cell(row_, meaning).text);
      if ((!has(meaning) && !word) || text(meaning) == "±") continue;
      const double value = word ? *word : number(meaning);
      term.sensitivity *= std::abs(value);
      term.directed = true;
      subtracts = subtracts || value < 0;
    }
    const bool either_way = size == 0 && term.limits().middle() == 0;
    term.needs_direction = !either_way;
    term.directed =
        term.directed || size < 0 || plain_signs(text(sized_)).starts_with('+') || table_.has(Meaning::adding);
    if (subtracts) term.sensitivity = -term.sensitivity;
  }

  const SheetTable& table_;
  const GridRow& row_;
  Units units_;
  Meaning sized_;
};

}  // namespace

Meaning size_column(const SheetTable& table, const GridRow& row) {
  using enum Meaning;
  for (const Meaning meaning : {nominal, adding, subtracting, max}) {
    const Cell& cell = table.cell(row, meaning);
    if (!is_blank(cell) && !(meaning == adding && figure_in(cell) == 0 && !is_blank(table.cell(row, subtracting))))
      return meaning;
  }
  return table.has(nominal) ? nominal : table.has(adding) ? adding : max;
}

bool has_direction(const SheetTable& table, const GridRow& row) {
  return std::ranges::any_of(std::array{Meaning::direction, Meaning::sensitivity}, [&](Meaning meaning) {
    const Cell& cell = table.cell(row, meaning);
    return direction_word(cell.text) || (!is_blank(cell) && cell.text != "±");
  });
}

SheetTerm term_of(const SheetTable& table, const GridRow& row, Units units) {
  return RowReader(table, row, units).term();
}

std::optional<SheetTerm> toleranced_term(const SheetTable& table, const GridRow& row, Units units) {
  try {
    SheetTerm term = term_of(table, row, units);
    return term.limits().half_width() > 0 ? std::optional(std::move(term)) : std::nullopt;
  } catch (const Error&) {
    return std::nullopt;
  }
}

Error lacking(const SheetTable& table, const GridRow& row, Meaning meaning) {
  return table.origin(row, meaning)
      .error({}, fmt::format("this row has no {}. Fill it in, or remove the row.", name_in(meaning_names, meaning)));
}

}  // namespace tolsmith
