#include "io/case/raster.hpp"

#include <sstream>

#include "base/error.hpp"
#include "io/case/number_lines.hpp"
#include "io/case/text_file.hpp"
#include "io/output/grid_file.hpp"
#include "io/output/hdf5.hpp"

namespace slipline {
namespace {

constexpr double no_data = std::numeric_limits<double>::quiet_NaN();

/// Sets the points of an axis to the middles of `count` equal cells.
void space_evenly(Raster& raster, Axis axis, double first_face, double width, std::size_t count) {
  for (std::size_t k = 0; k < count; ++k)
    raster.points[axis].push_back(first_face + (static_cast<double>(k) + 0.5) * width);
  raster.extent[axis] = {first_face, first_face + static_cast<double>(count) * width};
}

/// A header of keys and numbers, and then the rows from north to south. In some languages ArcGIS
/// writes decimal commas, and GDAL writes dx and dy for cells that are not square.
Raster parse_esri_grid(std::string text) {
  std::ranges::replace(text, ',', '.');
  std::istringstream words(text);
  const auto number_of = [](const std::string& word) {
    if (canonical(word).ends_with("nan")) return no_data;
    if (const std::optional<double> number = parse_number(word)) return *number;
    throw bad_input("'{:.40}' is no number, and no key of an ESRI ASCII grid", word);
  };
  const Names keys{"ncols",     "nrows",    "xllcorner", "xllcenter", "yllcorner",
                   "yllcenter", "cellsize", "dx",        "dy",        "nodata_value"};
  std::map<std::string, double> header;
  std::vector<double> values;
  for (std::string word; words >> word;) {
    if (std::string value; values.empty() && contains(keys, canonical(word)) && words >> value) {
      header[canonical(word)] = number_of(value);
    } else {
      values.push_back(number_of(word));
    }
  }
  const auto either = [&](const std::string& key, const std::string& other_key) {
    for (const std::string& each : {key, other_key}) {
      if (header.contains(each) && std::isfinite(header.at(each))) return header.at(each);
    }
    throw bad_input("it has no {}, as the header of an ESRI ASCII grid does", key);
  };
  const PerAxis<double> counts{either("ncols", ""), either("nrows", "")};
  if (min(counts.x, counts.y) < 1 || counts.x != floor(counts.x) || counts.y != floor(counts.y) ||
      counts.x * counts.y != static_cast<double>(values.size()))
    throw bad_input("it has {} heights, and its header promises {} x {}", values.size(), counts.x,
                    counts.y);

  Raster raster;
  for (const Axis axis : both_axes) {
    const std::string own(name(axis));
    const double width = either("cellsize", "d" + own);
    if (!(width > 0)) throw bad_input("its cellsize must be above 0, not {}", width);
    const double origin = either(own + "llcorner", own + "llcenter");
    space_evenly(raster, axis, header.contains(own + "llcorner") ? origin : origin - 0.5 * width,
                 width, static_cast<std::size_t>(counts[axis]));
  }
  const double missing = header.contains("nodata_value") ? header.at("nodata_value") : -9999;
  for (auto row = values.end(); row != values.begin(); row -= std::ssize(raster.points.x))
    raster.heights.insert(raster.heights.end(), row - std::ssize(raster.points.x), row);
  for (double& height : raster.heights) {
    if (abs(height - missing) <= 1e-6 * abs(missing))
      height = no_data;  // the two may differ in digits
  }
  return raster;
}

/// `given` holds the positions of `count` points, or of the faces of their cells. Returns whether
/// they fall.
bool place_points(Raster& raster, Axis axis, std::vector<double> given, std::size_t count) {
  const bool falls = given.back() < given.front();
  if (falls) std::ranges::reverse(given);
  if (std::ranges::adjacent_find(given, [](double a, double b) { return !(a < b); }) != given.end())
    throw bad_input("/{} must rise or fall throughout", name(axis));
  raster.extent[axis] = {given.front(), given.back()};
  if (given.size() == count + 1) {
    for (std::size_t k = 0; k < count; ++k)
      raster.points[axis].push_back(0.5 * (given[k] + given[k + 1]));
    return falls;
  }
  if (given.size() != count)
    throw bad_input("/{} has {} positions for {} heights; the heights must have the shape (ny, nx)",
                    name(axis), given.size(), count);
  if (count > 1)
    raster.extent[axis] = {1.5 * given[0] - 0.5 * given[1],
                           1.5 * given[count - 1] - 0.5 * given[count - 2]};
  raster.points[axis] = std::move(given);
  return falls;
}

Raster read_hdf5_raster(const std::filesystem::path& path, const Mesh& mesh) {
  const GridFileHeader header = read_header(path);
  if (!header.fields.contains("bed") && !contains(header.others, "/bed"))
    throw bad_input("it has neither /bed nor /fields/bed");
  const hdf5::QuietErrors quiet;
  const hdf5::Handle file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, hdf5::file_access().get()));
  const hdf5::Handle dataset(
      H5Dopen2(file.get(), header.fields.contains("bed") ? "fields/bed" : "bed", H5P_DEFAULT));
  if (const std::string obstacle = hdf5::obstacle(dataset); !obstacle.empty())
    throw bad_input("its bed {}", obstacle);
  const std::vector<std::size_t> shape = hdf5::shape(dataset);
  if (shape.empty() || shape.size() > 2 || std::ranges::count(shape, 0) > 0)
    throw bad_input("its bed must have the shape (ny, nx), or (nx) in 1D");
  const PerAxis<std::size_t> counts{shape.back(), shape.size() == 2 ? shape.front() : 1};
  std::vector<double> values(counts.x * counts.y);
  hdf5::check(
      H5Dread(dataset.get(), H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));

  Raster raster;
  PerAxis<bool> falls{false, false};
  for (const Axis axis : both_axes) {
    if (header.faces[axis].empty() || counts[axis] == 1) {
      space_evenly(raster, axis, mesh[axis].face(0),
                   mesh[axis].length() / static_cast<double>(counts[axis]), counts[axis]);
    } else {
      falls[axis] = place_points(raster, axis, header.faces[axis], counts[axis]);
    }
  }
  for (std::size_t j = 0; j < counts.y; ++j) {
    for (std::size_t i = 0; i < counts.x; ++i)
      raster.heights.push_back(
          values[(falls.y ? counts.y - 1 - j : j) * counts.x + (falls.x ? counts.x - 1 - i : i)]);
  }
  return raster;
}

}  // namespace

double Raster::at(PerAxis<double> place) const {
  PerAxis<std::array<std::size_t, 2>> around{};
  PerAxis<double> share{0, 0};
  for (const Axis axis : both_axes) {
    const std::vector<double>& own = points[axis];
    const auto above =
        static_cast<std::size_t>(std::ranges::upper_bound(own, place[axis]) - own.begin());
    const auto [lower, upper] =
        around[axis] = {std::max<std::size_t>(above, 1) - 1, std::min(above, own.size() - 1)};
    if (lower < upper) share[axis] = (place[axis] - own[lower]) / (own[upper] - own[lower]);
  }
  const auto in_row = [&](std::size_t j) {
    return std::lerp(heights[j * points.x.size() + around.x[0]],
                     heights[j * points.x.size() + around.x[1]], share.x);
  };
  return std::lerp(in_row(around.y[0]), in_row(around.y[1]), share.y);
}

bool names_a_raster(std::string_view text) {
  const std::size_t dot = text.rfind('.');
  return dot != std::string_view::npos &&
         contains({"asc", "txt", "grd", "dem", "h5", "hdf5", "hdf", "he5", "nc", "tif", "tiff"},
                  canonical(text.substr(dot + 1)));
}

Raster read_raster(const Communicator& comm, const std::filesystem::path& file, const Mesh& mesh,
                   const std::string& what, Names& notices) {
  const std::string ending = canonical(file.extension().string());
  if (ending.starts_with(".tif"))
    throw bad_input("{}: convert a GeoTIFF first, as with gdal_translate -of AAIGrid", what);
  const bool is_text = contains({".asc", ".txt", ".grd", ".dem"}, ending);
  const std::string text = is_text ? read_text_file(comm, file, what, notices) : "";
  Raster raster;
  comm.agree([&] {
    try {
      raster = is_text ? parse_esri_grid(text) : read_hdf5_raster(file, mesh);
    } catch (const Error& error) {
      throw bad_input("{}: {}", what, error.what());
    }
  });
  return raster;
}

}  // namespace slipline
