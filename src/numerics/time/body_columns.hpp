#pragma once

#include <slipline/detail/system.hpp>
#include "base/reductions.hpp"
#include "base/text.hpp"
#include "mesh/cut_mesh.hpp"

namespace slipline {

/// The variables whose fluxes through a surface are reported, each with its name: the heat of a
/// gas, and the scalars.
inline std::vector<std::pair<int, std::string>> surface_fluxes(const System& system) {
  std::vector<std::pair<int, std::string>> fluxes;
  if (system.gas() != nullptr && system.gas()->conducts_heat())
    fluxes.emplace_back(GasRows::energy, "flux_T");
  for (int v = system.flow().size(); v < system.size(); ++v)
    fluxes.emplace_back(v, std::string("flux_") + system.variables()[v].primitive);
  return fluxes;
}

/// The columns of the history for each body: the force and the torque of the fluid on it, and its
/// fluxes into the fluid.
class BodyColumns {
 public:
  BodyColumns(const Mesh& mesh, const System& system, Reductions& reductions)
      : mesh_(mesh), swirl_(system.swirl()) {
    if (!mesh.cuts) return;
    for (const Body& body : mesh.cuts->bodies()) {
      Slots& own = slots_.emplace_back();
      own.force.x = reductions.add(Combine::sum, body.name + "_force_x");
      own.force.y = reductions.add(Combine::sum, body.name + "_force_y");
      own.torque = reductions.add_after_measures(Combine::sum, body.name + "_torque");
      own.fluxes.resize(system.variables().size());
      for (const auto& [v, name] : surface_fluxes(system))
        own.fluxes[v] = reductions.add_after_measures(Combine::sum, body.name + "_" + name);
    }
  }

  /// What is added from now on counts so many times.
  void weigh(double weight) { weight_ = weight; }

  /// A force that acts at `place`. Round an axis, the radial forces and the torques cancel.
  void add_force(int body, Point place, Point force, Report& report) const {
    report.add(slots_[body].force.x, weight_ * force.x);
    if (!mesh_.is_axisymmetric()) report.add(slots_[body].force.y, weight_ * force.y);
    add_torque(body, place, force, report);
  }
  void add_torque(int body, Point place, Point force, Report& report) const {
    if (mesh_.is_axisymmetric()) return;
    const Point arm = mesh_.cuts->bodies()[body].arm_to(mesh_, place);
    report.add(slots_[body].torque, weight_ * cross(arm, force));
  }
  /// What this rank has added to the force and the torque on a body.
  RigidVector load_in(const Report& report, int body) const {
    const Slots& own = slots_[body];
    return {{report[own.force.x], report[own.force.y]}, report[own.torque]};
  }

  void add_couple(int body, double torque, Report& report) const {
    report.add(slots_[body].torque, weight_ * torque);
  }
  /// What a body gives of a swirl at `place` is also a torque about the axis.
  void add_flux(int body, Point place, int variable, double amount, Report& report) const {
    if (variable == swirl_) add_couple(body, -place.y * amount, report);
    report.add(slots_[body].fluxes[variable], weight_ * amount);
  }

 private:
  struct Slots {
    PerAxis<Slot> force;
    Slot torque;
    std::vector<Slot> fluxes;  ///< by variable
  };

  const Mesh& mesh_;
  std::optional<int> swirl_;
  std::vector<Slots> slots_;
  double weight_ = 1;
};

}  // namespace slipline
