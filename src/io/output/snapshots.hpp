#pragma once

#include <filesystem>

#include "base/text.hpp"
#include "io/output/files.hpp"
#include "io/output/grid_file.hpp"
#include "io/output/observer.hpp"

namespace slipline {

inline constexpr std::int64_t snapshot_format_version = 1;

/// Snapshots and checkpoints have an attribute `parameter.NAME` for each parameter.
Attributes as_attributes(const ParameterValues& parameters);
ParameterValues parameters_in(const Attributes& attributes);

/// Collective.
void write_snapshot(const Grid& grid, const std::filesystem::path& file, const Frame& frame,
                    const Names& fields, const std::string& resolved_case, Attributes more = {},
                    Precision precision = Precision::full, const NamedArrays& surfaces = {});

/// Writes a snapshot at each output time, and then updates solution.xmf and any surfaces.xmf.
class Snapshots final : public Observer {
 public:
  Snapshots(const Grid& grid, std::filesystem::path folder, Names fields, std::string resolved_case,
            Precision precision);

  /// Collective. Takes into solution.xmf the snapshots that the run has written up to `start`, and
  /// writes that step's own if a failure came before it.
  void resume(const Frame& start);

  void observe(const Frame& frame) override;

 private:
  void adopt_earlier(std::int64_t outputs);

  const Grid& grid_;
  std::filesystem::path folder_;
  Names fields_;
  std::string resolved_case_;
  Precision precision_;
  GrowingFile series_;  ///< solution.xmf, on the root
  GrowingFile surface_series_;
};

}  // namespace slipline
