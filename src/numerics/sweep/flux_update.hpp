#pragma once

#include <memory>

#include "numerics/sweep/row_update.hpp"
#include "numerics/sweep/terms.hpp"

namespace slipline {

/// The update by flux differences: the fluxes of a scheme, with those of the terms added.
class FluxUpdate final : public RowUpdate {
 public:
  /// Puts other fluxes in the place of some, with the arguments of Term::add_fluxes.
  using Replace = std::function<void(Axis, const Strip&, int j, Row flux)>;

  /// For the first `variables` variables of a state. The round-off of the first `scaled` is
  /// dropped, as round_off.hpp says, and with it that of the scalars.
  FluxUpdate(const Grid& grid, std::unique_ptr<FluxScheme> scheme, const Terms& terms,
             int variables, Replace replace = {}, int scaled = 0);

  /// Whether the next strips take the terms that can be implicit. At first they do.
  void take_implicit_terms(bool takes) { flux_terms_ = &terms_.fluxes(takes); }

  void start(const Stage& stage, const Box& strip) override;
  void prepare(int j) override;
  void write(int j) override;
  /// In place of write: only the change of the state, dt times its time derivative.
  void write_change(int j);
  /// In place of write: adds to `motion` the size of each cell's time derivatives. Only the `share`
  /// of the usual round-off is dropped.
  void add_motion(int j, double share, double* motion);
  /// Where the batch at column i of the strip has the same fluxes and forces as in `other`.
  Mask agrees_with(const FluxUpdate& other, int i) const;

  /// As SolutionReader::outflow: the fluxes of a step that has no length.
  std::vector<Total<double>> outflow(Field& state, double time, SidePlace side,
                                     const std::function<void(int along, ConstRow fluxes)>& visit);

 private:
  /// The fluxes of one variable around a batch of cells.
  struct FluxesAround {
    Batch left;
    Batch right;
    Batch below;
    Batch above;

    /// The two differences are added before they touch the state, so that x and y commute.
    Batch inflow(const Batch& per_dx, double per_dy) const {
      return (left - right) * per_dx + (below - above) * per_dy;
    }
  };

  /// The same around the cells of the row in hand.
  struct Surround {
    const double* left;
    const double* below;
    const double* above;

    FluxesAround at(int i) const {
      return {load(left + i), load(left + i + 1), load(below + i), load(above + i)};
    }
    Batch inflow(const RowGeometry& cells, int i) const {
      return at(i).inflow(load(cells.per_dx + i), cells.per_dy);
    }
    std::array<const double*, 2> along(Axis axis) const {
      return axis == Axis::x ? std::array{left, left + 1} : std::array{below, above};
    }
  };

  Surround surround(int v) const { return {x_faces_[v], below_[v], above_[v]}; }
  void find_y_fluxes(int j);
  void find_sources(int j);
  void weigh_rings(int j);
  void keep_fractions(int j);
  /// Calls `visit(v, i, rate, inside)` with the time derivative of each variable in each batch of
  /// row j. `inside` is as in for_each_batch.
  template <class Visit>
  void each_rate(int j, double round_off, Visit visit);
  /// The same for the leading variables of a gas, whose round-off is dropped together.
  template <std::size_t scaled, bool has_forces, class Visit>
  void each_scaled_rate(int j, double round_off, Visit visit);
  /// The same for one further variable, which `is_carried` if there are such leading ones.
  template <bool is_carried, bool has_source, class Visit>
  void each_rate_of(int v, int j, Visit visit);
  /// Stores `next(in, base, rate)`.
  template <class Next>
  void update(int j, Next next);

  const Grid& grid_;
  std::unique_ptr<FluxScheme> scheme_;
  const Terms& terms_;
  const std::vector<Term*>* flux_terms_ = &terms_.fluxes(true);
  Replace replace_;
  int variables_;
  int scaled_;
  int materials_;
  RowBuffer fluxes_;
  Row x_faces_;
  Row below_;
  Row above_;
  bool has_forces_;   ///< on any variable
  bool has_sources_;  ///< those, or only those of the volume fractions
  /// All but the flux differences; in rings, the scheme's forces alone; and the middle states.
  RowBuffer rates_;
  RowBuffer least_rates_;  ///< as drop_round_off returns them
  const Stage* stage_ = nullptr;
  Strip strip_;
};

}  // namespace slipline
