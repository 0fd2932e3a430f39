"""The command line of slipline-scale."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from ..arguments import positive
from ..errors import InputError, exit_status
from .fit import Probe, fit_and_project
from .model import Network
from .report import report
from .slurm import directive, write_jobs
from .study import Launcher, Study, available_cores, resolve


def counts(text: str) -> list[int]:
    return sorted({positive(word) for word in text.split(",")})


def size(text: str) -> tuple[int, int]:
    nx, _, ny = text.partition("x")
    return positive(nx), positive(ny or "1")


def parse(words: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="slipline-scale",
        description="Scaling studies. They sweep all cells, still ones too.",
        epilog="What follows -- goes to PETSc.",
    )
    commands = parser.add_subparsers(dest="command", required=True)
    for name, summary in (
        ("strong", "the same grid on more ranks"),
        ("weak", "the case's cells on each rank"),
        ("model", "fit a cost model, and project it to 65,536 ranks"),
    ):
        add = commands.add_parser(name, help=summary, description=summary).add_argument
        add("case", metavar="CASE", help="a case file, or the name of a shipped case")
        add("--set", action="append", default=[], metavar="KEY=VALUE", help="change a key")
        add("-o", "--output", type=Path, metavar="DIR", help=f"the folder (out/<case name>_{name})")
        add("--steps", type=positive, default=100, help="steps of each run (100)")
        add("--repeats", type=positive, default=3, help="timed runs of each point (3)")
        add(
            "--launcher", help="as 'mpiexec -np {ranks}'; without {ranks} it gets -n (mpirun; srun)"
        )
        add(
            "--cores",
            type=positive,
            help="more ranks are oversubscribed (this machine's, or Slurm's)",
        )
        if name == "model":
            add("--latency", type=float, metavar="US", help="of the network (measured)")
            add("--bandwidth", type=float, metavar="GB/S", help="for each node (measured)")
            add("--ranks-per-node", type=positive, default=1, help="which share that bandwidth (1)")
            add("--cells", type=size, metavar="NXxNY", help="the grid to project (the case's)")
            continue
        add("--ranks", type=counts, required=True, help="as 1,2,4")
        add("--overwrite", action="store_true", help="replace a study of another case in DIR")
        add("--slurm", action="store_true", help="write job scripts, and run nothing")
        add("--sbatch", action="append", default=[], metavar="NAME=VALUE", help="as time=00:10:00")
    commands.add_parser("collect", help="report on the jobs of --slurm").add_argument(
        "folder", type=Path, metavar="DIR"
    )
    return parser.parse_args(words)


def scale(options: argparse.Namespace, petsc: Sequence[str]) -> None:
    if options.command == "collect":
        return report(Study.read(options.folder))
    case = resolve(options.case, options.set)
    folder = options.output or Path("out") / f"{Path(options.case).stem}_{options.command}"
    slurm = options.command != "model" and options.slurm
    cores = options.cores or (max(options.ranks) if slurm else available_cores())
    launcher = Launcher(options.launcher or ("srun" if slurm else "mpirun"), cores)

    if options.command == "model":
        if petsc:
            raise InputError("model takes no PETSc options")
        figures = (options.latency, options.bandwidth)
        if figures != (None, None) and not all(figure and figure > 0 for figure in figures):
            raise InputError("give both --latency and --bandwidth, as positive numbers, or neither")
        if options.ranks_per_node > 1 and not options.latency:
            raise InputError("--ranks-per-node needs the network's --latency and --bandwidth")
        network = None
        if options.latency:
            network = Network(
                1e-6 * options.latency, 1e9 * options.bandwidth, options.ranks_per_node
            )
        folder.mkdir(parents=True, exist_ok=True)
        return fit_and_project(
            Probe(launcher, folder.resolve(), options.repeats),
            case,
            options.steps,
            network,
            options.cells,
        )

    if [directive(option) for option in options.sbatch] and not slurm:
        raise InputError("--sbatch has no effect without --slurm")
    study = Study(
        options.command, str(folder), options.ranks, options.steps, options.repeats, cores
    )
    study.begin(case, options.overwrite)
    if slurm:
        submit = write_jobs(study, launcher, options.sbatch, petsc)
        return print(f"Submit the jobs with {submit}, then: slipline-scale collect {folder}")
    # Round by round, so that a slow spell of the machine hits every rank count.
    for run in range(study.repeats + 1):
        print(f"round {run} of {study.repeats}" if run else "warming up", flush=True)
        for ranks in study.ranks:
            launcher.run(ranks, study.arguments(ranks, run, petsc))
    report(study)


def main(given: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if given is None else given)
    split = words.index("--") if "--" in words else len(words)
    options = parse(words[:split])
    return exit_status("slipline-scale", lambda: scale(options, words[split + 1 :]))
