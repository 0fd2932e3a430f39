#include "io/insitu/channels.hpp"

#include "io/output/xdmf.hpp"
#include "mesh/cut_mesh.hpp"
#include "mesh/gather.hpp"

namespace slipline::insitu {
namespace {

Piece piece_around(const Mesh& mesh, const Box& own) {
  const Box seen = overlap({own.x.widened(1), own.y.widened(1)}, all_cells(mesh));
  const auto faces = [&](Axis axis) {
    const auto first = mesh[axis].faces().begin();
    return std::vector<double>(first + seen[axis].begin, first + seen[axis].end + 1);
  };
  Piece piece{{mesh.x.faces().front(), mesh.x.faces().back(), mesh.y.faces().front(),
               mesh.y.faces().back()},
              {0, mesh.x.cells(), 0, mesh.y.cells()},
              {seen.x.begin, seen.x.end, seen.y.begin, seen.y.end},
              faces(Axis::x),
              faces(Axis::y),
              {}};
  if (seen.x == own.x && seen.y == own.y) return piece;
  for (int j = seen.y.begin; j < seen.y.end; ++j) {
    for (int i = seen.x.begin; i < seen.x.end; ++i)
      piece.ghosts.push_back(own.x.contains(i) && own.y.contains(j) ? 0 : 1);
  }
  return piece;
}

void add_velocity(std::vector<CellArray>& arrays) {
  const CellArray* u = find_named(arrays, "u");
  const CellArray* v = find_named(arrays, "v");
  if (u == nullptr || v == nullptr) return;
  CellArray velocity{"velocity", 3, {}};
  for (std::size_t k = 0; k < u->values.size(); ++k)
    velocity.values.insert(velocity.values.end(), {u->values[k], v->values[k], 0});
  arrays.push_back(std::move(velocity));
}

/// `arrays` are named as "wing/shear", and every surface has the same quantities.
Surfaces joined_surfaces(const Mesh& mesh, const NamedArrays& arrays) {
  Surfaces surfaces;
  NamedArrays joined;
  for (const auto& [path, values] : arrays) {
    const std::size_t slash = path.rfind('/');
    const std::string name = path.substr(0, slash);
    if (find_named(surfaces.parts, name) == nullptr) {
      std::vector<double>& indices = joined["surface"];
      indices.resize(indices.size() + values.size(), static_cast<double>(surfaces.parts.size()));
      surfaces.parts.push_back(
          {name, values.size(), mesh.cuts && find_named(mesh.cuts->bodies(), name) != nullptr});
    }
    std::ranges::copy(values, std::back_inserter(joined[path.substr(slash + 1)]));
  }
  const NamedArrays lines = xdmf_lines(arrays);
  for (const Surfaces::Part& part : surfaces.parts)
    std::ranges::copy(lines.at("lines/" + part.name + "/ends"), std::back_inserter(surfaces.ends));
  for (auto& [name, values] : joined) surfaces.arrays.push_back({name, 1, std::move(values)});
  return surfaces;
}

}  // namespace

ChannelReader::ChannelReader(const Grid& grid, Names fields, HistoryColumns columns,
                             Profile& profile)
    : grid_(grid),
      fields_(std::move(fields)),
      columns_(std::move(columns)),
      halo_(grid, 1, {0, 1}, profile) {}

Channels ChannelReader::read(const Frame& frame, bool gathered) {
  const Mesh& mesh = grid_.mesh();
  Channels channels{piece_around(mesh, gathered ? all_cells(mesh) : grid_.block()),
                    {},
                    joined_surfaces(mesh, frame.surfaces()),
                    {}};
  std::vector<double> owned(grid_.cells());
  for (const std::string& name : fields_) {
    frame.read(name, owned);
    channels.arrays.push_back({name, 1,
                               gathered ? gather_cells(grid_, owned, Receivers::root)
                                        : with_ghosts(owned, channels.piece)});
  }
  add_velocity(channels.arrays);
  channels.parameters = frame.parameters;
  channels.numbers = {
      {"step", static_cast<double>(frame.step)}, {"time", frame.time}, {"dt", frame.dt}};
  const std::vector<double> values = columns_.values(frame);
  for (std::size_t k = 0; k < values.size(); ++k)
    channels.numbers.push_back({columns_.names()[k], values[k]});
  return channels;
}

/// With a layer of ghost cells, contours meet across the edges of ranks.
std::vector<double> ChannelReader::with_ghosts(const std::vector<double>& owned,
                                               const Piece& piece) {
  const Box& own = grid_.block();
  Field field(grid_, 1);
  for (int j = 0; j < own.y.size(); ++j)
    std::copy_n(owned.begin() + std::ptrdiff_t{j} * own.x.size(), own.x.size(), field[j][0]);
  halo_.exchange(field);
  const auto [x0, x1, y0, y1] = piece.extent;
  std::vector<double> values;
  for (int j = y0; j < y1; ++j) {
    const double* row = field[j - own.y.begin][0] + (x0 - own.x.begin);
    values.insert(values.end(), row, row + (x1 - x0));
  }
  return values;
}

}  // namespace slipline::insitu
