#include "io/output/checkpoint.hpp"

#include "base/error.hpp"
#include "base/version.hpp"
#include "io/output/snapshots.hpp"

namespace slipline {
namespace {

/// Every variable of every Field that the next step needs, as datasets.
class StateDatasets {
 public:
  StateDatasets() = default;
  explicit StateDatasets(Integrator& integrator) {
    add("state", integrator.state());
    int number = 0;
    for (Integrator::Level& level : integrator.history()) {
      add(fmt::format("history/{}/state", number), level.state);
      add(fmt::format("history/{}/stepped", number++), level.stepped);
    }
  }

  const Names& names() const { return names_; }

  /// Calls `visit(in the field, in the block, length)` for each row of the k-th dataset.
  template <class Visit>
  void each_row(const Grid& grid, std::size_t k, std::span<double> block, Visit visit) const {
    const std::ptrdiff_t width = grid.cells(Axis::x);
    const auto [field, variable] = variables_[k];
    for (int j = 0; j < grid.cells(Axis::y); ++j) {
      visit((*field)[j][variable], block.data() + j * width, width);
    }
  }

  void read(const Grid& grid, const std::filesystem::path& file) const {
    read_grid_file(grid, file, names_, [&](std::size_t k, std::span<double> block) {
      each_row(grid, k, block,
               [](double* row, const double* in, std::ptrdiff_t n) { std::copy_n(in, n, row); });
    });
  }

  void add(const std::string& group, Field& field) {
    for (int v = 0; v < field.variables(); ++v) {
      names_.push_back(fmt::format("{}/{}", group, v));
      variables_.emplace_back(&field, v);
    }
  }

 private:
  Names names_;
  std::vector<std::pair<Field*, int>> variables_;
};

const std::string control_prefix = "step_control.";

std::string level_key(std::size_t level, const char* name) {
  return fmt::format("history.{}.{}", level, name);
}

std::string seconds_key(std::size_t phase) {
  return fmt::format("seconds.{}", phase_names.at(phase));
}

std::string show(const Attribute& value) {
  return std::visit([](const auto& held) { return fmt::format("{}", held); }, value);
}

/// Throws an Error if the checkpoint cannot be continued by this run.
void check_identity(const GridFileHeader& header, const Mesh& mesh, const RunIdentity& run) {
  const auto written = [&](const std::string& key) {
    return header.attributes.contains(key) ? show(header.attributes.at(key)) : "not set";
  };
  if (written("format_version") != std::to_string(checkpoint_format_version)) {
    throw bad_input("it has format version {}, and this Slipline reads version {}",
                    written("format_version"), checkpoint_format_version);
  }
  // A different system explains any other difference, so compare the systems first.
  Names keys{"equations.system"};
  for (const auto& entry : run.equations) keys.push_back(entry.first);
  for (const std::string& key : keys) {
    if (written(key) == show(run.equations.at(key))) continue;
    throw bad_input("{} is {} there, and {} in the case", key, written(key),
                    show(run.equations.at(key)));
  }
  if (const std::string difference = header.compare_faces(mesh); !difference.empty()) {
    throw bad_input("{}", difference);
  }
}

}  // namespace

void write_checkpoint(const Grid& grid, const std::filesystem::path& file, const RunIdentity& run,
                      const Frame& frame, const Profile& profile, Integrator& integrator,
                      const StepControl::Memory& memory, const NamedArrays& of_solver,
                      TimeAverage::Sums* average) {
  Attributes attributes = run.equations;
  attributes.insert({{"format_version", checkpoint_format_version},
                     {"version", version()},
                     {"case", run.resolved_case},
                     {"integrator", run.integrator},
                     {"step", frame.step},
                     {"time", frame.time},
                     {"dt", frame.dt},
                     {"repairs", frame.repairs},
                     {"retakes", frame.retakes},
                     {"swept", frame.swept},
                     {"occupied", frame.occupied},
                     {"outputs", frame.outputs}});
  attributes.merge(as_attributes(frame.parameters));
  if (!run.initial_digest.empty()) attributes["initial_digest"] = run.initial_digest;
  for (const auto& [name, number] : memory) attributes[control_prefix + name] = number;
  for (std::size_t phase = 0; phase < phase_names.size(); ++phase) {
    attributes[seconds_key(phase)] = profile.seconds()[phase];
  }
  for (std::size_t k = 0; k < integrator.history().size(); ++k) {
    attributes[level_key(k, "dt")] = integrator.history()[k].dt;
    attributes[level_key(k, "euler_dt")] = integrator.history()[k].euler_dt;
  }
  if (frame.change_rate < infinity) attributes["change_rate"] = frame.change_rate;
  if (frame.has_failed && frame.snapshot)
    attributes["owed_snapshot"] = std::int64_t{*frame.snapshot};

  StateDatasets datasets(integrator);
  if (average != nullptr) {
    attributes.insert({{"average.from", average->from}, {"average.pending", average->pending}});
    datasets.add("average", average->values);
  }
  NamedArrays arrays;
  for (const auto& [name, values] : of_solver) arrays["memory/" + name] = values;
  write_grid_file(
      grid, file, attributes, datasets.names(),
      [&](std::size_t k, std::span<double> block) {
        datasets.each_row(grid, k, block, [](const double* row, double* out, std::ptrdiff_t n) {
          std::copy_n(row, n, out);
        });
      },
      Checksummed::yes, Precision::full, arrays);
}

StepControl::Memory read_checkpoint(const Grid& grid, const std::filesystem::path& file,
                                    const RunIdentity& run, Frame& frame, Profile& profile,
                                    Integrator& integrator) {
  Attributes attributes;
  grid.comm().agree([&] {
    try {
      GridFileHeader header = read_header(file);
      check_identity(header, grid.mesh(), run);
      attributes = std::move(header.attributes);
    } catch (const Error& error) {
      throw Error(error.status(),
                  fmt::format("cannot resume from {}: {}", file.string(), error.what()));
    }
  });
  const auto real = [&](const std::string& key) { return std::get<double>(attributes.at(key)); };
  const auto count = [&](const char* key) { return std::get<std::int64_t>(attributes.at(key)); };
  frame.step = count("step");
  frame.time = real("time");
  frame.dt = real("dt");
  frame.repairs = count("repairs");
  if (attributes.contains("retakes")) frame.retakes = count("retakes");
  const double all_cells =
      static_cast<double>(grid.mesh().cells()) * static_cast<double>(frame.step);
  frame.swept = attributes.contains("swept") ? real("swept") : all_cells;
  frame.occupied = attributes.contains("occupied") ? real("occupied") : all_cells;
  if (attributes.contains("change_rate")) frame.change_rate = real("change_rate");
  frame.outputs = count("outputs");
  if (attributes.contains("owed_snapshot"))
    frame.snapshot = static_cast<int>(count("owed_snapshot"));
  for (std::size_t phase = 0; phase < phase_names.size(); ++phase) {
    profile.carry_over(static_cast<Phase>(phase), real(seconds_key(phase)));
  }

  // Another integrator starts its own history.
  const bool same_integrator = show(attributes.at("integrator")) == run.integrator;
  const int variables = integrator.state().variables();
  for (std::size_t k = 0; same_integrator && attributes.contains(level_key(k, "dt")); ++k) {
    integrator.history().push_back({Field(grid, variables), Field(grid, variables),
                                    real(level_key(k, "euler_dt")), real(level_key(k, "dt"))});
  }
  StateDatasets(integrator).read(grid, file);

  StepControl::Memory memory;
  for (const auto& attribute : attributes) {
    const std::string& key = attribute.first;
    if (key.starts_with(control_prefix)) memory[key.substr(control_prefix.size())] = real(key);
  }
  return memory;
}

NamedArrays read_solver_memory(const Communicator& comm, const std::filesystem::path& file) {
  NamedArrays memory;
  comm.agree([&] { memory = read_arrays(file, "memory"); });
  return memory;
}

bool read_average(const Grid& grid, const std::filesystem::path& file, TimeAverage::Sums& average) {
  Attributes attributes;
  grid.comm().agree([&] { attributes = read_header(file).attributes; });
  if (!attributes.contains("average.from")) return false;
  average.from = std::get<double>(attributes.at("average.from"));
  average.pending = std::get<double>(attributes.at("average.pending"));
  StateDatasets datasets;
  datasets.add("average", average.values);
  datasets.read(grid, file);
  return true;
}

}  // namespace slipline
