/// The row functions of capabilities.hpp, from a pointwise law. SystemOf says why they copy the
/// law.
#pragma once

#include <slipline/detail/capabilities.hpp>
#include <slipline/detail/predictor.hpp>
#include <slipline/detail/propagation.hpp>

namespace slipline {

template <class Law>
class WaveRowsOf final : public WaveRows {
 public:
  explicit WaveRowsOf(const Law& law) : law_(law) {}

  [[gnu::flatten]] void to_waves(Axis axis, Stencil w, Row backward, Row forward,
                                 int n) const override {
    with_axis(axis, [=, law = law_](auto along) {
      pipeline(n, about(law, w.at), [&](int i, const auto& waves) {
        const States at = load<N>(w.at, i);
        const States behind = waves.split(at - load<N>(w.before, i), along);
        const States ahead = waves.split(load<N>(w.after, i) - at, along);
        store(backward, i, behind);
        store(forward, i, ahead);
      });
    });
  }

  [[gnu::flatten]] void faces_of_waves(Axis axis, Stencil w, ConstRow waves, Faces faces,
                                       int n) const override {
    with_axis(axis, [=, law = law_](auto along) {
      pipeline(n, about(law, w.at), [&](int i, const auto& own) {
        const States at = load<N>(w.at, i);
        const States offset = offset_to_face<Law>(own.join(load<N>(waves, i), along),
                                                  load<N>(w.before, i), at, load<N>(w.after, i));
        store(faces.lower, i, at - offset);
        store(faces.upper, i, at + offset);
      });
    });
  }

 private:
  static constexpr std::size_t N = Law::size;
  using States = State<Law, Batch>;

  static auto about(const Law& law, ConstRow w) {
    return [&law, w](int i) { return waves_about(law, load<N>(w, i)); };
  }

  Law law_;
};

template <class Law>
class PropagationRowsOf final : public PropagationRows {
 public:
  explicit PropagationRowsOf(const Law& law) : law_(law) {}

  [[gnu::flatten]] void roe_waves(Axis axis, ConstRow below, ConstRow above, Row mean,
                                  Row strengths, int n) const override {
    with_axis(axis, [=, law = law_](auto along) {
      for (int i = 0; i < n; i += lanes) {
        const States left = load<N>(below, i);
        const States right = load<N>(above, i);
        const States about = law.roe_average(left, right);
        store(mean, i, about);
        store(strengths, i, law.to_waves(about, right - left, along));
      }
    });
  }

  /// A case with any other law is refused before it gets here.
  [[gnu::flatten]] void propagate(Axis axis, const FaceWaves& faces, Row result,
                                  int n) const override {
    if constexpr (KnownWaves<Law>) {
      with_axis(axis, [=, law = law_](auto along) {
        for (int i = 0; i < n; i += lanes) propagate_batch(law, along, faces, result, i);
      });
    }
  }

 private:
  static constexpr std::size_t N = Law::size;
  using States = State<Law, Batch>;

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
          cell.if_harmless(drift_in(cells, i, law, cell.center, cell.slopes(), tau));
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
    with_axis(axis, [=, law = law_](auto along) {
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
