#include "solvers/conservation/cut_cell_diffusion.hpp"

namespace slipline {
namespace {

/// A difference is taken over at least this much of a cell, so that the step of a whole one is
/// stable.
constexpr double least_span = 0.6;

double thickness(const Mesh& mesh, CellIndex cell, Point direction) {
  const Point size = size_of(mesh, cell);
  return std::hypot(size.x * direction.x, size.y * direction.y);
}

/// The part of a gradient along `normal`, cut back so that a scalar runs only from more to less.
/// `plain` is that part, estimated from two values alone.
Point downhill(Point gradient, Point normal, double plain) {
  return clamp(dot(gradient, normal), min(0.0, 4 * plain), max(0.0, 4 * plain)) * normal;
}

}  // namespace

CutCellDiffusion::CutCellDiffusion(const SolverContext& context, const NearWallCells& near_wall,
                                   const CutCellReconstruction& profiles)
    : mesh_(context.grid.mesh()),
      near_wall_(near_wall),
      profiles_(profiles),
      gas_(context.system.gas()),
      size_(context.system.size()),
      is_viscous_(context.physics.diffusivities.gas_viscosity),
      conduction_(context.physics.diffusivities.conduction),
      has_energy_(gas_ != nullptr && gas_->has_energy()),
      swirl_(context.system.swirl()),
      scalars_(context.physics.diffusivities.varying.variables),
      gradients_{{near_wall.cells().size(), size_}, {near_wall.cells().size(), size_}} {}

double CutCellDiffusion::diffused(const double* w, int variable) const {
  return has_energy_ && variable == GasRows::energy ? gas_->temperature(w) : w[variable];
}

void CutCellDiffusion::find_gradients() {
  for (const std::size_t cell : profiles_.cells()) {
    for (int v = first_; v < size_; ++v) {
      const double own = diffused(cell, v);
      Point gradient{0, 0};
      for (const NearWallCells::Link& link : near_wall_.cells()[cell].links)
        gradient = gradient + (diffused(link.cell, v) - own) * link.weight;
      for (const Axis axis : both_axes) gradients_[axis][cell][v] = gradient[axis];
    }
  }
}

CutCellDiffusion::Diffused CutCellDiffusion::at(std::size_t cell, int variable, Point reach) const {
  const Point gradient{gradients_.x[cell][variable], gradients_.y[cell][variable]};
  return {diffused(cell, variable) + dot(gradient, reach), gradient};
}

/// The gradient is the mean of the two cells', and their jump at the face corrects it.
void CutCellDiffusion::add_flux(const NearWallCells::Face& face, double* flux) const {
  const std::size_t first = face.cells[0] ? 0 : 1;
  const std::size_t second = face.cells[1] ? 1 : 0;
  const std::size_t below = face.cells.at(first).value_or(0);
  const std::size_t above = face.cells.at(second).value_or(0);
  const Point normal = outward({face.normal, true});
  const double span = max(dot(face.reach.at(first) - face.reach.at(second), normal),
                          0.5 * least_span *
                              (thickness(mesh_, near_wall_.cells()[below].index, normal) +
                               thickness(mesh_, near_wall_.cells()[above].index, normal)));
  Place place;
  for (int v = first_; v < size_; ++v) {
    const Diffused lower = at(below, v, face.reach.at(first));
    const Diffused upper = at(above, v, face.reach.at(second));
    place[v] = {0.5 * (lower.value + upper.value), 0.5 * (lower.gradient + upper.gradient) +
                                                       (upper.value - lower.value) / span * normal};
  }
  for (const int v : scalars_) {
    Point& gradient = place[v].gradient;
    gradient = downhill(gradient, normal, (diffused(above, v) - diffused(below, v)) / span);
  }
  add(place, normal, near_wall_.radius_of(below) + face.reach.at(first).y, below, above, flux);
}

void CutCellDiffusion::add_flux(const NearWallCells::Face& face,
                                const std::optional<Outside>& outside, double* flux) const {
  const std::size_t within = face.cells[0] ? 0 : 1;
  const std::size_t cell = face.cells.at(within).value_or(0);
  const Point reach = face.reach.at(within);
  const Point out = outward({face.normal, within == 0});
  const double width = thickness(mesh_, near_wall_.cells()[cell].index, out);
  const double depth = max(dot(reach, out), least_span * width);
  Place place;
  for (int v = first_; v < size_; ++v) {
    const Diffused inside = at(cell, v, reach - depth * out);
    const Point sideways = inside.gradient - dot(inside.gradient, out) * out;
    place[v] = {diffused(cell, v) + dot(sideways, reach), sideways};
    if (!outside) continue;
    const bool is_scalar = std::ranges::count(scalars_, v) > 0;
    const double span = depth + (is_scalar && outside->scalars_on_face ? 0 : 0.5 * width);
    const double given = diffused(outside->state.data(), v);
    const double slope = (given - inside.value) / span;
    place[v] = {inside.value + depth * slope,
                is_scalar ? downhill(slope * out, out, (given - diffused(cell, v)) / span)
                          : sideways + slope * out};
  }
  add(place, outward({face.normal, true}), near_wall_.radius_of(cell) + reach.y, cell, cell, flux);
}

/// What a wall holds has the gradient between the wall and the cell's profile, a little way in.
double CutCellDiffusion::add_flux(const WallFace& wall, const BoundaryValues& given,
                                  double* flux) const {
  const BoundaryCondition& condition = *wall.condition;
  const NearWallCells::Cell& cell = near_wall_.cells()[wall.cell];
  const double span =
      max(dot(wall.reach, wall.normal), least_span * thickness(mesh_, cell.index, wall.normal));
  const std::map<int, int>& viscous = condition.viscous_dirichlet;
  const bool sticks = condition.sticks && !viscous.empty();
  Place place;
  for (int v = first_; v < size_; ++v) {
    const bool is_velocity = v <= GasRows::y_momentum;
    const bool is_held = is_velocity ? sticks : viscous.contains(v) || condition.holds(v);
    const Diffused inside = at(wall.cell, v, wall.reach - span * wall.normal);
    const double value = given[viscous.contains(v) ? viscous.at(v) : v];
    const Point sideways = inside.gradient - dot(inside.gradient, wall.normal) * wall.normal;
    // Only a surface that slides can have a velocity that changes along it.
    const bool slides =
        is_velocity && (given[GasRows::x_momentum] != 0 || given[GasRows::y_momentum] != 0);
    place[v] = is_held ? Diffused{value, (value - inside.value) / span * wall.normal +
                                             (slides ? 1 : 0) * sideways}
                       : Diffused{0, {0, 0}};
  }
  for (const int v : scalars_) {
    Diffused& own = place[v];
    own.gradient = downhill(
        own.gradient, wall.normal,
        (own.value - diffused(wall.cell, v)) / max(dot(wall.reach, wall.normal), 1e-3 * span));
  }
  double heat = add(place, wall.normal, near_wall_.radius_of(wall.cell) + wall.reach.y, wall.cell,
                    wall.cell, flux);
  for (const Transfer& transfer : condition.transfers) {
    const int v = transfer.variable;
    const double inflow =
        transfer.inflow({given.data(), 1}, at(wall.cell, v, wall.reach - span * wall.normal).value,
                        conductivity(wall.cell, v) / span);
    flux[v] -= inflow;
    if (has_energy_ && v == GasRows::energy) heat += inflow;
  }
  return heat;
}

/// A profile's state is followed by the viscosity, if there is one, and the scalars' diffusivities.
double CutCellDiffusion::conductivity(std::size_t cell, int variable) const {
  const double* w = profiles_.state(cell);
  const auto scalar = std::ranges::find(scalars_, variable);
  if (scalar == scalars_.end())
    return conduction_ * gas_->relative_cp(w) * w[GasRows::mass] * w[size_];
  return w[GasRows::mass] * w[size_ + (is_viscous_ ? 1 : 0) + (scalar - scalars_.begin())];
}

double CutCellDiffusion::friction(const WallFace& wall) const {
  const double* w = profiles_.state(wall.cell);
  const double span =
      least_span * thickness(mesh_, near_wall_.cells()[wall.cell].index, wall.normal);
  return is_viscous_ ? 4.0 / 3 * w[GasRows::mass] * w[size_] / span : 0;
}

double CutCellDiffusion::hoop_stress(std::size_t cell) const {
  if (!is_viscous_) return 0;
  const double* w = profiles_.state(cell);
  const double round = w[GasRows::y_momentum] / near_wall_.radius_of(cell);
  const double in_plane =
      gradients_.x[cell][GasRows::x_momentum] + gradients_.y[cell][GasRows::y_momentum];
  return w[GasRows::mass] * w[size_] * (2 * round - 2.0 / 3 * (in_plane + round));
}

double CutCellDiffusion::add(const Place& place, Point normal, double height, std::size_t one,
                             std::size_t another, double* flux) const {
  const double* first = profiles_.state(one);
  const double* second = profiles_.state(another);
  const double density =
      gas_ == nullptr ? 1 : 2 / (1 / first[GasRows::mass] + 1 / second[GasRows::mass]);
  int coefficient = size_;
  const auto next_coefficient = [&] {
    const int k = coefficient++;
    return 0.5 * density * (first[k] + second[k]);
  };
  double heat = 0;
  if (is_viscous_) {
    const double mu = next_coefficient();
    const Diffused& u = place[GasRows::x_momentum];
    const Diffused& v = place[GasRows::y_momentum];
    const bool is_ring = mesh_.is_axisymmetric() && height > 1e-9 * mesh_.y.width(0);
    const double per_radius = is_ring ? 1 / height : 0;
    const double squeeze = 2.0 / 3 * (u.gradient.x + v.gradient.y + per_radius * v.value);
    const double shear = u.gradient.y + v.gradient.x;
    const Point stress = mu * Point{dot({2 * u.gradient.x - squeeze, shear}, normal),
                                    dot({shear, 2 * v.gradient.y - squeeze}, normal)};
    flux[GasRows::x_momentum] -= stress.x;
    flux[GasRows::y_momentum] -= stress.y;
    double work = dot(stress, {u.value, v.value});
    if (swirl_) {
      const Diffused& w = place[*swirl_];
      const double twist = mu * dot(w.gradient - Point{0, per_radius * w.value}, normal);
      flux[*swirl_] -= twist;
      work += w.value * twist;
    }
    if (has_energy_) {
      const double capacity = 0.5 * (gas_->relative_cp(first) + gas_->relative_cp(second));
      heat = conduction_ * capacity * mu * dot(place[GasRows::energy].gradient, normal);
      flux[GasRows::energy] -= work + heat;
    }
  }
  for (const int v : scalars_) flux[v] -= next_coefficient() * dot(place[v].gradient, normal);
  return heat;
}

}  // namespace slipline
