#pragma once

#include "mesh/metrics.hpp"
#include "mesh/row_ring.hpp"
#include "physics/terms/local_fields.hpp"

namespace slipline {

/// Transport coefficients, which may read the fields, on the faces of a block. Between two cells
/// they are interpolated. On a side of the domain they are those of the state there, since the
/// ghost cell of a wall can hold one that no fluid has.
class Coefficients {
 public:
  /// `formula` must outlive the Coefficients. `shear_rate` is as in TermContext.
  Coefficients(const Grid& grid, const System& system, const CellFormula& formula,
               const Field* shear_rate = nullptr);

  /// Forgets the rows of the strip before.
  void start() { cells_.clear(); }
  /// On the faces of FluxScheme::x_fluxes(j) or y_fluxes(j). They last until the next call.
  ConstRow on_faces(Axis axis, const Strip& strip, int j, const Metrics& metrics);

  /// In the cells of row j, with one more at each end. They last until the row after the next.
  ConstRow in_cells(const Strip& strip, int j);

  /// Calls `see` with each coefficient in some cells, whose states are `q`. A value that is
  /// negative or not finite is a failure.
  using See = std::function<void(const double* values, int n)>;
  void measure(ConstRow q, Span cells, double time, RankReport& report, const See& see);
  /// Measures on the sides of the domain, whose ghost cells must be filled.
  void measure_sides(const Field& state, double time, RankReport& report, const See& see);

  bool vary_in_space() const { return (formula_.program.reads() & ~reads_t) != 0; }

 private:
  FieldRuns fields_of(ConstRow q, Span cells);
  /// On the lower faces of `above`, which lie on a side.
  ConstRow on_side(const Field& state, Axis normal, Span above, double time);
  void check(const CellEvaluator& evaluator, ConstRow values, int n, RankReport& report) const;

  const Grid& grid_;
  const CellFormula& formula_;
  int variables_;
  LocalFields fields_;
  const Field* shear_rate_;
  Names names_;  ///< of those fields, and then of the shear rate
  std::vector<const double*> runs_;
  CellEvaluator in_cells_;
  std::vector<CellEvaluator> on_sides_;  ///< along each axis
  RowRing cells_;
  RowBuffer faces_;
  RowBuffer side_state_;
};

/// A term of diffusion whose coefficients vary. The greatest coefficient and the narrowest cells
/// set the step.
class DiffusiveTerm : public Term {
 public:
  void measure(const Field& /*state*/, ConstRow q, Span cells, double time,
               CellStatistics& statistics, RankReport& report) final {
    coefficients_.measure(q, cells, time, report, into(statistics));
  }
  void conclude(const Field& state, double time, CellStatistics& statistics,
                RankReport& report) final {
    coefficients_.measure_sides(state, time, report, into(statistics));
  }
  Bottleneck bottleneck(const Report& report) const final;

 protected:
  /// The fastest diffusion is `factor` times a result of `formula`.
  DiffusiveTerm(const TermContext& context, const CellFormula& formula, const char* cause,
                double factor);

  const Grid& grid_;
  Metrics metrics_;
  Coefficients coefficients_;

 private:
  Coefficients::See into(CellStatistics& statistics);

  const char* cause_;
  bool is_implicit_;
  double unit_rate_;
  double greatest_ = 0;  ///< coefficient so far on this rank, for a message
};

}  // namespace slipline
