#include "session.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "background.hpp"
#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/study/cost_file.hpp"

namespace tolsmith::draw {
namespace {

namespace fs = std::filesystem;

Study study_at(const fs::path& input) {
  Study study = read_study(input);
  if (study.model.empty()) {
    throw Error(Fault::input, "bad-study",
                fmt::format("{} names no model, so there is nothing to view. `tolsmith allocate` gives its tolerances.",
                            input.string()));
  }
  study.source = fs::absolute(study.source);  // DRAW has `cd`
  return study;
}

// Entries that name a dimension by its id alone are an error once no chain has it.
std::vector<Warning> drop_strays(Study& study, const Stackups& stackups) {
  std::vector<Warning> dropped;
  std::erase_if(study.dimensions, [&](const StudyDimension& entry) {
    const auto named = [&](const StackupDimension& dimension) { return dimension.id == entry.name; };
    if (entry.nominal || entry.from || std::ranges::any_of(stackups.dimensions, named)) return false;
    dropped.push_back({"dropped-dimension", fmt::format("No chain has {} any more, so its settings were dropped.",
                                                        toml_string(entry.name))});
    return true;
  });
  return dropped;
}

}  // namespace

// A model's own study is read after the model, which is still to be seen if that study is damaged.
Session::Session(const fs::path& input, Units units, bool scanned)
    : input_(fs::absolute(input)),
      job_(is_step_path(input) ? Study{.model = input_, .units = units} : study_at(input), {},
           {.reading = {.progress = [](double fraction) {
              report_work({"Reading", fraction});
            }}}) {
  report_work({"Finding the chains"});
  try {
    is_step_path(input) ? start_from_model(scanned) : allocate();
  } catch (const Error& error) {
    fault_ = error;
  }
  roles_ = roles_in(study(), model().assembly());
}

void Session::start_from_model(bool scanned) {
  if (std::optional<Study> carried = carried_study(model())) {
    job_.change(std::move(*carried));
    review_model();
  } else if (scanned && !scan().ranked.empty()) {
    job_.adopt_scan(false);
    allocate();
  } else if (!read_pmi(model()).items.empty()) {
    review_model();
  }
}

std::vector<Warning> Session::warnings() const {
  std::vector<Warning> all = allocation_ ? allocation_->warnings : review_ ? review_->warnings : model().warnings();
  if (fault_) all = fault_->after(all).warnings();
  all.insert(all.begin(), dropped_.begin(), dropped_.end());
  return all;
}

std::vector<Fix> Session::fixes() const {
  std::vector<Fix> all = fault_ ? fault_->fixes() : std::vector<Fix>();
  for (const Warning& warning : warnings()) {
    for (const Fix& fix : warning.fixes) add_once(all, fix);
  }
  return all;
}

std::size_t Session::rival_count(const std::string& requirement) const {
  const std::optional<Result>& result = review_ ? review_->today : allocation_;
  if (!result) return 0;
  const auto found = std::ranges::find(result->requirements, requirement, &RequirementResult::name);
  return found == result->requirements.end() || found->kind == RequirementKind::pattern ? 0 : found->rivals.size();
}

void Session::forget_outcome() {
  allocation_.reset();
  review_.reset();
  fault_.reset();
  dropped_.clear();
}

void Session::run_pipeline(bool chains_changed) {
  const Stackups& stackups = job_.measure();
  try {
    allocation_ = job_.allocate();
  } catch (const Error& error) {
    Study kept = study();
    if (chains_changed && error.fault() == Fault::input) dropped_ = drop_strays(kept, stackups);
    if (dropped_.empty()) throw;
    job_.change(std::move(kept), true);
    allocation_ = job_.allocate();
  }
}

void Session::edit(Study study, Edit reach) {
  check_study(study);
  Session next = *this;
  next.forget_outcome();
  next.job_.change(std::move(study), reach == Edit::values);
  next.unsaved_ = true;
  try {
    if (!next.study().requirements.empty()) next.run_pipeline(reach != Edit::values);
  } catch (const Error& error) {
    const bool as_before = fault_ && std::string_view(fault_->what()) == error.what();
    if (error.fault() != Fault::requirement && reach != Edit::removal && !as_before) throw;
    next.fault_ = error;
  }
  if (reach != Edit::values) next.roles_ = roles_in(next.study(), model().assembly());
  *this = std::move(next);
}

void Session::allocate() {
  if (study().requirements.empty()) {
    throw Error(Fault::input, "bad-study",
                "There is no requirement to allocate for. Select two faces and add one, or take one from a scan.");
  }
  forget_outcome();
  try {
    run_pipeline(false);
  } catch (const Error& error) {
    fault_ = error;
  }
}

void Session::review_model() {
  forget_outcome();
  try {
    review_ = job_.review();
  } catch (const Error& error) {
    fault_ = error;
  }
}

const Proposal& Session::scan(std::optional<double> max_gap) {
  if (max_gap) *max_gap *= millimetres_per(study().units);
  return job_.scan(max_gap);
}

void Session::save_study(const fs::path& path) {
  const fs::path folder = fs::absolute(path).parent_path();
  Study saved = study();
  saved.model = path_in_study(study().locate(study().model), folder);
  std::vector<fs::path> kept = model().paths();
  std::vector<OutputFile> files;
  if (!study().cost_model_text.empty()) {  // it came inside an annotated model
    saved.cost_model = path.stem().string() + "-costs.toml";
    files.push_back({saved.cost_model, study().cost_model_text});
    if (!fs::exists(path)) kept.push_back(folder / saved.cost_model);
  } else if (!study().cost_model.empty()) {
    kept.push_back(study().locate(study().cost_model));
    saved.cost_model = path_in_study(kept.back(), folder);
  }
  files.push_back({path.filename().string(), to_toml(saved)});
  write_outputs(folder, files, kept);
  unsaved_ = false;
}

std::string Session::export_to(const fs::path& folder) const {
  if (!allocation_ && !review_) throw Error(Fault::input, "usage", "There is no result to export. Allocate first.");
  const Written written = allocation_ ? job_.write(*allocation_, folder) : job_.write(*review_, folder);
  std::string text = fmt::format("Wrote {} in {}.", listed(written.names), folder.string());
  for (const Warning& warning : written.warnings) text += ' ' + warning.message;
  return text;
}

Study additions_of(const Fix& fix) { return parse_study("model = \"any\"\n" + fix.text, "the fix"); }

std::vector<std::string> material_names(const Study& study) {
  const CostModel model = !study.cost_model_text.empty() ? parse_cost_model(study.cost_model_text, study.cost_model)
                          : !study.cost_model.empty()    ? read_cost_model(study.locate(study.cost_model))
                                                         : CostModel();
  return mapped(model.materials, &Material::name);
}

std::vector<Finding> findings_of(const Proposal& proposal) {
  std::vector<Finding> findings;
  for (std::size_t i = 0; i < proposal.ranked.size(); ++i)
    findings.emplace_back(&proposal.scan.ranked[i], &proposal.ranked[i].requirement);
  for (std::size_t i = 0; i < proposal.undetermined.size(); ++i)
    findings.emplace_back(&proposal.scan.undetermined[i], &proposal.undetermined[i].requirement);
  return findings;
}

Result by_method(Result result, std::size_t method) {
  const MethodResult& chosen = result.methods.at(method);
  const std::vector<double> variables = mapped(chosen.dimensions, &ComparedTolerance::tolerance);
  std::vector<double> tolerances = variables;
  for (std::size_t j = 0; j < result.requirements.size(); ++j) {
    RequirementResult& requirement = result.requirements[j];
    const Budget& budget = result.problem.budgets[j];
    requirement.stack_up = stack_up(budget, variables);
    for (const TermSum& sum : budget.sums) {  // a play, and then what each of its free diameters adds to it
      double& play = tolerances[sum.terms.front().variable] = 0;
      for (const auto& [variable, factor] : sum.terms) play += factor * variables[variable];
    }
    // A share goes with S·T in a worst-case stack, and with its square in a statistical one.
    double total = 0;
    for (Link& link : requirement.chain) {
      link.share = std::pow(std::abs(link.sensitivity) * tolerances[link.dimension],
                            requirement.stack == Stack::worst_case ? 1 : 2);
      total += link.share;
    }
    for (Link& link : requirement.chain) link.share = total > 0 ? link.share / total : 0;
  }
  for (std::size_t i = 0; i < result.dimensions.size(); ++i) {
    DimensionResult& dimension = result.dimensions[i];
    if (dimension.fixed && !dimension.is_play()) continue;
    dimension.suggested = tolerances[i];
    dimension.deviations = {-dimension.suggested, dimension.suggested};
    dimension.suggested_cost = chosen.dimensions[i].cost;
  }
  result.suggested_cost = chosen.cost;
  return result;
}

}  // namespace tolsmith::draw
