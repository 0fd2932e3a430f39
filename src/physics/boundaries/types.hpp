/// The types of boundary. Each reads its keys into a BoundaryCondition: walls.cpp has the walls,
/// openings.cpp the sides that fluid crosses, and surroundings.cpp those of them that give a
/// pressure.
#pragma once

#include <optional>

#include "physics/boundaries/condition.hpp"
#include "physics/terms/physics.hpp"

namespace slipline {

/// What a boundary condition is read from.
struct BoundaryInput {
  const KeyValues& own;    ///< the keys of the segment, or of the body
  const KeyValues& whole;  ///< the keys of the case
  const SystemEntry& entry;
  const System& system;
  const Physics& physics;
  const Mesh& mesh;
  std::optional<SidePlace> side;  ///< none for a body, or for `boundary.all`
  const PointFunction& initial;   ///< the variables of `[initial]`; empty if those come from a file
  Names& notices;

  /// Whether the segment has a key of its type, and not a scalar of the same name.
  bool has_parameter(const std::string& name) const {
    return own.has(name) && !contains(field_names(system.variables()), name);
  }
  /// Adds a notice about one of the own keys, unless another side has given the same.
  void notice(std::string_view key, std::string_view message) const;
};

/// Collects the named values of a condition. A value that is not set is 0.
class GivenValues {
 public:
  explicit GivenValues(const BoundaryInput& input);

  /// `name` is a variable of the system, one of BoundaryType::keys, or the `.flux` or the
  /// `.transfer` of a scalar or of T. Returns the slot.
  int set(const std::string& name, const Expression& value, Role role = Role::scalar);
  /// Sets a variable from the segment's key of that name, or else from `[initial]`.
  void set_or_inherit(const Variable& variable);
  /// Has `complete` work on the values, after the expressions and any earlier Completion.
  void then(Completion complete, bool is_unsteady = false);
  /// Checks a whole state, and fills in the variables that follow from the others.
  void complete_state();

  /// Gives the values to `condition`.
  void compile_into(BoundaryCondition& condition) const;

 private:
  const BoundaryInput& input_;
  Names names_;
  std::vector<Expression> expressions_;
  std::vector<Role> roles_;
  std::vector<Completion> completions_;
  bool is_unsteady_ = false;
};

/// A value of a segment's `type`.
struct BoundaryType {
  std::string name;
  std::string summary;
  Features needs;  ///< of the system
  /// The keys that the type takes, each by its name or by one of three groups: "velocity",
  /// "state" for the system's other variables, and "scalars".
  Names keys;
  BoundaryCondition (*read)(const BoundaryInput&);
  std::vector<Parameter> parameters{};  ///< declares those of `keys` that are the type's own
  bool is_wall = false;  ///< it may give a flux in place of a value, and be the surface of a body
};

const std::vector<BoundaryType>& boundary_table();

}  // namespace slipline
