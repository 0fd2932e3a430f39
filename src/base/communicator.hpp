/// What every other folder needs, and that knows nothing of grids or flow: errors, owners of MPI
/// and PETSc objects, timers, signals, and text.
///
/// Ranks talk through a Communicator, or through a StarForest for a fixed pattern of copies. An
/// Error must be thrown on all ranks at the same point, or the others would wait for ever. So code
/// that can fail on only some of them runs inside Communicator::agree. A function that is marked
/// "collective" must be called by every rank.
#pragma once

#include <mpi.h>

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace slipline {

/// Throws if an MPI call failed.
void check_mpi(int code);

/// Whether the program has finalised MPI, after which no MPI object can be freed.
bool mpi_has_ended();

/// The ranks that share a run: a view of an MPI communicator that is owned elsewhere.
class Communicator {
 public:
  explicit Communicator(MPI_Comm comm);

  MPI_Comm get() const { return comm_; }
  int rank() const { return rank_; }
  int size() const { return size_; }
  bool is_root() const { return rank_ == 0; }

  /// Runs `work` on every rank. If any rank throws an Error, all throw the lowest rank's.
  void agree(const std::function<void()>& work) const;
  /// As agree(), for `work` with collective calls, in which ranks may wait for ever on one that
  /// failed. A failed rank aborts the job unless all ranks leave `work` within `seconds`.
  void agree_within(double seconds, const std::function<void()>& work) const;
  /// Runs `work` on the root alone. An Error from `work` is thrown on all ranks.
  void on_root(const std::function<void()>& work) const;
  /// What `produce` returns on the root, on every rank.
  std::string from_root(const std::function<std::string()>& produce) const;
  void broadcast(std::string& text, int root) const;

  /// The `text` of the lowest rank where `mine` holds, on every rank. Some rank must set `mine`.
  std::string from_first(bool mine, std::string text) const;

  /// Prints each notice on standard error, from the root.
  void notify(const std::vector<std::string>& notices) const;

  /// Combines `values` element by element over the ranks, in place.
  void reduce(std::span<double> values, MPI_Op operation) const;
  double reduce(double value, MPI_Op operation) const;

 private:
  MPI_Comm comm_;
  int rank_ = 0;
  int size_ = 1;
};

/// The ranks of a communicator that give the same colour, in the order of their keys.
class SubCommunicator : public Communicator {
 public:
  /// Collective.
  SubCommunicator(const Communicator& whole, int colour, int key = 0);

 private:
  std::shared_ptr<void> freed_with_the_last_copy_;
};

}  // namespace slipline
