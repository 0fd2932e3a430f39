// What the open sides of a gas will not do: hold a pressure, or let sound out.

#include "base/golden.hpp"
#include "io/case/readers.hpp"

namespace slipline {
namespace {

/// What a segment gives, over its faces and over the run.
struct Survey {
  double fastest = 0;  ///< the Mach number of an inflow
  double fastest_subsonic = 0;
  bool changes_pressure = false;  ///< a subsonic inflow has another than the initial one
  double highest = 0;             ///< pressure
  double lowest = infinity;
};

Survey survey(const Problem& problem, SidePlace place, const Segment& segment) {
  const Mesh& mesh = problem.mesh;
  const GasWaves waves(*problem.system->gas());
  const Side& side = side_at(problem.sides, place);
  const int faces = mesh[other(place.normal)].cells();
  Survey found;
  BoundaryValues given{};
  BoundaryValues initial{};
  for (int sample = 0; sample < (segment.values.unsteady || moves(segment) ? 16 : 1); ++sample) {
    const double time = golden_share(sample) * problem.time.end;
    for (int k = 0; k < faces; k += sample == 0 ? 1 : 1 + faces / 256) {
      const PerAxis<double> face = face_of_side(mesh, place, k);
      try {
        if (&side.at(segment_at(mesh, place, side, k, time)) != &segment) continue;
        segment.values.evaluate(face.x, face.y, time, given.data());
        const Gas gas = waves.gas_of(given.data(), place);
        found.highest = max(found.highest, gas.p);
        found.lowest = min(found.lowest, gas.p);
        if (!segment.gives_inflow) continue;
        const double mach = -gas.u / gas.sound_speed();
        found.fastest = max(found.fastest, mach);
        if (is_supersonic_inflow(gas)) continue;
        found.fastest_subsonic = max(found.fastest_subsonic, mach);
        if (!problem.initial_file.empty()) continue;
        problem.initial.values.evaluate(face.x, face.y, 0, initial.data());
        const double at_first = gas.pressure_of(waves.gas_of(initial.data(), place));
        found.changes_pressure = found.changes_pressure || abs(gas.p - at_first) > 1e-3 * at_first;
      } catch (const Error&) {
        // The step that gets there will say so.
      }
    }
  }
  return found;
}

void add_notice(const Settings& settings, SidePlace place, const std::string& text,
                Problem& problem) {
  const std::string notice = settings.notice(governing_key(settings, place), text);
  if (!contains(problem.notices, notice)) problem.notices.push_back(notice);
}

void notice_dropped_pressure(const Settings& settings, SidePlace place, const Segment& inlet,
                             Problem& problem) {
  const Survey found = survey(problem, place, inlet);
  const bool is_all_but_sonic = found.fastest < 1 - 1e-6 && found.fastest > 0.95;
  if (!is_all_but_sonic &&
      !(inlet.writes_pressure && (found.changes_pressure || found.fastest_subsonic > 0.8)))
    return;
  const bool is_thermal = problem.entry.has(Feature::temperature);
  add_notice(
      settings, place,
      fmt::format(
          "where this inlet is subsonic, at up to Mach {:.6g}, it holds the velocity{}, "
          "and {} follows the flow; a reservoir holds a total pressure, and chokes at Mach 1",
          found.fastest_subsonic,
          !is_thermal                      ? ""
          : inlet.rule == inlet_at_density ? " and rho"
                                           : " and T",
          is_thermal ? "p" : "rho"),
      problem);
}

/// Sound that goes to and fro between two ends has no other way out. A fast flow takes it along.
void notice_ringing(const Settings& settings, Problem& problem) {
  const auto lets_sound_out = [](const Segment& segment) {
    return segment.absorbs || (segment.lets_out && !segment.is_opening());
  };
  if (any_segment(problem.sides, lets_sound_out)) return;
  Survey all;
  for (const SidePlace place : all_sides) {
    for (const Segment& segment : side_at(problem.sides, place)) {
      if (!segment.is_opening()) continue;
      const Survey own = survey(problem, place, segment);
      all.fastest = max(all.fastest, own.fastest);
      if (!segment.gives_pressure) continue;
      all.highest = max(all.highest, own.highest);
      all.lowest = min(all.lowest, own.lowest);
    }
  }
  constexpr double drives_mach_one_half = 1.19;
  if (all.fastest >= 1 - 1e-6 || all.highest > drives_mach_one_half * all.lowest) return;
  for (const Axis normal : both_axes) {
    const auto is_open = [](const Side& side) { return any_segment(side, &Segment::is_opening); };
    if (!std::ranges::all_of(problem.sides[normal], is_open)) continue;
    return add_notice(
        settings, {normal, true},
        fmt::format("this side and {} both reflect sound, so a subsonic flow between them "
                    "may ring and never settle; absorb = true lets the sound out",
                    side_key({normal, false})),
        problem);
  }
}

/// A subsonic inlet takes its pressure from the gas inside, and so do `outflow` and `diode`.
/// Gravity holds the pressure of an atmosphere.
void notice_free_pressure(const Settings& settings, Problem& problem) {
  const auto holds_pressure = [](const Segment& each) {
    return each.gives_pressure || each.gives_ghosts;
  };
  if (any_segment(problem.sides, holds_pressure) || problem.physics.body.has_balance()) return;
  std::optional<SidePlace> way_out;
  Survey inlets;
  for (const SidePlace place : all_sides) {
    for (const Segment& segment : side_at(problem.sides, place)) {
      if (segment.lets_out) way_out = place;
      if (segment.gives_inflow)
        inlets.fastest = max(inlets.fastest, survey(problem, place, segment).fastest);
    }
  }
  if (!way_out || inlets.fastest == 0 || inlets.fastest >= 1 - 1e-6) return;
  add_notice(
      settings, *way_out,
      "neither this side nor a subsonic inlet holds the pressure, so that may drift, or a jet may "
      "pump the domain empty; an outlet holds it",
      problem);
}

}  // namespace

void notice_openings(const Settings& settings, Problem& problem) {
  for (const SidePlace place : all_sides) {
    for (const Segment& segment : side_at(problem.sides, place)) {
      if (segment.gives_inflow) notice_dropped_pressure(settings, place, segment, problem);
    }
  }
  notice_ringing(settings, problem);
  notice_free_pressure(settings, problem);
}

}  // namespace slipline
