#include "output/history.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <iterator>

#include "core/error.hpp"

namespace slipline {

History::History(const Communicator& comm, std::filesystem::path file, const Solver& solver)
    : comm_(comm), file_(std::move(file)), solver_(solver), pending_("step,time,dt") {
  for (const auto& column : solver.history({})) pending_ += "," + column.first;
  pending_ += '\n';
}

void History::observe(const Frame& frame) {
  if (!comm_.is_root()) return;
  const auto out = std::back_inserter(pending_);
  fmt::format_to(out, "{},{},{}", frame.step, frame.time, frame.dt);
  for (const auto& column : solver_.history(frame.survey))
    fmt::format_to(out, ",{}", column.second);
  pending_ += '\n';
  if (frame.snapshot || since_flush_.seconds() > 1) flush();
}

void History::finish(const Frame& /*frame*/) {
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
