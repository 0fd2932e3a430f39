#pragma once

#include "mesh/halo.hpp"
#include "physics/laws/derived.hpp"
#include "solvers/context.hpp"

#include <memory>
#include "physics/laws/systems.hpp"

namespace slipline {

/// The field `shear_rate`, for a viscosity or a diffusivity that reads it.
class ShearRate {
 public:
  /// Null unless one does. Its ghost cells are those of the sides `mirrors`.
  static std::unique_ptr<ShearRate> if_read(const SolverContext& context, const Sides& mirrors) {
    const bool is_read = context.physics.reads("shear_rate") &&
                         !contains(field_names(context.system.variables()), "shear_rate");
    return is_read ? std::make_unique<ShearRate>(context, mirrors) : nullptr;
  }

  ShearRate(const SolverContext& context, const Sides& mirrors)
      : system_(context.system),
        values_(context.grid, 1),
        halo_(context.grid, 1, {{{0, 1}, {1, 1}, true}}, context.profile),
        mirrors_(context.grid, mirrors, {Role::scalar}) {
    mirrors_.set_time(0);
  }

  const Field& values() const { return values_; }

  /// Collective. `sides` has filled the ghost cells of `state`, and `bodies` may be null.
  void find(const Field& state, const Boundaries& sides, const BodyGradients* bodies) {
    const int width = sides.grid().cells(Axis::x);
    FieldRows rows(sides, bodies, system_, {"shear_rate"}, width);
    rows.start(state, {0, width});
    for (int j = 0; j < sides.grid().cells(Axis::y); ++j)
      std::copy_n(rows.row(j).front(), width, values_[j][0]);
    halo_.exchange(values_);
    mirrors_.fill(values_);
  }

 private:
  const System& system_;
  Field values_;
  Halo halo_;
  Boundaries mirrors_;
};

}  // namespace slipline
