"""The folder of a sharded run: what is being solved, and what each attempt has printed."""

import codecs
import json
import re
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import BinaryIO

from .. import UsageError
from ..results import Kind, Number, parse_number
from ..task import digest

SOLUTION_END = "----------\n"
COMPLETE = "==========\n"
UNSATISFIABLE = "=====UNSATISFIABLE=====\n"
UNBOUNDED = "=====UNBOUNDED=====\n"
UNKNOWN = "=====UNKNOWN=====\n"
KINDS = {"satisfy": Kind.SAT, "minimize": Kind.MIN, "maximize": Kind.MAX}
ATTEMPT_NAME = re.compile(r"([1-9][0-9]*)-[0-9]{3,}\.out")
# Starts the first line of an attempt's output, which is ours and not the solver's.
BUILD_LABEL = "% solver build "
BUILD_LINE = re.compile(rf"{BUILD_LABEL}(\w+)\n")
# A string, a comment or a goal. Only the last has a group.
GOAL = re.compile(r'"(?:\\.|[^"\\])*"|%.*|\b(satisfy|minimize|maximize|goal_hierarchy(?=\s*\())\b')
JSON_GOAL = re.compile(r'"(?:method|id)"\s*:\s*"(satisfy|minimize|maximize|goal_hierarchy)"')


@dataclass(frozen=True)
class Attempt:
    """One run of one shard. If it was killed, its output may end anywhere."""

    solutions: list[str]
    is_finished: bool
    objective: Number | None
    # The digest of the solver, or nothing if it was not recorded. Each build may divide the search
    # space in its own way, so only the shards of one build add up to a proof.
    build: str
    # It holds for the whole model, whatever the other shards find.
    is_unbounded: bool = False

    @staticmethod
    def read(path: Path) -> "Attempt":
        text = path.read_text(encoding="utf-8", errors="replace")
        build = BUILD_LINE.match(text)
        *solutions, end = text[build.end() if build else 0 :].split(SOLUTION_END)
        objective = re.search(r"^%%%mzn-stat: objective=(\S+)\n", end, re.MULTILINE)
        # The statistics come last, so an answer without them is not whole.
        is_finished = end.startswith((COMPLETE, UNSATISFIABLE)) and "%%%mzn-stat-end" in end
        value = parse_number(objective[1]) if objective else None
        label = build[1] if build else ""
        return Attempt(solutions, is_finished, value, label, end.startswith(UNBOUNDED))


# By shard, and then in order.
Attempts = dict[int, list[Attempt]]


@dataclass(frozen=True)
class Job:
    model: str
    kind: Kind
    solver: str
    flags: list[str]
    count: int
    lists_all: bool
    sbatch: list[str]
    # Older folders have none.
    model_digest: str = ""

    def solver_build(self) -> str:
        return digest([Path(self.solver)])

    def require_same_model(self) -> None:
        if self.model_digest and digest([Path(self.model)]) != self.model_digest:
            raise UsageError(f"{self.model} has changed since this run began")

    def save(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        if any(folder.iterdir()):
            raise UsageError(f"{folder} is not empty; use `resume`, or choose another folder")
        (folder / "job.json").write_text(json.dumps(asdict(self), indent=2), encoding="utf-8")

    @staticmethod
    def discard_if_unstarted(folder: Path) -> bool:
        """Leave the folder empty, and so free for another try, unless a job has written to it."""
        if is_unstarted := [path.name for path in folder.iterdir()] == ["job.json"]:
            (folder / "job.json").unlink()
        return is_unstarted

    @staticmethod
    def load(folder: Path) -> "Job":
        try:
            fields = json.loads((folder / "job.json").read_bytes())
            return Job(**fields | {"kind": Kind(fields["kind"])})
        except (ValueError, TypeError, KeyError) as error:
            raise UsageError(f"{folder / 'job.json'} is damaged ({error})") from None


def attempts(folder: Path, job: Job) -> Attempts:
    """Other files, such as Slurm's logs, are passed over."""
    found: Attempts = {shard: [] for shard in range(1, job.count + 1)}
    for path in sorted(folder.iterdir()):
        if (name := ATTEMPT_NAME.fullmatch(path.name)) and int(name[1]) in found:
            found[int(name[1])].append(Attempt.read(path))
    return found


def new_attempt(folder: Path, shard: int, build: str) -> BinaryIO:
    """An earlier attempt is kept, since other shards may have relied on its solution."""
    number = 1
    while True:
        try:
            file = (folder / f"{shard}-{number:03}.out").open("xb")
        except FileExistsError:
            number += 1
        else:
            file.write(f"{BUILD_LABEL}{build}\n".encode())
            return file


def kind_of(model: Path) -> Kind:
    data = model.read_bytes()
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if is_wide else "utf-8-sig", errors="replace").replace("\r", "\n")
    is_json = text.lstrip().startswith("{")
    goals = (JSON_GOAL if is_json else GOAL).findall(text)
    if not (goal := next((goal for goal in goals if goal in KINDS), None)):
        raise UsageError(f"{model} has no solve item; is it FlatZinc?")
    if goal == "satisfy" and "goal_hierarchy" in goals:
        raise UsageError(f"{model} has a goal_hierarchy, and shards are merged by one objective")
    return KINDS[goal]
