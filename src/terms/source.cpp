// The expressions of `[source]`.
#include <optional>

#include "terms/forces.hpp"

namespace slipline {
namespace {

class Source final : public Term {
 public:
  Source(const Grid& grid, int variables, const Forces& forces)
      : grid_(grid), variables_(variables), function_(forces.source), sampling_(forces.sampling) {
    for (int k = function_.unsteady ? 2 : 1; k > 0; --k) held_.push_back({{grid, variables}});
    grid.comm().agree([&] { at(0); });  // a bad expression is refused before step 1
  }

  bool keeps_still() const override { return false; }

  void add_rates(ConstRow /*q*/, Span cells, Moment moment, Row rates) override {
    const Field& source = at(moment.from + 0.5 * moment.length);
    transform(rates, source[cells.j] + cells.i, rates, variables_, cells.n, std::plus());
  }

  std::optional<Driver> driver() override {
    if (!function_.unsteady) return std::nullopt;
    return Driver{"source",
                  variables_,
                  true,
                  grid_.block(),
                  grid_.mesh().cells(),
                  [this](int j, double t) { return at(t)[j]; },
                  [this](double t, PerAxis<double> shift) {
                    return sample(grid_.mesh(), function_, variables_, t, sampling_, nullptr,
                                  shift);
                  }};
  }

 private:
  /// The source at one time, or why it has none.
  struct Evaluation {
    Field values;
    std::optional<double> time{};
    std::optional<Error> failure{};
  };

  /// The latest two times are kept, since a step begins at the time where the last one ended.
  const Field& at(double time) {
    if (!function_.unsteady) time = 0;
    if (held_.front().time != time) std::swap(held_.front(), held_.back());
    Evaluation& latest = held_.front();
    if (latest.time != time) evaluate(latest, time);
    if (latest.failure) throw Error(*latest.failure);
    return latest.values;
  }

  /// A ghost cell takes the source of the cell that it copies.
  void evaluate(Evaluation& into, double time) const {
    into.time = time;
    into.failure.reset();
    const Mesh& mesh = grid_.mesh();
    const CellFunction source = sample(mesh, function_, variables_, time, sampling_);
    const Range columns = grid_.with_ghosts(Axis::x);
    const Range rows = grid_.with_ghosts(Axis::y);
    std::array<double, max_variables> values{};
    try {
      for (int j = rows.begin; j < rows.end; ++j) {
        const Row row = into.values[j];
        for (int i = columns.begin; i < columns.end; ++i) {
          source(mesh.x.image(grid_.global(Axis::x, i)), mesh.y.image(grid_.global(Axis::y, j)),
                 values.data());
          for (int v = 0; v < variables_; ++v) row[v][i] = values[static_cast<std::size_t>(v)];
        }
      }
    } catch (const Error& error) {
      into.failure = error;
    }
  }

  const Grid& grid_;
  int variables_;
  PointFunction function_;
  Sampling sampling_;
  std::vector<Evaluation> held_;  ///< the one last asked for comes first
};

}  // namespace

std::unique_ptr<Term> make_source(const Grid& grid, int variables, const Forces& forces,
                                  Reductions& /*reductions*/) {
  return std::make_unique<Source>(grid, variables, forces);
}

}  // namespace slipline
