#include "physics/terms/coefficients.hpp"

#include "mesh/diffusion_operator.hpp"

namespace slipline {

namespace {

Names with_shear_rate(Names names) {
  names.emplace_back("shear_rate");
  return names;
}

}  // namespace

Coefficients::Coefficients(const Grid& grid, const System& system, const CellFormula& formula,
                           const Field* shear_rate)
    : grid_(grid),
      formula_(formula),
      variables_(system.size()),
      fields_(system, Feedback::none, formula.fields.empty() ? 0 : grid.cells(Axis::x)),
      shear_rate_(shear_rate),
      names_(with_shear_rate(fields_.names())),
      in_cells_(grid, formula, names_),
      cells_(formula.size(), widest_strip(grid), 2),
      faces_(formula.size(), widest_strip(grid)),
      side_state_(system.size(), grid.is_2d() ? grid.cells(Axis::x) : 1) {
  for (const Axis axis : both_axes) {
    if (vary_in_space() && grid.ghosts(axis) > 0)
      on_sides_.emplace_back(grid, formula, names_, axis);
  }
}

FieldRuns Coefficients::fields_of(ConstRow q, Span cells) {
  if (formula_.fields.empty()) return {};
  const FieldRuns own = fields_.of(q, cells.n);
  runs_.assign(own.begin(), own.end());
  if (shear_rate_ != nullptr) runs_.push_back((*shear_rate_)[cells.j][0] + cells.i);
  return runs_;
}

ConstRow Coefficients::in_cells(const Strip& strip, int j) {
  return cells_.get(j, [&](Row values) {
    const Span wider{strip.columns.begin - 1, j, strip.width() + 2};
    copy(in_cells_.evaluate(wider, strip.time, fields_of(strip.row(j) - 1, wider)), values - 1,
         formula_.size(), wider.n);
  });
}

ConstRow Coefficients::on_side(const Field& state, Axis normal, Span above, double time) {
  const ConstRow upper = state[above.j] + above.i;
  const ConstRow lower = normal == Axis::x ? upper - 1 : state[above.j - 1] + above.i;
  transform(lower, upper, side_state_[0], variables_, above.n,
            [](const Batch& a, const Batch& b) { return 0.5 * (a + b); });
  return on_sides_[index(normal)].evaluate(above, time, fields_of(side_state_[0], above));
}

ConstRow Coefficients::on_faces(Axis axis, const Strip& strip, int j, const Metrics& metrics) {
  const int count = formula_.size();
  const int first = strip.columns.begin;
  const int n = strip.width() + (axis == Axis::x ? 1 : 0);
  if (!vary_in_space()) return in_cells_.evaluate({first, j, n}, strip.time);

  const ConstRow below = in_cells(strip, j) - (axis == Axis::x ? 1 : 0);
  const ConstRow above = in_cells(strip, axis == Axis::x ? j : j + 1);
  const Row faces = faces_[0];
  for (int i = 0; i < n; i += lanes) {
    const Spacing<Batch> face = axis == Axis::x ? metrics.x(first + i) : metrics.y(j + 1);
    for (int k = 0; k < count; ++k)
      store(faces[k] + i, face.at_face(load(below[k] + i), load(above[k] + i)));
  }

  for (const bool upper : {false, true}) {
    const int side = upper ? grid_.cells(axis) : 0;
    if (!grid_.touches(axis, upper)) continue;
    if (axis == Axis::y && side == j + 1)
      return on_side(*strip.state, axis, {first, side, n}, strip.time);
    if (axis == Axis::y || !Range{first, first + n}.contains(side)) continue;
    const ConstRow value = on_side(*strip.state, axis, {side, j, 1}, strip.time);
    for (int k = 0; k < count; ++k) faces[k][side - first] = *value[k];
  }
  return faces;
}

void Coefficients::check(const CellEvaluator& evaluator, ConstRow values, int n,
                         RankReport& report) const {
  Mask sound(true);
  for (int k = 0; k < formula_.size(); ++k) {
    for_each_batch(n, [&](int i, auto inside) {
      const Batch value = inside(load(values[k] + i), Batch(0.0));
      sound = sound && value >= Batch(0.0) && value < Batch(infinity);
    });
  }
  if (!all(sound)) report.fail(evaluator.fault(0), !formula_.fields.empty());
}

void Coefficients::measure(ConstRow q, Span cells, double time, RankReport& report,
                           const See& see) {
  if (!vary_in_space()) cells.n = 1;
  const ConstRow values = in_cells_.evaluate(cells, time, fields_of(q, cells));
  check(in_cells_, values, cells.n, report);
  for (int k = 0; k < formula_.size(); ++k) see(values[k], cells.n);
}

void Coefficients::measure_sides(const Field& state, double time, RankReport& report,
                                 const See& see) {
  const auto measure_side = [&](Axis normal, Span above) {
    const ConstRow values = on_side(state, normal, above, time);
    check(on_sides_[index(normal)], values, above.n, report);
    for (int k = 0; k < formula_.size(); ++k) see(values[k], above.n);
  };
  const PerAxis<int> size{grid_.cells(Axis::x), grid_.cells(Axis::y)};
  for (const bool upper : {false, true}) {
    if (!vary_in_space()) return;
    for (int j = 0; j < size.y && grid_.touches(Axis::x, upper); ++j)
      measure_side(Axis::x, {upper ? size.x : 0, j, 1});
    if (grid_.touches(Axis::y, upper)) measure_side(Axis::y, {0, upper ? size.y : 0, size.x});
  }
}

DiffusiveTerm::DiffusiveTerm(const TermContext& context, const CellFormula& formula,
                             const char* cause, double factor)
    : grid_(context.grid),
      metrics_(grid_),
      coefficients_(grid_, context.system, formula, context.shear_rate),
      cause_(cause),
      is_implicit_(context.stepping.is_implicit),
      unit_rate_(factor * diffusive_rate_on(grid_.mesh())) {}

Coefficients::See DiffusiveTerm::into(CellStatistics& statistics) {
  return [this, &statistics](const double* values, int n) {
    Batch most(0.0);
    for_each_batch(n,
                   [&](int i, auto inside) { most = max(most, inside(load(values + i), most)); });
    statistics.diffusive_rate = max(statistics.diffusive_rate, unit_rate_ * most);
    if (any(most > Batch(greatest_))) greatest_ = max_of_lanes(most);
  };
}

Bottleneck DiffusiveTerm::bottleneck(const Report& /*report*/) const {
  if (is_implicit_) return {};
  const Mesh& mesh = grid_.mesh();
  return bottleneck_at(mesh, cause_, mesh.x.narrowest_cell(), mesh.y.narrowest_cell(),
                       unit_rate_ * greatest_);
}

}  // namespace slipline
