#include "schemes/muscl.hpp"

namespace slipline {

Muscl::Muscl(const Grid& grid, const System& system, const SchemeOptions& options)
    : reconstruction_(grid, system, options),
      flux_{system.numerical_flux(options.flux, Axis::x),
            system.numerical_flux(options.flux, Axis::y)},
      faces_(system.size(), widest_strip(grid), 3),
      top_(faces_[1]),
      spare_(faces_[2]) {}

void Muscl::start(const Strip& strip) {
  width_ = strip.width();
  reconstruction_.start(strip);
}

void Muscl::along(int j, Row flux) {
  const Faces faces{faces_[0], spare_};
  reconstruction_.faces(Axis::x, {-1, width_ + 1}, j, faces);
  flux_.x(faces.upper, faces.lower + 1, flux, width_ + 1);
}

void Muscl::across(int j, Row flux) {
  const Row bottom = faces_[0];
  if (j < 0) reconstruction_.faces(Axis::y, {0, width_}, j, {bottom, top_});
  reconstruction_.faces(Axis::y, {0, width_}, j + 1, {bottom, spare_});
  flux_.y(top_, bottom, flux, width_);
  std::swap(top_, spare_);
}

}  // namespace slipline
