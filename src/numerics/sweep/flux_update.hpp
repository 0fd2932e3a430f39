#pragma once

#include <memory>

#include "numerics/sweep/row_update.hpp"
#include "numerics/sweep/terms.hpp"

namespace slipline {

/// The update by flux differences: the fluxes of a scheme, with those of the terms added.
class FluxUpdate final : public RowUpdate {
 public:
  /// Puts other fluxes in the place of some, with the arguments of Term::add_fluxes.
  using Replace = std::function<void(Axis, const Strip&, int j, Row flux)>;

  /// For the first `variables` variables of a state.
  FluxUpdate(const Grid& grid, std::unique_ptr<FluxScheme> scheme, const Terms& terms,
             int variables, Replace replace = {});

  /// Whether the next strips take the terms that can be implicit. At first they do.
  void take_implicit_terms(bool takes) { flux_terms_ = &terms_.fluxes(takes); }

  void start(const Stage& stage, const Box& strip) override;
  void prepare(int j) override;
  void write(int j) override;
  /// In place of write: only the change of the state, dt times its time derivative.
  void write_change(int j);

  /// As SolutionReader::outflow: the fluxes of a step that has no length.
  std::vector<Total<double>> outflow(Field& state, double time, SidePlace side,
                                     const std::function<void(int along, ConstRow fluxes)>& visit);

 private:
  void find_y_fluxes(int j);
  void find_sources(int j);
  /// Stores `next(in, base, loss)`, where `loss` is what the fluxes take from a cell in dt.
  template <class Next>
  void update(int j, Next next) const;

  const Grid& grid_;
  std::unique_ptr<FluxScheme> scheme_;
  const Terms& terms_;
  const std::vector<Term*>* flux_terms_ = &terms_.fluxes(true);
  Replace replace_;
  int variables_;
  RowBuffer fluxes_;
  Row x_faces_;
  Row below_;
  Row above_;
  bool has_sources_;
  RowBuffer rates_;
  const Stage* stage_ = nullptr;
  Strip strip_;
};

}  // namespace slipline
