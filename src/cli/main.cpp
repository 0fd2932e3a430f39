#include <cstdio>

#include "case/shipped.hpp"
#include "cli/arguments.hpp"
#include "core/error.hpp"
#include "core/petsc.hpp"
#include "core/runtime.hpp"
#include "run/check.hpp"
#include "run/listing.hpp"

namespace slipline {
namespace {

void execute(Runtime& runtime, const Communicator& world, const Arguments& arguments) {
  const auto print = [&](const std::string& text) {
    if (world.is_root()) std::fputs(text.c_str(), stdout);
  };
  const auto load = [&] {
    return load_case(world, find_case(world, arguments.subject), arguments.overrides);
  };
  switch (arguments.command) {
    case Arguments::Command::print:
      return print(arguments.text);
    case Arguments::Command::list:
      return print(list_topic(arguments.subject));
    case Arguments::Command::check: {
      const Case problem = load();
      probe_expressions(problem);
      print_notices(world, problem.notices);
      return print(describe_case(problem));
    }
    case Arguments::Command::run: {
      runtime.start_petsc(arguments.petsc_options);
      const QuietPetscErrors quiet;
      run_case(world, load(), arguments.run);
    }
  }
}

int report(Runtime& runtime, const Names& words) {
  const Communicator world(MPI_COMM_WORLD);
  try {
    execute(runtime, world, parse_arguments(words));
    return static_cast<int>(ExitStatus::success);
  } catch (const Error& error) {
    if (world.is_root()) fmt::print(stderr, "slipline: error: {}\n", error.what());
    return static_cast<int>(error.status());
  } catch (const std::exception& error) {
    // The other ranks may know nothing of this, and would wait for ever.
    fmt::print(stderr, "slipline: internal error on rank {}: {}\n", world.rank(), error.what());
    return MPI_Abort(MPI_COMM_WORLD, 1);
  }
}

}  // namespace
}  // namespace slipline

int main(int argc, char** argv) {
  try {
    slipline::Runtime runtime;
    return slipline::report(runtime, {argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "slipline: cannot start: %s\n", error.what());
    return 1;
  }
}
