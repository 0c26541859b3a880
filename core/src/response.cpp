#include "tolsmith/core/response.hpp"

#include <cmath>
#include <numeric>
#include <utility>

namespace tolsmith {

void Response::evaluate_many(std::span<const double> x, std::span<double> y) const {
  std::vector<double> point(size());
  for (std::size_t j = 0; j < y.size(); ++j) {
    for (std::size_t i = 0; i < point.size(); ++i) point[i] = x[i * y.size() + j];
    y[j] = evaluate(point).value_or(NAN);
  }
}

LinearResponse::LinearResponse(std::vector<double> sensitivities, double constant)
    : sensitivities_(std::move(sensitivities)), constant_(constant) {}

std::optional<double> LinearResponse::evaluate(std::span<const double> x) const {
  return std::inner_product(x.begin(), x.end(), sensitivities_.begin(), constant_);
}

}  // namespace tolsmith
