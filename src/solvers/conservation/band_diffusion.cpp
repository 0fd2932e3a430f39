#include "solvers/conservation/band_diffusion.hpp"

#include "mesh/bodies/wall_values.hpp"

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
/// `plain` is the same from two values alone.
Point downhill(Point gradient, Point normal, double plain) {
  return clamp(dot(gradient, normal), min(0.0, 4 * plain), max(0.0, 4 * plain)) * normal;
}

}  // namespace

BandDiffusion::BandDiffusion(const Mesh& mesh, const Band& band, const System& system,
                             const Forces& forces, const BandProfiles& profiles)
    : mesh_(mesh),
      band_(band),
      profiles_(profiles),
      size_(system.size()),
      is_viscous_(forces.gas_viscosity),
      conduction_(forces.body.gas.conduction(forces.prandtl)),
      has_energy_(!forces.body.gas.is_isothermal),
      scalars_(forces.diffusivity.variables),
      gradients_{{band.cells().size(), size_}, {band.cells().size(), size_}} {}

double BandDiffusion::diffused(std::size_t cell, int variable) const {
  const double* w = profiles_.state(cell);
  return has_energy_ && variable == GasLaw::energy ? w[variable] / w[GasLaw::mass] : w[variable];
}

void BandDiffusion::find_gradients() {
  for (const std::size_t cell : profiles_.cells()) {
    for (int v = 1; v < size_; ++v) {
      const double own = diffused(cell, v);
      Point gradient{0, 0};
      for (const Band::Link& link : band_.cells()[cell].links)
        gradient = gradient + (diffused(link.cell, v) - own) * link.weight;
      for (const Axis axis : both_axes) gradients_[axis][cell][v] = gradient[axis];
    }
  }
}

BandDiffusion::Diffused BandDiffusion::at(std::size_t cell, int variable, Point reach) const {
  const Point gradient{gradients_.x[cell][variable], gradients_.y[cell][variable]};
  return {diffused(cell, variable) + dot(gradient, reach), gradient};
}

/// The gradient is the mean of the two cells', and their jump at the face corrects it.
void BandDiffusion::add_flux(const Band::Face& face, double* flux) const {
  const std::size_t first = face.cells[0] ? 0 : 1;
  const std::size_t second = face.cells[1] ? 1 : 0;
  const std::size_t below = face.cells.at(first).value_or(0);
  const std::size_t above = face.cells.at(second).value_or(0);
  const Point normal = outward({face.normal, true});
  const double span = max(dot(face.reach.at(first) - face.reach.at(second), normal),
                          least_span * thickness(mesh_, band_.cells()[above].index, normal));
  Place place;
  for (int v = 1; v < size_; ++v) {
    const Diffused lower = at(below, v, face.reach.at(first));
    const Diffused upper = at(above, v, face.reach.at(second));
    *(place.begin() + v) = {
        0.5 * (lower.value + upper.value),
        0.5 * (lower.gradient + upper.gradient) + (upper.value - lower.value) / span * normal};
  }
  for (const int v : scalars_) {
    Point& gradient = (place.begin() + v)->gradient;
    gradient = downhill(gradient, normal, (diffused(above, v) - diffused(below, v)) / span);
  }
  add(place, normal, below, above, flux);
}

/// What a wall holds has the gradient between the wall and the cell's profile, a little way in.
void BandDiffusion::add_flux(const BandWall& wall, double time, double* flux) const {
  const Segment& segment = *wall.segment;
  if (!segment.values) return;
  const Band::Cell& cell = band_.cells()[wall.cell];
  const WallState given =
      wall_values(segment, center_of(mesh_, cell.index) + cell.centroid + wall.reach, wall.normal,
                  GasLaw::x_momentum, time);
  const double span =
      max(dot(wall.reach, wall.normal), least_span * thickness(mesh_, cell.index, wall.normal));
  const bool sticks = segment.type == BoundaryType::no_slip && !segment.rubbed.empty();
  Place place;
  for (int v = 1; v < size_; ++v) {
    const bool is_velocity = v <= GasLaw::y_momentum;
    const bool is_held =
        is_velocity
            ? sticks
            : std::ranges::count(segment.rubbed, v) + std::ranges::count(segment.held, v) > 0;
    const Diffused inside = at(wall.cell, v, wall.reach - span * wall.normal);
    const double value = *(given.begin() + v);
    const Point sideways = inside.gradient - dot(inside.gradient, wall.normal) * wall.normal;
    // Only a surface that slides can have a velocity that changes along it.
    const bool slides =
        is_velocity && (given[GasLaw::x_momentum] != 0 || given[GasLaw::y_momentum] != 0);
    *(place.begin() + v) = is_held ? Diffused{value, (value - inside.value) / span * wall.normal +
                                                         (slides ? 1 : 0) * sideways}
                                   : Diffused{0, {0, 0}};
  }
  for (const int v : scalars_) {
    Diffused& own = *(place.begin() + v);
    own.gradient = downhill(
        own.gradient, wall.normal,
        (own.value - diffused(wall.cell, v)) / max(dot(wall.reach, wall.normal), 1e-3 * span));
  }
  add(place, wall.normal, wall.cell, wall.cell, flux);
}

void BandDiffusion::add(const Place& place, Point normal, std::size_t one, std::size_t another,
                        double* flux) const {
  const double* first = profiles_.state(one);
  const double* second = profiles_.state(another);
  const double density = 2 / (1 / first[GasLaw::mass] + 1 / second[GasLaw::mass]);
  int coefficient = size_;
  const auto next_coefficient = [&] {
    const int k = coefficient++;
    return 0.5 * density * (first[k] + second[k]);
  };
  if (is_viscous_) {
    const double mu = next_coefficient();
    const Diffused& u = place[GasLaw::x_momentum];
    const Diffused& v = place[GasLaw::y_momentum];
    const double squeeze = 2.0 / 3 * (u.gradient.x + v.gradient.y);
    const double shear = u.gradient.y + v.gradient.x;
    const Point stress = mu * Point{dot({2 * u.gradient.x - squeeze, shear}, normal),
                                    dot({shear, 2 * v.gradient.y - squeeze}, normal)};
    flux[GasLaw::x_momentum] -= stress.x;
    flux[GasLaw::y_momentum] -= stress.y;
    if (has_energy_)
      flux[GasLaw::energy] -= dot(stress, {u.value, v.value}) +
                              conduction_ * mu * dot(place[GasLaw::energy].gradient, normal);
  }
  for (const int v : scalars_)
    flux[v] -= next_coefficient() * dot((place.begin() + v)->gradient, normal);
}

}  // namespace slipline
