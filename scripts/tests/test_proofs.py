import pytest

from mznbench import proofs

SOLVER = """
import pathlib, sys
stem, model = sys.argv[2], pathlib.Path(sys.argv[3]).read_text()
pathlib.Path(stem + ".pbp").write_text(model)
print("=====UNKNOWN=====" if model == "open" else "x = 1;\\n----------\\n==========")
"""
CHECKER = """
import pathlib, sys
verdict = pathlib.Path(sys.argv[2]).read_text()
sys.exit(1) if verdict == "wrong" else print("s VERIFIED", verdict)
"""


@pytest.mark.parametrize(
    ("model", "certified", "code"),
    [
        ("BOUNDS -3 <= obj <= -3", 1, 0),
        ("UNSATISFIABLE", 1, 0),
        ("BOUNDS 3 <= obj <= 30", 0, 0),
        ("SATISFIABLE", 0, 0),
        ("open", 0, 0),
        ("wrong", 0, 1),
    ],
)
def test_only_a_verified_optimum_or_refutation_counts(lab, capsys, model, certified, code):
    file = lab.folder / "model.fzn"
    file.write_text(model)
    solver, checker = lab.script("solver", SOLVER), lab.script("checker", CHECKER)
    assert proofs.main(["-s", f"'{solver}'", "--checker", str(checker), str(file)]) == code
    assert f"certified: {certified} of 1" in capsys.readouterr().out
