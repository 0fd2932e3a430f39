#include "io/analysis/steadiness.hpp"

#include "mesh/strip.hpp"

namespace slipline {
namespace {

/// A steady solution has no more than this share of its size still to go.
constexpr double greatest_drift = 0.005;
/// A rate is compared with that of a time between this and its square before.
constexpr double mark_ratio = 1.1;
/// A variable whose range is below this share of its magnitude is uniform but for rounding.
constexpr double uniform_share = 1e-11;

}  // namespace

Steadiness::Steadiness(const System& system, double end, Reductions& reductions)
    : system_(system), end_(end), rows_(system.size(), system.has_density() ? strip_width : 0, 2) {
  for (int v = 0; v < system.size(); ++v) changes_.push_back(reductions.add(Combine::max));
  older_.rates.resize(changes_.size());
  newer_.rates.resize(changes_.size());
}

template <class Visit>
void Steadiness::each_number(Visit visit) {
  sizes_.each_number(
      [&](const std::string& name, double& number) { visit("size." + name, number); });
  visit("drift", drift_);
  for (const auto& [name, mark] : {std::pair{"older.", &older_}, std::pair{"newer.", &newer_}}) {
    visit(name + std::string("time"), mark->time);
    for (std::size_t v = 0; v < changes_.size(); ++v)
      visit(name + std::to_string(v), mark->rates[v]);
  }
}

void Steadiness::start(const std::vector<Extent>& extents, const Memory& memory) {
  sizes_.include(extents);
  each_number([&](const std::string& name, double& number) {
    if (const auto found = memory.find("steady." + name); found != memory.end())
      number = found->second;
  });
}

void Steadiness::add_to(Memory& memory) {
  each_number([&](const std::string& name, double number) { memory["steady." + name] = number; });
}

void Steadiness::measure(const Grid& grid, const Field& before, const Field& after,
                         const Field* factors, Report& report) {
  std::vector<Batch> changes(changes_.size(), Batch(0.0));
  for_each_part({0, grid.cells(Axis::x)}, strip_width, [&](Range columns) {
    for (int j = 0; j < grid.cells(Axis::y); ++j) {
      const auto primitive = [&](const Field& state, Row into) -> ConstRow {
        if (!system_.has_density()) return state[j] + columns.begin;
        system_.to_primitive(state[j] + columns.begin, into, columns.size());
        return into;
      };
      const ConstRow old = primitive(before, rows_[0]);
      const ConstRow now = primitive(after, rows_[1]);
      const double* longer = factors != nullptr ? (*factors)[j][0] + columns.begin : nullptr;
      for_each_batch(columns.size(), [&](int i, auto inside) {
        const Batch share = longer != nullptr ? 1.0 / load(longer + i) : Batch(1.0);
        int v = 0;
        for (Batch& most : changes) {
          most = max(most, inside(share * abs(load(now[v] + i) - load(old[v] + i)), most));
          ++v;
        }
      });
    }
  });
  for (std::size_t v = 0; v < changes.size(); ++v)
    report.add(changes_[v], max_of_lanes(changes[v]));
}

/// Gas at rest has no velocity, so the size of that is at least a thousandth of the speed of sound.
std::vector<double> Steadiness::sizes(const std::vector<Extent>& extents) const {
  std::vector<double> sizes = sizes_.sizes(uniform_share);
  double least_speed = 0;
  if (system_.gas() != nullptr) {
    std::array<double, max_variables> at_rest{};
    for (std::size_t v = 0; v < extents.size(); ++v)
      at_rest.at(v) = extents[v].variable.is_velocity() ? 0 : extents[v].high;
    least_speed = 1e-3 * system_.largest_speeds(at_rest.data()).x;
  }
  for (std::size_t v = 0; v < sizes.size(); ++v) {
    const double magnitude = max(abs(extents[v].low), abs(extents[v].high));
    if (sizes[v] <= 2 * uniform_share * magnitude) sizes[v] = magnitude;
    if (extents[v].variable.is_velocity()) sizes[v] = max(sizes[v], least_speed);
  }
  return sizes;
}

double Steadiness::accept(const Step& step, const Report& report,
                          const std::vector<Extent>& extents) {
  sizes_.include(extents);
  const std::vector<double> scales = sizes(extents);
  Mark now{step.to, {}};
  double most = 0x1p-54 / step.dt;  // a slower change is lost in rounding
  drift_ = 0;
  for (std::size_t v = 0; v < changes_.size(); ++v) {
    const double rate = max(report[changes_[v]] / step.dt - extents[v].noise, 0.0);
    now.rates.push_back(rate);
    if (rate == 0) continue;
    const double fading = max(std::log(older_.rates[v] / rate), 0.0) / (step.to - older_.time);
    most = max(most, rate / scales[v]);
    drift_ = max(drift_, rate / scales[v] * min(1 / fading, max(end_ - step.to, step.to)));
  }
  if (step.to > mark_ratio * newer_.time) older_ = std::exchange(newer_, std::move(now));
  return most;
}

bool Steadiness::drifts() const {
  return drift_ > greatest_drift;
}

}  // namespace slipline
