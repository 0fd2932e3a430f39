#include "poisson/transform.hpp"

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
      : cells_(laplacian.cells()), line_(1, cells_ + 2, 2) {
    const bool periodic = laplacian.axis.periodic();
    const bool sine = laplacian.leak(0) > 0;
    const int period = periodic ? cells_ : 2 * cells_;
    const double width = laplacian.axis.width(0);
    gain_ = period * width;
    for (int mode = 0; mode < (periodic ? 2 * (cells_ / 2 + 1) : cells_); ++mode) {
      // A Fourier mode is two numbers, its real and imaginary parts.
      const int wavenumber = periodic ? mode / 2 : mode + (sine ? 1 : 0);
      const int phase = wavenumber * laplacian.stride % period;
      eigenvalues_.push_back(
          square(2 * std::sin(std::numbers::pi * phase / period) / (laplacian.stride * width)));
    }

    // Estimated plans for one line: measured ones differ between runs, and those for many lines
    // between rank counts, and the last bits with them.
    double* cells = line_[0][0];
    double* modes = line_[1][0];
    if (periodic) {
      auto* spectrum = reinterpret_cast<fftw_complex*>(modes);
      forward_.reset(fftw_plan_dft_r2c_1d(cells_, cells, spectrum, FFTW_ESTIMATE));
      backward_.reset(fftw_plan_dft_c2r_1d(cells_, spectrum, cells, FFTW_ESTIMATE));
    } else {
      forward_.reset(fftw_plan_r2r_1d(cells_, cells, modes, sine ? FFTW_RODFT10 : FFTW_REDFT10,
                                      FFTW_ESTIMATE));
      backward_.reset(fftw_plan_r2r_1d(cells_, modes, cells, sine ? FFTW_RODFT01 : FFTW_REDFT01,
                                       FFTW_ESTIMATE));
    }
    if (!forward_ || !backward_) throw std::runtime_error("FFTW found no plan");
  }

  void forward(Lines cells, Lines modes, int count) override {
    for (int k = 0; k < count; ++k) {
      std::copy_n(cells.data + k * cells.pitch, cells_, line_[0][0]);
      fftw_execute(forward_.get());
      std::copy_n(line_[1][0], eigenvalues_.size(), modes.data + k * modes.pitch);
    }
  }

  void backward(Lines modes, Lines cells, int count) override {
    for (int k = 0; k < count; ++k) {
      std::copy_n(modes.data + k * modes.pitch, eigenvalues_.size(), line_[1][0]);
      fftw_execute(backward_.get());
      std::copy_n(line_[0][0], cells_, cells.data + k * cells.pitch);
    }
  }

 private:
  struct DestroyPlan {
    void operator()(fftw_plan plan) const { fftw_destroy_plan(plan); }
  };
  using Plan = std::unique_ptr<fftw_plan_s, DestroyPlan>;

  int cells_;
  RowBuffer line_;  ///< aligned, and in cache: the cells and the modes that the plans work on
  Plan forward_;
  Plan backward_;
};

}  // namespace

std::unique_ptr<Transform> make_fourier_transform(const AxisLaplacian& laplacian) {
  return laplacian.axis.uniform() ? std::make_unique<FourierTransform>(laplacian) : nullptr;
}

}  // namespace slipline

#else

std::unique_ptr<slipline::Transform> slipline::make_fourier_transform(
    const AxisLaplacian& /*laplacian*/) {
  return nullptr;
}

#endif
