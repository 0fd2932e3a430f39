/// What runs the in-situ scripts, and what it is given.
#pragma once

#include <memory>
#include <optional>

#include "io/insitu/channels.hpp"

namespace slipline::insitu {

struct StepAndTime {
  std::int64_t step;
  double time;
};

/// What a call to a script came to.
struct Outcome {
  std::string failure{};              ///< the reason, if it failed
  std::optional<std::string> stop{};  ///< the script's reason, if it asks the run to stop
  Names notices{};
  ParameterValues changes{};  ///< that the script has made to the parameters
};

/// Every call is collective over the ranks that the back end sees.
class Backend {
 public:
  virtual ~Backend() = default;

  /// False for a ParaView without MPI, in which each rank is alone.
  virtual bool sees_all_ranks() const { return true; }
  /// What scripts see from now on.
  virtual void set_channels(Channels channels) = 0;
  /// `script` is an index into Setup::scripts. Scripts are loaded in order.
  virtual Outcome load(std::size_t script, StepAndTime now) = 0;
  virtual bool wants_data(std::size_t script, StepAndTime now) = 0;
  virtual Outcome execute(std::size_t script, StepAndTime now) = 0;
  virtual Outcome finalize(std::size_t script) = 0;
};

struct Setup {
  Communicator comm;
  Names scripts;
  Names drawn;  ///< the fields that the case wants pictures of
};

}  // namespace slipline::insitu
