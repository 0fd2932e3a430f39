#include "io/insitu/loading.hpp"

#include <dlfcn.h>

#include <utility>

#include "base/error.hpp"
#include "base/installation.hpp"
#include "found_libcatalyst.hpp"
#include "io/insitu/conduit_scripts.hpp"
#include "io/insitu/libcatalyst.hpp"
#include "io/insitu/paraview_scripts.hpp"

namespace slipline::insitu {
namespace {

constexpr const char* name_variable = "CATALYST_IMPLEMENTATION_NAME";
constexpr const char* paths_variable = "CATALYST_IMPLEMENTATION_PATHS";

#ifdef OPEN_MPI
constexpr bool built_with_open_mpi = true;
#else
constexpr bool built_with_open_mpi = false;
#endif

bool is_there(const std::filesystem::path& file) {
  std::error_code ignored;
  return std::filesystem::exists(file, ignored);
}

bool libcatalyst_is_asked_for() {
  return !environment(name_variable).empty() || !environment(paths_variable).empty();
}

/// MPICH and its kin (Intel MPI, Cray MPICH, MVAPICH) can stand in for each other, but not for Open
/// MPI, whose handles are of another kind. ParaView would crash at its first call.
void check_same_mpi(void* library, const std::string& file) {
  if (dlsym(library, "PMPI_Init") == nullptr) return;
  const bool has_open_mpi = dlsym(library, "ompi_mpi_comm_world") != nullptr;
  if (has_open_mpi == built_with_open_mpi) return;
  const auto kind = [](bool is_open_mpi) { return is_open_mpi ? "Open MPI" : "MPICH"; };
  throw bad_input(
      "catalyst: {0} was built with {1}, and this Slipline with {2}; use a Slipline "
      "that was built with {1}{3}",
      file, kind(has_open_mpi), kind(built_with_open_mpi),
      has_open_mpi ? "" : ", as ParaView's official binaries need");
}

/// Null if it does not load. Its symbols become global, for Python's extension modules, but only
/// once its MPI is known to be ours.
void* open_library(const std::string& file) {
  void* library = dlopen(file.c_str(), RTLD_LAZY | RTLD_LOCAL);
  if (library == nullptr) return nullptr;
  check_same_mpi(library, file);
  return dlopen(file.c_str(), RTLD_LAZY | RTLD_GLOBAL);
}

void* open_module() {
  void* module = open_library(paraview_module().string());
  if (module == nullptr) throw bad_input("catalyst: cannot load ParaView: {}", dlerror());
  return module;
}

/// The libcatalyst that the implementation brings along is the one that fits it. Failing that, the
/// one that the build found, or that the system has.
void* open_libcatalyst(const std::string& implementation) {
  const std::string name = fmt::format("libcatalyst-{}.so", implementation);
  std::filesystem::path file;
  for (const std::string& folder : split(environment(paths_variable), ':')) {
    if (file.empty() && is_there(std::filesystem::path(folder) / name))
      file = std::filesystem::absolute(folder) / name;
  }
  std::string reason = fmt::format("{} was not found", name);
  const auto open_implementation = [&]() -> void* {
    if (file.empty()) return nullptr;
    void* library = open_library(file.string());
    if (library == nullptr) reason = dlerror();
    return library;
  };
  void* library = open_implementation();
  if (library != nullptr && dlsym(library, "catalyst_initialize") != nullptr) return library;
  if (library != nullptr) reason = fmt::format("there is no libcatalyst beside {}", file.string());

  Names candidates{SLIPLINE_LIBCATALYST, "libcatalyst.so.3"};
  if (!file.empty())
    candidates.insert(candidates.begin(), (file.parent_path() / "../libcatalyst.so.3").string());
  for (const std::string& candidate : candidates) {
    library = candidate.empty() ? nullptr : open_library(candidate);
    if (library == nullptr) continue;
    if (file.empty() || open_implementation() != nullptr) return library;
    break;
  }
  throw bad_input(
      "catalyst: cannot load the implementation '{}': {}; set {} to its folder, which in a "
      "ParaView is lib/catalyst",
      implementation, reason, paths_variable);
}

/// Catalyst 2 cannot load a script without running it, ask whether a script wants data, or report
/// a script's failure. So ParaView is given the one script bridge.py, which runs what it is sent.
class Bridge final : public Interpreter {
 public:
  Bridge(void* library, const Communicator& comm)
      : catalyst_(library, "paraview", comm,
                  {(shipped_folder("catalyst") / "slipline_catalyst/bridge.py").string()}) {}

  void run(const std::string& code) override {
    const Node call = catalyst_.new_tree();
    call["catalyst/state/timestep"].set(std::int64_t{0});
    call["catalyst/state/time"].set(0.0);
    call["catalyst/state/parameters"].append().set(code);
    catalyst_.execute(call);  // if it fails, the driver's reply is missing
  }

 private:
  Libcatalyst catalyst_;
};

}  // namespace

std::string Libraries::choose() {
  if (!libcatalyst_is_asked_for() && is_there(paraview_module())) return "";
  return environment(name_variable).empty() ? "paraview" : environment(name_variable);
}

void Libraries::check_offered() {
  if (libcatalyst_is_asked_for() || is_there(paraview_module()) || is_there(SLIPLINE_LIBCATALYST))
    return;
  throw bad_input(
      "catalyst.scripts: this Slipline was built without Catalyst; set {} to the folder "
      "lib/catalyst of a ParaView, or install ParaView's development files and build again",
      paths_variable);
}

Libraries::Libraries(std::string choice) : implementation_(std::move(choice)) {
  static bool loaded = false;
  if (std::exchange(loaded, true))
    throw bad_input("catalyst: ParaView starts only once in a process");
  if (implementation_ == "stub" && environment("CATALYST_DATA_DUMP_DIRECTORY").empty()) {
    throw bad_input(
        "catalyst: the implementation is libcatalyst's stub, which runs no script; unset {}, and "
        "set {} to ParaView's lib/catalyst",
        name_variable, paths_variable);
  }
  handle_ = implementation_.empty() ? open_module() : open_libcatalyst(implementation_);
}

Names Libraries::notices() const {
  Names notices;
  if (implementation_ == "stub") {
    notices.push_back("libcatalyst's stub runs no script; it only saves the channels in " +
                      environment("CATALYST_DATA_DUMP_DIRECTORY"));
  }
  if (!contains({"", "0"}, environment("CATALYST_ASYNC_ENABLED")))
    notices.emplace_back("CATALYST_ASYNC_ENABLED has no effect: the run waits for its scripts");
  return notices;
}

std::unique_ptr<Backend> Libraries::start(const Setup& setup) const {
  prepare_for_replies();
  if (implementation_ == "paraview")
    return paraview_scripts(std::make_unique<Bridge>(handle_, setup.comm), setup);
  if (!implementation_.empty()) return conduit_scripts(handle_, implementation_, setup);
  auto* start = reinterpret_cast<StartParaView*>(dlsym(handle_, "slipline_start_paraview"));
  std::unique_ptr<Interpreter> paraview(start != nullptr ? start(setup.comm.get()) : nullptr);
  if (!paraview) throw bad_input("catalyst: ParaView did not start");
  return paraview_scripts(std::move(paraview), setup);
}

}  // namespace slipline::insitu
