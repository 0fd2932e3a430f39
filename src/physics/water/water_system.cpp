// The System of shallow water, and its entry.
#include "physics/laws/partial_system.hpp"
#include "physics/laws/systems.hpp"
#include "physics/water/shallow_water.hpp"

namespace slipline {
namespace {

class WaterSystem final : public PartialSystem {
 public:
  explicit WaterSystem(double g)
      : PartialSystem({Water::variables.begin(), Water::variables.end()}), law_{g} {}

  [[gnu::flatten]] void to_primitive(ConstRow q, Row w, int n) const override {
    for (int i = 0; i < n; i += lanes) store(w, i, Water::primitive(load<N>(q, i)));
  }
  [[gnu::flatten]] void to_conserved(ConstRow w, Row q, int n) const override {
    for (int i = 0; i < n; i += lanes) store(q, i, Water::conserved(load<N>(w, i)));
  }
  void to_primitive(const double* q, double* w) const override {
    std::ranges::copy(Water::primitive<double>({q[0], q[1], q[2], q[3]}).components, w);
  }
  void to_conserved(const double* w, double* q) const override {
    std::ranges::copy(Water::conserved<double>({w[0], w[1], w[2], w[3]}).components, q);
  }
  void primitive_change(ConstRow w, ConstRow dq, Row dw, int n) const override {
    for (int i = 0; i < n; i += lanes) {
      const auto at = load<N>(w, i);
      auto change = load<N>(dq, i);
      const Batch per_depth =
          zero_unless(at[Water::depth] > Batch(Water::dry), 1.0 / at[Water::depth]);
      for (const int v : {Water::x_velocity, Water::y_velocity})
        change[v] = (change[v] - at[v] * change[Water::depth]) * per_depth;
      change[Water::surface] += change[Water::depth];
      store(dw, i, change);
    }
  }

  PerAxis<double> largest_speeds(const double* w) const override {
    const double c = sqrt(law_.g * w[Water::depth]);
    return {abs(w[Water::x_velocity]) + c, abs(w[Water::y_velocity]) + c};
  }
  PerAxis<RowFlux> numerical_fluxes(std::string_view name) const override {
    if (name != "knp") return {};
    const auto along = [law = law_](Axis axis) {
      return [=](ConstRow left, ConstRow right, Row flux, int n, ConstRow /*upcoming*/) {
        for (int i = 0; i < n; i += lanes)
          store(flux, i, law.cross(load<N>(left, i), load<N>(right, i), axis).flux);
      };
    };
    return {along(Axis::x), along(Axis::y)};
  }
  void physical_flux(Axis axis, ConstRow w, Row flux, double* speed, int n) const override {
    for (int i = 0; i < n; i += lanes) {
      const auto at = load<N>(w, i);
      store(flux, i, law_.cross(at, at, axis).flux);
      store(speed + i, abs(at[Water::velocity(axis)]) + sqrt(law_.g * at[Water::depth]));
    }
  }

  [[gnu::flatten]] bool admissible(ConstRow q, int n) const override {
    Mask sound(true);
    for_each_batch(n, [&](int i, auto inside) {
      const auto at = load<N>(q, i);
      const Batch poison = 0.0 * (at[Water::depth] + at[Water::x_velocity] + at[Water::y_velocity]);
      sound = sound && inside(at[Water::depth] + poison, Batch(1.0)) >= Batch(Water::film);
    });
    return all(sound);
  }

  [[gnu::flatten]] bool measure(ConstRow q, const RowGeometry& geometry, int n,
                                CellStatistics& statistics) const override {
    const Batch zero(0.0);
    const RowGeometry cells = geometry;
    Batch summed = statistics.summed_rate;
    Batch single = statistics.single_rate;
    const auto of = [&](std::size_t v) -> CellStatistics::OfVariable& {
      return statistics.variables[v];
    };
    auto lowest = Vector<Batch, N>::generate([&](std::size_t v) { return of(v).lowest; });
    auto highest = Vector<Batch, N>::generate([&](std::size_t v) { return of(v).highest; });
    for_each_batch(n, [&, g = law_.g](int i, auto inside) {
      const auto w = Water::primitive(load<N>(q, i));
      const Batch c = sqrt(g * w[Water::depth]);
      const Batch x_rate = inside((abs(w[Water::x_velocity]) + c) * load(cells.per_dx + i), zero);
      const Batch y_rate = inside((abs(w[Water::y_velocity]) + c) * cells.per_dy, zero);
      summed = max(summed, x_rate + y_rate);
      single = max(single, max(x_rate, y_rate));
      for (std::size_t v = 0; v < N; ++v) {
        lowest[v] = min(lowest[v], inside(w[v], lowest[v]));
        highest[v] = max(highest[v], inside(w[v], highest[v]));
      }
    });
    statistics.summed_rate = summed;
    statistics.single_rate = single;
    auto totals = Vector<Total<Batch>, N - 1>::generate([&](std::size_t v) { return of(v).total; });
    for_each_batch(n, [&](int i, auto inside) {
      auto held = load<N - 1>(q, i);
      held[Water::depth] -= Water::film;
      for (std::size_t v = 0; v < N - 1; ++v)
        totals[v].add(inside(held[v] * (load(cells.dx + i) * cells.dy), zero));
    });
    for (std::size_t v = 0; v < N; ++v)
      of(v) = {v < N - 1 ? totals[v] : Total<Batch>(), lowest[v], highest[v]};
    return admissible(q, n);
  }

 private:
  using Water = ShallowWater;
  static constexpr std::size_t N = Water::size;

  Water law_;
};

}  // namespace

SystemEntry shallow_water_system() {
  using Kind = Parameter::Kind;
  SystemEntry entry = law_entry("shallow_water", "shallow water over a bed, with dry land",
                                {ShallowWater::variables.begin(), ShallowWater::variables.end()},
                                [](const Equations& equations) {
                                  return std::make_shared<WaterSystem>(equations.parameter("g"));
                                });
  entry.derived = {"bed", "vorticity", "schlieren"};
  entry.sources = {"h", "momentum_x", "momentum_y", ""};
  entry.offers.insert({Feature::bed, Feature::scalars, Feature::diffusivities, Feature::openings,
                       Feature::viscosity, Feature::varying_viscosity});
  entry.parameters = {
      {"g", Kind::number, "the acceleration of gravity", "9.81", above(0)},
      {"bed", Kind::expression,
       "the height of the bed: an expression in x and y, or an HDF5 file or an ESRI ASCII grid",
       "0"},
      {"manning", Kind::expression,
       "Manning's coefficient of the bed's friction, in time / length^(1/3); it may vary in space",
       "0"}};
  entry.advice[Feature::bodies] = "raise equations.bed above the water there";
  entry.gives_way = true;
  return entry;
}

}  // namespace slipline
