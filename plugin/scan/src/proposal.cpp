#include "tolsmith/scan/proposal.hpp"

#include <algorithm>
#include <cmath>

#include "chain_terms.hpp"
#include "tolsmith/core/iso286.hpp"
#include "tolsmith/geometry/usual.hpp"

namespace tolsmith {
namespace {

// The nearest of 1, 1.5, 2, 3 and 5 times a power of ten that is not above `value`, or with `up` not below it.
double round_figure(double value, bool up) {
  const int power = static_cast<int>(std::floor(std::log10(value)));
  double below = 0;
  for (const int tenths : {10, 15, 20, 30, 50, 100}) {
    const double figure = power < 1 ? tenths / std::pow(10, 1 - power) : tenths * std::pow(10, power - 1);
    if (up && figure >= value * (1 - 1e-6)) return figure;
    if (figure <= value * (1 + 1e-6)) below = figure;
  }
  return below;
}

class Proposer {
 public:
  Proposer(const Assembly& assembly, const Scan& scan, double unit) : assembly_(assembly), scan_(scan), unit_(unit) {}

  ProposedRequirement requirement(const ScanFinding& finding) const {
    const Measure& measure = finding.measure;
    if (measure.kind == MeasureKind::pattern) {
      return {{.name = measure.name,
               .kind = RequirementKind::pattern,
               .from = in_study_units(measure.from),
               .to = in_study_units(measure.to),
               .assumed = finding.drawn_to_size}};
    }
    const bool line_to_line = measure.kind == MeasureKind::clearance && std::abs(finding.nominal) < 2e-3;
    const double by_rule = round_figure(rule_tolerance(finding) / unit_, line_to_line),
                 least = 1.5 * fixed_stack(finding) / unit_;
    return {{.name = measure.name,
             .kind = measure.kind == MeasureKind::clearance   ? RequirementKind::clearance
                     : measure.kind == MeasureKind::end_float ? RequirementKind::end_float
                                                              : RequirementKind::distance,
             .from = in_study_units(measure.from),
             .to = in_study_units(measure.to),
             .tolerance = least > by_rule ? round_figure(least, true) : by_rule,
             .assumed = true},
            false,
            least > by_rule};
  }

  StudyPart part(const BoughtPart& bought) const {
    const auto fixed = [&](const Deviations& mm) {
      return FixedTolerance{{rounded(mm.lower / unit_), rounded(mm.upper / unit_)}};
    };
    StudyPart entry{.name = assembly_.parts[bought.part].name, .settings = {.tolerance = fixed(bought.length)}};
    entry.diameter_tolerance = fixed(bought.diameter);
    entry.assumed = true;
    return entry;
  }

 private:
  double rounded(double value) const {
    const double steps = unit_ == 1 ? 1e4 : 1e6;
    return std::round(value * steps) / steps + 0.0;
  }

  Pick in_study_units(Pick pick) const {
    pick.at = Vec3{rounded(pick.at->x / unit_), rounded(pick.at->y / unit_), rounded(pick.at->z / unit_)};
    return pick;
  }

  // In mm. A gap or a step may lose a third of itself. A fit may lose half its clearance, and is never finer than
  // H7/h6. A centre distance gets js8 for gears and js11 for pulleys, and a closed loop 0.1.
  double rule_tolerance(const ScanFinding& finding) const {
    if (finding.kind == FindingKind::gear_centres || finding.kind == FindingKind::pulley_centres) {
      const int grade = finding.kind == FindingKind::gear_centres ? 8 : 11;
      return grade_width(grade, std::min(finding.nominal, 3150.0)).value_or(0.1) / 2;
    }
    if (finding.kind == FindingKind::closed_loop) return 0.1;
    if (finding.measure.kind != MeasureKind::clearance || finding.inputs.empty()) {
      return std::clamp(finding.nominal / 3, 0.01, 0.5);
    }
    const double size = std::min(scan_.dimensions[finding.inputs[0]].nominal, 500.0);
    const double h7_h6 = (grade_width(7, size).value_or(0) + grade_width(6, size).value_or(0)) / 2;
    return std::max({h7_h6, std::min(std::abs(finding.nominal) / 2, 0.2), 0.005});
  }

  Deviations assumed_on(const PartDimension& dimension) const {
    const auto usual = usual_tolerance(assembly_, scan_.roles.parts[dimension.part], dimension);
    return usual ? usual->deviations : Deviations{};
  }

  // What bought parts and play take of the stack, in mm.
  double fixed_stack(const ScanFinding& finding) const {
    double squares = 0;
    for (const auto& [dimension, sensitivity] : terms_of(scan_, finding)) {
      double half_width = std::max(dimension->play, assumed_on(*dimension).half_width());
      for (const ChainFit& fit : finding.fits) {
        if (!fit.play || &scan_.dimensions[*fit.play] != dimension) continue;
        half_width = dimension->play +
                     (assumed_on(scan_.dimensions[fit.hole]).upper - assumed_on(scan_.dimensions[fit.pin]).lower) / 2;
      }
      squares += std::pow(sensitivity * half_width, 2);
    }
    return Study{}.inflation * std::sqrt(squares);
  }

  const Assembly& assembly_;
  const Scan& scan_;
  double unit_;
};

}  // namespace

std::vector<ScannedTerm> terms_of(const Scan& scan, const ScanFinding& finding) {
  std::vector<ScannedTerm> terms;
  for (std::size_t i = 0; i < finding.inputs.size(); ++i) {
    const auto first = std::find(finding.inputs.begin(), finding.inputs.end(), finding.inputs[i]);
    if (first != finding.inputs.begin() + i) continue;
    double sum = 0, squares = 0;
    for (std::size_t k = i; k < finding.inputs.size(); ++k) {
      if (finding.inputs[k] != finding.inputs[i]) continue;
      sum += finding.sensitivities[k];
      squares += std::pow(finding.sensitivities[k], 2);
    }
    const double size = std::round(1e7 * std::sqrt(squares)) / 1e7;  // the contact forces are good to no more
    terms.push_back({&scan.dimensions[finding.inputs[i]], sum < -1e-6 ? -size : size});
  }
  return terms;
}

ScanCounts count_findings(const Scan& scan) {
  ScanCounts counts;
  for (const ScanFinding& finding : scan.ranked) {
    const bool fit = finding.measure.kind == MeasureKind::clearance;
    std::size_t& gaps = finding.ambiguous ? counts.ambiguous : counts.determined;
    (fit                                                                          ? counts.fits
     : finding.kind == FindingKind::gap || finding.kind == FindingKind::end_float ? gaps
                                                                                  : counts.others) += finding.count;
  }
  for (const ScanFinding& finding : scan.undetermined) counts.undetermined += finding.count;
  return counts;
}

Proposal propose_study(const Model& model, const ProposalOptions& options) {
  const double unit = millimetres_per(options.units);
  Proposal proposal{model, options, scan(model, {.max_gap = options.max_gap, .study_unit = unit})};
  const Proposer proposer(model.assembly(), proposal.scan, unit);
  for (const ScanFinding& finding : proposal.scan.ranked) {
    const std::size_t rank = proposal.ranked.size();
    proposal.ranked.push_back(proposer.requirement(finding));
    proposal.ranked.back().selected = rank == 0 || (finding.likely && rank < options.top);
  }
  for (const ScanFinding& finding : proposal.scan.undetermined)
    proposal.undetermined.push_back(proposer.requirement(finding));
  for (const BoughtPart& part : proposal.scan.bought) proposal.bought.push_back(proposer.part(part));
  return proposal;
}

}  // namespace tolsmith
