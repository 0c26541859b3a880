#include "sheet/stack_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/present/figures.hpp"

namespace tolsmith {
namespace {

bool has_word(std::string_view name, std::initializer_list<std::string_view> words) {
  std::string text = " " + lower_case(name) + " ";
  std::ranges::replace_if(
      text, [](char c) { return std::string_view(":()=-_/.,").find(c) != std::string_view::npos; }, ' ');
  return std::ranges::any_of(
      words, [&](std::string_view word) { return text.find(fmt::format(" {} ", word)) != std::string::npos; });
}

bool names_a_sum(std::string_view name) {
  return has_word(name, {"total", "totals", "subtotal", "sum", "summe", "result", "resultant", "ergebnis"});
}
bool names_a_gap(std::string_view name) {
  return has_word(name, {"gap", "clearance", "play", "endplay", "float", "stack", "stackup", "closing", "spalt",
                         "spiel", "schließmaß"});
}
bool names_a_figure(std::string_view name) {
  return has_word(
      name, {"worst", "wc", "rss", "statistical", "lsl", "usl", "cpk", "requirement", "spec", "yield", "ppm", "sigma"});
}

// Such a row is neither costed nor changed, unless a column says otherwise.
bool names_a_bought_part(std::string_view name) {
  return has_word(name, {"bearing", "bearings", "circlip", "retaining ring", "snap ring", "o ring", "gasket", "seal",
                         "washer", "washers", "lager"}) &&
         !has_word(name, {"seat", "bore", "housing", "spacer", "shoulder", "cap", "cover", "groove", "pocket", "recess",
                          "journal", "carrier", "to"});
}

// The cost model's name for a grade such as "Al 6061-T6", or else the text as it is.
std::string material_family(const std::string& text) {
  if (CostModel().find_material(text) != nullptr) return text;
  if (has_word(text, {"aluminium", "aluminum", "al", "alu", "6061", "6082", "7075"}) &&
      !has_word(text, {"bronze", "oxide", "nitride"}))
    return "aluminium";
  if (has_word(text, {"304", "304l", "316", "316l", "303", "ss304", "ss316"})) return "stainless steel";
  if (has_word(text, {"brass", "messing"})) return "brass";
  if (has_word(text, {"titanium", "ti"})) return "titanium";
  const std::string word = plain_word(text);
  return word == "steel" || word == "mildsteel" || word == "carbonsteel" || word == "stahl"
             ? std::string(default_material)
             : text;
}

// One row, in the study's units.
struct SheetTerm {
  StudyDimension dimension;
  double sensitivity = 1;
  std::size_t quantity = 1;
  bool directed = false;  // its direction is written

  Deviations limits() const {
    if (!dimension.settings.tolerance) return {};
    const FixedTolerance& own = *dimension.settings.tolerance;
    return own.iso_class.empty() ? own.deviations
                                 : class_deviations(own.iso_class, *dimension.nominal).value_or(Deviations());
  }
};

class RowReader {
 public:
  RowReader(const SheetTable& table, const GridRow& row, Units units) : table_(table), row_(row), units_(units) {}

  bool has(Meaning meaning) const {
    const Cell& own = table_.cell(row_, meaning);
    return own.error || (!own.text.empty() && (meaning == Meaning::direction ||
                                               (plain_signs(own.text) != "-" && plain_word(own.text) != "n/a")));
  }
  std::string text(Meaning meaning) const { return has(meaning) ? sound(meaning).text : ""; }

  SheetTerm term() const {
    SheetTerm found{
        {.name = text(Meaning::name), .part = text(Meaning::part), .origin = table_.origin(row_, Meaning::nominal)}};
    StudyDimension& dimension = found.dimension;
    if (dimension.name.empty())
      dimension.name = dimension.part.empty() ? fmt::format("row {}", row_.line) : dimension.part;
    if (!has(Meaning::nominal) && !has(Meaning::max))
      throw lacking(table_.has(Meaning::nominal) ? Meaning::nominal : Meaning::max);
    const double size =
        has(Meaning::nominal) ? length(Meaning::nominal) : (length(Meaning::max) + length(Meaning::min)) / 2;
    dimension.nominal = std::abs(size);
    dimension.settings = {material_family(text(Meaning::material)), tolerance(std::abs(size)),
                          bound(Meaning::min_tolerance), bound(Meaning::max_tolerance),
                          keyword<Distribution>(Meaning::distribution, distribution_names)};
    if (has(Meaning::cpk) || has(Meaning::sigmas))
      dimension.settings.cpk = has(Meaning::cpk) ? number(Meaning::cpk) : capability();
    if (has(Meaning::expansion))
      dimension.settings.expansion =
          number(Meaning::expansion) * (std::abs(number(Meaning::expansion)) < 1e-3 ? 1e6 : 1);
    if (has(Meaning::area))
      dimension.area = number(Meaning::area) / (table_.columns.at(Meaning::area).unit == "mm²" ? 100 : 1);
    dimension.feature = keyword<FeatureClass>(Meaning::feature, feature_class_names);
    if (unit_of(has(Meaning::nominal) ? Meaning::nominal : Meaning::max) == "deg")
      dimension.leg = 100 / millimetres_per(units_);
    const bool bought =
        !table_.has(Meaning::fixed) && dimension.settings.tolerance && names_a_bought_part(dimension.name);
    if (is_on(Meaning::fixed).value_or(bought)) dimension.settings.release = false;
    direct(found, size);
    const double count = has(Meaning::quantity) ? number(Meaning::quantity) : 1;
    if (count < 0 || count > 1000 || count != std::floor(count))
      throw refusal(Meaning::quantity, "must be a whole number up to 1000. Put any other factor under sensitivity");
    found.quantity = is_on(Meaning::include).value_or(true) ? static_cast<std::size_t>(count) : 0;
    return found;
  }

  Error lacking(Meaning meaning) const {
    return table_.origin(row_, meaning)
        .error({}, fmt::format("this row has no {}. Fill it in, or remove the row.", name_in(meaning_names, meaning)));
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

  double number(Meaning meaning) const {
    if (!has(meaning)) throw lacking(meaning);
    return parse_number(split_unit(sound(meaning)).first, what(meaning), mark(meaning));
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
    if (has(Meaning::unit) && sheet_unit(text(Meaning::unit)).empty())
      throw refusal(Meaning::unit, "is no unit. Write mm, in, µm or deg");
    const std::string& column = table_.columns.at(meaning).unit;
    const std::string row = column.empty() || column == table_.unit ? sheet_unit(text(Meaning::unit)) : "";
    for (const std::string& unit :
         {split_unit(sound(meaning)).second, row, column, split_unit(sound(Meaning::nominal)).second, table_.unit}) {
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

  double capability() const {
    if (number(Meaning::sigmas) >= 1 && number(Meaning::sigmas) <= 12) return number(Meaning::sigmas) / 3;
    throw refusal(Meaning::sigmas,
                  "is not how many standard deviations its ± is. If it is worked out from that, add --column " +
                      column_letters(table_.columns.at(Meaning::sigmas).index) + "=ignore");
  }

  // A sheet may give one tolerance in several forms, which must then agree.
  std::optional<FixedTolerance> tolerance(double size) const {
    using enum Meaning;
    const auto side = [&](Meaning meaning) { return has(meaning) ? length(meaning) : 0; };
    std::vector<std::pair<Meaning, Deviations>> forms;
    if (has(plus) || has(minus))
      forms.push_back({minus, {text(minus).starts_with('+') ? side(minus) : -std::abs(side(minus)), side(plus)}});
    if (has(upper) || has(lower)) forms.push_back({lower, {side(lower), side(upper)}});
    if (has(max) || has(min)) {
      const bool backwards = length(max) <= 0 && length(min) < 0;
      const auto [low, high] = std::minmax({std::abs(length(min)), std::abs(length(max))});
      forms.push_back(
          {min, backwards ? Deviations{low - size, high - size} : Deviations{length(min) - size, length(max) - size}});
    }
    if (has(Meaning::tolerance)) {
      FixedTolerance own = parse_tolerance(split_unit(sound(Meaning::tolerance)).first, what(Meaning::tolerance),
                                           mark(Meaning::tolerance));
      if (!own.iso_class.empty() && forms.empty()) return own;
      own.deviations = {own.deviations.lower * scale_of(Meaning::tolerance),
                        own.deviations.upper * scale_of(Meaning::tolerance)};
      const double middle =
          forms.empty() || own.deviations.middle() != 0 ? 0 : forms[0].second.middle();  // "equal bilateral"
      if (own.iso_class.empty())
        forms.push_back({Meaning::tolerance, {own.deviations.lower + middle, own.deviations.upper + middle}});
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
      if (!has(meaning) && !word) continue;
      const double value = word ? *word : number(meaning);
      term.sensitivity *= std::abs(value);
      term.directed = true;
      subtracts = subtracts || value < 0;
    }
    const std::string nominal = plain_signs(text(Meaning::nominal));
    term.directed = term.directed || size < 0 || nominal.starts_with('+');
    if (subtracts) term.sensitivity = -term.sensitivity;
  }

  const SheetTable& table_;
  const GridRow& row_;
  Units units_;
};

class StackBuilder {
 public:
  StackBuilder(const SheetTable& table, const TableOptions& options)
      : table_(table),
        options_(options),
        study_{.units = units_of(table, options), .origin = {table.grid->file}, .warnings = table.warnings} {
    study_.from_table = true;
    study_.notes = {table.reading};
  }

  Study run(Requirement requirement) {
    for (const GridRow& row : table_.rows) read(row);
    if (terms_.empty()) throw Origin{table_.grid->file}.error({}, "there are no rows under the header. Add some.");
    if (is_closing(terms_.back(), std::span(terms_).first(terms_.size() - 1), true)) {
      set_aside(terms_.back().dimension.name, "the result of the rows above it");
      terms_.pop_back();
    }
    if (!options_.all_add && terms_.size() > 1 && std::ranges::none_of(terms_, &SheetTerm::directed)) {
      throw terms_[0].dimension.origin.error(
          {},
          "no row says whether it adds or subtracts. Add a column \"direction\" with + and -, or put a minus "
          "before the nominals that subtract. If they all add, give --all-add.");
    }
    const auto is_length = [](const SheetTerm& term) { return !term.dimension.leg && std::abs(term.sensitivity) == 1; };
    if (requirement.unit.empty() && std::ranges::all_of(terms_, is_length))
      requirement.unit = name_in(units_names, study_.units);
    for (SheetTerm& term : terms_) enter(std::move(term), requirement);
    std::vector<std::string> bought;
    for (const StudyDimension& row : study_.dimensions) {
      if (row.settings.release == false && !table_.has(Meaning::fixed)) bought.push_back(row.name);
    }
    if (!bought.empty())
      study_.notes.push_back(fmt::format(
          "Taken as bought by name, and so neither costed nor changed: {}. A column \"fixed\" says otherwise.",
          some_of(bought)));
    if (!skipped_.empty()) study_.notes.push_back("Not in the stack: " + some_of(skipped_) + ".");
    if (study_.units != options_.units)
      study_.notes.emplace_back("The sheet is in inches, and so are the limits and the results.");
    study_.requirements.push_back(std::move(requirement));
    return std::move(study_);
  }

 private:
  static Units units_of(const SheetTable& table, const TableOptions& options) {
    bool inches = table.unit == "inch" || (table.has(Meaning::max) && table.columns.at(Meaning::max).unit == "inch"),
         others = false;
    for (const GridRow& row : table.rows) {
      const std::string unit =
          sheet_unit(table.cell(row, Meaning::unit).text) + split_unit(table.cell(row, Meaning::nominal)).second;
      inches = inches || unit == "inch";
      others = others || unit == "mm";
    }
    return inches && !others && !options.units_given ? Units::inch : options.units;
  }

  void set_aside(const std::string& name, std::string_view what) {
    skipped_.push_back(fmt::format("\"{}\" ({})", name, what));
  }

  // Whether the row only repeats the sum of those before it: by its name, or as the last row by its tolerance too.
  static bool is_closing(const SheetTerm& row, std::span<const SheetTerm> before, bool last) {
    double sum = 0, shift = 0, worst = 0, squares = 0;
    for (const SheetTerm& term : before) {
      const double count = static_cast<double>(term.quantity), reach = term.sensitivity * term.limits().half_width();
      sum += count * term.sensitivity * *term.dimension.nominal;
      shift += count * term.sensitivity * term.limits().middle();
      worst += count * std::abs(reach);
      squares += count * reach * reach;
    }
    const double size = *row.dimension.nominal, half = row.limits().half_width();
    const auto is = [](double a, double b, double slack) {
      return std::abs(a - std::abs(b)) <= slack * std::abs(b) + 1e-9;
    };
    if (before.size() < 2 || !(is(size, sum, 2e-3) || is(size, sum + shift, 2e-3))) return false;
    const bool stacked = worst > 0 && (is(half, worst, 0.01) || is(half, std::sqrt(squares), 0.01));
    return names_a_sum(row.dimension.name) || (last && stacked) ||
           (names_a_gap(row.dimension.name) && (stacked || (last && size > 0)));
  }

  void read(const GridRow& row) {
    const RowReader reader(table_, row, study_.units);
    const auto is_text = [](const Cell& cell) { return !cell.text.empty() && !is_figure(cell); };
    const auto label = std::ranges::find_if(row.cells, is_text);
    const std::string name = !table_.cell(row, Meaning::name).text.empty() ? table_.cell(row, Meaning::name).text
                             : label == row.cells.end()                    ? ""
                                                                           : label->text;
    const bool by_column = table_.has(Meaning::direction) || table_.has(Meaning::sensitivity);
    const bool directed = reader.has(Meaning::direction) || reader.has(Meaning::sensitivity) ||
                          table_.cell(row, Meaning::sensitivity).text == "-";
    const auto is_sized = [&](Meaning meaning) {
      return is_figure(table_.cell(row, meaning)) || table_.cell(row, meaning).error;
    };
    const bool figures = std::ranges::any_of(
        std::array{Meaning::nominal, Meaning::tolerance, Meaning::plus, Meaning::upper, Meaning::max}, is_sized);
    const bool header = heading_meaning(table_.cell(row, Meaning::nominal).text).meaning.has_value();
    if (row[0].text.starts_with('#') && row.cells.size() == 1) return;
    if (!figures && (header || !(directed && (reader.has(Meaning::nominal) || !name.empty()) && !closed_))) {
      if (reader.has(Meaning::nominal) && reader.has(Meaning::tolerance) && !header && !closed_)
        reader.term();  // it names the bad cell
      return;
    }
    const bool footer = names_a_sum(name) || names_a_figure(name);
    if (!directed &&
        (footer || closed_ || (by_column && names_a_gap(name) && !is_figure(table_.cell(row, Meaning::nominal))))) {
      const bool total = names_a_sum(name) && !closed_ && !has_word(name, {"subtotal"});
      if (total) closed_ = is_total(reader, name, by_column);
      if (!total || closed_)
        return set_aside(name.empty() ? fmt::format("row {}", row.line) : name, "a total or a note");
    }
    SheetTerm term = reader.term();
    if (is_closing(term, terms_, by_column && !directed) || (names_a_sum(name) && is_closing(term, terms_, true))) {
      closed_ = !has_word(name, {"subtotal"});
      return set_aside(term.dimension.name, "the result of the rows above it");
    }
    if (by_column && !term.directed)
      throw reader.lacking(table_.has(Meaning::direction) ? Meaning::direction : Meaning::sensitivity);
    if (term.quantity == 0) return set_aside(term.dimension.name, "switched off");
    terms_.push_back(std::move(term));
  }

  // A "total length" that is not the sum may be a size like any other, if it needs no direction.
  bool is_total(const RowReader& reader, const std::string& name, bool by_column) {
    const bool sized = reader.has(Meaning::nominal) && is_figure({reader.text(Meaning::nominal)});
    const bool agrees =
        !sized || is_closing({{.name = name, .nominal = std::abs(reader.length(Meaning::nominal))}}, terms_, true);
    if (agrees || (!by_column && has_word(name, {"length", "height", "width", "thickness", "depth"}))) return agrees;
    study_.warnings.push_back(
        {"total-disagrees", fmt::format("{}: \"{}\" is {}, which is not the sum of the rows as they are read. Check "
                                        "their directions and quantities.",
                                        table_.grid->file, name, reader.text(Meaning::nominal))});
    return true;
  }

  // Rows that are alike in all but their direction are uses of one dimension.
  void enter(SheetTerm term, Requirement& requirement) {
    StudyDimension& own = term.dimension;
    const std::string stem = own.name;
    auto known = entered_.find(own.name);
    for (int serial = 2; known != entered_.end() && known->second != to_toml(own); known = entered_.find(own.name))
      own.name = fmt::format("{} #{}", stem, serial++);
    if (known == entered_.end()) {
      entered_[own.name] = to_toml(own);
      requirement.sensitivities[own.name] = term.sensitivity;
      --term.quantity;
      study_.dimensions.push_back(own);
    }
    if (term.quantity > 0) extend(requirement.further_uses[own.name], std::vector(term.quantity, term.sensitivity));
  }

  const SheetTable& table_;
  const TableOptions& options_;
  Study study_;
  std::vector<SheetTerm> terms_;
  std::map<std::string, std::string> entered_;
  std::vector<std::string> skipped_;
  bool closed_ = false;  // a total has been passed, so rows with no direction are notes
};

}  // namespace

Study study_of_rows(const SheetTable& table, Requirement requirement, const TableOptions& options) {
  return StackBuilder(table, options).run(std::move(requirement));
}

}  // namespace tolsmith
