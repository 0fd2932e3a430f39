#pragma once

#include <cstdint>
#include <slipline/axis.hpp>
#include <slipline/run_options.hpp>
#include <string>
#include <vector>

#include "base/profile.hpp"

namespace slipline {

const char* name(Status status);

/// The error of one field: integrals over the domain, not divided by its area, and the maximum.
struct FieldError {
  std::string name;
  double l1 = 0;
  double l2 = 0;
  double max = 0;
};

struct Norm {
  const char* name;
  double FieldError::*value;
};

inline constexpr std::array<Norm, 3> norms{
    {{"L1", &FieldError::l1}, {"L2", &FieldError::l2}, {"max", &FieldError::max}}};

/// What summary.json holds.
struct Summary {
  std::string title;
  std::string resolved_case;
  Status status = Status::finished;
  std::string message;  ///< why the run failed
  std::int64_t steps = 0;
  double time = 0;
  std::int64_t cells = 0;
  PerAxis<int> ranks{1, 1};
  std::int64_t repairs = 0;
  std::int64_t retakes = 0;
  double swept_fraction = 1;
  double imbalance = 1;
  std::vector<std::string> notices;
  double total_seconds = 0;
  Profile::Seconds seconds{};  ///< the most of any rank
  Profile::Seconds least_seconds{};
  double peak_memory_bytes = 0;  ///< summed over the ranks
  std::vector<FieldError> errors;

  double cell_steps_per_second() const;
  std::string to_json() const;
};

}  // namespace slipline
