"""Names stay text in every output."""

import csv
from pathlib import Path
from xml.etree import ElementTree

import pytest

from mznbench import plots, tables
from mznbench.instances import Instance
from mznbench.report import write_report
from mznbench.results import Kind, Result, Status
from mznbench.summary import Summary

MARKUP = "<script>&$\\frac{$"
SOLVERS = ["_base $x$", "<b>new</b>"]


def summarise(names, status=Status.OPTIMAL):
    results = {
        (name, solver): Result(name, solver, {}, Kind.MIN, status, [(1.0, -3)], 0.5, 1.0 + index)
        for name in names
        for index, solver in enumerate(SOLVERS)
    }
    return Summary([Instance(name, Path()) for name in names], SOLVERS, results, 0)


@pytest.mark.parametrize("file", ["results.csv", "objectives.csv"])
def test_csv_guards_text_and_leaves_numbers(tmp_path, file):
    guarded = ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "1e5", "007", "TRUE", "mar-1", "NaN", "'a"]
    plain = ["queens/8", 'a,"b";=1', "market/1"]
    tables.write_csv_files(summarise(guarded + plain), tmp_path)
    with (tmp_path / file).open(newline="") as source:
        rows = list(csv.DictReader(source, quoting=csv.QUOTE_NONNUMERIC))[::2]
    assert [row["instance"] for row in rows] == [f"'{name}" for name in guarded] + plain
    assert {row["objective"] for row in rows} == {-3}


def test_the_table_shows_names_as_given_and_spells_out_control_characters():
    text = tables.as_text(tables.runs(summarise(["1e5", "007", "a\n\x1b[2J"])))
    assert [line.split()[0] for line in text.splitlines()[2::2]] == ["1e5", "007", r"a\n\x1b[2J"]


def test_the_report_and_plots_hold_names_as_text(tmp_path):
    write_report(summarise([MARKUP]), {MARKUP: MARKUP}, 10, tmp_path)
    html = (tmp_path / "report.html").read_text()
    assert "<script" not in html and "<b>" not in html
    assert '<td class="text">&lt;script&gt;&amp;$\\frac{$</td>' in html
    assert html.count("<svg") == 2
    for file, names in (("cactus.svg", SOLVERS), ("scatter-1.svg", [MARKUP, *SOLVERS])):
        assert set(names) <= set(ElementTree.parse(tmp_path / file).getroot().itertext())


@pytest.mark.parametrize(
    ("status", "curve", "point"), [(Status.OPTIMAL, [2], [1, 2]), (Status.SAT, [], [10, 10])]
)
def test_plots_show_completed_runs_at_their_time_and_others_at_the_limit(status, curve, point):
    figures = plots.all_plots(summarise(["p"], status), 10)
    assert list(figures["cactus"].axes[0].lines[1].get_ydata()) == curve
    assert figures["scatter-1"].axes[0].lines[-1].get_xydata().tolist() == [point]
