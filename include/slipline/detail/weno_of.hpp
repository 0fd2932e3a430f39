#pragma once

#include <slipline/detail/capabilities_of.hpp>
#include <slipline/detail/weno.hpp>

namespace slipline {

/// Local Lax-Friedrichs splitting of each wave of the eigensystem at a face, and WENO on both
/// parts.
template <class Law>
class WenoRowsOf final : public WenoRows {
 public:
  explicit WenoRowsOf(const Law& law) : law_(law) {}

  [[gnu::flatten]] void prepare(ConstRow q, Row cells, int n) const override {
    const Law law = law_;
    pipeline(
        n, [&](int i) { return law.primitive(load<N>(q, i)); },
        [&](int i, const States& w) {
          store(group(cells, conserved), i, load<N>(q, i));
          store(group(cells, primitive), i, w);
          for (const Axis axis : both_axes) {
            store(group(cells, fluxes(axis)), i, law.flux(w, axis));
            store(group(cells, speeds(axis)), i, eigenvalues(law, w, axis));
          }
        });
  }

  /// The waves are found two batches ahead and the cells are split into them one ahead, for the
  /// reason given at `pipeline`. Until a batch of `flux` is done, it holds Roe's mean.
  [[gnu::flatten]] void face_fluxes(Axis axis, const Line& cells, const double* least_speed,
                                    Row flux, int n) const override {
    with_axis(axis, [=, law = law_, line = cells](auto along) {
      for (int i = 0; i < n + lanes; i += lanes) {
        store(flux, i,
              law.roe_average(load<N>(group(line[2], primitive), i),
                              load<N>(group(line[3], primitive), i)));
      }
      const auto waves_at = [&](int i) {
        return conserved_waves_about(law, load<N>(flux, i), along);
      };
      const auto decompose = [&](int i, const auto& waves, Row into) {
        const auto split = [&](const States& change) { return waves.split(change); };
        States speed = States::generate([&](std::size_t /*v*/) { return load(least_speed + i); });
        for (int k = 0; k < width; ++k) {
          const ConstRow cell = *(line.begin() + k);
          store(group(into, state_waves + k), 0, split(load<N>(group(cell, conserved), i)));
          store(group(into, flux_waves + k), 0, split(load<N>(group(cell, fluxes(along)), i)));
          const States own = load<N>(group(cell, speeds(along)), i);
          speed = States::generate([&](std::size_t v) { return max(speed[v], abs(own[v])); });
        }
        store(group(into, greatest_speeds), 0, speed);
        store(group(into, shear_waves), 0, split(typical_shear(along, line, i)));
      };

      alignas(Batch) std::array<double, 2 * N * face_groups * lanes> storage;
      Row face{storage.data(), lanes};
      Row next_face = group(face, face_groups);
      auto waves = waves_at(0);
      auto next_waves = waves_at(lanes);
      decompose(0, waves, face);
      for (int i = 0; i < n; i += lanes) {
        if (i + lanes < n) decompose(i + lanes, next_waves, next_face);
        auto later_waves = waves_at(i + 2 * lanes);
        States result = wave_fluxes(face, along, line, i + 2 * lanes);
        store(flux, i, waves.join(result));
        waves = next_waves;
        next_waves = later_waves;
        std::swap(face, next_face);
      }
    });
  }

 private:
  static constexpr std::size_t N = Law::size;
  static constexpr int width = std::tuple_size_v<Line>;
  using States = State<Law, Batch>;

  // What is known of a batch of faces, in groups of one batch for each wave.
  static constexpr int state_waves = 0;  ///< of each cell of the line
  static constexpr int flux_waves = width;
  static constexpr int greatest_speeds = 2 * width;
  static constexpr int shear_waves = 2 * width + 1;
  static constexpr int face_groups = 2 * width + 2;

  template <class Number>
  static BasicRow<Number> group(BasicRow<Number> row, int number) {
    return row.from(number * static_cast<int>(N));
  }

  /// The shear wave of a state is zero in the state's own frame, so its size has to come from
  /// elsewhere: the momentum of the first variable, a density, at the wave speed.
  static States typical_shear(Axis axis, const Line& line, int i) {
    const auto momentum = [&](ConstRow cell) {
      const States own = load<N>(group(cell, speeds(axis)), i);
      return load(group(cell, primitive)[0] + i) * max(abs(own[0]), abs(own[N - 1]));
    };
    const Role tangential = axis == Axis::x ? Role::y_velocity : Role::x_velocity;
    return States::generate([&](std::size_t v) {
      return Law::variables[v].role == tangential ? 0.5 * (momentum(line[2]) + momentum(line[3]))
                                                  : Batch(0.0);
    });
  }

  /// This is most of the work, so it has time to fetch the cells at `upcoming`.
  static States wave_fluxes(ConstRow face, Axis axis, const Line& line, int upcoming) {
    States speed = load<N>(group(face, greatest_speeds), 0);
    States shear = load<N>(group(face, shear_waves), 0);
    const auto side = [&](std::size_t v, bool forward) {
      const auto value = [&](std::size_t step) {
        const int k = forward ? static_cast<int>(step) : width - 1 - static_cast<int>(step);
        const int run = static_cast<int>(v);
        return multiply_add(forward ? speed[v] : -speed[v], load(group(face, state_waves + k)[run]),
                            load(group(face, flux_waves + k)[run]));
      };
      return WenoStencils(WenoValues::generate(value), 5.0 * square(speed[v] * shear[v]) + 1e-300);
    };
    States result;
    WenoStencils forward = side(0, true);
    WenoStencils backward = side(0, false);
#pragma GCC unroll 8
    for (std::size_t v = 0; v < N; ++v) {
      for (std::size_t k = 0; k < width && axis == Axis::y; ++k) {
        for (const int number : {int{conserved}, fluxes(axis), speeds(axis)}) {
          __builtin_prefetch(group(line[k], number)[static_cast<int>(v)] + upcoming);
        }
      }
      const Batch ahead = forward.value();
      if (v + 1 < N) forward = side(v + 1, true);
      result[v] = (1.0 / 12) * (ahead + backward.value());
      if (v + 1 < N) backward = side(v + 1, false);
    }
    return result;
  }

  Law law_;
};

}  // namespace slipline
