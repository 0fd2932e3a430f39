// What an IncompressibleSolver reports of a state: its totals and speeds, its fields and its
// fluxes.
#include <map>

#include "physics/laws/derived.hpp"
#include "solvers/incompressible/incompressible_solver.hpp"

namespace slipline {

[[gnu::flatten]] void IncompressibleSolver::measure_flow(const Field& state, double time,
                                                         RankReport& report) {
  ++report.stages;  // what is found here comes after what the sweep found
  const Batch zero(0.0);
  const Row flow = diagnostics_[0];
  CellStatistics statistics(carried_.size());
  Batch energy = zero;
  Batch enstrophy = zero;
  Batch divergence = zero;
  Batch rate = zero;
  Batch pressure = zero;
  const std::optional<int> swirl = carried_.swirl();
  find_shear_rate(state);
  for (int j = 0; j < height(); ++j) {
    flow_row(state, j, flow);
    const RowGeometry row = grid_.volumes(0, j);
    const auto measure_part = [&](Span cells, const double* widths) {
      const ConstRow q = state[j] + cells.i;
      RowGeometry sizes = grid_.volumes(cells.i, j);
      sizes.dx = widths;
      if (!carried_.measure(q, sizes, cells.n, statistics))
        report.fail_in_row(grid_, carried_, state, cells);
      terms_.measure(state, row_for_terms(state, j) + cells.i, cells, time, statistics, report);
      for_each_batch(cells.n, [&](int i, auto inside) {
        const auto cell = load<diagnostics>(flow, cells.i + i);
        const Batch per_dx = load(row.per_dx + cells.i + i);
        const Batch half_area = 0.5 * load(widths + i) * row.dy;
        energy += inside(half_area * (square(cell[u]) + square(cell[v])), zero);
        enstrophy += inside(half_area * square(cell[vorticity]), zero);
        divergence = max(divergence, inside(abs(cell[net_outflow]) * per_dx * row.per_dy, zero));
        rate = max(rate, inside(cell[x_speed] * per_dx + cell[y_speed] * row.per_dy, zero));
      });
      for_each_batch(swirl ? cells.n : 0, [&](int i, auto inside) {
        energy +=
            inside(0.5 * load(widths + i) * row.dy * square(load(q[swirl.value_or(0)] + i)), zero);
      });
      if (!greatest_pressure_) return;
      for_each_batch(cells.n, [&](int i, auto inside) {
        pressure = max(pressure, inside(abs(load(q[potential()] + i)), zero));
      });
    };
    if (immersion_) {
      immersed_cells_->each_fluid_part(j, measure_part);
    } else {
      measure_part({0, j, width()}, row.dx);
    }
  }
  statistics.summed_rate = max(rate, Batch(rate_in_cut_cells(state)));
  // The speed of a side stands for that of the cells which it is about to move. Implicit steps grow
  // slowly enough to do without.
  if (!has_implicit_diffusion_) carried_boundaries_.add_rates(statistics);
  terms_.conclude(state, time, statistics, report);
  columns_.add(statistics, report);
  report.add(kinetic_energy_, sum_of_lanes(energy));
  report.add(enstrophy_, sum_of_lanes(enstrophy));
  report.add(max_divergence_, max_of_lanes(divergence));
  report.add(poisson_iterations_, 0);  // for a state that no stage made
  if (greatest_pressure_) report.add(*greatest_pressure_, max_of_lanes(pressure));
  report.add(flow_rate_, max_of_lanes(statistics.summed_rate));
  if (!moving_) return;
  moving_->add_columns(report);
  report.watch([&] { report.add(flow_rate_, moving_->bottleneck().rate); });
}

double IncompressibleSolver::rate_in_cut_cells(const Field& state) const {
  const bool is_limited = immersion_ && (carried_.scalars() > 0 || immersion_->has_slip());
  return is_limited ? immersed_cells_->carrying_rate(state) : 0;
}

Bottleneck IncompressibleSolver::bottleneck(const Field& state, const Report& report) {
  const Row flow = diagnostics_[0];
  Bottleneck fastest = fastest_cell(grid_, "the speed", [&, held = -1](Span cells) mutable {
    if (std::exchange(held, cells.j) != cells.j) flow_row(state, cells.j, flow);
    const RowGeometry row = grid_.geometry(0, cells.j);
    double most = 0;
    for (int i = cells.i; i < cells.i + cells.n; ++i) {
      most = max(most, flow[x_speed][i] * row.per_dx[i] + flow[y_speed][i] * row.per_dy);
    }
    return most;
  });
  if (!has_implicit_diffusion_) fastest.raise_to(carried_boundaries_.bottleneck());
  fastest.raise_to({rate_in_cut_cells(state), "the flow out of a cell that a body cuts"});
  fastest.raise_to(terms_.bottleneck(report));
  if (moving_) fastest.raise_to(moving_->bottleneck());
  return fastest;
}

void IncompressibleSolver::read(Field& state, double time, const Names& names,
                                const FieldVisit& visit) {
  const Names of_flow_row{"u", "v", "vorticity"};  // in the order of Diagnostic
  Names others = names;
  std::erase_if(others, [&](const std::string& name) {
    return contains(of_flow_row, name) || name == "p" || name == "psi";
  });
  std::map<std::string, std::vector<double>> potentials;
  for (const char* name : {"p", "psi"}) {
    if (!contains(names, name)) continue;
    std::vector<double>& values = potentials[name];
    values.resize(grid_.cells() + margin);
    read_potential(state, time, name, std::span(values).first(grid_.cells()));
  }
  FieldRows fields(carried_boundaries_, body_gradients_.get(), carried_, others, width());
  fields.start(state, {0, width()});
  std::vector<const double*> runs(names.size());
  for (int j = 0; j < height(); ++j) {
    flow_row(state, j, diagnostics_[0]);
    auto other = fields.row(j).begin();
    for (std::size_t k = 0; k < names.size(); ++k) {
      const auto diagnostic = std::ranges::find(of_flow_row, names[k]);
      runs[k] = diagnostic != of_flow_row.end()
                    ? diagnostics_[0][static_cast<int>(diagnostic - of_flow_row.begin())]
                : contains(others, names[k])
                    ? *other++
                    : potentials.at(names[k]).data() + std::ptrdiff_t{j} * width();
    }
    visit({0, j, width()}, runs);
  }
}

std::vector<Total<double>> IncompressibleSolver::outflow(Field& state, double time, SidePlace side,
                                                         const FaceVisit& visit) {
  RankReport already_reported;
  already_reported.watch([&] { carried_boundaries_.set_time(time); });
  if (open_scalars_) open_scalars_->fill(state);
  find_shear_rate(state);
  advection_.take_implicit_terms(true);
  return advection_.outflow(state, time, side, visit);
}

}  // namespace slipline
