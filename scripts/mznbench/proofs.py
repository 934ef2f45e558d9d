"""Measure how many answers VeriPB certifies, and what writing and checking their proofs costs."""

import argparse
import io
import re
import shlex
import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from threading import Event

from . import process
from .protocol import Transcript
from .results import Status

HEADER = "| file | no logging (s) | solving (s) | checking (s) | proof (MiB) | verdict |"
# The lower bound of an optimum is its upper bound, and both are infinite without a solution.
CERTIFICATE = re.compile(r"UNSATISFIABLE|BOUNDS (\S+) <= obj <= \1")
VERIFIED = "s VERIFIED "
# With this, the solver searches as it does under a proof, but writes none.
NO_LOGGING = ("--parameter", "proof_logging=0")


@dataclass(frozen=True)
class Measurement:
    # Each time is None if the step was not completed.
    unlogged: float | None
    solving: float | None
    checking: float | None
    mib: float
    verdict: str

    @property
    def is_certified(self) -> bool:
        return CERTIFICATE.fullmatch(self.verdict) is not None

    def row(self, name: str) -> str:
        times = (self.unlogged, self.solving, self.checking)
        cells = ["-" if seconds is None else f"{seconds:.2f}" for seconds in times]
        return f"| {' | '.join([name, *cells, f'{self.mib:.1f}', self.verdict])} |"


def solve(command: Sequence[str | Path], limit: float) -> tuple[float | None, str]:
    """The seconds until a claim, or else why there is none."""
    transcript = Transcript(io.StringIO())
    ended = process.run(command, limit, transcript.read_line, Event())
    if (
        transcript.claim in (Status.OPTIMAL, Status.UNSAT)
        and ended.code == 0
        and not ended.timed_out
    ):
        return ended.seconds, ""
    return None, " ".join(ended.failure.split()) or "not completed"


def check(stem: Path, checker: str, limit: float) -> tuple[float | None, str]:
    """The seconds and the verdict."""
    lines: list[str] = []
    command = [checker, f"{stem}.opb", f"{stem}.pbp"]
    ended = process.run(command, limit, lambda _, line: lines.append(line), Event())
    verdicts = [line.removeprefix(VERIFIED) for line in lines if line.startswith(VERIFIED)]
    if ended.timed_out:
        return None, "not checked in time"
    return (ended.seconds, verdicts[0]) if verdicts and ended.code == 0 else (None, "REJECTED")


def measure(file: Path, options: argparse.Namespace) -> Measurement:
    with tempfile.TemporaryDirectory(prefix="proofs-") as folder:
        stem = Path(folder, "proof")
        command = [*shlex.split(options.solver), "--proof", str(stem), str(file)]
        solving, verdict = solve(command, options.time_limit)
        if solving is None:
            return Measurement(None, None, None, 0, verdict)
        mib = stem.with_suffix(".pbp").stat().st_size / 2**20
        checking, verdict = check(stem, options.checker, options.check_limit)
        unlogged, _ = solve([*command, *NO_LOGGING], options.time_limit)
        return Measurement(unlogged, solving, checking, mib, verdict)


def ratios(name: str, pairs: Sequence[tuple[float | None, float | None]]) -> str:
    found = [cost / base for cost, base in pairs if cost and base]
    if not found:
        return f"{name}: no run"
    return f"{name}: median {median(found):.2f}, worst {max(found):.2f}, of {len(found)} runs"


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(prog="proofs", description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="a FlatZinc file")
    parser.add_argument("-s", "--solver", default="fzn-viewsolve", help="the solver, with flags")
    parser.add_argument("--checker", default="veripb", help="the VeriPB executable")
    parser.add_argument("-t", "--time-limit", type=float, default=30.0, help="seconds to solve")
    parser.add_argument("--check-limit", type=float, default=200.0, help="seconds to check")
    parser.add_argument("-j", "--jobs", type=int, default=1, help="files at a time")
    options = parser.parse_args(arguments)
    print(HEADER, "|---" * (HEADER.count("|") - 1) + "|", sep="\n")
    runs = []
    try:
        with ThreadPoolExecutor(max(1, options.jobs)) as pool:
            measurements = pool.map(lambda file: measure(file, options), options.files)
            for file, run in zip(options.files, measurements, strict=True):
                print(run.row(file.stem), flush=True)
                runs.append(run)
    except OSError as error:
        print(f"proofs: {error}", file=sys.stderr)
        return 2
    print(f"\ncertified: {sum(run.is_certified for run in runs)} of {len(runs)}")
    print(ratios("solving over no logging", [(run.solving, run.unlogged) for run in runs]))
    print(ratios("checking over solving", [(run.checking, run.solving) for run in runs]))
    return int(any(run.verdict == "REJECTED" for run in runs))
