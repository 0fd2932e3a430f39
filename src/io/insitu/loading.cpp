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

std::string file_name_of(const std::string& implementation) {
  return fmt::format("libcatalyst-{}.so", implementation);
}

/// The implementation's file in CATALYST_IMPLEMENTATION_PATHS, or nothing.
std::filesystem::path find_in_paths(const std::string& implementation) {
  for (const std::filesystem::path folder : split(environment(paths_variable), ':')) {
    if (!folder.empty() && is_there(folder / file_name_of(implementation)))
      return std::filesystem::absolute(folder) / file_name_of(implementation);
  }
  return {};
}

/// Where libcatalyst looks last.
std::filesystem::path beside_libcatalyst(void* library, const std::string& implementation) {
  Dl_info found{};
  if (dladdr(dlsym(library, "catalyst_initialize"), &found) == 0) return {};
  return std::filesystem::path(found.dli_fname).parent_path() / "catalyst" /
         file_name_of(implementation);
}

/// The libcatalyst that the implementation brings along is the one that fits it. Failing that, the
/// one that the build found, or that the system has.
void* open_libcatalyst(const std::string& implementation) {
  const auto refusal = [&](const std::string& reason) {
    return bad_input(
        "catalyst: cannot load the implementation '{}': {}; set {} to its folder, which in a "
        "ParaView is lib/catalyst",
        implementation, reason, paths_variable);
  };
  std::filesystem::path file = find_in_paths(implementation);
  void* library = file.empty() ? nullptr : open_library(file);
  if (library != nullptr && dlsym(library, "catalyst_initialize") != nullptr) return library;

  library = file.empty() ? nullptr : open_library(file.parent_path() / "../libcatalyst.so.3");
  for (const char* other : {SLIPLINE_LIBCATALYST, "libcatalyst.so.3"}) {
    if (library == nullptr && *other != '\0') library = open_library(other);
  }
  if (file.empty() && library != nullptr) file = beside_libcatalyst(library, implementation);
  if (!is_there(file)) throw refusal(file_name_of(implementation) + " was not found");
  if (open_library(file) == nullptr) throw refusal(dlerror());
  if (library == nullptr) throw refusal("there is no libcatalyst for " + file.string());
  return library;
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
  std::string name = environment(name_variable).empty() ? "paraview" : environment(name_variable);
  // A site may set the variables for other programs' sake.
  const bool is_offered = is_there(SLIPLINE_LIBCATALYST) || !find_in_paths(name).empty();
  if (is_there(paraview_module()) && !(libcatalyst_is_asked_for() && is_offered)) return "";
  return name;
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
  if (implementation_.empty()) {
    if (libcatalyst_is_asked_for())
      notices.push_back(
          fmt::format("the implementation was not found in {}, so the ParaView that Slipline was "
                      "built with runs the scripts",
                      paths_variable));
    return notices;
  }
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
