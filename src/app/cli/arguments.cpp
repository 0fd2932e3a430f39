#include "app/cli/arguments.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>

#include "base/error.hpp"
#include "base/version.hpp"

namespace slipline {
namespace {

using Command = Arguments::Command;

CLI::App* add_command(CLI::App& app, Arguments& arguments, Command command, const char* name,
                      const char* summary) {
  CLI::App* sub = app.add_subcommand(name, summary);
  sub->callback([&arguments, command] { arguments.command = command; });
  if (command == Command::list || command == Command::copy || command == Command::evaluate)
    return sub;
  sub->add_option("CASE", arguments.subject, "a case file, or the name of a shipped case")
      ->required();
  // One string at a time: into a vector, CLI11 would split a value such as [0,4].
  sub->add_option("--set", "change a key of the case; may be repeated")
      ->type_name("KEY=VALUE")
      ->take_all()
      ->each([&arguments](const std::string& text) { arguments.overrides.push_back(text); });
  return sub;
}

}  // namespace

Arguments parse_arguments(const Names& words) {
  Arguments arguments;
  const auto separator = std::ranges::find(words, "--");
  if (separator != words.end()) arguments.petsc_options.assign(separator + 1, words.end());

  CLI::App app("Compressible and incompressible flow on 2D rectilinear grids.", "slipline");
  app.require_subcommand(0, 1);
  app.set_version_flag("--version", describe_build(), "the version, and what it was built with");

  CLI::App* run = add_command(app, arguments, Command::run, "run", "run a case");
  run->footer("What follows -- goes to PETSc, as in: -- -log_view");
  run->add_option("-o,--output", arguments.run.folder, "the output folder (out/<case name>)")
      ->type_name("DIR");
  CLI::Option* resume = run->add_flag_callback(
      "--resume", [&] { arguments.run.earlier = Earlier::resume; },
      "continue from the newest whole checkpoint there, if there is one");
  run->add_flag_callback(
         "--overwrite", [&] { arguments.run.earlier = Earlier::overwrite; },
         "replace an earlier run in the output folder")
      ->excludes(resume);
  run->add_flag("--quiet", arguments.run.quiet, "print only notices and errors");

  CLI::App* copy =
      add_command(app, arguments, Command::copy, "new", "copy a shipped case, to start from");
  copy->add_option("CASE", arguments.subject, "the name of a shipped case")->required();
  copy->add_option("FILE", arguments.file, "the copy, which must be new (CASE.toml)");

  add_command(app, arguments, Command::check, "check",
              "validate a case; print it with its defaults, and the memory it needs");
  CLI::App* converge = add_command(app, arguments, Command::converge, "converge",
                                   "errors and rates against [exact], else against a finer grid");
  const CLI::Range count(1, 100'000'000);
  converge->add_option("--cells", arguments.converge.cells, "cells along x, as 20,40,80; y follows")
      ->required()
      ->allow_extra_args(false)
      ->delimiter(',')
      ->check(count);
  converge
      ->add_option("--reference", arguments.converge.reference,
                   "cells along x of the finer grid (4 times the finest)")
      ->check(count);
  converge
      ->add_option("-o,--output", arguments.converge.folder,
                   "the folder of convergence.csv (out/<case name>_converge)")
      ->type_name("DIR");
  converge->add_flag("--overwrite", arguments.converge.overwrite,
                     "replace a table of another case there");
  CLI::App* exact = add_command(app, arguments, Command::exact, "exact",
                                "write a case's exact solution as a snapshot");
  exact->add_option("--time", arguments.time, "the time (time.end)");
  exact->add_option("-o,--output", arguments.file, "the snapshot")->required()->type_name("FILE");
  exact->add_flag("--overwrite", arguments.overwrite, "replace FILE, whatever it is");
  CLI::App* evaluate = add_command(app, arguments, Command::evaluate, "evaluate",
                                   "write an expression of a snapshot's fields as a snapshot");
  evaluate->add_option("SNAPSHOT", arguments.subject, "the file to read")->required();
  evaluate->add_option("EXPRESSION", arguments.expression, "any that a measure may use")
      ->required();
  evaluate->add_option("-o,--output", arguments.file, "the new snapshot, with the field `value`")
      ->required()
      ->type_name("FILE");
  evaluate->add_option("--surface", arguments.surface, "use the arrays along this body or side")
      ->type_name("NAME");
  evaluate->add_flag("--overwrite", arguments.overwrite, "replace FILE, whatever it is");
  add_command(app, arguments, Command::surface, "surface",
              "print the pieces that the grid cuts the bodies into, as CSV");
  add_command(app, arguments, Command::list, "list", "list the choices, shipped cases and keys")
      ->add_option(
          "TOPIC", arguments.subject,
          "systems, methods, limiters, fluxes, integrators, boundaries, cases, scripts, keys, "
          "reference or compatibility");

  Names commands;
  for (const CLI::App* sub : app.get_subcommands({})) commands.push_back(sub->get_name());
  if (!words.empty() && !words[0].starts_with('-') && !contains(commands, words[0])) {
    throw bad_input("unknown command '{}'{} (one of: {})", words[0], suggestion(words[0], commands),
                    join(commands));
  }
  try {
    Names reversed(std::make_reverse_iterator(separator), words.rend());
    app.parse(reversed);
    if (app.get_subcommands().empty()) {
      throw bad_input("no command given (one of: {}); see slipline --help", join(commands));
    }
  } catch (const CLI::CallForVersion& version) {
    arguments.text = version.what();
  } catch (const CLI::CallForHelp&) {
    arguments.text = app.help();
  } catch (const CLI::ParseError& error) {
    throw bad_input("{}; see slipline {}--help", error.what(),
                    contains(commands, words[0]) ? words[0] + " " : "");
  }
  return arguments;
}

}  // namespace slipline
