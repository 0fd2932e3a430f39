#include "physics/terms/forces.hpp"

#include <algorithm>

namespace slipline {
namespace {

struct TermEntry {
  bool (*applies)(const Forces&);
  int reach;  ///< layers of ghost cells
  MakeTerm* make;
};

/// In the order in which they act. Gravity follows the source, whose new mass it pulls on too.
constexpr std::array<TermEntry, 5> term_table{{
    {[](const Forces& f) { return !f.constant_diffusion.empty(); }, 1, make_diffusion},
    {[](const Forces& f) { return static_cast<bool>(f.gas_viscosity); }, 1, make_viscous_gas},
    {[](const Forces& f) { return static_cast<bool>(f.diffusivity.formula); }, 1,
     make_scalar_diffusion},
    {[](const Forces& f) { return static_cast<bool>(f.source.formula); }, 0, make_source},
    {[](const Forces& f) { return static_cast<bool>(f.gravity); }, 0, make_gravity},
}};

}  // namespace

double Forces::diffusivity_of(int variable) const {
  const auto found =
      std::ranges::find(constant_diffusion, variable, &ConstantDiffusivity::variable);
  return found != constant_diffusion.end() ? found->value : 0;
}

bool Forces::diffuses(int variable) const {
  return diffusivity_of(variable) > 0 || std::ranges::count(diffusivity.variables, variable) > 0;
}

double Forces::greatest_constant_diffusivity() const {
  double most = 0;
  for (const ConstantDiffusivity& each : constant_diffusion) most = max(most, each.value);
  return most;
}

Terms make_terms(const Grid& grid, const System& system, const Forces& forces,
                 Reductions& reductions) {
  Terms::List terms;
  for (const TermEntry& entry : term_table) {
    if (entry.applies(forces)) terms.push_back(entry.make(grid, system, forces, reductions));
  }
  return {grid, system.size(), std::move(terms), reductions};
}

int reach_of_terms(const Forces& forces) {
  int reach = 0;
  for (const TermEntry& entry : term_table) {
    if (entry.applies(forces)) reach = std::max(reach, entry.reach);
  }
  return reach;
}

}  // namespace slipline
