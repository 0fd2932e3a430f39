/// The parts of a Problem, each from its tables of the Settings.
#pragma once

#include "expr/point_function.hpp"
#include "io/case/problem.hpp"
#include "io/case/settings.hpp"

namespace slipline {

/// The fields of the system that `table` gives: "initial" or "exact".
FieldFunctions read_fields(const Settings& settings, const Problem& problem,
                           const std::string& table);

/// The solution for `exact.riemann`, from the initial data of `problem`.
FieldFunctions exact_shock_tube(const Settings& settings, const Problem& problem);

/// Reads the sides, and makes the axes of the mesh periodic where the sides are.
Sides read_sides(const Settings& settings, Problem& problem);

/// One segment of a `side`, or the surface of a body.
Segment read_segment(const Settings& settings, Problem& problem, const std::string& path,
                     std::optional<SidePlace> side, Value written);

/// Into the mesh. Call it once the sides are known. Paths are relative to `folder`.
void read_bodies(const Communicator& comm, Settings& settings, const Names& names,
                 const std::filesystem::path& folder, Problem& problem);

/// The system, with its parameters, materials and scalars, and the velocity of `advection`.
void read_equations(const Settings& settings, const Value& document, Problem& problem);

/// Physics::complete. Call it once the system and the mesh are known.
void read_completion(const Settings& settings, Problem& problem);

/// The mean of 64 samples, for a checkpoint's identity.
std::string describe_by_samples(const PointFunction& function, const Mesh& mesh);
/// The `[law]` table.
std::shared_ptr<const TypedLaw> read_law(const Settings& settings);
/// Physics::complete, for a typed law.
void read_coefficients(Problem& problem);
/// The bed and its friction, if the system has one. Call it once the mesh is known.
void read_water(const Communicator& comm, Settings& settings, const std::filesystem::path& folder,
                Problem& problem);
/// The terms. Call it once the system and the mesh are known.
void read_physics(const Settings& settings, Problem& problem);
/// Decides which forces on a gas the method takes itself. Call it once the sides are known.
void settle_body_forces(const Settings& settings, Problem& problem);

void read_output(const Settings& settings, Problem& problem);
std::vector<Measure> read_measures(const Settings& settings, const Problem& problem,
                                   const Names& names);

/// Paths are relative to `folder`. A file of faces takes the place of its path in `settings`.
Mesh read_mesh(const Communicator& comm, Settings& settings, const std::filesystem::path& folder,
               Names& notices);

/// An error about the key that spaces `axis`, with the least and the greatest of its widths.
Error width_error(const Settings& settings, Axis axis, const GridAxis& cells, std::string_view why);

/// Finds the stability limit, and holds `time.cfl` against it. A default above it is lowered, and
/// so is the file's value if an override chose the scheme. Call it before any Settings::replace.
void settle_cfl(Settings& settings, bool has_bodies, Problem& problem);

/// Refuses parts of a case that are sound alone and not together, or adds a notice about them.
void check_consistency(const Settings& settings, Problem& problem);

/// Says what an opening of a gas will not do that its user may expect.
void notice_openings(const Settings& settings, Problem& problem);

/// The key that holds for a side: its own, or `boundary.all`.
inline std::string governing_key(const Settings& settings, SidePlace side) {
  return settings.has(side_key(side)) ? side_key(side) : "boundary.all";
}

inline int read_dimensions(const Settings& settings) {
  return settings.has("grid.y.range") || settings.has("grid.y.faces") ? 2 : 1;
}

/// Refuses incompressible inflow that has nowhere to leave. Inlets that balance but for the error
/// of sampling them are scaled until they do.
void balance_inflow(const Settings& settings, Problem& problem);

}  // namespace slipline
