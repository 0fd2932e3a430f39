#include "numerics/sweep/flux_update.hpp"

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

template <std::size_t scaled, bool has_forces, class Visit>
[[gnu::flatten, gnu::noinline]] void FluxUpdate::each_scaled_rate(int j, double round_off,
                                                                  Visit visit) {
  const RowGeometry cells = grid_.geometry(strip_.columns.begin, j);
  const ConstRow q = strip_.row(j);
  const ConstRow left = x_faces_;
  const ConstRow below{below_.data, left.pitch};
  const ConstRow above{above_.data, left.pitch};
  const ConstRow sources{rates_[0].data, left.pitch};
  double* least_rates = least_rates_[0][0];
  const bool has_carried = variables_ > scaled_;
  for_each_batch(strip_.width(), [&](int i, auto inside) {
    const Batch per_dx = load(cells.per_dx + i);
    Batch force(0.0);
    auto rates = Vector<Batch, scaled>::generate([&](std::size_t k) {
      const int v = static_cast<int>(k);
      const FluxesAround fluxes = Surround{left[v], below[v], above[v]}.at(i);
      if (v == GasRows::x_momentum) force = (fluxes.left + fluxes.right) * per_dx;
      if (v == GasRows::y_momentum) force += (fluxes.below + fluxes.above) * cells.per_dy;
      const Batch inflow = fluxes.inflow(per_dx, cells.per_dy);
      return has_forces ? inflow + load(sources[v] + i) : inflow;
    });
    const Batch least =
        drop_round_off(rates, load<scaled>(q, i), force, per_dx + cells.per_dy, round_off);
    if (has_carried) store(least_rates + i, least);
    for (std::size_t v = 0; v < scaled; ++v) visit(static_cast<int>(v), i, rates[v], inside);
  });
}

template <bool is_carried, bool has_source, class Visit>
[[gnu::flatten, gnu::noinline]] void FluxUpdate::each_rate_of(int v, int j, Visit visit) {
  const RowGeometry cells = grid_.geometry(strip_.columns.begin, j);
  const Surround fluxes = surround(v);
  const double* q = strip_.row(j)[v];
  const double* sources = has_source ? rates_[0][v] : nullptr;
  const double* least_rates = least_rates_[0][0];
  for_each_batch(strip_.width(), [&](int i, auto inside) {
    Batch rate = fluxes.inflow(cells, i);
    if constexpr (has_source) rate += load(sources + i);
    // A uniform scalar must stay uniform, and so be dropped with the mass that carries it.
    if constexpr (is_carried) rate = unless_below(2.0 * load(least_rates + i), load(q + i), rate);
    visit(v, i, rate, inside);
  });
}

template <class Visit>
void FluxUpdate::each_rate(int j, double round_off, Visit visit) {
  const auto with = [&](auto scaled) {
    if (has_forces_) return each_scaled_rate<scaled, true>(j, round_off, visit);
    each_scaled_rate<scaled, false>(j, round_off, visit);
  };
  if (scaled_ == 4) with(std::integral_constant<std::size_t, 4>());
  if (scaled_ == 3) with(std::integral_constant<std::size_t, 3>());
  for (int v = scaled_; v < variables_; ++v) {
    const auto one = [&](auto is_carried) {
      // The volume fractions alternate with the partial masses.
      const bool is_fraction = materials_ > 0 && v < GasRows::fraction(materials_) && v % 2 == 0;
      if (has_forces_ || is_fraction) return each_rate_of<is_carried, true>(v, j, visit);
      each_rate_of<is_carried, false>(v, j, visit);
    };
    scaled_ > 0 ? one(std::true_type()) : one(std::false_type());
  }
}

template <class Next>
void FluxUpdate::update(int j, Next next) {
  const int first = strip_.columns.begin;
  const Row out = stage_->out[j] + first;
  const ConstRow in{strip_.row(j).data, out.pitch};
  const ConstRow base{stage_->base != nullptr ? (*stage_->base)[j][0] + first : in.data, out.pitch};
  each_rate(j, last_digits, [next, out, in, base](int v, int i, const Batch& rate, auto inside) {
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
