#include <cstdio>
#include <slipline/slipline.hpp>
#include <thread>

#include "app/cli/arguments.hpp"
#include "app/run/check.hpp"
#include "app/run/evaluate.hpp"
#include "app/run/exact_snapshot.hpp"
#include "app/run/listing.hpp"
#include "app/run/surfaces.hpp"
#include "base/error.hpp"
#include "base/libraries.hpp"
#include "base/petsc.hpp"
#include "base/signals.hpp"
#include "io/case/shipped.hpp"

namespace slipline {
namespace {

/// For a failure that other ranks may know nothing of, and would wait on for ever. Where all have
/// it, the root's message comes first and is the only one.
int abort_run(const Communicator& world, int status, const std::string& message) {
  if (!world.is_root()) std::this_thread::sleep_for(std::chrono::seconds(3));
  fmt::print(stderr, "slipline: error: {}\n", message);
  std::fflush(nullptr);
  if (world.size() > 1) MPI_Abort(world.get(), status);
  return status;
}

void execute(Libraries& libraries, const Communicator& world, const Arguments& arguments) {
  const auto print = [&](const std::string& text) {
    if (world.is_root()) std::fputs(text.c_str(), stdout);
  };
  const auto load = [&](const Names& more = {}) {
    Names overrides = arguments.overrides;
    overrides.insert(overrides.end(), more.begin(), more.end());
    return load_case(world, find_case(world, arguments.subject), overrides);
  };
  switch (arguments.command) {
    case Arguments::Command::print:
      return print(arguments.text);
    case Arguments::Command::list:
      return print(list_topic(arguments.subject));
    case Arguments::Command::copy:
      return print(copy_shipped_case(world, arguments.subject, arguments.file).string() + "\n");
    case Arguments::Command::check: {
      const Problem problem = load();
      world.notify(probe_expressions(problem));
      return print(describe_case(problem));
    }
    case Arguments::Command::surface: {
      const Problem problem = load();
      world.notify(problem.notices);
      return print(list_surfaces(problem));
    }
    case Arguments::Command::run:
    case Arguments::Command::converge:
    case Arguments::Command::exact:
    case Arguments::Command::evaluate:
      break;
  }
  // Never destroyed: PetscInitialize may change the allocator that would have to free the handler.
  [[maybe_unused]] static const auto* const quiet = new QuietPetscErrors;
  libraries.start_petsc(arguments.petsc_options);
  if (arguments.command == Arguments::Command::run) {
    run_case(world, load(), arguments.run);
  } else if (arguments.command == Arguments::Command::exact) {
    const Problem problem = load();
    write_exact_snapshot(world, problem, arguments.time.value_or(problem.time.end), arguments.file,
                         arguments.overwrite);
  } else if (arguments.command == Arguments::Command::evaluate) {
    world.on_root([&] {
      evaluate_snapshot(arguments.subject, arguments.expression, arguments.surface, arguments.file,
                        arguments.overwrite);
    });
  } else {
    converge(world, load, arguments.converge);
  }
}

int report(Libraries& libraries, const Names& words) {
  const Communicator world(MPI_COMM_WORLD);
  try {
    execute(libraries, world, parse_arguments(words));
    return static_cast<int>(ExitStatus::success);
  } catch (const Error& error) {
    if (world.is_root()) fmt::print(stderr, "slipline: error: {}\n", error.what());
    return static_cast<int>(error.status());
  } catch (const PetscFailure& failure) {  // Slipline's own calls are sound: an option caused it
    return abort_run(world, static_cast<int>(ExitStatus::bad_input), failure.what());
  } catch (const std::bad_alloc&) {
    return abort_run(world, static_cast<int>(ExitStatus::bad_input),
                     "out of memory; `slipline check` prints what the case needs: use fewer cells, "
                     "or more memory or nodes");
  } catch (const std::exception& error) {
    return abort_run(world, 1, fmt::format("internal, on rank {}: {}", world.rank(), error.what()));
  }
}

}  // namespace

int main(int argc, char** argv) {
  // Before MPI starts, which takes long enough for a scheduler's signal to arrive.
  if (argc > 1 && std::string_view(argv[1]) == "run") catch_stop_signals();
  try {
    Libraries libraries;
    use_one_blas_thread();
    return report(libraries, {argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "slipline: cannot start: %s\n", error.what());
    return 1;
  }
}

}  // namespace slipline
