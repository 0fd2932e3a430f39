/// libcatalyst (Catalyst 2), which passes calls on to an implementation such as ParaView.
///
/// It exists to give a C interface that never changes. So it is opened at run time, and every build
/// of Slipline can use the copy that comes with ParaView's binaries. Its arguments are trees of
/// Conduit, which is either built into it or a library of its own.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>

#include "base/communicator.hpp"

namespace slipline::insitu {

/// A node of a Conduit tree. The tree lives as long as any Node of it.
class Node {
 public:
  /// The root of a new tree. `library` is libcatalyst's handle.
  explicit Node(void* library);

  /// The node at a path, which is made if need be.
  Node operator[](const std::string& path) const;
  /// A new last item of a list.
  Node append() const;

  void set(const std::string& text) const;
  void set(std::int64_t value) const;
  void set(double value) const;
  /// Points at every `stride`th value from `first` on, and copies none.
  void point_at(std::span<const double> values, int first = 0, int stride = 1) const;
  void point_at(std::span<const std::int64_t> values) const;
  void point_at(std::span<const std::uint8_t> values) const;

  void* get() const { return node_.get(); }

 private:
  void* library_;
  std::shared_ptr<void> node_;
};

/// libcatalyst from catalyst_initialize to catalyst_finalize.
class Libcatalyst {
 public:
  /// Collective. Throws an Error if the implementation does not start. `scripts` are paths.
  Libcatalyst(void* library, const std::string& implementation, const Communicator& comm,
              const std::vector<std::string>& scripts);
  ~Libcatalyst();
  Libcatalyst(const Libcatalyst&) = delete;
  Libcatalyst& operator=(const Libcatalyst&) = delete;

  Node new_tree() const { return Node(library_); }
  /// Returns the reason for failing, or nothing.
  std::string execute(const Node& call) const;

 private:
  void* library_;
};

}  // namespace slipline::insitu
