#include "terms/forces.hpp"

namespace slipline {
namespace {

struct TermEntry {
  bool (*applies)(const Forces&);
  int reach;  ///< layers of ghost cells
  MakeTerm* make;
};

/// In the order in which they act. Gravity follows the source, whose new mass it pulls on too.
constexpr std::array<TermEntry, 5> term_table{{
    {[](const Forces& f) { return f.viscosity > 0; }, 1, make_diffusion},
    {[](const Forces& f) { return static_cast<bool>(f.gas_viscosity); }, 1, make_viscous_gas},
    {[](const Forces& f) { return static_cast<bool>(f.diffusivity.formula); }, 1,
     make_scalar_diffusion},
    {[](const Forces& f) { return static_cast<bool>(f.source.formula); }, 0, make_source},
    {[](const Forces& f) { return static_cast<bool>(f.gravity); }, 0, make_gravity},
}};

}  // namespace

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
