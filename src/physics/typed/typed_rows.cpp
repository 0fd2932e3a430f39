// The checks and the statistics of TypedRows. typed_fluxes.cpp has its fluxes.
#include "physics/typed/typed_rows.hpp"

#include <cstring>
#include <slipline/detail/positivity.hpp>

namespace slipline {

TypedRows::TypedRows(std::shared_ptr<const TypedLaw> law)
    : law_(std::move(law)),
      size_(law_->size() + law_->coefficients.size()),
      along_{direction(Axis::x), direction(Axis::y)},
      measures_(law_->measures, size_, result_time_),
      positives_(law_->positives, size_, result_time_),
      reference_positives_(law_->positives, size_, result_time_),
      runs_(run_count, LawProgram::chunk),
      states_(size_, LawProgram::chunk) {}

TypedRows::Direction TypedRows::direction(Axis axis) const {
  const TypedLaw::Direction& own = law_->along[axis];
  return {{own.flux, size_, flux_time_},      {own.waves, size_, flux_time_},
          {own.waves, size_, flux_time_},     {own.speeds, size_, flux_time_},
          {own.jacobian, size_, flux_time_},  {own.speeds, size_, result_time_},
          {own.jacobian, size_, result_time_}};
}

WaveSpeeds<double> TypedRows::speeds_at(Axis axis, const double* q) const {
  const std::vector<double> both = along_[axis].result_speeds.at(q);
  return {min(both[0], both[1]), max(both[1], both[0])};
}

namespace {

/// Whether the results of `program` from `first` on are all above 0.
bool are_positive(const LawProgram& program, int first, int n) {
  Mask sound(true);
  for (int k = first; k < program.results(); ++k) {
    for_each_batch(n, [&, own = program[k]](int i, auto inside) {
      sound = sound && inside(own.at(i), Batch(1.0)) > Batch(0.0);
    });
  }
  return all(sound);
}

}  // namespace

[[gnu::flatten]] bool TypedRows::admissible(ConstRow q, int n) const {
  Mask finite(true);
  for (int v = 0; v < size_; ++v) {
    for_each_batch(n, [&](int i, auto inside) {
      finite = finite && abs(inside(load(q[v] + i), Batch(0.0))) < Batch(infinity);
    });
  }
  bool sound = all(finite);
  for_each_chunk(has_positives() ? n : 0, [&](int first, int count) {
    positives_.run(q + first, count);
    sound = sound && are_positive(positives_, 0, count);
  });
  return sound;
}

[[gnu::flatten]] bool TypedRows::measure(ConstRow q, const RowGeometry& cells, int n,
                                         CellStatistics& statistics) const {
  const Batch zero(0.0);
  bool sound = true;
  Batch summed = statistics.summed_rate;
  Batch single = statistics.single_rate;
  for_each_chunk(n, [&](int first, int count) {
    measures_.run(q + first, count);
    sound = sound && are_positive(measures_, 4, count);
    const std::array speeds{measures_[0], measures_[1], measures_[2], measures_[3]};
    for_each_batch(count, [&](int i, auto inside) {
      const Batch x_rate = inside(
          max(abs(speeds[0].at(i)), abs(speeds[1].at(i))) * load(cells.per_dx + first + i), zero);
      const Batch y_rate =
          inside(max(abs(speeds[2].at(i)), abs(speeds[3].at(i))) * cells.per_dy, zero);
      summed = max(summed, x_rate + y_rate);
      single = max(single, max(x_rate, y_rate));
    });
  });
  statistics.summed_rate = summed;
  statistics.single_rate = single;
  for (int v = 0; v < size_; ++v) sound = statistics.add_run(v, q[v], q[v], cells, n) && sound;
  return sound;
}

[[gnu::flatten]] const double* TypedRows::find_emptied(std::initializer_list<ConstRow> trials,
                                                       ConstRow reference, double share,
                                                       int n) const {
  double* flags = nullptr;
  reference_positives_.run(reference, n);
  for (const ConstRow trial : trials) {
    positives_.run(trial, n);
    for (int k = 0; k < positives_.results(); ++k) {
      const LawProgram::Result before = reference_positives_[k];
      const LawProgram::Result after = positives_[k];
      const auto sound = [&](int i) { return after.at(i) > share * before.at(i); };
      Mask all_sound(true);
      for (int i = 0; i < n; i += lanes) all_sound = all_sound && sound(i);
      if (all(all_sound)) continue;
      if (flags == nullptr) std::fill_n(flags = runs_[0][is_sound], LawProgram::chunk, 1.0);
      for (int i = 0; i < n; i += lanes) store(flags + i, zero_unless(sound(i), load(flags + i)));
    }
  }
  return flags;
}

void TypedRows::keep_faces_positive(ConstRow q, Faces faces, int n) const {
  for_each_chunk(has_positives() ? n : 0, [&](int first, int count) {
    const auto is_flat = [&](int v) {
      const std::size_t bytes = sizeof(double) * static_cast<std::size_t>(count);
      return std::memcmp(faces.lower[v] + first, faces.upper[v] + first, bytes) == 0 &&
             std::memcmp(faces.lower[v] + first, q[v] + first, bytes) == 0;
    };
    int flat = 0;
    while (flat < size_ && is_flat(flat)) ++flat;
    if (flat == size_) return;
    const double* flags =
        find_emptied({faces.lower + first, faces.upper + first}, q + first, least_share, count);
    for (int i = 0; flags != nullptr && i < count; i += lanes) {
      for (const Row face : {faces.lower, faces.upper})
        fall_back(load(flags + i) > Batch(0.0), face, q, law_->size(), first + i);
    }
  });
}

bool TypedRows::keeps_share_at(const double* trial, const double* reference, double share) const {
  return !has_positives() ||
         std::ranges::equal(
             positives_.at(trial), reference_positives_.at(reference),
             [share](double after, double before) { return after > share * before; });
}

}  // namespace slipline
