#include "numerics/sweep/flux_update.hpp"

#include "mesh/cut_mesh.hpp"

namespace slipline {

FluxUpdate::FluxUpdate(const Grid& grid, std::unique_ptr<FluxScheme> scheme, const Terms& terms,
                       int variables, Replace replace)
    : grid_(grid),
      scheme_(std::move(scheme)),
      terms_(terms),
      replace_(std::move(replace)),
      variables_(variables),
      fluxes_(variables, widest_strip(grid), 3),
      x_faces_(fluxes_[0]),
      below_(fluxes_[1]),
      above_(fluxes_[2]),
      has_sources_(scheme_->has_sources() || grid.mesh().axisymmetric),
      rates_(has_sources_ ? variables : 0, widest_strip(grid)) {}

void FluxUpdate::start(const Stage& stage, const Box& strip) {
  stage_ = &stage;
  strip_ = stage.strip(strip);
  scheme_->start(strip_);
  for (Term* term : *flux_terms_) term->start(strip_);
  find_y_fluxes(strip.y.begin - 1);
}

void FluxUpdate::prepare(int j) {
  std::swap(below_, above_);
  find_y_fluxes(j);
  scheme_->x_fluxes(j, x_faces_);
  for (Term* term : *flux_terms_) term->add_fluxes(Axis::x, strip_, j, x_faces_);
  if (replace_) replace_(Axis::x, strip_, j, x_faces_);
  if (has_sources_) find_sources(j);
}

/// Round an axis, the fluxes through a ring's two faces count with their radii. That is their plain
/// difference over dy, and their mean over the ring's radius.
void FluxUpdate::find_sources(int j) {
  const Mesh& mesh = grid_.mesh();
  const double factor = mesh.axisymmetric ? -0.5 / mesh.y.center(grid_.global(Axis::y, j)) : 0;
  transform(below_, above_, rates_[0], variables_, strip_.width(),
            [factor](const Batch& below, const Batch& above) { return factor * (below + above); });
  if (scheme_->has_sources()) scheme_->add_sources(j, rates_[0]);
}

void FluxUpdate::find_y_fluxes(int j) {
  if (!grid_.is_2d()) return;
  scheme_->y_fluxes(j, above_);
  for (Term* term : *flux_terms_) term->add_fluxes(Axis::y, strip_, j, above_);
  if (replace_) replace_(Axis::y, strip_, j, above_);
}

/// The strip is the side's own row of cells, or its last batch of columns.
std::vector<Total<double>> FluxUpdate::outflow(
    Field& state, double time, SidePlace side,
    const std::function<void(int along, ConstRow fluxes)>& visit) {
  std::vector<Total<double>> totals(static_cast<std::size_t>(variables_));
  const Axis normal = side.normal;
  const bool upper = side.upper;
  const int end = upper ? grid_.mesh()[normal].cells() - 1 : 0;
  if (!grid_.block()[normal].contains(end)) return totals;
  const int cell = end - grid_.global(normal, 0);
  Box cells{{0, grid_.cells(Axis::x)}, {0, grid_.cells(Axis::y)}};
  cells[normal] = {normal == Axis::x ? cell / margin * margin : cell, cell + 1};

  const Stage instant = Stage::instant(state, time);
  const auto add = [&](int along, ConstRow face, double length) {
    const Mesh& mesh = grid_.mesh();
    if (open_share(mesh, cell_at_side(mesh, side, grid_.global(other(normal), along)), side) == 0)
      return;
    if (visit) visit(along, face);
    int v = 0;
    for (Total<double>& total : totals) total.add((upper ? length : -length) * *face[v++]);
  };
  for_each_part(cells.x, strip_width, [&](Range columns) {
    start(instant, {columns, cells.y});
    for (int j = cells.y.begin; j < cells.y.end; ++j) {
      prepare(j);
      const RowGeometry row = grid_.geometry(columns.begin, j);
      if (normal == Axis::x)
        add(j, x_faces_ + (upper ? columns.size() : 0), row.dy * grid_.depth(j));
      for (int i = 0; normal == Axis::y && i < columns.size(); ++i)
        add(columns.begin + i, (upper ? above_ : below_) + i,
            row.dx[i] * grid_.mesh().depth_at(grid_.mesh().y.face(upper ? end + 1 : 0)));
    }
  });
  return totals;
}

/// The two flux differences are added before they touch the state, so that x and y commute.
template <class Next>
[[gnu::flatten, gnu::noinline]] void FluxUpdate::update(int j, Next next) const {
  const Range columns = strip_.columns;
  const RowGeometry cells = grid_.geometry(columns.begin, j);
  const double dt = stage_->dt;
  const Field& base_state = stage_->base != nullptr ? *stage_->base : stage_->in;
  for (int v = 0; v < variables_; ++v) {
    const double* left = x_faces_[v];
    const double* below = below_[v];
    const double* above = above_[v];
    const double* in = stage_->in[j][v] + columns.begin;
    const double* base = base_state[j][v] + columns.begin;
    double* out = stage_->out[j][v] + columns.begin;
    const auto advance = [&](auto less_rates) {
      for_each_batch(columns.size(), [&](int i, auto inside) {
        const Batch outflow = (load(left + i + 1) - load(left + i)) * load(cells.per_dx + i) +
                              (load(above + i) - load(below + i)) * cells.per_dy;
        store(out + i, inside(next(in + i, base + i, dt * less_rates(outflow, i)), load(out + i)));
      });
    };
    if (has_sources_) {
      advance(
          [rate = rates_[0][v]](const Batch& outflow, int i) { return outflow - load(rate + i); });
    } else {
      advance([](const Batch& outflow, int /*i*/) { return outflow; });
    }
  }
}

/// The convex combination is a correction to `base`, which keeps a steady state and the totals
/// exact.
void FluxUpdate::write(int j) {
  const double weight = stage_->weight;
  if (stage_->base != nullptr) {
    update(j, [=](const double* in, const double* base, const Batch& loss) {
      return load(base) + weight * (load(in) - load(base) - loss);
    });
  } else {
    update(j, [](const double* in, const double* /*base*/, const Batch& loss) {
      return load(in) - loss;
    });
  }
}

void FluxUpdate::write_change(int j) {
  update(j, [](const double* /*in*/, const double* /*base*/, const Batch& loss) { return -loss; });
}

}  // namespace slipline
