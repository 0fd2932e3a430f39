#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include <slipline/detail/limiter.hpp>

namespace slipline {

/// What a limiter leaves of the central slope.
enum class Limiting { limited, compressive, flat, unlimited };

struct LimiterOptions {
  std::string name = "van_albada";
  Slopes slopes = Slopes::enhanced;
  double theta = 1;    ///< of minmod
  double epsilon = 0;  ///< of van Albada
  double delta = 0.5;  ///< of the switch

  Limiting limiting() const;
};

struct LimiterEntry {
  std::string name;
  std::string summary;
  std::function<std::unique_ptr<RowLimiter>(const LimiterOptions&)> make;
  Limiting limiting = Limiting::limited;
};

/// The values of `scheme.limiter`. The first is the default.
const std::vector<LimiterEntry>& limiter_table();

void add_limiter_entry(LimiterEntry entry);

std::unique_ptr<RowLimiter> make_limiter(const LimiterOptions& options);

}  // namespace slipline
