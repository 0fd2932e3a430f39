#pragma once

#include "numerics/poisson/direct_solver.hpp"
#include "numerics/poisson/face_link.hpp"
#include "numerics/poisson/line_solver.hpp"
#include "numerics/poisson/strip_modes.hpp"

namespace slipline {

/// The strips of one level that this rank works on. The ranks that share a strip share its modes.
///
/// A strip is solved between given values on its two end faces, in its own modes along x. It is
/// seen only through its ports: its cells on the first level, and on the others the faces between
/// the strips of the level below. The values on such faces are integrals along y.
class StripLevel {
 public:
  /// A number in a cell of the block.
  struct Spot {
    int i;
    int j;
    double value;
  };

  /// What a solve takes, besides the faces.
  struct Cells {
    /// Sets some lines of the sources of the first level. Empty for none.
    std::function<ConstLines(Range rows)> sources{};
    std::span<const Spot> spots{};   ///< more sources, in the order of their lines
    std::optional<Range> columns{};  ///< leaves out the strips that have none of these
  };

  static constexpr int rows_at_once = 24;

  /// Collective.
  StripLevel(const StripLayout& layout, int level, double shift);

  void set_shift(double shift) { lines_->set_shift(shift); }
  /// The numbers in a line of `spectra`.
  int modes() const { return strips_.back().modes.end; }

  /// Collective, as are the next two. Takes the sources on the ports from the faces.
  void take_sources(const double* faces);
  /// Solves with zero on the end faces, and adds what flows to them to their sources. It keeps the
  /// solution, unless that is only for spots.
  void reduce(const Cells& cells, RowBuffer& spectra, double* faces);
  /// Solves with the values of the end faces, and adds the kept solution if `is_whole`. The first
  /// level sets the `solution`, unless that is null, and the others add to the values of their
  /// ports.
  void expand(const Cells& cells, bool is_whole, RowBuffer& spectra, double* faces, Lines solution);
  /// After that, the solution in a cell of the first level.
  double value_at(int i, int j, bool is_whole, const RowBuffer& spectra) const;

 private:
  struct Strip {
    Range ports;  ///< in a line of the sources
    Range modes;  ///< whole batches
    SmallMatrix to_modes;
    SmallMatrix to_ports;
    SmallMatrix at_ends;  ///< a row for each end
    SmallMatrix to_ends;
  };

  std::vector<int> port_faces(Range strip) const;
  /// The root of `comm` finds the modes, and the others only make room for them.
  StripModes modes_of(Range strip, const Communicator& comm) const;
  void add_strip(Range strip, const StripModes& modes, std::vector<double>& eigenvalues);
  const Strip& strip_with(int port) const;
  /// Calls `take(strip, its number, rows, their modes)` once those rows of the strip are solved.
  template <class Take>
  void solve(const Cells& cells, bool has_ends, RowBuffer& spectra, Take take);
  void integrate_along_y(RowBuffer& lines, int count) const;

  const StripLayout& layout_;
  int level_;
  bool is_top_;
  std::vector<Strip> strips_;
  std::vector<double> heights_;
  RowBuffer ports_;
  RowBuffer ends_;  ///< a batch for each strip, of which two numbers count
  RowBuffer kept_;  ///< spectra
  RowBuffer sums_;  ///< some rows of the spectra of one strip
  FaceLink port_faces_;
  FaceLink end_faces_;
  std::optional<LineSolver> lines_;
};

}  // namespace slipline
