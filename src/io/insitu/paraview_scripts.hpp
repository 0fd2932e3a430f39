#pragma once

#include "io/insitu/backend.hpp"
#include "io/insitu/interpreter.hpp"

namespace slipline::insitu {

/// To be called before ParaView starts: it has threads, and then the environment must not grow.
void prepare_for_replies();

/// The Backend for ParaView, however that was reached. It passes each call to the class Driver in
/// catalyst/slipline_catalyst/driver.py, which runs the scripts. Collective.
std::unique_ptr<Backend> paraview_scripts(std::unique_ptr<Interpreter> paraview,
                                          const Setup& setup);

}  // namespace slipline::insitu
