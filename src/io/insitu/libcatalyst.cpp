#include "io/insitu/libcatalyst.hpp"

#include <dlfcn.h>

#include "base/error.hpp"

namespace slipline::insitu {
namespace {

/// Calls a function of libcatalyst, or of a library that it loaded.
template <class Result, class... Arguments>
Result call_symbol(void* symbol, Arguments... arguments) {
  if (symbol == nullptr) throw bad_input("catalyst: libcatalyst lacks a function: {}", dlerror());
  return reinterpret_cast<Result (*)(Arguments...)>(symbol)(arguments...);
}

/// The names have a prefix where Conduit is built in.
template <class Result = void, class... Arguments>
Result call_conduit(void* library, const std::string& name, Arguments... arguments) {
  void* symbol = dlsym(library, ("catalyst_conduit_node_" + name).c_str());
  if (symbol == nullptr) symbol = dlsym(library, ("conduit_node_" + name).c_str());
  return call_symbol<Result>(symbol, arguments...);
}

/// Of `enum catalyst_status`.
std::string describe_status(int status) {
  switch (status) {
    case 3:
      return "it was not found, or did not load";
    case 4:
    case 5:
      return "the library of that name is no Catalyst implementation";
    case 6:
      return "it needs another version of libcatalyst";
    case 7:
      return "only one of it and libcatalyst was built with an external Conduit";
    default:
      return fmt::format("status {}", status);
  }
}

}  // namespace

Node::Node(void* library)
    : library_(library), node_(call_conduit<void*>(library, "create"), [library](void* root) {
        call_conduit(library, "destroy", root);
      }) {}

Node Node::operator[](const std::string& path) const {
  Node child = *this;
  child.node_ = {node_, call_conduit<void*>(library_, "fetch", get(), path.c_str())};
  return child;
}

Node Node::append() const {
  Node child = *this;
  child.node_ = {node_, call_conduit<void*>(library_, "append", get())};
  return child;
}

void Node::set(const std::string& text) const {
  call_conduit(library_, "set_char8_str", get(), text.c_str());
}

void Node::set(std::int64_t value) const {
  call_conduit(library_, "set_int64", get(), value);
}

void Node::set(double value) const {
  call_conduit(library_, "set_float64", get(), value);
}

void Node::point_at(std::span<const double> values, int first, int stride) const {
  constexpr std::int64_t bytes = sizeof(double);
  constexpr std::int64_t own_byte_order = 0;
  call_conduit(library_, "set_external_float64_ptr_detailed", get(), values.data(),
               std::int64_t{std::ssize(values) / stride}, first * bytes, stride * bytes, bytes,
               own_byte_order);
}

void Node::point_at(std::span<const std::int64_t> values) const {
  call_conduit(library_, "set_external_int64_ptr", get(), values.data(),
               std::int64_t{std::ssize(values)});
}

void Node::point_at(std::span<const std::uint8_t> values) const {
  call_conduit(library_, "set_external_uint8_ptr", get(), values.data(),
               std::int64_t{std::ssize(values)});
}

Libcatalyst::Libcatalyst(void* library, const std::string& implementation, const Communicator& comm,
                         const std::vector<std::string>& scripts)
    : library_(library) {
  const Node start = new_tree();
  start["catalyst_load/implementation"].set(implementation);
  for (std::size_t k = 0; k < scripts.size(); ++k)
    start[fmt::format("catalyst/scripts/script{}/filename", k)].set(scripts[k]);
  start["catalyst/mpi_comm"].set(std::int64_t{MPI_Comm_c2f(comm.get())});
  // This wins over CATALYST_ASYNC_ENABLED. A second thread would call MPI, which was not started
  // for that, and would run a script after its data and its working directory are gone.
  start["catalyst/async/enabled"].set(std::int64_t{0});
  const int status = call_symbol<int>(dlsym(library, "catalyst_initialize"), start.get());
  if (status == 0) return;
  throw bad_input(
      "catalyst: libcatalyst cannot start the implementation '{0}': {1}; set "
      "CATALYST_IMPLEMENTATION_PATHS to the folder of libcatalyst-{0}.so, which in a ParaView is "
      "lib/catalyst",
      implementation, describe_status(status));
}

Libcatalyst::~Libcatalyst() {
  try {
    call_symbol<int>(dlsym(library_, "catalyst_finalize"), new_tree().get());
  } catch (const Error&) {
    // There is then nothing to call.
  }
}

std::string Libcatalyst::execute(const Node& call) const {
  const int status = call_symbol<int>(dlsym(library_, "catalyst_execute"), call.get());
  return status == 0 ? "" : "catalyst_execute gave " + describe_status(status);
}

}  // namespace slipline::insitu
