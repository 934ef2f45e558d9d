"""Job arrays, on a stand-in for sbatch."""

import pytest

from mznbench import slurm
from mznbench.results import Status
from mznbench.shards import cli as shards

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
if "endless" in model.read_text() and shard == 1:
    print("=====UNBOUNDED=====")
else:
    print("==========" if values else "=====UNSATISFIABLE=====")
print("".join(f"%%%mzn-stat: objective={x}\\n" for x in values[-1:]) + "%%%mzn-stat-end")
"""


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


@pytest.mark.parametrize(
    ("text", "flags", "values"),
    [("solve minimize x;", [], [10]), ("solve satisfy;", ["-a"], [10, 11, 20, 21, 30, 31])],
)
def test_shards_of_two_builds_make_no_proof_together(cluster, capsys, text, flags, values):
    _, run = submit(cluster, text, "--sbatch=--array=1-2", *flags)
    cluster.script("solver", f"{SOLVER}# another build")
    assert shards.main(["resume", run, "--sbatch=--array=3"]) == 1
    out, err = capsys.readouterr()
    assert "=====" not in out
    assert shards.OTHER_BUILD in err

    assert shards.main(["resume", run, "--sbatch="]) == 0
    solutions = "".join(f"x = {x};\n----------\n" for x in values)
    assert capsys.readouterr().out == solutions + "==========\n"
    assert lines(cluster, "arrays") == ["1-2", "3", "1-2"]


def test_a_run_does_not_go_on_with_an_edited_model(cluster, capsys):
    _, run = submit(cluster, "solve minimize x;", "--sbatch=--array=1")
    next(cluster.folder.glob("*.fzn")).write_text("solve minimize y;")
    for action in (["resume", run], ["work", run, "2"]):
        assert shards.main(action) == 2
        assert "has changed since this run began" in capsys.readouterr().err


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


def test_one_shard_shows_an_unbounded_objective(cluster, capsys):
    assert submit(cluster, "% endless\nsolve minimize x;")[0] == 0
    assert capsys.readouterr().out == "x = 10;\n----------\n=====UNBOUNDED=====\n"


def test_flags_that_change_the_output_are_refused(cluster, capsys):
    assert submit(cluster, "solve satisfy;", "--", "-n", "5")[0] == 2
    assert "-n cannot be passed" in capsys.readouterr().err


def test_a_hierarchy_of_goals_is_refused(cluster, capsys):
    assert submit(cluster, "solve :: goal_hierarchy([min_goal(x)]) satisfy;")[0] == 2
    assert "has a goal_hierarchy" in capsys.readouterr().err


def test_a_benchmark_runs_as_an_array(cluster):
    cluster.model("a $(touch pwned)")
    cluster.model("b")
    cluster.solver("s", "solution(3); print('==========')")
    assert cluster.bench("-s", "s", "--slurm") == 0
    assert [result.status for result in cluster.store.load().values()] == [Status.OPTIMAL] * 2
    assert not list(cluster.folder.rglob("pwned"))
    assert cluster.bench("-s", "s", "--slurm") == 0
    assert len(cluster.calls("s")) == 2


OPTIMUM = "x = 10;\n----------\n==========\n"


def lines(cluster, name):
    return (cluster.folder / name).read_text().splitlines()


def run_numbers(cluster, numbers, *options):
    """The numbers that the jobs were given."""
    slurm.run_jobs(["echo"], numbers, cluster.folder, options)
    return sorted(int(log.read_text()) for log in cluster.folder.glob("slurm-*.log"))


def test_more_shards_than_a_default_array_holds(cluster):
    submit(cluster, "solve satisfy;", "-n", "2500", "--sbatch=--begin=tomorrow")
    assert lines(cluster, "arrays") == ["1-1000", "1-1000", "1-500"]


@pytest.mark.parametrize("limit", [2, 5, 1001])
def test_each_job_runs_once_whatever_the_highest_index(cluster, monkeypatch, limit):
    monkeypatch.setenv("MAX_ARRAY_SIZE", str(limit))
    numbers = [0, 1, 2, 7, 8, 1000, 1001, 9999]
    assert run_numbers(cluster, numbers) == numbers


def test_an_array_that_finds_the_queue_full_is_submitted_again(cluster, monkeypatch):
    monkeypatch.setenv("ONE_ARRAY_AT_A_TIME", "1")
    assert run_numbers(cluster, [1, 2, 2001]) == [1, 2, 2001]
    assert lines(cluster, "arrays") == ["1-2", "1"]


@pytest.mark.parametrize("option", [["--array=1-5:2,2002%2"], ["-a", "1-5:2,2002%2", "-Q"]])
def test_the_users_array_selects_and_throttles_the_jobs(cluster, option):
    assert run_numbers(cluster, [1, 2, 3, 4, 2001, 2002], *option) == [1, 3, 2002]
    assert lines(cluster, "arrays") == ["1,3%2", "1%2"]


def test_shards_and_benchmarks_span_several_arrays(cluster, monkeypatch, capsys):
    monkeypatch.setenv("MAX_ARRAY_SIZE", "2")
    assert submit(cluster, "solve minimize x;")[0] == 0
    assert capsys.readouterr().out == OPTIMUM
    for name in "abc":
        cluster.model(name)
    cluster.solver("s", "solution(3)")
    assert cluster.bench("-s", "s", "--slurm") == 0
    assert len(cluster.calls("s")) == len(cluster.store.load()) == 3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--partition=missing", "Invalid partition name"),
        ("--test-only", "sbatch refused the job"),
        ("--array=all", "'all' is not a range"),
        ("--comment='open", "No closing quotation"),
    ],
)
def test_a_refused_run_leaves_its_folder_free(cluster, capsys, options, message):
    assert submit(cluster, "solve minimize x;", f"--sbatch={options}")[0] == 2
    assert message in capsys.readouterr().err
    assert submit(cluster, "solve minimize x;")[0] == 0
    assert capsys.readouterr().out == OPTIMUM


def test_a_missing_sbatch_leaves_the_folder_free(cluster, monkeypatch, capsys):
    with monkeypatch.context() as patch:
        patch.setenv("PATH", "")
        assert submit(cluster, "solve minimize x;")[0] == 2
    assert "cannot run sbatch" in capsys.readouterr().err
    assert submit(cluster, "solve minimize x;")[0] == 0


def test_a_run_that_is_refused_halfway_is_kept_and_takes_other_options(
    cluster, monkeypatch, capsys
):
    monkeypatch.setenv("MAX_ARRAY_SIZE", "2")
    monkeypatch.setenv("ARRAYS_ALLOWED", "1")
    code, run = submit(cluster, "solve minimize x;", "--sbatch=--array=1-2")
    assert code == 2
    assert "go on with `resume`" in capsys.readouterr().err
    monkeypatch.delenv("ARRAYS_ALLOWED")
    assert shards.main(["resume", run, "--sbatch="]) == 0
    assert capsys.readouterr().out == OPTIMUM
    assert len(lines(cluster, "calls")) == 3


def test_a_refused_benchmark_can_be_run_again(cluster):
    cluster.model("a")
    cluster.solver("s", "solution(3)")
    assert cluster.bench("-s", "s", "--slurm=--partition=missing") == 2
    assert cluster.bench("-s", "s", "--slurm") == 0


@pytest.mark.parametrize(("options", "call"), [("", "42"), ("-M other", "--clusters=other 42")])
def test_a_stop_cancels_the_job_on_its_own_cluster(cluster, options, call):
    assert submit(cluster, "solve satisfy;", f"--sbatch=--hold {options}")[0] == 1
    assert lines(cluster, "cancelled") == [call]


def test_a_stop_cancels_every_array_of_a_benchmark(cluster, monkeypatch):
    monkeypatch.setenv("MAX_ARRAY_SIZE", "2")
    monkeypatch.setenv("STOP_AT_ARRAY", "2")
    for name in "abc":
        cluster.model(name)
    cluster.solver("s", "")
    assert cluster.bench("-s", "s", "--slurm=--hold -M other") == 130
    assert lines(cluster, "cancelled") == ["--clusters=other 43", "--clusters=other 42"]


@pytest.mark.parametrize("name", ["slurm-%A_%a.out", "%A-%a.out", "%a-%A.out", "%a-00%A.out"])
def test_logs_of_any_name_leave_the_answer_alone(cluster, capsys, name):
    assert submit(cluster, "solve minimize x;", f"--sbatch=--output={name}")[0] == 0
    assert capsys.readouterr().out == OPTIMUM
