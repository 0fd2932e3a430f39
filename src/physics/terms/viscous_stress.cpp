// The viscous stress of a gas, its work, and the conduction of heat, as fluxes:
//
//   tau = mu (grad u + (grad u)^T - 2/3 div u),    heat flux = -mu c_p / Pr grad T.
//
// A ring or a shell is also stretched round the axis, at the rate u_r / r. The stress in that
// direction, the hoop stress, pulls it inwards.
#include "mesh/diffusion_operator.hpp"
#include "physics/boundaries/transfer.hpp"
#include "physics/boundaries/turning_gradient.hpp"
#include "physics/terms/coefficients.hpp"
#include "physics/terms/diffusion.hpp"

namespace slipline {

namespace {

class ViscousStress final : public DiffusiveTerm {
 public:
  explicit ViscousStress(const TermContext& context)
      : DiffusiveTerm(context, context.physics.diffusivities.gas_viscosity, "the viscosity",
                      fastest_diffusion(context)),
        gas_(*context.system.gas()),
        sides_(context.sides),
        conduction_(context.physics.diffusivities.conduction),
        has_transfers_(gas_.has_energy() && transfers(sides_.sides(), GasRows::energy)),
        swirl_(context.system.swirl()),
        capacity_(gas_.materials() > 0 ? per_capacity : volume),
        rows_(runs, widest_strip(grid_), 3),
        of_rings_(1, widest_strip(grid_), 3) {}

  void start(const Strip& /*strip*/) override {
    rows_.clear();
    coefficients_.start();
  }

  [[gnu::flatten]] void add_fluxes(Axis axis, const Strip& strip, int j, Row flux) override {
    const double* viscosity = coefficients_.on_faces(axis, strip, j, metrics_)[0];
    if (grid_.mesh().is_curved() || capacity_ != volume) {
      add_row<false>(axis, strip, j, viscosity, flux);
    } else {
      add_row<true>(axis, strip, j, viscosity, flux);
    }
    if (!has_transfers_) return;
    const ConstRow below = cells(strip, j) - (axis == Axis::x ? 1 : 0);
    const ConstRow above = cells(strip, axis == Axis::x ? j : j + 1);
    add_transfer_fluxes(sides_, GasRows::energy, axis, strip, j, below[temperature],
                        above[temperature], flux[GasRows::energy],
                        [&](int i) { return conduction_ * viscosity[i] / above[capacity_][i]; });
  }

  void add_ring_forces(const Strip& strip, int j, Row rates) override {
    const Axis radial = grid_.rings().radial();
    const Rings::Curvatures curvatures =
        grid_.rings().curvatures(Weighting::ring, strip.columns.begin, j);
    const double* above = hoop_stresses(j) + (radial == Axis::x ? 1 : 0);
    const double* below = radial == Axis::x ? above - 1 : hoop_stresses(j - 1);
    double* own = rates[GasRows::momentum(radial)];
    for (int i = 0, n = strip.width(); i < n; i += lanes)
      store(own + i, load(own + i) - curvatures.loss(i, below, above));
  }

 private:
  /// The runs of GasRows::viscous_variables, of which the last three are in the order of a state.
  /// Then come the swirl, and the volume over GasRows::relative_cp.
  enum { volume, u, v, temperature, w, per_capacity, runs };

  /// What a row of faces has besides those of one material in a plane.
  struct Extras {
    Coefficient per_radius;
    double* hoop_stresses = nullptr;  ///< only on the faces along a radius
    const double* turning = nullptr;  ///< on those, the gradient that the swirl diffuses by
  };

  /// The greater of the diffusivities of momentum and heat, over the kinematic viscosity.
  static double fastest_diffusion(const TermContext& context) {
    const GasRows& gas = *context.system.gas();
    return max(4.0 / 3, gas.has_energy() ? context.physics.diffusivities.conduction / gas.cv() : 0);
  }

  /// Of the faces of FluxScheme::x_fluxes(j) or y_fluxes(j), whichever lie along the radius.
  double* hoop_stresses(int j) { return of_rings_[(j + margin) % 2][0]; }

  /// Row j of the strip, with a cell more on each side.
  ConstRow cells(const Strip& strip, int j) {
    if (!grid_.is_2d()) j = 0;
    return rows_.get(j, [&](Row whole) {
      const ConstRow q = strip.row(j) - lanes;
      const Row row = whole - lanes;
      const int n = lanes + strip.width() + 1;
      gas_.viscous_variables(q, row, n);
      if (swirl_) transform(q.from(*swirl_), row, row.from(w), 1, n, std::multiplies());
      if (capacity_ != volume) {
        gas_.relative_cp(q, row[per_capacity], n);
        transform(row, row.from(per_capacity), row.from(per_capacity), 1, n, std::divides());
      }
      const auto impose = [&](int run, std::span<const int> variables) {
        const auto by_column = [&](auto own) { return own.from(run) - strip.columns.begin; };
        sides_.impose_on_diffusion(j, strip.columns.widened(1), by_column(whole), variables,
                                   [&](int other) { return by_column(cells(strip, other)); });
      };
      static constexpr std::array<int, 3> diffused{u, v, temperature};
      impose(u, std::span(diffused).first(gas_.has_energy() ? 3 : 2));
      if (swirl_) impose(w, std::span(&*swirl_, 1));
    });
  }

  Extras extras_of(Axis axis, const Strip& strip, int j, ConstRow below, ConstRow above) {
    if (!grid_.mesh().is_curved()) return {};
    const Rings& rings = grid_.rings();
    if (axis != rings.radial()) return {rings.of(Rings::per_radius, strip.columns.begin, j)};
    double* turning = of_rings_[2][0];
    if (swirl_) find_turning_gradients(sides_, *swirl_, strip, j, below[w], above[w], turning);
    return {rings.of(Rings::per_face_radius, strip.columns.begin, j + 1), hoop_stresses(j),
            turning};
  }

  template <bool is_plain>
  void add_row(Axis axis, const Strip& strip, int j, const double* viscosity, Row flux) {
    const Metrics& metrics = metrics_;
    const auto columns = [&metrics, first = strip.columns.begin](int i) {
      return metrics.x(first + i);
    };
    const auto row = [&](int k) { return [spacing = metrics.y(k)](int /*i*/) { return spacing; }; };
    const auto extras = [&](ConstRow below, ConstRow above) {
      return is_plain ? Extras() : extras_of(axis, strip, j, below, above);
    };
    if (axis == Axis::x) {
      const Stencil own{cells(strip, j - 1), cells(strip, j), cells(strip, j + 1)};
      add<Axis::x, is_plain>({own.before - 1, own.at - 1, own.after - 1}, own, viscosity,
                             extras(own.at - 1, own.at), flux, strip.width() + 1, columns, row(j));
    } else {
      const Stencil below = Stencil::in_row(cells(strip, j));
      const Stencil above = Stencil::in_row(cells(strip, j + 1));
      add<Axis::y, is_plain>(below, above, viscosity, extras(below.at, above.at), flux,
                             strip.width(), row(j + 1), columns);
    }
  }

  /// `below` and `above` are the cells on the two sides of the faces, each with its neighbours
  /// along the faces. The density of a face is the harmonic mean, which keeps a constant mu exact.
  template <Axis axis, bool is_plain, class Across, class Along>
  void add(const Stencil below, const Stencil above, const double* viscosity, const Extras extras,
           Row flux, int n, Across across, Along along) const {
    constexpr int normal = axis == Axis::x ? u : v;
    constexpr int tangential = axis == Axis::x ? v : u;
    const double conduction = conduction_;
    const bool has_energy = gas_.has_energy();
    const double hoops = grid_.mesh().geometry == Geometry::spherical ? 2 : 1;
    const int swirl = is_plain ? 0 : swirl_.value_or(0);
    const bool is_mixed = !is_plain && capacity_ != volume;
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
      const Batch lengthening = slope_across(normal);
      Batch widening = slope_along(tangential);
      if (!is_plain && extras.hoop_stresses != nullptr) {
        const Batch per_radius = extras.per_radius.at(i);
        const Batch round =
            select(per_radius > Batch(0.0), value(normal) * per_radius, lengthening);
        widening += hoops * round;
        store(extras.hoop_stresses + i, mu * (2.0 * round - 2.0 / 3 * (lengthening + widening)));
      } else if (!is_plain) {
        widening += value(tangential) * extras.per_radius.at(i);
      }
      const Batch stretch = mu * (4.0 / 3 * lengthening - 2.0 / 3 * widening);
      const Batch shear = mu * (slope_across(tangential) + slope_along(normal));
      const Batch conductivity =
          conduction * (is_mixed ? load(viscosity + i) / value(per_capacity) : mu);
      Batch heat =
          conducted(face, conductivity, below.at[temperature] + i, above.at[temperature] + i) +
          (value(normal) * stretch + value(tangential) * shear);
      if (swirl > 0) {
        const Batch twist =
            mu * (extras.turning != nullptr ? load(extras.turning + i) : slope_across(w));
        store(flux[swirl] + i, load(flux[swirl] + i) - twist);
        heat += value(w) * twist;
      }
      store(flux[normal] + i, load(flux[normal] + i) - stretch);
      store(flux[tangential] + i, load(flux[tangential] + i) - shear);
      if (has_energy) store(flux[GasRows::energy] + i, load(flux[GasRows::energy] + i) - heat);
    }
  }

  const GasRows& gas_;
  const Boundaries& sides_;
  double conduction_;
  bool has_transfers_;
  std::optional<int> swirl_;
  int capacity_;  ///< the run that the conductivity goes inversely with
  RowRing rows_;
  RowBuffer of_rings_;  ///< the hoop stresses of two rows of faces, and then Extras::turning
};

}  // namespace

std::unique_ptr<Term> make_viscous_stress(const TermContext& context) {
  return make_term<ViscousStress>(context);
}

}  // namespace slipline
