/// LeVeque's wave propagation at a face, pointwise (J. Comput. Phys. 131, 1997).
#pragma once

#include <slipline/fluxes/upwind.hpp>

#include <slipline/detail/capabilities.hpp>

namespace slipline {

/// The second-order part of the flux: each wave's limited strength in its upwind cell.
template <class Law>
State<Law, Batch> wave_correction(const Law& law, Axis axis, const FaceWaves& faces,
                                  const State<Law, Batch>& mean, int i) {
  const Batch below = faces.dt * faces.below.per_width.at(i);
  const Batch above = faces.dt * faces.above.per_width.at(i);
  const Batch from_below = faces.capacity_form ? 0.5 * (below + above) : below;
  const Batch from_above = faces.capacity_form ? from_below : above;
  const State<Law, Batch> speeds = eigenvalues(law, mean, axis);
  const auto corrected = [&](std::size_t k) {
    const int run = static_cast<int>(k);
    const Mask rising = speeds[k] > Batch(0.0);
    const Batch speed = abs(speeds[k]);
    return 0.5 * speed * (1.0 - select(rising, from_below, from_above) * speed) *
           select(rising, load(faces.below.slopes[run] + i), load(faces.above.slopes[run] + i));
  };
  return conserved_from_waves(law, mean, State<Law, Batch>::generate(corrected), axis);
}

/// Writes the PropagatedGroups of the batch of faces at i.
template <class Law>
void propagate_batch(const Law& law, Axis axis, const FaceWaves& faces, Row result, int i) {
  constexpr std::size_t N = Law::size;
  using States = State<Law, Batch>;
  const auto group = [&](PropagatedGroup which) {
    return result.from(which * static_cast<int>(N));
  };
  const States left = load<N>(faces.below.w, i);
  const States right = load<N>(faces.above.w, i);
  const States mean = load<N>(faces.mean, i);
  const States roe = RoeFlux::of_waves(law, left, right, mean, load<N>(faces.strengths, i), axis);
  const States correction = wave_correction(law, axis, faces, mean, i);
  store(group(normal_flux), i, roe + correction);
  if (!faces.is_2d) return;

  // Each fluctuation, with twice the correction, splits into the waves of the other axis.
  const Axis side = other(axis);
  const States speeds = eigenvalues(law, mean, side);
  const auto send = [&](const States& fluctuation, PropagatedGroup down, PropagatedGroup up) {
    const States waves = conserved_to_waves(law, mean, fluctuation, side);
    const States falling =
        States::generate([&](std::size_t k) { return min(speeds[k], Batch(0.0)) * waves[k]; });
    const States rising =
        States::generate([&](std::size_t k) { return max(speeds[k], Batch(0.0)) * waves[k]; });
    store(group(down), i, conserved_from_waves(law, mean, falling, side));
    store(group(up), i, conserved_from_waves(law, mean, rising, side));
  };
  const States twice = correction + correction;
  send((roe - law.flux(left, axis)) + twice, below_down, below_up);
  send((law.flux(right, axis) - roe) - twice, above_down, above_up);
}

}  // namespace slipline
