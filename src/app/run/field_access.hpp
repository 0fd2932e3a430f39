#pragma once

#include "app/run/time_loop.hpp"

namespace slipline {

/// Reads and sets the fields of a TimeLoop by name, for a program. Every call is collective, and
/// values are on this rank's cells of the even division, row by row.
class FieldAccess {
 public:
  explicit FieldAccess(TimeLoop& loop) : loop_(loop) {}

  Names readable() const;
  Names settable() const;

  std::vector<double> get(std::string_view name) const;
  /// A field as `get` gives it, but on the whole mesh and on every rank.
  std::vector<double> gather(std::string_view name) const;
  /// Throws an Error, and changes nothing, unless every cell is then physical.
  void set(std::string_view name, std::span<const double> given);

 private:
  void check(std::string_view name, std::span<const double> values) const;
  bool is_projected(std::string_view name) const;
  bool holds_velocity() const { return !velocity_.empty() && velocity_step_ == loop_.frame().step; }

  TimeLoop& loop_;
  /// The projection mixes u and v, so setting one would change the other before that is set too.
  /// Until the next step they are therefore kept here, and read, as they were given.
  std::vector<NewValues> velocity_;
  std::int64_t velocity_step_ = 0;
};

}  // namespace slipline
