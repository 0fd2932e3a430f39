// Whether a run that finds no checkpoint to resume from may start afresh in its folder.
#include <fstream>

#include "app/run/resume.hpp"
#include "base/error.hpp"
#include "io/case/comparison.hpp"
#include "io/output/run_record.hpp"

namespace slipline {
namespace {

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
