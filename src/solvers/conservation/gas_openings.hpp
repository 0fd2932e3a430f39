#pragma once

#include "physics/boundaries/boundaries.hpp"
#include "solvers/conservation/absorption.hpp"
#include "solvers/scalar_ranges.hpp"

namespace slipline {

/// The ghost cells of the inlets, outlets and reservoirs of a gas. The cells inside are continued
/// to each face, the segment's OpeningRule finds the state there, and the ghost cells continue that
/// state. So the cells beside the side are of second order. The sides are as of the latest
/// Boundaries::set_time.
class GasOpenings {
 public:
  GasOpenings(const SolverContext& context, const Boundaries& boundaries);

  /// Call it between Boundaries::fill_given and fill_derived. Unless the state `has_halo`, only the
  /// first cells are read.
  void fill(Field& state, bool has_halo);
  /// Adds the wave speeds on the faces, since an inflow may outrun every cell inside, and what
  /// crosses them.
  void measure(const Field& state, CellStatistics& statistics, Report& report);

  ScalarRanges& scalar_ranges() { return ranges_; }
  /// Null unless a side may absorb.
  Absorption* absorption() { return absorption_ ? &*absorption_ : nullptr; }
  /// Collective. Advances the Absorption to `state`, which starts a step and has its halo. `paces`
  /// are the factors of local steps, or null.
  void absorb(const Field& state, const Field* paces);

 private:
  using State = std::array<double, max_variables>;
  using Piece = Boundaries::Piece;

  /// One face of the piece in hand.
  struct Face {
    double smoothness;  ///< the share of the slopes that is continued
    double stiffness;   ///< of the first cell
    State inside;       ///< the primitive state that the cells give the face
    GasAtFace mean;     ///< by the rule
    GasAtFace gas;
  };

  /// Puts the primitive states of the first `depth` cells along a piece into cells_.
  void gather(const Field& state, const Piece& piece, int depth);
  Continuation::Cells column(int variable, int k) const {
    return {cells_[0][variable][k], cells_[1][variable][k], cells_[2][variable][k]};
  }
  /// What a density or a pressure lacks of a value that must be positive.
  static double offset(int variable, double stiffness) {
    return variable == GasRows::energy ? stiffness : 0;
  }
  Continuation::Cells positive_column(int variable, int k, double stiffness) const;
  double smoothness(const Piece& piece, int k, double stiffness) const;

  /// Gives the primitive state `w` the materials of `like`, in their shares of volume and mass.
  void copy_materials(const double* like, double* w) const;
  /// Solves the gathered face k. It lets out the `share` of the waves, or else the Absorption's
  /// own.
  void solve(const Piece& piece, int k, bool continues, Face& face,
             std::optional<double> share = {}) const;
  void find_state(const Piece& piece, int k, const Face& face, double* w) const;
  /// Sets the primitive ghosts_ of face k. Returns whether they are the first cell, but for
  /// rounding.
  bool find_ghosts(const Piece& piece, int k, const Face& face);
  void fill_corners(Field& state) const;
  /// Whether gas leaves so fast that no flux can bring anything of the ghost cells in.
  bool leaves(const Gas& gas) const { return gas.u > 0.05 * gas.sound_speed(); }

  const Grid& grid_;
  const System& system_;
  const Boundaries& boundaries_;
  const BodyForces& body_;
  GasWaves waves_;
  ScalarRanges ranges_;
  std::optional<Absorption> absorption_;
  std::vector<Continuation> lines_;  ///< as all_sides
  RowBuffer cells_;                  ///< a row for each depth, along the side
  RowBuffer ghosts_;
  std::vector<bool> is_still_;
};

}  // namespace slipline
