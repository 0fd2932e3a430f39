#include "io/analysis/measures.hpp"

#include <algorithm>

namespace slipline {
namespace {

using Kind = Measure::Kind;

CellWeights weights_of(const Measure& measure, const Mesh& mesh) {
  if (measure.kind == Kind::probe) return probe_weights(mesh, measure.at);
  if (measure.kind != Kind::flux) return {};
  CellWeights weights = side_weights(mesh, measure.side);
  for (auto& [j, row] : weights) {
    for (auto& [i, weight] : row)
      weight *=
          mesh.depth_at(face_of_side(mesh, measure.side, measure.side.normal == Axis::x ? j : i));
  }
  return weights;
}

}  // namespace

Measures::Measures(const Grid& grid, SolutionReader& solver, const std::vector<Measure>& list,
                   Reductions& reductions)
    : grid_(grid),
      solver_(solver),
      list_(list),
      volume_(fluid_volume(grid.mesh())),
      cut_changes_(grid.mesh().cuts ? grid.mesh().cuts->changes() : 0),
      first_fault_(reductions.add(Combine::min)) {
  for (const Measure& measure : list) {
    slots_.push_back(reductions.add(measure.kind == Kind::min   ? Combine::min
                                    : measure.kind == Kind::max ? Combine::max
                                                                : Combine::sum));
    if (measure.formula)
      readings_.push_back({&measure, slots_.back(), weights_of(measure, grid.mesh())});
    if (measure.kind == Kind::flux && std::ranges::count(sides_, measure.side) == 0)
      sides_.push_back(measure.side);
  }

  std::vector<CellFormula> formulas;
  for (const Reading& reading : readings_) formulas.push_back(reading.measure->formula);
  reader_ = std::make_unique<FormulaReader>(grid_, solver_, formulas);
  if (grid_.mesh().cuts) shares_ = RowBuffer(1, grid_.cells(Axis::x));
}

const double* Measures::in_the_fluid(Kind kind, Span cells, const double* values) {
  double* shares = shares_[0][0];
  const int first = grid_.global(Axis::x, cells.i);
  find_fluid_shares(grid_.mesh(), grid_.global(Axis::y, cells.j), {first, first + cells.n}, shares);
  const bool is_extremum = kind == Kind::min || kind == Kind::max;
  const Batch neutral(kind == Kind::min ? infinity : kind == Kind::max ? -infinity : 0.0);
  for (int i = 0; i < cells.n; i += lanes) {
    const Batch share = load(shares + i);
    store(shares + i, select(share > Batch(0.0),
                             is_extremum ? load(values + i) : share * load(values + i), neutral));
  }
  return shares;
}

void Measures::add_row(std::size_t k, Span cells, Report& report) {
  Reading& reading = readings_[k];
  const Kind kind = reading.measure->kind;
  if (kind == Kind::probe || kind == Kind::flux) {
    const auto row = reading.weights.find(grid_.global(Axis::y, cells.j));
    if (row == reading.weights.end()) return;
    for (const auto& [column, weight] : row->second) {
      const int i = column - grid_.global(Axis::x, 0);
      if (!Range{cells.i, cells.i + cells.n}.contains(i)) continue;
      report.add(reading.slot, weight * *reader_->values(k, {i, cells.j, 1}));
    }
    return;
  }
  const double* values = reader_->values(k, cells);
  if (grid_.mesh().cuts) values = in_the_fluid(kind, cells, values);
  if (kind == Kind::min || kind == Kind::max) {
    const Batch sign(kind == Kind::min ? -1.0 : 1.0);
    Batch most = reading.extremum;
    for_each_batch(cells.n, [&](int i, auto inside) {
      most = max(most, inside(sign * load(values + i), most));
    });
    reading.extremum = most;
    return;
  }
  const RowGeometry row = grid_.volumes(cells.i, cells.j);
  Total<Batch> total = reading.total;
  for_each_batch(cells.n, [&](int i, auto inside) {
    total.add(inside(load(values + i) * (load(row.dx + i) * row.dy), Batch(0.0)));
  });
  reading.total = total;
}

void Measures::take(Field& state, double time, Report& report) {
  const Mesh& mesh = grid_.mesh();
  if (mesh.cuts && std::exchange(cut_changes_, mesh.cuts->changes()) != mesh.cuts->changes()) {
    volume_ = fluid_volume(mesh);
    for (Reading& reading : readings_) reading.weights = weights_of(*reading.measure, mesh);
  }
  for (Reading& reading : readings_) {
    reading.total = {};
    reading.extremum = Batch(-infinity);
  }
  reader_->read(state, time, !sides_.empty(), [&](Span cells) {
    for (std::size_t k = 0; k < readings_.size(); ++k) add_row(k, cells, report);
  });
  if (const std::optional<Fault>& fault = reader_->fault()) report.add(first_fault_, fault->place);
  for (const Reading& reading : readings_) {
    const Kind kind = reading.measure->kind;
    if (kind == Kind::min || kind == Kind::max) {
      // Adding 0 turns -0 into 0, as in StateColumns.
      report.add(reading.slot, (kind == Kind::min ? -1 : 1) * max_of_lanes(reading.extremum) + 0.0);
    } else {
      report.add(reading.slot, total_of_lanes(reading.total));
    }
  }
  for (const SidePlace side : sides_) {
    const std::vector<Total<double>> totals = solver_.outflow(state, time, side, {});
    for (std::size_t k = 0; k < list_.size(); ++k) {
      if (list_[k].kind == Kind::flux && list_[k].side == side)
        report.add(slots_[k], totals[list_[k].variable]);
    }
  }
}

std::vector<double> Measures::values(const Report& report) const {
  if (report[first_fault_] < infinity) reader_->check();
  std::vector<double> values;
  for (std::size_t k = 0; k < list_.size(); ++k) {
    values.push_back(report[slots_[k]] / (list_[k].kind == Kind::mean ? volume_ : 1));
    if (!std::isfinite(values.back()))
      throw numerical_failure("measure.{} is not finite", list_[k].name);
  }
  return values;
}

}  // namespace slipline
