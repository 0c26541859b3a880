#include "chain/picks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "tolsmith/core/lists.hpp"
#include "tolsmith/core/text.hpp"
#include "tolsmith/geometry/shapes.hpp"

namespace tolsmith::inline chains {
namespace {

struct NearFace {
  double distance = 0;
  FeatureRef feature;
};

// The features that come within `reach` of the point, nearest first.
std::vector<NearFace> features_near(const Model& model, const std::vector<std::size_t>& instances, const Vec3& point,
                                    double reach, bool analytic_only) {
  std::vector<NearFace> found;
  for (const std::size_t index : instances) {
    const Instance& instance = model.assembly().instances[index];
    const Part& part = model.assembly().parts[instance.part];
    const Vec3 local = instance.pose.inverse().point(point);
    if (!part.box.grown(reach).holds(local)) continue;
    for (std::size_t number = 0; number < part.faces.size(); ++number) {
      const Face& face = part.faces[number];
      const bool analytic = face.surface.kind != SurfaceKind::other;
      if (!face.box.grown(reach).holds(local) || (analytic_only && !analytic)) continue;
      const double distance =
          analytic ? distance_to_face(face, local) : model.shapes().distance({instance.part, number, {}}, local);
      if (distance <= reach) found.push_back({distance, {index, face.feature}});
    }
  }
  std::ranges::stable_sort(found, [](const auto& a, const auto& b) { return a.distance < b.distance; });
  return found;
}

[[noreturn]] void refuse_pick(const Pick& pick, const char* code, const std::string& why) {
  throw Error(Fault::input, code, why).at(pick.where);
}

void need_analytic(const Assembly& assembly, const Wording& say, const Pick& pick, FeatureRef feature) {
  if (PlacedFeature(assembly, feature).surface.kind != SurfaceKind::other) return;
  refuse_pick(pick, "unsupported-surface",
              fmt::format("{} is a torus or a free-form surface, which has no size to tolerance. Pick a plane, "
                          "cylinder, sphere or cone.",
                          say.feature(feature)));
}

}  // namespace

std::vector<std::size_t> Picker::instances(const Pick& pick) const {
  if (!pick.part.empty()) return find_instances(assembly_, pick.part, pick.where);
  std::vector<std::size_t> all(assembly_.instances.size());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

void Picker::refuse_miss(const Pick& pick) const {
  std::string nearest;
  for (int power = 0; power < 7 && nearest.empty(); ++power) {
    const std::vector<NearFace> near = features_near(model_, instances(pick), *pick.at, std::pow(10, power), true);
    if (near.empty()) continue;
    const PlacedFeature feature(assembly_, near[0].feature);
    const Vec3 below = feature.surface.project(*pick.at);
    nearest =
        fmt::format(" The nearest is {}, {} away; {} is on it.", say_.feature(near[0].feature),
                    say_.length(near[0].distance), say_.point(covers(feature, below) ? below : point_on(feature)));
  }
  const bool inch = request_.study_unit != 1;
  if (!features_near(model_, instances(pick), (inch ? 1 / 25.4 : 25.4) * *pick.at, 0.03, true).empty()) {
    nearest += fmt::format(" Read as {}, the point is on a face; see `units`.", inch ? "millimetres" : "inches");
  }
  refuse_pick(pick, "face-not-found",
              fmt::format("no face{} lies at {}.{} Give a point on the face, in the assembly's coordinates and the "
                          "study's unit.",
                          pick.part.empty() ? "" : " of " + toml_string(pick.part), say_.point(*pick.at), nearest));
}

std::vector<FeatureRef> Picker::features_at(const Pick& pick) const {
  // As near as a point typed to two decimals in mm, or three in inches, can be.
  const double reach = std::max(0.01, 0.001 * request_.study_unit);
  const std::vector<NearFace> near = features_near(model_, instances(pick), *pick.at, reach, false);
  if (near.empty()) refuse_miss(pick);
  std::vector<FeatureRef> features;
  for (const NearFace& face : near) {
    const bool as_near = pick.contact || face.distance <= near[0].distance + request_.contact_tolerance;
    if (as_near) add_once(features, face.feature);
  }
  std::sort(features.begin(), features.end());
  return features;
}

Picked Picker::numbered(const Pick& pick) const {
  const std::vector<std::size_t> named = instances(pick);
  if (named.size() > 1) {
    refuse_pick(pick, "face-ambiguous",
                fmt::format("{} is placed {} times. Name one of them, such as part = {}, or pick the face with `at`.",
                            pick.part.empty() ? "a part" : toml_string(pick.part), named.size(),
                            toml_string(say_.name(named[0]))));
  }
  const Part& part = assembly_.part_of(named[0]);
  if (*pick.face < 1 || *pick.face > part.faces.size()) {
    refuse_pick(pick, "face-not-found",
                fmt::format("{} has no face {}. Give a number from 1 to {}, or pick the face with `at`.",
                            toml_string(part.name), *pick.face, part.faces.size()));
  }
  const FeatureRef feature{named[0], part.faces[*pick.face - 1].feature};
  need_analytic(assembly_, say_, pick, feature);
  return {feature, point_on(PlacedFeature(assembly_, feature))};
}

Picked Picker::face(const Pick& pick) const {
  if (!pick.at && !pick.face) {
    refuse_pick(pick, "bad-study", "no face is named. Give `at`, or `part` and `face`.");
  }
  if (!pick.at) return numbered(pick);
  std::vector<FeatureRef> features = features_at(pick);
  if (pick.face) {
    std::erase_if(features, [&](FeatureRef ref) {
      return !contains(PlacedFeature(assembly_, ref).feature->faces, *pick.face - 1);
    });
  }
  if (features.empty()) {
    refuse_pick(pick, "face-not-found",
                fmt::format("the point {} is not on face {}. Keep `at` or `face`, whichever is right.",
                            say_.point(*pick.at), *pick.face));
  }
  if (features.size() > 1) {
    const auto names = mapped(features, [&](FeatureRef feature) { return say_.feature(feature); });
    const bool one_part = features.front().instance == features.back().instance;
    refuse_pick(pick, "face-ambiguous",
                fmt::format("the point {} lies on {}. {}", say_.point(*pick.at), listed(names),
                            one_part ? "Move it away from the edge, to the middle of the face that you mean."
                                     : fmt::format("Add part = {} or part = {} to say which you mean.",
                                                   toml_string(say_.name(features.front().instance)),
                                                   toml_string(say_.name(features.back().instance)))));
  }
  need_analytic(assembly_, say_, pick, features[0]);
  return {features[0], PlacedFeature(assembly_, features[0]).surface.project(*pick.at)};
}

std::size_t Picker::contact(const Pick& pick, const std::vector<Contact>& contacts) const {
  if (!pick.at) {
    refuse_pick(pick, "bad-study", "`contact = true` needs `at`, the point where the faces touch.");
  }
  const std::vector<FeatureRef> features = features_at(pick);
  const auto here = [&](FeatureRef ref) { return std::binary_search(features.begin(), features.end(), ref); };
  std::vector<std::size_t> found;
  std::vector<std::string> names;
  for (std::size_t index = 0; index < contacts.size(); ++index) {
    const Contact& each = contacts[index];
    if (each.kind == ContactKind::held) continue;
    // With `part` given, or a gap for a joint to close, only one of the two features is at the point.
    const double reach = 0.03 + (each.closes && each.kind != ContactKind::coaxial ? std::abs(each.gap) : 0);
    const auto near = [&](FeatureRef ref) {
      const PlacedFeature other(assembly_, ref);
      return here(ref) ||
             (std::abs(other.surface.height(*pick.at)) < reach && covers(other, other.surface.project(*pick.at)));
    };
    if (!(here(each.a) && near(each.b)) && !(here(each.b) && near(each.a))) continue;
    found.push_back(index);
    names.push_back(say_.contact(each));
  }
  if (found.size() == 1) return found[0];
  if (found.empty()) {
    refuse_pick(pick, "face-not-found",
                fmt::format("the point {} is on {}, but no other part touches it there. Give the point of contact, "
                            "or declare the contact with a [[joint]].",
                            say_.point(*pick.at), say_.feature(features[0])));
  }
  refuse_pick(pick, "face-ambiguous",
              fmt::format("several contacts meet at {}: {}. Move the point along the one that you mean.",
                          say_.point(*pick.at), listed(names)));
}

}  // namespace tolsmith::inline chains
