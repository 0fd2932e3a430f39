#include "physics/laws/temperature.hpp"

#include <gtest/gtest.h>

#include <slipline/detail/system_of.hpp>
#include <slipline/equations/euler.hpp>

namespace slipline {
namespace {

/// Noble and Abel's temperature, p (v - b), on an ideal gas.
class CrowdedGas : public IdealGas {
 public:
  using IdealGas::IdealGas;

  template <class Real>
  Real temperature(const Real& volume, const Real& energy) const {
    return IdealGas::temperature(volume - 0.1, energy);
  }
};

TEST(Temperature, GivesTheDensityOfAGasWithACovolume) {
  const GasRowsOf<EulerEquations<CrowdedGas>> gas{EulerEquations<CrowdedGas>()};
  std::array<double, max_variables> w{1, 0, 0, 6};
  give_temperature(gas, GasRows::mass, 1.5, w.data());
  EXPECT_NEAR(w[GasRows::mass], 1 / (1.5 / 6 + 0.1), 1e-12);
}

}  // namespace
}  // namespace slipline
