#include "contact/near_features.hpp"

namespace tolsmith::inline chains {

NearFeatures::NearFeatures(const Assembly& assembly, double reach, const Wanted& wanted)
    : assembly_(assembly), reach_(reach), features_(assembly.parts.size()) {
  const std::vector<Box> boxes = mapped(assembly.instances, [&](const Instance& instance) {
    return assembly.parts[instance.part].box.placed(instance.pose);
  });
  const BoxTree instances(boxes);
  for (std::size_t i = 0; i < boxes.size(); ++i) {
    for (const std::size_t k : instances.meeting(boxes[i].grown(reach))) {
      if (k <= i || !wanted(i, k)) continue;
      pairs_.emplace_back(i, k);
      for (const std::size_t part : {assembly.instances[i].part, assembly.instances[k].part}) {
        if (!features_[part]) features_[part].emplace(mapped(assembly.parts[part].features, &Feature::box));
      }
    }
  }
}

void NearFeatures::visit(const Visit& each) const {
  for (std::size_t i = 0; i < pairs_.size(); ++i) visit_pair(i, each);
}

void NearFeatures::visit_pair(std::size_t index, const Visit& each) const {
  const auto [i, k] = pairs_[index];
  const Instance &first = assembly_.instances[i], &second = assembly_.instances[k];
  const Pose into_second = second.pose.inverse() * first.pose;
  const Box region = assembly_.parts[second.part].box.placed(into_second.inverse()).grown(reach_);
  for (const std::size_t f : features_[first.part]->meeting(region)) {
    const PlacedFeature a(assembly_, {i, f});
    for (const std::size_t g : features_[second.part]->meeting(a.feature->box.placed(into_second).grown(reach_)))
      each(a, PlacedFeature(assembly_, {k, g}));
  }
}

}  // namespace tolsmith::inline chains
