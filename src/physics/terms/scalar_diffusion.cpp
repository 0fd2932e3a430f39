// The flux -rho D grad Y of each scalar Y that has a diffusivity D.
#include "expr/formula_driver.hpp"
#include "physics/terms/coefficients.hpp"

namespace slipline {
namespace {

class ScalarDiffusion final : public Term {
 public:
  /// A face takes the harmonic mean of the densities, which is at most twice the lighter cell's.
  ScalarDiffusion(const Grid& grid, const System& system, const VariableFormula& diffusivity)
      : grid_(grid),
        system_(system),
        diffusivity_(diffusivity),
        count_(diffusivity.formula.size()),
        limit_(grid.mesh(), "the diffusivity of a scalar", system.has_density() ? 2 : 1) {
    block_ = std::make_unique<Block>(*this);
  }

  void follow_grid(const Grid& /*grid*/) override { block_ = std::make_unique<Block>(*this); }

  bool has_fluxes() const override { return true; }
  void start(const Strip& /*strip*/) override {
    block_->rows.clear();
    block_->diffusivities.start();
  }

  void add_fluxes(Axis axis, const Strip& strip, int j, Row flux) override {
    const Metrics& metrics = block_->metrics;
    const ConstRow diffusivities = block_->diffusivities.on_faces(axis, strip, j, metrics);
    const ConstRow own = cells(strip, j);
    if (axis == Axis::x) {
      add(own - 1, own, diffusivities, flux, strip.width() + 1,
          [&](int i) { return metrics.x(strip.columns.begin + i); });
    } else {
      add(own, cells(strip, j + 1), diffusivities, flux, strip.width(),
          [face = metrics.y(j + 1)](int /*i*/) { return face; });
    }
  }

  void measure(const Field& /*state*/, ConstRow q, Span span, double time,
               CellStatistics& statistics, RankReport& report) override {
    block_->diffusivities.measure(q, span, time, report, limit_.into(statistics));
  }
  bool measures_sides() const override { return block_->diffusivities.vary_in_space(); }
  void measure_sides(const Field& state, double time, CellStatistics& statistics,
                     RankReport& report) override {
    block_->diffusivities.measure_sides(state, time, report, limit_.into(statistics));
  }

  Bottleneck bottleneck(const Report& /*report*/) const override { return limit_.bottleneck(); }

  std::optional<Driver> driver() override {
    return driver_of(grid_, "diffusivity", diffusivity_.formula);
  }

 private:
  struct Block {
    explicit Block(const ScalarDiffusion& term)
        : metrics(term.grid_),
          diffusivities(term.grid_, term.system_, term.diffusivity_.formula),
          rows(term.count_ + 1, widest_strip(term.grid_), 2) {}

    Metrics metrics;
    Coefficients diffusivities;
    RowRing rows;  ///< each scalar, and then 1 / rho
  };

  /// Row j of the strip, with a cell more on each side.
  ConstRow cells(const Strip& strip, int j) {
    return block_->rows.get(j, [&](Row whole) {
      const Row row = whole - 1;
      const ConstRow q = strip.row(j) - 1;
      const int n = strip.width() + 2;
      for (int i = 0; i < n; i += lanes) {
        const Batch density = system_.has_density() ? load(q[0] + i) : Batch(1.0);
        store(row[count_] + i, 1.0 / density);
        int k = 0;
        for (const int v : diffusivity_.variables) store(row[k++] + i, load(q[v] + i) / density);
      }
    });
  }

  template <class FaceAt>
  [[gnu::flatten]] void add(ConstRow below, ConstRow above, ConstRow diffusivities, Row flux, int n,
                            FaceAt face_at) const {
    for (int i = 0, count = count_; i < n; i += lanes) {
      const Spacing<Batch> face = face_at(i);
      const Batch density = 1.0 / face.at_face(load(below[count] + i), load(above[count] + i));
      int k = 0;
      for (const int v : diffusivity_.variables) {
        const Batch gradient = face.face_gradient(load(below[k] + i), load(above[k] + i));
        store(flux[v] + i, load(flux[v] + i) - density * load(diffusivities[k] + i) * gradient);
        ++k;
      }
    }
  }

  const Grid& grid_;
  const System& system_;
  VariableFormula diffusivity_;
  int count_;
  DiffusiveLimit limit_;
  std::unique_ptr<Block> block_;
};

}  // namespace

std::unique_ptr<Term> make_scalar_diffusion(const Grid& grid, const System& system,
                                            const Forces& forces, Reductions& /*reductions*/) {
  return std::make_unique<ScalarDiffusion>(grid, system, forces.diffusivity);
}

}  // namespace slipline
