#include "io/output/run_record.hpp"

#include <fstream>
#include <nlohmann/json.hpp>

#include "io/output/files.hpp"

namespace slipline {
namespace {

constexpr const char* running_mark = ".running.json";

}  // namespace

RunningMark::RunningMark(const Communicator& comm, const std::filesystem::path& folder,
                         const std::string& resolved_case, PerAxis<int> ranks) {
  comm.on_root([&] {
    const nlohmann::json json{{"case", resolved_case}, {"rank_grid", {ranks.x, ranks.y}}};
    write_whole(folder / running_mark,
                json.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + "\n");
    file_ = folder / running_mark;
  });
}

RunningMark::~RunningMark() {
  std::error_code ignored;
  if (!file_.empty()) std::filesystem::remove(file_, ignored);
}

RunRecord read_run_record(const std::filesystem::path& folder) {
  RunRecord record;
  for (const char* name : {running_mark, "summary.json"}) {
    const nlohmann::json json = nlohmann::json::parse(std::ifstream(folder / name), nullptr, false);
    if (!json.is_object()) continue;
    if (json.contains("case") && json["case"].is_string())
      record.resolved_case = json["case"].get<std::string>();
    record.finished = json.contains("status") && json["status"] == "finished";
  }
  return record;
}

}  // namespace slipline
