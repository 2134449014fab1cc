"""A file's content shows its format, whatever its ending."""

import gzip
import io

import numpy as np
import pytest
import scipy.io

import qapmodels as qm
from tests.io.tables.test_workbooks import SHEETS, save
from tests.support import all_costs

PROBLEM = qm.generate("uniform", 4)
NAMES = ["shop", "shop.v2", "shop.txt"]


@pytest.mark.parametrize("name", [*NAMES, "shop.dat"])
@pytest.mark.parametrize("ending", [".dat", ".json", ".npz", ".tsp", ".xlsx", ".ods", ".xls"])
def test_an_instance_is_recognized(tmp_path, ending, name):
    path = tmp_path / f"a{ending}"
    if ending == ".tsp":
        header = "NAME: a\nTYPE: TSP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D"
        path.write_text(f"{header}\nNODE_COORD_SECTION\n1 0 0\n2 3 4", encoding="utf-16")
    elif ending in (".xlsx", ".ods", ".xls"):
        save(path, SHEETS)
    else:
        qm.write(PROBLEM, path)
    expected = qm.read(path).costs.tensor()
    assert np.array_equal(qm.read(path.rename(tmp_path / name)).costs.tensor(), expected)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("ending", [".sln", ".json", ".csv"])
@pytest.mark.parametrize("facilities", [None, "abcd"])
def test_a_solution_is_recognized(tmp_path, facilities, ending, name):
    problem = qm.Problem.from_matrices(np.eye(4), np.eye(4), facilities=facilities)
    qm.write_solution(problem, [1, 2, 3, 0], path := tmp_path / f"a{ending}")
    assert qm.read_solution(problem, path.rename(tmp_path / name)).tolist() == [1, 2, 3, 0]


def saved(write, content):
    write(file := io.BytesIO(), content)
    return file.getvalue()


FOREIGN = {
    "MiniZinc": b"n = 2;\nF = [| 0, 3\n | 3, 0 |];",
    "OPL": b"n = 2;\nF = [[0, 3],\n [3, 0]];",
    "GAMS": b"Set i / a, b /;\nTable f(i,j)\n  a b\na 0 3\nb 3 0;",
    "LP": b"\\ shop\nMinimize\n obj: x + 2 y\nSubject To\n c1: x + y = 1\nEnd",
    "MPS": b"NAME shop\nROWS\n N obj\nCOLUMNS\nENDATA",
    "MATLAB": b"n = 2;\nF = [0 3; 3 0];",
    "a MATLAB": saved(scipy.io.savemat, {"F": np.eye(2)}),
    "Matrix Market": b"%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 5\n3 1 4\n",
    "DIMACS": b"c shop\np edge 3 2\ne 1 2\ne 2 3",
    "NumPy .npy": saved(np.save, np.eye(2)),
    "gzip": gzip.compress(gzip.compress(b"1\n0\n0")),
    "GraphML": b'<?xml version="1.0"?>\n<graphml></graphml>',
}


@pytest.mark.parametrize("format", FOREIGN)
@pytest.mark.parametrize("kind", [None, "ranking"])
def test_a_format_that_is_not_read_is_told_by_name(tmp_path, format, kind):
    (tmp_path / "a.dat").write_bytes(FOREIGN[format])
    with pytest.raises(qm.InputError, match=rf"^\S+a\.dat: .* {format} (file|archive)"):
        qm.read(tmp_path / "a.dat", kind=kind)


def test_a_comment_does_not_make_a_file_foreign(tmp_path):
    qm.write(PROBLEM, path := tmp_path / "a.dat")
    path.write_text(f"# param n := 4;\n# F = [| 0 |];\n{path.read_text()}")
    assert all_costs(qm.read(path)) == all_costs(PROBLEM)
