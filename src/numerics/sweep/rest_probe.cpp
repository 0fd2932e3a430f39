#include "numerics/sweep/rest_probe.hpp"

namespace slipline {

void RestProbe::operator()(const Stage& stage, const Box& strip, int j, double* motion) {
  const bool is_first = j == strip.y.begin;
  if (is_first) stepped_->start(stage, strip);
  if (is_first && instant_)
    instant_->start(no_step_.emplace(Stage::instant(stage.in, stage.time)), strip);
  stepped_->prepare(j);
  stepped_->add_motion(j, 1, motion);
  if (!instant_) return;

  instant_->prepare(j);
  double* doubt = doubt_[0][0];
  std::fill_n(doubt, round_up(strip.x.size(), lanes), 0.0);
  stepped_->add_motion(j, 0.5, doubt);
  instant_->add_motion(j, 0.5, doubt);
  for (int i = 0; i < strip.x.size(); i += lanes) {
    store(motion + i,
          load(motion + i) + zero_unless(~stepped_->agrees_with(*instant_, i), load(doubt + i)));
  }
}

}  // namespace slipline
