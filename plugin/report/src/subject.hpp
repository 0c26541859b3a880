// What a page is about, and how its dimensions look wherever they appear.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tolsmith/present/labels.hpp"
#include "tolsmith/present/palette.hpp"
#include "tolsmith/report/html.hpp"
#include "tolsmith/study/review.hpp"

namespace tolsmith::report {

inline constexpr std::string_view plain_colour = "#8593a6";

class Subject {
 public:
  Subject(const Result& allocated, const std::optional<Model>& model);
  Subject(const Review& review, const std::optional<Model>& model);

  // The tolerances on show: an allocation's, or a reviewed model's own. It is empty if a review has no requirements.
  const Result& result() const { return *result_; }
  // The least-cost tolerances; null if there are none, or if they cost nothing.
  const Result* allocation() const { return allocation_ && allocation_->methods[0].cost > 0 ? allocation_ : nullptr; }
  const Review* review() const { return review_; }
  const Model* model() const { return model_; }
  Units units() const { return review_ ? review_->units : result_->units; }

  // The requirements that get a section of their own, in order. Where there are too many, those that fail come first.
  const std::vector<std::size_t>& detailed() const { return detailed_; }
  bool passes(std::size_t requirement) const;
  // Whether every dimension of its chain has a tolerance, without which its scatter is unknown.
  bool complete(std::size_t requirement) const;
  // "pass", "fail" or "incomplete", and whether its tolerance was assumed.
  Html outcome(std::size_t requirement) const;

  // Of the dearest dimension, in minutes.
  double top_cost() const { return top_cost_; }
  std::string shortened(const std::string& text) const { return with_short_names(text, names_); }
  std::string colour(std::size_t dimension) const;
  // Its number, on its colour.
  Html badge(std::size_t dimension) const;
  // The badge, with the part's name over the dimension's.
  Html name(std::size_t dimension) const;

 private:
  Subject(const Result& result, const Result* allocation, const Review* review, const std::optional<Model>& model);

  const Result* result_;
  const Result* allocation_;
  const Review* review_;
  const Model* model_;
  std::vector<std::size_t> detailed_;
  double top_cost_ = 0;
  ShortNames names_;
};

// A mark is whatever can be selected, in the tables and in the view alike.
inline std::string dimension_mark(std::size_t dimension) { return fmt::format("d{}", dimension); }
inline std::string datum_mark(std::size_t datum) { return fmt::format("t{}", datum); }
inline std::string pmi_mark(std::size_t item) { return fmt::format("p{}", item); }
inline std::string requirement_mark(std::size_t requirement) { return fmt::format("r{}", requirement); }

// The attributes that make an element select a mark.
Html selects(const std::string& mark);

}  // namespace tolsmith::report
