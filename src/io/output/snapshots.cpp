#include "io/output/snapshots.hpp"

#include "base/version.hpp"
#include "io/output/folder.hpp"
#include "io/output/xdmf.hpp"

namespace slipline {

constexpr std::string_view parameter_prefix = "parameter.";

Attributes as_attributes(const ParameterValues& parameters) {
  Attributes attributes;
  for (const auto& [name, value] : parameters)
    attributes[std::string(parameter_prefix) + name] = value;
  return attributes;
}

ParameterValues parameters_in(const Attributes& attributes) {
  ParameterValues parameters;
  for (const auto& [name, value] : attributes) {
    if (name.starts_with(parameter_prefix) && std::holds_alternative<double>(value))
      parameters[name.substr(parameter_prefix.size())] = std::get<double>(value);
  }
  return parameters;
}

void write_snapshot(const Grid& grid, const std::filesystem::path& file, const Frame& frame,
                    const Names& fields, const std::string& resolved_case, Attributes more,
                    Precision precision, const NamedArrays& surfaces) {
  NamedArrays arrays = xdmf_lines(surfaces);
  for (const auto& [name, values] : surfaces) arrays["surfaces/" + name] = values;
  Names datasets;
  for (const std::string& field : fields) datasets.push_back("fields/" + field);
  more.merge(as_attributes(frame.parameters));
  more.insert({{"time", frame.time},
               {"step", frame.step},
               {"format_version", snapshot_format_version},
               {"version", version()},
               {"case", resolved_case}});
  write_grid_file(
      grid, file, more, datasets,
      [&](std::size_t k, std::span<double> values) { frame.read(fields[k], values); },
      Checksummed::no, precision, arrays);
}

Snapshots::Snapshots(const Grid& grid, std::filesystem::path folder, Names fields,
                     std::string resolved_case, Precision precision)
    : grid_(grid),
      folder_(std::move(folder)),
      fields_(std::move(fields)),
      resolved_case_(std::move(resolved_case)),
      precision_(precision),
      series_(folder_ / "solution.xmf", xdmf_opening, xdmf_ending),
      surface_series_(folder_ / "surfaces.xmf", xdmf_opening, xdmf_ending) {}

void Snapshots::resume(const Frame& start) {
  const bool is_owed =
      start.snapshot && !exists_on_root(grid_.comm(), folder_ / snapshot_name(*start.snapshot));
  adopt_earlier(is_owed ? *start.snapshot : start.outputs);
  if (is_owed) observe(start);
}

void Snapshots::adopt_earlier(std::int64_t outputs) {
  grid_.comm().on_root([&] {
    std::string entries;
    std::string surfaces;
    for (int number = 0; number < outputs; ++number) {
      try {
        const GridFileHeader header = read_header(folder_ / snapshot_name(number));
        Names fields;
        for (const auto& field : header.fields) fields.push_back(field.first);
        if (std::ranges::is_permutation(fields, fields_)) fields = fields_;
        entries += xdmf_grid(grid_.mesh(), number, std::get<double>(header.attributes.at("time")),
                             fields, header.fields.at(fields.at(0)).precision);
        surfaces += xdmf_surfaces(read_arrays(folder_ / snapshot_name(number), "surfaces"), number,
                                  std::get<double>(header.attributes.at("time")));
      } catch (const std::exception&) {
        // The user has moved the snapshot away, or none was written.
      }
    }
    std::error_code ignored;
    if (entries.empty()) std::filesystem::remove(folder_ / "solution.xmf", ignored);
    if (!entries.empty()) series_.append(entries);
    if (surfaces.empty()) std::filesystem::remove(folder_ / "surfaces.xmf", ignored);
    if (!surfaces.empty()) surface_series_.append(surfaces);
  });
}

void Snapshots::observe(const Frame& frame) {
  if (!frame.snapshot || fields_.empty()) return;
  const NamedArrays surfaces = frame.surfaces();
  write_snapshot(grid_, folder_ / snapshot_name(*frame.snapshot), frame, fields_, resolved_case_,
                 {}, precision_, surfaces);
  grid_.comm().on_root([&] {
    series_.append(xdmf_grid(grid_.mesh(), *frame.snapshot, frame.time, fields_, precision_));
    if (!surfaces.empty())
      surface_series_.append(xdmf_surfaces(surfaces, *frame.snapshot, frame.time));
  });
}

}  // namespace slipline
