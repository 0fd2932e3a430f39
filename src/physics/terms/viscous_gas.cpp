// The viscous stress of a gas, its work, and the conduction of heat, as fluxes:
//
//   tau = mu (grad u + (grad u)^T - 2/3 div u),    heat flux = -mu c_p / Pr grad T.
#include "expr/formula_driver.hpp"
#include "physics/terms/coefficients.hpp"

namespace slipline {
namespace {

class ViscousGas final : public Term {
 public:
  ViscousGas(const Grid& grid, const System& system, const Forces& forces)
      : grid_(grid),
        system_(system),
        viscosity_(forces.gas_viscosity),
        gas_(forces.body.gas),
        conduction_(gas_.conduction(forces.prandtl)),
        limit_(grid.mesh(), "the viscosity", max(4.0 / 3, conduction_ * (gas_.gamma - 1))) {
    block_ = std::make_unique<Block>(*this);
  }

  void follow_grid(const Grid& /*grid*/) override { block_ = std::make_unique<Block>(*this); }
  void follow_sides(const Boundaries& boundaries) override { boundaries_ = &boundaries; }

  bool has_fluxes() const override { return true; }
  void start(const Strip& /*strip*/) override {
    block_->rows.clear();
    block_->viscosity.start();
  }

  [[gnu::flatten]] void add_fluxes(Axis axis, const Strip& strip, int j, Row flux) override {
    const Metrics& metrics = block_->metrics;
    const double* viscosity = block_->viscosity.on_faces(axis, strip, j, metrics)[0];
    const auto columns = [&metrics, first = strip.columns.begin](int i) {
      return metrics.x(first + i);
    };
    const auto row = [&](int k) { return [spacing = metrics.y(k)](int /*i*/) { return spacing; }; };
    if (axis == Axis::x) {
      const Stencil own{cells(strip, j - 1), cells(strip, j), cells(strip, j + 1)};
      add<Axis::x>({own.before - 1, own.at - 1, own.after - 1}, own, viscosity, flux,
                   strip.width() + 1, columns, row(j));
    } else {
      const Stencil below = Stencil::in_row(cells(strip, j));
      add<Axis::y>(below, Stencil::in_row(cells(strip, j + 1)), viscosity, flux, strip.width(),
                   row(j + 1), columns);
    }
  }

  void measure(const Field& /*state*/, ConstRow q, Span span, double time,
               CellStatistics& statistics, RankReport& report) override {
    block_->viscosity.measure(q, span, time, report, limit_.into(statistics));
  }
  bool measures_sides() const override { return block_->viscosity.vary_in_space(); }
  void measure_sides(const Field& state, double time, CellStatistics& statistics,
                     RankReport& report) override {
    block_->viscosity.measure_sides(state, time, report, limit_.into(statistics));
  }
  Bottleneck bottleneck(const Report& /*report*/) const override { return limit_.bottleneck(); }

  std::optional<Driver> driver() override {
    return driver_of(grid_, "equations.viscosity", viscosity_);
  }

 private:
  enum {
    volume,
    u,
    v,
    warmth,
    runs
  };  ///< of a row of cells; the last three in the order of a state

  struct Block {
    explicit Block(const ViscousGas& term)
        : metrics(term.grid_),
          viscosity(term.grid_, term.system_, term.viscosity_),
          rows(runs, widest_strip(term.grid_), 3) {}

    Metrics metrics;
    Coefficients viscosity;
    RowRing rows;
  };

  /// Row j of the strip, with a cell more on each side.
  ConstRow cells(const Strip& strip, int j) {
    if (!grid_.is_2d()) j = 0;
    return block_->rows.get(j, [&](Row row) {
      const ConstRow q = strip.row(j);
      const GasLaw gas = gas_;
      for (int i = -lanes, n = strip.width() + 1; i < n; i += lanes) {
        const Batch own = 1.0 / load(q[GasLaw::mass] + i);
        store(row, i,
              Vector<Batch, runs>{own, own * load(q[u] + i), own * load(q[v] + i),
                                  gas.warmth(q, i, own)});
      }
      boundaries_->rub(j, strip.columns.widened(1), row - strip.columns.begin);
    });
  }

  /// `below` and `above` are the cells on the two sides of the faces, each with its neighbours
  /// along them. The density of a face is the harmonic mean, which keeps a constant mu exact.
  template <Axis axis, class Across, class Along>
  void add(const Stencil below, const Stencil above, const double* viscosity, Row flux, int n,
           Across across, Along along) const {
    constexpr int normal = axis == Axis::x ? u : v;
    constexpr int tangential = axis == Axis::x ? v : u;
    const double conduction = conduction_;
    const bool has_energy = !gas_.is_isothermal;
    for (int i = 0; i < n; i += lanes) {
      const Spacing<Batch> face = across(i);
      const Spacing<Batch> side = along(i);
      const auto value = [&](int run, ConstRow Stencil::*line = &Stencil::at) {
        return face.at_face(load((below.*line)[run] + i), load((above.*line)[run] + i));
      };
      const auto slope_across = [&](int run) {
        return face.face_gradient(load(below.at[run] + i), load(above.at[run] + i));
      };
      const auto slope_along = [&](int run) {
        return side.derivative(value(run, &Stencil::before), value(run),
                               value(run, &Stencil::after));
      };
      const Batch mu = load(viscosity + i) / value(volume);
      const Batch stretch =
          mu * (4.0 / 3 * slope_across(normal) - 2.0 / 3 * slope_along(tangential));
      const Batch shear = mu * (slope_across(tangential) + slope_along(normal));
      const Batch heat = conduction * mu * slope_across(warmth) +
                         (value(normal) * stretch + value(tangential) * shear);
      store(flux[normal] + i, load(flux[normal] + i) - stretch);
      store(flux[tangential] + i, load(flux[tangential] + i) - shear);
      if (has_energy) store(flux[GasLaw::energy] + i, load(flux[GasLaw::energy] + i) - heat);
    }
  }

  const Grid& grid_;
  const System& system_;
  const CellFormula& viscosity_;
  GasLaw gas_;
  double conduction_;
  DiffusiveLimit limit_;
  const Boundaries* boundaries_ = nullptr;
  std::unique_ptr<Block> block_;
};

}  // namespace

std::unique_ptr<Term> make_viscous_gas(const Grid& grid, const System& system, const Forces& forces,
                                       Reductions& /*reductions*/) {
  return std::make_unique<ViscousGas>(grid, system, forces);
}

}  // namespace slipline
