#include "io/insitu/catalyst.hpp"

#include <dlfcn.h>

#include <cstdlib>
#include <utility>

#include "base/error.hpp"
#include "base/installation.hpp"
#include "base/signals.hpp"
#include "io/output/files.hpp"

namespace slipline {
namespace {

namespace fs = std::filesystem;

/// How long a rank whose script failed waits for the others, which may be writing extracts.
constexpr double seconds_to_load = 10;
constexpr double seconds_to_execute = 600;

insitu::Piece piece_of(const Grid& grid) {
  const Mesh& mesh = grid.mesh();
  const Box& own = grid.block();
  insitu::Piece piece{{0, mesh.x.cells(), 0, mesh.y.cells()},
                      {own.x.begin, own.x.end, own.y.begin, own.y.end},
                      {std::max(own.x.begin - 1, 0), std::min(own.x.end + 1, mesh.x.cells()),
                       std::max(own.y.begin - 1, 0), std::min(own.y.end + 1, mesh.y.cells())},
                      {},
                      {}};
  const auto [x0, x1, y0, y1] = piece.extent;
  piece.x.assign(mesh.x.faces().begin() + x0, mesh.x.faces().begin() + x1 + 1);
  piece.y.assign(mesh.y.faces().begin() + y0, mesh.y.faces().begin() + y1 + 1);
  return piece;
}

/// The module for libcatalyst if the environment names an implementation, or if there is no other.
fs::path chosen_module() {
  const fs::path linked = insitu_module(InsituApi::paraview);
  const fs::path loading = insitu_module(InsituApi::libcatalyst);
  const bool asked = std::getenv("CATALYST_IMPLEMENTATION_PATHS") != nullptr ||
                     std::getenv("CATALYST_IMPLEMENTATION_NAME") != nullptr;
  std::error_code ignored;
  return fs::exists(loading, ignored) && (asked || !fs::exists(linked, ignored)) ? loading : linked;
}

/// A module is never unloaded, since Python cannot be. The symbols are global, for Python's
/// extension modules.
insitu::Create& load_module(const std::string& file) {
  static bool loaded = false;
  if (std::exchange(loaded, true))
    throw bad_input("catalyst: ParaView starts only once in a process");
  void* module = dlopen(file.c_str(), RTLD_NOW | RTLD_GLOBAL);
  void* entry = module != nullptr ? dlsym(module, "slipline_insitu_create") : nullptr;
  if (entry == nullptr) throw bad_input("catalyst: cannot load the module: {}", dlerror());
  return *reinterpret_cast<insitu::Create*>(entry);
}

/// The process's working directory, while this lives.
class WorkingDirectory {
 public:
  explicit WorkingDirectory(const fs::path& folder) {
    make_writable_folder(folder);
    fs::current_path(folder);
  }
  ~WorkingDirectory() {
    std::error_code ignored;
    fs::current_path(before_, ignored);
  }
  WorkingDirectory(const WorkingDirectory&) = delete;
  WorkingDirectory& operator=(const WorkingDirectory&) = delete;

 private:
  fs::path before_ = fs::current_path();
};

}  // namespace

void check_catalyst(const Communicator& comm, const std::vector<fs::path>& scripts) {
  comm.on_root([&] {
    std::error_code ignored;
    if (!scripts.empty() && !fs::exists(chosen_module(), ignored)) {
      throw bad_input(
          "catalyst.scripts: this Slipline was built without Catalyst; install ParaView's "
          "development files or libcatalyst, and build again");
    }
    for (const fs::path& script : scripts) {
      if (fs::exists(script, ignored)) continue;
      const Names shipped = shipped_names("catalyst", ".py");
      throw bad_input("catalyst.scripts: {} does not exist{} (the shipped scripts: {})",
                      script.string(), suggestion(script.stem().string(), shipped), join(shipped));
    }
  });
}

Catalyst::Catalyst(const Grid& grid, Options options, const Frame& start, Profile& profile)
    : grid_(grid),
      options_(std::move(options)),
      piece_(piece_of(grid)),
      halo_(grid, 1, {0, 1}, profile),
      backend_ranks_(grid.comm(), 0),
      reported_(options_.scripts.size()) {
  const Profile::Scope timed(profile, Phase::setup);
  const KeepStopSignals keep;  // Python resets the signal handlers
  insitu::Create* create = nullptr;
  const std::string module = grid.comm().from_root([] { return chosen_module().string(); });
  grid.comm().agree([&] { create = &load_module(module); });
  if (module != insitu_module(InsituApi::libcatalyst) &&
      std::getenv("CATALYST_IMPLEMENTATION_NAME") != nullptr) {
    grid.comm().notify(
        {"catalyst: this build has no libcatalyst, so CATALYST_IMPLEMENTATION_NAME has no effect"});
  }
  // An implementation may be missing on some nodes only, while ParaView starts on the others.
  grid.comm().agree_within(seconds_to_load, [&] {
    try {
      backend_.reset(create({backend_ranks_.get(),
                             piece_,
                             {options_.scripts.begin(), options_.scripts.end()},
                             shipped_folder("catalyst").string()}));
    } catch (const std::runtime_error& failure) {
      throw bad_input("catalyst: {}", failure.what());
    }
  });
  if (const std::string notice = backend_->notice(); !notice.empty())
    grid.comm().notify({"catalyst: " + notice});
  hand_over_fields(start);
  for (std::size_t script = 0; script < options_.scripts.size(); ++script) {
    grid.comm().agree_within(seconds_to_load, [&] {
      const std::string failure = backend_->load(script, {start.step, start.time});
      if (failure.empty()) return;
      throw bad_input("catalyst.scripts: {} did not load: {}", options_.scripts[script].string(),
                      failure);
    });
  }
}

void Catalyst::observe(const Frame& frame) {
  if (!frame.passes_multiple_of(options_.every_steps) && !frame.is_last) return;
  const insitu::Moment now{frame.step, frame.time};
  bool handed_over = false;
  for (std::size_t script = 0; script < options_.scripts.size(); ++script) {
    // A trigger that reads a clock or a file may fire on some ranks only.
    if (grid_.comm().reduce(backend_->wants_data(script, now) ? 1 : 0, MPI_MAX) == 0) continue;
    if (!std::exchange(handed_over, true)) hand_over_fields(frame);
    call(script, frame, [&] { return backend_->execute(script, now); });
  }
}

void Catalyst::finish(const Frame& frame) {
  for (std::size_t script = 0; script < options_.scripts.size(); ++script) {
    call(script, frame, [&] { return backend_->finalize(script); });
  }
}

void Catalyst::call(std::size_t script, const Frame& frame,
                    const std::function<std::string()>& work) {
  std::optional<WorkingDirectory> inside;
  grid_.comm().agree([&] { inside.emplace(options_.folder); });
  try {
    grid_.comm().agree_within(seconds_to_execute, [&] {
      const std::string failure = work();
      if (failure.empty()) return;
      throw bad_input("catalyst: {} failed at step {}: {}", options_.scripts[script].string(),
                      frame.step, failure);
    });
  } catch (const Error& error) {
    if (reported_[script]) return;
    reported_[script] = true;
    grid_.comm().notify({fmt::format("{}; the run goes on", error.what())});
  }
}

/// With a layer of ghost cells, contours meet across the edges of ranks.
void Catalyst::hand_over_fields(const Frame& frame) {
  const auto [x0, x1, y0, y1] = piece_.extent;
  const Box& own = grid_.block();
  Field field(grid_, 1);
  std::vector<double> owned(grid_.cells());
  std::vector<insitu::CellArray> arrays;
  for (const std::string& name : options_.fields) {
    frame.read(name, owned);
    for (int j = 0; j < own.y.size(); ++j) {
      std::copy_n(owned.begin() + std::ptrdiff_t{j} * own.x.size(), own.x.size(), field[j][0]);
    }
    halo_.exchange(field);
    std::vector<double>& values = arrays.emplace_back(insitu::CellArray{name, 1, {}}).values;
    for (int j = y0; j < y1; ++j) {
      const double* row = field[j - own.y.begin][0] + (x0 - own.x.begin);
      values.insert(values.end(), row, row + (x1 - x0));
    }
  }
  const insitu::CellArray* u = find_named(arrays, "u");
  const insitu::CellArray* v = find_named(arrays, "v");
  if (u != nullptr && v != nullptr) {
    insitu::CellArray velocity{"velocity", 3, {}};
    for (std::size_t k = 0; k < u->values.size(); ++k) {
      velocity.values.insert(velocity.values.end(), {u->values[k], v->values[k], 0});
    }
    arrays.push_back(std::move(velocity));
  }
  std::vector<insitu::Number> numbers;
  for (const double value : frame.measures())
    numbers.push_back({options_.measures[numbers.size()], value});
  backend_->set_fields(std::move(arrays), std::move(numbers));
}

}  // namespace slipline
