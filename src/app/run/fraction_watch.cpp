#include "app/run/fraction_watch.hpp"

#include <bit>

#include "base/text.hpp"
#include "mesh/cut_mesh.hpp"

namespace slipline {
namespace {

/// Fractions from a file in single precision are this close to a sum of 1.
constexpr double sum_rounding = 1e-6;
constexpr int steps_between_looks = 16;

/// Calls `visit(runs, i)` for each of this rank's cells that is all fluid.
template <class Visit>
void each_whole_cell(const Grid& grid, SolutionReader& solver, Field& state, const Names& names,
                     Visit visit) {
  const Mesh& mesh = grid.mesh();
  solver.read(state, 0, names, [&](Span cells, FieldRuns runs) {
    for (int i = 0; i < cells.n; ++i) {
      const CellIndex cell{grid.global(Axis::x, cells.i + i), grid.global(Axis::y, cells.j)};
      if (!mesh.cuts || mesh.cuts->fluid(cell) == 1) visit(runs, i);
    }
  });
}

/// The sets among `count` scalars that may be fractions, as numbers with a bit for each scalar. Of
/// many scalars, these are only the sets that lack at most one.
std::vector<std::uint64_t> candidate_sets(std::size_t count) {
  const std::uint64_t all = (std::uint64_t{1} << count) - 1;
  std::vector<std::uint64_t> sets{all};
  for (std::uint64_t set = 1; count <= 10 && set < all; ++set) {
    if (std::popcount(set) > 1) sets.push_back(set);
  }
  for (std::size_t k = 0; count > 10 && k < count; ++k)
    sets.push_back(all ^ (std::uint64_t{1} << k));
  return sets;
}

}  // namespace

FractionWatch::FractionWatch(const Problem& problem) : scalars_(problem.scalars) {
  for (const int k : problem.scheme.fractions) fractions_.push_back(scalars_[k]);
}

double FractionWatch::greatest_defect(const Grid& grid, SolutionReader& solver,
                                      Field& state) const {
  double most = 0;
  each_whole_cell(grid, solver, state, fractions_, [&](FieldRuns runs, int i) {
    double sum = 0;
    for (const double* run : runs) sum += run[i];
    most = max(most, abs(sum - 1));
  });
  return grid.comm().reduce(most, MPI_MAX);
}

void FractionWatch::check(const Grid& grid, SolutionReader& solver, Field& state,
                          std::string_view origin) const {
  if (fractions_.empty()) return;
  if (const double defect = greatest_defect(grid, solver, state); defect > sum_rounding) {
    throw bad_input("{}: the fractions {} must have a sum of 1, and miss it by up to {:.3g}",
                    origin, list_in_words(fractions_), defect);
  }
}

void FractionWatch::suggest(const Grid& grid, SolutionReader& solver, Field& state,
                            Frame& frame) const {
  if (!fractions_.empty() || scalars_.size() < 2) return;
  const std::vector<std::uint64_t> sets = candidate_sets(scalars_.size());
  std::vector<std::uint64_t> left = sets;
  each_whole_cell(grid, solver, state, scalars_, [&](FieldRuns runs, int i) {
    std::erase_if(left, [&](std::uint64_t set) {
      double sum = 0;
      for (std::size_t k = 0; k < runs.size(); ++k) {
        if (((set >> k) & 1U) != 0) sum += select(runs[k][i] > -sum_rounding, runs[k][i], infinity);
      }
      return abs(sum - 1) > sum_rounding;
    });
  });
  std::vector<double> members;
  for (const std::uint64_t set : sets)
    members.push_back(std::ranges::count(left, set) > 0 ? std::popcount(set) : 0);
  grid.comm().reduce(members, MPI_MIN);
  const auto most = std::ranges::max_element(members);
  const std::uint64_t largest = *most > 0 ? sets[most - members.begin()] : 0;
  Names names;
  for (std::size_t k = 0; k < scalars_.size(); ++k) {
    if (((largest >> k) & 1U) != 0) names.push_back(scalars_[k]);
  }
  if (names.empty()) return;
  frame.notices.push_back(fmt::format(
      "scalars: {} start with a sum of 1; if they must keep it, set fraction = true for "
      "each, as in scalars.{}.fraction",
      list_in_words(names), names.front()));
}

void FractionWatch::follow(const Grid& grid, SolutionReader& solver, Field& state, Frame& frame) {
  if (fractions_.empty() || has_said_ || (frame.step % steps_between_looks != 0 && !frame.is_last))
    return;
  const double defect = greatest_defect(grid, solver, state);
  has_said_ = defect > 10 * sum_rounding;
  if (!has_said_) return;
  frame.notices.push_back(
      fmt::format("scalars: at t = {:.6g} the fractions {} miss a sum of 1 by {:.3g}; what a side "
                  "gives for them "
                  "must add up to 1, and their sources to that of the mass",
                  frame.time, list_in_words(fractions_), defect));
}

}  // namespace slipline
