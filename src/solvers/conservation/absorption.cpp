#include "solvers/conservation/absorption.hpp"

#include <slipline/limiters/minmod.hpp>

namespace slipline {
namespace {

/// Rudy and Strikwerda's sigma. More would reflect, and less would let the mean drift for longer.
constexpr double relaxation = 0.25;
/// Near Mach 1, 1 - M^2 is kept above this.
constexpr double least_relaxation = 0.25;
/// A wave counts as lasting once it has stayed for this share of the time that sound takes to
/// cross.
constexpr double lasting_share = 0.5;
/// An outlet absorbs in full once its backflow is this share of its outflow.
constexpr double full_backflow = 0.25;

}  // namespace

Absorption::Absorption(const Grid& grid, const Sides& sides, Reductions& reductions)
    : grid_(grid), sides_(sides) {
  int count = 0;
  for (const SidePlace side : all_sides) {
    first_segments_.at(index(side)) = segments_.size();
    for (const Segment& own : side_at(sides, side)) {
      segments_.push_back({own.absorbs, {}, 0});
      if (own.gives_pressure && !own.absorbs)
        segments_.back().crossings = {reductions.add(Combine::sum), reductions.add(Combine::sum)};
    }
    if (!any_segment(side_at(sides, side), may_absorb)) continue;
    const int first = std::exchange(count, count + grid.mesh()[other(side.normal)].cells());
    faces_.at(index(side)) = {first, count};
  }
  memory_.resize(static_cast<std::size_t>(count) * remembered);
  notes_.resize(static_cast<std::size_t>(count) * noted);
}

void Absorption::add(SidePlace side, const Segment& own, const Crossing& crossing,
                     Report& report) const {
  const auto& slots = segments_[number(side, own)].crossings;
  if (!slots) return;
  report.add((*slots)[0], crossing.out);
  report.add((*slots)[1], crossing.in);
}

void Absorption::follow(const Report& report) {
  is_active_ = false;
  for (OfSegment& own : segments_) {
    own.share = own.always ? 1 : 0;
    if (own.crossings) {
      const auto [less, more] =
          std::minmax({report[(*own.crossings)[0]], report[(*own.crossings)[1]]});
      own.share = less > 0 ? min(less / (full_backflow * more), 1.0) : 0;
    }
    is_active_ = is_active_ || own.share > 0;
  }
  if (!is_active_ && time_) recall({});
}

Gas Absorption::mean_of(SidePlace side, int along, double time, const Gas& inside,
                        double share) const {
  const double* face = &memory_[place(side, along) * remembered];
  if (face[absorbed] == 0) return inside;
  const double passed = time - time_.value_or(time);
  const double held = max(face[pressure] + inside.stiffness, 1e-8 * inside.p);
  const double p = max(held + passed * face[pressure_rate], 0.5 * held);
  const double u = face[velocity] + passed * face[velocity_rate];
  Gas mean = inside.isentropic(p + (1 - share) * (inside.p - p));
  mean.u = u + (1 - share) * (inside.u - u);
  return mean;
}

/// The mean follows only the part of a wave that has lasted. A short pulse then leaves almost no
/// trace, while a steady departure relaxes at the full rate.
void Absorption::note(SidePlace side, int along, double time, const FaceSample& sight) {
  const double* before = &memory_[place(side, along) * remembered];
  double* now = &notes_[place(side, along) * noted];
  const Gas& mean = sight.mean;
  const double sound = mean.sound_speed();
  const double crossings = sight.pace * sound / grid_.mesh()[side.normal].length();
  const double wave = sight.face.p - mean.p + mean.rho * sound * (sight.face.u - mean.u);
  const double share = min((time - time_.value_or(time)) * crossings / lasting_share, 1.0);
  now[lasting_wave] = before[lasting_wave] + share * (wave - before[lasting_wave]);
  const double rate = 0.5 * relaxation * crossings *
                      max(1 - square(mean.u / sound), least_relaxation) *
                      (wave != 0 ? minmod(wave, now[lasting_wave]) / wave : 0);
  now[pressure] = mean.true_pressure();
  now[stiffness] = mean.stiffness;
  now[velocity] = mean.u;
  now[pressure_rate] = rate * (sight.face.p - mean.p);
  now[velocity_rate] = rate * (sight.face.u - mean.u);
  now[transverse] = sight.transverse;
  now[outflow] = max(sight.face.u, 0.0);
  now[pace] = sight.pace;
  now[sound_speed] = sound;
  now[absorbed] = share_of(side, sight.segment);
  now[segment_number] = static_cast<double>(&sight.segment - side_at(sides_, side).data());
}

/// Their sum over a segment is taken out, or in a steady flow it would shift the mean pressure.
/// What eddies do to that pressure is to lower it by rho times the variance of u. That is no sound,
/// so the mean takes it over.
void Absorption::add_transverse_terms(SidePlace side) {
  struct Sums {
    double area = 0;
    double acceleration = 0;
    double flow = 0;
    double squares = 0;
  };
  const Mesh& mesh = grid_.mesh();
  const int count = faces_[index(side)].size();
  auto each_face = [&, sums = std::vector<Sums>(side_at(sides_, side).size())](auto visit) mutable {
    for (int k = 0; k < count; ++k) {
      double* face = &notes_[place(side, k) * noted];
      if (face[absorbed] == 0 ||
          !side_at(sides_, side)[static_cast<std::size_t>(face[segment_number])].absorbs)
        continue;
      visit(face, mesh[other(side.normal)].width(k) * mesh.depth_at(face_of_side(mesh, side, k)),
            sums[static_cast<std::size_t>(face[segment_number])]);
    }
  };
  each_face([](const double* face, double area, Sums& sums) {
    sums.area += area;
    sums.acceleration += area * face[transverse];
    sums.flow += area * face[outflow];
  });
  each_face([](const double* face, double area, Sums& sums) {
    const double departure = face[outflow] - sums.flow / sums.area;
    if (abs(departure) > 1e-12 * face[sound_speed]) sums.squares += area * square(departure);
  });
  each_face([](double* face, double /*area*/, const Sums& sums) {
    if (sums.flow == 0) return;
    face[velocity_rate] +=
        face[pace] * (face[transverse] - sums.acceleration * (face[outflow] / sums.flow));
    face[eddy_velocity] = sums.squares / (sums.area * face[sound_speed]);
  });
}

/// The stages of the last step took the mean on in a straight line. The trapezoidal rule corrects
/// it.
void Absorption::advance(double time) {
  grid_.comm().reduce(notes_, MPI_SUM);
  for (const SidePlace side : all_sides) add_transverse_terms(side);
  const double half = 0.5 * (time - time_.value_or(time));
  for (std::size_t k = 0; k < memory_.size() / remembered; ++k) {
    double* face = &memory_[k * remembered];
    double* now = &notes_[k * noted];
    if (face[absorbed] > 0 && now[absorbed] > 0) {
      now[pressure] = max(now[pressure] + half * (now[pressure_rate] - face[pressure_rate]),
                          0.5 * (now[pressure] - now[stiffness]));
      now[velocity] += half * (now[velocity_rate] - face[velocity_rate]) +
                       (now[eddy_velocity] - face[eddy_velocity]);
    }
    for (int m = 0; m < remembered; ++m) face[m] = now[m] + 0.0;  // a sum over ranks loses a -0
  }
  std::ranges::fill(notes_, 0.0);
  time_ = time;
}

NamedArrays Absorption::memory() const {
  if (!time_) return {};
  NamedArrays arrays{{"boundary.time", {*time_}}};
  for (const SidePlace side : all_sides) {
    const Range faces = faces_[index(side)];
    if (faces.size() == 0) continue;
    arrays[side_key(side)].assign(memory_.begin() + std::ptrdiff_t{faces.begin} * remembered,
                                  memory_.begin() + std::ptrdiff_t{faces.end} * remembered);
  }
  return arrays;
}

void Absorption::recall(const NamedArrays& memory) {
  std::ranges::fill(memory_, 0.0);
  time_.reset();
  if (!memory.contains("boundary.time")) return;
  time_ = memory.at("boundary.time").at(0);
  for (const SidePlace side : all_sides) {
    const Range faces = faces_[index(side)];
    const auto found = memory.find(side_key(side));
    if (found != memory.end() &&
        std::ssize(found->second) == std::ptrdiff_t{faces.size()} * remembered)
      std::ranges::copy(found->second, memory_.begin() + std::ptrdiff_t{faces.begin} * remembered);
  }
}

}  // namespace slipline
