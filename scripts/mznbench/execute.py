"""Perform one task: flatten, solve, and decode the solutions."""

import re
import tempfile
from pathlib import Path
from threading import Event

from . import process
from .protocol import STATISTIC, Transcript
from .results import Kind, Result, Status, parse_number
from .task import Task

METHODS = {
    f'{STATISTIC} method="satisfy"': Kind.SAT,
    f'{STATISTIC} method="minimize"': Kind.MIN,
    f'{STATISTIC} method="maximize"': Kind.MAX,
}
OBJECTIVE = re.compile(r"_objective = (\S+);")
# Decoding is off the clock; this only keeps a stuck MiniZinc from stalling the benchmark.
DECODE_SECONDS = 600.0


class RunError(Exception):
    """The run gave no usable answer."""


def execute(task: Task, cancel: Event) -> Result:
    """Any fault of the solver or the model ends up in the result. Raises only `Cancelled`."""
    result = Result(task.instance.name, task.solver.label, task.setup, task.instance.kind)
    try:
        with tempfile.TemporaryDirectory(prefix="bench-") as folder:
            Run(task, result, Path(folder), cancel).perform()
    except (RunError, OSError) as error:
        result.status, result.error = Status.ERROR, str(error)
    return result


class Run:
    """The steps of a task, each of which fills in its part of the result."""

    def __init__(self, task: Task, result: Result, folder: Path, cancel: Event) -> None:
        self.task = task
        self.result = result
        self.cancel = cancel
        self.flatzinc = folder / ("model.fzn.json" if task.solver.reads_json else "model.fzn")
        self.output_model = folder / "model.ozn"
        self.solutions = folder / "solutions.txt"

    def perform(self) -> None:
        self.flatten()
        remaining = self.task.settings.time_limit - self.result.flatten_seconds
        if remaining > 0:
            times = self.solve(remaining)
            if self.result.has_solution:
                self.decode(times)

    def flatten(self) -> None:
        command: list[str | Path] = [
            *self.task.solver.compiler,
            *("--compile", "--statistics"),
            *("--output-mode", "dzn", "--output-objective"),
            *("--fzn", self.flatzinc, "--ozn", self.output_model),
            *self.task.instance.files,
        ]

        def read_line(_: float, line: str) -> None:
            self.result.kind = METHODS.get(line, self.result.kind)

        ended = process.run(command, self.task.settings.time_limit, read_line, self.cancel)
        self.result.flatten_seconds = ended.seconds
        if ended.timed_out:
            return
        if ended.failure:
            raise RunError(f"flattening failed with {ended.failure}")
        if self.result.kind is None:
            raise RunError("MiniZinc did not say whether the model optimises")

    def solve(self, limit: float) -> list[float]:
        """Returns the time of each solution."""
        solver, result = self.task.solver, self.result
        optimise = result.kind is not Kind.SAT
        flags = solver.run_flags(
            optimise=optimise, free=self.task.settings.free_search, seconds=limit
        )
        # A solver that keeps the limit itself gets a moment to print its statistics.
        patience = limit + (process.GRACE_SECONDS if "-t" in flags else 0)
        with self.solutions.open("w", encoding="utf-8") as file:
            transcript = Transcript(file)
            command = [*solver.command, *flags, str(self.flatzinc)]
            ended = process.run(command, patience, transcript.read_line, self.cancel)

        result.status = transcript.status(optimise=optimise, limit=limit)
        result.error = ended.failure or transcript.fault
        if result.error and not result.has_solution:
            result.status = Status.ERROR
        result.run_seconds = min(ended.seconds, limit)
        result.peak_mib = ended.peak_mib
        result.load_seconds = transcript.statistics.get("initTime")
        result.solve_seconds = transcript.statistics.get("solveTime")
        result.nodes = transcript.count("nodes")
        result.failures = transcript.count("failures")
        return [
            result.flatten_seconds + min(seconds, limit) for seconds in transcript.solution_times
        ]

    def decode(self, times: list[float]) -> None:
        """Have MiniZinc parse the solutions, and compute their objectives from the model."""
        objectives: list[str] = []

        def read_line(_: float, line: str) -> None:
            if match := OBJECTIVE.match(line):
                objectives.append(match[1])

        command = [
            self.task.solver.compiler[0],
            "--ozn-file",
            str(self.output_model),
            "--non-unique",
        ]
        ended = process.run(command, DECODE_SECONDS, read_line, self.cancel, stdin=self.solutions)
        if ended.code != 0:
            raise RunError(f"MiniZinc cannot read the solutions: {ended.failure or 'timed out'}")
        if self.result.kind is not Kind.SAT:
            try:
                self.result.trace = list(zip(times, map(parse_number, objectives), strict=True))
            except ValueError:
                raise RunError("a solution has no finite objective") from None
