#include "rows/limiters.hpp"

#include <slipline/limiters/linear.hpp>
#include <slipline/limiters/minmod.hpp>
#include <slipline/limiters/van_albada.hpp>
#include <stdexcept>

#include "core/text.hpp"
#include "rows/limiter_of.hpp"

namespace slipline {
namespace {

template <class Limiter>
std::unique_ptr<RowLimiter> plain(const LimiterOptions& options) {
  return make_row_limiter(Limiter{}, options.slopes);
}

std::unique_ptr<RowLimiter> minmod_family(const LimiterOptions& options) {
  return make_row_limiter(Minmod{options.theta}, options.slopes);
}

}  // namespace

const std::vector<LimiterEntry>& limiter_table() {
  static const std::vector<LimiterEntry> table{
      {"van_albada", "smooth; keeps a slope at extrema (Lu and Tadmor)", plain<VanAlbada>},
      {"van_albada_clipped", "smooth; zero at extrema (Zeng)", plain<VanAlbadaClipped>},
      {"minmod", "the most diffusive at theta = 1; MC at theta = 2", minmod_family},
      {"none", "zero slope: first order", plain<ZeroSlope>},
      {"unlimited", "the central slope: oscillates at jumps", plain<CentralSlope>},
  };
  return table;
}

std::unique_ptr<RowLimiter> make_limiter(const LimiterOptions& options) {
  const LimiterEntry* entry = find_named(limiter_table(), options.name);
  if (entry == nullptr) throw std::invalid_argument("no limiter called " + options.name);
  return entry->make(options);
}

}  // namespace slipline
