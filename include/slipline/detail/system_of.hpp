#pragma once

#include <algorithm>
#include <type_traits>

#include <slipline/detail/fluxes.hpp>
#include <slipline/detail/predictor.hpp>
#include <slipline/detail/system.hpp>

namespace slipline {

/// Calls `body` with the axis as a compile-time constant, so that a kernel is written once.
template <class Body>
decltype(auto) with_axis(Axis axis, Body body) {
  if (axis == Axis::x) return body(std::integral_constant<Axis, Axis::x>{});
  return body(std::integral_constant<Axis, Axis::y>{});
}

/// The row functions of a pointwise law. Each takes a copy of the law, which the compiler can then
/// keep in registers: a store to a row might alias the original.
template <class Law>
class SystemOf final : public System {
 public:
  explicit SystemOf(const Law& law)
      : System({Law::variables.begin(), Law::variables.end()}), law_(law) {}

  [[gnu::flatten]] void to_primitive(ConstRow q, Row w, int n) const override {
    const Law law = law_;
    for (int i = 0; i < n; i += lanes) store(w, i, law.primitive(load<N>(q, i)));
  }

  [[gnu::flatten]] void to_conserved(ConstRow w, Row q, int n) const override {
    const Law law = law_;
    for (int i = 0; i < n; i += lanes) store(q, i, law.conserved(load<N>(w, i)));
  }

  void to_primitive(const double* q, double* w) const override {
    std::ranges::copy(law_.primitive(single(q)).components, w);
  }

  void to_conserved(const double* w, double* q) const override {
    std::ranges::copy(law_.conserved(single(w)).components, q);
  }

  PerAxis<double> largest_speeds(const double* w) const override {
    return {law_.speeds(single(w), Axis::x).largest(), law_.speeds(single(w), Axis::y).largest()};
  }

  PerAxis<RowFlux> numerical_fluxes(std::string_view name) const override {
    PerAxis<RowFlux> found;
    for_each_flux([&](const auto& entry) {
      if constexpr (FluxFor<decltype(entry.flux), Law>) {
        if (name == entry.name)
          found = {row_flux(entry.flux, Axis::x), row_flux(entry.flux, Axis::y)};
      }
    });
    return found;
  }

  [[gnu::flatten]] void to_waves(Axis axis, Stencil w, Row backward, Row forward,
                                 int n) const override {
    with_axis(axis, [&, law = law_](auto along) {
      for (int i = 0; i < n; i += lanes) {
        const States at = load<N>(w.at, i);
        const States behind = law.to_waves(at, at - load<N>(w.before, i), along);
        const States ahead = law.to_waves(at, load<N>(w.after, i) - at, along);
        store(backward, i, behind);
        store(forward, i, ahead);
      }
    });
  }

  [[gnu::flatten]] void from_waves(Axis axis, ConstRow w, ConstRow waves, Row change,
                                   int n) const override {
    with_axis(axis, [&, law = law_](auto along) {
      for (int i = 0; i < n; i += lanes) {
        store(change, i, law.from_waves(load<N>(w, i), load<N>(waves, i), along));
      }
    });
  }

  [[gnu::flatten]] void decompose(Axis axis, ConstRow w, std::span<const ConstRow> changes,
                                  std::span<const Row> waves, int n) const override {
    map_rows(axis, w, changes, waves, n,
             [](const Law& law, const States& about, const States& dq, Axis along) {
               return law.to_waves(about, law.primitive_change(about, dq), along);
             });
  }

  [[gnu::flatten]] void compose(Axis axis, ConstRow w, std::span<const ConstRow> waves,
                                std::span<const Row> changes, int n) const override {
    map_rows(axis, w, waves, changes, n,
             [](const Law& law, const States& about, const States& a, Axis along) {
               return law.conserved_change(about, law.from_waves(about, a, along));
             });
  }

  [[gnu::flatten]] void eigenvalues(Axis axis, ConstRow w, Row speeds, int n) const override {
    with_axis(axis, [&, law = law_](auto along) {
      for (int i = 0; i < n; i += lanes)
        store(speeds, i, slipline::eigenvalues(law, load<N>(w, i), along));
    });
  }

  [[gnu::flatten]] void roe_average(ConstRow left, ConstRow right, Row mean, int n) const override {
    const Law law = law_;
    for (int i = 0; i < n; i += lanes)
      store(mean, i, law.roe_average(load<N>(left, i), load<N>(right, i)));
  }

  [[gnu::flatten]] void physical_flux(Axis axis, ConstRow w, Row flux, double* speed,
                                      int n) const override {
    with_axis(axis, [&, law = law_](auto along) {
      for (int i = 0; i < n; i += lanes) {
        const States state = load<N>(w, i);
        store(flux, i, law.flux(state, along));
        store(speed + i, law.speeds(state, along).largest());
      }
    });
  }

  [[gnu::flatten]] void to_diffused(ConstRow w, Row diffused, int n) const override {
    const Law law = law_;
    for (int i = 0; i < n; i += lanes) store(diffused, i, law.diffused(load<N>(w, i)));
  }

  [[gnu::flatten]] void move_faces(const PerAxis<Faces>& rows, const RowGeometry& geometry,
                                   double tau, int n) const override {
    const Law law = law_;
    const PerAxis<Faces> faces = rows;
    const RowGeometry cells = geometry;
    for (int i = 0; i < n; i += lanes) {
      const CellProfile<Law> cell(faces, i);
      const States change =
          cell.if_harmless(cell.drift(law, tau, load(cells.per_dx + i), Batch(cells.per_dy)));
      store(faces.x.lower, i, cell.lower.x + change);
      store(faces.x.upper, i, cell.upper.x + change);
      store(faces.y.lower, i, cell.lower.y + change);
      store(faces.y.upper, i, cell.upper.y + change);
    }
  }

  [[gnu::flatten]] void predict_at_cut(const PerAxis<Faces>& rows, const Cut& where, double tau,
                                       Row w, int n) const override {
    const Law law = law_;
    const PerAxis<Faces> faces = rows;
    const Cut cut = where;
    for (int i = 0; i < n; i += lanes) {
      const CellProfile<Law> cell(faces, i);
      const States shift =
          cut.offset.x.at(i) * cell.slope(Axis::x) + cut.offset.y.at(i) * cell.slope(Axis::y);
      const States drift = cell.drift(law, tau, cut.per_width.x.at(i), cut.per_width.y.at(i));
      store(w, i, cell.center + cell.if_harmless(shift + drift));
    }
  }

  [[gnu::flatten]] void transport(Axis axis, Faces faces, ConstRow w, Coefficient moment, double dt,
                                  Row moved, int n) const override {
    with_axis(axis, [&, law = law_](auto along) {
      for (int i = 0; i < n; i += lanes) {
        const States slope =
            law.conserved(load<N>(faces.upper, i)) - law.conserved(load<N>(faces.lower, i));
        store(moved, i, moment.at(i) * slope + Batch(dt) * law.flux(load<N>(w, i), along));
      }
    });
  }

  [[gnu::flatten]] bool admissible(ConstRow q, int n) const override {
    const Law law = law_;
    Health health;
    for_each_batch(n,
                   [&](int i, auto inside) { health.see(law.primitive(load<N>(q, i)), inside); });
    return health.good();
  }

  [[gnu::flatten]] bool measure(ConstRow q, const RowGeometry& geometry, int n,
                                CellStatistics& statistics) const override {
    const Law law = law_;
    const RowGeometry cells = geometry;
    const Batch zero(0.0);
    Health health;
    Batch summed_rate = statistics.summed_rate;
    Batch single_rate = statistics.single_rate;
    States totals = States::generate([&](std::size_t /*v*/) { return zero; });
    States lowest = States::generate([&](std::size_t v) { return statistics.lowest[v]; });
    States highest = States::generate([&](std::size_t v) { return statistics.highest[v]; });
    for_each_batch(n, [&](int i, auto inside) {
      const States state = load<N>(q, i);
      const States w = law.primitive(state);
      health.see(w, inside);
      const Batch x_rate = inside(law.speeds(w, Axis::x).largest() * load(cells.per_dx + i), zero);
      const Batch y_rate = inside(law.speeds(w, Axis::y).largest() * cells.per_dy, zero);
      summed_rate = max(summed_rate, x_rate + y_rate);
      single_rate = max(single_rate, max(x_rate, y_rate));
      for (std::size_t v = 0; v < N; ++v) {
        totals[v] += inside(state[v] * load(cells.dx + i), zero);
        lowest[v] = min(lowest[v], inside(w[v], lowest[v]));
        highest[v] = max(highest[v], inside(w[v], highest[v]));
      }
    });
    statistics.summed_rate = summed_rate;
    statistics.single_rate = single_rate;
    for (std::size_t v = 0; v < N; ++v) {
      statistics.totals[v].add(totals[v] * cells.dy);
      statistics.lowest[v] = lowest[v];
      statistics.highest[v] = highest[v];
    }
    return health.good();
  }

 private:
  static constexpr std::size_t N = Law::size;
  static_assert(N <= max_variables);
  using States = State<Law, Batch>;

  static State<Law, double> single(const double* values) {
    return State<Law, double>::generate([&](std::size_t v) { return values[v]; });
  }

  /// Applies a linear `map` about the states `w` to each of the rows `in`.
  template <class Map>
  void map_rows(Axis axis, ConstRow w, std::span<const ConstRow> in, std::span<const Row> out,
                int n, Map map) const {
    with_axis(axis, [&, law = law_](auto along) {
      for (int i = 0; i < n; i += lanes) {
        const States about = load<N>(w, i);
        for (std::size_t k = 0; k < in.size(); ++k)
          store(out[k], i, map(law, about, load<N>(in[k], i), along));
      }
    });
  }

  /// Watches primitive states for one that is not finite, or not positive where it must be.
  struct Health {
    Batch least = Batch(1.0);
    Batch poison = Batch(0.0);  ///< min and max can drop a NaN; a sum cannot

    template <class Inside>
    void see(const States& w, Inside inside) {
      Batch sum = w[0];
      for (std::size_t v = 1; v < N; ++v) sum += w[v];
      poison += inside(sum * 0.0, Batch(0.0));
      for (std::size_t v = 0; v < N; ++v) {
        if (Law::variables[v].role == Role::positive) least = min(least, inside(w[v], least));
      }
    }
    bool good() const { return all(least + poison > Batch(0.0)); }
  };

  template <Axis axis, class Flux>
  [[gnu::flatten]] static void flux_row(const Law law, ConstRow left, ConstRow right, Row flux,
                                        int n, ConstRow upcoming) {
    for (int i = 0; i < n; i += lanes) {
      prefetch(upcoming, N, i);
      store(flux, i, Flux{}(law, load<N>(left, i), load<N>(right, i), axis));
    }
  }

  template <class Flux>
  RowFlux row_flux(const Flux& /*flux*/, Axis axis) const {
    const auto row = axis == Axis::x ? &flux_row<Axis::x, Flux> : &flux_row<Axis::y, Flux>;
    return [row, law = law_](ConstRow left, ConstRow right, Row flux, int n, ConstRow upcoming) {
      row(law, left, right, flux, n, upcoming);
    };
  }

  Law law_;
};

}  // namespace slipline
