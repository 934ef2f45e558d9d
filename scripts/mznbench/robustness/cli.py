"""Measure time and memory beside Gecode (scale) and on ten times the model (growth), and the
delay of a stop in every phase (stops)."""

import argparse
import io
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from threading import Event

from .. import UsageError, process
from ..cli import positive
from ..protocol import Transcript
from . import models
from .markdown import header, row
from .scale import report_scale

GROWING: Sequence[tuple[str, Callable[[int], str], int, Sequence[str]]] = (
    ("terms of a sum", models.long_sum, 100_000, ()),
    ("operands of a maximum", models.long_maximum, 100_000, ()),
    ("entries of an element", models.long_element, 100_000, ()),
    ("rows of a table", models.big_table, 100_000, ()),
    ("tasks on a resource", models.many_tasks, 2_000, ()),
    ("all different, 10 values each", models.distinct_neighbours, 10_000, ()),
    ("all different, a permutation", models.permutation, 300, ()),
    ("variables of an nvalue", models.long_nvalue, 20_000, ()),
    ("operands of an arg_max", models.long_arg_max, 10_000, ()),
    ("variables sorted", models.long_sort, 10_000, ()),
    ("nodes of a circuit", models.long_circuit, 10_000, ()),
    ("boxes along a strip", models.many_boxes, 10_000, ()),
    ("variables of a precedence chain", models.long_precedence_chain, 10_000, ()),
    ("nodes of a connected subgraph", models.connected_ring, 10_000, ()),
    ("solutions listed", models.many_solutions, 100_000, ("-a",)),
)
RUN_SECONDS = 3.0
LIMIT_SECONDS = 120.0
STOPS = (None, signal.SIGINT, signal.SIGTERM)


def cost(command: Sequence[str | Path]) -> tuple[float, float]:
    """Wall seconds and peak MiB of a run that finds a solution."""
    transcript = Transcript(io.StringIO())
    ended = process.run([*command, "-s"], LIMIT_SECONDS, transcript.read_line, Event())
    if ended.failure or not transcript.solution_times:
        raise UsageError(f"{command[0]}: {ended.failure or 'no solution in time'}")
    figures = transcript.statistics
    return figures["initTime"] + figures["solveTime"], figures["peakMem"]


def compare(name: str, size: str, runs: Sequence[Sequence[str | Path]]) -> None:
    for learning in ("off", "on"):
        small, large = (cost([*run, "--learning", learning]) for run in runs)
        ratios = (f"{after / before:.1f}" for before, after in zip(small, large, strict=True))
        row(name, size, learning, f"{large[0]:.2f}", f"{large[1]:.0f}", *ratios)


def report_growth(executable: str, folder: Path, scale: float) -> None:
    header("what", "size", "learning", "seconds", "MiB", "time over a tenth", "memory over a tenth")
    files = [folder / "small.fzn", folder / "large.fzn"]
    for name, write, usual, flags in GROWING:
        size = round(usual * scale)
        for file, factor in zip(files, (1, 10), strict=True):
            file.write_text(write(factor * size))
        compare(name, f"{10 * size:,}", [[executable, *flags, file] for file in files])
    files[0].write_text(models.pigeons(30))
    limits = (round(1000 * RUN_SECONDS * scale * factor) for factor in (1, 10))
    runs = [[executable, "-t", str(limit), str(files[0])] for limit in limits]
    compare("seconds of search", f"{10 * RUN_SECONDS * scale:g}", runs)


def delay(command: Sequence[str | Path], after: float, stop: signal.Signals | None) -> float | None:
    """Seconds from the signal, or else the time limit, to the exit. None if the run ended first."""
    limit = () if stop else ("-t", str(round(1000 * after)))
    with tempfile.TemporaryFile() as output:
        start = time.monotonic()
        with subprocess.Popen([*command, "-s", *limit], stdout=output) as child:
            time.sleep(max(0.0, start + after - time.monotonic()))
            if child.poll() is not None:
                return None
            if stop:
                child.send_signal(stop)
            code = child.wait()
        late = time.monotonic() - start - after
        output.seek(0)
        if code != 0 or not output.read().endswith(b"%%%mzn-stat-end\n"):
            raise UsageError(f"a stop after {after:.2f} s gave exit code {code}, or no statistics")
    return late


def report_stops(executable: str, folder: Path, scale: float) -> None:
    header("phase", "stops", "median delay (ms)", "worst")
    file, large = folder / "stop.fzn", round(1_000_000 * scale)
    for name, text, flags, span in (
        (f"reading and posting {large:,} constraints", models.many_constraints(large), (), 2.0),
        ("one long propagation", models.slowly_converging_bounds(), (), 0.5),
        ("search", models.pigeons(30), (), 0.5),
        ("search on 8 threads", models.colouring(8), ("-f", "-p", "8"), 0.5),
    ):
        file.write_text(text)
        moments = (0.02 + span * scale * step / 12 for step in range(12))
        delays = (delay([executable, *flags, file], t, STOPS[i % 3]) for i, t in enumerate(moments))
        ms = sorted(1000 * late for late in delays if late is not None)
        row(name, len(ms), *([f"{ms[len(ms) // 2]:.0f}", f"{ms[-1]:.0f}"] if ms else ["-", "-"]))


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(prog="robustness", description=__doc__)
    parser.add_argument("table", choices=("scale", "growth", "stops"))
    parser.add_argument("--executable", default="fzn-viewsolve")
    parser.add_argument(
        "--scale", type=positive(float), default=1.0, help="multiplies every size and time"
    )
    add = parser.add_argument_group("for scale").add_argument
    add("--gecode", default="fzn-gecode", metavar="PATH", help="Gecode's FlatZinc executable")
    add("--baseline", metavar="PATH", help="another build, to measure in the same run")
    add("--runs", type=positive(int), default=3, help="the fastest of these counts (default 3)")
    options = parser.parse_args(arguments)
    try:
        with tempfile.TemporaryDirectory(prefix="robustness-") as name:
            folder = Path(name)
            if options.table == "scale":
                builds = [each for each in (options.executable, options.baseline) if each]
                report_scale(builds, options.gecode, folder, options.scale, options.runs)
            elif options.table == "growth":
                report_growth(options.executable, folder, options.scale)
            else:
                report_stops(options.executable, folder, options.scale)
    except (UsageError, OSError) as error:
        print(f"robustness: {error}", file=sys.stderr)
        return 2
    return 0
