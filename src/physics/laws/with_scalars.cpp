#include "physics/laws/with_scalars.hpp"

namespace slipline {
namespace {

/// A scalar Y of a gas is conserved as rho Y. Without a density, the two forms are the same.
class WithScalars final : public System {
 public:
  WithScalars(std::shared_ptr<const System> flow, std::unique_ptr<const Names> names, bool swirls)
      : System(all_variables(*flow, *names, swirls)),
        flow_(std::move(flow)),
        names_(std::move(names)),
        first_(flow_->size()) {}

  const System& flow() const override { return *flow_; }

  void to_primitive(ConstRow q, Row w, int n) const override {
    flow_->to_primitive(q, w, n);
    for (int v = first_; v < size(); ++v) {
      for (int i = 0; i < n; i += lanes) store(w[v] + i, load(q[v] + i) / density(q, i));
    }
  }
  void to_conserved(ConstRow w, Row q, int n) const override {
    flow_->to_conserved(w, q, n);
    for (int v = first_; v < size(); ++v) {
      for (int i = 0; i < n; i += lanes) store(q[v] + i, load(w[v] + i) * density(w, i));
    }
  }
  void primitive_change(ConstRow w, ConstRow dq, Row dw, int n) const override {
    flow_->primitive_change(w, dq, dw, n);
    if (!by_mass_) return copy(dq.from(first_), dw.from(first_), scalars(), n);
    for (int v = first_; v < size(); ++v) {
      for (int i = 0; i < n; i += lanes) {
        store(dw[v] + i, (load(dq[v] + i) - load(w[v] + i) * load(dq[0] + i)) /
                             max(density(w, i), Batch(1e-100)));  // a depth may be 0
      }
    }
  }
  void to_primitive(const double* q, double* w) const override {
    const double density = by_mass_ ? q[0] : 1;  // `w` may be `q`
    flow_->to_primitive(q, w);
    for (int v = first_; v < size(); ++v) w[v] = q[v] / density;
  }
  void to_conserved(const double* w, double* q) const override {
    flow_->to_conserved(w, q);
    for (int v = first_; v < size(); ++v) q[v] = by_mass_ ? w[v] * w[0] : w[v];
  }

  [[gnu::flatten]] bool admissible(ConstRow q, int n) const override {
    Batch poison(0.0);
    for (int v = first_; v < size(); ++v) {
      for_each_batch(
          n, [&](int i, auto inside) { poison += inside(load(q[v] + i) * 0.0, Batch(0.0)); });
    }
    return all(poison == Batch(0.0)) && flow_->admissible(q, n);
  }

  [[gnu::flatten]] bool measure(ConstRow q, const RowGeometry& cells, int n,
                                CellStatistics& statistics) const override {
    Batch poison(0.0);
    for (int v = first_; v < size(); ++v) {
      CellStatistics::OfVariable& held = statistics.variables[v];
      auto seen = held;
      const bool is_swirl = variables()[v].role == Role::swirl;
      if (is_swirl) add_swirl_energy(q, cells, n, statistics);
      for_each_batch(n, [&, run = q[v], dx = cells.dx, dy = cells.dy](int i, auto inside) {
        const Batch value = load(run + i) / density(q, i);
        poison += inside(value * 0.0, Batch(0.0));
        const Batch amount = load(run + i) * (load(dx + i) * dy);
        seen.total.add(inside(is_swirl ? amount * cells.arm.at(i) : amount, Batch(0.0)));
        seen.lowest = min(seen.lowest, inside(value, seen.lowest));
        seen.highest = max(seen.highest, inside(value, seen.highest));
      });
      held = seen;
    }
    return flow_->measure(q, cells, n, statistics) && all(poison == Batch(0.0));
  }

  PerAxis<double> largest_speeds(const double* w) const override {
    return flow_->largest_speeds(w);
  }
  PerAxis<RowFlux> numerical_fluxes(std::string_view name) const override {
    return flow_->numerical_fluxes(name);
  }
  void physical_flux(Axis axis, ConstRow w, Row flux, double* speed, int n) const override {
    flow_->physical_flux(axis, w, flux, speed, n);
  }
  const WaveRows& waves() const override { return flow_->waves(); }
  const PropagationRows& propagation() const override { return flow_->propagation(); }
  const WenoRows& weno() const override { return flow_->weno(); }
  const PredictorRows& predictor() const override { return flow_->predictor(); }
  const DiffusedRows& diffused() const override { return flow_->diffused(); }
  const GasRows* gas() const override { return flow_->gas(); }

 private:
  static std::vector<Variable> all_variables(const System& flow, const Names& names, bool swirls) {
    std::vector<Variable> variables = flow.variables();
    for (const std::string& name : names) variables.push_back({name.c_str(), name.c_str()});
    if (swirls) variables[flow.size()] = {names.front().c_str(), "angular_momentum", Role::swirl};
    return variables;
  }

  void add_swirl_energy(ConstRow q, const RowGeometry& cells, int n,
                        CellStatistics& statistics) const {
    if (gas() == nullptr || !gas()->conducts_heat()) return;
    Total<Batch> total = statistics.variables[GasRows::energy].total;
    for_each_batch(n, [&](int i, auto inside) {
      total.add(inside(
          swirl_energy(load(q[0] + i), load(q[first_] + i)) * (load(cells.dx + i) * cells.dy),
          Batch(0.0)));
    });
    statistics.variables[GasRows::energy].total = total;
  }

  Batch density(ConstRow state, int i) const { return by_mass_ ? load(state[0] + i) : Batch(1.0); }

  std::shared_ptr<const System> flow_;
  std::unique_ptr<const Names> names_;  ///< the variables point into them
  int first_;
  bool by_mass_ = has_density();
};

}  // namespace

std::shared_ptr<const System> with_scalars(std::shared_ptr<const System> flow, const Names& names,
                                           bool swirls) {
  if (names.empty()) return flow;
  return std::make_shared<WithScalars>(std::move(flow), std::make_unique<const Names>(names),
                                       swirls);
}

}  // namespace slipline
