#include "subject.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "tolsmith/present/phrases.hpp"

namespace tolsmith::report {
namespace {

constexpr std::size_t most_detailed = 20;
const Result no_result;

}  // namespace

Subject::Subject(const Result& allocated, const std::optional<Model>& model)
    : Subject(allocated, &allocated, nullptr, model) {}

Subject::Subject(const Review& review, const std::optional<Model>& model)
    : Subject(review.today ? *review.today : no_result, review.reallocated ? &*review.reallocated : nullptr, &review,
              model) {}

Subject::Subject(const Result& result, const Result* allocation, const Review* review,
                 const std::optional<Model>& model)
    : result_(&result),
      allocation_(allocation),
      review_(review),
      model_(model ? &*model : nullptr),
      detailed_(result.requirements.size()),
      top_cost_(tolsmith::top_cost(result)),
      names_(short_names(result)) {
  std::iota(detailed_.begin(), detailed_.end(), 0);
  std::stable_partition(detailed_.begin(), detailed_.end(), [&](std::size_t j) { return !passes(j); });
  detailed_.resize(std::min(detailed_.size(), most_detailed));
  std::sort(detailed_.begin(), detailed_.end());
}

bool Subject::passes(std::size_t requirement) const {
  return review_ == nullptr || review_->checks[requirement].outcome == Outcome::pass;
}

bool Subject::complete(std::size_t requirement) const {
  return review_ == nullptr || review_->checks[requirement].untoleranced.empty();
}

Html Subject::outcome(std::size_t requirement) const {
  const Outcome found = review_ ? review_->checks[requirement].outcome : Outcome::pass;
  const std::string_view word = name_in(outcome_names, found);
  if (found == Outcome::pass && std::isinf(result_->requirements[requirement].tolerance)) return {};
  return chip(found == Outcome::incomplete ? "caution" : word, word) +
         (result_->requirements[requirement].assumed ? chip("caution", "assumed") : Html());
}

std::string Subject::colour(std::size_t dimension) const {
  return hex_colour(colour_of(result_->dimensions[dimension], top_cost_));
}

Html Subject::badge(std::size_t dimension) const {
  const bool dark = result_->dimensions[dimension].suggested_cost > 0.68 * top_cost_;
  return html("<span class='badge' style='background:{}{}'>{}</span>", colour(dimension), dark ? ";color:#fff" : "",
              dimension + 1);
}

Html Subject::name(std::size_t dimension) const {
  const DimensionResult& found = result_->dimensions[dimension];
  const Html words = found.part.empty() ? html("{}", label_of(found))
                                        : html("{}<small>{}</small>", shortened(found.part), label_of(found));
  return html("<div class='name' title='{}'>{}<span>{}</span></div>", found.part, badge(dimension), words);
}

Html selects(const std::string& mark) { return html("data-mark='{}' tabindex='0'", mark); }

}  // namespace tolsmith::report
