#include "solvers/incompressible/implicit_diffusion.hpp"

#include "mesh/diffusion_operator.hpp"
#include "physics/boundaries/transfer.hpp"
#include "physics/boundaries/turning_gradient.hpp"

namespace slipline {
namespace {

std::vector<Halo::Part> nearest_ghosts(const Physics& physics) {
  std::vector<Halo::Part> parts;
  for (const int v : physics.diffusivities.variables()) parts.push_back({{v, v + 1}, {1, 1}});
  return parts;
}

/// Beside bodies the pressure pushes the velocity this way, so it comes even with no viscosity.
std::vector<Diffusivities::Constant> constants_of(const Physics& physics, bool has_bodies) {
  std::vector<Diffusivities::Constant> all = physics.diffusivities.constants;
  if (has_bodies && !physics.diffusivities.is_viscous()) all.insert(all.end(), {{0, 0}, {1, 0}});
  return all;
}

}  // namespace

ImplicitDiffusion::ImplicitDiffusion(const SolverContext& context, int state_size,
                                     const std::vector<Role>& roles, const Boundaries& boundaries,
                                     const Immersion* immersion, const Field* shear_rate)
    : grid_(context.grid),
      boundaries_(boundaries),
      metrics_(grid_),
      is_implicit_(context.stepping.is_implicit),
      has_bodies_(immersion != nullptr),
      halo_(grid_, state_size, nearest_ghosts(context.physics), context.profile),
      rows_(1, grid_.cells(Axis::x)),
      turning_(2, grid_.cells(Axis::x)) {
  const auto add = [&](int v, Diffusivity diffusivity) {
    const Role role = roles.at(static_cast<std::size_t>(v));
    const Weighting weighting = diffusion_weighting(grid_.mesh(), role);
    const SidedPoisson::IsDirichlet holds = [v, role](const Segment& segment, Axis normal) {
      return segment.fixes(v, role, normal);
    };
    Unknown own{v,
                diffusivity,
                nullptr,
                nullptr,
                transfers(context.sides, v),
                !is_implicit_ || diffusivity.factor() == 0};
    std::optional<SidedPoisson::Transferred> transferred;
    if (own.is_transferred) transferred = {v, diffusivity.constant};
    if (immersion != nullptr)
      own.at_bodies =
          std::make_unique<ImmersedDiffusion>(grid_, *immersion, v, weighting, diffusivity);
    if (!own.is_explicit && diffusivity.varying == nullptr) {
      const auto twin = std::ranges::find_if(unknowns_, [&](const Unknown& other) {
        return !transferred && other.diffusivity.constant == diffusivity.constant &&
               other.solver->serves(holds, weighting) && (immersion == nullptr || v < 2);
      });
      own.solver =
          twin != unknowns_.end()
              ? twin->solver
              : std::make_shared<SidedPoisson>(
                    grid_, context.sides, holds, 1, weighting, context.profile,
                    own.at_bodies ? own.at_bodies->cuts() : SidedPoisson::Cuts(), transferred);
      // Wrong PETSc options so show before the first step. Later shifts are added to this one.
      own.solver->at(0, 1 / square(grid_.mesh().x.length()));
    }
    unknowns_.push_back(std::move(own));
  };
  for (const Diffusivities::Constant& each : constants_of(context.physics, has_bodies_))
    add(each.variable, {each.value});
  const std::vector<int>& varying = context.physics.diffusivities.varying.variables;
  if (!varying.empty()) varying_.emplace(context, boundaries, shear_rate);
  for (int k = 0; k < std::ssize(varying); ++k) add(varying[k], varying_.value().diffusivity(k));
  memory_ = Field(grid_, static_cast<int>(unknowns_.size()));
  saved_ = memory_;
}

void ImplicitDiffusion::set_conductances(double time) {
  for (const Unknown& unknown : unknowns_) {
    if (unknown.at_bodies) unknown.at_bodies->set_conductances(time);
  }
}

void ImplicitDiffusion::set_time(double time) {
  for (const Unknown& unknown : unknowns_) {
    if (unknown.at_bodies) unknown.at_bodies->set_time(time);
  }
}

void ImplicitDiffusion::forget_time() {
  for (const Unknown& unknown : unknowns_) unknown.at_bodies->forget_time();
}

void ImplicitDiffusion::follow_bodies(const Immersion& immersion) {
  for (Unknown& unknown : unknowns_) {
    const Weighting weighting =
        diffusion_weighting(grid_.mesh(), boundaries_.role(unknown.variable));
    unknown.at_bodies = std::make_unique<ImmersedDiffusion>(grid_, immersion, unknown.variable,
                                                            weighting, unknown.diffusivity);
    if (unknown.solver) unknown.solver->recut(unknown.at_bodies->cuts());
  }
}

/// With bodies, it saves the input of an implicit stage, and the change of an explicit one.
[[gnu::flatten]] void ImplicitDiffusion::begin(const Stage& stage) {
  const MetricsView metrics = metrics_.view();
  for (int j = 0, n = grid_.cells(Axis::x); has_bodies_ && j < grid_.cells(Axis::y); ++j) {
    int k = 0;
    for (const Unknown& unknown : unknowns_) {
      double* saved = saved_[j][k++];
      if (!unknown.is_explicit) {
        std::copy_n(stage.in[j][unknown.variable], n, saved);
        continue;
      }
      laplacian(stage.in, unknown, j, saved);
      const Batch scale =
          stage.weight * stage.dt * unknown.diffusivity.factor() * metrics.y(j).per_width;
      for (int i = 0; i < n; i += lanes)
        store(saved + i, scale * metrics.x(i).per_width * load(saved + i));
      unknown.at_bodies->slow_diffusion(stage, j, saved);
    }
  }
}

[[gnu::flatten]] void ImplicitDiffusion::diffuse_explicitly(const Stage& stage, const Push& push) {
  const MetricsView metrics = metrics_.view();
  const ImplicitWeights implicit = stage.implicit;
  double* pushes = rows_[0][0];
  for (int j = 0, n = grid_.cells(Axis::x); j < grid_.cells(Axis::y); ++j) {
    for (int k = 0; k < std::ssize(unknowns_); ++k) {
      const Unknown& unknown = unknowns_[k];
      if (!unknown.is_explicit) continue;
      double* values = stage.out[j][unknown.variable];
      const double* change = saved_[j][k];
      double* memory = memory_[j][k];
      std::fill_n(pushes, round_up(n, lanes), 0.0);
      if (unknown.variable < 2)
        push(unknown.variable == 0 ? Axis::x : Axis::y, implicit.share * stage.dt, j, pushes);
      unknown.at_bodies->slow_the_rest(stage, j, values, pushes);
      const Batch per_dy = metrics.y(j).per_width;
      for (int i = 0; i < n; i += lanes) {
        const Batch start = implicit.start_from(load(values + i) + load(change + i), memory + i);
        store(values + i, start + load(pushes + i) * (per_dy * metrics.x(i).per_width));
      }
    }
  }
}

/// With bodies the solve is not exact, so its guess is the stage's input, from which a steady state
/// needs no change.
void ImplicitDiffusion::start(const Stage& stage) {
  const ImplicitWeights implicit = stage.implicit;
  for (int j = 0, n = grid_.cells(Axis::x); j < grid_.cells(Axis::y); ++j) {
    int k = 0;
    for (const Unknown& unknown : unknowns_) {
      double* values = stage.out[j][unknown.variable];
      double* memory = memory_[j][k];
      double* saved = saved_[j][k++];
      for (int i = 0; i < n && !unknown.is_explicit; i += lanes) {
        const Batch start = implicit.start_from(load(values + i), memory + i);
        store(values + i, has_bodies_ ? load(saved + i) : start);
        store(saved + i, start);
      }
    }
  }
}

[[gnu::flatten]] void ImplicitDiffusion::add_lack(const Field& state, int k, const Field* gains,
                                                  double factor, int j, double* integrals) {
  const MetricsView metrics = metrics_.view();
  const Unknown& unknown = unknowns_[static_cast<std::size_t>(k)];
  double* capacities = rows_[0][0];
  if (has_bodies_) {
    std::fill_n(capacities, round_up(grid_.cells(Axis::x), lanes), 1.0);
    unknown.at_bodies->weigh(j, capacities);
  }
  const Batch scale = factor * metrics.y(j).width;
  for (int i = 0, n = grid_.cells(Axis::x); i < n; i += lanes) {
    Batch lack = load(saved_[j][k] + i) - load(state[j][unknown.variable] + i);
    if (gains != nullptr) lack += load((*gains)[j][unknown.variable] + i);
    if (has_bodies_) lack *= load(capacities + i);
    store(integrals + i, load(integrals + i) + scale * metrics.x(i).width * lack);
  }
}

/// The solve is for a change. That is 0 on the sides that hold a value, since the ghost cells
/// bring the value in.
void ImplicitDiffusion::diffuse(const Stage& stage, const Pass& pass) {
  if (has_bodies_ && pass.is_first) diffuse_explicitly(stage, pass.push);
  if (!is_implicit_) return;
  Field& state = stage.out;

  if (pass.is_first) {
    start(stage);
    halo_.exchange(state);
    boundaries_.fill(state);
  }

  const double dt = stage.implicit.share * stage.dt;
  const bool lacks = has_bodies_ || !pass.is_first || pass.gains != nullptr;
  int k = 0;
  int varying = 0;
  for (const Unknown& unknown : unknowns_) {
    const int v = unknown.variable;
    const double factor = unknown.diffusivity.factor();
    const auto residual = [&](int j, double* integrals) {
      laplacian(state, unknown, j, integrals);
      if (pass.push && v < 2) pass.push(v == 0 ? Axis::x : Axis::y, 1 / factor, j, integrals);
      if (lacks) add_lack(state, k, pass.gains, 1 / (dt * factor), j, integrals);
    };
    if (unknown.solver) {
      unknown.solver->at(stage.out_time, 1 / (dt * factor)).add_solution(residual, state, v);
    } else if (!unknown.is_explicit) {
      varying_.value().add_solution(varying++, dt, residual, unknown.at_bodies.get(), state);
    }
    ++k;
  }
}

void ImplicitDiffusion::remember(const Stage& stage) {
  if (stage.last) return;
  const double share = stage.implicit.remembered;
  for (int j = 0, n = grid_.cells(Axis::x); j < grid_.cells(Axis::y); ++j) {
    int k = 0;
    for (const Unknown& unknown : unknowns_) {
      const double* values = stage.out[j][unknown.variable];
      double* memory = memory_[j][k++];
      for (int i = 0; i < n; i += lanes)
        store(memory + i, load(memory + i) + share * load(values + i));
    }
  }
}

[[gnu::flatten]] void ImplicitDiffusion::laplacian(const Field& state, const Unknown& unknown,
                                                   int j, double* integrals) {
  const MetricsView metrics = metrics_.view();
  const double* at = state[j][unknown.variable];
  const std::ptrdiff_t up = state.stride(Axis::y);
  if (unknown.diffusivity.varying != nullptr || grid_.mesh().is_curved()) {
    weighted_laplacian(state, unknown, j, integrals);
  } else {
    for (int i = 0, n = grid_.cells(Axis::x); i < n; i += lanes)
      store(integrals + i, integrated_laplacian(metrics, i, j, at + i, up));
  }
  if (unknown.at_bodies) unknown.at_bodies->replace_laplacian(state, j, integrals);
  if (!unknown.is_transferred) return;
  add_transfer_integrals(boundaries_, unknown.variable, j, at, 1 / unknown.diffusivity.factor(),
                         integrals, [&](SidePlace side, int i) {
                           return unknown.diffusivity.on_face({i, j}, side);
                         });
}

[[gnu::flatten, gnu::noinline]] void ImplicitDiffusion::weighted_laplacian(const Field& state,
                                                                           const Unknown& unknown,
                                                                           int j,
                                                                           double* integrals) {
  const MetricsView metrics = metrics_.view();
  const int v = unknown.variable;
  const int n = grid_.cells(Axis::x);
  const Weighting weighting = diffusion_weighting(grid_.mesh(), boundaries_.role(v));
  const bool turns = weighting == Weighting::moment;
  const Row turning = turning_[0];
  for (int k = 0; turns && k < 2; ++k)
    find_turning_gradients(boundaries_, v, {.columns = {0, n}, .rows = {}}, j - 1 + k,
                           state[j - 1 + k][v], state[j + k][v], turning[k]);

  const FaceShares shares = grid_.face_shares(j, weighting);
  const Diffusivity own = unknown.diffusivity.over_factor();
  const Coefficient along = own.on_faces(Axis::x, j);
  const std::array across{own.on_faces(Axis::y, j), own.on_faces(Axis::y, j + 1)};
  const double* at = state[j][v];
  const std::ptrdiff_t up = state.stride(Axis::y);
  for (int i = 0; i < n; i += lanes) {
    const auto radial = [&](int upper) { return shares.of(upper == 1) * across[upper].at(i); };
    Batch sum = integrated_diffusion(metrics, i, j, at + i, up, [&](Axis axis, int upper) {
      return axis == Axis::x ? along.at(i + upper) : turns ? Batch(0.0) : radial(upper);
    });
    if (turns)
      sum += (radial(1) * load(turning[1] + i) - radial(0) * load(turning[0] + i)) *
             metrics.x(i).width;
    store(integrals + i, sum);
  }
  if (varying_) varying_->add_transposed_stress(v, j, integrals);
}

}  // namespace slipline
