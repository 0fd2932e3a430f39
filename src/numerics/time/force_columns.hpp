#pragma once

#include "base/reductions.hpp"
#include "mesh/cut_mesh.hpp"

namespace slipline {

/// The columns of the history that hold the force of the fluid on each body.
class ForceColumns {
 public:
  ForceColumns(const Mesh& mesh, Reductions& reductions) : is_axisymmetric_(mesh.axisymmetric) {
    if (!mesh.cuts) return;
    for (const Body& body : mesh.cuts->bodies()) {
      const Slot along_x = reductions.add(Combine::sum, body.name + "_force_x");
      slots_.push_back({along_x, reductions.add(Combine::sum, body.name + "_force_y")});
    }
  }

  /// Round an axis, the radial forces cancel.
  void add(int body, Point force, Report& report) const {
    const PerAxis<Slot> slots = slots_[body];
    report.add(slots.x, force.x);
    if (!is_axisymmetric_) report.add(slots.y, force.y);
  }

 private:
  bool is_axisymmetric_;
  std::vector<PerAxis<Slot>> slots_;
};

}  // namespace slipline
