#include <benchmark/benchmark.h>
#include <fftw3.h>

#include <algorithm>

namespace {

/// The yardstick of the incompressible step: a 2D real transform and its inverse, measured plans.
void fftw_pair(benchmark::State& state) {
  constexpr std::size_t n = 512;
  double* cells = fftw_alloc_real(n * n);
  fftw_complex* modes = fftw_alloc_complex(n * (n / 2 + 1));
  fftw_plan forward = fftw_plan_dft_r2c_2d(n, n, cells, modes, FFTW_MEASURE);
  fftw_plan backward = fftw_plan_dft_c2r_2d(n, n, modes, cells, FFTW_MEASURE);
  std::fill_n(cells, n * n, 0.0);  // any other data would overflow, and take no longer
  for ([[maybe_unused]] auto turn : state) {
    fftw_execute(forward);
    fftw_execute(backward);
  }
  fftw_destroy_plan(forward);
  fftw_destroy_plan(backward);
  fftw_free(modes);
  fftw_free(cells);
}
BENCHMARK(fftw_pair)->Unit(benchmark::kMillisecond);

}  // namespace

BENCHMARK_MAIN();
