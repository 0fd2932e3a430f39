#pragma once

#include <span>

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

  /// The faces are taken a part at a time, through four short loops whose values stay in the first
  /// level of cache. One long loop would run out of registers.
  [[gnu::flatten]] void face_fluxes(Axis axis, const Line& cells, const double* least_speed,
                                    Row flux, int n) const override {
    with_axis(axis, [=, law = law_](auto along) {
      using Waves = decltype(conserved_waves_about(law, States(), along));
      std::array<Waves, part / lanes> waves;
      std::array<Upwinded, 2 * N * part / lanes> sides;
      for (int first = 0; first < n; first += part) {
        const auto batches =
            static_cast<std::size_t>(round_up(std::min(part, n - first), lanes) / lanes);
        const auto cell = [&](std::size_t b) {
          return [&cells, i = first + static_cast<int>(b) * lanes](std::size_t k, int number) {
            return load<N>(group(ConstRow{cells[k].data, pitch}, number), i);
          };
        };
        for (std::size_t b = 0; b < batches; ++b) {
          waves[b] = conserved_waves_about(
              law, law.roe_average(cell(b)(2, primitive), cell(b)(3, primitive)), along);
        }
        for (std::size_t b = 0; b < batches; ++b) {
          split_fluxes(waves[b], along, cell(b), load(least_speed + first + b * lanes),
                       &sides[2 * N * b]);
        }
        interpolate(std::span(sides).first(2 * N * batches));
        for (std::size_t b = 0; b < batches; ++b) {
          const States result = States::generate([&](std::size_t v) {
            const Upwinded* both = &sides[2 * (N * b + v)];
            return (1.0 / 12) * (both[0].values[0] + both[1].values[0]);
          });
          store(flux, first + static_cast<int>(b) * lanes, waves[b].join(result, along));
        }
      }
    });
  }

 private:
  static constexpr std::size_t N = Law::size;
  static constexpr std::size_t width = std::tuple_size_v<Line>;
  static constexpr int part = 16;
  static constexpr std::ptrdiff_t pitch = pitch_for(widest);
  using States = State<Law, Batch>;

  /// The part of one wave's flux that moves one way.
  struct Upwinded {
    WenoValues values;
    Batch background;
  };

  template <class Number>
  static BasicRow<Number> group(BasicRow<Number> row, int number) {
    return row.from(number * static_cast<int>(N));
  }

  /// Sets the forward and the backward part of each wave in turn. `cell(k, group)` is the k-th cell
  /// of the line.
  template <class Waves, class Cell>
  static void split_fluxes(const Waves waves, Axis axis, Cell cell, const Batch& least_speed,
                           Upwinded* sides) {
    States speed = States::generate([&](std::size_t /*v*/) { return least_speed; });
    for (std::size_t k = 0; k < width; ++k) {
      const States own = cell(k, speeds(axis));
      speed = States::generate([&](std::size_t v) { return max(speed[v], abs(own[v])); });
    }
    const States shear = waves.split(typical_shear(axis, cell), axis);
    for (std::size_t v = 0; v < N; ++v) {
      sides[2 * v].background = sides[2 * v + 1].background =
          multiply_add(Batch(5.0), square(speed[v] * shear[v]), Batch(1e-300));
    }
#pragma GCC unroll 6
    for (std::size_t k = 0; k < width; ++k) {
      const States state = waves.split(cell(k, conserved), axis);
      const States flux = waves.split(cell(k, fluxes(axis)), axis);
      for (std::size_t v = 0; v < N; ++v) {
        if (k + 1 < width) sides[2 * v].values[k] = multiply_add(speed[v], state[v], flux[v]);
        if (k > 0)
          sides[2 * v + 1].values[width - 1 - k] = multiply_add(-speed[v], state[v], flux[v]);
      }
    }
  }

  /// The shear wave of a state is zero in the state's own frame, so its size has to come from
  /// elsewhere: the momentum of the first variable, a density, at the wave speed.
  template <class Cell>
  static States typical_shear(Axis axis, Cell cell) {
    const auto momentum = [&](std::size_t k) {
      const States own = cell(k, speeds(axis));
      return cell(k, primitive)[0] * max(abs(own[0]), abs(own[N - 1]));
    };
    const Role tangential = axis == Axis::x ? Role::y_velocity : Role::x_velocity;
    return States::generate([&](std::size_t v) {
      return Law::variables[v].role == tangential ? 0.5 * (momentum(2) + momentum(3)) : Batch(0.0);
    });
  }

  /// Replaces the first value of each by six times the value at the face.
  [[gnu::noinline, gnu::flatten]] static void interpolate(std::span<Upwinded> sides) {
    WenoStencils next(sides[0].values, sides[0].background);  // one ahead, as in `pipeline`
    for (std::size_t k = 1; k < sides.size(); ++k) {
      const WenoStencils now = next;
      next = WenoStencils(sides[k].values, sides[k].background);
      sides[k - 1].values[0] = now.value();
    }
    sides.back().values[0] = next.value();
  }

  Law law_;
};

}  // namespace slipline
