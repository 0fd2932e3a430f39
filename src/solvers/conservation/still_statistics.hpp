#pragma once

#include <functional>

#include "numerics/sweep/sweep.hpp"

namespace slipline {

/// What the cells that a sweep has left out add to the statistics and to the report. Each band of
/// tiles is kept in parts, and a part is measured again only when the sweep leaves out other cells
/// of it.
class StillStatistics {
 public:
  using Measure = std::function<void(Span cells, CellStatistics& statistics, RankReport& report)>;

  StillStatistics(const Reductions& reductions, int variables)
      : reductions_(reductions), variables_(variables) {}

  /// Call it if cells may have changed without being swept.
  void forget() { bands_.clear(); }
  /// Adds the cells that the latest run of `sweep` left out. It must be called after every step.
  void add(const Sweep& sweep, const Measure& measure, CellStatistics& statistics,
           RankReport& report);

 private:
  /// What is known of some tiles of one band.
  struct Measured {
    CellStatistics statistics{0};
    std::optional<std::vector<Range>> skipped;  ///< columns of tiles
    RankReport report;
  };

  struct Band {
    Measured whole;
    std::vector<Range> swept;
    std::vector<Measured> parts;
  };

  /// Empties `known` and returns true, unless it is of just the tiles that are `skipped`.
  bool renew(Measured& known, const std::vector<Range>& skipped, int stages) const;

  const Reductions& reductions_;
  int variables_;
  std::vector<Band> bands_;
};

}  // namespace slipline
