#include "time/report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <type_traits>

#include "core/text.hpp"

namespace slipline {
namespace {

static_assert(std::is_trivially_copyable_v<Report>);

void combine(Report& into, const Report& other) {
  for (std::size_t v = 0; v < max_variables; ++v) {
    into.totals[v] += other.totals[v];
    into.highest[v] = max(into.highest[v], other.highest[v]);
    into.lowest[v] = min(into.lowest[v], other.lowest[v]);
  }
  into.summed_rate = max(into.summed_rate, other.summed_rate);
  into.single_rate = max(into.single_rate, other.single_rate);
  into.kinetic_energy += other.kinetic_energy;
  into.enstrophy += other.enstrophy;
  into.max_divergence = max(into.max_divergence, other.max_divergence);
  into.poisson_iterations = std::max(into.poisson_iterations, other.poisson_iterations);
  into.requests.stop = into.requests.stop || other.requests.stop;
  into.requests.checkpoint = into.requests.checkpoint || other.requests.checkpoint;
  into.first_failure = min(into.first_failure, other.first_failure);
}

// NOLINTNEXTLINE(readability-non-const-parameter): MPI fixes the signature
void combine_buffers(void* in, void* in_out, int* count, MPI_Datatype* /*type*/) {
  for (std::size_t k = 0; k < static_cast<std::size_t>(*count); ++k) {
    // MPI sees bytes, and need not align them.
    Report into;
    Report other;
    std::memcpy(&other, static_cast<char*>(in) + k * sizeof(Report), sizeof(Report));
    std::memcpy(&into, static_cast<char*>(in_out) + k * sizeof(Report), sizeof(Report));
    combine(into, other);
    std::memcpy(static_cast<char*>(in_out) + k * sizeof(Report), &into, sizeof(Report));
  }
}

}  // namespace

void Report::set(const CellStatistics& statistics) {
  for (std::size_t v = 0; v < max_variables; ++v) {
    totals[v] = sum_of_lanes(statistics.totals[v].value());
    highest[v] = max_of_lanes(statistics.highest[v]);
    lowest[v] = std::ranges::min(lanes_of(statistics.lowest[v]));
  }
  summed_rate = max_of_lanes(statistics.summed_rate);
  single_rate = max_of_lanes(statistics.single_rate);
}

void RankReport::fail(double place, const std::string& message) {
  const double order = std::ldexp(stages, 48) + place;
  if (order >= first_failure) return;
  first_failure = order;
  failure = message;
}

void RankReport::fail_in_row(const Grid& grid, const System& system, const Field& field,
                             Span span) {
  if (first_failure < std::ldexp(stages, 48)) return;  // this only follows from an earlier one
  const auto [i, j, n] = span;
  const ConstRow cells = field[j] + i;
  int bad = 0;
  while (bad + 1 < n && system.admissible(cells + bad, 1)) ++bad;
  std::array<double, max_variables> values{};
  for (int v = 0; v < system.size(); ++v) values.at(static_cast<std::size_t>(v)) = cells[v][bad];
  system.to_primitive(values.data(), values.data());

  const PerAxis<int> cell{grid.global(Axis::x, i + bad), grid.global(Axis::y, j)};
  Names state;
  for (const Variable& variable : system.variables()) {
    const double value = values.at(state.size());
    state.push_back(fmt::format("{} = {:.6g}", variable.primitive,
                                std::isnan(value) ? std::abs(value) : value));
  }
  fail(1.0 + cell.x + 1.0 * cell.y * grid.mesh().x.cells(),
       fmt::format("the state is not physical in {} ({})",
                   grid.mesh().describe_cell(cell.x, cell.y), join(state)));
}

ReportReduction::ReportReduction(const Communicator& comm) : comm_(comm) {
  check_mpi(MPI_Type_contiguous(sizeof(Report), MPI_BYTE, &type_));
  check_mpi(MPI_Type_commit(&type_));
  check_mpi(MPI_Op_create(combine_buffers, 1, &operation_));
}

ReportReduction::~ReportReduction() {
  MPI_Op_free(&operation_);
  MPI_Type_free(&type_);
}

Report ReportReduction::operator()(const Report& local) const {
  Report global;
  check_mpi(MPI_Allreduce(&local, &global, 1, type_, operation_, comm_.get()));
  return global;
}

}  // namespace slipline
