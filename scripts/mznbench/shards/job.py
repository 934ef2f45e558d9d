"""The folder of a sharded run: what is being solved, and what each attempt has printed."""

import codecs
import json
import re
from dataclasses import asdict, dataclass
from pathlib import Path

from .. import UsageError
from ..results import Kind, Number, parse_number

SOLUTION_END = "----------\n"
COMPLETE = "==========\n"
UNSATISFIABLE = "=====UNSATISFIABLE=====\n"
UNKNOWN = "=====UNKNOWN=====\n"
KINDS = {"satisfy": Kind.SAT, "minimize": Kind.MIN, "maximize": Kind.MAX}
# A string, a comment or a goal. Only the last has a group.
GOAL = re.compile(r'"(?:\\.|[^"\\])*"|%.*|\b(satisfy|minimize|maximize)\b')


@dataclass(frozen=True)
class Attempt:
    """One run of one shard. If it was killed, its output may end anywhere."""

    solutions: list[str]
    is_finished: bool
    objective: Number | None

    @staticmethod
    def read(path: Path) -> "Attempt":
        *solutions, end = path.read_text(encoding="utf-8", errors="replace").split(SOLUTION_END)
        objective = re.search(r"^%%%mzn-stat: objective=(\S+)\n", end, re.MULTILINE)
        # The statistics come last, so an answer without them is not whole.
        is_finished = end.startswith((COMPLETE, UNSATISFIABLE)) and "%%%mzn-stat-end" in end
        return Attempt(solutions, is_finished, parse_number(objective[1]) if objective else None)


@dataclass(frozen=True)
class Job:
    model: str
    kind: Kind
    solver: str
    flags: list[str]
    count: int
    lists_all: bool
    sbatch: list[str]

    def save(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        if any(folder.iterdir()):
            raise UsageError(f"{folder} is not empty; use `resume`, or choose another folder")
        (folder / "job.json").write_text(json.dumps(asdict(self), indent=2), encoding="utf-8")

    @staticmethod
    def load(folder: Path) -> "Job":
        try:
            fields = json.loads((folder / "job.json").read_bytes())
            return Job(**fields | {"kind": Kind(fields["kind"])})
        except (ValueError, TypeError, KeyError) as error:
            raise UsageError(f"{folder / 'job.json'} is damaged ({error})") from None


def outputs(folder: Path, shard: int) -> list[Path]:
    """The output of each attempt at a shard, in order."""
    return sorted(folder.glob(f"{shard}-*.out"))


def attempts(folder: Path, job: Job) -> dict[int, list[Attempt]]:
    found: dict[int, list[Attempt]] = {shard: [] for shard in range(1, job.count + 1)}
    for path in sorted(folder.glob("*-*.out")):
        found[int(path.name.partition("-")[0])].append(Attempt.read(path))
    return found


def kind_of(model: Path) -> Kind:
    data = model.read_bytes()
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if is_wide else "utf-8-sig", errors="replace").replace("\r", "\n")
    is_json = text.lstrip().startswith("{")
    goals = re.findall(r'"method"\s*:\s*"(\w+)"', text) if is_json else GOAL.findall(text)
    if not (goal := next((goal for goal in goals if goal in KINDS), None)):
        raise UsageError(f"{model} has no solve item; is it FlatZinc?")
    return KINDS[goal]
