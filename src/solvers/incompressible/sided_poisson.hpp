#pragma once

#include "mesh/cut_mesh.hpp"
#include "numerics/poisson/poisson.hpp"
#include "physics/boundaries/condition.hpp"

namespace slipline {

/// The Poisson solver of an unknown that is 0 on some faces of the sides, and has no gradient on
/// the others. It is made again when segments that move, or what a wall transfers, have changed the
/// operator.
class SidedPoisson {
 public:
  /// Whether the unknown is 0 on a segment.
  using IsDirichlet = std::function<bool(const Segment&, Axis normal)>;

  /// What bodies do to the operator.
  struct Cuts {
    /// The share of a face on a side that is left, by its cell.
    std::function<double(CellIndex, SidePlace)> share;
    /// Adds the rest, given the cells whose faces on the sides hold 0.
    std::function<void(const std::vector<CellIndex>& held, Laplacian&)> add;
    bool changes;  ///< with time
  };

  /// A variable whose walls may have a Transfer. Such a wall holds 0 through a part of the
  /// conductance.
  struct Transferred {
    int variable;
    double diffusivity;
  };

  /// `stride` and `weighting` are as in laplacian_of.
  SidedPoisson(const Grid& grid, const Sides& sides, IsDirichlet holds, int stride,
               Weighting weighting, Profile& profile, Cuts cuts = {},
               std::optional<Transferred> transferred = {});

  /// Whether another unknown has the same operator, and the same conditions on every segment.
  bool serves(const IsDirichlet& other, Weighting weighting) const;

  /// Call it when bodies have moved.
  void recut(Cuts cuts) {
    cuts_ = std::move(cuts);
    is_recut_ = true;
  }

  /// Collective. The solver for the sides at `time`. The shift is either always 0 or never.
  Poisson& at(double time, double shift = 0);

 private:
  Laplacian laplacian_at(double time, std::vector<CellIndex>& held) const;

  /// How much of its conductance to the value 0 a face on a side has.
  double held_share(SidePlace place, int along, double time) const;

  const Grid& grid_;
  const Sides& sides_;
  IsDirichlet holds_;
  int stride_;
  Weighting weighting_;
  Profile& profile_;
  Cuts cuts_;
  std::optional<Transferred> transferred_;
  bool moves_;
  bool is_recut_ = false;
  std::optional<Laplacian> laplacian_;
  std::optional<Poisson> poisson_;
};

}  // namespace slipline
