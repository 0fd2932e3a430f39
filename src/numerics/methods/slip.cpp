// Jameson's symmetric limited positive scheme. Both forms take a limited average of the two
// differences beside a face from the difference across it.
#include <slipline/detail/positivity.hpp>
#include "numerics/methods/diffusive_scheme.hpp"
#include "numerics/methods/makers.hpp"

namespace slipline {
namespace {

class SlipDiffusion final : public DiffusiveScheme {
 public:
  SlipDiffusion(const Grid& grid, const System& system, const SchemeOptions& options)
      : DiffusiveScheme(grid, system, options) {}

 private:
  [[gnu::flatten]] void face_fluxes(Axis axis, Span faces, const Line& cells, Row flux) override {
    each_face(
        axis, faces, cells,
        [&, size = system_.size(), average = average_](int i, const Face& here, const Line& line) {
          for (int v = 0; v < size; ++v) {
            Differences d = here.differences(line, &Cells::extra, v, i);
            store_flux(here, line, v, i,
                       here.alpha * (d.middle - average(d.ahead, d.behind, d.threshold)), flux);
          }
        });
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
  [[gnu::flatten]] void face_fluxes(Axis axis, Span faces, const Line& cells, Row flux) override {
    const Row left = sides_[0];
    const Row right = sides_[1];
    each_face(axis, faces, cells,
              [&, average = average_](int i, const Face& here, const Line& line) {
                int v = 0;
                for (const Variable& variable : system_.variables()) {
                  Differences d = here.differences(line, &Cells::w, v, i);
                  const Batch slope = average(d.ahead, d.behind, d.threshold);
                  const auto at = [&](int k) { return load(line[k].w[v] + i); };
                  Batch up = here.share_above * slope;
                  Batch down = here.share_below * slope;
                  if (variable.role == Role::positive) {
                    up = keep_positive(up, at(-1), at(0), at(1));
                    down = keep_positive(down, at(0), at(1), at(2));
                  }
                  store(left[v] + i, at(0) + up);
                  store(right[v] + i, at(1) - down);
                  ++v;
                }
              });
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
