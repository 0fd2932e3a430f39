#pragma once

#include <map>

#include "physics/typed/law_program.hpp"

namespace slipline {

/// The fluxes, the speeds and the positive quantities of a TypedLaw, on rows of states. A state is
/// conserved and primitive at once. Its last variables are the coefficients, whose fluxes are 0.
class TypedRows {
 public:
  explicit TypedRows(std::shared_ptr<const TypedLaw> law);
  TypedRows(const TypedRows&) = delete;
  TypedRows& operator=(const TypedRows&) = delete;

  const TypedLaw& law() const { return *law_; }
  /// With the coefficients.
  int size() const { return size_; }
  /// The times of a stage's fluxes, and of its result.
  void set_times(double of_fluxes, double of_result) const {
    flux_time_ = of_fluxes;
    result_time_ = of_result;
  }

  /// As System::physical_flux. `speed` may be null.
  void physical_flux(Axis axis, ConstRow q, Row flux, double* speed, int n) const;
  /// KnpFlux if `is_one_sided`, and else KtFlux.
  void numerical_flux(Axis axis, bool is_one_sided, ConstRow left, ConstRow right, Row flux,
                      int n) const;
  /// The fluxes into walls whose unit `normals` are two runs: KtFlux against the mirror image.
  void wall_flux(ConstRow q, ConstRow normals, Row flux, int n) const;
  /// The fastest wave of any state on the line from `left` to `right`, at the time of the result.
  void speed_between(Axis axis, ConstRow left, ConstRow right, double* speed, int n) const;

  /// As System::admissible and System::measure.
  bool admissible(ConstRow q, int n) const;
  bool measure(ConstRow q, const RowGeometry& cells, int n, CellStatistics& statistics) const;

  bool has_positives() const { return positives_.results() > 0; }
  /// Up to a chunk of states in each of `trials` are compared with `reference`. Unless every one
  /// keeps more than a `share` of each positive quantity, it returns a run that is 0 where one does
  /// not.
  const double* find_emptied(std::initializer_list<ConstRow> trials, ConstRow reference,
                             double share, int n) const;
  /// A cell that would all but lose a positive quantity at a face gets no slope.
  void keep_faces_positive(ConstRow q, Faces faces, int n) const;

  // For a single state. All but the flux are at the time of the result.
  std::vector<double> flux_at(Axis axis, const double* q) const { return along_[axis].flux.at(q); }
  std::vector<double> jacobian_at(Axis axis, const double* q) const {
    return along_[axis].result_jacobian.at(q);
  }
  WaveSpeeds<double> speeds_at(Axis axis, const double* q) const;
  std::vector<double> positives_at(const double* q) const { return positives_.at(q); }
  /// Whether `trial` keeps more than a `share` of each positive quantity of `reference`.
  bool keeps_share_at(const double* trial, const double* reference, double share) const;

 private:
  struct Direction {
    LawProgram flux;
    LawProgram left;  ///< TypedLaw::Direction::waves, as is the next
    LawProgram right;
    LawProgram speeds;
    LawProgram jacobian;
    LawProgram result_speeds;
    LawProgram result_jacobian;
  };
  /// The runs of `runs_`.
  enum { slowest, fastest, left_weight, right_weight, is_sound, run_count };

  Direction direction(Axis axis) const;
  /// Widens the runs `slowest` and `fastest` by the speeds of `samples` states between two chunks.
  void widen_between(LawProgram& speeds, ConstRow left, ConstRow right, int samples, int n) const;
  /// Mends the fluxes of the faces at which a coefficient jumps.
  void cross_jumps(Axis axis, ConstRow left, ConstRow right, Row flux, int n) const;
  void zero_coefficients(Row flux, int n) const;

  std::shared_ptr<const TypedLaw> law_;
  int size_;
  // Evaluation changes no result, so the functions above are const.
  mutable double flux_time_ = 0;
  mutable double result_time_ = 0;
  mutable PerAxis<Direction> along_;
  mutable LawProgram measures_;
  mutable LawProgram positives_;
  mutable LawProgram reference_positives_;
  mutable RowBuffer runs_;
  mutable RowBuffer states_;
  /// leftward_part, by its two Jacobians. A linear law has only a few.
  mutable std::map<std::array<std::vector<double>, 2>, std::optional<std::vector<double>>>
      leftward_parts_;
};

}  // namespace slipline
