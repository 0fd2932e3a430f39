#pragma once

#include <slipline/detail/system.hpp>

namespace slipline {

/// A profile that leaves a positive variable less than this share of its value is dropped.
inline constexpr double least_share = 0.01;

/// By so much a volume fraction may lie outside [0, 1].
inline constexpr double fraction_rounding = 1e-9;

/// Shrinks the `offset` from the cell value `at` to a face value, where needed, so that a positive
/// variable keeps at least half of the least value in its stencil at both faces. A limiter that
/// stays within the neighbours' range is never touched.
inline Batch keep_positive(const Batch& offset, const Batch& before, const Batch& at,
                           const Batch& after) {
  if (!any(abs(offset) > 0.5 * at)) [[likely]] {
    return offset;
  }
  // The second bound survives the rounding of at - offset.
  const Batch least = max(0.5 * min(min(before, after), at), 1e-12 * at);
  return clamp(offset, least - at, at - least);
}

/// From the primitive state `at` to its upper face, for a profile that changes by `slope` across
/// the cell.
template <class Law, class States>
States offset_to_face(const States& slope, const States& before, const States& at,
                      const States& after) {
  States offset = Batch(0.5) * slope;
  for (std::size_t v = 0; v < Law::size; ++v) {
    if (Law::variables[v].role == Role::positive)
      offset[v] = keep_positive(offset[v], before[v], at[v], after[v]);
  }
  return offset;
}

/// The lanes of the batch at i in which each positive variable of `w` exceeds `share` of its value
/// in `reference`, and the volume fractions are within their bounds. Both rows are primitive.
inline Mask keeps_share(const System& system, ConstRow w, ConstRow reference, double share, int i) {
  Mask sound = system.keeps_derived_share(w + i, reference + i, share);
  Batch rest(1.0);  // of the volume
  int v = 0;
  for (const Variable& variable : system.variables()) {
    if (variable.role == Role::positive) {
      sound = sound && load(w[v] + i) > share * load(reference[v] + i);
    } else if (variable.role == Role::liquid_pressure) {
      const auto with_stiffness = [&](ConstRow states) {
        std::array<double, lanes> stiffness{};
        system.gas()->stiffness(states + i, stiffness.data(), lanes);
        return load(states[v] + i) + load(stiffness.data());
      };
      sound = sound && with_stiffness(w) > share * with_stiffness(reference);
    } else if (variable.role == Role::volume_fraction) {
      rest -= load(w[v] + i);
      sound = sound && min(load(w[v] + i), rest) >= Batch(-0.1 * fraction_rounding);
    }
    ++v;
  }
  return sound;
}

/// Replaces the batch at i of `values` by that of `fallback`, in the lanes that are not `sound`.
inline void fall_back(const Mask& sound, Row values, ConstRow fallback, int variables, int i) {
  for (int v = 0; v < variables; ++v) {
    store(values[v] + i, select(sound, load(values[v] + i), load(fallback[v] + i)));
  }
}

/// Stores at -/+ slope/2 for one variable, whose slope in the batch at i is
/// `slope(i, backward, forward)`.
template <bool positive, class Slope>
void store_faces(Stencil w, Faces faces, int variable, int n, Slope slope) {
  const double* before = w.before[variable];
  const double* at = w.at[variable];
  const double* after = w.after[variable];
  double* lower = faces.lower[variable];
  double* upper = faces.upper[variable];
  const auto limit = [&](int i) {
    const Batch here = load(at + i);
    return slope(i, here - load(before + i), load(after + i) - here);
  };
  const auto place = [&](int i, const Batch& change) {
    const Batch here = load(at + i);
    Batch offset = 0.5 * change;
    if constexpr (positive) offset = keep_positive(offset, load(before + i), here, load(after + i));
    store(lower + i, here - offset);
    store(upper + i, here + offset);
  };
  if constexpr (positive)
    return pipeline(n, limit, place);  // its branch would wait for the limiter
  for (int i = 0; i < n; i += lanes) place(i, limit(i));
}

template <class Slope>
void store_faces(Stencil w, Faces faces, int variable, Role role, int n, Slope slope) {
  if (role == Role::positive) {
    store_faces<true>(w, faces, variable, n, slope);
  } else {
    store_faces<false>(w, faces, variable, n, slope);
  }
}

}  // namespace slipline
