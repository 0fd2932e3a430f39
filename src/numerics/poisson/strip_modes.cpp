#include "numerics/poisson/strip_modes.hpp"

#include <petscsys.h>
// petscblaslapack.h needs petscsys.h first.
#include <petscblaslapack.h>

#include <numbers>

#include "base/error.hpp"

// PETSc declares neither of these two of LAPACK's routines.
extern "C" void PETSCBLAS(bdsqr, BDSQR)(const char* triangle, const PetscBLASInt* n,
                                        const PetscBLASInt* vt_columns, const PetscBLASInt* u_rows,
                                        const PetscBLASInt* c_columns, double* diagonal,
                                        double* beside, double* vt, const PetscBLASInt* vt_pitch,
                                        double* u, const PetscBLASInt* u_pitch, double* c,
                                        const PetscBLASInt* c_pitch, double* work,
                                        PetscBLASInt* info);
extern "C" void PETSCBLAS(gbbrd,
                          GBBRD)(const char* vectors, const PetscBLASInt* rows,
                                 const PetscBLASInt* columns, const PetscBLASInt* c_columns,
                                 const PetscBLASInt* below, const PetscBLASInt* above, double* band,
                                 const PetscBLASInt* band_pitch, double* diagonal, double* beside,
                                 double* q, const PetscBLASInt* q_pitch, double* pt,
                                 const PetscBLASInt* pt_pitch, double* c,
                                 const PetscBLASInt* c_pitch, double* work, PetscBLASInt* info);

namespace slipline {
namespace {

/// The conductance from an end of the cells to the zero on its face.
double end_link(const AxisLaplacian& laplacian, Range cells, bool upper) {
  const bool is_a_side = upper ? cells.end == laplacian.cells() : cells.begin == 0;
  const bool has_no_gradient =
      is_a_side && !laplacian.axis.periodic() && !laplacian.is_dirichlet(upper);
  return has_no_gradient ? 0 : laplacian.half_link(upper ? cells.end - 1 : cells.begin, upper);
}

StripModes sinusoids(const AxisLaplacian& laplacian, Range cells, bool is_a_ring,
                     const std::vector<Port>& ports) {
  const int n = cells.size();
  const double width = laplacian.axis.width(0);
  const int zero_below = end_link(laplacian, cells, false) > 0 ? 1 : 0;
  const int zero_above = end_link(laplacian, cells, true) > 0 ? 1 : 0;
  StripModes modes;
  for (int k = 0; k < n; ++k) {
    const std::int64_t quarters = is_a_ring ? 4 * ((k + 1) / 2) : 2 * k + zero_below + zero_above;
    const bool is_sine = is_a_ring ? k % 2 == 1 : zero_below == 1;
    const double unit = std::numbers::pi / (4.0 * n);
    const double height = std::sqrt((quarters % (std::int64_t{2} * n) == 0 ? 1 : 2) / (n * width));
    modes.eigenvalues.push_back(square(2 * std::sin(unit * static_cast<double>(quarters)) / width));
    const auto at = [&](int cell) {  // a large angle would lose digits
      const double angle = unit * static_cast<double>(quarters * (2 * (cell - cells.begin) + 1) %
                                                      (std::int64_t{8} * n));
      return height * (is_sine ? std::sin(angle) : std::cos(angle));
    };
    for (const Port& port : ports)
      modes.at_ports.push_back(port.weights[0] * at(port.cells[0]) +
                               port.weights[1] * at(port.cells[1]));
  }
  return modes;
}

/// B, with B B' = M^-1/2 K M^-1/2. Its singular values give even the least eigenvalue to all its
/// digits (Demmel and Kahan 1990), and its left vectors are the modes.
struct Bidiagonal {
  const char* triangle;
  std::vector<double> diagonal;
  std::vector<double> beside;
  std::vector<double> ports;  ///< in the basis of its rows: by row, and then by port
};

/// The ports as vectors of M^1/2 v, with each entry at its `place`.
std::vector<double> port_matrix(
    const AxisLaplacian& laplacian, const std::vector<Port>& ports, int cells,
    const std::function<std::size_t(int cell, std::size_t port)>& place) {
  std::vector<double> matrix(static_cast<std::size_t>(cells) * ports.size());
  for (std::size_t p = 0; p < ports.size(); ++p) {
    for (std::size_t k = 0; k < 2; ++k) {
      const int cell = ports[p].cells.at(k);
      matrix[place(cell, p)] += ports[p].weights.at(k) / std::sqrt(laplacian.mass(cell));
    }
  }
  return matrix;
}

/// Cholesky's factor, by an elimination that never subtracts, as in TridiagonalSolver.
Bidiagonal factor_line(const AxisLaplacian& laplacian, Range cells,
                       const std::vector<Port>& ports) {
  Bidiagonal factor{
      "L", {}, {}, port_matrix(laplacian, ports, cells.size(), [&](int cell, std::size_t port) {
        return static_cast<std::size_t>(cell - cells.begin) * ports.size() + port;
      })};
  double excess = end_link(laplacian, cells, false);
  for (int i = cells.begin; i < cells.end; ++i) {
    const bool is_last = i + 1 == cells.end;
    const double link = is_last ? end_link(laplacian, cells, true) : laplacian.link(i);
    const double pivot = excess + link;
    factor.diagonal.push_back(std::sqrt(pivot / laplacian.mass(i)));
    factor.beside.push_back(is_last ? 0 : -link / std::sqrt(pivot * laplacian.mass(i + 1)));
    if (!is_last) excess *= link / pivot;
  }
  return factor;
}

/// A column for each link has two entries. The cells of a ring, taken from its two ends in turn,
/// make that a band matrix.
Bidiagonal factor_ring(const AxisLaplacian& laplacian, const std::vector<Port>& ports) {
  const PetscBLASInt n = laplacian.cells();
  const auto size = static_cast<std::size_t>(n);
  const auto place = [&](int i) {
    return static_cast<std::size_t>(2 * i < n ? 2 * i : 2 * (n - 1 - i) + 1);
  };
  const PetscBLASInt reach = 2;
  const PetscBLASInt pitch = 2 * reach + 1;
  std::vector<double> band(size * pitch);
  for (int i = 0; i < n; ++i) {
    for (const auto& [cell, sign] : {std::pair{i, 1}, {laplacian.next(i), -1}})
      band[place(i) * pitch + reach + place(cell) - place(i)] +=
          sign * std::sqrt(laplacian.link(i) / laplacian.mass(cell));
  }
  std::vector<double> columns = port_matrix(
      laplacian, ports, n, [&](int cell, std::size_t port) { return port * size + place(cell); });
  Bidiagonal factor{"U", std::vector<double>(size), std::vector<double>(size), {}};
  const auto count = static_cast<PetscBLASInt>(ports.size());
  const PetscBLASInt one = 1;
  std::vector<double> work(2 * size);
  PetscBLASInt info = 0;
  PETSCBLAS(gbbrd, GBBRD)
  ("N", &n, &n, &count, &reach, &reach, band.data(), &pitch, factor.diagonal.data(),
   factor.beside.data(), nullptr, &one, nullptr, &one, columns.data(), &n, work.data(), &info);
  for (std::size_t row = 0; row < size; ++row) {
    for (std::size_t port = 0; port < ports.size(); ++port)
      factor.ports.push_back(columns[port * size + row]);
  }
  return factor;
}

}  // namespace

StripModes find_strip_modes(const AxisLaplacian& laplacian, Range cells, bool is_a_ring,
                            const std::vector<Port>& ports) {
  if (laplacian.axis.uniform() && laplacian.weighting == Weighting::plane)
    return sinusoids(laplacian, cells, is_a_ring, ports);
  Bidiagonal factor =
      is_a_ring ? factor_ring(laplacian, ports) : factor_line(laplacian, cells, ports);
  const PetscBLASInt n = cells.size();
  const auto count = static_cast<PetscBLASInt>(ports.size());
  const PetscBLASInt none = 0;
  const PetscBLASInt one = 1;
  std::vector<double> work(4 * factor.diagonal.size());
  PetscBLASInt info = 0;
  PETSCBLAS(bdsqr, BDSQR)
  (factor.triangle, &n, &none, &count, &none, factor.diagonal.data(), factor.beside.data(), nullptr,
   &one, factor.ports.data(), &count, nullptr, &one, work.data(), &info);
  if (info != 0)
    throw numerical_failure("LAPACK found no eigenvectors for the Poisson solver (info {})", info);

  StripModes modes;
  for (std::ptrdiff_t k = n; k-- > 0;) {
    modes.eigenvalues.push_back(square(factor.diagonal[k]));
    std::copy_n(factor.ports.begin() + k * count, count, std::back_inserter(modes.at_ports));
  }
  if (is_a_ring) modes.eigenvalues.front() = 0;
  return modes;
}

}  // namespace slipline
