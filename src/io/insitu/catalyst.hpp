/// Rendering while the run goes on, by ParaView Catalyst scripts.
///
/// Catalyst is an Observer of the time loop. When a script wants data, Catalyst reads the fields of
/// the Frame, adds a layer of ghost cells, and hands the arrays to a Backend (backend.hpp), which
/// runs the script. The two back ends, in paraview/ and libcatalyst/, are modules that are loaded
/// on demand, so a run with no scripts needs neither library.
#pragma once

#include <filesystem>
#include <memory>

#include "base/text.hpp"
#include "io/insitu/backend.hpp"
#include "io/output/observer.hpp"
#include "mesh/halo.hpp"

namespace slipline {

/// Collective. Throws an Error unless this installation has Catalyst, and each script exists.
void check_catalyst(const Communicator& comm, const std::vector<std::filesystem::path>& scripts);

/// Shows the solution to Catalyst scripts, at every so many steps and at the end.
class Catalyst final : public Observer {
 public:
  struct Options {
    std::vector<std::filesystem::path> scripts;
    std::int64_t every_steps;
    Names fields;
    Names measures;
    std::filesystem::path folder;  ///< the scripts' working directory
  };

  /// Collective. Loads the module and the scripts, which see `start`, and writes nothing. Throws an
  /// Error if the module or a script does not load.
  Catalyst(const Grid& grid, Options options, const Frame& start, Profile& profile);

  void observe(const Frame& frame) override;
  void finish(const Frame& frame) override;

 private:
  void hand_over_fields(const Frame& frame);
  /// Runs a call to a script in its working directory, and reports the script's first failure.
  void call(std::size_t script, const Frame& frame, const std::function<std::string()>& work);

  const Grid& grid_;
  Options options_;
  insitu::Piece piece_;
  Halo halo_;
  SubCommunicator backend_ranks_;  ///< a duplicate, for the back end's own collectives
  std::unique_ptr<insitu::Backend> backend_;
  std::vector<bool> reported_;
};

}  // namespace slipline
