#pragma once

#include <string>

#include "rows/limiters.hpp"

namespace slipline {

/// The variables whose slopes are limited.
enum class Variables { primitive, conserved, characteristic };

enum class Projection { compact, wide };

/// The `[scheme]` table of a case.
struct SchemeOptions {
  std::string method = "muscl";
  LimiterOptions limiter;
  Variables variables = Variables::primitive;
  std::string flux = "knp";
  Projection projection = Projection::compact;
};

}  // namespace slipline
