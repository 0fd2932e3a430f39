// MUSCL-Hancock (Praveen 2013), unsplit: each cell's profile moves half a step by itself, and the
// fluxes between the moved faces then serve the whole step.
#include "numerics/methods/makers.hpp"
#include "numerics/methods/muscl.hpp"
#include "numerics/methods/reconstruction.hpp"

namespace slipline {
namespace {

class Hancock final : public FluxScheme {
 public:
  Hancock(const Grid& grid, const System& system, const SchemeOptions& options)
      : grid_(grid),
        system_(system),
        reconstruction_(grid, system, options),
        flux_(named_flux(system, options.flux)),
        faces_((has_forces() ? 5 : 4) * system.size(), widest_strip(grid), 2) {}

  void start(const Strip& strip) override {
    strip_ = strip;
    reconstruction_.start(strip);
    faces_.clear();
  }

  void x_fluxes(int j, Row flux) override {
    const Faces faces = moved_faces(j).x;
    flux_(Axis::x, strip_, j, faces.upper, faces.lower + 1, flux, strip_.width() + 1);
  }

  void y_fluxes(int j, Row flux) override {
    const Row top = moved_faces(j).y.upper;
    flux_(Axis::y, strip_, j + 1, top + 1, moved_faces(j + 1).y.lower + 1, flux, strip_.width());
  }

  bool has_forces() const override { return reconstruction_.well_balancing() != nullptr; }
  void find_forces(int j, Row rates) override {
    if (!has_forces()) return;
    reconstruction_.well_balancing()->find_forces(j, rates, middle_in(moved_faces(j).x.lower) + 1,
                                                  true);
  }

  bool find_middle(int j, int variable, double* values) override {
    const Faces faces = moved_faces(j).x;
    const Row middle = has_forces() ? middle_in(faces.lower) : Row();
    transform((has_forces() ? middle : faces.lower).from(variable) + 1,
              (has_forces() ? middle : faces.upper).from(variable) + 1, {values}, 1, strip_.width(),
              [](const Batch& lower, const Batch& upper) { return 0.5 * (lower + upper); });
    return true;
  }

 private:
  /// The cells' own states after the half step follow their faces in a row.
  Row middle_in(Row row) const { return row.from(4 * system_.size()); }

  /// The face states of row j after half a step, from cell -1 on.
  PerAxis<Faces> moved_faces(int j) {
    const Row storage = faces_.get(j, [&](Row row) {
      const Range cells{-1, strip_.width() + 1};
      const double tau = 0.5 * strip_.dt;
      if (!has_forces()) return reconstruction_.moved_faces(cells, j, tau, row);
      reconstruction_.well_balancing()->move_faces(
          cells, j, reconstruction_.all_faces(cells, j, row), tau, middle_in(row));
    });
    return faces_in(storage, system_.size(), grid_.is_2d());
  }

  const Grid& grid_;
  const System& system_;
  Reconstruction reconstruction_;
  FaceFlux flux_;
  RowRing faces_;
  Strip strip_;
};

}  // namespace

std::unique_ptr<FluxScheme> make_hancock(const Grid& grid, const System& system,
                                         const SchemeOptions& options) {
  return std::make_unique<Hancock>(grid, system, options);
}

}  // namespace slipline
