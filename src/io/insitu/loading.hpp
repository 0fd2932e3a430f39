/// Finds ParaView, or another implementation of Catalyst, and starts it.
#pragma once

#include "io/insitu/backend.hpp"

namespace slipline::insitu {

/// The libraries of a back end, which are loaded on this rank but have not started. They are never
/// unloaded, since Python cannot be.
class Libraries {
 public:
  /// What this rank's environment asks for: the name of an implementation for libcatalyst, or
  /// nothing for the module that is linked to ParaView.
  static std::string choose();
  /// Throws an Error if this installation and environment offer no back end at all.
  static void check_offered();

  /// Throws an Error if they are missing, or were built with another kind of MPI.
  explicit Libraries(std::string choice);

  /// What the user should know of this back end.
  Names notices() const;
  /// Collective.
  std::unique_ptr<Backend> start(const Setup& setup) const;

 private:
  std::string implementation_;
  void* handle_;  ///< of the module or of libcatalyst
};

}  // namespace slipline::insitu
