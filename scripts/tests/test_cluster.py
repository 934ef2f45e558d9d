"""Job arrays, on a stand-in for sbatch that runs the jobs one after another."""

import os

import pytest

from mznbench.results import Status
from mznbench.shards import cli as shards

SBATCH = """
import os, subprocess, sys
script = sys.stdin.read()
print(42, flush=True)
[array] = [word[len("--array="):] for word in sys.argv if word.startswith("--array=")]
for part in array.split(","):
    first, _, last = part.partition("-")
    for index in range(int(first), int(last or first) + 1):
        env = os.environ | {"SLURM_ARRAY_TASK_ID": str(index)}
        subprocess.run(["sh", "-c", script], env=env, stdout=sys.stderr)
"""

# Shard k has the solutions 10k and 10k + 1. A file `kill-k` kills it once, after the first.
SOLVER = """
import os, pathlib, sys
flags = dict(word.partition("=")[::2] for word in sys.argv[1:-1])
model = pathlib.Path(sys.argv[-1])
shard = int(flags["--shard"].partition("/")[0])
print(*sys.argv[1:-1], file=open(model.with_name("calls"), "a"), flush=True)
values = [] if "impossible" in model.read_text() else [10 * shard, 10 * shard + 1]
if "-a" not in flags:
    values = [x for x in values[:1] if x < int(flags.get("--better-than", 99))]
for x in values:
    print(f"x = {x};\\n----------")
    if (marker := model.with_name(f"kill-{shard}")).exists():
        marker.unlink()
        os.kill(os.getpid(), 9)
print("==========" if values else "=====UNSATISFIABLE=====")
print("".join(f"%%%mzn-stat: objective={x}\\n" for x in values[-1:]) + "%%%mzn-stat-end")
"""


@pytest.fixture
def cluster(lab, monkeypatch):
    lab.script("sbatch", SBATCH)
    monkeypatch.setenv("PATH", f"{lab.folder}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setattr("mznbench.slurm.POLL_SECONDS", 0.01)
    return lab


def submit(cluster, text, *flags):
    """Names with spaces, quotes and a command in them must stay text."""
    model = cluster.folder / "it's $(touch pwned) 100%.fzn"
    model.write_text(text)
    solver = cluster.script("solver", SOLVER)
    run = cluster.folder / "a 'run' $(touch pwned)"
    code = shards.main(["submit", str(run), str(model), "-n", "3", f"--solver={solver}", *flags])
    assert not list(cluster.folder.rglob("pwned"))
    return code, str(run)


def test_later_shards_have_to_beat_the_best_so_far(cluster, capsys):
    code, _ = submit(cluster, "% maximize\nsolve minimize x;", "--", "-f")
    assert (code, capsys.readouterr().out) == (0, "x = 10;\n----------\n==========\n")
    calls = (cluster.folder / "calls").read_text().splitlines()
    assert calls[::2] == ["-f -s --shard=1/3", "-f -s --shard=3/3 --better-than=10"]


def test_a_killed_shard_withholds_the_proof_until_it_has_run_again(cluster, capsys):
    (cluster.folder / "kill-1").touch()
    code, run = submit(cluster, "solve minimize x;")
    out, err = capsys.readouterr()
    assert (code, out) == (1, "x = 20;\n----------\n")
    assert "not finished: 1." in err
    assert shards.main(["resume", run]) == 0
    assert capsys.readouterr().out == "x = 10;\n----------\n==========\n"


def test_a_listing_has_each_solution_once_although_a_shard_ran_twice(cluster, capsys):
    (cluster.folder / "kill-2").touch()
    _, run = submit(cluster, "solve satisfy;", "-a")
    assert "=====" not in capsys.readouterr().out
    assert shards.main(["resume", run]) == 0
    solutions = "".join(f"x = {x};\n----------\n" for x in (10, 11, 20, 21, 30, 31))
    assert capsys.readouterr().out == solutions + "==========\n"


def test_one_solution_ends_a_satisfaction_problem(cluster, capsys):
    assert submit(cluster, "solve satisfy;")[0] == 0
    assert capsys.readouterr().out == "x = 10;\n----------\n"
    assert len((cluster.folder / "calls").read_text().splitlines()) == 1


def test_unsatisfiable_needs_every_shard(cluster, capsys):
    _, run = submit(cluster, "% impossible\nsolve satisfy;")
    assert capsys.readouterr().out == "=====UNSATISFIABLE=====\n"
    next(cluster.folder.rglob("2-001.out")).unlink()
    assert shards.main(["merge", run]) == 1
    assert capsys.readouterr().out == "=====UNKNOWN=====\n"


def test_flags_that_change_the_output_are_refused(cluster, capsys):
    assert submit(cluster, "solve satisfy;", "--", "-n", "5")[0] == 2
    assert "-n cannot be passed" in capsys.readouterr().err


def test_a_benchmark_runs_as_an_array(cluster):
    cluster.model("a $(touch pwned)")
    cluster.model("b")
    cluster.solver("s", "solution(3); print('==========')")
    assert cluster.bench("-s", "s", "--slurm") == 0
    assert [result.status for result in cluster.store.load().values()] == [Status.OPTIMAL] * 2
    assert not list(cluster.folder.rglob("pwned"))
    assert cluster.bench("-s", "s", "--slurm") == 0
    assert len(cluster.calls("s")) == 2
