#pragma once

#include <filesystem>
#include <functional>

#include "base/profile.hpp"
#include "io/analysis/time_average.hpp"
#include "io/output/grid_file.hpp"
#include "io/output/observer.hpp"
#include "numerics/time/integrator.hpp"
#include "numerics/time/step_control.hpp"

namespace slipline {

inline constexpr std::int64_t checkpoint_format_version = 1;

/// What a checkpoint says of its run besides the Frame.
struct RunIdentity {
  std::string resolved_case;
  Attributes equations;  ///< by their keys; a resumed run must have the same
  std::string integrator;
  std::string initial_digest;  ///< of the values from `initial.file`, if they are known
};

/// Collective. `average` may be null.
void write_checkpoint(const Grid& grid, const std::filesystem::path& file, const RunIdentity& run,
                      const Frame& frame, const Profile& profile, Integrator& integrator,
                      const StepControl::Memory& memory, const NamedArrays& of_solver,
                      TimeAverage::Sums* average);

/// Collective. Sets the integrator's state, the counters of `frame`, and the seconds spent so far.
/// The file must be undamaged. Throws an Error if the checkpoint is of another grid or other
/// equations.
StepControl::Memory read_checkpoint(const Grid& grid, const std::filesystem::path& file,
                                    const RunIdentity& run, Frame& frame, Profile& profile,
                                    Integrator& integrator);

/// Collective. Reads Solver::memory.
NamedArrays read_solver_memory(const Communicator& comm, const std::filesystem::path& file);

/// Collective. Reads the sums of the time average, and returns whether the file has any. The
/// averaged fields must be the same.
bool read_average(const Grid& grid, const std::filesystem::path& file, TimeAverage::Sums& average);

}  // namespace slipline
