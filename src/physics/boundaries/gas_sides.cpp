// The sides that only a gas has: open ones, whose ghost cells depend on which way the waves run,
// and walls that rub.
#include "physics/boundaries/boundaries.hpp"

namespace slipline {
namespace {

/// The primitive states at one face of an open side.
class OpenFace {
 public:
  using Values = std::array<double, max_variables>;

  OpenFace(const System& law, SidePlace side)
      : law_(law),
        normal_(side.normal),
        velocity_(1 + index(side.normal)),
        outward_(side.upper ? 1 : -1) {
    const std::vector<Variable>& variables = law.flow().variables();
    if (variables.back().role == Role::positive) pressure_ = variables.size() - 1;
  }

  /// One sound wave leaves through a subsonic inlet, and brings the pressure. The normal velocity
  /// is reflected about the given one, so that the face moves as a piston would.
  void inlet(Values& ghost, const Values& mirror) const {
    if (-outward_ * ghost[velocity_] >= sound_speed(ghost)) return;
    ghost[pressure_] = mirror[pressure_];
    ghost[velocity_] = 2 * ghost[velocity_] - mirror[velocity_];
  }

  /// One sound wave enters through a subsonic outlet. The pressure is reflected about the given
  /// one, within a factor of 2, and the temperature is kept, so the ghost cell has no faster waves.
  void outlet(Values& ghost, const Values& edge, const Values& mirror) const {
    const double given = ghost[pressure_];
    ghost = edge;
    if (outward_ * edge[velocity_] >= sound_speed(edge)) return;
    const double pressure = clamp(2 * given - mirror[pressure_], 0.5 * given, 2 * given);
    ghost[0] *= pressure / edge[pressure_];
    ghost[pressure_] = pressure;
  }

  bool flows_out(const Values& state) const { return outward_ * state[velocity_] > 0; }
  void turn_round(Values& state) const { state[velocity_] = -state[velocity_]; }

 private:
  double sound_speed(const Values& w) const {
    return law_.largest_speeds(w.data())[normal_] - abs(w[velocity_]);
  }

  const System& law_;
  Axis normal_;
  std::size_t velocity_;
  double outward_;
  std::size_t pressure_ = 0;  ///< in an isothermal gas, the density stands for it
};

void read(ConstRow cell, std::size_t variables, OpenFace::Values& into) {
  for (std::size_t v = 0; v < variables; ++v) into[v] = *cell[static_cast<int>(v)];
}

}  // namespace

void Boundaries::fill_open(Field& field, const Edge& edge, const Run& run) const {
  const OpenFace face(*law_, {edge.normal, edge.upper});
  const BoundaryType type = run.segment->type;
  const int start = grid_.global(edge.normal, 0);
  OpenFace::Values inside{};
  OpenFace::Values mirror{};
  OpenFace::Values ghost{};
  for (int k = run.cells.begin; k < run.cells.end; ++k) {
    const auto cell = [&](int across) {
      return edge.normal == Axis::x ? field[k] + across : field[across] + k;
    };
    for (int layer = 0; layer < grid_.ghosts(edge.normal); ++layer) {
      const int index = ghost_index(edge, layer);
      read(cell(grid_.mesh()[edge.normal].image(start + index) - start), roles_.size(), mirror);
      if (type != BoundaryType::diode) law_->to_primitive(mirror.data(), mirror.data());
      if (layer == 0) inside = mirror;
      if (type == BoundaryType::diode) {  // a wall, which gives way to gas that leaves
        ghost = mirror;
        if (!face.flows_out(inside)) face.turn_round(ghost);
      } else {
        read(edge.values[layer] + k, roles_.size(), ghost);
        if (type == BoundaryType::inlet) face.inlet(ghost, mirror);
        if (type == BoundaryType::outlet) face.outlet(ghost, inside, mirror);
        law_->to_conserved(ghost.data(), ghost.data());
      }
      for (std::size_t v = 0; v < roles_.size(); ++v) *cell(index)[static_cast<int>(v)] = ghost[v];
    }
  }
}

void Boundaries::add_inlet_rates(const Field& state, CellStatistics& statistics) const {
  for (const Edge& edge : edges_) {
    for (const Run& run : edge.runs) {
      if (run.segment->type != BoundaryType::inlet) continue;
      const OpenFace face(*law_, {edge.normal, edge.upper});
      const int across = edge.upper ? grid_.cells(edge.normal) - 1 : 0;
      OpenFace::Values inside{};
      OpenFace::Values ghost{};
      for (int k = std::max(run.cells.begin, 0);
           k < std::min(run.cells.end, grid_.cells(other(edge.normal))); ++k) {
        const PerAxis<int> cell =
            edge.normal == Axis::x ? PerAxis<int>{across, k} : PerAxis<int>{k, across};
        read(state[cell.y] + cell.x, roles_.size(), inside);
        read(edge.values[0] + k, roles_.size(), ghost);
        law_->to_primitive(inside.data(), inside.data());
        face.inlet(ghost, inside);
        const PerAxis<double> speed = law_->largest_speeds(ghost.data());
        const RowGeometry sizes = grid_.geometry(cell.x, cell.y);
        const PerAxis<Batch> rate{Batch(speed.x * *sizes.per_dx), Batch(speed.y * sizes.per_dy)};
        statistics.summed_rate = max(statistics.summed_rate, rate.x + rate.y);
        statistics.single_rate = max(statistics.single_rate, max(rate.x, rate.y));
      }
    }
  }
}

/// The sides along x come first, so that a corner is reflected about both walls.
void Boundaries::rub(int j, Range columns, Row w) const {
  for (const Edge& edge : edges_) {
    const int ghost = ghost_index(edge, 0);
    if (edge.normal == Axis::x ? !columns.contains(ghost) : ghost != j) continue;
    const Range along = edge.normal == Axis::x ? Range{j, j + 1} : columns;
    for (const Run& run : edge.runs) {
      for (const int v : run.segment->rubbed) {
        for (int k = std::max(along.begin, run.cells.begin); k < std::min(along.end, run.cells.end);
             ++k) {
          double& value = w[v][edge.normal == Axis::x ? ghost : k];
          value = 2 * edge.values[0][v][k] - value;
        }
      }
    }
  }
}

}  // namespace slipline
