#include "solvers/incompressible/rhie_chow.hpp"

namespace slipline {
namespace {

/// The numbers of the faces of a block that are normal to `axis`.
PerAxis<int> face_counts(const Grid& grid, Axis axis) {
  PerAxis<int> counts{grid.cells(Axis::x), grid.cells(Axis::y)};
  ++counts[axis];
  return counts;
}

constexpr auto mean_on_face = [](const Spacing<Batch>& face, const Batch& below,
                                 const Batch& above) { return face.at_face(below, above); };
constexpr auto gradient_on_face = [](const Spacing<Batch>& face, const Batch& below,
                                     const Batch& above) {
  return face.face_gradient(below, above);
};

}  // namespace

RhieChow::RhieChow(const Grid& grid, const Metrics& metrics, int faces, double viscosity)
    : grid_(grid),
      metrics_(metrics),
      faces_(faces),
      viscosity_(viscosity),
      corrections_(grid, variables) {}

void RhieChow::advance(const Stage& stage, const Field* forces) {
  advance<Axis::x>(stage, forces);
  advance<Axis::y>(stage, forces);
  remembered_ = stage.implicit.remembered;
}

void RhieChow::respond(const Stage& stage, const Field& acting, const Field* forces) {
  respond<Axis::x>(stage, acting, forces);
  respond<Axis::y>(stage, acting, forces);
}

template <Axis axis, class OnFace>
Batch RhieChow::mismatch(int i, int j, const double* values, std::ptrdiff_t next,
                         OnFace on_face) const {
  const Spacing<Batch> face = metrics_.along(axis, i, j);
  const Batch before =
      on_face(metrics_.along(axis, i, j, -1), load(values - 2 * next), load(values - next));
  const Batch here = on_face(face, load(values - next), load(values));
  const Batch after = on_face(metrics_.along(axis, i, j, 1), load(values), load(values + next));
  return 0.5 * face.at_face(here - before, here - after);
}

template <Axis axis>
[[gnu::flatten]] void RhieChow::advance(const Stage& stage, const Field* forces) {
  constexpr int normal = axis == Axis::x ? 0 : 1;
  const ImplicitWeights implicit = stage.implicit;
  const double dt = stage.dt;
  const double weight = stage.weight;
  const double remembered = remembered_;
  const bool is_first = stage.base == nullptr;
  const std::ptrdiff_t next = stage.in.stride(axis);
  const std::ptrdiff_t next_force = forces != nullptr ? forces->stride(axis) : 0;
  const PerAxis<int> counts = face_counts(grid_, axis);
  for (int j = 0; j < counts.y; ++j) {
    const ConstRow in = stage.in[j];
    const double* force = forces != nullptr ? (*forces)[j][normal] : nullptr;
    const Row own = corrections_[j].from(normal);
    for (int i = 0; i < counts.x; i += lanes) {
      const Spacing<Batch> face = metrics_.along(axis, i, j);
      const Batch velocity = load(in[faces_ + normal] + i);
      const Batch correction =
          velocity - face.at_face(load(in[normal] + i - next), load(in[normal] + i));
      Batch rate = -abs(velocity) * face.per_gap * correction;
      if (force != nullptr) rate += mismatch<axis>(i, j, force + i, next_force, mean_on_face);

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
}

template <Axis axis>
[[gnu::flatten]] void RhieChow::respond(const Stage& stage, const Field& acting,
                                        const Field* forces) {
  constexpr int normal = axis == Axis::x ? 0 : 1;
  const double dt = stage.implicit.share * stage.dt;
  const double damping = 8 * viscosity_ * dt;
  const std::ptrdiff_t next = acting.stride(axis);
  const std::ptrdiff_t next_force = forces != nullptr ? forces->stride(axis) : 0;
  const PerAxis<int> counts = face_counts(grid_, axis);
  for (int j = 0; j < counts.y; ++j) {
    const double* pressure = acting[j][faces_ + 2];
    const double* force = forces != nullptr ? (*forces)[j][normal] : nullptr;
    const Row own = corrections_[j].from(normal);
    for (int i = 0; i < counts.x; i += lanes) {
      Batch push = mismatch<axis>(i, j, pressure + i, next, gradient_on_face);
      if (force != nullptr) push -= mismatch<axis>(i, j, force + i, next_force, mean_on_face);
      store(own[latest] + i, (load(own[start] + i) - dt * push) /
                                 (1.0 + damping * square(metrics_.along(axis, i, j).per_gap)));
    }
  }
}

[[gnu::flatten]] void RhieChow::set_faces(Field& state) const {
  for (const Axis each : both_axes) {
    with_axis(each, [&](auto axis) {
      const int normal = static_cast<int>(index(axis));
      const std::ptrdiff_t next = state.stride(axis);
      const PerAxis<int> counts = face_counts(grid_, axis);
      for (int j = 0; j < counts.y; ++j) {
        const double* cells = state[j][normal];
        const double* correction = corrections_[j][latest + normal];
        double* faces = state[j][faces_ + normal];
        for_each_batch(counts.x, [&](int i, auto inside) {
          const Batch mean =
              metrics_.along(axis, i, j).at_face(load(cells + i - next), load(cells + i));
          store(faces + i, inside(mean + load(correction + i), Batch(0.0)));
        });
      }
    });
  }
}

}  // namespace slipline
