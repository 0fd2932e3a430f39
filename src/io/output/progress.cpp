#include "io/output/progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "base/text.hpp"

namespace slipline {
namespace {

std::string parent_of(const std::string& process) {
  std::ifstream status(fmt::format("/proc/{}/status", process));
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with("PPid:")) return std::string(trim(line.substr(5)));
  }
  return {};
}

/// A launcher gives each rank a pseudo-terminal or a pipe, wherever it writes itself, so its own
/// output decides. MPICH's starts the ranks through a proxy.
bool writes_to_terminal() {
  const bool under_mpich = std::getenv("MPI_LOCALRANKID") != nullptr;
  if (!under_mpich && isatty(STDOUT_FILENO) == 0) return false;
  if (!under_mpich && std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr) return true;
  const std::string launcher = under_mpich ? parent_of(parent_of("self")) : parent_of("self");
  std::error_code ignored;
  const std::string target =
      std::filesystem::read_symlink(fmt::format("/proc/{}/fd/1", launcher), ignored).string();
  return target.starts_with("/dev/pts/") || target.starts_with("/dev/tty");
}

std::string clock_time(double seconds) {
  if (!(seconds < 1e9)) return "?";
  const auto whole = std::llround(seconds);
  return fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

}  // namespace

Progress::Progress(double end, std::int64_t cells)
    : end_(end), cells_(static_cast<double>(cells)), terminal_(writes_to_terminal()) {}

void Progress::observe(const Frame& frame) {
  const double now = watch_.seconds();
  if (!first_) first_ = printed_ = {frame.step, frame.time, now};
  // In a log the gaps widen from 2 seconds to 10 minutes.
  const double gap = terminal_ ? 0.2 : clamp(0.5 * printed_.seconds, 2.0, 600.0);
  if (now - printed_.seconds >= gap) print(frame, printed_);
}

void Progress::finish(const Frame& frame) {
  if (!first_) return;
  print(frame, *first_);
  if (terminal_) std::fputc('\n', stdout);
  std::fflush(stdout);
}

void Progress::print(const Frame& frame, const Mark& since) {
  const Mark now{frame.step, frame.time, watch_.seconds()};
  const double rate =
      cells_ * static_cast<double>(now.step - since.step) / (now.seconds - since.seconds);
  const double pace = (now.seconds - first_->seconds) / (now.time - first_->time);
  const std::string line =
      fmt::format("t = {:<10.5g} {:3.0f}%  step {:<7} {:6.1f} M cell-steps/s  {} left", now.time,
                  end_ > 0 ? 100 * now.time / end_ : 100.0, now.step, rate / 1e6,
                  clock_time(now.time < end_ ? pace * (end_ - now.time) : 0));
  std::fputs((terminal_ ? "\r" + line + "\x1b[K" : line + "\n").c_str(), stdout);
  std::fflush(stdout);
  printed_ = now;
}

}  // namespace slipline
