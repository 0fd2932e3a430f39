#include "sweep/row_update.hpp"

namespace slipline {
namespace {

class FluxUpdate final : public RowUpdate {
 public:
  FluxUpdate(const Grid& grid, std::unique_ptr<FluxScheme> scheme, int variables)
      : grid_(grid),
        scheme_(std::move(scheme)),
        variables_(variables),
        fluxes_(variables, widest_strip(grid), 3),
        x_faces_(fluxes_[0]),
        below_(fluxes_[1]),
        above_(fluxes_[2]) {}

  void start(const Stage& stage, const Box& strip) override {
    stage_ = &stage;
    columns_ = strip.x;
    scheme_->start({stage, strip});
    if (grid_.is_2d()) scheme_->y_fluxes(strip.y.begin - 1, above_);
  }

  void prepare(int j) override {
    std::swap(below_, above_);
    if (grid_.is_2d()) scheme_->y_fluxes(j, above_);
    scheme_->x_fluxes(j, x_faces_);
  }

  /// The convex combination is a correction to `base`, which keeps a steady state and the totals
  /// exact.
  void write(int j) override {
    const double weight = stage_->weight;
    if (stage_->base != nullptr) {
      update(j, [=](const double* in, const double* base, const Batch& loss) {
        return load(base) + weight * (load(in) - load(base) - loss);
      });
    } else if (weight == 0) {
      update(j,
             [](const double* /*in*/, const double* /*base*/, const Batch& loss) { return -loss; });
    } else {
      update(j, [](const double* in, const double* /*base*/, const Batch& loss) {
        return load(in) - loss;
      });
    }
  }

 private:
  /// The two flux differences are added before they touch the state, so that x and y commute.
  template <class Next>
  [[gnu::flatten, gnu::noinline]] void update(int j, Next next) const {
    const RowGeometry cells = grid_.geometry(columns_.begin, j);
    const double dt = stage_->dt;
    const Field& base_state = stage_->base != nullptr ? *stage_->base : stage_->in;
    for (int v = 0; v < variables_; ++v) {
      const double* along = x_faces_[v];
      const double* below = below_[v];
      const double* above = above_[v];
      const double* in = stage_->in[j][v] + columns_.begin;
      const double* base = base_state[j][v] + columns_.begin;
      double* out = stage_->out[j][v] + columns_.begin;
      for_each_batch(columns_.size(), [&](int i, auto inside) {
        const Batch loss = dt * ((load(along + i + 1) - load(along + i)) * load(cells.per_dx + i) +
                                 (load(above + i) - load(below + i)) * cells.per_dy);
        store(out + i, inside(next(in + i, base + i, loss), load(out + i)));
      });
    }
  }

  const Grid& grid_;
  std::unique_ptr<FluxScheme> scheme_;
  int variables_;
  RowBuffer fluxes_;
  Row x_faces_;
  Row below_;
  Row above_;
  const Stage* stage_ = nullptr;
  Range columns_;
};

}  // namespace

std::unique_ptr<RowUpdate> make_flux_update(const Grid& grid, std::unique_ptr<FluxScheme> scheme,
                                            int variables) {
  return std::make_unique<FluxUpdate>(grid, std::move(scheme), variables);
}

}  // namespace slipline
