/// The row functions of capabilities.hpp, from a pointwise law. SystemOf says why they copy it.
#pragma once

#include <type_traits>

#include <slipline/detail/capabilities.hpp>
#include <slipline/detail/predictor.hpp>

namespace slipline {

/// Calls `body` with the axis as a compile-time constant, so that a kernel is written once.
template <class Body>
decltype(auto) with_axis(Axis axis, Body body) {
  if (axis == Axis::x) return body(std::integral_constant<Axis, Axis::x>{});
  return body(std::integral_constant<Axis, Axis::y>{});
}

template <class Law>
class WaveRowsOf final : public WaveRows {
 public:
  explicit WaveRowsOf(const Law& law) : law_(law) {}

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

 private:
  static constexpr std::size_t N = Law::size;
  using States = State<Law, Batch>;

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

  Law law_;
};

template <class Law>
class PredictorRowsOf final : public PredictorRows {
 public:
  explicit PredictorRowsOf(const Law& law) : law_(law) {}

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

 private:
  static constexpr std::size_t N = Law::size;
  using States = State<Law, Batch>;

  Law law_;
};

template <class Law>
class DiffusedRowsOf final : public DiffusedRows {
 public:
  explicit DiffusedRowsOf(const Law& law) : law_(law) {}

  [[gnu::flatten]] void to_diffused(ConstRow w, Row diffused, int n) const override {
    const Law law = law_;
    for (int i = 0; i < n; i += lanes) store(diffused, i, law.diffused(load<N>(w, i)));
  }

 private:
  static constexpr std::size_t N = Law::size;

  Law law_;
};

}  // namespace slipline
