#include "solvers/conservation/gas_openings.hpp"

namespace slipline {
namespace {

/// Slopes fade out as the density or the pressure of neighbouring cells differs by this share, and
/// up to twice as much. A shock or a contact must not be continued.
constexpr double smooth_jump = 0.1;
/// A share of a variable's scale: the rounding of a rule.
constexpr double rule_noise = 1e-14;
/// Slower flow than this Mach number is not counted as crossing a side.
constexpr double faintest_crossing = 1e-4;

/// Under gravity these are continued, which is exact for an isothermal atmosphere.
Continuation::Cells logarithms(const Continuation::Cells& cells) {
  return {std::log(cells[0]), std::log(cells[1]), std::log(cells[2])};
}

int longest_side(const Grid& grid) {
  return std::max(grid.is_2d() ? grid.cells(Axis::x) : 1, grid.cells(Axis::y));
}

}  // namespace

GasOpenings::GasOpenings(const SolverContext& context, const Boundaries& boundaries)
    : grid_(context.grid),
      system_(context.system),
      boundaries_(boundaries),
      body_(context.physics.body),
      waves_(*system_.gas()),
      ranges_(context),
      cells_(system_.size(), longest_side(grid_), Continuation::depth),
      ghosts_(system_.size(), longest_side(grid_), grid_.ghosts(Axis::x)) {
  if (any_segment(context.sides, &Segment::absorbs) ||
      (grid_.is_2d() && any_segment(context.sides, Absorption::may_absorb)))
    absorption_.emplace(grid_, context.sides, context.reductions);
  for (const SidePlace side : all_sides) lines_.emplace_back(grid_.mesh()[side.normal], side.upper);
}

void GasOpenings::gather(const Field& state, const Piece& piece, int depth) {
  const auto [first, end] = piece.cells;
  const std::ptrdiff_t next = state.stride(other(piece.side.normal));
  for (int layer = 0; layer < depth; ++layer) {
    const ConstRow from = cell_beside(grid_, state, piece.side, first, layer);
    const Row to = cells_[layer] + first;
    for (int v = 0; v < system_.size(); ++v) {
      for (int k = 0; k < end - first; ++k) to[v][k] = from[v][k * next];
    }
    system_.to_primitive(to, to, end - first);
  }
}

Continuation::Cells GasOpenings::positive_column(int variable, int k, double stiffness) const {
  Continuation::Cells cells = column(variable, k);
  for (double& value : cells) value += offset(variable, stiffness);
  return cells;
}

double GasOpenings::smoothness(const Piece& piece, int k, double stiffness) const {
  if (!has_room_to_continue(grid_, piece.side, k)) return 0;
  double share = 1;
  const auto allow = [&](const Continuation::Cells& cells, double allowed) {
    const double jump = max(abs(cells[0] - cells[1]), abs(cells[1] - cells[2]));
    if (!(jump <= allowed)) share = min(share, max(2 - jump / max(allowed, 0.0), 0.0));
  };
  for (const int v : {int{GasRows::mass}, waves_.pressure_variable()}) {
    const Continuation::Cells cells = positive_column(v, k, stiffness);
    allow(cells, smooth_jump * std::ranges::min(cells));
  }
  for (int m = 0; m < system_.materials(); ++m)
    allow(column(GasRows::fraction(m), k), square(smooth_jump));
  return share;
}

void GasOpenings::copy_materials(const double* like, double* w) const {
  for (int m = 0; m < system_.materials(); ++m) {
    w[GasRows::fraction(m)] = like[GasRows::fraction(m)];
    w[GasRows::partial_mass(m)] =
        w[GasRows::mass] * (like[GasRows::partial_mass(m)] / like[GasRows::mass]);
  }
}

void GasOpenings::solve(const Piece& piece, int k, bool continues, Face& face,
                        std::optional<double> share) const {
  const SidePlace side = piece.side;
  const Segment& segment = *piece.segment;
  const int size = system_.size();
  for (int v = 0; v < size; ++v) face.inside[v] = cells_[0][v][k];
  face.stiffness = system_.gas()->stiffness(face.inside.data());
  face.smoothness = continues ? smoothness(piece, k, face.stiffness) : 0;
  if (face.smoothness > 0) {
    State rise;
    for (int v = 0; v < size; ++v)
      rise[v] = face.smoothness * lines_[index(side)].rise_to_side(column(v, k));
    for (const int v : {int{GasRows::mass}, waves_.pressure_variable()}) {
      if (!body_.balanced[side.normal]) break;
      const Continuation::Cells cells = positive_column(v, k, face.stiffness);
      rise[v] = cells[0] *
                std::expm1(face.smoothness * lines_[index(side)].rise_to_side(logarithms(cells)));
    }
    if (system_.scalars() > 0)
      ranges_.limit(face.inside.data(), leaves(waves_.gas_of(face.inside.data(), side)),
                    rise.data());
    for (int v = 0; v < size; ++v) rise[v] += face.inside[v];
    copy_materials(face.inside.data(), rise.data());
    std::copy_n(rise.begin(), size, face.inside.begin());
  }
  const Gas inside = waves_.gas_of(face.inside.data(), side);

  State values;
  for (int v = 0; v < system_.flow().size(); ++v) values[v] = piece.given[v][k];
  GivenGas given{waves_.gas_of(values.data(), side), values[GasRows::momentum(other(side.normal))]};
  if (!segment.supplies(GasRows::mass))
    given.rho = inside.isentropic(inside.pressure_of(given)).rho;
  const GridAxis& tangent = grid_.mesh()[other(side.normal)];
  const int along = tangent.image(grid_.global(other(side.normal), k));
  if (!share)
    share = absorption_ && Absorption::may_absorb(segment) ? absorption_->share_at(side, along) : 0;
  if (share == 0) {
    face.gas = segment.rule(given, inside);
    return;
  }
  face.mean = segment.rule(
      given, absorption_.value().mean_of(side, along, boundaries_.time(), inside, *share));
  face.gas = without_reflection(face.mean, inside);
}

void GasOpenings::find_state(const Piece& piece, int k, const Face& face, double* w) const {
  const auto mixed = [share = face.gas.entering](double inside, double outside) {
    return share == 1 ? outside : inside + share * (outside - inside);
  };
  Gas gas = face.gas.inside;
  gas.rho = mixed(gas.rho, face.gas.outside.rho);
  waves_.set(w, piece.side, gas);
  const int sideways = GasRows::momentum(other(piece.side.normal));
  w[sideways] = mixed(face.inside[sideways], face.gas.outside.sideways);
  for (int m = 0; m < system_.materials(); ++m) {
    const int v = GasRows::partial_mass(m);
    const double within = face.inside[v] / face.inside[GasRows::mass];
    const bool is_given = piece.segment->supplies(GasRows::mass);
    const double beyond = is_given ? piece.given[v][k] / piece.given[GasRows::mass][k] : within;
    w[v] = mixed(within * face.gas.inside.rho, beyond * face.gas.outside.rho);
    w[v - 1] = is_given ? mixed(face.inside[v - 1], piece.given[v - 1][k]) : face.inside[v - 1];
  }
  // The face takes the pressure of what enters, where that is the softer of the two.
  if (system_.materials() > 0 && face.gas.entering > 0)
    w[GasRows::energy] = max(w[GasRows::energy], face.gas.outside.true_pressure());
  for (int v = system_.flow().size(); v < system_.size(); ++v)
    w[v] = piece.segment->supplies(v) ? mixed(face.inside[v], piece.given[v][k]) : face.inside[v];
}

/// On a side that also bears weight, the method mirrors gravity in all ghost cells. So there the
/// pressure is mirrored too.
bool GasOpenings::find_ghosts(const Piece& piece, int k, const Face& face) {
  const SidePlace side = piece.side;
  const Continuation& line = lines_[index(side)];
  const int size = system_.size();
  const int p = waves_.pressure_variable();
  State w;
  State slopes;
  find_state(piece, k, face, w.data());
  for (int v = 0; v < size; ++v)
    slopes[v] = face.smoothness > 0 ? face.smoothness * line.slope_beyond(w[v], column(v, k)) : 0;
  const bool mirrors = body_.balanced[side.normal] &&
                       body_.mirrored[side.normal].at(side.upper ? 1 : 0) &&
                       Continuation::fits(grid_, side.normal);
  const bool is_stratified = body_.balanced[side.normal] && face.smoothness > 0;
  for (const int v : {int{GasRows::mass}, p}) {
    if (is_stratified)
      slopes[v] =
          face.smoothness * line.slope_beyond(std::log(w[v] + offset(v, face.stiffness)),
                                              logarithms(positive_column(v, k, face.stiffness)));
  }
  const bool is_leaving =
      system_.scalars() > 0 && face.gas.entering == 0 && leaves(face.gas.inside);
  const double speed_squared =
      face.gas.inside.gamma * face.gas.inside.p / face.gas.inside.rho + square(face.gas.inside.u);

  const double stiffness = system_.gas()->stiffness(w.data());
  bool is_still = true;
  for (int layer = 0; layer < grid_.ghosts(side.normal); ++layer) {
    State ghost;
    for (int v = 0; v < size; ++v) ghost[v] = slopes[v] * line.distance(layer);
    if (system_.scalars() > 0) ranges_.limit(w.data(), is_leaving, ghost.data());
    for (int v = 0; v < size; ++v) ghost[v] += w[v];
    for (const int v : {int{GasRows::mass}, p}) {
      const double shift = offset(v, stiffness);
      if (is_stratified)
        ghost[v] = (w[v] + offset(v, face.stiffness)) * std::exp(slopes[v] * line.distance(layer)) -
                   offset(v, face.stiffness);
      ghost[v] = clamp(ghost[v], 0.5 * (w[v] - shift), 2 * w[v] + shift);
    }
    if (mirrors) {
      const int image = is_supersonic_inflow(face.gas.inside) ? 0 : std::min(layer, 2);
      const double shift = offset(p, stiffness);
      const double own = offset(p, face.stiffness);
      const double pressure =
          (w[p] + shift) * max((cells_[image][p][k] + own) / (face.inside[p] + own), 1e-8);
      ghost[GasRows::mass] *= pressure / (ghost[p] + shift);
      ghost[p] = pressure - shift;
    }
    copy_materials(w.data(), ghost.data());
    for (int v = 0; v < size; ++v) {
      ghosts_[layer][v][k] = ghost[v];
      if (!is_still) continue;
      const double first = cells_[0][v][k];
      is_still = v == GasRows::x_momentum || v == GasRows::y_momentum
                     ? square(ghost[v] - first) <= square(rule_noise) * speed_squared
                     : abs(ghost[v] - first) <= rule_noise * abs(first + offset(v, face.stiffness));
    }
  }
  return is_still;
}

/// A uniform flow that meets the condition gets ghost cells with its own bits, so it stays uniform
/// and can be skipped.
void GasOpenings::fill(Field& state, bool has_halo) {
  Face face;
  for (const Piece& piece : boundaries_.pieces(&Segment::has_rule, margin)) {
    const SidePlace side = piece.side;
    const auto [first, end] = piece.cells;
    const bool continues = has_halo && Continuation::fits(grid_, side.normal);
    gather(state, piece, continues ? Continuation::depth : 1);
    for (int depth = 1; depth < Continuation::depth && !continues; ++depth)
      copy(cells_[0] + first, cells_[depth] + first, system_.size(), end - first);
    is_still_.clear();
    for (int k = first; k < end; ++k) {
      solve(piece, k, continues, face);
      is_still_.push_back(find_ghosts(piece, k, face));
    }
    const std::ptrdiff_t next = state.stride(other(side.normal));
    const ConstRow inside = cell_beside(grid_, state, side, first);
    for (int layer = 0; layer < grid_.ghosts(side.normal); ++layer) {
      const Row found = ghosts_[layer] + first;
      system_.to_conserved(found, found, end - first);
      const Row ghost = cell_beside(grid_, state, side, first, -1 - layer);
      for (int k = 0; k < end - first; ++k) {
        const bool is_still = is_still_[k];
        for (int v = 0; v < system_.size(); ++v)
          ghost[v][k * next] = is_still ? inside[v][k * next] : found[v][k];
      }
    }
  }
  fill_corners(state);
}

/// Where two openings meet, a corner is the mean of its mirror images in the two sides.
void GasOpenings::fill_corners(Field& state) const {
  for (const bool right : {false, true}) {
    for (const bool top : {false, true}) {
      if (!grid_.is_2d() || !grid_.touches(Axis::x, right) || !grid_.touches(Axis::y, top))
        continue;
      const PerAxis<SidePlace> sides{{Axis::x, right}, {Axis::y, top}};
      const auto image = [&](Axis axis, int local) {
        return grid_.mesh()[axis].image(grid_.global(axis, local)) - grid_.global(axis, 0);
      };
      for (int row = 0; row < grid_.ghosts(Axis::y); ++row) {
        const int j = inside_of(grid_, sides.y, -1 - row);
        for (int layer = 0; layer < grid_.ghosts(Axis::x); ++layer) {
          const int i = inside_of(grid_, sides.x, -1 - layer);
          if (!boundaries_.segment(sides.x, j).has_rule() ||
              !boundaries_.segment(sides.y, i).has_rule())
            continue;
          for (int v = 0; v < system_.size(); ++v)
            state[j][v][i] =
                0.5 * (state[image(Axis::y, j)][v][i] + state[j][v][image(Axis::x, i)]);
        }
      }
    }
  }
}

void GasOpenings::measure(const Field& state, CellStatistics& statistics, Report& report) {
  Face face;
  State w;
  double summed = 0;
  double single = 0;
  for (const Piece& piece : boundaries_.pieces(&Segment::has_rule)) {
    gather(state, piece, 1);
    PerAxis<int> cell;
    cell[piece.side.normal] = inside_of(grid_, piece.side);
    Absorption::Crossing crossing{};
    for (int k = piece.cells.begin; k < piece.cells.end; ++k) {
      solve(piece, k, false, face);
      find_state(piece, k, face, w.data());
      cell[other(piece.side.normal)] = k;
      const PerAxis<double> speed = system_.largest_speeds(w.data());
      const RowGeometry sizes = grid_.geometry(cell.x, cell.y);
      const PerAxis<double> rate{speed.x * *sizes.per_dx, speed.y * sizes.per_dy};
      summed = max(summed, rate.x + rate.y);
      single = max(single, max(rate.x, rate.y));
      if (!absorption_ || !piece.segment->gives_pressure) continue;
      const Gas gas = waves_.gas_of(face.inside.data(), piece.side);
      const double speed_past = abs(gas.u) - faintest_crossing * gas.sound_speed();
      const double area = piece.side.normal == Axis::x ? sizes.dy * grid_.depth(cell.y) : *sizes.dx;
      if (speed_past > 0) (gas.u > 0 ? crossing.out : crossing.in).add(speed_past * area);
    }
    if (absorption_) absorption_->add(piece.side, *piece.segment, crossing, report);
  }
  statistics.summed_rate = max(statistics.summed_rate, Batch(summed));
  statistics.single_rate = max(statistics.single_rate, Batch(single));
}

/// In an eddy with no divergence that the flow carries out, the normal velocity u changes at the
/// rate u dv/ds - v du/ds, where s runs along the side.
void GasOpenings::absorb(const Field& state, const Field* paces) {
  Absorption& absorption = absorption_.value();
  const double time = boundaries_.time();
  std::vector<Face> faces;
  for (const Piece& piece : boundaries_.pieces(Absorption::may_absorb, 1)) {
    const SidePlace side = piece.side;
    if (absorption.share_of(side, *piece.segment) == 0) continue;
    const Axis along = other(side.normal);
    const auto [first, end] = piece.cells;
    const bool continues = Continuation::fits(grid_, side.normal);
    gather(state, piece, continues ? Continuation::depth : 1);
    faces.resize(static_cast<std::size_t>(end - first));
    for (int k = first; k < end; ++k) solve(piece, k, continues, faces[k - first], 1);

    const GridAxis& tangent = grid_.mesh()[along];
    const int sideways = GasRows::momentum(along);
    for (int k = std::max(first, 0); k < std::min(end, grid_.cells(along)); ++k) {
      const int global = grid_.global(along, k);
      const Face& own = faces[k - first];
      const Face& before = faces[std::max(k - 1, first) - first];
      const Face& after = faces[std::min(k + 1, end - 1) - first];
      const double span =
          (k > first ? tangent.gap(global) : 0) + (k + 1 < end ? tangent.gap(global + 1) : 0);
      const auto normal = [&](const Face& face) {
        return waves_.gas_of(face.inside.data(), side).u;
      };
      const double transverse =
          span > 0 && piece.segment->gives_pressure && own.gas.inside.u > 0
              ? (normal(own) * (after.inside[sideways] - before.inside[sideways]) -
                 own.inside[sideways] * (normal(after) - normal(before))) /
                    span
              : 0;
      absorption.note(side, global, time,
                      {*piece.segment, own.mean.inside, own.gas.inside, own.smoothness * transverse,
                       paces != nullptr ? *cell_beside(grid_, *paces, side, k)[0] : 1});
    }
  }
  absorption.advance(time);
}

}  // namespace slipline
