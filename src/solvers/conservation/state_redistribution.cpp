#include "solvers/conservation/state_redistribution.hpp"

#include "mesh/bodies/nearby.hpp"
#include "physics/typed/typed_rows.hpp"

namespace slipline {
namespace {

/// A cell with less fluid than this share borrows what it lacks.
constexpr double target_share = 0.75;

Batch thickened(const Batch& values, double factor, const double* rigid) {
  return factor == 1 ? values : factor * values + (1 - factor) * load(rigid);
}

/// Calls `visit(area, normal)` for the walls of a cell, and for its faces on the sides of the
/// domain.
template <class Visit>
void each_wall_of(const Mesh& mesh, CellIndex cell, Visit visit) {
  const Point center = center_of(mesh, cell);
  if (const CutCell* cut = mesh.cuts->cut(cell)) {
    for (const WallPiece& wall : cut->walls) visit(area_of(mesh, cell, wall), wall.normal());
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

StateRedistribution::StateRedistribution(const SolverContext& context,
                                         const NearWallCells& near_wall, const ScalarRanges& ranges)
    : grid_(context.grid),
      near_wall_(near_wall),
      ranges_(ranges),
      gas_(context.system.gas()),
      typed_(context.system.typed()),
      has_gravity_(context.physics.body.has_balance()),
      has_energy_(gas_ != nullptr && gas_->has_energy()),
      size_(context.system.size()),
      flow_size_(context.system.flow().size()),
      pitch_(static_cast<std::size_t>(round_up(size_, lanes))),
      profile_(context.profile),
      neighbourhoods_(static_cast<std::size_t>(
          std::ranges::count(near_wall.cells(), true, &NearWallCells::Cell::is_core))),
      parts_(neighbourhoods_.size()),
      steps_(neighbourhoods_.size(),
             4 * static_cast<int>(pitch_) + 2 * (size_ - flow_size_) + (has_gravity_ ? 2 : 0)),
      means_(neighbourhoods_.size(), size_),
      rigid_(neighbourhoods_.size(), size_),
      slopes_{{neighbourhoods_.size(), size_}, {neighbourhoods_.size(), size_}} {
  form_neighbourhoods();
  for (std::size_t cell = 0; cell < neighbourhoods_.size(); ++cell) measure_neighbourhood(cell);
  choose_local_work();
}

/// A cell that lends to several neighbourhoods gives each an equal part of what they ask.
void StateRedistribution::form_neighbourhoods() {
  const Mesh& mesh = grid_.mesh();
  std::vector<int> counts(neighbourhoods_.size(), 1);
  for (std::size_t cell = 0; cell < neighbourhoods_.size(); ++cell) {
    const NearWallCells::Cell& own = near_wall_.cells()[cell];
    std::vector<Part>& members = neighbourhoods_[cell].members;
    members.push_back({cell, 1, {0, 0}});
    const Point size = size_of(mesh, own.index);
    const double lack =
        target_share * size.x * size.y * mesh.depth_at(mesh.y.center(own.index.y)) - own.volume;
    if (lack <= 0) continue;
    const std::vector<NearbyCell> partners = merging_neighbours(mesh, own.index, target_share);
    double offered = 0;
    for (const NearbyCell& each : partners) offered += fluid_volume(mesh, each.cell);
    for (const NearbyCell& each : partners) {
      const std::size_t partner = near_wall_.number_of(each.cell);
      members.push_back({partner, min(1.0, 2 * lack / offered),
                         each.apart + near_wall_.cells()[partner].centroid - own.centroid});
      ++counts[partner];
    }
  }
  for (Neighbourhood& neighbourhood : neighbourhoods_) {
    for (Part& member : std::span(neighbourhood.members).subspan(1)) {
      member.weight /= counts[member.other];
      neighbourhoods_[member.other].members.front().weight -= member.weight;
    }
  }
}

void StateRedistribution::measure_neighbourhood(std::size_t cell) {
  Neighbourhood& neighbourhood = neighbourhoods_[cell];
  const Mesh& mesh = grid_.mesh();
  for (const Part& member : neighbourhood.members) {
    const NearWallCells::Cell& each = near_wall_.cells()[member.other];
    neighbourhood.volume += member.weight * each.volume;
    neighbourhood.centroid = neighbourhood.centroid + member.weight * each.volume * member.apart;
    each_wall_of(mesh, each.index, [&](double area, Point normal) {
      for (const Axis axis : both_axes)
        neighbourhood.walls[axis] =
            neighbourhood.walls[axis] + member.weight * area * normal[axis] * normal;
    });
    for (const NearWallCells::Link& link : each.links) {
      if (mesh.cuts->fluid(near_wall_.cells()[link.cell].index) >= target_share)
        neighbourhood.is_in_a_channel = false;
    }
  }
  neighbourhood.centroid = 1 / neighbourhood.volume * neighbourhood.centroid;
  for (Part& member : neighbourhood.members) {
    member.apart = member.apart - neighbourhood.centroid;
    parts_[member.other].push_back({cell, member.weight, member.apart});
  }
}

/// A rank works out all the neighbourhoods that its cells depend on, also those of its neighbours.
void StateRedistribution::choose_local_work() {
  std::vector<bool> is_needed(neighbourhoods_.size());
  std::vector<bool> wanted(neighbourhoods_.size());
  for (std::size_t cell = 0; cell < neighbourhoods_.size(); ++cell) {
    if (!owns(grid_, near_wall_.cells()[cell].index)) continue;
    for (const Part& part : parts_[cell]) is_needed[part.other] = true;
  }
  for (std::size_t neighbourhood = 0; neighbourhood < neighbourhoods_.size(); ++neighbourhood) {
    if (!is_needed[neighbourhood]) continue;
    needed_.push_back(neighbourhood);
    for (const Part& member : neighbourhoods_[neighbourhood].members) wanted[member.other] = true;
  }
  steps_.subscribe(grid_, near_wall_, wanted);
}

double StateRedistribution::weigh(std::size_t neighbourhood) {
  const Point gradient{pull(neighbourhood)[0], pull(neighbourhood)[1]};
  if (has_energy_) rigid_[neighbourhood][GasRows::energy] = gas_->stiffness(state(neighbourhood));
  for (int k = 0; k < gas_->materials(); ++k)
    rigid_[neighbourhood][GasRows::fraction(k)] = state(neighbourhood)[GasRows::fraction(k)];
  double volume = 0;
  for (Part& member : neighbourhoods_[neighbourhood].members) {
    member.thickening = std::exp(dot(gradient, member.apart));
    volume += member.weight * member.thickening * near_wall_.cells()[member.other].volume;
    for (Part& part : parts_[member.other]) {
      if (part.other == neighbourhood) part.thickening = member.thickening;
    }
  }
  return volume;
}

/// All is in differences, so that a uniform state stays so to the bit.
[[gnu::flatten]] void StateRedistribution::redistribute() {
  steps_.exchange(profile_);
  for (const std::size_t neighbourhood : needed_) {
    const double whole =
        has_gravity_ ? weigh(neighbourhood) : neighbourhoods_[neighbourhood].volume;
    for (int v = 0; v < size_; v += lanes) {
      const Batch own = load(state(neighbourhood) + v);
      Batch excess(0.0);
      for (const Part& member : neighbourhoods_[neighbourhood].members) {
        const double volume = near_wall_.cells()[member.other].volume;
        excess += member.weight *
                  (volume * (load(state(member.other) + v) -
                             thickened(own, member.thickening, rigid_[neighbourhood] + v)) +
                   load(gain(member.other) + v));
      }
      store(means_[neighbourhood] + v, own + excess / whole);
    }
    // In a channel the members' slopes come from the neighbourhood itself, and would never fade.
    if (neighbourhoods_[neighbourhood].members.size() > 1 &&
        !neighbourhoods_[neighbourhood].is_in_a_channel)
      find_slopes(neighbourhood);
  }
}

/// A neighbourhood has no slopes if they would change a member's density or internal energy by a
/// fifth, as at a shock.
void StateRedistribution::find_slopes(std::size_t neighbourhood) {
  const double* mean = means_[neighbourhood];
  const PerAxis<double*> slopes{slopes_.x[neighbourhood], slopes_.y[neighbourhood]};
  for (const Axis axis : both_axes) {
    for (int v = 0; v < size_; v += lanes) {
      Batch sum(0.0);
      for (const Part& member : neighbourhoods_[neighbourhood].members)
        sum += member.weight * near_wall_.cells()[member.other].volume *
               load(slope(axis, member.other) + v);
      store(slopes[axis] + v, sum / neighbourhoods_[neighbourhood].volume);
    }
  }
  const auto internal_energy = [&](Point apart) {
    const auto at = [&](int v) { return mean[v] + slopes.x[v] * apart.x + slopes.y[v] * apart.y; };
    const double density = at(GasRows::mass);
    if (!(abs(density - mean[GasRows::mass]) < 0.2 * mean[GasRows::mass])) return 0.0;
    return !has_energy_
               ? 1
               : at(GasRows::energy) -
                     0.5 * (square(at(GasRows::x_momentum)) + square(at(GasRows::y_momentum))) /
                         density;
  };
  const double own = typed_ == nullptr ? internal_energy({0, 0}) : 0;
  const bool is_sound =
      std::ranges::all_of(neighbourhoods_[neighbourhood].members, [&](const Part& member) {
        if (typed_ == nullptr) return abs(internal_energy(member.apart) - own) < 0.2 * own;
        std::array<double, max_variables> q{};
        for (int v = 0; v < size_; ++v)
          q[v] = mean[v] + dot({slopes.x[v], slopes.y[v]}, member.apart);
        return typed_->keeps_share_at(q.data(), mean, 0.8);
      });
  for (const Axis axis : both_axes) {
    if (!is_sound) std::fill_n(slopes[axis], size_, 0.0);
  }
  if (size_ > flow_size_) limit_scalars(neighbourhood);
}

/// It also turns the slopes of the mass fractions into those of the scalars' masses.
void StateRedistribution::limit_scalars(std::size_t neighbourhood) {
  const double* mean = means_[neighbourhood];
  const PerAxis<double*> slopes{slopes_.x[neighbourhood], slopes_.y[neighbourhood]};
  std::array<double, max_variables> fractions{};
  std::array<double, max_variables> departures{};
  std::array<double, max_variables> factors{};
  std::array<double, 2 * max_variables> at_walls{};
  for (int v = flow_size_; v < size_; ++v) {
    fractions[v] = mean[v] / mean[GasRows::mass];
    factors[v] = 1;
    const int low = 2 * (v - flow_size_);
    at_walls[low] = at_walls[low + 1] = fractions[v];
    for (const Part& member : neighbourhoods_[neighbourhood].members) {
      departures[v] = max(departures[v], abs(dot({slopes.x[v], slopes.y[v]}, member.apart)));
      at_walls[low] = min(at_walls[low], wall_bounds(member.other)[low]);
      at_walls[low + 1] = max(at_walls[low + 1], wall_bounds(member.other)[low + 1]);
    }
  }
  ranges_.limit_slopes(fractions.data(), departures.data(), 0.8, factors.data(), at_walls.data());
  for (const Axis axis : both_axes) {
    for (int v = flow_size_; v < size_; ++v)
      slopes[axis][v] = slopes[axis][GasRows::mass] * fractions[v] +
                        mean[GasRows::mass] * factors[v] * slopes[axis][v];
  }
}

[[gnu::flatten]] void StateRedistribution::find_result(std::size_t cell, double* result) const {
  for (int v = 0; v < size_; v += lanes) {
    const Batch own = load(steps_[cell] + v);
    Batch change(0.0);
    for (const Part& part : parts_[cell]) {
      change += part.weight *
                ((thickened(load(means_[part.other] + v), part.thickening, rigid_[part.other] + v) -
                  own) +
                 (part.apart.x * load(slopes_.x[part.other] + v) +
                  part.apart.y * load(slopes_.y[part.other] + v)));
    }
    store(result + v, own + change);
  }
}

}  // namespace slipline
