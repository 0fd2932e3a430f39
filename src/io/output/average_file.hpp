#pragma once

#include <filesystem>

#include "io/output/observer.hpp"

namespace slipline {

inline constexpr const char* average_name = "average.h5";

/// Whether a run wrote this file. A file of the same name may be the user's own.
bool is_average_file(const std::filesystem::path& file);

/// Rewrites average.h5 at each output time, and however the run ends.
class AverageFile final : public Observer {
 public:
  explicit AverageFile(std::function<void()> write) : write_(std::move(write)) {}

  void observe(const Frame& frame) override {
    if (frame.snapshot && !frame.is_last) write_();
  }
  void finish(const Frame& /*frame*/) override { write_(); }

 private:
  std::function<void()> write_;
};

}  // namespace slipline
