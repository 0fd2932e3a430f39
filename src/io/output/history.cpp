#include "io/output/history.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <iterator>

#include "base/error.hpp"
#include "io/output/files.hpp"

namespace slipline {

HistoryColumns::HistoryColumns(const Reductions& reductions, const Names& measures)
    : reductions_(&reductions) {
  const auto add_columns = [&](bool follow_measures, std::vector<std::size_t>& indices) {
    for (std::size_t k = 0; k < reductions.columns().size(); ++k) {
      const Reductions::Column& column = reductions.columns()[k];
      if (column.follows_measures != follow_measures ||
          (follow_measures && contains(names_, column.name)))
        continue;
      names_.push_back(column.name);
      indices.push_back(k);
    }
  };
  add_columns(false, before_measures_);
  names_.insert(names_.end(), measures.begin(), measures.end());
  add_columns(true, after_measures_);
}

std::vector<double> HistoryColumns::values(const Frame& frame) const {
  const std::vector<double> measures = frame.measures();
  std::vector<double> values;
  values.reserve(names_.size());
  const auto add = [&](std::size_t k) {
    values.push_back(frame.report[reductions_->columns()[k].slot]);
  };
  std::ranges::for_each(before_measures_, add);
  values.insert(values.end(), measures.begin(), measures.end());
  std::ranges::for_each(after_measures_, add);
  return values;
}

History::History(const Communicator& comm, std::filesystem::path file, HistoryColumns columns,
                 std::int64_t every_steps, const Frame* resumed)
    : comm_(comm), file_(std::move(file)), columns_(std::move(columns)), every_steps_(every_steps) {
  pending_ = "step,time,dt," + join(columns_.names(), ",") + "\n";
  for (std::size_t k = 0; k < columns_.names().size(); ++k) places_.push_back(k);
  if (resumed == nullptr) return;
  if (resumed->passes_multiple_of(every_steps)) latest_step_ = resumed->step;
  comm.on_root([&] { keep_rows_until(*resumed); });
}

History::~History() {
  if (comm_.is_root() && latest_step_ >= 0 && !pending_.empty()) flush();
}

/// A killed run leaves rows past its checkpoint, the last perhaps unfinished, and a stopped run
/// leaves a last row that an unbroken run would not have. A measure may have come or gone since:
/// the file keeps every column, with empty entries where nothing was measured.
void History::keep_rows_until(const Frame& frame) {
  const Names& columns = columns_.names();
  std::ifstream stream(file_, std::ios::binary);
  std::string header;
  if (!std::getline(stream, header) || stream.eof()) stream.close();
  if (!stream.is_open() && !std::filesystem::exists(file_)) return;

  Names in_file = split(trim(header), ',');
  in_file.erase(in_file.begin(),
                in_file.begin() + std::min<std::ptrdiff_t>(3, std::ssize(in_file)));
  std::string gaps;
  for (const std::string& column : columns) {
    if (contains(in_file, column)) continue;
    in_file.push_back(column);
    gaps += ',';
  }
  if (stream.is_open()) {
    places_.clear();
    for (const std::string& column : in_file)
      places_.push_back(
          static_cast<std::size_t>(std::ranges::find(columns, column) - columns.begin()));
    pending_.clear();
    written_ = header.size() + 1;
  }

  std::string widened = "step,time,dt," + join(in_file, ",") + "\n";
  for (std::string row; std::getline(stream, row) && !stream.eof();) {
    const std::int64_t step = std::strtoll(row.c_str(), nullptr, 10);
    if (step >= frame.step && step != latest_step_) break;
    written_ += row.size() + 1;
    if (!gaps.empty()) widened += row + gaps + "\n";
  }
  if (written_ > 0 && !gaps.empty()) {
    write_whole(file_, widened);
    written_ = widened.size();
  }
  std::error_code error;
  std::filesystem::resize_file(file_, written_, error);
  if (error) throw io_failure("cannot write {}: {}", file_.string(), error.message());
}

void History::observe(const Frame& frame) {
  if (frame.passes_multiple_of(every_steps_)) add_row(frame);
  if (comm_.is_root() && (frame.snapshot || since_flush_.seconds() > 1)) flush();
}

void History::finish(const Frame& frame) {
  if (latest_step_ != frame.step) {
    sync();  // the measures may fail
    add_row(frame);
  }
  sync();
}

void History::add_row(const Frame& frame) {
  latest_step_ = frame.step;
  const std::vector<double> values = columns_.values(frame);
  if (!comm_.is_root()) return;
  const auto out = std::back_inserter(pending_);
  fmt::format_to(out, "{},{},{}", frame.step, frame.time, frame.dt);
  for (const std::size_t k : places_) {
    pending_ += ',';
    if (k < values.size()) fmt::format_to(out, "{}", values[k]);
  }
  pending_ += '\n';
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
