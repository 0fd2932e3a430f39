#pragma once

#include <array>
#include <chrono>
#include <cstddef>

namespace slipline {

/// Wall-clock time since construction.
class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

/// The parts of a run that are timed. `halo` and `poisson` are counted within `stepping` only.
enum class Phase { setup, stepping, output, insitu, halo, poisson };

inline constexpr std::array phase_names{"setup", "stepping", "output", "insitu", "halo", "poisson"};

/// The seconds that this rank has spent in each Phase.
class Profile {
 public:
  using Seconds = std::array<double, phase_names.size()>;

  /// A timer that charges its own lifetime to a phase.
  class Scope {
   public:
    Scope(Profile& profile, Phase phase);
    ~Scope();
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;

   private:
    Profile& profile_;
    Phase phase_;
    int log_id_;
    Stopwatch watch_;
  };

  /// Adds what the same run took before it was resumed.
  void carry_over(Phase phase, double seconds);
  /// The seconds carried over, summed over the phases that do not overlap.
  double carried_over() const { return carried_over_; }

  const Seconds& seconds() const { return seconds_; }

 private:
  Seconds seconds_{};
  double carried_over_ = 0;
  bool stepping_ = false;
};

/// The wall-clock time since this process loaded the library.
double seconds_since_launch();

/// The most memory that this process has held, in bytes.
double peak_memory_bytes();

}  // namespace slipline
