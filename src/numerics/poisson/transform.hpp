#pragma once

#include <memory>
#include <vector>

#include "numerics/poisson/laplacian.hpp"

namespace slipline {

/// Takes a line along one axis to the eigenvectors of its Laplacian, K v = lambda diag(dx) v, and
/// back. The modes may be more than the cells.
class Transform {
 public:
  virtual ~Transform() = default;

  /// Both lines must be aligned as the rows of a RowBuffer are.
  virtual void forward(double* cells, double* modes) = 0;
  virtual void backward(const double* modes, double* cells) = 0;

  /// An eigenvalue for each mode; exactly zero in the null space.
  const std::vector<double>& eigenvalues() const { return eigenvalues_; }
  /// backward(forward(dx * u)) is gain * u.
  double gain() const { return gain_; }

 protected:
  std::vector<double> eigenvalues_;
  double gain_ = 1;
};

/// Whether the axis is uniform and the build has FFTW.
bool has_fourier_transform(const GridAxis& axis);
/// A Fourier, cosine or sine transform. Null if the axis has none.
std::unique_ptr<Transform> make_fourier_transform(const AxisLaplacian& laplacian);

}  // namespace slipline
