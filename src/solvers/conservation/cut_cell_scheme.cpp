#include "solvers/conservation/cut_cell_scheme.hpp"
#include "physics/laws/with_scalars.hpp"
#include "physics/typed/typed_rows.hpp"

namespace slipline {

CutCellScheme::CutCellScheme(const SolverContext& context, const Boundaries& sides,
                             const MethodEntry& method)
    : grid_(context.grid),
      size_(context.system.size()),
      surface_fluxes_(surface_fluxes(context.system)),
      flow_size_(context.system.flow().size()),
      changing_(size_),
      swirl_(context.system.swirl()),
      has_swirl_energy_(context.system.has_swirl_energy()),
      usual_cfl_((method.cfl_by_direction ? 0.4 : 1) * method.default_cfl),
      ranges_(context),
      near_wall_(grid_.mesh(), method.reach - 1),
      redistribution_(context, near_wall_, ranges_),
      fluxes_(context, near_wall_, sides, method.is_one_step(), ranges_, redistribution_),
      held_values_(size_, grid_.cells(Axis::x)) {
  if (const TypedRows* typed = context.system.typed()) {
    changing_ = typed->law().size();
    momentum_ = typed->law().text.vectors.front();
  }
  list_cells();
  fluxes_.each_piece(
      [&](const auto&... /*any*/) { loads_.resize(loads_.size() + 2 + surface_fluxes_.size()); });
  if (grid_.mesh().cuts->moves())
    carried_.resize(loads_.size() / (2 + surface_fluxes_.size()) * size_);
}

void CutCellScheme::follow(double rate, std::vector<Extent> extents) {
  usual_step_ = usual_cfl_ / rate;
  ranges_.set(std::move(extents));
}

/// Redistribution mixes the cells by the same amount however short the step is. So a step that is
/// shorter than usual takes only its share of a usual one, and a steady state does not depend on
/// the step.
double CutCellScheme::whole_step(const Stage& stage) const {
  return stage.attempt.guard_positivity ? stage.dt
                                        : max(max(stage.dt, stage.attempt.wanted_dt), usual_step_);
}

void CutCellScheme::list_cells() {
  held_ = solid_ = solid_runs(grid_);
  for (const auto& [cells, numbers] : near_wall_.own_runs(grid_, true)) {
    std::vector<double> widths(numbers.size() + margin);
    std::vector<double> arms(widths.size());
    for (std::size_t k = 0; k < numbers.size(); ++k) arms[k] = near_wall_.radius_of(numbers[k]);
    for (std::size_t k = 0; k < numbers.size(); ++k)
      widths[k] = near_wall_.cells()[numbers[k]].volume /
                  (grid_.geometry(0, cells.j).dy * grid_.depth(cells.j));
    core_.push_back({cells, numbers, std::move(widths), std::move(arms)});
    held_[cells.j].push_back({cells.i, cells.i + cells.n});
  }
  for (std::vector<Range>& row : held_) std::ranges::sort(row, {}, &Range::begin);
}

/// The forces follow the convex combinations of the stages, so their impulse is just what the gas
/// loses.
void CutCellScheme::find_fluxes(const Stage& stage, RankReport& report) {
  fluxes_.find(stage, whole_step(stage), report);
  auto sum = loads_.begin();
  auto carried_sum = carried_.begin();
  fluxes_.each_piece([&](const CutCellFluxes::Piece& piece, const WallFace& wall,
                         const double* flux, const double* carried_in) {
    const auto add = [&](double& total, double load) {
      total = stage.base != nullptr ? stage.weight * (total + wall.area * load) : wall.area * load;
    };
    for (const int v : {momentum_.x, momentum_.y}) add(*sum++, flux[v] - carried_in[v]);
    for (const auto& [v, name] : surface_fluxes_)
      add(*sum++, v < flow_size_ ? piece.heat : carried_in[v] - flux[v]);
    for (int v = 0; v < size_ && !carried_.empty(); ++v) add(*carried_sum++, carried_in[v]);
  });
}

void CutCellScheme::add_passed(std::span<double> values) const {
  std::size_t k = 0;
  fluxes_.each_piece(
      [&](const CutCellFluxes::Piece& piece, const WallFace& wall, const auto*... /*fluxes*/) {
        double* own = &values[piece.number * (carried + size_)];
        std::copy_n(&loads_[k * (2 + surface_fluxes_.size())], 2, own + force_x);
        own[impedance] = wall.area * piece.impedance;
        own[friction] = wall.area * piece.friction;
        std::copy_n(&carried_[k++ * size_], size_, own + carried);
        if (swirl_) own[carried + *swirl_] *= piece.place.y;
      });
}

void CutCellScheme::add_loads(const BodyColumns& columns, Report& report) const {
  auto sum = loads_.begin();
  fluxes_.each_piece([&](const CutCellFluxes::Piece& piece, const auto&... /*rest*/) {
    columns.add_force(piece.body, piece.place, {sum[0], sum[1]}, report);
    sum += 2;
    for (const auto& [v, name] : surface_fluxes_)
      columns.add_flux(piece.body, piece.place, v, *sum++, report);
  });
}

void CutCellScheme::add_wall_values(std::span<double> values) const {
  fluxes_.each_piece([&](const CutCellFluxes::Piece& piece, const WallFace& /*wall*/,
                         const double* flux, const double* carried_in) {
    double* own = &values[piece.number * (2 + surface_fluxes_.size())];
    *own++ = piece.pressure;
    *own++ = piece.shear;
    for (const auto& [v, name] : surface_fluxes_)
      *own++ = v < flow_size_ ? piece.heat : carried_in[v] - flux[v];
  });
}

void CutCellScheme::include_swirl(std::size_t cell, int swirl) {
  double* q = redistribution_.state(cell);
  const double w = q[swirl] / q[GasRows::mass];
  const double arm = near_wall_.radius_of(cell);
  for (const Axis axis : both_axes) {
    double* slope = redistribution_.slope(axis, cell);
    if (has_swirl_energy_)
      slope[GasRows::energy] += q[swirl] * slope[swirl] + 0.5 * square(w) * slope[GasRows::mass];
    slope[swirl] = arm * slope[swirl] + (axis == Axis::y ? w : 0);
  }
  if (has_swirl_energy_) q[GasRows::energy] += swirl_energy(q[GasRows::mass], q[swirl]);
  q[swirl] *= arm;
}

void CutCellScheme::prepare(const Stage& stage, RankReport& report) {
  find_fluxes(stage, report);
  for (const Run& run : core_) {
    ConstRow q = stage.in[run.cells.j] + run.cells.i;
    for (const std::size_t cell : run.numbers) {
      for (int v = 0; v < size_; ++v) redistribution_.state(cell)[v] = *q[v];
      fluxes_.find_gain(cell, whole_step(stage), redistribution_.gain(cell));
      if (size_ > flow_size_)
        report.watch(
            [&] { fluxes_.find_wall_bounds(cell, stage.time, redistribution_.wall_bounds(cell)); });
      if (fluxes_.profiles().has_gravity()) {
        for (const Axis axis : both_axes)
          redistribution_.pull(cell)[index(axis)] = fluxes_.profiles().pull(cell)[axis];
      }
      for (const Axis axis : both_axes)
        fluxes_.profiles().find_conserved_slopes(cell, axis, redistribution_.slope(axis, cell));
      if (swirl_) include_swirl(cell, *swirl_);
      q = q + 1;
    }
  }
  redistribution_.redistribute();

  // No sweep visits the inside of a large body, so a field that is new has nothing there.
  if (std::exchange(has_stepped_, true) && stage.attempt.reuses_output) return;
  for (int j = 0; j < grid_.cells(Axis::y); ++j) {
    hold(stage.in, {0, j, grid_.cells(Axis::x)});
    put_back(stage.out, {0, j, grid_.cells(Axis::x)});
  }
}

void CutCellScheme::hold(const Field& in, Span cells) {
  each_held_part(held_, cells, [&](Range part) {
    copy(in[cells.j] + part.begin, held_values_[0] + part.begin, size_, part.size());
  });
}

void CutCellScheme::put_back(Field& out, Span cells) const {
  each_held_part(held_, cells, [&](Range part) {
    for (int v = 0; v < size_; ++v) {
      for_each_batch(part.size(), [from = held_values_[0][v] + part.begin,
                                   to = out[cells.j][v] + part.begin](int i, auto inside) {
        store(to + i, inside(load(from + i), load(to + i)));
      });
    }
  });
}

void CutCellScheme::write(const Stage& stage, const Run& run) const {
  std::array<double, max_variables + margin> result{};
  const double left_out = 1 - stage.dt / whole_step(stage);
  int i = run.cells.i;
  const Row out = stage.out[run.cells.j];
  for (const std::size_t cell : run.numbers) {
    redistribution_.find_result(cell, result.data());
    if (swirl_) {  // KeptEnergy sees to the change in the energy of the swirl
      result[*swirl_] /= near_wall_.radius_of(cell);
      if (has_swirl_energy_)
        result[GasRows::energy] -= swirl_energy(out[GasRows::mass][i], out[*swirl_][i]);
    }
    for (int v = 0; v < changing_; ++v) {
      const double stepped = result[v] + left_out * (out[v][i] - result[v]);
      const double base = stage.base != nullptr ? (*stage.base)[run.cells.j][v][i] : stepped;
      out[v][i] = base + stage.weight * (stepped - base);
    }
    ++i;
  }
}

}  // namespace slipline
