#include "physics/boundaries/types.hpp"

#include "expr/point_function.hpp"

namespace slipline {

const std::vector<BoundaryType>& boundary_table() {
  static const std::vector<BoundaryType> table{
      {"periodic",
       "joins the opposite side, which must be periodic too",
       {},
       {},
       [](const BoundaryInput& /*input*/) { return BoundaryCondition{.is_periodic = true}; }},
      SLIPLINE_ENTRY(BoundaryType, outflow_type),
      SLIPLINE_ENTRY(BoundaryType, wall_type),
      SLIPLINE_ENTRY(BoundaryType, no_slip_type),
      SLIPLINE_ENTRY(BoundaryType, prescribed_type),
      SLIPLINE_ENTRY(BoundaryType, inlet_type),
      SLIPLINE_ENTRY(BoundaryType, outlet_type),
      SLIPLINE_ENTRY(BoundaryType, reservoir_type),
      SLIPLINE_ENTRY(BoundaryType, diode_type),
  };
  return table;
}

void BoundaryInput::notice(std::string_view key, std::string_view message) const {
  const std::string text = own.notice(key, message);
  if (!contains(notices, text)) notices.push_back(text);
}

GivenValues::GivenValues(const BoundaryInput& input)
    : input_(input),
      names_(field_names(input.system.variables())),
      expressions_(names_.size(), {"0", "a side"}),
      roles_(names_.size()) {
  const Names groups{"velocity", "state", "scalars"};
  for (const BoundaryType& type : boundary_table()) {
    for (const std::string& key : type.keys) {
      if (!contains(groups, key) && !contains(names_, key)) names_.push_back(key);
    }
  }
  Names transferred(names_.begin() + input.system.flow().size(),
                    names_.begin() + input.system.size());
  if (!contains(transferred, "T")) transferred.emplace_back("T");
  for (const std::string& name : transferred)
    names_.insert(names_.end(), {name + ".flux", name + ".transfer"});
}

int GivenValues::set(const std::string& name, const Expression& value, Role role) {
  const std::size_t slot = position_of(names_, name);
  if (slot >= std::min(names_.size(), BoundaryValues().size()))
    throw std::logic_error("no slot for " + name);
  expressions_.resize(std::max(expressions_.size(), slot + 1), {"0", "a side"});
  roles_.resize(expressions_.size());
  expressions_[slot] = value;
  roles_[slot] = role;
  return static_cast<int>(slot);
}

void GivenValues::set_or_inherit(const Variable& variable) {
  const std::string name = variable.primitive;
  const bool is_scalar = position_of(names_, name) >= input_.system.flow().variables().size();
  if (input_.own.has(name)) {
    set(name, input_.own.expression(name), variable.role);
  } else if (input_.whole.has("initial." + name)) {
    set(name, input_.whole.expression("initial." + name), variable.role);
  } else if (!variable.is_velocity() && !is_scalar) {
    throw input_.own.error(name,
                           "is required, since initial.file gives no expression to fall back on");
  }
}

void GivenValues::then(Completion complete, bool is_unsteady) {
  completions_.push_back(std::move(complete));
  is_unsteady_ = is_unsteady_ || is_unsteady;
}

void GivenValues::complete_state() {
  if (input_.physics.complete)
    then(input_.physics.completion(input_.side ? side_key(*input_.side) : "boundary.all"));
}

void GivenValues::compile_into(BoundaryCondition& condition) const {
  condition.names = names_;
  condition.names.resize(expressions_.size());
  condition.values = compile_points(input_.whole.definitions(), input_.mesh, expressions_, roles_);
  for (const Completion& complete : completions_)
    condition.values = completed(condition.values, static_cast<int>(expressions_.size()), complete);
  condition.values.unsteady = condition.values.unsteady || is_unsteady_;
}

}  // namespace slipline
