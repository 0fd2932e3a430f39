#pragma once

#include <slipline/fluxes/central.hpp>
#include <slipline/fluxes/upwind.hpp>
#include <tuple>

namespace slipline {

struct FluxTraits {
  bool keeps_shear = false;  ///< it resolves a contact, and so damps eddies little
  bool is_low_mach = false;  ///< it damps less in slow flow, and needs a guard at strong shocks
};

template <class Flux>
struct FluxEntry {
  Flux flux;
  const char* name;
  const char* alias;
  const char* summary;
  FluxTraits traits{};
};

/// The values of `scheme.flux`. The first is the default.
inline constexpr std::tuple flux_table{
    FluxEntry<KnpFlux>{{}, "knp", "hll", "Kurganov-Noelle-Petrova: one-sided wave speeds"},
    FluxEntry<KtFlux>{{}, "kt", "rusanov", "Kurganov-Tadmor: the fastest wave speed"},
    FluxEntry<HllcFlux>{{}, "hllc", "", "HLL with the contact restored", {true}},
    FluxEntry<RoeFlux>{{}, "roe", "", "Roe's linearisation, with an entropy fix", {true}},
    FluxEntry<GodunovFlux>{{}, "exact", "", "Godunov: the exact Riemann solution", {true}},
    FluxEntry<AllSpeedFlux>{{},
                            "all_speed",
                            "",
                            "HLLC that is accurate in slow flow and free of carbuncles",
                            {true, true}},
};

template <class Flux, class Law>
concept FluxFor = std::is_invocable_v<Flux, Law, State<Law, Batch>, State<Law, Batch>, Axis>;

template <class Visitor>
void for_each_flux(Visitor visit) {
  std::apply([&](const auto&... entry) { (visit(entry), ...); }, flux_table);
}

}  // namespace slipline
