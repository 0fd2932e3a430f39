#include "app/run/surfaces.hpp"

#include "base/error.hpp"
#include "mesh/cut_mesh.hpp"

namespace slipline {

std::string list_surfaces(const Problem& problem) {
  const Mesh& mesh = problem.mesh;
  if (!mesh.cuts) throw bad_input("{} has no [bodies]", problem.title);
  std::string text = "body,i,j,x_from,y_from,x_to,y_to\n";
  mesh.cuts->each_cut([&](const CutCell& cut) {
    for (const WallPiece& wall : cut.walls) {
      const Point from = center_of(mesh, cut.cell) + wall.from;
      const Point to = center_of(mesh, cut.cell) + wall.to;
      text += fmt::format("{},{},{},{},{},{},{}\n", mesh.cuts->body_of(wall).name, cut.cell.x,
                          cut.cell.y, from.x, from.y, to.x, to.y);
    }
  });
  return text;
}

}  // namespace slipline
