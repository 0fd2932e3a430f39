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
      materials_(terms.system().materials()),
      fluxes_(variables + (materials_ > 0 ? 1 : 0), widest_strip(grid), 3),
      x_faces_(fluxes_[0]),
      below_(fluxes_[1]),
      above_(fluxes_[2]),
      has_forces_(scheme_->has_forces() || grid.mesh().is_curved()),
      has_sources_(has_forces_ || materials_ > 0),
      rates_(has_sources_ ? variables : 0, widest_strip(grid), scheme_->corrects_forces() ? 3 : 2),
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

void FluxUpdate::find_sources(int j) {
  const bool is_curved = grid_.mesh().is_curved();
  scheme_->find_forces(j, rates_[is_curved ? 1 : 0]);
  if (is_curved) weigh_rings(j);
  if (materials_ > 0) keep_fractions(j);
  if (!scheme_->corrects_forces()) return;

  const RowGeometry cells = grid_.geometry(strip_.columns.begin, j);
  for (int v = 0; v < variables_; ++v) {
    const Surround fluxes = surround(v);
    for (int i = 0, n = strip_.width(); i < n; i += lanes) {
      const Batch rate = fluxes.inflow(cells, i) + load(rates_[0][v] + i);
      store(rates_[2][v] + i, load(strip_.row(j)[v] + i) + 0.5 * strip_.dt * rate);
    }
  }
  scheme_->correct_forces(j, rates_[2], rates_[0]);
}

/// The fluxes through the two faces of a ring or a shell count with their areas.
[[gnu::flatten]] void FluxUpdate::weigh_rings(int j) {
  const Rings& rings = grid_.rings();
  for (int v = 0, n = strip_.width(); v < variables_; ++v) {
    const Rings::Curvatures curvatures = rings.curvatures(
        flux_weighting(terms_.system().variables()[v].role), strip_.columns.begin, j);
    const auto [inner, outer] = surround(v).along(rings.radial());
    const double* forces = rates_[1][v];
    double* rates = rates_[0][v];
    for (int i = 0; i < n; i += lanes)
      store(rates + i, load(forces + i) - curvatures.loss(i, inner, outer));
  }
  for (Term* term : *flux_terms_) term->add_ring_forces(strip_, j, rates_[0]);
}

/// A volume fraction is not compressed, so it gets back alpha div u, with the velocities that its
/// fluxes have. A one-step method needs the alpha of the middle of the step there.
[[gnu::flatten]] void FluxUpdate::keep_fractions(int j) {
  const RowGeometry cells = grid_.geometry(strip_.columns.begin, j);
  const Surround velocities = surround(variables_);
  const bool is_curved = grid_.mesh().is_curved();
  const Rings::Curvatures curvatures = grid_.rings().curvatures(
      is_curved ? Weighting::ring : Weighting::plane, strip_.columns.begin, j);
  const auto [inner, outer] = velocities.along(grid_.rings().radial());
  const double half_step = terms_.is_one_step() ? 0.5 * strip_.dt : 0;
  for (int k = 0; k < materials_; ++k) {
    const Surround fluxes = surround(GasRows::fraction(k));
    const double* fractions = strip_.row(j)[GasRows::fraction(k)];
    double* rates = rates_[0][GasRows::fraction(k)];
    for (int i = 0, n = strip_.width(); i < n; i += lanes) {
      const Batch fraction = load(fractions + i);
      Batch squeeze = velocities.inflow(cells, i);
      Batch source = -fraction * squeeze;
      if (is_curved) {
        const Batch widening = curvatures.loss(i, inner, outer);
        source += fraction * widening + load(rates + i);
        squeeze -= widening;
      }
      if (half_step > 0) source -= half_step * squeeze * (fluxes.inflow(cells, i) + source);
      store(rates + i, source);
    }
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
  const auto add = [&](int along, ConstRow face) {
    const Mesh& mesh = grid_.mesh();
    const int k = grid_.global(other(normal), along);
    if (open_share(mesh, cell_at_side(mesh, side, k), side) == 0) return;
    if (visit) visit(along, face);
    const Point place = face_of_side(mesh, side, k);
    const double area = (upper ? 1 : -1) * mesh[other(normal)].width(k) * mesh.depth_at(place);
    for (int v = 0; v < variables_; ++v) {
      const Weighting weighting = flux_weighting(terms_.system().variables()[v].role);
      const double arm = weighting != Weighting::moment ? 1
                         : normal == mesh.radial_axis()
                             ? moment_arm(mesh[normal], upper ? end + 1 : 0)
                             : place.y;
      totals[v].add(area * arm * *face[v]);
    }
  };
  for_each_part(cells.x, strip_width, [&](Range columns) {
    start(instant, {columns, cells.y});
    for (int j = cells.y.begin; j < cells.y.end; ++j) {
      prepare(j);
      if (normal == Axis::x) add(j, x_faces_ + (upper ? columns.size() : 0));
      for (int i = 0; normal == Axis::y && i < columns.size(); ++i)
        add(columns.begin + i, (upper ? above_ : below_) + i);
    }
  });
  return totals;
}

template <std::size_t scaled, bool has_forces, class Visit>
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
  const auto rate = [&](int v, int i, bool has_source = has_forces) {
    const Batch inflow = Surround{left[v], below[v], above[v]}.inflow(cells, i);
    return has_source ? inflow + load(sources[v] + i) : inflow;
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
  const auto each_of = [&](int v, auto has_source) {
    for_each_batch(n, [&](int i, auto inside) {
      const Batch own = rate(v, i, has_source);
      if (scaled == 0) return visit(v, i, own, inside);
      // A uniform scalar must stay uniform, and so be dropped with the mass that carries it.
      visit(v, i, unless_below(2.0 * load(least_rates + i), load(q[v] + i), own), inside);
    });
  };
  for (int v = scaled, end = variables_; v < end; ++v) {
    if constexpr (!has_forces) {
      if (scaled == GasRows::fraction(0) && v < GasRows::fraction(materials_) && v % 2 == 0) {
        each_of(v, std::true_type());  // a volume fraction
        continue;
      }
    }
    each_of(v, std::bool_constant<has_forces>());
  }
}

template <class Visit>
void FluxUpdate::each_rate(int j, double round_off, Visit visit) {
  const auto with = [&](auto scaled) {
    if (has_forces_) return each_rate_of<scaled, true>(j, round_off, visit);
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
