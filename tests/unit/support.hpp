/// Suites with Parallel in their name also run on 2, 3, 4 and 6 ranks.
#pragma once

#include <gtest/gtest.h>

#include <string>

#include "app/run/time_loop.hpp"
#include "base/error.hpp"

namespace slipline::test {

inline Communicator world() {
  return Communicator(MPI_COMM_WORLD);
}

inline Communicator self() {
  return Communicator(MPI_COMM_SELF);
}

inline Problem make_case(std::string_view text, const Names& overrides = {}) {
  return parse_case(self(), text, "case.toml", overrides);
}

inline Names operator+(Names a, const Names& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

/// Overrides that make an axis Zeng's random one.
inline Names rough(const std::string& axis, double perturbation = 0.3) {
  const std::string table = "grid." + axis;
  return {table + ".spacing=random", fmt::format("{}.perturbation={}", table, perturbation),
          table + (axis == "x" ? ".seed=1" : ".seed=2")};
}

/// The message of the bad-input Error that `work` throws.
template <class Work>
std::string refusal(Work work) {
  try {
    work();
  } catch (const Error& error) {
    EXPECT_EQ(error.status(), ExitStatus::bad_input);
    return error.what();
  }
  return "(accepted)";
}

inline testing::AssertionResult mentions(const std::string& text, const Names& parts) {
  for (const std::string& part : parts) {
    if (text.find(part) == std::string::npos) {
      return testing::AssertionFailure() << "no '" << part << "' in: " << text;
    }
  }
  return testing::AssertionSuccess();
}

}  // namespace slipline::test
