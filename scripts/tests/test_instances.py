import re
from pathlib import Path

import pytest

from mznbench import UsageError
from mznbench.instances import Instance, load
from mznbench.results import Kind, Status

BENCHMARKS = Path(__file__).parents[2] / "benchmarks"
HEADER = "name\tyear\tmodel\tdata\tkind\tstatus\tobjective\n"


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def test_a_folder_pairs_models_with_data(tmp_path):
    models = ["alone.mzn", "one/m.mzn", "two/a.mzn", "two/ab.mzn"]
    data = ["one/1.dzn", "one/big/2.json", "two/a1.dzn", "two/ab1.dzn", "two/x.dzn"]
    write(tmp_path, dict.fromkeys(models, "solve satisfy;") | dict.fromkeys(data, ""))
    write(tmp_path, {"one/library.mzn": '% solve\n/* solve */ string: s = "solve";'})
    assert [each.name for each in load([tmp_path])] == [
        *("alone", "one/m/1", "one/m/big/2.json"),
        *("two/a/a1", "two/a/x", "two/ab/ab1", "two/ab/x"),
    ]
    assert [each.name for each in load([tmp_path / "two/ab.mzn"])] == ["ab/ab1", "ab/x"]


def test_a_list_keeps_names_as_text(tmp_path):
    rows = '007\t-\tm.mzn\t-\tSAT\tunsat\t-\r\n\n"1e5\t2020\tm.mzn\td.dzn\tMAX\tbest-known\t-3\n'
    write(tmp_path, {"m.mzn": "", "d.dzn": "", "list.tsv": HEADER + rows})
    assert load([tmp_path / "list.tsv"]) == [
        Instance("007", tmp_path / "m.mzn", None, Kind.SAT, Status.UNSAT),
        Instance('"1e5', tmp_path / "m.mzn", tmp_path / "d.dzn", Kind.MAX, Status.SAT, -3),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,model\n", "list.tsv:1: the header"),
        (HEADER, "no model"),
        (HEADER + "a\t-\tm.mzn\n", "list.tsv:2: 3 cells for 7 columns"),
        (HEADER + "a\t-\tm.mzn\t-\tmin\t-\t-\n", "list.tsv:2: kind 'min'"),
        (HEADER + "a\t-\tm.mzn\t-\tMIN\tdone\t-\n", "list.tsv:2: status 'done'"),
        (HEADER + "a\t-\tm.mzn\t-\tMIN\toptimal\t-\n", "list.tsv:2: status optimal needs"),
        (HEADER + "a\t-\tm.mzn\t-\tMIN\toptimal\tnan\n", "list.tsv:2: objective 'nan'"),
        ("name\tmodel\na\tgone.mzn\n", "gone.mzn does not exist"),
        ("name\tmodel\na\tm.mzn\na\tm.mzn\n", "2 instances are named 'a'"),
    ],
)
def test_a_bad_list_is_explained(tmp_path, text, message):
    write(tmp_path, {"m.mzn": "", "list.tsv": text})
    with pytest.raises(UsageError, match=re.escape(message)):
        load([tmp_path / "list.tsv"])


def test_every_bundled_instance_is_listed_with_its_result():
    listed = load(sorted(BENCHMARKS.glob("*.tsv")))
    present = load([BENCHMARKS / folder for folder in ("integer", "set", "float")])
    assert sorted(each.files for each in listed) == sorted(each.files for each in present)
    assert all(each.kind and each.status is not Status.UNKNOWN for each in listed)
