"""Plan the runs, and describe what each one's result depends on."""

import hashlib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from .instances import Instance
from .solvers import Solver

INCLUDE = re.compile(r'\binclude\s*"([^"\n]+)"')


@dataclass(frozen=True)
class Settings:
    minizinc_version: str
    # Includes flattening.
    time_limit: float
    free_search: bool


@dataclass(frozen=True)
class Task:
    """One run. Plain data that shares nothing with other runs, so any process can perform it."""

    instance: Instance
    solver: Solver
    settings: Settings
    # A stored result stands for this task only if its setup is equal.
    setup: dict[str, str]

    @property
    def key(self) -> tuple[str, str]:
        return self.instance.name, self.solver.label


def plan(
    instances: Sequence[Instance], solvers: Sequence[Solver], settings: Settings
) -> list[Task]:
    """Solvers take turns on each instance, so that a change in machine load hits them alike."""
    builds = {
        solver.label: f"{solver.version} {digest(solver_files(solver))}" for solver in solvers
    }
    tasks = []
    for instance in instances:
        model = digest(with_includes(instance.files))
        for solver in solvers:
            setup = {
                "time limit": f"{settings.time_limit:g} s",
                "search": "free" if settings.free_search else "fixed",
                "MiniZinc": settings.minizinc_version,
                "solver build": builds[solver.label],
                "model and data": model,
            }
            tasks.append(Task(instance, solver, settings, setup))
    return tasks


def solver_files(solver: Solver) -> list[Path]:
    library = sorted(solver.library.rglob("*.mzn")) if solver.library else []
    return [path for path in (*map(Path, solver.command), *library) if path.is_file()]


def with_includes(paths: Iterable[Path]) -> list[Path]:
    """The files, and those that they include by a path from their own folder."""
    files = [path.resolve() for path in paths]
    for file in files:
        if file.suffix == ".mzn":
            for name in INCLUDE.findall(file.read_text(errors="replace")):
                included = (file.parent / name).resolve()
                if included.is_file() and included not in files:
                    files.append(included)
    return files


def digest(paths: Iterable[Path]) -> str:
    total = hashlib.sha256()
    for path in paths:
        with path.open("rb") as file:
            total.update(hashlib.file_digest(file, "sha256").digest())
    return total.hexdigest()[:12]
