#include "solvers/conservation/cut_cell_reconstruction.hpp"
#include "physics/typed/typed_rows.hpp"

namespace slipline {
namespace {

struct LimitedGradient {
  PerAxis<Batch> whole;
  Batch factor;
};

/// Venkatakrishnan's smooth limiter (1993), for a batch of variables. A profile must stay within
/// the range of the `links` halfway to each of them, which every plane does. That range is widened
/// a little, or a cell would lose its slope wherever a wall holds an extremum. `difference(link)`
/// is from the cell to the other.
template <class Difference>
LimitedGradient limited_gradient(const std::vector<NearWallCells::Link>& links,
                                 Difference difference) {
  PerAxis<Batch> gradient{Batch(0.0), Batch(0.0)};
  Batch least(0.0);
  Batch most(0.0);
  for (const NearWallCells::Link& link : links) {
    const Batch change = difference(link);
    gradient = {gradient.x + link.weight.x * change, gradient.y + link.weight.y * change};
    least = min(least, change);
    most = max(most, change);
  }
  Batch fall(0.0);
  Batch rise(0.0);
  for (const NearWallCells::Link& link : links) {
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
  return {gradient, factor};
}

}  // namespace

CutCellReconstruction::CutCellReconstruction(const SolverContext& context,
                                             const NearWallCells& near_wall,
                                             const ScalarRanges& ranges,
                                             std::vector<std::size_t> cells)
    : grid_(context.grid),
      near_wall_(near_wall),
      system_(context.system),
      gas_(system_.gas()),
      body_(context.physics.body),
      ranges_(ranges),
      size_(system_.size()),
      flow_size_(system_.flow().size()),
      is_plain_(gas_ == nullptr || gas_->is_plain()),
      is_flat_(context.scheme.limiter.limiting() == Limiting::flat),
      profile_(context.profile),
      cells_(std::move(cells)),
      own_runs_(near_wall.own_runs(grid_, false)),
      row_(size_, grid_.cells(Axis::x)),
      moved_(near_wall.cells().size(), size_),
      slopes_{{near_wall.cells().size(), size_}, {near_wall.cells().size(), size_}},
      free_slopes_{{near_wall.cells().size(), size_}, {near_wall.cells().size(), size_}} {
  int count = size_;
  const Diffusivities& diffusivities = context.physics.diffusivities;
  for (const CellFormula* formula :
       {&diffusivities.gas_viscosity, &diffusivities.varying.formula}) {
    if (!*formula) continue;
    coefficients_.push_back(std::make_unique<Coefficients>(grid_, system_, *formula));
    count += formula->size();
  }
  if (body_.has_balance()) {
    gravity_.emplace(grid_, body_);
    pull_ = std::exchange(count, count + 2);
  }
  states_ = NearWallValues(near_wall.cells().size(), count);
  std::vector<bool> wanted(near_wall.cells().size());
  for (const std::size_t cell : cells_) {
    wanted[cell] = true;
    for (const NearWallCells::Link& link : near_wall.cells()[cell].links) wanted[link.cell] = true;
  }
  states_.subscribe(grid_, near_wall, wanted);

  for (const NearWallCells::Cell& cell : near_wall.cells()) {
    Point extent =
        0.5 * size_of(grid_.mesh(), cell.index) + Point{abs(cell.centroid.x), abs(cell.centroid.y)};
    if (const CutCell* cut = grid_.mesh().cuts->cut(cell.index)) {
      for (const WallPiece& wall : cut->walls) {
        for (const Point end : {wall.from - cell.centroid, wall.to - cell.centroid})
          extent = {max(extent.x, abs(end.x)), max(extent.y, abs(end.y))};
      }
    }
    extents_.push_back(extent);
  }
}

/// The gravity term applies the share that is not balanced.
void CutCellReconstruction::read_gravity(Span cells, ConstRow q,
                                         const std::vector<std::size_t>& numbers) {
  const ConstRow acceleration = gravity_.value().total(q, cells);
  const ConstRow work = gravity_.value().work(q, cells);
  double* p_over_rho = row_[0][0];
  gas_->p_over_rho(q, p_over_rho, cells.n);
  for (const Axis axis : both_axes) {
    const int along = static_cast<int>(index(axis));
    for (int k = 0; k < cells.n; ++k) {
      const Batch share = balanced_share(Batch(work[2 * along][k]), Batch(work[2 * along + 1][k]),
                                         Batch(p_over_rho[k]));
      states_[numbers[k]][pull_ + along] =
          body_.balanced[axis] ? max_of_lanes(share) * acceleration[along][k] / p_over_rho[k] : 0;
    }
  }
}

void CutCellReconstruction::read_own_cells(const Stage& stage, RankReport& report) {
  const Row w = row_[0];
  for (const auto& run : own_runs_) {
    const Span span = run.first;
    int variable = 0;
    const auto take = [&](const double* values, int n) {  // one value may stand for all
      for (int k = 0; k < span.n; ++k)
        states_[run.second[k]][variable] = values[std::min(k, n - 1)];
      ++variable;
    };
    const ConstRow q = stage.in[span.j] + span.i;
    system_.to_primitive(q, w, span.n);
    for (int v = 0; v < size_; ++v) take(w[v], span.n);
    for (const auto& coefficients : coefficients_)
      coefficients->measure(q, span, stage.time, report, take);
    if (gravity_) read_gravity(span, q, run.second);
  }
}

void CutCellReconstruction::find(const Stage& stage, double ahead, RankReport& report) {
  read_own_cells(stage, report);
  states_.exchange(profile_);
  const bool is_flat = is_flat_ || stage.attempt.guard_positivity;
  for (const std::size_t cell : cells_) {
    if (is_flat) {
      flatten(cell);
      continue;
    }
    find_slopes(cell, ahead);
    if (const TypedRows* law = system_.typed()) {
      if (ahead > 0) move_typed(*law, cell, ahead);
      keep_typed_positive(*law, cell);
      continue;
    }
    if (gas_->materials() > 0) level_materials(cell);
    if (ahead > 0) move(cell, ahead);
    keep_positive(cell);
  }
}

void CutCellReconstruction::carry(std::size_t cell, const NearWallCells::Link& link,
                                  double* w) const {
  const double* theirs = states_[link.cell];
  const double factor = std::exp(-0.5 * dot(pull(cell) + pull(link.cell), link.apart));
  w[GasRows::mass] = factor * theirs[GasRows::mass];
  if (!gas_->has_energy()) return;
  w[GasRows::energy] = factor * theirs[GasRows::energy];
  if (is_plain_) return;
  const double last_half = std::exp(-0.5 * dot(pull(cell), link.apart));
  w[GasRows::energy] += gas_->stiffness(theirs) * (factor - last_half) +
                        gas_->stiffness(states_[cell]) * (last_half - 1);
}

void CutCellReconstruction::level_materials(std::size_t cell) {
  const double* w = states_[cell];
  double jump = 0;
  for (const NearWallCells::Link& link : near_wall_.cells()[cell].links) {
    for (int k = 0; k < gas_->materials(); ++k)
      jump = max(jump, abs(states_[link.cell][GasRows::fraction(k)] - w[GasRows::fraction(k)]));
  }
  for (const Axis axis : both_axes) {
    double* slopes = slopes_[axis][cell];
    for (int v = 0; v < GasRows::fraction(0); ++v) slopes[v] *= max(1 - 1e3 * jump, 0.0);
    for (int k = 0; k < gas_->materials(); ++k) {
      slopes[GasRows::fraction(k)] = 0;
      slopes[GasRows::partial_mass(k)] =
          slopes[GasRows::mass] * (w[GasRows::partial_mass(k)] / w[GasRows::mass]);
    }
  }
}

[[gnu::flatten]] void CutCellReconstruction::find_slopes(std::size_t cell, double ahead) {
  std::array<double, max_variables + margin> factors;
  std::array<double, max_variables + margin> other;
  std::fill_n(other.begin(), flow_size_, 0.0);
  const PerAxis<double*> slopes{slopes_.x[cell], slopes_.y[cell]};
  for (int v = 0; v < size_; v += lanes) {
    const Batch own = load(states_[cell] + v);
    const auto [gradient, factor] =
        limited_gradient(near_wall_.cells()[cell].links, [&](const NearWallCells::Link& link) {
          if (!gravity_) return load(states_[link.cell] + v) - own;
          store(other.data() + v, load(states_[link.cell] + v));
          if (v < flow_size_) carry(cell, link, other.data());
          return load(other.data() + v) - own;
        });
    store(slopes.x + v, gradient.x);
    store(slopes.y + v, gradient.y);
    store(factors.data() + v, factor);
    store(moved_[cell] + v, own);
  }
  if (size_ > flow_size_) {
    const double* w = states_[cell];
    ranges_.join_fractions(factors.data());
    const Point reach =
        extents_[cell] + ahead * Point{abs(w[GasRows::x_momentum]), abs(w[GasRows::y_momentum])};
    for (int v = flow_size_; v < size_; ++v) {
      other[v] = dot({abs(slopes.x[v]), abs(slopes.y[v])}, reach);
      for (const Axis axis : both_axes) free_slopes_[axis][cell][v] = factors[v] * slopes[axis][v];
    }
    // What a step takes from a cell is then hardly more than at first order, which keeps the bounds
    // (Zhang and Shu 2010).
    ranges_.limit_slopes(w, other.data(), 0.25, factors.data());
  }
  for (int v = 0; v < size_; v += lanes) {
    for (const Axis axis : both_axes)
      store(slopes[axis] + v, load(factors.data() + v) * load(slopes[axis] + v));
  }
}

/// By the law in its primitive form. Round an axis, a ring that moves outwards also thins out.
/// Gravity cancels the gradient of the atmosphere's pressure, but the flow carries the atmosphere.
void CutCellReconstruction::move(std::size_t cell, double ahead) {
  const double* w = states_[cell];
  std::array<double, max_variables> rate;
  gas_->quasilinear(w, {slopes_.x[cell], slopes_.y[cell]}, rate.data());
  const Point velocity{w[GasRows::x_momentum], w[GasRows::y_momentum]};
  for (int v = flow_size_; v < size_; ++v)
    rate[v] = dot(velocity, {slopes_.x[cell][v], slopes_.y[cell][v]});
  const auto thin = [&](double spread, double modulus) {
    rate[GasRows::mass] += w[GasRows::mass] * spread;
    if (gas_->has_energy()) rate[GasRows::energy] += modulus * spread;
    for (int k = 0; k < gas_->materials(); ++k)
      rate[GasRows::partial_mass(k)] += w[GasRows::partial_mass(k)] * spread;
  };
  if (grid_.mesh().is_axisymmetric()) {
    const double spread = velocity.y / near_wall_.radius_of(cell);
    thin(spread, gas_->bulk_modulus(w));
    if (const std::optional<int> swirl = system_.swirl()) rate[*swirl] += w[*swirl] * spread;
  }
  if (gravity_) thin(dot(velocity, pull(cell)), gas_->pressure(w) + gas_->stiffness(w));
  for (int v = 0; v < size_; ++v) moved_[cell][v] = w[v] - ahead * rate[v];
}

void CutCellReconstruction::keep_positive(std::size_t cell) {
  const auto is_sound = [&](int v, double stiffness) {
    const double fall =
        abs(slopes_.x[cell][v]) * extents_[cell].x + abs(slopes_.y[cell][v]) * extents_[cell].y;
    return moved_[cell][v] + stiffness - fall > 0.05 * (states_[cell][v] + stiffness);
  };
  const double stiffness = is_plain_ ? 0 : gas_->stiffness(states_[cell]);
  if (!is_sound(GasRows::mass, 0) || (gas_->has_energy() && !is_sound(GasRows::energy, stiffness)))
    flatten(cell);
}

/// By the difference of the fluxes across the cell.
void CutCellReconstruction::move_typed(const TypedRows& law, std::size_t cell, double ahead) {
  for (const Axis axis : both_axes) {
    const double reach = extents_[cell][axis];
    for (const double sign : {-1, 1}) {
      std::array<double, max_variables> q{};
      for (int v = 0; v < size_; ++v)
        q[v] = states_[cell][v] + sign * reach * slopes_[axis][cell][v];
      double* moved = moved_[cell];
      for (const double flux : law.flux_at(axis, q.data()))
        *moved++ -= sign * ahead / (2 * reach) * flux;
    }
  }
}

void CutCellReconstruction::keep_typed_positive(const TypedRows& law, std::size_t cell) {
  std::array<double, max_variables + margin> q{};
  for (const Point corner : {Point{1, 1}, Point{1, -1}, Point{-1, 1}, Point{-1, -1}}) {
    at(cell, {corner.x * extents_[cell].x, corner.y * extents_[cell].y}, q.data());
    if (!law.keeps_share_at(q.data(), states_[cell], 0.05)) return flatten(cell);
  }
}

void CutCellReconstruction::flatten(std::size_t cell) {
  for (const Axis axis : both_axes) {
    std::fill_n(slopes_[axis][cell], size_, 0.0);
    std::fill_n(free_slopes_[axis][cell], size_, 0.0);
  }
  std::copy_n(states_[cell], size_, moved_[cell]);
}

}  // namespace slipline
