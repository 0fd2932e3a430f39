#include "physics/sources/packed_source.hpp"

#include <algorithm>

namespace slipline {

PackedSource::PackedSource(const TermContext& context, const VariableFormula& source)
    : grid_(context.grid), sources_(source.formula.size()) {
  const Names names = field_names(context.system.variables());
  for (const std::string& name : source.formula.fields)
    fields_.push_back(static_cast<int>(position_of(names, name)));

  // 1. The results of an evaluation, in terms of the formula's own variables.
  Program whole = source.formula.program;
  const std::vector<int> switches = switches_of(context.system, source);
  for (const int value : switches) {
    const std::vector<int> compared = whole[value].operands;
    whole.results.push_back(whole.add(Op::subtract, {compared.back(), compared.front()}));
  }
  whole.results.push_back(add_side_of_poles(context.system, source, whole));
  const std::vector<int> places = whole.outermost([&](int value) {
    return (whole[value].reads & (reads_x | reads_t | reads_fields)) == reads_x;
  });
  switches_ = static_cast<int>(switches.size());
  places_count_ = static_cast<int>(places.size());
  if (!places.empty()) places_.emplace(grid_, CellFormula{whole.part(places), {}, {}});

  // 2. The same, with variables for the places and the sides. The time now varies along a row, as a
  // field does.
  const std::size_t first_place = CellFormula::first_field + fields_.size();
  variables_.resize(first_place + places.size() + switches.size());
  const auto packed = [&](const std::vector<int>& wanted, const std::vector<int>& held) {
    std::vector<int> given = places;
    given.insert(given.end(), held.begin(), held.end());
    Program program;
    program.results = program.include(whole, wanted, [&](int value) -> std::optional<int> {
      if (whole[value].op == Op::variable && whole[value].reads == reads_t)
        return program.variable(CellFormula::t, reads_fields);
      const auto found = std::ranges::find(given, value);
      if (found == given.end()) return std::nullopt;
      return program.variable(first_place + static_cast<std::size_t>(found - given.begin()),
                              reads_fields);
    });
    return program;
  };
  free_sides_ = RowProgram(packed(switches, {}));
  Program smooth = packed(whole.results, switches);
  plain_ = RowProgram(smooth);

  // 3. The derivatives.
  const std::vector<std::optional<int>> trends = differentiate(smooth, CellFormula::t);
  for (const std::optional<int> trend : std::span(trends).first(source.variables.size()))
    smooth.results.push_back(trend ? *trend : smooth.constant(0));
  slopes_ = add_slopes(smooth, sources_, source.formula.fields, names);
  with_slopes_ = RowProgram(std::move(smooth));
}

ConstRow PackedSource::places_in(Span cells) {
  const int j = grid_.mesh().y.image(grid_.global(Axis::y, cells.j));
  std::ranges::copy(CellFormula::variables_at(grid_.mesh(), 0, j, 0), variables_.begin());
  return places_ ? places_->evaluate(cells, 0) : ConstRow{};
}

void PackedSource::run(RowProgram& program, const Cells& cells, Row results) {
  variables_[CellFormula::t].run = cells.time;
  auto variable = variables_.begin() + CellFormula::first_field;
  for (const int field : fields_) variable++->run = cells.fields[field];
  for (int k = 0; k < places_count_; ++k) variable++->run = cells.places[k];
  for (int k = 0; k < switches_; ++k) variable++->run = cells.sides[k];
  program.run(variables_, cells.n, results);
}

}  // namespace slipline
