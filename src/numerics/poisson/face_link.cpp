#include "numerics/poisson/face_link.hpp"

namespace slipline {

/// A block keeps its own sum for its upper face until the shared levels, which saves messages.
FaceLink::FaceLink(const StripLayout& layout, int level, const std::vector<int>& faces,
                   std::ptrdiff_t pitch) {
  const StripPlan& plan = layout.plan;
  const int own = layout.place.x;
  const bool is_shared = level >= plan.first_shared();
  const bool is_relayed = level > plan.first_shared();
  const Range group =
      is_relayed ? plan.blocks_of(plan.strips(level - 1, own).front()) : Range{own, own + 1};
  const auto count = static_cast<int>(faces.size());
  const std::ptrdiff_t relay_pitch = is_relayed ? count / group.size() + 1 : pitch;
  const std::ptrdiff_t slots = plan.slots();
  const int lines = layout.block.y.size();

  std::vector<std::pair<int, int>> owners;
  for (const int face : faces) {
    const int image = is_shared ? std::max(face, 0) % layout.laplacian.x.cells() : face;
    const int block = is_shared ? plan.block_above(image) : own;
    owners.emplace_back(block, plan.slot(image, block));
  }
  StarForest::Leaves relays;
  StarForest::Leaves users;
  for (int j = 0; j < lines; ++j) {
    for (int k = 0; k < count; ++k) {
      if (faces[k] < 0) continue;
      const int relay = group.begin + k % group.size();
      const std::ptrdiff_t place = j * relay_pitch + k / group.size();
      if (relay == own) relays.add(place, owners[k].first, j * slots + owners[k].second);
      if (is_relayed) users.add(j * pitch + k, relay, place);
    }
  }
  from_owners_ = StarForest(layout.row, slots * lines, std::move(relays));
  if (!is_relayed) return;
  relayed_.resize(static_cast<std::size_t>(relay_pitch * lines));
  from_relays_.emplace(layout.row, std::ssize(relayed_), std::move(users));
}

void FaceLink::fetch(const double* faces, double* lines) {
  from_owners_.fetch(faces, from_relays_ ? relayed_.data() : lines);
  if (from_relays_) from_relays_->fetch(relayed_.data(), lines);
}

void FaceLink::add_back(const double* lines, double* faces) {
  std::ranges::fill(relayed_, 0.0);
  if (from_relays_) from_relays_->add_back(lines, relayed_.data());
  from_owners_.add_back(from_relays_ ? relayed_.data() : lines, faces);
}

}  // namespace slipline
