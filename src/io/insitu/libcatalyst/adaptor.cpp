// The Backend for libcatalyst (Catalyst 2), which loads an implementation at run time and hands it
// the grid as a Conduit mesh.
//
// Catalyst 2 cannot load a script without running it, ask whether a script wants data, or report a
// script's failure. So ParaView is given a single script, slipline_catalyst/bridge.py, which takes
// commands and runs the user's. Any other implementation is given the user's scripts as they are.
#include <catalyst.hpp>
#include <cstdlib>
#include <stdexcept>
#include <utility>

#include "io/insitu/backend.hpp"

namespace slipline::insitu {
namespace {

using conduit_cpp::Node;

/// catalyst_execute returns nothing from a script, so the bridge answers in the environment.
constexpr const char* reply_variable = "SLIPLINE_CATALYST_REPLY";

std::string environment(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

std::string describe(catalyst_status status) {
  switch (status) {
    case catalyst_status_error_not_found:
      return "it was not found, or did not load";
    case catalyst_status_error_not_catalyst:
    case catalyst_status_error_incomplete:
      return "the library of that name is no Catalyst implementation";
    case catalyst_status_error_unsupported_version:
      return "it needs another version of libcatalyst";
    default:
      return "status " + std::to_string(status);
  }
}

/// A rectilinear mesh of Conduit's Mesh Blueprint, which points at the arrays and copies none.
class ConduitMesh {
 public:
  explicit ConduitMesh(Piece piece) : piece_(std::move(piece)), ghosts_(piece_.ghost_marks()) {}

  void set_fields(std::vector<CellArray> arrays, std::vector<Number> numbers) {
    arrays_ = std::move(arrays);
    numbers_ = std::move(numbers);
  }

  void describe(Node mesh) const {
    mesh["coordsets/faces/type"].set("rectilinear");
    mesh["coordsets/faces/values/x"].set_external(piece_.x);
    mesh["coordsets/faces/values/y"].set_external(piece_.y);
    // ParaView 5.11 takes y only where there is a z.
    mesh["coordsets/faces/values/z"].set(std::vector{0.0});
    mesh["topologies/mesh/type"].set("rectilinear");
    mesh["topologies/mesh/coordset"].set("faces");
    mesh["topologies/mesh/elements/origin/i"].set(piece_.extent[0]);
    mesh["topologies/mesh/elements/origin/j"].set(piece_.extent[2]);
    for (const CellArray& array : arrays_) {
      Node values = add_field(mesh, array.name);
      if (array.components == 1) {
        values.set_external(array.values);
        continue;
      }
      constexpr conduit_index_t bytes = sizeof(double);
      for (int k = 0; k < array.components; ++k) {
        values[std::string(1, "xyz"[k])].set_external_float64_ptr(
            array.values.data(), std::ssize(array.values) / array.components, k * bytes,
            array.components * bytes);
      }
    }
    for (const Number& number : numbers_) mesh["state/fields/" + number.name].set(number.value);
    if (piece_.extent != piece_.owned_extent) add_field(mesh, "vtkGhostType").set_external(ghosts_);
  }

 private:
  /// Returns the node for the field's values.
  static Node add_field(Node& mesh, const std::string& name) {
    Node field = mesh["fields/" + name];
    field["association"].set("element");
    field["topology"].set("mesh");
    field["volume_dependent"].set("false");
    return field["values"];
  }

  Piece piece_;
  std::vector<std::uint8_t> ghosts_;
  std::vector<CellArray> arrays_;
  std::vector<Number> numbers_;
};

/// libcatalyst from catalyst_initialize to catalyst_finalize.
class Session {
 public:
  /// `scripts` has the entries of catalyst/scripts.
  Session(const Setup& setup, const std::string& implementation, const Node& scripts)
      : mesh_(setup.piece) {
    Node start;
    start["catalyst_load/implementation"].set(implementation);
    start["catalyst/scripts"].set(scripts);
    start["catalyst/mpi_comm"].set(std::int64_t{MPI_Comm_c2f(setup.comm)});
    const catalyst_status status = catalyst_initialize(conduit_cpp::c_node(&start));
    if (status == catalyst_status_ok) return;
    throw std::runtime_error("libcatalyst cannot start the implementation '" + implementation +
                             "': " + describe(status) +
                             "; set CATALYST_IMPLEMENTATION_PATHS to the folder of libcatalyst-" +
                             implementation + ".so, which in a ParaView is lib/catalyst");
  }
  ~Session() {
    Node nothing;
    catalyst_finalize(conduit_cpp::c_node(&nothing));
  }
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  ConduitMesh& mesh() { return mesh_; }

  /// Returns the reason for failing, or nothing.
  std::string execute(Moment now, bool with_mesh, const std::vector<std::string>& parameters = {}) {
    Node call;
    call["catalyst/state/timestep"].set(now.step);
    call["catalyst/state/time"].set(now.time);
    for (const std::string& word : parameters) call["catalyst/state/parameters"].append().set(word);
    if (with_mesh) {
      call["catalyst/channels/grid/type"].set("mesh");
      mesh_.describe(call["catalyst/channels/grid/data"]);
    }
    const catalyst_status status = catalyst_execute(conduit_cpp::c_node(&call));
    return status == catalyst_status_ok ? "" : "catalyst_execute gave " + describe(status);
  }

 private:
  ConduitMesh mesh_;
};

class ParaViewBridge final : public Backend {
 public:
  explicit ParaViewBridge(const Setup& setup) : session_(setup, "paraview", bridge_script(setup)) {
    int ranks = 0;
    MPI_Comm_size(setup.comm, &ranks);
    std::vector<std::string> words{"start", std::to_string(ranks)};
    for (const auto& extent : {setup.piece.whole_extent, setup.piece.extent}) {
      for (const int face : extent) words.push_back(std::to_string(face));
    }
    const std::string failure = command(words);
    if (!failure.empty()) throw std::runtime_error(failure);
  }

  void set_fields(std::vector<CellArray> arrays, std::vector<Number> numbers) override {
    session_.mesh().set_fields(std::move(arrays), std::move(numbers));
    fields_are_new_ = true;
  }
  std::string load(std::size_t script, Moment now) override {
    return with_fields("load", script, now);
  }
  bool wants_data(std::size_t script, Moment now) override {
    now_ = now;
    return command({"ask", std::to_string(script)}) != "idle";
  }
  std::string execute(std::size_t script, Moment now) override {
    return with_fields("execute", script, now);
  }
  std::string finalize(std::size_t script) override {
    return command({"finalize", std::to_string(script)});
  }

 private:
  static Node bridge_script(const Setup& setup) {
    setenv(reply_variable, "", 1);  // before ParaView has threads, which may read the environment
    Node scripts;
    scripts["bridge/filename"].set(setup.helpers + "/slipline_catalyst/bridge.py");
    scripts["bridge/args"].append().set(setup.helpers);
    for (const std::string& path : setup.scripts) scripts["bridge/args"].append().set(path);
    return scripts;
  }

  std::string with_fields(const std::string& verb, std::size_t script, Moment now) {
    now_ = now;
    const std::string failure = fields_are_new_ ? command({"take"}, true) : "";
    fields_are_new_ = !failure.empty();
    return failure.empty() ? command({verb, std::to_string(script)}) : failure;
  }

  /// The bridge's reply.
  std::string command(const std::vector<std::string>& words, bool with_mesh = false) {
    setenv(reply_variable, "ParaView ran no Python script; it must be built with Python", 1);
    const std::string failure = session_.execute(now_, with_mesh, words);
    return failure.empty() ? environment(reply_variable) : failure;
  }

  Session session_;
  Moment now_{};
  bool fields_are_new_ = false;
};

/// One catalyst_execute runs all the scripts, so only the first script asks for data.
class OtherImplementation final : public Backend {
 public:
  OtherImplementation(const Setup& setup, const std::string& name)
      : session_(setup, name, listed(setup.scripts)), is_stub_(name == "stub") {
    if (is_stub_ && environment("CATALYST_DATA_DUMP_DIRECTORY").empty()) {
      throw std::runtime_error(
          "the implementation is libcatalyst's stub, which runs no script; unset "
          "CATALYST_IMPLEMENTATION_NAME, and set CATALYST_IMPLEMENTATION_PATHS to ParaView's "
          "lib/catalyst");
    }
  }

  std::string notice() const override {
    return is_stub_ ? "libcatalyst's stub runs no script; it only saves the channel in " +
                          environment("CATALYST_DATA_DUMP_DIRECTORY")
                    : "";
  }
  void set_fields(std::vector<CellArray> arrays, std::vector<Number> numbers) override {
    session_.mesh().set_fields(std::move(arrays), std::move(numbers));
  }
  std::string load(std::size_t /*script*/, Moment /*now*/) override { return {}; }
  bool wants_data(std::size_t script, Moment /*now*/) override { return script == 0; }
  std::string execute(std::size_t /*script*/, Moment now) override {
    return session_.execute(now, true);
  }
  std::string finalize(std::size_t /*script*/) override { return {}; }

 private:
  static Node listed(const std::vector<std::string>& paths) {
    Node scripts;
    for (std::size_t k = 0; k < paths.size(); ++k) {
      scripts["script" + std::to_string(k) + "/filename"].set(paths[k]);
    }
    return scripts;
  }

  Session session_;
  bool is_stub_;
};

}  // namespace

extern "C" Create slipline_insitu_create;

Backend* slipline_insitu_create(const Setup& setup) {
  const std::string name = environment("CATALYST_IMPLEMENTATION_NAME");
  if (name.empty() || name == "paraview") return new ParaViewBridge(setup);
  return new OtherImplementation(setup, name);
}

}  // namespace slipline::insitu
