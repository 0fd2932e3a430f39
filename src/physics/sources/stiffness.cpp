#include "physics/sources/stiffness.hpp"

#include <algorithm>
#include <numbers>

namespace slipline {
namespace {

using Matrix = std::vector<std::vector<double>>;

/// For a matrix with no negative entry, whether all eigenvalues are smaller than `bound`. That
/// holds just if elimination on bound I - matrix meets positive pivots only (it is then an
/// M-matrix).
bool is_within(Matrix matrix, double bound) {
  for (std::size_t k = 0; k < matrix.size(); ++k) {
    const double pivot = bound - matrix[k][k];
    if (!(pivot > 0)) return false;
    for (std::size_t row = k + 1; row < matrix.size(); ++row) {
      for (std::size_t column = k + 1; matrix[row][k] > 0 && column < matrix.size(); ++column) {
        if (matrix[k][column] > 0)
          matrix[row][column] += matrix[row][k] * matrix[k][column] / pivot;
      }
    }
  }
  return true;
}

/// By bisection, and not by LAPACK, whose last digits could differ between the nodes of a run.
double spectral_radius(const Matrix& matrix) {
  double low = 1e-100;
  double high = 1e100;
  for (std::size_t k = 0; k < matrix.size(); ++k) low = max(low, matrix[k][k]);
  if (is_within(matrix, low * (1 + 1e-9))) return low > 1e-100 ? low : 0;
  while (high > low * (1 + 1e-9)) {
    const double middle = sqrt(low * high);
    (is_within(matrix, middle) ? high : low) = middle;
  }
  return high;
}

/// Of `n` values, the greatest that is finite, or else 0. A root has an infinite slope at zero.
template <class Value>
double greatest_finite(int n, Value value) {
  Batch most(0.0);
  for_each_batch(n, [&](int i, auto inside) {
    const Batch here = inside(value(i), most);
    most = select(here > most && here < Batch(infinity), here, most);
  });
  return max_of_lanes(most);
}

/// A method of order p makes an error of (rate dt)^p in each radian of an oscillation, and those
/// add up. At the usual tolerance and a CFL number of 0.5, the first period gets 100 steps, or 38
/// at third order. Later ones get more, so that the sum grows only as the logarithm of their
/// number.
double accuracy_weight(const TermStepping& stepping, double radians) {
  const double tightness = usual_tolerance / stepping.tolerance * clamp(radians / 4, 1.0, 256.0);
  return stepping.order == 3 ? 3 * std::cbrt(tightness) : 8 * sqrt(tightness);
}

}  // namespace

Stiffness::Stiffness(const TermContext& context, const VariableFormula& source, Loops loops)
    : grid_(context.grid),
      system_(context.system),
      driven_(source.variables),
      feedback_(context.feedback),
      loops_(loops),
      stepping_(context.stepping),
      fields_(system_, feedback_, grid_.cells(Axis::x)),
      formula_(source.formula),
      jacobian_(system_,
                add_slopes(formula_.program, formula_.size(), formula_.fields, fields_.names()),
                grid_.cells(Axis::x)),
      evaluator_(grid_, formula_, fields_.names()),
      scratch_(1, grid_.cells(Axis::x)),
      time_(context.reductions.add(Combine::max)) {
  Reductions& reductions = context.reductions;
  if (feedback_ == Feedback::by_advection) metrics_.emplace(grid_);
  each_entry({}, {}, {0, 0, 0},
             [&](int row, int column, bool is_decay, double scale, auto /*value*/) {
               entries_.push_back({row, column, reductions.add(Combine::max), scale, is_decay});
             });
  for (std::size_t k = 0; k < driven_.size(); ++k)
    strongest_.push_back(reductions.add(Combine::max));
}

template <class Add>
void Stiffness::each_entry(const Field& state, ConstRow values, Span cells, Add add) {
  const int size = system_.size();
  const int sources = static_cast<int>(driven_.size());
  const auto is_read = [&](int field) {
    return std::ranges::count(jacobian_.slopes(), field, &Slope::field) > 0;
  };
  const auto counts = [&, flow = system_.flow().size()](int row, int column) {
    return loops_ == Loops::all || (row < flow && column >= flow);
  };
  double* entry = scratch_[0][0];

  for (int column = 0; column < size; ++column) {
    // In a gas only a variable that has a source can close a loop.
    if (feedback_ == Feedback::none ? std::ranges::count(driven_, column) == 0 : !is_read(column))
      continue;
    jacobian_.choose_column(column, fields_.primitive(), cells.n);
    for (int source = 0; source < sources; ++source) {
      const int row = driven_[source];
      if (!counts(row, column) || !jacobian_.find_entries(source, values.from(sources), entry))
        continue;
      add(row, column, false, 1,
          [&](int i) { return row == column ? load(entry + i) : abs(load(entry + i)); });
      if (row == column) add(row, column, true, 1, [&](int i) { return -load(entry + i); });
    }
  }

  int run = sources;
  for (const auto [source, field] : jacobian_.slopes()) {
    // The longest mode turns a vorticity w into a speed of at most w L / pi.
    if (field >= size) {
      const double length = grid_.mesh()[field == size ? Axis::y : Axis::x].length();
      add(driven_[source], 0, false, length / std::numbers::pi,
          [&](int i) { return abs(load(values[run] + i)); });
    }
    ++run;
  }

  // A velocity changes a scalar by its gradient: with buoyancy, that makes internal waves.
  for (int scalar = system_.flow().size(); metrics_ && scalar < size; ++scalar) {
    if (!is_read(scalar)) continue;
    const auto at = [&](int i, int up) { return load(state[cells.j + up][scalar] + cells.i + i); };
    add(scalar, 0, false, 1, [&](int i) {
      return abs(metrics_->x(cells.i + i).derivative(at(i - 1, 0), at(i, 0), at(i + 1, 0)));
    });
    // A ring that moves outwards also keeps its angular momentum.
    const double per_radius =
        scalar == system_.swirl() ? grid_.rings().of(Rings::per_radius, 0, cells.j).constant : 0;
    add(scalar, 1, false, 1, [&](int i) {
      return abs(metrics_->y(cells.j).derivative(at(i, -1), at(i, 0), at(i, 1)) +
                 per_radius * at(i, 0));
    });
  }
}

void Stiffness::measure(const Field& state, ConstRow q, Span cells, double time,
                        RankReport& report) {
  const ConstRow values = evaluator_.evaluate(cells, time, fields_.of(q, cells.n));
  report.fail(evaluator_.fault(), true);
  auto entry = entries_.begin();
  each_entry(state, values, cells,
             [&](int /*row*/, int /*column*/, bool /*is_decay*/, double /*scale*/, auto value) {
               report.add(entry++->slot, greatest_finite(cells.n, value));
             });
  for (std::size_t k = 0; k < driven_.size(); ++k) {
    const double* run = values[static_cast<int>(k)];
    report.add(strongest_[k],
               greatest_finite(cells.n, [run](int i) { return abs(load(run + i)); }));
  }
}

template <class Weight>
double Stiffness::radius(const Report& report, Weight weight) const {
  const auto size = static_cast<std::size_t>(system_.size());
  Matrix matrix(size, std::vector<double>(size));
  std::vector<double> decays(size);
  for (const Entry& entry : entries_) {
    const auto row = static_cast<std::size_t>(entry.row);
    const double value = weight(entry) * (entry.scale * report[entry.slot]);
    (entry.is_decay ? decays[row] : matrix[row][static_cast<std::size_t>(entry.column)]) += value;
  }
  for (std::size_t k = 0; k < size; ++k) matrix[k][k] = max(matrix[k][k], decays[k]);
  return spectral_radius(matrix);
}

/// A loop through the flow is left out, since the flow damps it by an amount that is not known
/// here.
double Stiffness::radians(const Report& report) const {
  const int flow = system_.flow().size();
  const double turning = radius(report, [&](const Entry& entry) {
    const bool is_of_the_flow =
        feedback_ != Feedback::none && (entry.row < flow) != (entry.column < flow);
    return entry.row != entry.column && !is_of_the_flow ? 1.0 : 0.0;
  });
  if (turning == 0) return 0;
  const double decay =
      radius(report, [](const Entry& entry) { return entry.is_decay ? 1.0 : 0.0; });
  return turning * min(report[time_], 1 / decay);
}

TermRates Stiffness::rates(const Report& report) const {
  const double stable = stable_rate(report);
  if (stable == 0) return {};
  const double weight = accuracy_weight(stepping_, radians(report));
  return {.stiffness = stable, .response = radius(report, [=](const Entry& entry) {
                                 return entry.is_decay ? 1 : weight;
                               })};
}

double Stiffness::stable_rate(const Report& report) const {
  return radius(report, [](const Entry& /*entry*/) { return 1.0; });
}

}  // namespace slipline
