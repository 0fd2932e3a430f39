#include "run/resume.hpp"

#include "core/error.hpp"
#include "output/seal.hpp"

namespace slipline {

RunIdentity identity_of(const Problem& problem) {
  const Equations& equations = problem.equations;
  const auto pair = [](PerAxis<double> values) {
    return fmt::format("[{}, {}]", values.x, values.y);
  };
  return {problem.resolved,
          {{"equations.system", equations.system},
           {"equations.gamma", equations.gamma},
           {"equations.velocity", pair(equations.velocity)},
           {"equations.gravity", pair(equations.gravity)},
           {"equations.viscosity", equations.viscosity}},
          problem.time.integrator};
}

std::filesystem::path newest_whole_checkpoint(const Communicator& comm, const OutputFolder& folder,
                                              Names& notices) {
  Names damaged;
  for (const std::filesystem::path& file : folder.checkpoints()) {
    const std::string damage = find_damage(comm, file);
    if (damage.empty()) {
      for (const std::string& story : damaged) {
        notices.push_back(fmt::format("{}; using {}", story, file.filename().string()));
      }
      return file;
    }
    damaged.push_back(fmt::format("{} is damaged: {}", file.string(), damage));
  }
  if (damaged.empty()) return {};
  throw io_failure("no whole checkpoint to resume from: {}; --overwrite starts again",
                   join(damaged, "; "));
}

}  // namespace slipline
