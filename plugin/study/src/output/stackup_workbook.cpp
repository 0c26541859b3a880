// stackup.xlsx: the parts' lists hold the tolerances, and every other figure is a formula on those.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "output/book.hpp"
#include "sheet/stackup_layout.hpp"
#include "tolsmith/present/phrases.hpp"
#include "tolsmith/study/render.hpp"

namespace tolsmith::stackup_book {
namespace {

constexpr std::size_t most_sheets = 200;
constexpr std::string_view unsound = "CHECK THE INPUT";  // a cell is empty, or holds what it should not

class BookWriter {
 public:
  explicit BookWriter(const Result& result)
      : result_(result),
        summary_(book_.add_sheet(summary_name)),
        parts_(book_.add_sheet(parts_name)),
        rows_(result.dimensions.size()) {}

  std::string run() {
    const std::size_t last = write_parts();
    write_summary(last);
    for (std::size_t j = 0; j < std::min(result_.requirements.size(), most_sheets); ++j) write_requirement(j);
    write_assumptions();
    return book_.bytes();
  }

 private:
  std::string setting(Summary place) const { return summary_.outside(at(place), 1); }
  std::string listed_at(std::size_t dimension, Listed column) const {
    return parts_.outside(rows_[dimension], at(column));
  }

  // Returns the last row.
  std::size_t write_parts() {
    parts_.headings(0, {"Dimension",    "Part",
                        "Label",        "Unit",
                        "Nominal",      "Tolerance ±",
                        "Off centre",   "Lower",
                        "Upper",        "Cpk",
                        "Distribution", "σ",
                        "Cost, min",    "Cost at ±1",
                        "Source",       "Assumed",
                        "Area, cm²",    "Feature",
                        "Material",     "Play of hole",
                        "and pin",      "Growth of the clearance"});
    parts_.widths({48, 20, 28, 6, 12});
    std::vector<std::size_t> order(rows_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t i) { return result_.dimensions[i].part; });
    std::size_t row = 0;
    for (std::size_t k = 0; k < order.size(); ++k) {
      const std::string& part = result_.dimensions[order[k]].part;
      if (k == 0 || part != result_.dimensions[order[k - 1]].part)
        parts_.text(row += 2, 0, part.empty() ? "No part named" : part, Ink::bold);
      rows_[order[k]] = ++row;
    }
    for (const std::size_t index : order) write_dimension(index);
    for (const ResultFit& fit : result_.fits) write_play(fit);
    return row;
  }

  void write_dimension(std::size_t index) {
    const DimensionResult& own = result_.dimensions[index];
    const std::size_t row = rows_[index];
    const auto cell = [&](Listed column) { return BookSheet::cell(row, at(column)); };
    const auto text = [&](Listed column, std::string_view words) { parts_.text(row, at(column), words); };
    const auto input = [&](Listed column, double value) { parts_.number(row, at(column), value, Ink::input); };
    const std::string half = fmt::format("({}-{})/2", cell(Listed::upper), cell(Listed::lower));
    text(Listed::id, own.id);
    text(Listed::part, own.part);
    text(Listed::label, own.label + (own.is_zone()           ? " (frame value)"
                                     : own.iso_class.empty() ? ""
                                                             : ", " + own.iso_class));
    text(Listed::unit, own.unit);
    input(Listed::nominal, own.nominal);
    input(Listed::tolerance, own.source == ToleranceSource::none ? NAN : own.suggested);
    input(Listed::offset, own.deviations.middle());
    parts_.formula(row, at(Listed::lower), cell(Listed::offset) + "-" + cell(Listed::tolerance), own.deviations.lower);
    parts_.formula(row, at(Listed::upper), cell(Listed::offset) + "+" + cell(Listed::tolerance), own.deviations.upper);
    input(Listed::cpk, own.cpk);
    parts_.text(row, at(Listed::distribution), name_in(distribution_names, own.distribution), Ink::input);
    parts_.formula(row, at(Listed::sigma),
                   fmt::format(R"({0}/IF({1}="uniform",SQRT(3),IF({1}="triangular",SQRT(6),3*{2})))", half,
                               cell(Listed::distribution), cell(Listed::cpk)),
                   Scatter{0, own.suggested, 0, own.distribution, false, own.cpk}.sigma());
    if (own.suggested_cost > 0) {
      parts_.number(row, at(Listed::unit_cost), own.suggested_cost * std::pow(own.suggested, result_.cost_model.k));
      parts_.formula(row, at(Listed::cost),
                     fmt::format("{}/({})^{}", cell(Listed::unit_cost), half, setting(Summary::cost_exponent)),
                     own.suggested_cost);
    }
    text(Listed::source, name_in(tolerance_source_names, own.source));
    if (own.assumed && own.source != ToleranceSource::allocated && own.source != ToleranceSource::suggestion)
      parts_.text(row, at(Listed::assumed), assumed_mark, Ink::input);
    if (own.area > 0 && !own.area_assumed) parts_.number(row, at(Listed::area), own.area);
    if (own.feature && own.is_size()) text(Listed::feature, name_in(feature_class_names, *own.feature));
    if (!own.fixed) text(Listed::material, own.material.name);
  }

  void write_play(const ResultFit& fit) {
    const std::size_t row = rows_[fit.play];
    parts_.text(row, at(Listed::hole), result_.dimensions[fit.hole].id);
    parts_.text(row, at(Listed::pin), result_.dimensions[fit.pin].id);
    parts_.number(row, at(Listed::growth), fit.growth, Ink::input);
    parts_.formula(row, at(Listed::tolerance),
                   fmt::format("MAX(0,({}+{}+{}-{}-{})/2)", listed_at(fit.play, Listed::growth),
                               listed_at(fit.hole, Listed::nominal), listed_at(fit.hole, Listed::upper),
                               listed_at(fit.pin, Listed::nominal), listed_at(fit.pin, Listed::lower)),
                   result_.dimensions[fit.play].suggested);
  }

  void write_summary(std::size_t last_row) {
    const auto line = [&](Summary place) {
      summary_.text(at(place), 0, summary_labels[at(place)], Ink::bold);
      return at(place);
    };
    summary_.widths({48, 14});
    summary_.text(line(Summary::title), 1, "Change the yellow cells of any sheet. All the other figures follow.");
    summary_.number(line(Summary::format_number), 1, format);
    summary_.text(line(Summary::units), 1, name_in(units_names, result_.units));
    summary_.number(line(Summary::inflation), 1, result_.inflation, Ink::input);
    summary_.number(line(Summary::cost_exponent), 1, result_.cost_model.k);
    summary_.formula(
        line(Summary::cost), 1,
        fmt::format("SUM({}:{})", parts_.outside(1, at(Listed::cost)), BookSheet::cell(last_row, at(Listed::cost))),
        result_.suggested_cost);
    if (!result_.warnings.empty())
      summary_.text(line(Summary::warnings), 1,
                    fmt::format("{}, on the sheet {}", result_.warnings.size(), assumptions_name));
    if (result_.requirements.size() > most_sheets)
      summary_.text(line(Summary::left_out), 1,
                    fmt::format("This workbook has only the first {} of {} requirements.", most_sheets,
                                result_.requirements.size()));
    summary_.headings(at(Summary::heading), {"Requirement", "Mean", "Allowed ±", "Stack ±", "Verdict", "Limits"});
  }

  void write_assumptions() {
    const BookSheet sheet = book_.add_sheet(assumptions_name);
    sheet.widths({24, 120});
    sheet.text(0, 0, "Of the run that wrote this workbook; they do not follow your changes.", Ink::bold);
    std::size_t row = 1;
    const auto add = [&](std::string_view kind, std::string_view words) {
      sheet.text(++row, 0, kind);
      sheet.text(row, 1, words, Ink::wrapped);
    };
    for (const Warning& warning : result_.warnings) add("Warning: " + warning.code, warning.message);
    std::vector<std::string> assumptions = result_.assumptions;
    for (const RequirementResult& requirement : result_.requirements) {
      for (const std::string& each : requirement.assumptions) add_once(assumptions, each);
    }
    for (const std::string& each : assumptions) add("Assumption", each);
  }

  // Its rivals follow it on its sheet, and it passes only if they do.
  void write_requirement(std::size_t index) {
    const RequirementResult& main = result_.requirements[index];
    const BookSheet sheet = book_.add_sheet(fmt::format("{} {}", index + 1, main.name));
    sheet.widths({48, 14});
    std::size_t end = write_block(sheet, 0, main, main.name, main);
    for (std::size_t i = 0; i < main.rivals.size(); ++i)
      end = write_block(
          sheet, end + 2, main.rivals[i],
          fmt::format("{}, rival {}: {}", main.name, i + 1, path_text(main.rivals[i].route->instance_names)), main);
    const std::size_t row = at(Summary::heading) + 1 + index;
    summary_.text(row, 0, main.name);
    summary_.formula(row, 1, sheet.outside(at(Block::mean), 1), main.mean);
    summary_.formula(row, 2, sheet.outside(at(Block::allowed), 1), main.tolerance);
    summary_.formula(row, 3, sheet.outside(at(Block::stack_up), 1), main.stack_up);
    const std::string verdicts = sheet.outside(at(Block::verdict), 1) + ":" + BookSheet::cell(end, 1);
    bool complete = is_complete(main);
    for (const RequirementResult& rival : main.rivals) complete = complete && is_complete(rival);
    summary_.formula(row, 4,
                     fmt::format(R"(IF(COUNTIF({0},"FAIL")>0,"FAIL",IF(COUNTIF({0},"{2}")>0,"{2}",{1})))", verdicts,
                                 sheet.outside(at(Block::verdict), 1), unsound),
                     !complete  ? std::string(unsound)
                     : main.met ? verdict_of(main)
                                : "FAIL");
    if (!main.assumed) return;
    sheet.text(at(Block::name), assumed_column, assumed_mark, Ink::input);
    summary_.formula(
        row, 5, fmt::format(R"(IF({}="","given","{}"))", sheet.outside(at(Block::name), assumed_column), assumed_mark),
        std::string(assumed_mark));
  }

  bool is_complete(const RequirementResult& own) const {
    return std::ranges::none_of(own.chain, [&](const Link& link) {
      return result_.dimensions[link.dimension].source == ToleranceSource::none;
    });
  }

  std::string verdict_of(const RequirementResult& own) const {
    if (!is_complete(own)) return std::string(unsound);
    return std::isinf(own.tolerance) ? "no limits" : own.stack_up <= own.tolerance * (1 + 1e-9) ? "PASS" : "FAIL";
  }

  // Returns the row after its last term. `constant` loses what the terms add to the mean.
  std::size_t write_terms(const BookSheet& sheet, std::size_t first, const RequirementResult& own,
                          double& constant) const {
    const auto block = [&](Block place) { return BookSheet::cell(first + at(place), 1); };
    std::size_t row = first + at(Block::heading);
    sheet.headings(row++, {term_heading, "Sensitivity", "Nominal", "Tolerance ±", "Off centre", "Worst case", "Square",
                           "Variance", "Share", "Faults"});
    for (std::size_t i = 0; i < own.inputs.size(); ++i) {
      if (!own.input_dimensions[i]) continue;
      const std::size_t index = *own.input_dimensions[i];
      const DimensionResult& dimension = result_.dimensions[index];
      const Scatter& input = own.inputs[i];
      const auto cell = [&](Term column) { return BookSheet::cell(row, at(column)); };
      const auto put = [&](Term column, const std::string& formula, double value) {
        sheet.formula(row, at(column), formula, value);
      };
      const std::string lower = listed_at(index, Listed::lower), upper = listed_at(index, Listed::upper),
                        shape = listed_at(index, Listed::distribution);
      const double worst = std::abs(input.sensitivity) * input.tolerance,
                   square = std::pow(worst * input.weight(false), 2);
      sheet.text(row, at(Term::id), dimension.id);
      sheet.number(row, at(Term::sensitivity), input.sensitivity, Ink::input);
      put(Term::nominal, listed_at(index, Listed::nominal), dimension.nominal);
      put(Term::tolerance, fmt::format("({}-{})/2", upper, lower), input.tolerance);
      put(Term::offset, fmt::format("({}+{})/2", upper, lower), dimension.deviations.middle());
      put(Term::worst_case, fmt::format("ABS({})*{}", cell(Term::sensitivity), cell(Term::tolerance)), worst);
      put(Term::square,
          fmt::format(R"(({}/IF({}="normal",{},1))^2)", cell(Term::worst_case), shape, listed_at(index, Listed::cpk)),
          square);
      put(Term::variance, fmt::format(R"({0}/IF({1}="uniform",3,IF({1}="triangular",6,9)))", cell(Term::square), shape),
          std::pow(input.sensitivity * input.sigma(), 2));
      const double share =
          own.stack == Stack::worst_case ? worst / own.analysis.worst_case : square / std::pow(own.analysis.rss, 2);
      sheet.formula(row, at(Term::share),
                    fmt::format(R"(IF({0}=0,0,IF({1}="worst-case",{2}/{0},{3}/{4}^2)))", block(Block::worst_case),
                                block(Block::stack), cell(Term::worst_case), cell(Term::square), block(Block::rss)),
                    own.analysis.worst_case > 0 ? share : 0, Ink::share);
      put(Term::faults,
          fmt::format(
              R"(IF(AND(COUNT({0},{1},{2}:{3})=6,IFERROR({4}>=0,FALSE),OR({5}="normal",{5}="uniform",{5}="triangular")),0,1))",
              listed_at(index, Listed::nominal), listed_at(index, Listed::tolerance), cell(Term::sensitivity),
              cell(Term::offset), cell(Term::tolerance), shape),
          dimension.source == ToleranceSource::none ? 1 : 0);
      constant -= input.sensitivity * (dimension.nominal + dimension.deviations.middle());
      ++row;
    }
    return row;
  }

  std::size_t write_block(const BookSheet& sheet, std::size_t first, const RequirementResult& own,
                          const std::string& name, const RequirementResult& main) const {
    double constant = own.mean;
    const std::size_t end = write_terms(sheet, first, own, constant);
    const auto line = [&](Block place) {
      sheet.text(first + at(place), 0, block_labels[at(place)], Ink::bold);
      return first + at(place);
    };
    const auto input = [&](Block place, std::optional<double> value) {
      sheet.number(line(place), 1, value.value_or(NAN), Ink::input);
    };
    const Thermal thermal = own.thermal.value_or(Thermal{.limits = own.limits});
    sheet.text(line(Block::name), 1, name, Ink::bold);
    sheet.text(first, unit_column, own.unit);
    sheet.text(line(Block::stack), 1, name_in(stack_names, own.stack), Ink::input);
    input(Block::tolerance, own.about_mean);
    for (const Block side : {Block::min, Block::max}) {
      const std::optional<double> limit = own.about_mean       ? std::nullopt
                                          : side == Block::min ? thermal.limits.min
                                                               : thermal.limits.max;
      const auto of_main = [](Block place) { return BookSheet::cell(at(place), 1); };
      if (&own == &main || own.side == (side == Block::min ? Side::upper : Side::lower)) {
        input(side, limit);
      } else {  // a rival answers for the limits of its requirement
        sheet.formula(
            line(side), 1,
            fmt::format(R"(IF(ISNUMBER({0}),{1}{2}{0},IF(ISNUMBER({3}),{3},"none")))", of_main(Block::tolerance),
                        of_main(Block::mean), side == Block::min ? '-' : '+', of_main(side)),
            limit.value_or(NAN));
      }
    }
    input(Block::target_cpk, own.target_cpk);
    input(Block::constant, std::round(1e11 * constant) / 1e11);
    input(Block::least_shift, thermal.shifts.lower);
    input(Block::greatest_shift, thermal.shifts.upper);
    write_results(sheet, first, end, own);
    return end;
  }

  void write_results(const BookSheet& sheet, std::size_t first, std::size_t end, const RequirementResult& own) const {
    const auto cell = [&](Block place) { return BookSheet::cell(first + at(place), 1); };
    const auto range = [&](Term column) {
      return BookSheet::cell(first + at(Block::heading) + 1, at(column)) + ":" + BookSheet::cell(end, at(column));
    };
    const auto put = [&](Block place, std::string_view words, const std::string& formula, const auto& value) {
      sheet.text(first + at(place), 0, words, Ink::bold);
      sheet.formula(first + at(place), 1, formula, value);
    };
    const std::string mean = cell(Block::mean), shifts = cell(Block::least_shift) + ":" + cell(Block::greatest_shift),
                      sigma = cell(Block::sigma);
    const auto room = [&](Block limit, std::string_view sign, std::string_view extreme) {
      return fmt::format("IF(ISNUMBER({0}),{0},IF(ISNUMBER({1}),{2}({1}-{3}),1E+99))-({2}{4}({5}))",
                         cell(Block::tolerance), cell(limit), sign, mean, extreme, shifts);
    };
    const std::string below = room(Block::min, "-", "MIN"), above = room(Block::max, "", "MAX"),
                      allowed = cell(Block::allowed);
    const std::string open = fmt::format("COUNT({}:{})=0", cell(Block::tolerance), cell(Block::max)),
                      slack = allowed + "*(1+1E-9)";
    const std::string worst = cell(Block::worst_case), inflated = setting(Summary::inflation) + "*" + cell(Block::rss);
    put(Block::mean, "Mean",
        fmt::format("{0}+SUMPRODUCT({1},{2})+SUMPRODUCT({1},{3})", cell(Block::constant), range(Term::sensitivity),
                    range(Term::nominal), range(Term::offset)),
        own.mean);
    put(Block::allowed, "Allowed ±", fmt::format(R"(IF({},"none",MIN({},{})))", open, below, above), own.tolerance);
    put(Block::worst_case, "Worst case ±", fmt::format("SUM({})", range(Term::worst_case)), own.analysis.worst_case);
    put(Block::rss, "Root sum of squares ±", fmt::format("SQRT(SUM({}))", range(Term::square)), own.analysis.rss);
    put(Block::sigma, "σ", fmt::format("SQRT(SUM({}))", range(Term::variance)), own.analysis.sigma);
    put(Block::stack_up, "Stack ±",
        fmt::format(
            R"(IF({0}="worst-case",{1},IF(ISNUMBER({2}),3*{2}*{3},IF({4},{5},IF(AND({5}>{6},{1}<={6},SUMPRODUCT(--({7}>{8}^2*(1+1E-9)))=0),{1},{5})))))",
            cell(Block::stack), worst, cell(Block::target_cpk), sigma, open, inflated, slack, range(Term::square),
            range(Term::worst_case)),
        own.stack_up);
    put(Block::cpk, "Cpk", fmt::format(R"(IF(OR({0},{1}=0),"none",{2}/(3*{1})))", open, sigma, allowed),
        own.analysis.cpk);
    put(Block::rejects, "Rejects, ppm",
        fmt::format(R"(IF({0}=0,"none",1E6*(NORMSDIST(-MIN(40,({1})/{0}))+NORMSDIST(-MIN(40,({2})/{0})))))", sigma,
                    below, above),
        own.analysis.sigma > 0 ? 1e6 * analyse(own.inputs, own.mean, own.limits).reject_rate : NAN);
    const std::string typed = cell(Block::tolerance) + ":" + cell(Block::greatest_shift);
    const std::string sound = fmt::format(
        R"(AND(SUM({0})=0,COUNT({1})+COUNTIF({1},"none")=COUNTA({1}),OR({2}="statistical",{2}="worst-case")))",
        range(Term::faults), typed, cell(Block::stack));
    put(Block::verdict, "Verdict",
        fmt::format(R"(IFERROR(IF({0},IF({1},"no limits",IF({2}<={3},"PASS","FAIL")),"{4}"),"{4}"))", sound, open,
                    cell(Block::stack_up), slack, unsound),
        verdict_of(own));
  }

  const Result& result_;
  Book book_;
  BookSheet summary_, parts_;
  std::vector<std::size_t> rows_;  // of each dimension, in the parts' lists
};

}  // namespace
}  // namespace tolsmith::stackup_book

namespace tolsmith {

std::string to_workbook(const Result& result) { return stackup_book::BookWriter(result).run(); }

}  // namespace tolsmith
