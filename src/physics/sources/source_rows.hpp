/// The expressions of `[source]`: S(q, x, t) in q_t + div F(q) = S.
///
/// source.cpp makes up to two terms of them. One is a part of each stage's right-hand side. For it,
/// Stiffness finds the longest stable step, and SourceError the error of a step. The other is split
/// from the fluxes, and each cell integrates it with steps of its own: that is the CellIntegrator,
/// which evaluates it as a PackedSource.
#pragma once

#include "physics/terms/local_fields.hpp"

namespace slipline {

/// Whether a change of the conserved `variable` changes the primitive `field`.
bool follows(const System& system, int field, int variable);

/// Whether `value` of the program of `source` reads a field that the source itself changes.
bool feeds_back(const System& system, const VariableFormula& source, int value);

/// The comparisons in `source` that it can drive a cell across, such as a floor on the temperature.
std::vector<int> switches_of(const System& system, const VariableFormula& source);

/// Adds to `program`, which is that of `source` or begins like it, a value that tells apart the
/// sides of each pole: of each divisor that the source changes, unless a choice guards it. No
/// solution crosses a pole, yet the source may look the same on both sides.
int add_side_of_poles(const System& system, const VariableFormula& source, Program& program);

/// The derivative of a source with respect to a field.
struct Slope {
  int source;  ///< its place among the sources
  int field;   ///< its place among the LocalFields
};

/// Adds to the results of `program` the derivatives of the first `sources` of them that are not
/// zero everywhere. The program reads the fields `read`, which are among the `fields`.
std::vector<Slope> add_slopes(Program& program, int sources, const Names& read,
                              const Names& fields);

/// Turns derivatives with respect to the primitive fields into those with respect to the conserved
/// variables, by the chain rule.
class SourceJacobian {
 public:
  SourceJacobian(const System& system, std::vector<Slope> slopes, int width)
      : system_(system), slopes_(std::move(slopes)), rows_(system.size(), width, 2) {}

  const std::vector<Slope>& slopes() const { return slopes_; }
  /// Chooses the conserved variable, for `n` cells whose primitive states are `w`.
  void choose_column(int variable, ConstRow w, int n);
  /// Sets `entries` to the derivative of a source, from the `values` of the slopes. Returns false,
  /// and sets nothing, if that is zero everywhere.
  bool find_entries(int source, ConstRow values, double* entries) const;

 private:
  const System& system_;
  std::vector<Slope> slopes_;
  RowBuffer rows_;  ///< a unit change of the conserved state, and the change of the fields
  int column_ = 0;
  int n_ = 0;
};

/// Evaluates some sources on the rows of a block.
class SourceRows {
 public:
  SourceRows(const TermContext& context, VariableFormula source);

  const VariableFormula& source() const { return source_; }
  const std::vector<int>& variables() const { return source_.variables; }
  int size() const { return source_.formula.size(); }
  bool sees_state() const { return !source_.formula.fields.empty(); }

  /// The sources in `cells`, whose conserved states are `q`. If they see the state, the side of the
  /// poles follows. The values last until the next call.
  ConstRow at(ConstRow q, Span cells, double time) {
    return evaluator_.evaluate(cells, time, sees_state() ? fields_.of(q, cells.n) : FieldRuns());
  }
  /// As Term::add_sources, at one time.
  void add(ConstRow q, Span cells, double time, Row rates, RankReport& report);
  /// Sets `moved` to `q`, with `factor` times `rates` added to the variables that have sources.
  void move(ConstRow q, int n, double factor, ConstRow rates, Row moved) const;

  // Of the latest call.
  ConstRow primitive() const { return fields_.primitive(); }
  std::optional<Fault> fault() const { return evaluator_.fault(); }

 private:
  VariableFormula source_;
  LocalFields fields_;
  CellEvaluator evaluator_;
};

}  // namespace slipline
