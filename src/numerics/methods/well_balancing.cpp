#include "numerics/methods/well_balancing.hpp"

namespace slipline {
namespace {

int lower_run(Axis axis) {
  return 2 * static_cast<int>(index(axis));
}

/// Calls `body` with a flag as a compile-time constant, so that its loops do not test it.
template <class Body>
void with_flag(bool flag, Body body) {
  if (flag) return body(std::true_type());
  body(std::false_type());
}

[[gnu::noinline]] Batch exp_apart(const Batch& x) {
  return exp(x);
}

/// Most cells are far lower than the scale height, and there a short series is exact to round-off.
Vector<Batch, 2> exp_near_zero(const Vector<Batch, 2>& x) {
  constexpr double near = 1.0 / 16;
  const auto series = Vector<Batch, 2>::generate([&](std::size_t k) {
    Batch sum(1.0 / 40320);
    for (const double term : {1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 0.5, 1.0, 1.0})
      sum = multiply_add(sum, x[k], Batch(term));
    return sum;
  });
  if (!any(max(abs(x[0]), abs(x[1])) > Batch(near))) [[likely]] {
    return series;
  }
  return Vector<Batch, 2>::generate(
      [&](std::size_t k) { return select(abs(x[k]) > Batch(near), exp_apart(x[k]), series[k]); });
}

/// Between two cells p / rho is taken as linear in gravity's `work`, as in a polytrope, unless it
/// changes so fast that the face is a contact. This is its slope.
Batch lapse_rate(const Batch& change, const Batch& work) {
  const Batch lapse = zero_unless(abs(change) < 2.0 * abs(work), change / work);
  return lapse * min(2.0 - abs(lapse), Batch(1.0));
}

/// The logarithm of the pressure on a face over that at the centre, from which gravity does `work`
/// on the way to the face. It has Pade's approximation of log(1 + z) / z.
Batch pressure_exponent(const Batch& p_over_rho, const Batch& lapse, const Batch& work) {
  const Batch rise = lapse * work;
  const Batch whole = 6.0 * p_over_rho;
  return work * (whole + rise) / (p_over_rho * multiply_add(Batch(4.0), rise, whole));
}

}  // namespace

WellBalancing::WellBalancing(const Grid& grid, const System& system, const BodyForces& body)
    : grid_(grid),
      system_(system),
      gas_(*system.gas()),
      body_(body),
      accelerations_(grid, body),
      cells_(runs, widest_strip(grid), 3),
      atmospheres_(runs, widest_strip(grid), 3),
      lapse_rates_{{1, widest_strip(grid), 1}, {1, widest_strip(grid), 2}},
      scratch_(system.size(), widest_strip(grid), 2),
      stiffnesses_(gas_.is_stiff() ? 3 : 0, widest_strip(grid)) {}

void WellBalancing::start(const Strip& strip) {
  strip_ = strip;
  cells_.clear();
  atmospheres_.clear();
  for (const Axis axis : both_axes) lapse_rates_[axis].clear();
}

[[gnu::flatten, gnu::noinline]] ConstRow WellBalancing::work_in(int j) {
  const Range rows = grid_.with_ghosts(Axis::y);
  j = std::clamp(j, rows.begin,
                 rows.end - 1);  // the outer face of the last ghost cell is never used
  return cells_.get(j, [&](Row whole) {
    const Span span{strip_.columns.begin - 2, j, strip_.width() + 4};
    const ConstRow q = strip_.row(j) - 2;
    const Row row = whole - 2;
    const ConstRow work = accelerations_.work(q, span);
    gas_.p_over_rho(q, row[p_over_rho], span.n);
    for (const Axis axis : both_axes) {
      const ConstRow given = work.from(lower_run(axis));
      const Row taken = row.from(lower_run(axis));
      for (int i = 0, n = acts_along(axis) ? span.n : 0; i < n; i += lanes) {
        const Vector<Batch, 2> both = load<2>(given, i);
        store(taken, i, balanced_share(both[0], both[1], load(row[p_over_rho] + i)) * both);
      }
    }
    mirror_sides(j, whole);
  });
}

[[gnu::flatten]] const double* WellBalancing::lapse_rates(Axis axis, int j) {
  return lapse_rates_[axis].get(j, [&](Row whole) {
    const ConstRow before = axis == Axis::x ? work_in(j) - 3 : work_in(j - 1) - 2;
    const ConstRow at = work_in(j) - 2;
    const int run = lower_run(axis);
    for (int i = 0, n = strip_.width() + 5; i < n; i += lanes) {
      store(whole[0] - 2 + i, lapse_rate(load(at[p_over_rho] + i) - load(before[p_over_rho] + i),
                                         load(before[run + 1] + i) - load(at[run] + i)));
    }
  })[0];
}

/// Each step has a loop of its own. In one loop, each batch would wait for two divisions in a row.
[[gnu::flatten, gnu::noinline]] void WellBalancing::find_atmosphere(int j, Row row) {
  const int n = strip_.width() + 4;
  for (const Axis axis : both_axes) {
    if (!acts_along(axis)) continue;
    const double* lower_lapse = lapse_rates(axis, j) - 2;
    const double* upper_lapse = axis == Axis::x ? lower_lapse + 1 : lapse_rates(axis, j + 1) - 2;
    const double* own = work_in(j)[p_over_rho] - 2;
    const ConstRow work = work_in(j).from(lower_run(axis)) - 2;
    const Row factors = row.from(lower_run(axis));
    for (int i = 0; i < n; i += lanes) {
      const Batch here = load(own + i);
      store(factors[0] + i, pressure_exponent(here, load(lower_lapse + i), load(work[0] + i)));
      store(factors[1] + i, pressure_exponent(here, load(upper_lapse + i), load(work[1] + i)));
    }
    for (int i = 0; i < n; i += lanes) store(factors, i, exp_near_zero(load<2>(factors, i)));
  }
  transform(strip_.row(j) - 2, work_in(j).from(p_over_rho) - 2, row.from(pressure), 1, n,
            std::multiplies());
}

/// A ghost cell has the work of the cell that it copies, and in a mirror the two faces trade
/// places.
void WellBalancing::mirror_sides(int j, Row row) const {
  for (const bool upper : {false, true}) {
    const auto mirrors = [&](Axis axis) {
      return acts_along(axis) && grid_.touches(axis, upper) &&
             body_.mirrored[axis].at(upper ? 1 : 0);
    };
    const auto swap = [&](Axis axis, Range columns) {
      double* lower = row[lower_run(axis)];
      std::swap_ranges(lower + columns.begin, lower + columns.end,
                       row[lower_run(axis) + 1] + columns.begin);
    };
    const Range all = Range{0, strip_.width()}.widened(2);
    if (mirrors(Axis::y) && (upper ? j >= grid_.cells(Axis::y) : j < 0)) swap(Axis::y, all);
    const int side = (upper ? grid_.cells(Axis::x) : 0) - strip_.columns.begin;
    const Range ghosts = upper ? Range{side, all.end} : Range{all.begin, side};
    if (mirrors(Axis::x) && ghosts.size() > 0) swap(Axis::x, ghosts);
  }
}

[[gnu::flatten]] Stencil WellBalancing::departures(Axis axis, Range columns, int j, Stencil w,
                                                   bool are_conserved) {
  const int run = lower_run(axis);
  const auto factors = [&](int row) { return atmosphere(row).from(run) + columns.begin; };
  const Stencil to_face = axis == Axis::x ? Stencil::in_row(factors(j))
                                          : Stencil{factors(j - 1), factors(j), factors(j + 1)};
  const Stencil moved{scratch_[0], w.at, scratch_[1]};
  const Row below = scratch_[0];
  const Row above = scratch_[1];
  with_flag(gas_.has_energy() && !are_conserved, [&, size = system_.size()](auto is_usual) {
    for (int i = 0, n = columns.size(); i < n; i += lanes) {
      const auto carry = [&](const Batch& ratio, ConstRow from, Row to) {
        for (int v = 0; v < (is_usual ? GasRows::energy + 1 : size); ++v) {
          const bool scales =
              v == GasRows::mass || v == GasRows::energy || (!is_usual && are_conserved);
          store(to[v] + i, scales ? ratio * load(from[v] + i) : load(from[v] + i));
        }
      };
      carry(load(to_face.before[1] + i) / load(to_face.at[0] + i), w.before, below);
      carry(load(to_face.after[0] + i) / load(to_face.at[1] + i), {w.after.data, w.before.pitch},
            above);
    }
  });
  if (gas_.is_stiff()) carry_stiffness(w, to_face, columns.size());
  if (gas_.has_energy()) slope_at_sides(axis, columns, j, w.at);
  return moved;
}

/// What the stiffness adds to the pressures of `departures`, and just as much to their energies.
void WellBalancing::carry_stiffness(Stencil w, Stencil to_face, int n) {
  const Row stiffness = stiffnesses_[0];
  gas_.stiffness(w.at, stiffness[0], n);
  gas_.stiffness(w.before, stiffness[1], n);
  gas_.stiffness(w.after, stiffness[2], n);
  for (const int side : {0, 1}) {
    const double* theirs = side == 0 ? to_face.before[1] : to_face.after[0];
    double* pressures = scratch_[side][GasRows::energy];
    for (int i = 0; i < n; i += lanes) {
      const Batch own = load(to_face.at[side] + i);
      const Batch rise = load(stiffness[1 + side] + i) * (load(theirs + i) - 1.0) -
                         load(stiffness[0] + i) * (own - 1.0);
      store(pressures + i, load(pressures + i) + rise / own);
    }
  }
}

/// A mirror would give the density no slope beside the side, where an atmosphere that is not
/// isothermal has one. So there the temperature goes on in a straight line, as a polytrope's does.
/// The temperature may change by up to twice as much as the pressure, which leaves out a shock.
void WellBalancing::slope_at_sides(Axis axis, Range columns, int j, ConstRow at) {
  const ConstRow factors = atmosphere(j).from(lower_run(axis)) + columns.begin;
  const GridAxis& cells = grid_.mesh()[axis];
  const int origin = strip_.columns.begin + columns.begin;
  for (const bool upper : {false, true}) {
    if (!grid_.touches(axis, upper) || !body_.mirrored[axis].at(upper ? 1 : 0)) continue;
    const int side = upper ? grid_.cells(axis) : 0;
    const int face = grid_.global(axis, side);
    const double spacing = cells.gap(face) / cells.gap(upper ? face - 1 : face + 1);
    for (const int cell : {side - 1, side}) {
      if (axis == Axis::y && cell != j) continue;
      const Range chosen = axis == Axis::y ? Range{0, columns.size()}
                                           : Range{std::max(cell - origin, 0),
                                                   std::min(cell - origin + 1, columns.size())};
      double* across_side = scratch_[cell < side ? 1 : 0][GasRows::mass];
      const double* away = scratch_[cell < side ? 0 : 1][GasRows::mass];
      for (int i = chosen.begin; i < chosen.end; ++i) {
        const double density = at[GasRows::mass][i];
        const double most = min(2 * abs(factors[1][i] - factors[0][i]), 0.3);
        across_side[i] = density / (1 - clamp(spacing * (density / away[i] - 1), -most, most));
      }
    }
  }
}

void WellBalancing::restore(Axis axis, Range columns, int j, Faces faces) {
  const ConstRow factors = atmosphere(j).from(lower_run(axis)) + columns.begin;
  with_flag(gas_.has_energy(), [&, n = columns.size()](auto has_energy) {
    for (int i = 0; i < n; i += lanes) {
      const auto scale = [&](Row face, const Batch& factor) {
        for (int v = GasRows::mass; v <= (has_energy ? GasRows::energy : 0); v += GasRows::energy)
          store(face[v] + i, factor * load(face[v] + i));
      };
      scale(faces.lower, load(factors[0] + i));
      scale(faces.upper, load(factors[1] + i));
    }
  });
  for (int i = 0, n = gas_.is_stiff() ? columns.size() : 0; i < n; i += lanes) {
    const auto add = [&, stiffness = load(stiffnesses_[0][0] + i)](Row face, const double* factor) {
      double* own = face[GasRows::energy] + i;
      store(own, load(own) + stiffness * (load(factor + i) - 1.0));
    };
    add(faces.lower, factors[0]);
    add(faces.upper, factors[1]);
  }
}

WellBalancing::Weights WellBalancing::weights(Axis axis, int j) {
  if (!acts_along(axis)) return {};
  const RowGeometry cells = grid_.geometry(strip_.columns.begin, j);
  return {atmosphere(j)[pressure], atmosphere(j).from(lower_run(axis)), cells.per_width(axis)};
}

[[gnu::flatten]] void WellBalancing::move_faces(Range columns, int j, const PerAxis<Faces>& faces,
                                                double tau, Row middle) {
  const int n = columns.size();
  const int size = std::min<int>(system_.size(), GasRows::fraction(0));
  const Row before = scratch_[0];
  double* density = scratch_[1][0];  // as the predictor takes it, so that the two forces cancel
  transform(faces.x.lower, faces.x.upper, before, size, n, std::plus());
  for (int i = 0; i < n; i += lanes)
    store(density + i,
          0.25 * (load(before[0] + i) + (load(faces.y.lower[0] + i) + load(faces.y.upper[0] + i))));
  system_.predictor().move_faces(faces, grid_.geometry(strip_.columns.begin + columns.begin, j),
                                 tau, n);

  for (const Axis axis : both_axes) {
    const Weights weight = weights(axis, j);
    const int v = GasRows::momentum(axis);
    for (int i = 0; i < (acts_along(axis) ? n : 0); i += lanes) {
      const Batch kick = tau * weight(columns.begin + i) / load(density + i);
      for (const Axis normal : both_axes) {
        if (grid_.ghosts(normal) == 0) continue;
        for (const Row face : {faces[normal].lower, faces[normal].upper})
          store(face[v] + i, load(face[v] + i) + kick);
      }
    }
  }
  system_.to_primitive(strip_.row(j) + columns.begin, middle, n);
  for (int v = 0; v < size; ++v) {
    for (int i = 0; i < n; i += lanes) {
      const Batch after = load(faces.x.lower[v] + i) + load(faces.x.upper[v] + i);
      store(middle[v] + i, load(middle[v] + i) + 0.5 * (after - load(before[v] + i)));
    }
  }
}

[[gnu::flatten]] void WellBalancing::find_forces(int j, Row rates, ConstRow w, bool have_moved) {
  const int n = strip_.width();
  const Axis radial = grid_.mesh().radial_axis();
  const double* density = strip_.row(j)[GasRows::mass];
  bool adds_power = false;
  for (const Axis axis : both_axes) {
    if (!acts_along(axis)) continue;
    const auto weight = weights(axis, j);
    const int v = GasRows::momentum(axis);
    double* forces = rates[v];
    const double* velocities = w[v];
    // The work of the centrifugal force is no gain, and the gravity term then has that of gravity.
    const bool works = gas_.has_energy() && !(body_.swirl && axis == radial);
    double* powers = works ? rates[GasRows::energy] : scratch_[1][0];
    with_flag(have_moved || adds_power, [&](auto is_general) {
      for (int i = 0; i < n; i += lanes) {
        Batch force = weight(i);
        if (is_general && have_moved) force *= load(w[GasRows::mass] + i) / load(density + i);
        const Batch power = force * load(velocities + i);
        store(forces + i, force);
        store(powers + i, is_general && adds_power ? power + load(powers + i) : power);
      }
    });
    adds_power = works;
  }
  if (!grid_.mesh().is_curved() || !acts_along(radial)) return;

  // The flanks of a ring have the cell's own pressure from RingForces, and the atmosphere's rest.
  const Rings::Curvatures curvatures =
      grid_.rings().curvatures(Weighting::ring, strip_.columns.begin, j);
  const Weights own = weights(radial, j);
  double* forces = rates[GasRows::momentum(radial)];
  for (int i = 0; i < n; i += lanes) {
    const Batch rest = curvatures.lower.at(i) * (load(own.factors[0] + i) - 1.0) +
                       curvatures.upper.at(i) * (load(own.factors[1] + i) - 1.0);
    store(forces + i, load(forces + i) + load(own.pressures + i) * rest);
  }
}

}  // namespace slipline
