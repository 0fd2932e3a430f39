#pragma once

#include <array>
#include <map>

#include "mesh/sampling.hpp"
#include "mesh/sides.hpp"
#include "physics/boundaries/opening_rules.hpp"
#include "physics/forcing.hpp"

namespace slipline {

/// Room for all that a boundary gives at one place: the variables of a state, what a wall transfers
/// of each, and a few more.
using BoundaryValues = std::array<double, 3 * max_variables + 8>;

/// A wall that gives the flux of a variable into the fluid: flux + transfer (ambient - value), with
/// the value that the fluid has on the wall. In a gas, GasRows::energy stands for the temperature.
struct Transfer {
  int variable;
  int flux;  ///< a slot, as are the next two
  int transfer;
  int ambient;

  /// The flux, if the fluid has the value `inside` at a place whose `conductance` to the wall is
  /// its conductivity over its distance.
  double inflow(ConstRow given, double inside, double conductance) const {
    return (*given[flux] + *given[transfer] * (*given[ambient] - inside)) *
           (1 - held_share(given, conductance));
  }
  /// How much of that conductance the wall has: 1 if it held the value, and 0 for a given flux.
  double held_share(ConstRow given, double conductance) const {
    return *given[transfer] > 0 ? *given[transfer] / (*given[transfer] + conductance) : 0;
  }
};

/// What an opening of shallow water holds. The values of an inlet are a state with its discharge.
enum class HeldWater { nothing, discharge, depth, level };

/// The condition on a part of a side, or on the surface of a body. The solvers ask what a condition
/// does, and never for its type. By default a ghost cell is the mirror image of a cell inside.
struct BoundaryCondition {
  bool is_periodic = false;
  bool is_wall = false;  ///< no mass crosses
  bool is_axis = false;  ///< of revolution, or the centre of a sphere
  bool sticks = false;   ///< the fluid moves with the wall
  bool slides = false;   ///< the wall gives a velocity
  bool gives_ghosts =
      false;  ///< the values are the states of the ghost cells, at their own centres
  bool gives_inflow = false;    ///< the values are the velocity at the face, and what enters there
  bool gives_pressure = false;  ///< the values are `p`, and the surroundings that may flow in
  bool has_no_gradient =
      false;                  ///< nothing diffuses; with no rule, ghost cells copy the first cell
  bool is_one_way = false;    ///< a mirror that gives way to gas that leaves
  bool absorbs = false;       ///< waves leave, and the rule holds only in the mean
  bool lets_out = false;      ///< fluid can leave
  bool bears_weight = false;  ///< a gas can rest on the side under gravity

  bool writes_pressure = false;  ///< an inlet has a p of its own, which it may be unable to hold

  /// The name of each slot of `values`. The primitive variables of the system come first, and a
  /// name has the same slot in every condition of a case.
  Names names{};
  PointFunction values{};
  /// The variables that are held at their values on the face.
  std::vector<int> dirichlet{};
  /// To the inviscid fluxes of a gas every wall is a mirror. These variables of
  /// GasRows::viscous_variables are held only for the viscous fluxes, each at the value in a slot.
  std::map<int, int> viscous_dirichlet{};
  std::vector<Transfer> transfers{};
  std::optional<int> blowing{};  ///< the slot of the speed at which fluid leaves a body
  /// The slots of the temperature and the scalars that it brings. It has the others from the fluid.
  std::map<int, int> blown{};
  /// Variables for which the surroundings have no value, so that what enters has the value inside.
  std::vector<int> unknown_outside{};
  HeldWater water = HeldWater::nothing;  ///< WaterOpenings changes the ghost cells for it
  OpeningRule rule = nullptr;            ///< of a gas; GasOpenings then fills the ghost cells

  int slot(std::string_view name) const { return static_cast<int>(position_of(names, name)); }
  bool holds(int variable) const { return std::ranges::count(dirichlet, variable) > 0; }
  const Transfer* transfer_of(int variable) const {
    const auto found = std::ranges::find(transfers, variable, &Transfer::variable);
    return found != transfers.end() ? &*found : nullptr;
  }
  bool has_transfers() const { return !transfers.empty(); }
  /// Whether the values have what enters of a variable.
  bool supplies(int variable) const {
    return (gives_inflow || gives_pressure) && std::ranges::count(unknown_outside, variable) == 0;
  }
  bool is_opening() const { return gives_inflow || gives_pressure; }
  bool holds_water() const { return water != HeldWater::nothing; }
  bool has_rule() const { return rule != nullptr; }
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

/// Whether a wall gives the flux of a variable anywhere.
inline bool transfers(const Sides& sides, int variable) {
  return any_segment(sides, [variable](const Segment& segment) {
    return segment.transfer_of(variable) != nullptr;
  });
}

inline bool moves(const Segment& segment) {
  return segment.where.unsteady;
}

/// The segment of `side` that holds at the boundary face of cell `along`, or side.size() if none.
/// `shift` moves the face along the side by that many of its widths.
std::size_t segment_at(const Mesh& mesh, SidePlace place, const Side& side, int along, double t,
                       double shift = 0);

}  // namespace slipline
