#include "physics/rank_report.hpp"

#include <fmt/format.h>

#include <array>

#include "base/text.hpp"
#include "physics/typed/typed_rows.hpp"

namespace slipline {

void RankReport::fail(double place, const std::string& message) {
  const double order = std::ldexp(stages, 48) + place;
  if (order >= (*this)[first_failure]) return;
  add(first_failure, order);
  failure = message;
}

void RankReport::fail_in_row(const Grid& grid, const System& system, const Field& field,
                             Span span) {
  // A failure that comes after one in an earlier stage only follows from the earlier one.
  if ((*this)[first_failure] < std::ldexp(stages, 48)) return;
  const auto [i, j, n] = span;
  const ConstRow cells = field[j] + i;
  int bad = 0;
  while (bad + 1 < n && system.admissible(cells + bad, 1)) ++bad;
  std::array<double, max_variables> values{};
  for (int v = 0; v < system.size(); ++v) values.at(static_cast<std::size_t>(v)) = cells[v][bad];
  system.to_primitive(values.data(), values.data());

  const PerAxis<int> cell{grid.global(Axis::x, i + bad), grid.global(Axis::y, j)};
  Names state;
  const auto show = [&](std::string_view name, double value) {
    const std::string text =
        fmt::format("{} = {:.6g}", name, std::isnan(value) ? std::abs(value) : value);
    if (!contains(state, text)) state.push_back(text);
  };
  const TypedRows* typed = system.typed();
  for (int v = 0; v < (typed != nullptr ? typed->law().size() : system.size()); ++v)
    show(system.variables()[v].primitive, values.at(static_cast<std::size_t>(v)));
  if (typed != nullptr) {
    auto name = typed->law().text.positives.begin();
    for (const double value : typed->positives_at(values.data())) {
      show(name->text, value);
      if (value <= 0) state.push_back(fmt::format("but law.positive has {}", name->text));
      ++name;
    }
  }
  fail(grid.mesh().place_of(cell.x, cell.y),
       fmt::format("the state is not physical in {} ({})",
                   grid.mesh().describe_cell(cell.x, cell.y), join(state)));
}

bool failed_in_a_cell(const Report& report) {
  return std::fmod(report[Report::first_failure], 0x1p48) > 0;
}

std::string failure_story(const Communicator& comm, const RankReport& local, const Report& global) {
  return comm.from_first(local[Report::first_failure] == global[Report::first_failure],
                         local.failure);
}

}  // namespace slipline
