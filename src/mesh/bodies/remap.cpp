#include "mesh/bodies/remap.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/sorted.hpp"

namespace slipline {
namespace {

/// What is left over spreads over at least this much of a cell.
constexpr double least_landing = 0.7;

/// A part of the quadrilateral that a piece has swept. It may cross itself.
struct SweptPolygon {
  std::array<Point, 16> corners;
  std::size_t count = 0;

  /// Takes off the part below a grid line, and returns it.
  SweptPolygon split_off(Axis axis, double line) {
    SweptPolygon below;
    const SweptPolygon whole = *this;
    count = 0;
    for (std::size_t k = 0; k < whole.count; ++k) {
      const Point from = whole.corners[k];
      const Point to = whole.corners[k + 1 < whole.count ? k + 1 : 0];
      (from[axis] < line ? below : *this).add(from);
      if ((from[axis] < line) == (to[axis] < line)) continue;
      Point crossing = from + (line - from[axis]) / (to[axis] - from[axis]) * (to - from);
      crossing[axis] = line;
      below.add(crossing);
      add(crossing);
    }
    return below;
  }
  void add(Point corner) { corners.at(count++) = corner; }

  /// Above 0 if it runs anticlockwise. Its corners are measured from y = `height`.
  double volume(const Mesh& mesh, double height) const {
    double sum = 0;
    for (std::size_t k = 2; k < count; ++k) {
      sum += 0.5 * cross(corners[k - 1] - corners[0], corners[k] - corners[0]) *
             mesh.depth_at(height + (corners[0].y + corners[k - 1].y + corners[k].y) / 3);
    }
    return sum;
  }

  /// Calls `visit(k, part)` for its parts in the cells k along an axis. Its corners are measured
  /// from the centre of cell `home`.
  template <class Visit>
  void each_part(const GridAxis& cells, Axis axis, int home, Visit visit) {
    double least = infinity;
    double most = -infinity;
    for (std::size_t k = 0; k < count; ++k) {
      least = min(least, corners[k][axis]);
      most = max(most, corners[k][axis]);
    }
    int k = home;
    double lower = -0.5 * cells.width(k);
    while (least < lower) lower -= cells.width(--k);
    double upper = lower + cells.width(k);
    while (upper < most) {
      visit(k, split_off(axis, upper));
      upper += cells.width(++k);
    }
    visit(k, *this);
  }
};

std::optional<CellIndex> cell_within(const Mesh& mesh, CellIndex cell) {
  for (const Axis axis : both_axes) {
    if (!mesh[axis].periodic() && !Range{0, mesh[axis].cells()}.contains(cell[axis]))
      return std::nullopt;
  }
  return CellIndex{mesh.x.image(cell.x), mesh.y.image(cell.y)};
}

std::span<const Parcel> parcels_in(const CutMesh& cuts, CellIndex cell) {
  return items_with(cuts.row(cell.y).parcels, cell.x, &Parcel::column);
}

}  // namespace

bool Remap::is_beside_an_opening(CellIndex cell) const {
  return std::ranges::any_of(all_sides, [&](SidePlace side) {
    const GridAxis& cells = mesh_[side.normal];
    const int depth = side.upper ? cells.cells() - 1 - cell[side.normal] : cell[side.normal];
    return !cells.periodic() && depth < 2 && is_open_(side, cell[other(side.normal)]);
  });
}

Remap::Remap(const Mesh& mesh, const CutMesh& before, IsOpen is_open)
    : mesh_(mesh), before_(before), is_open_(std::move(is_open)) {
  std::vector<Placement> moves;
  for (std::size_t body = 0; body < before.bodies().size(); ++body)
    moves.push_back(Placement::of(mesh.cuts->bodies()[body].pose - before.bodies()[body].pose));
  before.each_wall(
      [&](const CutCell& cut, const WallPiece& wall) { sweep(cut, wall, moves[wall.body]); });
  for (const CutMesh* cuts : {&before, &std::as_const(*mesh.cuts)}) {
    for (int j = 0; j < mesh.y.cells(); ++j) {
      for (const Parcel& parcel : cuts->row(j).parcels) {
        pooled_.add({parcel.column, j});
        if (parcel.owner) pooled_.add(*parcel.owner);
      }
    }
  }

  std::vector<std::vector<Item>> items(pooled_.size());
  for (const auto& [number, item] : swept_) {
    if (items[number].empty()) items[number].reserve(8);
    items[number].push_back(item);
  }
  for (std::size_t number = 0; number < items.size(); ++number) {
    const CellIndex cell = pooled_.cells()[number];
    add_fluid(before, cell, Item::Kind::old_fluid, items[number]);
    add_fluid(*mesh.cuts, cell, Item::Kind::new_fluid, items[number]);
    pool_cell(cell, items[number]);
  }
  spread_landings();

  volumes_.resize(numbers_.size());
  keeps_fluid_.resize(numbers_.size());
  Pool first{0, 0, 0};
  for (const Pool& pool : pools_) {
    const auto ins = std::span(ins_).subspan(first.ins, pool.ins - first.ins);
    for (const Share& out : std::span(outs_).subspan(first.outs, pool.outs - first.outs)) {
      volumes_[out.cell] += out.volume;
      if (std::ranges::count(ins, out.cell, &Share::cell) > 0) keeps_fluid_[out.cell] = true;
    }
    first = pool;
  }
}

void Remap::sweep(const CutCell& cut, const WallPiece& wall, const Placement& move) {
  const Point center = center_of(mesh_, cut.cell);
  const Point middle = wall.middle();
  const Point arm = before_.body_of(wall).arm_to(mesh_, center + middle) - middle;
  const auto moved = [&](Point place) {
    return place + (move.placed(arm + place) - (arm + place));
  };
  SweptPolygon whole;
  for (const Point corner : {wall.from, moved(wall.from), moved(wall.to), wall.to})
    whole.add(corner);

  const Point normal = wall.area_vector();
  const Point end = 0.5 * (whole.corners[1] + whole.corners[2]);
  CellIndex arrival = cut.cell;
  for (const Axis axis : both_axes) {
    const GridAxis& cells = mesh_[axis];
    if (abs(end[axis]) > 0.5 * cells.width(cut.cell[axis])) arrival[axis] += end[axis] > 0 ? 1 : -1;
    arrival[axis] = cells.image(arrival[axis]);
  }
  const std::size_t landing = landing_at(arrival, normal);
  const std::size_t own = numbers_.add(cut.cell);
  piece_landings_.push_back(landing);
  uncovered_.push_back({own, 0});
  if (!before_.body_of(wall).motion) return;
  whole.each_part(mesh_.x, Axis::x, cut.cell.x, [&](int i, SweptPolygon column) {
    column.each_part(mesh_.y, Axis::y, cut.cell.y, [&](int j, const SweptPolygon& part) {
      const double volume = part.volume(mesh_, center.y);
      if (volume == 0) return;
      const std::optional<CellIndex> cell = cell_within(mesh_, {i, j});
      // Past an open side, the wall meets fluid like its own.
      if (cell ? volume > 0 : is_beside_an_opening(cut.cell)) uncovered_.back().volume += volume;
      if (cell)
        swept_.push_back({pooled_.add(*cell), {Item::Kind::swept, volume, normal, own, landing}});
    });
  });
}

/// It searches ever wider squares, and takes the wrong side of a thin part only if it must.
CellIndex Remap::fluid_near(const CutMesh& cuts, CellIndex cell, Point normal) const {
  const int widest = std::max(mesh_.x.cells(), mesh_.y.cells());
  for (int reach = 0; reach <= widest + 2; ++reach) {
    std::optional<CellIndex> best;
    double most = 0;
    const auto consider = [&](std::optional<CellIndex> owner, double fluid, Point facing) {
      if (!owner || fluid <= most || (reach < 2 && dot(facing, normal) < 0)) return;
      best = owner;
      most = fluid;
    };
    for (int j = -reach; j <= reach; ++j) {
      for (int i = -reach; i <= reach; i += reach > 2 && abs(j) < reach ? 2 * reach : 1) {
        const std::optional<CellIndex> next = cell_within(mesh_, {cell.x + i, cell.y + j});
        if (!next) continue;
        const std::span<const Parcel> parcels = parcels_in(cuts, *next);
        for (const Parcel& parcel : parcels) consider(parcel.owner, parcel.fluid, parcel.normal);
        if (parcels.empty() && !cuts.is_solid(*next)) consider(next, 1, {-1.0 * i, -1.0 * j});
      }
    }
    if (best) return *best;
  }
  throw numerical_failure("bodies: they have covered all of the fluid");
}

void Remap::add_fluid(const CutMesh& cuts, CellIndex cell, Item::Kind kind,
                      std::vector<Item>& items) {
  const Point size = size_of(mesh_, cell);
  const auto add = [&](const Parcel& parcel) {
    const double volume =
        parcel.fluid * size.x * size.y * mesh_.depth_at(mesh_.y.center(cell.y) + parcel.centroid.y);
    Item& item = items.emplace_back(
        Item{kind, kind == Item::Kind::old_fluid ? volume : -volume, parcel.normal});
    if (parcel.owner) item.cell = numbers_.add(*parcel.owner);
  };
  const std::span<const Parcel> parcels = parcels_in(cuts, cell);
  std::ranges::for_each(parcels, add);
  if (parcels.empty() && !cuts.is_solid(cell)) add({cell.x, 1, {0, 0}, {0, 0}, cell});
}

/// Where walls face both ways, the two sides are apart if the volumes of each add up alone. Round
/// the end of a thin part they do not. A whole cell has no wall, and may be on either side.
void Remap::pool_cell(CellIndex cell, std::vector<Item>& items) {
  if (items.empty()) return;
  const Point ahead = std::ranges::max(items, {}, [](const Item& each) {
                        return dot(each.normal, each.normal);
                      }).normal;
  const bool has_two_sides =
      std::ranges::any_of(items, [&](const Item& each) { return dot(each.normal, ahead) < 0; });
  for (const bool whole_is_ahead : {false, true}) {
    if (!has_two_sides) break;
    const auto is_ahead = [&](const Item& each) {
      const double along = dot(each.normal, ahead);
      return along == 0 ? whole_is_ahead : along > 0;
    };
    std::array<double, 2> sums{};
    for (const Item& each : items) sums.at(is_ahead(each) ? 1 : 0) += each.volume;
    if (min(abs(sums[0]), abs(sums[1])) > 1e-11 * whole_volume(mesh_, cell)) continue;
    const auto behind = std::stable_partition(items.begin(), items.end(), is_ahead);
    add_pool(cell, {items.begin(), behind});
    return add_pool(cell, {behind, items.end()});
  }
  add_pool(cell, items);
}

/// The volumes fail to add up only where a body meets another or a side. At an open side, the
/// difference has crossed it. Elsewhere it is left over, and so compresses the fluid a little.
void Remap::add_pool(CellIndex cell, std::span<const Item> items) {
  const std::size_t first_in = ins_.size();
  double excess = 0;
  Point normal{0, 0};
  for (const Item& item : items) {
    normal = normal + item.normal;
    if (!item.cell) continue;
    excess += item.volume;
    if (item.volume > 0) {
      ins_.push_back({*item.cell, item.volume});
    } else if (item.landing) {
      left_over_.push_back({*item.landing, -item.volume});
    } else {
      outs_.push_back({*item.cell, -item.volume});
    }
  }
  if (ins_.size() == first_in)
    ins_.push_back({numbers_.add(fluid_near(before_, cell, normal)), tiny});
  if (abs(excess) > 1e-15 * whole_volume(mesh_, cell) && !is_beside_an_opening(cell))
    left_over_.push_back({landing_at(cell, normal), excess});
  pools_.push_back({ins_.size(), outs_.size(), left_over_.size()});
}

/// A small cell shares with its neighbours, layer by layer.
void Remap::spread_landings() {
  const CutMesh& cuts = *mesh_.cuts;
  std::vector<CellIndex> members;
  for (std::size_t landing = 0; landing < landings_.size(); ++landing) {
    const CellIndex home = landings_.cells()[landing];
    members = {home};
    double volume = fluid_volume(mesh_, home);
    const auto join = [&](std::optional<CellIndex> cell) {
      if (!cell || std::ranges::count(members, *cell) > 0) return;
      members.push_back(*cell);
      volume += fluid_volume(mesh_, *cell);
    };
    const double wanted = least_landing * whole_volume(mesh_, home);
    for (std::size_t next = 0; volume < wanted && next < members.size();) {
      for (const std::size_t end = members.size(); next < end; ++next) {
        const CellIndex cell = members[next];
        for (const SidePlace face : all_sides) {
          if (cuts.opening(cell, face).share > 0) join(neighbour(mesh_, cell, face));
        }
        const CutCell* cut = cuts.cut(cell);
        for (std::size_t k = 0; cut != nullptr && k < cut->detours.size(); ++k)
          join(cut->detours[k].next);
      }
    }
    for (const CellIndex cell : members) {
      const std::size_t number = numbers_.add(cell);
      spreads_.push_back({landing, {number, volume}});
      if (pooled_.find(cell)) continue;
      pooled_.add(cell);
      ins_.push_back({number, fluid_volume(mesh_, cell)});
      outs_.push_back(ins_.back());
      pools_.push_back({ins_.size(), outs_.size(), left_over_.size()});
    }
  }
}

std::vector<double> Remap::apply(std::span<const double> values,
                                 std::optional<std::span<const double>> let_through) const {
  std::vector<double> results(values.size());
  std::vector<double> left(landings_.size());
  Pool next{0, 0, 0};
  for (const Pool& pool : pools_) {
    const double first = values[ins_[next.ins].cell];
    double amount = 0;
    double volume = 0;
    for (; next.ins < pool.ins; ++next.ins) {
      amount += ins_[next.ins].volume * (values[ins_[next.ins].cell] - first);
      volume += ins_[next.ins].volume;
    }
    const double mean = first + amount / volume;
    for (; next.outs < pool.outs; ++next.outs) {
      const auto [cell, share] = outs_[next.outs];
      results[cell] += share / volumes_[cell] * mean;
    }
    for (; next.left_over < pool.left_over; ++next.left_over)
      left[left_over_[next.left_over].cell] += left_over_[next.left_over].volume * mean;
  }
  if (!let_through) return results;
  for (std::size_t k = 0; k < uncovered_.size(); ++k)
    left[piece_landings_[k]] +=
        (*let_through)[k] - uncovered_[k].volume * values[uncovered_[k].cell];
  for (const auto& [landing, share] : spreads_) results[share.cell] += left[landing] / share.volume;
  return results;
}

}  // namespace slipline
