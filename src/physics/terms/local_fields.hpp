#pragma once

#include "expr/cell_evaluator.hpp"
#include "physics/laws/systems.hpp"
#include "physics/terms/physics.hpp"

namespace slipline {

/// The fields that the expression of a term may read: those that a cell's own state gives.
class LocalFields {
 public:
  LocalFields(const System& system, Feedback feedback, int width)
      : system_(&system),
        names_(field_names(system.variables())),
        primitive_(system.size(), width) {
    if (feedback == Feedback::by_vorticity) names_.insert(names_.end(), {"u", "v"});
    runs_.resize(names_.size());
  }

  const Names& names() const { return names_; }

  /// The fields' runs in `n` cells whose states are `q`. The runs last until the next call.
  FieldRuns of(ConstRow q, int n) {
    system_->to_primitive(q, primitive_[0], n);
    int v = 0;
    for (const double*& run : runs_) {
      run = v < system_->size() ? primitive_[0][v] : q[v];
      ++v;
    }
    return runs_;
  }
  /// The primitive states of the latest call.
  ConstRow primitive() const { return primitive_[0]; }

 private:
  const System* system_;
  Names names_;
  RowBuffer primitive_;
  std::vector<const double*> runs_;
};

}  // namespace slipline
