"""The cactus plot and the scatter plot. The only module that needs matplotlib."""

import io
import math
import warnings
from itertools import cycle

import matplotlib
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter, StrMethodFormatter

from .results import Result
from .summary import Summary
from .tables import printable

# Names are text: dollar signs start no formula, and the SVG holds characters, not outlines.
matplotlib.rcParams.update(
    {
        "text.parse_math": False,
        "text.usetex": False,
        "svg.fonttype": "none",
        "svg.hashsalt": "bench",
    }
)
NAMED_OUTLIERS = 4


def all_plots(summary: Summary, limit: float) -> dict[str, Figure]:
    """By file name. Each solver but the baseline gets a scatter plot."""
    plots = {"cactus": cactus(summary, limit)}
    for number, solver in enumerate(summary.solvers[1:], start=1):
        plots[f"scatter-{number}"] = scatter(summary, solver, limit)
    return plots


def cactus(summary: Summary, limit: float) -> Figure:
    figure = Figure(figsize=(6.4, 5), layout="constrained")
    axes = figure.add_subplot(
        title="Run times of completed instances, sorted",
        xlabel=f"instances completed, of {len(summary.instances)}",
        ylabel="run time (s)",
        yscale="log",
        xlim=(0.5, len(summary.instances) + 0.5),
        ylim=time_range(summary, limit),
    )
    lines = []
    for solver, marker in zip(summary.solvers, cycle("os^Dv<>")):
        times = sorted(each.run_seconds for each in summary.credited(solver) if each.completed)
        lines += axes.plot(range(1, len(times) + 1), times, marker=marker, markersize=4)
    axes.axhline(limit, color="grey", linestyle=":")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    label_plainly(axes.yaxis)
    axes.grid(alpha=0.3)
    axes.legend(lines, [printable(solver) for solver in summary.solvers], loc="lower right")
    return figure


def scatter(summary: Summary, solver: str, limit: float) -> Figure:
    baseline = summary.solvers[0]
    span = time_range(summary, limit)
    figure = Figure(figsize=(5.4, 5), layout="constrained")
    axes = figure.add_subplot(
        title="Run time by instance (s)",
        xlabel=printable(baseline),
        ylabel=printable(solver),
        xscale="log",
        yscale="log",
        xlim=span,
        ylim=span,
    )
    axes.plot(span, span, color="grey", linewidth=1)
    axes.axhline(limit, color="grey", linestyle=":")
    axes.axvline(limit, color="grey", linestyle=":")

    def position(pair: tuple[Result, Result]) -> tuple[float, float]:
        x, y = (each.run_seconds if each.completed else limit for each in pair)
        return x, y

    def distance_from_diagonal(pair: tuple[Result, Result]) -> float:
        x, y = position(pair)
        return abs(math.log(x / y))

    pairs = summary.pairs(baseline, solver)
    for both, marker, label in ((True, "o", "both completed"), (False, "x", "not completed")):
        points = [position(pair) for pair in pairs if all(r.completed for r in pair) == both]
        if points:
            axes.plot(*zip(*points, strict=True), marker, alpha=0.75, label=label)

    named_heights: list[float] = []
    for pair in sorted(pairs, key=distance_from_diagonal, reverse=True)[:NAMED_OUTLIERS]:
        x, y = position(pair)
        height = math.log(y) / math.log(span[1] / span[0])
        if all(abs(height - other) > 0.03 for other in named_heights):
            named_heights.append(height)
            leftward = x * x > span[0] * span[1]
            axes.annotate(
                printable(pair[0].instance),
                (x, y),
                xytext=(-5 if leftward else 5, 3),
                textcoords="offset points",
                horizontalalignment="right" if leftward else "left",
                fontsize=8,
            )
    label_plainly(axes.xaxis)
    label_plainly(axes.yaxis)
    axes.grid(alpha=0.3)
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return figure


def time_range(summary: Summary, limit: float) -> tuple[float, float]:
    """From a power of ten below the fastest run to just above the limit."""
    fastest = min((run.run_seconds for run in summary.runs() if run.completed), default=limit)
    return 10 ** math.floor(math.log10(fastest / 1.5)), limit * 1.5


def label_plainly(axis: Axis) -> None:
    """The default labels of a logarithmic axis are formulas, which are switched off."""
    axis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axis.set_minor_formatter(NullFormatter())


def as_svg(figure: Figure) -> str:
    buffer = io.StringIO()
    with warnings.catch_warnings():
        # The viewer's fonts draw the text, so matplotlib's need not have every character.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(buffer, format="svg", metadata={"Date": None})
    return buffer.getvalue()
