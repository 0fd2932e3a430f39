#include "physics/laws/derived.hpp"

#include <algorithm>

#include "physics/laws/systems.hpp"
#include "physics/water/shallow_water.hpp"

namespace slipline {
namespace {

template <class Items, class Item>
int position_in(const Items& items, const Item& item) {
  return static_cast<int>(std::ranges::find(items, item) - items.begin());
}

}  // namespace

FieldRows::FieldRows(const Boundaries& sides, const BodyGradients* bodies, const System& system,
                     const Names& names, int width)
    : grid_(sides.grid()),
      system_(system),
      names_(names),
      velocity_{position_in(system.roles(), Role::x_velocity),
                position_in(system.roles(), Role::y_velocity)},
      side_gradients_(sides, system),
      bodies_(bodies),
      time_(sides.time()),
      derivatives_(has_gradients(names) ? 2 : 0, width),
      primitives_(system.size(), width, has_gradients(names) ? 3 : 1),
      derived_(static_cast<int>(names.size()), width),
      scratch_(contains(names, "mach") ? system.size() : 0, width, 2),
      runs_(names.size()) {
  for (const std::string& name : names)
    variables_.push_back(position_in(field_names(system.variables()), name));
  if (has_gradients(names)) metrics_.emplace(grid_);
}

bool FieldRows::has_gradients(const Names& names) {
  return contains(names, "vorticity") || contains(names, "schlieren") ||
         contains(names, "shear_rate");
}

void FieldRows::start(const Field& state, Range columns) {
  state_ = &state;
  columns_ = columns;
  primitives_.clear();
}

ConstRow FieldRows::primitive(int j) {
  if (!grid_.is_2d()) j = 0;
  return primitives_.get(j, [&](Row w) {
    system_.to_primitive((*state_)[j] + columns_.begin - lanes, w - lanes,
                         lanes + columns_.size() + 1);
  });
}

const double* FieldRows::derivative(Axis axis, int variable, int j) {
  const Stencil w = axis == Axis::x ? Stencil::in_row(primitive(j))
                                    : Stencil{primitive(j - 1), primitive(j), primitive(j + 1)};
  double* values = derivatives_[0][static_cast<int>(index(axis))];
  const Metrics& metrics = metrics_.value();
  const Span cells{columns_.begin, j, columns_.size()};
  for (int i = 0; i < cells.n; i += lanes) {
    store(values + i, metrics.along(axis, cells.i + i, j)
                          .derivative(load(w.before[variable] + i), load(w.at[variable] + i),
                                      load(w.after[variable] + i)));
  }
  side_gradients_.correct(*state_, cells, axis, variable, 1, values);
  if (bodies_ != nullptr)
    bodies_->each_cell(*state_, cells, time_,
                       [&](int i, auto gradient) { values[i] = gradient(variable)[axis]; });
  return values;
}

/// The sound speed is the wave speed of the same gas at rest.
void FieldRows::find_mach(ConstRow w, double* mach) {
  const int n = columns_.size();
  copy(w, scratch_[0], system_.size(), n);
  for (const Axis axis : both_axes) std::fill_n(scratch_[0][velocity_[axis]], n, 0.0);
  system_.physical_flux(Axis::x, scratch_[0], scratch_[1], mach, n);
  const std::optional<int> swirl = system_.swirl();
  for (int i = 0; i < n; i += lanes) {
    Batch squared = square(load(w[velocity_.x] + i)) + square(load(w[velocity_.y] + i));
    if (swirl) squared += square(load(w[*swirl] + i));
    store(mach + i, sqrt(squared) / load(mach + i));
  }
}

/// sqrt(2 S : S), where S is the rate of strain. In a simple shear it is |du/dy|.
void FieldRows::find_shear_rate(int j, double* rates) {
  const int n = columns_.size();
  std::fill_n(rates, round_up(n, lanes), 0.0);
  const auto add = [&](int along_x, int along_y, auto part) {
    const double* by_x = derivative(Axis::x, along_x, j);
    const double* by_y = derivative(Axis::y, along_y, j);
    for (int i = 0; i < n; i += lanes)
      store(rates + i, load(rates + i) + part(load(by_x + i), load(by_y + i), i));
  };
  const bool is_curved = grid_.mesh().is_curved();
  const double per_radius = is_curved ? grid_.rings().of(Rings::per_radius, 0, j).constant : 0;
  const ConstRow w = primitive(j);
  add(velocity_.x, velocity_.y, [&](const Batch& x, const Batch& y, int i) {
    return 2.0 * ((square(x) + square(y)) + square(per_radius * load(w[velocity_.y] + i)));
  });
  add(velocity_.y, velocity_.x,
      [](const Batch& x, const Batch& y, int /*i*/) { return square(x + y); });
  if (const std::optional<int> swirl = system_.swirl()) {
    add(*swirl, *swirl, [&](const Batch& x, const Batch& y, int i) {
      return square(x) + square(y - per_radius * load(w[*swirl] + i));
    });
  }
  for (int i = 0; i < n; i += lanes) store(rates + i, sqrt(load(rates + i)));
}

[[gnu::flatten]] std::span<const double* const> FieldRows::row(int j) {
  for (std::size_t k = 0; k < names_.size(); ++k) {
    double* own = derived_[0][static_cast<int>(k)];
    runs_[k] = variables_[k] < system_.size() ? primitive(j)[variables_[k]] : own;
    if (runs_[k] != own) continue;
    const auto fill = [&](const double* along_x, const double* along_y, auto value) {
      for (int i = 0, n = columns_.size(); i < n; i += lanes)
        store(own + i, value(load(along_x + i), load(along_y + i)));
    };
    if (names_[k] == "bed") {
      runs_[k] = (*state_)[j][ShallowWater::bed] + columns_.begin;
    } else if (names_[k] == "mach") {
      find_mach(primitive(j), own);
    } else if (names_[k] == "shear_rate") {
      find_shear_rate(j, own);
    } else if (names_[k] == "vorticity") {
      fill(derivative(Axis::x, velocity_.y, j), derivative(Axis::y, velocity_.x, j), std::minus());
    } else if (names_[k] == "schlieren") {
      fill(derivative(Axis::x, 0, j), derivative(Axis::y, 0, j),
           [](const Batch& x, const Batch& y) { return sqrt(square(x) + square(y)); });
    } else {
      throw std::invalid_argument("no field called " + names_[k]);
    }
  }
  return runs_;
}

std::map<std::string, std::string> derived_formulas(const SystemEntry& system,
                                                    const Equations& equations, const Mesh& mesh,
                                                    const Names& known) {
  const bool swirls = std::ranges::count(system.variables, Role::swirl, &Variable::role) > 0;
  std::map<std::string, std::string> formulas{{"vorticity", "ddx(v) - ddy(u)"},
                                              {"schlieren", "hypot(ddx(rho), ddy(rho))"}};
  if (!mesh.is_curved() || mesh.is_axisymmetric()) {
    formulas["shear_rate"] =
        fmt::format("sqrt(2 * (ddx(u)^2 + ddy(v)^2) + (ddy(u) + ddx(v))^2{}{})",
                    mesh.is_axisymmetric() ? " + 2 * (v / y)^2" : "",
                    swirls ? " + ddx(w)^2 + (ddy(w) - w / y)^2" : "");
  }
  if (const std::string sound = system.sound_speed ? system.sound_speed(equations) : "";
      !sound.empty()) {
    formulas["mach"] = fmt::format("sqrt(u^2{}{}) / ({})",
                                   mesh.dimensions == 1 && !contains(known, "v") ? "" : " + v^2",
                                   swirls ? " + w^2" : "", sound);
  }
  return formulas;
}

}  // namespace slipline
