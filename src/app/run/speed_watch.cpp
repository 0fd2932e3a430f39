#include "app/run/speed_watch.hpp"

#include "base/scramble.hpp"
#include "mesh/cut_mesh.hpp"
#include "physics/typed/eigensystem.hpp"
#include "physics/typed/typed_rows.hpp"

namespace slipline {
namespace {

constexpr int steps_between_speed_looks = 64;
/// An eigensystem costs as much as hundreds of cell-steps, so about this many cells are looked at.
constexpr std::int64_t first_sample = 16384;
constexpr std::int64_t later_sample = 256;

}  // namespace

void SpeedWatch::look(const Mesh& mesh, PerAxis<int> cell, const double* q, double time,
                      Finding& fatal, Finding& slow) const {
  const TypedLaw& law = rows()->law();
  const auto find = [&](Finding& finding, const Expression& key, const std::string& what,
                        const std::string& why) {
    if (finding.place < infinity) return;
    Names state;
    for (const std::string& name : law.text.variables)
      state.push_back(fmt::format("{} = {:.6g}", name, q[state.size()]));
    finding = {mesh.place_of(cell.x, cell.y),
               fmt::format("{}: {} in {} at t = {:.6g} ({}){}", key.label, what,
                           mesh.describe_cell(cell.x, cell.y), time, join(state), why)};
  };
  const auto are_finite = [](const std::vector<double>& values) {
    return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
  };
  for (const Axis axis : both_axes) {
    if (law.text.fluxes[axis].empty()) continue;
    const Expression& flux = law.text.fluxes[axis].front();
    const std::vector<Expression>& given = law.text.speeds[axis];
    const std::vector<double> jacobian = rows()->jacobian_at(axis, q);
    const WaveSpeeds<double> bounds = rows()->speeds_at(axis, q);
    if (!are_finite(rows()->flux_at(axis, q))) find(fatal, flux, "is not finite", "");
    if (!are_finite(jacobian) && given.empty())
      find(fatal, flux, "has no finite Jacobian", fmt::format("; give law.speeds_{}", name(axis)));
    if (!are_finite(jacobian)) continue;

    const Eigensystem waves(jacobian, law.size());
    if (!waves.is_real()) {
      const auto k =
          std::ranges::max_element(waves.imaginary_parts) - waves.imaginary_parts.begin();
      find(fatal, flux, "the law is not hyperbolic",
           fmt::format("; its Jacobian has the complex eigenvalues {:.4g} +- {:.4g} i",
                       waves.speeds[k], waves.imaginary_parts[k]));
    }
    if (given.empty()) continue;
    if (!are_finite({bounds.slowest, bounds.fastest}))
      find(fatal, given.front(), "is not finite", "");
    const auto [slowest, fastest] = std::ranges::minmax(waves.speeds);
    const double slack = 0.01 * max(fastest, -slowest) + 1e-6 * waves.scale;
    if (slowest < bounds.slowest - slack || fastest > bounds.fastest + slack) {
      find(slow, given.front(), "the speeds are too slow",
           fmt::format("; they run from {:.4g} to {:.4g}, and the waves from {:.4g} to {:.4g}, so "
                       "the result may be wrong",
                       bounds.slowest, bounds.fastest, slowest, fastest));
    }
  }
}

void SpeedWatch::follow(const Grid& grid, const Field& state, Frame& frame) {
  if (rows() == nullptr ||
      (has_looked_ && !frame.is_last && !frame.passes_multiple_of(steps_between_speed_looks)))
    return;
  const Mesh& mesh = grid.mesh();
  const auto odds = static_cast<std::uint64_t>(
      1 + mesh.cells() / (frame.step == 0 ? first_sample : later_sample));
  has_looked_ = true;
  Finding fatal;
  Finding slow;
  std::array<double, max_variables> latest{std::numeric_limits<double>::quiet_NaN()};
  for (int j = 0; j < grid.cells(Axis::y); ++j) {
    for (int i = 0; i < grid.cells(Axis::x); ++i) {
      const CellIndex cell{grid.global(Axis::x, i), grid.global(Axis::y, j)};
      const auto place = static_cast<std::uint64_t>(mesh.place_of(cell.x, cell.y));
      if (scramble(static_cast<std::uint64_t>(frame.step), place) > UINT64_MAX / odds ||
          is_solid(mesh, cell))
        continue;
      std::array<double, max_variables> q{};
      for (int v = 0; v < rows()->size(); ++v) q[v] = state[j][v][i];
      if (std::exchange(latest, q) != q) look(mesh, cell, q.data(), frame.time, fatal, slow);
    }
  }
  std::array places{fatal.place, slow.place};
  grid.comm().reduce(places, MPI_MIN);
  if (places[0] < infinity) {
    throw Error(frame.step == 0 ? ExitStatus::bad_input : ExitStatus::numerical_failure,
                grid.comm().from_first(fatal.place == places[0], fatal.story));
  }
  if (places[1] < infinity && !std::exchange(has_said_, true))
    frame.notices.push_back(grid.comm().from_first(slow.place == places[1], slow.story));
}

}  // namespace slipline
