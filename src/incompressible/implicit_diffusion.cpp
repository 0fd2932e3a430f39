#include "incompressible/implicit_diffusion.hpp"

namespace slipline {
namespace {

std::vector<Halo::Part> nearest_ghosts(const Forces& forces) {
  std::vector<Halo::Part> parts;
  for (const ConstantDiffusivity& each : forces.constant_diffusion)
    parts.push_back({{each.variable, each.variable + 1}, {1, 1}});
  return parts;
}

}  // namespace

ImplicitDiffusion::ImplicitDiffusion(const Grid& grid, int state_size, const Sides& sides,
                                     const std::vector<Role>& roles, const Boundaries& boundaries,
                                     const Forces& forces, const Immersion* immersion,
                                     Profile& profile)
    : grid_(grid),
      boundaries_(boundaries),
      metrics_(grid),
      halo_(grid, state_size, nearest_ghosts(forces), profile),
      memory_(grid, static_cast<int>(forces.constant_diffusion.size())),
      changes_(1, grid.cells(Axis::x), 2) {
  for (const ConstantDiffusivity& each : forces.constant_diffusion) {
    const SidedPoisson::Holds holds =
        [v = each.variable, role = roles.at(static_cast<std::size_t>(each.variable))](
            const Segment& segment, Axis normal) { return holds_value(segment, v, role, normal); };
    Unknown own{each.variable, each.value, nullptr, nullptr};
    if (immersion != nullptr)
      own.at_bodies = std::make_unique<ImmersedDiffusion>(grid, *immersion, each.variable);
    if (forces.is_implicit) {
      const auto twin = std::ranges::find_if(unknowns_, [&](const Unknown& other) {
        return other.diffusivity == each.value && other.solver->serves(holds) &&
               (immersion == nullptr || each.variable < 2);
      });
      own.solver = twin != unknowns_.end()
                       ? twin->solver
                       : std::make_shared<SidedPoisson>(
                             grid, sides, holds, 1, profile,
                             own.at_bodies ? own.at_bodies->cuts() : SidedPoisson::Cuts());
      own.solver->at(0, 1);  // so that wrong PETSc options show before the first step
    }
    unknowns_.push_back(std::move(own));
  }
}

void ImplicitDiffusion::set_time(double time) {
  for (const Unknown& unknown : unknowns_) {
    if (unknown.at_bodies) unknown.at_bodies->set_time(time);
  }
}

/// The solve is for the change. That is 0 on the sides that hold a value, since the ghost cells
/// bring the value in, and its rounding vanishes in a steady state.
void ImplicitDiffusion::diffuse(const Stage& stage, const Push& push) {
  const ImplicitStage implicit = ImplicitStage::of(stage);
  Field& state = stage.out;
  for (int j = 0, n = grid_.cells(Axis::x); j < grid_.cells(Axis::y); ++j) {
    int k = 0;
    for (const Unknown& unknown : unknowns_) {
      double* values = state[j][unknown.variable];
      double* memory = memory_[j][k++];
      for (int i = 0; i < n; i += lanes)
        store(values + i, implicit.start_from(load(values + i), memory + i));
    }
  }
  halo_.exchange(state);
  boundaries_.fill(state);

  for (const Unknown& unknown : unknowns_) {
    const int v = unknown.variable;
    const auto rate_over_diffusivity = [&](int j, double* integrals) {
      laplacian(state, v, j, integrals);
      if (unknown.at_bodies) unknown.at_bodies->replace_laplacian(state, j, integrals);
      if (push && v < 2) push(v == 0 ? Axis::x : Axis::y, 1 / unknown.diffusivity, j, integrals);
    };
    const double shift = 1 / (implicit.share * stage.dt * unknown.diffusivity);
    if (unknown.solver) {
      unknown.solver->at(stage.out_time, shift).add_solution(rate_over_diffusivity, state, v);
      continue;
    }
    // A row changes only once the next has read it.
    for (int j = 0, rows = grid_.cells(Axis::y); j <= rows; ++j) {
      if (j < rows) {
        rate_over_diffusivity(j, changes_[j % 2][0]);
        unknown.at_bodies->to_changes(j, shift, changes_[j % 2][0]);
      }
      if (j > 0)
        transform(state[j - 1].from(v), changes_[(j - 1) % 2], state[j - 1].from(v), 1,
                  grid_.cells(Axis::x), std::plus<Batch>());
    }
  }
}

void ImplicitDiffusion::remember(const Stage& stage) {
  if (stage.last) return;
  const double share = ImplicitStage::of(stage).remembered;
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

[[gnu::flatten]] void ImplicitDiffusion::laplacian(const Field& state, int variable, int j,
                                                   double* integrals) const {
  const double* at = state[j][variable];
  const std::ptrdiff_t up = state.stride(Axis::y);
  const Spacing<Batch> below = metrics_.y(j);
  const Spacing<Batch> above = metrics_.y(j + 1);
  for (int i = 0, n = grid_.cells(Axis::x); i < n; i += lanes) {
    const Spacing<Batch> left = metrics_.x(i);
    const Batch here = load(at + i);
    const Batch along_x = metrics_.x(i + 1).face_gradient(here, load(at + i + 1)) -
                          left.face_gradient(load(at + i - 1), here);
    const Batch along_y =
        above.face_gradient(here, load(at + i + up)) - below.face_gradient(load(at + i - up), here);
    store(integrals + i, along_x * below.width + along_y * left.width);
  }
}

}  // namespace slipline
