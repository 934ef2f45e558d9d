"""Find instances in a list, a folder or a single model."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from . import UsageError
from .results import Kind, Number, Status, parse_number

DATA_SUFFIXES = (".dzn", ".json")
KNOWN_STATUSES = {
    "sat": Status.SAT,
    "best-known": Status.SAT,
    "unsat": Status.UNSAT,
    "optimal": Status.OPTIMAL,
}
COMMENT_OR_STRING = re.compile(r'%[^\n]*|/\*.*?\*/|"(?:\\.|[^"\\\n])*"', re.DOTALL)


@dataclass(frozen=True)
class Instance:
    """A model with its data, and what is known about its answer."""

    name: str
    model: Path
    data: Path | None = None
    kind: Kind | None = None
    status: Status = Status.UNKNOWN
    objective: Number | None = None

    @property
    def files(self) -> list[Path]:
        return [self.model, self.data] if self.data else [self.model]


def load(sources: Iterable[Path]) -> list[Instance]:
    """Every instance of the sources, in order. Names are unique, since results go by name."""
    instances: list[Instance] = []
    for source in sources:
        if not source.exists():
            raise UsageError(f"{source}: no such file or folder")
        if source.is_dir():
            found = scan_folder(source.absolute())
        elif source.suffix == ".mzn":
            model = source.absolute()
            found = [
                each for each in scan_models(model.parent, model.parent) if each.model == model
            ]
        else:
            found = read_list(source)
        if not found:
            raise UsageError(f"{source}: no model with a solve item found")
        instances += found
    for name, count in Counter(each.name for each in instances).items():
        if count > 1:
            raise UsageError(f"{count} instances are named {name!r}")
    return instances


def read_list(path: Path) -> list[Instance]:
    try:
        header, *lines = path.read_text(encoding="utf-8-sig").split("\n")
    except UnicodeDecodeError:
        raise UsageError(f"{path}: not UTF-8 text") from None
    columns = header.split("\t")
    if not {"name", "model"} <= set(columns):
        raise UsageError(f"{path}:1: the header needs the tab-separated columns name and model")
    instances = []
    for number, line in enumerate(lines, start=2):
        if not line.strip():
            continue
        cells = line.split("\t")
        try:
            if len(cells) != len(columns):
                raise ValueError(f"{len(cells)} cells for {len(columns)} columns")
            row = {
                key: cell for key, cell in zip(columns, cells, strict=True) if cell not in ("", "-")
            }
            instances.append(parse_row(row, path.absolute().parent))
        except ValueError as error:
            raise UsageError(f"{path}:{number}: {error}") from None
    return instances


def parse_row(row: dict[str, str], folder: Path) -> Instance:
    """`row` holds only the cells that have a value."""
    for column in ("name", "model"):
        if column not in row:
            raise ValueError(f"no {column}")
    for column, choices in (("kind", list(Kind)), ("status", list(KNOWN_STATUSES))):
        if column in row and row[column] not in choices:
            raise ValueError(f"{column} {row[column]!r} is not one of {', '.join(choices)}")
    if row.get("status") in ("optimal", "best-known") and "objective" not in row:
        raise ValueError(f"status {row['status']} needs an objective")
    try:
        objective = parse_number(row["objective"]) if "objective" in row else None
    except ValueError:
        raise ValueError(f"objective {row['objective']!r} is not a number") from None
    instance = Instance(
        name=row["name"],
        model=folder / row["model"],
        data=folder / row["data"] if "data" in row else None,
        kind=Kind(row["kind"]) if "kind" in row else None,
        status=KNOWN_STATUSES.get(row.get("status", ""), Status.UNKNOWN),
        objective=objective,
    )
    for file in instance.files:
        if not file.is_file():
            raise ValueError(f"{file} does not exist")
    return instance


def scan_folder(root: Path) -> list[Instance]:
    folders = sorted({model.parent for model in root.rglob("*.mzn")})
    return [instance for folder in folders for instance in scan_models(folder, root)]


def scan_models(folder: Path, root: Path) -> list[Instance]:
    """Pair a folder's models with its data files.

    A data file goes to the model with the longest name that starts its own, or else to all.
    """
    models = models_in(folder)
    data_of: dict[Path, list[Path]] = {model: [] for model in models}
    for data in data_under(folder):
        namesakes = [model for model in models if data.stem.startswith(model.stem)]
        for model in [max(namesakes, key=lambda m: len(m.stem))] if namesakes else models:
            data_of[model].append(data)

    instances = []
    for model, files in data_of.items():
        name = model.relative_to(root).with_suffix("").as_posix()
        if not files:
            instances.append(Instance(name, model))
        for data in files:
            data_name = data.relative_to(folder).as_posix().removesuffix(".dzn")
            instances.append(Instance(f"{name}/{data_name}", model, data))
    return instances


def models_in(folder: Path) -> list[Path]:
    """The files with a solve item; the others are includes or solution checkers."""
    return [
        path
        for path in sorted(folder.glob("*.mzn"))
        if path.is_file()
        and re.search(r"\bsolve\b", COMMENT_OR_STRING.sub(" ", path.read_text(errors="replace")))
    ]


def data_under(folder: Path) -> list[Path]:
    """Data files here, and in subfolders that have no model of their own."""
    files = []
    for path in sorted(folder.iterdir()):
        if path.is_file() and path.suffix in DATA_SUFFIXES:
            files.append(path)
        elif path.is_dir() and not path.is_symlink() and not models_in(path):
            files += data_under(path)
    return files
