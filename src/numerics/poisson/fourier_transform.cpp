#include "numerics/poisson/transform.hpp"

#ifdef SLIPLINE_HAS_FFTW

#include <fftw3.h>

#include <algorithm>
#include <numbers>

#include <slipline/detail/row.hpp>

namespace slipline {
namespace {

class FourierTransform final : public Transform {
 public:
  explicit FourierTransform(const AxisLaplacian& laplacian)
      : cells_(laplacian.cells()),
        is_periodic_(laplacian.axis.periodic()),
        line_(1, cells_ + 2, 2) {
    const bool periodic = laplacian.axis.periodic();
    const bool zero_below = laplacian.is_dirichlet(false);
    const bool zero_above = laplacian.is_dirichlet(true);
    const int period = periodic ? cells_ : 2 * cells_;
    const double width = laplacian.axis.width(0);
    gain_ = period * width;
    for (int mode = 0; mode < (periodic ? 2 * (cells_ / 2 + 1) : cells_); ++mode) {
      // A Fourier mode is two numbers, its real and imaginary parts.
      const double phase = periodic ? mode / 2 * laplacian.stride % period
                                    : mode + (zero_below ? 0.5 : 0) + (zero_above ? 0.5 : 0);
      eigenvalues_.push_back(
          square(2 * std::sin(std::numbers::pi * phase / period) / (laplacian.stride * width)));
    }

    // FFTW_MEASURE would choose different plans in different runs, and so change the last bits.
    double* cells = line_[0][0];
    double* modes = line_[1][0];
    if (periodic) {
      auto* spectrum = reinterpret_cast<fftw_complex*>(modes);
      forward_.reset(fftw_plan_dft_r2c_1d(cells_, cells, spectrum, FFTW_ESTIMATE));
      backward_.reset(fftw_plan_dft_c2r_1d(cells_, spectrum, cells, FFTW_ESTIMATE));
    } else {
      // Unlike walls take the quarter-wave transforms, which are their own inverses.
      const fftw_r2r_kind quarter = zero_below ? FFTW_RODFT11 : FFTW_REDFT11;
      const auto kind = [&](fftw_r2r_kind cosine, fftw_r2r_kind sine) {
        return zero_below != zero_above ? quarter : zero_below ? sine : cosine;
      };
      forward_.reset(
          fftw_plan_r2r_1d(cells_, cells, modes, kind(FFTW_REDFT10, FFTW_RODFT10), FFTW_ESTIMATE));
      backward_.reset(
          fftw_plan_r2r_1d(cells_, modes, cells, kind(FFTW_REDFT01, FFTW_RODFT01), FFTW_ESTIMATE));
    }
    if (!forward_ || !backward_) throw std::runtime_error("FFTW found no plan");
  }

  void forward(double* cells, double* modes) override {
    if (is_periodic_)
      return fftw_execute_dft_r2c(forward_.get(), cells, reinterpret_cast<fftw_complex*>(modes));
    fftw_execute_r2r(forward_.get(), cells, modes);
  }

  /// FFTW overwrites its input, and a plan writes only to arrays that are aligned like its own.
  void backward(const double* modes, double* cells) override {
    double* input = line_[1][0];
    std::copy_n(modes, eigenvalues_.size(), input);
    const bool is_aligned =
        reinterpret_cast<std::uintptr_t>(cells) % (margin * sizeof(double)) == 0;
    double* output = is_aligned ? cells : line_[0][0];
    if (is_periodic_) {
      fftw_execute_dft_c2r(backward_.get(), reinterpret_cast<fftw_complex*>(input), output);
    } else {
      fftw_execute_r2r(backward_.get(), input, output);
    }
    if (!is_aligned) std::copy_n(output, cells_, cells);
  }

 private:
  struct DestroyPlan {
    void operator()(fftw_plan plan) const { fftw_destroy_plan(plan); }
  };
  using Plan = std::unique_ptr<fftw_plan_s, DestroyPlan>;

  int cells_;
  bool is_periodic_;
  RowBuffer line_;  ///< aligned, and in cache: the cells and the modes that the plans work on
  Plan forward_;
  Plan backward_;
};

}  // namespace

bool has_fourier_transform(const GridAxis& axis) {
  return axis.uniform();
}

std::unique_ptr<Transform> make_fourier_transform(const AxisLaplacian& laplacian) {
  return std::make_unique<FourierTransform>(laplacian);
}

}  // namespace slipline

#else

bool slipline::has_fourier_transform(const GridAxis& /*axis*/) {
  return false;
}

std::unique_ptr<slipline::Transform> slipline::make_fourier_transform(
    const AxisLaplacian& /*laplacian*/) {
  return nullptr;
}

#endif
