#include "core/profile.hpp"

#include <sys/resource.h>

#include <fstream>
#include <string>

namespace slipline {
namespace {

const Stopwatch since_launch;

}  // namespace

Profile::Scope::Scope(Profile& profile, Phase phase) : profile_(profile), phase_(phase) {
  if (phase == Phase::stepping) profile.stepping_ = true;
}

Profile::Scope::~Scope() {
  if (phase_ < Phase::halo || profile_.stepping_) {
    profile_.seconds_[static_cast<std::size_t>(phase_)] += watch_.seconds();
  }
  if (phase_ == Phase::stepping) profile_.stepping_ = false;
}

void Profile::carry_over(Phase phase, double seconds) {
  seconds_.at(static_cast<std::size_t>(phase)) += seconds;
  if (phase < Phase::halo) carried_over_ += seconds;
}

double seconds_since_launch() {
  return since_launch.seconds();
}

double peak_memory_bytes() {
  // Linux's ru_maxrss starts from the launching process's peak; VmHWM does not.
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    if (double kibibytes = 0; word == "VmHWM:" && status >> kibibytes) return 1024 * kibibytes;
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024.0 * static_cast<double>(usage.ru_maxrss);
}

}  // namespace slipline
