"""Single runs of fake solvers."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from mznbench.results import Kind, Status

BENCH = Path(__file__).parents[1] / "bench"


def test_a_run_records_the_trace_and_statistics(lab):
    result = lab.run(
        "solution(9); solution(2**60 + 1); print('==========')\n"
        "for s in 'nodes=7 failures=3 initTime=0.25 solveTime=1.5 name=\"x\"'.split():\n"
        "    print('%%%mzn-stat:', s)",
        goal="maximize x",
    )
    assert (result.kind, result.status, result.error) == (Kind.MAX, Status.OPTIMAL, "")
    assert [objective for _, objective in result.trace] == [9, 2**60 + 1]
    assert result.flatten_seconds < result.trace[0][0] <= result.trace[1][0]
    assert (result.nodes, result.failures) == (7, 3)
    assert (result.load_seconds, result.solve_seconds) == (0.25, 1.5)


@pytest.mark.parametrize(
    ("source", "goal", "status", "error"),
    [
        ("solution(1); print('==========')", "satisfy", Status.SAT, ""),
        ("print('=====UNSATISFIABLE=====', end='')", "satisfy", Status.UNSAT, ""),
        ("print('=====UNKNOWN=====')", "satisfy", Status.UNKNOWN, ""),
        ("print('x = 1;')", "minimize x", Status.UNKNOWN, ""),
        ("print('==========')", "minimize x", Status.ERROR, "no solution"),
        ("print('=====ERROR=====')", "satisfy", Status.ERROR, "reported an error"),
        ("solution(1); print('=====UNSATISFIABLE=====')", "satisfy", Status.ERROR, "then claimed"),
        ("sys.exit('out of luck')", "satisfy", Status.ERROR, "exit code 1: out of luck"),
        ("solution(1); os.kill(os.getpid(), 9)", "minimize x", Status.SAT, "signal 9"),
        ("print('hello'); solution(1)", "satisfy", Status.ERROR, "stray text"),
        ("solution('nan')", "minimize x", Status.ERROR, "no finite objective"),
        ("solution(1)", "nonsense", Status.ERROR, "syntax error in line 1"),
    ],
)
def test_status(lab, source, goal, status, error):
    result = lab.run(source, goal=goal)
    assert result.status is status
    assert error in result.error if error else not result.error


def test_a_solver_that_ignores_the_limit_is_killed_and_keeps_its_last_whole_solution(lab):
    source = "signal.signal(15, signal.SIG_IGN); solution(5); print('x = 4;'); time.sleep(600)"
    result = lab.run(source, "-t", "1.5")
    assert (result.status, result.objective, result.error) == (Status.SAT, 5, "")
    assert result.total_seconds == pytest.approx(1.5)


def test_a_proof_after_the_limit_does_not_count(lab):
    source = (
        "signal.signal(15, lambda *_: (solution(3), print('=========='), sys.exit()))\n"
        "time.sleep(600)"
    )
    result = lab.run(source, "-t", "1.5")
    assert (result.status, result.objective) == (Status.SAT, 3)


@pytest.mark.skipif(sys.platform != "linux", reason="small peaks are read from /proc")
@pytest.mark.parametrize("mib", [0, 300])
def test_peak_memory_is_the_solvers_own(lab, mib):
    ballast = b"x" * (60 << 20)
    result = lab.run(f"data = b'x' * ({mib} << 20); solution(1); time.sleep(0.5)")
    assert mib < result.peak_mib < mib + (len(ballast) >> 21)


def test_flags_reach_the_solver_only_if_it_declares_them(lab):
    lab.model("m")
    lab.solver("s", "", flags=["-a", "-f", "-r"], extraFlags=[["--mode", "", "opt:a:b", "a"]])
    assert lab.bench("-s", "s --mode b -O2 --random-seed 7", "--search", "free") == 0
    assert lab.calls("s") == ["--mode b -r 7 -a -f"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-s", "missing"], "no solver with that tag"),
        (["-s", "s -p 4"], "does not support -p"),
        (["-s", "s 'open"], "quoted as in a shell"),
        (["-s", "s", "-s", "s"], "given twice"),
        (["-s", "s", "--only", "("], "--only"),
        (["-s", "s", "--only", "other"], "no instance matches"),
        (["-s", "s", "--minizinc", "no-such-program"], "cannot run"),
    ],
)
def test_bad_arguments_are_explained(lab, capsys, arguments, message):
    lab.model("m")
    lab.solver("s", "")
    assert lab.bench(*arguments) == 2
    assert message in capsys.readouterr().err


def test_contradicting_solvers_fail_the_benchmark(lab, capsys):
    lab.model("m")
    lab.solver("a", "solution(4)")
    lab.solver("b", "solution(5); print('==========')")
    assert lab.bench("-s", "a", "-s", "b") == 1
    assert "disputed: optimal 5, but a has sat 4" in capsys.readouterr().out


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_ends_all_descendants_and_keeps_finished_runs(lab, stop):
    # The pipe reaches its end only when the solver and its child are both gone.
    pipe = lab.folder / "pipe"
    os.mkfifo(pipe)
    lab.model("m")
    lab.solver("quick", "solution(1)")
    lab.solver(
        "stubborn",
        f"signal.signal(15, signal.SIG_IGN); pipe = os.open({str(pipe)!r}, os.O_WRONLY)\n"
        "if os.fork(): os.write(pipe, b'!')\n"
        "time.sleep(60); os.write(pipe, b'survived')",
    )
    command = [sys.executable, BENCH, *lab.arguments("-s", "quick", "-s", "stubborn")]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as bench:
        assert "quick" in bench.stderr.readline()
        with pipe.open("rb", buffering=0) as reader:
            assert reader.read(1) == b"!"
            bench.send_signal(stop)
            assert reader.read() == b""
        assert bench.wait() == 130
    assert list(lab.store.load()) == [("m", "quick")]
