#include "output/history.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <iterator>

#include "core/error.hpp"

namespace slipline {

History::History(const Communicator& comm, std::filesystem::path file, const Reductions& reductions,
                 std::optional<std::int64_t> resumed_step)
    : comm_(comm), file_(std::move(file)), reductions_(reductions), pending_("step,time,dt") {
  for (const auto& column : reductions.columns()) pending_ += "," + column.name;
  pending_ += '\n';
  if (resumed_step) comm.on_root([&] { keep_rows_until(*resumed_step); });
}

/// A killed run leaves rows past its checkpoint, the last perhaps unfinished.
void History::keep_rows_until(std::int64_t step) {
  std::ifstream stream(file_, std::ios::binary);
  if (!stream) return;
  for (std::string row; std::getline(stream, row) && !stream.eof();) {
    if (written_ > 0 && std::strtoll(row.c_str(), nullptr, 10) > step) break;
    written_ += row.size() + 1;
  }
  if (written_ > 0) pending_.clear();  // the header is there
  std::error_code error;
  std::filesystem::resize_file(file_, written_, error);
  if (error) throw io_failure("cannot write {}: {}", file_.string(), error.message());
}

void History::observe(const Frame& frame) {
  if (!comm_.is_root()) return;
  const auto out = std::back_inserter(pending_);
  fmt::format_to(out, "{},{},{}", frame.step, frame.time, frame.dt);
  for (const auto& column : reductions_.columns())
    fmt::format_to(out, ",{}", frame.report[column.slot]);
  pending_ += '\n';
  if (frame.snapshot || since_flush_.seconds() > 1) flush();
}

void History::sync() {
  comm_.on_root([&] {
    flush();
    if (!failure_.empty()) throw io_failure("cannot write {}: {}", file_.string(), failure_);
  });
}

void History::flush() {
  if (!failure_.empty()) return;
  std::ofstream stream(file_, std::ios::binary | std::ios::app);
  stream << pending_;
  stream.close();
  if (stream) {
    written_ += pending_.size();
  } else {
    failure_ = std::strerror(errno);
    std::error_code ignored;
    std::filesystem::resize_file(file_, written_, ignored);
  }
  pending_.clear();
  since_flush_ = {};
}

}  // namespace slipline
