#include "io/output/xdmf.hpp"

#include <fmt/format.h>

#include "io/output/folder.hpp"

namespace slipline {

// 2DRectMesh with VXVY, and a Name on every Grid, is the form that both of ParaView's readers
// open. A field's name has only letters, digits and `_`, so nothing needs escaping.

std::string xdmf_grid(const Mesh& mesh, int number, double time, const Names& fields,
                      Precision precision) {
  const int nx = mesh.x.cells();
  const int ny = mesh.y.cells();
  const auto item = [&](const std::string& shape, const std::string& dataset, int bytes = 8) {
    return fmt::format(
        R"(<DataItem Dimensions="{}" NumberType="Float" Precision="{}" Format="HDF">{}:/{}</DataItem>)",
        shape, bytes, snapshot_name(number), dataset);
  };
  std::string text = fmt::format(
      R"(   <Grid Name="solution" GridType="Uniform">
    <Time Value="{}"/>
    <Topology TopologyType="2DRectMesh" Dimensions="{} {}"/>
    <Geometry GeometryType="VXVY">
     {}
     {}
    </Geometry>
)",
      time, ny + 1, nx + 1, item(std::to_string(nx + 1), "x"), item(std::to_string(ny + 1), "y"));
  for (const std::string& field : fields) {
    text += fmt::format(R"(    <Attribute Name="{}" AttributeType="Scalar" Center="Cell">
     {}
    </Attribute>
)",
                        field,
                        item(fmt::format("{} {}", ny, nx), "fields/" + field,
                             precision == Precision::single ? 4 : 8));
  }
  return text + "   </Grid>\n";
}

namespace {

/// The quantities of each surface.
std::map<std::string, Names> quantities_of(const NamedArrays& surfaces) {
  std::map<std::string, Names> found;
  for (const auto& array : surfaces) {
    const Names parts = split(array.first, '/');
    found[parts.front()].push_back(parts.back());
  }
  return found;
}

}  // namespace

NamedArrays xdmf_lines(const NamedArrays& surfaces) {
  NamedArrays lines;
  for (const auto& surface : quantities_of(surfaces)) {
    const auto own = [&](const char* quantity) -> const auto& {
      return surfaces.at(surface.first + "/" + quantity);
    };
    std::vector<double>& ends = lines["lines/" + surface.first + "/ends"];
    std::vector<double>& order = lines["lines/" + surface.first + "/order"];
    for (std::size_t k = 0; k < own("x").size(); ++k) {
      for (const double half : {-0.5 * own("length")[k], 0.5 * own("length")[k]}) {
        ends.insert(ends.end(), {own("x")[k] + half * own("normal_y")[k],
                                 own("y")[k] - half * own("normal_x")[k], 0});
        order.push_back(static_cast<double>(order.size()));
      }
    }
  }
  return lines;
}

std::string xdmf_surfaces(const NamedArrays& surfaces, int number, double time) {
  if (surfaces.empty()) return {};
  const auto item = [&](std::size_t count, const char* type, const std::string& dataset) {
    return fmt::format(
        R"(<DataItem Dimensions="{}" NumberType="{}" Precision="8" Format="HDF">{}:/{}</DataItem>)",
        count, type, snapshot_name(number), dataset);
  };
  std::string text =
      fmt::format(R"(   <Grid Name="surfaces" GridType="Collection" CollectionType="Spatial">
    <Time Value="{}"/>
)",
                  time);
  for (const auto& [name, quantities] : quantities_of(surfaces)) {
    const std::size_t count = surfaces.at(name + "/x").size();
    text += fmt::format(R"(    <Grid Name="{}" GridType="Uniform">
     <Topology TopologyType="Polyline" NodesPerElement="2" NumberOfElements="{}">{}</Topology>
     <Geometry GeometryType="XYZ">{}</Geometry>
)",
                        name, count, item(2 * count, "Int", "lines/" + name + "/order"),
                        item(6 * count, "Float", "lines/" + name + "/ends"));
    for (const std::string& quantity : quantities) {
      text += fmt::format(
          "     <Attribute Name=\"{}\" AttributeType=\"Scalar\" Center=\"Cell\">{}</Attribute>\n",
          quantity, item(count, "Float", fmt::format("surfaces/{}/{}", name, quantity)));
    }
    text += "    </Grid>\n";
  }
  return text + "   </Grid>\n";
}

const char* const xdmf_opening = R"(<?xml version="1.0" encoding="UTF-8"?>
<Xdmf Version="2.0">
 <Domain>
  <Grid Name="series" GridType="Collection" CollectionType="Temporal">
)";

const char* const xdmf_ending = R"(  </Grid>
 </Domain>
</Xdmf>
)";

}  // namespace slipline
