// The bed of shallow water, and its friction.
#include "expr/point_function.hpp"
#include "io/case/raster.hpp"
#include "io/case/readers.hpp"
#include "physics/terms/diffusion.hpp"

namespace slipline {
namespace {

const std::string bed_key = "equations.bed";

void check_extent(const Settings& settings, const Raster& raster, const Mesh& mesh) {
  for (const Axis axis : both_axes) {
    const GridAxis& cells = mesh[axis];
    const auto [low, high] = raster.extent[axis];
    const bool is_covered = cells.center(0) >= low && cells.center(cells.cells() - 1) <= high;
    if (is_covered || (axis == Axis::y && mesh.dimensions == 1 && raster.points.y.size() == 1))
      continue;
    throw settings.error(
        bed_key,
        fmt::format(
            "the file covers {} from {:.10g} to {:.10g}, and the grid runs from {:.10g} to {:.10g}",
            name(axis), low, high, cells.face(0), cells.face(cells.cells())));
  }
}

/// A survey has no data outside its catchment, so that becomes land that stays dry.
void fill_gaps(const Settings& settings, Raster& raster, Names& notices) {
  double highest = -infinity;
  for (const double height : raster.heights) {
    if (std::isfinite(height)) highest = max(highest, height);
  }
  if (highest == -infinity) throw settings.error(bed_key, "the file has no data at any point");
  const auto is_gap = [](double height) { return !std::isfinite(height); };
  const auto gaps = std::ranges::count_if(raster.heights, is_gap);
  if (gaps == 0) return;
  std::ranges::replace_if(raster.heights, is_gap, highest);
  notices.push_back(settings.notice(
      bed_key,
      fmt::format("{} points have no data, and get the greatest height, {:.6g}", gaps, highest)));
}

/// The absolute path takes the place of the written one, so that the resolved case runs from
/// anywhere.
PointFunction read_bed_file(const Communicator& comm, Settings& settings,
                            const std::filesystem::path& folder, Problem& problem) {
  Value value = settings.value(bed_key);
  std::error_code ignored;
  const std::filesystem::path file = std::filesystem::absolute(folder / value.text, ignored);
  Raster raster =
      read_raster(comm, file, problem.mesh,
                  settings.notice(bed_key, "cannot read " + file.string()), problem.notices);
  check_extent(settings, raster, problem.mesh);
  fill_gaps(settings, raster, problem.notices);
  value.text = file.string();
  settings.replace(bed_key, std::move(value));
  return {[shared = std::make_shared<const Raster>(std::move(raster))](
              double x, double y, double /*t*/, double* height) {
    *height = shared->at({x, y});
  }};
}

}  // namespace

void read_water(const Communicator& comm, Settings& settings, const std::filesystem::path& folder,
                Problem& problem) {
  if (!problem.entry.has(Feature::bed)) return;
  Physics& physics = problem.physics;
  physics.bed =
      names_a_raster(settings.text(bed_key))
          ? read_bed_file(comm, settings, folder, problem)
          : compile_points(settings.definitions(), problem.mesh, {settings.expression(bed_key)});
  if (physics.bed.unsteady) throw settings.error(bed_key, "may vary in space, but not with t");
  physics.identity[bed_key] = describe_by_samples(physics.bed, problem.mesh);
  physics.held_in_state.push_back(bed_key);
  physics.complete = [bed = physics.bed](const std::string& origin, Point place, double* w) {
    if (w[ShallowWater::depth] < 0)
      throw bad_input("{}: h must be at least 0, and is {:.6g} at x = {:.6g}, y = {:.6g}", origin,
                      w[ShallowWater::depth], place.x, place.y);
    bed.evaluate(place.x, place.y, 0, &w[ShallowWater::surface]);
    w[ShallowWater::surface] += w[ShallowWater::depth];
  };

  const std::string path = "equations.manning";
  WaterOptions& water = problem.scheme.water;
  water.law.g = problem.equations.parameter("g");
  const CellFormula manning = compile_cells(settings.definitions(), {settings.expression(path)});
  if (manning.is_unsteady()) throw settings.error(path, "may vary in space, but not with t");
  if (manning.program.reads() != 0 || read_diffusivity(settings, path) > 0) water.manning = manning;
}

}  // namespace slipline
