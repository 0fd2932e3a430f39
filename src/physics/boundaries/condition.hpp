#pragma once

#include <array>
#include <map>

#include "mesh/sampling.hpp"
#include "mesh/sides.hpp"
#include "physics/forcing.hpp"

namespace slipline {

/// Room for all that a boundary gives at one place: the variables of a state, and a few more.
using BoundaryValues = std::array<double, max_variables + 8>;

/// What a ghost cell of a conservation law is worked out from.
struct SideStates {
  const System& system;
  SidePlace side;
  const BoundaryValues& given;   ///< at the face, by slot
  const BoundaryValues& edge;    ///< the cell beside the face
  const BoundaryValues& mirror;  ///< the cell that is as far inside as the ghost cell is outside

  /// The variable of a gas that is normal to the side.
  int normal() const { return GasRows::momentum(side.normal); }
  double outward(const BoundaryValues& state) const {
    return (side.upper ? 1 : -1) * state[normal()];
  }
  /// The speed of sound in a primitive state of a gas.
  double sound_speed(const BoundaryValues& w) const {
    return system.largest_speeds(w.data())[side.normal] - abs(w[normal()]);
  }
};

/// A rule for ghost cells that depends on the flow, such as on which way the waves run.
struct GhostRule {
  std::function<void(const SideStates&, BoundaryValues& ghost)> apply;
  bool is_conserved =
      false;  ///< whether the rule takes and gives conserved states, or primitive ones
  bool limits_step = true;  ///< false if a ghost cell has no faster waves than the cell inside

  explicit operator bool() const { return static_cast<bool>(apply); }
};

/// The condition on a part of a side, or on the surface of a body. The solvers ask what a condition
/// does, and never for its type. By default a ghost cell is the mirror image of a cell inside.
struct BoundaryCondition {
  bool is_periodic = false;
  bool is_wall = false;  ///< no mass crosses
  bool sticks = false;   ///< the fluid moves with the wall
  bool gives_ghosts =
      false;  ///< the values are the states of the ghost cells, at their own centres
  bool gives_inflow = false;     ///< the values are the velocity at the face, and what enters there
  bool gives_pressure = false;   ///< the value `p` holds at the face
  bool has_no_gradient = false;  ///< the ghost cells copy the cell beside the face
  bool lets_out = false;         ///< fluid can leave
  bool bears_weight = false;     ///< a gas can rest on the side under gravity

  /// The name of each slot of `values`. The primitive variables of the system come first, and a
  /// name has the same slot in every condition of a case.
  Names names{};
  PointFunction values{};
  /// The variables that are held at their values on the face.
  std::vector<int> dirichlet{};
  /// To the inviscid fluxes of a gas every wall is a mirror. These variables of
  /// GasRows::viscous_variables are held only for the viscous fluxes, each at the value in a slot.
  std::map<int, int> viscous_dirichlet{};
  GhostRule ghost_rule{};  ///< takes the place of the mirror

  int slot(std::string_view name) const { return static_cast<int>(position_of(names, name)); }
  bool holds(int variable) const { return std::ranges::count(dirichlet, variable) > 0; }
  bool is_opening() const { return gives_inflow || gives_pressure || ghost_rule; }
  /// The factor between a ghost cell and its mirror image, for a variable that is not held.
  double parity(Role role, Axis normal) const;
  /// Whether the ghost cells fix the value of a variable at the face, and not its gradient.
  bool fixes(int variable, Role role, Axis normal) const {
    return holds(variable) || parity(role, normal) < 0;
  }
};

/// A slip wall that gives no values.
inline BoundaryCondition mirror_condition() {
  return {.is_wall = true, .bears_weight = true};
}

/// How a checkpoint knows the values `names`, of which the first `variables` are those of a state.
std::vector<Forcing::Label> labels_of(const Names& names, int variables);

/// A condition on all or part of one side of the domain.
struct Segment : BoundaryCondition {
  PointFunction where{};  ///< nonzero at the faces that the segment covers; empty covers all
};

/// The segments of one side. The first that covers a face holds there.
using Side = std::vector<Segment>;

/// The lower and the upper side along each axis.
using Sides = PerAxis<std::array<Side, 2>>;

inline const Side& side_at(const Sides& sides, SidePlace place) {
  return sides[place.normal].at(place.upper ? 1 : 0);
}

/// Whether `test`, a function or a member of a Segment, holds anywhere on a side.
template <class Test>
bool any_segment(const Side& side, Test test) {
  return std::ranges::any_of(side, test);
}

template <class Test>
bool any_segment(const Sides& sides, Test test) {
  return std::ranges::any_of(
      all_sides, [&](SidePlace place) { return any_segment(side_at(sides, place), test); });
}

inline bool moves(const Segment& segment) {
  return segment.where.unsteady;
}

/// The segment of `side` that holds at the boundary face of cell `along`, or side.size() if none.
/// `shift` moves the face along the side by that many of its widths.
std::size_t segment_at(const Mesh& mesh, SidePlace place, const Side& side, int along, double t,
                       double shift = 0);

}  // namespace slipline
