/// Running cases from a program. A Case is read from TOML and checked. `run` then does what
/// `slipline run` does, and a Simulation is stepped, read and changed in memory. These classes are
/// a thin cover, in src/app/api, over Problem and TimeLoop.
///
/// Whatever takes a communicator, and whatever steps, reads or sets a Simulation, is collective,
/// and throws the same Error on every rank.
#pragma once

#include <mpi.h>

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <slipline/axis.hpp>
#include <slipline/error.hpp>
#include <slipline/run_options.hpp>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace slipline {

struct Problem;
class FieldAccess;
class Libraries;
class RunOutput;
class TimeLoop;

/// Starts MPI and PETSc unless the program has, and finalises only what it started. Every rank of
/// the job makes one, and it must outlive every Simulation.
class Runtime {
 public:
  explicit Runtime(std::vector<std::string> petsc_options = {});
  ~Runtime();

 private:
  std::unique_ptr<Libraries> libraries_;
};

/// A problem and how to solve it, validated. `overrides` are `KEY=VALUE`, as for `--set`.
class Case {
 public:
  /// From a file, or the name of a shipped case.
  static Case load(MPI_Comm comm, const std::string& file,
                   const std::vector<std::string>& overrides = {});
  /// From TOML text, which may be empty. Paths are relative to the current folder.
  static Case parse(MPI_Comm comm, std::string_view text,
                    const std::vector<std::string>& overrides = {});

  /// The name of the case's file, without the extension. The default output folder is out/<name>.
  const std::string& name() const;
  /// TOML with the defaults filled in, which gives this Case again.
  const std::string& resolved() const;
  /// What the user should know, though the case can run.
  const std::vector<std::string>& notices() const;

 private:
  friend class Simulation;
  friend Status run(MPI_Comm comm, const Case& setup, const RunOptions& options);
  explicit Case(Problem problem);

  std::shared_ptr<const Problem> problem_;
};

/// What `slipline run` does: the whole run, with its output folder, checkpoints and Catalyst.
Status run(MPI_Comm comm, const Case& setup, const RunOptions& options = {});

/// A Case on its way through time. The communicator must outlive it.
class Simulation {
 public:
  using Observer = std::function<void(const Simulation&)>;

  /// This rank's cells along an axis.
  struct Block {
    int first;                  ///< the global index of its first cell
    std::vector<double> faces;  ///< one more than its cells
  };

  /// One that writes no files.
  Simulation(MPI_Comm comm, const Case& setup);
  /// One that fills an output folder as `run` does, and may resume from it. It runs no Catalyst.
  Simulation(MPI_Comm comm, const Case& setup, RunOptions options);
  ~Simulation();

  /// Called on every rank after each step, and before the first.
  void attach(Observer observer);

  /// Takes one step, or a pair with `nt`. If it fails, the state stays as it was.
  void step();
  /// Steps to `time.end`, or stops at `time.max_steps`.
  Status run();
  /// Steps as `run` does, but stops exactly at `time`, which must lie between now and `time.end`.
  Status run_until(double time);
  /// `run` and `run_until` stop after a step in which this is true on any rank. It must not throw.
  void stop_when(std::function<bool()> should_stop);

  /// Brings the output folder, if there is one, up to date, with a checkpoint and the summary.
  /// `run` and `run_until` do so too.
  void flush();
  /// Writes a snapshot of the present state, with `fields`, or else with those of the output.
  void save(const std::filesystem::path& file, const std::vector<std::string>& fields = {}) const;

  /// The present values of `[parameters]`.
  const std::map<std::string, double>& parameters() const;
  /// The value holds from the next step. If it is refused, nothing changes.
  void set_parameter(const std::string& name, double value);

  bool finished() const;
  double time() const;
  std::int64_t steps() const;
  /// What the steps so far have shown that the user should know, such as an unstable `time.dt`.
  const std::vector<std::string>& notices() const;

  Block block(Axis axis) const;
  /// The faces of the whole grid along an axis.
  std::vector<double> faces(Axis axis) const;

  /// The names that `field` takes.
  std::vector<std::string> fields() const;
  /// Any field that a snapshot can hold, or any expression of a measure, on this rank's cells, with
  /// x running fastest.
  std::vector<double> field(std::string_view name) const;
  /// A field as `field` gives it, but on the whole grid and on every rank.
  std::vector<double> gather(std::string_view name) const;
  /// Sets a variable of `[initial]`, laid out as `field` gives it; the others keep their values. It
  /// is checked as initial data are, and the state is unchanged if it is refused.
  void set_field(std::string_view name, std::span<const double> values);
  /// The present value of `[measure.NAME]`, or of a total or a force in the history.
  double measure(std::string_view name) const;

  /// The arrays along a body, or along a side in `output.surfaces`, whole on every rank.
  std::map<std::string, std::vector<double>> surface(const std::string& name) const;

 private:
  Status advance(double until);

  std::unique_ptr<RunOutput> output_;  ///< null if it writes none
  std::unique_ptr<TimeLoop> loop_;
  std::unique_ptr<FieldAccess> fields_;
};

/// The whole `slipline` program, with the laws and limiters that have been registered.
int main(int argc, char** argv);

}  // namespace slipline
