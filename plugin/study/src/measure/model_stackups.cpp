// Between the study's units and the geometry's millimetres.
#include "measure/model_stackups.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <sstream>
#include <utility>

#include "tolsmith/core/lists.hpp"
#include "tolsmith/geometry/drawn.hpp"
#include "tolsmith/present/labels.hpp"

namespace tolsmith {
namespace {

// A response of millimetres, seen in other units.
class ScaledResponse : public Response {
 public:
  ScaledResponse(std::shared_ptr<const Response> inner, std::vector<double> input_scales, double output_scale)
      : inner_(std::move(inner)), input_scales_(std::move(input_scales)), output_scale_(output_scale) {}

  std::size_t size() const override { return inner_->size(); }

  std::optional<double> evaluate(std::span<const double> x) const override {
    const std::optional<double> y = inner_->evaluate(scaled(x));
    return y ? std::optional(*y / output_scale_) : std::nullopt;
  }

  void evaluate_many(std::span<const double> x, std::span<double> y) const override {
    inner_->evaluate_many(scaled(x), y);
    for (double& value : y) value /= output_scale_;
  }

 private:
  // One point, or many with all the values of an input together.
  std::vector<double> scaled(std::span<const double> x) const {
    std::vector<double> millimetres(x.begin(), x.end());
    for (std::size_t i = 0; i < x.size(); ++i) millimetres[i] *= input_scales_[i * size() / x.size()];
    return millimetres;
  }

  std::shared_ptr<const Response> inner_;
  std::vector<double> input_scales_;
  double output_scale_;
};

MeasureRequest request_for(const Study& study, const Model& model) {
  const Assembly& assembly = model.assembly();
  MeasureRequest request{.study_unit = millimetres_per(study.units),
                         .tight_fits = true,
                         .notes = feature_notes(assembly, read_pmi(model))};
  const auto in_mm = [&](Pick pick, const std::string& where) {
    if (pick.at) pick.at = request.study_unit * *pick.at;
    if (pick.where.empty()) pick.where = where;
    return pick;
  };
  if (study.contact_tolerance) request.contact_tolerance = *study.contact_tolerance * request.study_unit;
  for (const Requirement& r : study.requirements) {
    for (const auto& term : r.sensitivities) request.named.push_back(term.first);
    if (!r.on_model()) continue;
    const MeasureKind kind = r.kind == RequirementKind::angle       ? MeasureKind::angle
                             : r.kind == RequirementKind::clearance ? MeasureKind::clearance
                             : r.kind == RequirementKind::end_float ? MeasureKind::end_float
                             : r.kind == RequirementKind::pattern   ? MeasureKind::pattern
                                                                    : MeasureKind::distance;
    const std::string where = r.origin.at();
    request.measures.push_back({r.name, kind, in_mm(*r.from, where), in_mm(*r.to, where), where, r.overhang, r.assumed,
                                study.counts_zones(r)});
    if (r.fastener) request.measures.back().fastener = *r.fastener * request.study_unit;
  }
  for (const Joint& joint : study.joints) {
    request.joints.push_back(
        {joint.kind, in_mm(joint.from, joint.where), in_mm(joint.to, joint.where), joint.where, joint.tolerance});
  }
  for (const StudyDimension& dimension : study.dimensions) {
    request.named.push_back(dimension.name);
    if (!dimension.from) continue;
    const std::string where = dimension.origin.at();
    request.tied.push_back({in_mm(*dimension.from, where), {}, where});
    if (dimension.to) request.tied.back().to = in_mm(*dimension.to, where);
  }
  for (const StudyPart& part : study.parts) {
    if (!part.batch) continue;
    extend(request.batch_parts, find_parts(assembly, part.name, part.origin.at()));
  }
  return request;
}

// A part with a process is made. A name that is not the model's may be that of typed dimensions, which is checked
// later.
std::vector<GivenRole> given_roles(const Study& study, const Assembly& assembly) {
  std::vector<GivenRole> given;
  for (const StudyPart& part : study.parts) {
    if (!part.role && !part.process) continue;
    try {
      find_instances(assembly, part.name, {});
    } catch (const Error&) {
      continue;
    }
    given.push_back({part.name, part.role.value_or(Role::made), part.origin.at("role")});
  }
  return given;
}

// The first instance of the dimension's part in a chain that uses it, or else in the assembly.
std::size_t instance_for(std::size_t dimension, const Measurement& found, const Assembly& assembly) {
  const std::size_t part = found.dimensions[dimension].part;
  for (const Chain& main : found.chains) {
    for (std::size_t i = 0; i <= main.rivals.size(); ++i) {
      const Chain& chain = i == 0 ? main : main.rivals[i - 1];
      if (!contains(chain.inputs, dimension)) continue;
      for (const std::size_t instance : chain.instances) {
        if (assembly.instances[instance].part == part) return instance;
      }
    }
  }
  return std::ranges::find(assembly.instances, part, &Instance::part) - assembly.instances.begin();
}

// A tied dimension goes by the study's name for it, and takes the study's nominal if there is one.
void name_tied_dimensions(const Study& study, const Measurement& found, Stackups& stackups) {
  std::vector<const StudyDimension*> owners(found.dimensions.size());
  auto tied = found.tied.begin();
  for (const StudyDimension& entry : study.dimensions) {
    if (!entry.from) continue;
    const std::size_t index = *tied++;
    if (owners[index] != nullptr) {
      throw entry.origin.error("from", fmt::format("\"{}\" is the same dimension as \"{}\". Keep one of them.",
                                                   entry.name, owners[index]->name));
    }
    owners[index] = &entry;
    StackupDimension& dimension = stackups.dimensions[index];
    dimension.id = dimension.label = entry.name;
    dimension.nominal = entry.nominal.value_or(dimension.nominal);
    dimension.size = dimension.nominal * dimension.millimetres;
  }
}

Route route_of(const Chain& chain, const Assembly& assembly, double scale) {
  const auto names = [&](const std::vector<std::size_t>& instances) {
    return mapped(instances, [&](std::size_t instance) { return assembly.instances[instance].name; });
  };
  return {chain.instances,
          names(chain.instances),
          chain.contacts,
          (1 / scale) * chain.from,
          (1 / scale) * chain.to,
          mapped(chain.stops, [&](const Stop& stop) { return std::pair(stop, names(stop.instances)); })};
}

// Turns chains into stack-ups in the study's units.
struct StackupMaker {
  const Measurement& found;
  const Stackups& stackups;
  Units units;
  bool angle;

  double input_scale(std::size_t input) const {
    return found.dimensions[input].in_degrees ? 1 : millimetres_per(units);
  }
  double output_scale() const { return angle ? 1 : millimetres_per(units); }

  // The contact forces hold for the model as it is drawn, not for a nominal that the study overrides.
  std::vector<double> analytic(const Chain& chain) const {
    std::vector<double> slopes;
    for (const std::size_t input : chain.inputs) {
      if (stackups.dimensions[input].nominal != found.dimensions[input].nominal / millimetres_per(units)) return {};
      slopes.push_back(chain.analytic_sensitivities[slopes.size()] * input_scale(input) / output_scale());
    }
    return slopes;
  }

  Stackup of(const Chain& chain) const {
    const auto scales = mapped(chain.inputs, [&](std::size_t input) { return input_scale(input); });
    Stackup stackup{.response = units == Units::mm
                                    ? chain.response
                                    : std::make_shared<ScaledResponse>(chain.response, scales, output_scale()),
                    .inputs = chain.inputs,
                    .unit = std::string(angle ? name_in(unit_names, Unit::degree) : name_in(units_names, units)),
                    .route = route_of(chain, stackups.model->assembly(), millimetres_per(units)),
                    .assumptions = chain.assumptions,
                    .fits = chain.fits,
                    .side = chain.side,
                    .miss = chain.miss / output_scale(),
                    .fixes = chain.fixes,
                    .neighbourhood = chain.neighbourhood,
                    .zones = chain.zones};
    // There may be a hundred rivals, so they take their slopes from the contact forces.
    for (const Chain& rival : chain.rivals) {
      stackup.rivals.push_back(of(rival));
      for (const double slope : analytic(rival))
        stackup.rivals.back().slopes.push_back({std::round(1e7 * slope) / 1e7});
    }
    return stackup;
  }
};

}  // namespace

Roles roles_in(const Study& study, const Assembly& assembly) {
  return assign_roles(assembly, given_roles(study, assembly));
}

StackupDimension placed_dimension(const PartDimension& dimension, const Assembly& assembly, std::size_t placed,
                                  Units units, const std::vector<PartDimension>& all) {
  const Part& part = assembly.parts[dimension.part];
  const Instance& instance = assembly.instances.at(placed);
  const double scale = millimetres_per(units);
  return {dimension.id,
          part.name,
          std::string(name_of(dimension.kind)),
          dimension.description,
          std::string(dimension.in_degrees ? name_in(unit_names, Unit::degree) : name_in(units_names, units)),
          dimension.nominal / scale,
          dimension.is_zone() ? dimension.zone.extent
          : dimension.usual   ? std::max(dimension.nominal, 1.0)
                              : dimension.nominal,  // a setting may have to be costed

          scale,
          Placement{dimension, numbers_of_faces(part, dimension.from), numbers_of_faces(part, dimension.to), placed,
                    instance.name, (1 / scale) * instance.pose.point(dimension.start),
                    (1 / scale) * instance.pose.point(dimension.end)},
          dimension_label(assembly, dimension, all)};
}

// The part, the kind and the size are the same, and the two lists of faces have a member in common.
bool once_named(const StackupDimension& dimension, std::string_view name) {
  const std::size_t open = dimension.id.rfind(" (face");
  if (!dimension.placement || dimension.is_play() || dimension.is_zone() || open == std::string::npos) return false;
  if (!name.starts_with(std::string_view(dimension.id).substr(0, open + 6))) return false;
  const auto members = [&](std::string_view id) {
    std::set<std::string> found;
    std::istringstream list(std::string(id.substr(open + 6, id.find(')', open) - open - 6)));
    for (std::string member;
         std::getline(list, member, dimension.typed_kind() == DimensionKind::diameter ? '+' : ',');) {
      found.emplace(member.substr(std::min(member.find_first_of("0123456789"), member.size())));
    }
    found.erase("");
    return found;
  };
  const std::set<std::string> now = members(dimension.id), then = members(name);
  return now != then && std::find_first_of(now.begin(), now.end(), then.begin(), then.end()) != now.end();
}

std::vector<std::vector<double>> add_model_stackups(const Study& study, Stackups& stackups) {
  const Assembly& assembly = stackups.model->assembly();
  stackups.warnings = stackups.model->warnings();
  MeasureRequest request = request_for(study, *stackups.model);
  request.roles = stackups.roles = roles_in(study, assembly);
  Measurement found = measure(*stackups.model, request);
  const std::vector<PartDimension> in_chains = found.dimensions;
  extend(found.dimensions, found.outside);
  extend(stackups.warnings, found.warnings);
  for (std::size_t i = 0; i < found.dimensions.size(); ++i) {
    stackups.dimensions.push_back(placed_dimension(found.dimensions[i], assembly, instance_for(i, found, assembly),
                                                   study.units, i < in_chains.size() ? in_chains : found.dimensions));
  }
  name_tied_dimensions(study, found, stackups);

  std::vector<std::vector<double>> analytic(study.requirements.size());
  auto next = found.chains.begin();
  for (std::size_t j = 0; j < study.requirements.size(); ++j) {
    if (!study.requirements[j].on_model()) continue;
    const StackupMaker make{found, stackups, study.units, study.requirements[j].kind == RequirementKind::angle};
    stackups.requirements[j] = make.of(*next);
    analytic[j] = make.analytic(*next++);
  }
  return analytic;
}

}  // namespace tolsmith
