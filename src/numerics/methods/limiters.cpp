#include "numerics/methods/limiters.hpp"

#include <slipline/limiters/linear.hpp>
#include <slipline/limiters/minmod.hpp>
#include <slipline/limiters/superbee.hpp>
#include <slipline/limiters/switch.hpp>
#include <slipline/limiters/van_albada.hpp>
#include <slipline/limiters/van_leer.hpp>

#include <slipline/detail/limiter_of.hpp>
#include "base/text.hpp"

namespace slipline {
namespace {

template <class Limiter>
std::unique_ptr<RowLimiter> plain(const LimiterOptions& options) {
  return make_row_limiter(Limiter{}, options.slopes);
}

/// `limiter(options)` builds the pointwise limiter.
template <class MakeLimiter>
auto from(MakeLimiter limiter) {
  return [limiter](const LimiterOptions& o) { return make_row_limiter(limiter(o), o.slopes); };
}

template <class Limiter>
std::unique_ptr<RowLimiter> with_bias(const LimiterOptions& options) {
  if (options.epsilon == 0) return plain<Limiter>(options);
  return make_row_limiter(Biased<Limiter>{options.epsilon}, options.slopes);
}

std::vector<LimiterEntry>& limiters() {
  static std::vector<LimiterEntry> table{
      {"van_albada", "van Albada's smooth limiter; it keeps a slope at extrema (Lu and Tadmor)",
       with_bias<VanAlbada>},
      {"van_albada_clipped", "van Albada's, with zero slope at extrema (Zeng)",
       with_bias<VanAlbadaClipped>},
      {"minmod", "the most diffusive at theta = 1; the same as mc at theta = 2",
       from([](auto& o) { return Minmod{o.theta}; })},
      {"mc", "monotonised central", from([](auto& /*o*/) { return Minmod{2}; })},
      {"superbee", "the most compressive: it keeps jumps sharpest", plain<Superbee>,
       Limiting::compressive},
      {"van_leer", "the harmonic mean; Zeng's smooth form on non-uniform grids", plain<VanLeer>},
      {"berger1", "van Leer's, in Berger's first form on non-uniform grids", plain<Berger<1>>},
      {"berger2", "van Leer's, in Berger's second form on non-uniform grids", plain<Berger<2>>},
      {"switch", "the mc slope where the data are smooth, else clipped van Albada",
       from([](auto& o) { return Switch{o.delta}; })},
      {"none", "zero slope: first order", plain<ZeroSlope>, Limiting::flat},
      {"unlimited", "the central slope: oscillates at jumps", plain<CentralSlope>,
       Limiting::unlimited},
  };
  return table;
}

}  // namespace

const std::vector<LimiterEntry>& limiter_table() {
  return limiters();
}

Limiting LimiterOptions::limiting() const {
  return entry_named(limiter_table(), name).limiting;
}

void add_limiter_entry(LimiterEntry entry) {
  limiters().push_back(std::move(entry));
}

std::unique_ptr<RowLimiter> make_limiter(const LimiterOptions& options) {
  return entry_named(limiter_table(), options.name).make(options);
}

}  // namespace slipline
