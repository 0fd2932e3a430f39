// Viscosity. In a gas it is the viscous stress, its work, and the conduction of heat, as fluxes:
//
//   tau = mu (grad u + (grad u)^T - 2/3 div u),    heat flux = -mu c_p / Pr grad T.
//
// In any other system each variable of the flow diffuses at the kinematic viscosity.
#include "mesh/diffusion_operator.hpp"
#include "physics/boundaries/transfer.hpp"
#include "physics/terms/coefficients.hpp"
#include "physics/terms/diffusion.hpp"

namespace slipline {
namespace {

constexpr double prandtl_of_air = 0.72;

class ViscousStress final : public DiffusiveTerm {
 public:
  explicit ViscousStress(const TermContext& context)
      : DiffusiveTerm(context, context.physics.diffusivities.gas_viscosity, "the viscosity",
                      fastest_diffusion(context)),
        gas_(*context.system.gas()),
        sides_(context.sides),
        conduction_(context.physics.diffusivities.conduction),
        has_transfers_(gas_.has_energy() && transfers(sides_.sides(), GasRows::energy)),
        rows_(runs, widest_strip(grid_), 3) {}

  void start(const Strip& /*strip*/) override {
    rows_.clear();
    coefficients_.start();
  }

  [[gnu::flatten]] void add_fluxes(Axis axis, const Strip& strip, int j, Row flux) override {
    const Metrics& metrics = metrics_;
    const double* viscosity = coefficients_.on_faces(axis, strip, j, metrics)[0];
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
    if (!has_transfers_) return;
    const ConstRow below = cells(strip, j) - (axis == Axis::x ? 1 : 0);
    const ConstRow above = cells(strip, axis == Axis::x ? j : j + 1);
    add_transfer_fluxes(sides_, GasRows::energy, axis, strip, j, below[temperature],
                        above[temperature], flux[GasRows::energy],
                        [&](int i) { return conduction_ * viscosity[i] / above[volume][i]; });
  }

 private:
  /// The runs of GasRows::viscous_variables. The last three are in the order of a state.
  enum { volume, u, v, temperature, runs };

  /// The greater of the diffusivities of momentum and heat, over the kinematic viscosity.
  static double fastest_diffusion(const TermContext& context) {
    const GasRows& gas = *context.system.gas();
    return max(4.0 / 3, gas.has_energy() ? context.physics.diffusivities.conduction / gas.cv() : 0);
  }

  /// Row j of the strip, with a cell more on each side.
  ConstRow cells(const Strip& strip, int j) {
    if (!grid_.is_2d()) j = 0;
    return rows_.get(j, [&](Row row) {
      gas_.viscous_variables(strip.row(j) - lanes, row - lanes, lanes + strip.width() + 1);
      static constexpr std::array<int, 3> diffused{u, v, temperature};
      const auto by_column = [&](auto whole) { return whole.from(u) - strip.columns.begin; };
      sides_.impose_on_diffusion(j, strip.columns.widened(1), by_column(row),
                                 std::span(diffused).first(gas_.has_energy() ? 3 : 2),
                                 [&](int other) { return by_column(cells(strip, other)); });
    });
  }

  /// `below` and `above` are the cells on the two sides of the faces, each with its neighbours
  /// along the faces. The density of a face is the harmonic mean, which keeps a constant mu exact.
  template <Axis axis, class Across, class Along>
  void add(const Stencil below, const Stencil above, const double* viscosity, Row flux, int n,
           Across across, Along along) const {
    constexpr int normal = axis == Axis::x ? u : v;
    constexpr int tangential = axis == Axis::x ? v : u;
    const double conduction = conduction_;
    const bool has_energy = gas_.has_energy();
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
      const Batch heat =
          conducted(face, conduction * mu, below.at[temperature] + i, above.at[temperature] + i) +
          (value(normal) * stretch + value(tangential) * shear);
      store(flux[normal] + i, load(flux[normal] + i) - stretch);
      store(flux[tangential] + i, load(flux[tangential] + i) - shear);
      if (has_energy) store(flux[GasRows::energy] + i, load(flux[GasRows::energy] + i) - heat);
    }
  }

  const GasRows& gas_;
  const Boundaries& sides_;
  double conduction_;
  bool has_transfers_;
  RowRing rows_;
};

/// Divides a dynamic viscosity by the density.
void make_kinematic(CellFormula& viscosity) {
  if (!contains(viscosity.fields, "rho")) viscosity.fields.emplace_back("rho");
  const std::size_t field = position_of(viscosity.fields, "rho");
  Program& program = viscosity.program;
  program.results = {program.add(
      Op::divide,
      {program.results[0], program.variable(CellFormula::first_field + field, reads_fields)})};
}

void read_viscosity(const TermInput& input, Physics& physics) {
  const KeyValues& values = input.values;
  physics.identity.insert({{"equations.viscosity", 0.0},
                           {"equations.dynamic_viscosity", "not set"},
                           {"equations.prandtl", "not set"}});
  const bool is_dynamic = values.has("equations.dynamic_viscosity");
  const std::string path = is_dynamic ? "equations.dynamic_viscosity" : "equations.viscosity";
  if (!values.has(path)) return;

  const GasRows* gas = input.system.gas();
  CellFormula viscosity;
  if (gas != nullptr)
    viscosity = compile_cells(values.definitions(), {values.expression(path)},
                              field_names(input.system.variables()));
  if (viscosity.program.reads() != 0) {
    physics.identity["equations.viscosity"] = "one that varies";
    physics.varying.insert(physics.varying.end(),
                           {"equations.viscosity", "equations.dynamic_viscosity"});
  } else {
    const double value = read_diffusivity(values, path);
    if (value == 0) return;
    physics.identity[path] = value;
    std::vector<Diffusivities::Constant> constants;
    for (int v = 0; v < input.system.flow().size(); ++v) constants.push_back({v, value});
    if (gas == nullptr) return add_constant_diffusion(constants, "equations.viscosity", physics);
  }

  if (is_dynamic) make_kinematic(viscosity);
  const double prandtl =
      values.has("equations.prandtl") ? values.real("equations.prandtl") : prandtl_of_air;
  physics.identity["equations.prandtl"] = prandtl;
  physics.diffusivities.conduction = gas->cp() / prandtl;
  physics.diffusivities.gas_viscosity = viscosity;
  physics.terms.push_back({.make = make_term<ViscousStress>,
                           .reach = 1,
                           .given = {{"equations.viscosity", viscosity, 0}}});
}

}  // namespace

TermEntry viscosity_term() {
  using Kind = Parameter::Kind;
  return {"viscosity",
          {Feature::viscosity},
          {Feature::bodies, Feature::immersed_bodies},
          {{.name = "dynamic_viscosity",
            .kind = Kind::expression,
            .summary = "the dynamic viscosity, which is rho times the kinematic one; it may depend "
                       "on the fields",
            .needs = {Feature::gas}},
           {.name = "viscosity",
            .kind = Kind::expression,
            .summary = "the kinematic viscosity; it must be constant, except in a gas, where it "
                       "may depend on the fields",
            .fallback = "0",
            .excluded_by = "equations.dynamic_viscosity"},
           {.name = "prandtl",
            .kind = Kind::number,
            .summary =
                "the Prandtl number of a viscous gas: kinematic viscosity over thermal diffusivity",
            .fallback = fmt::format("{}", prandtl_of_air),
            .bounds = above(0),
            .needs = {Feature::temperature}}},
          read_viscosity};
}

}  // namespace slipline
