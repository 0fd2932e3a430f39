#pragma once

#include <pybind11/pybind11.h>

#include <exception>

#include "base/communicator.hpp"
#include "base/profile.hpp"

namespace slipline {

/// Lets Python's signal handlers run during a long call. What one raises, as Ctrl-C does, is held
/// back until all ranks have finished the step in hand.
class Interrupts {
 public:
  /// `should_stop` is asked after the handlers have run.
  explicit Interrupts(std::function<bool()> should_stop = {})
      : should_stop_(std::move(should_stop)) {}

  /// Whether to stop. Call it without the interpreter's lock. Taking that may have to wait for
  /// another thread, so it is taken only ten times a second.
  bool poll() {
    if (stops_ || since_last_.seconds() < 0.1) return stops_;
    const pybind11::gil_scoped_acquire locked;
    try {
      if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
      stops_ = should_stop_ && should_stop_();
    } catch (const pybind11::error_already_set&) {
      raised_ = std::current_exception();
      stops_ = true;
    }
    since_last_ = {};
    return stops_;
  }

  /// Collective. Raises what was held back, and KeyboardInterrupt on the other ranks.
  void raise_on(const Communicator& comm) const {
    if (comm.reduce(raised_ ? 1 : 0, MPI_MAX) == 0) return;
    if (raised_) std::rethrow_exception(raised_);
    PyErr_SetNone(PyExc_KeyboardInterrupt);
    throw pybind11::error_already_set();
  }

 private:
  std::function<bool()> should_stop_;
  Stopwatch since_last_;
  std::exception_ptr raised_;
  bool stops_ = false;
};

}  // namespace slipline
