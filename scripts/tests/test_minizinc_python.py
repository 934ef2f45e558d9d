"""The solver as a user of MiniZinc Python meets it."""

import os
import random
import shutil
import subprocess
from datetime import timedelta
from pathlib import Path

import pytest

if not shutil.which("minizinc"):
    MESSAGE = "minizinc is not on PATH; install it to test the MiniZinc Python client"
    if os.environ.get("VIEWSOLVE_REQUIRE_MINIZINC") == "1":
        pytest.fail(MESSAGE)
    pytest.skip(MESSAGE, allow_module_level=True)

from minizinc import Instance, MiniZincError, Model, Solver, Status

ROOT = Path(__file__).parents[2]

PAIRS = "int: n; var 1..n: x; var 1..n: y; constraint x < y; solve satisfy;"
CLIMB = """
    var 1..4: x; var 1..4: y; constraint x != y;
    solve :: int_search([x, y], input_order, indomain_min) maximize 3 * x + y;
"""
# A market split: every assignment is a solution, but no known method proves an optimum quickly.
MARKET_SPLIT = """
    array[1..10, 1..90] of int: sales;
    int: tolerance;
    array[1..90] of var 0..1: x;
    var 0..tolerance: miss;
    constraint forall(p in 1..10)(
        let { var int: excess = sum(s in 1..90)(sales[p, s] * x[s]) - sum(sales[p, ..]) div 2 }
        in excess <= miss /\\ -excess <= miss);
    solve minimize miss;
"""


@pytest.fixture(scope="module")
def solver(binary, tmp_path_factory):
    """The solver, found by name as an installed one is."""
    folder = tmp_path_factory.mktemp("my solvers")
    subprocess.run([binary, f"--install={folder}"], check=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MZN_SOLVER_PATH", str(folder))
        yield Solver.lookup("viewsolve", refresh=True)


@pytest.fixture
def solve(solver):
    def solve(text, data=None, **options):
        model = Model()
        model.add_string(text)
        instance = Instance(solver, model)
        for name, value in (data or {}).items():
            instance[name] = value
        return instance.solve(verify=True, **options)

    return solve


def market(tolerance):
    rng = random.Random(1)
    sales = [[rng.randrange(1, 100) for _ in range(90)] for _ in range(10)]
    return {"sales": sales, "tolerance": tolerance}


def test_one_solution(solve):
    result = solve(PAIRS, {"n": 3})
    assert result.status == Status.SATISFIED
    assert 1 <= result["x"] < result["y"] <= 3


def test_all_solutions(solve):
    result = solve(PAIRS, {"n": 3}, all_solutions=True)
    assert result.status == Status.ALL_SOLUTIONS
    assert sorted((each.x, each.y) for each in result.solution) == [(1, 2), (1, 3), (2, 3)]


def test_some_solutions(solve):
    result = solve(PAIRS, {"n": 9}, nr_solutions=5)
    assert (result.status, len(result)) == (Status.SATISFIED, 5)


def test_no_solution(solve):
    model = "array[1..3] of var 1..2: x; constraint forall(i in 1..3)(x[i] != x[i mod 3 + 1]);"
    result = solve(model)
    assert (result.status, result.solution) == (Status.UNSATISFIABLE, None)


def test_the_optimum_and_its_statistics(solve):
    result = solve(CLIMB)
    assert (result.status, result.objective) == (Status.OPTIMAL_SOLUTION, 15)
    statistics = result.statistics
    assert statistics["objectiveBound"] == 15
    assert statistics["nodes"] > 0
    assert statistics["peakMem"] > 0
    assert isinstance(statistics["solveTime"], timedelta)


def test_intermediate_solutions(solve):
    objectives = [each.objective for each in solve(CLIMB, intermediate_solutions=True).solution]
    assert len(objectives) > 1
    assert objectives == sorted(set(objectives))
    assert objectives[-1] == 15


def test_standard_and_extra_flags(solve):
    result = solve(CLIMB, free_search=True, processes=2, random_seed=7, learning="off")
    assert (result.status, result.objective) == (Status.OPTIMAL_SOLUTION, 15)
    assert result.statistics["nogoods"] == 0


def test_a_timeout_keeps_the_best_solution(solve):
    result = solve(MARKET_SPLIT, market(tolerance=9999), time_limit=timedelta(seconds=5))
    assert result.status == Status.SATISFIED
    assert result.objective == result.statistics["objective"] > 0


def test_a_timeout_without_a_solution(solve):
    result = solve(MARKET_SPLIT, market(tolerance=0), time_limit=timedelta(seconds=2))
    assert (result.status, result.solution) == (Status.UNKNOWN, None)


def test_a_refusal_is_raised(solve):
    with pytest.raises(MiniZincError, match="unknown constraint `oracle`"):
        solve("predicate oracle(var int: x); var 1..3: x; constraint oracle(x);")
