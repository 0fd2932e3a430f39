#include "base/bounds.hpp"

#include <fmt/format.h>
#include <cmath>

#include "base/text.hpp"

namespace slipline {

bool Bounds::admit(double value) const {
  return (lowest_excluded ? value > lowest : value >= lowest) &&
         (highest_excluded ? value < highest : value <= highest);
}

std::string Bounds::describe() const {
  Names parts;
  if (std::isfinite(lowest)) {
    parts.push_back(fmt::format("{} {}", lowest_excluded ? "above" : "at least", lowest));
  }
  if (std::isfinite(highest)) {
    parts.push_back(fmt::format("{} {}", highest_excluded ? "below" : "at most", highest));
  }
  return join(parts, " and ");
}

}  // namespace slipline
