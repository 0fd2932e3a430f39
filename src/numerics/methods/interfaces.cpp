#include "numerics/methods/interfaces.hpp"

#include "physics/materials/mixture.hpp"

#include <slipline/detail/positivity.hpp>

#include <array>
#include "numerics/methods/scalar_flux.hpp"

namespace slipline {

namespace {

/// THINC's beta: an interface has the profile (1 + tanh(beta x / dx)) / 2.
constexpr double sharpness = 1.8;

/// A profile is steepened in full if its own beta is above this, and not at all below half of it.
/// So a smooth mixture stays smooth, and of second order.
constexpr double least_sharpness = 0.4;

/// A variable in a batch of cells, and its differences to their neighbours.
struct Around {
  Batch at;
  Batch backward;
  Batch forward;

  static Around of(Stencil w, int v, int i = 0) {
    const Batch at = load(w.at[v] + i);
    return {at, at - load(w.before[v] + i), load(w.after[v] + i) - at};
  }
  Around operator-(const Around& part) const {
    return {at - part.at, backward - part.backward, forward - part.forward};
  }
};

/// The lanes in which a volume fraction rises or falls through the cell, and is no mere trace.
Mask slopes_through(const Around& fraction) {
  return fraction.backward * fraction.forward > Batch(0.0) &&
         min(fraction.at, 1.0 - fraction.at) > Batch(trace_fraction);
}

/// The change of a fraction across the cell, from its `limited` one. It makes no new extremum.
Batch steepened(const Around& along, const Around& across, const Batch& limited) {
  const Batch rise = 0.5 * abs(along.backward + along.forward);
  const Batch gradient = sqrt(square(rise) + square(0.5 * (across.backward + across.forward)));
  const Batch unit = 2.0 * along.at * (1.0 - along.at);  // the gradient at a beta of 1
  const Batch share = clamp(2 / least_sharpness * gradient / unit - 1.0, Batch(0.0), Batch(1.0));
  const Batch steep = max(sharpness * unit * rise / gradient, abs(limited));
  const Batch size = min(abs(limited) + share * (steep - abs(limited)),
                         2.0 * min(abs(along.backward), abs(along.forward)));
  return zero_unless(slopes_through(along), select(along.forward > Batch(0.0), size, -size));
}

}  // namespace

Interfaces::Interfaces(const Grid& grid, const System& system, const SchemeOptions& options)
    : gas_(*system.gas()),
      count_(system.materials()),
      is_flat_(options.limiter.limiting() == Limiting::flat),
      limiter_(grid, options.limiter),
      differences_(2 * count_ + 1, lanes, 2) {}

[[gnu::flatten]] void Interfaces::complete(Axis axis, Span cells, Stencil w, Stencil across,
                                           Faces faces) {
  if (count_ == 1) return complete(std::integral_constant<int, 1>(), axis, cells, w, across, faces);
  complete(count_, axis, cells, w, across, faces);
}

/// Away from an interface, the faces have the cell's own make-up.
template <class Count>
void Interfaces::complete(Count count, Axis axis, Span cells, const Stencil w, const Stencil across,
                          const Faces faces) {
  for (int i = 0; i < cells.n; i += lanes) {
    const Batch density = load(w.at[GasRows::mass] + i);
    Mask is_mixed(false);
    for (int k = 0; k < count; ++k) {
      const Around fraction = Around::of(w, GasRows::fraction(k), i);
      const Batch share = load(w.at[GasRows::partial_mass(k)] + i) / density;
      for (const Row face : {faces.lower, faces.upper}) {
        store(face[GasRows::fraction(k)] + i, fraction.at);
        store(face[GasRows::partial_mass(k)] + i, share * load(face[GasRows::mass] + i));
      }
      is_mixed = is_mixed || slopes_through(fraction);
    }
    if (any(is_mixed) && !is_flat_) [[unlikely]] {
      const auto moved = [i](Stencil s) { return Stencil{s.before + i, s.at + i, s.after + i}; };
      sharpen(axis, {cells.i + i, cells.j, lanes}, moved(w), moved(across),
              {faces.lower + i, faces.upper + i}, is_mixed);
    }
    const auto least = [&](int v) {
      return min(load(faces.lower[v] + i), load(faces.upper[v] + i));
    };
    if (!all(min(least(GasRows::mass), least(GasRows::energy)) > Batch(0.0))) [[unlikely]] {
      keep_sound(w.at + i, {faces.lower + i, faces.upper + i});
    }
  }
}

[[gnu::noinline]] void Interfaces::keep_sound(ConstRow w, Faces faces) const {
  const Mask sound = is_sound_face(gas_, faces.lower) && is_sound_face(gas_, faces.upper);
  for (const Row face : {faces.lower, faces.upper}) fall_back(sound, face, w, gas_.size(), 0);
}

/// The first material comes last here. A mass changes by the material's density times the change
/// of its fraction, and by a rest, which is limited by itself.
[[gnu::flatten, gnu::noinline]] void Interfaces::sharpen(Axis axis, Span cells, Stencil w,
                                                         Stencil across, Faces faces,
                                                         const Mask& is_mixed) {
  struct Part {
    Around fraction;
    Around mass;
    Batch density;
  };
  std::array<Part, max_gases + 1> parts;
  const Batch zero(0.0);
  Part& first = parts[count_];
  first = {{Batch(1.0), zero, zero}, Around::of(w, GasRows::mass), zero};
  const Row backward = differences_[0];
  const Row forward = differences_[1];
  for (int k = 0; k <= count_; ++k) {
    Part& own = parts[k];
    if (k < count_) {
      own.fraction = Around::of(w, GasRows::fraction(k));
      own.mass = Around::of(w, GasRows::partial_mass(k));
      first.fraction = first.fraction - own.fraction;
      first.mass = first.mass - own.mass;
      store(backward[count_ + 1 + k], own.fraction.backward);
      store(forward[count_ + 1 + k], own.fraction.forward);
    }
    own.density = max(own.mass.at, zero) / max(own.fraction.at, Batch(trace_fraction));
    store(backward[k], own.mass.backward - own.density * own.fraction.backward);
    store(forward[k], own.mass.forward - own.density * own.fraction.forward);
  }
  const Row limited = backward;
  limiter_.slopes(axis, cells, backward, forward, limited, 2 * count_ + 1);

  std::array<Batch, max_gases + 1> slopes;  // of the fractions
  Around rest_across{Batch(1.0), zero, zero};
  Batch rest_limited = zero;
  for (int k = 0; k < count_; ++k) {
    const Around sideways = Around::of(across, GasRows::fraction(k));
    slopes[k] = steepened(parts[k].fraction, sideways, load(limited[count_ + 1 + k]));
    rest_across = rest_across - sideways;
    rest_limited -= load(limited[count_ + 1 + k]);
  }
  slopes[count_] = count_ == 1 ? -slopes[0] : steepened(first.fraction, rest_across, rest_limited);
  if (count_ > 1) cancel_departures(std::span(slopes).first(count_ + 1));

  const auto put = [&](int v, const Batch& offset) {
    store(faces.lower[v], select(is_mixed, load(w.at[v]) - offset, load(faces.lower[v])));
    store(faces.upper[v], select(is_mixed, load(w.at[v]) + offset, load(faces.upper[v])));
  };
  Batch whole = zero;
  for (int k = 0; k <= count_; ++k) {
    const Part& own = parts[k];
    const Batch offset = 0.5 * slopes[k];
    const Batch most = 0.5 * own.density * max(own.fraction.at - abs(offset), zero);
    const Batch mass = own.density * offset + clamp(0.5 * load(limited[k]), -most, most);
    whole += mass;
    if (k == count_) break;
    put(GasRows::fraction(k), offset);
    put(GasRows::partial_mass(k), mass);
  }
  put(GasRows::mass, whole);
}

}  // namespace slipline
