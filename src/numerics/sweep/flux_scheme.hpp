#pragma once

#include <memory>

#include "mesh/strip.hpp"

namespace slipline {

/// A method in conservation form, as a source of fluxes for an upward sweep over a strip. The
/// sweep asks for y_fluxes() below the first row, then for y_fluxes(j) and x_fluxes(j) of each row
/// in turn; in 1D, for x_fluxes(0) alone. It may then overwrite row j, so a scheme keeps its own
/// copy of what it needs.
class FluxScheme {
 public:
  virtual ~FluxScheme() = default;

  virtual void start(const Strip& strip) = 0;
  /// The x fluxes through the width + 1 faces of row j.
  virtual void x_fluxes(int j, Row flux) = 0;
  /// The y fluxes between rows j and j + 1.
  virtual void y_fluxes(int j, Row flux) = 0;
  /// After the fluxes of row j: sets the time derivatives that are due to the forces that must
  /// match those fluxes. It leaves alone the variables that have none.
  virtual void find_forces(int /*j*/, Row /*rates*/) {}
  virtual bool has_forces() const { return false; }

  /// After the fluxes of row j: sets `values` to a primitive variable in its cells, at the time of
  /// those fluxes. It returns false if the scheme does not have them at hand.
  virtual bool find_middle(int /*j*/, int /*variable*/, double* /*values*/) { return false; }

  /// A one-step method may need the conserved states `middle` that half of the step gives row j.
  /// It then corrects the `rates` for what its forces have become by then.
  virtual bool corrects_forces() const { return false; }
  virtual void correct_forces(int /*j*/, ConstRow /*middle*/, Row /*rates*/) {}
};

/// A FluxScheme that adds to the fluxes of another, or changes some.
class SchemeAround : public FluxScheme {
 public:
  void find_forces(int j, Row rates) override {
    if (inner_) inner_->find_forces(j, rates);
  }
  bool has_forces() const override { return inner_ && inner_->has_forces(); }
  bool corrects_forces() const override { return inner_ && inner_->corrects_forces(); }
  void correct_forces(int j, ConstRow middle, Row rates) override {
    inner_->correct_forces(j, middle, rates);
  }
  bool find_middle(int j, int variable, double* values) final {
    return inner_ && inner_->find_middle(j, variable, values);
  }

 protected:
  explicit SchemeAround(std::unique_ptr<FluxScheme> inner) : inner_(std::move(inner)) {}

  std::unique_ptr<FluxScheme> inner_;
};

}  // namespace slipline
