#include "schemes/methods.hpp"

#include "core/text.hpp"
#include "schemes/muscl.hpp"

namespace slipline {
namespace {

template <class Scheme>
std::unique_ptr<FluxScheme> make(const Grid& grid, const System& system,
                                 const SchemeOptions& options) {
  return std::make_unique<Scheme>(grid, system, options);
}

}  // namespace

const std::vector<MethodEntry>& method_table() {
  static const std::vector<MethodEntry> table{
      {"muscl", "limited linear reconstruction and a numerical flux", 2, 0.5, 1, make<Muscl>},
  };
  return table;
}

const MethodEntry& method_entry(std::string_view name) {
  const MethodEntry* entry = find_named(method_table(), name);
  if (entry == nullptr) throw std::invalid_argument("no method called " + std::string(name));
  return *entry;
}

}  // namespace slipline
