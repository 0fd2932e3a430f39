#include "solvers/conservation/band_profiles.hpp"

namespace slipline {
namespace {

/// Venkatakrishnan's smooth limiter (1993), for a batch of variables. A profile must stay within
/// the range of the `links` halfway to each of them, which every plane does. That range is widened
/// a little, or a cell would lose its slope wherever a wall holds an extremum. `difference(link)`
/// is from the cell to the other.
template <class Difference>
PerAxis<Batch> limited_gradient(const std::vector<Band::Link>& links, Difference difference) {
  PerAxis<Batch> gradient{Batch(0.0), Batch(0.0)};
  Batch least(0.0);
  Batch most(0.0);
  for (const Band::Link& link : links) {
    const Batch change = difference(link);
    gradient = {gradient.x + link.weight.x * change, gradient.y + link.weight.y * change};
    least = min(least, change);
    most = max(most, change);
  }
  Batch fall(0.0);
  Batch rise(0.0);
  for (const Band::Link& link : links) {
    const Batch change = 0.5 * (link.apart.x * gradient.x + link.apart.y * gradient.y);
    fall = min(fall, change);
    rise = max(rise, change);
  }
  const Batch slack = 0.1 * (most - least);
  const auto share = [](const Batch& room, const Batch& wanted) {
    const Batch ratio = room / wanted;
    return select(2.0 * wanted > room, ratio * (ratio + 2.0) / (ratio * (ratio + 1.0) + 2.0),
                  Batch(1.0));
  };
  const Batch factor = min(share(most + slack, rise), share(slack - least, -fall));
  return {factor * gradient.x, factor * gradient.y};
}

}  // namespace

BandProfiles::BandProfiles(const Grid& grid, const Band& band, const System& system,
                           const Forces& forces, std::vector<std::size_t> cells, bool is_flat,
                           Profile& profile)
    : grid_(grid),
      band_(band),
      system_(system),
      gas_(forces.body.gas),
      size_(system.size()),
      flow_size_(system.flow().size()),
      is_flat_(is_flat),
      profile_(profile),
      cells_(std::move(cells)),
      own_runs_(band.own_runs(grid, false)),
      row_(size_, grid.cells(Axis::x)),
      moved_(band.cells().size(), size_),
      slopes_{{band.cells().size(), size_}, {band.cells().size(), size_}} {
  int count = size_;
  for (const CellFormula* formula : {&forces.gas_viscosity, &forces.diffusivity.formula}) {
    if (!*formula) continue;
    coefficients_.push_back(std::make_unique<Coefficients>(grid, system, *formula));
    count += formula->size();
  }
  states_ = BandValues(band.cells().size(), count);
  std::vector<bool> wanted(band.cells().size());
  for (const std::size_t cell : cells_) {
    wanted[cell] = true;
    for (const Band::Link& link : band.cells()[cell].links) wanted[link.cell] = true;
  }
  states_.subscribe(grid, band, wanted);

  for (const Band::Cell& cell : band.cells())
    extents_.push_back(0.5 * size_of(grid.mesh(), cell.index) +
                       Point{abs(cell.centroid.x), abs(cell.centroid.y)});
}

void BandProfiles::read_own_cells(const Stage& stage, RankReport& report) {
  const Row w = row_[0];
  for (const auto& run : own_runs_) {
    const Span span = run.first;
    int variable = 0;
    const auto take = [&](const double* values, int n) {  // one value may stand for all
      for (int k = 0; k < span.n; ++k)
        states_[*(run.second.begin() + k)][variable] = values[std::min(k, n - 1)];
      ++variable;
    };
    const ConstRow q = stage.in[span.j] + span.i;
    system_.to_primitive(q, w, span.n);
    for (int v = 0; v < size_; ++v) take(w[v], span.n);
    for (const auto& coefficients : coefficients_)
      coefficients->measure(q, span, stage.time, report, take);
  }
}

void BandProfiles::find(const Stage& stage, double ahead, RankReport& report) {
  read_own_cells(stage, report);
  states_.exchange(profile_);
  const bool is_flat = is_flat_ || stage.guard_positivity;
  for (const std::size_t cell : cells_) {
    if (is_flat) {
      for (const Axis axis : both_axes) std::fill_n(slopes_[axis][cell], size_, 0.0);
      std::copy_n(states_[cell], size_, moved_[cell]);
      continue;
    }
    find_slopes(cell);
    if (ahead > 0) move(cell, ahead);
    keep_positive(cell);
  }
}

[[gnu::flatten]] void BandProfiles::find_slopes(std::size_t cell) {
  for (int v = 0; v < size_; v += lanes) {
    const Batch own = load(states_[cell] + v);
    const PerAxis<Batch> gradient = limited_gradient(
        band_.cells()[cell].links,
        [&](const Band::Link& link) { return load(states_[link.cell] + v) - own; });
    store(slopes_.x[cell] + v, gradient.x);
    store(slopes_.y[cell] + v, gradient.y);
    store(moved_[cell] + v, own);
  }
  // Only flat profiles keep a scalar within its bounds here.
  for (int v = flow_size_; v < size_; ++v) slopes_.x[cell][v] = slopes_.y[cell][v] = 0;
}

/// Euler's equations in their primitive form.
void BandProfiles::move(std::size_t cell, double ahead) {
  constexpr int u = GasLaw::x_momentum;
  constexpr int v = GasLaw::y_momentum;
  const double* w = states_[cell];
  const double* along_x = slopes_.x[cell];
  const double* along_y = slopes_.y[cell];
  double* moved = moved_[cell];
  for (int k = 0; k < size_; k += lanes)
    store(moved + k, load(w + k) - ahead * (w[u] * load(along_x + k) + w[v] * load(along_y + k)));
  double spread = along_x[u] + along_y[v];
  if (const Band::Cell& own = band_.cells()[cell]; grid_.mesh().axisymmetric)
    spread += w[v] / (grid_.mesh().y.center(own.index.y) + own.centroid.y);
  const double push = ahead / w[GasLaw::mass];
  moved[GasLaw::mass] -= ahead * w[GasLaw::mass] * spread;
  moved[u] -= push * pressure(along_x);
  moved[v] -= push * pressure(along_y);
  if (!gas_.is_isothermal) moved[GasLaw::energy] -= ahead * gas_.gamma * w[GasLaw::energy] * spread;
}

void BandProfiles::find_conserved_slopes(std::size_t cell, Axis axis, double* slopes) const {
  const double* w = moved_[cell];
  const double* change = slopes_[axis][cell];
  const double density = w[GasLaw::mass];
  const Point velocity{w[GasLaw::x_momentum], w[GasLaw::y_momentum]};
  const Point speeding{change[GasLaw::x_momentum], change[GasLaw::y_momentum]};
  slopes[GasLaw::mass] = change[GasLaw::mass];
  for (const Axis along : both_axes)
    slopes[GasLaw::momentum(along)] =
        change[GasLaw::mass] * velocity[along] + density * speeding[along];
  if (gas_.is_isothermal) return;
  slopes[GasLaw::energy] =
      change[GasLaw::energy] / (gas_.gamma - 1) +
      dot(velocity, 0.5 * change[GasLaw::mass] * velocity + density * speeding);
}

void BandProfiles::keep_positive(std::size_t cell) {
  const auto is_sound = [&](int v) {
    const double fall =
        abs(slopes_.x[cell][v]) * extents_[cell].x + abs(slopes_.y[cell][v]) * extents_[cell].y;
    return moved_[cell][v] - fall > 0.05 * states_[cell][v];
  };
  if (is_sound(GasLaw::mass) && (gas_.is_isothermal || is_sound(GasLaw::energy))) return;
  for (const Axis axis : both_axes) std::fill_n(slopes_[axis][cell], size_, 0.0);
  std::copy_n(states_[cell], size_, moved_[cell]);
}

}  // namespace slipline
