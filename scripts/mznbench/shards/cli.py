"""The command line."""

import argparse
import os
import shlex
import shutil
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from .. import UsageError, slurm
from ..process import Cancelled
from ..results import Kind
from .job import Job, attempts, kind_of, outputs
from .merge import best, merge

EXIT_UNFINISHED = 1
EXIT_USAGE = 2
SCRIPT = Path(__file__).resolve().parents[2] / "shards"
# These change what a shard's output means.
OWN_FLAGS = (
    *("--shard", "--better-than", "-a", "--all-solutions", "-a-o", "--all-optimal"),
    *("-i", "--intermediate", "-n", "--num-solutions"),
)


def main(argv: Sequence[str]) -> int:
    split = argv.index("--") if "--" in argv else len(argv)
    options = parser().parse_args(argv[:split])
    folder = options.folder.resolve()
    try:
        if options.action == "submit":
            new_job(options, list(argv[split + 1 :])).save(folder)
        job = Job.load(folder)
        if options.action == "work":
            work(folder, job, options.shard)
            return 0
        if options.action != "merge":
            submit(folder, job)
        answer = merge(job, attempts(folder, job))
    except (UsageError, OSError) as error:
        print(f"shards: {error}", file=sys.stderr)
        return EXIT_USAGE
    print(answer.text, end="")
    if answer.unfinished:
        again = shlex.join([str(SCRIPT), "resume", str(folder)])
        names = ", ".join(map(str, answer.unfinished))
        print(f"shards: not finished: {names}. Run them again with: {again}", file=sys.stderr)
    return EXIT_UNFINISHED if answer.unfinished else 0


def parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="shards",
        description="Solve one FlatZinc model as a Slurm job array.",
        epilog="example: shards submit run model.fzn -n 64 --sbatch='-c 8' -- -f -p 8",
    )
    actions = parser.add_subparsers(dest="action", required=True)

    def action(name: str, summary: str) -> argparse.ArgumentParser:
        added = actions.add_parser(name, help=summary)
        added.add_argument("folder", type=Path, help="keeps the run; all nodes must see it")
        return added

    add = action("submit", "start a run, wait, and print the answer").add_argument
    add("model", type=Path, help="a FlatZinc file; flags for the solver follow a --")
    add("-n", "--shards", type=int, required=True, help="the number of jobs")
    add("-a", "--all-solutions", action="store_true", help="list them, if there is no objective")
    add("--solver", default="fzn-viewsolve", metavar="PATH")
    add("--sbatch", default="", metavar="'OPTIONS'", help="more options for sbatch")
    action("resume", "run the shards that did not finish, and print the answer")
    action("merge", "print the answer so far")
    action("work", "what each job does").add_argument("shard", type=int)
    return parser


def new_job(options: argparse.Namespace, flags: list[str]) -> Job:
    if not (solver := shutil.which(options.solver)):
        raise UsageError(f"cannot find {options.solver}; see --solver")
    if not 1 <= options.shards <= 10_000:
        raise UsageError("the number of shards must be from 1 to 10000")
    if own := [flag for flag in flags if flag.partition("=")[0] in OWN_FLAGS]:
        raise UsageError(f"{own[0]} cannot be passed to the shards")
    kind = kind_of(options.model)
    return Job(
        model=str(options.model.resolve()),
        kind=kind,
        solver=str(Path(solver).resolve()),
        flags=flags,
        count=options.shards,
        lists_all=options.all_solutions and kind is Kind.SAT,
        sbatch=shlex.split(options.sbatch),
    )


def submit(folder: Path, job: Job) -> None:
    """After an interrupt, the answer so far is still worth printing."""
    if shards := merge(job, attempts(folder, job)).unfinished:
        indices = f"1-{job.count}" if len(shards) == job.count else ",".join(map(str, shards))
        command = [sys.executable, str(SCRIPT), "work", str(folder)]
        with suppress(Cancelled):
            slurm.run_array(command, indices, folder, job.sbatch)


def work(folder: Path, job: Job, shard: int) -> None:
    """Become the solver, so that it gets Slurm's signals and prints its best solution."""
    flags = [*job.flags, "-s", f"--shard={shard}/{job.count}"]
    if job.lists_all:
        flags.append("-a")
    elif leader := best(job, attempts(folder, job)):
        if job.kind is Kind.SAT:
            return
        flags.append(f"--better-than={leader.objective}")
    # An earlier attempt is kept, since other shards may have relied on its solution.
    with (folder / f"{shard}-{len(outputs(folder, shard)) + 1:03}.out").open("xb") as out:
        os.dup2(out.fileno(), sys.stdout.fileno())
    os.execv(job.solver, [job.solver, *flags, job.model])
