/// Rendering while the run goes on, by ParaView Catalyst scripts.
///
/// Catalyst is an Observer of the time loop. When a script wants data, a ChannelReader reads them
/// from the Frame, and a Backend runs the script. Its libraries are loaded on demand (loading.hpp),
/// so a run with no scripts needs none of them.
#pragma once

#include <filesystem>
#include <memory>

#include "io/insitu/backend.hpp"
#include "io/output/observer.hpp"

namespace slipline {

/// Collective. Throws an Error unless there is a way to reach Catalyst, and each script exists.
void check_catalyst(const Communicator& comm, const std::vector<std::filesystem::path>& scripts);

/// Shows the solution to Catalyst scripts, at every so many steps and at the end.
class Catalyst final : public Observer {
 public:
  struct Options {
    std::vector<std::filesystem::path> scripts;
    std::int64_t every_steps;
    Names fields;  ///< all that scripts see
    Names drawn;   ///< those of them that the case wants pictures of
    HistoryColumns columns;
    std::filesystem::path folder;                                ///< the scripts' working directory
    std::function<void(const ParameterValues&)> set_parameters;  ///< collective
  };

  /// Collective. Loads the back end and the scripts, which see `start`, and writes nothing. Throws
  /// an Error if one does not load.
  Catalyst(const Grid& grid, Options options, const Frame& start, Profile& profile);

  void observe(const Frame& frame) override;
  void request(Requests& requests) override { requests.stop = requests.stop || stops_; }
  void finish(const Frame& frame) override;

 private:
  using Work = std::function<insitu::Outcome()>;

  bool runs_scripts() const { return !is_gathered_ || comm_.is_root(); }
  /// Gives the back end the data of a step, unless it has them.
  void hand_over(const Frame& frame);
  /// Does `work` on the ranks that run scripts, passes on its notices, and heeds a wish to stop.
  /// If it fails, throws an Error that begins with `failed`.
  void call(std::size_t script, double seconds, const std::string& failed, const Work& work);
  /// As call, in the scripts' working directory. A script's first failure is only reported.
  void call_and_go_on(std::size_t script, const Frame& frame, const Work& work);

  /// Passes on the changes that the root's scripts have made to the parameters.
  void set_parameters();

  Communicator comm_;
  Options options_;
  insitu::ChannelReader channels_;
  SubCommunicator backend_ranks_;  ///< a duplicate, for the back end's own collectives
  std::unique_ptr<insitu::Backend> backend_;
  bool is_gathered_ = false;  ///< whether the root alone runs the scripts, on the whole grid
  bool stops_ = false;
  ParameterValues changes_;
  std::optional<std::int64_t> handed_step_;  ///< whose data the scripts have
  std::vector<bool> reported_;
};

}  // namespace slipline
