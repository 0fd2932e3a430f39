#pragma once

#include "io/case/problem.hpp"
#include "io/output/observer.hpp"
#include "mesh/field.hpp"

namespace slipline {

/// Holds a typed law against the eigenvalues of its Jacobian, in a sample of the cells.
class SpeedWatch {
 public:
  explicit SpeedWatch(const Problem& problem) : problem_(problem) {}

  /// Collective. It looks at the start, and now and then. It throws an Error where the law is not
  /// hyperbolic, and adds a notice the first time that the given speeds are too slow.
  void follow(const Grid& grid, const Field& state, Frame& frame);

 private:
  /// The first cell of the mesh with some fault.
  struct Finding {
    double place = infinity;
    std::string story;
  };

  void look(const Mesh& mesh, PerAxis<int> cell, const double* q, double time, Finding& fatal,
            Finding& slow) const;

  const TypedRows* rows() const { return problem_.system->typed(); }

  const Problem& problem_;
  bool has_looked_ = false;
  bool has_said_ = false;
};

}  // namespace slipline
