#include "numerics/methods/muscl.hpp"

#include "numerics/methods/fused.hpp"
#include "numerics/methods/makers.hpp"

namespace slipline {
namespace {

/// Muscl with one loop for each axis. make_muscl prefers it wherever FusedRows exist.
class FusedMuscl final : public FluxScheme {
 public:
  FusedMuscl(const Grid& grid, const System& system, const SchemeOptions& options,
             std::unique_ptr<FusedRows> rows)
      : reconstruction_(grid, system, options),
        rows_(std::move(rows)),
        top_(system.size(), widest_strip(grid)) {}

  void start(const Strip& strip) override {
    strip_ = strip;
    reconstruction_.start(strip);
  }

  void x_fluxes(int j, Row flux) override {
    rows_->x_fluxes(reconstruction_.row(j), flux, strip_.width() + 1, strip_.upcoming(Axis::x, j));
  }

  void y_fluxes(int j, Row flux) override {
    if (j < strip_.rows.begin)
      reconstruction_.faces(Axis::y, {0, strip_.width()}, j, {flux, top_[0]});
    rows_->y_fluxes(reconstruction_.rows_around(j + 1), top_[0], flux, strip_.width(),
                    strip_.upcoming(Axis::y, j + 1));
  }

  bool find_middle(int j, int variable, double* values) override {
    return reconstruction_.find_middle(j, variable, values);
  }

 private:
  Reconstruction reconstruction_;
  std::unique_ptr<FusedRows> rows_;
  RowBuffer top_;
  Strip strip_;
};

}  // namespace

FaceFlux named_flux(const System& system, std::string_view name) {
  if (system.materials() > 0) {
    return [flux = system.interface_fluxes(name)](Axis axis, const Strip& strip, int j,
                                                  ConstRow left, ConstRow right, Row out, int n) {
      flux[axis]({axis == Axis::x ? strip.row(j) - 1 : strip.row(j - 1), strip.row(j)}, left, right,
                 out, n, strip.upcoming(axis, j));
    };
  }
  return [flux = system.numerical_fluxes(name)](Axis axis, const Strip& strip, int j, ConstRow left,
                                                ConstRow right, Row out, int n) {
    flux[axis](left, right, out, n, strip.upcoming(axis, j));
  };
}

std::unique_ptr<FluxScheme> make_muscl(const Grid& grid, const System& system,
                                       const SchemeOptions& options) {
  if (auto rows = make_fused_rows(grid.mesh(), system, options)) {
    return std::make_unique<FusedMuscl>(grid, system, options, std::move(rows));
  }
  return std::make_unique<Muscl>(grid, system.size(), Reconstruction(grid, system, options),
                                 named_flux(system, options.flux));
}

Muscl::Muscl(const Grid& grid, int variables, Reconstruction reconstruction, FaceFlux flux)
    : reconstruction_(std::move(reconstruction)),
      flux_(std::move(flux)),
      faces_(variables, widest_strip(grid), 3),
      top_(faces_[1]),
      spare_(faces_[2]) {}

void Muscl::start(const Strip& strip) {
  strip_ = strip;
  reconstruction_.start(strip);
}

void Muscl::x_fluxes(int j, Row flux) {
  const Faces faces{faces_[0], spare_};
  reconstruction_.faces(Axis::x, {-1, strip_.width() + 1}, j, faces);
  flux_(Axis::x, strip_, j, faces.upper, faces.lower + 1, flux, strip_.width() + 1);
}

void Muscl::y_fluxes(int j, Row flux) {
  const Row bottom = faces_[0];
  if (j < strip_.rows.begin) reconstruction_.faces(Axis::y, {0, strip_.width()}, j, {bottom, top_});
  reconstruction_.faces(Axis::y, {0, strip_.width()}, j + 1, {bottom, spare_});
  flux_(Axis::y, strip_, j + 1, top_, bottom, flux, strip_.width());
  std::swap(top_, spare_);
}

}  // namespace slipline
