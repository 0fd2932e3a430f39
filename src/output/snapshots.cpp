#include "output/snapshots.hpp"

#include "core/version.hpp"
#include "output/files.hpp"
#include "output/folder.hpp"
#include "output/grid_file.hpp"
#include "output/xdmf.hpp"

namespace slipline {

void write_snapshot(const Grid& grid, const std::filesystem::path& file, const Frame& frame,
                    const Names& fields, const std::string& resolved_case) {
  Names datasets;
  for (const std::string& field : fields) datasets.push_back("fields/" + field);
  write_grid_file(grid, file,
                  {{"time", frame.time},
                   {"step", frame.step},
                   {"format_version", snapshot_format_version},
                   {"version", version()},
                   {"case", resolved_case}},
                  datasets,
                  [&](std::size_t k, std::span<double> values) { frame.read(fields[k], values); });
}

Snapshots::Snapshots(const Grid& grid, std::filesystem::path folder, Names fields,
                     std::string resolved_case)
    : grid_(grid),
      folder_(std::move(folder)),
      fields_(std::move(fields)),
      resolved_case_(std::move(resolved_case)) {}

void Snapshots::adopt_earlier(std::int64_t outputs) {
  grid_.comm().on_root([&] {
    for (int number = 0; number < outputs; ++number) {
      try {
        const GridFileHeader header = read_header(folder_ / snapshot_name(number));
        Names fields;
        for (const auto& field : header.fields) fields.push_back(field.first);
        if (std::ranges::is_permutation(fields, fields_)) fields = fields_;
        series_ +=
            xdmf_grid(grid_.mesh(), number, std::get<double>(header.attributes.at("time")), fields);
      } catch (const std::exception&) {
        // The user has moved it away, or none was written.
      }
    }
    std::error_code ignored;
    if (series_.empty()) std::filesystem::remove(folder_ / "solution.xmf", ignored);
    if (!series_.empty()) write_whole(folder_ / "solution.xmf", xdmf_series(series_));
  });
}

void Snapshots::observe(const Frame& frame) {
  if (!frame.snapshot || fields_.empty()) return;
  write_snapshot(grid_, folder_ / snapshot_name(*frame.snapshot), frame, fields_, resolved_case_);
  grid_.comm().on_root([&] {
    series_ += xdmf_grid(grid_.mesh(), *frame.snapshot, frame.time, fields_);
    write_whole(folder_ / "solution.xmf", xdmf_series(series_));
  });
}

}  // namespace slipline
