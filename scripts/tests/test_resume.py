import pytest


@pytest.fixture
def done(lab):
    lab.model("a")
    lab.model("b")
    lab.solver("s", "solution(1)")
    assert lab.bench("-s", "s") == 0
    return lab


def test_finished_runs_are_not_repeated(done):
    done.model("c")
    assert done.bench("-s", "s") == 0
    assert len(done.calls("s")) == len(done.store.load()) == 3


@pytest.mark.parametrize("lost_bytes", [1, 40])
def test_a_half_written_last_line_is_run_again(done, lost_bytes):
    done.store.path.write_bytes(done.store.path.read_bytes()[:-lost_bytes])
    assert done.bench("-s", "s") == 0
    assert len(done.calls("s")) == 3
    assert list(done.store.load()) == [("a", "s"), ("b", "s")]


def test_a_damaged_line_is_named(done, capsys):
    done.store.path.write_text("[1]\n" + done.store.path.read_text())
    assert done.bench("-s", "s") == 2
    assert "results.jsonl:1: not a result" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("change", "arguments", "cause", "reruns"),
    [
        (lambda lab: None, ["-t", "9"], "time limit was 60 s, now 9 s", 2),
        (lambda lab: None, ["--search", "free"], "search was fixed, now free", 2),
        (lambda lab: lab.solver("s", "solution(2)"), [], "solver build", 2),
        (lambda lab: lab.model("b", "satisfy"), [], "model and data", 1),
    ],
)
def test_other_settings_are_refused_or_replaced(done, capsys, change, arguments, cause, reruns):
    change(done)
    assert done.bench("-s", "s", *arguments) == 2
    assert cause in capsys.readouterr().err
    assert done.bench("-s", "s", "--replace-stale", *arguments) == 0
    assert done.bench("-s", "s", *arguments) == 0
    assert len(done.calls("s")) == 2 + reruns


def test_an_included_file_is_part_of_the_model(lab):
    (lab.models / "m.mzn").write_text('solve satisfy; include "part.mzn";')
    lab.solver("s", "solution(1)")
    for text, code in (("int: n = 1;", 0), ("int: n = 2;", 2)):
        (lab.models / "part.mzn").write_text(text)
        assert lab.bench("-s", "s") == code


def test_stored_runs_outside_the_request_stay_out_of_the_tables(done):
    assert done.bench("-s", "s -f", "--only", "a", "-t", "9") == 0
    _header, row = (done.out / "results.csv").read_text().splitlines()
    assert row.startswith('"a","s -f"')


def test_errors_are_repeated_only_on_request(lab):
    lab.run("sys.exit(1)")
    assert (lab.bench("-s", "s"), len(lab.calls("s"))) == (1, 1)
    assert (lab.bench("-s", "s", "--retry-errors"), len(lab.calls("s"))) == (1, 2)
