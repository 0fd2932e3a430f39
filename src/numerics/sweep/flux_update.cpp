#include "numerics/sweep/flux_update.hpp"

#include "mesh/cut_mesh.hpp"
#include "numerics/sweep/round_off.hpp"

namespace slipline {

FluxUpdate::FluxUpdate(const Grid& grid, std::unique_ptr<FluxScheme> scheme, const Terms& terms,
                       int variables, Replace replace, int scaled)
    : grid_(grid),
      scheme_(std::move(scheme)),
      terms_(terms),
      replace_(std::move(replace)),
      variables_(variables),
      scaled_(scaled),
      fluxes_(variables, widest_strip(grid), 3),
      x_faces_(fluxes_[0]),
      below_(fluxes_[1]),
      above_(fluxes_[2]),
      has_sources_(scheme_->has_forces() || grid.mesh().axisymmetric),
      rates_(has_sources_ ? variables : 0, widest_strip(grid), 2),
      least_rates_(1, widest_strip(grid)) {}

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
  if (!mesh.axisymmetric) return scheme_->find_forces(j, rates_[0]);
  scheme_->find_forces(j, rates_[1]);
  const double factor = -0.5 / mesh.y.center(grid_.global(Axis::y, j));
  for (int v = 0, n = strip_.width(); v < variables_; ++v) {
    const double* below = below_[v];
    const double* above = above_[v];
    const double* forces = rates_[1][v];
    double* rates = rates_[0][v];
    for (int i = 0; i < n; i += lanes)
      store(rates + i, factor * (load(below + i) + load(above + i)) + load(forces + i));
  }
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
template <std::size_t scaled, bool has_sources, class Visit>
[[gnu::flatten, gnu::noinline]] void FluxUpdate::each_rate_of(int j, double round_off,
                                                              Visit visit) {
  const int n = strip_.width();
  const RowGeometry cells = grid_.geometry(strip_.columns.begin, j);
  const ConstRow q = strip_.row(j);
  const ConstRow left = x_faces_;
  const ConstRow below{below_.data, left.pitch};
  const ConstRow above{above_.data, left.pitch};
  const ConstRow sources{rates_[0].data, left.pitch};
  double* least_rates = least_rates_[0][0];
  const auto rate = [&](int v, int i) {
    const Batch inflow = (load(left[v] + i) - load(left[v] + i + 1)) * load(cells.per_dx + i) +
                         (load(below[v] + i) - load(above[v] + i)) * cells.per_dy;
    return has_sources ? inflow + load(sources[v] + i) : inflow;
  };
  if constexpr (scaled > 0) {
    for_each_batch(n, [&](int i, auto inside) {
      auto rates = Vector<Batch, scaled>::generate(
          [&](std::size_t v) { return rate(static_cast<int>(v), i); });
      const double* along_x = left[GasRows::x_momentum] + i;
      const Batch per_dx = load(cells.per_dx + i);
      const Batch force =
          (load(along_x) + load(along_x + 1)) * per_dx +
          (load(below[GasRows::y_momentum] + i) + load(above[GasRows::y_momentum] + i)) *
              cells.per_dy;
      store(least_rates + i,
            drop_round_off(rates, load<scaled>(q, i), force, per_dx + cells.per_dy, round_off));
      for (std::size_t v = 0; v < scaled; ++v) visit(static_cast<int>(v), i, rates[v], inside);
    });
  }
  for (int v = scaled, end = variables_; v < end; ++v) {
    for_each_batch(n, [&](int i, auto inside) {
      if (scaled == 0) return visit(v, i, rate(v, i), inside);
      // A uniform scalar must stay uniform, and so be dropped with the mass that carries it.
      visit(v, i, unless_below(2.0 * load(least_rates + i), load(q[v] + i), rate(v, i)), inside);
    });
  }
}

template <class Visit>
void FluxUpdate::each_rate(int j, double round_off, Visit visit) {
  const auto with = [&](auto scaled) {
    if (has_sources_) return each_rate_of<scaled, true>(j, round_off, visit);
    each_rate_of<scaled, false>(j, round_off, visit);
  };
  if (scaled_ == 4) return with(std::integral_constant<std::size_t, 4>());
  if (scaled_ == 3) return with(std::integral_constant<std::size_t, 3>());
  with(std::integral_constant<std::size_t, 0>());
}

template <class Next>
void FluxUpdate::update(int j, Next next) {
  const int first = strip_.columns.begin;
  const Row out = stage_->out[j] + first;
  const ConstRow in{strip_.row(j).data, out.pitch};
  const ConstRow base{stage_->base != nullptr ? (*stage_->base)[j][0] + first : in.data, out.pitch};
  each_rate(j, last_digits, [=](int v, int i, const Batch& rate, auto inside) {
    store(out[v] + i, inside(next(in[v] + i, base[v] + i, rate), load(out[v] + i)));
  });
}

/// The convex combination is a correction to `base`, which keeps a steady state and the totals
/// exact.
void FluxUpdate::write(int j) {
  const Batch weight(stage_->weight);
  const Batch dt(stage_->dt);
  if (stage_->base != nullptr) {
    update(j, [=](const double* in, const double* base, const Batch& rate) {
      return multiply_add(weight, multiply_add(dt, rate, load(in) - load(base)), load(base));
    });
  } else {
    update(j, [=](const double* in, const double* /*base*/, const Batch& rate) {
      return multiply_add(dt, rate, load(in));
    });
  }
}

void FluxUpdate::write_change(int j) {
  update(j, [dt = stage_->dt](const double* /*in*/, const double* /*base*/, const Batch& rate) {
    return dt * rate;
  });
}

Mask FluxUpdate::agrees_with(const FluxUpdate& other, int i) const {
  Mask agrees(true);
  const auto compare = [&](ConstRow ours, ConstRow theirs) {
    for (int v = 0; v < variables_; ++v)
      agrees = agrees && load(ours[v] + i) == load(theirs[v] + i);
  };
  compare(x_faces_, other.x_faces_);
  compare(x_faces_ + 1, other.x_faces_ + 1);
  compare(below_, other.below_);
  compare(above_, other.above_);
  if (has_sources_) compare(rates_[0], other.rates_[0]);
  return agrees;
}

void FluxUpdate::add_motion(int j, double share, double* motion) {
  each_rate(j, share * last_digits, [motion](int /*v*/, int i, const Batch& rate, auto /*inside*/) {
    store(motion + i, load(motion + i) + abs(rate));
  });
}

}  // namespace slipline
