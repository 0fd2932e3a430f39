/// The way into ParaView's Python. It has two forms: the module in paraview/, which is linked to
/// ParaView's own libraries, and the Bridge through libcatalyst.
#pragma once

#include <mpi.h>

#include <string>

namespace slipline::insitu {

/// A ParaView that has started on some ranks.
class Interpreter {
 public:
  virtual ~Interpreter() = default;

  /// Runs Python code on this rank.
  virtual void run(const std::string& code) = 0;
};

/// The module's entry point, `slipline_start_paraview`. Collective, and called once in a process.
/// Gives null if ParaView does not start.
using StartParaView = Interpreter*(MPI_Comm comm);

}  // namespace slipline::insitu
