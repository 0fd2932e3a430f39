/// The pointwise laws, limiters and fluxes as row functions: loops over a row of cells, in SIMD
/// batches. A Row (row.hpp) holds each variable as a padded run of x. A method passes rows through
/// a chain of such functions: from conserved states to primitive states, then to face values, then
/// to fluxes.
///
/// System and RowLimiter are the interfaces that the solver calls. Each file `*_of.hpp` implements
/// one for any pointwise law or limiter. They are templates in public headers so that a user's own
/// law gets them too; users do not call them.
#pragma once

#include <functional>
#include <optional>
#include <slipline/axis.hpp>
#include <span>
#include <string_view>
#include <vector>

#include <slipline/detail/capabilities.hpp>
#include <slipline/detail/gas_rows.hpp>
#include <slipline/detail/row.hpp>
#include <slipline/detail/statistics.hpp>

namespace slipline {

/// Numerical fluxes through `n` faces, from the primitive states on their two sides.
/// Its loop waits on the divider, and so has time to fetch the row `upcoming` into cache.
using RowFlux =
    std::function<void(ConstRow left, ConstRow right, Row flux, int n, ConstRow upcoming)>;

/// The same for faces whose materials are not those of their cells. `cells` are the states below
/// and above them.
using InterfaceFlux = std::function<void(std::array<ConstRow, 2> cells, ConstRow left,
                                         ConstRow right, Row flux, int n, ConstRow upcoming)>;

class TypedRows;

/// A conservation law as row functions. Schemes are written against this, so each is compiled once
/// and serves every law. `q` is a row of conserved states, `w` of primitive ones, `n` their number.
class System {
 public:
  explicit System(std::vector<Variable> variables) : variables_(std::move(variables)) {}
  virtual ~System() = default;

  const std::vector<Variable>& variables() const { return variables_; }
  int size() const { return static_cast<int>(variables_.size()); }
  std::vector<Role> roles() const {
    std::vector<Role> roles;
    for (const Variable& variable : variables_) roles.push_back(variable.role);
    return roles;
  }

  /// The law by itself, without the scalars that it carries. The scalars are the last variables.
  virtual const System& flow() const { return *this; }
  int scalars() const { return size() - flow().size(); }
  /// Whether the first variable is positive or a depth, and so a density. Scalars are then mass
  /// fractions.
  bool has_density() const { return variables_.front().role == Role::positive || has_depth(); }
  /// Whether that density is the depth of shallow water.
  bool has_depth() const { return variables_.front().role == Role::depth; }

  /// As GasRows::materials.
  int materials() const { return gas() != nullptr ? gas()->materials() : 0; }
  /// The runs in a row of fluxes. With several materials, the velocity of the face follows the
  /// variables.
  int flux_size() const { return size() + (materials() > 0 ? 1 : 0); }

  /// Whether the cells leave the energy of a swirl out of their total energy.
  bool has_swirl_energy() const { return swirl() && gas()->conducts_heat(); }
  /// The variable that is the velocity round the axis, if there is one. It is the first scalar.
  std::optional<int> swirl() const {
    const int first = flow().size();
    const bool swirls =
        first < size() && variables_[static_cast<std::size_t>(first)].role == Role::swirl;
    return swirls ? std::optional(first) : std::nullopt;
  }

  virtual void to_primitive(ConstRow q, Row w, int n) const = 0;
  virtual void to_conserved(ConstRow w, Row q, int n) const = 0;

  /// The change of `w` for a small change `dq` of the conserved state.
  virtual void primitive_change(ConstRow w, ConstRow dq, Row dw, int n) const = 0;
  /// For a single state. The conversions may work in place.
  virtual void to_primitive(const double* q, double* w) const = 0;
  virtual void to_conserved(const double* w, double* q) const = 0;
  virtual PerAxis<double> largest_speeds(const double* w) const = 0;

  /// Empty if the flux needs more than the law has.
  virtual PerAxis<RowFlux> numerical_fluxes(std::string_view name) const = 0;

  /// Empty unless there are several materials.
  virtual PerAxis<InterfaceFlux> interface_fluxes(std::string_view /*name*/) const { return {}; }

  /// The law's flux, and its largest wave speed.
  virtual void physical_flux(Axis axis, ConstRow w, Row flux, double* speed, int n) const = 0;

  /// Whether every state is finite, and positive where it must be.
  virtual bool admissible(ConstRow q, int n) const = 0;
  /// Adds the row to `statistics`, and returns whether it is `admissible`.
  virtual bool measure(ConstRow q, const RowGeometry& cells, int n,
                       CellStatistics& statistics) const = 0;

  // What only some methods need.
  virtual const WaveRows& waves() const = 0;
  virtual const PropagationRows& propagation() const = 0;
  virtual const WenoRows& weno() const = 0;
  virtual const PredictorRows& predictor() const = 0;
  virtual const DiffusedRows& diffused() const = 0;
  /// Null unless the law IsGas.
  virtual const GasRows* gas() const = 0;
  /// Null unless the law is typed into the case file.
  virtual const TypedRows* typed() const { return nullptr; }
  /// As keeps_share, for quantities that must be positive and are no variables.
  virtual Mask keeps_derived_share(ConstRow /*w*/, ConstRow /*reference*/, double /*share*/) const {
    return Mask(true);
  }

 private:
  std::vector<Variable> variables_;
};

}  // namespace slipline
