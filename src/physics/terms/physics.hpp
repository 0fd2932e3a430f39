/// The terms of the equations besides a law's own fluxes: sources, gravity, viscosity and
/// diffusion.
///
/// Each is a file with a TermEntry, which declares its keys and reads them into a TermModel. A
/// solver makes a Term of each model. During a sweep a Term adds to the fluxes through the faces of
/// a row, as viscosity does, or to the time derivatives of its cells, as a source does. It then
/// measures the result of the step, to say how long the next step may be.
#pragma once

#include <memory>
#include <variant>

#include "mesh/sampling.hpp"
#include "physics/laws/systems.hpp"
#include "physics/terms/body_forces.hpp"
#include "physics/terms/diffusivities.hpp"
#include "physics/terms/term.hpp"

namespace slipline {

class Boundaries;
struct Physics;
struct TermEntry;

/// How a change of one variable comes back to the others through an incompressible flow.
enum class Feedback {
  none,
  by_advection,  ///< the velocity moves the scalars
  by_vorticity,  ///< the vorticity sets u and v, which follow the variables in a row of states
};

/// Which sources that read the state each cell integrates with steps of its own.
enum class SourceStepping {
  explicitly,   ///< only those that have a switch
  stiff,        ///< all
  never_split,  ///< none, since the integrator cannot split them from the fluxes
};

/// How the integrator treats the terms.
struct TermStepping {
  bool splits_sources = false;  ///< all sources act apart from the fluxes
  bool is_implicit = false;     ///< for the terms that can be
  int order = 2;                ///< that the sources are advanced with
  SourceStepping sources = SourceStepping::explicitly;
  double tolerance = usual_tolerance;
  bool is_fixed = false;  ///< the user has chosen the step
  bool is_local = false;  ///< each cell takes its own step
  bool seeks_steady_state = false;
  double duration = 0;  ///< of the run
};

/// What a solver gives a term to be made from. All of it outlives the term.
struct TermContext {
  const Grid& grid;
  const System& system;
  const Physics& physics;
  const Boundaries& sides;
  TermStepping stepping;
  Feedback feedback;
  Reductions& reductions;
  bool is_enclosed = true;  ///< there is no inlet, outlet, body or given mean velocity
  /// That of the state in hand, with a layer of ghost cells; only if an expression reads it.
  const Field* shear_rate = nullptr;
};

/// TermModel::make, for a term that is made from the context alone.
template <class Made>
std::unique_ptr<Term> make_term(const TermContext& context) {
  return std::make_unique<Made>(context);
}

/// What a case says of one term, before there is a grid. The depth of the ghost cells, the choice
/// to skip still cells, the control of the step and `slipline check` all follow from this.
struct TermModel {
  /// Expressions that the term evaluates in the cells.
  struct Given {
    std::string name;  ///< in messages and checkpoints
    CellFormula formula;
    double least = -infinity;    ///< the least value that is physical
    std::vector<int> numbers{};  ///< as in forcing_of
  };

  /// Collective. It may give null, if the term has nothing to do in that context.
  std::function<std::unique_ptr<Term>(const TermContext&)> make;
  int reach = 0;              ///< layers of ghost cells; a term with any has fluxes
  std::vector<int> driven{};  ///< the variables that the term has sources for
  std::vector<Given> given{};
  /// Whether add_sources takes the state as it is, and does not follow it through a TimeInterval.
  bool needs_middle_state = false;
  bool can_be_implicit = false;
  int tables = 0;  ///< the numbers that the term keeps for each column, for the estimate of memory
  const TermEntry* entry = nullptr;  ///< set by read_terms
};

/// What acts on a system besides its own fluxes.
struct Physics {
  std::vector<TermModel> terms;  ///< in the order in which they act
  // The coefficients that terms share with the methods, the sides and the bodies.
  Diffusivities diffusivities;
  BodyForces body;
  CellFormula velocity;       ///< of `advection`, where it varies
  CellFormula mean_velocity;  ///< that incompressible flow is to keep

  PointFunction bed;  ///< of shallow water
  /// Turns a level of the surface, which has the place of the depth, into that depth.
  Completion depth_from_level() const {
    return [own = bed](PerAxis<double> place, double /*t*/, double* w) {
      double height = 0;
      own.evaluate(place.x, place.y, 0, &height);
      w[0] = max(w[0] - height, 0.0);
    };
  }
  /// Checks a primitive state at a place, and fills in its dependent variables. An Error names
  /// `origin`. It is empty if the system needs neither.
  std::function<void(const std::string& origin, PerAxis<double> place, double* w)> complete;

  /// `complete`, for the values of a PointFunction.
  Completion completion(const std::string& origin) const {
    return [origin, own = complete](PerAxis<double> place, double /*t*/, double* w) {
      own(origin, place, w);
    };
  }

  /// By their keys, the values that a resumed run must keep. A change of any other key of
  /// `[equations]` gets a notice, as does one of a key that is `varying`.
  std::map<std::string, std::variant<double, std::string>> identity;
  Names varying;
  Names held_in_state;  ///< the keys whose data `complete` puts there, and which so cannot change

  /// The layers of ghost cells that the terms read.
  int reach() const;
  /// Whether a term has a source for `variable`.
  bool drives(int variable) const;
  /// Whether an expression of a term reads `field`.
  bool reads(std::string_view field) const;

  /// Compiles a pair of expressions and enters it in the identity. A pair that does not vary is
  /// also put into `constant`.
  CellFormula read_pair(const KeyValues& values, const std::string& path,
                        PerAxis<double>& constant);
};

/// What a term is read from.
struct TermInput {
  const KeyValues& values;
  const SystemEntry& entry;  ///< with the scalars
  const System& system;
  int dimensions;
  Sampling sampling;
};

struct TermEntry {
  std::string name;  ///< as in "a body is not supported with viscosity"
  Features needs;    ///< of the system
  Features offers;
  std::vector<Parameter> parameters;
  /// Adds a TermModel to the Physics if the case has the term. It is called for every case, and
  /// finds none of its keys in a case whose system lacks what the term needs.
  void (*read)(const TermInput&, Physics&);
  Advice advice{};
};

const std::vector<TermEntry>& term_table();

void read_terms(const TermInput& input, Physics& physics);

}  // namespace slipline
