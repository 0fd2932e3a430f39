#pragma once

#include "numerics/time/anderson.hpp"
#include "numerics/time/stage.hpp"
#include "solvers/context.hpp"

namespace slipline {

/// The passes through the implicit half of a stage.
///
/// A pass solves for each variable by itself, and takes from a guess whatever ties it to the
/// others: the pressure, and the fields that a source or a diffusivity reads. While diffusion is
/// slow, one pass is of second order. When it is fast, the result follows the guess and would lag
/// with it, so the passes go on until the result and the guess agree.
class StagePasses {
 public:
  /// Calls `visit(Span, widths)` for the fluid cells of row j.
  using EachFluidPart = std::function<void(int j, const std::function<void(Span, const double*)>&)>;

  /// A state has the pressure as its variable `pressure`, if a pass takes that from the guess.
  StagePasses(const SolverContext& context, std::optional<int> pressure, EachFluidPart each_part);

  /// Begins a stage, whose passes take the carried variables from a guess if `guesses_fields`.
  /// `cfl` is the step's CFL number, and `viscosity` the greatest one.
  void begin(const Stage& stage, bool guesses_fields, double cfl, double viscosity);
  bool is_first() const { return passes_ == 0; }
  /// Keeps what the coming pass takes from the guesses.
  void note_guess(const Field& fields, const Field& pressure);
  /// Collective. Whether `result` is too far from the guess. If so, it becomes the next guess.
  bool revise(Field& result, const Accuracy& accuracy);
  /// Whether the passes of the latest stage ran out before they agreed.
  bool gave_up() const { return gave_up_; }

 private:
  /// What a pass has done to one variable.
  struct Change {
    double size;       ///< that the change is judged by
    double error;      ///< that is left, as a share of `size`
    double greatest;   ///< change, as a share of `size`
    double level = 0;  ///< a uniform part that means nothing: of a pressure that no outlet holds
  };

  /// Whether a variable is the pressure, or the drive that follows it in a state.
  bool is_a_force(int variable) const { return pressure_ && variable >= *pressure_; }
  /// The error that the passes may leave, if the first has made a relative `change`.
  double aim_after(double change) const;
  template <class Visit>
  void each_run(Visit visit) const;
  /// Collective. For each of guessed_.
  std::vector<Change> changes(const Field& result, const Accuracy& accuracy) const;

  const Grid& grid_;
  const System& carried_;
  TermStepping stepping_;
  std::optional<int> pressure_;
  EachFluidPart each_part_;
  double viscosity_ = 0;
  bool has_outlet_;
  double passage_ = infinity;  ///< the width of the narrowest way between walls
  double narrowest_;           ///< cell
  Anderson anderson_;

  // Of the stage in hand.
  std::vector<int> guessed_;
  std::vector<double> guess_;  ///< in the order of each_run
  std::vector<double> sizes_;
  double amplification_ = 0;  ///< the error in the pressure, over its change in a pass
  bool is_set_by_waves_ = false;
  double aim_ = 0;
  int passes_ = 0;
  bool gave_up_ = false;
};

}  // namespace slipline
