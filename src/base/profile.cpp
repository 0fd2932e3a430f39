#include "base/profile.hpp"

#include <sys/resource.h>

#include <fstream>
#include <string>

#include "base/petsc.hpp"

namespace slipline {
namespace {

const Stopwatch since_launch;

/// For -log_view: a stage for each of the phases that do not overlap, and an event for the others.
int petsc_log_id(Phase phase) {
  static std::array<int, phase_names.size()> ids;
  static bool registered = false;  // a host program may finalise PETSc and start it again
  if (!std::exchange(registered, true)) {
    PetscClassId slipline = 0;
    check_petsc(PetscClassIdRegister("Slipline", &slipline));
    for (std::size_t k = 0; k < ids.size(); ++k) {
      check_petsc(static_cast<Phase>(k) < Phase::halo
                      ? PetscLogStageRegister(phase_names[k], &ids[k])
                      : PetscLogEventRegister(phase_names[k], slipline, &ids[k]));
    }
    check_petsc(PetscRegisterFinalize([] {
      registered = false;
      return PetscErrorCode{};
    }));
  }
  return ids[static_cast<std::size_t>(phase)];
}

PetscErrorCode log_begin(Phase phase, int id) {
  if (phase < Phase::halo) return PetscLogStagePush(id);
  return PetscLogEventBegin(id, nullptr, nullptr, nullptr, nullptr);
}

PetscErrorCode log_end(Phase phase, int id) {
  if (phase < Phase::halo) return PetscLogStagePop();
  return PetscLogEventEnd(id, nullptr, nullptr, nullptr, nullptr);
}

}  // namespace

Profile::Scope::Scope(Profile& profile, Phase phase)
    : profile_(profile), phase_(phase), log_id_(petsc_log_id(phase)) {
  if (phase == Phase::stepping) profile.stepping_ = true;
  check_petsc(log_begin(phase, log_id_));
}

Profile::Scope::~Scope() {
  static_cast<void>(log_end(phase_, log_id_));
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
