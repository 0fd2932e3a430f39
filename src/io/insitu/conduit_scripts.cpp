#include "io/insitu/conduit_scripts.hpp"

#include <numeric>

#include "io/insitu/libcatalyst.hpp"

namespace slipline::insitu {
namespace {

/// Returns the node for the field's values.
Node add_field(const Node& mesh, const std::string& name) {
  const Node field = mesh["fields/" + name];
  field["association"].set("element");
  field["topology"].set("mesh");
  field["volume_dependent"].set("false");
  return field["values"];
}

void point_at_components(const Node& node, const std::vector<double>& values, int components) {
  if (components == 1) return node.point_at(values);
  for (int k = 0; k < components; ++k)
    node[std::string(1, "xyz"[k])].point_at(values, k, components);
}

/// Returns the node for the channel's mesh.
Node add_channel(const Node& call, const std::string& name, const std::vector<CellArray>& arrays) {
  call["catalyst/channels/" + name + "/type"].set("mesh");
  Node mesh = call["catalyst/channels/" + name + "/data"];
  for (const CellArray& array : arrays)
    point_at_components(add_field(mesh, array.name), array.values, array.components);
  return mesh;
}

void add_grid(const Node& call, const Channels& channels) {
  static constexpr std::array<double, 1> plane{0};
  const Piece& piece = channels.piece;
  const Node mesh = add_channel(call, "grid", channels.arrays);
  mesh["coordsets/faces/type"].set("rectilinear");
  mesh["coordsets/faces/values/x"].point_at(piece.x);
  mesh["coordsets/faces/values/y"].point_at(piece.y);
  mesh["coordsets/faces/values/z"].point_at(plane);
  mesh["topologies/mesh/type"].set("rectilinear");
  mesh["topologies/mesh/coordset"].set("faces");
  mesh["topologies/mesh/elements/origin/i"].set(std::int64_t{piece.extent[0]});
  mesh["topologies/mesh/elements/origin/j"].set(std::int64_t{piece.extent[2]});
  for (const Number& number : channels.numbers)
    mesh["state/fields/" + number.name].set(number.value);
  if (!piece.ghosts.empty()) add_field(mesh, "vtkGhostType").point_at(piece.ghosts);
}

void add_surfaces(const Node& call, const Surfaces& surfaces,
                  const std::vector<std::int64_t>& connectivity) {
  const Node mesh = add_channel(call, "grid_surfaces", surfaces.arrays);
  mesh["coordsets/ends/type"].set("explicit");
  point_at_components(mesh["coordsets/ends/values"], surfaces.ends, 3);
  mesh["topologies/mesh/type"].set("unstructured");
  mesh["topologies/mesh/coordset"].set("ends");
  mesh["topologies/mesh/elements/shape"].set("line");
  mesh["topologies/mesh/elements/connectivity"].point_at(connectivity);
}

/// One catalyst_execute runs all the scripts, so only the first script asks for data.
class ConduitScripts final : public Backend {
 public:
  ConduitScripts(void* library, const std::string& implementation, const Setup& setup)
      : catalyst_(library, implementation, setup.comm, setup.scripts),
        is_root_(setup.comm.is_root()) {}

  void set_channels(Channels channels) override { channels_ = std::move(channels); }
  Outcome load(std::size_t /*script*/, StepAndTime /*now*/) override { return {}; }
  bool wants_data(std::size_t script, StepAndTime /*now*/) override { return script == 0; }
  Outcome finalize(std::size_t /*script*/) override { return {}; }

  Outcome execute(std::size_t /*script*/, StepAndTime now) override {
    const Node call = catalyst_.new_tree();
    call["catalyst/state/timestep"].set(now.step);
    call["catalyst/state/time"].set(now.time);
    add_grid(call, channels_);
    // Every rank names the same channels, but only the root gives the surfaces their pieces.
    Surfaces surfaces = std::move(channels_.surfaces);
    if (!is_root_) {
      surfaces.ends.clear();
      for (CellArray& array : surfaces.arrays) array.values.clear();
    }
    std::vector<std::int64_t> connectivity(surfaces.ends.size() / 3);
    std::iota(connectivity.begin(), connectivity.end(), 0);
    if (!surfaces.parts.empty()) add_surfaces(call, surfaces, connectivity);
    return {catalyst_.execute(call)};
  }

 private:
  Libcatalyst catalyst_;
  bool is_root_;
  Channels channels_{};
};

}  // namespace

std::unique_ptr<Backend> conduit_scripts(void* libcatalyst, const std::string& implementation,
                                         const Setup& setup) {
  return std::make_unique<ConduitScripts>(libcatalyst, implementation, setup);
}

}  // namespace slipline::insitu
