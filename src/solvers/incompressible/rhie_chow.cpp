#include "solvers/incompressible/rhie_chow.hpp"

namespace slipline {
namespace {

int faces_in_a_row(const Grid& grid, Axis normal) {
  return grid.cells(Axis::x) + (normal == Axis::x ? 1 : 0);
}

constexpr auto mean_on_face = [](const Spacing<Batch>& face, const Batch& below,
                                 const Batch& above) { return face.at_face(below, above); };
constexpr auto gradient_on_face = [](const Spacing<Batch>& face, const Batch& below,
                                     const Batch& above) {
  return face.face_gradient(below, above);
};

/// m(a) for the batch of faces at (i, j). `on_face` finds `a` from the values on the two sides of
/// a face, and `values` are those of the cells above the batch.
template <Axis axis, class OnFace>
Batch mismatch(const MetricsView& metrics, int i, int j, const double* values, std::ptrdiff_t next,
               OnFace on_face) {
  const Spacing<Batch> face = metrics.along(axis, i, j);
  const Batch before =
      on_face(metrics.along(axis, i, j, -1), load(values - 2 * next), load(values - next));
  const Batch here = on_face(face, load(values - next), load(values));
  const Batch after = on_face(metrics.along(axis, i, j, 1), load(values), load(values + next));
  return 0.5 * face.at_face(here - before, here - after);
}

}  // namespace

RhieChow::RhieChow(const Grid& grid, const Metrics& metrics, int faces, Diffusivity viscosity)
    : grid_(grid),
      metrics_(metrics),
      layout_{faces},
      viscosity_(viscosity),
      corrections_(grid, variables) {}

void RhieChow::advance(const Stage& stage, const Field* forces, bool also_responds) {
  for (int j = 0; j <= grid_.cells(Axis::y); ++j) {
    if (j < grid_.cells(Axis::y)) advance<Axis::x>(stage, forces, j);
    advance<Axis::y>(stage, forces, j);
    if (also_responds) respond_in_row(stage, stage.in, nullptr, j);
  }
  remembered_ = stage.implicit.remembered;
}

void RhieChow::respond(const Stage& stage, const Field& acting, const Field* forces) {
  for (int j = 0; j <= grid_.cells(Axis::y); ++j) respond_in_row(stage, acting, forces, j);
}

void RhieChow::respond_in_row(const Stage& stage, const Field& acting, const Field* forces, int j) {
  if (j < grid_.cells(Axis::y)) respond<Axis::x>(stage, acting, forces, j);
  respond<Axis::y>(stage, acting, forces, j);
}

template <Axis axis>
[[gnu::flatten]] void RhieChow::advance(const Stage& stage, const Field* forces, int j) {
  constexpr int normal = axis == Axis::x ? 0 : 1;
  const MetricsView metrics = metrics_.view();
  const ImplicitWeights implicit = stage.implicit;
  const double dt = stage.dt;
  const double weight = stage.weight;
  const double remembered = remembered_;
  const bool is_first = stage.base == nullptr;
  const std::ptrdiff_t next = stage.in.stride(axis);
  const std::ptrdiff_t next_force = forces != nullptr ? forces->stride(axis) : 0;
  const double* cells = stage.in[j][normal];
  const double* faces = stage.in[j][layout_.face(normal)];
  const double* force = forces != nullptr ? (*forces)[j][normal] : nullptr;
  const Row own = corrections_[j].from(normal);
  for (int i = 0, n = faces_in_a_row(grid_, axis); i < n; i += lanes) {
    const Spacing<Batch> face = metrics.along(axis, i, j);
    const Batch velocity = load(faces + i);
    const Batch correction = velocity - face.at_face(load(cells + i - next), load(cells + i));
    Batch rate = -abs(velocity) * face.per_gap * correction;
    if (force != nullptr)
      rate += mismatch<axis>(metrics, i, j, force + i, next_force, mean_on_face);

    if (is_first) {
      store(own[at_start] + i, correction);
    } else {
      store(own[memory] + i, load(own[memory] + i) + remembered * correction);
    }
    const Batch base = load(own[at_start] + i);
    store(own[start] + i,
          implicit.start_from(base + weight * (correction - base + dt * rate), own[memory] + i));
  }
}

template <Axis axis>
[[gnu::flatten]] void RhieChow::respond(const Stage& stage, const Field& acting,
                                        const Field* forces, int j) {
  constexpr int normal = axis == Axis::x ? 0 : 1;
  const MetricsView metrics = metrics_.view();
  const double dt = stage.implicit.share * stage.dt;
  const Coefficient viscosity = viscosity_.on_faces(axis, j);
  const std::ptrdiff_t next = acting.stride(axis);
  const std::ptrdiff_t next_force = forces != nullptr ? forces->stride(axis) : 0;
  const double* pressure = acting[j][layout_.potential()];
  const double* force = forces != nullptr ? (*forces)[j][normal] : nullptr;
  const Row own = corrections_[j].from(normal);
  for (int i = 0, n = faces_in_a_row(grid_, axis); i < n; i += lanes) {
    Batch push = mismatch<axis>(metrics, i, j, pressure + i, next, gradient_on_face);
    if (force != nullptr)
      push -= mismatch<axis>(metrics, i, j, force + i, next_force, mean_on_face);
    store(own[latest] + i, (load(own[start] + i) - dt * push) /
                               (1.0 + viscosity.at(i) * (viscous_damping * dt) *
                                          square(metrics.along(axis, i, j).per_gap)));
  }
}

[[gnu::flatten]] void RhieChow::set_faces(Field& state) const {
  const MetricsView metrics = metrics_.view();
  for (int j = 0; j <= grid_.cells(Axis::y); ++j) {
    for (const Axis each : both_axes) {
      if (each == Axis::x && j == grid_.cells(Axis::y)) continue;
      with_axis(each, [&](auto axis) {
        const int normal = static_cast<int>(index(axis));
        const std::ptrdiff_t next = state.stride(axis);
        const double* cells = state[j][normal];
        const double* correction = corrections_[j][latest + normal];
        double* faces = state[j][layout_.face(normal)];
        for_each_batch(faces_in_a_row(grid_, axis), [&](int i, auto inside) {
          const Batch mean =
              metrics.along(axis, i, j).at_face(load(cells + i - next), load(cells + i));
          store(faces + i, inside(mean + load(correction + i), Batch(0.0)));
        });
      });
    }
  }
}

}  // namespace slipline
