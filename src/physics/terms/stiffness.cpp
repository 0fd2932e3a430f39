#include "physics/terms/stiffness.hpp"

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

}  // namespace

CellFormula Stiffness::with_slopes(CellFormula formula, const Names& fields,
                                   std::vector<Slope>& slopes) {
  std::vector<int> results = formula.program.results;
  std::size_t variable = CellFormula::first_field;
  for (const std::string& name : formula.fields) {
    Program own = formula.program.part({results.begin(), results.begin() + formula.size()});
    int source = 0;
    for (const std::optional<int> slope : differentiate(own, variable++)) {
      if (slope) {
        slopes.push_back({source, static_cast<int>(position_of(fields, name))});
        results.push_back(formula.program.include(own, {*slope}).front());
      }
      ++source;
    }
  }
  formula.program = formula.program.part(results);
  return formula;
}

Stiffness::Stiffness(const TermContext& context, const VariableFormula& source)
    : grid_(context.grid),
      system_(context.system),
      driven_(source.variables),
      feedback_(context.feedback),
      // At a CFL number of 0.5, an oscillation gets 100 steps a period, or 38 at third order.
      accuracy_weight_(context.stepping.is_third_order ? 3 : 8),
      fields_(system_, feedback_, grid_.cells(Axis::x)),
      evaluator_(grid_, with_slopes(source.formula, fields_.names(), slopes_), fields_.names()),
      scratch_(system_.size(), grid_.cells(Axis::x), 3) {
  Reductions& reductions = context.reductions;
  if (feedback_ == Feedback::by_advection) metrics_.emplace(grid_);
  each_entry({}, {}, {0, 0, 0},
             [&](int row, int column, bool is_decay, double scale, auto /*value*/) {
               entries_.push_back({row, column, reductions.add(Combine::max), scale, is_decay});
             });
  for (std::size_t k = 0; k < driven_.size(); ++k) {
    const Slot of_source = reductions.add(Combine::max);
    sizes_.emplace_back(of_source, reductions.add(Combine::max));
  }
}

template <class Add>
void Stiffness::each_entry(const Field& state, ConstRow values, Span cells, Add add) {
  const int size = system_.size();
  const int sources = static_cast<int>(driven_.size());

  const auto is_read = [&](int field) {
    return std::ranges::count(slopes_, field, &Slope::field) > 0;
  };
  const Row change = scratch_[0];
  const Row response = scratch_[1];
  double* sum = scratch_[2][0];

  for (int column = 0; column < size; ++column) {
    // In a gas only a variable that has a source can close a loop.
    if (feedback_ == Feedback::none ? std::ranges::count(driven_, column) == 0 : !is_read(column))
      continue;
    std::fill_n(change[column], cells.n, 1.0);
    system_.primitive_change(fields_.primitive(), change, response, cells.n);
    std::fill_n(change[column], cells.n, 0.0);
    for (int source = 0; source < sources; ++source) {
      bool responds = false;
      int run = sources;
      for (const auto [its_source, field] : slopes_) {
        // A scalar changes no other field.
        const bool follows = field == column || (field < size && column < system_.flow().size() &&
                                                 system_.has_density());
        for (int i = 0; its_source == source && follows && i < cells.n; i += lanes) {
          const Batch part = load(values[run] + i) * load(response[field] + i);
          store(sum + i, responds ? load(sum + i) + part : part);
        }
        responds = responds || (its_source == source && follows);
        ++run;
      }
      const int row = driven_[source];
      if (!responds) continue;
      add(row, column, false, 1,
          [&](int i) { return row == column ? load(sum + i) : abs(load(sum + i)); });
      if (row == column) add(row, column, true, 1, [&](int i) { return -load(sum + i); });
    }
  }

  int run = sources;
  for (const auto [source, field] : slopes_) {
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
    add(scalar, 1, false, 1,
        [&](int i) { return abs(metrics_->y(cells.j).derivative(at(i, -1), at(i, 0), at(i, 1))); });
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
  const auto size_of = [&](const double* run) {
    return greatest_finite(cells.n, [run](int i) { return abs(load(run + i)); });
  };
  for (std::size_t k = 0; k < driven_.size(); ++k) {
    report.add(sizes_[k].first, size_of(values[static_cast<int>(k)]));
    report.add(sizes_[k].second, size_of(q[driven_[k]]));
  }
}

double Stiffness::radius(const Report& report, double decay_weight, double other_weight) const {
  const auto size = static_cast<std::size_t>(system_.size());
  Matrix matrix(size, std::vector<double>(size));
  std::vector<double> decays(size);
  for (const Entry& entry : entries_) {
    const auto row = static_cast<std::size_t>(entry.row);
    const double value = entry.scale * report[entry.slot];
    if (entry.is_decay) decays[row] = decay_weight * value;
    if (!entry.is_decay)
      matrix[row][static_cast<std::size_t>(entry.column)] += other_weight * value;
  }
  for (std::size_t k = 0; k < size; ++k) matrix[k][k] = max(matrix[k][k], decays[k]);
  return spectral_radius(matrix);
}

/// The error of a step goes with the second derivative of the solution, the radius times the
/// source.
double Stiffness::accurate_rate(const Report& report) const {
  double activity = 0;  // the fastest relative change that the source makes
  for (const auto& [source, variable] : sizes_) {
    if (report[source] > 0) activity = max(activity, report[source] / report[variable]);
  }
  const double stable = stable_rate(report);
  if (stable == 0) return 0;
  const double decay_weight =
      clamp(accuracy_weight_ * sqrt(activity / stable), 1.0, accuracy_weight_);
  return radius(report, decay_weight, accuracy_weight_);
}

}  // namespace slipline
