// The numerical fluxes of a Mixture: those of a gas, with another gas on each side of a face.
#include <slipline/detail/fluxes.hpp>

#include "physics/materials/mixture.hpp"

namespace slipline {

namespace {

/// The Euler equations, with what the equation of state gives as further variables. Two markers are
/// 1 on their own side and 0 on the other. Their fluxes are thus the speeds at which the flux
/// carries anything from the left and from the right.
struct GasOnFace {
  enum : std::size_t { internal = Euler::size, sound, from_left, from_right, size };
  static constexpr bool has_contact = true;
  using ShortcutsOf = GasOnFace;
  using States = Vector<Batch, size>;

  static WaveSpeeds<Batch> speeds(const States& w, Axis axis) {
    return {w[Euler::normal(axis)] - w[sound], w[Euler::normal(axis)] + w[sound]};
  }

  /// As EulerEquations::flux_past.
  static States flux_past(const States& w, Axis axis, const Batch& speed) {
    const std::size_t n = Euler::normal(axis);
    const std::size_t t = Euler::tangential(axis);
    const Batch relative = w[n] - speed;
    States f = relative * w;
    f[n] = multiply_add(f[Euler::rho], w[n], w[Euler::p]);
    f[t] = f[Euler::rho] * w[t];
    f[Euler::energy] = multiply_add(0.5 * f[Euler::rho], multiply_add(w[n], w[n], square(w[t])),
                                    multiply_add(w[internal], relative, w[Euler::p] * w[n]));
    return f;
  }
};

/// The speeds at which volume crosses from the left and from the right. Where a flux has a contact,
/// the fractions move with that, since the waves on either side compress mass and leave them alone.
template <class Weights>
std::array<Batch, 2> volume_carriers(const Weights& weights, const GasOnFace::States& flux) {
  if constexpr (requires { weights.star; }) {
    return volume_carriers(weights.star, flux);
  } else if constexpr (requires { weights.contact; }) {
    return {max(weights.contact, Batch(0.0)), min(weights.contact, Batch(0.0))};
  } else {
    return {flux[GasOnFace::from_left], flux[GasOnFace::from_right]};
  }
}

/// A sharp profile may leave a face far softer than its cell. The cell's pressure would then move
/// that face faster than a step can follow. So the wave into a cell gets at least the speed that
/// gives it the cell's impedance. Only the velocity and the pressure of the contact feel that.
Batch least_wave_speed(const Mixture& mixture, ConstRow cells, ConstRow faces, int i) {
  const Batch density = load(cells[Euler::rho] + i);
  const Batch modulus =
      mixture.eos(batch_at(cells, i)).bulk_modulus(density, load(faces[Euler::p] + i));
  return sqrt(density * max(modulus, Batch(0.0))) / load(faces[Euler::rho] + i);
}

template <Axis axis, class Flux>
void find_fluxes(const Mixture& mixture, const std::array<ConstRow, 2> cells, ConstRow left,
                 ConstRow right, Row flux, int n, ConstRow upcoming) {
  const GasOnFace law;
  const auto energy_and_sound = [&](ConstRow side, int i) {
    const auto state = batch_at(side, i);
    const auto eos = mixture.eos(state);
    return std::array{eos.energy(state(Euler::rho), state(Euler::p)),
                      sqrt(eos.squared_sound_speed(state(Euler::rho), state(Euler::p)))};
  };
  const auto start = [&](int i) {
    return std::array{energy_and_sound(left, i), energy_and_sound(right, i)};
  };
  pipeline(n, start, [&](int i, const auto& known) {
    prefetch(upcoming, GasRows::fraction(1), i);
    const auto on_face = [&](ConstRow side, std::size_t k) {
      const auto w = load<Euler::size>(side, i);
      return GasOnFace::States{w[0],
                               w[1],
                               w[2],
                               w[3],
                               known[k][0],
                               known[k][1],
                               Batch(k == 0 ? 1.0 : 0.0),
                               Batch(k == 0 ? 0.0 : 1.0)};
    };
    const GasOnFace::States below = on_face(left, 0);
    const GasOnFace::States above = on_face(right, 1);
    WaveSpeeds<Batch> outer = outer_speeds(law, below, above, axis);
    if constexpr (std::same_as<Flux, HllcFlux> || std::same_as<Flux, AllSpeedFlux>) {
      Mask differs(false);
      for (int k = 0; k < mixture.count(); ++k) {
        const int v = GasRows::fraction(k);
        differs = differs || load(cells[0][v] + i) != load(left[v] + i) ||
                  load(cells[1][v] + i) != load(right[v] + i);
      }
      if (any(differs)) [[unlikely]] {
        const auto least = [&](std::size_t k, ConstRow side) {
          return zero_unless(differs, least_wave_speed(mixture, cells[k], side, i));
        };
        outer = {min(outer.slowest, below[Euler::normal(axis)] - least(0, left)),
                 max(outer.fastest, above[Euler::normal(axis)] + least(1, right))};
      }
    }
    const auto weights = Flux::weights(law, below, above, axis, outer);
    const GasOnFace::States f = Flux::mix(law, below, above, axis, weights);
    const std::array masses{f[GasOnFace::from_left], f[GasOnFace::from_right]};
    const std::array<Batch, 2> volumes = volume_carriers(weights, f);
    const auto carry = [&](int v, const std::array<Batch, 2>& speeds) {
      store(flux[v] + i, speeds[0] * load(left[v] + i) + speeds[1] * load(right[v] + i));
    };
    carry(GasRows::mass, masses);  // so a cell of one material has one mass, to the bit
    store(flux.from(1), i, Vector<Batch, 3>{f[1], f[2], f[3]});
    for (int k = 0; k < mixture.count(); ++k) {
      carry(GasRows::fraction(k), volumes);
      carry(GasRows::partial_mass(k), masses);
    }
    store(flux[mixture.size()] + i, volumes[0] + volumes[1]);
  });
}

template <Axis axis, class Flux>
[[gnu::flatten]] void mixture_flux_row(const Mixture& mixture, std::array<ConstRow, 2> cells,
                                       ConstRow left, ConstRow right, Row flux, int n,
                                       ConstRow upcoming) {
  mixture.unrolled([=](const Mixture& own) {
    find_fluxes<axis, Flux>(own, cells, left, right, flux, n, upcoming);
  });
}

}  // namespace

PerAxis<InterfaceFlux> mixture_fluxes(const Mixture& mixture, std::string_view name) {
  PerAxis<InterfaceFlux> found;
  for_each_flux([&]<class Flux>(const FluxEntry<Flux>& entry) {
    using States = GasOnFace::States;
    if constexpr (requires(const States& w) {
                    Flux::weights(GasOnFace(), w, w, Axis::x, WaveSpeeds<Batch>());
                  }) {
      if (name == entry.name)
        found = {std::bind_front(&mixture_flux_row<Axis::x, Flux>, mixture),
                 std::bind_front(&mixture_flux_row<Axis::y, Flux>, mixture)};
    }
  });
  return found;
}

}  // namespace slipline
