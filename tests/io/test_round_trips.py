"""Any finite matrix, written in any format, reads back equal."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import qapmodels as qm
from tests.io.tables.test_workbooks import ENDINGS, save, save_with

SEPARATORS = {".csv": ",", ".tsv": "\t", ".txt": " "}
# Every double, with more weight on those that people type. A total must stay below 2^53.
NUMBERS = st.one_of(
    st.floats(-1e13, 1e13),
    st.builds(
        lambda digits, power: float(f"{digits}e{power}"),
        st.integers(-9999, 9999),
        st.integers(-12, 8),
    ),
)
MATRICES = st.integers(1, 5).flatmap(lambda n: arrays(np.float64, (n, n), elements=NUMBERS))


@pytest.mark.slow
@pytest.mark.parametrize("ending", [*SEPARATORS, *ENDINGS, ".dat", ".json", ".npz"])
@settings(derandomize=True, database=None, deadline=None, max_examples=25)
@given(matrix=MATRICES)
@example(matrix=np.array([[0.00005, 1.234], [1e-7, 1234.567]]))
@example(matrix=np.ones((2, 2)))
def test_a_matrix_reads_back_equal(tmp_path_factory, ending, matrix):
    path = tmp_path_factory.getbasetemp() / f"matrix{ending}"
    zeros = np.zeros_like(matrix)  # so that no total is too large or too small
    if ending in (*SEPARATORS, *ENDINGS):
        names = list("abcde"[: len(matrix)])
        rows = [[name, *row] for name, row in zip(names, matrix.tolist(), strict=True)]
        write_table(path, [["Trips", *names], *rows])
        np.savetxt(distance := path.with_name("zeros.txt"), np.zeros((6, 6)), "%d")
        options = qm.TableOptions(decimal="point", totals="keep")
        problem = qm.read_tables(path, distance, options=options)
    else:
        qm.write(qm.Problem.from_matrices(matrix, zeros), path)
        problem = qm.read(path)
    assert problem.costs.flow.tolist() == matrix.tolist()


def write_table(path, rows):
    if path.suffix in SEPARATORS:
        path.write_text("\n".join(SEPARATORS[path.suffix].join(map(str, row)) for row in rows))
    elif path.suffix == ".xlsx":
        cells = [[InFull(x) if isinstance(x, float) else x for x in row] for row in rows]
        save_with(path, cells, lambda sheet: None)
    else:
        save(path, {"flow": rows})


class InFull(float):
    """XlsxWriter rounds to 16 digits, where a spreadsheet writes all 17."""

    def __format__(self, _):
        return repr(self)
