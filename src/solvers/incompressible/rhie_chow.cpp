#include "solvers/incompressible/rhie_chow.hpp"

namespace slipline {
namespace {

/// The numbers of the faces of a block that are normal to `axis`.
PerAxis<int> face_counts(const Grid& grid, Axis axis) {
  PerAxis<int> counts{grid.cells(Axis::x), grid.cells(Axis::y)};
  ++counts[axis];
  return counts;
}

}  // namespace

RhieChow::RhieChow(const Grid& grid, int faces, double viscosity)
    : grid_(grid),
      metrics_(grid),
      faces_(faces),
      viscosity_(viscosity),
      corrections_(grid, variables) {}

void RhieChow::advance(const Stage& stage, const Field* forces) {
  advance<Axis::x>(stage, forces);
  advance<Axis::y>(stage, forces);
  remembered_ = stage.implicit.remembered;
}

template <Axis axis>
[[gnu::flatten]] void RhieChow::advance(const Stage& stage, const Field* forces) {
  constexpr int normal = axis == Axis::x ? 0 : 1;
  const ImplicitWeights implicit = stage.implicit;
  const double implicit_dt = implicit.share * stage.dt;
  const double damping = 8 * viscosity_ * implicit_dt;
  const double dt = stage.dt;
  const double weight = stage.weight;
  const double remembered = remembered_;
  const bool is_first = stage.base == nullptr;
  const std::ptrdiff_t next = stage.in.stride(axis);
  const std::ptrdiff_t next_force = forces != nullptr ? forces->stride(axis) : 0;
  const auto mean = [](const Spacing<Batch>& face, const Batch& below, const Batch& above) {
    return face.at_face(below, above);
  };
  const auto gradient = [](const Spacing<Batch>& face, const Batch& below, const Batch& above) {
    return face.face_gradient(below, above);
  };
  const PerAxis<int> counts = face_counts(grid_, axis);
  for (int j = 0; j < counts.y; ++j) {
    const ConstRow in = stage.in[j];
    const double* force = forces != nullptr ? (*forces)[j][normal] : nullptr;
    const Row own = corrections_[j].from(normal);
    for (int i = 0; i < counts.x; i += lanes) {
      const Spacing<Batch> face = metrics_.along(axis, i, j);
      // m(a), where `on_face` finds `a` from the cells on the two sides of a face.
      const auto mismatch = [&](const double* at, std::ptrdiff_t step, auto on_face) {
        const Batch before =
            on_face(metrics_.along(axis, i, j, -1), load(at - 2 * step), load(at - step));
        const Batch here = on_face(face, load(at - step), load(at));
        const Batch after = on_face(metrics_.along(axis, i, j, 1), load(at), load(at + step));
        return 0.5 * face.at_face(here - before, here - after);
      };
      const Batch velocity = load(in[faces_ + normal] + i);
      const Batch correction =
          velocity - face.at_face(load(in[normal] + i - next), load(in[normal] + i));
      Batch rate = -abs(velocity) * face.per_gap * correction;
      if (force != nullptr) rate += mismatch(force + i, next_force, mean);

      if (is_first) {
        store(own[at_start] + i, correction);
      } else {
        store(own[memory] + i, load(own[memory] + i) + remembered * correction);
      }
      const Batch base = load(own[at_start] + i);
      const Batch start =
          implicit.start_from(base + weight * (correction - base + dt * rate), own[memory] + i);
      const Batch push = mismatch(in[faces_ + 2] + i, next, gradient);
      store(own[latest] + i, (start - implicit_dt * push) / (1.0 + damping * square(face.per_gap)));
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
