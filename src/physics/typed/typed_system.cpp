#include "physics/typed/typed_system.hpp"

#include "physics/laws/partial_system.hpp"
#include "physics/laws/systems.hpp"

namespace slipline {
namespace {

/// The primitive and the conserved name of each variable. No expression can spell a coefficient's.
std::unique_ptr<const Names> names_of_variables(const TypedLaw& law) {
  Names names;
  for (const std::string& name : law.text.variables)
    names.insert(names.end(), {name, name + "_total"});
  for (int k = 1; k <= law.coefficients.size(); ++k)
    names.insert(names.end(), 2, fmt::format("coefficient {}", k));
  return std::make_unique<const Names>(std::move(names));
}

std::vector<Variable> variables_of(const TypedLaw& law, const Names& names) {
  std::vector<Variable> variables;
  for (std::size_t k = 0; k < names.size(); k += 2) {
    const bool is_coefficient = std::ssize(variables) >= law.size();
    variables.push_back({names[k].c_str(), names[k + 1].c_str(),
                         is_coefficient ? Role::coefficient : Role::scalar, is_coefficient});
  }
  for (const PerAxis<int> vector : law.text.vectors) {
    variables[vector.x].role = Role::x_velocity;
    variables[vector.y].role = Role::y_velocity;
  }
  for (const int v : law.text.odd) variables[v].role = Role::odd;
  return variables;
}

class TypedSystem final : public PartialSystem, public DiffusedRows {
 public:
  TypedSystem(const std::shared_ptr<const TypedLaw>& law, std::unique_ptr<const Names> names)
      : PartialSystem(variables_of(*law, *names)), names_(std::move(names)), rows_(law) {}

  void to_primitive(ConstRow q, Row w, int n) const override { copy(q, w, size(), n); }
  void to_conserved(ConstRow w, Row q, int n) const override { copy(w, q, size(), n); }
  void primitive_change(ConstRow /*w*/, ConstRow dq, Row dw, int n) const override {
    copy(dq, dw, size(), n);
  }
  void to_primitive(const double* q, double* w) const override {
    for (int v = 0; v < size(); ++v) w[v] = q[v];
  }
  void to_conserved(const double* w, double* q) const override { to_primitive(w, q); }

  PerAxis<double> largest_speeds(const double* w) const override {
    return {rows_.speeds_at(Axis::x, w).largest(), rows_.speeds_at(Axis::y, w).largest()};
  }
  PerAxis<RowFlux> numerical_fluxes(std::string_view name) const override {
    if (name != "knp" && name != "kt") return {};
    const auto along = [&](Axis axis) {
      return [this, axis, is_one_sided = name == "knp"](ConstRow left, ConstRow right, Row flux,
                                                        int n, ConstRow /*upcoming*/) {
        rows_.numerical_flux(axis, is_one_sided, left, right, flux, n);
      };
    };
    return {along(Axis::x), along(Axis::y)};
  }
  void physical_flux(Axis axis, ConstRow w, Row flux, double* speed, int n) const override {
    rows_.physical_flux(axis, w, flux, speed, n);
  }

  bool admissible(ConstRow q, int n) const override { return rows_.admissible(q, n); }
  bool measure(ConstRow q, const RowGeometry& cells, int n,
               CellStatistics& statistics) const override {
    return rows_.measure(q, cells, n, statistics);
  }
  Mask keeps_derived_share(ConstRow w, ConstRow reference, double share) const override {
    const double* flags = rows_.find_emptied({w}, reference, share, lanes);
    return flags != nullptr ? load(flags) > Batch(0.0) : Mask(true);
  }

  /// A coefficient must not be diffused.
  void to_diffused(ConstRow w, Row diffused, int n) const override {
    copy(w, diffused, rows_.law().size(), n);
    for (int v = rows_.law().size(); v < size(); ++v) std::fill_n(diffused[v], n, 0.0);
  }

  const WenoRows& weno() const override { return *weno_; }
  const PredictorRows& predictor() const override { return *predictor_; }
  const DiffusedRows& diffused() const override { return *this; }
  const TypedRows* typed() const override { return &rows_; }

 private:
  std::unique_ptr<const Names> names_;  ///< the variables point into them
  TypedRows rows_;
  std::unique_ptr<WenoRows> weno_ = make_typed_weno(rows_);
  std::unique_ptr<PredictorRows> predictor_ = make_typed_predictor(rows_);
};

}  // namespace

std::shared_ptr<const System> make_typed_system(std::shared_ptr<const TypedLaw> law) {
  if (!law) law = compile_law({}, {});
  return std::make_shared<TypedSystem>(law, names_of_variables(*law));
}

/// Its variables are names of the case's own, so the entry has none.
SystemEntry typed_law_system() {
  SystemEntry entry =
      law_entry("law", "any conservation law, as the [law] table gives it", {},
                [](const Equations& equations) { return make_typed_system(equations.law); });
  entry.offers.insert({Feature::typed_law, Feature::diffusivities, Feature::bodies});
  entry.gives_way = true;
  return entry;
}

}  // namespace slipline
