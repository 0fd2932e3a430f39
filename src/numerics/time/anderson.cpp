#include "numerics/time/anderson.hpp"

#include <cmath>
#include <numeric>
#include <utility>

namespace slipline {
namespace {

constexpr std::size_t most_directions = 20;

void add_multiple(std::vector<double>& sum, double factor, const std::vector<double>& other) {
  for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += factor * other[k];
}

}  // namespace

void Anderson::forget() {
  directions_.clear();
  has_latest_ = false;
}

std::vector<double> Anderson::products(const std::vector<double>& vector) const {
  std::vector<double> sums;
  const auto add = [&](const std::vector<double>& other) {
    sums.push_back(std::transform_reduce(vector.begin(), vector.end(), other.begin(), 0.0));
  };
  for (const Pair& direction : directions_) add(direction.residual);
  add(vector);
  comm_.reduce(sums, MPI_SUM);
  return sums;
}

void Anderson::mix(std::vector<double> residual, std::vector<double>& result) {
  Pair change = std::exchange(latest_, {std::move(residual), result});
  if (!std::exchange(has_latest_, true)) return;
  add_multiple(change.residual, -1, latest_.residual);
  add_multiple(change.result, -1, latest_.result);

  if (directions_.size() == most_directions) directions_.pop_front();
  const std::vector<double> shares = products(change.residual);
  for (std::size_t k = 0; k < directions_.size(); ++k) {
    add_multiple(change.residual, -shares[k], directions_[k].residual);
    add_multiple(change.result, -shares[k], directions_[k].result);
  }
  // A direction that the others nearly span holds only rounding.
  const double left = products(change.residual).back();
  if (left > 1e-12 * shares.back()) {
    const double scale = 1 / std::sqrt(left);
    for (std::vector<double>* vector : {&change.residual, &change.result}) {
      for (double& value : *vector) value *= scale;
    }
    directions_.push_back(std::move(change));
  }

  const std::vector<double> weights = products(latest_.residual);
  for (std::size_t k = 0; k < directions_.size(); ++k)
    add_multiple(result, -weights[k], directions_[k].result);
}

}  // namespace slipline
