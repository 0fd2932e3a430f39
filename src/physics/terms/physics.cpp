#include "physics/terms/physics.hpp"

#include <algorithm>

namespace slipline {

/// In the order in which they act. Gravity follows the source, whose new mass it pulls on too.
const std::vector<TermEntry>& term_table() {
  static const std::vector<TermEntry> table{
      SLIPLINE_ENTRY(TermEntry, source_term),
      SLIPLINE_ENTRY(TermEntry, gravity_term),
      SLIPLINE_ENTRY(TermEntry, mean_velocity_term),
      SLIPLINE_ENTRY(TermEntry, viscosity_term),
      SLIPLINE_ENTRY(TermEntry, constant_diffusion_term),
      SLIPLINE_ENTRY(TermEntry, varying_diffusion_term),
  };
  return table;
}

void read_terms(const TermInput& input, Physics& physics) {
  for (const TermEntry& entry : term_table()) {
    entry.read(input, physics);
    for (TermModel& term : physics.terms) {
      if (term.entry == nullptr) term.entry = &entry;
    }
  }
}

int Physics::reach() const {
  int most = 0;
  for (const TermModel& term : terms) most = std::max(most, term.reach);
  return most;
}

bool Physics::drives(int variable) const {
  return std::ranges::any_of(terms, [variable](const TermModel& term) {
    return std::ranges::count(term.driven, variable) > 0;
  });
}

bool Physics::reads(std::string_view field) const {
  return std::ranges::any_of(terms, [field](const TermModel& term) {
    return std::ranges::any_of(term.given, [field](const TermModel::Given& given) {
      return contains(given.formula.fields, field);
    });
  });
}

CellFormula Physics::read_pair(const KeyValues& values, const std::string& path,
                               PerAxis<double>& constant) {
  CellFormula pair;
  if (values.has(path)) pair = compile_cells(values.definitions(), values.expressions(path));
  if (pair.program.reads() != 0) {
    identity[path] = "one that varies";
    varying.push_back(path);
    return pair;
  }
  if (pair) constant = {values.reals(path)[0], values.reals(path)[1]};
  identity[path] = fmt::format("[{}, {}]", constant.x, constant.y);
  return pair;
}

}  // namespace slipline
