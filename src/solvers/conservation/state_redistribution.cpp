#include "solvers/conservation/state_redistribution.hpp"

#include "mesh/bodies/nearby.hpp"

namespace slipline {
namespace {

/// A cell with less fluid than this share borrows what it lacks.
constexpr double pool_size = 0.75;

/// Calls `visit(area, normal)` for the walls of a cell, and for its faces on the sides of the
/// domain.
template <class Visit>
void each_wall_of(const Mesh& mesh, CellIndex cell, Visit visit) {
  const Point center = center_of(mesh, cell);
  if (const CutCell* cut = mesh.cuts->cut(cell)) {
    for (const WallPiece& wall : cut->walls)
      visit(wall.length() * mesh.depth_at(center.y + wall.middle().y), wall.normal());
  }
  const Point size = size_of(mesh, cell);
  for (const SidePlace face : all_sides) {
    if (neighbour(mesh, cell, face)) continue;
    visit(open_share(mesh, cell, face) * size[other(face.normal)] *
              mesh.depth_at(center.y + 0.5 * size.y * outward(face).y),
          outward(face));
  }
}

}  // namespace

StateRedistribution::StateRedistribution(const Grid& grid, const Band& band, const System& system,
                                         GasLaw gas, Profile& profile)
    : grid_(grid),
      band_(band),
      gas_(gas),
      size_(system.size()),
      flow_size_(system.flow().size()),
      pitch_(static_cast<std::size_t>(round_up(size_, lanes))),
      profile_(profile),
      pools_(
          static_cast<std::size_t>(std::ranges::count(band.cells(), true, &Band::Cell::is_core))),
      parts_(pools_.size()),
      steps_(pools_.size(), 4 * static_cast<int>(pitch_)),
      means_(pools_.size(), size_),
      slopes_{{pools_.size(), size_}, {pools_.size(), size_}} {
  form_pools();
  for (std::size_t cell = 0; cell < pools_.size(); ++cell) measure_pool(cell);
  choose_local_work();
}

/// A cell that lends to several pools gives each an equal part of what they ask.
void StateRedistribution::form_pools() {
  const Mesh& mesh = grid_.mesh();
  std::vector<int> counts(pools_.size(), 1);
  for (std::size_t cell = 0; cell < pools_.size(); ++cell) {
    const Band::Cell& own = band_.cells()[cell];
    std::vector<Part>& members = pools_[cell].members;
    members.push_back({cell, 1, {0, 0}});
    const Point size = size_of(mesh, own.index);
    const double lack =
        pool_size * size.x * size.y * mesh.depth_at(mesh.y.center(own.index.y)) - own.volume;
    if (lack <= 0) continue;
    const std::vector<NearbyCell> partners = merging_neighbours(mesh, own.index, pool_size);
    double offered = 0;
    for (const NearbyCell& each : partners) offered += fluid_volume(mesh, each.cell);
    for (const NearbyCell& each : partners) {
      const std::size_t partner = band_.number_of(each.cell);
      members.push_back({partner, min(1.0, 2 * lack / offered),
                         each.apart + band_.cells()[partner].centroid - own.centroid});
      ++counts[partner];
    }
  }
  for (Pool& pool : pools_) {
    for (Part& member : std::span(pool.members).subspan(1)) {
      member.weight /= counts[member.other];
      pools_[member.other].members.front().weight -= member.weight;
    }
  }
}

void StateRedistribution::measure_pool(std::size_t cell) {
  Pool& pool = pools_[cell];
  const Mesh& mesh = grid_.mesh();
  for (const Part& member : pool.members) {
    const Band::Cell& each = band_.cells()[member.other];
    pool.volume += member.weight * each.volume;
    pool.centroid = pool.centroid + member.weight * each.volume * member.apart;
    each_wall_of(mesh, each.index, [&](double area, Point normal) {
      for (const Axis axis : both_axes)
        pool.walls[axis] = pool.walls[axis] + member.weight * area * normal[axis] * normal;
    });
    for (const Band::Link& link : each.links) {
      if (mesh.cuts->fluid(band_.cells()[link.cell].index) >= pool_size)
        pool.is_in_a_channel = false;
    }
  }
  pool.centroid = 1 / pool.volume * pool.centroid;
  for (Part& member : pool.members) {
    member.apart = member.apart - pool.centroid;
    parts_[member.other].push_back({cell, member.weight, member.apart});
  }
}

/// A rank works out all the pools that its cells depend on, also those of its neighbours.
void StateRedistribution::choose_local_work() {
  std::vector<bool> is_needed(pools_.size());
  std::vector<bool> wanted(pools_.size());
  for (std::size_t cell = 0; cell < pools_.size(); ++cell) {
    if (!owns(grid_, band_.cells()[cell].index)) continue;
    for (const Part& part : parts_[cell]) is_needed[part.other] = true;
  }
  for (std::size_t pool = 0; pool < pools_.size(); ++pool) {
    if (!is_needed[pool]) continue;
    needed_pools_.push_back(pool);
    for (const Part& member : pools_[pool].members) wanted[member.other] = true;
  }
  steps_.subscribe(grid_, band_, wanted);
}

/// All is in differences, so that a uniform state stays so to the bit.
[[gnu::flatten]] void StateRedistribution::redistribute() {
  steps_.exchange(profile_);
  for (const std::size_t pool : needed_pools_) {
    for (int v = 0; v < size_; v += lanes) {
      const Batch own = load(state(pool) + v);
      Batch excess(0.0);
      for (const Part& member : pools_[pool].members) {
        const double volume = band_.cells()[member.other].volume;
        excess += member.weight *
                  (volume * (load(state(member.other) + v) - own) + load(gain(member.other) + v));
      }
      store(means_[pool] + v, own + excess / pools_[pool].volume);
    }
    // In a channel the members' slopes come from the pool itself, and would never fade.
    if (pools_[pool].members.size() > 1 && !pools_[pool].is_in_a_channel) find_slopes(pool);
  }
}

/// A pool has no slopes if they would change a member's density or heat by a fifth, as at a shock.
/// A scalar has one mass fraction throughout it.
void StateRedistribution::find_slopes(std::size_t pool) {
  const double* mean = means_[pool];
  const PerAxis<double*> slopes{slopes_.x[pool], slopes_.y[pool]};
  for (const Axis axis : both_axes) {
    for (int v = 0; v < flow_size_; v += lanes) {
      Batch sum(0.0);
      for (const Part& member : pools_[pool].members)
        sum += member.weight * band_.cells()[member.other].volume *
               load(slope(axis, member.other) + v);
      store(slopes[axis] + v, sum / pools_[pool].volume);
    }
  }
  const auto heat = [&](Point apart) {
    const auto at = [&](int v) { return mean[v] + slopes.x[v] * apart.x + slopes.y[v] * apart.y; };
    const double density = at(GasLaw::mass);
    if (!(abs(density - mean[GasLaw::mass]) < 0.2 * mean[GasLaw::mass])) return 0.0;
    return gas_.is_isothermal
               ? 1
               : at(GasLaw::energy) -
                     0.5 * (square(at(GasLaw::x_momentum)) + square(at(GasLaw::y_momentum))) /
                         density;
  };
  const double own = heat({0, 0});
  const bool is_sound = std::ranges::all_of(pools_[pool].members, [&](const Part& member) {
    return abs(heat(member.apart) - own) < 0.2 * own;
  });
  for (const Axis axis : both_axes) {
    if (!is_sound) std::fill_n(slopes[axis], flow_size_, 0.0);
    for (int v = flow_size_; v < size_; ++v)
      slopes[axis][v] = slopes[axis][GasLaw::mass] * (mean[v] / mean[GasLaw::mass]);
  }
}

[[gnu::flatten]] void StateRedistribution::find_result(std::size_t cell, double* result) const {
  for (int v = 0; v < size_; v += lanes) {
    const Batch own = load(steps_[cell] + v);
    Batch change(0.0);
    for (const Part& part : parts_[cell]) {
      change += part.weight * ((load(means_[part.other] + v) - own) +
                               (part.apart.x * load(slopes_.x[part.other] + v) +
                                part.apart.y * load(slopes_.y[part.other] + v)));
    }
    store(result + v, own + change);
  }
}

}  // namespace slipline
