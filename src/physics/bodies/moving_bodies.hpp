#pragma once

/// Bodies that move: their paths, their response to the fluid, and their contacts.
///
/// A step is taken on the cut cells of its start, whose walls have the velocities of `plan`. Then
/// `move` cuts the mesh anew, and the solver carries its state across with a Remap. Every rank
/// works out the same motion from the same numbers.

#include <optional>
#include <vector>

#include "base/named_arrays.hpp"
#include "base/reductions.hpp"
#include "mesh/bodies/remap.hpp"
#include "mesh/bottleneck.hpp"
#include "physics/bodies/motion.hpp"
#include "physics/boundaries/condition.hpp"
#include "physics/forcing.hpp"

namespace slipline {

/// How much the fluid's force on a body falls for a unit of its motion along each axis: for a unit
/// of velocity in a gas, and of acceleration in incompressible flow, where it is the added mass.
struct Resistance : std::array<RigidVector, 3> {
  /// Adds that of a place which resists by `amount` along `way`. Its velocity along that is the
  /// product of `way` and the body's.
  void add(double amount, const RigidVector& way) {
    for (int k = 0; k < 3; ++k) (*this)[k] = (*this)[k] + amount * way[k] * way;
  }
  RigidVector operator*(const RigidVector& motion) const {
    return {{dot((*this)[0], motion), dot((*this)[1], motion)}, dot((*this)[2], motion)};
  }
};

/// What the fluid does to a body.
struct FluidLoad {
  RigidVector force{};
  Resistance resistance{};
};

class MovingBodies {
 public:
  /// What the Resistance of the fluid is to: the velocity of a wall, as in a gas, or its
  /// acceleration.
  enum class Coupling { impedance, added_mass };

  /// It changes the CutMesh of `grid`. The user has chosen the step if that `is_fixed`.
  MovingBodies(const Grid& grid, const Sides& sides, Coupling coupling, bool is_fixed,
               Reductions& reductions);

  bool has_free_body() const { return has_free_body_; }
  /// Whether the fluid has said yet what it does to the bodies.
  bool has_loads() const { return steps_ >= 0; }
  std::int64_t steps() const { return steps_; }
  const FluidLoad& load(std::size_t body) const { return tracks_[body].load; }
  /// Takes the loads at the start of a run.
  void start(const std::vector<FluidLoad>& loads);

  /// Gives each body its Course for a step. Returns false if one would go too far in it. Throws an
  /// Error if a path jumps.
  bool plan(TimeInterval step);
  /// Whether a body that reaches past a side may come into the fluid where no
  /// wall is yet.
  bool may_enter() const;
  /// Takes the mean loads of the step. Returns the
  /// energy that each free body has gained beyond the work of the forces on it, which a gas gives.
  std::vector<double> feel(const std::vector<FluidLoad>& loads);
  /// Cuts the mesh where the bodies are at the end of the step. The result lasts until `end_step`.
  Remap move();
  /// Returns whether the mesh has changed back, since the step does not stand.
  bool end_step(bool stands);

  /// What the bodies ask of the next step, as of a wave.
  Bottleneck bottleneck() const;
  void add_columns(Report& report) const;
  /// The velocities of the paths, and the pulls.
  std::vector<Forcing> forcings() const;

  void add_to(NamedArrays& memory) const;
  /// Cuts the mesh where the bodies were.
  void restore(const NamedArrays& memory);

 private:
  /// What is known of a body between steps, besides its pose.
  struct Track {
    RigidVector velocity;
    FluidLoad load{};
    RigidVector resisted{};  ///< the velocity or the acceleration that `load` was found with
    bool is_stale = false;   ///< that load is of the step before a rebound
  };
  /// What a body will do in the step in hand.
  struct Plan {
    RigidVector travel{};   ///< its mean velocity
    RigidVector arrival{};  ///< its velocity at the end; in a gas, only `feel` knows it
    RigidVector pose{};
    RigidVector pull{};
    RigidVector rebound{};
  };

  std::vector<Body>& bodies() const { return mesh_.cuts->bodies(); }
  Plan plan_of(std::size_t body) const;
  /// Finds the free parts of a plan that has its given ones.
  void respond(std::size_t body, Plan& plan) const;
  void add_rebounds();
  /// The mass and the moment of a body, with what the fluid adds at once.
  RigidVector whole_inertia(std::size_t body) const;
  /// The most cells that a wall of each body crosses in a unit of time, at some velocities.
  std::vector<double> crossing_rates(const std::vector<RigidVector>& velocities) const;
  /// The rate at which the pull on a free body changes its motion.
  double response_rate(std::size_t body) const;

  const Grid& grid_;
  const Mesh& mesh_;
  const Sides& sides_;
  Coupling coupling_;
  bool is_fixed_;
  bool has_free_body_ = false;
  Point narrowest_;  ///< of the cells
  std::vector<std::array<Slot, 6>> columns_;
  std::vector<Track> tracks_;
  std::int64_t steps_ = -1;

  // Of the step in hand.
  TimeInterval step_{0};
  std::vector<Plan> plans_;
  std::vector<Track> earlier_tracks_;
  std::vector<Body> earlier_bodies_;
  std::optional<CutMesh> earlier_cuts_;
};

}  // namespace slipline
