#pragma once

#include <slipline/detail/system.hpp>

namespace slipline {

/// A profile that leaves a positive variable less than this share of its value is dropped.
inline constexpr double least_share = 0.01;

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

/// The lanes of the batch at i in which each positive variable of `w` exceeds `share` of its value
/// in `reference`. Both are primitive.
inline Mask keeps_share(const System& system, ConstRow w, ConstRow reference, double share, int i) {
  Mask sound(true);
  int v = 0;
  for (const Variable& variable : system.variables()) {
    if (variable.role == Role::positive) {
      sound = sound && load(w[v] + i) > share * load(reference[v] + i);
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
  for (int i = 0; i < n; i += lanes) {
    const Batch behind = load(before + i);
    const Batch here = load(at + i);
    const Batch ahead = load(after + i);
    Batch offset = 0.5 * slope(i, here - behind, ahead - here);
    if constexpr (positive) offset = keep_positive(offset, behind, here, ahead);
    store(lower + i, here - offset);
    store(upper + i, here + offset);
  }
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
