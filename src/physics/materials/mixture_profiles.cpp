// The waves of a Mixture, and Hancock's half step for it.
#include <slipline/detail/predictor.hpp>
#include <stdexcept>

#include "physics/materials/mixture.hpp"

namespace slipline {

namespace {

/// Only for the first four variables. Interfaces gives the others their profiles.
class MixtureWaves final : public WaveRows {
 public:
  explicit MixtureWaves(const Mixture& mixture) : mixture_(mixture) {}

  [[gnu::flatten]] void to_waves(Axis axis, Stencil w, Row backward, Row forward,
                                 int n) const override {
    each_cell(axis, w.at, n, [=](int i, auto along, const auto& at, const auto& waves) {
      store(backward, i, waves.split(at - load<Euler::size>(w.before, i), along));
      store(forward, i, waves.split(load<Euler::size>(w.after, i) - at, along));
    });
  }

  [[gnu::flatten]] void faces_of_waves(Axis axis, Stencil w, ConstRow slopes, Faces faces,
                                       int n) const override {
    each_cell(axis, w.at, n, [=](int i, auto along, const auto& at, const auto& waves) {
      const auto offset = offset_to_face<EulerEquations<StiffenedGas<>>>(
          waves.join(load<Euler::size>(slopes, i), along), load<Euler::size>(w.before, i), at,
          load<Euler::size>(w.after, i));
      store(faces.lower, i, at - offset);
      store(faces.upper, i, at + offset);
    });
  }

 private:
  template <class Visit>
  void each_cell(Axis axis, ConstRow w, int n, Visit visit) const {
    with_axis(axis, [&, mixture = mixture_](auto along) {
      pipeline(
          n,
          [&](int i) { return mixture.law(batch_at(w, i)).waves_about(load<Euler::size>(w, i)); },
          [&](int i, const auto& waves) { visit(i, along, load<Euler::size>(w, i), waves); });
    });
  }

  Mixture mixture_;
};

/// One variable in a batch of cells: its value at their centres, and its slopes.
struct Plane {
  Batch center;
  PerAxis<Batch> slopes;

  static Plane of(const PerAxis<Faces>& faces, int v, int i) {
    const PerAxis<Batch> lower{load(faces.x.lower[v] + i), load(faces.y.lower[v] + i)};
    const PerAxis<Batch> upper{load(faces.x.upper[v] + i), load(faces.y.upper[v] + i)};
    return {0.25 * ((lower.x + upper.x) + (lower.y + upper.y)),
            {upper.x - lower.x, upper.y - lower.y}};
  }

  void put(const PerAxis<Faces>& faces, int v, int i, const Batch& half) const {
    for (const Axis axis : both_axes) {
      store(faces[axis].lower[v] + i, center - half * slopes[axis]);
      store(faces[axis].upper[v] + i, center + half * slopes[axis]);
    }
  }

  Batch steepest() const { return max(abs(slopes.x), abs(slopes.y)); }

  /// The greatest factor on the slopes, up to 1/2, that leaves no face below zero.
  Batch room() const {
    return select(steepest() > 2.0 * center, max(center, Batch(0.0)) / max(steepest(), Batch(tiny)),
                  Batch(0.5));
  }

  void take_away(const Plane& part) {
    *this = {center - part.center, {slopes.x - part.slopes.x, slopes.y - part.slopes.y}};
  }
};

class MixturePredictor final : public PredictorRows {
 public:
  MixturePredictor(const Mixture& mixture, const GasRows& gas) : mixture_(mixture), gas_(gas) {}

  [[gnu::flatten]] void move_faces(const PerAxis<Faces>& rows, const RowGeometry& geometry,
                                   double tau, int n) const override {
    mixture_.unrolled([&](const Mixture& mixture) { move(mixture, rows, geometry, tau, n); });
  }

  void move(const Mixture& mixture, const PerAxis<Faces> faces, const RowGeometry cells, double tau,
            int n) const {
    std::array<Plane, GasRows::energy + 1 + 2 * max_gases> planes;
    for (int i = 0; i < n; i += lanes) {
      const CellProfile<Euler> cell(faces, i);
      const PerAxis<State<Euler, Batch>> slopes = cell.slopes();
      for (int v = Euler::size; v < mixture.size(); ++v) planes[v] = Plane::of(faces, v, i);
      const auto law = mixture.law([&](int v) { return planes[v].center; });
      const auto moved = cell.center + drift_in(cells, i, law, cell.center, slopes, tau);

      const PerAxis<Batch> reach{tau * load(cells.per_dx + i), Batch(tau * cells.per_dy)};
      Batch stretching = reach.x * slopes.x[1] + reach.y * slopes.y[2];
      if (cells.is_curved())
        stretching +=
            tau * cells.spread.at(i) * (cells.radial == Axis::x ? cell.center[1] : cell.center[2]);
      Batch steepest(0.0);
      for (int k = 0; k < mixture.count(); ++k) {
        Plane& mass = planes[GasRows::partial_mass(k)];
        Plane& fraction = planes[GasRows::fraction(k)];
        const auto carried = [&](const Plane& own) {
          return reach.x * cell.center[1] * own.slopes.x + reach.y * cell.center[2] * own.slopes.y;
        };
        mass.center -= carried(mass) + stretching * mass.center;
        fraction.center -= carried(fraction);
        steepest = max(steepest, fraction.steepest());
      }
      planes[0] = {moved[0], {slopes.x[0], slopes.y[0]}};
      const Mask is_interface = steepest > Batch(0.0);
      const Batch half =
          any(is_interface)
              ? select(is_interface, room_in(planes.data(), mixture.count()), Batch(0.5))
              : Batch(0.5);
      planes[0].put(faces, 0, i, half);
      for (std::size_t v = 1; v < Euler::size; ++v)
        Plane{moved[v], {slopes.x[v], slopes.y[v]}}.put(faces, static_cast<int>(v), i, Batch(0.5));
      for (int k = 0; k < mixture.count(); ++k) {
        if (any(is_interface))
          planes[GasRows::fraction(k)].put(faces, GasRows::fraction(k), i, half);
        planes[GasRows::partial_mass(k)].put(faces, GasRows::partial_mass(k), i, half);
      }

      const Batch least_density = moved[0] - half * planes[0].steepest();
      const Batch least_pressure = moved[3] - 0.5 * max(abs(slopes.x[3]), abs(slopes.y[3]));
      if (!all(min(least_density, least_pressure) > Batch(0.0))) [[unlikely]] {
        keep_sound(faces, i, cell.center);
      }
    }
  }

  // Only `nt` needs these.
  void predict_at_cut(const PerAxis<Faces>& /*faces*/, const Cut& /*cut*/, double /*tau*/,
                      Row /*w*/, int /*n*/) const override {
    throw std::logic_error("nt has no form for several materials");
  }
  void transport(Axis /*axis*/, Faces /*faces*/, ConstRow /*w*/, Coefficient /*moment*/,
                 double /*dt*/, Row /*moved*/, int /*n*/) const override {
    throw std::logic_error("nt has no form for several materials");
  }

 private:
  /// The half step can take more of a material from a face than a steep profile had left there.
  static Batch room_in(const Plane* planes, int count) {
    Plane volume{Batch(1.0), {Batch(0.0), Batch(0.0)}};
    Plane mass = planes[0];
    Batch room(0.5);
    const auto see = [&](const Plane& fraction, const Plane& own_mass) {
      room = min(room, select(fraction.center > Batch(trace_fraction),
                              min(fraction.room(), own_mass.room()), fraction.room()));
    };
    for (int k = 0; k < count; ++k) {
      see(planes[GasRows::fraction(k)], planes[GasRows::partial_mass(k)]);
      volume.take_away(planes[GasRows::fraction(k)]);
      mass.take_away(planes[GasRows::partial_mass(k)]);
    }
    see(volume, mass);
    return room;
  }

  /// A cell with a face that is not sound gets no slopes, and keeps the pressure that it had.
  [[gnu::noinline]] void keep_sound(const PerAxis<Faces>& faces, int i,
                                    const State<Euler, Batch> before) const {
    Mask sound(true);
    for (const Axis axis : both_axes)
      sound = sound && is_sound_face(gas_, faces[axis].lower + i) &&
              is_sound_face(gas_, faces[axis].upper + i);
    for (int v = 0; v < mixture_.size(); ++v) {
      const Batch flat =
          v > 0 && v < GasRows::fraction(0) ? before[v] : Plane::of(faces, v, i).center;
      for (const Row face : {faces.x.lower, faces.x.upper, faces.y.lower, faces.y.upper})
        store(face[v] + i, select(sound, load(face[v] + i), flat));
    }
  }

  Mixture mixture_;
  const GasRows& gas_;
};

}  // namespace

std::unique_ptr<WaveRows> make_mixture_waves(const Mixture& mixture) {
  return std::make_unique<MixtureWaves>(mixture);
}

std::unique_ptr<PredictorRows> make_mixture_predictor(const Mixture& mixture, const GasRows& gas) {
  return std::make_unique<MixturePredictor>(mixture, gas);
}

}  // namespace slipline
