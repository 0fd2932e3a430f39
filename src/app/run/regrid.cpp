#include "app/run/regrid.hpp"

#include <algorithm>

namespace slipline {
namespace {

/// How many old cells away a slope, or the search for fluid, may look.
constexpr int old_reach = 2;

}  // namespace

OldCells::OldCells(PerAxis<std::vector<double>> faces, const Mesh& mesh, const Box& block,
                   const System* system, bool shares_limiter)
    : faces_(std::move(faces)), mesh_(mesh), system_(system), shares_limiter_(shares_limiter) {
  if (system != nullptr)
    first_scalar_ = static_cast<std::size_t>(system->materials() > 0 ? GasRows::energy + 1
                                                                     : system->flow().size());
  for (const Axis axis : both_axes) {
    window_[axis] = {std::max(overlapped(axis, block[axis].begin).begin - old_reach, 0),
                     std::min(overlapped(axis, block[axis].end - 1).end + old_reach,
                              static_cast<int>(faces_[axis].size()) - 1)};
  }
}

Range OldCells::overlapped(Axis axis, int k) const {
  const auto inner = std::span(faces_[axis]).subspan(1, faces_[axis].size() - 2);
  return {
      static_cast<int>(std::ranges::upper_bound(inner, mesh_[axis].face(k)) - inner.begin()),
      static_cast<int>(std::ranges::lower_bound(inner, mesh_[axis].face(k + 1)) - inner.begin()) +
          1};
}

PerAxis<double> OldCells::center(int i, int j) const {
  return {0.5 * (face(Axis::x, i) + face(Axis::x, i + 1)),
          0.5 * (face(Axis::y, j) + face(Axis::y, j + 1))};
}

void OldCells::add(const State& primitive, double fluid) {
  cells_.push_back({primitive, fluid});
}

/// By Gauss's rule of two points, which is exact even for a shell.
OldCells::Interval OldCells::interval(Axis axis, double from, double to) const {
  const double middle = 0.5 * (from + to);
  if (!mesh_.is_curved() || axis != mesh_.radial_axis()) return {to - from, middle};
  const double offset = (to - from) / std::sqrt(12.0);
  const double inner = abs(mesh_.depth_at({middle - offset, middle - offset}));
  const double outer = abs(mesh_.depth_at({middle + offset, middle + offset}));
  return {0.5 * (inner + outer) * (to - from), middle + offset * (outer - inner) / (outer + inner)};
}

OldCells::Interval OldCells::interval(Axis axis, int k) const {
  return interval(axis, face(axis, k), face(axis, k + 1));
}

const OldCells::Cell* OldCells::find(PerAxis<int> cell) const {
  if (!window_.x.contains(cell.x) || !window_.y.contains(cell.y)) return nullptr;
  return &*(cells_.begin() + std::ptrdiff_t{cell.y - window_.y.begin} * window_.x.size() +
            (cell.x - window_.x.begin));
}

OldCells::State OldCells::conserved(State primitive) const {
  if (system_ != nullptr) system_->to_conserved(primitive.data(), primitive.data());
  return primitive;
}

/// Minmod. Beside a side or a body, it takes the two differences that lie further in.
OldCells::State OldCells::primitive_slopes(PerAxis<int> cell, Axis axis) const {
  const auto whole = [&](int step) -> const State* {
    PerAxis<int> other = cell;
    other[axis] += step;
    const Cell* found = find(other);
    return found != nullptr && found->fluid == 1 ? &found->primitive : nullptr;
  };
  const int middle = whole(-1) == nullptr ? 1 : whole(1) == nullptr ? -1 : 0;
  State limited{};
  const std::array states{whole(middle - 1), whole(middle), whole(middle + 1)};
  if (std::ranges::count(states, nullptr) > 0) return limited;
  const auto place = [&](int step) { return interval(axis, cell[axis] + middle + step).centroid; };
  const std::array gaps{place(0) - place(-1), place(1) - place(0)};
  const double width = face(axis, cell[axis] + 1) - face(axis, cell[axis]);
  const State& own = find(cell)->primitive;
  const auto variables = static_cast<std::size_t>(system_ != nullptr ? system_->size() : 0);

  State central{};
  double share = 1;  // of the central slope, that all scalars can have
  for (std::size_t v = 0; v < limited.size(); ++v) {
    const double below = ((*states[1])[v] - (*states[0])[v]) / gaps[0];
    const double above = ((*states[2])[v] - (*states[1])[v]) / gaps[1];
    central[v] = 0.5 * (below + above);
    double size = below * above > 0 ? min(abs(below), abs(above)) : 0;
    // What is extrapolated keeps its sign, and a scalar its bounds.
    if (middle != 0 && v < variables && !system_->variables()[v].is_velocity())
      size = v < first_scalar_ ? min(size, abs(own[v]) / width) : 0;
    limited[v] = std::copysign(size, central[v]);
    if (v >= first_scalar_ && v < variables && abs(central[v]) * width > 1e-12 * (1 + abs(own[v])))
      share = min(share, size / abs(central[v]));
  }
  for (std::size_t v = first_scalar_; shares_limiter_ && v < variables; ++v)
    limited[v] = share * central[v];
  return limited;
}

PerAxis<OldCells::State> OldCells::slopes(PerAxis<int> cell) const {
  const Cell& own = *find(cell);
  if (own.fluid < 1) return {};
  PerAxis<State> found{};
  PerAxis<double> widths{};
  for (const Axis axis : both_axes) {
    widths[axis] = face(axis, cell[axis] + 1) - face(axis, cell[axis]);
    const State slope = primitive_slopes(cell, axis);
    const auto at_face = [&](double side) {
      State state = own.primitive;
      for (std::size_t v = 0; v < state.size(); ++v) state[v] += side * widths[axis] * slope[v];
      return conserved(state);
    };
    std::ranges::transform(
        at_face(0.5), at_face(-0.5), found[axis].begin(),
        [&](double upper, double lower) { return (upper - lower) / widths[axis]; });
  }
  if (system_ == nullptr) return found;
  const State mean = conserved(own.primitive);
  for (const int a : {0, 1}) {
    for (const int b : {0, 1}) {
      const double x = face(Axis::x, cell.x + a) - interval(Axis::x, cell.x).centroid;
      const double y = face(Axis::y, cell.y + b) - interval(Axis::y, cell.y).centroid;
      State corner = mean;
      for (std::size_t v = 0; v < corner.size(); ++v) corner[v] += x * found.x[v] + y * found.y[v];
      system_->to_primitive(corner.data(), corner.data());
      for (std::size_t v = 0; v < system_->variables().size(); ++v) {
        const Role role = system_->variables()[v].role;
        const bool has_fallen = own.primitive[v] > 0 && !(corner[v] > 0.1 * own.primitive[v]);
        if ((role == Role::positive || role == Role::depth) && has_fallen) return {};
        const auto is_fraction = [](double value) { return abs(value - 0.5) <= 0.5 + 1e-14; };
        if (shares_limiter_ && v >= first_scalar_ && is_fraction(own.primitive[v]) &&
            !is_fraction(corner[v]))
          return {};
      }
    }
  }
  return found;
}

OldCells::State OldCells::nearest_fluid(const Box& cells) const {
  for (int distance = 1; distance <= old_reach; ++distance) {
    for (int j = cells.y.begin - distance; j < cells.y.end + distance; ++j) {
      for (int i = cells.x.begin - distance; i < cells.x.end + distance; ++i) {
        if (const Cell* old = find({i, j}); old != nullptr && old->fluid > 0) return old->primitive;
      }
    }
  }
  return find({cells.x.begin, cells.y.begin})->primitive;
}

OldCells::State OldCells::mean_over(int i, int j) const {
  const Box cells{overlapped(Axis::x, i), overlapped(Axis::y, j)};
  const auto shared = [&](Axis axis, int old, int own) {
    return interval(axis, max(face(axis, old), mesh_[axis].face(own)),
                    min(face(axis, old + 1), mesh_[axis].face(own + 1)));
  };
  State sum{};
  double volume = 0;
  for (int b = cells.y.begin; b < cells.y.end; ++b) {
    for (int a = cells.x.begin; a < cells.x.end; ++a) {
      const Cell& old = *find({a, b});
      const PerAxis<Interval> part{shared(Axis::x, a, i), shared(Axis::y, b, j)};
      const double weight = old.fluid * part.x.size * part.y.size;
      if (!(weight > 0)) continue;
      const double x = part.x.centroid - interval(Axis::x, a).centroid;
      const double y = part.y.centroid - interval(Axis::y, b).centroid;
      const State mean = conserved(old.primitive);
      const PerAxis<State> slope = slopes({a, b});
      for (std::size_t v = 0; v < sum.size(); ++v)
        sum[v] += weight * (mean[v] + x * slope.x[v] + y * slope.y[v]);
      volume += weight;
    }
  }
  if (volume == 0) return nearest_fluid(cells);
  for (double& value : sum) value /= volume;
  if (system_ == nullptr) return sum;
  system_->to_primitive(sum.data(), sum.data());
  if (system_->has_depth()) sum[0] = max(sum[0], 0.0);  // dry land may round to less
  return sum;
}

}  // namespace slipline
