// Diffusion: the flux -rho D grad Y of a variable Y with the diffusivity D. In shallow water
// rho is the depth, and where there is no density it is 1.
#include "physics/terms/diffusion.hpp"

#include "mesh/diffusion_operator.hpp"
#include "physics/boundaries/transfer.hpp"
#include "physics/terms/coefficients.hpp"
#include "physics/terms/ring_diffusion.hpp"
#include "physics/terms/transposed_stress.hpp"
#include "physics/water/shallow_water.hpp"

namespace slipline {
namespace {

constexpr const char* scalar_cause = "the diffusivity of a scalar";

class ConstantDiffusion final : public Term {
 public:
  ConstantDiffusion(const TermContext& context, std::vector<Diffusivities::Constant> constants,
                    const char* cause)
      : mesh_(context.grid.mesh()),
        sides_(context.sides),
        has_transfers_(any_segment(sides_.sides(), &Segment::has_transfers)),
        metrics_(context.grid),
        rings_(context),
        constants_(std::move(constants)),
        cause_(cause) {
    if (!context.stepping.is_implicit)
      rate_ = std::ranges::max(constants_, {}, &Diffusivities::Constant::value).value *
              diffusive_rate_on(mesh_);
  }

  [[gnu::flatten]] void add_fluxes(Axis axis, const Strip& strip, int j, Row flux) override {
    const ConstRow below = axis == Axis::x ? strip.row(j) - 1 : strip.row(j);
    const ConstRow above = strip.row(axis == Axis::x ? j : j + 1);
    for (const Diffusivities::Constant constant : constants_) {
      const int v = constant.variable;
      if (rings_.turns(v, axis)) {
        rings_.add_fluxes(v, strip, j, below[v], above[v], {nullptr, constant.value}, flux[v]);
        continue;
      }
      for_each_face(axis, metrics_, strip, j, [=](int i, const Spacing<Batch>& face) {
        store(flux[v] + i, load(flux[v] + i) -
                               conducted(face, Batch(constant.value), below[v] + i, above[v] + i));
      });
      if (!has_transfers_) continue;
      add_transfer_fluxes(sides_, v, axis, strip, j, below[v], above[v], flux[v],
                          [=](int /*i*/) { return constant.value; });
    }
  }

  void add_ring_forces(const Strip& strip, int j, Row rates) override {
    rings_.add_forces(strip, j, rates);
  }

  TermRates rates(const Report& /*report*/) const override { return {.diffusive = rate_}; }
  Bottleneck bottleneck(const Report& /*report*/) const override {
    return bottleneck_at(mesh_, cause_, mesh_.x.narrowest_cell(), mesh_.y.narrowest_cell(), rate_);
  }

 private:
  const Mesh& mesh_;
  const Boundaries& sides_;
  bool has_transfers_;
  Metrics metrics_;
  RingDiffusion rings_;
  std::vector<Diffusivities::Constant> constants_;
  const char* cause_;
  double rate_ = 0;
};

/// A face takes the harmonic mean of the densities, which is at most twice the lighter cell's. The
/// whole stress of a varying viscosity damps up to twice as fast as the viscosity alone.
class VaryingDiffusion final : public DiffusiveTerm {
 public:
  explicit VaryingDiffusion(const TermContext& context)
      : DiffusiveTerm(context, context.physics.diffusivities.varying.formula,
                      context.physics.diffusivities.varying_viscosity ? "the viscosity"
                      : context.system.typed() != nullptr             ? "law.diffusivity"
                                                                      : scalar_cause,
                      context.system.has_density() || has_stress(context) ? 2 : 1),
        sides_(context.sides),
        has_transfers_(any_segment(sides_.sides(), &Segment::has_transfers)),
        has_gas_openings_(any_segment(sides_.sides(), &Segment::has_rule)),
        by_mass_(context.system.has_density()),
        variables_(context.physics.diffusivities.varying.variables),
        count_(static_cast<int>(variables_.size())),
        rows_(count_ + 1, widest_strip(context.grid), 2),
        rings_(context) {
    if (has_stress(context)) transposed_.emplace(grid_, metrics_);
  }

  void start(const Strip& /*strip*/) override {
    rows_.clear();
    coefficients_.start();
    if (transposed_) transposed_->start();
  }

  [[gnu::flatten]] void add_fluxes(Axis axis, const Strip& strip, int j, Row flux) override {
    const ConstRow diffusivities = coefficients_.on_faces(axis, strip, j, metrics_);
    const ConstRow below = cells(strip, j) - (axis == Axis::x ? 1 : 0);
    const ConstRow above = cells(strip, axis == Axis::x ? j : j + 1);
    for_each_face(axis, metrics_, strip, j, [&, count = count_](int i, const Spacing<Batch>& face) {
      const Batch density = 1.0 / face.at_face(load(below[count] + i), load(above[count] + i));
      for (int k = 0; k < count; ++k) {
        if (rings_.turns(variables_[k], axis)) continue;
        double* own = flux[variables_[k]] + i;
        store(own, load(own) - conducted(face, density * load(diffusivities[k] + i), below[k] + i,
                                         above[k] + i));
      }
    });
    for (int k = 0; k < count_; ++k) {
      if (rings_.turns(variables_[k], axis))
        rings_.add_fluxes(variables_[k], strip, j, below[k], above[k], {diffusivities[k]},
                          flux[variables_[k]]);
    }
    if (transposed_) transposed_->add_fluxes(axis, strip, j, diffusivities[0], flux);
    for (int k = 0; k < count_ && has_transfers_; ++k) {
      add_transfer_fluxes(sides_, variables_[k], axis, strip, j, below[k], above[k],
                          flux[variables_[k]],
                          [&](int i) { return diffusivities[k][i] / above[count_][i]; });
    }
  }

  void add_ring_forces(const Strip& strip, int j, Row rates) override {
    rings_.add_forces(strip, j, rates);
    if (transposed_) transposed_->add_forces(strip, j, rates);
  }

 private:
  static bool has_stress(const TermContext& context) {
    return context.physics.diffusivities.varying_viscosity &&
           context.feedback == Feedback::by_advection;
  }

  /// Row j of the strip, with a cell more on each side: each scalar, and then 1 / rho.
  ConstRow cells(const Strip& strip, int j) {
    return rows_.get(j, [&](Row whole) {
      const Row row = whole - 1;
      const ConstRow q = strip.row(j) - 1;
      for (int i = 0, n = strip.width() + 2; i < n; i += lanes) {
        const Batch density = by_mass_ ? load(q[0] + i) : Batch(1.0);
        store(row[count_] + i, 1.0 / density);
        for (int k = 0; k < count_; ++k) store(row[k] + i, load(q[variables_[k]] + i) / density);
      }
      if (!has_gas_openings_) return;
      const int first = strip.columns.begin;
      sides_.impose_on_diffusion(j, strip.columns.widened(1), whole - first, variables_,
                                 [&](int other) { return cells(strip, other) - first; });
    });
  }

  const Boundaries& sides_;
  bool has_transfers_;
  bool has_gas_openings_;
  bool by_mass_;
  const std::vector<int>& variables_;
  int count_;
  RowRing rows_;
  RingDiffusion rings_;
  std::optional<TransposedStress> transposed_;
};

/// Calls `visit(variable, path)` for each scalar whose diffusivity `varies`, or does not. In a gas
/// the density weighs every diffusivity, so none is constant.
template <class Visit>
void each_diffusivity(const TermInput& input, bool varies, Visit visit) {
  const Names fields = coefficient_fields(input);
  for (int v = input.system.flow().size(); v < input.system.size(); ++v) {
    if (v == input.system.swirl()) continue;
    const std::string path = "scalars." + fields[v] + ".diffusivity";
    const Expression given = input.values.expression(path);
    if (trim(given.text) == "0") continue;
    if (varies == (input.system.has_density() ||
                   compile_cells(input.values.definitions(), {given}, fields).program.reads() != 0))
      visit(v, path);
  }
}

void read_constant_diffusion(const TermInput& input, Physics& physics) {
  std::vector<Diffusivities::Constant> constants;
  each_diffusivity(input, false, [&](int v, const std::string& path) {
    if (const double value = read_diffusivity(input.values, path); value > 0)
      constants.push_back({v, value});
  });
  add_constant_diffusion(constants, scalar_cause, physics);
}

void read_varying_diffusion(const TermInput& input, Physics& physics) {
  VariableFormula& varying = physics.diffusivities.varying;
  std::vector<Expression> expressions;
  if (const std::optional<Expression>& viscosity = physics.diffusivities.varying_viscosity) {
    varying.variables = viscous_variables(input.system);
    expressions.assign(varying.variables.size(), *viscosity);
  }
  each_diffusivity(input, true, [&](int v, const std::string& path) {
    expressions.push_back(input.values.expression(path));
    varying.variables.push_back(v);
  });
  if (input.values.has("law.diffusivity")) {
    int v = -1;
    for (const Expression& given : input.values.expressions("law.diffusivity")) {
      ++v;
      if (trim(given.text) == "0") continue;
      expressions.push_back(given);
      varying.variables.push_back(v);
    }
  }
  if (expressions.empty()) return;
  varying.formula =
      compile_cells(input.values.definitions(), expressions, coefficient_fields(input));
  physics.terms.push_back({.make = make_term<VaryingDiffusion>,
                           .reach = 1,
                           .given = {{"diffusivity", varying.formula, 0}},
                           .can_be_implicit = !input.system.has_density()});
}

}  // namespace

Names coefficient_fields(const TermInput& input) {
  Names fields = field_names(input.system.variables());
  if (contains(input.entry.derived, "shear_rate") && !contains(fields, "shear_rate"))
    fields.emplace_back("shear_rate");
  return fields;
}

std::vector<int> viscous_variables(const System& system) {
  if (system.has_depth()) return {ShallowWater::x_velocity, ShallowWater::y_velocity};
  std::vector<int> variables(
      static_cast<std::size_t>(system.flow().size() + (system.swirl() ? 1 : 0)));
  std::iota(variables.begin(), variables.end(), 0);
  return variables;
}

double read_diffusivity(const KeyValues& values, const std::string& path) {
  const double value = values.real(path);
  if (value < 0) throw values.error(path, fmt::format("must be at least 0, not {}", value));
  return value;
}

void add_constant_diffusion(const std::vector<Diffusivities::Constant>& constants,
                            const char* cause, Physics& physics) {
  if (constants.empty()) return;
  std::ranges::copy(constants, std::back_inserter(physics.diffusivities.constants));
  physics.terms.push_back({.make =
                               [=](const TermContext& context) {
                                 return std::make_unique<ConstantDiffusion>(context, constants,
                                                                            cause);
                               },
                           .reach = 1,
                           .can_be_implicit = true});
}

TermEntry constant_diffusion_term() {
  return {"a constant diffusivity",
          {Feature::diffusivities},
          {Feature::axisymmetry, Feature::bodies, Feature::immersed_bodies},
          {},
          read_constant_diffusion};
}

TermEntry varying_diffusion_term() {
  return {"a diffusivity that varies",
          {Feature::diffusivities},
          {Feature::axisymmetry, Feature::bodies, Feature::immersed_bodies},
          {},
          read_varying_diffusion};
}

}  // namespace slipline
