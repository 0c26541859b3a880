// Every JSON that the program writes. Its keys are kept for good; docs/results.md describes them.
#include <cmath>
#include <nlohmann/json.hpp>

#include "tolsmith/present/palette.hpp"
#include "tolsmith/present/phrases.hpp"
#include "tolsmith/study/render.hpp"
#include "tolsmith/study/review.hpp"

namespace tolsmith {
namespace {

using Json = nlohmann::ordered_json;

std::string dumped(const Json& json) { return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n'; }

// A JSON object, built key by key. Absent values are left out, and so are infinite ones, such as the margin to no
// limit.
class JsonObject {
 public:
  template <class Value>
  JsonObject& set(std::string_view key, Value value) {
    json_.emplace(key, std::move(value));
    return *this;
  }
  template <class Value>
  JsonObject& set(std::string_view key, std::optional<Value> value) {
    return value ? set(key, *value) : *this;
  }
  JsonObject& set(std::string_view key, double value) { return std::isfinite(value) ? set(key, Json(value)) : *this; }
  JsonObject& set(std::string_view key, const Vec3& point) { return set(key, std::vector{point.x, point.y, point.z}); }

  template <class Item, class Convert>
  JsonObject& list(std::string_view key, const std::vector<Item>& items, const Convert& convert) {
    Json array = Json::array();
    for (const Item& item : items) array.push_back(convert(item));
    return set(key, std::move(array));
  }

  Json done() { return std::move(json_); }

 private:
  Json json_ = Json::object();
};

Json fix_json(const Fix& fix) {
  JsonObject json;
  json.set("text", fix.text).set("why", fix.why);
  if (fix.freed.empty()) return json.done();
  return json
      .list("freed", fix.freed,
            [](const NumberedFaces& each) {
              return JsonObject().set("instance", each.instance).set("faces", each.faces).done();
            })
      .done();
}

Json warning_json(const Warning& warning) {
  JsonObject json;
  json.set("code", warning.code).set("message", warning.message);
  if (!warning.reason.empty()) json.set("reason", warning.reason).list("fixes", warning.fixes, fix_json);
  return json.done();
}

Json interval_json(const Interval& interval) {
  return JsonObject().set("value", interval.value).set("low", interval.low).set("high", interval.high).done();
}

Json placement_json(const Placement& placement, double millimetres) {
  JsonObject json;
  json.set("instance", placement.instance_name)
      .set("from_faces", placement.from_faces)
      .set("to_faces", placement.to_faces);
  json.set("start", placement.start).set("end", placement.end).set("count", placement.dimension.count);
  if (placement.dimension.gauge_diameter > 0)
    json.set("gauge_diameter", placement.dimension.gauge_diameter / millimetres);
  return json.done();
}

Json equivalents_json(const DimensionResult& dimension) {
  JsonObject json;
  for (const Geometric kind : {Geometric::location, Geometric::straightness, Geometric::orientation}) {
    const GeometricTolerance split = split_tolerance(kind, dimension.suggested, dimension.geometric_share);
    json.set(name_in(geometric_names, kind), JsonObject().set("size", split.size).set("zone", split.zone).done());
  }
  return json.done();
}

Json palette_json() {
  return {{"fixed", hex_colour(fixed_colour)},
          {"missing", hex_colour(missing_colour)},
          {"requirement", hex_colour(requirement_colour)},
          {"fault", hex_colour(fault_colour)},
          {"cost", {hex_colour(scale_colour(0)), hex_colour(scale_colour(0.5)), hex_colour(scale_colour(1))}}};
}

Json frame_json(const DimensionResult& d, const Callout& frame) {
  JsonObject json;
  const Zone& zone = frame.dimension.zone;
  json.set("kind", name_of(frame.dimension.kind)).set("zone", frame.tolerance / d.millimetres).set("round", zone.round);
  json.set("maximum_material", zone.at_maximum_material).set("projection", zone.projection / d.millimetres);
  if (!d.is_zone()) json.set("size", callouts_of(d)[0].tolerance / d.millimetres);
  return json.set("datums", d.datums).set("text", frame_text(d)).done();
}

Json dimension_json(const DimensionResult& d, double top) {
  JsonObject json;
  json.set("id", d.id).set("part", d.part).set("kind", d.kind).set("description", d.description).set("unit", d.unit);
  json.set("nominal", d.nominal).set("area", d.area).set("fixed", d.fixed).set("assumed", d.assumed);
  json.set("label", d.label).set("tolerance", d.tolerance).set("suggested", d.suggested);
  json.set("lower", d.is_zone() ? 0 : d.deviations.lower).set("upper", d.deviations.upper);
  if (d.is_zone()) json.set("zone", d.suggested);
  if (const std::optional<Callout> frame = frame_of(d)) json.set("frame", frame_json(d, *frame));
  json.set("cost", d.cost).set("suggested_cost", d.suggested_cost);
  json.set("distribution", name_in(distribution_names, d.distribution));
  json.set("min_tolerance", d.min_tolerance).set("max_tolerance", d.max_tolerance);
  json.set("source", name_in(tolerance_source_names, d.source));
  json.set("cpk", d.cpk).set("expansion", d.expansion).set("area_assumed", d.area_assumed);
  if (!d.drawn.empty()) json.set("drawn", d.drawn);
  if (!d.basis.empty()) json.set("basis", d.basis);
  if (d.grade) json.set("grade", "IT" + std::to_string(*d.grade));
  if (!d.iso_class.empty()) json.set("class", d.iso_class);
  if (d.feature && !d.is_play()) json.set("feature", name_in(feature_class_names, *d.feature));
  if (!d.fixed) {
    json.set("material", d.material.name)
        .set("material_factor", d.material.factor)
        .set("material_estimated", d.material.estimate);
  }
  if (d.geometric) json.set("geometric", name_in(geometric_names, *d.geometric));
  if ((!d.fixed || d.geometric) && !d.is_angle() && !d.is_zone()) json.set("equivalents", equivalents_json(d));
  if (d.placement) json.set("placement", placement_json(*d.placement, d.millimetres));
  JsonObject shown;
  shown.set("nominal", nominal_of(d)).set("tolerance", tolerance_of(d)).set("callout", callout_of(d));
  return json.set("shown", shown.set("cost", cost_of(d)).set("colour", hex_colour(colour_of(d, top))).done()).done();
}

Json analysis_json(const RequirementResult& requirement) {
  const Analysis& analysis = requirement.analysis;
  JsonObject json;
  json.set("stack_up", requirement.stack_up).set("worst_case", analysis.worst_case).set("rss", analysis.rss);
  json.set("sigma", analysis.sigma)
      .set("cp", analysis.cp)
      .set("cpk", analysis.cpk)
      .set("reject_rate", analysis.reject_rate);
  return json.set("linearity_error", requirement.linearity_error).done();
}

Json simulation_json(const Simulation& run) {
  JsonObject json;
  json.set("samples", run.samples).set("seed", run.seed).set("undefined", run.undefined);
  json.set("below", run.below).set("above", run.above).set("reject_rate", interval_json(run.reject_rate));
  if (run.statistics) {
    json.set("mean", interval_json(run.statistics->mean)).set("sigma", interval_json(run.statistics->sigma));
    json.set("least", run.statistics->least).set("most", run.statistics->most);
  }
  const Histogram& bins = run.histogram;
  return json
      .set("histogram", JsonObject().set("low", bins.low).set("high", bins.high).set("counts", bins.counts).done())
      .done();
}

Json estimate_json(const SavingEstimate& estimate) {
  const auto saving = [](const Saving& s) {
    return JsonObject().set("range", s.range).set("exact", s.exact).set("low", s.low).set("high", s.high).done();
  };
  JsonObject json;
  json.set("base", estimate.base).set("by_factor", saving(estimate.by_factor));
  return json.set("by_sensitivity", saving(estimate.by_sensitivity)).done();
}

void set_chain(JsonObject& json, const RequirementResult& r, const Result& result) {
  json.list("chain", r.chain, [&](const Link& link) {
    JsonObject entry;
    entry.set("dimension", result.dimensions[link.dimension].id).set("sensitivity", link.sensitivity);
    entry.set("error", link.error).set("uses", link.uses).set("share", link.share);
    return entry.set("shown", Json{{"sensitivity", sensitivity_of(link, result)}, {"share", share_of(link, result)}})
        .done();
  });
}

Json thermal_json(const RequirementResult& r) {
  const Thermal& thermal = *r.thermal;
  const auto end = [&](double temperature, double shift) {
    JsonObject json;
    json.set("temperature", temperature).set("shift", shift).set("mean", r.mean + shift);
    return json.set("margin", thermal.limits.margin(r.mean + shift) - r.stack_up).done();
  };
  JsonObject json;
  json.set("cold", end(thermal.range.min, thermal.cold_shift)).set("hot", end(thermal.range.max, thermal.hot_shift));
  return json.set("min_at_20", r.limits.min).set("max_at_20", r.limits.max).done();
}

Json rival_json(const RequirementResult& rival, const Result& result) {
  JsonObject json;
  json.set("side", name_in(side_names, rival.side)).set("near", rival.miss > 0).set("miss", rival.miss);
  json.set("nominal", rival.nominal).set("mean", rival.mean).set("tolerance", rival.tolerance).set("met", rival.met);
  set_chain(json, rival, result);
  json.set("analysis", analysis_json(rival));
  if (rival.thermal) json.set("temperature", thermal_json(rival));
  return json.set("instances", rival.route->instance_names).set("contacts", rival.route->contacts).done();
}

Json seating_json(const SeatedRun& seated) {
  JsonObject json;
  json.set("parts", seated.parts)
      .set("samples", seated.run.samples)
      .set("reject_rate", interval_json(seated.run.reject_rate));
  json.list("supports", seated.supports, [&](const Support& support) {
    JsonObject entry;
    entry.set("instances", support.instance_names).set("toleranced", support.chain.has_value());
    if (support.chain.value_or(0) > 0) entry.set("rival", *support.chain - 1);
    return entry.set("share", static_cast<double>(support.samples) / static_cast<double>(seated.run.samples))
        .set("rejects", support.rejects)
        .done();
  });
  return json.done();
}

Json requirement_json(const RequirementResult& r, const Result& result) {
  JsonObject json;
  json.set("name", r.name).set("kind", name_in(requirement_kind_names, r.kind)).set("unit", r.unit);
  json.set("stack", name_in(stack_names, r.stack))
      .set("assumed", r.assumed)
      .set("nominal", r.nominal)
      .set("mean", r.mean);
  const Limits& limits = r.stated_limits();
  json.set("tolerance", r.tolerance).set("min", limits.min).set("max", limits.max).set("cpk", r.target_cpk);
  if (r.thermal) json.set("temperature", thermal_json(r));
  set_chain(json, r, result);
  json.set("analysis", analysis_json(r));
  JsonObject price;
  price.set("saving", r.loosening.saving).set("exact", r.loosening.exact).set("marginal", r.price);
  json.set("shadow_price", price.set("money", result.money(r.loosening.saving)).done());
  if (r.estimate) json.set("estimate", estimate_json(*r.estimate));
  if (r.simulation) json.set("simulation", simulation_json(*r.simulation));
  if (r.route) {
    json.set("from", r.route->from).set("to", r.route->to);
    json.set("instances", r.route->instance_names).set("contacts", r.route->contacts);
    json.list("stops", r.route->stops, [](const auto& stop) {
      return JsonObject().set("instances", stop.second).set("contacts", stop.first.contacts).done();
    });
  }
  json.list("rivals", r.rivals, [&](const RequirementResult& rival) { return rival_json(rival, result); });
  if (r.seating) json.set("seating", seating_json(*r.seating));
  json.set("shown", Json{{"limits", limits_of(r)}, {"stack", stack_of(r)}});
  return json.set("assumptions", r.assumptions).done();
}

Json method_json(const MethodResult& method, const Result& result) {
  Json dimensions = Json::array();
  for (std::size_t i = 0; i < method.dimensions.size(); ++i) {
    const ComparedTolerance& entry = method.dimensions[i];
    if (result.dimensions[i].fixed) continue;
    JsonObject json;
    json.set("dimension", result.dimensions[i].id).set("tolerance", entry.tolerance).set("cost", entry.cost);
    dimensions.push_back(json.set("g", entry.factor).set("m", entry.ratio).set("penalty", entry.penalty).done());
  }
  JsonObject json;
  json.set("cost", method.cost).set("penalty", method.penalty).set("penalty_fraction", method.fraction);
  json.set("money", result.money(method.cost)).set("penalty_money", result.money(method.penalty));
  return json.set("dimensions", std::move(dimensions)).done();
}

Json settings_json(const Result& result) {
  JsonObject json;
  json.set("inflation", result.inflation).set("shop_rate", result.shop_rate).set("volume", result.volume);
  return json.set("k", result.cost_model.k).set("beta", result.cost_model.beta).done();
}

Json result_json(const Result& result) {
  JsonObject json, methods, suggested;
  json.set("format", 1).set("study", result.study).set("model", result.model);
  json.set("units", name_in(units_names, result.units)).set("verdict", result.verdict);
  json.list("dimensions", result.dimensions,
            [top = top_cost(result)](const auto& d) { return dimension_json(d, top); });
  json.list("datums", datums_of(result), [&](const ShownDatum& datum) {
    return JsonObject()
        .set("part", result.dimensions[datum.dimension].part)
        .set("letter", datum.letter)
        .set("faces", datum.faces)
        .done();
  });
  json.set("without_effect", result.without_effect).list("parts", result.parts, [](const PartRole& part) {
    JsonObject entry;
    return entry.set("name", part.name)
        .set("role", name_in(role_names, part.role))
        .set("evidence", part.evidence)
        .set("assumed", part.assumed)
        .done();
  });
  json.list("requirements", result.requirements,
            [&](const RequirementResult& r) { return requirement_json(r, result); });
  json.list("indirect", result.indirect, [](const IndirectDimension& entry) {
    return JsonObject().set("direct", entry.direct).set("via", entry.via).set("saving", entry.saving).done();
  });
  for (const MethodResult& method : result.methods) methods.set(method.name, method_json(method, result));
  json.set("methods", methods.done()).set("duality_gap", result.duality_gap);
  suggested.set("cost", result.suggested_cost).set("money", result.money(result.suggested_cost));
  suggested.set("standard_grades", result.grades.has_value());
  if (result.grades) suggested.set("bound", result.grades->bound).set("complete", result.grades->complete);
  json.set("suggested", suggested.done()).set("settings", settings_json(result)).set("assumptions", result.assumptions);
  json.set("shown", Json{{"summary", summary_of(result)}}).set("palette", palette_json());
  return json.list("warnings", result.warnings, warning_json).done();
}

// The nominal and the deviations are always there, and null if the file has none. A zone counts as 0 to its width.
Json pmi_json(const PmiItem& item) {
  constexpr std::array<std::string_view, 4> families{"size", "location", "angle", "geometric"};
  const auto or_null = [](std::optional<double> value) { return value ? Json(*value) : Json(); };
  const auto numbers = [](std::vector<std::size_t> faces) {
    for (std::size_t& face : faces) ++face;
    return faces;
  };
  const std::optional<Deviations> range = item.zone ? Deviations{0, *item.zone} : item.deviations;
  JsonObject json;
  json.set("part", item.part_name).set("kind", item.kind).set("nominal", or_null(item.zone ? 0 : item.nominal));
  json.set("lower", range ? Json(range->lower) : Json()).set("upper", range ? Json(range->upper) : Json());
  json.set("family", name_in(families, item.family)).set("text", value_text(item)).set("entity", item.entity);
  json.set("from_faces", numbers(item.from.faces)).set("to_faces", numbers(item.to.faces)).set("zone", item.zone);
  if (!item.iso_class.empty()) json.set("class", item.iso_class);
  json.list("datums", item.datums, [](const PmiDatum& datum) { return datum.label; }).set("modifiers", item.modifiers);
  json.set("basic", item.basic).set("reference", item.reference).set("suggested", item.suggested);
  if (!item.problem.empty()) json.set("problem", item.problem);
  return json.done();
}

Json check_json(const RequirementCheck& check, const Result& today) {
  const auto id = [&](std::size_t dimension) { return today.dimensions[dimension].id; };
  JsonObject json;
  json.set("pass", check.outcome == Outcome::pass).set("outcome", name_in(outcome_names, check.outcome));
  json.set("margin", check.margin).list("untoleranced", check.untoleranced, id).list("culprits", check.culprits, id);
  json.list("repairs", check.repairs, [&](const Repair& repair) {
    JsonObject entry;
    entry.set("text", repair.text).set("cost", repair.cost).list("changes", repair.changes, [&](const Change& change) {
      JsonObject own;
      own.set("dimension", id(change.dimension)).set("nominal", change.nominal);
      return own.set("lower", today.dimensions[change.dimension].is_zone() ? 0 : change.deviations.lower)
          .set("upper", change.deviations.upper)
          .done();
    });
    return entry.done();
  });
  return json.set("doubts", check.doubts).set("finding", check.finding).done();
}

}  // namespace

std::string to_json(const Result& result) { return dumped(result_json(result)); }

std::string to_json(const Review& review) {
  JsonObject head;
  head.set("format", 1).set("model", review.model).set("units", name_in(units_names, review.units));
  head.set("pass", review.passes()).set("verdict", review.verdict);
  Json json = head.set("dimensions", Json::array()).set("requirements", Json::array()).done();
  if (review.today) {
    Json today = result_json(*review.today);
    for (std::size_t j = 0; j < review.checks.size(); ++j) {
      today["requirements"][j].erase("shadow_price");
      today["requirements"][j].update(check_json(review.checks[j], *review.today));
    }
    for (const char* key : {"study", "dimensions", "requirements", "indirect", "settings", "assumptions", "palette",
                            "parts", "datums", "without_effect"})
      json[key] = std::move(today[key]);
    json["cost"] = review.today->suggested_cost;
    if (review.saving) json["saving"] = *review.saving;
    if (review.reallocated) json["reallocated"] = result_json(*review.reallocated);
  }
  JsonObject tail;
  tail.list("pmi", review.pmi.items, pmi_json).list("not_understood", review.pmi.unread, [](const UnreadPmi& unread) {
    return JsonObject().set("type", unread.type).set("count", unread.count).done();
  });
  json.update(tail.list("warnings", review.warnings, warning_json).done());
  return dumped(json);
}

std::string to_json(const Calibration& calibration) {
  constexpr std::array<std::string_view, 4> kinds{"k", "beta", "feature", "material"};
  JsonObject json;
  json.set("format", 1).set("rows", calibration.rows).set("r_squared", calibration.r_squared);
  json.set("typical_error", calibration.typical_error).set("worst_error", calibration.worst_error);
  json.set("worst_line", calibration.worst_line);
  json.list("parameters", calibration.parameters, [&](const FittedParameter& p) {
    JsonObject entry;
    entry.set("kind", name_in(kinds, p.kind)).set("name", p.name).set("value", p.value).set("low", p.low);
    return entry.set("high", p.high).set("reference", p.reference).set("rows", p.rows).done();
  });
  return dumped(json.list("warnings", calibration.warnings, warning_json).done());
}

std::string to_json(const Error& error) {
  Json json = warning_json({error.code(), error.what(), error.fixes(), error.reason()});
  if (!error.where().empty()) json["where"] = error.where();
  if (!error.instances().empty()) json["instances"] = error.instances();
  json.update(JsonObject().list("warnings", error.warnings(), warning_json).done());
  return dumped(JsonObject().set("error", std::move(json)).done());
}

}  // namespace tolsmith
