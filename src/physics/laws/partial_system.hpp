#pragma once

#include <stdexcept>

#include <slipline/detail/system.hpp>

namespace slipline {

/// A System that has the row functions of only some methods. Its entry does not offer the others,
/// so a case with one of those is refused before it could ask for them.
class PartialSystem : public System {
 public:
  using System::System;

  const WaveRows& waves() const override { throw lacks("waves"); }
  const PropagationRows& propagation() const override { throw lacks("Roe average"); }
  const WenoRows& weno() const override { throw lacks("split fluxes"); }
  const PredictorRows& predictor() const override { throw lacks("predictor"); }
  const DiffusedRows& diffused() const override { throw lacks("artificial diffusion"); }
  const GasRows* gas() const override { return nullptr; }

 private:
  static std::logic_error lacks(const std::string& part) {
    return std::logic_error("the system has no " + part);
  }
};

}  // namespace slipline
