#include "app/run/resume.hpp"

#include "app/run/initial_data.hpp"
#include "app/run/initial_file.hpp"
#include "base/error.hpp"
#include "io/case/comparison.hpp"
#include "io/output/checksum.hpp"
#include "io/output/files.hpp"
#include "mesh/cut_mesh.hpp"
#include "physics/typed/typed_law.hpp"

namespace slipline {
namespace {

/// The case of a checkpoint, and the one that is to continue it.
struct TwoCases {
  std::string earlier_text;
  CaseText earlier;
  CaseText now;

  /// None if it has a spelling that is now refused, or names a file that is gone.
  std::optional<Problem> earlier_problem(const Communicator& comm) const {
    try {
      return parse_case(comm, earlier_text);
    } catch (const Error&) {
      return std::nullopt;
    }
  }

  std::string differ_in(const std::string& path) const {
    return fmt::format("{} is {} there, and {} in the case", path, earlier.show(path),
                       now.show(path));
  }
};

/// Calls `visit(i, j, k, there, here)` for the k-th initial field of each of this rank's cells.
template <class Visit>
void each_initial_value(const Grid& grid, const Problem& earlier, const Problem& now, Visit visit) {
  const CellFunction theirs = sample_fields(earlier, earlier.initial, 0);
  const CellFunction ours = sample_fields(now, now.initial, 0);
  grid.comm().agree([&] {
    std::array<double, max_variables> there{};
    std::array<double, max_variables> here{};
    for (int j = grid.block().y.begin; j < grid.block().y.end; ++j) {
      for (int i = grid.block().x.begin; i < grid.block().x.end; ++i) {
        theirs(i, j, there.data());
        ours(i, j, here.data());
        for (std::size_t k = 0; k < now.initial.names.size(); ++k)
          visit(i, j, k, there.at(k), here.at(k));
      }
    }
  });
}

/// Expressions may be written in another way, as long as they give the same values. Returns whether
/// they could be compared.
bool check_initial_values(const Grid& grid, const Problem& problem, const TwoCases& cases,
                          const Names& changed) {
  const std::optional<Problem> earlier = cases.earlier_problem(grid.comm());
  if (!earlier) return false;
  const Names& names = problem.initial.names;
  if (earlier->initial.names != names) throw bad_input("{}", cases.differ_in(changed.front()));
  std::vector<double> sizes(names.size());
  each_initial_value(grid, *earlier, problem,
                     [&](int /*i*/, int /*j*/, std::size_t k, double there, double /*here*/) {
                       sizes[k] = max(sizes[k], abs(there));
                     });
  grid.comm().reduce(sizes, MPI_MAX);
  each_initial_value(
      grid, *earlier, problem, [&](int i, int j, std::size_t k, double there, double here) {
        // A field that must be positive, such as a cold gas's pressure, matters however small it
        // is.
        const auto& variables = problem.system->variables();
        const bool positive = k < variables.size() && variables[k].role == Role::positive;
        if (abs(there - here) <= 1e-12 * (positive ? there : sizes[k])) return;
        const std::string own = "initial." + names[k];
        throw bad_input("{}; so {} starts at {} there, and at {} in the case, in {}",
                        cases.differ_in(contains(changed, own) ? own : changed.front()), names[k],
                        there, here, grid.mesh().describe_cell(i, j));
      });
  return true;
}

/// The identity has only a mean of what the state holds for `path`, so compare every cell.
void check_held_data(const Grid& grid, const Problem& problem, const TwoCases& cases,
                     const std::string& path) {
  const std::optional<Problem> earlier = cases.earlier_problem(grid.comm());
  if (!earlier) return;
  grid.comm().agree([&] {
    for (int j = grid.block().y.begin; j < grid.block().y.end; ++j) {
      for (int i = grid.block().x.begin; i < grid.block().x.end; ++i) {
        if (is_solid(grid.mesh(), {i, j})) continue;
        const Point place = center_of(grid.mesh(), {i, j}) + grid.mesh().value_offset(i, j);
        std::array<double, max_variables> there{1};
        std::array<double, max_variables> here{1};
        earlier->physics.complete(path, place, there.data());
        problem.physics.complete(path, place, here.data());
        if (std::ranges::equal(there, here, [](double a, double b) {
              return abs(a - b) <= 1e-12 * max(abs(a), 1.0);
            }))
          continue;
        throw bad_input("{}; they differ in {}", cases.differ_in(path),
                        grid.mesh().describe_cell(i, j));
      }
    }
  });
}

/// The digest of the values that `problem` would take from `file`; empty if the file is gone.
std::string digest_of_file(const Grid& grid, Problem problem, const std::filesystem::path& file) {
  if (!exists_on_root(grid.comm(), file)) return {};
  problem.initial_file = file;
  Names notices;
  return digest_of(
      grid, read_initial_file(grid, problem, initial_file_fields(grid.comm(), problem, notices)));
}

/// Returns whether the two files could be compared. A resumed run needs neither.
bool check_initial_file(const Grid& grid, const Problem& problem, const TwoCases& cases,
                        std::string earlier_digest) {
  const std::string earlier_file = cases.earlier.text("initial.file");
  if (earlier_file.empty()) throw bad_input("{}", cases.differ_in("initial.file"));
  if (earlier_digest.empty()) earlier_digest = digest_of_file(grid, problem, earlier_file);
  const std::string digest = digest_of_file(grid, problem, problem.initial_file);
  if (digest.empty() || earlier_digest.empty()) return false;
  if (digest == earlier_digest) return true;
  throw bad_input("{}; their values differ (checksums {} and {})", cases.differ_in("initial.file"),
                  earlier_digest, digest);
}

/// Whether a key of `[equations]` may differ though the identities of two runs agree. A key that is
/// new since the checkpoint was written does not count.
bool may_have_changed(const Problem& problem, const TwoCases& cases, const std::string& path) {
  if (contains(problem.physics.varying, path)) return true;
  return !identity_of(problem).equations.contains(path) && cases.earlier.show(path) != "not set";
}

/// Enough to tell other shapes apart, however they are written.
std::string describe_bodies(Mesh mesh) {
  if (!mesh.cuts) return {};
  mesh.cuts = std::make_shared<CutMesh>(mesh.cuts->at_start());
  std::vector<double> lengths(mesh.cuts->bodies().size());
  std::vector<Point> moments(lengths.size(), {0, 0});
  mesh.cuts->each_wall([&](const CutCell& cut, const WallPiece& wall) {
    lengths[wall.body] += wall.length();
    moments[wall.body] =
        moments[wall.body] + wall.length() * (center_of(mesh, cut.cell) + wall.middle());
  });
  Names bodies;
  for (std::size_t k = 0; k < lengths.size(); ++k) {
    const auto place = [&](Axis axis) {
      return (moments[k][axis] / max(lengths[k], tiny) - mesh[axis].face(0)) / mesh[axis].length();
    };
    bodies.push_back(fmt::format("{} ({:.8g} long, centred at {:.8f} and {:.8f} of the grid)",
                                 mesh.cuts->bodies()[k].name, lengths[k], place(Axis::x),
                                 place(Axis::y)));
  }
  return fmt::format("{} in a fluid of volume {:.8g}", join(bodies), fluid_volume(mesh));
}

}  // namespace

RunIdentity identity_of(const Problem& problem, const std::string& initial_digest) {
  // A checkpoint from before a key existed has it as "not set", and so must a case that leaves it
  // idle.
  const auto where = [](bool is_in_use, const std::string& value) {
    return is_in_use ? value : "not set";
  };
  Attributes equations{
      {"equations.system", problem.equations.system},
      {"scalars", where(!problem.scalars.empty(), join(problem.scalars))},
      {"bodies", where(problem.mesh.cuts != nullptr, describe_bodies(problem.mesh))},
      {"equations.geometry",
       where(problem.mesh.is_curved(), CaseText(problem.resolved).text("equations.geometry"))}};
  if (const auto& law = problem.equations.law) {
    const CaseText text(problem.resolved);
    Names paths{"law.variables", "law.flux_x", "law.flux_y", "law.vectors"};
    // The state holds the coefficients of these too.
    if (law->coefficients)
      paths.insert(paths.end(), {"law.speeds_x", "law.speeds_y", "law.positive"});
    for (const std::string& path : paths) equations[path] = std::string(trim(text.meaning(path)));
  }
  for (const auto& [path, value] : problem.physics.identity)
    equations[path] = std::visit([](const auto& held) { return Attribute(held); }, value);
  return {problem.resolved, equations, problem.time.integrator, initial_digest};
}

RunIdentity identity_to_resume(const Communicator& comm, const Problem& problem,
                               const std::filesystem::path& checkpoint) {
  RunIdentity identity = identity_of(problem);
  if (!problem.mesh.cuts) return identity;
  try {
    GridFileHeader header;
    comm.agree([&] { header = read_header(checkpoint); });
    Attribute& bodies = identity.equations.at("bodies");
    if (Attribute(header.text("bodies")) != bodies &&
        Attribute(describe_bodies(parse_case(comm, header.text("case")).mesh)) == bodies)
      bodies = header.text("bodies");
  } catch (const Error&) {
    // Reading the checkpoint will say what is wrong.
  }
  return identity;
}

std::filesystem::path newest_whole_checkpoint(const Communicator& comm, const OutputFolder& folder,
                                              Names& notices) {
  Names damaged;
  for (const std::filesystem::path& file : folder.checkpoints()) {
    const std::string damage = find_damage(comm, file);
    if (damage.empty()) {
      for (const std::string& story : damaged) {
        notices.push_back(fmt::format("{}; using {}", story, file.filename().string()));
      }
      return file;
    }
    damaged.push_back(fmt::format("{} is damaged: {}", file.string(), damage));
  }
  if (damaged.empty()) return {};
  throw io_failure("no whole checkpoint to resume from: {}; --overwrite starts again",
                   join(damaged, "; "));
}

Continued check_same_problem(const Grid& grid, const Problem& problem,
                             const std::filesystem::path& checkpoint, Names& notices) {
  const auto attribute = [&](const char* name) {
    return grid.comm().from_root([&] { return read_header(checkpoint).text(name); });
  };
  const std::string text = attribute("case");
  const TwoCases cases{text, CaseText(text), CaseText(problem.resolved)};
  Continued continued{attribute("initial_digest")};
  const Names changed = cases.now.changed_keys("initial", cases.earlier);
  try {
    for (const auto& array : read_solver_memory(grid.comm(), checkpoint)) {
      if (array.first.starts_with("motion_of_") && !has_moving_bodies(problem.mesh))
        throw bad_input("its bodies have moved, and those of the case are fixed");
    }
    for (const std::string& path : cases.now.changed_keys("equations", cases.earlier)) {
      if (contains(problem.physics.held_in_state, path))
        check_held_data(grid, problem, cases, path);
    }
    const bool compared =
        !problem.initial_file.empty()
            ? check_initial_file(grid, problem, cases, continued.initial_digest)
            : changed.empty() || check_initial_values(grid, problem, cases, changed);
    if (!compared && !changed.empty()) {
      notices.push_back(fmt::format("{}: {}, and their values can no longer be compared",
                                    checkpoint.filename().string(),
                                    cases.differ_in(changed.front())));
    }
  } catch (const Error& error) {
    throw bad_input("cannot resume from {}: {}", checkpoint.string(), error.what());
  }
  for (const char* table :
       {"boundary", "bodies", "source", "scalars", "gases", "measure", "equations", "law"}) {
    for (const std::string& path : cases.now.changed_keys(table, cases.earlier)) {
      if (path.starts_with("equations") && !may_have_changed(problem, cases, path)) continue;
      continued.has_changed = continued.has_changed || !path.starts_with("measure");
      const bool itself = cases.earlier.show(path) != cases.now.show(path);
      notices.push_back(
          fmt::format("{} has changed since {}: {}", path, checkpoint.filename().string(),
                      itself ? fmt::format("it was {}, and is now {}", cases.earlier.show(path),
                                           cases.now.show(path))
                             : "it uses a definition or an initial field that has"));
    }
  }
  for (const std::string& path : cases.now.changed_keys("scheme", cases.earlier))
    continued.has_changed = continued.has_changed || cases.earlier.show(path) != "not set";
  return continued;
}

void resume_average(const Grid& grid, const Problem& problem,
                    const std::filesystem::path& checkpoint, Frame& frame,
                    TimeAverage::Sums& average) {
  const CaseText earlier(
      grid.comm().from_root([&] { return read_header(checkpoint).text("case"); }));
  const bool is_same =
      !contains(CaseText(problem.resolved).changed_keys("output", earlier), "output.average");
  if ((is_same && read_average(grid, checkpoint, average)) || average.from >= frame.time) return;
  average.from = frame.time;
  frame.notices.push_back(
      fmt::format("output.average: {} holds no such average, so it begins there, at t = {:.6g}",
                  checkpoint.filename().string(), frame.time));
}

}  // namespace slipline
