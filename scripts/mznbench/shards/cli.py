"""The command line."""

import argparse
import os
import shlex
import shutil
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from .. import UsageError, sbatch_options, slurm
from ..process import Cancelled
from ..results import Kind
from ..task import digest
from .job import Job, attempts, kind_of, new_attempt
from .merge import best, made_by, merge, unfinished_shards

EXIT_UNFINISHED = 1
EXIT_USAGE = 2
# The most that the solver's --shard takes.
MAX_SHARDS = 10_000
SCRIPT = Path(__file__).resolve().parents[2] / "shards"
# These change what a shard's output means.
OWN_FLAGS = (
    *("--shard", "--better-than", "-a", "--all-solutions", "-a-o", "--all-optimal"),
    *("-i", "--intermediate", "-n", "--num-solutions", "--pareto", "--explain-unsat"),
)
OTHER_BUILD = (
    "finished shards run again, because they are not known to come from this build of the solver, "
    "and builds may divide the search differently. The best solution is kept."
)


def main(argv: Sequence[str]) -> int:
    split = argv.index("--") if "--" in argv else len(argv)
    options = parser().parse_args(argv[:split])
    folder = options.folder.resolve()
    try:
        if options.action == "submit":
            start(folder, new_job(options, list(argv[split + 1 :])))
        job = Job.load(folder)
        if options.action == "work":
            work(folder, job, options.shard)
            return 0
        if options.action == "resume":
            if options.sbatch is not None:
                job = replace(job, sbatch=sbatch_options.split(options.sbatch))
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
    add = action("resume", "run the shards that did not finish, and print the answer").add_argument
    add("--sbatch", metavar="'OPTIONS'", help="options for sbatch, in place of the stored ones")
    action("merge", "print the answer so far")
    action("work", "what each job does").add_argument("shard", type=int)
    return parser


def new_job(options: argparse.Namespace, flags: list[str]) -> Job:
    if not (solver := shutil.which(options.solver)):
        raise UsageError(f"cannot find {options.solver}; see --solver")
    if not 1 <= options.shards <= MAX_SHARDS:
        raise UsageError(f"the number of shards must be from 1 to {MAX_SHARDS}")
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
        sbatch=sbatch_options.split(options.sbatch),
        model_digest=digest([options.model]),
    )


def start(folder: Path, job: Job) -> None:
    job.save(folder)
    try:
        submit(folder, job)
    except (UsageError, OSError) as error:
        if Job.discard_if_unstarted(folder):
            raise
        raise UsageError(f"{error}. Some shards have run; go on with `resume`") from None


def submit(folder: Path, job: Job) -> None:
    """After an interrupt, the answer so far is still worth printing."""
    earlier = attempts(folder, job)
    if not merge(job, earlier).unfinished:
        return
    job.require_same_model()
    shards = unfinished_shards(made_by(job.solver_build(), earlier))
    if shards != unfinished_shards(earlier):
        print(f"shards: {OTHER_BUILD}", file=sys.stderr)
    command = [sys.executable, str(SCRIPT), "work", str(folder)]
    with suppress(Cancelled):
        slurm.run_jobs(command, shards, folder, job.sbatch)


def work(folder: Path, job: Job, shard: int) -> None:
    """Become the solver, so that it gets Slurm's signals and prints its best solution."""
    job.require_same_model()
    flags = [*job.flags, "-s", f"--shard={shard}/{job.count}"]
    if job.lists_all:
        flags.append("-a")
    elif leader := best(job, attempts(folder, job)):
        if job.kind is Kind.SAT:
            return
        flags.append(f"--better-than={leader.objective}")
    with new_attempt(folder, shard, job.solver_build()) as out:
        os.dup2(out.fileno(), sys.stdout.fileno())
    os.execv(job.solver, [job.solver, *flags, job.model])
