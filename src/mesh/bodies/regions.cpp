#include "mesh/bodies/regions.hpp"

namespace slipline {

std::size_t DisjointSets::find(std::size_t item) {
  while (parents_[item] != item) item = parents_[item] = parents_[parents_[item]];
  return item;
}

bool DisjointSets::join(std::size_t one, std::size_t another) {
  one = find(one);
  another = find(another);
  parents_[one] = another;
  return one != another;
}

Regions::Regions(const Mesh& mesh) {
  const CutMesh& cuts = *mesh.cuts;
  std::size_t runs = 0;
  for (const CutMesh::RowOfCells& row : cuts.rows()) {
    std::vector<int>& starts = starts_.emplace_back(1, 0);
    for (const Range run : row.solid) starts.insert(starts.end(), {run.begin, run.end});
    for (const CutCell& cut : row.cuts) starts.insert(starts.end(), {cut.cell.x, cut.cell.x + 1});
    std::erase(starts, mesh.x.cells());
    std::ranges::sort(starts);
    starts.erase(std::unique(starts.begin(), starts.end()), starts.end());
    first_runs_.push_back(std::exchange(runs, runs + starts.size()));
  }

  // Two adjacent runs always touch at the first cell of one run, so only first cells are tried.
  DisjointSets sets(runs);
  for (int j = 0; j < mesh.y.cells(); ++j) {
    for (const int i : starts_[static_cast<std::size_t>(j)]) {
      for (const SidePlace face : all_sides) {
        const std::optional<CellIndex> next = neighbour(mesh, {i, j}, face);
        if (next && (cuts.opening({i, j}, face).share > 0 ||
                     (cuts.is_solid({i, j}) && cuts.is_solid(*next))))
          sets.join(run_of({i, j}), run_of(*next));
      }
    }
  }
  for (std::size_t run = 0; run < runs; ++run) regions_.push_back(sets.find(run));
}

std::size_t Regions::run_of(CellIndex cell) const {
  const auto j = static_cast<std::size_t>(cell.y);
  return first_runs_[j] +
         static_cast<std::size_t>(std::ranges::upper_bound(starts_[j], cell.x) -
                                  starts_[j].begin()) -
         1;
}

}  // namespace slipline
