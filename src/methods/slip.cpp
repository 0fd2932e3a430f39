// Jameson's symmetric limited positive scheme. Both forms take a limited average of the two
// differences beside a face from the difference across it.
#include <slipline/detail/positivity.hpp>
#include "methods/diffusive_scheme.hpp"
#include "methods/makers.hpp"

namespace slipline {
namespace {

class SlipDiffusion final : public DiffusiveScheme {
 public:
  SlipDiffusion(const Grid& grid, const System& system, const SchemeOptions& options)
      : DiffusiveScheme(grid, system, options) {}

 private:
  [[gnu::flatten]] void face_fluxes(Axis axis, Span faces, const Line& line, Row flux) override {
    for (int i = 0; i < faces.n; i += lanes) {
      const Face here = face(axis, faces, line, i);
      for (int v = 0; v < system_.size(); ++v) {
        const Differences d = here.differences(line, &Cells::extra, v, i);
        store_flux(here, line, v, i,
                   here.alpha * (d.middle - average_(d.ahead, d.behind, d.threshold)), flux);
      }
    }
  }
};

/// The average is the slope of the primitive variables on both sides of the face.
class SlipReconstruction final : public DiffusiveScheme {
 public:
  SlipReconstruction(const Grid& grid, const System& system, const SchemeOptions& options)
      : DiffusiveScheme(grid, system, options),
        flux_(system.numerical_fluxes(options.flux)),
        sides_(system.size(), widest_strip(grid), 2) {}

 private:
  [[gnu::flatten]] void face_fluxes(Axis axis, Span faces, const Line& line, Row flux) override {
    const Row left = sides_[0];
    const Row right = sides_[1];
    for (int i = 0; i < faces.n; i += lanes) {
      const Face here = face(axis, faces, line, i);
      int v = 0;
      for (const Variable& variable : system_.variables()) {
        const Differences d = here.differences(line, &Cells::w, v, i);
        const Batch slope = average_(d.ahead, d.behind, d.threshold);
        const auto at = [&](int k) { return load(line[k].w[v] + i); };
        Batch up = here.spacing.share_above * slope;
        Batch down = here.spacing.share_below * slope;
        if (variable.role == Role::positive) {
          up = keep_positive(up, at(-1), at(0), at(1));
          down = keep_positive(down, at(0), at(1), at(2));
        }
        store(left[v] + i, at(0) + up);
        store(right[v] + i, at(1) - down);
        ++v;
      }
    }
    flux_[axis](left, right, flux, faces.n, flux);
  }

  PerAxis<RowFlux> flux_;
  RowBuffer sides_;
};

}  // namespace

std::unique_ptr<FluxScheme> make_slip(const Grid& grid, const System& system,
                                      const SchemeOptions& options) {
  if (options.form == SlipForm::diffusion) {
    return std::make_unique<SlipDiffusion>(grid, system, options);
  }
  return std::make_unique<SlipReconstruction>(grid, system, options);
}

}  // namespace slipline
