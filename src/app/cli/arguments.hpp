/// The `slipline` program. Its words become Arguments here; program.cpp then starts the libraries,
/// loads the case, calls the command in app/run, and turns an Error into one message and an exit
/// status.
#pragma once

#include "app/run/converge.hpp"
#include "app/run/run_case.hpp"

namespace slipline {

struct Arguments {
  enum class Command { print, copy, run, check, converge, exact, evaluate, surface, list };

  Command command = Command::print;
  std::string text;     ///< to print: the help or the version
  std::string subject;  ///< the case, the snapshot or the topic
  std::string expression;
  std::string surface;  ///< along which to evaluate it, or none
  Names overrides;
  RunOptions run;
  ConvergenceOptions converge;
  std::optional<double> time;  ///< of the exact solution
  std::filesystem::path file;  ///< to write
  bool overwrite = false;      ///< whether `file` may be replaced
  Names petsc_options;
};

/// `words` follow the program's name. Throws an Error if they make no command.
Arguments parse_arguments(const Names& words);

}  // namespace slipline
