// The row kernels on rows that stay in cache, and two yardsticks.
#include <benchmark/benchmark.h>
#include <fftw3.h>

#include <algorithm>

#include "numerics/methods/limiters.hpp"
#include "physics/laws/systems.hpp"

namespace slipline {
namespace {

constexpr int cells = 256;

/// Rows of smooth primitive states, which are admissible conserved ones too.
RowBuffer smooth_rows() {
  RowBuffer rows(4, cells, 5);
  for (int j = 0; j < 3; ++j) {
    for (int v = 0; v < 4; ++v) {
      for (int i = -margin; i < cells + margin; ++i)
        rows[j][v][i] = (v == 3 ? 9 : 2) + 0.5 * std::sin(0.1 * i + j + v);
    }
  }
  return rows;
}

template <class Kernel>
void time_row(benchmark::State& state, Kernel kernel) {
  RowBuffer rows = smooth_rows();
  for ([[maybe_unused]] auto turn : state) {
    kernel(rows);
    benchmark::ClobberMemory();
  }
  state.SetItemsProcessed(state.iterations() * cells);
}

const System& euler() {
  static const auto system = system_entry("euler").example();
  return *system;
}

void to_primitive(benchmark::State& state) {
  time_row(state, [](RowBuffer& rows) { euler().to_primitive(rows[0], rows[3], cells); });
}
BENCHMARK(to_primitive);

void faces(benchmark::State& state, const char* name, Slopes slopes) {
  const auto limiter = make_limiter({name, slopes});
  const std::vector<Role> roles = euler().roles();
  RowBuffer weights(8, 0);
  int run = 0;
  for (const double weight : limiter->weights({0.6, 1.4, 0.9}))
    store(weights[0][run++], Batch(weight));
  time_row(state, [&](RowBuffer& rows) {
    limiter->faces({rows[0], rows[1], rows[2]}, {weights[0], 0}, {rows[3], rows[4]}, roles, cells);
  });
}
BENCHMARK_CAPTURE(faces, van_albada, "van_albada", Slopes::conventional);
BENCHMARK_CAPTURE(faces, van_albada_stretched, "van_albada", Slopes::enhanced);
BENCHMARK_CAPTURE(faces, van_leer, "van_leer", Slopes::conventional);
BENCHMARK_CAPTURE(faces, mc, "mc", Slopes::conventional);

void flux(benchmark::State& state, const char* name) {
  const RowFlux kernel = euler().numerical_fluxes(name).y;
  time_row(state, [&](RowBuffer& rows) { kernel(rows[0], rows[1], rows[3], cells, rows[3]); });
}
BENCHMARK_CAPTURE(flux, kt, "kt");
BENCHMARK_CAPTURE(flux, knp, "knp");
BENCHMARK_CAPTURE(flux, hllc, "hllc");
BENCHMARK_CAPTURE(flux, roe, "roe");
BENCHMARK_CAPTURE(flux, exact, "exact");

void measure(benchmark::State& state) {
  CellStatistics statistics(4);
  time_row(state, [&](RowBuffer& rows) {
    euler().measure(rows[0], {rows[1][0], rows[1][1], 1, 1}, cells, statistics);
  });
}
BENCHMARK(measure);

/// The divider's throughput bounds a step.
void divide(benchmark::State& state) {
  time_row(state,
           [](RowBuffer& rows) { transform(rows[0], rows[1], rows[3], 1, cells, std::divides()); });
}
BENCHMARK(divide);

void square_root(benchmark::State& state) {
  time_row(state, [](RowBuffer& rows) {
    transform(rows[0], rows[0], rows[3], 1, cells,
              [](const Batch& a, const Batch& /*b*/) { return sqrt(a); });
  });
}
BENCHMARK(square_root);

/// The yardstick of the incompressible step: a 2D real transform and its inverse, measured plans.
void fftw_pair(benchmark::State& state) {
  constexpr std::size_t n = 512;
  double* values = fftw_alloc_real(n * n);
  fftw_complex* modes = fftw_alloc_complex(n * (n / 2 + 1));
  fftw_plan forward = fftw_plan_dft_r2c_2d(n, n, values, modes, FFTW_MEASURE);
  fftw_plan backward = fftw_plan_dft_c2r_2d(n, n, modes, values, FFTW_MEASURE);
  std::fill_n(values, n * n, 0.0);  // any other data would overflow, and take no longer
  for ([[maybe_unused]] auto turn : state) {
    fftw_execute(forward);
    fftw_execute(backward);
  }
  fftw_destroy_plan(forward);
  fftw_destroy_plan(backward);
  fftw_free(modes);
  fftw_free(values);
}
BENCHMARK(fftw_pair)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace slipline

BENCHMARK_MAIN();
