#include "physics/typed/eigensystem.hpp"

#include <petscsys.h>
// petscblaslapack.h needs petscsys.h first.
#include <petscblaslapack.h>

#include <algorithm>
#include <cmath>

namespace slipline {

Eigensystem::Eigensystem(std::vector<double> jacobian, int size)
    : speeds(static_cast<std::size_t>(size)),
      imaginary_parts(speeds.size()),
      vectors(jacobian.size()) {
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j)
      scale += std::abs(jacobian[i * size + j] * jacobian[j * size + i]);
  }
  scale = std::sqrt(scale);
  PetscBLASInt n = size;
  PetscBLASInt room = 8 * n;
  PetscBLASInt info = 0;
  std::vector<double> work(static_cast<std::size_t>(room));
  LAPACKgeev_("N", "V", &n, jacobian.data(), &n, speeds.data(), imaginary_parts.data(),
              vectors.data(), &n, vectors.data(), &n, work.data(), &room, &info);
  for (int k = 0; k < info; ++k) speeds[k] = imaginary_parts[k] = 0;  // these did not converge
}

bool Eigensystem::is_real() const {
  return std::ranges::all_of(imaginary_parts,
                             [this](double part) { return std::abs(part) <= 2e-3 * scale; });
}

std::optional<std::vector<double>> leftward_part(const std::vector<double>& left,
                                                 const std::vector<double>& right, int size) {
  // Row p of `waves` is a wave, and that of `moving` is the share of it that goes to the left.
  std::vector<double> waves(left.size());
  std::vector<double> moving(left.size());
  int count = 0;
  for (const bool is_left : {true, false}) {
    const Eigensystem own(is_left ? left : right, size);
    const double still = 1e-9 * own.scale;
    for (int k = 0; k < size; ++k) {
      if (own.imaginary_parts[k] != 0) return std::nullopt;
      if (is_left == (own.speeds[k] > still)) continue;
      if (count == size) return std::nullopt;
      const double share = !is_left ? 0 : own.speeds[k] < -still ? 1 : 0.5;
      for (int v = 0; v < size; ++v) {
        waves[v * size + count] = own.vectors[k * size + v];
        moving[v * size + count] = share * own.vectors[k * size + v];
      }
      ++count;
    }
  }
  if (count < size) return std::nullopt;

  PetscBLASInt n = size;
  PetscBLASInt info = 0;
  std::vector<PetscBLASInt> pivots(static_cast<std::size_t>(size));
  LAPACKgesv_(&n, &n, waves.data(), &n, pivots.data(), moving.data(), &n, &info);
  if (info != 0) return std::nullopt;
  std::vector<double> part(left.size());
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) {
      part[j * size + i] = moving[i * size + j];
      // Waves that are all but parallel would be huge, and cancel.
      if (!(std::abs(moving[i * size + j] * moving[j * size + i]) < 100)) return std::nullopt;
    }
  }
  return part;
}

}  // namespace slipline
