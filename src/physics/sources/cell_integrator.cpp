#include "physics/sources/cell_integrator.hpp"

namespace slipline {
namespace {

/// A cell's step may make this share of the error that the run aims for.
constexpr double share_of_tolerance = 0.1;
/// A cell that needs more steps than this in one interval is a failure.
constexpr int most_steps = 100000;
/// A share of a value: a smaller error is rounding.
constexpr double rounding = 1e-13;
/// As Accuracy::short_step, for a cell: a share of the interval.
constexpr double short_share = 1e-4;

}  // namespace

CellIntegrator::CellIntegrator(const TermContext& context, SourceRows& source)
    : grid_(context.grid),
      system_(context.system),
      rows_(source),
      count_(source.size()),
      is_unsteady_(source.source().formula.is_unsteady()),
      width_(std::min(grid_.with_ghosts(Axis::x).size(), 1024)),
      source_(context, source.source()),
      method_(system_, source_, source.variables(), width_),
      layout_(lay_out()),
      packed_(layout_.runs, width_),
      rates_(count_ + 1, width_),
      scratch_(std::max(system_.size() + 2, source_.switches()), width_, 2),
      errors_(1, width_),
      allowed_(count_, width_) {}

CellIntegrator::Layout CellIntegrator::lay_out() const {
  int next = system_.size();
  const auto take = [&next](int runs) { return std::exchange(next, next + runs); };
  const int switches = source_.switches();
  return {take(count_),
          take(source_.places()),
          take(switches),
          take(switches > 0 ? count_ : 0),
          take(switches),
          take(1),
          take(1),
          take(1),
          take(1),
          take(1),
          next};
}

void CellIntegrator::advance(Row q, Span cells, TimeInterval interval, const Accuracy& accuracy,
                             RankReport& report) {
  interval_ = interval;
  accuracy_ = &accuracy;
  for (int i = 0; i < cells.n; i += width_)
    advance_part(q + i, {cells.i + i, cells.j, std::min(width_, cells.n - i)}, report);
}

/// A cell whose sources are zero stays as it is, unless they change with time.
[[gnu::flatten]] Range CellIntegrator::next_active_part(int first, int n) const {
  constexpr int widest_gap = 64;  // a narrower one costs less than another evaluation
  if (is_unsteady_) return {first, n};
  Range part{n, n};
  for (int i = first; i < n && (part.begin == n || i < part.end + widest_gap); i += lanes) {
    Batch strongest(0.0);
    for (int k = 0; k < count_; ++k) strongest = max(strongest, abs(load(rates_[0][k] + i)));
    if (any(strongest > Batch(0.0) && first_lanes(n - i)))
      part = {std::min(part.begin, i), std::min(i + lanes, n)};
  }
  return part;
}

/// Heun's relative error is a sixth of the square of the relative change in the rate.
[[gnu::flatten]] int CellIntegrator::advance_slow_cells(Row row, Span whole, Range part,
                                                        int count) {
  const auto [from, length] = interval_;
  const Row q = row + part.begin;
  const Span cells{whole.i + part.begin, whole.j, part.size()};
  const ConstRow start = rates_[0] + part.begin;
  rows_.move(q, cells.n, length, start, scratch_[0]);
  const ConstRow end = rows_.at(scratch_[0], cells, from + length);

  const double slow = sqrt(accuracy_->tolerance);
  double* columns = packed_[0][layout_.column];
  for (int i = 0; i < cells.n; i += lanes) {
    Mask is_slow = load(start[count_] + i) == load(end[count_] + i);
    Mask has_rates = first_lanes(cells.n - i);
    for (int k = 0; k < count_; ++k) {
      const Batch rate = load(start[k] + i);
      is_slow = is_slow && abs(load(end[k] + i) - rate) <= slow * abs(rate);
      has_rates = has_rates && abs(rate) < Batch(infinity);
    }
    for (int k = 0; k < count_; ++k) {
      double* values = q[rows_.variables()[k]] + i;
      const Batch change = 0.5 * length * (load(start[k] + i) + load(end[k] + i));
      store(values, select(is_slow && has_rates, load(values) + change, load(values)));
    }
    const Mask is_fast = has_rates && !is_slow;
    if (!any(is_fast)) continue;
    int column = part.begin + i;
    for (const double lane : lanes_of(select(is_fast, Batch(1.0), Batch(0.0)))) {
      columns[count] = column++;
      count += static_cast<int>(lane);
    }
  }
  return count;
}

void CellIntegrator::pack(ConstRow q, Span cells, int count) {
  const auto [from, length] = interval_;
  const Row packed = packed_[0];
  const auto gather = [&, columns = packed[layout_.column]](const double* run, int into) {
    for (int c = 0; c < count; ++c) packed[into][c] = run[static_cast<int>(columns[c])];
  };
  const ConstRow places = source_.places_in(cells);
  for (int v = 0; v < system_.size(); ++v) gather(q[v], v);
  for (int k = 0; k < source_.places(); ++k) gather(places[k], layout_.places + k);
  for (int k = 0; k < count_; ++k)
    std::copy_n(packed[rows_.variables()[k]], count, packed[layout_.first_values + k]);
  std::fill_n(packed[layout_.has_landed], count, 0.0);
  std::fill_n(packed[layout_.time], count, from);
  std::fill_n(packed[layout_.remaining], count, length);
  std::fill_n(packed[layout_.length], count, length);
}

void CellIntegrator::advance_part(Row q, Span cells, RankReport& report) {
  const Row row = packed_[0];
  copy(rows_.at(q, cells, interval_.from), rates_[0], count_ + 1, cells.n);
  report.fail(rows_.fault(), true);
  int count = 0;
  for (Range part = next_active_part(0, cells.n); part.size() > 0;
       part = next_active_part(part.end, cells.n))
    count = advance_slow_cells(q, cells, part, count);
  if (count > 0) pack(q, cells, count);

  for (int steps = 1; count > 0; ++steps) {
    if (source_.switches() > 0) find_sides(count);
    const Rosenbrock::Start start{row,
                                  row[layout_.time],
                                  row[layout_.length],
                                  row.from(layout_.places),
                                  row.from(layout_.sides),
                                  count};
    method_.step(start);
    judge(count);
    if (source_.switches() > 0) at_middle_ = method_.at_middle(start);
    for (int c = 0; c < count; ++c) conclude(c);

    // The cells that are through go back, and the last ones take their places.
    for (int c = count - 1; c >= 0; --c) {
      const bool is_through = packed(layout_.remaining, c) <= 0;
      if (!is_through && steps < most_steps &&
          packed(layout_.length, c) > 1e-100 * interval_.length)
        continue;
      const auto i = static_cast<int>(packed(layout_.column, c));
      for (const int v : rows_.variables()) q[v][i] = packed(v, c);
      if (!is_through) {
        const Mesh& mesh = grid_.mesh();
        const int column = mesh.x.image(grid_.global(Axis::x, cells.i + i));
        const int j = mesh.y.image(grid_.global(Axis::y, cells.j));
        report.fail(mesh.place_of(column, j),
                    fmt::format("source: cannot be integrated past t = {:.6g} in {}; it grows "
                                "without bound there, or has no value",
                                packed(layout_.time, c), mesh.describe_cell(column, j)));
      }
      --count;
      for (int run = 0; c < count && run < layout_.runs; ++run) packed(run, c) = packed(run, count);
    }
  }
}

void CellIntegrator::find_sides(int count) {
  const Row row = packed_[0];
  const Row sides = row.from(layout_.sides);
  system_.to_primitive(row, scratch_[0], count);
  source_.find_sides({scratch_[0], row[layout_.time], row.from(layout_.places), sides, count},
                     scratch_[1]);
  for (int s = 0; s < source_.switches(); ++s) {
    for (int i = 0; i < count; i += lanes) {
      store(sides[s] + i, select(load(row[layout_.has_landed] + i) > Batch(0.0), load(sides[s] + i),
                                 load(scratch_[1][s] + i)));
    }
  }
}

[[gnu::flatten]] void CellIntegrator::judge(int count) {
  const ConstRow row = packed_[0];
  const double tolerance = share_of_tolerance * accuracy_->tolerance;
  const int poles = source_.side_of_poles();
  const Batch unknown(infinity);
  for (int i = 0; i < count; i += lanes) {
    const Batch length = load(row[layout_.length] + i);
    Batch most = select(load(method_.at_start()[poles] + i) == load(method_.at_end()[poles] + i),
                        Batch(0.0), Batch(1e3));
    for (int k = 0; k < count_; ++k) {
      const int v = rows_.variables()[k];
      const Batch change = load(method_.second_order_change()[k] + i);
      const Batch euler = length * abs(load(method_.at_start()[k] + i));
      const Batch so_far = abs(load(row[v] + i) - load(row[layout_.first_values + k] + i)) +
                           select(abs(change) < unknown, abs(change), euler);
      const Batch allowed =
          tolerance * accuracy_->size_in(system_, v, method_.fields(), i, so_far) +
          rounding * abs(load(row[v] + i));
      store(allowed_[0][k] + i, allowed);
      Batch error = abs(load(method_.correction()[k] + i)) / allowed;
      if (!accuracy_->knows_size_of(v)) {
        const Mask is_short = length <= Batch(short_share * interval_.length);
        error = select(is_short && euler < 0.75 * abs(change), 0.0 * error, error);
      }
      most = max(most, select(error < unknown, error, unknown));
    }
    store(errors_[0][0] + i, most);
  }
}

template <class Change>
void CellIntegrator::move(int c, double length, Change change) {
  for (int k = 0; k < count_; ++k) packed(rows_.variables()[k], c) += change(k);
  packed(layout_.time, c) += length;
  packed(layout_.remaining, c) -= length;
  packed(layout_.has_landed, c) = 0;
}

double CellIntegrator::gap(ConstRow results, int s, int c) const {
  const double own = results[source_.first_gap() + s][c];
  return packed_[0][layout_.sides + s][c] > 0 ? own : -own;
}

/// The share of the step after which switch s is crossed, or more than 1.
double CellIntegrator::share_to(int s, int c) const {
  const double before = gap(method_.at_start(), s, c);
  const double after = gap(method_.at_end(), s, c);
  return after < min(before, 0.0) ? max(before, 0.0) / (max(before, 0.0) - after) : 2;
}

[[gnu::flatten]] void CellIntegrator::conclude(int c) {
  double& length = packed(layout_.length, c);
  const double error = errors_[0][0][c];
  const auto by_error = [error] { return clamp(0.8 / std::cbrt(error), 0.05, 6.0); };
  Crossing crossing;
  for (int s = 0; s < source_.switches(); ++s) {
    if (const double share = share_to(s, c); share <= crossing.share) crossing = {s, share};
  }

  if (error == infinity) {
    // Past a switch a source may have no value, as in c > 0 ? sqrt(c) : 0. Then Euler crosses it.
    const auto euler = [&](int k) { return length * method_.at_start()[k][c]; };
    bool is_slight = source_.switches() > 0;
    for (int k = 0; k < count_; ++k)
      is_slight = is_slight && abs(euler(k)) <= 1e-3 * allowed_[0][k][c];
    if (is_slight) move(c, length, euler);
    length *= is_slight ? 6 : 0.2;
  } else if (crossing.which < 0 && packed(layout_.has_landed, c) > 0 && turns_round(c)) {
    length *= 0.5;
  } else if (crossing.which < 0) {
    if (error <= 1) {
      move(c, length,
           [&](int k) { return method_.second_order_change()[k][c] + method_.correction()[k][c]; });
    }
    if (packed(layout_.remaining, c) > 0) length *= by_error();
  } else if (error > 1 || !is_straight(c, crossing)) {
    // End just past the switch, or else just short of it, from where the way is straighter.
    const double aim = crossing.share > 0.5 ? 0.9 * crossing.share : 1.2 * crossing.share;
    length *= min(max(aim, 0.01), error > 1 ? by_error() : 1);
  } else {
    const bool returns =
        packed(layout_.has_landed, c) > 0 && packed(layout_.gap_arrival + crossing.which, c) > 0;
    if (returns) {
      slide(c, crossing.which);
    } else {
      land(c, crossing);
      length = infinity;
    }
  }
  length = min(length, packed(layout_.remaining, c));
}

bool CellIntegrator::turns_round(int c) {
  for (int k = 0; k < count_; ++k) {
    const double euler = packed(layout_.length, c) * method_.at_start()[k][c];
    if (euler * method_.second_order_change()[k][c] <= 0 && abs(euler) > allowed_[0][k][c])
      return true;
  }
  return false;
}

bool CellIntegrator::is_straight(int c, Crossing crossing) {
  const double bend = accuracy_->tolerance;
  if (crossing.share == 0 && packed(layout_.length, c) <= 1e-12 * interval_.length) return true;
  for (int k = 0; k < count_; ++k) {
    const double change = method_.second_order_change()[k][c];
    const double euler = packed(layout_.length, c) * method_.at_start()[k][c];
    if (abs(change - euler) > bend * abs(change) + allowed_[0][k][c]) return false;
  }
  const double before = gap(method_.at_start(), crossing.which, c);
  const double after = gap(method_.at_end(), crossing.which, c);
  const double middle = gap(at_middle_, crossing.which, c);
  const double missed =
      4 * crossing.share * (1 - crossing.share) * abs(middle - 0.5 * (before + after));
  for (int k = 0; k < count_; ++k) {
    if (missed * abs(method_.second_order_change()[k][c]) > (before - after) * allowed_[0][k][c])
      return false;
  }
  return true;
}

/// Switches that close together, as the two of sign(u) do, turn together.
void CellIntegrator::land(int c, Crossing crossing) {
  const double length = packed(layout_.length, c);
  const ConstRow change = method_.second_order_change();
  move(c, crossing.share * length, [&](int k) { return crossing.share * change[k][c]; });
  for (int k = 0; k < count_; ++k) packed(layout_.arrival + k, c) = change[k][c] / length;
  for (int s = 0; s < source_.switches(); ++s) {
    const bool turns = share_to(s, c) <= crossing.share + 1e-9;
    packed(layout_.gap_arrival + s, c) =
        turns ? (gap(method_.at_start(), s, c) - gap(method_.at_end(), s, c)) / length : 0;
    if (turns) packed(layout_.sides + s, c) = 1 - packed(layout_.sides + s, c);
  }
  packed(layout_.has_landed, c) = 1;
}

/// The mixed rate is followed by Euler's method, so only as far as changes the cell a little. Where
/// the two sides cancel, as friction does at rest, that is the whole interval, unless time
/// could turn one of them round.
void CellIntegrator::slide(int c, int which) {
  const double length = packed(layout_.length, c);
  const double inwards = packed(layout_.gap_arrival + which, c);
  const double outwards =
      (gap(method_.at_start(), which, c) - gap(method_.at_end(), which, c)) / length;
  const double share = inwards / (inwards + outwards);
  const auto rate = [&](int k) {
    return share * method_.second_order_change()[k][c] / length +
           (1 - share) * packed(layout_.arrival + k, c);
  };
  const double brief = min(length, sqrt(accuracy_->tolerance) * interval_.length);
  double leap = packed(layout_.remaining, c);
  for (int k = 0; k < count_; ++k) {
    const double most = 30 * allowed_[0][k][c];
    const double trend = abs(method_.at_start()[source_.first_trend() + k][c]);
    const double weaker = min(abs(method_.at_start()[k][c]), abs(packed(layout_.arrival + k, c)));
    if (leap * abs(rate(k)) > most) leap = min(leap, max(most / abs(rate(k)), length));
    if (leap * trend > 0.5 * weaker) leap = min(leap, max(0.5 * weaker / trend, brief));
  }
  move(c, leap, [&](int k) { return leap * rate(k); });
}

}  // namespace slipline
