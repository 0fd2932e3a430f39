/// From a case file to a Problem, which is all that a run needs to know.
///
/// `parse_case` reads the TOML into a tree of Values, and applies each `--set`. Settings checks
/// that tree against the declared keys (keys.hpp), and fills in the defaults. A simple key then
/// stores its value in its own field of the Problem. The readers (readers.hpp) build the parts that
/// take several keys, such as the mesh, the sides and the terms, and compile the expressions. Each
/// Value remembers where it was written, so that an error can name the line.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/communicator.hpp"
#include "base/text.hpp"
#include "expr/expression.hpp"
#include "io/analysis/measure.hpp"
#include "io/case/own_names.hpp"
#include "io/output/grid_file.hpp"
#include "io/output/observer.hpp"
#include "numerics/methods/options.hpp"
#include "numerics/sweep/sweep_options.hpp"
#include "numerics/time/time_options.hpp"
#include "physics/boundaries/condition.hpp"
#include "physics/laws/systems.hpp"
#include "physics/terms/physics.hpp"

namespace slipline {

/// Named fields as functions of position and time.
struct FieldFunctions {
  Names names;
  PointFunction values;
};

struct OutputOptions {
  std::vector<double> times;  ///< increasing, from 0 to the end
  Names fields;
  std::vector<SidePlace> surfaces;  ///< the sides that snapshots have as surfaces
  Precision precision = Precision::full;
  std::int64_t history_every = 1;
  double average_from = 0;
  Names averaged;  ///< none, for no average
  /// The fields that are expressions: the temperature of a gas, and the definitions that are named.
  std::map<std::string, CellFormula, std::less<>> defined;

  /// The formula of any field, whether or not it is `defined`.
  CellFormula formula_of(const std::string& name) const {
    return defined.contains(name) ? defined.at(name) : CellFormula::of_field(name);
  }
};

struct CheckpointOptions {
  bool enabled = true;
  std::optional<std::int64_t> every_steps;
  std::optional<double> every_seconds;
};

struct CatalystOptions {
  std::vector<std::filesystem::path> scripts;  ///< none, for no Catalyst
  std::int64_t every_steps = 1;
  Names fields;  ///< that the script `fields` draws
};

/// A problem and how to solve it, typed and validated.
struct Problem {
  std::string name;  ///< of its file, without the extension
  std::string title;
  std::string resolved;  ///< TOML with the defaults filled in, which gives this Problem again
  Names notices;         ///< what the user should know, though the case can run

  Equations equations;
  std::shared_ptr<const System> system;  ///< with the case's scalars, as is `entry`
  SystemEntry entry;
  OwnNames names;
  Definitions definitions;
  /// Those in `resolved`, unless with_parameters has made this Problem.
  ParameterValues parameters;
  Names scalars;  ///< with w first, if the flow swirls
  Mesh mesh;
  std::optional<PerAxis<int>> ranks;
  SweepOptions sweep;
  bool balance = false;
  FieldFunctions initial;
  std::filesystem::path initial_file;  ///< takes the place of `initial`, unless empty
  Sampling sampling = Sampling::center;
  FieldFunctions exact;  ///< no names if there is no exact solution
  Physics physics;
  Sides sides;
  SchemeOptions scheme;
  TimeOptions time;
  OutputOptions output;
  std::vector<Measure> measures;
  CheckpointOptions checkpoint;
  CatalystOptions catalyst;

  /// Any expression that a measure may use.
  CellFormula compile(const Expression& expression) const {
    return compile_cells(definitions, {expression}, entry.all_fields(), Derivatives::allowed);
  }
};

/// Collective, as are the others. `overrides` are `KEY=VALUE`.
Problem load_case(const Communicator& comm, const std::filesystem::path& file,
                  const Names& overrides = {});

/// `file` names the text in errors, and paths in the text are relative to it.
Problem parse_case(const Communicator& comm, std::string_view text,
                   const std::filesystem::path& file = "case.toml", const Names& overrides = {});

/// The overrides that give the same problem `cells` cells along x, and as many more along y. A
/// geometric axis keeps its shape, an axis with a core gets about that many, and a fixed step stays
/// stable.
Names refinement(const Problem& problem, int cells);

}  // namespace slipline
