"""The measurements of growth and stops, on the real solver. No test depends on a time."""

import signal

import pytest

from mznbench import UsageError
from mznbench.robustness import cli, models


@pytest.mark.parametrize(("name", "write", "flags"), [(g[0], g[1], g[3]) for g in cli.GROWING])
def test_each_growing_model_is_solved_and_measured(binary, tmp_path, name, write, flags):
    file = tmp_path / f"{name}.fzn"
    file.write_text(write(200))
    seconds, mib = cli.cost([binary, "--verify", *flags, file])
    assert seconds > 0
    assert mib > 1


def test_a_run_without_a_solution_has_no_cost(binary, tmp_path):
    file = tmp_path / "none.fzn"
    file.write_text(models.model(["0..1"], ["int_lt(x0, x0)"]))
    with pytest.raises(UsageError, match="no solution"):
        cli.cost([binary, file])


def test_a_stop_is_timed_only_if_it_ends_the_run_in_order(binary, tmp_path):
    file = tmp_path / "endless.fzn"
    file.write_text(models.creeping_bounds())
    assert cli.delay([binary, file], 0.05, None) >= 0
    with pytest.raises(UsageError, match="exit code -9"):
        cli.delay([binary, file], 0.05, signal.SIGKILL)
