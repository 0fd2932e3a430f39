#include "time/survey.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <numeric>
#include <type_traits>

#include "core/text.hpp"

namespace slipline {
namespace {

static_assert(std::is_trivially_copyable_v<Survey>);

std::array<double, Batch::size> lanes_of(const Batch& batch) {
  std::array<double, Batch::size> values{};
  store(values.data(), batch);
  return values;
}

void combine(Survey& into, const Survey& other) {
  for (std::size_t v = 0; v < max_variables; ++v) {
    into.totals[v] += other.totals[v];
    into.highest[v] = max(into.highest[v], other.highest[v]);
    into.lowest[v] = min(into.lowest[v], other.lowest[v]);
  }
  into.summed_rate = max(into.summed_rate, other.summed_rate);
  into.single_rate = max(into.single_rate, other.single_rate);
  into.stop = into.stop || other.stop;
  into.first_failure = min(into.first_failure, other.first_failure);
}

// NOLINTNEXTLINE(readability-non-const-parameter): MPI fixes the signature
void combine_buffers(void* in, void* in_out, int* count, MPI_Datatype* /*type*/) {
  for (std::size_t k = 0; k < static_cast<std::size_t>(*count); ++k) {
    // MPI sees bytes, and need not align them.
    Survey into;
    Survey other;
    std::memcpy(&other, static_cast<char*>(in) + k * sizeof(Survey), sizeof(Survey));
    std::memcpy(&into, static_cast<char*>(in_out) + k * sizeof(Survey), sizeof(Survey));
    combine(into, other);
    std::memcpy(static_cast<char*>(in_out) + k * sizeof(Survey), &into, sizeof(Survey));
  }
}

}  // namespace

void Survey::set(const Tally& tally) {
  for (std::size_t v = 0; v < max_variables; ++v) {
    const auto sums = lanes_of(tally.totals[v].value());
    totals[v] = std::accumulate(sums.begin(), sums.end(), 0.0);
    highest[v] = std::ranges::max(lanes_of(tally.highest[v]));
    lowest[v] = std::ranges::min(lanes_of(tally.lowest[v]));
  }
  summed_rate = std::ranges::max(lanes_of(tally.summed_rate));
  single_rate = std::ranges::max(lanes_of(tally.single_rate));
}

void LocalSurvey::fail(double place, const std::string& message) {
  const double order = std::ldexp(stages, 48) + place;
  if (order >= first_failure) return;
  first_failure = order;
  failure = message;
}

void LocalSurvey::fail_in_cell(const Grid& grid, int i, int j,
                               const std::vector<Variable>& variables, const double* values) {
  const PerAxis<int> cell{grid.global(Axis::x, i), grid.global(Axis::y, j)};
  Names state;
  for (const Variable& variable : variables) {
    const double value = *values++;
    state.push_back(fmt::format("{} = {:.6g}", variable.primitive,
                                std::isnan(value) ? std::abs(value) : value));
  }
  fail(1.0 + cell.x + 1.0 * cell.y * grid.mesh().x.cells(),
       fmt::format("the state is not physical in {} ({})",
                   grid.mesh().describe_cell(cell.x, cell.y), join(state)));
}

SurveyReduction::SurveyReduction(const Communicator& comm) : comm_(comm) {
  check_mpi(MPI_Type_contiguous(sizeof(Survey), MPI_BYTE, &type_));
  check_mpi(MPI_Type_commit(&type_));
  check_mpi(MPI_Op_create(combine_buffers, 1, &operation_));
}

SurveyReduction::~SurveyReduction() {
  MPI_Op_free(&operation_);
  MPI_Type_free(&type_);
}

Survey SurveyReduction::operator()(const Survey& local) const {
  Survey global;
  check_mpi(MPI_Allreduce(&local, &global, 1, type_, operation_, comm_.get()));
  return global;
}

}  // namespace slipline
