/// What is solved: laws/, terms/ and boundaries/. Each entry of their three tables is one file,
/// which declares its keys, what it needs and what it offers in the vocabulary of this header.
#pragma once

#include <algorithm>
#include <map>
#include <set>

#include "base/bounds.hpp"
#include "base/error.hpp"
#include "expr/expression.hpp"

namespace slipline {

/// What the parts of a case need and offer. The parts are its system, method, integrator,
/// projection, terms and boundary types. io/case/features.cpp says which parts are asked for each
/// feature, refuses a case in which one of them lacks it, and writes the manual's table.
enum class Feature {
  // What a system is. Keys, terms and boundary types apply by these.
  conservation_law,
  incompressible,
  gas,
  temperature,
  exact_shock_tube,
  given_velocity,
  viscosity,
  no_slip,
  openings,   ///< inlets and outlets
  typed_law,  ///< the case file gives the law
  bed,        ///< shallow water
  // What a case may use.
  diffusivities,
  varying_flux,  ///< a typed one that reads x, y or t
  jumping_flux,  ///< in space
  scalars,
  one_dimension,
  stretched_grid,
  closed_sides,  ///< any that are not periodic
  axisymmetry,   ///< or a cylindrical or spherical grid
  swirl,
  materials,  ///< more than one
  varying_sound_speed,
  varying_viscosity,
  bodies,
  immersed_bodies,  ///< bodies in incompressible flow, which need `bodies` too
  moving_bodies,
  varying_velocity,
  hydrostatic_rest,
  implicit_diffusion,
  stiff_sources,
  unsteady_openings,  ///< of incompressible flow
};

using Features = std::set<Feature>;

/// The names of the entries of `table` that offer all of `features`.
template <class Table>
Names offering(const Table& table, const Features& features) {
  Names names;
  for (const auto& entry : table) {
    if (std::ranges::includes(entry.offers, features)) names.push_back(entry.name);
  }
  return names;
}

/// What to tell a user who asks a part for a feature that the part lacks.
using Advice = std::map<Feature, std::string>;

/// A key that a system or a term adds to `[equations]`, or a boundary type to its segments.
struct Parameter {
  enum class Kind { number, expression, expression_pair, flag };

  std::string name;
  Kind kind;
  std::string summary;
  std::string fallback{};  ///< the default, as typed after --set
  Bounds bounds{};
  bool required = false;
  Features needs{};                ///< of the system, besides what the owner of the key needs
  std::string excluded_by{};       ///< the path of a key that takes this one's place
  std::string default_in_words{};  ///< of a key that has no fallback, and is 0 if it is left out
  bool may_change = false;  ///< whether a resumed run may give a system's parameter a new value
};

/// The checked values of the keys of a case, or of one segment of a side.
class KeyValues {
 public:
  virtual ~KeyValues() = default;

  /// False for a key that does not apply, or that has neither a value nor a default.
  virtual bool has(std::string_view path) const = 0;
  virtual bool flag(std::string_view path) const = 0;
  virtual double real(std::string_view path) const = 0;
  virtual std::vector<double> reals(std::string_view path) const = 0;
  virtual Expression expression(std::string_view path) const = 0;
  /// The items of an array.
  virtual std::vector<Expression> expressions(std::string_view path) const = 0;
  virtual const Definitions& definitions() const = 0;
  /// An error about a key, with the place where the key was written.
  virtual Error error(std::string_view path, std::string_view message) const = 0;
  /// The same words, for a notice.
  std::string notice(std::string_view path, std::string_view message) const {
    return error(path, message).what();
  }
};

/// The entry that `function` returns. Declaring the function here keeps an addition to a table to
/// one line.
#define SLIPLINE_ENTRY(Entry, function) \
  [] {                                  \
    extern Entry function();            \
    return function();                  \
  }()

}  // namespace slipline
