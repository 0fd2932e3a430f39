#include "run/resume.hpp"

#include <fstream>

#include "case/comparison.hpp"
#include "core/error.hpp"
#include "output/run_record.hpp"
#include "output/seal.hpp"
#include "run/initial_file.hpp"
#include "run/solvers.hpp"

namespace slipline {
namespace {

/// The case of a checkpoint, and the one that is to continue it.
struct TwoCases {
  std::string earlier_text;
  CaseText earlier;
  CaseText now;

  std::string differ_in(const std::string& path) const {
    return fmt::format("{} is {} there, and {} in the case", path, earlier.show(path),
                       now.show(path));
  }
};

/// Expressions may be written in another way, as long as they give the same values.
void check_initial_values(const Grid& grid, const Problem& problem, const TwoCases& cases) {
  const Names changed = cases.now.changed_keys("initial", cases.earlier);
  if (changed.empty()) return;
  std::optional<Problem> earlier;
  try {
    earlier = parse_case(grid.comm(), cases.earlier_text);
  } catch (const Error&) {
    // It has a spelling that is now refused, so only its text can be compared.
  }
  const Names& names = problem.initial.names;
  if (!earlier || earlier->initial.names != names)
    throw bad_input("{}", cases.differ_in(changed.front()));
  const CellFunction theirs = sample_fields(*earlier, earlier->initial, 0);
  const CellFunction ours = sample_fields(problem, problem.initial, 0);
  grid.comm().agree([&] {
    std::array<double, max_variables> was{};
    std::array<double, max_variables> is{};
    for (int j = grid.block().y.begin; j < grid.block().y.end; ++j) {
      for (int i = grid.block().x.begin; i < grid.block().x.end; ++i) {
        theirs(i, j, was.data());
        ours(i, j, is.data());
        for (std::size_t k = 0; k < names.size(); ++k) {
          if (abs(was.at(k) - is.at(k)) <= 1e-12 * abs(was.at(k))) continue;
          const std::string own = "initial." + names[k];
          throw bad_input("{}; so {} starts at {} there, and at {} in the case, in {}",
                          cases.differ_in(contains(changed, own) ? own : changed.front()), names[k],
                          was.at(k), is.at(k), grid.mesh().describe_cell(i, j));
        }
      }
    }
  });
}

/// The file may have moved, or be gone by now. Then only its name is left to compare.
void check_initial_file(const Grid& grid, const Problem& problem, const TwoCases& cases,
                        const std::string& earlier_digest) {
  std::string digest;
  try {
    Names ignored;
    if (!earlier_digest.empty()) {
      digest = digest_of(
          grid,
          read_initial_file(grid, problem, initial_file_fields(grid.comm(), problem, ignored)));
    }
  } catch (const Error&) {
    // A resumed run does not need it.
  }
  const auto file_name = [](const CaseText& text) {
    return split(text.show("initial.file"), '/').back();
  };
  if (digest.empty() ? file_name(cases.earlier) == file_name(cases.now) : digest == earlier_digest)
    return;
  throw bad_input("{}{}", cases.differ_in("initial.file"),
                  digest.empty() ? ""
                                 : fmt::format("; their values differ (checksums {} and {})",
                                               earlier_digest, digest));
}

/// Whether a history has no row past step 0.
bool has_no_steps(const std::filesystem::path& history) {
  std::ifstream stream(history);
  std::string row;
  std::getline(stream, row);
  if (!row.empty() && !row.starts_with("step,time,dt,")) return false;
  return !(std::getline(stream, row) && std::getline(stream, row));
}

/// On the root: what stands against starting `problem` afresh in the folder, or nothing.
std::string obstacle_to_restart(const OutputFolder& folder, const Problem& problem,
                                bool& finished) {
  const CaseText now(problem.resolved);
  const RunRecord record = read_run_record(folder.path());
  if (record.resolved_case && !now.is_same_run(CaseText(*record.resolved_case)))
    return "a run of another case";
  bool is_known = record.resolved_case.has_value();
  bool reached_the_end = false;
  const std::vector<std::filesystem::path> files = folder.output();
  for (const std::filesystem::path& file : files) {
    if (!file.filename().string().starts_with("snapshot_")) continue;
    try {
      const GridFileHeader header = read_header(file);
      const std::string text = header.text("case");
      if (text != problem.resolved && !now.is_same_run(CaseText(text)))
        return "a run of another case";
      reached_the_end =
          reached_the_end || header.attributes.at("time") == Attribute(problem.time.end);
      is_known = true;
    } catch (const std::exception&) {
      return fmt::format("{}, which cannot be read as a snapshot", file.filename().string());
    }
  }
  finished = is_known && record.finished;
  if (reached_the_end && !finished) return "a run that reached its end";
  const std::filesystem::path history = folder.path() / "history.csv";
  if (is_known || files.empty() || (files == std::vector{history} && has_no_steps(history)))
    return {};
  return "output of an unknown case";
}

}  // namespace

RunIdentity identity_of(const Problem& problem, const std::string& initial_digest) {
  const Equations& equations = problem.equations;
  const auto pair = [](PerAxis<double> values) {
    return fmt::format("[{}, {}]", values.x, values.y);
  };
  return {problem.resolved,
          {{"equations.system", equations.system},
           {"equations.gamma", equations.gamma},
           {"equations.velocity", pair(equations.velocity)},
           {"equations.gravity", pair(equations.gravity)},
           {"equations.viscosity", equations.viscosity}},
          problem.time.integrator,
          initial_digest};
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

std::string check_same_problem(const Grid& grid, const Problem& problem,
                               const std::filesystem::path& checkpoint, Names& notices) {
  const auto attribute = [&](const char* name) {
    return grid.comm().from_root([&] { return read_header(checkpoint).text(name); });
  };
  const std::string text = attribute("case");
  const TwoCases cases{text, CaseText(text), CaseText(problem.resolved)};
  std::string digest = attribute("initial_digest");
  try {
    if (!problem.initial_file.empty()) {
      check_initial_file(grid, problem, cases, digest);
    } else {
      check_initial_values(grid, problem, cases);
    }
  } catch (const Error& error) {
    throw bad_input("cannot resume from {}: {}", checkpoint.string(), error.what());
  }
  for (const char* table : {"boundary", "source"}) {
    for (const std::string& path : cases.now.changed_keys(table, cases.earlier)) {
      const bool itself = cases.earlier.show(path) != cases.now.show(path);
      notices.push_back(
          fmt::format("{} has changed since {}: {}", path, checkpoint.filename().string(),
                      itself ? fmt::format("it was {}, and is now {}", cases.earlier.show(path),
                                           cases.now.show(path))
                             : "it uses a definition or an initial field that has"));
    }
  }
  return digest;
}

bool has_finished(const Communicator& comm, const OutputFolder& folder, const Problem& problem) {
  return comm.from_root([&] {
    bool finished = false;
    const std::string obstacle = obstacle_to_restart(folder, problem, finished);
    if (obstacle.empty()) return finished ? "yes" : "no";
    throw bad_input(
        "the output folder {} has no checkpoint to resume from, and holds {}; give --overwrite to "
        "replace that, or another folder with -o",
        folder.path().string(), obstacle);
  }) == "yes";
}

}  // namespace slipline
