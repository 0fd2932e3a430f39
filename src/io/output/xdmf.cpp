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
