#include "solvers/incompressible/stage_passes.hpp"

#include <numeric>

namespace slipline {
namespace {

constexpr int most_passes = 100;
/// The passes may leave this share of the error that the run aims for.
constexpr double share_left_by_passes = 0.3;
/// Where the velocity follows the pressure closely, the estimate of a step's error would see as
/// much.
constexpr double share_left_by_stiff_passes = 0.05;
/// With less amplification than this, the error of one pass is far below that of the step.
constexpr double slight_amplification = 0.03;
/// The same where the waves set the step, whose own error is greater.
constexpr double slight_beside_waves = 0.15;
/// The narrowest way between bodies is taken to be this many cells wide.
constexpr double cells_in_a_passage = 16;
/// A mixture may move the pressure by this many times its size, and a field by its size.
constexpr double longest_leap = 100;
/// A change below this share of a variable's magnitude is the rounding of a solve.
constexpr double solver_noise = 1e-12;

}  // namespace

StagePasses::StagePasses(const SolverContext& context, std::optional<int> pressure,
                         EachFluidPart each_part)
    : grid_(context.grid),
      carried_(context.system),
      stepping_(context.stepping),
      pressure_(pressure),
      each_part_(std::move(each_part)),

      has_outlet_(any_segment(context.sides, &Segment::gives_pressure)),
      narrowest_(min(grid_.mesh().x.narrowest(), grid_.mesh().y.narrowest())),
      anderson_(grid_.comm()) {
  for (const Axis axis : both_axes) {
    const auto holds_the_flow = [](const Side& side) {
      return any_segment(side,
                         [](const Segment& each) { return each.sticks || each.is_opening(); });
    };
    if (std::ranges::any_of(context.sides[axis], holds_the_flow))
      passage_ = min(passage_, grid_.mesh()[axis].length());
  }
  if (grid_.mesh().cuts) passage_ = min(passage_, cells_in_a_passage * narrowest_);
}

/// The projection moves the fluid along a wall as if it could slip. In truth a layer of thickness
/// sqrt(viscosity dt) sticks. The share of a passage that it fills is missing from the change in
/// pressure, and the slip that is left looks like a stress to the cell at the wall.
void StagePasses::begin(const Stage& stage, bool guesses_fields, double cfl, double viscosity) {
  viscosity_ = viscosity;
  is_set_by_waves_ = cfl > 0.25;
  const double layer = sqrt(viscosity_ * stage.implicit.share * stage.dt);
  amplification_ = 2 * layer / passage_ * (1 + 2 * layer / narrowest_);
  guessed_.resize(guesses_fields ? static_cast<std::size_t>(carried_.size()) : 0);
  std::iota(guessed_.begin(), guessed_.end(), 0);
  if (pressure_ &&
      amplification_ > (is_set_by_waves_ ? slight_beside_waves : slight_amplification)) {
    for (int v = *pressure_; v < stage.out.variables(); ++v) guessed_.push_back(v);
  }
  passes_ = 0;
  gave_up_ = false;
  anderson_.forget();
}

/// Calls `visit(k, cells, first)` for the runs of each of guessed_. `first` counts their cells.
template <class Visit>
void StagePasses::each_run(Visit visit) const {
  std::size_t first = 0;
  for (int j = 0; j < grid_.cells(Axis::y) && !guessed_.empty(); ++j) {
    each_part_(j, [&](Span cells, const double* /*widths*/) {
      for (std::size_t k = 0; k < guessed_.size(); ++k)
        visit(k, cells, std::exchange(first, first + static_cast<std::size_t>(cells.n)));
    });
  }
}

void StagePasses::note_guess(const Field& fields, const Field& pressure) {
  guess_.clear();
  each_run([&](std::size_t k, Span cells, std::size_t /*first*/) {
    const int v = guessed_[k];
    const double* run = (is_a_force(v) ? pressure : fields)[cells.j][v] + cells.i;
    guess_.insert(guess_.end(), run, run + cells.n);
  });
  guess_.resize(guess_.size() + lanes);
}

/// Only the part of the pressure that moves the fluid counts for its size, and not that which holds
/// up its weight.
std::vector<StagePasses::Change> StagePasses::changes(const Field& result,
                                                      const Accuracy& accuracy) const {
  // For each variable the greatest value and change, up and down; and then the greatest speed.
  std::vector<double> most(4 * guessed_.size() + 1, -infinity);
  each_run([&](std::size_t k, Span cells, std::size_t first) {
    std::array<Batch, 4> seen{};
    seen.fill(Batch(-infinity));
    Batch speed(0.0);
    const ConstRow row = result[cells.j] + cells.i;
    const bool is_pressure = guessed_[k] == pressure_;
    for_each_batch(cells.n, [&](int i, auto inside) {
      const Batch value = load(row[guessed_[k]] + i);
      const Batch change = value - load(guess_.data() + first + i);
      auto held = seen.begin();
      for (const Batch& each : {value, -value, change, -change}) {
        *held = max(*held, inside(each, *held));
        ++held;
      }
      if (is_pressure)
        speed = max(speed, inside(max(abs(load(row[0] + i)), abs(load(row[1] + i))), speed));
    });
    for (std::size_t m = 0; m < 4; ++m)
      most[4 * k + m] = max(most[4 * k + m], max_of_lanes(seen.at(m)));
    most.back() = max(most.back(), max_of_lanes(speed));
  });
  grid_.comm().reduce(most, MPI_MAX);

  std::vector<Change> found;
  for (std::size_t k = 0; k < guessed_.size(); ++k) {
    const int v = guessed_[k];
    const double* own = &most[4 * k];
    const double range = own[0] + own[1];
    double change = max(own[2], own[3]);
    double size = 0;
    double level = 0;
    if (is_a_force(v)) {
      if (v == pressure_ && !has_outlet_) {
        change = own[2] + own[3];
        level = 0.5 * (own[2] - own[3]);
      }
      const double speed = max(most.back(), accuracy.sizes.front());
      const double length = max(grid_.mesh().x.length(), grid_.mesh().y.length());
      const double moving = square(speed) + 12 * viscosity_ * speed * length / square(passage_);
      size = v == pressure_ ? clamp(range, 1e-3 * moving, moving)
                            : max(max(own[0], own[1]), 1e-3 * moving / length);
    } else {
      size = max(max(range, change), accuracy.sizes[static_cast<std::size_t>(v)]);
    }
    const double share = change > solver_noise * max(own[0], own[1]) ? change / (size + tiny) : 0;
    found.push_back({size + tiny, share * (is_a_force(v) ? amplification_ : 1), share, level});
  }
  // The components of a velocity share a size.
  if (guessed_.size() > 1 && guessed_.front() == 0 && carried_.variables()[0].is_velocity()) {
    const double size = max(found[0].size, found[1].size);
    for (Change& each : std::span(found).first(2))
      each = {size, each.error * each.size / size, each.greatest * each.size / size};
  }
  return found;
}

/// Where the user has fixed the step, the error that is left must fall with the step's square.
/// Beside a body the amplification is only a guess, and the estimate of the step's error would take
/// what the passes leave for a reason to shorten the step without end. So there the change must
/// shrink.
double StagePasses::aim_after(double change) const {
  const bool is_stiff = amplification_ > 1;
  const double usual =
      (is_stiff ? share_left_by_stiff_passes : share_left_by_passes) * stepping_.tolerance;
  if (stepping_.is_fixed && (is_stiff || guessed_.front() != pressure_))
    return clamp(0.3 * square(change), 1e-4 * usual, usual);
  if (grid_.mesh().cuts && !stepping_.is_fixed && !is_set_by_waves_)
    return clamp(0.01 * min(amplification_, 1.0) * change, 1e-3 * usual, usual);
  return usual;
}

bool StagePasses::revise(Field& result, const Accuracy& accuracy) {
  if (guessed_.empty()) return false;
  const std::vector<Change> found = changes(result, accuracy);
  if (passes_ == 0) aim_ = aim_after(std::ranges::max(found, {}, &Change::greatest).greatest);
  if (!(std::ranges::max(found, {}, &Change::error).error > aim_)) return false;
  gave_up_ = ++passes_ == most_passes;
  if (gave_up_) return false;

  // The first pass had another guess at what the sides hold, so it is no part of the mixture.
  if (passes_ == 1) {
    sizes_.clear();
    for (const Change& each : found) sizes_.push_back(each.size);
    return true;
  }
  std::vector<double> residual(guess_.size());
  std::vector<double> mixed(guess_.size());
  const auto each_cell = [&](auto visit) {
    each_run([&](std::size_t k, Span cells, std::size_t first) {
      double* run = result[cells.j][guessed_[k]] + cells.i;
      for (int i = 0; i < cells.n; ++i) visit(run[i], first + static_cast<std::size_t>(i), k);
    });
  };
  each_cell([&](double value, std::size_t place, std::size_t k) {
    residual[place] = (value - guess_[place] - found[k].level) / sizes_[k];
    mixed[place] = value;
  });
  anderson_.mix(std::move(residual), mixed);
  // A source with a switch has no smooth fixed point, and can throw the mixture anywhere.
  double leap = 0;
  each_cell([&](double value, std::size_t place, std::size_t k) {
    const double own = abs(mixed[place] - value) / sizes_[k];
    leap = max(leap,
               std::isfinite(own) ? own / (is_a_force(guessed_[k]) ? longest_leap : 1) : infinity);
  });
  if (grid_.comm().reduce(leap, MPI_MAX) > 1) {
    anderson_.forget();
    return true;
  }
  each_cell([&](double& value, std::size_t place, std::size_t /*k*/) { value = mixed[place]; });
  return true;
}

}  // namespace slipline
