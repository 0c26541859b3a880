// A requirement as a function of dimensions, y(x). A formula is one implementation and an assembly another; finite
// differences and simulation see only this interface.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

namespace tolsmith {

class Response {
 public:
  virtual ~Response() = default;

  // The number of arguments.
  virtual std::size_t size() const = 0;

  // y at x, or nothing where it is undefined (the parts no longer fit together). Safe to call from many threads.
  virtual std::optional<double> evaluate(std::span<const double> x) const = 0;

  // y at many points, with NaN where it is undefined. Argument i of point j is x[i * y.size() + j].
  virtual void evaluate_many(std::span<const double> x, std::span<double> y) const;
};

// y = Σ Sᵢxᵢ + a constant.
class LinearResponse : public Response {
 public:
  explicit LinearResponse(std::vector<double> sensitivities, double constant = 0);

  std::size_t size() const override { return sensitivities_.size(); }
  std::optional<double> evaluate(std::span<const double> x) const override;

 private:
  std::vector<double> sensitivities_;
  double constant_;
};

}  // namespace tolsmith
