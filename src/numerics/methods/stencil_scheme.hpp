#pragma once

#include <slipline/detail/system.hpp>
#include "mesh/row_ring.hpp"
#include "numerics/sweep/flux_scheme.hpp"

namespace slipline {

/// A method whose flux through a face is a formula in the two cells on each side of it, the same
/// for both axes.
class StencilScheme : public FluxScheme {
 public:
  void start(const Strip& strip) final;
  void x_fluxes(int j, Row flux) final;
  void y_fluxes(int j, Row flux) final;

 protected:
  /// What is known of a row of cells, for the axis at hand.
  struct Cells {
    ConstRow w;
    ConstRow flux;
    const double* speed = nullptr;  ///< the largest
    ConstRow extra;
  };

  /// The cells across a row of faces: 0 is just below them and 1 just above.
  struct Line {
    const Cells& operator[](int k) const { return cells[1 + k]; }

    std::array<Cells, 4> cells;
  };

  /// `extra_runs` are the method's own, filled by prepare.
  StencilScheme(const Grid& grid, const System& system, int extra_runs);

  virtual void prepare(ConstRow w, Row extra, int n) const = 0;
  /// `faces` are indexed by the cells above them.
  virtual void face_fluxes(Axis axis, Span faces, const Line& line, Row flux) = 0;

  const Grid& grid_;
  const System& system_;

 private:
  static constexpr int reach = 2;

  /// From the strip's cell i of row j on. The row must be within reach of the faces in hand.
  Cells cells(Axis axis, int i, int j);

  RowRing rows_;
  Strip strip_;
};

}  // namespace slipline
